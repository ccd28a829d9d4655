//! Compares the library with the interfaces of the OCaml that is installed.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::process::Command;

use microcaml_compiler::{LibraryKind, library_items};

use crate::command::{PROJECT, microcaml, outcome_of};
use crate::{ocaml, values};

const MODULES: &str = "Stdlib Array Bool Buffer Bytes Char Complex Either Float Format Fun Hashtbl Int \
    Int32 Int64 Lazy List Map Nativeint Option Printexc Printf Queue Random Result Scanf Seq Set Stack \
    String Sys Uchar Unit";

/// Gives the values of each functor's signature a module that has them.
const INSTANCES: &str = "module Map_S = Map.Make (Int) module Set_S = Set.Make (Int)
    module Hashtbl_S = Hashtbl.Make (struct include Int let hash n = n end)
    module Hashtbl_SeededS = Hashtbl.MakeSeeded (struct include Int let hash _ n = n end)\n";

/// An interface without its comments, and without the parts that `(**/**)` hides from users.
fn documented(interface: &str) -> String {
    let shown: String = interface.split("(**/**)").step_by(2).collect();
    let mut text = String::new();
    let mut depth = 0;
    let mut rest = &shown[..];
    while let Some(first) = rest.chars().next() {
        let change =
            i32::from(rest.starts_with("(*")) - i32::from(depth > 0 && rest.starts_with("*)"));
        if depth > 0 && rest.starts_with("@deprecated") {
            text += " deprecated ";
        }
        text.extend((depth == 0 && change == 0).then_some(first));
        depth += change;
        rest = &rest[if change == 0 { first.len_utf8() } else { 2 }..];
    }
    text
}

/// The paths of the values that `module` does not deprecate.
fn values_of(module: &str, interface: &str) -> Vec<String> {
    let text = documented(interface).replace(':', " : ").replace(": =", ":=");
    let words: Vec<&str> = text.split_whitespace().collect();
    let starts = ["val", "external", "module", "type", "exception", "end"];
    let mut path = Vec::from_iter((module != "Stdlib").then(|| module.to_owned()));
    let mut found = Vec::new();
    let mut is_signature = false;
    let mut next_module = String::new();
    for item in words.chunk_by(|_, next| !starts.contains(next)) {
        match item {
            ["module"] => is_signature = true,
            ["module", name, ..] => next_module = format!(".{name}"),
            ["type", name, ..] if std::mem::take(&mut is_signature) => {
                next_module = format!("_{name}")
            }
            ["end", ..] => drop(path.pop()),
            ["val" | "external", rest @ ..]
                if !rest.iter().any(|word| word.contains("deprecated")) =>
            {
                let name = if rest[0] == "(" { rest[1] } else { rest[0].trim_matches(['(', ')']) };
                found.push(format!("{}.{name}", path.concat()).trim_start_matches('.').to_owned());
            }
            _ => {}
        }
        if item.iter().any(|word| word.trim_start_matches('=') == "sig") {
            path.push(next_module.clone());
        }
    }
    // What a functor needs of its argument is no value of the library.
    found.retain(|path| !path.contains("Type."));
    found
}

fn mention(path: &str) -> String {
    let split = path.rsplit_once('.').filter(|_| path.starts_with(char::is_uppercase));
    split.map_or(format!("( {path} )"), |(module, name)| format!("{module}.( {name} )"))
}

/// The names in the table of `docs/library.md` that lists what is left out. A `*` stands for any text.
fn left_out() -> Vec<String> {
    let page = fs::read_to_string(Path::new(PROJECT).join("docs/library.md")).unwrap();
    let table = page.split("## Left out").nth(1).unwrap().split("<!--").next().unwrap();
    let cells = table.lines().filter_map(|row| row.split('|').nth(1));
    cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).map(str::to_owned).collect()
}

fn fits(pattern: &str, name: &str) -> bool {
    match pattern.split_once('*') {
        Some((start, rest)) => name
            .strip_prefix(start)
            .is_some_and(|name| (0..=name.len()).any(|at| fits(rest, &name[at..]))),
        None => pattern == name,
    }
}

#[test]
#[ignore = "needs OCaml"]
fn the_library_has_ocamls_names_and_types() {
    let folder = outcome_of(Command::new("ocamlc").arg("-where"), "").stdout;
    let interface = |module: &str| {
        fs::read_to_string(Path::new(folder.trim()).join(module.to_lowercase() + ".mli")).unwrap()
    };
    let mut paths: BTreeSet<String> =
        MODULES.split(' ').flat_map(|module| values_of(module, &interface(module))).collect();
    assert!(paths.len() > 1300 && paths.contains("Map_S.find_first") && paths.contains("**"));
    for pattern in left_out() {
        let absent: Vec<String> = paths.extract_if(.., |path| fits(&pattern, path)).collect();
        assert!(!absent.is_empty(), "OCaml has no `{pattern}`");
        for path in absent {
            assert_eq!(microcaml(&["check", "-"], mention(&path)).code, 1, "`{path}` is there");
        }
    }
    let ours = library_items()
        .into_iter()
        .filter(|item| matches!(item.kind, LibraryKind::Value(_)) && item.module != "Utf8");
    paths.extend(
        ours.map(|item| {
            format!("{}.{}", item.module, item.name).trim_start_matches('.').to_owned()
        }),
    );

    let named: BTreeMap<String, String> = paths
        .iter()
        .enumerate()
        .map(|(index, path)| (format!("v{index}"), mention(path)))
        .collect();
    let definitions: String =
        named.iter().map(|(name, value)| format!("let {name} = {value}\n")).collect();
    let program = INSTANCES.to_owned() + &definitions;
    let by_us = |program: &str| microcaml(&["check", "-"], program);
    let by_ocaml = |program: &str| ocaml(&["ocamlc", "-i"], program);
    // Each side must find the other's types no more general than its own.
    for (outcome, judge) in
        [(by_us(&program), &by_ocaml as &dyn Fn(&str) -> _), (by_ocaml(&program), &by_us)]
    {
        let types = values(&outcome).unwrap_or_else(|| panic!("{}", outcome.stderr));
        let sealed = |(name, ty): (&String, &String)| {
            format!("module _ : sig val v : {ty} end = struct let v = {} end\n", named[name])
        };
        let verdict =
            judge(&(INSTANCES.to_owned() + &types.iter().map(sealed).collect::<String>()));
        assert_eq!((types.len(), verdict.code), (paths.len(), 0), "{}", verdict.stderr);
    }
}
