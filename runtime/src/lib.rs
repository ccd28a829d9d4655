//! What a microcaml script needs when it runs: values, the evaluator, the standard library, limits,
//! and conversions to and from Rust.
//!
//! This crate is an implementation detail. Depend on `microcaml`, which re-exports the stable part.

pub mod convert;
mod host;
pub mod library;
mod limits;
mod rare;
mod running;
#[cfg(feature = "tasks")]
pub mod tasks;
mod values;

pub use host::access::Access;
pub use host::console::{CapturedOutput, Console, capture_output};
pub use host::error::{Error, ErrorKind, Frame, Location, clipped};
pub use host::loan::LentFunction;
pub use host::module_state::{ModuleState, TopLevel};
pub use host::session::{Callable, Embedded, Program, Session, TrimOnDrop};
pub use limits::budget::tick;
pub use limits::stack::with_stack_to_spare;
pub use limits::{Interrupt, Limits, platform};
pub use running::unwind::{Outcome, Unwind};
pub use running::vm::Vm;
pub use running::{code, native, places, unwind, wire};
pub use values::heap::{Slot, Tag, Value};
pub use values::{Label, exception, format, literal};
