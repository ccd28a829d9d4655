//! The budget of a task that is not running.

use std::cell::Cell;

use super::{Budget, INTERRUPTS, with_budget};
use crate::Interrupt;
use crate::values::heap::pool;

pub(crate) struct ParkedBudget {
    steps: Cell<u64>,
    room: Cell<Option<u32>>,
    ceiling: Cell<Option<usize>>,
    has_mapped: Cell<bool>,
    holder: Cell<usize>,
    foreign: Cell<isize>,
    foreign_heap: Cell<isize>,
    interrupts: Vec<Interrupt>,
    /// What the thread held when it was parked, if it has a memory limit.
    held: Option<Held>,
}

#[derive(Clone, Copy)]
struct Held {
    all: isize,
    heap: isize,
}

impl Held {
    fn now(budget: &Budget) -> Held {
        pool::flush();
        Held { all: budget.used().cast_signed(), heap: pool::held().cast_signed() }
    }
}

impl ParkedBudget {
    /// One with the default limits.
    pub(crate) fn new() -> ParkedBudget {
        ParkedBudget {
            steps: Cell::new(u64::MAX),
            room: Cell::new(None),
            ceiling: Cell::new(None),
            has_mapped: Cell::new(false),
            holder: Cell::new(0),
            foreign: Cell::new(0),
            foreign_heap: Cell::new(0),
            interrupts: Vec::new(),
            held: None,
        }
    }

    /// Parks the thread's budget here, and gives the thread this one. What others have allocated
    /// meanwhile does not count against it, and its next step checks every limit.
    pub(crate) fn swap(&mut self) {
        let _ =
            INTERRUPTS.try_with(|all| std::mem::swap(&mut *all.borrow_mut(), &mut self.interrupts));
        with_budget(|budget| {
            let then =
                std::mem::replace(&mut self.held, budget.ceiling.get().map(|_| Held::now(budget)));
            budget.steps.set(self.steps.replace(budget.steps_left()));
            budget.room.swap(&self.room);
            budget.ceiling.swap(&self.ceiling);
            budget.has_mapped.swap(&self.has_mapped);
            budget.holder.swap(&self.holder);
            budget.foreign.swap(&self.foreign);
            budget.foreign_heap.swap(&self.foreign_heap);
            if let Some(then) = then {
                let now = Held::now(budget);
                let grown = now.all - then.all;
                budget
                    .ceiling
                    .update(|ceiling| ceiling.map(|bytes| bytes.saturating_add_signed(grown)));
                budget.foreign.update(|bytes| bytes + grown);
                budget.foreign_heap.update(|bytes| bytes + now.heap - then.heap);
            }
        });
    }
}
