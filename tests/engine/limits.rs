//! The limits of an instance.

use microcaml::engine::Host;
use microcaml::{ErrorKind, Interrupt, Limits};

use crate::link;

/// `f` passes the limit for a large argument, even inside `try`, and works again afterwards.
fn check(limits: Limits, definition: &str, expected: ErrorKind) {
    let text = format!("{definition} let guarded n = try f n with _ -> -1");
    let instance = link(&text, &Host::new().limits(limits));
    let guarded = instance.function::<fn(i64) -> i64>("guarded").unwrap();
    for _ in 0..3 {
        assert_eq!(guarded.call(10_000_000).unwrap_err().kind(), expected, "{definition}");
        assert_eq!(guarded.call(10), Ok(10), "{definition}");
    }
}

#[test]
fn steps() {
    let limits = Limits::new().steps(1_000);
    check(limits.clone(), "let f n = for _ = 1 to n do () done; n", ErrorKind::StepLimit);
    check(limits, "let f n = String.length (String.make n 'x')", ErrorKind::StepLimit);
}

#[test]
fn depth() {
    let recursion = "let rec f n = if n = 0 then 0 else 1 + f (n - 1)";
    check(Limits::new().depth(100), recursion, ErrorKind::DepthLimit);
}

#[test]
fn memory() {
    let limits = Limits::new().memory(1 << 20);
    check(limits.clone(), "let f n = Array.length (Array.make n 0)", ErrorKind::MemoryLimit);
    check(limits, "let f n = List.length (List.init n succ)", ErrorKind::MemoryLimit);
}

#[test]
fn memory_that_is_kept_counts_across_calls() {
    let text = "let kept = ref [] let keep () = kept := Array.make 10_000 0 :: !kept";
    let instance = link(text, &Host::new().limits(Limits::new().memory(1 << 20)));
    let keep = instance.function::<fn()>("keep").unwrap();
    let calls = (0..100).take_while(|_| keep.call().is_ok()).count();
    assert!((8..=13).contains(&calls), "{calls} arrays of 80 kB fitted in 1 MiB");
}

#[test]
fn an_interrupt_holds_until_it_is_reset() {
    let interrupt = Interrupt::new();
    let host = Host::new().limits(Limits::new().interrupt(&interrupt));
    let instance = link("let f n = for _ = 1 to n do () done", &host);
    let count = instance.function::<fn(i64)>("f").unwrap();
    interrupt.trigger();
    assert_eq!(count.call(i64::MAX).unwrap_err().kind(), ErrorKind::Interrupted);
    interrupt.reset();
    assert_eq!(count.call(100_000), Ok(()));
}

fn stop(text: &str, limits: Limits) -> microcaml::Error {
    link(text, &Host::new().limits(limits)).run().unwrap_err()
}

#[test]
fn a_long_stretch_of_code_counts_as_many_steps() {
    let turn = "r := !r + 1; ".repeat(1000);
    let text = format!("let r = ref 0 let () = for _ = 1 to 100 do {turn} done");
    assert_eq!(stop(&text, Limits::new().steps(1_000)).kind(), ErrorKind::StepLimit);
    assert_eq!(link(&text, &Host::new().limits(Limits::new().steps(5_000))).run(), Ok(()));
}

#[test]
fn memory_is_checked_while_calls_return() {
    let text = format!(
        "let rec f n = if n = 0 then [] else let r = f (n - 1) in {} r let l = f 2000",
        "n :: ".repeat(50)
    );
    assert_eq!(stop(&text, Limits::new().memory(1 << 20)).kind(), ErrorKind::MemoryLimit);
}

#[test]
fn a_message_is_cut_short() {
    let error =
        stop("let () = failwith (String.make 500_000 '\\001')", Limits::new().memory(1 << 20));
    assert!(error.message().starts_with("uncaught exception Failure(\"\\001"));
    assert!(error.message().ends_with('…') && error.message().len() <= 8 << 10);
}

#[test]
fn garbage_cycles_do_not_count_against_any_instance() {
    let text = "type node = {mutable next : node option; load : int array}
        let churn () = let node = {next = None; load = Array.make 5_000 0} in node.next <- Some node";
    let instances =
        [(); 3].map(|()| link(text, &Host::new().limits(Limits::new().memory(100_000))));
    let churns = instances.each_ref().map(|instance| instance.function::<fn()>("churn").unwrap());
    for churn in churns.iter().cycle().take(600) {
        assert_eq!(churn.call(), Ok(()));
    }
}

#[test]
fn recursion_through_the_library_goes_as_deep_as_any() {
    let text = "let rec f n = if n = 0 then 0 else List.hd (List.map f [n - 1]) + 1;; f 300_000";
    assert_eq!(link(text, &Host::new()).result::<i64>().unwrap().get(), Ok(300_000));
}
