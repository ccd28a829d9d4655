//! Rust values that a conversion holds while it converts others.
//!
//! Rust drops a chain of `Box`es by recursion. If the conversion fails, or a host function only
//! borrows its argument, that drop is ours, so it is given a stack to suit the value's depth.

use std::cell::Cell;

use super::Converted;
use crate::limits::budget::Finally;
use crate::limits::stack;

/// Several times what dropping a level has been seen to take in an unoptimized build.
const BYTES_PER_LEVEL: usize = 1 << 10;
/// A value this deep fits any red zone.
const SHALLOW: usize = 64;

thread_local! {
    /// How many levels of recursive types are being converted.
    static DEPTH: Cell<usize> = const { Cell::new(0) };
    /// The most that it has been, since `measured` began.
    static DEEPEST: Cell<usize> = const { Cell::new(0) };
    /// The levels of the items of the list that was converted last.
    static LATEST_ITEMS: Cell<usize> = const { Cell::new(0) };
}

/// A converted value that can be dropped however deep it is.
pub struct Pending<T> {
    /// `None` once it has been taken.
    pub value: Option<T>,
    /// Its levels of recursive types.
    pub depth: usize,
}

/// Runs `convert` one level further down, and tells it which that is.
#[inline]
pub(super) fn descend<R>(convert: impl FnOnce(usize) -> R) -> R {
    let depth = DEPTH.replace(DEPTH.get() + 1);
    DEEPEST.set(DEEPEST.get().max(depth + 1));
    let _restore = Finally(|| DEPTH.set(depth));
    convert(depth)
}

/// The result of `convert`, and how many levels it went down.
#[inline]
pub(super) fn measured<R>(convert: impl FnOnce() -> R) -> (R, usize) {
    let outer = DEEPEST.replace(DEPTH.get());
    let result = convert();
    let deepest = DEEPEST.replace(DEEPEST.get().max(outer));
    (result, deepest - DEPTH.get())
}

/// Exchanges the levels that have been counted with those of a task.
#[cfg(feature = "tasks")]
pub(crate) fn swap_levels([depth, deepest]: &mut [usize; 2]) {
    (*depth, *deepest) = (DEPTH.replace(*depth), DEEPEST.replace(*deepest));
}

/// Runs `action`, which may drop a value that is `depth` levels deep.
#[inline]
pub fn with_room_to_drop<R>(depth: usize, action: impl FnOnce() -> R) -> R {
    if depth <= SHALLOW {
        action()
    } else {
        stack::with_at_least(depth.saturating_mul(BYTES_PER_LEVEL), action)
    }
}

pub(super) fn note_items(depth: usize) {
    LATEST_ITEMS.set(depth);
}

/// Runs `action`, which may compare or drop the items of the list that has just been converted.
pub(super) fn with_room_for_items<R>(action: impl FnOnce() -> R) -> R {
    with_room_to_drop(LATEST_ITEMS.get(), action)
}

impl<T> Pending<T> {
    /// The result of `convert`.
    #[inline]
    pub fn of(convert: impl FnOnce() -> Converted<T>) -> Converted<Pending<T>> {
        let (value, depth) =
            if std::mem::needs_drop::<T>() { measured(convert) } else { (convert(), 0) };
        Ok(Pending { value: Some(value?), depth })
    }

    /// Lends the value.
    pub fn get_mut(&mut self) -> &mut T {
        self.value.as_mut().expect("a value is not used once it is taken")
    }

    /// Gives the value up, once nothing more can fail.
    #[inline]
    pub fn take(mut self) -> T {
        self.value.take().expect("a value is taken once")
    }
}

impl<T> Drop for Pending<T> {
    #[inline]
    fn drop(&mut self) {
        if std::mem::needs_drop::<T>() && self.value.is_some() {
            with_room_to_drop(self.depth, || self.value = None);
        }
    }
}
