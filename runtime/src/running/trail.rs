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
/// Says that the next place is only that of a handler which raises again. Being a part of the
/// count, it needs no test of its own.
const SKIPS_NEXT: usize = 1 << (usize::BITS - 1);

#[derive(Clone)]
pub(crate) struct Trail {
    places: [Cell<Address>; LONGEST_TRACE],
    /// How many were passed, the ones not kept included, and perhaps `SKIPS_NEXT`.
    count: Cell<usize>,
    /// The identity of the exception that left it, once that has been caught.
    caught: Cell<usize>,
    /// Whether the first place is all that is left of an earlier trail.
    is_resumed: Cell<bool>,
}

thread_local! {
    static TRAIL: Trail = const {
        Trail {
            places: [const { Cell::new(Address(0)) }; LONGEST_TRACE],
            count: Cell::new(0),
            caught: Cell::new(0),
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
        let skips_next = is_from_handler && self.count() > 0;
        self.count.set(self.count() | if skips_next { SKIPS_NEXT } else { 0 });
    }

    #[inline]
    pub(super) fn pass(&self, place: Address) {
        let count = self.count.get();
        if count < INNERMOST {
            self.places[count].set(place);
            self.count.set(count + 1);
        } else if count & SKIPS_NEXT == 0 {
            self.places[position(count)].set(place);
            self.count.set(count + 1);
        } else {
            self.count.set(self.count());
        }
    }

    #[inline]
    fn count(&self) -> usize {
        self.count.get() & !SKIPS_NEXT
    }

    #[inline]
    pub(super) fn origin(&self) -> Option<Address> {
        (self.count() > 0).then(|| self.places[0].get())
    }

    #[inline]
    pub(super) fn note_catch(&self, exception: usize) {
        self.caught.set(exception);
    }

    /// Runs `action`, which may leave a trail of its own, between a handler and its raising again.
    #[inline]
    pub(super) fn keep_origin(&self, action: impl FnOnce()) {
        let (caught, origin) = (self.caught.get(), self.origin());
        action();
        if (self.caught.get(), self.origin()) != (caught, origin) {
            self.restart(origin);
            self.note_catch(caught);
        }
    }

    /// Innermost first.
    pub(super) fn trace(&self, places: &Places) -> Vec<Frame> {
        let count = self.count();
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
        self.is_resumed.set(saved.is_resumed.get());
    }
}
