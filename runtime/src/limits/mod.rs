//! The limits that a host puts on scripts.

pub(crate) mod budget;
pub mod platform;
pub(crate) mod stack;

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::TrimOnDrop;

/// Bounds on what scripts may use. A script that passes one stops with an error that it cannot
/// catch.
///
/// With no limit set, steps are unbounded, calls may nest 2,000,000 deep, and a thread's scripts
/// may hold 4 GiB.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Limits {
    pub(crate) steps: Option<u64>,
    pub(crate) depth: Option<u32>,
    pub(crate) memory: Option<usize>,
    pub(crate) interrupt: Option<Interrupt>,
}

impl Limits {
    /// The default limits.
    pub fn new() -> Limits {
        Limits::default()
    }

    /// Allows this many steps. A step is a call, a turn of a loop, an element or 16 bytes that a
    /// library function handles, or 256 operations of a long function.
    pub fn steps(self, steps: u64) -> Limits {
        Limits { steps: Some(steps), ..self }
    }

    /// Allows calls to nest this deep. Tail calls do not nest.
    pub fn depth(self, calls: u32) -> Limits {
        Limits { depth: Some(calls), ..self }
    }

    /// Allows scripts to hold this many more bytes than they did at the start.
    pub fn memory(self, bytes: usize) -> Limits {
        Limits { memory: Some(bytes), ..self }
    }

    /// Stops scripts once `interrupt` is triggered.
    pub fn interrupt(self, interrupt: &Interrupt) -> Limits {
        Limits { interrupt: Some(interrupt.clone()), ..self }
    }

    /// Runs `action`. All the scripts that it runs on this thread share one allowance.
    /// Limits inside other limits can only tighten them.
    pub fn run<R>(&self, action: impl FnOnce() -> R) -> R {
        let _scope = budget::Scope::enter(self, 0);
        action()
    }

    /// As [`Limits::run`], for one of many calls that share a memory allowance. `held` is how much
    /// the earlier calls left allocated.
    #[doc(hidden)]
    #[inline]
    pub fn run_holding<R>(&self, held: &Cell<isize>, action: impl FnOnce() -> R) -> R {
        let is_limited =
            !matches!(self, Limits { steps: None, depth: None, memory: None, interrupt: None });
        let _trim = TrimOnDrop;
        let _account = is_limited.then(|| Account::open(self, held));
        action()
    }
}

/// One of the calls that share a memory allowance.
struct Account<'h> {
    held: &'h Cell<isize>,
    /// What the thread held at its start, unless it is inside another of those calls, which counts for both.
    before: Option<isize>,
    outer_holder: usize,
    _scope: budget::Scope,
}

impl Account<'_> {
    fn open<'h>(limits: &Limits, held: &'h Cell<isize>) -> Account<'h> {
        let holder = std::ptr::from_ref(held).addr();
        let outer_holder = budget::replace_holder(holder);
        Account {
            _scope: budget::Scope::enter(limits, held.get().try_into().unwrap_or(0)),
            before: limits.memory.filter(|_| outer_holder != holder).map(|_| budget::held_bytes()),
            held,
            outer_holder,
        }
    }
}

impl Drop for Account<'_> {
    fn drop(&mut self) {
        budget::replace_holder(self.outer_holder);
        if let Some(before) = self.before {
            self.held.set(self.held.get() + budget::held_bytes() - before);
        }
    }
}

/// A switch that stops scripts from another thread. Its clones are the same switch.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    /// A switch that has not been triggered.
    pub fn new() -> Interrupt {
        Interrupt::default()
    }

    /// Stops the scripts that run under this switch, until [`Interrupt::reset`].
    pub fn trigger(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Lets scripts run again.
    pub fn reset(&self) {
        self.0.store(false, Ordering::Relaxed);
    }

    /// Whether the switch is triggered.
    pub fn is_triggered(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
