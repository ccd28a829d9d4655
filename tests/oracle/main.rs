//! Comparisons with OCaml 4.13 and with two corpora. They need what the other tests do not, so they
//! run only when asked: `MICROCAML_CORPORA=folder cargo test --workspace --test oracle -- --ignored`.
#![allow(clippy::unwrap_used)]

#[path = "../command/mod.rs"]
mod command;
mod library;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use microcaml_generated_tests::{Flavour, check, programs};

use crate::command::{Outcome, PROJECT, diagnostics, microcaml, outcome_of};

fn ocaml(command: &[&str], program: &str) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("main.ml"), program).unwrap();
    outcome_of(
        Command::new(command[0])
            .args(&command[1..])
            .args(["-w", "-a", "main.ml"])
            .current_dir(&folder),
        "",
    )
}

fn folded(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The last type of each top-level value, or `None` for a program that was rejected.
fn values(outcome: &Outcome) -> Option<BTreeMap<String, String>> {
    // OCaml keeps this name, from the generated programs' `Map.Make (Int)`, in more places than we do.
    let unwrapped = outcome.stdout.replace("\n ", " ").replace("Keyed.key", "int");
    let lines = unwrapped.lines().filter_map(|line| line.strip_prefix("val ")?.split_once(" :"));
    let top_level = lines.filter(|(name, _)| !name.starts_with(char::is_uppercase));
    (outcome.code == 0).then(|| top_level.map(|(name, ty)| (name.to_owned(), folded(ty))).collect())
}

#[track_caller]
fn assert_typed_as_in_ocaml(program: &str) -> bool {
    let ours = values(&microcaml(&["check", "-"], program));
    assert_eq!(ours, values(&ocaml(&["ocamlc", "-i"], program)), "{program}");
    ours.is_some()
}

fn corpus(name: &str) -> Vec<serde_json::Value> {
    let folder = std::env::var("MICROCAML_CORPORA")
        .expect("MICROCAML_CORPORA names the folder of the corpora");
    fs::read_to_string(Path::new(&folder).join(name))
        .unwrap()
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
#[ignore = "needs OCaml"]
fn the_conformance_outputs_are_ocamls() {
    for entry in fs::read_dir(Path::new(PROJECT).join("tests/conformance")).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_str().unwrap();
        if name.ends_with(".ml") && !name.starts_with("own_") {
            let program = fs::read_to_string(&path).unwrap();
            assert_eq!(
                ocaml(&["ocaml"], &program).stdout,
                fs::read_to_string(path.with_extension("out")).unwrap(),
                "{name}"
            );
        }
    }
}

#[test]
#[ignore = "needs OCaml"]
fn the_transcript_of_the_toplevel_is_ocamls() {
    let answers = outcome_of(
        Command::new("ocaml").args(["-noprompt", "-noinit", "-no-version", "-w", "-a"]),
        include_str!("../conformance/toplevel/phrases.ml"),
    );
    assert_eq!(
        answers.stdout.trim_end(),
        include_str!("../conformance/toplevel/phrases.out").trim_end()
    );
}

#[test]
#[ignore = "needs OCaml"]
fn random_programs_print_as_in_ocaml() {
    check(300, programs(Flavour::Portable), |text| {
        let ours = microcaml(&["run", "-"], &text);
        let theirs = ocaml(&["ocaml"], &text);
        assert_eq!(
            (ours.code, ours.stdout),
            (0, theirs.stdout),
            "{}{}",
            ours.stderr,
            theirs.stderr
        );
        1
    });
}

#[test]
#[ignore = "needs OCaml"]
fn mutated_programs_are_judged_as_by_ocaml() {
    let accepted =
        check(600, programs(Flavour::Mutated), |text| assert_typed_as_in_ocaml(&text).into());
    assert!(accepted >= 30, "{accepted} were well-typed");
}

#[test]
#[ignore = "needs OCaml and the corpora"]
fn corpus_fixes_have_ocamls_types() {
    let entries = corpus("student-errors.jsonl");
    for fix in entries.iter().map(|entry| entry["fix"].as_str().unwrap()).collect::<BTreeSet<_>>() {
        assert!(assert_typed_as_in_ocaml(fix), "{fix}");
    }
}

#[test]
#[ignore = "needs the corpora"]
fn corpus_mistakes_are_type_errors() {
    for entry in corpus("student-errors.jsonl") {
        let reported = diagnostics("check", "ml", entry["bad"].as_str().unwrap());
        assert!(
            reported.iter().any(|report| ("MC0003"..="MC0014").contains(&&*report.code)),
            "{}: {reported:?}",
            entry["id"]
        );
    }
}

#[test]
#[ignore = "needs the corpora"]
fn corpus_exercises_print_their_results() {
    for entry in corpus("exercises.jsonl") {
        let outcome = microcaml(&[], entry["code"].as_str().unwrap());
        let unwrapped = outcome.stdout.replace("\n ", " ").replace("=\n", "= ");
        let mut answers = unwrapped.lines().map(folded);
        for result in entry["results"].as_array().unwrap() {
            assert!(
                answers.any(|answer| answer == *result),
                "{}: {result}\n{outcome:?}",
                entry["id"]
            );
        }
    }
}
