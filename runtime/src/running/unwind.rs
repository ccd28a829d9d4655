//! Exceptions and fatal errors on their way up.
//!
//! The details wait in a thread-local, so that `Outcome` stays as small as a value and raising
//! needs no machine at hand.

use std::cell::RefCell;
use std::mem::ManuallyDrop;

use super::code::Address;
use super::history;
use super::places::Places;
use super::trail::Trail;
use crate::values::exception::{self, Exception};
use crate::{Error, ErrorKind, Value};

/// Proof that something is being raised.
#[derive(Debug)]
pub struct Unwind(pub(crate) ());

/// The result of running script code.
pub type Outcome<T = Value> = Result<T, Unwind>;

#[derive(Default)]
struct Trouble {
    /// What a handler receives. Without it, nothing can catch this.
    exception: Option<Value>,
    /// What the caller receives, when that is more than a description of the exception.
    error: Option<Error>,
}

thread_local! {
    /// It is empty between failures, so it needs no destructor, and works while the thread exits.
    static TROUBLE: RefCell<ManuallyDrop<Trouble>> =
        const { RefCell::new(ManuallyDrop::new(Trouble { exception: None, error: None })) };
}

#[inline(always)]
fn with_trouble<R>(action: impl FnOnce(&mut Trouble) -> R) -> R {
    let result = TROUBLE.try_with(|trouble| action(&mut trouble.borrow_mut()));
    result.expect("a thread-local with no destructor is always there")
}

#[inline(always)]
fn replace(trouble: Trouble) -> Unwind {
    // The old one is dropped outside the borrow, since a host's destructor may run a script.
    let old = with_trouble(|old| std::mem::replace(old, trouble));
    if old.exception.is_some() || old.error.is_some() {
        discard(old)
    } else {
        std::mem::forget(old)
    }
    Unwind(())
}

#[cold]
#[inline(never)]
fn discard(_: Trouble) {}

#[inline(always)]
fn start(trouble: Trouble) -> Unwind {
    Trail::with(|trail| trail.restart(None));
    replace(trouble)
}

/// An exception that has been caught before keeps its first place and its cause.
pub(crate) fn raise(exception: Value) -> Unwind {
    throw(exception, false)
}

/// Passes on the exception that a handler has just caught.
pub(crate) fn reraise(exception: Value) -> Unwind {
    throw(exception, true)
}

#[inline(always)]
fn throw(exception: Value, is_from_handler: bool) -> Unwind {
    if is_from_handler || history::has_any(&exception) {
        return throw_again(exception, is_from_handler);
    }
    start(Trouble { exception: Some(exception), error: None })
}

#[inline(never)]
fn throw_again(exception: Value, is_from_handler: bool) -> Unwind {
    let (origin, error) = history::recall(&exception);
    Trail::with(|trail| trail.resume(exception.identity(), origin, is_from_handler));
    replace(Trouble { exception: Some(exception), error })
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
    start(Trouble { exception, error: Some(error) })
}

/// Records a place that the trouble passes, the innermost first.
#[inline]
pub(crate) fn pass(place: Address) {
    Trail::with(|trail| trail.pass(place));
}

/// The same for a tail call, which is no part of a trace unless it is itself what failed.
pub(crate) fn pass_tail_call(place: Address) {
    if Trail::with(Trail::origin).is_none() {
        pass(place);
    }
}

/// The exception being raised, or `None` if this cannot be caught.
pub fn exception(_: &Unwind) -> Option<Value> {
    with_trouble(|trouble| trouble.exception.clone())
}

/// Ends the unwinding at a handler, and gives it the exception. `None` if this cannot be caught.
pub fn catch(_: &Unwind) -> Option<Value> {
    let mut exception = with_trouble(|trouble| trouble.exception.take())?;
    let error = with_trouble(|trouble| trouble.error.take());
    Trail::with(|trail| trail.note_catch(exception.identity()));
    history::record(&mut exception, Trail::with(Trail::origin), error).ok().map(|()| exception)
}

/// Ends the unwinding at the border with Rust.
#[cold]
pub(crate) fn into_error(_: Unwind, places: Option<&Places>) -> Error {
    let Trouble { exception, error } = with_trouble(std::mem::take);
    let error = error.or_else(|| exception.as_ref().map(exception::uncaught));
    let error = error.unwrap_or_else(|| Error::new(ErrorKind::Exception, "the script failed"));
    error.through(places.into_iter().flat_map(|places| Trail::with(|trail| trail.trace(places))))
}

/// Runs a host's code, which may run a script, while something may be on its way up.
#[inline]
pub(crate) fn set_aside(action: impl FnOnce()) {
    if with_trouble(|trouble| trouble.exception.is_none() && trouble.error.is_none()) {
        return action();
    }
    let trouble = with_trouble(std::mem::take);
    let saved = Trail::with(Trail::clone);
    action();
    Trail::with(|trail| trail.restore(&saved));
    replace(trouble);
}
