//! From text to a tree. The macros turn Rust tokens back into text, so there is one way in.

mod course;
mod ocaml;
mod poly;

pub mod tree;

pub(crate) use ocaml::parse_signature;
use tree::Tree;

use crate::base::Language;
use crate::base::diagnostic::Fault;
use crate::base::source::Source;

/// Parses a program of the ML family.
pub(crate) fn parse(source: &Source, language: Language) -> Result<Tree, Fault> {
    let cursor = crate::lexer::cursor::Cursor::new(source, language)?;
    match language {
        Language::Course => course::parse(cursor),
        Language::Poly => poly::parse(cursor),
        _ => ocaml::parse(cursor),
    }
}
