//! What the Rust functions of a `#![native]` program call.

mod apply;
mod arguments;
mod fields;
mod fuel;

pub(crate) use self::apply::{LeftCall, apply_all};
pub use self::apply::{apply, leave, settle, tail_apply};
pub use self::arguments::gather;
pub use self::fields::{FloatField, field};
pub use self::fuel::Fuel;
use super::code::Address;
use super::places::PackedPlaces;
use super::unwind;
use crate::limits::budget;
use crate::{Outcome, Unwind, Value, Vm};

/// Enters a function as a closure. It gets the closure, and its arguments for [`gather`].
/// A closure that is called for the last time can so give up what it has captured.
pub type Entry = fn(&mut Vm, Room, Value, Value, Value, Value) -> Outcome;

/// A program compiled to Rust.
pub struct Native {
    /// Where it can fail, numbered from 1.
    pub places: &'static PackedPlaces,
    /// Those that are used as values.
    pub functions: &'static [Function],
    /// The number of its top-level values and shared constants.
    pub globals: usize,
}

/// What a closure runs.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Function {
    pub arity: usize,
    pub entry: Entry,
}

/// How much deeper calls may nest, and in the low bits how many more tail calls to unknown
/// functions may be made as Rust calls.
#[derive(Clone, Copy)]
pub struct Room(u64);

impl Room {
    const HOPS: u64 = 3;
    const LEVEL: u64 = Room::HOPS + 1;

    #[inline(always)]
    pub(crate) fn of(depth: u32) -> Room {
        Room(u64::from(depth) * Room::LEVEL).rested()
    }

    /// The levels that are left.
    #[inline(always)]
    pub fn depth(self) -> u32 {
        (self.0 / Room::LEVEL) as u32
    }

    /// What is left inside so many calls that were inlined.
    #[inline(always)]
    pub fn below(self, levels: u8) -> Room {
        Room(self.0.saturating_sub(u64::from(levels) * Room::LEVEL))
    }

    #[inline(always)]
    fn rested(self) -> Room {
        Room(self.0 | Room::HOPS)
    }

    #[inline(always)]
    fn after_hop(self) -> Option<Room> {
        (self.0 & Room::HOPS != 0).then(|| Room(self.0 - 1))
    }
}

/// Counts a call, and gives the room that is left inside it.
#[inline(always)]
pub fn enter(room: Room) -> Outcome<Room> {
    budget::tick()?;
    room.0.checked_sub(Room::LEVEL).map(Room).ok_or_else(budget::too_deep)
}

/// Notes a place that a failure passes.
#[cold]
#[inline(never)]
pub fn at(unwind: Unwind, place: u32) -> Unwind {
    unwind::pass(Address(place));
    unwind
}

/// The same, for a call in tail position.
#[cold]
#[inline(never)]
pub fn at_tail_call(unwind: Unwind, place: u32) -> Unwind {
    unwind::pass_tail_call(Address(place));
    unwind
}
