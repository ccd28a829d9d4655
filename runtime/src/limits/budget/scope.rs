//! Tightens the budget for a while.

use super::{INTERRUPTS, with_budget};
use crate::Limits;
use crate::values::heap::pool;

/// The extent of one `Limits::run`.
pub(crate) struct Scope {
    /// The steps that the enclosing scope had beyond this one's allowance.
    withheld_steps: u64,
    outer_room: Option<u32>,
    outer_ceiling: Option<usize>,
    foreign_at_start: isize,
    has_interrupt: bool,
}

impl Scope {
    pub(crate) fn enter(limits: &Limits, held: usize) -> Scope {
        fn tighter<T: Ord>(outer: Option<T>, inner: Option<T>) -> Option<T> {
            outer.into_iter().chain(inner).min()
        }
        let has_interrupt = limits.interrupt.as_ref().is_some_and(|interrupt| {
            INTERRUPTS.try_with(|all| all.borrow_mut().push(interrupt.clone())).is_ok()
        });
        with_budget(|budget| {
            let left = budget.steps_left();
            let allowed = limits.steps.map_or(left, |steps| steps.min(left));
            budget.steps.set(allowed);
            budget.has_mapped.set(false);
            let ceiling = limits.memory.map(|bytes| {
                pool::flush();
                budget.used().saturating_add(bytes).saturating_sub(held)
            });
            Scope {
                withheld_steps: left - allowed,
                outer_room: budget.room.replace(tighter(budget.room.get(), limits.depth)),
                outer_ceiling: budget.ceiling.replace(tighter(budget.ceiling.get(), ceiling)),
                foreign_at_start: budget.foreign.get(),
                has_interrupt,
            }
        })
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        if self.has_interrupt {
            let _ = INTERRUPTS.try_with(|all| all.borrow_mut().pop());
        }
        with_budget(|budget| {
            // What is still owed comes out of the enclosing allowance.
            let steps = budget.steps.get().saturating_add(self.withheld_steps);
            budget.steps.set(steps.saturating_add_signed(budget.fuel.replace(0)));
            budget.room.set(self.outer_room);
            let foreign = budget.foreign.get() - self.foreign_at_start;
            budget
                .ceiling
                .set(self.outer_ceiling.map(|bytes| bytes.saturating_add_signed(foreign)));
        });
    }
}
