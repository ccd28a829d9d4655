//! All that a running script keeps in thread-locals, which the next task must not see.

use super::stack::{self, Extent};
use crate::Console;
use crate::convert::pending;
use crate::host::console;
use crate::limits::budget::Finally;
use crate::limits::budget::parked::ParkedBudget;
use crate::limits::stack::swap_segments;
use crate::running::trail::Trail;
use crate::values::heap::cycles;

struct Ambient {
    budget: ParkedBudget,
    console: Console,
    extent: Option<Extent>,
    segments: u32,
    levels: [usize; 2],
}

impl Ambient {
    fn swap(&mut self) {
        self.budget.swap();
        console::swap(&mut self.console);
        stack::swap_extent(&mut self.extent);
        swap_segments(&mut self.segments);
        pending::swap_levels(&mut self.levels);
    }
}

/// Runs `action` as if the thread were running no script.
pub(super) fn set_aside<R>(action: impl FnOnce() -> R) -> R {
    let mut own = Ambient {
        budget: ParkedBudget::new(),
        console: Console::new(),
        extent: None,
        segments: 0,
        levels: [0; 2],
    };
    let trail = Trail::with(Trail::clone);
    own.swap();
    let _restore = Finally(|| {
        own.swap();
        Trail::with(|current| current.restore(&trail));
    });
    cycles::outside_any_ring(action)
}
