//! What a Rust program offers to the scripts that it loads.

use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::fmt;
use std::rc::Rc;

use microcaml_runtime::convert::{Converted, Pending, host, with_room_to_drop};
use microcaml_runtime::{Console, Limits, Value};

use super::data::{Describe, FromScript, HostType, IntoScript};
use super::shape::Shape;

/// Values and functions for a script's `$name`s, with its limits and its console.
/// They may borrow for `'h`.
#[derive(Clone, Default)]
#[must_use]
pub struct Host<'h> {
    pub(super) offers: BTreeMap<String, Offer<'h>>,
    pub(super) limits: Limits,
    pub(super) console: Option<Console>,
}

/// Gives the script value for some arguments, in the shape that the script expects.
type Produce<'h> = Rc<dyn Fn(&[Value], Shape<'_>) -> Converted + 'h>;

#[derive(Clone)]
pub(super) struct Offer<'h> {
    pub(super) ty: HostType,
    pub(super) produce: Produce<'h>,
}

/// A function or closure of up to six parameters, each of which is [`FromScript`].
pub trait HostFunction<Parameters> {
    /// What it returns.
    type Output;
    #[doc(hidden)]
    fn parameters() -> Vec<Describe>;
    #[doc(hidden)]
    fn call(&self, arguments: &[Value], shape: Shape<'_>) -> Converted<Self::Output>;
}

/// Invokes a macro for each number of parameters that a function may have, but none.
macro_rules! for_each_arity {
    ($macro:ident) => {
        $macro!(A a 0);
        $macro!(A a 0 B b 1);
        $macro!(A a 0 B b 1 C c 2);
        $macro!(A a 0 B b 1 C c 2 D d 3);
        $macro!(A a 0 B b 1 C c 2 D d 3 E e 4);
        $macro!(A a 0 B b 1 C c 2 D d 3 E e 4 F f 5);
    };
}
pub(super) use for_each_arity;

macro_rules! host_function {
    ($($type:ident $name:ident $index:tt)*) => {
        impl<Function: Fn($($type),*) -> R, R, $($type: FromScript),*> HostFunction<($($type,)*)> for Function {
            type Output = R;

            fn parameters() -> Vec<Describe> {
                vec![$($type::describe),*]
            }

            fn call(&self, arguments: &[Value], shape: Shape<'_>) -> Converted<R> {
                $(let $name = Pending::of(|| $type::receive(&arguments[$index], shape.parameter($index)))?;)*
                // The function will most likely drop its arguments.
                Ok(with_room_to_drop(0 $(.max($name.depth))*, || self($($name.take()),*)))
            }
        }
    };
}
for_each_arity!(host_function);

/// To a script, a function of no parameters takes `()`.
impl<Function: Fn() -> R, R> HostFunction<()> for Function {
    type Output = R;

    fn parameters() -> Vec<Describe> {
        vec![<()>::describe]
    }

    fn call(&self, _: &[Value], _: Shape<'_>) -> Converted<R> {
        Ok(self())
    }
}

impl<'h> Host<'h> {
    /// A host that offers nothing, with the default limits and no console.
    pub fn new() -> Host<'h> {
        Host::default()
    }

    fn offer(mut self, name: &str, ty: HostType, produce: Produce<'h>) -> Host<'h> {
        self.offers.insert(name.to_owned(), Offer { ty, produce });
        self
    }

    /// Offers `value` as `$name`. It may be a reference. Linking copies what the script uses of it.
    pub fn value<T: IntoScript + 'h>(self, name: &str, value: T) -> Host<'h> {
        self.offer(name, T::describe(), Rc::new(move |_, shape| value.send(shape)))
    }

    /// Offers `function` as `$name`.
    pub fn function<P, F>(self, name: &str, function: F) -> Host<'h>
    where
        F: HostFunction<P, Output: IntoScript> + 'h,
    {
        let ty = HostType::Function(F::parameters(), F::Output::describe);
        self.offer(
            name,
            ty,
            Rc::new(move |arguments, shape| {
                function.call(arguments, shape)?.send(shape.result(arguments.len()))
            }),
        )
    }

    /// Offers a function that can fail. Its `Err` raises `Failure` in the script and, if that is
    /// not caught, is the [`source`](StdError::source) of the caller's error.
    pub fn fallible_function<P, F, T, E>(self, name: &str, function: F) -> Host<'h>
    where
        F: HostFunction<P, Output = Result<T, E>> + 'h,
        T: IntoScript,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        let produce = move |arguments: &[Value], shape: Shape<'_>| {
            function
                .call(arguments, shape)?
                .map_err(|error| host::failed(error.into()))?
                .send(shape.result(arguments.len()))
        };
        self.offer(name, HostType::Function(F::parameters(), T::describe), Rc::new(produce))
    }

    /// Each call into an instance gets these steps and this depth. The memory limit bounds all that
    /// the instance holds, across its calls.
    pub fn limits(self, limits: Limits) -> Host<'h> {
        Host { limits, ..self }
    }

    /// Lets scripts read and print, on `console`. Without this, one that would does not link.
    pub fn console(self, console: Console) -> Host<'h> {
        Host { console: Some(console), ..self }
    }
}

impl fmt::Debug for Host<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_map()
            .entries(self.offers.iter().map(|(name, offer)| (name, offer.ty.to_string())))
            .finish()
    }
}
