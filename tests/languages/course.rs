//! Each rule of the course's language: the constraints that it adds, and a program that it rejects.

use crate::command::{accepted, diagnostics, microcaml, reports};

/// Checks that `explain` applies `rule` first, gives the constraint set, and ends with the type.
#[track_caller]
fn passes(rule: &str, program: &str, constraints: &str, ty: &str) {
    let explanation = accepted("explain", "course", program);
    assert!(explanation.starts_with(&format!("Derivation\n  [{rule}] ")), "{explanation}");
    assert!(
        explanation.contains(&format!("Constraint set\n  {{{constraints}}}\n")),
        "{explanation}"
    );
    assert!(explanation.ends_with(&format!("- : {ty}")), "{explanation}");
}

#[track_caller]
fn fails(program: &str, code: &str) {
    assert_eq!(
        diagnostics("check", "course", program)
            .iter()
            .map(|report| &*report.code)
            .collect::<Vec<_>>(),
        [code],
        "{program}"
    );
}

#[test]
fn var_lookup() {
    assert!(accepted("explain", "course", "let X = 1 in X").contains("[var-lookup] X : int"));
    fails("x", "MC0002");
}

#[test]
fn int_and_bool() {
    passes("int", "(-5)", "", "int");
    passes("bool", "false", "", "bool");
}

#[test]
fn op_add_sub_div_mult() {
    passes("op-add-sub-div-mult", "1 + 2", "int : int, int : int", "int");
    passes("fun", "fun x -> x * 2", "t1 : int, t1 : int", "int -> int");
    reports("course", "1 + true", "true", "`bool`");
    reports("course", "true / 1", "true", "`bool`");
}

#[test]
fn op_and_or() {
    passes("fun", "fun a -> fun b -> a || b", "t1 : t2, t1 : bool", "bool -> bool -> bool");
    fails("1 && 2", "MC0003");
}

#[test]
fn op_comparison() {
    passes("op-comparison", "\"a\" < \"b\"", "string : string", "bool");
    fails("1 = true", "MC0003");
    assert_eq!(microcaml(&["run", "--lang", "course", "-"], "(fun x -> x) = (fun x -> x)").code, 3);
}

#[test]
fn op_concat() {
    passes("op-concat", "\"a\" ^ \"b\"", "string : string, string : string", "string");
    fails("\"a\" ^ 1", "MC0003");
}

#[test]
fn not() {
    passes("not", "not not true", "bool : bool, bool : bool", "bool");
    fails("not 1", "MC0003");
}

#[test]
fn r#if() {
    passes(
        "fun",
        "fun c -> if c then 1 else 2 + 3",
        "t1 : bool, int : int, int : int, int : int",
        "bool -> int",
    );
    fails("if 1 then 2 else 3", "MC0005");
    fails("if true then 1 else false", "MC0004");
}

#[test]
fn fun() {
    passes("fun", "fun x -> x", "", "'a -> 'a");
}

#[test]
fn app() {
    passes("app", "(fun x -> x) 1", "(t1 -> t1) : (int -> t2)", "int");
    fails("1 2", "MC0008");
    fails("fun x -> x x", "MC0009");
    reports("course", "(fun x -> x + 1) true", "true", "needs `int`");
}

#[test]
fn record() {
    passes("record", "{b = not true; a = 1}", "bool : bool", "{a : int; b : bool}");
    fails("{a = 1; a = 2}", "MC0016");
}

#[test]
fn select() {
    passes("let-no-rec", "let r = {a = {b = 1}} in r.a.b", "", "int");
    fails("fun r -> r.x", "MC0029");
    fails("(1).x", "MC0029");
    fails("{a = 1}.b", "MC0010");
}

#[test]
fn let_no_rec() {
    passes("let-no-rec", "let x = 1 in x", "", "int");
    reports(
        "course",
        "let id = fun x -> x in if id true then id 1 else 0",
        "1",
        "the `ml` language would accept this program",
    );
}

#[test]
fn let_yes_rec() {
    passes(
        "let-yes-rec",
        "let rec f = fun x -> f x in f",
        "t1 : (t2 -> t3), t1 : (t2 -> t3)",
        "'a -> 'b",
    );
    assert_eq!(
        diagnostics("check", "course", "let rec f = fun x -> if x then f 1 else 0 in f true").len(),
        1
    );
    assert_eq!(microcaml(&["run", "--lang", "course", "-"], "let rec x = x + 1 in x").code, 3);
}

#[test]
fn precedence_is_ocamls() {
    assert_eq!(
        accepted("run", "course", "10 - 3 - 2 * 2 = 3 && not false || false"),
        "- : bool = true"
    );
}

#[test]
fn the_example_and_the_repl() {
    assert_eq!(
        microcaml(&["run", "--lang", "course", "examples/scripts/course.ml"], "").stdout,
        "- : {gcd : int; text : string} = {gcd = 6; text = \"ababab\"}\n"
    );
    let session = microcaml(&["--lang", "course"], "def id = fun x -> x;;\nid 1;;\n:type id\n");
    assert_eq!(session.stdout, "val id : 'a -> 'a = <fun>\n- : int = 1\n- : int -> int\n");
}
