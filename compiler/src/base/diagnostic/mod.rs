//! Errors and warnings. The passes report a [`Problem`], which is data; its words are chosen here.

mod code;

mod plain;

pub use code::Code;

use super::source::Span;
use super::{Language, bounds};
use crate::ml::problem::wording;
pub use crate::ml::problem::{HostProblem, Problem, TokenProblem};

/// A problem, and where it is.
#[derive(Clone, Debug)]
pub struct Fault {
    pub(crate) problem: Problem,
    pub(crate) span: Span,
}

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
    /// The places to show, the likeliest culprit first.
    pub labels: Vec<Label>,
    /// More to say. Advice starts with `help: `.
    pub notes: Vec<String>,
}

/// A place, and what to say there.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Label {
    pub span: Span,
    pub text: String,
}

impl Problem {
    /// Places the problem.
    pub fn at(self, span: Span) -> Fault {
        Fault { problem: self, span }
    }
}

impl Diagnostic {
    /// A diagnostic with no place.
    pub fn new(code: Code, message: impl Into<String>) -> Diagnostic {
        Diagnostic { code, message: message.into(), labels: Vec::new(), notes: Vec::new() }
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

    pub(crate) fn help(self, advice: impl std::fmt::Display) -> Diagnostic {
        self.note(format!("help: {advice}"))
    }

    /// Whether it is an error.
    pub fn severity(&self) -> Severity {
        match self.code {
            Code::NotExhaustive
            | Code::Unreachable
            | Code::MyPlPrecedence
            | Code::LineComment
            | Code::CoverageStopped
            | Code::MisspeltLabel => Severity::Warning,
            _ => Severity::Error,
        }
    }
}

/// Puts faults into words. An unknown name is reported once, and there is a limit on all.
pub fn describe(mut faults: Vec<Fault>, language: Language) -> Vec<Diagnostic> {
    let mut unknown = rustc_hash::FxHashSet::default();
    faults.retain(|fault| match &fault.problem {
        Problem::Unknown { namespace, name, .. } => {
            unknown.insert((*namespace as usize, name.clone()))
        }
        _ => true,
    });
    let omitted = faults.split_off(faults.len().min(bounds::ERRORS)).len();
    let mut diagnostics: Vec<Diagnostic> =
        faults.into_iter().map(|fault| wording::describe(fault, language)).collect();
    if let Some(last) = diagnostics.last_mut().filter(|_| omitted > 0) {
        last.notes.push(format!("only the first {} problems are shown", bounds::ERRORS));
    }
    diagnostics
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
        .filter(|candidate| *candidate != name)
        .map(|candidate| (distance(candidate), candidate));
    scored
        .filter(|(distance, _)| *distance <= tolerance)
        .min_by_key(|scored| scored.0)
        .map(|scored| scored.1)
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
