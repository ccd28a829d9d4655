//! Inference with the host known.

use microcaml::engine::{Callback, Data, Host, Loader};

use crate::blamed;

#[derive(Data, Clone)]
#[microcaml(opaque)]
struct Door;

#[derive(Data, Debug, PartialEq)]
enum Tier {
    Guest,
    Member { years: u8 },
}

#[derive(Data)]
enum Type {
    Tick(f64, Vec<Point>),
}

#[derive(Data)]
#[microcaml(deny_unknown_fields)]
struct Point {
    x: i64,
    #[microcaml(default)]
    r#in: u128,
}

#[derive(Data)]
struct Tree {
    children: Vec<Tree>,
}

fn host() -> Host<'static> {
    Host::new()
        .value("front", Door)
        .value("origin", Point { x: 5, r#in: u128::MAX })
        .function("area", |w: i64, h: i64| w * h)
        .function("door.open", |_: Door| true)
        .function("tier", || Tier::Member { years: 3 })
        .function("sum", |items: Vec<i64>| items.iter().sum::<i64>())
        .function("plot", |points: Vec<Point>| points.len())
        .function("size", |tree: Tree| tree.children.len())
        .function("on", |_: Callback<fn(Tier) -> Vec<char>>| ())
        .declare::<Type>()
}

#[test]
fn the_interface_is_a_signature() {
    let expected = "\
type door
and tier = Guest | Member of { years : int }
and point = { x : int; in : int [@default] } [@@deny_unknown_fields]
and tree = { children : tree list }
and type_ = Tick of float * point list

val area : int -> int -> int
val door.open : door -> bool
val front : door
val on : (tier -> char list) -> unit
val origin : point
val plot : point list -> int
val size : tree -> int
val sum : int list -> int
val tier : unit -> tier
";
    assert_eq!(host().interface(), expected);
}

#[test]
fn all_that_links_still_does_and_enums_need_no_declaration() {
    let host = host();
    let loader = Loader::new().host(&host);
    for (text, expected) in [
        ("match $tier () with Guest -> 0 | Member m -> m.years", 3),
        (
            "type tier = Member of { years : int } | Guest;; match $tier () with Member m -> m.years | _ -> 0",
            3,
        ),
        ("let enter (d : door) = $door.open d;; enter $front; $area 2 3", 6),
        ("$sum [1; 2] + $sum [|3|]", 6),
        ("let width r = r.x;; width { x = 1; y = 2 } + $origin.x + $plot [{ x = 1 }]", 7),
        (
            "type p = { x : int };; $plot [|{ x = 1 }|] + $size { children = [{ children = [] }] }",
            2,
        ),
        (
            "$on (fun _ -> [|\"é\"|]); match Tick (1., []) with Tick (_, points) -> List.length points",
            0,
        ),
    ] {
        let script = loader.compile("test.ml", text).unwrap();
        assert_eq!(
            script.link(&host).unwrap().result::<i64>().unwrap().get(),
            Ok(expected),
            "{text}"
        );
    }
}

#[test]
fn a_wrong_call_is_blamed_on_its_argument() {
    let loader = Loader::new().host(&host());
    for (text, code, words, said) in [
        ("$area 1 \"x\" + $area 1 2 + $area 3 4", "MC0003", "\"x\"", "needs `int`"),
        ("$sum \"x\" + $sum [1] + $sum [2]", "MC0003", "\"x\"", "`$sum` needs `int list`"),
        ("$plot [{ x = 1.5 }]", "MC0003", "x = 1.5", "needs `int` at `[_].x`"),
        ("$plot [{ x = 1; z = 2 }]", "MC0010", "z = 2", "has no field `z`"),
        ("$plot [{ in = 1 }]", "MC0010", "{ in = 1 }", "lacks the field `x`"),
        ("$origin.y", "MC0010", "y", "has no field `y`"),
        ("let p = $origin in p.y", "MC0010", "y", "has no field `y`"),
        ("$area 1; 2", "MC0028", "$area 1", "needs 1 more argument"),
        ("area 1 2", "MC0002", "area", "did you mean `$area`?"),
        ("$door.opn $front", "MC0028", "$door.opn", "did you mean `$door.open`?"),
    ] {
        let rejection = loader.compile("test.ml", text).unwrap_err();
        assert_eq!(blamed(text, &rejection), [(code.to_owned(), words)], "{rejection}");
        assert!(rejection.to_string().contains(said), "{rejection}");
    }
}

#[test]
fn a_hosts_enum_does_not_hide_the_standard_constructors() {
    #[derive(Data)]
    enum Level {
        None,
        Error,
    }
    let host = Host::new().function("is_bad", |level: Level| matches!(level, Level::Error));
    let text = "let best = ref None;; best := Some 1; if $is_bad None then Ok 1 else Error ($is_bad Error)";
    let instance = Loader::new().host(&host).compile("test.ml", text).unwrap().link(&host).unwrap();
    assert_eq!(instance.result::<Result<u8, bool>>().unwrap().get(), Ok(Err(true)));
}
