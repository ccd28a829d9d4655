//! Each rule of the module calculi, and linking.

use crate::command::{accepted, microcaml, reports};

#[track_caller]
fn passes(program: &str, ty: &str) {
    assert_eq!(accepted("check", "modules", program), ty);
}

#[track_caller]
fn fails(program: &str, blamed: &str, words: &str) {
    reports("modules", program, blamed, words);
}

#[test]
fn unit() {
    passes("()", "- : unit");
}

#[test]
fn empty() {
    passes("struct end", "- : sig end");
}

#[test]
fn expr_id_and_mod_id() {
    passes(
        "struct val x = () mod d = struct end val y = x mod e = d end",
        "- : sig val d : sig end val e : sig end val x : unit val y : unit end",
    );
    fails("link struct end in x", "x", "the module has no member `x`");
}

#[test]
fn r#fn() {
    passes("fun x -> x", "- : 'a -> 'a");
}

#[test]
fn app() {
    passes("(fun x -> x) ()", "- : unit");
    fails("() ()", "()", "there is `()` where a function is needed");
    fails("fun x -> x x", "x", "infinite type");
}

#[test]
fn link() {
    passes("fun m -> link m in f x", "- : sig val f : 'a -> 'b val x : 'a end -> 'b");
    passes("struct val x = () end ⋊ x", "- : unit");
    fails("fun y -> link struct val x = () end in y", "y", "only the members of `m` are in scope");
    fails("link () in x", "()", "cannot be linked");
}

#[test]
fn let_e_and_bind() {
    passes(
        "struct val x = () val x = struct end val y = x end",
        "- : sig val x : unit val y : sig end end",
    );
    fails(
        "struct val id = fun x -> x val a = id () val b = id struct end end",
        "struct end",
        "does not fit",
    );
}

#[test]
fn let_m() {
    passes("fun m -> struct mod d = m end", "- : sig end -> sig val d : sig end end");
    fails("struct mod d = () end", "()", "cannot be bound with `mod`");
}

#[test]
fn subtype_empty_and_width() {
    passes("(fun m -> link m in x) struct val x = () val y = () end", "- : unit");
    fails("(fun m -> link m in x) struct val y = () end", "struct val y = () end", "no member `x`");
    passes(
        "fun f -> struct val x = f struct val a = () end val y = f struct val a = () val b = () end end",
        "- : (sig end -> 'a) -> sig val x : 'a val y : 'a end",
    );
}

#[test]
fn subtype_bind_is_deep() {
    passes(
        "(fun m -> link m in link d in x) struct mod d = struct val x = () val y = () end end",
        "- : unit",
    );
    fails(
        "(fun m -> link m in link d in x) struct mod d = struct end end",
        "struct mod d = struct end end",
        "no member `x`",
    );
}

#[test]
fn subtype_fn_is_contravariant() {
    passes("(fun f -> f struct val x = () val y = () end) (fun m -> link m in x)", "- : unit");
    fails(
        "(fun f -> f struct val x = () end) (fun m -> link m in y)",
        "(fun m -> link m in y)",
        "no member `y`",
    );
}

#[test]
fn a_result_shows_what_flows_into_it() {
    assert_eq!(
        accepted("run", "modules", "(fun m -> m) struct val a = () end"),
        "- : sig val a : unit end = struct val a = () end"
    );
}

#[test]
fn an_open_program_lists_its_requirements_and_runs_once_linked() {
    let program = "examples/scripts/client.mod";
    let library = "examples/scripts/library.mod";
    assert!(
        microcaml(&["check", program], "").stdout.starts_with("requires Logic : sig val no : ")
    );
    assert_eq!(microcaml(&["run", program], "").code, 1);
    assert_eq!(
        microcaml(&["run", program, "--link", library], "").stdout,
        "- : sig val answer : unit end = struct val answer = () end\n"
    );
    let outcome = microcaml(&["run", "--lang", "modules", "-e", "missing", "--link", library], "");
    assert!(
        outcome.code == 1 && outcome.stderr.contains("no member `missing`"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn the_repl_keeps_definitions() {
    let outcome = microcaml(
        &["--lang", "modules"],
        "mod m = struct\n val x = () end\nlink m in y\nlink m in x\n:browse\n",
    );
    assert_eq!(
        outcome.stdout,
        "val m : sig val x : unit end\n- : unit = ()\nval m : sig val x : unit end\n"
    );
}
