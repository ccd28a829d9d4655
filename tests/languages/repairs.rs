//! The edits that are offered. Each test applies the first, and checks the result again.

use crate::command::{accepted, diagnostics};

/// `before` has one error, whose best fix replaces `old` with `new`.
#[track_caller]
fn check(before: &str, old: &str, new: &str) {
    let reported = diagnostics("check", "ml", before);
    let at = before.rfind(old).unwrap();
    let after = [&before[..at], new, &before[at + old.len()..]].concat();
    assert!(
        matches!(&reported[..], [only] if only.repaired.first() == Some(&after)),
        "{reported:#?}"
    );
    reported[0].repaired.iter().for_each(|program| drop(accepted("check", "ml", program)));
}

#[track_caller]
fn has_none(program: &str) {
    let reported = diagnostics("check", "ml", program);
    assert!(reported[0].repaired.is_empty(), "{reported:#?}");
}

#[test]
fn another_operator() {
    check("1.5 + 2.5", "+", "+.");
    check("let area r = 3.14 * r * r", "* r * r", "*. r *. r");
    check("let mean a b = (sqrt a + sqrt b) / 2", "+ sqrt b) / 2", "+. sqrt b) /. 2.0");
    check(
        "let mean l = List.fold_left (+.) 0. l / List.length l",
        "/ List.length l",
        "/. float_of_int (List.length l)",
    );
    check("\"a\" + \"b\"", "+", "^");
    check("[1] + [2]", "+", "@");
    check("let b = true in !b", "!", "not ");
    check("type p = {mutable x : int};; let f p = p.x := 1", ":=", "<-");
    check("let count = ref 0 in count = !count + 1; print_int !count", "= !", ":= !");
    check("7 % 2", "%", "mod");
}

#[test]
fn another_name() {
    check("let s = \"a\" in List.length s", "List", "String");
    check("let count = 1 in cuont + cuont", "cuont + cuont", "count + count");
    check("String.uppercase \"a\"", "uppercase", "uppercase_ascii");
    check("let f (q : int Queue.t) = List.iter print_int q; 1", "List", "Queue");
    check(
        "let f t = match List.assoc t [(1, 2)] with Some v -> v | None -> 0",
        "assoc",
        "assoc_opt",
    );
    check("length \"a\"", "length", "String.length");
    check("let f ~width = width + 1 in f ~widht:1", "widht", "width");
    check("type t = {name : string};; fun (r : t) -> r.nmae", "nmae", "name");
}

#[test]
fn parentheses() {
    check("let rec clone x n = if n <= 0 then [] else x :: clone x n - 1", "n - 1", "(n - 1)");
    check(
        "let rec clone x n = if n <= 0 then [] else x :: (clone x n) - 1",
        "(clone x n) - 1",
        "clone x (n - 1)",
    );
    check("let twice n = 2 * n;; print_int twice 5", "twice 5", "(twice 5)");
    check("abs -1", "-1", "(-1)");
}

#[test]
fn arguments() {
    check("let add a b = a + b in add 1 2 3", " 3", "");
    check("let add a b = a + b in add (1, 2)", "(1, 2)", "1 2");
    check("let add (a, b) = a + b in add 1 2", "1 2", "(1, 2)");
    check("List.map [1; 2] succ", "[1; 2] succ", "succ [1; 2]");
    check("let f () = 1 in f + 1", "f +", "f () +");
    check("type s = R of int * int;; R 1 2", "1 2", "(1, 2)");
    check("let main () = print_string \"a\" print_string \"b\"", "\"a\"", "\"a\";");
}

#[test]
fn wrapping() {
    check("[1] @ 2", "2", "[2]");
    check("let r = ref 0 in r + 1", "r +", "!r +");
    check("let safe a b = if b = 0 then None else a / b", "a / b", "Some (a / b)");
    check("print_endline (1 + 2)", "(1 + 2)", "(string_of_int (1 + 2))");
    check("let rec len = function [] -> 0 | [h :: t] -> 1 + len t", "[h :: t]", "h :: t");
}

#[test]
fn literals() {
    check("fun x -> x *. 2", "2", "2.0");
    check("List.map succ [1, 2]", ",", ";");
    check("let rec sum = function [] -> [] | h :: t -> h + sum t", "[]", "0");
}

