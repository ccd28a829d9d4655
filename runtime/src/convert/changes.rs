//! Finds what a script has written to a value that it was lent, so that only that is written back.

use std::collections::{HashMap, HashSet};

use super::{Converted, Inbound, Step, checked, unfit, within};
use crate::limits::budget::{self, Charge};
use crate::{Error, Value};

/// With its entry in the table.
const BYTES_PER_OBJECT: usize = 64;

/// A type that a script's writes can reach.
pub trait Changeable {
    /// The part of it that has the form of the script's value, or [`Whole`].
    type Place: ?Sized;

    /// `None` if it can only be replaced.
    #[inline]
    fn place(&mut self) -> Option<&mut Self::Place> {
        None
    }
}

/// The place of a type that is replaced whole if any of it has changed.
pub enum Whole {}

/// A place whose parts can each be brought up to date.
#[allow(missing_docs)]
pub trait WriteBack<'h> {
    /// Whether it finds its parts by key, and so can be a table to the script.
    const IS_KEYED: bool = false;

    fn write_back(
        &mut self,
        value: &Value,
        from: Inbound<'_, 'h>,
        changes: &Changes,
    ) -> Converted<()>;
}

impl WriteBack<'_> for Whole {
    fn write_back(&mut self, _: &Value, _: Inbound, _: &Changes) -> Converted<()> {
        match *self {}
    }
}

/// A type that holds the items of a list or an array, and lets them be changed.
#[diagnostic::on_unimplemented(
    message = "the script changes the items here, but the Rust value is `{Self}`",
    label = "expected a `Vec`, a slice or an array"
)]
pub trait ChangeableItems<T>: Changeable<Place = [T]> {}

#[diagnostic::do_not_recommend]
impl<T, C: Changeable<Place = [T]> + ?Sized> ChangeableItems<T> for C {}

/// What each mutable object of a value held when it crossed.
pub struct Changes {
    /// The value.
    pub root: Value,
    before: HashMap<usize, Vec<Value>>,
    /// The frozen objects. They live as long as this, so no other has the identity of one.
    frozen: HashSet<usize>,
    _charge: Charge,
}

impl Changes {
    /// Starts to watch a value that has just been converted, and so shares no part.
    #[inline]
    pub fn watch(root: &Value) -> Converted<Changes> {
        let mut before = HashMap::new();
        let mut frozen = HashSet::new();
        let mut charge = Charge::NONE;
        let mut pending = vec![root.clone()];
        while let Some(value) = pending.pop() {
            pending.extend(parts_of(&value).filter(Value::is_pointer));
            if let Some(slots) = value.try_slots() {
                checked(charge.add(BYTES_PER_OBJECT + size_of_val(slots)))?;
                checked(budget::scan(size_of_val(slots)))?;
                before.insert(value.identity(), parts_of(&value).collect());
            } else if !value.fields().is_empty() {
                checked(charge.add(2 * size_of::<usize>()))?;
                frozen.insert(value.identity());
            }
        }
        Ok(Changes { root: root.clone(), before, frozen, _charge: charge })
    }

    #[inline]
    fn before(&self, object: &Value) -> &[Value] {
        object
            .try_slots()
            .and_then(|_| self.before.get(&object.identity()))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether `object` was made from a Rust value, and not by the script.
    #[inline]
    pub(super) fn has(&self, object: &Value) -> bool {
        let identity = object.identity();
        object.is_pointer()
            && (self.before.contains_key(&identity) || self.frozen.contains(&identity))
    }

    /// Whether a field of a record, or an item of an array, is not the one that crossed.
    #[inline]
    pub fn is_new(&self, object: &Value, index: usize) -> bool {
        self.before(object).get(index).is_some_and(|old| !old.is_same(&object.record_field(index)))
    }

    /// Whether anything inside `value` has changed.
    #[inline]
    pub fn touches(&self, value: &Value) -> bool {
        let mut pending = vec![value.clone()];
        while let Some(value) = pending.pop() {
            if (0..value.slots().len()).any(|index| self.is_new(&value, index)) {
                return true;
            }
            pending.extend(parts_of(&value).filter(Value::is_pointer));
        }
        false
    }

    /// Calls `update` on each of `own` with its item of the list or array `value`, and whether that
    /// is new. Items that have only been reordered are moved, with all that the script did not see.
    pub fn items<T>(
        &self,
        own: &mut (impl ChangeableItems<T> + ?Sized),
        value: &Value,
        mut update: impl FnMut(&mut T, &Value, bool) -> Converted<()>,
    ) -> Converted<()> {
        let Some(own) = own.place() else {
            return if self.touches(value) {
                Err(Changes::cannot_replace("a shared value"))
            } else {
                Ok(())
            };
        };
        let is_reordered = self.order_of(value).map(|order| reorder(own, order)).is_some();
        let mut each = |(index, (own, item)): (usize, (&mut T, Value))| {
            let is_new = !is_reordered && self.is_new(value, index);
            update(own, &item, is_new).map_err(|error| within(error, Step::Item(index)))
        };
        match value.try_slots() {
            Some(_) => own.iter_mut().zip(parts_of(value)).enumerate().try_for_each(&mut each),
            None => {
                own.iter_mut().zip(value.elements().cloned()).enumerate().try_for_each(&mut each)
            }
        }
    }

    /// Where each item of `array` was at first, if it has just the objects that it had.
    #[inline]
    fn order_of(&self, array: &Value) -> Option<Vec<usize>> {
        let before = self.before(array);
        let has_moved = (0..before.len()).any(|index| self.is_new(array, index));
        if !has_moved || !before.iter().all(Value::is_pointer) {
            return None;
        }
        let mut positions: HashMap<usize, usize> =
            before.iter().map(Value::identity).zip(0..).collect();
        parts_of(array)
            .map(|item| item.is_pointer().then(|| positions.remove(&item.identity()))?)
            .collect()
    }

    /// The error for a write that the Rust value cannot take.
    #[cold]
    pub fn cannot_replace(what: &str) -> Error {
        unfit(format!("the script's write cannot reach the host, since it replaces {what}"))
    }
}

fn parts_of(value: &Value) -> impl Iterator<Item = Value> {
    value.slots().iter().map(|slot| slot.get()).chain(value.fields().iter().cloned())
}

/// Puts at each position the item that was at `order[position]`.
fn reorder<T>(items: &mut [T], mut order: Vec<usize>) {
    for start in 0..items.len() {
        let mut position = start;
        loop {
            let source = std::mem::replace(&mut order[position], position);
            if source == start {
                break;
            }
            items.swap(position, source);
            position = source;
        }
    }
}
