//! How tuples, lists, options, strings and records are laid out as values.

pub(crate) mod compare;
pub mod exception;
pub mod format;
pub(crate) mod hash;
pub(crate) mod heap;
pub mod literal;

use std::{fmt, iter, mem};

use crate::limits::budget;
use crate::rare::rare;
use crate::{Slot, Tag, Value};

/// What each element of a list takes.
pub(crate) const CELL_BYTES: usize = 3 * size_of::<Value>();

/// A structural record's label at run time: a 62-bit hash of its name, so that separately compiled
/// phrases and the host agree on it without a shared table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub i64);

impl Label {
    /// The label of the field called `name` (FNV-1a).
    pub fn of(name: &str) -> Label {
        let mix = |hash: u64, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
        Label((name.bytes().fold(0xcbf2_9ce4_8422_2325, mix) >> 2) as i64)
    }
}

impl Value {
    /// Moves the value out and leaves `()`.
    #[inline(always)]
    pub fn take(&mut self) -> Value {
        mem::replace(self, Value::UNIT)
    }

    /// A frozen object.
    #[inline(always)]
    pub fn block<const N: usize>(tag: Tag, fields: [Value; N]) -> Value {
        // With nothing to drop on a panic, the fields need not pass through memory.
        let mut fields = mem::ManuallyDrop::new(fields);
        Value::block_with(tag, N, |index| fields[index].take())
    }

    /// A frozen object whose fields are moved out of `fields`.
    #[inline]
    pub fn block_from(tag: Tag, fields: &mut [Value]) -> Value {
        Value::block_with(tag, fields.len(), |index| fields[index].take())
    }

    /// An array or mutable record whose items are moved out of `items`.
    #[inline]
    pub fn slots_from(items: &mut [Value]) -> Value {
        Value::slots_with(items.len(), |index| items[index].take())
    }

    /// A field of a frozen object.
    #[inline(always)]
    pub fn field(&self, index: usize) -> &Value {
        &self.fields()[index]
    }

    /// The fields of a frozen object that has `N`.
    #[inline(always)]
    pub fn view<const N: usize>(&self) -> &[Value; N] {
        self.fields().try_into().expect("a constructor has a fixed number of fields")
    }

    /// The slots of an array or a mutable record.
    #[inline(always)]
    pub fn slots(&self) -> &[Slot] {
        self.try_slots().unwrap_or_default()
    }

    /// Changes an element of an array, or a field of a mutable record.
    #[inline(always)]
    pub fn set_slot(&self, index: usize, value: Value) {
        self.store(&self.slots()[index], value);
    }

    /// The same, for one of its slots that has been found already.
    #[inline(always)]
    pub fn store(&self, slot: &Slot, value: Value) {
        if value.is_pointer() {
            self.watch();
        }
        drop(slot.replace(value));
    }

    /// Whether a glance shows that it leads to nothing mutable: it is a leaf, or a few of them.
    #[inline]
    pub(crate) fn is_plain(&self) -> bool {
        let is_leaf = |value: &Value| !value.is_pointer() || value.tag() >= Some(Tag::STRING);
        is_leaf(self) || (1..=4).contains(&self.fields().len()) && self.fields().iter().all(is_leaf)
    }

    /// A field of a declared record, whether or not the record is mutable.
    pub fn record_field(&self, index: usize) -> Value {
        match (self.try_slots(), self.fields().get(index)) {
            (Some(slots), _) => slots[index].get(),
            (_, Some(field)) => field.clone(),
            _ => Value::float(self.raw_floats()[index].get()),
        }
    }

    /// A structural record, from its fields sorted by name.
    pub fn labelled(fields: &mut [(Label, Value)]) -> Value {
        let count = fields.len();
        Value::block_with(Tag::LABELLED, 2 * count, |index| {
            let (Label(label), value) = &mut fields[index % count];
            if index < count { value.take() } else { Value::int(*label) }
        })
    }

