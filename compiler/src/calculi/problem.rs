//! What can be wrong with a program of the module calculi, and the words for it.

use super::infer::Demand;
use super::solver::{Sort, Unsolvable};
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    Unsolvable(Demand, Unsolvable),
    /// A free name, with no environment to find it in.
    Unlinked {
        name: String,
        ty: String,
    },
}

fn noun(sort: Sort) -> &'static str {
    match sort {
        Sort::Unit => "`()`",
        Sort::Function => "a function",
        Sort::Module => "a module",
    }
}

impl Problem {
    pub(crate) fn at(self, span: Span) -> Diagnostic {
        let (demand, reason) = match self {
            Problem::Unsolvable(demand, reason) => (demand, reason),
            Problem::Unlinked { name, ty } => {
                let message = format!(
                    "the program needs `{name} : {ty}` from its environment, and none is linked"
                );
                return Diagnostic::new(Code::Link, message)
                    .label(span, "")
                    .help("define it, or supply a module with `microcaml run --link FILE`");
            }
        };
        let (code, subject) = match demand {
            Demand::Lookup => (Code::UnknownName, "this name cannot be found"),
            Demand::Function => (Code::Application, "this cannot be applied"),
            Demand::Argument => {
                (Code::Subtyping, "this argument does not fit the function's parameter")
            }
            Demand::Link => (Code::Subtyping, "this cannot be linked"),
            Demand::ModuleBinding => (Code::Subtyping, "this cannot be bound with `mod`"),
            Demand::Environment => {
                (Code::Link, "this environment does not provide what the program requires")
            }
        };
        let (reason, other) = match reason {
            Unsolvable::Clash { found, needed, origin } => (
                format!("there is {} where {} is needed", noun(found), noun(needed)),
                Some((origin, format!("this makes it {}", noun(found)))),
            ),
            Unsolvable::NoMember { name, module } => (
                format!("the module has no member `{name}`"),
                Some((module, format!("this module lacks `{name}`"))),
            ),
            Unsolvable::Infinite | Unsolvable::TooLarge => {
                return Diagnostic::new(
                    Code::InfiniteType,
                    format!("{subject}: it would need an infinite type"),
                )
                .label(span, "");
            }
        };
        let mut diagnostic = Diagnostic::new(code, format!("{subject}: {reason}")).label(span, "");
        if let Some((other, text)) =
            other.filter(|&(place, _)| place != span && place != Span::default())
        {
            diagnostic = diagnostic.label(other, text);
        }
        if matches!(demand, Demand::Lookup) {
            diagnostic.note("inside `link m in …`, only the members of `m` are in scope")
        } else {
            diagnostic
        }
    }
}
