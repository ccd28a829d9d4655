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
    check("String.length 5", "5", "`String.length` needs `string` as argument 1");
    check("let f x = x + 1 in f true", "true", "`f` needs `int`");
    check("let f x = x + 1;; f \"a\"", "\"a\"", "`f` has type `int -> int`");
    check("let s = \"a\" in List.length s", "s", "because it is defined as `\"a\"`");
    check("print_endline (1 + 2)", "(1 + 2)", "convert it with `string_of_int (1 + 2)`");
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
fn operators_of_the_wrong_type() {
    advises("1.5 + 2.5", "for floats, use `+.` in place of `+`");
    advises("fun x -> 3.14 * x", "use `*.`");
    advises("\"a\" + \"b\"", "for strings, use `^`");
    advises("[1] + [2]", "for lists, use `@`");
    advises("fun x -> x *. 2", "written `2.0`");
    advises("let b = true in !b", "use `not`");
}

#[test]
fn wrong_numbers_of_arguments() {
    advises("let add a b = a + b in add 1 2 3", "takes 2 arguments, but is given 3");
    advises(
        "let add a b = a + b in 1 + add 1",
        "`add 1` is still a function: it is missing 1 argument",
    );
    advises("let add a b = a + b in add (1, 2)", "not put in a tuple: `add 1 2`");
    advises("1 + max (1, 2)", "`max 1 2`");
    advises("let add (a, b) = a + b in add 1 2", "`add (1, 2)`");
    advises("let f () = 1 in f + 1", "call it with `f ()`");
    advises("abs -1", "`abs (-1)`");
    advises("List.map [1; 2] succ", "would fit in another order");
}

#[test]
fn lists() {
    advises("List.map succ [1, 2]", "as in `[1; 2]`");
    advises("let l = [1, 2, 3] in List.fold_left (+) 0 l", "as in `[1; 2; 3]`");
    advises("[1] :: [2]", "use `@`");
    advises("[1] @ 2", "`int list`");
    advises("1 :: 2", "write `[2]`");
}

#[test]
fn missing_pieces() {
    check("let f n = if n = 0 then 1 else f (n - 1)", "f", "write `let rec f`");
    check(
        "let f n = 1 + (if n > 0 then n)",
        "(if n > 0 then n)",
        "add an `else` branch of type `int`",
    );
    advises("let r = ref 0 in r + 1", "read it with `!r`");
    advises("let n = 0 in n := 1", "`n` is not a reference");
    advises("1 + List.assoc_opt 1 [(1, 2)]", "may be `None`");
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
        ("Unix.time ()", "the library module `Unix`"),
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
        "they differ where `",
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
