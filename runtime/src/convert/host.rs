//! Calling a Rust function whose signature the macro cannot see.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::error::Error as StdError;
use std::fmt::Display;
use std::sync::Arc;

use super::{Converted, Take};
use crate::{Error, ErrorKind};

/// The type of a host function's parameter, which may own its argument or borrow it.
#[diagnostic::on_unimplemented(
    message = "a function that a script calls cannot take `{Self}`",
    note = "it can take a type that crosses, or a reference to a string, a collection or a type that derives `Data`"
)]
pub trait Argument {
    /// What the script's value is converted to.
    type Owned;
    /// This type, borrowing for `'a`.
    type Passed<'a>;

    /// Takes or borrows the argument.
    fn pass(argument: &mut Option<Self::Owned>) -> Self::Passed<'_>;
}

const PASSED_ONCE: &str = "an argument is passed once";

#[diagnostic::do_not_recommend]
impl<T: Take> Argument for T {
    type Owned = T;
    type Passed<'a> = T;

    #[inline]
    fn pass(argument: &mut Option<T>) -> T {
        argument.take().expect(PASSED_ONCE)
    }
}

/// Lets a host function take a reference to each type, which borrows from the one after `=>`.
#[macro_export]
#[doc(hidden)]
macro_rules! lent_argument {
    ($([$($generics:tt)*] $type:ty => $owned:ty $(where [$($bounds:tt)*])?;)*) => {$(
        impl<$($generics)*> $crate::convert::host::Argument for &$type where $owned: 'static, $($($bounds)*)? {
            type Owned = $owned;
            type Passed<'__a> = &'__a $type;

            #[inline]
            #[allow(clippy::needless_lifetimes, reason = "the type may have a lifetime of its own")]
            fn pass<'__a>(__argument: &'__a mut ::core::option::Option<$owned>) -> &'__a $type {
                $crate::convert::host::borrowed::<$owned>(__argument)
            }
        }
    )*};
}

lent_argument! {
    [] str => String;
    [] String => String;
    [T] [T] => Vec<T>;
    [T] Vec<T> => Vec<T>;
    [T, const N: usize] [T; N] => [T; N];
    [T] VecDeque<T> => VecDeque<T>;
    [T] BTreeSet<T> => BTreeSet<T>;
    [T, S] HashSet<T, S> => HashSet<T, S>;
    [K, V] BTreeMap<K, V> => BTreeMap<K, V>;
    [K, V, S] HashMap<K, V, S> => HashMap<K, V, S>;
}

/// An argument that has not been taken.
#[inline]
pub fn borrowed<T>(argument: &Option<T>) -> &T {
    argument.as_ref().expect(PASSED_ONCE)
}

/// Gives a parameter its argument in the form that it wants.
#[inline]
pub fn pass<'a, P: Argument<Passed<'a> = P>>(argument: &'a mut Option<P::Owned>) -> P {
    P::pass(argument)
}

/// A parameter for a `T` whose type the script has named, and which need derive nothing.
#[diagnostic::on_unimplemented(
    message = "the script passes a `{T}` here, but the Rust function takes `{Self}`",
    label = "the script passes another type"
)]
pub trait Declared<'a, T> {
    /// Takes or borrows the argument.
    fn pass(argument: &'a mut Option<T>) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T> Declared<'_, T> for T {
    #[inline]
    fn pass(argument: &mut Option<T>) -> T {
        argument.take().expect(PASSED_ONCE)
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T> Declared<'a, T> for &'a T {
    #[inline]
    fn pass(argument: &'a mut Option<T>) -> &'a T {
        borrowed(argument)
    }
}

/// As [`pass`], for such a parameter.
#[inline]
pub fn pass_declared<'a, T, P: Declared<'a, T>>(argument: &'a mut Option<T>) -> P {
    P::pass(argument)
}

/// What a host function returned. Method lookup picks the `split` that fits: the inherent one for
/// a `Result` with a thread-safe error, then [`SplitDisplay`], then [`SplitPlain`].
pub struct Returned<T>(pub Option<T>);

impl<T> Returned<T> {
    #[inline]
    fn content(&mut self) -> T {
        self.0.take().expect("a result is split once")
    }
}

impl<T, E: Into<Box<dyn StdError + Send + Sync>>> Returned<Result<T, E>> {
    /// The value, or an error whose source is the host's.
    #[inline]
    pub fn split(mut self) -> Converted<T> {
        self.content().map_err(|error| failed(error.into()))
    }
}

/// For a `Result` whose error cannot be kept, only shown.
pub trait SplitDisplay<T> {
    /// The value, or an error whose source has the host's message.
    fn split(self) -> Converted<T>;
}

impl<T, E: Display> SplitDisplay<T> for Returned<Result<T, E>> {
    fn split(mut self) -> Converted<T> {
        self.content().map_err(|error| failed(error.to_string().into()))
    }
}

/// For a function that cannot fail.
pub trait SplitPlain<T> {
    /// The value.
    fn split(&mut self) -> Converted<T>;
}

impl<T> SplitPlain<T> for Returned<T> {
    #[inline]
    fn split(&mut self) -> Converted<T> {
        Ok(self.content())
    }
}

/// What a Rust function given to a script may return when the script needs a `T`: a `T`, or a
/// `Result` of one.
#[diagnostic::on_unimplemented(
    message = "the script needs this function to return `{T}`, or a `Result` of it, but it returns `{Self}`"
)]
pub trait Returns<T> {
    /// The value, or the host's error. It is not called `split`, which it would take over wherever a
    /// user has imported this trait.
    #[doc(hidden)]
    fn into_converted(self) -> Converted<T>;
}

#[diagnostic::do_not_recommend]
impl<T> Returns<T> for T {
    fn into_converted(self) -> Converted<T> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T, E: Into<Box<dyn StdError + Send + Sync>>> Returns<T> for Result<T, E> {
    fn into_converted(self) -> Converted<T> {
        Returned(Some(self)).split()
    }
}

/// Wraps a host's error. One of our own, from a script that the host ran, passes through as it is.
#[cold]
pub fn failed(cause: Box<dyn StdError + Send + Sync>) -> Error {
    match cause.downcast::<Error>() {
        Ok(error) => *error,
        Err(cause) => Error::new(ErrorKind::Host, cause.to_string()).caused_by(Arc::from(cause)),
    }
}

/// The error for calling an `FnMut` from inside itself.
#[cold]
pub fn reentered() -> Error {
    Error::new(ErrorKind::Host, "a host function was called while it was running")
}
