//! Pools, whose calls wait for async functions.

use std::cell::RefCell;
use std::pin::pin;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll, Wake, Waker};
use std::thread::{self, Thread};
use std::time::Duration;

use microcaml::engine::{Callback, Data, Host, Pool, PoolFunction, Script};
use microcaml::{CapturedOutput, Console, Error, ErrorKind, Limits};
use tokio::sync::{Barrier, Semaphore, mpsc};
use tokio::task::JoinSet;

use crate::compile;

type Unary = PoolFunction<fn(i64) -> i64>;

/// Offers `$later`, which gives its argument back after it has waited once.
fn host() -> Host<'static> {
    Host::new().async_function("later", |n: i64| async move {
        tokio::task::yield_now().await;
        n
    })
}

/// Also offers `$meet`, which waits until `count` calls have come to it.
fn meeting(count: usize, limits: Limits) -> impl Fn() -> Host<'static> + Send + Sync {
    let barrier = Arc::new(Barrier::new(count));
    move || {
        let barrier = barrier.clone();
        host().limits(limits.clone()).async_function("meet", move || {
            let barrier = barrier.clone();
            async move { _ = barrier.wait().await }
        })
    }
}

fn f_of(text: &str, make_host: impl Fn() -> Host<'static> + Send + Sync + 'static) -> Unary {
    compile(text).pool(1, make_host).unwrap().function("f").unwrap()
}

/// The results of calls that are all made at once, in the order of their arguments.
async fn all(f: &Unary, arguments: impl IntoIterator<Item = i64>) -> Vec<Result<i64, Error>> {
    let calls: Vec<_> = arguments.into_iter().map(|n| tokio::spawn(f.call(n))).collect();
    let mut results = Vec::new();
    for call in calls {
        results.push(call.await.unwrap());
    }
    results
}

/// Says when it is dropped.
#[derive(Data, Clone)]
#[microcaml(opaque)]
struct Token(#[expect(dead_code)] Arc<mpsc::Sender<()>>);

#[tokio::test]
async fn a_call_can_wait_anywhere() {
    let text = "let f n =
        let table = Hashtbl.create 1 in
        List.iter (fun x -> Hashtbl.add table x ($later x)) (List.sort (fun a b -> $later (a - b)) [n; 2; 1]);
        try Hashtbl.fold (fun _ x sum -> if sum > 9 then raise Exit else sum + $later x) table 0
        with Exit -> $later (-1)";
    assert_eq!(all(&f_of(text, host), [3, 4]).await, [Ok(6), Ok(7)]);
    let deep =
        "let rec f n = if n = 0 then $later 0 else List.hd (List.map (fun n -> 1 + f n) [n - 1])";
    assert_eq!(all(&f_of(deep, host), [5000, 3, 4000]).await, [Ok(5000), Ok(3), Ok(4000)]);
}

#[tokio::test]
async fn a_host_function_may_use_the_callers_runtime() {
    let sleep = |ms: u64| tokio::time::sleep(Duration::from_millis(ms));
    let f = f_of("let f n = $sleep n; n", move || Host::new().async_function("sleep", sleep));
    assert_eq!(f.call(1).await, Ok(1));
}

#[test]
fn a_pool_needs_no_runtime() {
    struct Unpark(Thread);
    impl Wake for Unpark {
        fn wake(self: Arc<Self>) {
            self.0.unpark();
        }
    }
    fn is_shareable(_: &(impl Clone + Send + Sync)) {}
    let make_host =
        || Host::new().async_function("length", |text: &str| std::future::ready(text.len()));
    let pool: Pool = compile("let f n = n + $length \"abc\"").pool(2, make_host).unwrap();
    let f: Unary = pool.function("f").unwrap();
    is_shareable(&(pool, f.clone()));
    let waker = Waker::from(Arc::new(Unpark(thread::current())));
    let mut call = pin!(f.call(1));
    loop {
        match call.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(result) => return assert_eq!(result, Ok(4)),
            Poll::Pending => thread::park(),
        }
    }
}

#[tokio::test]
async fn waiting_holds_no_thread() {
    let f = f_of("let f n = $meet (); n", meeting(2000, Limits::new()));
    assert!(all(&f, 0..2000).await.into_iter().eq((0..2000).map(Ok)));
}

