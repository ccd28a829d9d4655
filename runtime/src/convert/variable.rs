//! The type variables of a macro's result, which rustc infers from how the result is used.
//!
//! One that nothing constrains must not be an error. So each starts as the type of an endless loop,
//! which falls back to `()` or, from edition 2024, to `!`.

use std::marker::PhantomData;

use super::send::ScriptObject;
use super::{Converted, Plain, receive, send, unfit};
use crate::Value;

/// Ties together the places where one variable occurs.
pub struct Variable<T, Why>(PhantomData<fn(T, Why) -> T>);

/// A [`Plain`] type, or `!`. `Why` keeps the two implementations from overlapping.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot stand for a type variable of a script",
    note = "numbers, `bool`, `char`, `String`, a module's own types, and collections of those can"
)]
#[allow(missing_docs)]
pub trait Inferred<Why>: Sized {
    fn send(&self) -> Converted;
    fn receive(value: &Value) -> Converted<Self>;
}

#[diagnostic::do_not_recommend]
impl<T: Plain> Inferred<bool> for T {
    fn send(&self) -> Converted {
        Plain::send(self)
    }

    fn receive(value: &Value) -> Converted<T> {
        Plain::receive(value)
    }
}

/// Names the result of a function type, which is the one way to write `!` on stable Rust.
pub trait Output {
    /// The result.
    type Type;
}

impl<T> Output for fn() -> T {
    type Type = T;
}

#[diagnostic::do_not_recommend]
impl Inferred<()> for <fn() -> ! as Output>::Type {
    fn send(&self) -> Converted {
        match *self {}
    }

    fn receive(_: &Value) -> Converted<Self> {
        Err(unfit("the script gave a value where its type allows none".to_owned()))
    }
}

impl<T: Inferred<Why>, Why> Variable<T, Why> {
    /// Takes `|| loop {}`.
    pub fn new(_: impl FnOnce() -> T) -> Self {
        Variable(PhantomData)
    }

    /// Converts a value for the script.
    pub fn send(self, value: &T) -> Converted {
        value.send()
    }

    /// Converts a value for Rust.
    pub fn receive(self, value: &Value) -> Converted<T> {
        T::receive(value)
    }
}

impl<T, Why> Clone for Variable<T, Why> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T, Why> Copy for Variable<T, Why> {}

/// Ties together the places where one variable occurs in the types of captures. The script only
/// passes its values on, and rustc infers which opaque type they have.
pub struct ObjectVariable<T>(pub PhantomData<fn(T) -> T>);

impl<T: Clone + 'static> ObjectVariable<T> {
    /// Converts a value for the script.
    #[inline]
    pub fn send<U: ScriptObject<T> + ?Sized>(self, value: &U) -> Converted {
        value.with_core(send::object)
    }

    /// Converts a value for Rust.
    #[inline]
    pub fn receive(self, value: &Value) -> Converted<T> {
        receive::object(value)
    }
}

impl<T> Clone for ObjectVariable<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for ObjectVariable<T> {}
