//! What labels, signatures, functors and rigid types refuse, and what they say.

use crate::command::{accepted, diagnostics, microcaml};

/// The one error of `program` has this code, points at `blamed`, and has these words.
#[track_caller]
fn check(program: &str, code: &str, blamed: &str, words: &str) {
    let reported = diagnostics("check", "ml", program);
    let [error] = &reported[..] else { panic!("{reported:?}") };
    assert_eq!((&*error.code, &*error.blamed), (code, blamed), "{error:?}");
    assert!(error.words.contains(words), "{error:?}");
}

#[track_caller]
fn misfit(signature: &str, structure: &str, blamed: &str, words: &str) {
    check(
        &format!("module M : sig {signature} end = struct {structure} end"),
        "MC0044",
        blamed,
        words,
    );
}

#[test]
fn a_label_must_have_a_parameter() {
    check("let f ~width = width + 1 let a = f ~widht:2", "MC0042", "2", "`~width`");
    check(
        "let f ?(a = 1) ~b () = a + b let n = 1 + f ~b:1",
        "MC0003",
        "f ~b:1",
        "call `f ~b:1` with `()`",
    );
    check("let f ~a = a + 1 let b = f ~a:1 ~a:2", "MC0042", "2", "`~a`");
    check("let f ?(by = 1) () = by let a = f ~by:true ()", "MC0003", "true", "`int`");
    check(
        "let f g = g ~a:1 ~b:2 + 1 let x = f (fun ~b ~a -> a + b)",
        "MC0003",
        "(fun ~b ~a -> a + b)",
        "a:int -> b:int",
    );
    check("let f ?(by = 1) ~x = x + by", "MC0043", "by", "never");
}

#[test]
fn a_misfit_names_its_item_and_its_cause() {
    misfit("val size : int", "let sise = 1", "struct let sise = 1 end", "lacks the value `size`");
    misfit(
        "val f : 'a -> 'a",
        "let f x = x + 0",
        "f",
        "has type `int -> int`, but the signature requires `'a -> 'a`",
    );
    misfit("val r : 'a list ref", "let r = ref []", "r", "not as general");
    misfit("type 'a t", "type t", "t", "has 0 parameters");
    misfit("type t = int", "type t = bool", "t", "is `bool`, but the signature requires `int`");
    misfit("type t = A | B", "type t = B | A", "t", "differs at `A`");
    misfit("type t = { mutable x : int }", "type t = { x : int }", "t", "differs at `x`");
    misfit("type t = A", "type t = private A", "t", "is private");
    misfit("type +'a t", "type 'a t = 'a ref", "t", "not covariant");
    misfit("exception E of int", "exception E", "struct exception E end", "exception `E`");
    misfit("module N : sig val x : int end", "module N = struct let x = () end", "x", "`N.x`");
    misfit(
        "module F () : sig end",
        "module F = struct end",
        "struct module F = struct end end",
        "a functor is required",
    );
    check(
        "module M = Set.Make (struct type t = int end)",
        "MC0044",
        "struct type t = int end",
        "`compare`",
    );
    check("module M = Map.Make (Int) (Int)", "MC0044", "Map.Make (Int)", "not a functor");
    check("let x = Map.Make.empty", "MC0044", "Make", "apply it first");
    check("module type S = Set.S with type key = int", "MC0044", "key", "no `key`");
    check("type t = A type u = t = B", "MC0044", "u", "differs at `B`");
}

#[test]
fn sealing_hides_and_private_protects() {
    let sealed =
        "module M : sig type t val x : t end = struct type t = int let x = 1 let y = 2 end";
    check(&format!("{sealed} let a = M.y"), "MC0002", "M.y", "unknown");
    check(&format!("{sealed} let a = (M.x :> int)"), "MC0045", "M.x", "cannot be coerced");
    check(
        "type t = private { mutable x : int } let f r = r.x <- 1",
        "MC0045",
        "r.x <- 1",
        "private",
    );
    let two = "module F () : sig type t val x : t end = struct type t = int let x = 1 end module A = F () module B = F ()";
    assert_eq!(microcaml(&["check", "-"], format!("{two} let same = A.x = B.x")).code, 1);
    accepted(
        "check",
        "ml",
        "module A = Set.Make (Int) module B = Set.Make (Int) let same = A.equal A.empty B.empty",
    );
}

