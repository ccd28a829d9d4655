//! From Rust to a script. Everything is read through a reference.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use super::{Converted, checked, unfit};
use crate::library::{array, result};
use crate::limits::budget;
use crate::{Label, Tag, Value, Vm};

/// Declares a trait of Rust types that a script type accepts. Pointers to them are accepted too.
macro_rules! accepted {
    (@pointer $name:ident [$($item:ident),*] $method:ident $result:ty: $pointer:ty) => {
        #[diagnostic::do_not_recommend]
        impl<T: $name + ?Sized> $name for $pointer {
            $(type $item = T::$item;)*
            #[inline]
            fn $method(&self) -> $result {
                (**self).$method()
            }
        }
    };
    ($name:ident $items:tt fn $method:ident -> $result:ty, $message:literal, $label:literal) => {
        accepted!(@declare $name $items $method $result, $message, $label);
        accepted!(@pointer $name $items $method $result: &T);
        accepted!(@pointer $name $items $method $result: &mut T);
        accepted!(@pointer $name $items $method $result: Box<T>);
        accepted!(@pointer $name $items $method $result: Rc<T>);
        accepted!(@pointer $name $items $method $result: Arc<T>);
    };
    (@declare $name:ident [$($item:ident),*] $method:ident $result:ty, $message:literal, $label:literal) => {
        #[diagnostic::on_unimplemented(message = $message, label = $label)]
        #[allow(missing_docs)]
        pub trait $name {
            $(type $item;)*
            fn $method(&self) -> $result;
        }
    };
}

accepted!(ScriptInt [] fn int -> Converted<i64>,
    "the script needs an `int` here, but the Rust value is `{Self}`", "expected an integer type");
accepted!(ScriptFloat [] fn float -> f64,
    "the script needs a `float` here, but the Rust value is `{Self}`", "expected `f64` or `f32`");
accepted!(ScriptBool [] fn truth -> bool,
    "the script needs a `bool` here, but the Rust value is `{Self}`", "expected `bool`");
accepted!(ScriptChar [] fn character -> char,
    "the script needs a `char` here, but the Rust value is `{Self}`", "expected `char`");
accepted!(ScriptUnit [] fn unit -> (),
    "the script needs `unit` here, but the Rust value is `{Self}`", "expected `()`");
accepted!(ScriptString [] fn text -> &str,
    "the script needs a `string` here, but the Rust value is `{Self}`", "expected `String` or `&str`");
accepted!(ScriptList [Item] fn items -> (&[Self::Item], &[Self::Item]),
    "the script needs a list or an array here, but the Rust value is `{Self}`",
    "expected a `Vec`, a slice or an array");
accepted!(ScriptOption [Item] fn option -> Option<&Self::Item>,
    "the script needs an option here, but the Rust value is `{Self}`", "expected an `Option`");
accepted!(ScriptResult [Ok, Error] fn result -> Result<&Self::Ok, &Self::Error>,
    "the script needs a result here, but the Rust value is `{Self}`", "expected a `Result`");

macro_rules! accept {
    ($name:ident for $($type:ty),*: $method:tt) => {$(
        accept!(@one $name $type: $method);
    )*};
    (@one $name:ident $type:ty: { $($method:tt)* }) => {
        #[diagnostic::do_not_recommend]
        impl $name for $type {
            #[inline]
            // One body serves the types that need converting and the one that does not.
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            $($method)*
        }
    };
}

accept!(ScriptInt for i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize: {
    fn int(&self) -> Converted<i64> {
        i64::try_from(*self).map_err(|_| too_wide(self))
    }
});
accept!(ScriptFloat for f32, f64: { fn float(&self) -> f64 { f64::from(*self) } });
accept!(ScriptBool for bool: { fn truth(&self) -> bool { *self } });
accept!(ScriptChar for char: { fn character(&self) -> char { *self } });
accept!(ScriptUnit for (): { fn unit(&self) {} });
accept!(ScriptString for str, String, Cow<'_, str>: { fn text(&self) -> &str { self } });

#[cold]
fn too_wide(number: &dyn std::fmt::Display) -> crate::Error {
    unfit(format!("{number} does not fit the script's 64-bit `int`"))
}

macro_rules! accept_list {
    ($([$($generics:tt)*] $type:ty: $items:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> ScriptList for $type {
            type Item = T;
            fn items(&self) -> (&[T], &[T]) {
                let items: fn(&Self) -> (&[T], &[T]) = $items;
                items(self)
            }
        }
    )*};
}

accept_list! {
    [T] [T]: |items| (items, &[]);
    [T] Vec<T>: |items| (items, &[]);
    [T, const N: usize] [T; N]: |items| (items, &[]);
    [T] VecDeque<T>: VecDeque::as_slices;
}

#[diagnostic::do_not_recommend]
impl<T> ScriptOption for Option<T> {
    type Item = T;
    fn option(&self) -> Option<&T> {
        self.as_ref()
    }
}

#[diagnostic::do_not_recommend]
impl<T, E> ScriptResult for Result<T, E> {
    type Ok = T;
    type Error = E;
    fn result(&self) -> Result<&T, &E> {
        self.as_ref()
    }
}

/// A tuple of `N` items, or a reference to one.
#[diagnostic::on_unimplemented(
    message = "the script needs a tuple of {N} here, but the Rust value is `{Self}`",
    label = "expected a tuple of {N}"
)]
#[allow(missing_docs)]
pub trait ScriptTuple<const N: usize> {
    type Tuple;
    fn tuple(&self) -> &Self::Tuple;
}

