//! Calls from Rust to a script, and back.

use std::cell::RefCell;
use std::error::Error as _;
use std::num::ParseIntError;
use std::panic::{AssertUnwindSafe, catch_unwind};

use microcaml::engine::Host;
use microcaml::{CapturedOutput, Console, ErrorKind};

use crate::{compile, link};

#[test]
fn a_host_function_borrows_its_surroundings() {
    let log = RefCell::new(Vec::new());
    let host = Host::new().function("log", |n: u8, text: String| log.borrow_mut().push((n, text)));
    link("List.iteri $log [\"a\"; \"b\"]", &host).run().unwrap();
    assert_eq!(*log.borrow(), [(0, "a".to_owned()), (1, "b".to_owned())]);
}

#[test]
fn a_hosts_error_can_be_caught_and_is_otherwise_the_source() {
    let host = Host::new().fallible_function("parse", |text: String| text.parse::<i64>());
    let text =
        "let strict s = $parse (s ^ \"\") + 0 let lenient s = try strict s with Failure _ -> 0";
    let instance = link(text, &host);
    let call = |name| instance.function::<fn(String) -> i64>(name).unwrap().call("x".to_owned());
    assert_eq!(call("lenient"), Ok(0));
    let error = call("strict").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Host);
    assert!(error.source().unwrap().is::<ParseIntError>());
}

#[test]
fn a_panic_in_the_host_leaves_the_instance_usable() {
    let host = Host::new().function("check", |n: i64| assert!(n > 0));
    let double = link("let double n = $check n; 2 * n", &host).function::<fn(i64) -> i64>("double");
    let double = double.unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| double.call(0))).is_err());
    assert_eq!(double.call(4), Ok(8));
}

#[test]
fn a_failure_names_its_place_in_the_script() {
    let instance = link("let one = 1\nlet share n = 100 / n", &Host::new());
    let error = instance.function::<fn(i64) -> i64>("share").unwrap().call(0).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::DivisionByZero);
    assert!(error.to_string().starts_with("test.ml:2:15"), "{error}");
}

#[test]
fn a_variable_shows_the_present_state() {
    let instance = link("let seen = [|0|] let see n = seen.(0) <- n", &Host::new());
    let seen = instance.value::<Vec<i64>>("seen").unwrap();
    instance.function::<fn(i64)>("see").unwrap().call(5).unwrap();
    assert_eq!(seen.get(), Ok(vec![5]));
}

#[test]
fn input_and_output_must_be_granted() {
    let script = compile("print_string (read_line ())");
    assert_eq!(script.link(&Host::new()).unwrap_err().diagnostics().len(), 2);
    let output = CapturedOutput::new();
    let console = Console::new().input(&b"echo\n"[..]).output(output.clone());
    script.link(&Host::new().console(console)).unwrap().run().unwrap();
    assert_eq!(output.take(), "echo");
}
