//! The async functions that a host can offer.

use std::error::Error as StdError;
use std::future::poll_fn;
use std::rc::Rc;
use std::sync::Arc;

use microcaml_runtime::convert::host_type::{Describe, HostType};
use microcaml_runtime::convert::{Converted, IntoScript, Pending, host, with_room_to_drop};
use microcaml_runtime::tasks::wait_for;

use crate::engine::offer::{Offer, Request};
use crate::engine::{Host, Offered};

impl<'h> Host<'h> {
    /// Offers a function that returns a future, for which only a [`Pool`](super::Pool) can wait.
    ///
    /// The function is called, and its future is polled, in the task that awaits the script's call.
    /// Both may therefore use that task's runtime.
    pub fn async_function<P, F, Later>(self, name: &str, function: F) -> Host<'h>
    where
        F: Offered<'h, P, Arguments: Send + 'static, Returned = Later> + Send + Sync + 'static,
        Later: Future<Output: IntoScript + Send + 'static> + Send + 'static,
    {
        self.offer_later(name, function, Later::Output::describe_given, |request, result| {
            request.answer(&result)
        })
    }

    /// As [`Host::async_function`], for one that can fail as a [`Host::fallible_function`] does.
    pub fn fallible_async_function<P, F, Later, T, E>(self, name: &str, function: F) -> Host<'h>
    where
        F: Offered<'h, P, Arguments: Send + 'static, Returned = Later> + Send + Sync + 'static,
        Later: Future<Output = Result<T, E>> + Send + 'static,
        T: IntoScript + Send + 'static,
        E: Into<Box<dyn StdError + Send + Sync>> + Send + 'static,
    {
        self.offer_later(name, function, T::describe_given, |request, result| {
            request.answer(&result.map_err(|error| host::failed(error.into()))?)
        })
    }

    fn offer_later<P, F, Later>(
        mut self,
        name: &str,
        function: F,
        result: Describe,
        answer: fn(&Request<'_, 'h>, Later::Output) -> Converted,
    ) -> Host<'h>
    where
        F: Offered<'h, P, Arguments: Send + 'static, Returned = Later> + Send + Sync + 'static,
        Later: Future<Output: Send + 'static> + Send + 'static,
    {
        let ty = HostType::Function(F::parameters(), result);
        let function = Arc::new(function);
        let call = F::call_with_owned as fn(&F, F::Arguments) -> Later;
        let produce = move |request: Request<'_, 'h>| {
            let (arguments, depth) = F::receive(request.arguments, request.from)?;
            let function = function.clone();
            let later = Box::pin(async move { call(&function, arguments).await });
            // The arguments may be dropped at any poll, or with the future.
            let mut later = Pending { value: Some(later), depth };
            let result = wait_for(poll_fn(move |context| {
                with_room_to_drop(depth, || later.get_mut().as_mut().poll(context))
            }))?;
            with_room_to_drop(depth, || answer(&request, result))
        };
        self.offers
            .insert(name.to_owned(), Offer { ty, producer: Rc::new(produce), is_async: true });
        self
    }
}
