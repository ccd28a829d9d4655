//! Long programs work, and those past a limit get a clear error.

use crate::command::{accepted, diagnostics, microcaml};

fn numbered(count: usize, item: impl Fn(usize) -> String) -> String {
    (1..=count).map(item).collect()
}

#[track_caller]
fn too_large(language: &str, program: &str, words: &str) {
    let reported = diagnostics("run", language, program);
    assert!(
        matches!(&reported[..], [only] if only.code == "MC0023" && only.words.contains(words)),
        "{:?}",
        reported.first().map(|report| &report.words)
    );
}

#[test]
fn long_programs_are_ordinary() {
    let result = |program: String| accepted("run", "ml", &program);
    assert_eq!(
        result(format!("List.length [{}]", numbered(50_000, |n| format!("{n}; ")))),
        "- : int = 50000"
    );
    assert_eq!(
        result(format!(
            "let x = 1 in List.length [{}]",
            numbered(50_000, |n| format!("x + {n}; "))
        )),
        "- : int = 50000"
    );
    assert_eq!(
        result(format!("0{}", numbered(5_000, |n| format!(" + {n}")))),
        "- : int = 12502500"
    );
    assert_eq!(
        result(format!(
            "let x0 = abs 0 in {} x5000",
            numbered(5_000, |n| format!("let x{n} = x{} + 1 in\n", n - 1))
        )),
        "- : int = 5000"
    );
    assert_eq!(
        result(format!(
            "match 777 with {} | _ -> 0",
            numbered(1_000, |n| format!("| {n} -> {}\n", 2 * n))
        )),
        "- : int = 1554"
    );
    assert_eq!(
        result(format!(
            "type t = {};; (function {}) C999",
            numbered(1_000, |n| format!("| C{n} ")),
            numbered(1_000, |n| format!("| C{n} -> {n}\n"))
        )),
        "- : int = 999"
    );
    assert_eq!(
        result(format!(
            "let n = 4999 in {} 0",
            numbered(5_000, |n| format!("if n = {n} then {n} else\n"))
        )),
        "- : int = 4999"
    );
}

#[test]
fn big_values_print() {
    assert!(accepted("run", "ml", "List.init 1000000 Fun.id").ends_with("; 999998; 999999]"));
    let deep = "type t = Z | S of t;; let rec grow n t = if n = 0 then t else grow (n - 1) (S t);; grow 1000000 Z";
    assert!(accepted("run", "ml", deep).contains("S (S ..."));
}

#[test]
fn nesting_has_a_limit() {
    let nested = |depth| "(".repeat(depth) + "1" + &")".repeat(depth);
    assert_eq!(accepted("run", "ml", &nested(19_000)), "- : int = 1");
    for language in ["ml", "course", "poly", "modules"] {
        too_large(language, &nested(1_000_000), "nested deeper");
    }
    too_large("mypl", &format!("void main() {{ print({}) }}", nested(100_000)), "nested deeper");
    too_large("ml", &("1".to_owned() + &" + 1".repeat(100_000)), "nested deeper");
    too_large("ml", &format!("fun ({}x) -> 1", "Some ".repeat(100_000)), "nested deeper");
    too_large("ml", &format!("(1{})", ", 1".repeat(20_000)), "10000 items");
}

#[test]
fn exponential_types_are_refused_or_cut() {
    let doubling = |count| {
        "let f0 x = (x, x)\n".to_owned()
            + &numbered(count, |n| format!("let f{n} x = f{0} (f{0} x)\n", n - 1))
    };
    assert!(accepted("check", "ml", &doubling(6)).ends_with('…'));
    too_large("ml", &doubling(40), "too large to infer");
    let sharing = "val a0 = ()".to_owned()
        + &numbered(60, |n| format!(" val a{n} = struct val l = a{0} val r = a{0} end", n - 1));
    assert_eq!(
        microcaml(&["run", "--lang", "modules", "-"], sharing + ";; (fun x -> x) a60").code,
        0
    );
}

#[test]
fn errors_have_a_limit() {
    let reported =
        diagnostics("check", "ml", &numbered(2_000, |n| format!("let x{n} = {n} + true\n")));
    assert!(
        reported.len() == 50
            && reported[49].words.ends_with("only the first 50 problems are shown")
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_cap_on_memory_gives_an_error() {
    let programs = [
        "let rec f l = f (1 :: l) in f []",
        "Array.make 100000000 0",
        "let rec f s = f (s ^ s) in f \"a\"",
        "let rec f n = List.map f [n] |> List.length in f 0",
    ];
    for program in programs {
        let capped =
            ["-c", "ulimit -v 400000; exec \"$0\" run -e \"$1\"", crate::command::BINARY, program];
        let outcome = crate::command::outcome_of(std::process::Command::new("sh").args(capped), "");
        assert!(
            outcome.code == 3 && outcome.stderr.contains("out of memory"),
            "{program}: {outcome:?}"
        );
    }
}
