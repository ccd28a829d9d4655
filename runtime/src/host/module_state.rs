//! Where a script keeps its state, between the calls of a `pub mod` or an instance.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::thread::LocalKey;

use crate::limits::budget::Finally;
use crate::{Error, ErrorKind, Session, TrimOnDrop};

/// What a script's top-level code gave, once it has run to its end.
pub struct TopLevel<T> {
    outcome: OnceCell<T>,
    is_running: Cell<bool>,
}

impl<T> TopLevel<T> {
    /// Code that has not run.
    #[expect(clippy::new_without_default, reason = "thread-locals need a const constructor")]
    pub const fn new() -> TopLevel<T> {
        TopLevel { outcome: OnceCell::new(), is_running: Cell::new(false) }
    }

    /// The outcome, for which `run` is called until it first succeeds.
    #[inline(always)]
    pub fn get_or_run(&self, run: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
        match self.outcome.get() {
            Some(outcome) => Ok(outcome),
            None => self.run(run),
        }
    }

    /// Whether it has started, and not yet ended.
    pub fn is_running(&self) -> bool {
        self.is_running.get()
    }

    #[cold]
    fn run(&self, run: impl FnOnce() -> Result<T, Error>) -> Result<&T, Error> {
        if self.is_running.replace(true) {
            return Err(Error::new(
                ErrorKind::Host,
                "a script was called by its own top-level code",
            ));
        }
        let _done = Finally(|| self.is_running.set(false));
        let outcome = run()?;
        Ok(self.outcome.get_or_init(|| outcome))
    }
}

/// One thread's instance of a `pub mod` script.
pub struct ModuleState(TopLevel<Rc<Session<'static>>>);

impl ModuleState {
    /// An instance whose top-level code has not run.
    #[expect(clippy::new_without_default, reason = "thread-locals need a const constructor")]
    pub const fn new() -> ModuleState {
        ModuleState(TopLevel::new())
    }

    /// Runs `call` on this thread's instance. If there is none yet, `start` makes it.
    #[inline(always)]
    pub fn with<R>(
        key: &'static LocalKey<ModuleState>,
        start: fn() -> Result<Session<'static>, Error>,
        call: impl FnOnce(&Rc<Session<'static>>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let _trim = TrimOnDrop;
        let result = key.try_with(|state| call(state.0.get_or_run(|| start().map(Rc::new))?));
        result
            .unwrap_or_else(|_| Err(Error::new(ErrorKind::Host, "the module's thread is exiting")))
    }
}
