//! From text to a tree. Its three parsers share that tree.

/// Implements `Recover` for a parser whose only state is its `tree`.
macro_rules! recover_by_tree {
    ($parser:ident) => {
        impl<'s> Recover<'s> for $parser<'s> {
            type Mark = crate::ml::syntax::tree::Size;

            fn mark(&self) -> crate::ml::syntax::tree::Size {
                self.tree.size()
            }

            fn rewind(&mut self, size: crate::ml::syntax::tree::Size) {
                self.tree.truncate(size);
            }
        }
    };
}

mod course;
mod ocaml;
mod poly;

pub mod module;
pub mod tree;

pub(crate) use ocaml::interface::{HostInterface, StructRules, parse_interface};
pub(crate) use ocaml::{File, Fragment, FreeModule, parse_fragment, parse_signature};
use tree::{Item, Tree};

use crate::base::Language;
use crate::base::source::Source;
use crate::lexer::cursor::{Cursor, Parsed};
use crate::lexer::damage::Damage;
use crate::lexer::recovery::Phrases;
use crate::lexer::token::Token;

/// Parses a program of the ML family.
pub(crate) fn parse(
    source: &Source,
    language: Language,
    damage: Option<&mut Damage>,
) -> Parsed<Tree> {
    let cursor = Cursor::new(source, language, damage)?;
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
pub(crate) fn parse_file(source: &Source, tree: &mut Tree, damage: &mut Damage) -> Parsed<File> {
    ocaml::parse(Cursor::new(source, Language::Ml, Some(damage))?, tree)
}

/// A `let` that has an `in` may be a part of the phrase before it.
const fn phrases(separator: &'static str, starts: fn(&Token) -> bool) -> Phrases<Item> {
    Phrases {
        separator,
        starts,
        stands_alone: |item| !matches!(item, Item::Expression(_)),
        is_same_inside: true,
    }
}
