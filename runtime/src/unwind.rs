//! Exceptions and fatal errors on their way up.
//!
//! The details wait in a thread-local, so that `Outcome` stays as small as a value and raising
//! needs no machine at hand.

use std::cell::RefCell;

use crate::code::Address;
use crate::format::{float_literal, string_literal};
use crate::{Error, ErrorKind, Location, Tag, Value};

/// Proof that something is being raised.
#[derive(Debug)]
pub struct Unwind(pub(crate) ());

/// The result of running script code.
pub type Outcome<T = Value> = Result<T, Unwind>;

macro_rules! exceptions {
    ($($variant:ident = $name:literal $(of $arguments:literal)?,)*) => {
        /// The predefined exceptions. A program numbers its own after these.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Exception {
            $(#[doc = concat!("`", $name, $(" of ", $arguments,)? "`")] $variant,)*
        }

        impl Exception {
            /// Every exception with its name and the type of its argument, if it has one.
            pub const ALL: &[(Exception, &str, &str)] =
                &[$((Exception::$variant, $name, concat!("" $(, $arguments)?)),)*];
        }
    };
}

exceptions! {
    Failure = "Failure" of "string",
    InvalidArgument = "Invalid_argument" of "string",
    NotFound = "Not_found",
    DivisionByZero = "Division_by_zero",
    IntegerOverflow = "Integer_overflow",
    MatchFailure = "Match_failure" of "string * int * int",
    AssertFailure = "Assert_failure" of "string * int * int",
    EndOfFile = "End_of_file",
    Exit = "Stdlib.Exit",
    StackOverflow = "Stack_overflow",
    OutOfMemory = "Out_of_memory",
    SysError = "Sys_error" of "string",
    QueueEmpty = "Stdlib.Queue.Empty",
    StackEmpty = "Stdlib.Stack.Empty",
}

impl Exception {
    fn value(self, argument: Option<Value>) -> Value {
        let number = Value::int(self as i64);
        let name = Value::string(Exception::ALL[self as usize].1.as_bytes());
        match argument {
            Some(argument) => Value::block(Tag::EXCEPTION, [number, name, argument]),
            None => Value::block(Tag::EXCEPTION, [number, name]),
        }
    }

    /// Raises this exception, which takes no argument.
    #[cold]
    pub fn raise(self) -> Unwind {
        raise(self.value(None))
    }

    #[cold]
    pub(crate) fn raise_with(self, argument: Value) -> Unwind {
        raise(self.value(Some(argument)))
    }
}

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
    static TROUBLE: RefCell<Trouble> =
        const { RefCell::new(Trouble { exception: None, error: None, origin: None }) };
}

fn with_trouble<R: Default>(action: impl FnOnce(&mut Trouble) -> R) -> R {
    TROUBLE.try_with(|trouble| action(&mut trouble.borrow_mut())).unwrap_or_default()
}

fn start(exception: Option<Value>, error: Option<Error>) -> Unwind {
    with_trouble(|trouble| *trouble = Trouble { exception, error, origin: None });
    Unwind(())
}

pub(crate) fn raise(exception: Value) -> Unwind {
    start(Some(exception), None)
}

/// Passes on an exception that no case handled, keeping its first place and its cause.
pub(crate) fn reraise(exception: Value) -> Unwind {
    let is_latest =
        with_trouble(|trouble| trouble.exception.as_ref().is_some_and(|it| it.is(&exception)));
    if is_latest { Unwind(()) } else { raise(exception) }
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
    start(Some(Exception::Failure.value(Some(message))), Some(error))
}

/// Records where the trouble began. The innermost place is reported first, and stays.
pub(crate) fn locate(origin: Origin) {
    with_trouble(|trouble| trouble.origin = trouble.origin.or(Some(origin)));
}

/// The exception being raised, or `None` if this cannot be caught.
pub fn exception(_: &Unwind) -> Option<Value> {
    with_trouble(|trouble| trouble.exception.clone())
}

/// Ends the unwinding at the border with Rust.
#[cold]
pub(crate) fn into_error(_: Unwind, resolve: impl FnOnce(Origin) -> Option<Location>) -> Error {
    let Trouble { exception, error, origin } = with_trouble(std::mem::take);
    let error = error.or_else(|| exception.as_ref().map(uncaught));
    let error = error.unwrap_or_else(|| {
        Error::new(ErrorKind::Exception, "the script failed while its thread was exiting")
    });
    error.or_at(origin.and_then(resolve))
}

fn uncaught(exception: &Value) -> Error {
    let predefined = Exception::ALL.get(exception.field(0).as_int() as usize);
    let (kind, message) = match predefined.map(|entry| entry.0) {
        Some(Exception::DivisionByZero) => {
            (ErrorKind::DivisionByZero, "division by zero (uncaught exception Division_by_zero)")
        }
        Some(Exception::IntegerOverflow) => {
            (ErrorKind::Overflow, "integer overflow: the result does not fit 64 bits")
        }
        Some(Exception::MatchFailure) => (
            ErrorKind::MatchFailure,
            "no case matches the value (uncaught exception Match_failure)",
        ),
        Some(Exception::AssertFailure) => {
            (ErrorKind::Exception, "assertion failed (uncaught exception Assert_failure)")
        }
        _ => {
            let message = format!("uncaught exception {}", describe(exception));
            return Error::new(ErrorKind::Exception, message);
        }
    };
    Error::new(kind, message)
}

/// Shows an exception without knowing its arguments' types, as `Printexc.to_string` does.
pub(crate) fn describe(exception: &Value) -> String {
    let name = String::from_utf8_lossy(exception.field(1).bytes());
    let describe_argument = |argument: &Value| match argument.tag() {
        Some(Tag::STRING) => string_literal(argument.bytes()),
        _ if argument.is_small_float() => float_literal(argument.as_float()),
        _ => argument.small_int().map_or("_".to_owned(), |number| number.to_string()),
    };
    let arguments: Vec<String> = exception.fields()[2..].iter().map(describe_argument).collect();
    match arguments.is_empty() {
        true => name.into_owned(),
        false => format!("{name}({})", arguments.join(", ")),
    }
}
