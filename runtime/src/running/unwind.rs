//! Exceptions and fatal errors on their way up.
//!
//! The details wait in a thread-local, so that `Outcome` stays as small as a value and raising
//! needs no machine at hand.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use super::code::Address;
use super::history;
use crate::values::exception::{self, Exception};
use crate::{Error, ErrorKind, Location, Value};

/// Proof that something is being raised.
#[derive(Debug)]
pub struct Unwind(pub(crate) ());

/// The result of running script code.
pub type Outcome<T = Value> = Result<T, Unwind>;

/// Where something was raised, in the terms of the back end that ran it.
#[derive(Clone, Copy)]
pub(crate) enum Origin {
    Instruction(Address),
    Position { line: u32, column: u32 },
}

#[derive(Default)]
struct Trouble {
    /// What a handler receives. Without it, nothing can catch this.
    exception: Option<Value>,
    /// What the caller receives, when that is more than a description of the exception.
    error: Option<Error>,
    origin: Option<Origin>,
}

thread_local! {
    /// It is empty between failures, so it needs no destructor, and works while the thread exits.
    static TROUBLE: RefCell<ManuallyDrop<Trouble>> =
        const { RefCell::new(ManuallyDrop::new(Trouble { exception: None, error: None, origin: None })) };
}

fn with_trouble<R>(action: impl FnOnce(&mut Trouble) -> R) -> R {
    TROUBLE.with_borrow_mut(|trouble| action(trouble))
}

fn start(trouble: Trouble) -> Unwind {
    // The old one is dropped outside the borrow, since a host's destructor may run a script.
    with_trouble(|old| std::mem::replace(old, trouble));
    Unwind(())
}

/// An exception that has been caught before keeps its first place and its cause.
pub(crate) fn raise(exception: Value) -> Unwind {
    let (origin, error) = history::recall(&exception);
    start(Trouble { exception: Some(exception), error, origin })
}

/// Passes on the exception that a handler has just caught.
pub(crate) fn reraise(exception: Value) -> Unwind {
    let (origin, error) = history::recall(&exception);
    let origin = origin.or_else(|| history::recall_shared(&exception));
    start(Trouble { exception: Some(exception), error, origin })
}

#[cold]
pub(crate) fn failure(message: &str) -> Unwind {
    Exception::Failure.raise_with(Value::string(message.as_bytes()))
}

#[cold]
pub(crate) fn invalid_argument(message: &str) -> Unwind {
    Exception::InvalidArgument.raise_with(Value::string(message.as_bytes()))
}

/// Stops the script in a way that it cannot catch.
#[cold]
pub(crate) fn abort(kind: ErrorKind, message: impl Into<String>) -> Unwind {
    abort_with(Error::new(kind, message))
}

pub(crate) fn abort_with(error: Error) -> Unwind {
    start(Trouble { error: Some(error), ..Trouble::default() })
}

/// Raises a host's error as `Failure`, unless it is a limit that a nested script ran into.
#[cold]
pub(crate) fn host_failure(error: Error) -> Unwind {
    if error.is_limit() {
        return abort_with(error);
    }
    let message = Value::string(error.message().as_bytes());
    let exception = Some(Exception::Failure.value(Some(message)));
    start(Trouble { exception, error: Some(error), origin: None })
}

/// Records where the trouble began. The innermost place is reported first, and stays.
pub(crate) fn locate(origin: Origin) {
    with_trouble(|trouble| trouble.origin = trouble.origin.or(Some(origin)));
}

/// The exception being raised, or `None` if this cannot be caught.
pub fn exception(_: &Unwind) -> Option<Value> {
    with_trouble(|trouble| trouble.exception.clone())
}

/// Ends the unwinding at a handler, and gives it the exception. `None` if this cannot be caught.
pub fn catch(_: &Unwind) -> Option<Value> {
    let Trouble { exception, error, origin } = with_trouble(|trouble| match trouble.exception {
        Some(_) => std::mem::take(trouble),
        None => Trouble::default(),
    });
    let mut exception = exception?;
    history::record(&mut exception, origin, error).ok().map(|()| exception)
}

/// Ends the unwinding at the border with Rust.
#[cold]
pub(crate) fn into_error(_: Unwind, resolve: impl FnOnce(Origin) -> Option<Location>) -> Error {
    let Trouble { exception, error, origin } = with_trouble(std::mem::take);
    let error = error.or_else(|| exception.as_ref().map(exception::uncaught));
    let error = error.unwrap_or_else(|| Error::new(ErrorKind::Exception, "the script failed"));
    error.or_at(origin.and_then(resolve))
}
