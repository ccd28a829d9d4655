//! What a script names of its host, and why the two may not fit together.

use std::fmt;

use super::diagnostic::{Code, Diagnostic};
use super::source::Span;
use super::{Name, Named};

/// Something of the host's: `$name.field` or `$(expression).field`.
#[derive(Clone, Debug)]
pub struct HostPath {
    /// The name, or the expression with its parentheses.
    pub root: Name,
    /// The `$` and the root.
    pub root_span: Span,
    /// The fields that are selected from it.
    pub fields: Vec<Named>,
}

impl HostPath {
    /// Whether the root is a Rust expression, not a name.
    pub fn is_expression(&self) -> bool {
        self.root.starts_with('(')
    }

    /// All of it.
    pub fn span(&self) -> Span {
        self.fields.last().map_or(self.root_span, |last| self.root_span.to(last.span))
    }
}

impl fmt::Display for HostPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "${}", self.root)?;
        self.fields.iter().try_for_each(|field| write!(formatter, ".{}", field.name))
    }
}

/// A call that reads input or prints, which a host may not allow.
#[derive(Clone, Debug)]
pub struct ConsoleUse {
    /// What is called.
    pub function: &'static str,
    /// Where it is named.
    pub span: Span,
}

/// Why a script and its host do not fit together.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum HostProblem {
    /// The script's use of `path` leaves a variable in its type.
    Unsettled {
        path: String,
        ty: String,
    },
    /// A value of this type cannot cross, for the reason given.
    CannotCross {
        ty: String,
        reason: &'static str,
    },
    /// There is no host at all.
    Absent {
        path: String,
        ty: String,
    },
    /// The host has no such value.
    Missing {
        path: String,
        ty: String,
        similar: Option<String>,
    },
    Mismatch {
        path: String,
        needed: String,
        provided: String,
        detail: Option<String>,
    },
    /// The script reads or prints, and the host grants no console.
    NoConsole {
        function: &'static str,
    },
    /// The host asked for a value that the script does not define.
    NotDefined {
        name: String,
        similar: Option<String>,
    },
    /// The host asked for a value at a type that it does not have.
    WrongExport {
        name: String,
        defined: String,
        wanted: String,
        detail: Option<String>,
    },
    /// Two names of the script would be one name in Rust.
    NameClash {
        first: String,
        second: String,
        rust: String,
    },
}

impl HostProblem {
    /// The problem in words, placed at `span`.
    pub fn at(self, span: Span) -> Diagnostic {
        let in_macro = |message: String| Diagnostic::at(span, Code::Host, message);
        let in_linking = |message: String| Diagnostic::at(span, Code::Link, message);
        match self {
            HostProblem::Unsettled { path, ty } => in_macro(format!(
                "the script does not settle the type of `{path}`: it could be any `{ty}`"
            ))
            .help(format!("add an annotation, such as `({path} : {})`", example_of(&ty))),
            HostProblem::CannotCross { ty, reason } => in_macro(format!(
                "a value of type `{ty}` cannot cross between Rust and the script here"
            ))
            .note(reason),
            HostProblem::Absent { path, ty } => in_linking(format!(
                "the script needs `{path} : {ty}` from a host, and here there is none"
            )),
            HostProblem::Missing { path, ty, similar } => in_linking(format!(
                "the script needs `{path} : {ty}`, which the host does not provide"
            ))
            .suggest(similar),
            HostProblem::Mismatch { path, needed, provided, detail } => in_linking(format!(
                "the script needs `{path} : {needed}`, but the host provides `{provided}`"
            ))
            .maybe_note(detail),
            HostProblem::NoConsole { function } => in_linking(format!(
                "`{function}` needs input or output, which the host has not granted"
            )),
            HostProblem::NotDefined { name, similar } => {
                Diagnostic::new(Code::Link, format!("the script does not define `{name}`"))
                    .suggest(similar)
            }
            HostProblem::WrongExport { name, defined, wanted, detail } => {
                in_linking(format!("`{name}` has type `{defined}`, but the host wants `{wanted}`"))
                    .maybe_note(detail)
            }
            HostProblem::NameClash { first, second, rust } => {
                in_macro(format!("`{first}` and `{second}` would both be `{rust}` in Rust"))
                    .help("rename one of them")
            }
        }
    }
}

/// `ty` with `int` for each of its variables.
fn example_of(ty: &str) -> String {
    let mut pieces = ty.split('\'');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |example, piece| {
        example
            + "int"
            + piece.trim_start_matches(|character: char| {
                character.is_alphanumeric() || character == '_'
            })
    })
}
