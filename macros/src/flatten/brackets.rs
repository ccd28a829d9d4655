//! The brackets that are more than brackets to a script: comments and quoted strings.

use microcaml_compiler::Language;
use microcaml_compiler::bounds::deep;
use proc_macro2::{Delimiter, Group, Span, TokenTree};

use super::is_mark;
use super::operators::{self, Operators};
use crate::editor;

/// What a pair of brackets is, with all that is inside.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bracketed {
    Code,
    /// `( + )`
    Operator,
    Comment,
    /// `{|text|}`
    QuotedString,
}

pub(super) fn classify(
    group: &Group,
    inner: &[TokenTree],
    language: Language,
    operators: &Operators,
) -> Bracketed {
    let is_between = |tokens: &[TokenTree], mark| matches!(tokens, [first, .., last] if is_mark(first, mark) && is_mark(last, mark));
    let has_starred_comments = !matches!(language, Language::Poly | Language::MyPl);
    match (group.delimiter(), inner) {
        (Delimiter::Parenthesis, _) if has_starred_comments && is_between(inner, '*') => {
            let is_operator = language == Language::Ml
                && match operators::spelling(inner).as_deref() {
                    Some("**") => is_power(group, inner),
                    name => name.is_some_and(|name| operators.is_known(name)),
                };
            if is_operator { Bracketed::Operator } else { Bracketed::Comment }
        }
        (Delimiter::Parenthesis, _) if operators::spelling(inner).is_some() => Bracketed::Operator,
        (Delimiter::Brace, _) if language == Language::Poly && is_between(inner, '-') => {
            Bracketed::Comment
        }
        (Delimiter::Brace, [TokenTree::Ident(first), middle @ .., TokenTree::Ident(last)])
            if language == Language::Ml && first == last && is_between(middle, '|') =>
        {
            Bracketed::QuotedString
        }
        (Delimiter::Brace, _) if language == Language::Ml && is_between(inner, '|') => {
            Bracketed::QuotedString
        }
        _ => Bracketed::Code,
    }
}

/// `( ** )` and the empty comment `(**)` are the same tokens, so only the source tells them apart.
fn is_power(group: &Group, stars: &[TokenTree]) -> bool {
    match exact_text(group) {
        Some(text) => !text.starts_with("(*"),
        None => operators::all_touch(stars),
    }
}

pub(super) fn source_text(span: Span) -> Option<String> {
    (!editor::is_expanding()).then(|| span.unwrap().source_text())?
}

/// The text that `group` was written as. A group that another macro made has none.
pub(super) fn exact_text(group: &Group) -> Option<String> {
    let (text, spellings) = (source_text(group.span())?, spellings(group));
    let mut rest = text.strip_prefix(spellings.first()?)?;
    for spelling in &spellings[1..] {
        rest = rest.split_once(spelling)?.1;
    }
    text.ends_with(spellings.last()?).then_some(text)
}

/// Each token of `group`, its brackets included.
pub(super) fn spellings(group: &Group) -> Vec<String> {
    let [open, close] = delimiters(group.delimiter());
    let inner = group.stream().into_iter().flat_map(|token| match token {
        TokenTree::Group(group) => deep(|| spellings(&group)),
        token => vec![token.to_string()],
    });
    [open.to_owned()].into_iter().chain(inner).chain([close.to_owned()]).collect()
}

/// A fragment from `macro_rules!` keeps its precedence, as it does in Rust.
pub(super) fn delimiters(delimiter: Delimiter) -> [&'static str; 2] {
    match delimiter {
        Delimiter::Brace => ["{", "}"],
        Delimiter::Bracket => ["[", "]"],
        Delimiter::Parenthesis | Delimiter::None => ["(", ")"],
    }
}
