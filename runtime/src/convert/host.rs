//! Calling a Rust function whose signature the macro cannot see.

use std::error::Error as StdError;
use std::fmt::Display;
use std::sync::Arc;

use super::Converted;
use crate::{Error, ErrorKind};

/// A parameter that can be given an owned `T`, or borrow from one.
#[diagnostic::on_unimplemented(
    message = "the script passes a `{T}` here, but the Rust function takes `{Self}`",
    label = "the script passes another type"
)]
pub trait Parameter<'a, T> {
    /// Takes or borrows the argument.
    fn pass(argument: &'a mut Option<T>) -> Self;
}

macro_rules! parameters {
    ($([$($generics:tt)*] $type:ty: $owned:ty => $method:ident;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<'a, $($generics)*> Parameter<'a, $owned> for $type {
            #[inline]
            fn pass(argument: &'a mut Option<$owned>) -> Self {
                argument.$method().expect("an argument is passed once")
            }
        }
    )*};
}

parameters! {
    [T] T: T => take;
    [T] &'a T: T => as_ref;
    [] &'a str: String => as_deref;
    [T] &'a [T]: Vec<T> => as_deref;
}

/// Gives a parameter its argument in the form that it wants.
#[inline]
pub fn pass<'a, T, P: Parameter<'a, T>>(argument: &'a mut Option<T>) -> P {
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
