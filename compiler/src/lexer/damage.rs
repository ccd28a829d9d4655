//! The syntax errors of a program, and the parts of it that they leave in doubt.

use super::cursor::Parsed;
use super::problem::SyntaxError;
use crate::base::diagnostic::{Diagnostic, MOST_SHOWN, first_few};
use crate::base::order;
use crate::base::source::Span;

/// How many tokens may be read again, over all of a program's errors.
const MOST_REPEATED: usize = 200_000;

/// The syntax errors of a program.
#[derive(Default)]
pub(crate) struct Damage {
    errors: Vec<Diagnostic>,
    /// The phrases that were mended or left out. What the checker says of them is worth nothing.
    pub(super) phrases: Vec<Span>,
    /// The names that those seem to define.
    pub(super) names: Vec<Span>,
    /// The tokens that the lexer has complained of.
    bad_tokens: Vec<Span>,
    /// For each file with an open string or comment, the part where what looks like code may not be.
    pub(super) open_literals: Vec<Span>,
    repeated: usize,
}

impl Damage {
    pub(crate) fn count(&self) -> usize {
        self.errors.len()
    }

    /// In the order of the source.
    pub(crate) fn errors(&self) -> Vec<Diagnostic> {
        let mut errors = self.errors.clone();
        order::sort_by_key(&mut errors, |error| error.labels[0].span.start);
        first_few(errors)
    }

    /// What to report of a parse that could not go on. A limit is blamed only if nothing else is.
    pub(crate) fn or(&self, error: SyntaxError) -> Vec<Diagnostic> {
        if self.errors.is_empty() { error.into() } else { self.errors() }
    }

    /// What was parsed, if it had no error.
    pub(crate) fn judge<T>(&self, parsed: Parsed<T>) -> Result<T, Vec<Diagnostic>> {
        let parsed = parsed.map_err(|error| self.or(error))?;
        if self.errors.is_empty() { Ok(parsed) } else { Err(self.errors()) }
    }

    /// Says whether it is worth going on. Only the first on its `line` is reported.
    pub(super) fn note_bad_token(&mut self, error: SyntaxError, line: Span) -> bool {
        let token = error.diagnostic.labels[0].span;
        if self.bad_tokens.last().is_none_or(|last| !line.contains(*last)) {
            self.errors.push(*error.diagnostic);
            self.bad_tokens.push(token);
        }
        !self.is_exhausted()
    }

    /// `doubtful` is all that may be inside out, because a string or a comment is never closed.
    pub(super) fn note_open_literal(&mut self, doubtful: Span) {
        if !self.is_in_open_literal(doubtful) {
            self.open_literals.push(doubtful);
        }
    }

    fn is_in_open_literal(&self, span: Span) -> bool {
        self.open_literals.last().is_some_and(|doubtful| doubtful.overlaps(span))
    }

    /// What is left over from mending one phrase is not reported as another.
    pub(super) fn note_phrase(&mut self, error: SyntaxError, phrase: Span, name: Option<Span>) {
        if let Some(last) = self.phrases.last_mut()
            && (last.start..last.end).contains(&phrase.start)
        {
            last.end = last.end.max(phrase.end);
            return;
        }
        let is_explained = self.bad_tokens.iter().any(|token| phrase.contains(*token))
            || self.is_in_open_literal(phrase)
            || self.errors.iter().any(|old| old.labels[0].span == error.diagnostic.labels[0].span);
        if !is_explained && !self.is_exhausted() {
            self.errors.push(*error.diagnostic);
        }
        self.phrases.push(phrase);
        self.names.extend(name);
    }

    pub(super) fn note_repeated(&mut self, tokens: usize) {
        self.repeated += tokens;
    }

    pub(super) fn may_repeat(&self) -> bool {
        self.repeated <= MOST_REPEATED
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.errors.len() > MOST_SHOWN || !self.may_repeat() && !self.errors.is_empty()
    }
}