#[test]
fn a_format_or_a_label_gives_way_to_its_argument() {
    check("let show (name : string) = Printf.printf \"100%% %5d\" name", "5d", "5s");
    check("let f ?(port = 80) () = port;; let g (p : int option) = f ~port:p ()", "~", "?");
}

#[test]
fn patterns() {
    check("let stats () = (1, 2, 3.0);; let (n, sum) = stats () in n + sum", "sum)", "sum, _)");
    let inner = "match b with 0 -> 1 | _ -> b";
    let outer =
        format!("type t = A | B | C;; let f t b = match t with A -> {inner} | B -> 2 | C -> 3");
    check(&outer, inner, &format!("({inner})"));
}

#[test]
fn missing_words() {
    check("let g = let a = 1 and go n = go n in go a", "let a", "let rec a");
    let insert = "type t = L | N of t * int;; let rec add x t = match t with L -> N (L, x) | N (l, v) -> N (add l, v)";
    check(insert, "add l", "add x l");
    check("let f n = if n = 0 then 1 else f (n - 1)", "let", "let rec");
    check("let f n = 1 + (if n > 0 then n)", "then n", "then n else 0");
    check("fun n -> if n > 0 then 1", "then 1", "then 1 else 0");
}

#[test]
fn a_mistake_made_twice_is_one_error() {
    check("type p = {x : float; y : float};; {x = 0; y = 1}", "0; y = 1", "0.0; y = 1.0");
    check("let rate = 5;; let f p = p *. rate;; let g p = rate *. p", "5", "5.0");
    check("let r = ref 0 in print_int r; print_int r", "r; print_int r", "!r; print_int !r");
}

#[test]
fn the_uses_of_a_faulty_definition_are_not_blamed_for_it() {
    check("let half x = x / 2.5;; half 1.0 +. half 2.0", "/", "/.");
}

#[test]
fn nothing_is_thrown_away_or_made_up() {
    has_none("let n = 3 in n + true");
    has_none("let f x = x + 1 in f true");
    has_none("[1; 2; true]");
    has_none("fun x -> x x");
    has_none("let f (n : int) = match n with h :: _ -> h | _ -> 0");
    has_none("let f (l : int list option) = List.length l");
    has_none("let f (name : string) = name == None");
    has_none("let () = List.rev [1]");
    has_none("let add a b = a + b in 1 + add 1");
    has_none("1 + List.assoc_opt 1 [(1, 2)]");
    has_none("let add a b = a + b in add 1 2 (* why *) (succ 3) \"four\"");
}

#[test]
fn advice_that_would_add_an_error_is_not_a_fix() {
    has_none("let count = 1 in cuont ^ \"!\"");
    has_none("let f n = if n then 1 else f 0");
    // The phrase would be well-typed, but a later one would not.
    let reported = diagnostics("check", "ml", "let half x = x / 2.0;; let n = half 4 + 1");
    reported[0].repaired.iter().for_each(|program| drop(accepted("check", "ml", program)));
    assert_eq!(reported[0].repaired, ["let half x = x / 2;; let n = half 4 + 1"]);
}

#[test]
fn each_fix_leaves_the_other_errors_as_they_are() {
    let program =
        "let a = 1.5 + 2.5\nlet b = lenght []\nlet c = print_endline (1 + 2)\nlet d = not 'x'";
    let reported = diagnostics("check", "ml", &program.replace("lenght", "List.lenght"));
    assert_eq!(reported.len(), 4);
    for (index, error) in reported[..3].iter().enumerate() {
        let mut others: Vec<&str> = reported.iter().map(|other| &*other.words).collect();
        others.remove(index);
        let left = diagnostics("check", "ml", &error.repaired[0]);
        assert_eq!(left.iter().map(|error| &*error.words).collect::<Vec<_>>(), others);
    }
}

#[test]
fn an_error_deep_in_a_long_phrase_has_its_repair() {
    let lines = (1..1000).map(|line| format!("let f{line} x = f{} x + {line} in\n", line - 1));
    let mut lines: Vec<String> = lines.collect();
    lines.insert(500, "let half x = float x / 2.0 in\n".to_owned());
    check(&format!("let f0 x = x in\n{}half (f999 1)", lines.concat()), "/", "/.");
}
