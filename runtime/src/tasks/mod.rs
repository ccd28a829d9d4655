//! Calls that can wait for a future, each on a stack of its own. This needs the feature `tasks`.
//!
//! A task stays on its thread. The future that it waits for is `Send`, and is polled elsewhere.

mod ambient;
pub(crate) mod stack;

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::pin::Pin;
use std::ptr::NonNull;

use corosensei::{Coroutine, CoroutineResult, Yielder};

pub use self::stack::TaskStack;
use crate::convert::{Converted, checked};
use crate::limits::budget::{self, Finally};
use crate::values::heap::object;
use crate::{Error, ErrorKind};

/// A value, or the payload of a panic, on its way between threads.
pub type Parcel = Box<dyn Any + Send>;

/// What a task waits for.
pub type Wait = Pin<Box<dyn Future<Output = Parcel> + Send>>;

/// How a future or a task has ended.
#[allow(missing_docs)]
pub enum Ending {
    Gave(Parcel),
    Panicked(Parcel),
}

/// How far a task has come.
#[allow(missing_docs)]
pub enum Progress {
    Waits(Task, Wait),
    Ended(Ending),
}

/// `None` if the future was dropped.
type Answer = Option<Ending>;

/// A call that is waiting. It must be resumed until it ends.
pub struct Task {
    coroutine: Coroutine<Answer, Wait, Ending>,
    permit: stack::Permit,
}

thread_local! {
    /// That of the task which is running.
    static YIELDER: Cell<Option<NonNull<Yielder<Answer, Wait>>>> = const { Cell::new(None) };
}

impl Task {
    /// Runs `body` until it first waits. The thread must be running no script.
    pub fn start(
        TaskStack { memory, permit }: TaskStack,
        body: impl FnOnce() -> Parcel + 'static,
    ) -> Progress {
        let extent = stack::extent_of(&memory);
        let coroutine = Coroutine::with_stack(memory, move |yielder, _| {
            YIELDER.set(Some(yielder.into()));
            let _done = Finally(|| YIELDER.set(None));
            let ending = stack::within(extent, || panic::catch_unwind(AssertUnwindSafe(body)));
            ending.map_or_else(Ending::Panicked, Ending::Gave)
        });
        Task { coroutine, permit }.resume(None)
    }

    /// Tells it how its future has ended, or with `None` that it never will.
    pub fn resume(mut self, answer: Option<Ending>) -> Progress {
        match self.coroutine.resume(answer) {
            CoroutineResult::Yield(wait) => Progress::Waits(self, wait),
            CoroutineResult::Return(ending) => {
                TaskStack { memory: self.coroutine.into_stack(), permit: self.permit }.recycle();
                Progress::Ended(ending)
            }
        }
    }
}

/// Suspends the running task until `future` has ended. If that panics, so does this.
pub fn wait_for<T: Send + 'static>(
    future: impl Future<Output = T> + Send + 'static,
) -> Converted<T> {
    let can_wait = !object::is_dropping() && !std::thread::panicking();
    let Some(yielder) = YIELDER.get().filter(|_| can_wait) else {
        return Err(Error::new(
            ErrorKind::Host,
            "an async function was called where nothing can wait",
        ));
    };
    // A call that has been cancelled starts nothing more.
    checked(budget::check_now())?;
    let answer = ambient::set_aside(|| {
        YIELDER.set(None);
        let _back = Finally(|| YIELDER.set(Some(yielder)));
        // SAFETY: the pointer is set only while its task runs, and the yielder lives as long as the task.
        #[expect(unsafe_code)]
        let yielder = unsafe { yielder.as_ref() };
        yielder.suspend(Box::pin(async { Box::new(future.await) as Parcel }))
    });
    match answer {
        Some(Ending::Gave(parcel)) => {
            Ok(*parcel.downcast().expect("a task gets its own future's output"))
        }
        Some(Ending::Panicked(payload)) => panic::resume_unwind(payload),
        None => Err(Error::new(ErrorKind::Interrupted, "the call was cancelled")),
    }
}
