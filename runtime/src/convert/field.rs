//! A field of a type that derives `Data`, which may cross in only one direction.
//!
//! A bound on each field would send rustc in circles on a recursive type. So the derived code calls
//! `<Field<T>>::send`, which is the inherent function where `T` allows it, and else the refusal of
//! [`OneWay`]. The engine finds a refusal when it checks the types, before anything runs.

use std::any::type_name;
use std::marker::PhantomData;

use super::host_type::HostType;
use super::{
    Changes, Converted, GiveAs, Inbound, IntoScript, OutOfScript, Shape, TakeAs, refused, unfit,
};
use crate::{Error, Value};

const NOT_GIVEN: &str = "cannot be given to a script";
const NOT_TAKEN: &str = "cannot be taken from a script";

/// A field of type `T`. `Adapter` is what its `with` names.
pub struct Field<T, Adapter = Itself>(PhantomData<(T, Adapter)>);

/// No adapter.
pub enum Itself {}

/// How a `T` is given, with or without an adapter.
#[allow(missing_docs)]
pub trait Giver<T> {
    fn describe() -> HostType;
    fn send(value: &T, shape: Shape<'_>) -> Converted;
}

/// How one is taken.
#[diagnostic::on_unimplemented(
    message = "a field of type `{T}` can cross neither to a script nor from one",
    note = "derive `Data` for it, or mark the field `#[microcaml(skip)]` or `#[microcaml(with = …)]`"
)]
#[allow(missing_docs)]
pub trait Taker<'h, T> {
    fn describe() -> HostType;
    fn receive(value: &Value, from: Inbound<'_, 'h>) -> Converted<T>;
    fn update(own: &mut T, written: Written<'_, 'h>) -> Converted<()>;
}

/// A field of a value that a script may have written to.
#[allow(missing_docs)]
pub struct Written<'s, 'h> {
    pub value: Value,
    pub is_new: bool,
    pub from: Inbound<'s, 'h>,
    pub changes: &'s Changes,
}

/// Marks what `with` names, which may be any type.
pub struct With<Adapter>(PhantomData<Adapter>);

impl Written<'_, '_> {
    #[inline]
    fn has_changed(&self) -> bool {
        self.is_new || self.changes.touches(&self.value)
    }
}

impl<T: IntoScript> Giver<T> for Itself {
    fn describe() -> HostType {
        T::describe_given()
    }

    #[inline]
    fn send(value: &T, shape: Shape<'_>) -> Converted {
        value.to_value(shape)
    }
}

impl<T, A: GiveAs<T, As: IntoScript>> Giver<T> for With<A> {
    fn describe() -> HostType {
        A::As::describe_given()
    }

    fn send(value: &T, shape: Shape<'_>) -> Converted {
        A::give(value).to_value(shape)
    }
}

#[diagnostic::do_not_recommend]
impl<'h, T: OutOfScript<'h>> Taker<'h, T> for Itself {
    fn describe() -> HostType {
        T::describe_taken()
    }

    #[inline]
    fn receive(value: &Value, from: Inbound<'_, 'h>) -> Converted<T> {
        T::from_value(value, from)
    }

    fn update(own: &mut T, written: Written<'_, 'h>) -> Converted<()> {
        own.update(&written.value, written.is_new, written.from, written.changes)
    }
}

#[diagnostic::do_not_recommend]
impl<'h, T, A: TakeAs<T, As: OutOfScript<'h>>> Taker<'h, T> for With<A> {
    fn describe() -> HostType {
        A::As::describe_taken()
    }

    fn receive(value: &Value, from: Inbound<'_, 'h>) -> Converted<T> {
        A::take(OutOfScript::from_value(value, from)?).map_err(refused)
    }

    fn update(own: &mut T, written: Written<'_, 'h>) -> Converted<()> {
        if written.has_changed() {
            *own = Self::receive(&written.value, written.from)?;
        }
        Ok(())
    }
}

#[allow(missing_docs)]
impl<T, A: Giver<T>> Field<T, A> {
    pub fn describe_given() -> HostType {
        A::describe()
    }

    #[inline]
    pub fn send(value: &T, shape: Shape<'_>) -> Converted {
        A::send(value, shape)
    }

    pub fn must_cross() {}
}

#[allow(missing_docs)]
impl<'h, T, A: Taker<'h, T>> Field<T, A> {
    pub fn describe_taken() -> HostType {
        A::describe()
    }

    #[inline]
    pub fn receive(value: &Value, from: Inbound<'_, 'h>) -> Converted<T> {
        A::receive(value, from)
    }

    pub fn update(own: &mut T, written: Written<'_, 'h>) -> Converted<()> {
        A::update(own, written)
    }
}

/// The error for a value of a type that is [`HostType::Refused`].
#[cold]
pub fn refusal(name: &str, reason: &str) -> Error {
    unfit(format!("`{name}` {reason}"))
}

/// What a field does in a direction that it cannot go.
#[allow(missing_docs)]
pub trait OneWay<T, A> {
    fn describe_given() -> HostType {
        HostType::Refused(type_name::<T>(), NOT_GIVEN)
    }

    fn send(_: &T, shape: Shape<'_>) -> Converted {
        shape
            .is_ignored()
            .then_some(Value::UNIT)
            .ok_or_else(|| refusal(type_name::<T>(), NOT_GIVEN))
    }

    fn describe_taken() -> HostType {
        HostType::Refused(type_name::<T>(), NOT_TAKEN)
    }

    fn receive(_: &Value, _: Inbound) -> Converted<T> {
        Err(refusal(type_name::<T>(), NOT_TAKEN))
    }

    fn update(_: &mut T, written: Written) -> Converted<()> {
        if written.has_changed() {
            Self::receive(&written.value, written.from).map(drop)
        } else {
            Ok(())
        }
    }

    /// Fails to compile for a field that goes neither way.
    fn must_cross()
    where
        A: Taker<'static, T>,
    {
    }
}

impl<T, A> OneWay<T, A> for Field<T, A> {}
