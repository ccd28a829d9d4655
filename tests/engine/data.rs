//! Rust values that cross into a script and back.

use microcaml::ErrorKind;
use microcaml::engine::{Data, Host};

use crate::link;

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
