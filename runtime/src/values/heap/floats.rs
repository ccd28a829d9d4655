//! A mutable record of floats, as native code makes it: a count, and then the numbers as they are.
//!
//! A store into one has nothing to encode or release. To the rest of the heap it has no fields.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::slice;

use super::{Layout, Tag, Value};

const LAYOUT: Layout = (Tag::FLOATS.0 as Layout) << 16;

impl Value {
    /// Such a record.
    #[inline(always)]
    pub fn floats<const N: usize>(numbers: [f64; N]) -> Value {
        // SAFETY: there is room for the count and the numbers, and both are written.
        unsafe {
            let (value, body) = Value::allocate(LAYOUT, 1 + N, 0);
            body.write(N as u64);
            body.add(1).cast::<[f64; N]>().write(numbers);
            ManuallyDrop::into_inner(value)
        }
    }

    /// The fields of such a record. Any other value has none.
    #[inline(always)]
    pub fn raw_floats(&self) -> &[Cell<f64>] {
        if self.frozen_layout() != Some(LAYOUT) {
            return &[];
        }
        // SAFETY: only `floats` uses this tag, and nothing reaches the numbers but through cells.
        unsafe {
            let count = self.address().add(1).read() as usize;
            slice::from_raw_parts(self.address().add(2).cast(), count)
        }
    }
}
