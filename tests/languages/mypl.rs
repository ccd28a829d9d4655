//! Each of MyPL's 27 rules, its built-ins, and how it runs.

use crate::command::{accepted, diagnostics, microcaml, reports};

const DECLARATIONS: &str =
    "struct S { int n, array int items } int f(int a, string b) { return a } void g() { }\n";

/// A program, from statements for `main` or from declarations that end with `@`.
fn program(text: &str) -> String {
    let (declarations, statements) = text.split_once('@').unwrap_or(("", text));
    format!("{DECLARATIONS}{declarations} void main() {{ {statements} }}")
}

macro_rules! rules {
    ($($name:ident $number:literal: $passing:literal, $($failing:literal => $blamed:literal),*;)*) => {$(
        #[test]
        fn $name() {
            let derivation = accepted("explain", "mypl", &program($passing));
            assert!(derivation.contains(concat!("[rule ", $number, "]")), "{derivation}");
            $(reports("mypl", &program($failing), $blamed, concat!("rule ", $number, " is broken"));)*
        }
    )*};
}

rules! {
    rule_01_arithmetic 1: "double d = 1.0 / 2.0", "int n = 1 + 2.0" => "2.0", "print('a' - 'b')" => "'a'", "print(1 * null)" => "null";
    rule_02_equality 2: "print((new S == null) != true)", "print(1 == 1.0)" => "1.0";
    rule_03_order 3: "print(\"a\" <= \"b\")", "print(true < false)" => "true", "print(1 > null)" => "null";
    rule_04_and 4: "print(true and false)", "print(true and 1)" => "1";
    rule_05_or 5: "print(true or false)", "print(null or true)" => "null";
    rule_06_not 6: "print(not true)", "print(not 1)" => "1";
    rule_07_variable 7: "int n = null  S s = g()", "int n = 1.0" => "1.0", "void v = null" => "void", "T t = null" => "T";
    rule_08_assignment 8: "S s = new S  s.n = null", "int n = 1  n = 'c'" => "'c'";
    rule_09_while 9: "while (false) { }", "while (null) { }" => "null";
    rule_10_for_start 10: "for (int i = null; false; i = 1) { int i = 2 }", "for (int i = true; false; i = 1) { }" => "true";
    rule_11_for_condition 11: "for (int i = 0; i < 1; i = 1) { }", "for (int i = 0; 7; i = 1) { }" => "7";
    rule_12_for_step 12: "for (int i = 0; false; i = null) { }", "for (int i = 0; false; i = 1.5) { }" => "1.5";
    rule_13_if 13: "if (true) { } else { }", "if (1) { }" => "1";
    rule_14_elseif 14: "if (true) { } elseif (false) { }", "if (true) { } elseif ('c') { }" => "'c'";
    rule_15_struct 15: "struct T { T next, S s } @", "struct T { void v } @" => "void", "struct T { U u } @" => "U";
    rule_16_field 16: "S s = new S  int n = s.n", "S s = new S  print(s.m)" => "m", "int k = 1  print(k.n)" => "k";
    rule_17_new_struct 17: "S s = new S", "print(new U == null)" => "new U", "int n = new int" => "new int";
    rule_18_function 18: "S S(S s) { return s } @", "void h(void v) { } @" => "void", "U h() { } @" => "U";
    rule_19_call 19: "int n = f(null, \"b\")", "f(1, 2)" => "2", "f(1)" => "f(1)", "h()" => "h", "print(new S)" => "new S", "to_int(1)" => "1";
    rule_20_return 20: "int h() { return null } @ return null", "int h() { return 'c' } @" => "'c'", "return 1" => "1";
    rule_21_array_variable 21: "array int a = null", "array int a = new double[1]" => "new double[1]", "array int a = 1" => "1";
    rule_22_array_assignment 22: "array S a = null  a = new S[1]", "array S a = null  a = new S" => "new S";
    rule_23_new_array 23: "array S a = new S[2]", "array S a = new S[1.5]" => "1.5", "print(length(new void[1]))" => "new void[1]";
    rule_24_index 24: "S s = new S  int n = s.items[0]", "array int a = null  print(a[true])" => "true", "string t = \"\"  print(t[0])" => "t";
    rule_25_array_field 25: "struct T { array T all } @", "struct T { array void all } @" => "array void";
    rule_26_array_parameter 26: "void h(array S all) { } @", "void h(array void all) { } @" => "array void";
    rule_27_array_result 27: "array int h() { return new int[1] } @", "array void h() { } @" => "array void";
}

