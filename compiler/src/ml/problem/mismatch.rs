//! A conflict of types, and its words.

use super::Slip;
use crate::base::Language;
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;

/// An expression or pattern that has one type where another is needed.
#[derive(Clone, Debug)]
pub(crate) struct Mismatch {
    pub(crate) role: Role,
    /// Its text, when the error is placed on the expression around it.
    pub(crate) part: Option<String>,
    pub(crate) found: String,
    pub(crate) expected: String,
    pub(crate) difference: Option<Difference>,
    /// Its text and why it has its type, when that is not plain to see.
    pub(crate) origin: Option<(String, Origin)>,
    /// Where solving failed, when the blame lies elsewhere.
    pub(crate) noticed_at: Option<String>,
    /// Set when two different types print as this one name.
    pub(crate) ambiguous_name: Option<String>,
    pub(crate) slips: Vec<Slip>,
    pub(crate) suspects: Vec<Suspect>,
}

/// What the mismatched thing is doing there. The strings are excerpts of the source.
#[derive(Clone, Debug)]
pub(crate) enum Role {
    Argument {
        function: String,
        index: usize,
        signature: Option<String>,
    },
    Operand {
        operator: String,
        signature: Option<String>,
    },
    /// It is applied, and takes `taken` of the `given` arguments.
    Callee {
        taken: usize,
        given: usize,
    },
    /// It is an operator, or a function, whose type does not fit its arguments.
    Applied,
    OtherOperand {
        operator: String,
        other: String,
    },
    Condition {
        keyword: &'static str,
    },
    Branch {
        noun: &'static str,
        other: String,
    },
    LoneBranch,
    Element {
        collection: &'static str,
        other: String,
    },
    Head,
    Tail {
        head: String,
    },
    ConstructorArgument {
        constructor: String,
    },
    FieldValue {
        label: String,
    },
    Record,
    Annotated,
    Pattern {
        subject: Option<String>,
    },
    Matched,
    Alternative,
    Bound {
        pattern: String,
    },
    Result {
        function: String,
    },
    LoopBound,
    Fix,
    Other,
}

/// Where inside two types they disagree.
#[derive(Clone, Debug)]
pub(crate) enum Difference {
    /// This type would be mentioned outside its scope.
    Escape(String),
    Parts {
        found: String,
        expected: String,
    },
    Infinite {
        variable: String,
        ty: String,
    },
    MissingField {
        label: String,
        is_in_found: bool,
    },
    /// One record type is declared and the other structural.
    DeclaredRecord(String),
}

/// Why an expression has its type.
#[derive(Clone, Debug)]
pub(crate) enum Origin {
    Literal,
    Library,
    DefinedAs(String),
    UsedIn(String),
    Pattern,
    ResultOf(String),
    Built(&'static str),
}

/// Another place that could be changed to resolve the same conflict.
#[derive(Clone, Debug)]
pub(crate) struct Suspect {
    pub(crate) span: Span,
    /// Its type, why it has that, and the type that would fit. `None` if the conflict is between
    /// its own parts.
    pub(crate) types: Option<(String, Origin, String)>,
}

impl Origin {
    fn describe(&self) -> String {
        match self {
            Origin::Literal => "as a literal".to_owned(),
            Origin::Library => "in the library".to_owned(),
            Origin::DefinedAs(value) => format!("because it is defined as `{value}`"),
            Origin::UsedIn(place) => format!("because of its use in `{place}`"),
            Origin::Pattern => "from where it is bound".to_owned(),
            Origin::ResultOf(function) => format!("as the result of `{function}`"),
            Origin::Built(form) => format!("as {form}"),
        }
    }
}

impl Mismatch {
    /// The code, the sentence, and the reason for the type that was needed.
    fn headline(&self) -> (Code, String, Option<String>) {
        let Mismatch { found, expected, .. } = self;
        let this = |noun: &str| {
            self.part
                .as_ref()
                .map_or(format!("this {noun}"), |part| format!("here the {noun} `{part}`"))
        };
        let has = |noun: &str, but: String| format!("{} has type `{found}`, but {but}", this(noun));
        let typed = |name: &str, signature: &Option<String>| {
            signature.as_ref().map(|ty| format!("`{name}` has type `{ty}`"))
        };
        let because = |reason: &str| Some(reason.to_owned());
        match &self.role {
            Role::Argument { function, index, signature } => {
                let but = format!("`{function}` needs `{expected}` as argument {}", index + 1);
                (Code::Argument, has("argument", but), typed(function, signature))
            }
            Role::Operand { operator, signature } => (
                Code::Argument,
                has("operand", format!("`{operator}` needs `{expected}`")),
                typed(operator, signature),
            ),
            Role::OtherOperand { operator, other } => (
                Code::Argument,
                has("operand", format!("the other, `{other}`, has type `{expected}`")),
                Some(format!("both operands of `{operator}` must have one type")),
            ),
            Role::Callee { taken: 0, given } => (
                Code::Application,
                has(
                    "expression",
                    format!("it is applied to {} like a function", counted(*given, "argument")),
                ),
                None,
            ),
            Role::Callee { taken, given } => (
                Code::Application,
                format!(
                    "{} takes {}, but is given {given}",
                    this("function"),
                    counted(*taken, "argument")
                ),
                Some(format!("it has type `{found}`")),
            ),
            Role::Applied => {
                (Code::Application, has("function", format!("it is used as `{expected}`")), None)
            }
            Role::Condition { keyword } => {
                (Code::Condition, has("condition", format!("`{keyword}` needs `{expected}`")), None)
            }
            Role::Branch { noun, other } => {
                let but = format!("the {noun} `{other}` has type `{expected}`");
                (
                    Code::Branches,
                    has(noun, but),
                    Some(format!("any {noun} may give the result, so all must have one type")),
                )
            }
            Role::LoneBranch => (
                Code::MissingElse,
                has("branch", "its `if` has no `else`".to_owned()),
                because(
                    "without an `else`, the other outcome is `()`, so this must have type `unit`",
                ),
            ),
            Role::Element { collection, other } => (
                Code::Element,
                has("element", format!("the element `{other}` has type `{expected}`")),
                Some(format!("all elements of {collection} must have one type")),
            ),
            Role::Head => (
                Code::Element,
                has("element", format!("the list that it joins holds `{expected}`")),
                None,
            ),
            Role::Tail { head } => (
                Code::Element,
                has("expression", format!("what follows `{head} ::` must be `{expected}`")),
                because("`::` puts one element in front of a list of such elements"),
            ),
            Role::ConstructorArgument { constructor } => (
                Code::Constructor,
                has("argument", format!("the constructor `{constructor}` needs `{expected}`")),
                None,
            ),
            Role::FieldValue { label } => {
                (Code::Field, has("value", format!("the field `{label}` holds `{expected}`")), None)
            }
            Role::Record => (
                Code::Field,
                has("expression", format!("it is used as a record of type `{expected}`")),
                None,
            ),
            Role::Annotated => (
                Code::Annotation,
                has("expression", format!("its annotation says `{expected}`")),
                None,
            ),
            Role::Pattern { subject } => {
                let subject = subject
                    .as_ref()
                    .map_or("the value here".to_owned(), |subject| format!("`{subject}`"));
                (
                    Code::Pattern,
                    format!(
                        "{} matches `{found}`, but {subject} has type `{expected}`",
                        this("pattern")
                    ),
                    None,
                )
            }
            Role::Matched => {
                (Code::Pattern, has("expression", format!("its cases match `{expected}`")), None)
            }
            Role::Alternative => (
                Code::Alternatives,
                has("variable", format!("in an earlier alternative it has type `{expected}`")),
                None,
            ),
            Role::Bound { pattern } => {
                (Code::Use, has("value", format!("`{pattern}` is used as `{expected}`")), None)
            }
            Role::Result { function } => (
                Code::Use,
                has("result", format!("the recursive calls of `{function}` need `{expected}`")),
                None,
            ),
            Role::LoopBound => {
                (Code::Condition, has("bound", format!("`for` counts in `{expected}`")), None)
            }
            Role::Fix => {
                (Code::Argument, has("expression", format!("`fix` needs `{expected}`")), None)
            }
            Role::Other => (
                Code::Use,
                has("expression", format!("the code around it needs `{expected}`")),
                None,
            ),
        }
    }