    /// Where a structural record keeps the field `label`.
    #[inline]
    pub fn position_of(&self, label: Label) -> Option<usize> {
        let labels = &self.fields()[self.fields().len() / 2..];
        budget::owe_for_words(labels.len());
        labels.iter().position(|candidate| candidate.small_int() == Some(label.0))
    }

    /// Which constructor this is, counting the type's `constants` constant constructors first.
    #[inline(always)]
    pub fn case(&self, constants: u32) -> i64 {
        match self.tag() {
            Some(tag) => i64::from(constants) + i64::from(tag.0),
            None => self.small_int().unwrap_or_default(),
        }
    }

    /// A string.
    #[inline]
    pub fn string(bytes: &[u8]) -> Value {
        Value::with_bytes(Tag::STRING, bytes.len(), |target| target.copy_from_slice(bytes))
    }

    /// The truth of a `bool`.
    #[inline(always)]
    pub fn is_true(&self) -> bool {
        !self.is(&Value::UNIT)
    }

    /// The same for a value that is not needed again.
    #[inline(always)]
    pub fn into_truth(self) -> bool {
        self.is_true()
    }

    #[inline(always)]
    pub(crate) fn pair(first: Value, second: Value) -> Value {
        Value::block(Tag::FIRST, [first, second])
    }

    #[inline]
    pub(crate) fn option(content: Option<Value>) -> Value {
        content.map_or(Value::UNIT, |content| Value::block(Tag::FIRST, [content]))
    }

    /// The elements of a list.
    #[inline]
    pub fn elements(&self) -> impl Iterator<Item = &Value> {
        let mut rest = self;
        iter::from_fn(move || {
            let [head, tail] = rest.fields() else { return None };
            rest = tail;
            Some(head)
        })
    }

    /// The elements of a list, freeing its cells as it goes.
    #[inline]
    pub fn into_elements(mut self) -> impl Iterator<Item = Value> {
        iter::from_fn(move || {
            self.tag()?;
            let [head, tail] = self.take().unpack();
            self = tail;
            Some(head)
        })
    }

    /// A list of `items`, or the first failure among them.
    #[inline]
    pub(crate) fn try_list<E>(items: impl Iterator<Item = Result<Value, E>>) -> Result<Value, E> {
        Value::try_list_onto(items, Value::UNIT)
    }

    /// Builds front to back: each new cell has one owner, so its tail can be filled in place.
    #[inline]
    pub(crate) fn try_list_onto<E>(
        items: impl Iterator<Item = Result<Value, E>>,
        tail: Value,
    ) -> Result<Value, E> {
        let mut list = Value::UNIT;
        let mut end = &mut list;
        for item in items {
            *end = Value::pair(item?, Value::UNIT);
            end = &mut end.fields_mut().unwrap_or_default()[1];
        }
        *end = tail;
        Ok(list)
    }

    pub(crate) fn list(items: impl DoubleEndedIterator<Item = Value>) -> Value {
        items.rfold(Value::UNIT, |tail, head| Value::pair(head, tail))
    }
}

impl Slot {
    /// Stores an integer, which no cycle can pass through.
    #[inline(always)]
    pub fn set_int(&self, number: i64) {
        self.set_number(Value::int(number));
    }

    /// The same for a float.
    #[inline(always)]
    pub fn set_float(&self, number: f64) {
        self.set_number(Value::float(number));
    }

    /// The old value is nearly always a small number too, which has nothing to release.
    #[inline(always)]
    fn set_number(&self, number: Value) {
        let old = self.replace(number);
        if old.is_pointer() { release(old) } else { mem::forget(old) }
    }

    /// Stores a value that cannot close a cycle: it is a leaf, it was reachable from here already, or
    /// nothing can reach this object yet. Any other goes through [`Value::set_slot`].
    #[inline(always)]
    pub(crate) fn set_acyclic(&self, value: Value) {
        drop(self.replace(value));
    }
}

rare! {
    fn release(value: Value) {
        drop(value);
    }
}

impl fmt::Debug for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<value>")
    }
}
