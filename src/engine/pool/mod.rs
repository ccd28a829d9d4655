//! Instances on threads of their own, whose calls are futures. This needs the cargo feature `async`.

mod call;
mod function;
mod offers;
mod worker;

use std::marker::PhantomData;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::{fmt, thread};

use microcaml_compiler::HostProblem;
use microcaml_compiler::source::Span;
use microcaml_runtime::Error;
use microcaml_runtime::convert::OutOfScript;
use microcaml_runtime::convert::host_type::HostType;

use self::call::{Line, text_of_panic};
use self::function::Fetched;
pub use self::function::{PoolFunction, PoolVariable};
use self::worker::Worker;
use super::fit::Choices;
use super::instance::Member;
use super::link::Waiting;
use super::{Host, Instance, Rejection, Script, Signature};

/// An instance of a script on each of several threads. It is `Clone + Send + Sync`, and needs no
/// particular runtime. Its threads end once it, its functions and its calls have all been dropped.
///
/// The instances share the compiled code and whatever their hosts capture. Each has top-level values
/// of its own, and a call may go to any of them. The calls of one instance take turns: another runs
/// only when one waits or ends.
///
/// ```
/// use microcaml::engine::{Host, Script};
///
/// # #[tokio::main] async fn main() -> Result<(), Box<dyn std::error::Error>> {
/// let script = Script::compile("rules.ml", "let levels skus = List.map $stock skus")?;
/// let pool = script.pool(2, || Host::new().async_function("stock", |sku: String| async move { sku.len() }))?;
/// let levels = pool.function::<fn(Vec<String>) -> Vec<u32>>("levels")?;
/// assert_eq!(levels.call(vec!["tea".into(), "salt".into()]).await?, [3, 4]);
/// # Ok(()) }
/// ```
#[derive(Clone)]
pub struct Pool(Arc<Shared>);

struct Shared {
    script: Script,
    lines: Vec<Line>,
    /// Where the search for the least busy starts, so that equals take turns.
    turn: AtomicUsize,
    choices: Mutex<Choices>,
}

impl Script {
    /// Links an instance on each of so many new `threads`, with a host that `make_host` makes there.
    /// It returns once all are linked. Nothing runs yet.
    pub fn pool(
        &self,
        threads: usize,
        make_host: impl Fn() -> Host<'static> + Send + Sync + 'static,
    ) -> Result<Pool, Rejection> {
        let make_host = Arc::new(make_host);
        let started = (0..threads).map(|_| self.start_thread(make_host.clone()));
        let (lines, mut choices): (Vec<Line>, Vec<Choices>) = started.collect::<Result<_, _>>()?;
        let choices =
            choices.pop().ok_or_else(|| self.no_thread("none was asked for".to_owned()))?;
        let (turn, choices) = (AtomicUsize::new(0), Mutex::new(choices));
        Ok(Pool(Arc::new(Shared { script: self.clone(), lines, turn, choices })))
    }

    fn start_thread(
        &self,
        make_host: Arc<dyn Fn() -> Host<'static> + Send + Sync>,
    ) -> Result<(Line, Choices), Rejection> {
        let (orders, inbox) = mpsc::channel();
        let (announce, linked) = mpsc::channel();
        let line = Line { orders, load: Arc::default() };
        let (script, load) = (self.clone(), line.load.clone());
        let work = move || match script.link_in_pool(make_host) {
            Ok(Instance { linked }) => {
                let _ = announce.send(Ok(linked.choices.take()));
                Worker::new(linked).serve(&inbox, &load);
            }
            Err(rejection) => drop(announce.send(Err(rejection))),
        };
        let spawned = thread::Builder::new().name("microcaml".to_owned()).spawn(work);
        spawned.map_err(|error| self.no_thread(error.to_string()))?;
        let choices = linked.recv().map_err(|error| self.no_thread(error.to_string()))??;
        Ok((line, choices))
    }

    fn link_in_pool(
        &self,
        make_host: Arc<dyn Fn() -> Host<'static> + Send + Sync>,
    ) -> Result<Instance<'static>, Rejection> {
        let link = || Instance::link(self.clone(), &make_host(), Waiting::Possible);
        panic::catch_unwind(AssertUnwindSafe(link)).unwrap_or_else(|payload| {
            Err(self.no_thread(format!("making its host panicked: {}", text_of_panic(&payload))))
        })
    }

    fn no_thread(&self, reason: String) -> Rejection {
        self.reject(vec![HostProblem::NoThread { reason }.at(Span::default())])
    }
}

impl Pool {
    /// Runs the top-level code now, in each instance in which it has not run.
    pub async fn run(&self) -> Result<(), Error> {
        for line in &self.0.lines {
            line.run(|linked| Instance { linked: linked.clone() }.run()).await?;
        }
        Ok(())
    }

    /// The top-level function `name`, if its type fits `S`. `fn() -> R` stands for `unit -> R`.
    pub fn function<S: Signature>(&self, name: &str) -> Result<PoolFunction<S>, Rejection> {
        self.fetch(self.0.script.member(name)?, &S::describe()).map(PoolFunction)
    }

    /// The top-level value `name`, if its type fits `T`.
    pub fn value<T: OutOfScript<'static>>(&self, name: &str) -> Result<PoolVariable<T>, Rejection> {
        self.fetch(self.0.script.member(name)?, &T::describe_taken()).map(PoolVariable)
    }

    /// The script's last expression, if its type fits `T`.
    pub fn result<T: OutOfScript<'static>>(&self) -> Result<PoolVariable<T>, Rejection> {
        self.fetch(Member::LastExpression, &T::describe_taken()).map(PoolVariable)
    }

    fn fetch<T>(&self, member: Member, wanted: &HostType) -> Result<Fetched<T>, Rejection> {
        let mut choices = self.0.choices.lock().unwrap_or_else(PoisonError::into_inner);
        self.0.script.check_member(member, wanted, &mut choices)?;
        Ok(Fetched { pool: self.clone(), member, ty: PhantomData })
    }

    fn least_busy(&self) -> &Line {
        let Shared { lines, turn, .. } = &*self.0;
        let (later, earlier) = lines.split_at(turn.fetch_add(1, Ordering::Relaxed) % lines.len());
        let least =
            earlier.iter().chain(later).min_by_key(|line| line.load.load(Ordering::Relaxed));
        least.expect("a pool has a thread")
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Shared { script, lines, .. } = &*self.0;
        formatter
            .debug_struct("Pool")
            .field("script", script)
            .field("threads", &lines.len())
            .finish()
    }
}
