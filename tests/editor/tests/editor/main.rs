//! The macros in a real rust-analyzer, over the protocol that editors use. It runs only when asked:
//! `cargo test -p microcaml-editor-tests -- --ignored`. To use another toolchain than the one on
//! `PATH`, put its folders in `MICROCAML_ANALYZER_PATH`.
#![allow(clippy::unwrap_used)]

mod client;
mod project;

use std::path::{Path, PathBuf};
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use client::Client;
use project::Project;
use serde_json::Value;

static PROJECT: LazyLock<Project> = LazyLock::new(Project::write);

/// The tests share one server.
fn client() -> MutexGuard<'static, Client> {
    static CLIENT: LazyLock<Mutex<Client>> = LazyLock::new(|| {
        let mut client = Client::start(&PROJECT.root);
        client.open(&around());
        Mutex::new(client)
    });
    CLIENT.lock().unwrap_or_else(PoisonError::into_inner)
}

fn around() -> PathBuf {
    PROJECT.root.join("src/around.rs")
}

/// An error's first line, and where it starts.
#[derive(Debug, PartialEq)]
struct Shown {
    line: u64,
    column: u64,
    headline: String,
}

fn shown_in(file: &Path) -> Vec<Shown> {
    let read = |diagnostic: &Value| Shown {
        line: diagnostic["range"]["start"]["line"].as_u64().unwrap() + 1,
        column: diagnostic["range"]["start"]["character"].as_u64().unwrap() + 1,
        headline: diagnostic["message"].as_str().unwrap().lines().next().unwrap().to_owned(),
    };
    let mut shown: Vec<Shown> = client().diagnostics(file).iter().map(read).collect();
    shown.sort_by_key(|error| (error.line, error.column));
    shown
}

fn shown_by_rustc(printed: &str) -> Vec<Shown> {
    let read = |error: &str| {
        // A script in a string quotes its own place first, and rustc's comes last.
        let place = error.rsplit_once("--> ").unwrap().1.lines().next().unwrap();
        let mut numbers = place.rsplit(':').map(|number| number.parse().unwrap());
        let column = numbers.next().unwrap();
        let line = numbers.next().unwrap();
        Shown { line, column, headline: error.lines().next().unwrap().to_owned() }
    };
    format!("\n{printed}").split("\nerror: ").skip(1).map(read).collect()
}

#[test]
#[ignore = "needs rust-analyzer"]
fn correct_scripts_show_nothing() {
    let shown = PROJECT.correct.iter().map(|file| (file, shown_in(file)));
    let complaints: Vec<_> = shown.filter(|(_, shown)| !shown.is_empty()).collect();
    assert!(complaints.is_empty(), "{complaints:#?}");
}

#[test]
#[ignore = "needs rust-analyzer"]
fn wrong_scripts_show_what_rustc_shows() {
    // The editor does not need a quoted string's text, so it does not miss it.
    let cases = PROJECT.wrong.iter().filter(|(_, printed)| !printed.contains("quoted string"));
    let both = cases.map(|(file, printed)| (file, shown_in(file), shown_by_rustc(printed)));
    let differences: Vec<_> = both.filter(|(_, editor, rustc)| editor != rustc).collect();
    assert!(differences.is_empty(), "{differences:#?}");
}

#[test]
#[ignore = "needs rust-analyzer"]
fn the_rust_around_a_script_keeps_its_types() {
    for (name, ty) in [
        ("due", "i64"),
        ("halves", "Vec<String>"),
        ("ranges", "Vec<i64>"),
        ("quoted", "String"),
        ("area = shapes", "f64"),
        ("guessed", "bool"),
        ("after", "bool"),
    ] {
        let hover = client().ask("hover", &around(), &format!("let ¦{name}")).to_string();
        assert!(hover.replace(", Global", "").contains(&format!(": {ty}")), "{name}: {hover}");
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn completions_work_around_a_script_and_in_its_captures() {
    for (place, wanted) in [
        ("halves.¦len", "push"),
        ("shapes::¦area", "area"),
        ("Shape::¦Square", "Circle"),
        ("$order.c¦ents", "member"),
        ("$typed.¦ }", "cents"),
    ] {
        let completions = client().ask("completion", &around(), place);
        let mut items = completions["items"].as_array().into_iter().flatten();
        assert!(items.any(|item| item["label"].as_str().unwrap().starts_with(wanted)), "{place}");
    }
}

#[test]
#[ignore = "needs rust-analyzer"]
fn captures_lead_to_their_definitions() {
    let line_of = |text| include_str!("around.rs").lines().position(|line| line.contains(text));
    for (place, definition) in [
        ("$order.c¦ents", "cents: u32"),
        ("$o¦rder.cents", "fn correct"),
        ("$placed.c¦ents", "cents: u32"),
    ] {
        let found = client().ask("definition", &around(), place);
        let lines = found.as_array().into_iter().flatten();
        let lines: Vec<_> = lines
            .map(|diagnostic| diagnostic["range"]["start"]["line"].as_u64().unwrap() as usize)
            .collect();
        assert_eq!(lines, [line_of(definition).unwrap()], "{place}: {found}");
    }
}
