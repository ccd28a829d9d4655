//! Lists. Functions that take a list by value free its cells as they pass, for the result to reuse.

use std::iter::Cloned;

use super::declare::primitives;
use super::traverse::{self, counted, matches};
use crate::limits::budget::{self, Scratch};
use crate::running::unwind::{failure, invalid_argument};
use crate::values::CELL_BYTES;
use crate::values::exception::Exception;
use crate::{Outcome, Unwind, Value, Vm, tick};

#[inline]
fn items(list: &Value) -> Cloned<impl Iterator<Item = &Value>> {
    list.elements().cloned()
}

#[inline]
fn cyclic() -> Unwind {
    invalid_argument("a cyclic list has no end")
}

#[inline]
pub(super) fn to_vec(list: Value) -> Outcome<Scratch<Value>> {
    let longest = budget::longest_path();
    let all = Scratch::of(counted(list.into_elements().take(longest + 1)))?;
    if all.items.len() > longest { Err(cyclic()) } else { Ok(all) }
}

#[inline]
pub(super) fn of_vec(items: &mut Vec<Value>) -> Outcome {
    budget::make_room(items.len().saturating_mul(CELL_BYTES)).map(|()| Value::list(items.drain(..)))
}

/// The length of a list, or `most` if it is at least that long. A cyclic list is longer than any.
#[inline]
fn length_up_to(list: &Value, most: usize) -> Outcome<usize> {
    let longest = budget::longest_path();
    let length = list.elements().take(most.min(longest + 1)).count();
    budget::spend(length).map(|()| if length > longest { most } else { length })
}

#[inline]
fn element_at(list: &Value, index: i64) -> Outcome<Option<Value>> {
    let index = super::array::size(index, "List.nth")?;
    let found =
        traverse::find(list.elements().enumerate(), |(at, _)| tick().map(|()| *at == index))?;
    Ok(found.map(|(_, element)| element.clone()))
}