    pub(super) fn describe(self, span: Span, language: Language) -> Diagnostic {
        let (code, message, reason) = self.headline();
        let label = match (&self.difference, language) {
            (Some(Difference::Infinite { variable, ty }), Language::Poly) => {
                format!("Cannot construct the infinite type: {variable} = {ty}")
            }
            (_, Language::Poly) => {
                format!("Cannot unify types: {} and {}", self.found, self.expected)
            }
            _ if self.part.is_some() && matches!(self.role, Role::LoneBranch) => {
                "this has no `else`".to_owned()
            }
            _ if self.part.is_some() => "its parts do not fit together".to_owned(),
            _ => format!("expected `{}`, found `{}`", self.expected, self.found),
        };
        let mut diagnostic = Diagnostic::new(code, message).label(span, label);
        match self.difference {
            Some(Difference::Parts { found, expected }) => diagnostic
                .notes
                .push(format!("they differ where `{found}` stands for `{expected}`")),
            Some(Difference::Infinite { variable, ty }) => {
                diagnostic.code = Code::InfiniteType;
                diagnostic.message.insert_str(0, "infinite type: ");
                diagnostic
                    .notes
                    .push(format!("`{variable}` would have to equal `{ty}`, in which it occurs"));
                diagnostic = diagnostic.help(
                    "no value can contain itself or be its own argument: look for a value used \
                     in place of its part, or declare a recursive type",
                );
            }
            Some(Difference::MissingField { label, is_in_found }) => {
                diagnostic.code = Code::Field;
                diagnostic.notes.push(format!(
                    "the field `{label}` is {}",
                    if is_in_found { "missing" } else { "one too many" }
                ));
            }
            Some(Difference::Escape(name)) => diagnostic.notes.push(format!(
                "`{name}` is another type each time, so nothing from outside its scope can depend on it"
            )),
            Some(Difference::DeclaredRecord(name)) => diagnostic.notes.push(format!(
                "`{name}` is a declared record type, \
                 and only a record built with its labels has that type"
            )),
            None => {}
        }
        diagnostic.notes.extend(reason);
        diagnostic.notes.extend(
            self.origin
                .map(|(text, origin)| format!("`{text}` has its type {}", origin.describe())),
        );
        diagnostic.notes.extend(
            self.noticed_at.map(|place| format!("the conflict comes to light at `{place}`")),
        );
        diagnostic.notes.extend(
            self.ambiguous_name.map(|name| format!("two different types are both called `{name}`")),
        );
        if matches!(self.role, Role::LoneBranch) {
            diagnostic = diagnostic.help(format!("add an `else` branch of type `{}`", self.found));
        }
        for Suspect { span, types } in self.suspects {
            let reason = types.map_or(
                "its parts do not fit together".to_owned(),
                |(found, origin, expected)| {
                    format!("it is `{found}` {}, where `{expected}` would fit", origin.describe())
                },
            );
            diagnostic = diagnostic.label(span, format!("or this is wrong: {reason}"));
        }
        self.slips.into_iter().fold(diagnostic, Diagnostic::help)
    }
}
