//! Where errors are placed, and what they advise.

use crate::command::{diagnostics, reports};

#[track_caller]
fn check(program: &str, blamed: &str, words: &str) {
    reports("ml", program, blamed, words);
}

/// For a slip that several places could be blamed for.
#[track_caller]
fn advises(program: &str, words: &str) {
    let reported = diagnostics("check", "ml", program);
    assert!(
        matches!(&reported[..], [only] if only.words.contains(words)),
        "{program}\n{reported:#?}"
    );
}

#[test]
fn an_obvious_slip_is_blamed() {
    check("let n = 3 in n + true", "true", "this operand has type `bool`, but `+` needs `int`");
    check("String.length 5", "5", "`String.length` needs `string`");
    check("let f x = x + 1 in f true", "true", "`f` needs `int`");
    check("let f x = x + 1;; f \"a\"", "\"a\"", "`f` has type `int -> int`");
    check("let s = \"a\" in List.length s", "s", "`\"a\"` has type `string`");
    check("print_endline (1 + 2)", "(1 + 2)", "convert `1 + 2` with `string_of_int`");
    check("List.rev (1, 2)", "(1, 2)", "needs `'a list`");
    check("if 1 then 2 else 3", "1", "this condition has type `int`");
    check("if true then 1 else \"a\"", "\"a\"", "the branch `1` has type `int`");
    check("match 1 with 0 -> 0 | \"a\" -> 1 | _ -> 2", "\"a\"", "this pattern matches `string`");
    check("[1; 2; true]", "true", "this element has type `bool`");
}

#[test]
fn the_odd_one_out_is_blamed_wherever_solving_fails() {
    check("[\"one\"; 2; 3; 4]", "\"one\"", "the element `4` has type `int`");
    check(
        "let total l = let start = \"\" in List.fold_left (+) start l + start + start",
        "\"\"",
        "`start` is used as `int`",
    );
    check("let rec sum = function [] -> [] | h :: t -> h + sum t", "[]", "`int`");
}

#[test]
fn the_headline_speaks_of_what_is_marked() {
    check("1.5 + 2.5", "1.5 + 2.5", "this operation applies `+` to `float`");
    check(
        "let add a b = a + b in add 1 2 3",
        "add 1 2 3",
        "this call gives `add` 3 arguments, but it takes 2",
    );
    check(
        "let f n = 1 + (if n > 0 then n)",
        "(if n > 0 then n)",
        "this `if` gives `int`, but has no `else`",
    );
    check("List.filter (fun x -> x mod 2) [1]", "x mod 2", "this result has type `int`");
}

#[test]
fn evidence_marks_where_each_type_was_made() {
    let marks = |program: &str, evidence: &[&str]| {
        assert_eq!(diagnostics("check", "ml", program)[0].evidence, evidence, "{program}");
    };
    marks("let n = 3 in n + true", &["+"]);
    marks("let f x = x + 1;; f \"a\"", &["+"]);
    marks("let limit = 1.5;; let first (h :: _) = h;; first limit", &["1.5", "(h :: _)"]);
    marks("let f (x : int) : string = x", &["x", "string"]);
    marks("Printf.printf \"%d\" 'a'", &["\"%d\""]);
    marks("type t = A of int;; A \"a\"", &["A"]);
}

#[test]
fn a_type_that_came_a_long_way_has_its_steps_in_order() {
    advises(
        "let words = [\"a\"];; let same x = x;; let first = same (List.hd words);; succ first",
        "`string` gets here through `words`, then `List.hd`, then `same`",
    );
}

#[test]
fn what_no_edit_repairs_is_explained() {
    advises(
        "let add a b = a + b in 1 + add 1",
        "`add 1` is still a function: it is missing 1 argument",
    );
    advises("let n = 0;; n := 1", "`n` is not a reference");
    advises("1 + List.assoc_opt 1 [(1, 2)]", "may be `None`");
    advises("let s = \"x\" in Printf.printf s", "only a string literal can be a format");
    advises("let count = 1 in cuont ^ \"!\"", "there is a similar name, `count`");
}

#[test]
fn two_types_that_differ_never_print_alike() {
    advises("type t = {f : 'a. 'a -> 'a};; fun x -> {f = fun _ -> x}", "`'a -> 'b`");
    advises("module M : sig val r : 'a list ref end = struct let r = ref [] end", "`'_a list ref`");
}

#[test]
fn misspellings() {
    check("let count = 1 in cuont + cuont", "cuont", "did you mean `count`?");
    check("List.lenght []", "List.lenght", "`List.length`");
    check("Lsit.rev []", "Lsit", "`List`");
    check("fold_left", "fold_left", "`List.fold_left`");
    check("type t = Circle | Square;; Sqaure", "Sqaure", "`Square`");
    check("type t = {name : string};; fun (r : t) -> r.nmae", "nmae", "did you mean `name`?");
    advises("let f r = r.nmae in f {name = 1}", "`nmae` and `name` look alike");
}

