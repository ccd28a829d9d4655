//! The workloads, in each engine's language. Each turns a size into a number.

use crate::{by_hand, calls};

type Script = fn(i64) -> Result<i64, microcaml::Error>;

pub struct Workload {
    pub name: &'static str,
    pub size: i64,
    pub by_hand: fn(i64) -> i64,
    pub native: Script,
    pub evaluator: Script,
}

macro_rules! workloads {
    ($($name:ident($size:expr) in $file:literal,)*) => {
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
                by_hand: by_hand::$name,
                native: native::$name::run,
                evaluator: evaluator::$name::run,
            },)*
            Workload { name: CALLS, size: 1_000_000, by_hand: calls::by_hand, native: calls::native, evaluator: calls::evaluator },
        ];
    };
}

/// The workload that calls from Rust into a script.
pub const CALLS: &str = "calls";

workloads! {
    fib(32) in "workloads/fib.ml",
    tak(9) in "workloads/tak.ml",
    floats(5_000_000) in "workloads/floats.ml",
    sieve(2_000_000) in "workloads/sieve.ml",
    queens(10) in "workloads/queens.ml",
    lists(100_000) in "workloads/lists.ml",
    trees(17) in "workloads/trees.ml",
    search_tree(50_000) in "workloads/search_tree.ml",
    interpreter(10_000) in "workloads/interpreter.ml",
    strings(500_000) in "workloads/strings.ml",
}
