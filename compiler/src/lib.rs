//! The microcaml compiler: syntax, then types, then one IR, then code. It opens no file.
//!
//! This crate is an implementation detail. Depend on `microcaml`, which re-exports the stable part.

mod backend;
mod base;
mod calculi;
mod compiler;
pub mod explain;
mod ir;
mod lexer;
mod ml;
mod mypl;
mod toplevel;
mod types;

pub use backend::bytecode::emit;
pub use backend::native;
pub use base::{Language, bounds, diagnostic, encoding, source};
pub use compiler::{Checked, Compiler, Diagnostics, Exported, Savepoint, is_unfinished};
pub use diagnostic::closest;
pub use ir::Rep;
pub use lexer::end_of_phrase;
pub use lexer::token::is_operator_character;
pub use ml::blame;
pub use ml::check::context::{BindingId, Requirement};
pub use ml::lower::Lowered;
pub use ml::syntax::tree::{HostPath, Name};
pub use toplevel::value::Detail;
pub use types::{
    Constructor, Declaration, DeclarationId, Definition, Field, Node, Representation, Type, Types,
};