#[diagnostic::do_not_recommend]
impl<const N: usize, T: ScriptTuple<N>> ScriptTuple<N> for &T {
    type Tuple = T::Tuple;
    fn tuple(&self) -> &T::Tuple {
        (**self).tuple()
    }
}

macro_rules! accept_tuple {
    ($count:literal: $($item:ident $index:tt)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($item),*> ScriptTuple<$count> for ($($item,)*) {
            type Tuple = Self;
            fn tuple(&self) -> &Self {
                self
            }
        }
    };
}
crate::for_each_tuple!(accept_tuple);

/// Invokes a macro for each size of tuple that can be read through a trait.
#[macro_export]
#[doc(hidden)]
macro_rules! for_each_tuple {
    ($macro:ident) => {
        $macro!(2: A 0 B 1);
        $macro!(3: A 0 B 1 C 2);
        $macro!(4: A 0 B 1 C 2 D 3);
        $macro!(5: A 0 B 1 C 2 D 3 E 4);
        $macro!(6: A 0 B 1 C 2 D 3 E 4 F 5);
        $macro!(7: A 0 B 1 C 2 D 3 E 4 F 5 G 6);
        $macro!(8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7);
    };
}

/// An integer, if it fits.
#[inline]
pub fn raw_int<T: ScriptInt + ?Sized>(number: &T) -> Converted<i64> {
    number.int()
}

/// A float.
#[inline]
pub fn raw_float<T: ScriptFloat + ?Sized>(number: &T) -> Converted<f64> {
    Ok(number.float())
}

/// A boolean, as 0 or 1.
#[inline]
pub fn raw_bool<T: ScriptBool + ?Sized>(truth: &T) -> Converted<i64> {
    Ok(truth.truth().into())
}

/// A character up to U+00FF, as that byte.
#[inline]
pub fn raw_char<T: ScriptChar + ?Sized>(character: &T) -> Converted<i64> {
    let character = character.character();
    let too_wide = |_| unfit(format!("{character:?} does not fit the script's one-byte `char`"));
    u8::try_from(character).map(i64::from).map_err(too_wide)
}

/// Unit, as 0.
#[inline]
pub fn raw_unit<T: ScriptUnit + ?Sized>(_: &T) -> Converted<i64> {
    Ok(0)
}

/// A string, as its UTF-8 bytes.
#[inline]
pub fn string<T: ScriptString + ?Sized>(text: &T) -> Converted {
    checked(Vm::text(text.text().as_bytes()))
}

/// A list.
pub fn list<T: ScriptList + ?Sized>(
    items: &T,
    mut item: impl FnMut(&T::Item) -> Converted,
) -> Converted {
    let (front, back) = items.items();
    Value::try_list(
        front
            .iter()
            .chain(back)
            .map(|element| checked(budget::tick()).and_then(|()| item(element))),
    )
}

/// An array, which is a copy.
pub fn array<T: ScriptList + ?Sized>(
    items: &T,
    mut item: impl FnMut(&T::Item) -> Converted,
) -> Converted {
    let (front, back) = items.items();
    let array = checked(array::filled(front.len() + back.len(), |_| Value::UNIT))?;
    for (slot, element) in array.slots().iter().zip(front.iter().chain(back)) {
        slot.set_acyclic(item(element)?);
    }
    Ok(array)
}

/// An option.
#[inline]
pub fn option<T: ScriptOption + ?Sized>(
    option: &T,
    item: impl FnOnce(&T::Item) -> Converted,
) -> Converted {
    option.option().map(item).transpose().map(Value::option)
}

/// A result.
#[inline]
pub fn result<T: ScriptResult + ?Sized>(
    result: &T,
    ok: impl FnOnce(&T::Ok) -> Converted,
    error: impl FnOnce(&T::Error) -> Converted,
) -> Converted {
    Ok(match result.result() {
        Ok(content) => Value::block(result::OK, [ok(content)?]),
        Err(content) => Value::block(result::ERROR, [error(content)?]),
    })
}

/// A tuple.
#[inline]
pub fn tuple<const N: usize, T: ScriptTuple<N> + ?Sized>(
    tuple: &T,
    items: impl FnOnce(&T::Tuple) -> Converted<[Value; N]>,
) -> Converted {
    Ok(Value::block(Tag::FIRST, items(tuple.tuple())?))
}

/// A structural record, from its labels and values sorted by name.
#[inline]
pub fn labelled<const N: usize>(fields: [(i64, Value); N]) -> Value {
    Value::labelled(&mut fields.map(|(label, value)| (Label(label), value)))
}
