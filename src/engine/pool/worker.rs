//! One thread of a pool: an instance, and the calls that are waiting in it.

use std::collections::{BTreeMap, HashMap};
use std::panic::{self, AssertUnwindSafe};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use futures_channel::oneshot;
use microcaml_runtime::tasks::{Ending, Parcel, Progress, Task, TaskStack, Wait};
use microcaml_runtime::{Error, ErrorKind, Interrupt, Limits};

use crate::engine::instance::Linked;

/// Calls that could not start fail once none has for this long, since those that are waiting may
/// be waiting for them.
const PATIENCE: Duration = Duration::from_secs(30);
/// How often to look whether another thread has freed a stack.
const RETRY: Duration = Duration::from_millis(20);

/// Later calls have greater ones.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct CallId(pub(super) u64);

pub(super) type Body = Box<dyn FnOnce(&Rc<Linked<'static>>) -> Parcel + Send>;

pub(super) enum Order {
    Start(Job),
    Resume(Ending, oneshot::Sender<Report>),
    Cancel,
}

pub(super) struct Job {
    pub(super) body: Body,
    pub(super) cancelled: Interrupt,
    pub(super) reply: oneshot::Sender<Report>,
}

pub(super) enum Report {
    Waits(Wait),
    Ended(Ending),
    Refused(Error),
}

pub(super) struct Worker {
    linked: Rc<Linked<'static>>,
    waiting: HashMap<CallId, Task>,
    unstarted: BTreeMap<CallId, Job>,
    /// When a call last started, or became the first that could not.
    latest_start: Instant,
}

impl Worker {
    pub(super) fn new(linked: Rc<Linked<'static>>) -> Worker {
        Worker {
            linked,
            waiting: HashMap::new(),
            unstarted: BTreeMap::new(),
            latest_start: Instant::now(),
        }
    }

    /// Returns once no one can send it an order. `load` counts those that it has not carried out.
    pub(super) fn serve(mut self, orders: &Receiver<(CallId, Order)>, load: &AtomicUsize) {
        loop {
            let order = match self.unstarted.is_empty() {
                true => orders.recv().map_err(RecvTimeoutError::from),
                false => orders.recv_timeout(RETRY),
            };
            let order = match order {
                Err(RecvTimeoutError::Disconnected) => return,
                order => order.ok(),
            };
            let count = order.iter().len();
            // The destructor of an argument or a result may panic outside any call.
            let _ = panic::catch_unwind(AssertUnwindSafe(|| {
                order.into_iter().for_each(|(id, order)| self.obey(id, order));
                self.start_unstarted();
            }));
            load.fetch_sub(count, Ordering::Relaxed);
        }
    }

    fn obey(&mut self, id: CallId, order: Order) {
        match order {
            Order::Start(job) => {
                if self.unstarted.is_empty() {
                    self.latest_start = Instant::now();
                }
                self.unstarted.insert(id, job);
            }
            Order::Resume(ending, reply) => {
                if let Some(task) = self.waiting.remove(&id) {
                    self.report(id, task.resume(Some(ending)), reply);
                }
            }
            Order::Cancel => {
                while let Some(Progress::Waits(task, _)) =
                    self.waiting.remove(&id).map(|task| task.resume(None))
                {
                    self.waiting.insert(id, task);
                }
                self.unstarted.remove(&id);
            }
        }
    }

    /// Why no call can start now, if none can.
    fn obstacle(&self) -> Option<(ErrorKind, &'static str)> {
        if self.linked.result.is_running() {
            return Some((ErrorKind::Host, "the script's top-level code is still waiting"));
        }
        let is_full = !self.waiting.is_empty() && TaskStack::is_scarce();
        is_full.then_some((ErrorKind::MemoryLimit, "too many calls are waiting at once"))
    }

    fn start_unstarted(&mut self) {
        while let (obstacle, Some(first)) = (self.obstacle(), self.unstarted.first_entry()) {
            match obstacle {
                None => {
                    let (id, job) = first.remove_entry();
                    self.start(id, job);
                }
                Some(_) if self.latest_start.elapsed() < PATIENCE => return,
                Some((kind, reason)) => first.remove().refuse(kind, reason),
            }
        }
    }

    fn start(&mut self, id: CallId, job: Job) {
        if job.cancelled.is_triggered() {
            return;
        }
        let Ok(stack) = TaskStack::take() else {
            return job.refuse(ErrorKind::MemoryLimit, "the system has no room for its stack");
        };
        let Job { body, cancelled, reply } = job;
        let linked = self.linked.clone();
        let progress =
            Task::start(stack, move || Limits::new().interrupt(&cancelled).run(|| body(&linked)));
        if !self.unstarted.is_empty() {
            self.latest_start = Instant::now();
        }
        self.report(id, progress, reply);
    }

    /// A caller that no longer listens has sent `Cancel`.
    fn report(&mut self, id: CallId, progress: Progress, reply: oneshot::Sender<Report>) {
        let _ = reply.send(match progress {
            Progress::Waits(task, wait) => {
                self.waiting.insert(id, task);
                Report::Waits(wait)
            }
            Progress::Ended(ending) => Report::Ended(ending),
        });
    }
}

impl Job {
    fn refuse(self, kind: ErrorKind, reason: &str) {
        let error = Error::new(kind, format!("the call could not start: {reason}"));
        let _ = self.reply.send(Report::Refused(error));
    }
}
