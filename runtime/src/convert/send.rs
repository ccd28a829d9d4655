//! From Rust to a script. Everything is read through a reference.

use super::shape::Node;
use super::standard::{Items, Pairs, ToFloat, ToInt, ToText};
use super::{Converted, Give, Opaque, Shape, Step, checked, in_part, unfit, within};
use crate::library::{array, hashtbl, list, result};
use crate::limits::budget;
use crate::{Label, Tag, Value, Vm};

/// Declares the Rust types that a script type accepts, by their core.
macro_rules! accepted {
    ($($name:ident $(<$($item:ident),*>)?: [$($core:tt)*], $message:literal, $label:literal;)*) => {$(
        #[diagnostic::on_unimplemented(message = $message, label = $label)]
        #[allow(missing_docs)]
        pub trait $name $(<$($item),*>)?: Give<$($core)*> {}

        #[diagnostic::do_not_recommend]
        impl<T: Give<$($core)*> + ?Sized, $($($item),*)?> $name $(<$($item),*>)? for T {}
    )*};
}

accepted! {
    ScriptInt: [Core: ToInt],
        "the script needs an `int` here, but the Rust value is `{Self}`", "expected an integer type";
    ScriptFloat: [Core: ToFloat],
        "the script needs a `float` here, but the Rust value is `{Self}`", "expected `f64` or `f32`";
    ScriptBool: [Core = bool],
        "the script needs a `bool` here, but the Rust value is `{Self}`", "expected `bool`";
    ScriptChar: [Core = char],
        "the script needs a `char` here, but the Rust value is `{Self}`", "expected `char`";
    ScriptUnit: [Core = ()],
        "the script needs `unit` here, but the Rust value is `{Self}`", "expected `()`";
    ScriptString: [Core: ToText],
        "the script needs a `string` here, but the Rust value is `{Self}`", "expected `String` or `&str`";
    ScriptList<I>: [Core: Items<Item = I>],
        "the script needs a list or an array here, but the Rust value is `{Self}`",
        "expected a `Vec`, a slice, an array or a set";
    ScriptPairs<K, V>: [Core: Pairs<Key = K, Value = V>],
        "the script needs pairs here, but the Rust value is `{Self}`",
        "expected a map, or a `Vec` of pairs";
    ScriptOption<I>: [Core = Option<I>],
        "the script needs an option here, but the Rust value is `{Self}`", "expected an `Option`";
    ScriptResult<O, E>: [Core = Result<O, E>],
        "the script needs a result here, but the Rust value is `{Self}`", "expected a `Result`";
}

/// A value that a script only passes on.
#[diagnostic::on_unimplemented(
    message = "the script does not settle the type of this `{Self}`, which is not opaque [MC0027]",
    label = "add an annotation, such as `($name : int)`"
)]
pub trait ScriptObject<O>: Give<Core = O> {}

#[diagnostic::do_not_recommend]
impl<T: Give<Core = O> + ?Sized, O: Opaque> ScriptObject<O> for T {}

/// A tuple of `N` items.
#[diagnostic::on_unimplemented(
    message = "the script needs a tuple of {N} here, but the Rust value is `{Self}`",
    label = "expected a tuple of {N}"
)]
pub trait ScriptTuple<const N: usize>: Give {}

#[diagnostic::do_not_recommend]
impl<const N: usize, T: Give<Core: Tuple<N>> + ?Sized> ScriptTuple<N> for T {}

/// A core that is a tuple of `N` items.
pub trait Tuple<const N: usize> {}

macro_rules! accept_tuple {
    ($count:literal: $($item:ident $index:tt)*) => {
        impl<$($item),*> Tuple<$count> for ($($item,)*) {}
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
    number.with_core(ToInt::to_int)
}

/// A float.
#[inline]
pub fn raw_float<T: ScriptFloat + ?Sized>(number: &T) -> Converted<f64> {
    number.with_core(|number| Ok(number.to_float()))
}

/// A boolean, as 0 or 1.
#[inline]
pub fn raw_bool<T: ScriptBool + ?Sized>(truth: &T) -> Converted<i64> {
    truth.with_core(|truth| Ok((*truth).into()))
}

/// A character up to U+00FF, as that byte.
#[inline]
pub fn raw_char<T: ScriptChar + ?Sized>(character: &T) -> Converted<i64> {
    let character = character.with_core(|character| Ok(*character))?;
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
    text.with_core(|text| text.with_text(|text| checked(Vm::text(text.as_bytes()))))
}

/// A host's object, which is a clone.
#[inline]
pub fn object<T: Clone + 'static>(object: &T) -> Converted {
    checked(budget::reserve(size_of::<T>())).map(|()| Value::object(object.clone()))
}

