//! The thread's running account of steps, depth and memory.
//!
//! Running code only counts down `fuel`. Every limit is checked when a ration of it runs out, and
//! an allocation that passes the memory limit ends the ration early.

#[cfg(feature = "tasks")]
pub(crate) mod parked;
mod scope;

use std::cell::{Cell, RefCell};
use std::hint::black_box;

pub(crate) use self::scope::Scope;
use super::stack;
use crate::rare::rare;
use crate::running::unwind::abort;
use crate::values::heap::{cycles, pool};
use crate::{ErrorKind, Interrupt, Outcome, Unwind};

const RATION: u64 = 512;
const DEFAULT_DEPTH: u32 = 2_000_000;
const DEFAULT_MEMORY: usize = (4_u64 << 30).saturating_sub(1) as usize;
const BYTES_PER_STEP: usize = 16;
/// Words that one instruction may copy or scan for a step.
const WORDS_PER_STEP: usize = 256;
/// Smaller requests are checked once they have been made.
const LARGE_REQUEST: usize = 1 << 10;
/// The system is not asked in advance for less than this.
const FIRST_PROBE: usize = 8 << 20;
pub(crate) struct Budget {
    pub(crate) fuel: Cell<i64>,
    /// Steps not yet handed out as fuel.
    steps: Cell<u64>,
    /// How much deeper calls may nest, as of the latest call to the host.
    room: Cell<Option<u32>>,
    ceiling: Cell<Option<usize>>,
    /// Bytes held outside the heap: stacks and captured output.
    extra: Cell<usize>,
    /// The system is known to have room for scripts to hold this much.
    probed: Cell<usize>,
    has_mapped: Cell<bool>,
    /// Stands for the instance whose call is being accounted for.
    holder: Cell<usize>,
    /// What the thread's other tasks have added to all that it holds while this one waited.
    foreign: Cell<isize>,
    /// The part of that which is in the heap.
    foreign_heap: Cell<isize>,
}

thread_local! {
    static BUDGET: Budget = const {
        Budget {
            fuel: Cell::new(0),
            steps: Cell::new(u64::MAX),
            room: Cell::new(None),
            ceiling: Cell::new(None),
            extra: Cell::new(0),
            probed: Cell::new(FIRST_PROBE),
            has_mapped: Cell::new(false),
            holder: Cell::new(0),
            foreign: Cell::new(0),
            foreign_heap: Cell::new(0),
        }
    };
    static INTERRUPTS: RefCell<Vec<Interrupt>> = const { RefCell::new(Vec::new()) };
}

/// `LocalKey::with` is not inlined across crates, and `try_with` is.
#[inline(always)]
pub(crate) fn with_budget<R>(action: impl FnOnce(&Budget) -> R) -> R {
    BUDGET.try_with(action).expect("a thread-local with no destructor is always there")
}

impl Budget {
    #[inline(always)]
    pub(crate) fn spend(&self, steps: i64) -> Outcome<()> {
        let fuel = self.fuel.get() - steps;
        self.fuel.set(fuel);
        if fuel < 0 { refuel() } else { Ok(()) }
    }

    /// Checks the limits if that is due, and counts no step.
    #[inline(always)]
    pub(crate) fn poll(&self) -> Outcome<()> {
        if self.fuel.get() < 0 { refuel() } else { Ok(()) }
    }

    #[inline]
    fn is_over(&self, wanted: usize) -> bool {
        self.used().saturating_add(wanted) > self.ceiling.get().unwrap_or(DEFAULT_MEMORY)
    }

    fn steps_left(&self) -> u64 {
        self.steps.get().saturating_add_signed(self.fuel.replace(0))
    }

    fn used(&self) -> usize {
        pool::held() + self.extra.get()
    }

