//! Random programs, and the runner of the property tests.

mod generator;

use std::cell::Cell;

pub use generator::{Choices, Flavour, choices_of, program, with_fuse};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner, contextualize_config};

/// Programs, which shrink as their choices do.
pub fn programs(flavour: Flavour) -> impl Strategy<Value = String> {
    let choices = proptest::collection::vec(any::<u8>(), 0..4096);
    choices.prop_map(move |choices| program(&choices, flavour))
}

/// Runs `property` on so many `inputs`, and shrinks the first that it panics on. Gives the sum of
/// its results, by which a test shows that it was not passed for want of telling cases.
///
/// The inputs are the same in each run, unless `PROPTEST_RNG_SEED` or `PROPTEST_CASES` is set.
#[track_caller]
pub fn check<S: Strategy>(cases: u32, inputs: S, property: impl Fn(S::Value) -> usize) -> usize {
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(0),
        failure_persistence: None,
        max_shrink_iters: 20_000,
        ..Config::default()
    };
    let sum = Cell::new(0);
    let outcome = TestRunner::new(contextualize_config(config)).run(&inputs, |input| {
        sum.set(sum.get() + property(input));
        Ok(())
    });
    outcome.map_or_else(|failure| panic!("{failure}"), |()| sum.get())
}
