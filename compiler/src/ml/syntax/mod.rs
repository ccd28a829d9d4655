//! From text to a tree. Its three parsers share that tree.

mod course;
mod ocaml;
mod poly;

pub mod module;
pub mod tree;

pub(crate) use ocaml::interface::{HostInterface, StructRules, parse_interface};
pub(crate) use ocaml::{File, Fragment, FreeModule, parse_fragment, parse_signature};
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
        _ => {
            let mut tree = Tree::default();
            tree.items = ocaml::parse(cursor, &mut tree)?.items;
            Ok(tree)
        }
    }
}

/// Parses a definition of the library.
pub(crate) fn parse_definition(text: &str) -> Parsed<Tree> {
    let mut tree = Tree::default();
    tree.items = ocaml::parse(Cursor::unplaced(text)?, &mut tree)?.items;
    Ok(tree)
}

/// Parses one file of an `ml` program that may have several.
pub(crate) fn parse_file(source: &Source, tree: &mut Tree) -> Parsed<File> {
    ocaml::parse(Cursor::new(source, Language::Ml)?, tree)
}
