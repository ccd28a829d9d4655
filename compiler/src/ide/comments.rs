//! Finds the comment that documents a definition. The lexer keeps none, so this reads the text.

use std::ops::Range;

use crate::base::Language;

/// No comment is looked for further away than this many bytes.
const REACH: usize = 8 << 10;

/// The words that may come before a defined name.
const OPENERS: [&str; 12] = [
    "let",
    "rec",
    "and",
    "def",
    "type",
    "nonrec",
    "val",
    "mod",
    "module",
    "exception",
    "mutable",
    "|",
];

/// The documentation of the definition whose name is at `name`.
pub(super) fn doc_of(text: &str, name: Range<usize>, language: Language) -> Option<String> {
    let before = (name.start.saturating_sub(REACH)..=name.start)
        .find_map(|start| text.get(start..name.start))?;
    let after = (name.end..=text.len().min(name.end + REACH))
        .rev()
        .find_map(|end| text.get(name.end..end))?;
    let (above, start) = before.split_at(before.rfind('\n').map_or(0, |end| end + 1));
    let (above, start) =
        start.rfind("*)").map_or((above, start), |end| before.split_at(above.len() + end + 2));
    let is_opener = |word: &str| {
        OPENERS.contains(&word) || word.trim_start_matches(['(', '+']).starts_with('\'')
    };
    let is_first = match language {
        Language::MyPl => !start.contains(['(', ',', '{']),
        _ => start.split_whitespace().all(is_opener),
    };
    let marker = match language {
        Language::MyPl => "#",
        Language::Poly => "--",
        _ => "///",
    };
    let earlier = || {
        block_before(above)
            .or_else(|| lines_before(above, marker))
            .or_else(|| lines_before(above, "///"))
    };
    let is_last_member = || {
        let rest = after.split("(**").next().unwrap_or_default().trim_end().trim_end_matches(';');
        start.trim_end().trim_end_matches("mutable").trim_end().ends_with(['|', '{', ';'])
            && !rest.contains(['|', ';'])
    };
    let doc = match is_first {
        true => block_after(after).or_else(earlier)?,
        false => block_after(after).filter(|_| is_last_member())?,
    };
    let lines: Vec<&str> = doc.trim().lines().map(str::trim).collect();
    Some(lines.join("\n")).filter(|doc| !doc.is_empty())
}

/// A `(** … *)` that ends the name's line, as is usual for a constructor or a field.
fn block_after(after: &str) -> Option<String> {
    let start = after.lines().next()?.find("(**")?;
    let (doc, rest) = after[start + 3..].split_once("*)")?;
    rest.lines().next().is_none_or(|rest| rest.trim().is_empty()).then(|| doc.to_owned())
}

/// One that starts its line, and that no blank line parts from what follows.
fn block_before(above: &str) -> Option<String> {
    let comment = above.trim_end();
    let (earlier, doc) = comment.strip_suffix("*)")?.rsplit_once("(**")?;
    let is_whole = doc.matches("(*").count() == doc.matches("*)").count();
    let starts_line = earlier.rsplit('\n').next()?.trim().is_empty();
    (is_whole && starts_line && above[comment.len()..].matches('\n').count() <= 1)
        .then(|| doc.to_owned())
}

fn lines_before(above: &str, marker: &str) -> Option<String> {
    let mut lines: Vec<&str> =
        above.lines().rev().map_while(|line| line.trim_start().strip_prefix(marker)).collect();
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}
