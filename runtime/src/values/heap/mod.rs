//! The one-word, reference-counted `Value`. This module holds all of the project's `unsafe` code,
//! behind an interface that is safe for any value: a wrong accessor sees zero or an empty slice.
//!
//! | low bits | meaning |
//! | --- | --- |
//! | `xx1` | an integer that fits 63 bits; wider ones are boxed as bytes |
//! | `x10` | a float of ordinary magnitude; others are boxed as bytes |
//! | `000` | a pointer to a frozen object: a header and fields, or a header, a length and bytes |
//! | `100` | a pointer to a header, mutable slots, and a word for [`cycles`] |
//!
//! A header is a count of references and a layout. With slots the layout comes first, so that any
//! pointer, with its low bits, is the address of its count.
//!
//! Floats use the rotation from "Float Self-Tagging" (Melançon, Feeley and Serrano).
//! A frozen object changes only through `&mut` to its sole reference, so it can lend out its
//! fields. Slots can change at any time, so they hand out only clones.

#![allow(unsafe_code)]

mod blank;
pub(crate) mod cycles;
mod destroy;
mod floats;
#[cfg(test)]
mod model;
pub(crate) mod object;
mod open_list;
pub(crate) mod pool;
mod slot;
mod trial;

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::{self, ManuallyDrop};
use std::num::NonZeroU64;
use std::ptr::{self, NonNull};
use std::slice;

use crate::rare::rare;

/// Any script value. It belongs to the thread that made it.
#[repr(transparent)]
pub struct Value(NonZeroU64, PhantomData<*const ()>);

/// A mutable place: an element of an array, or a field of a record that has a mutable field.
#[repr(transparent)]
pub struct Slot(Cell<Value>);

/// What a frozen object is. Small tags number a variant's constructors that carry data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tag(pub u16);

impl Tag {
    /// Tuples, declared records, `::`, `Some` and `Ok`.
    pub const FIRST: Tag = Tag(0);
    /// A structural record: its values, then as many labels.
    pub const LABELLED: Tag = Tag(0x7ff0);
    /// An exception, laid out as [`exception`](crate::values::exception) says.
    pub const EXCEPTION: Tag = Tag(0x7ff1);
    /// A function's number, its identity, then the values that it captured. A named function is
    /// built anew at each mention, and all its copies share an identity. Any other has zero.
    pub const CLOSURE: Tag = Tag(0x7ff2);
    pub(crate) const PARTIAL: Tag = Tag(0x7ff3);
    pub(crate) const HOST_FUNCTION: Tag = Tag(0x7ff4);
    pub(crate) const PRINTER: Tag = Tag(0x7ff5);
    /// A mutable record of floats, as [`Value::floats`] makes it.
    pub(crate) const FLOATS: Tag = Tag(0x7ff9);
    /// The last cell of a list that is being built. It shows no fields.
    const OPEN_LIST: Tag = Tag(0x7ffa);
    /// A value of the host's, as [`Value::object`] makes it.
    pub(crate) const OBJECT: Tag = Tag(0x7ffb);
    /// Shows no fields until it is filled. Its first word says how many it has room for.
    const BLANK: Tag = Tag(0x7ffc);
    pub(crate) const STRING: Tag = Tag(0x7ffd);
    pub(crate) const WIDE_INT: Tag = Tag(0x7ffe);
    pub(crate) const WIDE_FLOAT: Tag = Tag(0x7fff);

    #[inline(always)]
    fn holds_bytes(self) -> bool {
        self >= Tag::STRING
    }
}

/// For slots, their count. Otherwise the tag in the high half and the field count in the low.
/// The top bit is clear, except during a collection.
type Layout = u32;

/// A borrowed value that is passed in a register, so that the owner need not keep it in memory.
#[repr(transparent)]
struct Alias<'a>(ManuallyDrop<Value>, PhantomData<&'a Value>);

impl Alias<'_> {
    rare! {
        fn wide_bits(self) -> u64 {
            self.0.bytes().try_into().map_or(0, u64::from_ne_bytes)
        }
    }
}

const SLOTS_BIT: u64 = 0b100;
const FLOAT_OFFSET: u64 = (128 << 52) + (0b10 << 60);

impl Value {
    /// The most slots that an object can have.
    pub(crate) const MOST_SLOTS: usize = trial::DOUBTED as usize - 1;

    /// `()`, `false`, `0`, `[]` and `None`.
    pub const UNIT: Value = Value::from_bits(1);
    /// MyPL's `null`: a NaN that no arithmetic produces.
    pub const NULL: Value =
        Value::from_bits(0x7ff4_0000_dead_0001_u64.wrapping_add(FLOAT_OFFSET).rotate_left(4));

