//! The host's objects, and the forms that its functions may have.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::rc::Rc;

use microcaml::engine::{Data, Host};
use microcaml::{ErrorKind, Limits};

use crate::{compile, link};

#[derive(Data, Clone, Default)]
#[microcaml(opaque)]
struct Door(Rc<RefCell<Vec<String>>>);

#[derive(Data, Clone)]
#[microcaml(opaque)]
#[repr(align(64))]
struct Window(u8);

#[test]
fn a_script_holds_an_object_and_hands_it_back() {
    let door = Door::default();
    let host = Host::new()
        .value("front", door.clone())
        .value("window", Window(7))
        .function("door.knock", |door: Door, who: &str| door.0.borrow_mut().push(who.to_owned()))
        .function("door.count", |door: &Door| door.0.borrow().len())
        .function("panes", |window: &Window| window.0);
    let text = "type door let doors : door list = [$front];;
        List.iter (fun d -> $door.knock d \"me\") doors; $door.count $front + $panes $window";
    assert_eq!(link(text, &host).result::<i64>().unwrap().get(), Ok(8));
    assert_eq!(*door.0.borrow(), ["me"]);

    for forgery in
        ["$door.count 1", "$door.count $window", "type wall;; $door.count ($front : wall)"]
    {
        assert!(compile(forgery).link(&host).is_err(), "{forgery}");
    }
    let compared = link("$front = $front", &host).run().unwrap_err();
    assert!(compared.message().contains("abstract value"), "{compared}");
}

#[test]
fn an_object_is_dropped_when_the_script_lets_go() {
    let text = "let held = ref None
        let hold d = held := Some d
        let release () = held := None
        let fail d = let pair = (d, [d]) in 1 + List.length (List.map (fun _ -> raise Exit) (snd pair))
        let rescue d = try fail d with Exit -> 0
        type 'a knot = { mutable next : 'a knot option; content : 'a }
        let tie d = let k = { next = None; content = [d; Option.get !held] } in k.next <- Some k
        let same d = d";
    let instance = link(text, &Host::new());
    let door = Door::default();
    let others = || Rc::strong_count(&door.0) - 1;
    let call = |name| instance.function::<fn(Door)>(name).unwrap().call(&door).unwrap();
    call("hold");
    assert_eq!(others(), 1);
    instance.function::<fn()>("release").unwrap().call().unwrap();
    for name in ["fail", "rescue"] {
        let _ = instance.function::<fn(Door) -> i64>(name).unwrap().call(&door);
        assert_eq!(others(), 0, "{name}");
    }
    call("hold");
    call("tie");
    drop(instance);
    assert_eq!(others(), 0);
}

#[test]
fn a_destructor_may_run_a_script_while_an_exception_passes() {
    #[derive(Data, Clone)]
    #[microcaml(opaque)]
    struct Noisy(Rc<Cell<i64>>);
    impl Drop for Noisy {
        fn drop(&mut self) {
            let runs = microcaml::microcaml! { let r = ref [] in r := [r == r]; try raise Exit with Exit -> 1 };
            self.0.set(self.0.get() + runs.unwrap());
        }
    }
    let runs = Rc::new(Cell::new(0));
    let host = Host::new().function("make", || Noisy(runs.clone())).function("use", |_: &Noisy| ());
    let error =
        link("let n = $make () in ignore (List.assoc 1 []); $use n", &host).run().unwrap_err();
    assert_eq!(error.message(), "uncaught exception Not_found");
    assert_eq!(runs.get(), 2);
}

#[test]
fn objects_count_against_the_memory_limit() {
    #[derive(Data, Clone)]
    #[microcaml(opaque)]
    struct Page(#[expect(dead_code)] [u8; 4096]);
    let host =
        Host::new().function("page", || Page([0; 4096])).limits(Limits::new().memory(1 << 20));
    let pages = link("List.init 1000 (fun _ -> $page ())", &host).run();
    assert_eq!(pages.unwrap_err().kind(), ErrorKind::MemoryLimit);
}

#[test]
fn a_function_may_borrow_its_arguments_and_change_its_captures() {
    let mut calls = 0;
    let host = Host::new()
        .function("sum", |items: &[i64], by: &HashMap<String, i64>| {
            items.iter().sum::<i64>() * by["a"]
        })
        .function_mut("next", || {
            calls += 1;
            calls
        })
        .fallible_function_mut("parse", |text: &str| text.parse::<i64>());
    let text = "$sum [|$next (); $next ()|] [\"a\", $parse \"10\"] + 0";
    assert_eq!(link(text, &host).result::<i64>().unwrap().get(), Ok(30));
    drop(host);
    assert_eq!(calls, 2);
}

#[test]
fn a_result_may_be_thrown_away() {
    let host =
        Host::new().function("spawn", |n: i64| n).function("world.spawn", |_: i64| u128::MAX);
    for text in [
        "$spawn 1; 2",
        "if true then $world.spawn 1; 2",
        "ignore ($world.spawn 1); 2",
        "$spawn 1; $spawn 2 + 0",
    ] {
        assert_eq!(link(text, &host).result::<i64>().unwrap().get(), Ok(2), "{text}");
    }
    assert!(compile("let () = $spawn 1").link(&host).is_err());
}
