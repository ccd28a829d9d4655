//! From text to a tree. Its three parsers share that tree.

mod course;
mod ocaml;
mod poly;

pub mod tree;

pub(crate) use ocaml::parse_signature;
use tree::Tree;

use crate::base::Language;
use crate::base::source::Source;
use crate::lexer::cursor::{Cursor, Parsed};

/// Parses a program of the ML family.
pub(crate) fn parse(source: &Source, language: Language) -> Parsed<Tree> {
    let cursor = Cursor::new(source, language)?;
    match language {
        Language::Course => course::parse(cursor),
        Language::Poly => poly::parse(cursor),
        _ => ocaml::parse(cursor),
    }
}
