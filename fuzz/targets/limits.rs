//! Scales the input up as a template, and compiles and runs it under limits that it also picks.

#![no_main]

use microcaml::Limits;
use microcaml::engine::{Budget, Language};
use microcaml_shapes::Shape;

const SOURCE_BYTES: usize = 20_000;
const BUDGET_BYTES: usize = 8 << 20;
/// Beyond twice a limit: what a thread keeps between scripts, and an error's message.
const SLACK: u64 = 256 << 10;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [work, memory, text @ ..] = bytes else { return };
    let Ok(template) = str::from_utf8(text) else { return };
    let budget = Budget::new().work(u64::from(*work).pow(3) / 8).memory(BUDGET_BYTES);
    let memory = usize::from(*memory) << 12;
    let limits = Limits::new().steps(20_000).depth(5_000).memory(memory);
    let trial = Shape::new(Language::Ml, template).try_out(SOURCE_BYTES, &budget, &limits);
    assert!(trial.compiling.bytes <= 2 * BUDGET_BYTES as u64, "{trial:?}");
    assert!(trial.running.bytes <= 2 * memory as u64 + trial.compiling.bytes + SLACK, "{trial:?}");
    assert!(trial.leaked <= SLACK as i64, "{trial:?}");
});
