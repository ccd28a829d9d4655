//! Keeps the manual true. With `UPDATE_DOCS=1`, rewrites what is out of date; read the diff.
#![cfg(unix)]
#![allow(clippy::unwrap_used)]

#[path = "../command/mod.rs"]
mod command;

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use microcaml_compiler::diagnostic::Code;

use crate::command::{BINARY, PROJECT, accepted, microcaml, outcome_of};

fn page(name: &str) -> PathBuf {
    Path::new(PROJECT).join(name)
}

#[track_caller]
fn assert_current(path: &Path, text: &str) {
    let old = fs::read_to_string(path).unwrap_or_default();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        return fs::write(path, text).unwrap();
    }
    let difference = old.lines().zip(text.lines()).find(|(old, new)| old != new);
    assert!(
        old == text,
        "{} is out of date at {difference:?}; run the tests with UPDATE_DOCS=1",
        path.display()
    );
}

/// Runs each command of a `console` block, and puts what it prints after it.
fn replay(block: &str) -> String {
    let path = format!(
        "{}:{}",
        Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let run = |command: &str| {
        let outcome = outcome_of(
            Command::new("sh")
                .args(["-c", &format!("exec 2>&1; {command}")])
                .env("PATH", &path)
                .env("NO_COLOR", "1")
                .current_dir(PROJECT),
            "",
        );
        format!("$ {command}\n{}", outcome.stdout)
    };
    block.lines().filter_map(|line| line.strip_prefix("$ ")).map(run).collect()
}

/// The page with its transcripts replayed. Its `ocaml` blocks must run.
fn refreshed(path: &Path) -> String {
    let refresh =
        |(index, part): (usize, &str)| match part.split_once('\n').filter(|_| index % 2 == 1) {
            Some(("console", block)) => format!("console\n{}", replay(block)),
            Some(("ocaml", program)) => {
                accepted("run", "ml", program);
                part.to_owned()
            }
            _ => part.to_owned(),
        };
    fs::read_to_string(path)
        .unwrap()
        .split("```")
        .enumerate()
        .map(refresh)
        .collect::<Vec<_>>()
        .join("```")
}

#[test]
fn transcripts_are_what_the_command_prints() {
    let pages = fs::read_dir(page("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .chain([page("README.md")]);
    for path in pages.filter(|path| !path.ends_with("errors.md") && !path.ends_with("library.md")) {
        assert_current(&path, &refreshed(&path));
    }
}

#[test]
fn the_examples_of_the_error_page_give_their_codes() {
    let catalog = refreshed(&page("docs/errors.md"));
    assert_current(&page("docs/errors.md"), &catalog);
    let entries: Vec<&str> = catalog.split("\n## ").skip(1).collect();
    assert_eq!(entries.len(), Code::ALL.len());
    for (code, entry) in Code::ALL.iter().zip(entries) {
        // Only Rust code gets the codes whose examples are in Rust, and doctests compile those.
        assert!(
            entry.starts_with(&code.to_string())
                && (entry.contains(&format!("[{code}]: ")) || entry.contains("```rust")),
            "{entry}"
        );
        assert_eq!(
            microcaml(&["--explain", &code.to_string()], "").stdout.lines().next(),
            entry.lines().next()
        );
    }
}

#[test]
fn the_library_page_comes_from_the_declarations() {
    const END_OF_PROSE: &str =
        "<!-- The rest is generated from the declarations in runtime/src/library. -->\n";
    let path = page("docs/library.md");
    let mut text = refreshed(&path).split_inclusive(END_OF_PROSE).next().unwrap().to_owned();
    let module_of = |name: &'static str| {
        name.rsplit_once('.')
            .filter(|_| name.starts_with(char::is_uppercase))
            .map_or("", |(module, _)| module)
    };
    let mut entries: Vec<_> = microcaml_runtime::library::public()
        .flat_map(|primitive| {
            primitive.names.iter().map(move |name| (module_of(name), *name, primitive))
        })
        .collect();
    entries.sort_by_key(|&(module, _, _)| module);
    for module in entries.chunk_by(|(left, ..), (right, ..)| left == right) {
        let (title, ..) = module[0];
        let _ = writeln!(
            text,
            "\n## {}\n\n| name | type | |\n| --- | --- | --- |",
            if title.is_empty() { "Always in scope" } else { title }
        );
        for (_, name, primitive) in module {
            let doc = if *name == primitive.name() {
                primitive.doc.trim().to_owned()
            } else {
                format!("The same as `{}`.", primitive.name())
            };
            let _ = writeln!(
                text,
                "| `{}` | `{}` | {} |",
                name.replace('|', "\\|"),
                primitive.signature,
                doc.replace('|', "\\|")
            );
        }
    }
    assert_current(&path, &text);
}
