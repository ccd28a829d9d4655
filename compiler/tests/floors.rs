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
            &["compiler"],
            &["front_end"],
            &["toplevel"],
            &["ml", "calculi", "mypl", "backend"],
            &["explain"],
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
        &[&["lower"], &["blame", "matching", "exports"], &["check"], &["syntax"], &["problem"]],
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

/// What the imports of `module`, and its paths that start with `crate`, lead to.
fn used_paths<'t>(text: &'t str, module: &[&'t str]) -> Vec<Vec<&'t str>> {
    let starts = text.match_indices("crate::").chain(text.match_indices("\nuse super::"));
    let mut paths = Vec::new();
    for (start, _) in starts {
        let rest = text[start..].trim_start_matches("\nuse ");
        let end =
            rest.find(|letter: char| !letter.is_alphanumeric() && !"_:".contains(letter)).unwrap();
        let mut path = module.to_vec();
        for name in rest[..end].split_terminator("::") {
            match name {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                _ => path.push(name),
            }
        }
        match rest[end..].strip_prefix('{').and_then(|list| list.split_once('}')) {
            Some((list, _)) => {
                let names =
                    list.split(',').map(str::trim).filter(|name| !["", "self"].contains(name));
                paths.extend(names.map(|name| [&path[..], &[name]].concat()));
            }
            None => paths.push(path),
        }
    }
    paths
}