    fn check_memory(&self, wanted: usize) -> Outcome<()> {
        cycles::collect_if_due();
        if self.is_over(wanted) {
            pool::flush();
        }
        if self.is_over(wanted) {
            // No growth pays for this one, and a script that lives at its limit forces many.
            let traced = cycles::collect();
            if !self.is_over(wanted) {
                owe_for_words(traced);
            }
        }
        let total = self.used().saturating_add(wanted);
        if self.is_over(wanted) {
            return Err(abort(
                ErrorKind::MemoryLimit,
                "out of memory: the memory limit is reached",
            ));
        }
        // A failed allocation aborts the process, so ask ahead, with room for temporaries.
        if total > self.probed.get() {
            let margin = wanted.saturating_add(total).saturating_add(4 * stack::SEGMENT);
            if black_box(&mut Vec::<u8>::new()).try_reserve_exact(margin).is_err() {
                return Err(out_of_memory());
            }
            self.probed.set(total + total / 8);
        }
        Ok(())
    }
}

pub(crate) fn out_of_memory() -> Unwind {
    abort(ErrorKind::MemoryLimit, "out of memory: the system has no more to give")
}

#[cold]
pub(crate) fn too_deep() -> Unwind {
    abort(ErrorKind::DepthLimit, "stack overflow: calls are nested past the depth limit")
}

rare! {
    fn refuel() -> Outcome<()> {
        take_ration()
    }
}

fn take_ration() -> Outcome<()> {
    with_budget(|budget| {
        let owed = budget.fuel.replace(0).unsigned_abs();
        let Some(left) = budget.steps.get().checked_sub(owed) else {
            budget.steps.set(0);
            return Err(abort(ErrorKind::StepLimit, "the step limit is reached"));
        };
        budget.steps.set(left);
        let is_interrupted =
            INTERRUPTS.try_with(|all| all.borrow().iter().any(Interrupt::is_triggered));
        if is_interrupted == Ok(true) {
            return Err(abort(ErrorKind::Interrupted, "interrupted"));
        }
        budget.check_memory(0)?;
        let left = budget.steps_left();
        let ration = left.min(RATION);
        budget.steps.set(left - ration);
        budget.fuel.set(ration as i64);
        Ok(())
    })
}

/// Checks every limit, whether or not that is due.
#[cfg(feature = "tasks")]
pub(crate) fn check_now() -> Outcome<()> {
    with_budget(|budget| {
        if budget.fuel.get() > 0 {
            budget.steps.set(budget.steps_left());
        }
    });
    refuel()
}

/// Counts one step.
#[inline(always)]
pub fn tick() -> Outcome<()> {
    with_budget(|budget| budget.spend(1))
}

#[inline(always)]
pub(crate) fn spend(steps: usize) -> Outcome<()> {
    with_budget(|budget| budget.spend(steps.min(1 << 31) as i64))
}

/// Counts steps where nothing can fail. They are paid at the next check.
#[inline]
pub(crate) fn owe(steps: usize) {
    with_budget(|budget| {
        budget.fuel.set(budget.fuel.get().saturating_sub(steps.min(1 << 31) as i64))
    });
}

/// As `owe`, for an instruction that handles this many words at once.
#[inline(always)]
pub(crate) fn owe_for_words(words: usize) {
    if words >= WORDS_PER_STEP {
        owe(words / WORDS_PER_STEP);
    }
}

/// The heap has grown. If it has passed the limit, the next step or poll will notice.
#[inline]
pub(crate) fn note_growth() {
    with_budget(|budget| {
        if budget.is_over(0) && budget.fuel.get() >= 0 {
            let unspent = budget.fuel.replace(-1).unsigned_abs();
            budget.steps.set(budget.steps.get().saturating_add(unspent + 1));
        }
    });
}

pub(crate) fn has_memory_limit() -> bool {
    with_budget(|budget| budget.ceiling.get().is_some())
}

/// Whether a segment of stack has been mapped before under the present limits. One that goes back
/// and forth over the end of a segment maps the next each time.
pub(super) fn is_segment_repeated() -> bool {
    with_budget(|budget| budget.has_mapped.replace(true))
}

