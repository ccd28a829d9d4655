//! From text to a tree. The macros turn Rust tokens back into text, so there is one way in.

mod course;
pub(crate) mod cursor;
mod lexer;
mod literal;
mod ml;
mod poly;
pub(crate) mod token;
pub mod tree;

pub use lexer::end_of_phrase;
pub(crate) use ml::parse_signature;

use crate::Language;
use crate::diagnostic::Fault;
use crate::source::Source;
use tree::Tree;

/// Parses a program of the ML family.
pub(crate) fn parse(source: &Source, language: Language) -> Result<Tree, Fault> {
    let cursor = cursor::Cursor::new(source, language)?;
    match language {
        Language::Course => course::parse(cursor),
        Language::Poly => poly::parse(cursor),
        _ => ml::parse(cursor),
    }
}
