//! Arrays.

use std::ops::Range;

use super::declare::primitives;
use super::list::to_vec;
use super::traverse::{self, matches};
use crate::limits::budget;
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Slot, Unwind, Value, Vm};

/// Raises what an index outside an array does.
#[cold]
pub fn out_of_bounds() -> Unwind {
    invalid_argument("index out of bounds")
}

/// A length that a script asks for. One past the address space is left for the memory limit to refuse.
#[inline]
pub(super) fn size(length: i64, complaint: &str) -> Outcome<usize> {
    if length < 0 {
        Err(invalid_argument(complaint))
    } else {
        Ok(length.try_into().unwrap_or(usize::MAX))
    }
}

#[inline]
pub(super) fn range_within(
    start: i64,
    length: i64,
    size: usize,
    complaint: &str,
) -> Outcome<Range<usize>> {
    let fits = start >= 0 && length >= 0 && start <= size as i64 - length;
    if fits {
        Ok(start as usize..(start + length) as usize)
    } else {
        Err(invalid_argument(complaint))
    }
}

#[inline]
pub(crate) fn filled(length: usize, item: impl FnMut(usize) -> Value) -> Outcome {
    budget::reserve(length.saturating_mul(size_of::<Value>()))?;
    if length > Value::MOST_SLOTS {
        return Err(budget::out_of_memory());
    }
    Ok(Value::slots_with(length, item))
}

fn try_filled(length: usize, mut item: impl FnMut(usize) -> Outcome) -> Outcome {
    let array = filled(length, |_| Value::UNIT)?;
    for (index, slot) in array.slots().iter().enumerate() {
        slot.set_acyclic(item(index)?);
    }
    Ok(array)
}

#[inline]
fn copy_of(slots: &[Slot]) -> Outcome {
    filled(slots.len(), |index| slots[index].get())
}

#[inline]
pub(super) fn items(array: &Value) -> impl DoubleEndedIterator<Item = Value> {
    array.slots().iter().map(Slot::get)
}

#[inline(always)]
fn slot(array: &Value, index: i64) -> Outcome<&Slot> {
    slot_among(array.slots(), index)
}

/// Where an element is, for native code that has found an array's slots already.
#[inline(always)]
pub fn slot_among(slots: &[Slot], index: i64) -> Outcome<&Slot> {
    usize::try_from(index as u64).ok().and_then(|index| slots.get(index)).ok_or_else(out_of_bounds)
}

#[inline]
fn common_length(left: &Value, right: &Value, complaint: &str) -> Outcome<usize> {
    let length = left.slots().len();
    if length == right.slots().len() { Ok(length) } else { Err(invalid_argument(complaint)) }
}

