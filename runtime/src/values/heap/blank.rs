//! Frozen objects that are handed out before their fields exist, as `let rec l = 1 :: l` needs.
//!
//! A blank has no fields to lend, so nothing can be borrowing them when they are written.

use std::mem::ManuallyDrop;

use super::{Tag, Value};

impl Value {
    /// A frozen object that [`Value::fill`] will give `count` fields.
    pub(crate) fn blank(count: u16) -> Value {
        assert!(count > 0);
        // SAFETY: a blank is taken to have only its first word, which is written.
        unsafe {
            let (value, body) = Value::allocate(u32::from(Tag::BLANK.0) << 16, count.into(), 0);
            body.write(count.into());
            ManuallyDrop::into_inner(value)
        }
    }

    /// How many fields a blank has room for. Zero for any other value.
    pub(super) fn room(&self) -> usize {
        match self.tag() {
            // SAFETY: only `blank` uses this tag, and it wrote the count.
            Some(Tag::BLANK) => unsafe { self.address().add(1).read() as usize },
            _ => 0,
        }
    }

    /// Makes a blank, or an object with slots, a copy of `model`, which has the same size.
    pub(crate) fn fill(&self, model: &Value) {
        if let Some(slots) = self.try_slots() {
            for index in model.compared_parts().take(slots.len()) {
                self.set_slot(index, model.record_field(index));
            }
            return;
        }
        let room = self.room();
        let fields = model.fields();
        let layout = model.frozen_layout().filter(|_| room > 0 && room == fields.len());
        let layout = layout.expect("a blank has the size of its value");
        // A clone can panic, so all are made before the count in the first word is overwritten.
        let fields = fields.to_vec();
        // SAFETY: there is room for the fields, and no reference to them is alive.
        unsafe {
            for (index, field) in fields.into_iter().enumerate() {
                self.address().add(1 + index).cast::<Value>().write(field);
            }
            self.place_of_layout().write(layout);
        }
        self.watch_blank();
    }
}