#[test]
fn declarations_are_unique() {
    let repeats = [
        "void g() { } @",
        "struct S { } @",
        "struct T { int a, int a } @",
        "void h(int a, int a) { } @",
        "void h(int a) { int a = 1 } @",
        "void get() { } @",
    ];
    for text in repeats.map(program).iter().map(String::as_str).chain([
        "void f() { }",
        "int main() { }",
        "void main(int a) { }",
        "",
    ]) {
        assert_eq!(
            diagnostics("check", "mypl", text)
                .iter()
                .map(|report| &*report.code)
                .collect::<Vec<_>>(),
            ["MC0032"],
            "{text}"
        );
    }
}

#[test]
fn syntax_is_strict() {
    for text in [
        "print(02)",
        "print(32.)",
        "print(1e3)",
        "print(-1)",
        "print(5 % 2)",
        "int n = 1;",
        "int n",
        "f(1, \"b\",)",
        "struct T { int a, } @",
        "int _n = 1",
        "print('')",
        "return",
    ] {
        assert!(
            matches!(&*diagnostics("check", "mypl", &program(text))[0].code, "MC0001" | "MC0024"),
            "{text}"
        );
    }
}

#[track_caller]
fn prints(text: &str, expected: &str) {
    assert_eq!(accepted("run", "mypl", &program(text)), expected);
}

#[test]
fn operators_nest_to_the_right_with_a_warning() {
    prints("print(10 - 3 - 2) print(2 * 3 + 4) print(not true or true)", "914false");
    reports(
        "mypl",
        &program("print(1 + 2 * 3 + 4)"),
        "1 + 2 * 3 + 4",
        "reads `a * b + c` as `a * (b + c)`",
    );
    assert!(
        diagnostics(
            "check",
            "mypl",
            &program("print(1 + 2 + 3 * 4) print((1 - 2) - 3) print(1 < 2 + 3) print(not 1 == 2)")
        )
        .is_empty()
    );
}

#[test]
fn values_and_built_ins() {
    prints(
        "bool say(bool b) { print(b) return b } @ print(say(false) and say(true))",
        "falsetruefalse",
    );
    prints(
        "S a = new S  S b = a  b.n = 1  print(a == b) print(a == new S) print(a.n) print(a.items == null) print(g())",
        "truefalse1truenull",
    );
    prints(
        "print(to_string(1.5)) print(to_int(2.9)) print(to_int(\"-3\")) print(to_double(\"4\")) print(get(1, \"a\\tb\")) print(length(\"abc\"))",
        "1.5000002-34.000000\t3",
    );
    prints(
        "int n = 1  if (true) { int n = n + 1  print(n) } print(n) print(7 / 2) print(\"a\" == \"a\") # a comment\n",
        "213true",
    );
}

#[test]
fn run_time_errors_name_their_place() {
    let cases = [
        ("int n = null  print(1 + n)", "n"),
        ("S s = null  s.n = 1", "s"),
        ("array int a = new int[2]  print(a[2])", "a[2]"),
        ("array int a = new int[0 - 1]", "new int[0 - 1]"),
        ("print(1 / 0)", "1 / 0"),
        ("print(to_int(\"1x\"))", "to_int(\"1x\")"),
        ("print(get(0, \"\"))", "get(0, \"\")"),
        ("bool b = null  if (b) { }", "b"),
        ("print(concat(null, \"\"))", "null"),
    ];
    for (text, place) in cases {
        let reported = diagnostics("run", "mypl", &program(text));
        assert!(
            matches!(&reported[..], [only] if only.code == "MC0034" && only.blamed == place),
            "{text}: {reported:?}"
        );
    }
    assert_eq!(microcaml(&["run", "--lang", "mypl", "-"], program("print(1 / 0)")).code, 3);
}

#[test]
fn the_examples() {
    assert_eq!(
        microcaml(&["run", "examples/scripts/search_tree.mypl"], "").stdout,
        "10 20 30 40 50 60 70 \nheight 3\nhas 40: true\nhas 45: false\n"
    );
    assert!(
        microcaml(&["run", "examples/scripts/average.mypl"], "1\n2\n")
            .stdout
            .ends_with("2 numbers, average 1.500000\n")
    );
}
