//! How large a program may be, and the stack that recursion over one needs.

use super::diagnostic::{Code, Diagnostic};
use super::source::Span;

/// Bytes of one source.
pub const SOURCE_BYTES: usize = 16 << 20;
/// Levels of nesting. Each operator of a chain, and each `let` of one, is a level.
pub(crate) const NESTING: u32 = 20_000;
/// Items of a tuple, fields of a record, constructors of a type, and parameters of a function.
pub(crate) const WIDTH: usize = 10_000;
/// Work on types that any program may do: each node made or visited counts one.
pub(crate) const TYPE_WORK: u64 = 2_000_000;
/// Work on types that each expression and pattern adds to that.
pub(crate) const TYPE_WORK_PER_NODE: u64 = 200;
/// Nodes of a type that is printed.
pub(crate) const SHOWN_TYPE: usize = 10_000;

/// A bound that a program can pass.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Limit {
    Source,
    Nesting,
    Width,
    Types,
    Captures,
}

impl Limit {
    pub(crate) fn exceeded_at(self, span: Span) -> Diagnostic {
        let message = match self {
            Limit::Source => {
                format!("the source is larger than the limit of {} MiB", SOURCE_BYTES >> 20)
            }
            Limit::Nesting => format!("this is nested deeper than the limit of {NESTING} levels"),
            Limit::Width => {
                format!("this has more than the limit of {WIDTH} items, fields or parameters")
            }
            Limit::Types => "the types here grow too large to infer".to_owned(),
            Limit::Captures => {
                format!("this function uses more than the limit of {WIDTH} outer variables")
            }
        };
        Diagnostic::at(span, Code::TooLarge, message)
    }
}

const SEGMENT: usize = 64 << 20;
/// Large, because dropping a tree recurses to its depth with no chance to grow.
const RED_ZONE: usize = 16 << 20;

/// Runs one level of a recursive pass, on more stack if need be.
#[inline]
pub fn deep<R>(pass: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT, pass)
}

/// Runs `work` on a stack of its own, so that `deep` knows where it stands. Inside rustc it cannot
/// find out, because rustc switches stacks itself.
pub fn with_own_stack<R>(work: impl FnOnce() -> R) -> R {
    stacker::grow(SEGMENT, work)
}
