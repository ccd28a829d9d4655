//! What rustc's source says where tokens cannot tell. Each answer is `None` in an editor, and for
//! tokens that another macro made.

use proc_macro2::{Group, Span, TokenTree};

use super::brackets::spellings;
use crate::editor;

fn source_text(span: Span) -> Option<String> {
    (!editor::is_expanding()).then(|| span.unwrap().source_text())?
}

/// The text that `group` was written as. A group that another macro made has none.
pub(super) fn exact_text(group: &Group) -> Option<String> {
    let text = source_text(group.span())?;
    let spellings = spellings(group);
    let mut rest = text.strip_prefix(spellings.first()?)?;
    for spelling in &spellings[1..] {
        (_, rest) = rest.split_once(spelling)?;
    }
    text.ends_with(spellings.last()?).then_some(text)
}

/// Whether parentheses that start with a star do so with no space between.
pub(super) fn opens_comment(parentheses: &Group) -> Option<bool> {
    exact_text(parentheses).map(|text| text.starts_with("(*"))
}

/// Where `mark` was written.
fn place(mark: &TokenTree) -> Option<proc_macro::Span> {
    (source_text(mark.span())? == mark.to_string()).then(|| mark.span().unwrap())
}

pub(super) fn touch(first: &TokenTree, second: &TokenTree) -> Option<bool> {
    let end = place(first)?.end();
    let start = place(second)?;
    Some((end.line(), end.column()) == (start.line(), start.column()))
}

/// How many of `tokens`, which start with a mark, start on its line.
pub(super) fn rest_of_line(tokens: &[TokenTree]) -> Option<usize> {
    let line = place(tokens.first()?)?.line();
    Some(tokens.iter().take_while(|token| token.span().unwrap().line() == line).count())
}
