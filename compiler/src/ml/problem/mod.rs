//! Everything that can be wrong with a program of the ML family, as data. Types appear already printed.

mod misfit;
mod mismatch;
mod slip;
mod wording;

pub(crate) use misfit::{Flaw, Misfit};
pub(crate) use mismatch::{Difference, Mismatch, Origin, Role, Suspect};
pub(crate) use slip::Slip;

use crate::base::Language;
use crate::base::bounds::Limit;
use crate::base::diagnostic::{self, Diagnostic};
use crate::base::source::Span;
use crate::lexer::problem::SyntaxError;

/// A problem, and where it is.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) problem: Problem,
    pub(crate) span: Span,
}

/// What is wrong.
#[derive(Clone, Debug)]
pub(crate) enum Problem {
    LetWithSemicolon,
    BracesAsBlock,
    NotAssignable,
    MisplacedExceptionPattern,
    Unsupported(Feature),
    TooLarge(Limit),
    /// Each needs the next, and the last the first.
    CircularImport(Vec<String>),
    UnreadableModule(String),

    Unknown {
        namespace: Namespace,
        name: String,
        slip: Option<Slip>,
    },
    Mismatch(Box<Mismatch>),
    Hole {
        needed: String,
        fits: Vec<(String, String)>,
    },
    ConstructorArity {
        name: String,
        needed: Vec<String>,
        given: usize,
    },
    NoField {
        label: String,
        record: String,
        similar: Option<String>,
    },
    FieldsLeftOut {
        record: String,
        labels: Vec<String>,
    },
    Immutable {
        label: String,
        is_declared: bool,
    },
    SelectFromUnknown {
        label: String,
        known: Option<String>,
    },
    Repeated(Repeated, String),
    UnevenAlternatives(String),
    RecursivePattern,
    RecursiveValue(String),
    RecursiveComputation(String),
    TypeArity {
        name: String,
        needed: usize,
        given: usize,
    },
    UnboundTypeVariable(Option<String>),
    CyclicAbbreviation(String),
    Misfit(Box<Misfit>),
    NotAFunctor,
    NotAStructure,
    /// `with` names something that the signature does not leave open.
    NotRefinable(String),
    Private(String),
    NotCoercible {
        from: String,
        to: String,
    },
    /// A computed value is given this polymorphic type.
    NotGeneral(String),
    BadFormat(String),
    /// The function has no parameter left for this argument.
    NoParameter {
        label: String,
        function: String,
        similar: Option<String>,
    },
    UnfinishedCall {
        path: String,
        missing: usize,
    },
    NotOffered {
        path: String,
        similar: Option<String>,
    },

    NotExhaustive {
        example: String,
        is_guarded: bool,
        is_binding: bool,
    },
    Unreachable,
    NeverOmitted(String),
    CoverageStopped,
    ChangesCopy(String),
    MisspeltLabel {
        label: String,
        record: String,
        similar: String,
    },
}

/// A part of OCaml that `ml` lacks.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Feature {
    AbstractModuleTypes,
    Directives,
    ExtensibleVariants,
    Extensions,
    External,
    FirstClassModules,
    Gadts,
    LibraryModule(&'static str),
    LocalSubstitutions,
    Objects,
    OwnListConstructors,
    PolymorphicVariants,
    RecursiveModules,
    Refutations,
    StructuralPolymorphism,
    TypeAliases,
    TypeConstraints,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Namespace {
    Value,
    Constructor,
    Field,
    Type,
    Module,
    ModuleType,
}

impl Namespace {
    pub(crate) const COUNT: usize = 6;

    fn noun(self) -> &'static str {
        match self {
            Namespace::Value => "name",
            Namespace::Constructor => "constructor",
            Namespace::Field => "field",
            Namespace::Type => "type",
            Namespace::Module => "module",
            Namespace::ModuleType => "signature",
        }
    }

    fn noun_in_signature(self) -> &'static str {
        match self {
            Namespace::Value => "value",
            Namespace::Constructor => "exception",
            _ => self.noun(),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Repeated {
    Variable,
    Label,
    Constructor,
    Type,
    TypeParameter,
}

impl Problem {
    pub(crate) fn at(self, span: Span) -> Fault {
        Fault { problem: self, span }
    }
}

impl From<Fault> for SyntaxError {
    fn from(fault: Fault) -> SyntaxError {
        wording::describe(fault, Language::Ml).into()
    }
}

/// Puts faults into words. An unknown name is reported once.
pub(crate) fn describe(mut faults: Vec<Fault>, language: Language) -> Vec<Diagnostic> {
    let mut unknown = foldhash::HashSet::default();
    faults.retain(|fault| match &fault.problem {
        Problem::Unknown { namespace, name, .. } => unknown.insert((*namespace, name.clone())),
        Problem::NotOffered { path, .. } => unknown.insert((Namespace::Value, path.clone())),
        _ => true,
    });
    diagnostic::first_few(faults.into_iter().map(|fault| wording::describe(fault, language)))
}
