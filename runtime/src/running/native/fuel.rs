//! Counts the steps of a tight loop in a register.

use crate::Outcome;
use crate::limits::budget;

/// The fuel of a loop that makes no calls, counted in a register until it runs out or is dropped.
pub struct Fuel {
    taken: i64,
    left: i64,
}

impl Fuel {
    /// All that the thread has.
    #[inline(always)]
    pub fn take() -> Fuel {
        let fuel = budget::with_budget(|budget| budget.fuel.get());
        Fuel { taken: fuel, left: fuel }
    }

    /// Counts a step, and says whether [`Fuel::refill`] is due.
    #[inline(always)]
    pub fn burn(&mut self) -> bool {
        self.left -= 1;
        self.left < 0
    }

    /// Checks the limits, and takes more.
    #[inline(always)]
    pub fn refill(&mut self) -> Outcome<()> {
        self.settle();
        budget::spend(0)?;
        *self = Fuel::take();
        Ok(())
    }

    /// Checks the limits if that is due: the library may have spent the same fuel meanwhile.
    #[inline(always)]
    pub fn finish(self) -> Outcome<()> {
        drop(self);
        budget::spend(0)
    }

    #[inline(always)]
    fn settle(&mut self) {
        let burnt = std::mem::replace(&mut self.taken, self.left) - self.left;
        budget::with_budget(|budget| budget.fuel.set(budget.fuel.get() - burnt));
    }
}

impl Drop for Fuel {
    #[inline(always)]
    fn drop(&mut self) {
        self.settle();
    }
}
