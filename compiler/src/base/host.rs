//! What a script names of its host, and why the two may not fit together.

use std::fmt;

use microcaml_runtime::Access;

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

    /// Whether the root is `(&mut …)`, so that the script's writes are to reach the host.
    pub fn is_lent_mutably(&self) -> bool {
        let rest = ["(", "&", "mut"]
            .into_iter()
            .try_fold(&*self.root, |rest, word| rest.trim_start().strip_prefix(word));
        rest.is_some_and(|rest| {
            !rest.starts_with(|next: char| next.is_alphanumeric() || next == '_')
        })
    }

    /// All of it.
    pub fn span(&self) -> Span {
        self.fields.last().map_or(self.root_span, |last| self.root_span.to(last.span))
    }
}

/// What `find` has for the longest start of the dotted `name`, and how many fields come after that.
pub fn longest_offer<T>(name: &str, find: impl Fn(&str) -> Option<T>) -> Option<(T, usize)> {
    /// Each look reads all of its name.
    const MOST_PARTS: usize = 16;
    let ends = name.match_indices('.').map(|(dot, _)| dot).chain([name.len()]);
    let fields = name.matches('.').count();
    let offers = ends.take(MOST_PARTS).enumerate();
    offers.filter_map(|(taken, end)| Some((find(&name[..end])?, fields - taken))).last()
}

impl fmt::Display for HostPath {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "${}", self.root)?;
        self.fields.iter().try_for_each(|field| write!(formatter, ".{}", field.name))
    }
}

/// A mention of something that reaches outside the script, which a host may not allow.
#[derive(Clone, Debug)]
pub struct AccessUse {
    /// What it reaches.
    pub access: Access,
    /// What is named.
    pub function: String,
    /// Where it is named.
    pub span: Span,
}

/// Which way values go. The giving side of a record may have more fields than the taking side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Flow {
    ToScript,
    ToRust,
}

impl Flow {
    /// That of a function's arguments.
    pub fn reversed(self) -> Flow {
        if self == Flow::ToScript { Flow::ToRust } else { Flow::ToScript }
    }
}

/// How a part of a script's type differs from the host's.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum Flaw {
    Type {
        script: String,
        host: String,
    },
    /// Only the script has it.
    UnknownField {
        field: String,
        similar: Option<String>,
    },
    /// Only the host has it.
    MissingField(String),
}

impl Flaw {
    pub(crate) fn field_that_is_read(&self, flow: Flow) -> Option<&str> {
        match (self, flow) {
            (Flaw::UnknownField { field, .. }, Flow::ToScript) => Some(field),
            _ => None,
        }
    }

    fn at(self, span: Span, path: &str, part: Option<String>, flow: Flow) -> Diagnostic {
        let part = part.map(|part| format!(" at `{part}`")).unwrap_or_default();
        let say = |code, message: String| Diagnostic::at(span, code, message);
        match (self, flow) {
            (Flaw::Type { script, host }, Flow::ToRust) => say(
                Code::Argument,
                format!("this has type `{script}`, but `{path}` needs `{host}`{part}"),
            ),
            (Flaw::Type { script, host }, Flow::ToScript) => say(
                Code::Use,
                format!("`{path}` gives `{host}`{part}, but the script uses it as `{script}`"),
            ),
            (Flaw::UnknownField { field, similar }, _) => {
                let verb = if flow == Flow::ToRust { "takes" } else { "gives" };
                say(Code::Field, format!("the record that `{path}` {verb} has no field `{field}`"))
                    .suggest(similar)
            }
            (Flaw::MissingField(field), _) => say(
                Code::Field,
                format!("this record lacks the field `{field}`, which `{path}` needs{part}"),
            ),
        }
    }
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
    /// The host is known, and `part` of what it offers does not fit its use.
    Misused {
        path: String,
        part: Option<String>,
        flaw: Flaw,
        flow: Flow,
    },
    /// The host offers an async function, and nothing can wait for it.
    CannotWait {
        path: String,
    },
    /// A pool has no thread to run on.
    NoThread {
        reason: String,
    },
    /// A macro's script may write to `$(&mut …)` after the macro has ended.
    LateWrite {
        path: String,
    },
    /// The script reaches for what the host does not grant.
    NotGranted {
        access: Access,
        function: String,
    },
    /// The host asked for a value that the script does not define.
    NotDefined {
        name: String,
        similar: Option<String>,
    },
    /// The host asked for a value at a type that it does not have.
    WrongExport {
        /// Empty for the last expression.
        name: String,
        defined: String,
        wanted: String,
        detail: Option<String>,
    },
    /// A field, at some depth, does not fit the host's type.
    WrongPart {
        detail: String,
        similar: Option<String>,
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
            HostProblem::Misused { path, part, flaw, flow } => flaw.at(span, &path, part, flow),
            HostProblem::CannotWait { path } => {
                in_linking(format!("`{path}` is async, and only a pool can wait for it"))
                    .help("use `Script::pool` in place of `link`")
            }
            HostProblem::NoThread { reason } => {
                Diagnostic::new(Code::Link, format!("the pool has no thread: {reason}"))
            }
            HostProblem::LateWrite { path } => {
                let message = format!(
                    "what this script's functions write to `{path}` later changes only a copy"
                );
                Diagnostic::at(span, Code::ChangesCopy, message)
            }
            HostProblem::NotGranted { access: Access::Console, function } => in_linking(format!(
                "`{function}` needs input or output, which the host has not granted"
            )),
            HostProblem::NotGranted { access, function } => in_linking(format!(
                "`{function}` needs the {access}, which the host has not granted"
            ))
            .help(format!("a host allows it with `grant(Access::{access:?})`")),
            HostProblem::NotDefined { name, similar } => {
                Diagnostic::new(Code::Link, format!("the script does not define `{name}`"))
                    .suggest(similar)
            }
            HostProblem::WrongExport { name, defined, wanted, detail } => {
                let subject = if name.is_empty() {
                    "the last expression".to_owned()
                } else {
                    format!("`{name}`")
                };
                in_linking(format!("{subject} has type `{defined}`, but the host wants `{wanted}`"))
                    .maybe_note(detail)
            }
            HostProblem::WrongPart { detail, similar } => in_linking(detail).suggest(similar),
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
