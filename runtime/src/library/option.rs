//! Options. `None` is the constant 0, and `Some` a block of one field.

use super::declare::primitives;
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Value, Vm};

#[inline]
fn content(option: &Value) -> Option<Value> {
    option.fields().first().cloned()
}

primitives!(
    /// `None`.
    #[ml("Option.none" : "'a option")]
    fn none() -> Value {
        Value::option(None)
    }

    /// `Some` as a function.
    #[ml("Option.some" : "'a -> 'a option")]
    fn some(value: Value) -> Value {
        Value::option(Some(value))
    }

    /// The content. Raises `Invalid_argument`.
    #[ml("Option.get" : "'a option -> 'a")]
    fn get(option: &Value) -> Outcome {
        content(option).ok_or_else(|| invalid_argument("option is None"))
    }

    /// Whether it has a content.
    #[ml("Option.is_some" : "'a option -> bool")]
    fn is_some(option: &Value) -> bool {
        option.tag().is_some()
    }

    /// Whether it is `None`.
    #[ml("Option.is_none" : "'a option -> bool")]
    fn is_none(option: &Value) -> bool {
        !is_some(option)
    }

    /// Transforms the content.
    #[ml("Option.map" : "('a -> 'b) -> 'a option -> 'b option")]
    fn map(vm: &mut Vm, function: &Value, option: &Value) -> Outcome {
        content(option).map(|value| vm.apply(function, [value])).transpose().map(Value::option)
    }

    /// Passes the content to a function that may give `None`.
    #[ml("Option.bind" : "'a option -> ('a -> 'b option) -> 'b option")]
    fn bind(vm: &mut Vm, option: &Value, function: &Value) -> Outcome {
        vm.first_some(function, content(option).into_iter())
    }

    /// Removes one layer.
    #[ml("Option.join" : "'a option option -> 'a option")]
    fn join(option: &Value) -> Value {
        content(option).unwrap_or_else(none)
    }

    /// Calls the function on the content.
    #[ml("Option.iter" : "('a -> unit) -> 'a option -> unit")]
    fn iter(vm: &mut Vm, function: &Value, option: &Value) -> Outcome<()> {
        vm.for_each(function, content(option).into_iter())
    }

    /// A list of the content, or of nothing.
    #[ml("Option.to_list" : "'a option -> 'a list")]
    fn to_list(option: &Value) -> Value {
        Value::list(content(option).into_iter())
    }

    /// Whether both are `None`, or have equal contents.
    #[ml("Option.equal" : "('a -> 'a -> bool) -> 'a option -> 'a option -> bool")]
    fn equal(vm: &mut Vm, equality: &Value, left: &Value, right: &Value) -> Outcome<bool> {
        super::list_pairs::equal(vm, equality, &to_list(left), &to_list(right))
    }

    /// Orders `None` first, then by content.
    #[ml("Option.compare" : "('a -> 'a -> int) -> 'a option -> 'a option -> int")]
    fn compare(vm: &mut Vm, order: &Value, left: &Value, right: &Value) -> Outcome<i64> {
        super::list_pairs::compare(vm, order, &to_list(left), &to_list(right))
    }
);
