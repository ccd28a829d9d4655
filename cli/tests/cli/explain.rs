//! `explain` and `unify`.

use insta::assert_snapshot;

use crate::command::{accepted, microcaml};

fn explained(language: &str, program: &str) -> String {
    let outcome = microcaml(&["explain", "--lang", language, "-"], program);
    format!("{program}\n\n{}{}", outcome.stdout, outcome.stderr)
}

#[test]
fn s_combinator() {
    assert_snapshot!(explained("ml", "fun x y z -> x z (y z)"));
}

#[test]
fn poly_sum_of_three() {
    assert_snapshot!(explained("poly", r"\x y z -> x + y + z"));
}

#[test]
fn poly_compose() {
    assert_snapshot!(explained("poly", "let compose f g x = f (g x);"));
}

#[test]
fn generalization_and_instantiation() {
    assert_snapshot!(explained("ml", "let id x = x in (id 1, id true)"));
}

#[test]
fn occurs_check() {
    assert_snapshot!(explained("ml", "fun x -> x x"));
}

#[test]
fn unification() {
    let pairs = [
        ["f(x, g(y))", "f(g(z), w)"],
        ["x", "f(x)"],
        ["f(a, x)", "f(b, y)"],
        ["f(x, x)", "f(g(y), g(a))"],
        ["'a -> 'a", "int -> 'b"],
        ["f(x)", "f(x, y)"],
    ];
    assert_snapshot!(
        pairs
            .map(|[left, right]| format!(
                "{left}  with  {right}\n{}",
                microcaml(&["unify", left, right], "").stdout
            ))
            .join("\n")
    );
}

#[test]
fn the_page_escapes_the_program_and_stands_alone() {
    let page = microcaml(
        &["explain", "--html", "-"],
        "\"</pre><script>alert(1)</script> @@tree@@\" ^ \"&\"",
    )
    .stdout;
    assert!(page.contains("&lt;/pre&gt;&lt;script&gt;alert(1)&lt;/script&gt; @@tree@@"));
    assert_eq!(page.matches("<script").count(), 1);
    assert!(!page.contains("http") && !page.contains("src="));
}

#[test]
fn the_other_languages_list_their_rules() {
    assert!(
        accepted("explain", "modules", "(fun m -> link m in x) struct val x = () end")
            .contains("adds (1) sig val x : t2 end ≥ sig val x : unit end")
    );
    let derivation = accepted("explain", "mypl", "void main() { int n = 1 + 2 }");
    assert!(
        derivation.contains("[rule 7] int n = 1 + 2\n      [rule 1] 1 + 2 : int"),
        "{derivation}"
    );
}
