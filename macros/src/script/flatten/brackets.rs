//! The brackets that are more than brackets to a script: comments and quoted strings.

use microcaml_compiler::Language;
use microcaml_compiler::bounds::deep;
use proc_macro2::{Delimiter, Group, TokenTree};

use super::operators::{self, Operators};
use super::{Doubts, is_mark, source};

/// What a pair of brackets is, with all that is inside.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bracketed {
    Code,
    /// `( + )`
    Operator,
    Comment,
    /// `{|text|}`
    QuotedString,
    /// The start of `{id|text|id}`, up to a `|}` in its text.
    CutString,
}

pub(super) fn classify(
    group: &Group,
    inner: &[TokenTree],
    language: Language,
    operators: &Operators,
    doubts: &mut Doubts,
) -> Bracketed {
    let is_between = |tokens: &[TokenTree], mark| matches!(tokens, [first, .., last] if is_mark(first, mark) && is_mark(last, mark));
    let has_starred_comments = !matches!(language, Language::Poly | Language::MyPl);
    match (group.delimiter(), inner) {
        (Delimiter::Parenthesis, _) if has_starred_comments && is_between(inner, '*') => {
            let is_operator = |name: String| match source::opens_comment(group) {
                Some(opens) => !opens,
                None if name == "**" => operators::all_touch(inner) && doubts.guess(true),
                None => operators.is_known(&name),
            };
            let is_operator =
                language == Language::Ml && operators::spelling(inner).is_some_and(is_operator);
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
        (Delimiter::Brace, [TokenTree::Ident(_), rest @ ..])
            if language == Language::Ml && is_between(rest, '|') =>
        {
            Bracketed::CutString
        }
        (Delimiter::Brace, _) if language == Language::Ml && is_between(inner, '|') => {
            Bracketed::QuotedString
        }
        _ => Bracketed::Code,
    }
}

/// How many of `tokens`, which start with a [`Bracketed::CutString`], make the whole string.
pub(super) fn length_of_cut_string(tokens: &[TokenTree]) -> Option<usize> {
    let inner = |token: &TokenTree| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::Brace => {
            group.stream().into_iter().collect()
        }
        _ => Vec::new(),
    };
    let name = inner(tokens.first()?).first()?.to_string();
    let closes = |token| match &inner(token)[..] {
        [.., bar, TokenTree::Ident(last)] => is_mark(bar, '|') && *last == name,
        _ => false,
    };
    tokens.iter().position(closes).map(|last| last + 1)
}

/// Each token of `tokens`, brackets included.
pub(super) fn all_spellings(tokens: impl IntoIterator<Item = TokenTree>) -> Vec<String> {
    let spell = |token| match token {
        TokenTree::Group(group) => deep(|| spellings(&group)),
        token => vec![token.to_string()],
    };
    tokens.into_iter().flat_map(spell).collect()
}

/// Each token of `group`, its brackets included.
pub(super) fn spellings(group: &Group) -> Vec<String> {
    let [open, close] = delimiters(group.delimiter());
    let inner = all_spellings(group.stream());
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
