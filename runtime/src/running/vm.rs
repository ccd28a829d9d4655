//! One call from Rust into a script, and what both back ends need during it.

use std::cell::{Cell, OnceCell};
use std::mem::{self, ManuallyDrop};

use super::code::{Code, Global};
use super::native::{self, LeftCall, Native, Room};
use super::stacks::Stacks;
use super::{evaluator, unwind};
use crate::host::loan::Loan;
use crate::host::session::Globals;
use crate::library::printf;
use crate::limits::budget::{self, Charge};
use crate::limits::stack::{self, RED_ZONE};
use crate::{Outcome, Session, Tag, Value};

#[derive(Clone, Copy)]
pub(crate) enum BackEnd<'a> {
    Evaluator(&'a Code),
    Native(&'static Native),
}

/// The state of a running script.
pub struct Vm<'a> {
    pub(crate) back_end: BackEnd<'a>,
    pub(crate) session: &'a Session<'a>,
    pub(crate) globals: &'a Globals,
    pub(crate) stacks: &'a mut Stacks,
    /// How deep calls may nest. Native code updates it before it calls the unknown.
    pub room: u32,
    /// The calls of native code that the runtime itself is waiting for.
    pub(crate) waiting: u32,
    /// Native stack below this address is too scarce to enter a function on.
    stack_floor: usize,
    /// Above this address, it is known to be enough for a host function.
    host_floor: Cell<usize>,
    /// What the closures of native code run.
    pub(crate) functions: &'static [native::Function],
    /// The top-level values of native code, each of which is set once, and so can be lent.
    lasting: &'a [OnceCell<Value>],
    /// This and the parts are taken as soon as they are given, so there is never anything to drop.
    pub(crate) left_call: ManuallyDrop<Option<LeftCall>>,
    /// All but the first part of a result that is returned without its block.
    pub(crate) parts: ManuallyDrop<[Value; Vm::MOST_PARTS - 1]>,
}

impl<'a> Vm<'a> {
    /// How many values a function can return at once.
    pub const MOST_PARTS: usize = 6;

