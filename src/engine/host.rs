//! What a Rust program offers to the scripts that it loads.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::error::Error as StdError;
use std::fmt;
use std::rc::Rc;

use microcaml_runtime::convert::host_type::{Describe, HostType};
use microcaml_runtime::convert::{Converted, IntoScript, host, with_room_to_drop};
use microcaml_runtime::{Access, Console, Limits};

use super::host_function::{HostFunctionMut, Offered, Parameters};
use super::offer::{Offer, Request};

/// Values and functions for a script's `$name`s, with its limits and its console.
///
/// They may borrow for `'h`, unless one of them takes a [`Callback`](super::Callback), which could
/// be called after the borrow has ended. A name may have dots, as `door.open` does.
#[derive(Clone, Default)]
#[must_use]
pub struct Host<'h> {
    pub(super) offers: BTreeMap<String, Offer<'h>>,
    /// The types that no offer need mention.
    pub(super) declared: Vec<Describe>,
    pub(super) limits: Limits,
    pub(super) console: Option<Console>,
    granted: Vec<Access>,
}

impl<'h> Host<'h> {
    /// A host that offers nothing, with the default limits and no console.
    pub fn new() -> Host<'h> {
        Host::default()
    }

    fn offer(
        mut self,
        name: &str,
        ty: HostType,
        produce: impl Fn(Request<'_, 'h>) -> Converted + 'h,
    ) -> Host<'h> {
        self.offers
            .insert(name.to_owned(), Offer { ty, producer: Rc::new(produce), is_async: false });
        self
    }

    /// Offers `value` as `$name`. It may be a reference. Linking copies what the script uses of it.
    pub fn value<T: IntoScript + 'h>(self, name: &str, value: T) -> Host<'h> {
        self.offer(name, T::describe_given(), move |request| request.answer(&value))
    }

    /// Offers `function` as `$name`.
    pub fn function<P, F>(self, name: &str, function: F) -> Host<'h>
    where
        F: Offered<'h, P, Returned: IntoScript> + 'h,
    {
        let ty = HostType::Function(F::parameters(), F::Returned::describe_given);
        self.offer(
            name,
            ty,
            #[inline(always)]
            move |request| request.answer(&function.call_with(request.arguments, request.from)?),
        )
    }

    /// Offers a function that can fail. Its `Err` raises `Failure` in the script and, if that is
    /// not caught, is the [`source`](StdError::source) of the caller's error.
    pub fn fallible_function<P, F, T, E>(self, name: &str, function: F) -> Host<'h>
    where
        F: Offered<'h, P, Returned = Result<T, E>> + 'h,
        T: IntoScript,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        self.offer(
            name,
            HostType::Function(F::parameters(), T::describe_given),
            #[inline(always)]
            move |request| {
                let result = function.call_with(request.arguments, request.from)?;
                request.answer(&result.map_err(|error| host::failed(error.into()))?)
            },
        )
    }

    /// As [`Host::function`], for a closure that changes what it captures. The host's clones and
    /// instances share it, and a call of it while it runs is an error.
    pub fn function_mut<P, F>(self, name: &str, function: F) -> Host<'h>
    where
        P: Parameters<'h>,
        F: HostFunctionMut<'h, P, Output: IntoScript> + 'h,
    {
        let function = RefCell::new(function);
        let ty = HostType::Function(P::describe(), F::Output::describe_given);
        self.offer(name, ty, move |request| request.answer(&call_mut(&function, &request)?))
    }

    /// As [`Host::fallible_function`], for such a closure.
    pub fn fallible_function_mut<P, F, T, E>(self, name: &str, function: F) -> Host<'h>
    where
        P: Parameters<'h>,
        F: HostFunctionMut<'h, P, Output = Result<T, E>> + 'h,
        T: IntoScript,
        E: Into<Box<dyn StdError + Send + Sync>>,
    {
        let function = RefCell::new(function);
        self.offer(name, HostType::Function(P::describe(), T::describe_given), move |request| {
            request.answer(
                &call_mut(&function, &request)?.map_err(|error| host::failed(error.into()))?,
            )
        })
    }

    /// Adds `T` to the [interface](Host::interface), for a type that only the script's own functions take or give.
    pub fn declare<T: IntoScript>(mut self) -> Host<'h> {
        self.declared.push(T::describe_given);
        self
    }

    /// Each call into an instance gets these steps and this depth. The memory limit bounds all that
    /// the instance holds, across its calls.
    pub fn limits(self, limits: Limits) -> Host<'h> {
        Host { limits, ..self }
    }

    /// Lets scripts read and print, on `console`. Without this, one that would does not link.
    pub fn console(self, console: Console) -> Host<'h> {
        Host { console: Some(console), ..self }.grant(Access::Console)
    }

    /// Lets scripts use `access`. Without this, one that would does not link.
    pub fn grant(mut self, access: Access) -> Host<'h> {
        self.granted.push(access);
        self
    }

    pub(super) fn grants(&self, access: Access) -> bool {
        self.granted.contains(&access)
    }
}

fn call_mut<'h, P: Parameters<'h>, F: HostFunctionMut<'h, P>>(
    function: &RefCell<F>,
    request: &Request<'_, 'h>,
) -> Converted<F::Output> {
    let mut function = function.try_borrow_mut().map_err(|_| host::reentered())?;
    let (owned, depth) = P::receive(request.arguments, request.from)?;
    Ok(with_room_to_drop(depth, || function.call_once_more(owned)))
}

impl fmt::Debug for Host<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_map()
            .entries(self.offers.iter().map(|(name, offer)| (name, offer.ty.to_string())))
            .finish()
    }
}
