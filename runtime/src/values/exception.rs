//! Exceptions as values: their layout, the predefined ones, and their text.

use super::format::{escaped_length, float_literal, string_literal};
use crate::host::error::LONGEST_MESSAGE;
use crate::limits::budget;
use crate::running::unwind::{self, Unwind};
use crate::{Error, ErrorKind, Outcome, Tag, Value};

/// The field that holds an exception's name. A predefined one may have `()` there.
pub const NAME: usize = 0;
/// Where it was first raised, and why, once it has been caught. Comparison skips this and the name.
pub const HISTORY: usize = 1;
/// The history of one that is built once, for a `raise` of a constant. It never gets another.
pub const SHARED: i64 = -1;
/// The number of its declaration.
pub const NUMBER: usize = 2;
/// Which evaluation of a local declaration made it. Zero for any other.
pub const GENERATION: usize = 3;
/// Its first argument.
pub const ARGUMENTS: usize = 4;

macro_rules! exceptions {
    ($($variant:ident = $name:literal $(of $arguments:literal)?,)*) => {
        /// The predefined exceptions. A program numbers its own after these.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Exception {
            $(#[doc = concat!("`", $name, $(" of ", $arguments,)? "`")] $variant,)*
        }

        impl Exception {
            /// In the order of their numbers.
            pub const ALL: &[Exception] = &[$(Exception::$variant,)*];

            /// Its qualified name.
            pub fn name(self) -> &'static str {
                match self { $(Exception::$variant => $name,)* }
            }

            /// The type of its argument. Empty if it has none.
            pub fn argument(self) -> &'static str {
                match self { $(Exception::$variant => concat!("" $(, $arguments)?),)* }
            }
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
    SysBlockedIo = "Sys_blocked_io",
    SysBreak = "Stdlib.Sys.Break",
    LazyUndefined = "CamlinternalLazy.Undefined",
    ScanFailure = "Stdlib.Scanf.Scan_failure" of "string",
    FinallyRaised = "Stdlib.Fun.Finally_raised" of "exn",
}

impl Exception {
    #[inline(always)]
    pub(crate) fn value(self, argument: Option<Value>) -> Value {
        let name = Value::UNIT;
        let number = Value::int(self as i64);
        match argument {
            Some(argument) => {
                Value::block(Tag::EXCEPTION, [name, Value::UNIT, number, Value::UNIT, argument])
            }
            None => Value::block(Tag::EXCEPTION, [name, Value::UNIT, number, Value::UNIT]),
        }
    }

    /// Raises this exception, which takes no argument.
    #[cold]
    pub fn raise(self) -> Unwind {
        unwind::raise(self.value(None))
    }

    #[cold]
    pub(crate) fn raise_with(self, argument: Value) -> Unwind {
        unwind::raise(self.value(Some(argument)))
    }
}

fn predefined(exception: &Value) -> Option<Exception> {
    Exception::ALL.get(exception.field(NUMBER).as_int() as usize).copied()
}

fn name_of(exception: &Value) -> &[u8] {
    match predefined(exception) {
        Some(own) if !exception.field(NAME).is_pointer() => own.name().as_bytes(),
        _ => exception.field(NAME).bytes(),
    }
}

pub(crate) fn uncaught(exception: &Value) -> Error {
    let (kind, message) = match predefined(exception) {
        Some(Exception::DivisionByZero) => {
            (ErrorKind::DivisionByZero, "division by zero (uncaught exception Division_by_zero)")
        }
        Some(Exception::IntegerOverflow) => (
            ErrorKind::Overflow,
            "integer overflow: the result does not fit 64 bits; to wrap around, use `Int64`",
        ),
        Some(Exception::MatchFailure) => (
            ErrorKind::MatchFailure,
            "no case matches the value (uncaught exception Match_failure)",
        ),
        Some(Exception::AssertFailure) => {
            (ErrorKind::Exception, "assertion failed (uncaught exception Assert_failure)")
        }
        _ => {
            let message = format!("uncaught exception {}", describe(exception, LONGEST_MESSAGE));
            return Error::new(ErrorKind::Exception, message);
        }
    };
    Error::new(kind, message)
}

/// Shows an exception without knowing its arguments' types, as `Printexc.to_string` does. Once it
/// has read `most` bytes of strings, it reads no more.
pub(crate) fn describe(exception: &Value, mut most: usize) -> String {
    let mut read = |bytes: &[u8]| {
        let length = bytes.len().min(most);
        most -= length;
        ..length
    };
    let name = name_of(exception);
    let mut text = String::from_utf8_lossy(&name[read(name)]).into_owned();
    let arguments = &exception.fields()[ARGUMENTS..];
    for (index, argument) in arguments.iter().enumerate() {
        text.push_str(if index == 0 { "(" } else { ", " });
        text.push_str(&match argument.tag() {
            Some(Tag::STRING) => string_literal(&argument.bytes()[read(argument.bytes())]),
            _ if argument.is_small_float() => float_literal(argument.as_float()),
            _ => argument.small_int().map_or("_".to_owned(), |number| number.to_string()),
        });
    }
    text.extend((!arguments.is_empty()).then_some(')'));
    text
}

/// At least the length of all that `describe` gives.
pub(crate) fn described_length(exception: &Value) -> Outcome<usize> {
    const LONGEST_NUMBER: usize = 32;
    exception.fields().iter().try_fold(name_of(exception).len(), |sum, part| {
        budget::scan(part.bytes().len())?;
        Ok(sum.saturating_add(escaped_length(part.bytes()).saturating_add(LONGEST_NUMBER)))
    })
}
