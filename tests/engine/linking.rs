//! What a script requires, and what happens when a host does not provide it.

use std::cell::Cell;

use microcaml::engine::{Data, Host, Item, Language, Script};

use crate::{blamed, compile, link};

#[derive(Data)]
struct Order {
    cents: u32,
    member: bool,
}

fn listed<'s>(items: impl Iterator<Item = &'s Item>) -> Vec<String> {
    items.map(|item| format!("{} : {}", item.name(), item.ty())).collect()
}

#[test]
fn a_script_lists_what_it_requires_and_defines() {
    let script = compile("let due () = $order.cents - $rebate \"gold\"\nlet id x = x");
    assert_eq!(listed(script.requirements()), ["order.cents : int", "rebate : string -> int"]);
    assert_eq!(listed(script.exports()), ["due : unit -> int", "id : 'a -> 'a"]);
}

#[test]
fn compile_errors_have_places() {
    let text = "let a = 1 + true\nlet b = lenght";
    let rejection = Script::compile("rules.ml", text).unwrap_err();
    assert_eq!(blamed(text, &rejection), [("MC0003".into(), "true"), ("MC0002".into(), "lenght")]);
    assert!(rejection.to_string().contains("rules.ml:2:9"), "{rejection}");
}

#[test]
fn every_mismatch_is_reported_before_anything_runs() {
    let ran = Cell::new(false);
    let text = "let () = $mark () let a = $rate + 1 let b = $order.grams + $limt";
    let host = Host::new()
        .function("mark", || ran.set(true))
        .value("rate", 0.5)
        .value("limit", 1)
        .value("order", Order { cents: 1, member: true });
    let rejection = compile(text).link(&host).unwrap_err();
    let places: Vec<&str> = blamed(text, &rejection).into_iter().map(|(_, words)| words).collect();
    assert_eq!(places, ["$rate", "$order.grams", "$limt"]);
    assert!(rejection.to_string().contains("$limit"), "{rejection}");
    assert!(!ran.get());
}

#[test]
fn one_script_links_with_many_hosts_on_many_threads() {
    let script = compile("let count = ref $start let next () = incr count; !count");
    std::thread::scope(|scope| {
        for start in [10, 20] {
            let script = &script;
            scope.spawn(move || {
                let instance = script.link(&Host::new().value("start", start)).unwrap();
                let next = instance.function::<fn() -> i64>("next").unwrap();
                assert_eq!([next.call(), next.call()], [Ok(start + 1), Ok(start + 2)]);
            });
        }
    });
}

#[test]
fn a_function_is_fetched_only_at_a_type_that_it_has() {
    let instance = link("let price o = o.cents + 1 let id x = x", &Host::new());
    assert!(instance.function::<fn(Order) -> i64>("price").is_ok());
    assert!(instance.function::<fn(Order) -> bool>("price").is_err());
    assert!(instance.function::<fn(i64) -> i64>("price").is_err());
    assert!(instance.function::<fn(i64) -> bool>("id").is_err());
    assert_eq!(instance.function::<fn(bool) -> bool>("id").unwrap().call(true), Ok(true));
    assert_eq!(instance.function::<fn(u8) -> i64>("id").unwrap().call(7), Ok(7));
    let misspelt = instance.function::<fn(Order) -> i64>("prize").unwrap_err();
    assert!(misspelt.to_string().contains("`price`"), "{misspelt}");
}

#[test]
fn a_weak_type_is_settled_by_its_first_use() {
    let text = "let cell = ref [] let put x = cell := [x] let get () = !cell";
    let instance = link(text, &Host::new());
    instance.function::<fn(i64)>("put").unwrap().call(1).unwrap();
    assert!(instance.function::<fn() -> Vec<String>>("get").is_err());
    assert_eq!(instance.function::<fn() -> Vec<i64>>("get").unwrap().call(), Ok(vec![1]));
}

#[test]
fn requirements_that_share_a_type_must_agree() {
    let script = compile("let same = [$a; $b]");
    assert!(script.link(&Host::new().value("a", 1).value("b", 2_u8)).is_ok());
    assert!(script.link(&Host::new().value("a", 1).value("b", "two")).is_err());
}

#[test]
fn warnings_do_not_stop_a_script() {
    let script = compile("let first (x :: _) = x");
    assert!(script.warnings()[0].to_string().contains("[]"));
}

#[test]
fn other_languages_load_too() {
    let script = Script::compile_as(Language::Poly, "sum.poly", r"(\x -> x + 1) 2").unwrap();
    assert_eq!(script.link(&Host::new()).unwrap().result::<i64>().unwrap().get(), Ok(3));
}
