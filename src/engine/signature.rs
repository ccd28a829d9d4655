//! The function pointer types that describe a script's functions, and the `call` that each has.

// `fn(&mut A)` is told from `fn(A)` by its lifetime alone.
#![allow(coherence_leak_check)]

use std::borrow::Borrow;
use std::marker::PhantomData;
use std::ops::Deref;

use microcaml_runtime::convert::host_type::HostType;
use microcaml_runtime::convert::{Changes, IntoScript, OutOfScript};
use microcaml_runtime::{Error, Value};

use super::Function;
use super::function::{Source, lend};

/// A function pointer type of up to six parameters, which describes a script's function.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not describe a script's function",
    note = "write `fn(A, B) -> R` with up to six types that cross; `call` borrows them without an `&` here"
)]
pub trait Signature {
    #[doc(hidden)]
    fn describe() -> HostType;
}

/// Has the `call` of the signatures whose `&mut` parameters are the bits of `LENT`.
///
/// rustc would take two such `call`s on one type for duplicates. So a [`Function`] has only those with
/// no `&mut`, and dereferences through a layer for each of the others.
pub struct Layer<S, Inner, const LENT: u8>(Inner, PhantomData<fn(S) -> S>);

type Third<'h, S> = Layer<S, Layer<S, Layer<S, Layer<S, Source<'h>, 7>, 6>, 5>, 4>;
pub(super) type Layers<'h, S> = Layer<S, Layer<S, Layer<S, Third<'h, S>, 3>, 2>, 1>;

/// A [`Source`] in any number of layers.
pub trait Layered<'h> {
    fn around(source: Source<'h>) -> Self;
    fn source(&self) -> &Source<'h>;
}

impl<'h> Layered<'h> for Source<'h> {
    fn around(source: Source<'h>) -> Self {
        source
    }

    #[inline]
    fn source(&self) -> &Source<'h> {
        self
    }
}

impl<'h, S, Inner: Layered<'h>, const LENT: u8> Layered<'h> for Layer<S, Inner, LENT> {
    fn around(source: Source<'h>) -> Self {
        Layer(Inner::around(source), PhantomData)
    }

    #[inline]
    fn source(&self) -> &Source<'h> {
        self.0.source()
    }
}

impl<S, Inner, const LENT: u8> Deref for Layer<S, Inner, LENT> {
    type Target = Inner;

    fn deref(&self) -> &Inner {
        &self.0
    }
}

impl<R: OutOfScript<'static>> Signature for fn() -> R {
    fn describe() -> HostType {
        <fn(()) -> R>::describe()
    }
}

impl<'h, R: OutOfScript<'h>> Function<'h, fn() -> R> {
    /// Calls the function with `()`.
    pub fn call(&self) -> Result<R, Error> {
        self.source().apply(|_| Ok([Value::UNIT]))
    }
}

/// What differs between a parameter that is `given` and one that is `lent`.
macro_rules! parameter {
    (given declared $type:ident) => { $type };
    (lent declared $type:ident) => { &mut $type };
    (given passed $type:ident) => { impl Borrow<$type> };
    (lent passed $type:ident) => { &mut $type };
    (given described $type:ident) => { $type::describe_given };
    (lent described $type:ident) => { || HostType::Lent($type::describe_given) };
    (given sent $type:ident $name:ident $shape:expr, $changes:expr) => { $type::to_value($name.borrow(), $shape) };
    (lent sent $type:ident $name:ident $shape:expr, $changes:expr) => { lend::<$type>($name, $shape, &mut $changes) };
}

macro_rules! signature {
    // Each `either` becomes both. The first list is done, and the second has those that are lent.
    ([$($done:tt)*] $lent:tt (given $($own:tt)*) $($rest:tt)*) => {
        signature!([$($done)* (given $($own)*)] $lent $($rest)*);
    };
    ([$($done:tt)*] [$($lent:tt)*] (either $($own:tt)*) $($rest:tt)*) => {
        signature!([$($done)* (given $($own)*)] [$($lent)*] $($rest)*);
        signature!([$($done)* (lent $($own)*)] [$($lent)* ($($own)*)] $($rest)*);
    };
    ([$(($mode:ident $type:ident $name:ident $index:tt))*] [$(($lent_type:ident $lent:ident $at:tt))*]) => {
        impl<$($type: IntoScript,)* R: OutOfScript<'static>> Signature for fn($(parameter!($mode declared $type)),*) -> R {
            fn describe() -> HostType {
                HostType::Function(vec![$(parameter!($mode described $type)),*], R::describe_taken)
            }
        }

        signature!(@call [$(($mode $type $name $index))*] [$(($lent_type $lent $at))*]);
    };
    (@call [$((given $type:ident $name:ident $index:tt))*] []) => {
        impl<'h, $($type: IntoScript,)* R: OutOfScript<'h>> Function<'h, fn($($type),*) -> R> {
            /// Calls the function. Each argument may be a value or a reference to one.
            #[inline]
            pub fn call(&self, $($name: impl Borrow<$type>),*) -> Result<R, Error> {
                self.source().apply(|shape| Ok([$($type::to_value($name.borrow(), shape.parameter($index))?),*]))
            }
        }
    };
    (@call [$(($mode:ident $type:ident $name:ident $index:tt))*] [$(($lent_type:ident $lent:ident $at:tt))*]) => {
        impl<'h, Inner: Layered<'h>, $($type: IntoScript,)* R: OutOfScript<'h>>
            Layer<fn($(parameter!($mode declared $type)),*) -> R, Inner, { 0 $(| 1 << $at)* }>
        where
            $($lent_type: OutOfScript<'h>,)*
        {
            /// Calls the function, and writes back what it has changed.
            pub fn call(&self, $($name: parameter!($mode passed $type)),*) -> Result<R, Error> {
                let mut changes: [Option<Changes>; 3] = Default::default();
                let mut result = self.source().apply(|shape| {
                    Ok([$(parameter!($mode sent $type $name shape.parameter($index), changes[$index])?),*])
                });
                $(if let (Err(error), Ok(_)) = (self.source().write_back($lent, $at, changes[$at].take()), &result) {
                    result = Err(error);
                })*
                result
            }
        }
    };
}

signature!([] [] (either A a 0));
signature!([] [] (either A a 0) (either B b 1));
signature!([] [] (either A a 0) (either B b 1) (either C c 2));
signature!([] [] (either A a 0) (either B b 1) (either C c 2) (given D d 3));
signature!([] [] (either A a 0) (either B b 1) (either C c 2) (given D d 3) (given E e 4));
signature!([] [] (either A a 0) (either B b 1) (either C c 2) (given D d 3) (given E e 4) (given F f 5));
