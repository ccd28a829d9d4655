//! Reading and writing a mutable place, whose value may never be lent.

use super::{Slot, Value};

impl Slot {
    /// The present value.
    #[inline(always)]
    pub fn get(&self) -> Value {
        // SAFETY: cloning runs no code that could write to the slot meanwhile.
        unsafe { (*self.0.as_ptr()).clone() }
    }

    /// The present value, which is an integer.
    #[inline(always)]
    pub fn int(&self) -> i64 {
        // SAFETY: as for `get`.
        unsafe { (*self.0.as_ptr()).as_int() }
    }

    /// The present value, which is a float.
    #[inline(always)]
    pub fn float(&self) -> f64 {
        // SAFETY: as for `get`.
        unsafe { (*self.0.as_ptr()).as_float() }
    }

    /// What `read` gives of the slot at `index` of the present value, if it has one.
    #[inline(always)]
    fn inside<R>(&self, index: i64, read: fn(&Slot) -> R) -> Option<R> {
        // SAFETY: callers pass readers that run no code which could write to this slot.
        let slots = unsafe { (*self.0.as_ptr()).try_slots()? };
        slots.get(usize::try_from(index as u64).ok()?).map(read)
    }

    /// An element of the present value, which is read without counting a reference to that.
    #[inline(always)]
    pub fn get_inside(&self, index: i64) -> Option<Value> {
        self.inside(index, Slot::get)
    }

    /// The same, for an integer.
    #[inline(always)]
    pub fn int_inside(&self, index: i64) -> Option<i64> {
        self.inside(index, Slot::int)
    }

    /// The same, for a float.
    #[inline(always)]
    pub fn float_inside(&self, index: i64) -> Option<f64> {
        self.inside(index, Slot::float)
    }

    /// Stores a value and returns the old one. The collector is not told.
    #[inline(always)]
    pub(crate) fn replace(&self, value: Value) -> Value {
        self.0.replace(value)
    }
}
