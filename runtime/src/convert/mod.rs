//! Values crossing between Rust and a script.
//!
//! The macros know the script's type, and compose a conversion for it from the functions here.
//! Each function accepts a family of Rust types, through a trait whose error message tells the
//! user which script type was needed.

mod handle;
pub mod host;
mod pending;
mod plain;
pub mod receive;
pub mod send;
mod variable;

pub use handle::{Handle, kind};
pub use pending::{Pending, with_room_to_drop};
pub use plain::Plain;
pub use variable::Variable;

use crate::limits::{budget, stack};
use crate::running::unwind;
use crate::{Error, ErrorKind, Location, Outcome};

/// The result of a conversion.
pub type Converted<T = crate::Value> = Result<T, Error>;

#[cold]
fn unfit(message: String) -> Error {
    Error::new(ErrorKind::Conversion, message)
}

#[inline]
fn checked<T>(outcome: Outcome<T>) -> Converted<T> {
    outcome.map_err(|unwind| unwind::into_error(unwind, None))
}

/// Runs `action`, which gives `?` somewhere to return to.
#[inline(always)]
pub fn attempt<T>(action: impl FnOnce() -> Converted<T>) -> Converted<T> {
    action()
}

/// Gives a failed conversion the place of its `$name`.
#[inline]
pub fn at<T>(converted: Converted<T>, file: &'static str, line: u32, column: u32) -> Converted<T> {
    converted.map_err(|error| error.or_at(Some(Location::new(file, line, column, 0..0))))
}

/// Converts one level of a recursive type, which may be deeper than the stack.
#[inline]
pub fn nested<T>(convert: impl FnOnce() -> Converted<T>) -> Converted<T> {
    checked(budget::tick().and_then(|()| stack::with_enough(|| Ok(convert()))))?
}