#[test]
fn polymorphism_that_is_not_there() {
    advises("fun f -> (f 1, f true)", "`f` is a parameter, so it has one type");
    advises("let id = Fun.id Fun.id in (id 1, id true)", "`id` is computed");
    advises("let rec f x = ignore (f 1); ignore (f true); x", "inside its own definition");
    advises("let rec f x = f [x]", "infinite type");
}

#[test]
fn rust_habits() {
    check("match 1 with _ => 0", "=>", "write `->`");
    check("let x = 1; x + 1", "x", "write `let x = 1 in …`");
    check("let x = 1; let y = 2; x + y", "let", "write `let x = 1 in …`");
    check("7 % 2", "%", "`mod`");
    check("List.map (|x| x) []", "|", "write `fun x -> …`");
    check("let mut n = 0 in n", "n", "there is no `let mut`");
    check("{x: 1}", ":", "`{a = 1; b = 2}`");
}

#[test]
fn unsupported_ocaml_is_named() {
    let cases = [
        ("module rec M : sig end = struct end", "recursive modules"),
        ("let m = (module List : S)", "first-class modules"),
        ("let f (module M : S) = 1", "first-class modules"),
        ("module M = (val m)", "first-class modules"),
        ("object method m = 1 end", "objects"),
        ("class c = object end", "objects"),
        ("let f o = o#m", "objects"),
        ("type _ t = I : int t", "GADTs"),
        ("type t = I : t", "GADTs"),
        ("let v = `A", "polymorphic variants"),
        ("function `A -> 1", "polymorphic variants"),
        ("type t = [ `A ]", "polymorphic variants"),
        ("function None -> 1 | Some _ -> .", "refutation cases"),
        ("let f (x : int as 'a) = x", "`as` in a type"),
        ("type 'a t = [] | (::) of 'a * 'a t", "a new meaning for `[]`"),
        ("module type S = sig type t := int end", "`:=` in a signature"),
        ("Unix.time () +. Unix.time ()", "the library module `Unix`"),
    ];
    cases.into_iter().for_each(|(program, feature)| advises(program, feature));
}

#[test]
fn independent_mistakes_are_all_reported_with_no_cascade() {
    let program = "let a = 1 + true\nlet b = a + unknown\nlet c x = (not 3, x ^ 'c')\nlet d = b + a + unknown + fst (a, c)";
    let blamed: Vec<String> =
        diagnostics("check", "ml", program).into_iter().map(|report| report.blamed).collect();
    assert_eq!(blamed, ["true", "unknown", "3", "'c'"]);
}

#[test]
fn a_hole_lists_what_fits() {
    check(
        "let one = 1 let f s n = String.length s + n + _",
        "_",
        "these names in scope fit: `n : int`, `one : int`",
    );
    check("fun f -> List.map f _ @ [1]", "_", "needs a value of type `'a list`");
}

#[test]
fn big_types_show_the_part_that_differs() {
    advises("let f (x : (int * string list * bool) list) = x in f [(1, [2.5], true)]", "`string`");
    advises(
        "let a = [(1, [\"s\"], true)];; let b = [(1, [2.5], true)];; a = b",
        "`(_ * float list * _) list`",
    );
}

#[test]
fn coverage_warnings() {
    check(
        "type t = A | B of bool * t;; function A -> 0 | B (true, _) -> 1 | B (_, A) -> 2",
        "function A -> 0 | B (true, _) -> 1 | B (_, A) -> 2",
        "`B (false, B (_, _))`",
    );
    advises("function [] -> 0 | [_] -> 1", "`_ :: _ :: _`");
    advises("function 0 | 1 -> 0", "`2`");
    advises("function 'a' .. 'y' -> 0", "`'z'`");
    advises("function (Some _, \"\") | (None, _) -> 0", "`(Some _, \"*\")`");
    advises("function {x = true} -> 0", "`{x = false}`");
    advises("function n when n > 0 -> 0", "a case with `when`");
    check("fun l -> let h :: _ = l in h", "h :: _", "`[]`");
    check("function true -> 0 | false -> 1 | _ -> 2", "_", "unreachable");
    check("try 1 with Not_found -> 0 | Not_found -> 1", "Not_found", "unreachable");
    assert!(
        diagnostics("check", "ml", "function '\\000' .. '\\255', ([] | _ :: _), () -> 0")
            .is_empty()
    );
}

#[test]
fn a_label_that_looks_misspelt_gets_a_warning() {
    let warns = |code: &str, label, similar| {
        let program = format!("type p = {{x : int; y : int; width : int}};; {code}");
        crate::command::reports("ml", &program, label, &format!("did you mean `{similar}`?"));
    };
    warns("{x = 1; yy = 2; width = 3}", "yy", "y");
    warns("fun r -> r.widht", "widht", "width");
    warns("fun {x; widt} -> x + widt", "widt", "width");
    warns("fun r -> {r with wdth = 1}", "wdth", "width");
    for structural in
        ["{x = 1; z = 2; width = 3}", "{x = 1; yy = 2}", "fun (r : {widt : int}) -> r.widt"]
    {
        let program = format!("type p = {{x : int; y : int; width : int}};; {structural}");
        assert!(crate::command::diagnostics("check", "ml", &program).is_empty(), "{structural}");
    }
}