    #[inline(always)]
    const fn from_bits(bits: u64) -> Value {
        // SAFETY: every caller sets a tag bit or passes a non-null address.
        Value(unsafe { NonZeroU64::new_unchecked(bits) }, PhantomData)
    }

    #[inline(always)]
    fn bits(&self) -> u64 {
        self.0.get()
    }

    /// Whether both are the same word. `==` in a script is [`Value::is_same`].
    #[inline(always)]
    pub fn is(&self, other: &Value) -> bool {
        self.bits() == other.bits()
    }

    /// A number that no other object has while this one lives.
    #[inline(always)]
    pub fn identity(&self) -> usize {
        self.address().addr()
    }

    /// An integer, boolean, character or constant constructor.
    #[inline(always)]
    pub fn int(number: i64) -> Value {
        match number.checked_add(number) {
            Some(doubled) => Value::from_bits(doubled as u64 | 1),
            None => Value::wide(Tag::WIDE_INT, number as u64),
        }
    }

    /// The integer, if it is held without a box.
    #[inline(always)]
    pub fn small_int(&self) -> Option<i64> {
        (self.bits() & 1 == 1).then_some(self.bits() as i64 >> 1)
    }

    /// The same, for a value that the runtime itself has made from a small integer.
    #[inline(always)]
    pub(crate) fn known_small_int(&self) -> i64 {
        self.bits() as i64 >> 1
    }

    /// The sum of two integers, if all three are held without a box.
    #[inline(always)]
    pub(crate) fn small_sum(&self, other: &Value) -> Option<Value> {
        let (left, right) = self.small_words(other)?;
        Some(Value::from_bits(left.checked_add(right - 1)? as u64 | 1))
    }

    /// The words of two integers that have no box, which are in the same order as they are.
    #[inline(always)]
    pub(crate) fn small_words(&self, other: &Value) -> Option<(i64, i64)> {
        (self.bits() & other.bits() & 1 == 1).then_some((self.bits() as i64, other.bits() as i64))
    }

    /// The inverse of [`Value::int`].
    #[inline(always)]
    pub fn as_int(&self) -> i64 {
        self.small_int().unwrap_or_else(|| self.alias().wide_bits() as i64)
    }

    /// The same for a value that is not needed again, and mostly has no box to let go of.
    #[inline(always)]
    pub fn into_int(self) -> i64 {
        let this = ManuallyDrop::new(self);
        this.small_int().unwrap_or_else(|| ManuallyDrop::into_inner(this).into_wide_bits() as i64)
    }

    /// A float.
    #[inline(always)]
    pub fn float(number: f64) -> Value {
        match number.to_bits().wrapping_add(FLOAT_OFFSET).rotate_left(4) {
            bits if bits & 0b11 == 0b10 => Value::from_bits(bits),
            _ => Value::wide(Tag::WIDE_FLOAT, number.to_bits()),
        }
    }

    #[inline(always)]
    pub(crate) fn is_small_float(&self) -> bool {
        self.bits() & 0b11 == 0b10
    }

    /// The inverse of [`Value::float`].
    #[inline(always)]
    pub fn as_float(&self) -> f64 {
        self.small_float().unwrap_or_else(|| f64::from_bits(self.alias().wide_bits()))
    }

    /// The same for a value that is not needed again.
    #[inline(always)]
    pub fn into_float(self) -> f64 {
        let this = ManuallyDrop::new(self);
        this.small_float()
            .unwrap_or_else(|| f64::from_bits(ManuallyDrop::into_inner(this).into_wide_bits()))
    }

    #[inline(always)]
    fn small_float(&self) -> Option<f64> {
        // Taking the tag off first leaves one test, and the rest goes into the constant.
        let untagged = self.bits().wrapping_sub(0b10);
        let bits = untagged.rotate_right(4).wrapping_sub(FLOAT_OFFSET - (0b10 << 60));
        (untagged & 0b11 == 0).then_some(f64::from_bits(bits))
    }

    rare! {
        fn wide(tag: Tag, bits: u64) -> Value {
            Value::with_bytes(tag, 8, |bytes| bytes.copy_from_slice(&bits.to_ne_bytes()))
        }
    }

    rare! {
        fn into_wide_bits(self) -> u64 {
            self.alias().wide_bits()
        }
    }

