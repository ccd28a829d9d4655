//! The two ways to run the IR: as the evaluator's instructions, and as Rust.

pub(crate) mod bytecode;
pub mod native;
