//! Std's collections, newtypes and objects. Their conversions do not depend on the back end.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::net::IpAddr;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use microcaml::{AsText, Data, microcaml};

#[derive(Data, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Sku(Arc<str>);

#[derive(Data)]
struct Address(#[microcaml(with = AsText)] IpAddr);

#[derive(Data, Clone, Debug, Default, PartialEq)]
#[microcaml(opaque)]
struct Door(Rc<Cell<u32>>);

struct Line {
    cents: u128,
    r#type: &'static str,
    end: u8,
}

#[test]
fn maps_are_lists_or_tables_as_the_script_uses_them() {
    let lines = HashMap::from([("tea", Line { cents: 250, r#type: "dry", end: 1 })]);
    let stock = BTreeMap::from([(Sku("jam".into()), 2_u8), (Sku("tea".into()), 3)]);
    let total = microcaml! {
        let line = Hashtbl.find $lines "tea" in
        line.cents * List.assoc "tea" $stock + String.length line.type + line.end
    };
    assert_eq!(total, Ok(754));
}

#[test]
fn a_host_function_takes_whatever_is_made_from_the_scripts_value() {
    let describe =
        |skus: BTreeSet<Sku>, by: &HashMap<String, u8>, at: [f32; 2], wait: Option<Duration>| {
            format!("{skus:?} {by:?} {at:?} {wait:?}")
        };
    let table = |counts: BTreeMap<char, i64>| VecDeque::from_iter(counts.into_values());
    let text = microcaml! {
        let t = Hashtbl.create 1 in
        Hashtbl.add t "€" 1;
        $describe ["b"; "a"] ["x", List.hd ($table t) + 0] [1.; 2.] (Some 0.5) ^ ""
    };
    assert_eq!(text.unwrap(), r#"{Sku("a"), Sku("b")} {"x": 1} [1.0, 2.0] Some(500ms)"#);
}

#[test]
fn a_bound_type_may_hold_them() {
    #[derive(Debug, PartialEq)]
    struct Cart {
        items: BTreeMap<Sku, u32>,
        tags: BTreeSet<u8>,
    }
    let cart = Cart { items: [(Sku("tea".into()), 1)].into(), tags: [2].into() };
    let more = microcaml! {
        type cart = $Cart = { items : (string, int) Hashtbl.t; tags : int list };;
        { $cart with tags = 1 :: $cart.tags }
    };
    assert_eq!(more, Ok(Cart { tags: [1, 2].into(), ..cart }));
}

#[test]
fn a_char_is_text_where_the_script_needs_that() {
    let (text, letter, sign) = ("café", 'é', '©');
    let address = Address([10, 0, 0, 1].into());
    let found =
        microcaml! { (Utf8.contains $text $letter, Utf8.contains $text $sign, $address ^ "") };
    assert_eq!(found, Ok((true, false, "10.0.0.1".to_owned())));
}

#[test]
fn a_failed_conversion_has_its_path() {
    struct Order {
        lines: Vec<Line>,
    }
    let line = |cents| Line { cents, r#type: "", end: 0 };
    let order = Order { lines: vec![line(1), line(u128::MAX)] };
    let sent = microcaml! { List.map (fun line -> line.cents + 1) $order.lines };
    assert_eq!(sent.unwrap_err().path(), Some("lines[1].cents"));

    #[derive(Debug)]
    enum Shape {
        Sides(u8, u8),
    }
    let received =
        microcaml! { type shape = $Shape = Sides of int * int;; { all = [Sides (1, 256)] } };
    assert_eq!(received.unwrap_err().path(), Some("all[0].Sides.1"));
}

microcaml! {
    mod doors {
        type door = $Door
        let last : door option ref = ref None
        let swap door = let old = !last in last := Some door; old
        let twice item = (item, item)
    }
}

#[test]
fn a_module_holds_an_object_and_takes_any_type_for_a_variable() {
    let door = Door::default();
    assert_eq!(doors::swap(&door), Ok(None));
    assert_eq!(Rc::strong_count(&door.0), 2);
    assert!(Rc::ptr_eq(&doors::swap(Door::default()).unwrap().unwrap().0, &door.0));
    assert_eq!(Rc::strong_count(&door.0), 1);
    let stock = BTreeMap::from([(Sku("tea".into()), [door])]);
    assert_eq!(doors::twice(stock.clone()), Ok((stock.clone(), stock)));
}

on_both_back_ends! { $
    #[test]
    fn an_object_passes_through_with_or_without_a_declaration() {
        let front = Door::default();
        let knock = |door: &Door, times: u32| door.0.replace(door.0.get() + times);
        script! { List.iter (fun door -> $knock door 2; ()) [$front; $front] }.unwrap();
        let same = script! { type door = $Door;; ignore ($knock $front 1); ($front : door) }.unwrap();
        assert_eq!((front.0.get(), Rc::strong_count(&same.0)), (5, 2));
    }
}
