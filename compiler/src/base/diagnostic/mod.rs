//! Errors and warnings, as plain data. Each front end chooses the words for its own problems.

mod code;
mod fix;
mod plain;

use std::fmt::Display;

pub use code::Code;
pub use fix::{Edit, Fix};
use microcaml_runtime::clipped;

use super::meter;
use super::source::Span;
use crate::base::order;

/// Problems reported for one program.
pub const MOST_SHOWN: usize = 50;

/// Characters of the source that a message quotes.
pub(crate) const EXCERPT_WIDTH: usize = 32;

/// Whether a diagnostic stops the program from running.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Severity {
    Error,
    Warning,
}

/// A problem in words.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    /// Its stable code.
    pub code: Code,
    /// One sentence, which is true of the first label's span.
    pub message: String,
    /// The culprit, and then the evidence.
    pub labels: Vec<Label>,
    /// More to say. Advice starts with `help: `.
    pub notes: Vec<String>,
    /// The best first.
    pub fixes: Vec<Fix>,
}

/// A place, and what to say there.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

impl Diagnostic {
    /// A diagnostic with no place.
    pub fn new(code: Code, message: impl Into<String>) -> Diagnostic {
        let message = clipped(message.into());
        Diagnostic { code, message, labels: Vec::new(), notes: Vec::new(), fixes: Vec::new() }
    }

    /// A diagnostic with one place, at which there is no more to say.
    pub fn at(span: Span, code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(code, message).label(span, "")
    }

    /// Adds a place.
    pub fn label(mut self, span: Span, text: impl Into<String>) -> Diagnostic {
        self.labels.push(Label { span, text: text.into() });
        self
    }

    pub(crate) fn note(mut self, note: impl Into<String>) -> Diagnostic {
        self.notes.push(note.into());
        self
    }

    pub(crate) fn maybe_note(mut self, note: Option<impl Into<String>>) -> Diagnostic {
        self.notes.extend(note.map(Into::into));
        self
    }

    /// Adds advice.
    pub fn help(self, advice: impl Display) -> Diagnostic {
        self.maybe_help(Some(advice))
    }

    pub(crate) fn maybe_help(self, advice: Option<impl Display>) -> Diagnostic {
        self.maybe_note(advice.map(|advice| format!("help: {advice}")))
    }

    /// Offers the name that was perhaps meant.
    pub(crate) fn suggest(self, similar: Option<String>) -> Diagnostic {
        self.maybe_help(similar.as_deref().map(did_you_mean))
    }

    /// With each text cut to a length that someone could read.
    fn clipped(mut self) -> Diagnostic {
        let labels = self.labels.iter_mut().map(|label| &mut label.text);
        let advice = self.fixes.iter_mut().map(|fix| &mut fix.message);
        for text in labels.chain(advice).chain(&mut self.notes).chain([&mut self.message]) {
            *text = clipped(std::mem::take(text));
        }
        self
    }

    /// Each fix, with its message as it reads after those before it.
    pub fn advice(&self) -> impl Iterator<Item = (&Fix, String)> {
        let openings = [""].into_iter().chain(std::iter::repeat("or "));
        self.fixes
            .iter()
            .zip(openings)
            .map(|(fix, opening)| (fix, [opening, &fix.message].concat()))
    }

    /// Whether it is an error.
    pub fn severity(&self) -> Severity {
        match self.code {
            Code::NotExhaustive
            | Code::Unreachable
            | Code::MyPlPrecedence
            | Code::LineComment
            | Code::CoverageStopped
            | Code::ChangesCopy
            | Code::NeverOmitted
            | Code::Discarded
            | Code::PartialApplication
            | Code::Unused
            | Code::MisspeltLabel => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

/// As many of `all` as are shown. The last says so if there are more.
pub fn first_few(all: impl IntoIterator<Item = Diagnostic>) -> Vec<Diagnostic> {
    let mut all = all.into_iter();
    let mut shown: Vec<Diagnostic> =
        all.by_ref().take(MOST_SHOWN).map(Diagnostic::clipped).collect();
    if let (Some(last), Some(_)) = (shown.last_mut(), all.next()) {
        last.notes.push(format!("only the first {MOST_SHOWN} problems are shown"));
    }
    shown
}

pub(crate) fn did_you_mean(name: &str) -> String {
    format!("did you mean `{name}`?")
}

/// The candidate that `name` is likeliest to be a misspelling of. The earliest wins a tie.
pub fn closest<'c>(name: &str, candidates: impl Iterator<Item = &'c str>) -> Option<&'c str> {
    let tolerance = name.len().min(9) / 3;
    let distance = |candidate: &str| match candidate.eq_ignore_ascii_case(name) {
        true => 0,
        false if candidate.len().abs_diff(name.len()) > tolerance || name.len() > 64 => usize::MAX,
        false => strsim::osa_distance(name, candidate),
    };
    let scored = candidates
        .take_while(|_| meter::spend(2 + name.len().min(64).pow(2) / 4))
        .filter(|candidate| *candidate != name)
        .map(|candidate| (distance(candidate), candidate));
    scored
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}

/// As [`closest`], among the keys of a hash table. The first in the alphabet wins a tie.
pub(crate) fn closest_key<'c>(name: &str, keys: impl Iterator<Item = &'c str>) -> Option<String> {
    let mut keys: Vec<&str> = keys.take_while(|key| meter::scan(256 + 16 * key.len())).collect();
    order::sort(&mut keys);
    closest(name, keys.into_iter()).map(str::to_owned)
}

/// "1 argument", "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
