//! What every floor stands on: sources, spans, bounds, and a diagnostic as plain data.

pub mod bounds;
pub mod diagnostic;
pub mod encoding;
mod language;
pub mod source;

pub use language::Language;
