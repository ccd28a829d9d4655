//! Each rule of Poly, and its shell.

use crate::command::{accepted, diagnostics, microcaml, reports};

#[track_caller]
fn passes(program: &str, result: &str) {
    assert_eq!(accepted("run", "poly", program), result);
}

#[track_caller]
fn fails(program: &str, words: &str) {
    let reported = diagnostics("check", "poly", program);
    assert!(
        matches!(&reported[..], [only] if only.words.contains(words)),
        "{program}\n{reported:#?}"
    );
}

const CLASH: &str = "Cannot unify types";

#[test]
fn t_int_t_true_t_false() {
    passes("3", "3 : Int");
    passes("True", "True : Bool");
    passes("False -- a comment {- {- nested -} -}", "False : Bool");
}

#[test]
fn t_var() {
    passes("let I' = 1; I'", "1 : Int");
    reports("poly", r"\x -> y", "y", "Not in scope: \"y\"");
}

#[test]
fn t_lam() {
    passes(r"\x y -> x", "<<closure>> : forall a b. a -> b -> a");
}

#[test]
fn t_app() {
    passes(r"(\x -> x) 1", "1 : Int");
    fails("1 2", CLASH);
    fails(r"\x -> x x", "Cannot construct the infinite type: a = a -> b");
}

#[test]
fn t_let() {
    passes("let x = 2 in x * x", "4 : Int");
    fails("(let y = 1 + 1 in y) 1", CLASH);
}

#[test]
fn t_gen_and_t_inst() {
    passes(r"let f = (\x -> x) in let g = (f True) in f 3", "3 : Int");
    passes(r"let f = (\x -> x) (\x -> x) in if f True then f 1 else 0", "1 : Int");
    fails(r"(\f -> let g = (f True) in (f 3)) (\x -> x)", CLASH);
}

#[test]
fn t_binop() {
    passes("10 - 3 - 2 * 2 == 3", "True : Bool");
    reports("poly", "1 + True", "True", CLASH);
    fails("True == True", CLASH);
    fails(r"\x -> (x 1) + x", CLASH);
}

#[test]
fn t_if() {
    passes("1 + if 1 == 2 then 3 else 4 + 5", "10 : Int");
    fails(r"\x -> if x then x else 1", CLASH);
    fails("if 1 then 2 else 3", CLASH);
}

#[test]
fn t_fix() {
    passes(r"let y f = fix f; y (\f n -> if n == 0 then 1 else n * f (n - 1)) 5", "120 : Int");
    passes(r"fix (\x -> 1)", "1 : Int");
    passes(r"let one x = 1; fix one", "1 : Int");
    fails(r"(fix (\x -> 1)) 1", CLASH);
    fails("fix 1", CLASH);
}

#[test]
fn a_knot_that_cannot_be_tied_is_an_error() {
    for program in [
        r"fix (\x -> x + 1)",
        r"let next x = x + 1; fix next",
        r"let id x = x; (fix id) + 1",
        r"let id x = x; (fix id) 1 + 1",
        "let rec x = x + 1; x",
    ] {
        assert_eq!(microcaml(&["run", "--lang", "poly", "-"], program).code, 3, "{program}");
    }
}

#[test]
fn the_shell() {
    let input = "let id x = x\nlet twice x =\n  x + x\n:type id\n:type twice 1\n1 + True\n:load examples/scripts/church.poly\nfact 5\n:quit\n2\n";
    let outcome = microcaml(&["--lang", "poly"], input);
    let lines: Vec<&str> = outcome.stdout.lines().collect();
    assert_eq!(
        lines[..4],
        ["id : forall a. a -> a", "twice : Int -> Int", "id : forall a. a -> a", "twice 1 : Int"]
    );
    assert_eq!((lines[lines.len() - 1], outcome.stderr.matches("error").count()), ("120 : Int", 1));
    assert!(
        microcaml(&["test", "examples/scripts/church.poly"], "")
            .stdout
            .contains("\nfact : Int -> Int\n")
    );
}