/// A list.
pub fn list<T: ScriptList<I> + ?Sized, I>(
    items: &T,
    item: impl FnMut(&I) -> Converted,
) -> Converted {
    items.with_core(|items| list_of(items, item))
}

pub(super) fn list_of<C: Items + ?Sized>(
    items: &C,
    mut item: impl FnMut(&C::Item) -> Converted,
) -> Converted {
    Value::try_list(items.items().enumerate().map(|(index, element)| {
        checked(budget::tick())?;
        item(element).map_err(|error| within(error, Step::Item(index)))
    }))
}

/// An array, which is a copy.
pub fn array<T: ScriptList<I> + ?Sized, I>(
    items: &T,
    item: impl FnMut(&I) -> Converted,
) -> Converted {
    items.with_core(|items| array_of(items, item))
}

pub(super) fn array_of<C: Items + ?Sized>(
    items: &C,
    mut item: impl FnMut(&C::Item) -> Converted,
) -> Converted {
    let array = checked(array::filled(items.items().len(), |_| Value::UNIT))?;
    for (index, (slot, element)) in array.slots().iter().zip(items.items()).enumerate() {
        slot.set_acyclic(item(element).map_err(|error| within(error, Step::Item(index)))?);
    }
    Ok(array)
}

/// A list of pairs.
pub fn pairs<T: ScriptPairs<K, V> + ?Sized, K, V>(
    pairs: &T,
    mut key: impl FnMut(&K) -> Converted,
    mut value: impl FnMut(&V) -> Converted,
) -> Converted {
    let mut reversed = Value::UNIT;
    let mut index = 0;
    let add = |own_key: &K, own_value: &V| {
        checked(budget::tick())?;
        let key = in_part(0, || key(own_key)).map_err(|error| within(error, Step::Item(index)))?;
        let value = in_part(1, || value(own_value))
            .map_err(|error| error.enclosed(|path| path.enclose_item(index, Some(&key))))?;
        reversed = Value::pair(Value::pair(key, value), reversed.take());
        index += 1;
        Ok(())
    };
    pairs.with_core(|pairs| pairs.each_pair(add))?;
    checked(list::reverse(reversed))
}

/// A table.
pub fn table<T: ScriptPairs<K, V> + ?Sized, K, V>(
    map: &T,
    key: impl FnMut(&K) -> Converted,
    value: impl FnMut(&V) -> Converted,
) -> Converted {
    table_of(pairs(map, key, value)?)
}

/// The first binding of a key is the visible one, as it is in the list.
#[inline]
fn table_of(pairs: Value) -> Converted {
    let table = checked(hashtbl::create(&Value::UNIT, pairs.elements().count() as i64))?;
    for [key, value] in checked(list::reverse(pairs))?.into_elements().map(Value::unpack) {
        checked(hashtbl::add(&table, &key, value))?;
    }
    Ok(table)
}

/// `list` as the table or the array that `shape` may call for.
pub fn in_form_of(shape: Shape<'_>, list: Value) -> Converted {
    match shape.node() {
        Some(Node::Table(_)) => table_of(list),
        Some(Node::Array(_)) => checked(array::of_list(list)),
        _ => Ok(list),
    }
}

/// An option.
#[inline]
pub fn option<T: ScriptOption<I> + ?Sized, I>(
    option: &T,
    item: impl FnOnce(&I) -> Converted,
) -> Converted {
    option.with_core(|option| option.as_ref().map(item).transpose().map(Value::option))
}

/// A result.
#[inline]
pub fn result<T: ScriptResult<O, E> + ?Sized, O, E>(
    result: &T,
    ok: impl FnOnce(&O) -> Converted,
    error: impl FnOnce(&E) -> Converted,
) -> Converted {
    result.with_core(|result| match result {
        Ok(content) => Ok(Value::block(result::OK, [ok(content)?])),
        Err(content) => Ok(Value::block(result::ERROR, [error(content)?])),
    })
}

/// A tuple.
#[inline]
pub fn tuple<const N: usize, T: ScriptTuple<N> + ?Sized>(
    tuple: &T,
    items: impl FnOnce(&T::Core) -> Converted<[Value; N]>,
) -> Converted {
    Ok(Value::block(Tag::FIRST, tuple.with_core(items)?))
}

/// A structural record, from its labels and values sorted by name.
#[inline]
pub fn labelled<const N: usize>(fields: [(i64, Value); N]) -> Value {
    Value::labelled(&mut fields.map(|(label, value)| (Label(label), value)))
}
