//! The floors of the compiler and of the macros. A module may use only those on the floors below.
#![allow(clippy::unwrap_used)]

use std::fs;
use std::path::{Path, PathBuf};

#[test]
fn the_compiler_is_in_floors() {
    check(
        "src",
        &[],
        &[
            &["compiler", "ide"],
            &["front_end"],
            &["toplevel"],
            &["ml", "calculi", "mypl", "backend"],
            &["explain", "survey"],
            &["types", "ir", "lexer"],
            &["base"],
        ],
    );
}

#[test]
fn so_is_the_ml_family() {
    check(
        "src/ml",
        &["ml"],
        &[
            &["lower"],
            &["blame"],
            &["repair"],
            &["matching", "unused", "exports", "imports", "host"],
            &["check"],
            &["syntax", "library"],
            &["problem"],
        ],
    );
}

#[test]
fn the_macros_run_in_a_line() {
    check(
        "../macros/src",
        &[],
        &[&["expansion"], &["convert"], &["script"], &["input"], &["derive", "editor", "names"]],
    );
}

/// `floors` list all the modules in `folder`, which is at `path` in its crate, from the top down.
fn check(folder: &str, path: &[&str], floors: &[&[&str]]) {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let floor_of = |module: &str| floors.iter().position(|floor| floor.contains(&module));
    for file in rust_files(&folder) {
        let relative = file.strip_prefix(&folder).unwrap().with_extension("");
        let inner = relative.iter().map(|name| name.to_str().unwrap());
        let module: Vec<&str> = path
            .iter()
            .copied()
            .chain(inner)
            .filter(|name| !["mod", "lib"].contains(name))
            .collect();
        let Some(own) = module.get(path.len()) else { continue };
        let own_floor = floor_of(own).unwrap_or_else(|| panic!("`{own}` has no floor"));
        let text = fs::read_to_string(&file).unwrap();
        for used in used_paths(&text, &module) {
            if let Some([other, ..]) = used.strip_prefix(path) {
                let is_allowed = other == own || floor_of(other) > Some(own_floor);
                assert!(is_allowed, "{} uses `{}`", file.display(), used.join("::"));
            }
        }
    }
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let all = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// Where each path of `module` that starts with `crate` or `super` leads.
fn used_paths<'t>(text: &'t str, module: &[&'t str]) -> Vec<Vec<&'t str>> {
    let starts = text.match_indices("crate::").chain(text.match_indices("super::"));
    let mut paths = Vec::new();
    for (start, _) in starts {
        let line = text[..start].rsplit('\n').next().unwrap();
        // An indented import belongs to a module inside this one, or to generated code.
        let is_nested = line.starts_with(' ') && line.trim() == "use";
        if line.ends_with("::")
            || line.contains("quote!")
            || is_nested && text[start..].starts_with("super")
        {
            continue;
        }
        read_path(&mut &text[start..], module.to_vec(), &mut paths);
    }
    paths
}

/// Reads the rest of `path`, or of each that a list in braces makes of it.
fn read_path<'t>(text: &mut &'t str, mut path: Vec<&'t str>, paths: &mut Vec<Vec<&'t str>>) {
    let is_in_path = |letter: char| letter.is_alphanumeric() || "_:".contains(letter);
    let (names, rest) = text.split_at(text.find(|letter| !is_in_path(letter)).unwrap());
    for name in names.split_terminator("::") {
        match name {
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" => {}
            _ => path.push(name),
        }
    }
    *text = rest;
    if !text.starts_with('{') {
        return paths.push(path);
    }
    while !text.starts_with('}') {
        *text = text[1..].trim_start();
        read_path(text, path.clone(), paths);
        *text = &text[text.find([',', '}']).unwrap()..];
    }
    *text = &text[1..];
}

#[test]
fn every_form_of_import_is_read() {
    let text =
        "pub use super::blame;\nuse crate::{base::{Name, self}, ir};\nfn f(_: super::super::X) {}";
    let paths: Vec<String> =
        used_paths(text, &["ml", "check"]).iter().map(|path| path.join("::")).collect();
    assert_eq!(paths, ["base::Name", "base", "ir", "ml::blame", "X"]);
}