    #[inline(always)]
    fn alias(&self) -> Alias<'_> {
        Alias(ManuallyDrop::new(Value::from_bits(self.bits())), PhantomData)
    }

    #[inline(always)]
    fn address(&self) -> *mut u64 {
        ptr::with_exposed_provenance_mut((self.bits() & !SLOTS_BIT) as usize)
    }

    #[inline(always)]
    fn references(&self) -> Option<&Cell<u32>> {
        // SAFETY: a pointer is the address of its count, and a value keeps its object alive.
        self.is_pointer().then(|| unsafe { &*ptr::with_exposed_provenance(self.bits() as usize) })
    }

    /// The other half of a pointer's header.
    #[inline(always)]
    fn place_of_layout(&self) -> *mut Layout {
        let has_slots = self.bits() & SLOTS_BIT != 0;
        self.address().cast::<Layout>().wrapping_add(usize::from(!has_slots))
    }

    #[inline(always)]
    fn frozen_layout(&self) -> Option<Layout> {
        // SAFETY: it is a pointer, and keeps its object alive.
        (self.bits() & 0b111 == 0).then(|| unsafe { self.place_of_layout().read() })
    }

    #[inline(always)]
    pub(crate) fn is_unique(&self) -> bool {
        self.references().is_some_and(|references| references.get() == 1)
    }

    /// # Safety
    /// The caller initialises the words after the header before the value is used or dropped.
    #[inline(always)]
    unsafe fn allocate(
        layout: Layout,
        words: usize,
        low_bits: u64,
    ) -> (ManuallyDrop<Value>, *mut u64) {
        let memory = pool::allocate(words + 1).as_ptr();
        let value = Value::from_bits(memory.expose_provenance() as u64 + low_bits);
        // SAFETY: the allocation is word-aligned, with one word for the header.
        unsafe {
            memory.cast::<[u32; 2]>().write(if low_bits == 0 { [1, layout] } else { [layout, 1] });
            (ManuallyDrop::new(value), memory.add(1))
        }
    }

    #[inline(always)]
    fn filled(
        layout: Layout,
        count: usize,
        low_bits: u64,
        mut item: impl FnMut(usize) -> Value,
    ) -> Value {
        // SAFETY: `layout` says `count`, and all are written. If `item` panics the object leaks.
        unsafe {
            let has_link = low_bits == SLOTS_BIT;
            let (value, body) = Value::allocate(layout, count + usize::from(has_link), low_bits);
            if has_link {
                body.add(count).write(0);
            }
            for index in 0..count {
                body.add(index).cast::<Value>().write(item(index));
            }
            ManuallyDrop::into_inner(value)
        }
    }

    /// A frozen object whose fields are `field(0)` to `field(count - 1)`.
    #[inline(always)]
    pub fn block_with(tag: Tag, count: usize, field: impl FnMut(usize) -> Value) -> Value {
        assert!(tag < Tag::FLOATS && count <= usize::from(u16::MAX));
        assert!(tag != Tag::CLOSURE || count > 0);
        Value::filled(u32::from(tag.0) << 16 | count as u32, count, 0, field)
    }

    /// An object whose slots start as `item(0)` to `item(count - 1)`.
    #[inline(always)]
    pub fn slots_with(count: usize, item: impl FnMut(usize) -> Value) -> Value {
        assert!(count <= Value::MOST_SLOTS, "sizes are checked before allocating");
        Value::filled(count as u32, count, SLOTS_BIT, item)
    }

    #[inline]
    pub(crate) fn with_bytes(tag: Tag, length: usize, fill: impl FnOnce(&mut [u8])) -> Value {
        assert!(tag.holds_bytes());
        // SAFETY: there is room for the length and the bytes, and both are written.
        let mut value = unsafe {
            let (value, body) = Value::allocate(u32::from(tag.0) << 16, 1 + length.div_ceil(8), 0);
            body.write(length as u64);
            body.add(1).cast::<u8>().write_bytes(0, length);
            ManuallyDrop::into_inner(value)
        };
        fill(value.bytes_mut().unwrap_or_default());
        value
    }

    /// The tag of a frozen object.
    #[inline(always)]
    pub fn tag(&self) -> Option<Tag> {
        self.frozen_layout().map(|layout| Tag((layout >> 16) as u16))
    }

    /// The number of a closure's function.
    #[inline(always)]
    pub(crate) fn function_number(&self) -> Option<usize> {
        // SAFETY: `block_with` gives every closure a first field.
        (self.tag() == Some(Tag::CLOSURE))
            .then(|| (unsafe { self.address().add(1).read() } >> 1) as usize)
    }

    #[inline(always)]
    fn raw_fields(&self) -> *mut [Value] {
        match self.frozen_layout() {
            // SAFETY: the fields follow the header.
            Some(layout) => ptr::slice_from_raw_parts_mut(
                unsafe { self.address().add(1).cast() },
                usize::from(layout as u16),
            ),
            None => &mut [],
        }
    }

    /// The fields of a frozen object.
    #[inline(always)]
    pub fn fields(&self) -> &[Value] {
        // SAFETY: the fields are initialised, and change only through `&mut` to a sole reference.
        unsafe { &*self.raw_fields() }
    }

    /// The fields, if nothing else refers to the object.
    #[inline(always)]
    pub(crate) fn fields_mut(&mut self) -> Option<&mut [Value]> {
        // SAFETY: this is the sole reference, and it is borrowed exclusively.
        self.is_unique().then(|| unsafe { &mut *self.raw_fields() })
    }

    /// Takes apart a frozen object of `N` fields. A sole reference gives up its fields without
    /// touching their counts, and its memory is next in line for reuse.
    #[inline(always)]
    pub fn unpack<const N: usize>(self) -> [Value; N] {
        self.unpack_after::<0, N>()
    }

    /// The same for all but the first fields, which hold small numbers. Anything else there leaks.
    #[inline(always)]
    pub fn unpack_after<const SKIPPED: usize, const N: usize>(self) -> [Value; N] {
        assert!(N > 0 && self.fields().len() == SKIPPED + N);
        let this = ManuallyDrop::new(self);
        // SAFETY: this is a frozen object with those fields. Either it dies without dropping them,
        // or it has another owner and each field gains a reference.
        unsafe {
            let fields =
                ManuallyDrop::new(this.address().add(1 + SKIPPED).cast::<[Value; N]>().read());
            let references = &*this.address().cast::<Cell<u32>>();
            if references.get() == 1 {
                pool::recycle(NonNull::new_unchecked(this.address()), 1 + SKIPPED + N);
            } else {
                // If a count overflows, the panic must find nothing here to drop.
                fields.iter().for_each(|field| mem::forget(field.clone()));
                references.set(references.get() - 1);
            }
            ManuallyDrop::into_inner(fields)
        }
    }

    /// Whether it is an object, and not a number that is held in the word itself.
    #[inline(always)]
    pub(crate) fn is_pointer(&self) -> bool {
        self.bits() & 0b11 == 0
    }

    /// The slots of an array or a mutable record.
    #[inline(always)]
    pub fn try_slots(&self) -> Option<&[Slot]> {
        let header = self.bits().wrapping_sub(SLOTS_BIT);
        // SAFETY: so many values follow the header, and `Slot` is a transparent cell around one.
        (header & 0b111 == 0).then(|| unsafe {
            let header = ptr::with_exposed_provenance::<u64>(header as usize);
            slice::from_raw_parts(header.add(1).cast(), header.cast::<Layout>().read() as usize)
        })
    }

    #[inline(always)]
    fn raw_bytes(&self) -> *mut [u8] {
        if !self.tag().is_some_and(Tag::holds_bytes) {
            return &mut [];
        }
        // SAFETY: only `with_bytes` uses these tags, and it wrote the length.
        unsafe {
            let length = self.address().add(1).read() as usize;
            ptr::slice_from_raw_parts_mut(self.address().add(2).cast(), length)
        }
    }

    /// The bytes of a string.
    #[inline(always)]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: as for `fields`.
        unsafe { &*self.raw_bytes() }
    }

    #[inline(always)]
    pub(crate) fn bytes_mut(&mut self) -> Option<&mut [u8]> {
        // SAFETY: as for `fields_mut`.
        self.is_unique().then(|| unsafe { &mut *self.raw_bytes() })
    }

    /// Gives up this reference if there are others. Says whether it is the last.
    #[inline(always)]
    fn release(&self) -> bool {
        let Some(references) = self.references() else { return false };
        let others = references.get() - 1;
        references.set(others);
        others == 0
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Value {
        if let Some(references) = self.references() {
            references.set(references.get().wrapping_add(1));
            if references.get() == 0 {
                overflow(references);
            }
        }
        Value::from_bits(self.bits())
    }
}

/// Counting first and undoing it here makes a clone one instruction and a branch.
#[cold]
#[inline(never)]
fn overflow(references: &Cell<u32>) -> ! {
    references.set(u32::MAX);
    panic!("memory runs out before a count does")
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if self.release() {
            // SAFETY: that was the last reference.
            unsafe { destroy::destroy(self.bits()) }
        }
    }
}
