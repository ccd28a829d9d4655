//! From a script to Rust. The Rust type is inferred from where the result goes.

use std::rc::Rc;
use std::sync::Arc;

use super::{Converted, Pending, checked, nested, pending, unfit};
use crate::library::result;
use crate::limits::budget;
use crate::{Label, Value};

/// Declares a trait of Rust types that can take a script type.
macro_rules! takers {
    ($name:ident: $source:ty, $message:literal, $($type:ty),*: $convert:expr) => {
        #[diagnostic::on_unimplemented(message = $message, label = "the script passes another type")]
        #[allow(missing_docs)]
        pub trait $name: Sized {
            fn take(source: $source) -> Converted<Self>;
        }
        $(#[diagnostic::do_not_recommend]
        impl $name for $type {
            #[inline]
            // One body serves the types that need converting and the one that does not.
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            fn take(source: $source) -> Converted<Self> {
                let convert: fn($source) -> Converted<Self> = $convert;
                convert(source)
            }
        })*
    };
}

takers!(TakesInt: i64, "the script gives an `int` here, but Rust expects `{Self}`",
    i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize:
    |number| number.try_into().map_err(|_| too_wide(number, std::any::type_name::<Self>())));
takers!(TakesFloat: f64, "the script gives a `float` here, but Rust expects `{Self}`", f32, f64: |number| {
    let rounded = number as Self;
    if rounded.is_finite() == number.is_finite() { Ok(rounded) } else { Err(too_wide(number, "f32")) }
});
takers!(TakesBool: bool, "the script gives a `bool` here, but Rust expects `{Self}`", bool: Ok);
takers!(TakesChar: char, "the script gives a `char` here, but Rust expects `{Self}`", char: Ok);
takers!(TakesString: &str, "the script gives a `string` here, but Rust expects `{Self}`",
    String, Box<str>, Rc<str>, Arc<str>: |text| Ok(text.into()));

#[cold]
fn too_wide(number: impl std::fmt::Debug, target: &str) -> crate::Error {
    unfit(format!("the script's number {number:?} does not fit `{target}`"))
}

/// `T` itself, or a pointer that owns one.
#[diagnostic::on_unimplemented(
    message = "the script gives a `{T}` here, but Rust expects `{Self}`",
    label = "the script passes another type"
)]
pub trait Holds<T> {
    /// Wraps `value`.
    fn hold(value: T) -> Self;
}

macro_rules! holders {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T> Holds<T> for $type {
            #[inline]
            fn hold(value: T) -> Self {
                value.into()
            }
        }
    )*};
}
holders!(T, Box<T>, Rc<T>, Arc<T>);

/// A value of a declared type, boxed if its place needs that.
#[inline]
pub fn held<T, H: Holds<T>>(value: Converted<T>) -> Converted<H> {
    value.map(H::hold)
}

/// An integer, if it fits.
#[inline]
pub fn int<T: TakesInt>(number: i64) -> Converted<T> {
    T::take(number)
}

/// A float. For `f32` it is rounded, unless it is out of range.
#[inline]
pub fn float<T: TakesFloat>(number: f64) -> Converted<T> {
    T::take(number)
}

/// A boolean.
#[inline]
pub fn bool<T: TakesBool>(number: i64) -> Converted<T> {
    T::take(number != 0)
}

/// A byte, as the character of that number.
#[inline]
pub fn char<T: TakesChar>(number: i64) -> Converted<T> {
    T::take((number as u8).into())
}

/// Unit.
#[inline]
pub fn unit(_: i64) -> Converted<()> {
    Ok(())
}

/// A string, if its bytes are UTF-8.
pub fn string<T: TakesString>(value: &Value) -> Converted<T> {
    checked(budget::scan(value.bytes().len()))?;
    T::take(str::from_utf8(value.bytes()).map_err(|error| {
        unfit(format!("the script's string is not valid UTF-8 at byte {}", error.valid_up_to()))
    })?)
}

/// A list or an array.
pub fn items<T>(value: &Value, mut item: impl FnMut(&Value) -> Converted<T>) -> Converted<Vec<T>> {
    let mut items = Vec::new();
    let mut add = |value: &Value| {
        checked(budget::tick())?;
        item(value).map(|item| items.push(item))
    };
    let (outcome, depth) = pending::measured(|| match value.try_slots() {
        Some(slots) => slots.iter().try_for_each(|slot| add(&slot.get())),
        None if value.elements().nth(budget::longest_path()).is_some() => Err(cyclic()),
        None => value.elements().try_for_each(add),
    });
    let items = Pending { value: Some(items), depth };
    outcome.map(|()| items.take())
}

/// An option.
#[inline]
pub fn option<T>(value: &Value, item: impl FnOnce(&Value) -> Converted<T>) -> Converted<Option<T>> {
    value.fields().first().map(item).transpose()
}

/// A result.
#[inline]
pub fn result<T, E>(
    value: &Value,
    ok: impl FnOnce(&Value) -> Converted<T>,
    error: impl FnOnce(&Value) -> Converted<E>,
) -> Converted<Result<T, E>> {
    match value.tag() {
        Some(result::OK) => ok(value.field(0)).map(Ok),
        _ => error(value.field(0)).map(Err),
    }
}

/// A field of a structural record.
#[inline]
pub fn select(record: &Value, label: i64) -> &Value {
    record.position_of(Label(label)).map_or(record, |position| record.field(position))
}

/// Converts one level of a recursive type. Mutation may have made the value contain itself.
pub fn recursive<T>(convert: impl FnOnce() -> Converted<T>) -> Converted<T> {
    pending::descend(
        |depth| if depth > budget::longest_path() { Err(cyclic()) } else { nested(convert) },
    )
}

fn cyclic() -> crate::Error {
    unfit("a cyclic value cannot be converted to Rust".to_owned())
}
