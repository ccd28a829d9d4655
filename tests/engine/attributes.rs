//! The options of `derive(Data)`.

use std::net::IpAddr;

use microcaml::engine::{Data, Host};
use microcaml::{AsText, GiveAs, Refusal, TakeAs};

use crate::{link, result_of};

fn eighty() -> u16 {
    80
}

#[derive(Data, Debug, PartialEq)]
enum Mode {
    #[microcaml(rename = "Fast")]
    Quick,
    Slow {
        #[microcaml(default)]
        pause: u8,
        tries: u8,
    },
}

#[derive(Data, Debug, PartialEq)]
struct Server {
    #[microcaml(rename = "kind")]
    r#type: Mode,
    #[microcaml(with = AsText)]
    address: IpAddr,
    #[microcaml(default = eighty)]
    port: u16,
    #[microcaml(skip, default)]
    hits: u64,
}

const MODE: &str = "type mode = Fast | Slow of { tries : int };;";

#[test]
fn fields_may_be_renamed_adapted_and_left_out() {
    let server = |r#type, port| Server { r#type, address: [10, 0, 0, 1].into(), port, hits: 0 };
    let read = |fields: &str| {
        result_of::<Server>(&format!("{MODE} {{ address = \"10.0.0.1\"; {fields} }}"))
    };
    assert_eq!(read("kind = Fast"), Ok(server(Mode::Quick, 80)));
    assert_eq!(
        read("kind = Slow { tries = 2 }; port = 1"),
        Ok(server(Mode::Slow { pause: 0, tries: 2 }, 1))
    );

    let host = Host::new().value("server", server(Mode::Quick, 80));
    let text = format!("{MODE} if $server.kind = Fast then $server.address else \"\"");
    assert_eq!(link(&text, &host).result::<String>().unwrap().get().unwrap(), "10.0.0.1");
}

#[test]
fn a_struct_may_take_all_its_defaults_from_itself() {
    #[derive(Data, Debug, PartialEq)]
    #[microcaml(default)]
    struct Window {
        width: u32,
        title: String,
    }
    impl Default for Window {
        fn default() -> Window {
            Window { width: 640, title: "untitled".into() }
        }
    }
    assert_eq!(result_of("{ title = \"a\" }"), Ok(Window { width: 640, title: "a".into() }));
}

#[derive(Data, Debug, PartialEq)]
#[microcaml(with = Self)]
struct Even(u8, ());

impl TakeAs<Even> for Even {
    type As = u8;

    fn take(number: u8) -> Result<Even, Refusal> {
        if number.is_multiple_of(2) { Ok(Even(number, ())) } else { Err("it is odd".into()) }
    }
}

#[derive(Data)]
struct Signs(#[microcaml(with = AsSign)] std::cmp::Ordering);

struct AsSign;

impl GiveAs<std::cmp::Ordering> for AsSign {
    type As = i8;

    fn give(ordering: &std::cmp::Ordering) -> i8 {
        *ordering as i8
    }
}

#[test]
fn an_adapter_may_go_one_way_and_may_refuse() {
    let host = Host::new().value("sign", Signs(std::cmp::Ordering::Less));
    let instance = link("let good = [2]\nlet bad = [2; 4 + $sign]", &host);
    assert_eq!(instance.value::<Vec<Even>>("good").unwrap().get(), Ok(vec![Even(2, ())]));
    let error = instance.value::<Vec<Even>>("bad").unwrap().get().unwrap_err();
    assert_eq!(error.to_string(), "test.ml:2:15: at `[1]`, it is odd");
}
