//! The fields of mutable records.

use std::cell::Cell;

use crate::{Slot, Value};

/// A field of a record that has slots.
#[inline(always)]
pub fn field(slots: &[Slot], index: usize) -> &Slot {
    slots.get(index).expect("a record has a fixed number of fields")
}

/// A field of a record whose fields may all be floats. It has slots all the same unless
/// [`Value::floats`] made it.
#[derive(Clone, Copy)]
pub struct FloatField<'a> {
    record: &'a Value,
    raw: &'a [Cell<f64>],
    index: usize,
}

impl<'a> FloatField<'a> {
    /// `raw` is what [`Value::raw_floats`] gives of `record`.
    #[inline(always)]
    pub fn new(record: &'a Value, raw: &'a [Cell<f64>], index: usize) -> FloatField<'a> {
        FloatField { record, raw, index }
    }

    /// The present value.
    #[inline(always)]
    pub fn get(self) -> Value {
        self.record.record_field(self.index)
    }

    /// The present value, which is a float.
    #[inline(always)]
    pub fn float(self) -> f64 {
        match self.raw.get(self.index) {
            Some(number) => number.get(),
            None => field(self.record.slots(), self.index).float(),
        }
    }

    /// Stores a value.
    #[inline(always)]
    pub fn set(self, value: Value) {
        match self.raw.get(self.index) {
            Some(number) => number.set(value.into_float()),
            None => self.record.set_slot(self.index, value),
        }
    }

    /// Stores a float.
    #[inline(always)]
    pub fn set_float(self, new: f64) {
        match self.raw.get(self.index) {
            Some(number) => number.set(new),
            None => field(self.record.slots(), self.index).set_float(new),
        }
    }
}
