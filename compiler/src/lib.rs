//! The microcaml compiler: syntax, then types, then one IR, then code. It opens no file.
//!
//! This crate is an implementation detail. Depend on `microcaml`, which re-exports the stable part.

pub mod blame;
pub mod bounds;
mod check;
mod compiler;
pub mod diagnostic;
mod emit;
pub mod encoding;
pub mod explain;
mod ir;
mod language;
mod lower;
mod matching;
mod modules;
mod mypl;
pub mod native;
mod report;
mod show;
pub mod source;
mod syntax;
mod types;

pub use check::context::{BindingId, Requirement};
pub use compiler::{Checked, Compiler, Diagnostics, Exported, Savepoint, is_unfinished};
pub use diagnostic::closest;
pub use emit::emit;
pub use ir::Rep;
pub use language::Language;
pub use lower::Lowered;
pub use show::Detail;
pub use syntax::end_of_phrase;
pub use syntax::token::is_operator_character;
pub use syntax::tree::{HostPath, Name};
pub use types::{
    Constructor, Declaration, DeclarationId, Definition, Field, Node, Representation, Type, Types,
};
