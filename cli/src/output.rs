//! All that the command prints: results, and diagnostics for people or as JSON.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use microcaml_compiler::diagnostic::{Code, Diagnostic};
use microcaml_compiler::source::Sources;
use microcaml_runtime::Console;

use crate::{json, render};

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
                true => writeln!(io::stdout(), "{}", json::diagnostic(diagnostic, sources)),
                false => {
                    writeln!(anstream::stderr(), "{}", render::diagnostic(diagnostic, sources))
                }
            };
        }
    }

    /// For a failure that the plain output has already described.
    pub(crate) fn report_as_json(&self, diagnostic: &Diagnostic) {
        if self.is_json {
            self.report(std::slice::from_ref(diagnostic), &Sources::default());
        }
    }
}
