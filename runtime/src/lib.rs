//! What a microcaml script needs when it runs: values, the evaluator, the standard library, limits,
//! and conversions to and from Rust.
//!
//! This crate is an implementation detail. Depend on `microcaml`, which re-exports the stable part.

mod budget;
pub mod code;
mod compare;
mod console;
pub mod convert;
mod error;
mod evaluator;
pub mod exception;
pub mod format;
mod hash;
mod heap;
mod history;
pub mod library;
mod limits;
pub mod literal;
mod module_state;
pub mod native;
mod session;
mod stacks;
pub mod unwind;
mod value;
mod vm;
pub mod wire;

pub use budget::tick;
pub use console::{CapturedOutput, Console, capture_output};
pub use error::{Error, ErrorKind, Location};
pub use heap::{Slot, Tag, Value};
pub use limits::{Interrupt, Limits};
pub use module_state::{ModuleState, TopLevel};
pub use session::{Callable, Embedded, Program, Session, TrimOnDrop};
pub use unwind::{Outcome, Unwind};
pub use value::Label;
pub use vm::Vm;
