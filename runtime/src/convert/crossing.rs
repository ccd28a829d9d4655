//! The traits of the types that cross.
//!
//! Many types only wrap another: a `Box<T>` is its `T`, and a `Duration` its seconds. [`Give`] and
//! [`Take`] lead to the core at the bottom, and ask nothing of its items, so that a macro can read a
//! `Vec` of structs that derive nothing. A core that is [`SendCore`] or [`ReceiveCore`] crosses whole.

use std::any::Any;
use std::rc::{Rc, Weak};

use super::host_type::HostType;
use super::shape::Node;
use super::{Changeable, Changes, Converted, Shape, WriteBack};
use crate::Value;

/// A type that can show its core.
pub trait Give {
    /// What it crosses as.
    type Core: ?Sized;

    /// Lends the core to `action`.
    fn with_core<R>(&self, action: impl FnOnce(&Self::Core) -> Converted<R>) -> Converted<R>;
}

/// A type that can be made from its core.
pub trait Take: Changeable + Sized {
    /// What it crosses as.
    type Core;

    /// Fails if `core` is no value of this type.
    fn from_core(core: Self::Core) -> Converted<Self>;
}

/// A core that can go to a script.
#[allow(missing_docs)]
pub trait SendCore {
    /// Whether converting it is quicker than finding out if the script ignores it.
    const IS_IMMEDIATE: bool = false;

    fn describe() -> HostType;
    fn send_core(&self, shape: Shape<'_>) -> Converted;
}

/// A core that can come from a script whose host borrows for `'h`.
#[allow(missing_docs)]
pub trait ReceiveCore<'h>: Sized {
    fn describe() -> HostType;
    fn receive_core(value: &Value, from: Inbound<'_, 'h>) -> Converted<Self>;
}

/// A type that derives `Data` as `#[microcaml(opaque)]`.
pub trait Opaque: Clone + 'static {}

/// The instance that a value comes from, which a callback needs in order to be called.
pub trait Keeper {
    /// Nothing could stop a callback from outliving what its host borrows, so that must be nothing.
    fn into_any(self: Rc<Self>) -> Rc<dyn Any>
    where
        Self: 'static;
}

/// What is known of a value that is on its way to Rust.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Inbound<'s, 'h> {
    pub shape: Shape<'s>,
    pub keeper: Option<&'s Weak<dyn Keeper + 'h>>,
    /// What the script was lent, while its writes are being taken back.
    pub lent: Option<&'s Changes>,
}

impl<'s, 'h> Inbound<'s, 'h> {
    /// The same, for a part of the value.
    #[inline]
    pub fn with(self, shape: Shape<'s>) -> Inbound<'s, 'h> {
        Inbound { shape, ..self }
    }

    /// As [`Shape::part`].
    #[inline]
    pub fn part(self, index: usize) -> Inbound<'s, 'h> {
        self.with(self.shape.part(index))
    }
}

/// A type whose values can be given to a script: one of std's that the manual lists, or one that
/// derives `Data`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be given to a script",
    note = "add `#[derive(microcaml::Data)]` to it, or wrap it in `engine::Serde` or a type that has `#[microcaml(with = …)]`"
)]
pub trait IntoScript: Give<Core: SendCore> {
    #[doc(hidden)]
    fn describe_given() -> HostType {
        <Self::Core as SendCore>::describe()
    }

    #[doc(hidden)]
    #[inline]
    fn to_value(&self, shape: Shape<'_>) -> Converted {
        if !Self::Core::IS_IMMEDIATE && shape.is_ignored() {
            return Ok(Value::UNIT);
        }
        match self.with_core(|core| core.send_core(shape)) {
            Err(_) if shape.is_ignored() => Ok(Value::UNIT),
            converted => converted,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Give<Core: SendCore> + ?Sized> IntoScript for T {}

/// A type whose values can be taken from a script. `'h` is how long that script's host borrows,
/// which matters only to a callback.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be taken from a script",
    note = "it must own its data, and be one of std's types or have `#[derive(microcaml::Data)]`"
)]
pub trait OutOfScript<'h>: Take<Core: ReceiveCore<'h>> + Changeable<Place: WriteBack<'h>> {
    #[doc(hidden)]
    fn describe_taken() -> HostType {
        <Self::Core as ReceiveCore>::describe()
    }

    #[doc(hidden)]
    #[inline]
    fn from_value(value: &Value, from: Inbound<'_, 'h>) -> Converted<Self> {
        Self::from_core(ReceiveCore::receive_core(value, from)?)
    }

    /// Brings `self` up to date with `value`, which was made from it unless it `is_new`.
    #[doc(hidden)]
    fn update(
        &mut self,
        value: &Value,
        is_new: bool,
        from: Inbound<'_, 'h>,
        changes: &Changes,
    ) -> Converted<()> {
        let is_table = matches!(from.shape.node(), Some(Node::Table(_)));
        let has_its_form = Self::Place::IS_KEYED || !is_table;
        if let Some(place) = self.place().filter(|_| has_its_form && !is_new) {
            return place.write_back(value, from, changes);
        }
        if is_new || changes.touches(value) {
            *self = Self::from_value(value, from)?;
        }
        Ok(())
    }
}

