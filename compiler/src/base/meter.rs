//! The one account of the work and memory that compiling takes.
//!
//! Every pass charges it before it allocates. Once it is spent, each pass returns early with
//! anything that has the right type, and [`verdict`] has the result thrown away.

use std::cell::{Cell, RefCell};

use microcaml_runtime::Interrupt;

use super::bounds::{self, Limit};
use super::diagnostic::Diagnostic;
use super::source::Span;

/// What a source may take for each MiB of its length, or part of one. A unit of work is at most about
/// ten nanoseconds of a release build.
const WORK: u64 = 110_000_000;
const MEMORY: usize = 200 << 20;
/// The interrupt is looked at after this much work.
const RATION: u64 = 1 << 14;
const BYTES_PER_UNIT: usize = 16;

/// How much compiling one script may take. Past it, the script is refused with error `MC0023`.
///
/// By default any source of up to 1 MB is compiled or refused within 2 seconds and 300 MB, in a
/// release build. A budget can only lower that.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Budget {
    work: Option<u64>,
    memory: Option<usize>,
    interrupt: Option<Interrupt>,
}

struct Meter {
    /// Negative when the next charge must look further.
    ration: Cell<i64>,
    /// Not yet handed out as rations.
    work: Cell<u64>,
    bytes: Cell<usize>,
    /// The part of `bytes` that is in use for now.
    borrowed: Cell<usize>,
    shortage: Cell<Option<Limit>>,
}

thread_local! {
    static METER: Meter = const { Meter::unlimited() };
    static BUDGET: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

impl Budget {
    /// The default budget.
    pub fn new() -> Budget {
        Budget::default()
    }

    /// Allows this much work. A million units take up to about 10 ms in a release build, and
    /// compile about 30 kB of ordinary source. The count is the same on every run.
    pub fn work(self, units: u64) -> Budget {
        Budget { work: Some(units), ..self }
    }

    /// Allows the compiler to allocate about this many bytes.
    pub fn memory(self, bytes: usize) -> Budget {
        Budget { memory: Some(bytes), ..self }
    }

    /// Stops compiling, with error `MC0039`, once `interrupt` is triggered.
    pub fn interrupt(self, interrupt: &Interrupt) -> Budget {
        Budget { interrupt: Some(interrupt.clone()), ..self }
    }
}

/// Runs `work` on a stack fit for the compiler. Each program that it checks gets `budget`.
pub fn run<R>(budget: &Budget, work: impl FnOnce() -> R) -> R {
    struct Restore(Option<Budget>);
    impl Drop for Restore {
        fn drop(&mut self) {
            let _ = BUDGET.try_with(|current| current.replace(self.0.take()));
            reset(u64::MAX, usize::MAX);
        }
    }
    let _restore =
        Restore(BUDGET.try_with(|current| current.replace(Some(budget.clone()))).ok().flatten());
    bounds::with_own_stack(work)
}

/// The work and the memory that sources of this length may take.
fn allowance(length: usize) -> (u64, usize) {
    let length = length.min(bounds::SOURCE_BYTES);
    let budget =
        BUDGET.try_with(|budget| budget.borrow().clone()).ok().flatten().unwrap_or_default();
    let shares = length.div_ceil(1 << 20).max(1);
    let work = WORK * shares as u64;
    let memory = MEMORY.saturating_mul(shares);
    (work.min(budget.work.unwrap_or(work)), memory.min(budget.memory.unwrap_or(memory)))
}

/// Starts the account of a source of this length.
pub(crate) fn begin(length: usize) {
    let (work, bytes) = allowance(length);
    reset(work, bytes);
}

/// The program has grown from `before` bytes to `after`, by another file.
pub(crate) fn extend(before: usize, after: usize) {
    let [(old_work, old_bytes), (work, bytes)] = [before, after].map(allowance);
    METER.with(|meter| {
        meter.work.set(meter.work.get().saturating_add(work - old_work));
        meter.bytes.set(meter.bytes.get().saturating_add(bytes - old_bytes));
    });
}

fn reset(work: u64, bytes: usize) {
    bounds::forget_deepest();
    METER.with(|meter| {
        meter.ration.set(0);
        meter.work.set(work);
        meter.bytes.set(bytes);
        meter.borrowed.set(0);
        meter.shortage.set(None);
    });
}

/// Counts work, and says whether the meter allows it.
#[inline]
pub fn spend(units: usize) -> bool {
    METER.with(|meter| {
        let ration = meter.ration.get() - units.min(1 << 31) as i64;
        meter.ration.set(ration);
        ration >= 0 || meter.refill()
    })
}

/// Counts the work of reading or copying this many bytes.
#[inline]
pub fn scan(bytes: usize) -> bool {
    spend(1 + bytes / BYTES_PER_UNIT)
}

/// Counts memory that stays to the end, and the work of filling it.
#[inline]
pub fn keep(bytes: usize) -> bool {
    METER.with(|meter| match meter.bytes.get().checked_sub(bytes) {
        Some(left) if left >= meter.borrowed.get() => meter.bytes.set(left),
        _ => exhaust(Limit::Memory),
    });
    scan(bytes)
}

/// As [`keep`], for `count` values of type `T`.
#[inline]
pub fn keep_items<T>(count: usize) -> bool {
    keep(count.saturating_mul(size_of::<T>()))
}

/// Pushes onto a vector that is reused, and so is charged for only as it grows.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) {
    if items.len() == items.capacity() {
        let more = (items.len() / 2).max(8);
        keep_items::<T>(more);
        items.reserve_exact(more);
    }
    items.push(item);
}