    #[inline(always)]
    pub(crate) fn new(
        back_end: BackEnd<'a>,
        session: &'a Session<'a>,
        stacks: &'a mut Stacks,
    ) -> Vm<'a> {
        let globals = session.globals();
        let room = budget::room();
        let (functions, lasting) = match back_end {
            BackEnd::Native(program) => (program.functions, globals.lasting(program.globals)),
            BackEnd::Evaluator(_) => Default::default(),
        };
        Vm {
            back_end,
            session,
            globals,
            stacks,
            room,
            waiting: 0,
            stack_floor: usize::MAX,
            host_floor: Cell::new(usize::MAX),
            functions,
            lasting,
            left_call: ManuallyDrop::new(None),
            parts: ManuallyDrop::new([Value::UNIT; Vm::MOST_PARTS - 1]),
        }
    }

    /// Applies a function value. Library functions call back through this.
    #[inline(always)]
    pub fn apply<const N: usize>(
        &mut self,
        function: &Value,
        mut arguments: [Value; N],
    ) -> Outcome {
        match self.back_end {
            BackEnd::Native(_) => {
                let room = self.room;
                let result = native::apply(self, Room::of(room), function.clone(), arguments);
                self.room = room;
                result
            }
            BackEnd::Evaluator(code) => self.evaluate(code, function, &mut arguments),
        }
    }

    pub(crate) fn evaluate(
        &mut self,
        code: &Code,
        function: &Value,
        arguments: &mut [Value],
    ) -> Outcome {
        if self.is_stack_low() {
            return self.with_more_stack(|vm| vm.evaluate(code, function, arguments));
        }
        budget::tick()?;
        evaluator::apply(self, code, function, arguments)
    }

    /// A top-level value or a shared constant of native code, if it has been set.
    #[inline(always)]
    pub fn try_global(&self, global: Global) -> Option<&'a Value> {
        self.lasting.get(global.index())?.get()
    }

    /// The value of a top-level name.
    #[inline(always)]
    pub fn global(&self, global: Global) -> &'a Value {
        self.try_global(global).unwrap_or(const { &Value::UNIT })
    }

    /// Sets one, and lends it.
    #[inline(never)]
    pub fn set_global(&self, global: Global, value: Value) -> &'a Value {
        self.lasting[global.index()].get_or_init(|| value)
    }

    /// Leaves a part of the result for the caller to [receive](Vm::receive).
    #[inline(always)]
    pub fn give(&mut self, index: usize, part: Value) {
        mem::forget(mem::replace(&mut self.parts[index], part));
    }

    /// A part of the last call's result, or `()` if that had fewer.
    #[inline(always)]
    pub fn receive(&mut self, index: usize) -> Value {
        self.parts[index].take()
    }

    /// A string constant.
    #[inline]
    pub fn text(bytes: &[u8]) -> Outcome {
        budget::reserve(bytes.len()).map(|()| Value::string(bytes))
    }

    /// Whether a function must go through [`Vm::with_more_stack`] before it runs.
    #[inline(always)]
    pub fn is_stack_low(&self) -> bool {
        stack::pointer() < self.stack_floor
    }

    /// Runs `action`, which takes `frame` bytes of native stack before it could check for itself.
    #[inline(always)]
    pub fn with_frame<R>(
        &mut self,
        frame: usize,
        action: impl FnOnce(&mut Self) -> Outcome<R>,
    ) -> Outcome<R> {
        match stack::pointer().saturating_sub(frame) < self.stack_floor {
            true => self.with_stack_for(frame, action),
            false => action(self),
        }
    }

    /// Runs `action` where there is enough native stack.
    #[inline(always)]
    pub fn with_more_stack<R>(
        &mut self,
        action: impl FnOnce(&mut Self) -> Outcome<R>,
    ) -> Outcome<R> {
        self.with_stack_for(0, action)
    }

    #[cold]
    #[inline(never)]
    fn with_stack_for<R>(
        &mut self,
        frame: usize,
        action: impl FnOnce(&mut Self) -> Outcome<R>,
    ) -> Outcome<R> {
        let left = stack::remaining();
        let outer_floor = self.stack_floor;
        let is_metered = budget::has_memory_limit();
        let result = if left > RED_ZONE + frame {
            // Half the red zone is spare, so that a function does not bounce straight back.
            let spare = left - RED_ZONE / 2;
            let granted = if is_metered { spare.min(stack::INSTALMENT + frame) } else { spare };
            let is_first = outer_floor == usize::MAX;
            let mut charge = Charge::NONE;
            if is_metered && !is_first {
                charge.add(granted)?;
            }
            self.stack_floor = stack::pointer().saturating_sub(granted);
            if is_first {
                return action(self);
            }
            action(self)
        } else {
            let cost = if is_metered { 0 } else { stack::SEGMENT };
            self.host_floor.set(usize::MAX);
            let result = stack::with_new_segment(cost, || self.with_stack_for(frame, action));
            self.host_floor.set(usize::MAX);
            result
        };
        self.stack_floor = outer_floor;
        result
    }

    /// Takes the next `N` arguments of the library function that the evaluator is calling.
    #[inline(always)]
    pub(crate) fn arguments<const N: usize>(&mut self) -> [Value; N] {
        let registers = &mut self.stacks.registers[self.stacks.top as usize..][..N];
        std::array::from_fn(|index| registers[index].take())
    }

    pub(crate) fn arity_of(&self, function: &Value) -> usize {
        let first = function.field(0).as_int() as usize;
        match (function.tag(), self.back_end) {
            (Some(Tag::CLOSURE), BackEnd::Evaluator(code)) => code.functions[first].arity as usize,
            (Some(Tag::CLOSURE), BackEnd::Native(program)) => program.functions[first].arity,
            _ => first,
        }
    }

    #[inline]
    pub(crate) fn partial(
        function: &Value,
        count: usize,
        mut argument: impl FnMut(usize) -> Value,
    ) -> Value {
        budget::owe_for_words(count);
        Value::block_with(Tag::PARTIAL, count + 1, |index| match index.checked_sub(1) {
            None => function.clone(),
            Some(index) => argument(index),
        })
    }

    /// Calls a function value that is written in Rust, with exactly its arguments.
    pub(crate) fn call_rust(&mut self, function: &Value, arguments: &[Value]) -> Outcome {
        if function.tag() == Some(Tag::PRINTER) {
            return printf::call(self, function, arguments);
        }
        self.call_host(Loan::of(function), arguments, self.stacks.frames.len().max(1))
    }

    /// `depth` is that of the host function's own call.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn call_host(&self, loan: Loan, arguments: &[Value], depth: usize) -> Outcome {
        let room = self.room.checked_sub(depth as u32).ok_or_else(budget::too_deep)?;
        match stack::pointer() < self.host_floor.get() {
            true => self.measure_and_call_host(loan, arguments, room),
            false => self.call_host_here(loan, arguments, room),
        }
    }

    #[inline(never)]
    fn measure_and_call_host(&self, loan: Loan, arguments: &[Value], room: u32) -> Outcome {
        if let Some(spare) = stack::remaining().checked_sub(RED_ZONE) {
            self.host_floor.set(stack::pointer().saturating_sub(spare));
            return self.call_host_here(loan, arguments, room);
        }
        stack::with_enough(|| self.call_host_here(loan, arguments, room))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn call_host_here(&self, loan: Loan, arguments: &[Value], room: u32) -> Outcome {
        budget::with_room(room, || self.session.call_host(loan, arguments))
            .map_err(unwind::host_failure)
    }
}
