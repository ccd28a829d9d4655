//! Tells what the checker says in earnest from what only follows from a syntax error.

use foldhash::HashSet;

use super::damage::Damage;
use crate::base::diagnostic::{Code, Diagnostic, first_few};
use crate::base::meter;
use crate::base::source::{Sources, Span};

/// A name may have primes after its first letter.
pub(crate) fn is_in_name(letter: char) -> bool {
    super::is_name_character(letter) || letter == '\''
}

pub(crate) fn words(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    meter::spend(text.len());
    text.split(|letter| !is_in_name(letter)).filter(|word| !word.is_empty())
}

/// The whole lines that `span` is on.
fn lines(sources: &Sources, span: Span) -> &str {
    let source = sources.of(span);
    let (text, range) = (source.text(), source.range(span));
    let start = text[..range.start].rfind('\n').unwrap_or(0);
    &text[start..text[range.end..].find('\n').map_or(text.len(), |more| range.end + more)]
}

impl Damage {
    /// The parts of the program that may not have been read as they are meant.
    pub(crate) fn doubtful(&self) -> impl Iterator<Item = Span> {
        self.phrases.iter().chain(&self.open_literals).copied()
    }

    /// Its errors, and those of `others` that would be there without them: they are elsewhere, on no
    /// line that uses a damaged definition, and about no name that one may have been meant to have.
    pub(crate) fn with_independent(
        &self,
        others: Vec<Diagnostic>,
        sources: &Sources,
    ) -> Vec<Diagnostic> {
        if self.is_exhausted() {
            return self.errors();
        }
        let text = |span: Span| sources.of(span).slice(span);
        let lost: HashSet<&str> = self.doubtful().map(text).flat_map(words).collect();
        let defined: HashSet<&str> = self.names.iter().copied().map(text).collect();
        let uses_damaged = |text: &str| words(text).any(|word| defined.contains(word));
        let is_damaged = |span: Span| {
            meter::spend(self.phrases.len());
            self.doubtful().any(|phrase| phrase.start <= span.end && span.start <= phrase.end)
                || uses_damaged(lines(sources, span))
        };
        let independent = |mut error: Diagnostic| {
            let mut named = words(text(error.labels[0].span));
            let name = match error.code {
                Code::UnknownName => named.next_back(),
                _ => named.next().filter(|first| first.starts_with(char::is_uppercase)),
            };
            let follows = error.labels.iter().any(|label| is_damaged(label.span))
                || name.is_some_and(|name| lost.contains(name));
            error.fixes.retain(|fix| !fix.edits.iter().any(|edit| uses_damaged(&edit.text)));
            (!follows).then_some(error)
        };
        first_few(self.errors().into_iter().chain(others.into_iter().filter_map(independent)))
    }
}
