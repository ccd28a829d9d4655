//! Rust values that cross into a script and back.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Debug;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use microcaml::ErrorKind;
use microcaml::engine::{Data, FromScript, Host};

use crate::{link, result_of};

#[derive(Data, Debug, PartialEq)]
enum Shape {
    Point,
    Circle(f32),
    Group(Vec<Shape>),
    Rectangle { width: f64, height: f64 },
}

#[derive(Data, Debug, PartialEq)]
struct Labelled<T> {
    label: String,
    content: T,
}

#[derive(Data)]
struct Account<'a> {
    owner: &'a str,
    #[microcaml(skip)]
    _connection: std::io::Stdout,
}

const SHAPE: &str = "type shape = Rectangle of { height : float; width : float } | Point | Circle of float | Group of shape list\n";

#[test]
fn an_enum_crosses_both_ways_whatever_its_order() {
    let text = format!(
        "{SHAPE} let rec flip = function
            | Rectangle r -> Rectangle {{ width = r.height; height = r.width }}
            | Group shapes -> Group (List.rev_map flip shapes)
            | other -> other"
    );
    let flip = link(&text, &Host::new()).function::<fn(Shape) -> Shape>("flip").unwrap();
    let rectangle = |width, height| Shape::Rectangle { width, height };
    assert_eq!(
        flip.call(Shape::Group(vec![Shape::Point, rectangle(1.0, 2.0), Shape::Circle(0.5)])),
        Ok(Shape::Group(vec![Shape::Circle(0.5), rectangle(2.0, 1.0), Shape::Point]))
    );
}

#[test]
fn an_enum_that_has_drifted_is_refused() {
    let instance = link("type shape = Point | Circle of float let f Point = 1", &Host::new());
    let rejection = instance.function::<fn(Shape) -> i64>("f").unwrap_err();
    assert!(rejection.to_string().contains("Group"), "{rejection}");
}

#[test]
fn a_generic_struct_crosses_both_ways() {
    let text = "type 'a labelled = { content : 'a; label : string }
        let measure it = { it with content = List.length it.content }";
    let instance = link(text, &Host::new());
    let measure = instance.function::<fn(Labelled<Vec<char>>) -> Labelled<usize>>("measure");
    let given = Labelled { label: "a".into(), content: vec!['x', 'y'] };
    let expected = Labelled { label: "a".into(), content: 2 };
    assert_eq!(measure.unwrap().call(&given), Ok(expected));
}

#[test]
fn a_struct_may_borrow_and_may_hide_fields() {
    let account = Account { owner: "shop", _connection: std::io::stdout() };
    let instance = link("String.length $account.owner", &Host::new().value("account", &account));
    assert_eq!(instance.result::<i64>().unwrap().get(), Ok(4));
}

#[test]
fn standard_types_cross() {
    type Nested = (Option<String>, Result<Vec<i32>, bool>);
    let instance = link("let swap (a, b) = (b, a)", &Host::new());
    let swap = instance.function::<fn((char, Nested)) -> (Nested, char)>("swap").unwrap();
    let nested: Nested = (Some("é".into()), Ok(vec![-1, 1]));
    assert_eq!(swap.call(('c', nested.clone())), Ok((nested, 'c')));
}

#[test]
fn a_number_that_does_not_fit_is_an_error() {
    let instance = link("let next n = n + 1", &Host::new());
    let narrow = instance.function::<fn(u8) -> u8>("next").unwrap();
    assert_eq!(narrow.call(255).unwrap_err().kind(), ErrorKind::Conversion);
    let wide = instance.function::<fn(u64) -> u64>("next").unwrap();
    assert_eq!(wide.call(u64::MAX).unwrap_err().kind(), ErrorKind::Conversion);
}

#[test]
fn a_million_elements_cross() {
    let instance = link("let reverse = List.rev", &Host::new());
    let reverse = instance.function::<fn(Vec<u32>) -> Vec<u32>>("reverse").unwrap();
    let numbers: Vec<u32> = (0..1_000_000).collect();
    assert!(reverse.call(&numbers).unwrap().iter().eq(numbers.iter().rev()));
}

#[derive(Data, Clone, Debug, PartialEq, Eq, Hash)]
struct Sku(Arc<str>);

/// As the script's type `ty`, and as a type variable.
fn round_trip<T: FromScript + Debug + PartialEq>(value: T, ty: &str) {
    let instance = link(&format!("let typed (x : {ty}) = x let any x = x"), &Host::new());
    for name in ["typed", "any"] {
        assert_eq!(
            instance.function::<fn(T) -> T>(name).unwrap().call(&value).as_ref(),
            Ok(&value)
        );
    }
}

