//! Values crossing between Rust and a script.
//!
//! `standard/` declares each of std's types once, by the traits of `crossing`, and `derive(Data)`
//! adds the user's. A macro knows the script's type, and composes a conversion from `send` and
//! `receive`, whose bounds tell the user which script type was needed. The engine has the script's
//! type as a [`Shape`], and calls the same functions at run time.
//!
//! What few programs need is `#[inline]`, so that only those compile it.

mod adapter;
mod changes;
mod crossing;
pub mod derived;
pub mod field;
mod handle;
pub mod host;
pub mod host_type;
pub mod lent;
mod path;
pub(crate) mod pending;
pub mod receive;
pub mod send;
pub mod shape;
mod standard;
mod variable;

pub use adapter::{AsText, GiveAs, Refusal, TakeAs, refused};
pub use changes::{Changeable, Changes, Whole, WriteBack};
pub use crossing::{
    FromScript, Give, Inbound, IntoScript, Keeper, Opaque, OutOfScript, Plain, ReceiveCore,
    SendCore, Take,
};
pub use handle::{Handle, kind};
pub use path::{Path, Step};
pub use pending::{Pending, with_room_to_drop};
pub use shape::Shape;
pub use variable::{ObjectVariable, Variable};

use crate::limits::{budget, stack};
use crate::running::unwind;
use crate::{Error, ErrorKind, Location, Outcome};

/// The result of a conversion.
pub type Converted<T = crate::Value> = Result<T, Error>;

/// The error for a value that cannot cross.
#[cold]
pub fn unfit(message: String) -> Error {
    Error::new(ErrorKind::Conversion, message)
}

/// Turns a limit that a conversion has met into its error.
#[inline]
pub fn checked<T>(outcome: Outcome<T>) -> Converted<T> {
    outcome.map_err(|unwind| unwind::into_error(unwind, None))
}

/// Runs `action`, which gives `?` somewhere to return to.
#[inline(always)]
pub fn attempt<T>(action: impl FnOnce() -> Converted<T>) -> Converted<T> {
    action()
}

/// Gives a failed conversion the place of its `$name`, and the `fields` after that name.
#[inline]
pub fn at<T>(
    converted: Converted<T>,
    file: &'static str,
    line: u32,
    column: u32,
    fields: &[&'static str],
) -> Converted<T> {
    converted.map_err(|error| placed(error, Location::new(file, line, column, 0..0), fields))
}

#[cold]
fn placed(error: Error, location: Location, fields: &[&'static str]) -> Error {
    let error =
        fields.iter().rfold(error, |error, name| within(error, Step::Field((*name).into())));
    error.or_at(Some(location))
}

/// The error of a part, as that of the value which `step` leads there from.
#[cold]
pub fn within(error: Error, step: Step) -> Error {
    error.enclosed(|path| path.enclose(step))
}

/// Converts the field `name`.
#[inline(always)]
pub fn in_field<T>(name: &'static str, convert: impl FnOnce() -> Converted<T>) -> Converted<T> {
    convert().map_err(|error| within(error, Step::Field(name.into())))
}

/// Converts what the constructor `name` holds.
#[inline(always)]
pub fn in_case<T>(name: &'static str, convert: impl FnOnce() -> Converted<T>) -> Converted<T> {
    convert().map_err(|error| within(error, Step::Case(name.into())))
}

/// Converts one part of a tuple.
#[inline(always)]
pub fn in_part<T>(index: usize, convert: impl FnOnce() -> Converted<T>) -> Converted<T> {
    convert().map_err(|error| within(error, Step::Part(index)))
}

/// Converts one level of a recursive type, which may be deeper than the stack.
#[inline]
pub fn nested<T>(convert: impl FnOnce() -> Converted<T>) -> Converted<T> {
    checked(budget::tick().and_then(|()| stack::with_enough(|| Ok(convert()))))?
}
