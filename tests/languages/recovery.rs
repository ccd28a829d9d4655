//! Going on after a syntax error.

use microcaml_compiler::meter::{self, Budget};
use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, Language};

/// Each error, after its line.
fn errors(language: Language, text: &str) -> Vec<String> {
    meter::run(&Budget::new(), || {
        let mut compiler = Compiler::new(language);
        let errors = compiler.check(Source::new("", text)).err().unwrap_or_default();
        let line = |span| compiler.sources().locate(span).line;
        errors
            .iter()
            .map(|error| format!("{}: {}", line(error.labels[0].span), error.message))
            .collect()
    })
}

#[track_caller]
fn check(language: Language, text: &str, expected: &[&str]) {
    assert_eq!(errors(language, text), expected);
    assert_eq!(errors(language, &text.replace('\n', "\r\n")), expected);
}

#[test]
fn an_unfinished_definition_does_not_swallow_the_next() {
    let text = "let f x = x +\nlet g = 1\nlet h y = (g + y\nlet k = 2";
    check(
        Language::Ml,
        text,
        &["1: expected an expression after this", "4: expected `)`, found `let`"],
    );
}

#[test]
fn a_body_that_is_not_indented_stays_whole() {
    check(
        Language::Ml,
        "let f x =\nlet y = 1 in\nlet z = ) in\nlet w = 2 in\nw",
        &["3: expected an expression, found `)`"],
    );
}

#[test]
fn each_item_of_a_structure_has_its_own_error() {
    let text = "module M = struct\n  let a = [1; 2\n  let b = 3 )\n  let c = 4\nend\nlet d = M.c +";
    let expected = [
        "3: expected `]`, found `let`",
        "3: expected `end`, found `)`",
        "6: expected an expression after this, but the program ends",
    ];
    check(Language::Ml, text, &expected);
}

#[test]
fn a_bad_character_is_the_only_error_of_its_phrase() {
    let expected = ["1: `“` is a curly quote (U+201C)", "2: expected an expression, found `)`"];
    check(Language::Ml, "let a = “in”\nlet b = )", &expected);
}

#[test]
fn nothing_is_said_of_what_an_open_string_has_turned_inside_out() {
    check(
        Language::Ml,
        "let a = \"x\nlet b = \") in\"\nlet c = 1",
        &["2: this string is never closed"],
    );
}

#[test]
fn the_other_languages_go_on_too() {
    check(
        Language::Course,
        "def a = 1 +;;\ndef b = 2\ndef c = 3;;",
        &["1: expected an expression, found `;;`", "3: expected `;;`, found `def`"],
    );
    check(
        Language::Poly,
        "let a = \\x -> ;\nlet b = 1;\nlet c = (2;",
        &["1: expected an expression, found `;`", "3: expected `)`, found `;`"],
    );
    let modules = "val a = fun x ->\nmod m = struct\n  val b = (\n  val c = ()\nend";
    check(
        Language::Modules,
        modules,
        &["2: expected an expression, found `mod`", "4: expected an expression, found `val`"],
    );
    let mypl =
        "void main() {\n  if (1 > ) {\n    print(1)\n  }\n  print(2\n\nint f() {\n  return 1\n}";
    check(
        Language::MyPl,
        mypl,
        &[
            "2: expected an expression, found `)`",
            "5: expected `}` after this",
            "7: expected `)`, found `int`",
        ],
    );
}

#[test]
fn one_stray_token_is_one_error() {
    check(
        Language::MyPl,
        "void main() {\n  int x = 1;\n  print(x));\n}",
        &["2: expected a statement, found `;`", "3: expected a statement, found `)`"],
    );
    check(
        Language::MyPl,
        "struct P {\n  int .x,\n  P y,\n  P z\n}",
        &["2: expected a name, found `.`"],
    );
    check(Language::MyPl, "void main() { int x = 1; }", &["1: expected a statement, found `;`"]);
    check(Language::MyPl, "void main() {\n  print((1, 2))\n}", &["2: expected `)`, found `,`"]);
    check(
        Language::Modules,
        "mod m = struct\n  val a = ( () in ())\nend",
        &["2: expected `)`, found `in`"],
    );
    check(
        Language::Ml,
        "module M = struct\nlet a = (1\nlet b = 2\nend",
        &["3: expected `)`, found `let`"],
    );
}

#[test]
fn very_many_errors_are_cut_short() {
    for line in ["let a = )\n", "let a = §\n", "let a = 1 +\n", "module M = struct\n let a = (\n"]
    {
        let errors = errors(Language::Ml, &line.repeat(5_000));
        assert!((1..=50).contains(&errors.len()), "{line}: {}", errors.len());
    }
}
