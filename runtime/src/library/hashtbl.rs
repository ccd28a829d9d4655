//! Hash tables, which size and order their buckets as OCaml's do, so that iteration agrees.
//!
//! A table is three slots: its size, an array of buckets, and its first bucket count.
//! A bucket is a list of key and value pairs, the newest first.

use super::declare::primitives;
use super::traverse::{self, matches};
use super::{array, list, list_pairs};
use crate::limits::budget;
use crate::values::exception::Exception;
use crate::{Outcome, Slot, Value, Vm};

const SIZE: usize = 0;
const BUCKETS: usize = 1;
const INITIAL_BUCKETS: usize = 2;

#[inline]
fn index_of(key: &Value, buckets: &Value) -> Outcome<usize> {
    Ok(crate::values::hash::hash(key)? as usize & (buckets.slots().len() - 1))
}

fn with_bucket<R>(
    table: &Value,
    key: &Value,
    action: impl FnOnce(&Slot) -> Outcome<R>,
) -> Outcome<R> {
    let buckets = table.record_field(BUCKETS);
    action(&buckets.slots()[index_of(key, &buckets)?])
}

/// Comes before each store of a binding. Most tables hold only numbers and strings.
#[inline]
fn admit(table: &Value, key: &Value, value: &Value) {
    if !key.is_plain() || !value.is_plain() {
        table.record_field(BUCKETS).watch();
    }
}

#[inline]
fn lookup(table: &Value, key: &Value) -> Outcome<Option<Value>> {
    with_bucket(table, key, |bucket| list_pairs::lookup(key, &bucket.get()))
}

#[inline]
fn change_size(table: &Value, change: i64) {
    table.slots()[SIZE].set_acyclic(Value::int(length(table) + change));
}

#[inline]
fn empty_buckets(table: &Value, count: usize) -> Outcome<()> {
    table.slots()[BUCKETS].set_acyclic(array::filled(count, |_| Value::UNIT)?);
    table.slots()[SIZE].set_acyclic(Value::int(0));
    Ok(())
}

#[inline]
fn grow(table: &Value) -> Outcome<()> {
    let old = table.record_field(BUCKETS);
    if length(table) as usize <= 2 * old.slots().len() {
        return Ok(());
    }
    let new = array::filled(2 * old.slots().len(), |_| Value::UNIT)?;
    for bucket in array::items(&old) {
        for entry in list::reverse(bucket)?.into_elements() {
            let slot = &new.slots()[index_of(entry.field(0), &new)?];
            slot.set_acyclic(Value::pair(entry, slot.get()));
        }
    }
    if old.is_watched() {
        new.watch();
    }
    table.slots()[BUCKETS].set_acyclic(new);
    Ok(())
}

/// Each binding as a pair. Of those with one key, the visible one comes first.
#[inline]
pub(crate) fn bindings(table: &Value) -> Outcome<impl Iterator<Item = Value>> {
    let buckets = table.record_field(BUCKETS);
    let count = buckets.slots().len();
    budget::spend(count)?;
    Ok((0..count).flat_map(move |index| buckets.record_field(index).into_elements()))
}

#[inline]
fn entries(buckets: &Value) -> Outcome<impl Iterator<Item = [Value; 2]>> {
    budget::spend(buckets.slots().len())?;
    Ok(array::items(buckets).flat_map(Value::into_elements).map(Value::unpack))
}

