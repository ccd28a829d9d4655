//! An editor's questions about a position, which is marked `§`, in each language.

use microcaml_compiler::Language::{self, Course, Ml, Modules, MyPl, Poly};
use microcaml_compiler::ide::{Document, Effort, Refusal};
use microcaml_compiler::meter::{self, Budget};
use microcaml_compiler::source::Source;

const HOST: &str = "type door\ntype order = { cents : int; note : string }\n(** Knocks once. *)\nval door.knock : door -> unit\nval order : order\n";

fn ask<R>(language: Language, marked: &str, question: impl FnOnce(&Document, usize) -> R) -> R {
    let mut document = Document::new(language, Source::new("main", &marked.replace('§', "")));
    document.host = marked.contains('$').then(|| Source::new("host.mli", HOST).into());
    meter::run(&Budget::new(), || question(&document, marked.find('§').unwrap_or(0)))
}

#[track_caller]
fn hover(language: Language, marked: &str, expected: &str) {
    let found = ask(language, marked, Document::hover).unwrap();
    let parts = [Some(found.code), found.instance, found.doc];
    assert_eq!(Vec::from_iter(parts.into_iter().flatten()).join(" | "), expected);
}

/// The first few that are offered.
#[track_caller]
fn complete(language: Language, marked: &str, expected: &str) {
    let all = ask(language, marked, Document::completions).all;
    let names = all.iter().take(expected.split(' ').count()).map(|own| &*own.name);
    assert_eq!(Vec::from_iter(names).join(" "), expected);
}

fn renamed(language: Language, marked: &str, new: &str) -> Result<String, Refusal> {
    let edits = ask(language, marked, |document, offset| document.rename(offset, new, &[]))?;
    let mut text = marked.replace('§', "");
    edits.into_iter().rev().for_each(|edit| text.replace_range(edit.place.range, &edit.text));
    Ok(text)
}

#[track_caller]
fn rename(language: Language, marked: &str, new: &str, expected: &str) {
    assert_eq!(renamed(language, marked, new).as_deref(), Ok(expected));
}

#[track_caller]
fn hints(language: Language, text: &str, expected: &str) {
    let mut shown = text.to_owned();
    let hints = ask(language, text, |document, _| document.hints(0..text.len()));
    hints.into_iter().rev().for_each(|hint| shown.insert_str(hint.offset, &hint.text));
    assert_eq!(shown, expected);
}

fn diagnostics(language: Language, text: &str) -> Vec<String> {
    let (all, sources) = ask(language, text, |document, _| document.diagnostics(Effort::Full));
    all.iter()
        .map(|own| format!("{} {}", sources.locate(own.labels[0].span).line, own.code))
        .collect()
}

#[test]
fn any_subterm_has_a_type() {
    hover(Ml, "let f x = §(x, 1.5)", "'a * float");
    hover(Ml, "let f a b = (a, §b)", "b : 'b");
    hover(Ml, "let f = function §[] -> 0 | x :: _ -> x", "int list");
    hover(Ml, "let id x = x let n = §id 1", "val id : 'a -> 'a | int -> int");
    hover(Course, "let f = fun x -> §x + 1 in f", "x : int");
    hover(Poly, "let f x = §x + 1;", "x : Int");
    hover(Modules, "val f = fun x -> x\nval a = §f ()", "f : unit -> unit");
    hover(MyPl, "void main() { double d = 1.0 print(d §< 2.0) }", "bool");
}

#[test]
fn a_name_shows_its_declaration_and_its_comment() {
    hover(
        Ml,
        "(** Twice\n    as much. *)\nlet double x = 2 * x\nlet n = §double 1",
        "val double : int -> int | Twice\nas much.",
    );
    hover(
        Ml,
        "type t =\n  | A of int * t (** The first. *)\n  | B\nlet x = §A (1, B)",
        "A : int * t -> t | The first.",
    );
    hover(Ml, "type t =\n  | A (** The first. *)\n  | B\nlet x = §B", "B : t");
    hover(Ml, "type t = A | B (** The last. *)\nlet x = §B", "B : t | The last.");
    hover(Ml, "type r = { a : int; (** The a. *)\n b : int }\nlet f r = r.§a", "a : int | The a.");
    hover(Ml, "type p = { mutable x : int }\nlet f p = p.§x", "mutable x : int");
    hover(Ml, "type 'a t = A of 'a\nlet x : int §t = A 1", "type 'a t = A of 'a");
    hover(Ml, "module M = struct let x = 1 end let y = §M.x", "module M : sig val x : int end");
    hover(Ml, "let n = Array.§length", "val length : 'a array -> int | The number of elements.");
    hover(Ml, "let f d = $door.§knock d", "$door.knock : door -> unit | Knocks once.");
    hover(
        MyPl,
        "# Adds one.\nint next(int n) { return n + 1 }\nvoid main() { §next(1) }",
        "int next(int n) | Adds one.",
    );
}

