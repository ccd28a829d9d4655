//! The caller's side of a call: it sends orders to a thread, and polls what the script waits for.

use std::future::poll_fn;
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::mpsc::Sender;
use std::task::Poll;

use futures_channel::oneshot;
use microcaml_runtime::convert::{Converted, Pending};
use microcaml_runtime::tasks::{Ending, Parcel, Wait};
use microcaml_runtime::{Error, ErrorKind, Interrupt};

use super::worker::{Body, CallId, Job, Order, Report};
use crate::engine::instance::Linked;

/// The way to one thread.
pub(super) struct Line {
    pub(super) orders: Sender<(CallId, Order)>,
    /// The orders that the thread has not carried out.
    pub(super) load: Arc<AtomicUsize>,
}

/// Cancels its call when it is dropped, unless that has ended.
struct Call<'l> {
    line: &'l Line,
    id: CallId,
    cancelled: Option<Interrupt>,
}

impl Line {
    /// Runs `action` on the thread's instance.
    pub(super) async fn run<R: Send + 'static>(
        &self,
        action: impl FnOnce(&Rc<Linked<'static>>) -> Converted<R> + Send + 'static,
    ) -> Converted<R> {
        // A result that no one takes is dropped here, however deep it is.
        let parcel =
            self.run_body(Box::new(|linked| Box::new(Pending::of(|| action(linked))))).await?;
        let result =
            parcel.downcast::<Converted<Pending<R>>>().expect("a call gets its own result");
        result.map(Pending::take)
    }

    async fn run_body(&self, body: Body) -> Converted<Parcel> {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        let id = CallId(NEXT_ID.fetch_add(1, Ordering::Relaxed));
        let cancelled = Interrupt::new();
        let mut call = Call { line: self, id, cancelled: Some(cancelled.clone()) };
        let mut report = call.ask(|reply| Order::Start(Job { body, cancelled, reply }));
        let result = loop {
            match report.await {
                Ok(Report::Waits(wait)) => {
                    let ending = ending_of(wait).await;
                    report = call.ask(|reply| Order::Resume(ending, reply));
                }
                Ok(Report::Ended(Ending::Gave(parcel))) => break Ok(parcel),
                Ok(Report::Ended(Ending::Panicked(payload))) => break Err(panicked(&payload)),
                Ok(Report::Refused(error)) => break Err(error),
                Err(oneshot::Canceled) => {
                    break Err(Error::new(ErrorKind::Host, "the pool lost the call"));
                }
            }
        };
        call.cancelled = None;
        result
    }
}

impl Call<'_> {
    fn send(&self, order: Order) {
        self.line.load.fetch_add(1, Ordering::Relaxed);
        // If the thread is gone, the reply is dropped with the order.
        let _ = self.line.orders.send((self.id, order));
    }

    fn ask(
        &self,
        order: impl FnOnce(oneshot::Sender<Report>) -> Order,
    ) -> oneshot::Receiver<Report> {
        let (reply, report) = oneshot::channel();
        self.send(order(reply));
        report
    }
}

impl Drop for Call<'_> {
    fn drop(&mut self) {
        if let Some(cancelled) = &self.cancelled {
            cancelled.trigger();
            self.send(Order::Cancel);
        }
    }
}

async fn ending_of(mut wait: Wait) -> Ending {
    poll_fn(|context| match panic::catch_unwind(AssertUnwindSafe(|| wait.as_mut().poll(context))) {
        Ok(poll) => poll.map(Ending::Gave),
        Err(payload) => Poll::Ready(Ending::Panicked(payload)),
    })
    .await
}

pub(super) fn text_of_panic(payload: &Parcel) -> &str {
    let owned = payload.downcast_ref::<String>().map(String::as_str);
    owned.or(payload.downcast_ref().copied()).unwrap_or("with no message")
}

fn panicked(payload: &Parcel) -> Error {
    Error::new(ErrorKind::Host, format!("a host function panicked: {}", text_of_panic(payload)))
}
