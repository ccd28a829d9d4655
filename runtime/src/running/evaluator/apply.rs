//! How the evaluator enters a function value.

use super::clear;
use crate::host::loan::Loan;
use crate::limits::budget;
use crate::running::code::Code;
use crate::running::stacks::Cursor;
use crate::{Outcome, Tag, Value, Vm};

/// Starts applying `function` to the `count` values at `base`, where its frame will begin.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn enter(
    vm: &mut Vm,
    code: &Code,
    function: &Value,
    base: u32,
    count: usize,
) -> Outcome<Cursor> {
    if function.tag() == Some(Tag::CLOSURE)
        && let [number, _identity, captured @ ..] = function.fields()
        && let callee = code.functions[number.as_int() as usize]
        && callee.arity as usize == count
    {
        vm.stacks.reserve(base as usize + callee.frame as usize)?;
        for (register, value) in
            vm.stacks.registers[base as usize + count..].iter_mut().zip(captured)
        {
            *register = value.clone();
        }
        return Ok(Cursor { next: callee.entry, base });
    }
    enter_unusual(vm, code, function, base, count)
}

/// A host function reads its arguments in their registers, since any script that it runs has other
/// stacks. Its result replaces them.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn call_host(
    vm: &mut Vm,
    loan: Loan,
    first: usize,
    count: usize,
    depth: usize,
) -> Outcome<()> {
    let result = vm.call_host(loan, &vm.stacks.registers[first..first + count], depth)?;
    if let [place, others @ ..] = &mut vm.stacks.registers[first..first + count] {
        drop(std::mem::replace(place, result));
        if others.iter().any(Value::is_pointer) {
            clear(others);
        }
    }
    Ok(())
}

/// Partial applications, too few or too many arguments, and functions written in Rust.
#[inline(never)]
fn enter_unusual(
    vm: &mut Vm,
    code: &Code,
    function: &Value,
    base: u32,
    count: usize,
) -> Outcome<Cursor> {
    let start = base as usize;
    if let Some(loan) = Loan::called_with(function, count) {
        let depth = vm.stacks.frames.len();
        return call_host(vm, loan, start, count, depth)
            .map(|()| Cursor { next: Code::RETURN, base });
    }
    if let (Some(Tag::PARTIAL), [inner, earlier @ ..]) = (function.tag(), function.fields()) {
        let total = count + earlier.len();
        budget::owe_for_words(total);
        vm.stacks.reserve(start + total)?;
        let arguments = &mut vm.stacks.registers[start..start + total];
        (0..count).rev().for_each(|index| arguments.swap(index, index + earlier.len()));
        arguments[..earlier.len()].clone_from_slice(earlier);
        return enter(vm, code, inner, base, total);
    }
    let arity = vm.arity_of(function);
    let arguments = &mut vm.stacks.registers[start..start + count];
    if count > arity {
        arguments[arity] = Value::block_from(Tag::FIRST, &mut arguments[arity..]);
        arguments[..=arity].rotate_right(1);
        vm.stacks.push_frame(Cursor { next: Code::RESUME, base }, vm.room)?;
        return enter(vm, code, function, base + 1, arity);
    }
    vm.stacks.registers[start] = if count < arity {
        Vm::partial(function, count, |index| arguments[index].take())
    } else {
        let arguments = Value::block_from(Tag::FIRST, arguments);
        vm.stacks.top = base;
        vm.call_rust(function, arguments.fields())?
    };
    Ok(Cursor { next: Code::RETURN, base })
}

/// Register 0 holds the arguments that were left over, and register 1 the function to take them.
#[cold]
pub(super) fn resume(vm: &mut Vm, code: &Code, base: u32) -> Outcome<Cursor> {
    let start = base as usize;
    let arguments = vm.stacks.registers[start].take();
    let function = vm.stacks.registers[start + 1].take();
    let count = arguments.fields().len();
    budget::owe_for_words(count);
    vm.stacks.reserve(start + count)?;
    vm.stacks.registers[start..start + count].clone_from_slice(arguments.fields());
    enter(vm, code, &function, base, count)
}
