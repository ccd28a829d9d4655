//! A list that is built from the front, at its end.
//!
//! It is held by its last cell, which shows no fields and points to the first. The cell before the
//! last points to it too, but uncounted: nothing can reach that pointer until the list is closed.

use std::mem::ManuallyDrop;

use super::{Layout, Tag, Value};

const OPEN: Layout = (Tag::OPEN_LIST.0 as u32) << 16;
const CLOSED: Layout = (Tag::FIRST.0 as u32) << 16 | 2;

impl Value {
    /// The open list `self`, or `[]`, with `item` at its end.
    #[inline(always)]
    pub(crate) fn appended(self, item: Value) -> Value {
        let list = ManuallyDrop::new(self);
        assert!(!list.is_pointer() || list.tag() == Some(Tag::OPEN_LIST) && list.is_unique());
        // SAFETY: both words of the new cell are written. `list` was the one way to the old cells.
        unsafe {
            let (cell, body) = Value::allocate(OPEN, 2, 0);
            body.cast::<Value>().write(item);
            body.add(1).write(if list.is_pointer() {
                list.close_onto(cell.bits())
            } else {
                cell.bits()
            });
            ManuallyDrop::into_inner(cell)
        }
    }

    /// The ordinary list of what has been appended.
    #[inline]
    pub(crate) fn closed(self) -> Value {
        if self.tag() != Some(Tag::OPEN_LIST) || !self.is_unique() {
            return self;
        }
        // SAFETY: the reference that is given up becomes the counted one of the cell before.
        Value::from_bits(unsafe { ManuallyDrop::new(self).close_onto(Value::UNIT.bits()) })
    }

    /// Makes this last cell an ordinary one with `tail`, and gives the first cell.
    ///
    /// # Safety
    /// It is an open list's, and nothing else refers to it.
    #[inline(always)]
    pub(super) unsafe fn close_onto(&self, tail: u64) -> u64 {
        // SAFETY: the caller's promise.
        unsafe {
            self.address().cast::<Layout>().add(1).write(CLOSED);
            self.address().add(2).replace(tail)
        }
    }
}
