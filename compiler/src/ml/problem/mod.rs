//! Everything that can be wrong with a program of the ML family, as data. Types appear already printed.

mod evidence;
mod misfit;
mod mismatch;
mod role;
mod slip;
mod wording;

pub(crate) use evidence::{Chain, Evidence, Origin};
pub(crate) use misfit::{Flaw, Misfit};
pub(crate) use mismatch::{Difference, Mismatch, Whole, is_of_a_format};
pub(crate) use role::Role;
pub(crate) use slip::Slip;

use crate::base::Language;
use crate::base::bounds::Limit;
use crate::base::diagnostic::{self, Diagnostic, Fix};
use crate::base::source::Span;
use crate::lexer::problem::SyntaxError;

/// A problem, and where it is.
#[derive(Clone, Debug)]
pub(crate) struct Fault {
    pub(crate) problem: Problem,
    pub(crate) span: Span,
    pub(crate) symptom: Symptom,
    pub(crate) fixes: Vec<Fix>,
    /// Whether the work for checking fixes ran out before its turn.
    pub(crate) has_untried_fixes: bool,
}

/// Where the checker meets an error, which may not be where the blame lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symptom {
    /// A constraint fails.
    Conflict(Span, Premise),
    Other(Span),
}

/// Tells one kind of premise from another, and nothing more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Premise(pub(crate) u64);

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
    /// A value of this type.
    Discarded(String),
    PartialApplication {
        /// `None` if an operator makes the call.
        function: Option<String>,
        missing: usize,
    },
    Unused(String),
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
        Fault {
            problem: self,
            span,
            symptom: Symptom::Other(span),
            fixes: Vec::new(),
            has_untried_fixes: false,
        }
    }
}

impl From<Fault> for SyntaxError {
    fn from(fault: Fault) -> SyntaxError {
        wording::describe(fault, Language::Ml).into()
    }
}

/// Each mistake once, with its other places. A name that is unknown or absent is one mistake.
pub(crate) fn distinct(faults: Vec<Fault>) -> Vec<(Fault, Vec<Span>)> {
    let mut positions = foldhash::HashMap::default();
    let mut all: Vec<(Fault, Vec<Span>)> = Vec::new();
    for fault in faults {
        let name = match &fault.problem {
            Problem::Unknown { namespace, name, .. } => Some((*namespace, name.clone())),
            Problem::NotOffered { path, .. } => Some((Namespace::Value, path.clone())),
            Problem::Unsupported(Feature::LibraryModule(name)) => {
                Some((Namespace::Module, (*name).to_owned()))
            }
            _ => None,
        };
        let position = name.map_or(all.len(), |name| *positions.entry(name).or_insert(all.len()));
        match all.get_mut(position) {
            Some((_, repeats)) => repeats.push(fault.span),
            None => all.push((fault, Vec::new())),
        }
    }
    all
}

/// Puts faults into words.
pub(crate) fn describe(faults: Vec<Fault>, language: Language) -> Vec<Diagnostic> {
    let faults = distinct(faults).into_iter();
    diagnostic::first_few(faults.map(|(fault, _)| wording::describe(fault, language)))
}
