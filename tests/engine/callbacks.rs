//! A script's functions that the host keeps.

use std::cell::RefCell;
use std::rc::Rc;

use microcaml::engine::{Callback, Data, Host};
use microcaml::{ErrorKind, Limits};

use crate::link;

type Handlers = Rc<RefCell<Vec<Callback<fn(i64) -> i64>>>>;

fn keeping(handlers: &Handlers) -> Host<'static> {
    let handlers = handlers.clone();
    Host::new()
        .function("on", move |handler: Callback<fn(i64) -> i64>| {
            handlers.borrow_mut().push(handler)
        })
        .function("double", |n: i64| 2 * n)
}

#[test]
fn a_callback_is_called_later_within_its_limits_until_its_instance_goes() {
    let handlers = Handlers::default();
    let host = keeping(&handlers).limits(Limits::new().steps(1000));
    let text = "let total = ref 0;;
        $on (fun n -> total := !total + $double n; !total);
        $on (fun n -> while n > 0 do () done; n)";
    let instance = link(text, &host);
    instance.run().unwrap();
    let [add, spin] = handlers.take().try_into().unwrap();
    assert_eq!([add.call(1), add.clone().call(2)], [Ok(2), Ok(6)]);
    assert_eq!(spin.call(1).unwrap_err().kind(), ErrorKind::StepLimit);
    drop(instance);
    assert_eq!(
        add.call(1).unwrap_err().message(),
        "a callback was called after its instance was dropped"
    );
}

#[test]
fn a_host_function_can_call_back_into_itself_up_to_the_depth_limit() {
    let host = Host::new()
        .fallible_function("apply", |function: Callback<fn(i64) -> i64>, n: i64| function.call(n))
        .limits(Limits::new().depth(5000).memory(64 << 20));
    let text = "let rec down n = if n = 0 then 0 else 1 + $apply down (n - 1) let start = down 3";
    let down = link(text, &host).function::<fn(i64) -> i64>("down").unwrap();
    assert_eq!(down.call(500), Ok(500));
    assert_eq!(down.call(-1).unwrap_err().kind(), ErrorKind::DepthLimit);
}

#[test]
fn dropping_a_callback_gives_its_memory_back() {
    let handlers = Handlers::default();
    let host = keeping(&handlers).limits(Limits::new().memory(100_000));
    let register =
        link("let register () = let a = Array.make 1000 1 in $on (fun n -> a.(n))", &host);
    let register = register.function::<fn()>("register").unwrap();
    for _ in 0..200 {
        register.call().unwrap();
        assert_eq!(handlers.take()[0].call(0), Ok(1));
    }
}

#[test]
fn a_struct_may_hold_callbacks() {
    #[derive(Data)]
    struct Counter {
        count: i64,
    }
    #[derive(Data)]
    struct Hooks {
        on_tick: Callback<fn(&mut Counter)>,
    }
    #[derive(Data)]
    #[microcaml(callbacks)]
    struct Plugin {
        hooks: Vec<Hooks>,
    }
    let text = "type c = { mutable count : int };; { hooks = [{ on_tick = fun c -> c.count <- c.count + 1 }] }";
    let instance = link(text, &Host::new());
    let plugin = instance.result::<Plugin>().unwrap().get().unwrap();
    let mut counter = Counter { count: 1 };
    plugin.hooks[0].on_tick.call(&mut counter).unwrap();
    assert_eq!(counter.count, 2);
}

#[test]
fn objects_that_hold_callbacks_neither_leak_nor_overflow_the_stack() {
    #[derive(Data, Clone)]
    #[microcaml(opaque)]
    struct Button(Rc<(Rc<()>, Handler)>);
    type Handler = RefCell<Option<Callback<fn()>>>;
    let count = Rc::new(());
    let token = Rc::downgrade(&count);
    let host = Host::new()
        .function("button", move || Button(Rc::new((token.upgrade().unwrap(), RefCell::default()))))
        .function("on_click", |button: Button, action: Callback<fn()>| {
            drop(button.0.1.replace(Some(action)))
        })
        .function("press", |_: Button| ());
    let text = "let own = $button ();; $on_click own (fun () -> $press own);
        let rec chain n last = if n > 0 then (let b = $button () in $on_click b (fun () -> $press last); chain (n - 1) b) in
        chain 50_000 own";
    let instance = link(text, &host);
    instance.run().unwrap();
    assert_eq!(Rc::strong_count(&count), 2);
    drop(instance);
    assert_eq!(Rc::strong_count(&count), 1);
}
