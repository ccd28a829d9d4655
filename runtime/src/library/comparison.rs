//! Polymorphic comparison.

use std::cmp::Ordering;

use super::declare::primitives;
use crate::values::compare::{self, Order};
use crate::{Outcome, Value};

#[inline(always)]
fn holds(left: &Value, right: &Value, test: fn(Ordering) -> bool) -> Outcome<bool> {
    Ok(compare::compare(left, right, Order::Partial)?.is_some_and(test))
}

primitives!(
    /// Structural equality. Like all comparisons, raises `Invalid_argument` on a function or a cycle.
    #[ml("=" : "'a -> 'a -> bool")]
    fn equal(left: &Value, right: &Value) -> Outcome<bool> {
        holds(left, right, Ordering::is_eq)
    }

    /// The negation of `=`.
    #[ml("<>" : "'a -> 'a -> bool")]
    fn unequal(left: &Value, right: &Value) -> Outcome<bool> {
        equal(left, right).map(|is_equal| !is_equal)
    }

    /// Less than, in structural order.
    #[ml("<" : "'a -> 'a -> bool")]
    fn less(left: &Value, right: &Value) -> Outcome<bool> {
        holds(left, right, Ordering::is_lt)
    }

    /// At most.
    #[ml("<=" : "'a -> 'a -> bool")]
    fn at_most(left: &Value, right: &Value) -> Outcome<bool> {
        holds(left, right, Ordering::is_le)
    }

    /// Greater than.
    #[ml(">" : "'a -> 'a -> bool")]
    fn greater(left: &Value, right: &Value) -> Outcome<bool> {
        holds(left, right, Ordering::is_gt)
    }

    /// At least.
    #[ml(">=" : "'a -> 'a -> bool")]
    fn at_least(left: &Value, right: &Value) -> Outcome<bool> {
        holds(left, right, Ordering::is_ge)
    }

    /// Physical equality: the same number, or the same object.
    #[ml("==" : "'a -> 'a -> bool")]
    fn same(left: &Value, right: &Value) -> bool {
        left.is_same(right)
    }

    /// The negation of `==`.
    #[ml("!=" : "'a -> 'a -> bool")]
    fn distinct(left: &Value, right: &Value) -> bool {
        !same(left, right)
    }

    /// -1, 0 or 1, in a total order in which `nan` equals itself.
    #[ml("compare" : "'a -> 'a -> int")]
    fn order(left: &Value, right: &Value) -> Outcome<i64> {
        compare::total(left, right).map(|ordering| ordering as i64)
    }

    /// The smaller.
    #[ml("min" : "'a -> 'a -> 'a")]
    fn min(left: Value, right: Value) -> Outcome {
        Ok(if at_most(&left, &right)? { left } else { right })
    }

    /// The larger.
    #[ml("max" : "'a -> 'a -> 'a")]
    fn max(left: Value, right: Value) -> Outcome {
        Ok(if at_least(&left, &right)? { left } else { right })
    }
);
