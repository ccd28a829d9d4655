//! Calls of a function value.
//!
//! A chain of tail calls cannot all be Rust calls, which use stack. After a few, a function stores
//! its callee with [`leave`] and unwinds, and the nearest caller that is not itself in tail
//! position makes the call in [`settle`].

use super::arguments::Arguments;
use super::{Function, Room, at_tail_call};
use crate::limits::budget;
use crate::{Outcome, Tag, Unwind, Value, Vm};

/// A tail call that a function has left for its caller to make.
pub(crate) struct LeftCall {
    function: Value,
    arguments: Arguments,
    /// The number of its place. The rest of a call that had too many arguments takes that call's.
    place: Option<u32>,
}

/// Applies `function`, and waits for its result.
#[inline(always)]
pub fn apply<const N: usize>(
    vm: &mut Vm,
    room: Room,
    function: Value,
    arguments: [Value; N],
) -> Outcome {
    finish(vm, room, function, Arguments::of(arguments))
}

/// The same, for a number of arguments that is not known in advance.
pub(crate) fn apply_all(
    vm: &mut Vm,
    room: Room,
    function: Value,
    arguments: &mut [Value],
) -> Outcome {
    finish(vm, room, function, Arguments::with(arguments.len(), |index| arguments[index].take()))
}

#[inline(always)]
fn finish(vm: &mut Vm, room: Room, function: Value, arguments: Arguments) -> Outcome {
    match call(vm, room.rested(), function, arguments) {
        Err(unwind) => settle(vm, room, unwind),
        result => result,
    }
}

/// Applies `function` in tail position, at `place`.
#[inline(always)]
pub fn tail_apply<const N: usize>(
    vm: &mut Vm,
    room: Room,
    function: Value,
    arguments: [Value; N],
    place: u32,
) -> Outcome {
    let Some(room) = room.after_hop() else {
        return Err(leave(vm, function, arguments, place));
    };
    call(vm, room, function, Arguments::of(arguments))
        .map_err(|unwind| pass_on(vm, unwind, Some(place)))
}

#[inline]
fn pass_on(vm: &mut Vm, unwind: Unwind, place: Option<u32>) -> Unwind {
    match (&mut *vm.left_call, place) {
        (Some(left), _) => left.place = left.place.or(place),
        (None, Some(place)) => return at_tail_call(unwind, place),
        (None, None) => {}
    }
    unwind
}

/// Leaves a call, written at `place`, for [`settle`].
#[inline]
pub fn leave<const N: usize>(
    vm: &mut Vm,
    function: Value,
    arguments: [Value; N],
    place: u32,
) -> Unwind {
    leave_call(vm, LeftCall { function, arguments: Arguments::of(arguments), place: Some(place) })
}

#[inline(always)]
fn leave_call(vm: &mut Vm, call: LeftCall) -> Unwind {
    // There is none before it.
    std::mem::forget(vm.left_call.replace(call));
    Unwind(())
}

/// Makes the tail calls that a function left, or passes on a real failure.
#[inline]
pub fn settle(vm: &mut Vm, room: Room, unwind: Unwind) -> Outcome {
    if vm.left_call.is_some() { make_left_calls(vm, room.rested()) } else { Err(unwind) }
}

#[inline(never)]
fn make_left_calls(vm: &mut Vm, room: Room) -> Outcome {
    while let Some(LeftCall { function, arguments, place }) = vm.left_call.take() {
        match call(vm, room, function, arguments) {
            Err(unwind) => _ = pass_on(vm, unwind, place),
            result => return result,
        }
    }
    Err(Unwind(()))
}

#[inline(always)]
fn call(vm: &mut Vm, room: Room, function: Value, arguments: Arguments) -> Outcome {
    let Arguments { count, values: [first, second, third] } = arguments;
    if let Some(number) = function.function_number()
        && let Some(&Function { arity, entry }) = vm.functions.get(number)
        && arity == count
    {
        return entry(vm, room, function, first, second, third);
    }
    call_unusual(vm, room, function, first, second, third, count)
}

/// Partial applications, too few or too many arguments, and host functions.
#[cold]
#[inline(never)]
fn call_unusual(
    vm: &mut Vm,
    room: Room,
    function: Value,
    first: Value,
    second: Value,
    third: Value,
    count: usize,
) -> Outcome {
    let mut arguments = Arguments { count, values: [first, second, third] };
    if let (Some(Tag::PARTIAL), [inner, earlier @ ..]) = (function.tag(), function.fields()) {
        budget::owe_for_words(earlier.len() + count);
        let all = Arguments::with(earlier.len() + count, |index| match earlier.get(index) {
            Some(argument) => argument.clone(),
            None => arguments.take(index - earlier.len()),
        });
        return call(vm, room, inner.clone(), all);
    }
    vm.room = room.depth();
    let arity = vm.arity_of(&function);
    if count > arity {
        return call_with_too_many(vm, room, function, arguments, arity);
    }
    budget::tick()?;
    if count < arity {
        return Ok(Vm::partial(&function, count, |index| arguments.take(index)));
    }
    arguments.with_slice(|all| match function.tag() {
        Some(Tag::PRINTER) => nested(vm, |vm| vm.call_rust(&function, all)),
        _ => vm.call_rust(&function, all),
    })
}

#[inline(never)]
fn call_with_too_many(
    vm: &mut Vm,
    room: Room,
    function: Value,
    mut arguments: Arguments,
    arity: usize,
) -> Outcome {
    budget::owe_for_words(arguments.count - arity);
    let now = Arguments::with(arity, |index| arguments.take(index));
    let function = nested(vm, |vm| finish(vm, room, function, now))?;
    let arguments = Arguments::with(arguments.count - arity, |index| arguments.take(arity + index));
    Err(leave_call(vm, LeftCall { function, arguments, place: None }))
}

/// Runs a call that the runtime waits for, with no frame of the script's to count it or to check
/// the stack. These are counted apart, since each may be a tail call in the script.
#[inline(always)]
fn nested(vm: &mut Vm, call: impl FnOnce(&mut Vm) -> Outcome) -> Outcome {
    let waiting = vm.waiting;
    if waiting > budget::room() {
        return Err(budget::too_deep());
    }
    vm.waiting = waiting + 1;
    let result = if vm.is_stack_low() { vm.with_more_stack(call) } else { call(vm) };
    vm.waiting = waiting;
    result
}
