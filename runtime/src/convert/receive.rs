//! From a script to Rust. The Rust type is inferred from where the result goes.

use std::rc::Rc;
use std::sync::Arc;

use super::standard::{FromFloat, FromInt, FromText};
use super::{Converted, Pending, Take, checked, nested, pending, unfit};
use crate::library::{hashtbl, result};
use crate::limits::budget;
use crate::{Error, Label, Value};

/// Declares the Rust types that can take a script type, by their core.
macro_rules! takers {
    ($($name:ident $(<$item:ident>)?: [$($core:tt)*], $message:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = "the script passes another type")]
        #[allow(missing_docs)]
        pub trait $name $(<$item>)?: Take<$($core)*> {}

        #[diagnostic::do_not_recommend]
        impl<T: Take<$($core)*>, $($item)?> $name $(<$item>)? for T {}
    )*};
}

takers! {
    TakesInt: [Core: FromInt], "the script gives an `int` here, but Rust expects `{Self}`";
    TakesFloat: [Core: FromFloat], "the script gives a `float` here, but Rust expects `{Self}`";
    TakesBool: [Core = bool], "the script gives a `bool` here, but Rust expects `{Self}`";
    TakesChar: [Core = char], "the script gives a `char` here, but Rust expects `{Self}`";
    TakesString: [Core: FromText], "the script gives a `string` here, but Rust expects `{Self}`";
    Takes<C>: [Core = C], "the script gives a `{C}` here, but Rust expects `{Self}`";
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

/// A list, an option or the like, as whatever Rust type is made from one.
#[inline]
pub fn wrapped<C, T: Takes<C>>(core: C) -> Converted<T> {
    T::from_core(core)
}

/// A clone of a host's object.
#[inline]
pub fn object<T: Clone + 'static>(value: &Value) -> Converted<T> {
    let complain =
        || unfit(format!("the script's value is not a `{}`", std::any::type_name::<T>()));
    value.as_object().cloned().ok_or_else(complain)
}

/// An integer, if it fits.
#[inline]
pub fn int<T: TakesInt>(number: i64) -> Converted<T> {
    T::from_core(FromInt::from_int(number)?)
}

/// A float. For `f32` it is rounded, unless it is out of range.
#[inline]
pub fn float<T: TakesFloat>(number: f64) -> Converted<T> {
    T::from_core(FromFloat::from_float(number)?)
}

/// A boolean.
#[inline]
pub fn bool<T: TakesBool>(number: i64) -> Converted<T> {
    T::from_core(number != 0)
}

/// A byte, as the character of that number.
#[inline]
pub fn char<T: TakesChar>(number: i64) -> Converted<T> {
    T::from_core((number as u8).into())
}

/// Unit.
#[inline]
pub fn unit(_: i64) -> Converted<()> {
    Ok(())
}

/// A string, if its bytes are UTF-8.
pub fn string<T: TakesString>(value: &Value) -> Converted<T> {
    T::from_core(FromText::from_text(text(value)?)?)
}

/// The same, borrowed.
pub fn text(value: &Value) -> Converted<&str> {
    str::from_utf8(bytes(value)?).map_err(|error| {
        unfit(format!("the script's string is not valid UTF-8 at byte {}", error.valid_up_to()))
    })
}

/// The bytes of a string, which are about to be read.
pub fn bytes(value: &Value) -> Converted<&[u8]> {
    checked(budget::scan(value.bytes().len())).map(|()| value.bytes())
}

/// The items of a list or an array, one by one.
pub fn each_item(value: &Value) -> Converted<impl Iterator<Item = Value>> {
    if value.elements().nth(budget::longest_path()).is_some() {
        return Err(cyclic());
    }
    Ok(value.slots().iter().map(|slot| slot.get()).chain(value.elements().cloned()))
}

/// The bindings of a table, one by one, as pairs.
pub fn each_binding(table: &Value) -> Converted<impl Iterator<Item = Value>> {
    checked(hashtbl::bindings(table))
}

/// The error of `item`, as that of the list in which it is at `index`.
#[cold]
pub fn within_item(error: Error, index: usize, item: &Value) -> Error {
    let key = item.fields().first().filter(|_| item.fields().len() == 2);
    error.enclosed(|path| path.enclose_item(index, key))
}

/// A list or an array.
pub fn items<T>(value: &Value, item: impl FnMut(&Value) -> Converted<T>) -> Converted<Vec<T>> {
    collect(each_item(value)?, item)
}

/// A table.
pub fn bindings<T>(table: &Value, pair: impl FnMut(&Value) -> Converted<T>) -> Converted<Vec<T>> {
    collect(each_binding(table)?, pair)
}

fn collect<T>(
    values: impl Iterator<Item = Value>,
    mut item: impl FnMut(&Value) -> Converted<T>,
) -> Converted<Vec<T>> {
    let mut items = Vec::new();
    let add = |(index, value)| {
        checked(budget::tick())?;
        item(&value).map(|item| items.push(item)).map_err(|error| within_item(error, index, &value))
    };
    let (outcome, depth) = pending::measured(|| values.enumerate().try_for_each(add));
    pending::note_items(depth);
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

fn cyclic() -> Error {
    unfit("a cyclic value cannot be converted to Rust".to_owned())
}
