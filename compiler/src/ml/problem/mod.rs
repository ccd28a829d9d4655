//! Everything that can be wrong with a program, as data. Types appear already printed.

mod mismatch;
mod slip;
pub(crate) mod wording;

pub(crate) use mismatch::{Difference, Mismatch, Origin, Role, Suspect};
pub(crate) use slip::Slip;

use crate::base::Language;
use crate::base::source::Span;

/// What is wrong.
#[derive(Clone, Debug)]
#[allow(missing_docs, private_interfaces)]
pub enum Problem {
    StrayCharacter(char, Language),
    Unclosed(Unclosed),
    BadLiteral(BadLiteral),
    Unexpected { found: Option<String>, expected: Expected, language: Language },
    LetWithSemicolon,
    BracesAsBlock,
    NotAssignable,
    MisplacedExceptionPattern,
    Unsupported(Feature),
    TooLarge(Limit),

    Unknown { namespace: Namespace, name: String, slip: Option<Slip> },
    Mismatch(Box<Mismatch>),
    Hole { needed: String, fits: Vec<(String, String)> },
    ConstructorArity { name: String, needed: Vec<String>, given: usize },
    NoField { label: String, record: String, similar: Option<String> },
    FieldsLeftOut { record: String, labels: Vec<String> },
    Immutable { label: String, is_declared: bool },
    SelectFromUnknown { label: String, known: Option<String> },
    Repeated(Repeated, String),
    UnevenAlternatives(String),
    RecursivePattern,
    RecursiveValue(String),
    RecursiveComputation(String),
    TypeArity { name: String, needed: usize, given: usize },
    UnboundTypeVariable(Option<String>),
    CyclicAbbreviation(String),
    BadFormat(String),

    NotExhaustive { example: String, is_guarded: bool, is_binding: bool },
    Unreachable,
    CoverageStopped,
    MisspeltLabel { label: String, record: String, similar: String },

    Token(TokenProblem),
    Host(HostProblem),
    Modules(crate::calculi::Problem),
    MyPl(crate::mypl::Problem),
}

/// What Rust's tokens cannot say of a script.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum TokenProblem {
    /// The exact text of a `{|…|}` is lost.
    QuotedString,
    /// A comment ends with its line. It `is_read` all the same where the lines are known.
    LineComment { marker: &'static str, is_read: bool },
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
        function: String,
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

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unclosed {
    Comment,
    String,
    HostExpression,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum BadLiteral {
    Number,
    IntRange,
    MyPlNumber,
    WideCharacter,
    Escape,
}

#[derive(Clone, Debug)]
pub(crate) enum Expected {
    Token(&'static str),
    Phrase(&'static str),
    /// The token that continues or closes `opener`.
    Partner {
        token: &'static str,
        opener: String,
        at: Span,
    },
}

/// A part of OCaml that `ml` lacks.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Feature {
    AbstractTypes,
    Attributes,
    BindingOperators,
    BoxedIntegers,
    Coercions,

    Directives,
    ExplicitPolymorphism,
    ExtensibleVariants,
    External,
    FirstClassModules,
    Functors,
    Gadts,
    Labels,
    Lazy,
    LibraryModule(&'static str),
    Objects,
    PolymorphicVariants,
    RecursiveModules,
    Signatures,
    StringMutation,
    TypeRestrictions,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Source,
    Nesting,
    Width,
    Types,
    Captures,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Namespace {
    Value,
    Constructor,
    Field,
    Type,
    Module,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Repeated {
    Variable,
    Label,
    Constructor,
    Type,
    TypeParameter,
}