#[test]
fn a_rigid_type_stays_in_its_scope() {
    for program in [
        "let r = ref None let f (type a) (x : a) = r := Some x",
        "let r = ref None module F (X : sig type t val x : t end) = struct let () = r := Some X.x end",
        "let f (type a) (x : a) = let module M = struct type t = A of a end in M.A x",
        "let f y = let g : 'a. 'a -> 'a = fun _ -> y in g",
        "let f : 'a. 'a -> 'a = fun x -> x + 1",
        "let r : 'a. 'a list ref = ref []",
        "type t = { id : 'a. 'a -> 'a } let v = { id = succ }",
        "module F () = struct let r = ref [] end module A = F () let () = A.r := [1]; A.r := [true]",
    ] {
        assert_eq!(microcaml(&["check", "-"], program).code, 1, "{program}");
    }
}

#[test]
fn blame_works_inside_a_functor() {
    let program = "module F (X : sig type t val show : t -> string end) = struct let all items = String.concat 1 (List.map X.show items) end";
    check(program, "MC0003", "1", "`string`");
}

#[test]
fn explain_shows_the_rules_of_modules() {
    let program = "module F (X : sig val x : int end) : sig val y : int end = struct let y = X.x end module M = F (struct let x = 1 end) let z = lazy M.y";
    let text = accepted("explain", "ml", program);
    assert!(
        ["functor-app", "seal", "lazy", "sig y end"].iter().all(|rule| text.contains(rule)),
        "{text}"
    );
}

#[test]
fn what_stays_out_is_named() {
    for (program, feature) in [
        ("let o = object end", "objects"),
        ("type _ t = A : int t", "GADTs"),
        ("let a = `A", "polymorphic variants"),
        ("let f (module M : S) = 1", "first-class modules"),
        ("module M = (val m)", "first-class modules"),
        ("module rec M : S = M", "recursive modules"),
        ("let a = {%name|text|}", "extension nodes"),
    ] {
        let error = &diagnostics("check", "ml", program)[0];
        assert!(error.code == "MC0022" && error.words.contains(feature), "{error:?}");
    }
}

#[test]
fn a_program_knows_its_own_places() {
    let printed = accepted(
        "run",
        "ml",
        "let f () = __FUNCTION__\n;; (__LINE__, __FILE__, f (), __LINE_OF__ 'x', __POS__)",
    );
    assert!(
        printed.ends_with(r#"(2, "<stdin>", "<stdin>.f", (2, 'x'), ("<stdin>", 2, 47, 54))"#),
        "{printed}"
    );
}

#[test]
fn a_private_constructors_record_is_private_too() {
    let module = "module M : sig type t = private A of { mutable x : int } val v : t end = \
        struct type t = A of { mutable x : int } let v = A { x = 1 } end";
    accepted("check", "ml", &format!("{module} let n = match M.v with A r -> r.x"));
    check(
        &format!("{module} let () = match M.v with A r -> r.x <- 2"),
        "MC0045",
        "r.x <- 2",
        "private",
    );
}

#[test]
fn an_inner_application_is_repeated_only_for_the_same_modules() {
    let unnamed = "(struct type t = int let compare = compare end)";
    for (parameters, body, first, second) in [
        ("(X : O)", "module S = Set.Make (X)", "(Int)", "(Char)"),
        ("(X : O)", "module S = Set.Make (X)", unnamed, unnamed),
        ("(_ : O)", "module L = struct include Int end module S = Set.Make (L)", "(Int)", "(Char)"),
        ("(X : O)", "module G (_ : O) = Set.Make (X) module S = G (Int)", "(Int)", "(Char)"),
        ("(_ : O) (Y : O)", "module S = Set.Make (Y)", "(Int) (Int)", "(Int) (Char)"),
    ] {
        let program = format!(
            "module type O = Set.OrderedType module F {parameters} = struct {body} end
             module A = F {first} module B = F {second} let both = [A.S.empty; B.S.empty]"
        );
        assert_eq!(diagnostics("check", "ml", &program)[0].code, "MC0006", "{program}");
    }
    let curried = format!(
        "module F (_ : sig end) (Y : Set.OrderedType) = struct module S = Set.Make (Y) end
         module G = F (Int) module A = G {unnamed} module B = G {unnamed}
         let both = [A.S.empty; B.S.empty]"
    );
    assert_eq!(diagnostics("check", "ml", &curried)[0].code, "MC0006");
}

#[test]
fn an_explanation_quotes_whole_parameters() {
    let program = "let f ?(a = 1) ~b = a + b module F (X : sig end) = X";
    let text = accepted("explain", "ml", program);
    assert!(
        text.contains("fun ?(a = 1) ~b -> a + b") && text.contains("(X : sig end) = X"),
        "{text}"
    );
}
