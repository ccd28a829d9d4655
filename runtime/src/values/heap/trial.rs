//! Finds garbage cycles by trial deletion, after Bacon and Rajan, "Concurrent Cycle Collection in
//! Reference Counted Systems".
//!
//! The references among all that the suspects reach are subtracted from the counts. What still has a
//! count is held from outside, and so is all that it reaches. The rest is garbage.
//!
//! From `judge` to `seize` the counts and layouts are not true, so no `Value` may be used.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::num::NonZeroU64;
use std::{ptr, slice};

use super::{Layout, SLOTS_BIT, Value};

/// Set in the layout of an object that has been reached, and is not known to be alive.
pub(super) const DOUBTED: Layout = 1 << 31;

/// A pointer value that does not count as a reference. Every method needs its object to be live.
#[derive(Clone, Copy)]
pub(super) struct Object(NonZeroU64);

/// The outcome of a trial, while the garbage is still marked.
#[must_use]
pub(super) struct Verdict {
    garbage: Vec<Object>,
    pub(super) live_bytes: usize,
}

/// A reference to each garbage object that was stored into. Dropping it breaks their cycles.
pub(super) struct Garbage(Vec<Value>);

impl Object {
    pub(super) fn of(value: &Value) -> Object {
        Object(value.0)
    }

    fn value(self) -> ManuallyDrop<Value> {
        ManuallyDrop::new(Value::from_bits(self.0.get()))
    }

    fn layout(self) -> *mut Layout {
        self.value().place_of_layout()
    }

    fn has_slots(self) -> bool {
        self.0.get() & SLOTS_BIT != 0
    }

    unsafe fn parts(self) -> *mut [Value] {
        // SAFETY: the object is live, and its layout counts its parts.
        unsafe {
            let layout = *self.layout() & !DOUBTED;
            let count = if self.has_slots() { layout } else { layout & 0xffff };
            ptr::slice_from_raw_parts_mut(self.value().address().add(1).cast(), count as usize)
        }
    }

    /// Those of its parts that have parts themselves.
    unsafe fn children(self) -> impl Iterator<Item = Object> {
        // SAFETY: nothing writes to a part during a trial, and each keeps its object alive.
        unsafe {
            let words =
                slice::from_raw_parts(self.parts().cast::<NonZeroU64>(), self.parts().len());
            let objects =
                words.iter().filter(|word| word.get() & 0b11 == 0).map(|word| Object(*word));
            objects.filter(|child| !child.parts().is_empty())
        }
    }

    /// Adds to its count, and gives the result.
    unsafe fn count(self, change: i32) -> u32 {
        // SAFETY: the object is live.
        let references =
            unsafe { &*ptr::with_exposed_provenance::<Cell<u32>>(self.0.get() as usize) };
        references.set(references.get().wrapping_add_signed(change));
        references.get()
    }

    unsafe fn is_doubted(self) -> bool {
        // SAFETY: the object is live.
        unsafe { *self.layout() & DOUBTED != 0 }
    }

    /// Says whether that is a change.
    unsafe fn set_doubted(self, is_doubted: bool) -> bool {
        // SAFETY: the object is live, and nothing holds a reference to its layout.
        unsafe {
            let is_change = self.is_doubted() != is_doubted;
            if is_change {
                *self.layout() ^= DOUBTED;
            }
            is_change
        }
    }

    /// # Safety
    /// The object is live.
    pub(super) unsafe fn is_condemned_blank(self) -> bool {
        // SAFETY: the caller's promise.
        !self.has_slots() && unsafe { self.is_doubted() }
    }
}

/// # Safety
/// The suspects are distinct live objects. Each frozen one comes with a reference that its ring holds.
pub(super) unsafe fn judge(suspects: impl Iterator<Item = Object>) -> Verdict {
    let mut reached: Vec<Object> = suspects.collect();
    let blanks: Vec<Object> =
        reached.iter().copied().filter(|object| !object.has_slots()).collect();
    let mut live_bytes = 0;
    // SAFETY: all that a live object reaches is live, and nothing is freed here.
    unsafe {
        for suspect in &reached {
            suspect.set_doubted(true);
        }
        for blank in &blanks {
            blank.count(-1);
        }
        let mut next = 0;
        while let Some(&parent) = reached.get(next) {
            for child in parent.children() {
                child.count(-1);
                if child.set_doubted(true) {
                    reached.push(child);
                }
            }
            next += 1;
        }
        let mut alive = Vec::new();
        for &object in &reached {
            if object.count(0) > 0 && object.set_doubted(false) {
                alive.push(object);
            }
            while let Some(parent) = alive.pop() {
                live_bytes += (1 + parent.parts().len()) * size_of::<Value>();
                for child in parent.children() {
                    child.count(1);
                    if child.set_doubted(false) {
                        alive.push(child);
                    }
                }
            }
        }
        reached.retain(|object| object.is_doubted());
        for object in reached.iter().flat_map(|parent| parent.children()).chain(blanks) {
            object.count(1);
        }
    }
    Verdict { garbage: reached, live_bytes }
}

impl Verdict {
    /// Ends the trial.
    ///
    /// # Safety
    /// `blanks` are condemned, and each comes with the reference that its ring held.
    pub(super) unsafe fn seize(self, blanks: impl Iterator<Item = Object>) -> Garbage {
        let value = |object: Object| Value::from_bits(object.0.get());
        let mut seized: Vec<Value> = blanks.map(value).collect();
        for object in self.garbage {
            // SAFETY: garbage is live until it is broken up.
            unsafe { object.set_doubted(false) };
            if object.has_slots() {
                seized.push(Value::clone(&object.value()));
            }
        }
        Garbage(seized)
    }
}

impl Garbage {
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Drop for Garbage {
    fn drop(&mut self) {
        for object in self.0.iter().map(Object::of) {
            // SAFETY: this list keeps the object live, and nothing outside can reach or borrow from it.
            unsafe {
                for index in 0..object.parts().len() {
                    drop(object.parts().cast::<Value>().add(index).replace(Value::UNIT));
                }
            }
        }
    }
}
