//! A diagnostic as plain text, for where no terminal renderer is at hand: inside a rustc message,
//! and in the errors of scripts loaded at run time.

use std::fmt::Write;

use super::{Diagnostic, Label};
use crate::base::source::{Source, Sources, Span};

const EXCERPT_WIDTH: usize = 40;
/// Characters of a long line that are shown on each side of where a span starts.
const CONTEXT: usize = 60;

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

    /// For a diagnostic whose first place rustc shows itself.
    pub fn to_inline_text(&self, source: &Source) -> String {
        let mut text = self.heading();
        self.write_notes(&mut text);
        for Label { span, text: label } in self.labels.iter().skip(1) {
            let place = source.locate(*span);
            let excerpt = source.excerpt(*span, EXCERPT_WIDTH);
            let place = source.is_placed().then(|| format!(" at {}:{}", place.line, place.column));
            let _ = write!(text, "\nnote: `{excerpt}`{}: {label}", place.unwrap_or_default());
        }
        text
    }

    /// With `file:line:column` and an excerpt for each place.
    pub fn to_text(&self, sources: &Sources) -> String {
        let mut text = self.heading();
        for Label { span, text: label } in &self.labels {
            let source = sources.of(*span);
            let Line { before, marked, after } = line_around(source, *span);
            let indent = " ".repeat(before.chars().count());
            let carets = "^".repeat(marked.chars().count().max(1));
            let _ = write!(
                text,
                "\n --> {}\n  | {before}{marked}{after}\n  | {indent}{carets} {label}",
                source.locate(*span)
            );
            text.truncate(text.trim_end().len());
        }
        self.write_notes(&mut text);
        text
    }
}

/// The first line of a span.
struct Line {
    before: String,
    marked: String,
    after: String,
}

fn line_around(source: &Source, span: Span) -> Line {
    let text = source.text();
    let range = source.range(span);
    let is_on_line = |character: &char| !matches!(character, '\n' | '\r');
    let visible = |character: char| if character.is_control() { ' ' } else { character };
    let mut before: Vec<char> = text[..range.start]
        .chars()
        .rev()
        .take_while(is_on_line)
        .take(CONTEXT)
        .map(visible)
        .collect();
    before.reverse();
    let mut rest = text[range.start..].chars().take_while(is_on_line).take(CONTEXT).map(visible);
    let marked = rest.by_ref().take(text[range].chars().take(CONTEXT).count()).collect();
    Line {
        before: before.into_iter().collect(),
        marked,
        after: rest.collect::<String>().trim_end().to_owned(),
    }
}
