//! The loops over a callback that lists, arrays, strings and queues share.

use crate::values::compare::total;
use crate::{Outcome, Value, Vm, tick};

impl Vm<'_> {
    #[inline(always)]
    pub(super) fn test(&mut self, predicate: &Value, item: &Value) -> Outcome<bool> {
        Ok(self.apply(predicate, [item.clone()])?.is_true())
    }

    #[inline]
    pub(super) fn for_each(
        &mut self,
        function: &Value,
        mut items: impl Iterator<Item = Value>,
    ) -> Outcome<()> {
        items.try_for_each(|item| self.apply(function, [item]).map(drop))
    }

    #[inline]
    pub(super) fn for_each_indexed(
        &mut self,
        function: &Value,
        items: impl Iterator<Item = Value>,
    ) -> Outcome<()> {
        (0..)
            .zip(items)
            .try_for_each(|(index, item)| self.apply(function, [Value::int(index), item]).map(drop))
    }

    #[inline]
    pub(super) fn fold(
        &mut self,
        function: &Value,
        initial: Value,
        mut items: impl Iterator<Item = Value>,
    ) -> Outcome {
        items.try_fold(initial, |total, item| self.apply(function, [total, item]))
    }

    #[inline]
    pub(super) fn fold_back(
        &mut self,
        function: &Value,
        mut items: impl DoubleEndedIterator<Item = Value>,
        initial: Value,
    ) -> Outcome {
        items.try_rfold(initial, |total, item| self.apply(function, [item, total]))
    }

    /// The first item for which `predicate` gives `wanted`.
    #[inline]
    pub(super) fn first_giving(
        &mut self,
        wanted: bool,
        predicate: &Value,
        items: impl Iterator<Item = Value>,
    ) -> Outcome<Option<Value>> {
        find(items, |item| Ok(self.test(predicate, item)? == wanted))
    }

    /// The first `Some` that `function` gives, or `None`.
    pub(super) fn first_some(
        &mut self,
        function: &Value,
        items: impl Iterator<Item = Value>,
    ) -> Outcome {
        let mut results = items.map(|item| self.apply(function, [item]));
        results
            .find(|result| !result.as_ref().is_ok_and(|option| option.is(&Value::UNIT)))
            .unwrap_or(Ok(Value::UNIT))
    }
}

#[inline]
pub(super) fn find<T>(
    items: impl Iterator<Item = T>,
    mut test: impl FnMut(&T) -> Outcome<bool>,
) -> Outcome<Option<T>> {
    for item in items {
        if test(&item)? {
            return Ok(Some(item));
        }
    }
    Ok(None)
}

/// The equality of `mem` and `assoc`, as one step of a search.
#[inline]
pub(super) fn matches(candidate: &Value, wanted: &Value) -> Outcome<bool> {
    tick()?;
    Ok(total(candidate, wanted)?.is_eq())
}

/// Counts a step for each item.
#[inline]
pub(super) fn counted<T>(items: impl Iterator<Item = T>) -> impl Iterator<Item = Outcome<T>> {
    items.map(|item| tick().map(|()| item))
}
