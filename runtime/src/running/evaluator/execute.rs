//! The loop that does each instruction.

use super::apply::{call_host, enter, resume};
use super::clear;
use crate::library::{array, comparison, int, string};
use crate::limits::budget::{self, Budget, with_budget};
use crate::running::code::{Address, Code, Instruction, Register};
use crate::running::stacks::{Cursor, Handler};
use crate::{Outcome, Value, Vm};

/// Without optimization `execute` has a frame of many kilobytes. It then stops at each primitive,
/// for `drive` to call, so that recursion through the library does not pile those frames up. For the
/// same reason its larger helpers are then not inlined.
const STOPS_AT_PRIMITIVES: bool = cfg!(debug_assertions);

#[inline(always)]
pub(super) fn drive(vm: &mut Vm, code: &Code, cursor: &mut Cursor) -> Outcome {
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

#[inline(always)]
fn sum(left: &Value, right: &Value) -> Outcome {
    #[cold]
    fn wide_sum(left: i64, right: i64) -> Outcome {
        int::add(left, right).map(Value::int)
    }
    left.small_sum(right).map_or_else(|| wide_sum(left.as_int(), right.as_int()), Ok)
}

/// Two numbers that compare as these integers do.
#[inline(always)]
fn ordered(left: &Value, right: &Value) -> (i64, i64) {
    left.small_words(right).unwrap_or_else(|| (left.as_int(), right.as_int()))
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
    macro_rules! both {
        ($to:expr, $first:expr, $second:expr) => {{
            set!($to, $first);
            set!(Register($to.0 + 1), $second);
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
    macro_rules! bits {
        ($to:expr, $operation:path, $left:expr, $right:expr) => {
            set!($to, Value::int($operation(at!($left).as_int(), at!($right).as_int())))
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
            I::CopyCopy { to, first, second } => both!(to, at!(first).clone(), at!(second).clone()),
            I::CopyMove { to, first, second } => both!(to, at!(first).clone(), at!(second).take()),
            I::MoveCopy { to, first, second } => both!(to, at!(first).take(), at!(second).clone()),
            I::MoveMove { to, first, second } => both!(to, at!(first).take(), at!(second).take()),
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

            I::Add { to, left, right } => set!(to, check!(sum(&at!(left), &at!(right)))),
            I::Subtract { to, left, right } => ints!(to, int::subtract, left, at!(right).as_int()),
            I::Multiply { to, left, right } => ints!(to, int::multiply, left, at!(right).as_int()),
            I::Divide { to, left, right } => ints!(to, int::divide, left, at!(right).as_int()),
            I::Remainder { to, left, right } => {
                ints!(to, int::remainder, left, at!(right).as_int())
            }
            I::AddConstant { to, left, right } => {
                set!(to, check!(sum(&at!(left), &Value::int(right.into()))))
            }
            I::MultiplyConstant { to, left, right } => ints!(to, int::multiply, left, right.into()),
            I::DivideConstant { to, left, right } => ints!(to, int::divide, left, right.into()),
            I::RemainderConstant { to, left, right } => {
                ints!(to, int::remainder, left, right.into())
            }
            I::And { to, left, right } => bits!(to, int::and, left, right),
            I::Or { to, left, right } => bits!(to, int::or, left, right),
            I::Xor { to, left, right } => bits!(to, int::xor, left, right),
            I::ShiftLeft { to, left, right } => bits!(to, int::shift_left, left, right),
            I::ShiftRight { to, left, right } => bits!(to, int::shift_right, left, right),
            I::ShiftRightLogical { to, left, right } => {
                bits!(to, int::shift_right_logical, left, right)
            }
            I::CompareInts { to, left, right } => bits!(to, int::compare, left, right),
            I::Compare { to, left, right } => {
                set!(to, Value::int(check!(comparison::order(&at!(left), &at!(right)))))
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
            I::Single { tag, to, from } => {
                set!(to, Value::block(tag, [at!(from).take()]));
                check!(budget.poll());
            }
            I::Pair { tag, to, left, right } => {
                set!(to, Value::block(tag, [at!(left).take(), at!(right).take()]));
                check!(budget.poll());
            }
            I::Append { to, item, list } => {
                set!(to, at!(list).take().appended(at!(item).take()));
                check!(budget.poll());
            }
            I::Slots { to, first, count } => {
                set!(to, Value::slots_from(&mut registers[span(first, count)]));
                check!(budget.poll());
            }
            I::Field { to, from, index } => set!(to, at!(from).field(index as usize).clone()),
            I::Fields { to, from } => {
                let [first, second] = at!(from).view();
                let (first, second) = (first.clone(), second.clone());
                both!(to, first, second);
            }
            I::Unpack { to, from } => {
                let [first, second] = at!(from).take().unpack();
                both!(to, first, second);
            }
            I::Spread { to, from, mut mask } => {
                let (earlier, later) = registers.split_at_mut(to.index());
                let fields = earlier[from.index()].fields();
                for register in later {
                    drop(std::mem::replace(
                        register,
                        fields[mask.trailing_zeros() as usize].clone(),
                    ));
                    mask &= mask - 1;
                    if mask == 0 {
                        break;
                    }
                }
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
            I::ArrayLength { to, from } => set!(to, Value::int(array::length(&at!(from)))),
            I::GetByte { to, text, index } => {
                set!(
                    to,
                    Value::int(check!(string::get(at!(text).bytes(), at!(index).as_int())).into())
                );
            }
            I::TextLength { to, from } => set!(to, Value::int(string::length(at!(from).bytes()))),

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
                } else {
                    set!(item, Value::UNIT);
                }
            }
            I::JumpIfLess { left, right, target } => {
                let (left, right) = ordered(&at!(left), &at!(right));
                jump_if!(left < right, target);
            }
            I::JumpIfAtMost { left, right, target } => {
                let (left, right) = ordered(&at!(left), &at!(right));
                jump_if!(left <= right, target);
            }
            I::JumpIfEqual { left, right, target } => {
                let (left, right) = ordered(&at!(left), &at!(right));
                jump_if!(left == right, target);
            }
            I::JumpIfUnequal { left, right, target } => {
                let (left, right) = ordered(&at!(left), &at!(right));
                jump_if!(left != right, target);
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
            I::JumpOnSame { wanted, left, right, target } => {
                jump_if!(at!(left).is_same(&at!(right)) == wanted, target)
            }
            I::JumpOnEqualTexts { wanted, left, right, target } => {
                jump_if!(
                    check!(string::equal(at!(left).bytes(), at!(right).bytes())) == wanted,
                    target
                );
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
                if from.0 > 0 {
                    set!(Register(0), at!(from).take());
                }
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
