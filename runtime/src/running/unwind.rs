//! Exceptions and fatal errors on their way up.
//!
//! The details wait in a thread-local, so that `Outcome` stays as small as a value and raising
//! needs no machine at hand.

use std::cell::Cell;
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

struct Trouble {
    /// What a handler receives. Without it, nothing can catch this.
    exception: Cell<Option<Value>>,
    /// What the caller receives, when that is more than a description of the exception.
    error: Cell<Option<Error>>,
}

thread_local! {
    /// It is empty between failures, so it needs no destructor, and works while the thread exits.
    static TROUBLE: ManuallyDrop<Trouble> =
        const { ManuallyDrop::new(Trouble { exception: Cell::new(None), error: Cell::new(None) }) };
}

#[inline(always)]
fn with_trouble<R>(action: impl FnOnce(&Trouble) -> R) -> R {
    let result = TROUBLE.try_with(|trouble| action(trouble));
    result.expect("a thread-local with no destructor is always there")
}

#[inline(always)]
fn take() -> (Option<Value>, Option<Error>) {
    with_trouble(|trouble| (trouble.exception.take(), trouble.error.take()))
}

#[inline(always)]
fn replace(exception: Option<Value>, error: Option<Error>) -> Unwind {
    match with_trouble(|old| (old.exception.replace(exception), old.error.replace(error))) {
        (None, None) => Unwind(()),
        (exception, error) => discard(exception, error),
    }
}

#[cold]
#[inline(never)]
fn discard(_: Option<Value>, _: Option<Error>) -> Unwind {
    Unwind(())
}

#[inline(always)]
fn start(exception: Option<Value>, error: Option<Error>) -> Unwind {
    Trail::with(|trail| trail.restart(None));
    replace(exception, error)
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
    start(Some(exception), None)
}

#[inline(never)]
fn throw_again(exception: Value, is_from_handler: bool) -> Unwind {
    let (origin, error) = history::recall(&exception);
    Trail::with(|trail| trail.resume(exception.identity(), origin, is_from_handler));
    replace(Some(exception), error)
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
    start(None, Some(error))
}

/// Raises a host's error as `Failure`, unless it is a limit that a nested script ran into.
#[cold]
pub(crate) fn host_failure(error: Error) -> Unwind {
    if error.is_limit() {
        return abort_with(error);
    }
    let message = Value::string(error.message().as_bytes());
    let exception = Some(Exception::Failure.value(Some(message)));
    start(exception, Some(error))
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
    with_trouble(|trouble| {
        let exception = trouble.exception.take();
        trouble.exception.set(exception.clone());
        exception
    })
}

/// Ends the unwinding at a handler, and gives it the exception. `None` if this cannot be caught.
#[inline]
pub fn catch(_: &Unwind) -> Option<Value> {
    let exception = with_trouble(|trouble| trouble.exception.take())?;
    Trail::with(|trail| trail.note_catch(exception.identity()));
    if history::is_shared(&exception) { Some(exception) } else { with_history(exception) }
}

#[inline(never)]
fn with_history(mut exception: Value) -> Option<Value> {
    let error = with_trouble(|trouble| trouble.error.take());
    history::record(&mut exception, Trail::with(Trail::origin), error).ok().map(|()| exception)
}

/// What has just been caught, fit to be raised again after other failures have come and gone.
#[inline]
pub(crate) fn kept(exception: Value) -> Value {
    if !history::is_shared(&exception) {
        return exception;
    }
    let copy = history::own_copy(&exception, Trail::with(Trail::origin));
    Trail::with(|trail| trail.note_catch(copy.identity()));
    copy
}

/// Ends the unwinding at the border with Rust.
#[cold]
pub(crate) fn into_error(_: Unwind, places: Option<&Places>) -> Error {
    let (exception, error) = take();
    let error = error.or_else(|| exception.as_ref().map(exception::uncaught));
    let error = error.unwrap_or_else(|| Error::new(ErrorKind::Exception, "the script failed"));
    error.through(places.into_iter().flat_map(|places| Trail::with(|trail| trail.trace(places))))
}

/// Runs a host's code, which may run a script, while something may be on its way up.
#[inline]
pub(crate) fn set_aside(action: impl FnOnce()) {
    let (exception, error) = take();
    if exception.is_none() && error.is_none() {
        return Trail::with(|trail| trail.keep_origin(action));
    }
    let saved = Trail::with(Trail::clone);
    action();
    Trail::with(|trail| trail.restore(&saved));
    replace(exception, error);
}
