//! What scripts allocate and give back, as the global allocator counts it.

#![allow(clippy::unwrap_used)]

use allocation_counter::measure;
use microcaml::engine::{Host, Script};
use microcaml::{ErrorKind, Limits, microcaml};

/// What a thread may keep in its pools for the next script.
const KEPT_BYTES: i64 = 1 << 20;

struct Order {
    cents: u32,
    member: bool,
}

#[test]
fn a_call_on_numbers_allocates_nothing() {
    let evaluated = |order: &Order| microcaml! { if $order.member then $order.cents * 9 / 10 else $order.cents };
    let native = |order: &Order| microcaml! { #![native] if $order.member then $order.cents * 9 / 10 else $order.cents };
    let order = Order { cents: 100, member: true };
    let call_both = || assert_eq!((evaluated(&order), native(&order)), (Ok(90), Ok(90)));
    call_both();
    assert_eq!(measure(call_both).count_total, 0);
}

#[test]
fn tail_calls_run_in_constant_memory() {
    macro_rules! count_down {
        ($($option:tt)*) => {
            microcaml! {
                $($option)*
                let apply f x = f x
                let rec down n = if n = 0 then 0 else apply down (n - 1)
                let rec count n = if n = 0 then 0 else count (n - 1);;
                count 10_000_000 + down 1_000_000
            }
        };
    }
    let used = measure(|| assert_eq!((count_down!(), count_down!(#![native])), (Ok(0), Ok(0))));
    assert!(used.bytes_max < KEPT_BYTES as u64, "{used:?}");
}

#[test]
fn recursive_closures_are_freed() {
    macro_rules! closures {
        ($($option:tt)*) => {
            microcaml! {
                $($option)*
                for size = 1000 to 2000 do
                    let big = Array.make size 0 in
                    let rec even n = if n = 0 then big else odd (n - 1)
                    and odd n = even (n - 1) in
                    ignore (List.map (fun f -> f) [even; odd])
                done
            }
        };
    }
    let used = measure(|| assert_eq!((closures!(), closures!(#![native])), (Ok(()), Ok(()))));
    assert!(used.bytes_max < KEPT_BYTES as u64, "{used:?}");
}

#[test]
fn dropping_an_instance_returns_its_memory() {
    let text = "let table = List.init 500_000 (fun n -> (n, string_of_int n))";
    let script = Script::compile("table.ml", text).unwrap();
    let used = measure(|| script.link(&Host::new()).unwrap().run().unwrap());
    assert!(used.bytes_max > 20 << 20 && used.bytes_current < KEPT_BYTES, "{used:?}");
}

/// Each makes a cycle that holds `big`.
const CYCLES: [&str; 9] = [
    "let r = ref ignore in r := (fun () -> ignore (r, big))",
    "let a = Array.make 2 ignore in a.(1) <- (fun () -> ignore (a, big))",
    "let a = Array.make 2 ignore in Array.fill a 0 2 (fun () -> ignore (a, big))",
    "let a = [|ignore|] in Array.blit [|fun () -> ignore (a, big)|] 0 a 0 1",
    "let rec l = big :: l in ignore l",
    "let rec a = [|(fun () -> ignore (a, big))|] in ignore a",
    "let h = Hashtbl.create 1 in Hashtbl.add h 0 (fun () -> ignore (h, big)); for i = 1 to 40 do Hashtbl.replace h i ignore done",
    "let q = Queue.create () in Queue.add (fun () -> ignore (q, big)) q; ignore (Queue.peek q : unit -> unit)",
    "let s = Stack.create () in Stack.push (fun () -> ignore (s, big)) s",
];

#[test]
fn dropping_an_instance_frees_its_cycles() {
    for cycle in CYCLES {
        let script =
            Script::compile("cycle.ml", &format!("let big = Array.make 100_000 0;; {cycle}"))
                .unwrap();
        let used = measure(|| script.link(&Host::new()).unwrap().run().unwrap());
        assert!(used.bytes_max > 800_000 && used.bytes_current < 10_000, "{cycle}: {used:?}");
    }
}

#[test]
fn a_script_that_keeps_making_cycles_stays_small() {
    for cycle in CYCLES {
        let text = format!("for _ = 1 to 2_000 do let big = Array.make 1_000 0 in {cycle} done");
        let script = Script::compile("cycles.ml", &text).unwrap();
        let used = measure(|| script.link(&Host::new()).unwrap().run().unwrap());
        assert!(used.bytes_max < KEPT_BYTES as u64, "{cycle}: {used:?}");
    }
}

#[test]
fn modules_and_expressions_collect_cycles_too() {
    macro_rules! knots {
        ($name:ident $($option:tt)*) => {{
            microcaml! {
                $($option)*
                pub mod $name {
                    type node = {mutable next : node option; load : int array}
                    let kept = {next = None; load = [|7|]}
                    let knot () =
                        kept.next <- Some kept;
                        let node = {next = None; load = Array.make 1_000 0} in
                        node.next <- Some node;
                        (Option.get kept.next).load.(0)
                }
            }
            for _ in 0..2_000 {
                assert_eq!($name::knot(), Ok(7));
                assert_eq!(microcaml! { $($option)* let rec l = Array.make 1_000 0 :: l in Array.length (List.hd l) }, Ok(1_000));
            }
        }};
    }
    let used = measure(|| {
        knots!(evaluated);
        knots!(native #![native]);
    });
    assert!(used.bytes_max < KEPT_BYTES as u64, "{used:?}");
}

#[test]
fn a_caught_exception_does_not_outlive_its_instance() {
    let text =
        "exception E of string let () = try raise (E (String.make 500_000 'a')) with E _ -> ()";
    let script = Script::compile("caught.ml", text).unwrap();
    let used = measure(|| script.link(&Host::new()).unwrap().run().unwrap());
    assert!(used.bytes_current < 10_000, "{used:?}");
}

#[test]
fn handlers_count_against_the_limit() {
    let text = format!(
        "let rec f n = {} 1 + f n {} let x = f 1",
        "try ".repeat(100),
        " with Exit -> 0".repeat(100)
    );
    let script = Script::compile("handlers.ml", &text).unwrap();
    let host = Host::new().limits(Limits::new().memory(1 << 20));
    let used = measure(|| {
        assert_eq!(script.link(&host).unwrap().run().unwrap_err().kind(), ErrorKind::MemoryLimit)
    });
    assert!(used.bytes_max < 2 << 20, "{used:?}");
}

#[test]
fn a_handle_that_is_dropped_last_of_all_gives_its_memory_back() {
    use std::any::Any;
    use std::sync::atomic::{AtomicI64, Ordering};
    static FREED: AtomicI64 = AtomicI64::new(0);
    struct Keeper(Option<Box<dyn Any>>);
    impl Drop for Keeper {
        fn drop(&mut self) {
            FREED.store(-measure(|| self.0 = None).bytes_current, Ordering::Relaxed);
        }
    }
    thread_local!(static KEEPER: std::cell::RefCell<Keeper> = const { std::cell::RefCell::new(Keeper(None)) });
    let keep = |keeper: &mut Keeper| {
        keeper.0 = Some(Box::new(microcaml! { ref (List.init 1_000 succ) }.unwrap()))
    };
    std::thread::spawn(move || KEEPER.with_borrow_mut(keep)).join().unwrap();
    assert!(FREED.load(Ordering::Relaxed) >= 24_000);
}
