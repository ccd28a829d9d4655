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
    fixes: Vec<Fix>,
}

/// A change to one file that has been checked to remove an error and to add none.
#[derive(Clone, Debug)]
pub struct Fix {
    message: String,
    file: String,
    edits: Vec<Edit>,
}

/// One replacement of a [`Fix`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    span: Range<usize>,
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
            fixes: diagnostic.fixes.iter().map(|fix| Fix::new(fix, sources)).collect(),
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

    /// The repairs that were found for it, the best first.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }
}

impl Fix {
    fn new(fix: &compiler::Fix, sources: &Sources) -> Fix {
        let source = sources.of(fix.span());
        let edit =
            |edit: &compiler::Edit| Edit { span: source.range(edit.span), text: edit.text.clone() };
        let edits = fix.edits.iter().map(edit).collect();
        Fix { message: fix.message.clone(), file: source.name().to_owned(), edits }
    }

    /// What it does, as advice.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the file that it changes.
    pub fn file(&self) -> &str {
        &self.file
    }

    /// In order, and apart. All refer to the text as it was compiled.
    pub fn edits(&self) -> &[Edit] {
        &self.edits
    }

    /// What it makes of `text`, which is that of its file. `None` if an edit does not lie in `text`.
    pub fn apply(&self, text: &str) -> Option<String> {
        let mut edited = text.to_owned();
        for Edit { span, text: replacement } in self.edits.iter().rev() {
            text.get(span.clone())?;
            edited.replace_range(span.clone(), replacement);
        }
        Some(edited)
    }
}

impl Edit {
    /// The bytes that it replaces. For an insertion there are none.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// What takes their place.
    pub fn text(&self) -> &str {
        &self.text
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
