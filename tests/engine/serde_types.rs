//! `Serde<T>` takes the form of the script's type, and is checked as it crosses.

use std::collections::BTreeMap;

use microcaml::engine::{Data, Host, Serde};
use microcaml::{Error, ErrorKind, Limits};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::link;

/// Calls the `f` that `text` defines.
fn call<T: Serialize, R: DeserializeOwned>(text: &str, argument: T) -> Result<R, Error> {
    let f = link(text, &Host::new()).function::<fn(Serde<T>) -> Serde<R>>("f").unwrap();
    f.call(Serde(argument)).map(|result| result.0)
}

#[track_caller]
fn check(text: &str, argument: Value, expected: Value) {
    assert_eq!(call::<_, Value>(text, argument).unwrap(), expected);
}

#[track_caller]
fn check_refused(text: &str, argument: Value, path: Option<&str>, message: &str) {
    let error = call::<_, Value>(text, argument).unwrap_err();
    assert_eq!(
        (error.kind(), error.path(), error.message()),
        (ErrorKind::Conversion, path, message)
    );
}

#[derive(Serialize, Deserialize, Debug, PartialEq, Clone)]
#[serde(rename_all = "snake_case")]
enum Shipping {
    PickUp,
    Post(u32),
    Freight(String, f64),
    Drone { range: u8 },
}

const SHIPPING: &str =
    "type shipping = PickUp | Post of int | Freight of string * float | Drone of { range : int }\n";

fn every_shipping() -> Vec<Shipping> {
    use Shipping::*;
    vec![PickUp, Post(3), Freight("sea".into(), 1.5), Drone { range: 9 }]
}

#[test]
fn json_takes_the_form_that_the_script_uses() {
    check("let f o = o.a + o.b.c", json!({ "a": 1, "b": { "c": 2, "d": [] } }), json!(3));
    check("let f x = x *. 1.5", json!(2), json!(3.0));
    check("let f (n, s) = String.make n s", json!([2, "a"]), json!("aa"));
    check("let f a = a.(1) && true", json!([false, true]), json!(true));
    check("let f m = List.assoc \"b\" m + 0", json!({ "a": 1, "b": 2 }), json!(2));
    check("let f m = Hashtbl.replace m \"c\" 3; m", json!({ "a": 1 }), json!({ "a": 1, "c": 3 }));
    check(
        "let f o = o.type ^ o.content_Type",
        json!({ "type": "a", "Content-Type": "b" }),
        json!("ab"),
    );
    check(
        "type t = { mutable n : int } let f t = t.n <- 2; t",
        json!({ "n": 1 }),
        json!({ "n": 2 }),
    );
}

#[test]
fn null_and_a_missing_field_are_none() {
    let text = "let f o = match o.n with Some n -> Some (n + 1) | None -> None";
    check(text, json!({ "n": 1 }), json!(2));
    check(text, json!({ "n": null }), json!(null));
    check(text, json!({}), json!(null));
    let nested = "let f (o : int option option) = o";
    assert_eq!(call::<_, Option<Option<u8>>>(nested, Some(None::<u8>)).unwrap(), Some(None));
}

#[test]
fn what_the_script_only_passes_on_comes_back_whole() {
    let document = json!({ "id": u64::MAX, "n": 1, "x": [null, -2, 0.5, { "é": [true, "s"] }] });
    check("let f x = x", document.clone(), document.clone());
    check("let f o = { o with n = o.n + 0 }", document.clone(), document.clone());
    check("let f o = { key = o.x }", document.clone(), json!({ "key": document["x"] }));
    check("let f (a, b) = (a = b, a <= b, a, b)", json!([1, 1.0]), json!([true, true, 1, 1.0]));
    check("let f l = List.sort compare l", json!([10, 9.5, -1]), json!([-1, 9.5, 10]));
    assert_eq!(
        call::<_, Vec<Shipping>>("let f x = x", every_shipping()).unwrap(),
        every_shipping()
    );
    assert_eq!(
        call::<_, (i128, u128)>("let f x = x", (i128::MIN, u128::MAX)).unwrap(),
        (i128::MIN, u128::MAX)
    );
}

#[test]
fn constructors_are_matched_in_any_case() {
    let text = format!("{SHIPPING} let f (all : shipping list) = all");
    assert_eq!(call::<_, Vec<Shipping>>(&text, every_shipping()).unwrap(), every_shipping());
    let from_json = call::<_, Vec<Shipping>>(&text, json!(every_shipping()));
    assert_eq!(from_json.unwrap(), every_shipping());
    check(&text, json!(["pick-up", { "post": 1 }]), json!(["PickUp", { "Post": 1 }]));
    let swap = "let f = function Ok n -> Error (n + 1) | Error s -> Ok (s ^ \"!\")";
    assert_eq!(call::<_, Result<String, u8>>(swap, Ok::<u8, String>(1)).unwrap(), Err(2));
    assert_eq!(call::<_, Shipping>("let f () = \"pick_up\"", ()).unwrap(), Shipping::PickUp);
}

