//! The places that a failure has passed on its way up, from which its trace is made.
//!
//! Nothing is recorded until something is raised.

use std::cell::Cell;

use super::code::Address;
use super::places::Places;
use crate::Frame;

/// A longer trail keeps this many of its first places, and `OUTERMOST` of its last.
const INNERMOST: usize = 48;
const OUTERMOST: usize = 16;
pub(crate) const LONGEST_TRACE: usize = INNERMOST + OUTERMOST;

#[derive(Clone)]
pub(crate) struct Trail {
    places: [Cell<Address>; LONGEST_TRACE],
    /// How many were passed, the ones not kept included.
    count: Cell<usize>,
    /// The identity of the exception that left it, once that has been caught.
    caught: Cell<usize>,
    /// Whether the next place is only that of a handler which raises again.
    skips_next: Cell<bool>,
    /// Whether the first place is all that is left of an earlier trail.
    is_resumed: Cell<bool>,
}

thread_local! {
    static TRAIL: Trail = const {
        Trail {
            places: [const { Cell::new(Address(0)) }; LONGEST_TRACE],
            count: Cell::new(0),
            caught: Cell::new(0),
            skips_next: Cell::new(false),
            is_resumed: Cell::new(false),
        }
    };
}

fn position(number: usize) -> usize {
    number.checked_sub(INNERMOST).map_or(number, |beyond| INNERMOST + beyond % OUTERMOST)
}

impl Trail {
    #[inline(always)]
    pub(crate) fn with<R>(action: impl FnOnce(&Trail) -> R) -> R {
        TRAIL.try_with(action).expect("a thread-local with no destructor is always there")
    }

    #[inline]
    pub(super) fn restart(&self, origin: Option<Address>) {
        self.count.set(0);
        self.caught.set(0);
        self.skips_next.set(false);
        self.is_resumed.set(origin.is_some());
        origin.into_iter().for_each(|origin| self.pass(origin));
    }

    /// Goes on with the trail of an exception that was first raised at `origin`, if it is still here.
    #[inline]
    pub(super) fn resume(&self, exception: usize, origin: Option<Address>, is_from_handler: bool) {
        let is_own = self.caught.get() == exception && (is_from_handler || origin.is_some());
        if !is_own || origin.is_some_and(|origin| self.origin() != Some(origin)) {
            self.restart(origin);
        }
        self.skips_next.set(is_from_handler && self.count.get() > 0);
    }

    #[inline]
    pub(super) fn pass(&self, place: Address) {
        if !self.skips_next.replace(false) {
            self.places[position(self.count.replace(self.count.get() + 1))].set(place);
        }
    }

    #[inline]
    pub(super) fn origin(&self) -> Option<Address> {
        (self.count.get() > 0).then(|| self.places[0].get())
    }

    #[inline]
    pub(super) fn note_catch(&self, exception: usize) {
        self.caught.set(exception);
    }

    /// Innermost first.
    pub(super) fn trace(&self, places: &Places) -> Vec<Frame> {
        let count = self.count.get();
        let outermost = count.saturating_sub(OUTERMOST).max(INNERMOST)..count;
        let kept = (0..count.min(INNERMOST)).chain(outermost);
        let addresses = kept.map(|number| self.places[position(number)].get());
        let mut frames = places.trace(addresses, self.is_resumed.get());
        if frames.len() > LONGEST_TRACE {
            frames.drain(INNERMOST..frames.len() - OUTERMOST);
        }
        frames
    }

    pub(crate) fn restore(&self, saved: &Trail) {
        self.places.iter().zip(&saved.places).for_each(|(own, saved)| own.set(saved.get()));
        self.count.set(saved.count.get());
        self.caught.set(saved.caught.get());
        self.skips_next.set(saved.skips_next.get());
        self.is_resumed.set(saved.is_resumed.get());
    }
}
