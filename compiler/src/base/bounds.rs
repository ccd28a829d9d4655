//! How large a program may be, and the stack that recursion over one needs.

use std::cell::Cell;

use microcaml_runtime::platform;

use super::diagnostic::{Code, Diagnostic};
use super::meter;
use super::source::Span;

/// Bytes of one source.
pub const SOURCE_BYTES: usize = 16 << 20;
/// Levels of nesting. Each operator of a chain, and each `let` of one, is a level.
const NESTING: u32 = 20_000;
/// The same, where the stack cannot grow.
const NESTING_ON_FIXED_STACK: u32 = 500;
/// Items of a tuple, fields of a record, constructors of a type, and parameters of a function.
pub(crate) const WIDTH: usize = 10_000;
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
    Labels,
    Work,
    Memory,
    Stack,
    Interrupt,
}

impl Limit {
    /// The same, when it is types that have used up the budget.
    pub(crate) fn for_types(self) -> Limit {
        if matches!(self, Limit::Work | Limit::Memory) { Limit::Types } else { self }
    }

    pub(crate) fn exceeded_at(self, span: Span) -> Diagnostic {
        let message = match self {
            Limit::Source => {
                format!("the source is larger than the limit of {} MiB", SOURCE_BYTES >> 20)
            }
            Limit::Nesting => {
                format!("this is nested deeper than the limit of {} levels", nesting())
            }
            Limit::Width => {
                format!("this has more than the limit of {WIDTH} items, fields or parameters")
            }
            Limit::Types => "the types here grow too large to infer".to_owned(),
            Limit::Captures => {
                format!("this function uses more than the limit of {WIDTH} outer variables")
            }
            Limit::Labels => "two labels of this record have the same hash; rename one".to_owned(),
            Limit::Work => "compiling this takes more work than the budget allows".to_owned(),
            Limit::Memory => "compiling this takes more memory than the budget allows".to_owned(),
            Limit::Stack => "this is nested too deeply for a stack that cannot grow".to_owned(),
            Limit::Interrupt => {
                return Diagnostic::at(span, Code::Interrupted, "compiling was interrupted");
            }
        };
        Diagnostic::at(span, Code::TooLarge, message)
    }
}

const SEGMENT: usize = 64 << 20;
/// Large, because dropping a tree recurses to its depth with no chance to grow.
const RED_ZONE: usize = 16 << 20;

/// So many levels are sure to fit a small part of the red zone.
const LEVELS_PER_CHECK: usize = 16;

/// What a pass may use of a stack that cannot grow: half of the 1 MiB that the thread must have.
const FIXED_SHARE: usize = platform::visible_part(512 << 10);
/// What a level of recursion is charged. The largest frames of a release build are about this size.
const BYTES_PER_LEVEL: usize = 768;
const WORK_PER_LEVEL: usize = 4;

struct Stack {
    depth: Cell<usize>,
    /// The depth that has been paid for.
    deepest: Cell<usize>,
    /// If it cannot grow, the lowest address to use.
    end: Cell<Option<usize>>,
}

thread_local! {
    static STACK: Stack = const { Stack { depth: Cell::new(0), deepest: Cell::new(0), end: Cell::new(None) } };
}

fn stack_pointer() -> usize {
    let marker = 0_u8;
    (&raw const marker).addr()
}

pub(crate) fn nesting() -> u32 {
    if STACK.with(|stack| stack.end.get()).is_some() { NESTING_ON_FIXED_STACK } else { NESTING }
}

pub(super) fn forget_deepest() {
    STACK.with(|stack| stack.deepest.set(0));
}

/// Runs one level of a recursive pass, on more stack if need be, and charges the meter for it.
/// This one cannot stop, so it is for passes over what is known to be small.
#[inline]
pub fn deep<R>(pass: impl FnOnce() -> R) -> R {
    let (depth, is_short) = enter();
    let result = if is_short {
        let (mut pass, mut result) = (Some(pass), None);
        on_new_segment(&mut || result = pass.take().map(|pass| pass()));
        result.expect("the pass has run")
    } else {
        pass()
    };
    return_to(depth);
    result
}

// These three are not generic, so that each of the many passes adds little to the build.

/// Gives the depth to return to, and whether the level needs a new segment.
#[inline]
fn enter() -> (usize, bool) {
    let (depth, can_grow) = STACK.with(Stack::enter);
    let is_due = can_grow && depth.is_multiple_of(LEVELS_PER_CHECK);
    (depth, is_due && platform::remaining_stack().is_none_or(|left| left < RED_ZONE))
}

#[inline]
fn return_to(depth: usize) {
    STACK.with(|stack| stack.depth.set(depth));
}

#[cold]
fn on_new_segment(work: &mut dyn FnMut()) {
    platform::grow(SEGMENT, work);
}

/// As [`deep`], unless the meter is spent.
#[inline]
pub fn try_deep<R>(pass: impl FnOnce() -> R) -> Option<R> {
    if meter::is_spent() { None } else { Some(deep(pass)) }
}

/// As [`try_deep`], for a pass whose default result will do when it stops.
#[inline]
pub fn deep_or_default<R: Default>(pass: impl FnOnce() -> R) -> R {
    try_deep(pass).unwrap_or_default()
}

impl Stack {
    /// Gives the depth to return to, and whether the stack can grow.
    #[inline]
    fn enter(&self) -> (usize, bool) {
        let depth = self.depth.replace(self.depth.get() + 1);
        if depth >= self.deepest.get() {
            self.deepest.set(depth + 1);
            meter::keep(BYTES_PER_LEVEL);
        }
        meter::spend(WORK_PER_LEVEL);
        if self.end.get().is_some_and(|end| stack_pointer() < end) {
            meter::exhaust(Limit::Stack);
        }
        (depth, self.end.get().is_none())
    }
}

/// Runs `work` on a stack of its own, so that `deep` knows where it stands. Inside rustc it cannot
/// find out, because rustc switches stacks itself.
pub(super) fn with_own_stack<R>(work: impl FnOnce() -> R) -> R {
    platform::grow(SEGMENT, || {
        let share = match platform::remaining_stack() {
            Some(left) if left > SEGMENT / 2 => None,
            left => Some(left.map_or(FIXED_SHARE, |left| left / 2)),
        };
        STACK.with(|stack| {
            stack.depth.set(0);
            stack.end.set(share.map(|share| stack_pointer().saturating_sub(share)));
        });
        let result = work();
        STACK.with(|stack| stack.end.set(None));
        result
    })
}