#[test]
fn collections_pointers_and_newtypes_cross_both_ways() {
    let stock = [(Sku("tea".into()), 3_u32), (Sku("jam".into()), 0)];
    for ty in ["(string * int) list", "(string, int) Hashtbl.t", "(string * int) array"] {
        round_trip(HashMap::from(stock.clone()), ty);
        round_trip(BTreeMap::from([("a".to_owned(), 1), ("b".to_owned(), 2)]), ty);
    }
    for ty in ["int list", "int array"] {
        round_trip(HashSet::from([1_u8, 2]), ty);
        round_trip(BTreeSet::from([1, 2]), ty);
        round_trip(VecDeque::from([1, 2]), ty);
        round_trip([1, 2, 3], ty);
        round_trip(Rc::<[i64]>::from([1, 2]), ty);
        round_trip(Cow::<[i64]>::Borrowed(&[1]), ty);
    }
    round_trip((Box::<str>::from("a"), Cow::Borrowed("b")), "string * string");
    round_trip(Arc::new(Some(Box::new(1.5))), "float option");
    round_trip(Duration::from_millis(1500), "float");
    let same =
        link("let typed (c : string) = c", &Host::new()).function::<fn(char) -> char>("typed");
    assert_eq!(same.unwrap().call('€'), Ok('€'));
}

#[test]
fn the_visible_binding_of_a_key_is_the_one_that_crosses() {
    let expected = Ok(BTreeMap::from([(1, 'a')]));
    assert_eq!(result_of("[(1, 'a'); (1, 'b')]"), expected);
    assert_eq!(
        result_of("let t = Hashtbl.create 1 in Hashtbl.add t 1 'b'; Hashtbl.add t 1 'a'; t"),
        expected
    );
}

#[test]
fn what_a_type_cannot_be_is_an_error() {
    assert_eq!(
        result_of::<[u8; 2]>("[1]").unwrap_err().message(),
        "the script gives 1 items, but Rust needs 2"
    );
    assert_eq!(result_of::<Duration>("-1.").unwrap_err().kind(), ErrorKind::Conversion);
    assert_eq!(result_of::<char>("\"ab\"").unwrap_err().kind(), ErrorKind::Conversion);
}

#[derive(Data, Debug, PartialEq)]
struct Order {
    cents: u32,
    trace: u128,
}

#[test]
fn a_field_is_converted_only_if_it_may_be_needed() {
    let text = "let price o = o.cents + 1
        let count orders = List.length orders
        let dearest = List.fold_left (fun top o -> max top o.cents) 0
        let raised o = { o with cents = o.cents + 1 }
        let twice a b = a = b
        let same a b = a.cents > 0 && twice a b";
    let instance = link(text, &Host::new());
    let order = |trace| Order { cents: 1, trace };
    assert_eq!(
        instance.function::<fn(Order) -> i64>("price").unwrap().call(order(u128::MAX)),
        Ok(2)
    );
    for name in ["count", "dearest"] {
        assert_eq!(
            instance.function::<fn(Vec<Order>) -> i64>(name).unwrap().call(vec![order(u128::MAX)]),
            Ok(1)
        );
    }
    let raised = instance.function::<fn(Order) -> Order>("raised").unwrap();
    assert_eq!(raised.call(order(7)), Ok(Order { cents: 2, trace: 7 }));
    assert_eq!(raised.call(order(u128::MAX)).unwrap_err().path(), Some("trace"));
    let same = instance.function::<fn(Order, Order) -> bool>("same").unwrap();
    assert_eq!(
        [same.call(order(1), order(1)), same.call(order(1), order(2))],
        [Ok(true), Ok(false)]
    );
}

#[test]
fn a_type_that_goes_one_way_is_refused_only_the_other() {
    #[derive(Data)]
    struct Label {
        text: &'static str,
    }
    #[derive(Data)]
    struct Shelf {
        labels: Vec<Label>,
    }
    let instance = link(
        "let first s = (List.hd s.labels).text ^ \"\";; { labels = [{ text = \"a\" }] }",
        &Host::new(),
    );
    let shelf = Shelf { labels: vec![Label { text: "tea" }] };
    assert_eq!(
        instance.function::<fn(Shelf) -> String>("first").unwrap().call(shelf).unwrap(),
        "tea"
    );
    let refusal = instance.result::<Shelf>().unwrap_err();
    assert_eq!(
        refusal.diagnostics()[0].message(),
        "at `labels[_].text`, `&str` cannot be taken from a script"
    );
}