#[diagnostic::do_not_recommend]
impl<'h, T: Take<Core: ReceiveCore<'h>> + Changeable<Place: WriteBack<'h>>> OutOfScript<'h> for T {}

/// A type that crosses both ways: it is [`IntoScript`] and [`OutOfScript`].
#[diagnostic::on_unimplemented(message = "`{Self}` cannot cross to a script and back")]
pub trait FromScript: IntoScript + for<'h> OutOfScript<'h> {}

#[diagnostic::do_not_recommend]
impl<T: IntoScript + for<'h> OutOfScript<'h>> FromScript for T {}

/// A Rust type that can be given for a type variable such as `'a`, and comes back unchanged. That is
/// any type that crosses both ways, and those that a `pub mod` script declares.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be passed to a polymorphic script function",
    note = "it takes numbers, `bool`, `char`, `String`, a module's own types, and collections of those"
)]
pub trait Plain: FromScript {
    #[doc(hidden)]
    #[inline]
    fn send(&self) -> Converted {
        self.to_value(Shape::ANY)
    }

    #[doc(hidden)]
    #[inline]
    fn receive(value: &Value) -> Converted<Self> {
        Self::from_value(value, Inbound { shape: Shape::ANY, keeper: None, lent: None })
    }
}

#[diagnostic::do_not_recommend]
impl<T: FromScript> Plain for T {}

/// Makes each type its own core. `Place` is what a script's writes to it reach.
#[macro_export]
#[doc(hidden)]
macro_rules! own_core {
    (give: $([$($generics:tt)*] $type:ty $(where [$($bounds:tt)*])?;)*) => {$(
        impl<$($generics)*> $crate::convert::Give for $type $(where $($bounds)*)? {
            type Core = Self;

            #[inline(always)]
            fn with_core<__R>(
                &self,
                __action: impl ::core::ops::FnOnce(&Self) -> $crate::convert::Converted<__R>,
            ) -> $crate::convert::Converted<__R> {
                __action(self)
            }
        }
    )*};
    (take: $([$($generics:tt)*] $type:ty $(where [$($bounds:tt)*])?;)*) => {$(
        impl<$($generics)*> $crate::convert::Take for $type $(where $($bounds)*)? {
            type Core = Self;

            #[inline(always)]
            fn from_core(__core: Self) -> $crate::convert::Converted<Self> {
                ::core::result::Result::Ok(__core)
            }
        }
    )*};
    (whole: $([$($generics:tt)*] $type:ty $(where [$($bounds:tt)*])?;)*) => {$(
        impl<$($generics)*> $crate::convert::Changeable for $type $(where $($bounds)*)? {
            type Place = $crate::convert::Whole;
        }
    )*};
    (in_place: $([$($generics:tt)*] $type:ty $(where [$($bounds:tt)*])?;)*) => {$(
        impl<$($generics)*> $crate::convert::Changeable for $type $(where $($bounds)*)? {
            type Place = Self;

            fn place(&mut self) -> ::core::option::Option<&mut Self> {
                ::core::option::Option::Some(self)
            }
        }
    )*};
    ($first:ident $(, $others:ident)+: $($types:tt)*) => {
        $crate::own_core!($first: $($types)*);
        $crate::own_core!($($others),+: $($types)*);
    };
}

/// Makes a type that a `pub mod` declares [`Plain`], by its two conversion functions.
#[macro_export]
#[doc(hidden)]
macro_rules! declared_in_module {
    ([$($parameter:ident)*] $type:ty, $send:ident, $receive:ident) => {
        $crate::own_core!(give, take, whole: [$($parameter),*] $type;);

        impl<$($parameter: $crate::convert::Plain),*> $crate::convert::SendCore for $type {
            fn describe() -> $crate::convert::host_type::HostType {
                $crate::convert::host_type::HostType::of_module::<Self>()
            }

            fn send_core(&self, _: $crate::convert::Shape<'_>) -> $crate::convert::Converted {
                $send(self $(, &<$parameter as $crate::convert::Plain>::send)*)
            }
        }

        impl<'__h, $($parameter: $crate::convert::Plain),*> $crate::convert::ReceiveCore<'__h> for $type {
            fn describe() -> $crate::convert::host_type::HostType {
                $crate::convert::host_type::HostType::of_module::<Self>()
            }

            fn receive_core(
                __value: &$crate::Value,
                _: $crate::convert::Inbound<'_, '__h>,
            ) -> $crate::convert::Converted<Self> {
                $receive(__value $(, &<$parameter as $crate::convert::Plain>::receive)*)
            }
        }
    };
}
