//! What the Rust functions of a `#![native]` program call.
//!
//! A tail call to an unknown function cannot be a Rust call, which would use stack. The function
//! stores its callee with [`tail_call`] and unwinds, and the nearest caller that is not itself in
//! tail position makes the call in [`settle`].

use super::code::Address;
use super::places::PackedPlaces;
use super::unwind;
use super::vm::BackEnd;
use crate::limits::budget;
use crate::{Outcome, Tag, Unwind, Value, Vm};

/// Enters a function as a closure: it gets the depth left, what it captured, and its arguments.
pub type Entry = fn(&mut Vm, u32, &[Value], &mut [Value]) -> Outcome;

/// A program compiled to Rust.
pub struct Native {
    /// Where it can fail, numbered from 1.
    pub places: &'static PackedPlaces,
    /// Those that are used as values.
    pub functions: &'static [Function],
}

/// What a closure runs.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Function {
    pub arity: usize,
    pub entry: Entry,
}

/// Counts a call, and gives the depth that is left inside it.
#[inline(always)]
pub fn enter(room: u32) -> Outcome<u32> {
    budget::tick()?;
    room.checked_sub(1).ok_or_else(budget::too_deep)
}

/// The fuel of a loop that makes no calls, counted in a register until it runs out or is dropped.
pub struct Fuel {
    taken: i64,
    left: i64,
}

impl Fuel {
    /// All that the thread has.
    #[inline(always)]
    pub fn take() -> Fuel {
        let fuel = budget::with_budget(|budget| budget.fuel.get());
        Fuel { taken: fuel, left: fuel }
    }

    /// Counts a step, and says whether [`Fuel::refill`] is due.
    #[inline(always)]
    pub fn burn(&mut self) -> bool {
        self.left -= 1;
        self.left < 0
    }

    /// Checks the limits, and takes more.
    #[inline(always)]
    pub fn refill(&mut self) -> Outcome<()> {
        self.settle();
        budget::spend(0)?;
        *self = Fuel::take();
        Ok(())
    }

    #[inline(always)]
    fn settle(&mut self) {
        let burnt = std::mem::replace(&mut self.taken, self.left) - self.left;
        budget::with_budget(|budget| budget.fuel.set(budget.fuel.get() - burnt));
    }
}

impl Drop for Fuel {
    #[inline(always)]
    fn drop(&mut self) {
        self.settle();
    }
}

/// The arguments of an [`Entry`].
#[inline(always)]
pub fn exactly<const N: usize>(arguments: &mut [Value]) -> &mut [Value; N] {
    arguments.try_into().expect("a function is entered with its arity")
}

/// Notes a place that a failure passes.
#[cold]
#[inline(never)]
pub fn at(unwind: Unwind, place: u32) -> Unwind {
    unwind::pass(Address(place));
    unwind
}

/// The same, for a call in tail position.
#[cold]
#[inline(never)]
pub fn at_tail_call(unwind: Unwind, place: u32) -> Unwind {
    unwind::pass_tail_call(Address(place));
    unwind
}

/// Leaves a call, written at `place`, for [`settle`].
#[inline]
pub fn tail_call<const N: usize>(
    vm: &mut Vm,
    function: Value,
    arguments: [Value; N],
    place: u32,
) -> Unwind {
    vm.stacks.registers.extend(arguments);
    vm.tail_callee = Some(function);
    vm.tail_place = place;
    Unwind(())
}

/// Makes the tail calls that a function left, or passes on a real failure.
#[inline(never)]
pub fn settle(vm: &mut Vm, room: u32, unwind: Unwind) -> Outcome {
    let BackEnd::Native(program) = vm.back_end else { return Err(unwind) };
    while let Some(function) = vm.tail_callee.take() {
        let mut few = [Value::UNIT; 4];
        let mut many;
        let arguments = match few.get_mut(..vm.stacks.registers.len()) {
            Some(few) => {
                few.iter_mut().zip(vm.stacks.registers.drain(..)).for_each(|(to, from)| *to = from);
                few
            }
            None => {
                many = vm.stacks.registers.split_off(0);
                &mut many[..]
            }
        };
        let place = vm.tail_place;
        match call(vm, program, room, &function, arguments) {
            Err(_) if vm.tail_callee.is_some() => {}
            result => return result.map_err(|unwind| at_tail_call(unwind, place)),
        }
    }
    Err(unwind)
}

#[inline(always)]
pub(crate) fn apply(
    vm: &mut Vm,
    program: &Native,
    function: &Value,
    arguments: &mut [Value],
) -> Outcome {
    let room = vm.room;
    let result =
        call(vm, program, room, function, arguments).or_else(|unwind| settle(vm, room, unwind));
    vm.room = room;
    result
}

#[inline(always)]
fn call(
    vm: &mut Vm,
    program: &Native,
    room: u32,
    function: &Value,
    arguments: &mut [Value],
) -> Outcome {
    if function.tag() == Some(Tag::CLOSURE)
        && let [number, _identity, captured @ ..] = function.fields()
        && let Function { arity, entry } = program.functions[number.as_int() as usize]
        && arity == arguments.len()
    {
        return entry(vm, room, captured, arguments);
    }
    call_unusual(vm, program, room, function, arguments)
}

/// Partial applications, too few or too many arguments, and host functions.
#[inline(never)]
fn call_unusual(
    vm: &mut Vm,
    program: &Native,
    room: u32,
    function: &Value,
    arguments: &mut [Value],
) -> Outcome {
    if let (Some(Tag::PARTIAL), [inner, earlier @ ..]) = (function.tag(), function.fields()) {
        let count = earlier.len() + arguments.len();
        budget::owe_for_words(count);
        let mut all = Value::block_with(Tag::FIRST, count, |index| match earlier.get(index) {
            Some(argument) => argument.clone(),
            None => arguments[index - earlier.len()].take(),
        });
        return call(vm, program, room, inner, all.fields_mut().unwrap_or_default());
    }
    vm.room = room;
    match arguments.split_at_mut_checked(vm.arity_of(function)) {
        None => budget::tick().map(|()| Vm::partial(function, arguments)),
        Some((now, [])) if function.tag() == Some(Tag::PRINTER) => {
            budget::tick()?;
            nested(vm, |vm| vm.call_rust(function, now))
        }
        Some((now, [])) => budget::tick().and_then(|()| vm.call_rust(function, now)),
        Some((now, later)) => {
            budget::owe_for_words(later.len());
            vm.tail_callee = Some(nested(vm, |vm| apply(vm, program, function, now))?);
            vm.stacks.registers.extend(later.iter_mut().map(Value::take));
            Err(Unwind(()))
        }
    }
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
