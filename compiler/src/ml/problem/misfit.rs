//! Why a module does not match a signature.

use super::Namespace;
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;

#[derive(Clone, Debug)]
pub(crate) struct Misfit {
    pub(crate) namespace: Namespace,
    /// The item's path inside the module. It is empty if the whole module is at fault.
    pub(crate) item: String,
    pub(crate) flaw: Flaw,
    /// Where the module has the item, and where the signature does, unless in the library.
    pub(crate) defined_at: Option<Span>,
    pub(crate) required_at: Option<Span>,
}

#[derive(Clone, Debug)]
pub(crate) enum Flaw {
    Missing {
        similar: Option<String>,
    },
    /// A value's type, or what a type abbreviates.
    Type {
        own: String,
        required: String,
    },
    /// The value's type would fit, if its weak variables were quantified.
    Weak {
        own: String,
        required: String,
    },
    Arity {
        own: usize,
        required: usize,
    },
    /// The first constructor or field that is not as required, or `None` if they differ in kind or number.
    Member(Option<String>),
    Arguments,
    Private,
    Variance,
    /// It is a functor or a structure, and the other is required.
    Kind {
        is_functor: bool,
    },
    /// One functor takes `()`, and the other a module.
    Parameter,
}

impl Misfit {
    /// A flaw of a whole module, until it is known to be inside another.
    pub(crate) fn of_whole(flaw: Flaw) -> Misfit {
        Misfit {
            namespace: Namespace::Module,
            item: String::new(),
            flaw,
            defined_at: None,
            required_at: None,
        }
    }

    /// `module` is the place of the whole module.
    pub(super) fn describe(self, module: Span) -> Diagnostic {
        let subject = match self.item.is_empty() {
            true => "this module".to_owned(),
            false => format!("the {} `{}`", self.namespace.noun_in_signature(), self.item),
        };
        let is_value = self.namespace == Namespace::Value;
        let mut note = None;
        let mut suggestion = None;
        let message = match self.flaw {
            Flaw::Missing { similar } => {
                suggestion =
                    similar.map(|name| format!("the module has `{name}`; is that misspelt?"));
                format!("this module lacks {subject}, which its signature requires")
            }
            Flaw::Type { own, required } => {
                let verb = if is_value { "has type" } else { "is" };
                format!("{subject} {verb} `{own}`, but the signature requires `{required}`")
            }
            Flaw::Weak { own, required } => {
                note = Some("its value is computed, so it can have only one type");
                format!(
                    "{subject}, of type `{own}`, is not as general as the required `{required}`"
                )
            }
            Flaw::Arity { own, required } => {
                let own = counted(own, "parameter");
                format!("{subject} has {own}, but the signature requires {required}")
            }
            Flaw::Member(name) => {
                note = Some("both must have the same constructors or fields, in the same order");
                let place = name.map(|name| format!(" at `{name}`")).unwrap_or_default();
                format!("{subject} differs{place} from the definition that is required")
            }
            Flaw::Arguments => format!("{subject} has other arguments than the signature requires"),
            Flaw::Private => format!("{subject} is private, but the signature makes it public"),
            Flaw::Variance => {
                format!("{subject} is not covariant, as the signature's `+` requires")
            }
            Flaw::Kind { is_functor: true } => {
                format!("{subject} is a functor, but a structure is required")
            }
            Flaw::Kind { is_functor: false } => {
                format!("{subject} is a structure, but a functor is required")
            }
            Flaw::Parameter => {
                format!("{subject} takes `()` where a module is given, or a module where `()` is")
            }
        };
        let mut diagnostic =
            Diagnostic::at(self.defined_at.unwrap_or(module), Code::Signature, message);
        if let Some(required_at) = self.required_at {
            diagnostic = diagnostic.label(required_at, "required here");
        }
        diagnostic.maybe_note(note).maybe_help(suggestion)
    }
}
