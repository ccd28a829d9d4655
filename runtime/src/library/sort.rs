//! Sorting. Rust's own sort cannot stop on a failure, and may panic on an inconsistent order.

use super::declare::primitives;
use super::{array, list};
use crate::limits::budget;
use crate::{Outcome, Value, Vm};

fn ordering(vm: &mut Vm, order: &Value, left: &Value, right: &Value) -> Outcome<i64> {
    Ok(vm.apply(order, [left.clone(), right.clone()])?.as_int())
}

/// Moves two sorted runs to the end of `merged`. On a tie the left comes first.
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

fn sorted(vm: &mut Vm, order: &Value, mut items: Vec<Value>) -> Outcome<Vec<Value>> {
    let mut scratch = budget::Charge::NONE;
    scratch.add(2 * size_of_val(&items[..]))?;
    let mut merged = Vec::with_capacity(items.len());
    let mut width = 1;
    while width < items.len() {
        for runs in items.chunks_mut(2 * width) {
            let (left, right) = runs.split_at_mut(width.min(runs.len()));
            merge_runs(vm, order, left, right, &mut merged)?;
        }
        std::mem::swap(&mut items, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(items)
}

primitives!(
    /// A stable merge sort.
    #[ml("List.sort", "List.stable_sort", "List.fast_sort" : "('a -> 'a -> int) -> 'a list -> 'a list")]
    fn sort_list(vm: &mut Vm, order: &Value, items: Value) -> Outcome {
        Ok(Value::list(sorted(vm, order, list::to_vec(items)?)?.into_iter()))
    }

    /// Sorts, and keeps one of each run of equal elements.
    #[ml("List.sort_uniq" : "('a -> 'a -> int) -> 'a list -> 'a list")]
    fn sort_unique(vm: &mut Vm, order: &Value, items: Value) -> Outcome {
        let mut unique = Value::UNIT;
        for item in sorted(vm, order, list::to_vec(items)?)? {
            if unique.tag().is_none() || ordering(vm, order, unique.field(0), &item)? != 0 {
                unique = Value::pair(item, unique);
            }
        }
        list::reverse(unique)
    }

    /// Merges two sorted lists.
    #[ml("List.merge" : "('a -> 'a -> int) -> 'a list -> 'a list -> 'a list")]
    fn merge(vm: &mut Vm, order: &Value, left: Value, right: Value) -> Outcome {
        let mut merged = Vec::new();
        merge_runs(vm, order, &mut list::to_vec(left)?, &mut list::to_vec(right)?, &mut merged)?;
        Ok(Value::list(merged.into_iter()))
    }

    /// A stable merge sort, in place.
    #[ml("Array.sort", "Array.stable_sort", "Array.fast_sort" : "('a -> 'a -> int) -> 'a array -> unit")]
    fn sort_array(vm: &mut Vm, order: &Value, items: &Value) -> Outcome<()> {
        let sorted = sorted(vm, order, array::items(items).collect())?;
        items.slots().iter().zip(sorted).for_each(|(slot, item)| slot.set(item));
        Ok(())
    }
);