#[test]
fn a_mistake_elsewhere_hides_nothing() {
    hover(Ml, "let f x = x +\nlet g = 1.5\nlet h = §g", "val g : float");
    hover(Ml, "let f x =\n  let y = (x + 1 in\n  §y\nlet g = 1", "y : int");
    hover(Ml, "let f x = match §x + 1 with\nlet g = 1", "x : int");
    hover(Ml, "let a = 1 + true\nlet b = \"open\nlet c = §a", "val a : int");
    hover(Modules, "val a = () ()\nval b = (\nval c = ()\nval d = §c", "c : unit");
    hover(MyPl, "void main() {\n  int x = 1\n  if (x > ) {\n    print(§x)\n  }\n}", "int x");
}

#[test]
fn type_errors_outside_a_broken_phrase_are_still_reported() {
    assert_eq!(
        diagnostics(Ml, "let f x = x +\nlet g = f 1\nlet h = 1 + true"),
        ["1 MC0001", "3 MC0003"]
    );
    assert_eq!(diagnostics(Ml, "let x = 1 + true\nlet y = \"abc"), ["2 MC0024", "1 MC0003"]);
    assert_eq!(diagnostics(MyPl, "void f\nvoid main() {\n  f(1)\n}").len(), 1);
    assert_eq!(
        diagnostics(Poly, "let n f = f (\\k -> k + 1;\nlet m = n (\\g -> g) - 1;"),
        ["1 MC0001"]
    );
    assert_eq!(diagnostics(Ml, "type t = A | B of * ) ) of\nlet b = B 1"), ["1 MC0001"]);
    assert_eq!(
        diagnostics(MyPl, "void main() {\n  print(1\n  }\nint f() {\n  return true\n}").len(),
        2
    );
}

#[test]
fn a_quick_look_finds_an_error_but_no_repair() {
    let fixes = |effort| {
        let (errors, _) =
            ask(Ml, "let half x = x /. 2", |document, _| document.diagnostics(effort));
        Vec::from_iter(errors.iter().map(|error| !error.fixes.is_empty()))
    };
    assert_eq!([Effort::Quick, Effort::Full].map(fixes), [[false], [true]]);
}

#[test]
fn the_nearest_names_are_offered_first() {
    complete(Ml, "let first = 1\nlet f x =\n  let y = 2 in\n  §\nlet later = 3", "y x first");
    complete(Ml, "let inner = 1 let x = in§", "inner");
    complete(Ml, "module M = struct type t = A let x = 1 end\nlet y = M.§\nlet z = 1", "x A");
    complete(Ml, "type p = { a : int; b : int } type q = { c : int }\nlet f (p : p) = p.§", "a b");
    complete(Ml, "let r = { b = 1; a = 2 }\nlet x = r.§", "a b");
    complete(Ml, "type t = A | B type u = C\nlet f (x : t) = match x with §", "A B");
    complete(Ml, "type point = int\nlet x : po§ = 1", "point");
    complete(Ml, "module Own = struct end\nopen §", "Own");
    complete(Ml, "let x = $§", "door.knock order");
    complete(Ml, "let x = $door.§", "knock");
    complete(Ml, "let x = $order.c§", "cents note");
    complete(Course, "def a = 1;;\nlet r = {b = 1} in r.§", "b");
    complete(Poly, "let one = 1;\nlet f x = §", "x one");
    complete(Modules, "mod m = struct val a = () end\nlink m in §", "a");
    complete(
        MyPl,
        "struct P { int x, int y }\nvoid main() {\n  P p = new P\n  print(p.§)\n}",
        "x y",
    );
    complete(MyPl, "void main() {\n  int count = 1\n  co§\n}", "count main");
    complete(Ml, "type p = { a : int; b : int }\nlet v = { §", "b a");
    for nothing in ["let x = 1 (* x§ *)", "let x = 1. +.§", "let x = 1.§", "let x = $door.knock.§"]
    {
        assert!(ask(Ml, nothing, Document::completions).all.is_empty(), "{nothing}");
    }
}

#[test]
fn a_let_shows_the_annotation_that_it_could_have() {
    hints(
        Ml,
        "let f x y = let z = x + 1 in (z, y)",
        "let f (x : int) (y : 'a) : int * 'a = let z : int = x + 1 in (z, y)",
    );
    hints(
        Ml,
        "let x : int = 1 let () = () let g (a : int) : int = a",
        "let x : int = 1 let () = () let g (a : int) : int = a",
    );
    hints(
        Ml,
        "module M = struct let id = fun x -> x end",
        "module M = struct let id : 'a -> 'a = fun x -> x end",
    );
    hints(
        Ml,
        "module M = struct type t = A let v = A end let w = M.v",
        "module M = struct type t = A let v : t = A end let w : M.t = M.v",
    );
    hints(Modules, "val a = ()", "val a : unit = ()");
}