/// Counts memory that is freed by the end of the enclosing [`lending`].
#[inline]
pub(crate) fn borrow(bytes: usize) -> bool {
    METER.with(|meter| {
        meter.borrowed.set(meter.borrowed.get().saturating_add(bytes));
        if meter.borrowed.get() > meter.bytes.get() {
            exhaust(Limit::Memory);
        }
    });
    scan(bytes)
}

/// Runs `action`, and takes back what it borrowed.
#[inline]
pub(crate) fn lending<R>(action: impl FnOnce() -> R) -> R {
    let before = borrowed();
    let result = action();
    repay_to(before);
    result
}

#[inline]
fn borrowed() -> usize {
    METER.with(|meter| meter.borrowed.get())
}

#[inline]
fn repay_to(bytes: usize) {
    METER.with(|meter| meter.borrowed.set(bytes));
}

/// Runs `action` outside the account, as is fair for what all of a thread's programs share.
pub(crate) fn without_charge<R>(action: impl FnOnce() -> R) -> R {
    let exchange = |other: &Meter| {
        METER.with(|meter| {
            meter.ration.swap(&other.ration);
            meter.work.swap(&other.work);
            meter.bytes.swap(&other.bytes);
            meter.borrowed.swap(&other.borrowed);
            meter.shortage.swap(&other.shortage);
        })
    };
    let other = Meter::unlimited();
    other.ration.set(i64::MAX);
    exchange(&other);
    let result = action();
    exchange(&other);
    result
}

/// Runs `action`, which keeps nothing, with at most `work` units. What it uses is charged, but running
/// out ends only the action, which then has no result.
pub(crate) fn attempt<R>(work: u64, action: impl FnOnce() -> R) -> Option<R> {
    if is_spent() {
        return None;
    }
    // What comes after must still be able to finish.
    let allowed = work.min(work_left() / 2);
    let reserve = work_left() - allowed;
    let bytes = METER.with(|meter| {
        meter.ration.set(0);
        meter.work.set(allowed);
        meter.bytes.get()
    });
    let result = lending(action);
    let shortage = shortage();
    let unused = if shortage.is_some() { 0 } else { work_left() };
    METER.with(|meter| {
        meter.ration.set(0);
        meter.work.set(reserve + unused);
        meter.bytes.set(bytes);
        meter.shortage.set(shortage.filter(|limit| matches!(limit, Limit::Interrupt)));
    });
    shortage.is_none().then_some(result)
}

pub(crate) fn work_left() -> u64 {
    METER.with(|meter| meter.work.get().saturating_add_signed(meter.ration.get()))
}

pub(crate) fn bytes_left() -> usize {
    METER.with(|meter| meter.bytes.get().saturating_sub(meter.borrowed.get()))
}

/// Stops everything. The first reason stays.
#[cold]
pub(crate) fn exhaust(reason: Limit) {
    METER.with(|meter| {
        meter.shortage.set(meter.shortage.get().or(Some(reason)));
        meter.ration.set(-1);
    });
}

#[inline]
pub(crate) fn shortage() -> Option<Limit> {
    METER.with(|meter| meter.shortage.get())
}

/// Whether what passes return now is worthless.
#[inline]
pub fn is_spent() -> bool {
    shortage().is_some()
}

/// The error to give at `span`, if the meter is spent.
pub fn verdict(span: Span) -> Result<(), Diagnostic> {
    shortage().map_or(Ok(()), |limit| Err(limit.exceeded_at(span)))
}

impl Meter {
    const fn unlimited() -> Meter {
        Meter {
            ration: Cell::new(0),
            work: Cell::new(u64::MAX),
            bytes: Cell::new(usize::MAX),
            borrowed: Cell::new(0),
            shortage: Cell::new(None),
        }
    }

    #[cold]
    fn refill(&self) -> bool {
        let is_interrupted = BUDGET.try_with(|budget| {
            budget
                .borrow()
                .as_ref()
                .and_then(|budget| budget.interrupt.as_ref())
                .is_some_and(Interrupt::is_triggered)
        });
        match self.work.get().checked_sub(self.ration.get().unsigned_abs()) {
            _ if is_interrupted == Ok(true) => exhaust(Limit::Interrupt),
            Some(left) if !is_spent() => {
                let ration = left.min(RATION);
                self.work.set(left - ration);
                self.ration.set(ration as i64);
            }
            _ => exhaust(Limit::Work),
        }
        !is_spent()
    }
}
