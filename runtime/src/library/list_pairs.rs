//! Functions of two lists, and lists of pairs.

use super::declare::primitives;
use super::list::reverse;
use super::traverse::{self, counted, matches};
use crate::limits::budget::Scratch;
use crate::running::unwind::invalid_argument;
use crate::values::exception::Exception;
use crate::{Outcome, Value, Vm, tick};

/// Walks two lists in step. Fails, in `function`'s name, where one ends before the other.
fn zipped<'a>(
    function: &'a str,
    left: &'a Value,
    right: &'a Value,
) -> impl Iterator<Item = Outcome<[Value; 2]>> {
    let mut left = left.elements();
    let mut right = right.elements();
    std::iter::from_fn(move || match (left.next(), right.next()) {
        (Some(left), Some(right)) => Some(tick().map(|()| [left.clone(), right.clone()])),
        (None, None) => None,
        _ => Some(Err(invalid_argument(function))),
    })
}

#[inline]
fn some_pair_gives(
    vm: &mut Vm,
    wanted: bool,
    predicate: &Value,
    pairs: impl Iterator<Item = Outcome<[Value; 2]>>,
) -> Outcome<bool> {
    for pair in pairs {
        if vm.apply(predicate, pair?)?.is_true() == wanted {
            return Ok(true);
        }
    }
    Ok(false)
}

#[inline]
pub(super) fn lookup(key: &Value, list: &Value) -> Outcome<Option<Value>> {
    let entry = traverse::find(list.elements(), |entry| matches(entry.field(0), key))?;
    Ok(entry.map(|entry| entry.field(1).clone()))
}

/// The list with `replacement` in place of the first pair that has `key`, if there is one.
#[inline]
pub(super) fn replace_entry(
    key: &Value,
    list: &Value,
    replacement: Option<Value>,
) -> Outcome<Option<Value>> {
    let mut rest = list;
    let mut before = 0;
    while let [entry, tail] = rest.fields() {
        if matches(entry.field(0), key)? {
            let front = list.elements().take(before).cloned().chain(replacement);
            return Value::try_list_onto(front.map(Ok), tail.clone()).map(Some);
        }
        rest = tail;
        before += 1;
    }
    Ok(None)
}

