//! The names that the REPL offers.

use std::collections::BTreeSet;

use crate::calculi::{self, Phrases};
use crate::lexer::token::is_operator_character;
use crate::ml::check::context::Context;
use crate::ml::check::scope::{Meaning, Table};
use crate::ml::problem::Namespace;

/// The names in scope that start with `prefix`, which may be qualified.
pub(crate) fn completions(context: &Context, phrases: &Phrases, prefix: &str) -> Vec<String> {
    let (path, start) = prefix.split_at(prefix.rfind('.').map_or(0, |dot| dot + 1));
    let mut tables: Vec<&Table> = vec![&context.scope.own, &context.scope.library];
    for name in path.split_terminator('.') {
        tables =
            match tables.iter().find_map(|table| table.meanings(Namespace::Module, name).next()) {
                Some(Meaning::Module(module)) => vec![module],
                _ => Vec::new(),
            };
    }
    let entries = tables.into_iter().flat_map(Table::entries);
    let entries = entries.filter(|entry| {
        !matches!(entry.meaning.namespace(), Namespace::Type | Namespace::ModuleType)
    });
    let names = entries.map(|entry| &*entry.name).chain(calculi::defined_names(phrases));
    let is_offered =
        |name: &&str| name.starts_with(start) && !name.starts_with(is_operator_character);
    let names: BTreeSet<&str> = names.filter(is_offered).collect();
    names.into_iter().map(|name| format!("{path}{name}")).collect()
}
