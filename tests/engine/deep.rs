//! Values that are too deep for Rust to drop on an ordinary stack.

use microcaml::engine::{Data, Host, Instance};
use microcaml::{ErrorKind, Limits};

use crate::link;

#[derive(Data)]
enum Chain {
    End,
    Link(Box<Chain>),
    Fork(Box<Chain>, u8),
}

fn with_chain<'h>(last: &str, host: &Host<'h>) -> Instance<'h> {
    let chain = "type chain = End | Link of chain | Fork of chain * int
        let rec grow n c = if n = 0 then c else grow (n - 1) (Link c)
        let c = grow 60_000 End";
    link(&format!("{chain};; {last}"), host)
}

#[test]
fn a_conversion_that_fails_half_way_is_an_error() {
    let host =
        Host::new().function("see", |_: Chain, _: u8| 0).limits(Limits::new().steps(200_000));
    let pair = with_chain("(c, 256)", &host).result::<(Chain, u8)>().unwrap().get().map(drop);
    let fork = with_chain("Fork (c, 256)", &host).result::<Chain>().unwrap().get().map(drop);
    let argument = with_chain("$see c 256 + 0", &host).run();
    for result in [pair, fork] {
        assert_eq!(result.unwrap_err().kind(), ErrorKind::Conversion);
    }
    assert!(argument.unwrap_err().message().contains("256"));
    let many = with_chain("Array.make 9 c", &host).result::<Vec<Chain>>().unwrap().get().map(drop);
    assert_eq!(many.unwrap_err().kind(), ErrorKind::StepLimit);
}

#[test]
fn a_host_function_can_drop_its_argument() {
    let host =
        Host::new().function("see", |chain: Chain| i64::from(matches!(chain, Chain::Link(_))));
    assert_eq!(with_chain("$see c + 0", &host).result::<i64>().unwrap().get(), Ok(1));
}
