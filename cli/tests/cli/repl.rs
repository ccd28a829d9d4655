//! The REPL on piped input.

use crate::command::microcaml;

#[track_caller]
fn check(input: &str, expected: &str) {
    assert_eq!(microcaml(&[], input).stdout, expected);
}

#[test]
fn it_answers_as_the_toplevel_does() {
    check(
        "let x = 3;; x +\n 4;;\nList.assoc 1 [];;\n\"a;;b\" (* ;; *);;",
        "val x : int = 3\n- : int = 7\nException: Not_found.\n- : string = \"a;;b\"\n",
    );
    check(
        "let () = print_string \"a\";; let (a, f) = (1.0, succ);; ();;",
        "aval a : float = 1.\nval f : int -> int = <fun>\n- : unit = ()\n",
    );
    check(
        "let rec f n = 1 + f n;; f 0;; 1",
        "val f : 'a -> int = <fun>\nStack overflow during evaluation (looping recursion?).\n- : int = 1\n",
    );
}

#[test]
fn declarations_are_echoed() {
    check(
        "type 'a t = A | B of 'a * (int * int) and u = { mutable x : int t };; exception E of string;; module M = struct type t = C let v = C end;; M.v;; raise (E \"e\");;",
        "type 'a t = A | B of 'a * (int * int)\nand u = { mutable x : int t; }\nexception E of string\nmodule M : sig type t = C val v : t end\n- : M.t = M.C\nException: E \"e\".\n",
    );
}

#[test]
fn an_error_leaves_earlier_bindings_and_types_as_they_were() {
    check(
        "let r = ref [];; let x = 1;; let x = (r := [1]; 1 + true);; r;; let x = failwith \"no\";; x;;",
        "val r : '_weak1 list ref = {contents = []}\nval x : int = 1\n- : '_weak1 list ref = {contents = []}\nException: Failure \"no\".\n- : int = 1\n",
    );
}

#[test]
fn a_phrase_that_stored_a_value_before_it_raised_has_fixed_its_type() {
    let outcome = microcaml(&[], "let r = ref [];; r := [1]; raise Exit;; r := [true];; r;;");
    assert!(
        outcome.stdout.ends_with("Exception: Stdlib.Exit.\n- : int list ref = {contents = [1]}\n")
            && outcome.stderr.contains("MC0003")
    );
}

#[test]
fn large_and_cyclic_values_are_cut() {
    assert!(microcaml(&[], "List.init 1000 Fun.id;;").stdout.ends_with("; 297; 298; ...]\n"));
    assert!(
        microcaml(
            &[],
            "type t = { mutable next : t list };; let a = { next = [] } in a.next <- [a]; a;;"
        )
        .stdout
        .ends_with("{next = [<cycle>]}\n")
    );
}

#[test]
fn a_phrase_reads_the_lines_after_it() {
    check("read_line ();;\nhello\n1;;\n", "- : string = \"hello\"\n- : int = 1\n");
}

#[test]
fn commands() {
    check(
        "let r = ref [];;\n:type r := [1]; r\n:browse\n:quit\n1;;",
        "val r : '_weak1 list ref = {contents = []}\n- : int list ref\nval r : '_weak1 list ref\n",
    );
    assert!(
        microcaml(&[], ":explain succ 1\n").stdout.starts_with("Derivation\n  [app] succ 1 : int")
    );
    assert!(microcaml(&[], ":help\n").stdout.contains(":load FILE"));
    let outcome = microcaml(&[], ":nonsense\n:load nothing.ml\n:type\n1;;");
    assert_eq!(
        (outcome.code, &*outcome.stdout, outcome.stderr.matches("MC0035").count()),
        (0, "- : int = 1\n", 3)
    );
}

#[test]
fn a_file_is_loaded_first() {
    assert!(
        microcaml(&["examples/scripts/geometry.ml"], "path_length [(0., 0.); (3., 4.)];;")
            .stdout
            .ends_with("- : float = 5.\n")
    );
    assert!(
        microcaml(&[], ":load examples/scripts/geometry.ml\n")
            .stdout
            .starts_with("val distance : float * float -> float * float -> float = <fun>\n")
    );
}

#[test]
fn a_module_shows_the_types_that_it_includes_and_those_that_it_hides() {
    let input = "type t = A;; let a = A;; module M = struct let b = a type t = B let c = a end;; include M;;";
    let answers = microcaml(&[], input).stdout;
    let expected = [
        "module M : sig val b : t type t = B val c : t/2 end",
        "val b : t/2 = A",
        "type t = M.t",
        "val c : t/2 = A",
    ];
    assert_eq!(answers.lines().skip(2).collect::<Vec<_>>(), expected);
}

#[test]
fn long_answers_are_wrapped_as_ocaml_wraps_them() {
    check(
        include_str!("../../../tests/conformance/toplevel/phrases.ml"),
        include_str!("../../../tests/conformance/toplevel/phrases.out"),
    );
}

#[test]
fn a_functor_can_be_applied_in_a_later_phrase() {
    let phrases = "module F (X : Set.OrderedType) = struct module S = Set.Make (X) exception E let \
        count l = S.cardinal (S.of_list l) end;; 1 + true;; module A = F (Int);; module B = F (Char);; \
        try raise A.E with B.E -> 0 | A.E -> A.count [1; 2; 1];; B.count ['a'];;";
    assert!(microcaml(&[], phrases).stdout.ends_with("- : int = 2\n- : int = 1\n"));
}

#[test]
fn a_pipe_may_be_in_utf_16() {
    // The second character has a line end's byte in it.
    let text = "let x =\r\n \"é\u{a0a}\";;\r\nString.length x;;";
    for unit in [u16::to_le_bytes, u16::to_be_bytes] {
        for mark in ["", "\u{feff}"] {
            let bytes: Vec<u8> = [mark, text].concat().encode_utf16().flat_map(unit).collect();
            assert_eq!(
                microcaml(&[], bytes).stdout,
                "val x : string = \"é\u{a0a}\"\n- : int = 5\n"
            );
        }
    }
}
