//! The register machine that runs [`Code`]: a run from Rust, and its handlers.

mod apply;
mod execute;

use self::apply::enter;
use self::execute::drive;
use super::code::{Address, Code, FunctionId};
use super::stacks::Cursor;
use super::unwind;
use crate::limits::budget;
use crate::{Outcome, Value, Vm};

/// Runs a function whose arguments are all given.
#[inline]
pub(crate) fn call(
    vm: &mut Vm,
    code: &Code,
    function: FunctionId,
    arguments: &mut [Value],
) -> Outcome {
    let function = code.functions[function.index()];
    let base = vm.stacks.top;
    vm.stacks.reserve(base as usize + function.frame as usize)?;
    pass(&mut vm.stacks.registers[base as usize..], arguments);
    run(vm, code, |_| Ok(Cursor { next: function.entry, base }))
}

/// Applies a function value to any number of arguments.
#[inline]
pub(crate) fn apply(
    vm: &mut Vm,
    code: &Code,
    function: &Value,
    arguments: &mut [Value],
) -> Outcome {
    let base = vm.stacks.top;
    vm.stacks.reserve(base as usize + arguments.len())?;
    pass(&mut vm.stacks.registers[base as usize..], arguments);
    run(vm, code, |vm| enter(vm, code, function, base, arguments.len()))
}

#[inline(always)]
fn pass(registers: &mut [Value], arguments: &mut [Value]) {
    for (register, argument) in registers.iter_mut().zip(arguments) {
        std::mem::swap(register, argument);
    }
}

#[inline(always)]
fn clear(registers: &mut [Value]) {
    registers.iter_mut().for_each(|register| drop(register.take()));
}

#[inline(always)]
fn run(vm: &mut Vm, code: &Code, start: impl FnOnce(&mut Vm) -> Outcome<Cursor>) -> Outcome {
    let base = vm.stacks.top;
    let frames = vm.stacks.frames.len();
    let handlers = vm.stacks.handlers.len();
    vm.stacks.push_frame(Cursor { next: Code::HALT, base }, vm.room)?;
    let mut cursor = Cursor { next: Code::RETURN, base };
    let mut result = start(vm).and_then(|start| {
        cursor = start;
        drive(vm, code, &mut cursor)
    });
    if result.is_err() {
        result = recover(vm, code, cursor, Outer { frames, handlers, base }, result);
        vm.stacks.frames.truncate(frames);
    }
    vm.stacks.top = base;
    result
}

/// How high the stacks stood before a run.
struct Outer {
    frames: usize,
    handlers: usize,
    base: u32,
}

/// Notes the instruction before `failed`, then the calls that are left by the way of `frames`.
fn leave_trail(failed: Cursor, frames: &[Cursor]) {
    // `Apply` pushes its frame before it calls a function that is written in Rust.
    let frames = frames.strip_suffix(&[failed]).unwrap_or(frames);
    for cursor in [&failed].into_iter().chain(frames.iter().rev()) {
        if cursor.next.0 > Code::RETURN.0 + 1 {
            unwind::pass(Address(cursor.next.0 - 1));
        }
    }
}

/// Continues in the handlers that this run installed, for as long as it keeps raising.
#[inline(never)]
fn recover(
    vm: &mut Vm,
    code: &Code,
    mut cursor: Cursor,
    outer: Outer,
    mut result: Outcome,
) -> Outcome {
    while let Err(unwind) = &result {
        let failed = Address(cursor.next.0 - 1);
        let stacks = &mut *vm.stacks;
        let own_handler = stacks.handlers.get(outer.handlers..).and_then(<[_]>::last);
        let kept = own_handler.map_or(outer.frames, |handler| handler.frames);
        leave_trail(cursor, stacks.frames.get(kept..).unwrap_or_default());
        stacks.is_littered = true;
        let end = (cursor.base as usize + code.frame_at(failed)).min(stacks.registers.len());
        let exception =
            (stacks.handlers.len() > outer.handlers).then(|| unwind::catch(unwind)).flatten();
        let Some((exception, handler)) =
            exception.and_then(|exception| Some((exception, stacks.handlers.pop()?)))
        else {
            // A limit passes the handlers too.
            let others = stacks.frames.get(outer.frames..kept).unwrap_or_default();
            leave_trail(Cursor { next: Code::HALT, base: 0 }, others);
            stacks.handlers.truncate(outer.handlers);
            clear(stacks.registers.get_mut(outer.base as usize..end).unwrap_or_default());
            break;
        };
        let target = handler.cursor.base as usize + handler.exception.index();
        budget::owe_for_words(end.saturating_sub(target));
        clear(stacks.registers.get_mut(target..end).unwrap_or_default());
        stacks.registers[target] = exception;
        stacks.frames.truncate(handler.frames);
        cursor = handler.cursor;
        result = drive(vm, code, &mut cursor);
    }
    result
}
