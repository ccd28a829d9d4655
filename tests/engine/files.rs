//! Scripts of several files.

use std::fs;

use microcaml::engine::{Host, Loader, Rejection};

fn number(loader: &Loader, text: &str) -> Result<i64, microcaml::Error> {
    loader.compile("main.ml", text).unwrap().link(&Host::new()).unwrap().result().unwrap().get()
}

fn first_error(rejection: &Rejection) -> String {
    let error = &rejection.diagnostics()[0];
    format!("{}: {}", error.location().unwrap(), error.message())
}

#[test]
fn a_module_runs_once_however_many_need_it() {
    let loader = Loader::new()
        .module("Count", "count.ml", "let n = ref 0 let next () = incr n; !n")
        .module("A", "a.ml", "type t = T of int let x = T (Count.next ())")
        .module("B", "b.ml", "open Count let y = next ()")
        .module("Unused", "unused.ml", "this is not parsed (");
    assert_eq!(number(&loader, "let A.T x = A.x;; 100 * x + 10 * B.y + Count.next ()"), Ok(123));
}

#[test]
fn a_module_that_a_script_defines_is_not_looked_for() {
    let loader = Loader::new()
        .module("Util", "util.ml", "let x = 1")
        .module("Inner", "inner.ml", "(")
        .module("Outer", "outer.ml", "module Inner = struct let x = 2 end");
    assert_eq!(number(&loader, "open Outer;; Inner.x"), Ok(2));
    assert_eq!(number(&loader, "module Inner = struct let x = 3 end;; Inner.x"), Ok(3));
    assert_eq!(number(&loader, "module Util = struct let x = Util.x + 3 end;; Util.x"), Ok(4));
    let beside = loader.clone().module("inner", "inner.ml", "let x = 7");
    assert_eq!(number(&beside, "open List let a = Outer.Inner.x;; Inner.x"), Ok(7));
    let hidden = "(let module Util = struct let x = 4 end in Util.x) + Util.x";
    assert_eq!(number(&loader, hidden), Ok(5));
}

#[test]
fn errors_and_traces_name_their_file() {
    let library = "let one = 1\nlet inner n = one / n\nlet outer n = 1 + inner n";
    let loader =
        Loader::new().module("Lib", "lib.ml", library).module("Bad", "bad.ml", "\n1 + true");
    let error = number(&loader, "1 + Lib.outer 0").unwrap_err();
    let trace: Vec<String> = error.trace().iter().map(ToString::to_string).collect();
    assert_eq!(
        trace,
        ["inner at lib.ml:2:15", "outer at lib.ml:3:19", "<top level> at main.ml:1:5"]
    );

    let rejection = loader.compile("main.ml", "open Bad").unwrap_err();
    assert!(first_error(&rejection).starts_with("bad.ml:2:5: "), "{rejection}");
    assert_eq!(rejection.diagnostics()[0].span(), Some(5..9));
}

#[test]
fn a_circle_is_named() {
    let loader = Loader::new()
        .module("A", "a.ml", "let x = B.x")
        .module("B", "b.ml", "let x = C.x")
        .module("C", "c.ml", "let x = B.x");
    assert_eq!(
        first_error(&loader.compile("main.ml", "A.x").unwrap_err()),
        "c.ml:1:9: files cannot need each other in a circle: B -> C -> B"
    );
}

#[test]
fn a_directory_has_modules_and_nothing_outside_it_does() {
    let outer = tempfile::tempdir().unwrap();
    let scripts = outer.path().join("scripts");
    fs::create_dir(&scripts).unwrap();
    fs::write(scripts.join("util.ml"), b"\xff\xfel\0e\0t\0 \0x\0=\x007\0").unwrap();
    fs::write(scripts.join("list.ml"), "(").unwrap();
    fs::write(outer.path().join("secret.ml"), "let x = 1").unwrap();
    let loader = Loader::new().directory(&scripts);
    assert_eq!(number(&loader, "List.hd [Util.x]"), Ok(7));
    let missing = loader.compile("main.ml", "Secret.x").unwrap_err().to_string();
    assert!(missing.contains("there is no file") && missing.contains("secret.ml"), "{missing}");

    #[cfg(unix)]
    {
        std::os::unix::fs::symlink("../secret.ml", scripts.join("secret.ml")).unwrap();
        let linked = first_error(&loader.compile("main.ml", "Secret.x").unwrap_err());
        assert!(linked.ends_with("it is a link to a file outside the directory"), "{linked}");
    }
}

#[test]
fn a_long_chain_of_files_compiles() {
    let link = |loader: Loader, n: u32| {
        loader.module(&format!("M{n}"), "m.ml", format!("let x = M{}.x + 1", n + 1))
    };
    let loader = (0..3000).fold(Loader::new(), link).module("M3000", "m.ml", "let x = 0");
    assert_eq!(number(&loader, "M0.x"), Ok(3000));
}

#[test]
fn a_fix_names_its_file_and_can_be_applied() {
    let library = "let half x = float x / 2.0";
    let loader = |library: &str| Loader::new().module("Lib", "lib.ml", library);
    let main = "int_of_float (Lib.half 9)";
    let rejection = loader(library).compile("main.ml", main).err().unwrap();
    let fix = &rejection.diagnostics()[0].fixes()[0];
    assert_eq!((fix.file(), fix.message()), ("lib.ml", "use `/.` for floats"));
    assert_eq!((fix.edits()[0].span(), fix.edits()[0].text()), (21..22, "/."));
    assert_eq!(number(&loader(&fix.apply(library).unwrap()), main), Ok(4));
    assert_eq!(fix.apply("too short"), None);
    assert!(
        rejection
            .to_string()
            .contains("help: use `/.` for floats\n  | let half x = float x /. 2.0")
    );
}
