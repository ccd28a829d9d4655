//! The evaluator's registers, frames and handlers, which live off the native stack.

use std::cell::Cell;

use super::code::{Address, Register};
use crate::limits::budget::{self, Charge};
use crate::{Outcome, TrimOnDrop, Value};

/// Stacks larger than this are not kept for the thread's next script.
const KEPT_BYTES: usize = 32 << 10;

/// A point of execution: an instruction, and where its frame starts among the registers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Cursor {
    pub(crate) next: Address,
    pub(crate) base: u32,
}

pub(crate) struct Handler {
    pub(crate) cursor: Cursor,
    pub(crate) exception: Register,
    pub(crate) frames: usize,
}

#[derive(Default)]
pub(crate) struct Stacks {
    pub(crate) registers: Vec<Value>,
    /// Where each active call returns to.
    pub(crate) frames: Vec<Cursor>,
    pub(crate) handlers: Vec<Handler>,
    /// The first register that a library function's arguments or callbacks use.
    pub(crate) top: u32,
    /// Frames can be pushed up to this count with no further check.
    pub(crate) checked_frames: usize,
    /// Whether a failure may have left values in the registers.
    pub(crate) is_littered: bool,
    charge: Charge,
}

struct Spare {
    stacks: Cell<Option<Box<Stacks>>>,
    _trim: TrimOnDrop,
}

thread_local! {
    static SPARE: Spare = const { Spare { stacks: Cell::new(None), _trim: TrimOnDrop } };
}

impl Stacks {
    /// Lends the thread's spare stacks, so that a call from Rust allocates nothing.
    #[inline]
    pub(crate) fn with<R>(action: impl FnOnce(&mut Stacks) -> R) -> R {
        let mut stacks =
            SPARE.try_with(|spare| spare.stacks.take()).ok().flatten().unwrap_or_default();
        let result = action(&mut stacks);
        if stacks.charge.bytes() <= KEPT_BYTES {
            if stacks.is_littered {
                stacks.wipe();
            }
            let _ = SPARE.try_with(|spare| spare.stacks.set(Some(stacks)));
        }
        result
    }

    #[cold]
    fn wipe(&mut self) {
        self.is_littered = false;
        self.registers.fill(Value::UNIT);
    }

    #[inline(always)]
    pub(crate) fn push_handler(&mut self, handler: Handler) -> Outcome<()> {
        self.charge.push(&mut self.handlers, handler)
    }

    /// Makes sure that the registers before `end` exist.
    #[inline(always)]
    pub(crate) fn reserve(&mut self, end: usize) -> Outcome<()> {
        if end > self.registers.len() { self.grow_registers(end) } else { Ok(()) }
    }

    #[cold]
    fn grow_registers(&mut self, end: usize) -> Outcome<()> {
        let length = (end + end / 2).max(64);
        if u32::try_from(length).is_err() {
            return Err(budget::too_deep());
        }
        let added = length - self.registers.len();
        self.charge.grow(&mut self.registers, added)?;
        self.registers.resize(length, Value::UNIT);
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn push_frame(&mut self, cursor: Cursor, room: u32) -> Outcome<()> {
        if self.frames.len() >= self.checked_frames {
            self.grow_frames(room)?;
        }
        self.frames.push(cursor);
        Ok(())
    }

    /// The entry from Rust has a frame too, which is not a call and so is not counted in `room`.
    #[cold]
    fn grow_frames(&mut self, room: u32) -> Outcome<()> {
        let length = self.frames.len();
        if length > room as usize {
            return Err(budget::too_deep());
        }
        if length == self.frames.capacity() {
            self.charge.grow(&mut self.frames, length.max(32))?;
        }
        self.limit_frames(room);
        Ok(())
    }

    #[inline]
    pub(crate) fn limit_frames(&mut self, room: u32) {
        self.checked_frames = self.frames.capacity().min((room as usize).saturating_add(1));
    }
}
