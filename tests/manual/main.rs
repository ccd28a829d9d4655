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

use microcaml_compiler::{LibraryItem, LibraryKind, library_items};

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
        "<!-- The rest is generated from runtime/src/library and compiler/src/ml/library. -->\n";
    let path = page("docs/library.md");
    let mut text = refreshed(&path).split_inclusive(END_OF_PROSE).next().unwrap().to_owned();
    let mut items = library_items();
    for item in &mut items {
        if let LibraryKind::Module(_) = item.kind {
            item.module = item.name;
        }
    }
    items.sort_by_key(|item| (item.module, !matches!(item.kind, LibraryKind::Value(_))));
    for module in items.chunk_by(|left, right| left.module == right.module) {
        let title = Some(module[0].module).filter(|title| !title.is_empty());
        let _ = writeln!(text, "\n## {}", title.unwrap_or("Always in scope"));
        if let LibraryKind::Value(_) = module[0].kind {
            text += "\n| name | type | |\n| --- | --- | --- |\n";
        }
        for LibraryItem { name, kind, doc, .. } in module {
            let path = title.map_or(name.to_string(), |title| format!("{title}.{name}"));
            let _ = match kind {
                LibraryKind::Value(ty) => {
                    let ty = Vec::from_iter(ty.split_whitespace()).join(" ");
                    let [path, doc] = [&path, doc].map(|cell| cell.replace('|', "\\|"));
                    writeln!(text, "| `{path}` | `{ty}` | {doc} |")
                }
                LibraryKind::Functor(ty) => writeln!(text, "\n`{path} {ty}`\n\n{doc}"),
                LibraryKind::Module(ty) | LibraryKind::Signature(ty) => {
                    writeln!(text, "\n{doc}\n\n```mli\n{ty}\n```")
                }
            };
        }
    }
    assert_current(&path, &text);
}
