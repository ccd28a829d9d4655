//! How near a repaired program is to the student's own fix.

use std::collections::BTreeMap;

use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, Language, is_operator_character};

/// A program, layout and parentheses aside.
pub(crate) struct Essence {
    tokens: Vec<String>,
    /// The type of each top-level name. `None` if it does not compile.
    types: Option<BTreeMap<String, String>>,
}

impl Essence {
    /// An error is not searched for, so say whether the program `may_compile`.
    pub(crate) fn of(text: &str, may_compile: bool) -> Essence {
        Essence { tokens: tokens(text), types: may_compile.then(|| types(text)).flatten() }
    }

    pub(crate) fn compiles(&self) -> bool {
        self.types.is_some()
    }

    /// Whether each name that both define has the same type in both.
    pub(crate) fn has_types_of(&self, fix: &Essence) -> bool {
        self.types.as_ref().zip(fix.types.as_ref()).is_some_and(|(own, wanted)| {
            own.iter().all(|(name, ty)| wanted.get(name).is_none_or(|wanted| wanted == ty))
        })
    }

    pub(crate) fn is(&self, fix: &Essence) -> bool {
        self.tokens == fix.tokens && self.has_types_of(fix)
    }

    /// How many tokens must be added, removed or replaced to make `other` of it.
    pub(crate) fn distance(&self, other: &Essence) -> usize {
        let (mut own, mut other) = (&self.tokens[..], &other.tokens[..]);
        let same = own.iter().zip(other).take_while(|(left, right)| left == right).count();
        (own, other) = (&own[same..], &other[same..]);
        strsim::generic_levenshtein(&own.to_vec(), &other.to_vec())
    }
}

fn types(text: &str) -> Option<BTreeMap<String, String>> {
    let mut compiler = Compiler::new(Language::Ml);
    let checked = compiler.check(Source::new("", text)).ok()?;
    let lines = compiler.signature(&checked);
    let typed = lines.iter().filter_map(|line| line.split_once(" : "));
    Some(typed.map(|(name, ty)| (name.to_owned(), ty.to_owned())).collect())
}

/// `2.` and `2.0` are one token.
fn tokens(text: &str) -> Vec<String> {
    let is_word = |character: char| character.is_alphanumeric() || "_'.".contains(character);
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = match first {
            '"' => rest[1..].find('"').map(|end| end + 2),
            _ if is_word(first) => rest.find(|next| !is_word(next)),
            _ if is_operator_character(first) => rest.find(|next| !is_operator_character(next)),
            _ => Some(first.len_utf8()),
        };
        let (token, after) = rest.split_at(length.unwrap_or(rest.len()));
        match token.parse::<f64>() {
            Ok(number) if token.contains('.') => tokens.push(format!("{number:?}")),
            _ if matches!(token, "(" | ")") => {}
            _ => tokens.push(token.to_owned()),
        }
        rest = after.trim_start();
    }
    tokens
}
