//! The types that may stand for a script's type variable.

use super::{Converted, Pending, receive, send};
use crate::{Tag, Value};

/// A Rust type that can be given for a type variable such as `'a`, and comes back unchanged.
///
/// It is implemented for numbers, `bool`, `char`, `()`, `String`, and `Vec`s, `Option`s, `Result`s,
/// `Box`es and tuples of those; for the types that a `pub mod` script declares; and by
/// `#[derive(Data)]`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to a polymorphic script function",
    note = "it takes numbers, `bool`, `char`, `String`, a module's own types, and collections of those"
)]
pub trait Plain: Sized {
    #[doc(hidden)]
    fn send(&self) -> Converted;
    #[doc(hidden)]
    fn receive(value: &Value) -> Converted<Self>;
}

macro_rules! plain {
    ($([$($generics:tt)*] $type:ty: $send:expr, $receive:expr;)*) => {$(
        impl<$($generics)*> Plain for $type {
            #[inline]
            fn send(&self) -> Converted {
                let send: fn(&Self) -> Converted = $send;
                send(self)
            }

            #[inline]
            fn receive(value: &Value) -> Converted<Self> {
                let receive: fn(&Value) -> Converted<Self> = $receive;
                receive(value)
            }
        }
    )*};
    ($send:ident, $receive:ident: $($type:ty),*) => {
        plain!($([] $type: |number| send::$send(number).map(Value::int), |value| receive::$receive(value.as_int());)*);
    };
    ($count:literal: $($item:ident $index:tt)*) => {
        plain! {
            [$($item: Plain),*] ($($item,)*):
                |tuple| Ok(Value::block(Tag::FIRST, [$(tuple.$index.send()?),*])),
                |value| {
                    let items = ($(Pending::of(|| $item::receive(value.field($index)))?,)*);
                    Ok(($(items.$index.take(),)*))
                };
        }
    };
}

plain!(raw_int, int: i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
plain!(raw_bool, bool: bool);
plain!(raw_char, char: char);
plain!(raw_unit, unit: ());
crate::for_each_tuple!(plain);
plain! {
    [] f64: |number| Ok(Value::float(*number)), |value| Ok(value.as_float());
    [] f32: |number| Ok(Value::float((*number).into())), |value| receive::float(value.as_float());
    [] String: send::string, receive::string;
    [T: Plain] Box<T>: |boxed| T::send(boxed), |value| T::receive(value).map(Box::new);
    [T: Plain] Vec<T>: |items| send::list(items, T::send), |value| receive::items(value, T::receive);
    [T: Plain] Option<T>: |option| send::option(option, T::send), |value| receive::option(value, T::receive);
    [T: Plain, E: Plain] Result<T, E>:
        |result| send::result(result, T::send, E::send), |value| receive::result(value, T::receive, E::receive);
}