primitives!(
    /// The number of elements.
    #[ml("List.length" : "'a list -> int")]
    fn length(list: &Value) -> Outcome<i64> {
        match length_up_to(list, usize::MAX)? {
            usize::MAX => Err(cyclic()),
            length => Ok(length as i64),
        }
    }

    /// Compares two lists' lengths.
    #[ml("List.compare_lengths" : "'a list -> 'b list -> int")]
    fn compare_lengths(left: &Value, right: &Value) -> Outcome<i64> {
        let mut left = left;
        let mut right = right;
        while let ([_, left_tail], [_, right_tail]) = (left.fields(), right.fields()) {
            tick()?;
            left = left_tail;
            right = right_tail;
        }
        Ok(left.fields().len().cmp(&right.fields().len()) as i64)
    }

    /// Compares a list's length with a number.
    #[ml("List.compare_length_with" : "'a list -> int -> int")]
    fn compare_length_with(list: &Value, number: i64) -> Outcome<i64> {
        let Ok(number) = u64::try_from(number) else { return Ok(1) };
        let number = usize::try_from(number).unwrap_or(usize::MAX).min(usize::MAX - 1);
        Ok(length_up_to(list, number + 1)?.cmp(&number) as i64)
    }

    /// `::` as a function.
    #[ml("List.cons" : "'a -> 'a list -> 'a list")]
    fn cons(head: Value, tail: Value) -> Value {
        Value::pair(head, tail)
    }

    /// The first element. Raises `Failure`.
    #[ml("List.hd" : "'a list -> 'a")]
    fn head(list: &Value) -> Outcome {
        list.fields().first().cloned().ok_or_else(|| failure("hd"))
    }

    /// All but the first element. Raises `Failure`.
    #[ml("List.tl" : "'a list -> 'a list")]
    fn tail(list: &Value) -> Outcome {
        list.fields().get(1).cloned().ok_or_else(|| failure("tl"))
    }

    /// The element at an index. Raises `Failure`, or `Invalid_argument` if it is negative.
    #[ml("List.nth" : "'a list -> int -> 'a")]
    fn nth(list: &Value, index: i64) -> Outcome {
        element_at(list, index)?.ok_or_else(|| failure("nth"))
    }

    /// The element at an index.
    #[ml("List.nth_opt" : "'a list -> int -> 'a option")]
    fn nth_opt(list: &Value, index: i64) -> Outcome {
        element_at(list, index).map(Value::option)
    }

    /// Reverses.
    #[ml("List.rev" : "'a list -> 'a list")]
    fn reverse(list: Value) -> Outcome {
        reverse_append(list, Value::UNIT)
    }

    /// Reverses the first list onto the second.
    #[ml("List.rev_append" : "'a list -> 'a list -> 'a list")]
    fn reverse_append(list: Value, tail: Value) -> Outcome {
        list.into_elements().try_fold(tail, |tail, head| tick().map(|()| Value::pair(head, tail)))
    }

    /// Joins two lists.
    #[ml("@", "List.append" : "'a list -> 'a list -> 'a list")]
    fn append(front: Value, back: Value) -> Outcome {
        Value::try_list_onto(counted(front.into_elements()), back)
    }

    /// Joins many lists.
    #[ml("List.concat", "List.flatten" : "'a list list -> 'a list")]
    fn concat(lists: Value) -> Outcome {
        to_vec(lists)?.items.drain(..).try_rfold(Value::UNIT, |back, front| append(front, back))
    }

    /// The list of `f 0` to `f (n - 1)`.
    #[ml("List.init" : "int -> (int -> 'a) -> 'a list")]
    fn init(vm: &mut Vm, length: i64, function: &Value) -> Outcome {
        if length < 0 {
            return Err(invalid_argument("List.init"));
        }
        Value::try_list((0..length).map(|index| vm.apply(function, [Value::int(index)])))
    }

    /// Calls the function on each element.
    #[ml("List.iter" : "('a -> unit) -> 'a list -> unit")]
    fn iter(vm: &mut Vm, function: &Value, list: &Value) -> Outcome<()> {
        vm.for_each(function, items(list))
    }

    /// As `iter`, with the index.
    #[ml("List.iteri" : "(int -> 'a -> unit) -> 'a list -> unit")]
    fn iteri(vm: &mut Vm, function: &Value, list: &Value) -> Outcome<()> {
        vm.for_each_indexed(function, items(list))
    }

    /// Transforms each element, from the first.
    #[ml("List.map" : "('a -> 'b) -> 'a list -> 'b list")]
    fn map(vm: &mut Vm, function: &Value, list: Value) -> Outcome {
        Value::try_list(list.into_elements().map(|item| vm.apply(function, [item])))
    }

    /// As `map`, with the index.
    #[ml("List.mapi" : "(int -> 'a -> 'b) -> 'a list -> 'b list")]
    fn mapi(vm: &mut Vm, function: &Value, list: Value) -> Outcome {
        let indexed = (0..).zip(list.into_elements());
        Value::try_list(indexed.map(|(index, item)| vm.apply(function, [Value::int(index), item])))
    }

    /// As `map`, with the result reversed.
    #[ml("List.rev_map" : "('a -> 'b) -> 'a list -> 'b list")]
    fn reverse_map(vm: &mut Vm, function: &Value, list: Value) -> Outcome {
        reverse(map(vm, function, list)?)
    }

    /// The contents of each `Some` that the function gives.
    #[ml("List.filter_map" : "('a -> 'b option) -> 'a list -> 'b list")]
    fn filter_map(vm: &mut Vm, function: &Value, list: Value) -> Outcome {
        let mut content = |item| Ok(vm.apply(function, [item])?.fields().first().cloned());
        Value::try_list(list.into_elements().filter_map(|item| content(item).transpose()))
    }

    /// Joins the lists that the function gives.
    #[ml("List.concat_map" : "('a -> 'b list) -> 'a list -> 'b list")]
    fn concat_map(vm: &mut Vm, function: &Value, list: Value) -> Outcome {
        concat(map(vm, function, list)?)
    }

    /// Folds from the first element.
    #[ml("List.fold_left" : "('a -> 'b -> 'a) -> 'a -> 'b list -> 'a")]
    fn fold_left(vm: &mut Vm, function: &Value, initial: Value, list: Value) -> Outcome {
        vm.fold(function, initial, list.into_elements())
    }

    /// Folds from the last element.
    #[ml("List.fold_right" : "('a -> 'b -> 'b) -> 'a list -> 'b -> 'b")]
    fn fold_right(vm: &mut Vm, function: &Value, list: Value, initial: Value) -> Outcome {
        reverse(list)?
            .into_elements()
            .try_fold(initial, |total, item| vm.apply(function, [item, total]))
    }

    /// Folds and transforms in one pass.
    #[ml("List.fold_left_map" : "('a -> 'b -> 'a * 'c) -> 'a -> 'b list -> 'a * 'c list")]
    fn fold_left_map(vm: &mut Vm, function: &Value, initial: Value, list: Value) -> Outcome {
        let mut total = initial;
        let results = Value::try_list(list.into_elements().map(|item| {
            let [next, result] = vm.apply(function, [total.take(), item])?.unpack();
            total = next;
            Ok(result)
        }))?;
        Ok(Value::pair(total, results))
    }

    /// Whether every element satisfies the predicate.
    #[ml("List.for_all" : "('a -> bool) -> 'a list -> bool")]
    fn for_all(vm: &mut Vm, predicate: &Value, list: &Value) -> Outcome<bool> {
        Ok(vm.first_giving(false, predicate, items(list))?.is_none())
    }

    /// Whether some element satisfies the predicate.
    #[ml("List.exists" : "('a -> bool) -> 'a list -> bool")]
    fn exists(vm: &mut Vm, predicate: &Value, list: &Value) -> Outcome<bool> {
        Ok(vm.first_giving(true, predicate, items(list))?.is_some())
    }

    /// Whether an element equals the value.
    #[ml("List.mem" : "'a -> 'a list -> bool")]
    fn mem(wanted: &Value, list: &Value) -> Outcome<bool> {
        Ok(traverse::find(list.elements(), |item| matches(item, wanted))?.is_some())
    }

    /// As `mem`, by physical equality.
    #[ml("List.memq" : "'a -> 'a list -> bool")]
    fn memq(wanted: &Value, list: &Value) -> Outcome<bool> {
        Ok(traverse::find(list.elements(), |item| tick().map(|()| item.is_same(wanted)))?.is_some())
    }

    /// The first element that satisfies the predicate. Raises `Not_found`.
    #[ml("List.find" : "('a -> bool) -> 'a list -> 'a")]
    fn find(vm: &mut Vm, predicate: &Value, list: &Value) -> Outcome {
        vm.first_giving(true, predicate, items(list))?.ok_or_else(|| Exception::NotFound.raise())
    }

    /// The first element that satisfies the predicate.
    #[ml("List.find_opt" : "('a -> bool) -> 'a list -> 'a option")]
    fn find_opt(vm: &mut Vm, predicate: &Value, list: &Value) -> Outcome {
        vm.first_giving(true, predicate, items(list)).map(Value::option)
    }

    /// The first `Some` that the function gives.
    #[ml("List.find_map" : "('a -> 'b option) -> 'a list -> 'b option")]
    fn find_map(vm: &mut Vm, function: &Value, list: &Value) -> Outcome {
        vm.first_some(function, items(list))
    }

    /// The elements that satisfy the predicate.
    #[ml("List.filter", "List.find_all" : "('a -> bool) -> 'a list -> 'a list")]
    fn filter(vm: &mut Vm, predicate: &Value, list: Value) -> Outcome {
        let mut kept = |item| Ok(vm.test(predicate, &item)?.then_some(item));
        Value::try_list(list.into_elements().filter_map(|item| kept(item).transpose()))
    }

    /// As `filter`, with the index.
    #[ml("List.filteri" : "(int -> 'a -> bool) -> 'a list -> 'a list")]
    fn filteri(vm: &mut Vm, predicate: &Value, list: Value) -> Outcome {
        let mut kept = |index, item: Value| {
            Ok(vm.apply(predicate, [Value::int(index), item.clone()])?.is_true().then_some(item))
        };
        Value::try_list(
            (0..)
                .zip(list.into_elements())
                .filter_map(|(index, item)| kept(index, item).transpose()),
        )
    }

    /// The elements that satisfy the predicate, and the others.
    #[ml("List.partition" : "('a -> bool) -> 'a list -> 'a list * 'a list")]
    fn partition(vm: &mut Vm, predicate: &Value, list: Value) -> Outcome {
        let mut kept = Value::UNIT;
        let mut others = Value::UNIT;
        for item in list.into_elements() {
            let side = if vm.test(predicate, &item)? { &mut kept } else { &mut others };
            *side = Value::pair(item, side.take());
        }
        Ok(Value::pair(reverse(kept)?, reverse(others)?))
    }
);
