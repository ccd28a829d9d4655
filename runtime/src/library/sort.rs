//! Sorting. Rust's own sort cannot stop on a failure, and may panic on an inconsistent order.

use super::declare::primitives;
use super::{array, list};
use crate::limits::budget::Scratch;
use crate::{Outcome, Value, Vm};

#[inline]
fn ordering(vm: &mut Vm, order: &Value, left: &Value, right: &Value) -> Outcome<i64> {
    Ok(vm.apply(order, [left.clone(), right.clone()])?.as_int())
}

/// Moves two sorted runs to the end of `merged`. On a tie the left comes first.
#[inline]
fn merge_runs(
    vm: &mut Vm,
    order: &Value,
    left: &mut [Value],
    right: &mut [Value],
    merged: &mut Vec<Value>,
) -> Outcome<()> {
    let mut next_left = 0;
    let mut next_right = 0;
    while next_left < left.len() && next_right < right.len() {
        if ordering(vm, order, &left[next_left], &right[next_right])? <= 0 {
            merged.push(left[next_left].take());
            next_left += 1;
        } else {
            merged.push(right[next_right].take());
            next_right += 1;
        }
    }
    merged.extend(left[next_left..].iter_mut().chain(&mut right[next_right..]).map(Value::take));
    Ok(())
}

#[inline]
fn sorted(vm: &mut Vm, order: &Value, mut all: Scratch<Value>) -> Outcome<Scratch<Value>> {
    let mut merged = Scratch::with_room(all.items.len())?;
    let mut width = 1;
    while width < all.items.len() {
        for runs in all.items.chunks_mut(2 * width) {
            let (left, right) = runs.split_at_mut(width.min(runs.len()));
            merge_runs(vm, order, left, right, &mut merged.items)?;
        }
        std::mem::swap(&mut all, &mut merged);
        merged.items.clear();
        width *= 2;
    }
    Ok(all)
}

primitives!(
    /// A stable merge sort.
    #[ml("List.sort", "List.stable_sort", "List.fast_sort" : "('a -> 'a -> int) -> 'a list -> 'a list")]
    fn sort_list(vm: &mut Vm, order: &Value, items: Value) -> Outcome {
        list::of_vec(&mut sorted(vm, order, list::to_vec(items)?)?.items)
    }

    /// Sorts, and keeps one of each run of equal elements.
    #[ml("List.sort_uniq" : "('a -> 'a -> int) -> 'a list -> 'a list")]
    fn sort_unique(vm: &mut Vm, order: &Value, items: Value) -> Outcome {
        let mut unique = Value::UNIT;
        for item in sorted(vm, order, list::to_vec(items)?)?.items.drain(..) {
            if unique.tag().is_none() || ordering(vm, order, unique.field(0), &item)? != 0 {
                unique = Value::pair(item, unique);
            }
        }
        list::reverse(unique)
    }

    /// Merges two sorted lists.
    #[ml("List.merge" : "('a -> 'a -> int) -> 'a list -> 'a list -> 'a list")]
    fn merge(vm: &mut Vm, order: &Value, left: Value, right: Value) -> Outcome {
        let mut left = list::to_vec(left)?;
        let mut right = list::to_vec(right)?;
        let mut merged = Scratch::with_room(left.items.len() + right.items.len())?;
        merge_runs(vm, order, &mut left.items, &mut right.items, &mut merged.items)?;
        list::of_vec(&mut merged.items)
    }

    /// A stable merge sort, in place.
    #[ml("Array.sort", "Array.stable_sort", "Array.fast_sort" : "('a -> 'a -> int) -> 'a array -> unit")]
    fn sort_array(vm: &mut Vm, order: &Value, items: &Value) -> Outcome<()> {
        let mut sorted = sorted(vm, order, Scratch::of(array::items(items).map(Ok))?)?;
        for (slot, item) in items.slots().iter().zip(sorted.items.drain(..)) {
            items.store(slot, item);
        }
        Ok(())
    }
);
