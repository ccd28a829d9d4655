//! What every floor stands on: sources, spans, bounds, and a diagnostic as plain data.

mod atoms;
pub mod bounds;
pub mod diagnostic;
pub mod encoding;
pub mod host;
mod language;
pub(crate) mod layout;
pub mod meter;
mod module_files;
pub(crate) mod order;
pub mod source;

pub(crate) use atoms::{IntSize, Literal};
pub use atoms::{Label, Name, Named};
pub use language::Language;
pub use module_files::ModuleFiles;
