//! A program together with its top-level values and the host functions lent to it.

use std::cell::{Cell, OnceCell, RefCell};
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use super::loan::{LentFunction, Loan};
use crate::convert::host::reentered;
use crate::library::Entry;
use crate::limits::budget;
use crate::running::code::{Code, FunctionId, Global};
use crate::running::evaluator;
use crate::running::history::SweepOnDrop;
use crate::running::native::{self, Native, Room};
use crate::running::stacks::Stacks;
use crate::running::unwind;
use crate::running::vm::BackEnd;
use crate::values::heap::cycles::Ring;
use crate::values::heap::pool;
use crate::{Error, ErrorKind, Outcome, Unwind, Value, Vm};

/// The code that a macro expands to. It is unpacked once, on first use.
pub struct Embedded {
    bytes: &'static [u8],
    primitives: &'static [Entry],
    code: OnceLock<Code>,
}

impl Embedded {
    /// Takes the result of [`Code::encode`], and what that leaves out.
    pub const fn new(bytes: &'static [u8], primitives: &'static [Entry]) -> Self {
        Embedded { bytes, primitives, code: OnceLock::new() }
    }

    #[inline]
    fn code(&self) -> &Code {
        self.code.get_or_init(|| {
            Code::decode(self.bytes, self.primitives)
                .expect("the macros and the runtime have one version")
        })
    }
}