/// Counts the work of reading `bytes` bytes.
#[inline(always)]
pub(crate) fn scan(bytes: usize) -> Outcome<()> {
    if bytes < BYTES_PER_STEP { Ok(()) } else { spend(bytes / BYTES_PER_STEP) }
}

/// Checks that `bytes` more may be allocated.
#[inline]
pub(crate) fn make_room(bytes: usize) -> Outcome<()> {
    if bytes < LARGE_REQUEST { Ok(()) } else { with_budget(|budget| budget.check_memory(bytes)) }
}

/// As `make_room`, and counts the work of filling them.
#[inline]
pub(crate) fn reserve(bytes: usize) -> Outcome<()> {
    make_room(bytes)?;
    scan(bytes)
}

/// The bytes that this thread's live values take up, but for those of its other tasks.
pub(crate) fn held_bytes() -> isize {
    pool::flush();
    pool::held().cast_signed() - with_budget(|budget| budget.foreign_heap.get())
}

pub(super) fn replace_holder(holder: usize) -> usize {
    with_budget(|budget| budget.holder.replace(holder))
}

/// No chain of distinct objects is longer than this, so a walk that goes deeper is in a cycle.
pub(crate) fn longest_path() -> usize {
    pool::held() / 16 + 1
}

/// Memory outside the heap that counts against the limit while this lives.
#[derive(Default)]
pub(crate) struct Charge(usize);

impl Charge {
    pub(crate) const NONE: Charge = Charge(0);

    pub(crate) fn add(&mut self, bytes: usize) -> Outcome<()> {
        with_budget(|budget| {
            budget.check_memory(bytes)?;
            budget.extra.set(budget.extra.get() + bytes);
            self.0 += bytes;
            Ok(())
        })
    }

    /// Gives `items` room for `more`, and charges for it.
    #[cold]
    pub(crate) fn grow<T>(&mut self, items: &mut Vec<T>, more: usize) -> Outcome<()> {
        self.add(more.saturating_mul(size_of::<T>()))?;
        items.try_reserve_exact(more).map_err(|_| out_of_memory())
    }

    /// Pushes onto a vector whose room this pays for.
    #[inline(always)]
    pub(crate) fn push<T>(&mut self, items: &mut Vec<T>, item: T) -> Outcome<()> {
        if items.len() == items.capacity() {
            self.grow(items, (items.len() / 2).max(8))?;
        }
        items.push(item);
        Ok(())
    }

    pub(crate) fn bytes(&self) -> usize {
        self.0
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        if self.0 > 0 {
            with_budget(|budget| budget.extra.set(budget.extra.get() - self.0));
        }
    }
}

/// A vector that a library function works in. It counts against the memory limit.
pub(crate) struct Scratch<T> {
    pub(crate) items: Vec<T>,
    charge: Charge,
}

impl<T> Scratch<T> {
    pub(crate) fn with_room(count: usize) -> Outcome<Scratch<T>> {
        let mut scratch = Scratch { items: Vec::new(), charge: Charge::NONE };
        scratch.charge.grow(&mut scratch.items, count).map(|()| scratch)
    }

    pub(crate) fn of(mut items: impl Iterator<Item = Outcome<T>>) -> Outcome<Scratch<T>> {
        let mut scratch = Scratch::with_room(items.size_hint().0)?;
        items.try_for_each(|item| scratch.charge.push(&mut scratch.items, item?)).map(|()| scratch)
    }
}

/// Runs `undo` on the way out, even when a host function panics.
pub(crate) struct Finally<F: FnMut()>(pub(crate) F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        (self.0)();
    }
}

#[inline(always)]
pub(crate) fn room() -> u32 {
    with_budget(|budget| budget.room.get().unwrap_or(DEFAULT_DEPTH))
}

/// Lets scripts that `action` starts nest only `room` deep.
#[inline(always)]
pub(crate) fn with_room<R>(room: u32, action: impl FnOnce() -> R) -> R {
    let outer = with_budget(|budget| budget.room.replace(Some(room)));
    let _restore = Finally(|| with_budget(|budget| budget.room.set(outer)));
    action()
}