primitives!(
    /// The number of elements.
    #[ml("Array.length" : "'a array -> int")]
    fn length(array: &Value) -> i64 {
        array.slots().len() as i64
    }

    /// An element, also written `a.(i)`. Raises `Invalid_argument`.
    #[ml("Array.get", "Array.unsafe_get" : "'a array -> int -> 'a")]
    fn get(array: &Value, index: i64) -> Outcome {
        slot(array, index).map(Slot::get)
    }

    /// Changes an element, also written `a.(i) <- x`. Raises `Invalid_argument`.
    #[ml("Array.set", "Array.unsafe_set" : "'a array -> int -> 'a -> unit")]
    fn set(array: &Value, index: i64, item: Value) -> Outcome<()> {
        slot(array, index).map(|slot| array.store(slot, item))
    }

    /// One value, repeated. Raises `Invalid_argument` for a negative length.
    #[ml("Array.make" : "int -> 'a -> 'a array")]
    fn make(length: i64, item: &Value) -> Outcome {
        filled(size(length, "Array.make")?, |_| item.clone())
    }

    /// The array of `f 0` to `f (n - 1)`.
    #[ml("Array.init" : "int -> (int -> 'a) -> 'a array")]
    fn init(vm: &mut Vm, length: i64, function: &Value) -> Outcome {
        let length = size(length, "Array.init")?;
        try_filled(length, |index| vm.apply(function, [Value::int(index as i64)]))
    }

    /// `make_matrix rows columns x`, with separate rows.
    #[ml("Array.make_matrix" : "int -> int -> 'a -> 'a array array")]
    fn make_matrix(rows: i64, columns: i64, item: &Value) -> Outcome {
        let rows = size(rows, "Array.make")?;
        try_filled(rows, |_| budget::tick().and_then(|()| make(columns, item)))
    }

    /// A new array with the same elements.
    #[ml("Array.copy" : "'a array -> 'a array")]
    fn copy(array: &Value) -> Outcome {
        copy_of(array.slots())
    }

    /// `sub a start length`. Raises `Invalid_argument`.
    #[ml("Array.sub" : "'a array -> int -> int -> 'a array")]
    fn sub(array: &Value, start: i64, length: i64) -> Outcome {
        copy_of(&array.slots()[range_within(start, length, array.slots().len(), "Array.sub")?])
    }

    /// Joins two arrays.
    #[ml("Array.append" : "'a array -> 'a array -> 'a array")]
    fn append(front: &Value, back: &Value) -> Outcome {
        concat(&Value::list([front.clone(), back.clone()].into_iter()))
    }

    /// Joins many arrays.
    #[ml("Array.concat" : "'a array list -> 'a array")]
    fn concat(arrays: &Value) -> Outcome {
        let length = arrays.elements().try_fold(0, |sum, array| {
            budget::tick().map(|()| array.slots().len().saturating_add(sum))
        })?;
        let mut all = arrays.elements().flat_map(items);
        filled(length, |_| all.next().unwrap_or(Value::UNIT))
    }

    /// `fill a start length x`.
    #[ml("Array.fill" : "'a array -> int -> int -> 'a -> unit")]
    fn fill(array: &Value, start: i64, length: i64, item: &Value) -> Outcome<()> {
        let slots = &array.slots()[range_within(start, length, array.slots().len(), "Array.fill")?];
        budget::spend(slots.len())?;
        slots.iter().for_each(|slot| array.store(slot, item.clone()));
        Ok(())
    }

    /// `blit source from target to length` copies, even when the two overlap.
    #[ml("Array.blit" : "'a array -> int -> 'a array -> int -> int -> unit")]
    fn blit(source: &Value, from: i64, target: &Value, to: i64, length: i64) -> Outcome<()> {
        let sources =
            &source.slots()[range_within(from, length, source.slots().len(), "Array.blit")?];
        let targets =
            &target.slots()[range_within(to, length, target.slots().len(), "Array.blit")?];
        budget::spend(sources.len())?;
        let pairs = sources.iter().zip(targets);
        let copy = |(source, slot): (&Slot, &Slot)| target.store(slot, source.get());
        if from < to {
            pairs.rev().for_each(copy)
        } else {
            pairs.for_each(copy)
        }
        Ok(())
    }

    /// The elements, as a list.
    #[ml("Array.to_list" : "'a array -> 'a list")]
    fn to_list(array: &Value) -> Outcome {
        Value::try_list(traverse::counted(items(array)))
    }

    /// The elements, as an array.
    #[ml("Array.of_list" : "'a list -> 'a array")]
    fn of_list(list: Value) -> Outcome {
        let items = &mut to_vec(list)?.items;
        filled(items.len(), |index| items[index].take())
    }

    /// Calls the function on each element.
    #[ml("Array.iter" : "('a -> unit) -> 'a array -> unit")]
    fn iter(vm: &mut Vm, function: &Value, array: &Value) -> Outcome<()> {
        vm.for_each(function, items(array))
    }

    /// As `iter`, with the index.
    #[ml("Array.iteri" : "(int -> 'a -> unit) -> 'a array -> unit")]
    fn iteri(vm: &mut Vm, function: &Value, array: &Value) -> Outcome<()> {
        vm.for_each_indexed(function, items(array))
    }

    /// Transforms each element.
    #[ml("Array.map" : "('a -> 'b) -> 'a array -> 'b array")]
    fn map(vm: &mut Vm, function: &Value, array: &Value) -> Outcome {
        try_filled(array.slots().len(), |index| vm.apply(function, [array.slots()[index].get()]))
    }

    /// As `map`, with the index.
    #[ml("Array.mapi" : "(int -> 'a -> 'b) -> 'a array -> 'b array")]
    fn mapi(vm: &mut Vm, function: &Value, array: &Value) -> Outcome {
        let slots = array.slots();
        try_filled(slots.len(), |index| {
            vm.apply(function, [Value::int(index as i64), slots[index].get()])
        })
    }

    /// `iter` on two arrays of one length.
    #[ml("Array.iter2" : "('a -> 'b -> unit) -> 'a array -> 'b array -> unit")]
    fn iter2(vm: &mut Vm, function: &Value, left: &Value, right: &Value) -> Outcome<()> {
        common_length(left, right, "Array.iter2: arrays must have the same length")?;
        items(left).zip(items(right)).try_for_each(|pair| vm.apply(function, pair.into()).map(drop))
    }

    /// `map` on two arrays of one length.
    #[ml("Array.map2" : "('a -> 'b -> 'c) -> 'a array -> 'b array -> 'c array")]
    fn map2(vm: &mut Vm, function: &Value, left: &Value, right: &Value) -> Outcome {
        let length = common_length(left, right, "Array.map2: arrays must have the same length")?;
        try_filled(length, |index| {
            vm.apply(function, [left.slots()[index].get(), right.slots()[index].get()])
        })
    }

    /// Folds from the first element.
    #[ml("Array.fold_left" : "('a -> 'b -> 'a) -> 'a -> 'b array -> 'a")]
    fn fold_left(vm: &mut Vm, function: &Value, initial: Value, array: &Value) -> Outcome {
        vm.fold(function, initial, items(array))
    }

    /// Folds from the last element.
    #[ml("Array.fold_right" : "('b -> 'a -> 'a) -> 'b array -> 'a -> 'a")]
    fn fold_right(vm: &mut Vm, function: &Value, array: &Value, initial: Value) -> Outcome {
        vm.fold_back(function, items(array), initial)
    }

    /// Whether every element satisfies the predicate.
    #[ml("Array.for_all" : "('a -> bool) -> 'a array -> bool")]
    fn for_all(vm: &mut Vm, predicate: &Value, array: &Value) -> Outcome<bool> {
        Ok(vm.first_giving(false, predicate, items(array))?.is_none())
    }

    /// Whether some element satisfies the predicate.
    #[ml("Array.exists" : "('a -> bool) -> 'a array -> bool")]
    fn exists(vm: &mut Vm, predicate: &Value, array: &Value) -> Outcome<bool> {
        Ok(vm.first_giving(true, predicate, items(array))?.is_some())
    }

    /// Whether an element equals the value.
    #[ml("Array.mem" : "'a -> 'a array -> bool")]
    fn mem(wanted: &Value, array: &Value) -> Outcome<bool> {
        Ok(traverse::find(items(array), |item| matches(item, wanted))?.is_some())
    }

    /// The first element that satisfies the predicate.
    #[ml("Array.find_opt" : "('a -> bool) -> 'a array -> 'a option")]
    fn find_opt(vm: &mut Vm, predicate: &Value, array: &Value) -> Outcome {
        vm.first_giving(true, predicate, items(array)).map(Value::option)
    }

    /// The first `Some` that the function gives.
    #[ml("Array.find_map" : "('a -> 'b option) -> 'a array -> 'b option")]
    fn find_map(vm: &mut Vm, function: &Value, array: &Value) -> Outcome {
        vm.first_some(function, items(array))
    }

    /// Pairs the elements of two arrays of one length.
    #[ml("Array.combine" : "'a array -> 'b array -> ('a * 'b) array")]
    fn combine(left: &Value, right: &Value) -> Outcome {
        let pair =
            |index: usize| Value::pair(left.slots()[index].get(), right.slots()[index].get());
        try_filled(common_length(left, right, "Array.combine")?, |index| {
            budget::tick().map(|()| pair(index))
        })
    }

    /// The inverse of `combine`.
    #[ml("Array.split" : "('a * 'b) array -> 'a array * 'b array")]
    fn split(pairs: &Value) -> Outcome {
        let column = |side| {
            filled(pairs.slots().len(), |index| pairs.slots()[index].get().field(side).clone())
        };
        Ok(Value::pair(column(0)?, column(1)?))
    }
);
