//! What scripts allocate and give back, as the global allocator counts it.

#![allow(clippy::unwrap_used)]

use allocation_counter::measure;
use microcaml::engine::{Host, Script};
use microcaml::microcaml;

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
