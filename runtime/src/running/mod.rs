//! Running code: the evaluator, what native code calls, and how both unwind.

pub mod code;
pub(crate) mod evaluator;
pub(crate) mod history;
pub mod native;
pub mod places;
pub(crate) mod stacks;
pub(crate) mod trail;
pub mod unwind;
pub(crate) mod vm;
pub mod wire;
