//! Every type of std that crosses, for the macros and the engine alike. The manual has their table.

mod collections;
mod compounds;
mod pointers;
mod scalars;

pub use collections::{Items, Pairs};
pub use scalars::{FromFloat, FromInt, FromText, ToFloat, ToInt, ToText};

/// Declares types that are given as another.
macro_rules! given_as {
    ($([$($generics:tt)*] $type:ty => $inner:ty: |$this:ident| $view:expr;)*) => {$(
        impl<$($generics)*> $crate::convert::Give for $type {
            type Core = <$inner as $crate::convert::Give>::Core;

            #[inline(always)]
            fn with_core<R>(&self, action: impl FnOnce(&Self::Core) -> Converted<R>) -> Converted<R> {
                let $this = self;
                <$inner as $crate::convert::Give>::with_core($view, action)
            }
        }
    )*};
}

/// Declares types that are made from another.
macro_rules! taken_as {
    ($([$($generics:tt)*] $type:ty => $inner:ty: |$content:ident| $make:expr;)*) => {$(
        impl<$($generics)*> $crate::convert::Take for $type {
            type Core = <$inner as $crate::convert::Take>::Core;

            #[inline]
            fn from_core(core: Self::Core) -> Converted<Self> {
                let $content = <$inner as $crate::convert::Take>::from_core(core)?;
                $make
            }
        }
    )*};
}

/// Declares types in which a script's writes reach a part.
macro_rules! changed_at {
    ($([$($generics:tt)*] $type:ty => $place:ty: |$this:ident| $find:expr;)*) => {$(
        impl<$($generics)*> $crate::convert::Changeable for $type {
            type Place = $place;

            fn place(&mut self) -> Option<&mut $place> {
                let $this = self;
                $find
            }
        }
    )*};
}

/// Gives cores their two whole conversions.
macro_rules! crosses {
    (send: $($rest:tt)*) => { crosses!(@send false, $($rest)*); };
    (send immediate: $($rest:tt)*) => { crosses!(@send true, $($rest)*); };
    (@send $is_immediate:literal, $([$($generics:tt)*] $type:ty: $described:expr, |$this:ident, $shape:pat_param| $send:expr;)*) => {$(
        impl<$($generics)*> $crate::convert::SendCore for $type {
            const IS_IMMEDIATE: bool = $is_immediate;

            fn describe() -> HostType {
                $described
            }

            #[inline]
            fn send_core(&self, $shape: $crate::convert::Shape<'_>) -> Converted {
                let $this = self;
                $send
            }
        }
    )*};
    (receive $h:lifetime: $([$($generics:tt)*] $type:ty: $described:expr, |$value:pat_param, $from:pat_param| $receive:expr;)*) => {$(
        impl<$h, $($generics)*> $crate::convert::ReceiveCore<$h> for $type {
            fn describe() -> HostType {
                $described
            }

            #[inline]
            fn receive_core($value: &Value, $from: $crate::convert::Inbound<'_, $h>) -> Converted<Self> {
                $receive
            }
        }
    )*};
}

use {changed_at, crosses, given_as, taken_as};