#[test]
fn a_renaming_follows_scopes() {
    rename(Ml, "let x = 1 let f x = x let y = §x", "z", "let z = 1 let f x = x let y = z");
    rename(
        Ml,
        "let f = function (§a, 0) | (0, a) -> a | _ -> 0",
        "b",
        "let f = function (b, 0) | (0, b) -> b | _ -> 0",
    );
    rename(Ml, "let ( +§+ ) a b = a let x = 1 ++ 2", "+++", "let ( +++ ) a b = a let x = 1 +++ 2");
    rename(
        Ml,
        "module §M = struct exception E end module N = M open M let x = M.E",
        "K",
        "module K = struct exception E end module N = K open K let x = K.E",
    );
    rename(Course, "def §f = fun x -> f x;;", "g", "def g = fun x -> g x;;");
    rename(
        Modules,
        "mod m = struct val §a = () end\nlink m in (a)",
        "b",
        "mod m = struct val b = () end\nlink m in (b)",
    );
    rename(
        MyPl,
        "struct §P { int x }\nvoid main() { array P all = new P[1] }",
        "Q",
        "struct Q { int x }\nvoid main() { array Q all = new Q[1] }",
    );
}

#[test]
fn a_renaming_goes_through_signatures_and_functors() {
    let program = |value: &str, case: &str| {
        format!(
            "module type S = sig type t = {case} val {value} : t end
             module F (X : S) = struct let y = X.{value} = X.{case} end
             module M : S = struct type t = {case} let {value} = {case} end
             module N = F (M) let z = M.{value}"
        )
    };
    rename(Ml, &program("x", "A").replace("M.x", "M.§x"), "v", &program("v", "A"));
    rename(Ml, &program("x", "A").replace("X.A", "X.§A"), "B", &program("x", "B"));
}

#[test]
fn a_pun_is_written_out() {
    rename(
        Ml,
        "type t = { x : int } let f §x = { x }",
        "y",
        "type t = { x : int } let f y = { x = y }",
    );
    rename(
        Ml,
        "type t = { §x : int } let f { x } = { x }",
        "y",
        "type t = { y : int } let f { y = x } = { y = x }",
    );
    rename(
        Ml,
        "let g ~a = a let f ?(a = 1) () = g ~§a",
        "b",
        "let g ~a = a let f ?a:(b = 1) () = g ~a:b",
    );
}

#[test]
fn a_renaming_that_would_change_the_meaning_is_refused() {
    let changes = Err(Refusal::Changes("main".to_owned()));
    assert_eq!(renamed(Ml, "let y = 1 let f §x = x + y", "y"), changes);
    assert_eq!(renamed(Ml, "let §f x = x let n = succ 1", "succ"), changes);
    assert_eq!(
        renamed(Ml, "module S = Set.Make (struct type t = int let §compare = compare end)", "c"),
        changes
    );
    assert_eq!(renamed(Ml, "let (§+++) a b = a - b let n = 9 +++ 2 +++ 3", "^^^"), changes);
    let unfinished = Err(Refusal::Unfinished("main".to_owned()));
    assert_eq!(renamed(Ml, "let §f x = x\nlet g l =\n  let\n  f 1\nlet h = f 2", "k"), unfinished);
    assert_eq!(
        renamed(Ml, "let §f' x = x\nlet g l =\n  let\n  f' 1\nlet h = f' 2", "k"),
        unfinished
    );
    rename(Ml, "let §f x = x\nlet g = f 1 +", "k", "let k x = x\nlet g = k 1 +");
    assert_eq!(renamed(Ml, "let n = §succ 1", "next"), Err(Refusal::NotOwn));
    assert_eq!(renamed(Ml, "let n = $§order", "next"), Err(Refusal::Host));
    for name in ["X", "let", "a b", "", "+", "1"] {
        assert_eq!(renamed(Ml, "let §x = 1", name), Err(Refusal::BadName(name.to_owned())));
    }
}

/// Typing a program means passing through each of its beginnings.
#[test]
fn every_beginning_of_a_program_is_answered() {
    let ml = "type t = A of { x : int } | B\nmodule M (X : sig val y : t end) = struct\n  let f ?(k = 'é') = function A r -> [| r.x |].(0) | _ -> $door.knock {|s|}\nend";
    let mypl = "struct P { int x }\nvoid main() {\n  for (int i = 0; i < 2; i = i + 1) {\n    P p = new P\n    print(p.x)\n  }\n}";
    let programs = [
        (Ml, ml),
        (Course, "def f = fun x -> if not x then {a = 1}.a else 2;;\nf true"),
        (Poly, "let rec f x = \\y -> (x + 1) {- é -};\nf 1"),
        (Modules, "mod m = struct\n  val a = fun x -> x\nend\nm ⋊ a ()"),
        (MyPl, mypl),
    ];
    for (language, text) in programs {
        for (end, _) in text.char_indices() {
            ask(language, &text[..end], |document, _| {
                let (errors, sources) = document.diagnostics(Effort::Full);
                let mut places = errors.iter().flat_map(|own| &own.labels).map(|label| label.span);
                assert!(
                    places.all(|span| sources.of(span).span().contains(span)),
                    "{}",
                    &text[..end]
                );
                assert!(
                    document.hover(end.saturating_sub(1)).is_none_or(|own| own.range.end <= end)
                );
                assert_eq!(document.completions(end).replaced.end, end);
                assert!(document.hints(0..end).iter().all(|hint| hint.offset <= end));
                assert!(document.outline().iter().all(|own| own.extent.end <= end));
            });
        }
    }
}
