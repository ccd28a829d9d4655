//! Why a script was rejected.

use std::fmt;
use std::ops::Range;

use microcaml_compiler::diagnostic as compiler;
use microcaml_compiler::source::Sources;
use microcaml_runtime::Location;

/// One error or warning. It prints with `file:line:column` and an excerpt of the source.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    code: String,
    message: String,
    location: Option<Location>,
    span: Option<Range<usize>>,
    text: String,
}

/// All the errors of a script that did not compile or link, or that lacks what was asked of it.
#[derive(Clone)]
pub struct Rejection(Vec<Diagnostic>);

impl Diagnostic {
    pub(super) fn all(diagnostics: &[compiler::Diagnostic], sources: &Sources) -> Vec<Diagnostic> {
        let convert = |diagnostic: &compiler::Diagnostic| Diagnostic {
            code: diagnostic.code.to_string(),
            message: diagnostic.message.clone(),
            location: diagnostic.labels.first().map(|label| sources.locate(label.span)),
            span: diagnostic.labels.first().map(|label| sources.of(label.span).range(label.span)),
            text: diagnostic.to_text(sources),
        };
        diagnostics.iter().map(convert).collect()
    }

    /// Its stable code, such as `MC0003`.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What is wrong, in a sentence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Where the likeliest culprit starts.
    pub fn location(&self) -> Option<&Location> {
        self.location.as_ref()
    }

    /// The bytes that the likeliest culprit covers, in the text of its file.
    pub fn span(&self) -> Option<Range<usize>> {
        self.span.clone()
    }
}

impl Rejection {
    pub(super) fn new(diagnostics: &[compiler::Diagnostic], sources: &Sources) -> Rejection {
        Rejection(Diagnostic::all(diagnostics, sources))
    }

    /// The errors, of which there is at least one.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

impl fmt::Display for Rejection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .write_str(&self.0.iter().map(Diagnostic::to_string).collect::<Vec<_>>().join("\n"))
    }
}

/// Readable, because `unwrap` and a `main` that returns `Result` print this form.
impl fmt::Debug for Rejection {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl std::error::Error for Rejection {}
