//! All that the command prints: results, and diagnostics for people or as JSON.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use microcaml_compiler::diagnostic::{Code, Diagnostic, Label, Severity};
use microcaml_compiler::source::Sources;
use microcaml_runtime::Console;
use serde_json::json;

/// Why the command ends early. Whatever there was to say has been said.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Stop {
    Rejected,
    Misuse,
    Failed,
    /// By the script's `exit`, by `:quit`, or because nothing reads the output any more.
    Exit(u8),
}

impl Stop {
    pub(crate) fn exit_code(self) -> ExitCode {
        ExitCode::from(match self {
            Stop::Rejected => 1,
            Stop::Misuse => 2,
            Stop::Failed => 3,
            Stop::Exit(code) => code,
        })
    }
}

pub(crate) struct Output {
    is_json: bool,
}

fn unwritable(error: io::Error) -> Stop {
    if error.kind() == io::ErrorKind::BrokenPipe {
        return Stop::Exit(0);
    }
    let _ = writeln!(io::stderr(), "error: cannot write output: {error}");
    Stop::Misuse
}

impl Output {
    pub(crate) fn new(is_json: bool) -> Output {
        Output { is_json }
    }

    /// Where a script prints.
    pub(crate) fn console(&self) -> Console {
        if self.is_json { Console::new().output(io::stderr()) } else { Console::new() }
    }

    pub(crate) fn line(&self, line: impl Display) -> Result<(), Stop> {
        if self.is_json {
            writeln!(io::stderr(), "{line}")
        } else {
            writeln!(io::stdout(), "{line}")
        }
        .map_err(unwritable)
    }

    pub(crate) fn lines(&self, lines: &[String]) -> Result<(), Stop> {
        if lines.is_empty() { Ok(()) } else { self.line(lines.join("\n")) }
    }

    pub(crate) fn flush(&self) -> Result<(), Stop> {
        io::stdout().flush().map_err(unwritable)
    }

    pub(crate) fn misuse(&self, message: impl Into<String>) -> Stop {
        self.report(&[Diagnostic::new(Code::Usage, message)], &Sources::default());
        Stop::Misuse
    }

    pub(crate) fn reject(&self, errors: &[Diagnostic], sources: &Sources) -> Stop {
        self.report(errors, sources);
        Stop::Rejected
    }

    /// A failure to print is ignored here: the exit code still tells what happened.
    pub(crate) fn report(&self, diagnostics: &[Diagnostic], sources: &Sources) {
        let _ = io::stdout().flush();
        for diagnostic in diagnostics {
            let _ = match self.is_json {
                true => writeln!(io::stdout(), "{}", self.to_json(diagnostic, sources)),
                false => writeln!(anstream::stderr(), "{}", render(diagnostic, sources)),
            };
        }
    }

    /// For a failure that the plain output has already described.
    pub(crate) fn report_as_json(&self, diagnostic: &Diagnostic) {
        if self.is_json {
            self.report(std::slice::from_ref(diagnostic), &Sources::default());
        }
    }

    fn to_json(&self, diagnostic: &Diagnostic, sources: &Sources) -> serde_json::Value {
        let span = |Label { span, text }: &Label| {
            let source = sources.of(*span);
            let range = source.range(*span);
            let place = source.locate(*span);
            let mut span = json!({
                "start": source.stored_offset(range.start),
                "end": source.stored_offset(range.end),
                "line": place.line,
                "column": place.column,
                "label": text,
            });
            if source.name() != sources.main().name() {
                span["file"] = source.name().into();
            }
            span
        };
        json!({
            "severity": if diagnostic.severity() == Severity::Error { "error" } else { "warning" },
            "code": diagnostic.code.to_string(),
            "message": diagnostic.message,
            "spans": diagnostic.labels.iter().map(span).collect::<Vec<_>>(),
            "notes": diagnostic.notes,
        })
    }
}

fn render(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let level =
        if diagnostic.severity() == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group =
        Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.to_string()));
    let is_one_source =
        |left: &Label, right: &Label| std::ptr::eq(sources.of(left.span), sources.of(right.span));
    let mut kinds =
        [AnnotationKind::Primary].into_iter().chain(std::iter::repeat(AnnotationKind::Context));
    for labels in diagnostic.labels.chunk_by(is_one_source) {
        let source = sources.of(labels[0].span);
        let annotations = labels.iter().zip(&mut kinds).map(|(label, kind)| {
            kind.span(source.range(label.span))
                .label(Some(&label.text).filter(|text| !text.is_empty()))
        });
        // The renderer knows no line that ends with a lone carriage return.
        let text = if source.text().contains('\n') {
            source.text().to_owned()
        } else {
            source.text().replace('\r', "\n")
        };
        let first_line = source.locate(source.span()).line as usize;
        group = group.element(
            Snippet::source(text)
                .path(source.name())
                .line_start(first_line)
                .annotations(annotations),
        );
    }
    let notes = diagnostic.notes.iter().map(|note| match note.strip_prefix("help: ") {
        Some(advice) => Level::HELP.message(advice),
        None => Level::NOTE.message(note),
    });
    Renderer::styled().render(&[group.elements(notes)])
}
