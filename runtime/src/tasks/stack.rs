//! The stacks of tasks. stacker knows only a thread's own, so these are measured and grown here.

use std::cell::{Cell, RefCell};
use std::io;
use std::sync::atomic::{AtomicUsize, Ordering};

use corosensei::stack::{DefaultStack, Stack};

use crate::limits::budget::Finally;
use crate::limits::stack::{RED_ZONE, pointer};

/// Only the pages that are touched take memory.
const SIZE: usize = 2 * RED_ZONE;
/// The largest page, which is what a stack's guard takes.
const GUARD: usize = 64 << 10;
/// A stack takes two mappings, of which Linux gives a process 65,530 by default.
const MOST_IN_USE: usize = 24_000;
const MOST_SPARE: usize = 64;

static IN_USE: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static SPARE: RefCell<Vec<DefaultStack>> = const { RefCell::new(Vec::new()) };
    /// That of the segment which the running task is on.
    static EXTENT: Cell<Option<Extent>> = const { Cell::new(None) };
}

/// The addresses that can be used.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    low: usize,
    high: usize,
}

/// Counts as a stack in use.
pub(super) struct Permit(());

/// What a task runs on.
pub struct TaskStack {
    pub(super) memory: DefaultStack,
    pub(super) permit: Permit,
}

impl TaskStack {
    /// Whether the process has so many that another should wait its turn.
    pub fn is_scarce() -> bool {
        IN_USE.load(Ordering::Relaxed) >= MOST_IN_USE
    }

    /// One of the thread's spare ones, or a new one.
    pub fn take() -> io::Result<TaskStack> {
        let memory = SPARE.with_borrow_mut(Vec::pop).map_or_else(|| DefaultStack::new(SIZE), Ok)?;
        IN_USE.fetch_add(1, Ordering::Relaxed);
        Ok(TaskStack { memory, permit: Permit(()) })
    }

    pub(super) fn recycle(self) {
        SPARE.with_borrow_mut(|spare| {
            spare.extend((spare.len() < MOST_SPARE).then_some(self.memory))
        });
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        IN_USE.fetch_sub(1, Ordering::Relaxed);
    }
}

pub(super) fn extent_of(stack: &DefaultStack) -> Extent {
    Extent { low: stack.limit().get() + GUARD, high: stack.base().get() }
}

/// Runs `action`, which is on the segment that has `extent`.
pub(super) fn within<R>(extent: Extent, action: impl FnOnce() -> R) -> R {
    let outer = EXTENT.replace(Some(extent));
    let _restore = Finally(|| EXTENT.set(outer));
    action()
}

pub(super) fn swap_extent(extent: &mut Option<Extent>) {
    *extent = EXTENT.replace(*extent);
}

/// As stacker's. A host function may have moved to a segment that stacker made.
#[inline]
pub(crate) fn remaining_stack() -> Option<usize> {
    match EXTENT.get() {
        Some(Extent { low, high }) if (low - GUARD..high).contains(&pointer()) => {
            Some(pointer().saturating_sub(low))
        }
        _ => stacker::remaining_stack(),
    }
}

/// As stacker's, which also panics if the system refuses. Callers have asked it in advance.
pub(crate) fn grow<R>(bytes: usize, action: impl FnOnce() -> R) -> R {
    if EXTENT.get().is_none() {
        return stacker::grow(bytes, action);
    }
    let segment = DefaultStack::new(bytes + GUARD).expect("the system has no room for more stack");
    let extent = extent_of(&segment);
    corosensei::on_stack(segment, || within(extent, action))
}
