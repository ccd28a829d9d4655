//! A diagnostic as plain text, for where no terminal renderer is at hand: inside a rustc message,
//! and in the errors of scripts loaded at run time.

use std::fmt::Write;

use super::{Diagnostic, Fix, Label};
use crate::base::source::{Source, Sources, Span};

/// Characters of a long line that are shown on each side of where a span starts.
const CONTEXT: usize = 60;
/// The same for a script of Rust tokens, which is all one line.
const INLINE_CONTEXT: usize = 24;
/// Characters that are shown of what a fix changes.
const FIX_WIDTH: usize = 100;

impl Diagnostic {
    fn heading(&self) -> String {
        format!("{} [{}]", self.message, self.code)
    }

    fn write_notes(&self, text: &mut String) {
        for note in &self.notes {
            let _ =
                write!(text, "\n{}{note}", if note.starts_with("help: ") { "" } else { "note: " });
        }
    }

    fn write_fixes<'s>(&self, text: &mut String, source_of: impl Fn(Span) -> &'s Source) {
        for (fix, advice) in self.advice() {
            let preview = fix.preview(source_of(fix.span()));
            let _ = write!(text, "\nhelp: {advice}\n  | {preview}");
        }
    }

    /// For a diagnostic whose first place rustc shows itself. The others are quoted.
    pub fn to_inline_text(&self, source: &Source) -> String {
        let mut text = self.heading();
        for Label { span, text: label } in self.labels.iter().skip(1) {
            let _ = write!(
                text,
                "\nnote: {label}\n{}",
                Line::around(source, *span, INLINE_CONTEXT).marked()
            );
        }
        self.write_notes(&mut text);
        self.write_fixes(&mut text, |_| source);
        text
    }

    /// With `file:line:column` and an excerpt for each place.
    pub fn to_text(&self, sources: &Sources) -> String {
        let mut text = self.heading();
        for Label { span, text: label } in &self.labels {
            let source = sources.of(*span);
            let line = Line::around(source, *span, CONTEXT).marked();
            let _ = write!(text, "\n --> {}\n{line} {label}", source.locate(*span));
            text.truncate(text.trim_end().len());
        }
        self.write_notes(&mut text);
        self.write_fixes(&mut text, |span| sources.of(span));
        text
    }
}

impl Fix {
    /// What it makes of the place that it changes, on one line.
    fn preview(&self, source: &Source) -> String {
        let Span { start, end } = self.span();
        let [Line { before, .. }, Line { after, .. }] = [start, end]
            .map(|at| Line::around(source, Span { start: at, end: at }, INLINE_CONTEXT));
        let changed = Source::unplaced(&self.apply(source.slice(self.span()), start));
        [before.trim_start(), &changed.excerpt(changed.span(), FIX_WIDTH), &after].concat()
    }
}

/// The first line of a span.
struct Line {
    before: String,
    marked: String,
    after: String,
}

impl Line {
    fn around(source: &Source, span: Span, context: usize) -> Line {
        let text = source.text();
        let range = source.range(span);
        let marked = on_line(&mut text[range.clone()].chars(), CONTEXT);
        let is_whole = marked.len() == range.len();
        let before = cut(on_line(&mut text[..range.start].chars().rev(), context + 1), context);
        let after = on_line(&mut text[range.end..].chars(), if is_whole { context + 1 } else { 0 });
        Line {
            before: before.chars().rev().collect(),
            marked,
            after: cut(after, context).trim_end().to_owned(),
        }
    }

    /// With carets on a second line.
    fn marked(&self) -> String {
        let Line { before, marked, after } = self;
        let indent = " ".repeat(before.chars().count());
        let carets = "^".repeat(marked.chars().count().max(1));
        format!("  | {before}{marked}{after}\n  | {indent}{carets}")
    }
}

/// Up to `most` characters, or to the end of the line.
fn on_line(characters: &mut dyn Iterator<Item = char>, most: usize) -> String {
    let line = characters.take(most).take_while(|character| !matches!(character, '\n' | '\r'));
    line.map(|character| if character.is_control() { ' ' } else { character }).collect()
}

/// `text`, or if it has more than `most` characters, its whole words and `…`.
fn cut(mut text: String, most: usize) -> String {
    if text.chars().count() > most {
        text.truncate(text.rfind(' ').map_or(text.len(), |space| space + 1));
        text.push('…');
    }
    text
}
