//! The native stack, which native code, callbacks and conversions recurse on.
//!
//! It grows by segments where the platform allows. Where it can be neither measured nor grown,
//! scripts get a fixed share of it, counted from where they first needed any.

use std::cell::Cell;

use super::budget::{self, Charge, Finally};
use super::platform::visible_part;
#[cfg(not(feature = "tasks"))]
use super::platform::{grow, remaining_stack};
use crate::running::unwind::abort;
#[cfg(feature = "tasks")]
use crate::tasks::stack::{grow, remaining_stack};
use crate::{ErrorKind, Outcome, Unwind};

/// What must remain for a frame, a library function or a host function.
pub(crate) const RED_ZONE: usize = visible_part(256 << 10);
/// Under a memory limit, the stack is paid for this much at a time.
pub(crate) const INSTALMENT: usize = 64 << 10;
pub(crate) const SEGMENT: usize = 8 << 20;
const MOST_SEGMENTS: u32 = 384;
/// Mapping a segment takes as long as this many steps.
const STEPS_PER_SEGMENT: usize = 256;
/// With the part of the red zone that is used, half of the 1 MiB that the thread must have.
const FIXED_SHARE: usize = visible_part(384 << 10);

thread_local! {
    static SEGMENTS: Cell<u32> = const { Cell::new(0) };
    /// Where a stack that cannot be measured is taken to end.
    static ASSUMED_END: Cell<Option<usize>> = const { Cell::new(None) };
}

#[inline(always)]
pub(crate) fn pointer() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    (&raw const marker).addr()
}

/// Zero if nothing is known.
#[inline]
pub(crate) fn remaining() -> usize {
    let assumed = || ASSUMED_END.get().map_or(0, |end| pointer().saturating_sub(end));
    remaining_stack().unwrap_or_else(assumed)
}

/// Runs `action`, on a new segment if this one is nearly full.
#[inline]
pub(crate) fn with_enough<R>(action: impl FnOnce() -> Outcome<R>) -> Outcome<R> {
    if remaining() > RED_ZONE { action() } else { with_new_segment(SEGMENT, action) }
}

/// The segment counts as `cost` bytes, unless it is the first: that one only makes up for a thread
/// that came with a small stack.
#[inline]
pub(crate) fn with_new_segment<R>(cost: usize, action: impl FnOnce() -> Outcome<R>) -> Outcome<R> {
    let mut action = Some(action);
    let mut result = Err(Unwind(()));
    on_new_segment(cost, &mut || {
        result = action.take().map_or(Err(Unwind(())), |action| action())
    })?;
    result
}

/// Runs `action`, which recurses for up to `bytes` and cannot check for itself.
pub(crate) fn with_at_least<R>(bytes: usize, action: impl FnOnce() -> R) -> R {
    let needed = bytes.saturating_add(RED_ZONE);
    if remaining() > needed { action() } else { grow(needed, action) }
}

/// Runs one level of a recursion that cannot fail, on a new segment if this one is nearly full.
pub fn with_stack_to_spare<R>(action: impl FnOnce() -> R) -> R {
    if remaining() > RED_ZONE { action() } else { grow(SEGMENT, action) }
}

/// Exchanges the count of segments in use with that of a task.
#[cfg(feature = "tasks")]
pub(crate) fn swap_segments(segments: &mut u32) {
    *segments = SEGMENTS.replace(*segments);
}

fn exhausted() -> Unwind {
    abort(ErrorKind::DepthLimit, "stack overflow: the native stack can grow no further")
}

#[cold]
fn on_new_segment(cost: usize, action: &mut dyn FnMut()) -> Outcome<()> {
    let segments = SEGMENTS.get();
    if segments == MOST_SEGMENTS || ASSUMED_END.get().is_some() {
        return Err(exhausted());
    }

    let mut charge = Charge::NONE;
    charge.add(if segments == 0 { 0 } else { cost })?;
    SEGMENTS.set(segments + 1);
    let is_repeated = budget::is_segment_repeated();
    let _restore = Finally(|| {
        SEGMENTS.set(segments);
        ASSUMED_END.set(None);
    });
    grow(SEGMENT, || {
        match remaining_stack() {
            None => ASSUMED_END.set(Some(pointer().saturating_sub(FIXED_SHARE + RED_ZONE))),
            Some(left) if left < SEGMENT / 2 => return Err(exhausted()),
            Some(_) if is_repeated => budget::owe(STEPS_PER_SEGMENT),
            Some(_) => {}
        }
        action();
        Ok(())
    })
}
