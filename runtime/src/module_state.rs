//! Where a `pub mod` script keeps its state.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::thread::LocalKey;

use crate::budget::Finally;
use crate::{Error, ErrorKind, Session, TrimOnDrop};

/// One thread's instance of a `pub mod` script.
pub struct ModuleState {
    session: OnceCell<Rc<Session<'static>>>,
    is_starting: Cell<bool>,
}

impl ModuleState {
    /// An instance whose top-level code has not run.
    #[expect(clippy::new_without_default, reason = "thread-locals need a const constructor")]
    pub const fn new() -> ModuleState {
        ModuleState { session: OnceCell::new(), is_starting: Cell::new(false) }
    }

    /// Runs `call` on this thread's instance. If there is none yet, `start` makes it.
    #[inline(always)]
    pub fn with<R>(
        key: &'static LocalKey<ModuleState>,
        start: fn() -> Result<Session<'static>, Error>,
        call: impl FnOnce(&Rc<Session<'static>>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let _trim = TrimOnDrop;
        let result = key.try_with(|state| match state.session.get() {
            Some(session) => call(session),
            None => call(state.start(start)?),
        });
        result
            .unwrap_or_else(|_| Err(Error::new(ErrorKind::Host, "the module's thread is exiting")))
    }

    #[cold]
    fn start(
        &self,
        start: fn() -> Result<Session<'static>, Error>,
    ) -> Result<&Rc<Session<'static>>, Error> {
        if self.is_starting.replace(true) {
            return Err(Error::new(
                ErrorKind::Host,
                "a module was called by its own top-level code",
            ));
        }
        let _done = Finally(|| self.is_starting.set(false));
        let session = Rc::new(start()?);
        Ok(self.session.get_or_init(|| session))
    }
}
