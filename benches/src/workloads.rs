//! The workloads, in each engine's language. Each turns a size into a number.

use crate::{by_hand, calls};

type Script = fn(i64) -> Result<i64, microcaml::Error>;

pub struct Workload {
    pub name: &'static str,
    pub size: i64,
    /// The first-order workloads have versions in Rust and in rhai too.
    pub by_hand: Option<fn(i64) -> i64>,
    pub native: Script,
    pub evaluator: Script,
}

macro_rules! workloads {
    ($($name:ident($size:expr) in $file:literal, $by_hand:expr;)*) => {
        mod native {
            $(microcaml::include_microcaml!(#![native] pub mod $name, $file);)*
        }

        mod evaluator {
            $(microcaml::include_microcaml!(pub mod $name, $file);)*
        }

        pub const WORKLOADS: &[Workload] = &[
            $(Workload {
                name: stringify!($name),
                size: $size,
                by_hand: $by_hand,
                native: native::$name::run,
                evaluator: evaluator::$name::run,
            },)*
            Workload { name: CALLS, size: 1_000_000, by_hand: Some(calls::by_hand), native: calls::native, evaluator: calls::evaluator },
        ];
    };
}

/// The workload that calls from Rust into a script.
pub const CALLS: &str = "calls";

workloads! {
    fib(32) in "workloads/fib.ml", Some(by_hand::fib);
    tak(9) in "workloads/tak.ml", Some(by_hand::tak);
    floats(5_000_000) in "workloads/floats.ml", Some(by_hand::floats);
    sieve(2_000_000) in "workloads/sieve.ml", Some(by_hand::sieve);
    queens(10) in "workloads/queens.ml", Some(by_hand::queens);
    lists(100_000) in "workloads/lists.ml", Some(by_hand::lists);
    trees(17) in "workloads/trees.ml", Some(by_hand::trees);
    search_tree(50_000) in "workloads/search_tree.ml", Some(by_hand::search_tree);
    interpreter(10_000) in "workloads/interpreter.ml", Some(by_hand::interpreter);
    strings(500_000) in "workloads/strings.ml", Some(by_hand::strings);
    parser(100) in "workloads/parser.ml", None;
    rewriting(100) in "workloads/rewriting.ml", None;
    compose(500) in "workloads/compose.ml", None;
    tuples(50_000) in "workloads/tuples.ml", None;
    bodies(100_000) in "workloads/bodies.ml", None;
    maps(50_000) in "workloads/maps.ml", None;
    sets(60) in "workloads/sets.ml", None;
    sequences(1_000) in "workloads/sequences.ml", None;
    orders(400) in "workloads/orders.ml", None;
    rules(400) in "workloads/rules.ml", None;
}