#[test]
fn serdes_attributes_hold() {
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(tag = "type")]
    enum Event {
        Click { x: u8 },
    }
    #[derive(Deserialize, Debug, PartialEq)]
    #[serde(rename_all = "kebab-case", deny_unknown_fields)]
    struct Settings {
        max_size: u8,
        #[serde(default)]
        names: BTreeMap<String, u8>,
    }
    assert_eq!(
        call::<_, Event>("let f x = { type = \"Click\"; x }", 4).unwrap(),
        Event::Click { x: 4 }
    );
    let settings = |text| call::<_, Settings>(text, ());
    assert_eq!(settings("let f () = { max_size = 1 }").unwrap().max_size, 1);
    assert!(settings("let f () = { max_size = 1; names = [] }").unwrap().names.is_empty());
    let repeated = settings("let f () = { max_size = 1; names = [\"a\", 1; \"a\", 2] }");
    assert_eq!(repeated.unwrap().names["a"], 1);
    let unknown = settings("let f () = { max_size = 1; name = 2 }").unwrap_err();
    assert!(unknown.message().starts_with("unknown field `name`"), "{unknown}");
}

#[test]
fn a_misfit_gives_its_path() {
    let total = "let f o = List.fold_left (fun sum line -> sum + line.cents) 0 o.lines";
    let lines = |second| json!({ "lines": [{ "cents": 1 }, second] });
    let path = Some("lines[1].cents");
    let needs = |given| format!("the script needs an `int` here, but the host gives {given}");
    check_refused(total, lines(json!({ "cents": "2" })), path, &needs("a string"));
    check_refused(total, lines(json!({ "cents": 2.5 })), path, &needs("a float"));
    check_refused(total, lines(json!({ "cents": null })), path, &needs("null"));
    check_refused(
        total,
        lines(json!({})),
        path,
        "the script needs the field `cents`, which is missing",
    );
    check_refused(
        "let f m = List.assoc \"a\" m + 1",
        json!({ "b": [] }),
        Some("[\"b\"]"),
        &needs("a sequence"),
    );
    let none = "\"boat\" is none of the script's `PickUp | Post | Freight | Drone`";
    check_refused(&format!("{SHIPPING} let f (s : shipping) = s"), json!("boat"), None, none);
    let more = "the script needs a tuple of 2 here, but the host gives more items";
    check_refused("let f (a, b) = a + b", json!([1, 2, 3]), None, more);

    let text = format!("{SHIPPING} let f () = [Drone {{ range = 1 }};\n Drone {{ range = 300 }}]");
    let error = call::<_, Vec<Shipping>>(&text, ()).unwrap_err();
    assert_eq!((error.path(), error.location().unwrap().line), (Some("[1].Drone.range"), 3));
}

#[test]
fn a_field_that_is_not_read_is_not_serialized() {
    fn refuse<S: serde::Serializer>(_: &u8, _: S) -> Result<S::Ok, S::Error> {
        Err(serde::ser::Error::custom("secret"))
    }
    #[derive(Serialize)]
    struct User {
        age: u8,
        #[serde(serialize_with = "refuse")]
        pin: u8,
    }
    assert_eq!(call::<_, u8>("let f u = u.age + 1", User { age: 1, pin: 2 }).unwrap(), 2);
    let read = call::<_, u8>("let f u = u.pin + 1", User { age: 1, pin: 2 }).unwrap_err();
    assert_eq!((read.path(), read.message()), (Some("pin"), "secret"));
}

#[test]
fn it_goes_wherever_a_type_does() {
    #[derive(Data)]
    struct Request {
        body: Serde<Value>,
    }
    let host = Host::new()
        .value("request", Request { body: Serde(json!({ "n": 2 })) })
        .function("show", |value: &Serde<Value>| value.to_string());
    let shown =
        link("$show { twice = $request.body.n * 2 }", &host).result::<String>().unwrap().get();
    assert_eq!(shown.unwrap(), r#"{"twice":4}"#);
    assert!(link("fun x -> x + 1", &host).result::<Serde<Value>>().is_err());
    assert!(link("let f x = x", &host).function::<fn(Serde<Value>) -> i64>("f").is_err());
}

#[test]
fn it_stays_inside_the_limits() {
    let tree = "type t = Leaf | Node of t * t
        let rec grow n t = if n = 0 then t else grow (n - 1) (Node (t, t))";
    let host = Host::new().limits(Limits::new().steps(100_000));
    let result =
        |last| link(&format!("{tree};; {last}"), &host).result::<Serde<Value>>().unwrap().get();
    assert_eq!(result("grow 60 Leaf").unwrap_err().kind(), ErrorKind::StepLimit);
    assert_eq!(
        result("grow 10000 Leaf").unwrap_err().message(),
        "the value is more than 256 levels deep"
    );
    let cycle =
        "type c = { mutable next : c option };; let c = { next = None } in c.next <- Some c; c";
    assert_eq!(result(cycle).unwrap_err().kind(), ErrorKind::Conversion);
    let length = link("let f (l : int list) = List.length l", &host);
    let long =
        length.function::<fn(Serde<Vec<u8>>) -> u32>("f").unwrap().call(Serde(vec![0; 1 << 20]));
    assert_eq!(long.unwrap_err().kind(), ErrorKind::StepLimit);
}

#[test]
fn a_write_loses_no_field() {
    let instance = link("type p = { mutable hp : int } let f p = p.hp <- 3", &Host::new());
    let f = instance.function::<fn(&mut Serde<Value>)>("f").unwrap();
    let (mut plain, mut wider) =
        (Serde(json!({ "hp": 1 })), Serde(json!({ "hp": 1, "name": "a" })));
    f.call(&mut plain).unwrap();
    assert!(f.call(&mut wider).unwrap_err().message().contains("would lose the field `name`"));
    assert_eq!([plain.0, wider.0], [json!({ "hp": 3 }), json!({ "hp": 1, "name": "a" })]);
}
