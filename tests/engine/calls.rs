//! Calls from Rust to a script, and back.

use std::cell::{OnceCell, RefCell};
use std::error::Error as _;
use std::num::ParseIntError;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::mpsc;

use microcaml::engine::{Function, Host};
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

#[test]
fn a_call_back_during_start_up_is_an_error() {
    type Bump = Function<'static, fn() -> i64>;
    let bump: Rc<OnceCell<Bump>> = Rc::default();
    let (back, (sender, seen)) = (Rc::downgrade(&bump), mpsc::channel());
    let host = Host::new().function("ready", move || {
        let result = back.upgrade().unwrap().get().unwrap().call();
        sender.send(result.map_err(|error| error.kind())).unwrap();
    });
    let text = "let n = ref 100 let bump () = incr n; !n let () = $ready ()";
    assert_eq!(bump.get_or_init(|| link(text, &host).function("bump").unwrap()).call(), Ok(101));
    assert_eq!(Vec::from_iter(seen.try_iter()), [Err(microcaml::ErrorKind::Host)]);
}

#[test]
fn a_destructor_can_compile_and_run_while_its_thread_exits() {
    struct Farewell(mpsc::Sender<i64>);
    impl Drop for Farewell {
        fn drop(&mut self) {
            let instance =
                link("try List.hd [] with Failure _ -> List.length [1; 2]", &Host::new());
            self.0.send(instance.result().unwrap().get().unwrap_or(-1)).unwrap();
        }
    }
    thread_local!(static FAREWELL: OnceCell<Farewell> = const { OnceCell::new() });

    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(|| {
        FAREWELL.with(|farewell| drop(farewell.set(Farewell(sender))));
        link("try failwith \"\" with _ -> ()", &Host::new()).run().unwrap();
    });
    assert_eq!(receiver.recv(), Ok(2));
}