/// Something that can run.
pub enum Program {
    /// From a macro.
    Embedded(&'static Embedded),
    /// From a macro with `#![native]`.
    Native(&'static Native),
    /// Compiled at run time.
    Loaded(Arc<Code>),
}

#[derive(Default)]
pub(crate) struct Globals {
    values: RefCell<Vec<Value>>,
    /// The same, for native code, which knows their number in advance.
    lasting: OnceCell<Box<[OnceCell<Value>]>>,
    /// The state of `Random`, once it is used.
    pub(crate) random: Cell<Option<Value>>,
    /// That of the functions of the library that are written in `ml`.
    pub(crate) library: RefCell<Vec<Value>>,
    /// After the values, so that it finds their cycles unreachable.
    ring: Ring,
    _sweep: SweepOnDrop,
}

impl Globals {
    #[inline(always)]
    pub(crate) fn lasting(&self, count: usize) -> &[OnceCell<Value>] {
        if count == 0 {
            &[]
        } else {
            self.lasting.get_or_init(|| vec![OnceCell::new(); count].into())
        }
    }

    #[inline(always)]
    pub(crate) fn get(&self, global: Global) -> Value {
        self.values.borrow().get(global.index()).map_or(Value::UNIT, Value::clone)
    }

    /// The function there, if it is a host's and takes `count` arguments.
    #[inline(always)]
    pub(crate) fn loan(&self, global: Global, count: usize) -> Option<Loan> {
        Loan::called_with(self.values.borrow().get(global.index())?, count)
    }

    pub(crate) fn set(&self, global: Global, value: Value) {
        let mut values = self.values.borrow_mut();
        if values.len() <= global.index() {
            values.resize(global.index() + 1, Value::UNIT);
        }
        let old = std::mem::replace(&mut values[global.index()], value);
        // A host's destructor may run a script.
        drop(values);
        drop(old);
    }
}

/// A running instance of a program. Host functions may borrow for `'h`.
///
/// A value refers to a host function only by a key, so one that outlives the loan is harmless.
pub struct Session<'h> {
    home: Home<'h>,
    lent: Vec<(Loan, LentFunction<'h>)>,
    /// Last, so that it runs once the values above are gone.
    _trim: TrimOnDrop,
}

enum Home<'h> {
    Own(Program, Globals),
    /// Lends more functions to another session, for one call.
    Within(Rc<Session<'h>>),
}

/// Returns the memory that scripts no longer need, when it is dropped.
pub struct TrimOnDrop;

impl Drop for TrimOnDrop {
    #[inline]
    fn drop(&mut self) {
        pool::trim();
    }
}

impl<'h> Session<'h> {
    /// A session in which nothing has run.
    #[inline(always)]
    pub fn new(program: Program) -> Session<'h> {
        Session {
            home: Home::Own(program, Globals::default()),
            lent: Vec::new(),
            _trim: TrimOnDrop,
        }
    }

    /// A session that shares `outer`'s state, and can be lent functions of its own.
    #[inline]
    pub fn within(outer: Rc<Session<'h>>) -> Session<'h> {
        Session { home: Home::Within(outer), lent: Vec::new(), _trim: TrimOnDrop }
    }

    #[inline(always)]
    fn root(&self) -> (&Program, &Globals) {
        let mut session = self;
        loop {
            match &session.home {
                Home::Own(program, globals) => return (program, globals),
                Home::Within(outer) => session = outer,
            }
        }
    }

    #[inline(always)]
    pub(crate) fn globals(&self) -> &Globals {
        let (_, globals) = self.root();
        globals
    }

    /// Runs `action`. The cycles that it makes, or needs collected, are this session's.
    #[inline(always)]
    pub fn enter<R>(&self, action: impl FnOnce() -> R) -> R {
        self.globals().ring.enter(action)
    }

    /// The value of a top-level name.
    #[inline]
    pub fn global(&self, global: Global) -> Value {
        self.globals().get(global)
    }

    /// The loaded code, for a REPL to add to.
    #[inline]
    pub fn code_mut(&mut self) -> Option<&mut Code> {
        match &mut self.home {
            Home::Own(Program::Loaded(code), _) => Some(Arc::make_mut(code)),
            _ => None,
        }
    }

    /// Makes a script value of a host function.
    pub fn lend(
        &mut self,
        arity: usize,
        function: impl Fn(&Session, &[Value]) -> Result<Value, Error> + 'h,
    ) -> Value {
        self.lend_boxed(arity, Box::new(function))
    }

    /// The same, for one that is boxed already.
    pub fn lend_boxed(&mut self, arity: usize, function: LentFunction<'h>) -> Value {
        let loan = Loan::at(self.lent.len());
        self.lent.push((loan, function));
        loan.into_value(arity)
    }

    /// As [`Session::lend`], for a function that cannot be re-entered.
    pub fn lend_mut(
        &mut self,
        arity: usize,
        function: impl FnMut(&Session, &[Value]) -> Result<Value, Error> + 'h,
    ) -> Value {
        let function = RefCell::new(function);
        self.lend(arity, move |session, arguments| {
            function.try_borrow_mut().map_err(|_| reentered())?(session, arguments)
        })
    }

    #[inline(always)]
    pub(crate) fn call_host(&self, loan: Loan, arguments: &[Value]) -> Result<Value, Error> {
        let mut lender = self;
        loop {
            match (lender.lent.get(loan.position()), &lender.home) {
                (Some((own, function)), _) if *own == loan => return function(self, arguments),
                (_, Home::Within(outer)) => lender = outer,
                (_, Home::Own(..)) => return Err(ended_loan()),
            }
        }
    }

    #[inline(always)]
    fn back_end(&self) -> BackEnd<'_> {
        let (program, _) = self.root();
        match program {
            Program::Embedded(embedded) => BackEnd::Evaluator(embedded.code()),
            Program::Loaded(code) => BackEnd::Evaluator(code),
            Program::Native(program) => BackEnd::Native(program),
        }
    }

    #[inline(always)]
    fn evaluate(&self, code: &Code, action: impl FnOnce(&mut Vm) -> Outcome) -> Outcome {
        Stacks::with(|stacks| {
            let mut vm = Vm::new(BackEnd::Evaluator(code), self, stacks);
            vm.stacks.limit_frames(vm.room);
            self.enter(|| action(&mut vm))
        })
    }

    /// Runs a function of the evaluator's code, leaving a failure for the caller to inspect.
    #[inline]
    pub fn start(&self, function: FunctionId, arguments: &mut [Value]) -> Outcome {
        match self.back_end() {
            BackEnd::Evaluator(code) => {
                self.evaluate(code, |vm| evaluator::call(vm, code, function, arguments))
            }
            BackEnd::Native(_) => {
                Err(unwind::abort(ErrorKind::Host, "this program has no evaluator code"))
            }
        }
    }

    /// Runs a function of the evaluator's code.
    #[inline]
    pub fn run(&self, function: FunctionId, arguments: &mut [Value]) -> Result<Value, Error> {
        self.start(function, arguments).map_err(|unwind| self.error(unwind))
    }

    /// Runs a function of a native program.
    #[inline(always)]
    pub fn run_native<R>(
        &self,
        program: &'static Native,
        action: impl FnOnce(&mut Vm, Room) -> Outcome<R>,
    ) -> Result<R, Error> {
        self.enter(|| self.run_on(&mut Stacks::default(), program, action))
    }

    /// As [`Session::run_native`], for a program that keeps nothing in a session or on the stacks.
    /// With no destructor to run, the optimizer removes both.
    #[inline(always)]
    pub fn run_stateless<R>(
        program: &'static Native,
        action: impl FnOnce(&mut Vm, Room) -> Outcome<R>,
    ) -> Result<R, Error> {
        let session = ManuallyDrop::new(Session::new(Program::Native(program)));
        session.run_on(&mut ManuallyDrop::new(Stacks::default()), program, action)
    }

    #[inline(always)]
    fn run_on<R>(
        &self,
        stacks: &mut Stacks,
        program: &'static Native,
        action: impl FnOnce(&mut Vm, Room) -> Outcome<R>,
    ) -> Result<R, Error> {
        let mut vm = Vm::new(BackEnd::Native(program), self, stacks);
        // The entry from Rust is not a call, so it uses up no depth and no step.
        let room = Room::of(vm.room.saturating_add(1));
        budget::with_budget(|budget| budget.fuel.set(budget.fuel.get() + 1));
        action(&mut vm, room).map_err(|unwind| error_in(BackEnd::Native(program), unwind))
    }

    /// Applies a function value.
    #[inline]
    pub fn apply(&self, function: &Value, arguments: &mut [Value]) -> Result<Value, Error> {
        match self.back_end() {
            BackEnd::Evaluator(code) => self
                .evaluate(code, |vm| evaluator::apply(vm, code, function, arguments))
                .map_err(|unwind| self.error(unwind)),
            BackEnd::Native(program) => self.run_native(program, |vm, room| {
                native::apply_all(vm, room, function.clone(), arguments)
            }),
        }
    }

    /// Turns a failure of this session's code into an error with its place.
    pub fn error(&self, unwind: Unwind) -> Error {
        error_in(self.back_end(), unwind)
    }
}

#[cold]
fn ended_loan() -> Error {
    Error::new(ErrorKind::Host, "a host function was called after the call that lent it had ended")
}

#[cold]
fn error_in(back_end: BackEnd, unwind: Unwind) -> Error {
    let places = match back_end {
        BackEnd::Evaluator(code) => &code.places,
        BackEnd::Native(program) => program.places.unpacked(),
    };
    unwind::into_error(unwind, Some(places))
}

/// A script function that Rust holds, with the session that it needs.
pub struct Callable<'h> {
    /// The function.
    pub function: Value,
    /// Its session.
    pub session: Rc<Session<'h>>,
}

impl<'h> Callable<'h> {
    /// Keeps `function` callable.
    #[inline]
    pub fn new(function: &Value, session: &Rc<Session<'h>>) -> Callable<'h> {
        Callable { function: function.clone(), session: session.clone() }
    }

    /// Runs `call`, then returns the memory that it no longer needs. Generated closures go through
    /// this so that they capture the whole `Callable`, which drops its fields in the right order.
    #[inline(always)]
    pub fn with<'s, R>(&'s self, call: impl FnOnce(&'s Self) -> R) -> R {
        let _trim = TrimOnDrop;
        call(self)
    }
}
