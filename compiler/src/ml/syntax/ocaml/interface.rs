//! A host's interface, as a `.mli` file has it: types, and a `val` for each `$name`.

use foldhash::{HashMap, HashSet};

use super::Parser;
use crate::base::source::Span;
use crate::base::{Name, Named};
use crate::lexer::cursor::{Cursor, Parse, Parsed};
use crate::lexer::problem::Expected;
use crate::lexer::token::Kind;
use crate::ml::syntax::tree::{Tree, TypeExprId};

/// What an interface has beside the items of its tree.
#[derive(Default)]
pub(crate) struct HostInterface {
    pub(crate) values: Vec<(Named, TypeExprId)>,
    /// By the place of each type's name.
    pub(crate) rules: HashMap<Span, StructRules>,
    /// Those of the type that is being parsed.
    defaults: HashSet<Name>,
}

/// Which records a struct can be made from.
#[derive(Default)]
pub(crate) struct StructRules {
    pub(crate) defaults: HashSet<Name>,
    pub(crate) denies_unknown_fields: bool,
}

pub(crate) fn parse_interface(cursor: Cursor) -> Parsed<(Tree, HostInterface)> {
    let mut parser = Parser::new(cursor, Tree::default());
    let mut values = Vec::new();
    parser.interface = Some(HostInterface::default());
    while !parser.at_end() {
        match parser.peek().fixed() {
            ";;" => drop(parser.bump()),
            "val" => values.push(parser.host_value()?),
            "type" => {
                let types = parser.type_declarations()?;
                parser.tree.items.push(types);
            }
            _ => return Err(parser.stuck("`type` or `val`")),
        }
    }
    Ok((parser.tree, HostInterface { values, ..parser.interface.unwrap_or_default() }))
}

impl Parser<'_> {
    fn host_value(&mut self) -> Parsed<(Named, TypeExprId)> {
        self.bump();
        let start = self.peek().span;
        let word = |parser: &mut Self| match parser.peek().kind {
            Kind::Host | Kind::Capitalized => Ok(parser.bump().text.trim_start_matches('$')),
            _ if parser.is_label(0) => Ok(parser.bump().text),
            _ => Err(parser.unexpected(Expected::Phrase("a name"))),
        };
        let name = self.separated(".", word)?.join(".").into();
        let name = Named { name, span: self.since(start) };
        self.expect(":")?;
        Ok((name, self.type_expr()?))
    }

    /// Takes `[@name]` or `[@@name]`, which only an interface has.
    fn eat_attribute(&mut self, mark: &str, name: &str) -> bool {
        let words = ["[", mark, name, "]"];
        let is_there = self.interface.is_some()
            && (0..).zip(words).all(|(distance, word)| self.peek_ahead(distance).text == word);
        words.iter().filter(|_| is_there).for_each(|_| _ = self.bump());
        is_there
    }

    pub(super) fn field_attributes(&mut self, label: &Name) {
        if self.eat_attribute("@", "default")
            && let Some(interface) = &mut self.interface
        {
            interface.defaults.insert(label.clone());
        }
    }

    /// Ends the declaration of the type whose name is at `name`.
    pub(super) fn type_attributes(&mut self, name: Span) {
        let denies_unknown_fields = self.eat_attribute("@@", "deny_unknown_fields");
        if let Some(HostInterface { rules, defaults, .. }) = &mut self.interface {
            rules.insert(
                name,
                StructRules { denies_unknown_fields, defaults: std::mem::take(defaults) },
            );
        }
    }
}