primitives!(
    /// Pairs the elements. Like all that walk two lists, raises `Invalid_argument` if lengths differ.
    #[ml("List.combine" : "'a list -> 'b list -> ('a * 'b) list")]
    fn combine(left: &Value, right: &Value) -> Outcome {
        let pairs = zipped("List.combine", left, right);
        Value::try_list(pairs.map(|pair| pair.map(|[left, right]| Value::pair(left, right))))
    }

    /// The inverse of `combine`.
    #[ml("List.split" : "('a * 'b) list -> 'a list * 'b list")]
    fn split(pairs: &Value) -> Outcome {
        let column = |index| {
            Value::try_list(counted(pairs.elements().map(|pair| pair.field(index).clone())))
        };
        Ok(Value::pair(column(0)?, column(1)?))
    }

    /// `iter` on two lists.
    #[ml("List.iter2" : "('a -> 'b -> unit) -> 'a list -> 'b list -> unit")]
    fn iter2(vm: &mut Vm, function: &Value, left: &Value, right: &Value) -> Outcome<()> {
        zipped("List.iter2", left, right).try_for_each(|pair| vm.apply(function, pair?).map(drop))
    }

    /// `map` on two lists.
    #[ml("List.map2" : "('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list")]
    fn map2(vm: &mut Vm, function: &Value, left: &Value, right: &Value) -> Outcome {
        Value::try_list(zipped("List.map2", left, right).map(|pair| vm.apply(function, pair?)))
    }

    /// `rev_map` on two lists.
    #[ml("List.rev_map2" : "('a -> 'b -> 'c) -> 'a list -> 'b list -> 'c list")]
    fn reverse_map2(vm: &mut Vm, function: &Value, left: &Value, right: &Value) -> Outcome {
        reverse(Value::try_list(
            zipped("List.rev_map2", left, right).map(|pair| vm.apply(function, pair?)),
        )?)
    }

    /// `fold_left` on two lists.
    #[ml("List.fold_left2" : "('a -> 'b -> 'c -> 'a) -> 'a -> 'b list -> 'c list -> 'a")]
    fn fold_left2(
        vm: &mut Vm,
        function: &Value,
        initial: Value,
        left: &Value,
        right: &Value,
    ) -> Outcome {
        zipped("List.fold_left2", left, right).try_fold(initial, |total, pair| {
            let [left, right] = pair?;
            vm.apply(function, [total, left, right])
        })
    }

    /// `fold_right` on two lists.
    #[ml("List.fold_right2" : "('a -> 'b -> 'c -> 'c) -> 'a list -> 'b list -> 'c -> 'c")]
    fn fold_right2(
        vm: &mut Vm,
        function: &Value,
        left: &Value,
        right: &Value,
        initial: Value,
    ) -> Outcome {
        Scratch::of(zipped("List.fold_right2", left, right))?
            .items
            .drain(..)
            .try_rfold(initial, |total, [left, right]| vm.apply(function, [left, right, total]))
    }

    /// `for_all` on two lists.
    #[ml("List.for_all2" : "('a -> 'b -> bool) -> 'a list -> 'b list -> bool")]
    fn for_all2(vm: &mut Vm, predicate: &Value, left: &Value, right: &Value) -> Outcome<bool> {
        Ok(!some_pair_gives(vm, false, predicate, zipped("List.for_all2", left, right))?)
    }

    /// `exists` on two lists.
    #[ml("List.exists2" : "('a -> 'b -> bool) -> 'a list -> 'b list -> bool")]
    fn exists2(vm: &mut Vm, predicate: &Value, left: &Value, right: &Value) -> Outcome<bool> {
        some_pair_gives(vm, true, predicate, zipped("List.exists2", left, right))
    }

    /// Whether the lists have the same length and equal elements.
    #[ml("List.equal" : "('a -> 'a -> bool) -> 'a list -> 'a list -> bool")]
    fn equal(vm: &mut Vm, equality: &Value, left: &Value, right: &Value) -> Outcome<bool> {
        Ok(super::list::compare_lengths(left, right)? == 0 && for_all2(vm, equality, left, right)?)
    }

    /// Compares in dictionary order.
    #[ml("List.compare" : "('a -> 'a -> int) -> 'a list -> 'a list -> int")]
    fn compare(vm: &mut Vm, order: &Value, left: &Value, right: &Value) -> Outcome<i64> {
        for (left, right) in left.elements().zip(right.elements()) {
            let ordering = vm.apply(order, [left.clone(), right.clone()])?.as_int();
            if ordering != 0 {
                return Ok(ordering);
            }
        }
        super::list::compare_lengths(left, right)
    }

    /// The value first paired with the key. Raises `Not_found`.
    #[ml("List.assoc" : "'a -> ('a * 'b) list -> 'b")]
    fn assoc(key: &Value, list: &Value) -> Outcome {
        lookup(key, list)?.ok_or_else(|| Exception::NotFound.raise())
    }

    /// The value first paired with the key.
    #[ml("List.assoc_opt" : "'a -> ('a * 'b) list -> 'b option")]
    fn assoc_opt(key: &Value, list: &Value) -> Outcome {
        lookup(key, list).map(Value::option)
    }

    /// As `assoc`, by physical equality.
    #[ml("List.assq" : "'a -> ('a * 'b) list -> 'b")]
    fn assq(key: &Value, list: &Value) -> Outcome {
        let entry =
            traverse::find(list.elements(), |entry| tick().map(|()| entry.field(0).is_same(key)))?;
        entry.map(|entry| entry.field(1).clone()).ok_or_else(|| Exception::NotFound.raise())
    }

    /// Whether the key is paired with something.
    #[ml("List.mem_assoc" : "'a -> ('a * 'b) list -> bool")]
    fn mem_assoc(key: &Value, list: &Value) -> Outcome<bool> {
        Ok(lookup(key, list)?.is_some())
    }

    /// Drops the first pair with the key.
    #[ml("List.remove_assoc" : "'a -> ('a * 'b) list -> ('a * 'b) list")]
    fn remove_assoc(key: &Value, list: Value) -> Outcome {
        Ok(replace_entry(key, &list, None)?.unwrap_or(list))
    }
);
