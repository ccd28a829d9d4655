//! What rustc's source says where tokens cannot tell. Each answer is `None` in an editor, and for
//! tokens that another macro made.

use proc_macro2::{Group, Span, TokenTree};

use super::brackets::{all_spellings, spellings};
use crate::editor;

fn source_text(span: Span) -> Option<String> {
    (!editor::is_expanding()).then(|| span.unwrap().source_text())?
}

/// The text that `group` was written as. A group that another macro made has none.
pub(super) fn exact_text(group: &Group) -> Option<String> {
    source_text(group.span()).filter(|text| spells(text, &spellings(group)).is_some())
}

/// The text that neighbouring `tokens` were written as. Stable Rust joins no spans, so it is read
/// from their file.
pub(super) fn exact_text_of_all(tokens: &[TokenTree]) -> Option<String> {
    source_text(tokens.first()?.span())?;
    let start = tokens.first()?.span().unwrap();
    let end = tokens.last()?.span().unwrap().end();
    let file = std::fs::read_to_string(start.local_file()?).ok()?;
    let file = file.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let offset = |place: proc_macro::Span| {
        let line: usize = file.split_inclusive('\n').take(place.line() - 1).map(str::len).sum();
        let columns = file[line..].chars().take(place.column() - 1);
        line + columns.map(char::len_utf8).sum::<usize>()
    };
    let text = file.get(offset(start)..offset(end))?;
    spells(text, &all_spellings(tokens.iter().cloned())).map(|()| text.to_owned())
}

/// `Some` if `text` starts and ends as `spellings` do, and has the others in order.
fn spells(text: &str, spellings: &[String]) -> Option<()> {
    let mut rest = text.strip_prefix(spellings.first()?)?;
    for spelling in &spellings[1..] {
        (_, rest) = rest.split_once(spelling)?;
    }
    text.ends_with(spellings.last()?).then_some(())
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