primitives!(
    /// An empty table, with room for about this many bindings. No table is randomized.
    #[ml("Hashtbl.create" : "?random:bool -> int -> ('a, 'b) Hashtbl.t")]
    fn create(_random: &Value, expected: i64) -> Outcome {
        let count = (expected.clamp(16, 1 << 40) as u64).next_power_of_two();
        let table = Value::slots_from(&mut [Value::UNIT, Value::UNIT, Value::int(count as i64)]);
        reset(&table).map(|()| table)
    }

    /// The number of bindings, hidden ones included.
    #[ml("Hashtbl.length" : "('a, 'b) Hashtbl.t -> int")]
    fn length(table: &Value) -> i64 {
        table.record_field(SIZE).as_int()
    }

    /// Adds a binding, which hides any earlier one of the key.
    #[ml("Hashtbl.add" : "('a, 'b) Hashtbl.t -> 'a -> 'b -> unit")]
    fn add(table: &Value, key: &Value, value: Value) -> Outcome<()> {
        admit(table, key, &value);
        let entry = Value::pair(key.clone(), value);
        with_bucket(table, key, |bucket| Ok(bucket.replace(Value::pair(entry, bucket.get()))))?;
        change_size(table, 1);
        grow(table)
    }

    /// Replaces the key's binding, or adds one.
    #[ml("Hashtbl.replace" : "('a, 'b) Hashtbl.t -> 'a -> 'b -> unit")]
    fn replace(table: &Value, key: &Value, value: Value) -> Outcome<()> {
        admit(table, key, &value);
        let was_bound = with_bucket(table, key, |bucket| {
            let entry = Value::pair(key.clone(), value.clone());
            let Some(entries) = list_pairs::replace_entry(key, &bucket.get(), Some(entry))? else {
                return Ok(false);
            };
            bucket.set_acyclic(entries);
            Ok(true)
        })?;
        if was_bound { Ok(()) } else { add(table, key, value) }
    }

    /// Removes the key's binding, and uncovers the one before.
    #[ml("Hashtbl.remove" : "('a, 'b) Hashtbl.t -> 'a -> unit")]
    fn remove(table: &Value, key: &Value) -> Outcome<()> {
        with_bucket(table, key, |bucket| {
            if let Some(others) = list_pairs::replace_entry(key, &bucket.get(), None)? {
                bucket.set_acyclic(others);
                change_size(table, -1);
            }
            Ok(())
        })
    }

    /// The key's value. Raises `Not_found`.
    #[ml("Hashtbl.find" : "('a, 'b) Hashtbl.t -> 'a -> 'b")]
    fn find(table: &Value, key: &Value) -> Outcome {
        lookup(table, key)?.ok_or_else(|| Exception::NotFound.raise())
    }

    /// The key's value.
    #[ml("Hashtbl.find_opt" : "('a, 'b) Hashtbl.t -> 'a -> 'b option")]
    fn find_opt(table: &Value, key: &Value) -> Outcome {
        lookup(table, key).map(Value::option)
    }

    /// All of the key's values, the newest first.
    #[ml("Hashtbl.find_all" : "('a, 'b) Hashtbl.t -> 'a -> 'b list")]
    fn find_all(table: &Value, key: &Value) -> Outcome {
        let value_of =
            |entry: &Value| Ok(matches(entry.field(0), key)?.then(|| entry.field(1).clone()));
        with_bucket(table, key, |bucket| {
            Value::try_list(bucket.get().elements().filter_map(|entry| value_of(entry).transpose()))
        })
    }

    /// Whether the key is bound.
    #[ml("Hashtbl.mem" : "('a, 'b) Hashtbl.t -> 'a -> bool")]
    fn mem(table: &Value, key: &Value) -> Outcome<bool> {
        Ok(lookup(table, key)?.is_some())
    }

    /// Calls the function on each binding.
    #[ml("Hashtbl.iter" : "('a -> 'b -> unit) -> ('a, 'b) Hashtbl.t -> unit")]
    fn iter(vm: &mut Vm, function: &Value, table: &Value) -> Outcome<()> {
        entries(&table.record_field(BUCKETS))?
            .try_for_each(|entry| vm.apply(function, entry).map(drop))
    }

    /// Folds the bindings.
    #[ml("Hashtbl.fold" : "('a -> 'b -> 'c -> 'c) -> ('a, 'b) Hashtbl.t -> 'c -> 'c")]
    fn fold(vm: &mut Vm, function: &Value, table: &Value, initial: Value) -> Outcome {
        entries(&table.record_field(BUCKETS))?
            .try_fold(initial, |total, [key, value]| vm.apply(function, [key, value, total]))
    }

    /// Changes each binding, or removes it where the function gives `None`.
    #[ml("Hashtbl.filter_map_inplace" : "('a -> 'b -> 'b option) -> ('a, 'b) Hashtbl.t -> unit")]
    fn filter_map_in_place(vm: &mut Vm, function: &Value, table: &Value) -> Outcome<()> {
        let buckets = table.record_field(BUCKETS);
        buckets.watch();
        for bucket in traverse::counted(buckets.slots().iter()) {
            let bucket = bucket?;
            let mut removed = 0;
            let mut revised = |entry: &Value| {
                let value = vm.apply(function, [entry.field(0).clone(), entry.field(1).clone()])?;
                removed += i64::from(value.tag().is_none());
                Ok(value
                    .fields()
                    .first()
                    .map(|value| Value::pair(entry.field(0).clone(), value.clone())))
            };
            bucket.set_acyclic(Value::try_list(
                bucket.get().elements().filter_map(|entry| revised(entry).transpose()),
            )?);
            change_size(table, -removed);
        }
        Ok(())
    }

    /// Removes every binding.
    #[ml("Hashtbl.clear" : "('a, 'b) Hashtbl.t -> unit")]
    fn clear(table: &Value) -> Outcome<()> {
        empty_buckets(table, table.record_field(BUCKETS).slots().len())
    }

    /// Removes every binding, and shrinks the table to its first size.
    #[ml("Hashtbl.reset" : "('a, 'b) Hashtbl.t -> unit")]
    fn reset(table: &Value) -> Outcome<()> {
        empty_buckets(table, array::size(table.record_field(INITIAL_BUCKETS).as_int(), "")?)
    }

    /// A separate table with the same bindings.
    #[ml("Hashtbl.copy" : "('a, 'b) Hashtbl.t -> ('a, 'b) Hashtbl.t")]
    fn copy(table: &Value) -> Outcome {
        let copy = array::copy(table)?;
        copy.slots()[BUCKETS].set_acyclic(array::copy(&table.record_field(BUCKETS))?);
        Ok(copy)
    }

    /// A non-negative hash, which equal values share.
    #[ml("Hashtbl.hash" : "'a -> int")]
    fn hash(value: &Value) -> Outcome<i64> {
        crate::values::hash::hash(value)
    }
);