#[tokio::test]
async fn each_call_has_its_own_steps_and_depth() {
    let text = "let spin n = for _ = 1 to n do () done\nlet f n = spin n; $meet (); spin n; n";
    let f = f_of(text, meeting(3, Limits::new().steps(10_000)));
    let results = all(&f, [4000, 6000, 4500]).await;
    let kinds: Vec<_> =
        results.into_iter().map(|result| result.map_err(|error| error.kind())).collect();
    assert_eq!(kinds, [Ok(4000), Err(ErrorKind::StepLimit), Ok(4500)]);

    let text = "let rec f n = if n = 0 then ($meet (); 0) else 1 + f (n - 1)";
    let f = f_of(text, meeting(3, Limits::new().depth(100)));
    assert_eq!(all(&f, [90, 80, 70]).await, [Ok(90), Ok(80), Ok(70)]);
    assert_eq!(f.call(200).await.unwrap_err().kind(), ErrorKind::DepthLimit);
}

#[tokio::test]
async fn a_call_pays_for_its_own_memory_and_for_what_the_instance_keeps() {
    let text = "let kept = ref []
        let f n = let a = Array.make n 0 in $meet (); let b = Array.make n 0 in $meet (); Array.length a + Array.length b
        let keep n = kept := Array.make n 0 :: !kept; $later n";
    let pool = compile(text).pool(1, meeting(20, Limits::new().memory(1 << 20))).unwrap();
    let (f, keep) = (pool.function("f").unwrap(), pool.function("keep").unwrap());
    for _ in 0..3 {
        assert_eq!(all(&f, [50_000; 20]).await, vec![Ok(100_000); 20]);
    }
    assert_eq!(all(&keep, [50_000; 2]).await, vec![Ok(50_000); 2]);
    assert_eq!(keep.call(50_000).await.unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[tokio::test]
async fn dropping_a_call_stops_it_and_frees_what_it_held() {
    let text = "let f token waits =
        (try $arrive (); if waits then $never () else while true do () done with _ -> $caught ()); $pass token
        let g n = n + 1";
    for waits in [true, false] {
        let arrived = Arc::new(Semaphore::new(0));
        let arrivals = arrived.clone();
        let make_host = move || {
            let arrivals = arrivals.clone();
            Host::new()
                .function("arrive", move || arrivals.add_permits(1))
                .async_function("never", std::future::pending::<()>)
                .function("caught", || -> () {
                    unreachable!("a script cannot catch its cancellation")
                })
                .function("pass", |_: Token| ())
        };
        let pool = compile(text).pool(1, make_host).unwrap();
        let (token, mut dropped) = mpsc::channel(1);
        let call = pool.function::<fn(Token, bool)>("f").unwrap().call(Token(token.into()), waits);
        tokio::select! {
            _ = arrived.acquire() => {}
            _ = call => unreachable!("it never ends"),
        }
        assert_eq!(dropped.recv().await, None);
        assert_eq!(pool.function::<fn(i64) -> i64>("g").unwrap().call(1).await, Ok(2));
    }
}

#[tokio::test]
async fn a_panic_fails_only_its_call() {
    let make_host = || {
        host()
            .function("now", |n: i64| assert!(n != 1, "at once"))
            .async_function("soon", |n: i64| async move { assert!(n != 2, "after {n}") })
    };
    let f = f_of(
        "let f n = try List.iter (fun n -> $now ($later n); $soon n) [n]; n with _ -> 0",
        make_host,
    );
    let results = all(&f, [1, 2, 3]).await;
    let messages: Vec<_> =
        results.iter().map(|result| result.as_ref().map_err(Error::message)).collect();
    assert_eq!(
        messages,
        [
            Err("a host function panicked: at once"),
            Err("a host function panicked: after 2"),
            Ok(&3)
        ]
    );
}

#[tokio::test]
async fn a_failure_keeps_its_source_and_its_trace() {
    let make_host = || {
        host().fallible_async_function("parse", |text: String| async move { text.parse::<i64>() })
    };
    let text = "let inner n = 1 + $parse (String.make n 'x')
        let f n = try 1 + inner n with Failure _ as e -> if $later n = 1 then 0 else raise e";
    let [caught, passed, _] = &all(&f_of(text, make_host), [1, 2, 0]).await[..] else {
        unreachable!()
    };
    assert_eq!(caught, &Ok(0));
    let error = passed.as_ref().unwrap_err();
    assert!(std::error::Error::source(error).unwrap().is::<std::num::ParseIntError>());
    assert_eq!(error.trace()[0].function(), "inner");
}

#[tokio::test]
async fn top_level_code_runs_once_in_each_instance_and_may_wait() {
    let runs = Arc::new(AtomicUsize::new(0));
    let counted = runs.clone();
    let make_host = move || {
        let runs = counted.clone();
        host().function("count", move || runs.fetch_add(1, Ordering::Relaxed))
    };
    let pool = compile("let base = $count (); $later 10\nlet f n = base + n;; base * 2")
        .pool(2, make_host)
        .unwrap();
    assert!(all(&pool.function("f").unwrap(), 0..20).await.into_iter().eq((10..30).map(Ok)));
    pool.run().await.unwrap();
    assert_eq!(runs.load(Ordering::Relaxed), 2);
    assert_eq!(pool.value::<i64>("base").unwrap().get().await, Ok(10));
    assert_eq!(pool.result::<i64>().unwrap().get().await, Ok(20));
    let failing = compile("let x = 1 / $later 0").pool(1, host).unwrap();
    assert_eq!(failing.run().await.unwrap_err().kind(), ErrorKind::DivisionByZero);
}

#[tokio::test]
async fn a_callback_may_wait_and_each_call_prints_to_its_console() {
    let make_host = || {
        type Kept = Callback<fn(i64) -> i64>;
        let kept: Rc<RefCell<Option<Kept>>> = Rc::default();
        let (store, output) = (kept.clone(), CapturedOutput::default());
        host()
            .console(Console::new().output(output.clone()))
            .function("printed", move || output.take().len())
            .function("on", move |handler| drop(store.replace(Some(handler))))
            .fallible_function("fire", move |n: i64| kept.borrow().clone().unwrap().call(n))
    };
    let text = "let () = $on (fun n -> $later n + 1)\nlet f n = print_int ($fire n); $printed ()";
    let printed = all(&f_of(text, make_host), [1, 2, 3]).await;
    assert_eq!(printed, [Ok(1), Ok(1), Ok(1)]);
}

#[tokio::test]
async fn a_deep_argument_or_result_can_be_dropped() {
    #[derive(Data)]
    enum Chain {
        End,
        Link(Box<Chain>),
    }
    let text = "type chain = End | Link of chain
        let rec grow n chain = if n = 0 then chain else grow (n - 1) (Link chain)
        let f n = $take (grow n End); n";
    let make_host =
        || Host::new().async_function("take", |chain: Chain| async move { drop(chain) });
    assert_eq!(f_of(text, make_host).call(50_000).await, Ok(50_000));
}

#[tokio::test]
async fn a_host_function_may_compile_and_run_another_script() {
    let evaluate = |depth: usize| {
        let text = format!("{}1{}", "(1 + ".repeat(depth), ")".repeat(depth));
        Script::compile("inner.ml", &text)
            .unwrap()
            .link(&Host::new())
            .unwrap()
            .result::<i64>()
            .unwrap()
            .get()
    };
    let f = f_of("let f n = $evaluate ($later n)", move || {
        host().fallible_function("evaluate", evaluate)
    });
    assert_eq!(all(&f, [500, 2]).await, [Ok(501), Ok(3)]);
}

#[tokio::test]
async fn the_threads_end_with_the_last_handle() {
    let (alive, mut ended) = mpsc::channel::<()>(1);
    let make_host = move || {
        let alive = alive.clone();
        host().function("is_closed", move || alive.is_closed())
    };
    let f = f_of("let f n = if $is_closed () then 0 else $later n", make_host);
    let mut calls = JoinSet::new();
    calls.spawn(f.call(7));
    drop(f);
    assert_eq!(calls.join_all().await, [Ok(7)]);
    assert_eq!(ended.recv().await, None);
}

#[test]
fn what_cannot_work_is_refused_at_once() {
    let script = compile("let f n = $later n + 0");
    let message =
        |rejection: microcaml::engine::Rejection| rejection.diagnostics()[0].message().to_owned();
    assert_eq!(
        message(script.link(&host()).unwrap_err()),
        "`$later` is async, and only a pool can wait for it"
    );
    assert_eq!(
        message(script.pool(0, host).unwrap_err()),
        "the pool has no thread: none was asked for"
    );
    let broken = script.pool(1, || panic!("no database")).unwrap_err();
    assert_eq!(message(broken), "the pool has no thread: making its host panicked: no database");
    assert!(message(script.pool(2, Host::new).unwrap_err()).contains("$later"));
    assert!(script.pool(1, host).unwrap().function::<fn(String) -> i64>("f").is_err());
}
