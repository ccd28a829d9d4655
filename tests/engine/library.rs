//! Functors, labels and the library that is written in `ml`, as a host sees them.

use microcaml::engine::{Budget, Host, Language, Script};
use microcaml::{ErrorKind, Limits};
use microcaml_compiler::{LibraryItem, LibraryKind, library_items};

use super::{compile, link, result_of};

#[test]
fn every_definition_of_the_library_compiles() {
    let mention = |item: LibraryItem| match item.kind {
        LibraryKind::Value(_) if item.module.is_empty() => {
            format!("let () = ignore ( {} )\n", item.name)
        }
        LibraryKind::Value(_) => format!("let () = ignore {}.( {} )\n", item.module, item.name),
        LibraryKind::Module(_) => format!("module Whole = struct include {} end\n", item.name),
        LibraryKind::Signature(_) => format!("module type T = {}.{}\n", item.module, item.name),
        LibraryKind::Functor(_) => format!(
            "module {0}_{1} = struct include {0}.{1} (struct include Int let hash _ = raise Exit end) end\n",
            item.module, item.name
        ),
    };
    let program: String = library_items().into_iter().map(mention).collect();
    // What a script exports is all lowered.
    let script = compile(&program);
    assert!(script.exports().any(|item| item.name() == "Set_Make.disjoint"));
}

#[test]
fn a_failure_inside_the_library_has_the_place_of_its_call() {
    let error =
        result_of::<i64>("module M = Map.Make (Int)\nlet get key = M.find key M.empty;; 1 + get 1")
            .unwrap_err();
    assert_eq!(
        Vec::from_iter(error.trace().iter().map(ToString::to_string)),
        ["get at test.ml:2:15", "<top level> at test.ml:2:40"]
    );
    assert!(result_of::<i64>("max_int * 31").unwrap_err().message().contains("`Int64`"));
}

#[test]
fn the_library_stays_inside_the_limits() {
    let host = Host::new().limits(Limits::new().steps(1_000_000).memory(1 << 20));
    let ones = "let rec ones () = Seq.Cons (1, ones);;";
    for (text, kind) in [
        ("Seq.iter ignore ones", ErrorKind::StepLimit),
        ("ignore (List.of_seq ones)", ErrorKind::MemoryLimit),
        ("ignore (Bytes.create max_int)", ErrorKind::MemoryLimit),
        (
            "Scanf.(bscanf (Scanning.from_function (fun () -> ' ')) \" %d\" ignore)",
            ErrorKind::StepLimit,
        ),
    ] {
        assert_eq!(link(&[ones, text].concat(), &host).run().unwrap_err().kind(), kind, "{text}");
    }
}

#[test]
fn functors_that_double_are_refused() {
    let level = |n: u32| format!("module F{} (X : S) : S = F{n} (F{n} (X))\n", n + 1);
    let start =
        "module type S = sig val x : int end module F0 (X : S) = struct let x = X.x + 1 end\n";
    let text = |levels| {
        start.to_owned()
            + &String::from_iter((0..levels).map(level))
            + &format!("module M = F{levels} (struct let x = 0 end);; M.x")
    };
    assert_eq!(result_of::<i64>(&text(8)), Ok(256));
    let rejection =
        Script::compile_within(&Budget::new().work(2_000_000), Language::Ml, "test.ml", &text(60))
            .unwrap_err();
    assert_eq!(rejection.diagnostics()[0].code(), "MC0023");
}

#[test]
fn a_host_passes_labelled_arguments_by_position() {
    let instance = link("let scale ?(by = 2L) ~base () = Int64.mul by base", &Host::new());
    let scale = instance.function::<fn(Option<i64>, i64, ()) -> i64>("scale").unwrap();
    assert_eq!((scale.call(None, 4, ()), scale.call(Some(3), 4, ())), (Ok(8), Ok(12)));
}
