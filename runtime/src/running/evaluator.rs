//! The register machine that runs [`Code`].

use super::code::{Address, Code, FunctionId, Instruction, Register};
use super::stacks::{Cursor, Handler};
use super::unwind;
use crate::host::loan::Loan;
use crate::library::{array, int};
use crate::limits::budget::{self, Budget, with_budget};
use crate::{Outcome, Tag, Value, Vm};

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
#[cold]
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

/// Starts applying `function` to the `count` values at `base`, where its frame will begin.
#[cfg_attr(not(debug_assertions), inline(always))]
fn enter(vm: &mut Vm, code: &Code, function: &Value, base: u32, count: usize) -> Outcome<Cursor> {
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
fn call_host(vm: &mut Vm, loan: Loan, first: usize, count: usize, depth: usize) -> Outcome<()> {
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
fn resume(vm: &mut Vm, code: &Code, base: u32) -> Outcome<Cursor> {
    let start = base as usize;
    let arguments = vm.stacks.registers[start].take();
    let function = vm.stacks.registers[start + 1].take();
    let count = arguments.fields().len();
    budget::owe_for_words(count);
    vm.stacks.reserve(start + count)?;
    vm.stacks.registers[start..start + count].clone_from_slice(arguments.fields());
    enter(vm, code, &function, base, count)
}

/// Without optimization `execute` has a frame of many kilobytes. It then stops at each primitive,
/// for `drive` to call, so that recursion through the library does not pile those frames up. For the
/// same reason its larger helpers are then not inlined.
const STOPS_AT_PRIMITIVES: bool = cfg!(debug_assertions);

#[inline(always)]
fn drive(vm: &mut Vm, code: &Code, cursor: &mut Cursor) -> Outcome {
    loop {
        let result = with_budget(|budget| execute(vm, code, budget, cursor))?;
        if !STOPS_AT_PRIMITIVES {
            return Ok(result);
        }
        let Instruction::Primitive { primitive, first } =
            code.instructions[cursor.next.index() - 1]
        else {
            return Ok(result);
        };
        let top = cursor.base + first.0;
        vm.stacks.top = top;
        let result = code.primitives[primitive.index()](vm)?;
        vm.stacks.registers[top as usize] = result;
        budget::spend(0)?;
    }
}

/// Runs from `cursor` until `Halt`. On failure, `cursor` is just past the instruction that failed.
fn execute(vm: &mut Vm, code: &Code, budget: &Budget, cursor: &mut Cursor) -> Outcome {
    use Instruction as I;

    let instructions = &code.instructions[..];
    let mut ahead = instructions[cursor.next.index()..].iter();
    let mut base = cursor.base as usize;
    let mut registers = &mut vm.stacks.registers[base..];

    macro_rules! at {
        ($register:expr) => {
            registers[$register.index()]
        };
    }
    // The new value is stored first, so that nothing is live across the old one's destructor.
    macro_rules! set {
        ($register:expr, $value:expr) => {{
            let value = $value;
            drop(std::mem::replace(&mut at!($register), value))
        }};
    }
    macro_rules! check {
        ($outcome:expr) => {
            match $outcome {
                Ok(value) => value,
                Err(unwind) => {
                    *cursor = here!();
                    return Err(unwind);
                }
            }
        };
    }
    macro_rules! here {
        () => {
            Cursor { next: Address((instructions.len() - ahead.len()) as u32), base: base as u32 }
        };
    }
    macro_rules! jump {
        ($target:expr) => {
            ahead = instructions[$target.index()..].iter()
        };
    }
    macro_rules! go {
        ($cursor:expr) => {{
            let cursor: Cursor = $cursor;
            jump!(cursor.next);
            base = cursor.base as usize;
            registers = &mut vm.stacks.registers[base..];
        }};
    }
    macro_rules! apply {
        ($function:expr, $first:expr, $count:expr) => {{
            let function = $function;
            check!(vm.stacks.push_frame(here!(), vm.room));
            go!(check!(enter(
                vm,
                code,
                &function,
                (base + $first.index()) as u32,
                $count as usize
            )));
        }};
    }
    macro_rules! jump_if {
        ($condition:expr, $target:expr) => {
            if $condition {
                jump!($target);
            }
        };
    }
    macro_rules! ints {
        ($to:expr, $operation:path, $left:expr, $right:expr) => {
            set!($to, Value::int(check!($operation(at!($left).as_int(), $right))))
        };
    }
    macro_rules! floats {
        ($to:expr, $left:ident $operator:tt $right:ident) => {
            set!($to, Value::float(at!($left).as_float() $operator at!($right).as_float()))
        };
    }
    let span = |first: Register, count: u32| first.index()..first.index() + count as usize;

    loop {
        match *ahead.next().expect("a function ends in a jump or a return") {
            I::Halt => {
                if STOPS_AT_PRIMITIVES {
                    *cursor = here!();
                }
                return Ok(registers[0].take());
            }
            I::Primitive { .. } if STOPS_AT_PRIMITIVES => {
                *cursor = here!();
                return Ok(Value::UNIT);
            }
            I::Resume => go!(check!(resume(vm, code, base as u32))),
            I::Copy { to, from } => set!(to, at!(from).clone()),
            I::Move { to, from } => set!(to, at!(from).take()),
            I::Int { to, number } => set!(to, Value::int(number)),
            I::Float { to, number } => set!(to, Value::float(number)),
            I::Text { to, text } => set!(to, check!(Vm::text(&code.texts[text.index()]))),
            I::GetGlobal { to, global } => set!(to, vm.globals.get(global)),
            I::SetGlobal { global, from } => vm.globals.set(global, at!(from).take()),
            I::Constant { to, global, target } => {
                let constant = vm.globals.get(global);
                jump_if!(constant.is_true(), target);
                set!(to, constant);
            }
            I::Clear { first, mut mask } => {
                while mask != 0 {
                    set!(Register(first.0 + mask.trailing_zeros()), Value::UNIT);
                    mask &= mask - 1;
                }
            }

            I::Add { to, left, right } => ints!(to, int::add, left, at!(right).as_int()),
            I::Subtract { to, left, right } => ints!(to, int::subtract, left, at!(right).as_int()),
            I::Multiply { to, left, right } => ints!(to, int::multiply, left, at!(right).as_int()),
            I::Divide { to, left, right } => ints!(to, int::divide, left, at!(right).as_int()),
            I::Remainder { to, left, right } => {
                ints!(to, int::remainder, left, at!(right).as_int())
            }
            I::AddConstant { to, left, right } => ints!(to, int::add, left, right.into()),
            I::MultiplyConstant { to, left, right } => ints!(to, int::multiply, left, right.into()),
            I::DivideConstant { to, left, right } => ints!(to, int::divide, left, right.into()),
            I::RemainderConstant { to, left, right } => {
                ints!(to, int::remainder, left, right.into())
            }
            I::AddFloat { to, left, right } => floats!(to, left + right),
            I::SubtractFloat { to, left, right } => floats!(to, left - right),
            I::MultiplyFloat { to, left, right } => floats!(to, left * right),
            I::DivideFloat { to, left, right } => floats!(to, left / right),
            I::IntToFloat { to, from } => set!(to, Value::float(at!(from).as_int() as f64)),

            I::Block { tag, to, first, count } => {
                set!(to, Value::block_from(tag, &mut registers[span(first, count)]));
                check!(budget.poll());
            }
            I::Pair { tag, to, left, right } => {
                set!(to, Value::block(tag, [at!(left).take(), at!(right).take()]));
                check!(budget.poll());
            }
            I::Slots { to, first, count } => {
                set!(to, Value::slots_from(&mut registers[span(first, count)]));
                check!(budget.poll());
            }
            I::Field { to, from, index } => set!(to, at!(from).field(index as usize).clone()),
            I::Fields { to, from } => {
                let first = at!(from).field(0).clone();
                let second = at!(from).field(1).clone();
                set!(to, first);
                set!(Register(to.0 + 1), second);
            }
            I::Unpack { to, from } => {
                let [first, second] = at!(from).take().unpack();
                set!(to, first);
                set!(Register(to.0 + 1), second);
            }
            I::GetSlot { to, from, index } => set!(to, at!(from).slots()[index as usize].get()),
            I::SetSlot { object, index, from } => {
                at!(object).set_slot(index as usize, at!(from).clone());
            }
            I::GetElement { to, array, index } => {
                set!(to, check!(array::get(&at!(array), at!(index).as_int())));
            }
            I::SetElement { array, index, from } => {
                check!(array::set(&at!(array), at!(index).as_int(), at!(from).clone()));
            }

            I::Jump { target } => jump!(target),
            I::Loop { target } => {
                check!(budget.spend(1));
                jump!(target);
            }
            I::Count { steps, counter, step, target } => {
                let current = at!(counter).as_int();
                if current != at!(Register(counter.0 + 1)).as_int() {
                    check!(budget.spend(steps.into()));
                    set!(counter, Value::int(current + i64::from(step)));
                    jump!(target);
                }
            }
            I::Next { steps, item, target } => {
                let rest = Register(item.0 + 1);
                if at!(rest).is_true() {
                    check!(budget.spend(steps.into()));
                    let [head, tail] = at!(rest).take().unpack();
                    at!(rest) = tail;
                    set!(item, head);
                    jump!(target);
                }
            }
            I::JumpIfLess { left, right, target } => {
                jump_if!(at!(left).as_int() < at!(right).as_int(), target);
            }
            I::JumpIfAtMost { left, right, target } => {
                jump_if!(at!(left).as_int() <= at!(right).as_int(), target);
            }
            I::JumpIfEqual { left, right, target } => {
                jump_if!(at!(left).as_int() == at!(right).as_int(), target);
            }
            I::JumpIfUnequal { left, right, target } => {
                jump_if!(at!(left).as_int() != at!(right).as_int(), target);
            }
            I::JumpIfLessConstant { left, right, target } => {
                jump_if!(at!(left).as_int() < right.into(), target);
            }
            I::JumpIfGreaterConstant { left, right, target } => {
                jump_if!(at!(left).as_int() > right.into(), target);
            }
            I::JumpIfConstant { left, right, target } => {
                jump_if!(at!(left).is(&Value::int(right.into())), target);
            }
            I::JumpUnlessConstant { left, right, target } => {
                jump_if!(!at!(left).is(&Value::int(right.into())), target);
            }
            I::JumpUnlessLessFloat { left, right, target } => {
                let holds = at!(left).as_float() < at!(right).as_float();
                jump_if!(!holds, target);
            }
            I::JumpUnlessAtMostFloat { left, right, target } => {
                let holds = at!(left).as_float() <= at!(right).as_float();
                jump_if!(!holds, target);
            }
            I::Switch { on, constants } => {
                if let I::Jump { target } = ahead.as_slice()[at!(on).case(constants) as usize] {
                    jump!(target);
                }
            }

            I::Case { to, from, constants } => set!(to, Value::int(at!(from).case(constants))),
            I::Primitive { primitive, first } => {
                vm.stacks.top = (base + first.index()) as u32;
                let result = check!(code.primitives[primitive.index()](vm));
                registers = &mut vm.stacks.registers[base..];
                set!(first, result);
                check!(budget.poll());
            }
            I::Call { entry, first, frame } => {
                check!(budget.spend(1));
                check!(vm.stacks.reserve(base + first.index() + frame as usize));
                check!(vm.stacks.push_frame(here!(), vm.room));
                go!(Cursor { next: entry, base: (base + first.index()) as u32 });
            }
            I::Shift { first, count, owned } => {
                for index in 0..count {
                    set!(Register(index), at!(Register(first.0 + index)).take());
                }
                clear(registers.get_mut(count as usize..owned as usize).unwrap_or_default());
            }
            I::Goto { entry, frame } => {
                check!(budget.spend(1));
                check!(vm.stacks.reserve(base + frame as usize));
                go!(Cursor { next: entry, base: base as u32 });
            }
            I::Apply { function, first, count } => {
                check!(budget.spend(1));
                apply!(at!(function).clone(), first, count);
            }
            I::ApplyGlobal { global, first, count } => {
                check!(budget.spend(1));
                if let Some(loan) = vm.globals.loan(global, count as usize) {
                    // It pushes no frame, but nests as any call does.
                    let depth = vm.stacks.frames.len() + 1;
                    check!(call_host(vm, loan, base + first.index(), count as usize, depth));
                    registers = &mut vm.stacks.registers[base..];
                } else {
                    apply!(vm.globals.get(global), first, count);
                }
            }
            I::GotoClosure { count } => {
                let function = at!(Register(count - 1)).take();
                check!(budget.spend(1));
                go!(check!(enter(vm, code, &function, base as u32, count as usize - 1)));
            }
            I::Nest { levels } => {
                for _ in 0..levels {
                    check!(vm.stacks.push_frame(Cursor { next: Code::HALT, base: 0 }, vm.room));
                }
                registers = &mut vm.stacks.registers[base..];
            }
            I::Unnest { levels } => {
                let frames = &mut vm.stacks.frames;
                frames.truncate(frames.len() - usize::from(levels));
            }
            I::Give { index, from } => vm.parts[usize::from(index)] = at!(from).take(),
            I::Receive { index, to } => set!(to, vm.parts[usize::from(index)].take()),
            I::Return { from, owned } => {
                set!(Register(0), at!(from).take());
                clear(registers.get_mut(1..owned as usize).unwrap_or_default());
                let halt = Cursor { next: Code::HALT, base: base as u32 };
                go!(vm.stacks.frames.pop().unwrap_or(halt));
            }
            I::EnterTry { exception, target } => {
                let cursor = Cursor { next: target, base: base as u32 };
                let frames = vm.stacks.frames.len();
                check!(vm.stacks.push_handler(Handler { cursor, exception, frames }));
                registers = &mut vm.stacks.registers[base..];
            }
            I::LeaveTry => drop(vm.stacks.handlers.pop()),
        }
    }
}
