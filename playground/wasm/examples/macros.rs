//! The macros and the engine on `wasm32-unknown-unknown`. A panic is a trap, which fails the test that runs this.

use microcaml::engine::{Host, Script};
use microcaml::{ErrorKind, Limits, microcaml};

fn main() {
    let scale = 3;
    let sum = microcaml! { List.fold_left ( + ) 0 (List.init 10 (fun n -> n * $scale)) };
    assert_eq!(sum, Ok(135));
    let fib = microcaml! { #![native] let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2) in fib 20 };
    assert_eq!(fib, Ok(6765));
    let deep = microcaml! { #![native] let rec down n = 1 + down (n + 1) in down 0 };
    assert_eq!(deep.unwrap_err().kind(), ErrorKind::DepthLimit);
    let endless = Limits::new().steps(10_000).run(|| microcaml! { while true do () done });
    assert_eq!(endless.unwrap_err().kind(), ErrorKind::StepLimit);
    assert_eq!(microcaml! { Random.self_init (); Sys.time () }, Ok(0.0));

    let script = Script::compile("a.ml", "let twice n = $double (String.length n)").unwrap();
    let instance = script.link(&Host::new().function("double", |n: i64| 2 * n)).unwrap();
    assert_eq!(
        instance.function::<fn(String) -> i64>("twice").unwrap().call("abc".to_owned()),
        Ok(6)
    );
    assert!(Script::compile("b.ml", "1 + true").is_err());
    assert!(Script::compile("c.ml", &"(".repeat(100_000)).is_err());
}
