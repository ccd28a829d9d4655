//! Results: blocks of one field, tagged `Ok` or `Error`.

use super::declare::primitives;
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Tag, Value, Vm};

pub(crate) const OK: Tag = Tag(0);
pub(crate) const ERROR: Tag = Tag(1);

#[inline]
fn content(side: Tag, result: &Value) -> Option<Value> {
    (result.tag() == Some(side)).then(|| result.field(0).clone())
}

#[inline]
fn map_side(vm: &mut Vm, side: Tag, function: &Value, result: Value) -> Outcome {
    content(side, &result)
        .map_or(Ok(result), |value| Ok(Value::block(side, [vm.apply(function, [value])?])))
}

primitives!(
    /// `Ok` as a function.
    #[ml("Result.ok" : "'a -> ('a, 'e) result")]
    fn ok(value: Value) -> Value {
        Value::block(OK, [value])
    }

    /// `Error` as a function.
    #[ml("Result.error" : "'e -> ('a, 'e) result")]
    fn error(value: Value) -> Value {
        Value::block(ERROR, [value])
    }

    /// Whether it is `Ok`.
    #[ml("Result.is_ok" : "('a, 'e) result -> bool")]
    fn is_ok(result: &Value) -> bool {
        result.tag() == Some(OK)
    }

    /// Whether it is `Error`.
    #[ml("Result.is_error" : "('a, 'e) result -> bool")]
    fn is_error(result: &Value) -> bool {
        !is_ok(result)
    }

    /// The content of `Ok`. Raises `Invalid_argument`.
    #[ml("Result.get_ok" : "('a, 'e) result -> 'a")]
    fn get_ok(result: &Value) -> Outcome {
        content(OK, result).ok_or_else(|| invalid_argument("result is Error _"))
    }

    /// The content of `Error`. Raises `Invalid_argument`.
    #[ml("Result.get_error" : "('a, 'e) result -> 'e")]
    fn get_error(result: &Value) -> Outcome {
        content(ERROR, result).ok_or_else(|| invalid_argument("result is Ok _"))
    }

    /// Transforms the content of `Ok`.
    #[ml("Result.map" : "('a -> 'b) -> ('a, 'e) result -> ('b, 'e) result")]
    fn map(vm: &mut Vm, function: &Value, result: Value) -> Outcome {
        map_side(vm, OK, function, result)
    }

    /// Transforms the content of `Error`.
    #[ml("Result.map_error" : "('e -> 'f) -> ('a, 'e) result -> ('a, 'f) result")]
    fn map_error(vm: &mut Vm, function: &Value, result: Value) -> Outcome {
        map_side(vm, ERROR, function, result)
    }

    /// Passes the content of `Ok` to a function that may fail.
    #[ml("Result.bind" : "('a, 'e) result -> ('a -> ('b, 'e) result) -> ('b, 'e) result")]
    fn bind(vm: &mut Vm, result: Value, function: &Value) -> Outcome {
        content(OK, &result).map_or(Ok(result), |value| vm.apply(function, [value]))
    }

    /// Removes one layer.
    #[ml("Result.join" : "(('a, 'e) result, 'e) result -> ('a, 'e) result")]
    fn join(result: Value) -> Value {
        content(OK, &result).unwrap_or(result)
    }

    /// Calls the function on the content of `Ok`.
    #[ml("Result.iter" : "('a -> unit) -> ('a, 'e) result -> unit")]
    fn iter(vm: &mut Vm, function: &Value, result: &Value) -> Outcome<()> {
        vm.for_each(function, content(OK, result).into_iter())
    }

    /// Calls the function on the content of `Error`.
    #[ml("Result.iter_error" : "('e -> unit) -> ('a, 'e) result -> unit")]
    fn iter_error(vm: &mut Vm, function: &Value, result: &Value) -> Outcome<()> {
        vm.for_each(function, content(ERROR, result).into_iter())
    }

    /// The content of `Ok`, if any.
    #[ml("Result.to_option" : "('a, 'e) result -> 'a option")]
    fn to_option(result: &Value) -> Value {
        Value::option(content(OK, result))
    }

    /// A list of the content of `Ok`, or of nothing.
    #[ml("Result.to_list" : "('a, 'e) result -> 'a list")]
    fn to_list(result: &Value) -> Value {
        Value::list(content(OK, result).into_iter())
    }
);
