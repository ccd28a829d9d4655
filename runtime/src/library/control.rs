//! Booleans, pairs, references, exceptions and combinators.

use super::declare::primitives;
use super::int;
use crate::limits::budget;
use crate::running::unwind::{self, invalid_argument};
use crate::values::exception::{Exception, describe, described_length};
use crate::{ErrorKind, Outcome, Value, Vm};

primitives!(
    /// Negation.
    #[ml("not", "Bool.not" : "bool -> bool")]
    fn not(truth: bool) -> bool {
        !truth
    }

    /// And. The second operand is evaluated only if the first is true.
    #[ml("&&", "&", "Bool.&&" : "bool -> bool -> bool")]
    fn and(left: bool, right: bool) -> bool {
        left && right
    }

    /// Or. The second operand is evaluated only if the first is false.
    #[ml("||", "or", "Bool.||" : "bool -> bool -> bool")]
    fn or(left: bool, right: bool) -> bool {
        left || right
    }

    /// `"true"` or `"false"`.
    #[ml("string_of_bool", "Bool.to_string" : "bool -> string")]
    fn string_of_bool(truth: bool) -> Value {
        Value::string(if truth { b"true" } else { b"false" })
    }

    /// Reads `true` or `false`. Raises `Invalid_argument`.
    #[ml("bool_of_string" : "string -> bool")]
    fn bool_of_string(text: &[u8]) -> Outcome<bool> {
        parse_bool(text).ok_or_else(|| invalid_argument("bool_of_string"))
    }

    /// Reads `true` or `false`.
    #[ml("bool_of_string_opt" : "string -> bool option")]
    fn bool_of_string_opt(text: &[u8]) -> Value {
        Value::option(parse_bool(text).map(|truth| Value::int(truth.into())))
    }

    /// 0 or 1.
    #[ml("Bool.to_int" : "bool -> int")]
    fn bool_to_int(truth: bool) -> i64 {
        truth.into()
    }

    /// The first of a pair.
    #[ml("fst" : "'a * 'b -> 'a")]
    fn first(pair: &Value) -> Value {
        pair.field(0).clone()
    }

    /// The second of a pair.
    #[ml("snd" : "'a * 'b -> 'b")]
    fn second(pair: &Value) -> Value {
        pair.field(1).clone()
    }

    /// A new reference.
    #[ml("ref" : "'a -> 'a ref")]
    fn reference(contents: Value) -> Value {
        Value::slots_from(&mut [contents])
    }

    /// What a reference holds.
    #[ml("!" : "'a ref -> 'a")]
    fn contents(reference: &Value) -> Value {
        reference.slots()[0].get()
    }

    /// Changes what a reference holds.
    #[ml(":=" : "'a ref -> 'a -> unit")]
    fn assign(reference: &Value, contents: Value) {
        reference.set_slot(0, contents);
    }

    /// Adds one.
    #[ml("incr" : "int ref -> unit")]
    fn increment(counter: &Value) -> Outcome<()> {
        int::add(contents(counter).as_int(), 1).map(|sum| assign(counter, Value::int(sum)))
    }

    /// Subtracts one.
    #[ml("decr" : "int ref -> unit")]
    fn decrement(counter: &Value) -> Outcome<()> {
        int::add(contents(counter).as_int(), -1).map(|sum| assign(counter, Value::int(sum)))
    }

    /// Raises an exception.
    #[ml("raise", "raise_notrace" : "exn -> 'a")]
    fn raise(exception: Value) -> Outcome {
        Err(unwind::raise(exception))
    }

    /// Raises `Failure`.
    #[ml("failwith" : "string -> 'a")]
    fn fail_with(message: Value) -> Outcome {
        Err(Exception::Failure.raise_with(message))
    }

    /// Raises `Invalid_argument`.
    #[ml("invalid_arg" : "string -> 'a")]
    fn reject(message: Value) -> Outcome {
        Err(Exception::InvalidArgument.raise_with(message))
    }

    /// The exception's name, with those arguments that are numbers or strings.
    #[ml("%describe" : "exn -> string")]
    fn exception_to_string(exception: &Value) -> Outcome {
        // The text is built in pieces, and then copied.
        budget::make_room(described_length(exception)?.saturating_mul(3))?;
        Vm::text(describe(exception, usize::MAX).as_bytes())
    }

    /// Ends the script at once.
    #[ml("%exit" : "int -> 'a")]
    fn exit(code: i64) -> Outcome {
        Err(unwind::abort(ErrorKind::Exit(code), format!("the script exited with code {code}")))
    }

    /// Discards a value.
    #[ml("ignore" : "'a -> unit")]
    fn ignore(_value: &Value) {}

    /// Applies the function on the right to the value on the left.
    #[ml("|>" : "'a -> ('a -> 'b) -> 'b")]
    fn pipe(vm: &mut Vm, argument: Value, function: &Value) -> Outcome {
        vm.apply(function, [argument])
    }

    /// Applies the function on the left to the value on the right.
    #[ml("@@" : "('a -> 'b) -> 'a -> 'b")]
    fn apply(vm: &mut Vm, function: &Value, argument: Value) -> Outcome {
        vm.apply(function, [argument])
    }

    /// Its argument.
    #[ml("Fun.id", "Sys.opaque_identity" : "'a -> 'a")]
    fn identity(value: Value) -> Value {
        value
    }

    /// Its first argument.
    #[ml("Fun.const" : "'a -> 'b -> 'a")]
    fn constant(value: Value, _ignored: &Value) -> Value {
        value
    }

    /// Swaps a function's arguments.
    #[ml("Fun.flip" : "('a -> 'b -> 'c) -> 'b -> 'a -> 'c")]
    fn flip(vm: &mut Vm, function: &Value, second: Value, first: Value) -> Outcome {
        vm.apply(function, [first, second])
    }

    /// The opposite of a predicate.
    #[ml("Fun.negate" : "('a -> bool) -> 'a -> bool")]
    fn negate(vm: &mut Vm, predicate: &Value, value: Value) -> Outcome<bool> {
        Ok(!vm.apply(predicate, [value])?.is_true())
    }
);

#[inline]
fn parse_bool(text: &[u8]) -> Option<bool> {
    matches!(text, b"true" | b"false").then_some(text == b"true")
}
