//! The microcaml compiler: syntax, then types, then one IR, then code.
//!
//! This crate is an implementation detail. Depend on `microcaml`, which re-exports the stable part.
//!
//! The modules are listed by floor, from the top. Each uses only the floors below its own.

// The pipeline and an editor's questions, the face that the pipeline sees of each language, and what
// `check` and the REPL print.
mod compiler;
#[cfg(feature = "ide")]
pub mod ide;

mod front_end;

mod toplevel;

// A folder for each family of languages, and the two ways to run what they lower to.
mod backend;
mod calculi;
mod ml;
mod mypl;

// What the front ends share.
pub mod explain;
mod survey;

mod ir;
mod lexer;
mod types;

// Sources, spans, bounds, and a diagnostic as plain data.
mod base;

pub use backend::bytecode::emit;
pub use backend::native;
pub use base::diagnostic::closest;
pub use base::host::{AccessUse, Flow, HostPath, HostProblem, longest_offer};
pub use base::{
    Label, Language, ModuleFiles, Name, Named, bounds, diagnostic, encoding, meter, source,
};
pub use compiler::{Checked, Compiler, Diagnostics, Savepoint};
pub use front_end::{Interface, is_type_name_free, is_unfinished};
pub use ir::{Lowered, Pass, Passes, Rep, Target};
pub use lexer::end_of_phrase;
pub use lexer::token::{is_operator_character, starts_binding_operator};
pub use ml::blame;
pub use ml::check::context::{BindingId, Requirement};
pub use ml::exports::{Entry, Exported};
pub use ml::host::lending::Loan;
pub use ml::host::{Aim, Outline, PartId};
pub use ml::library::{LibraryItem, LibraryKind, library_items};
pub use toplevel::Detail;
pub use types::{
    Constructor, Declaration, DeclarationId, Definition, Field, Node, Representation, Signature,
    Type, Types,
};
