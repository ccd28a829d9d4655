//! The types that `ml` infers.

use crate::command::{accepted, diagnostics};

#[track_caller]
fn check(program: &str, expected: &str) {
    let signature = accepted("check", "ml", program);
    assert_eq!(signature.lines().last().unwrap().split_once(" : ").unwrap().1, expected);
}

#[track_caller]
fn rejected(program: &str, code: &str) {
    assert_eq!(
        diagnostics("check", "ml", program).iter().map(|report| &*report.code).collect::<Vec<_>>(),
        [code],
        "{program}"
    );
}

#[test]
fn uses_constrain_a_parameter() {
    check("fun f -> f 3", "(int -> 'a) -> 'a");
    check("fun f -> f (f 3)", "(int -> int) -> int");
    check("fun f -> f (f \"hi\")", "(string -> string) -> string");
    rejected("fun f -> f (f 3, f 4)", "MC0003");
    check(
        "let square z = z * z in fun f x y -> if f x y then f (square x) y else f x (f x y)",
        "(int -> bool -> bool) -> int -> bool -> bool",
    );
}

#[test]
fn combinators_get_principal_types() {
    check("fun x y z -> x z (y z)", "('a -> 'b -> 'c) -> ('a -> 'b) -> 'a -> 'c");
    check("let compose f g x = f (g x)", "('a -> 'b) -> ('c -> 'a) -> 'c -> 'b");
    check("fun x y z -> x + y + z", "int -> int -> int -> int");
    check("let const x y = x", "'a -> 'b -> 'a");
    rejected("fun x -> x x", "MC0009");
}

#[test]
fn let_generalizes_and_fun_does_not() {
    check("let f = fun x -> x in let g = f true in f 3", "int");
    rejected("(fun f -> let g = f true in f 3) (fun x -> x)", "MC0003");
    check("fun x -> let y = x in y", "'a -> 'a");
    rejected("fun x -> let y z = x in (y 1 + 1, not (y 1))", "MC0003");
    check(
        "let rec even = function [] -> true | _ :: t -> odd t and odd l = not (even l)",
        "'a list -> bool",
    );
}

#[test]
fn the_value_restriction_is_relaxed() {
    check("let r = ref []", "'_weak1 list ref");
    check("let l = List.rev []", "'a list");
    check("let f = List.map Fun.id", "'_weak1 list -> '_weak1 list");
    check("type 'a t = A of (unit -> 'a) | B of 'a t list let v = Fun.id (B [])", "'a t");
    check("type 'a t = { mutable v : 'a list } let v = { v = [] }", "'_weak1 t");
    check(
        "type 'a t = A of 'a u and 'a u = B of ('a -> int) let v = Fun.id (A (B (fun _ -> 1)))",
        "'_weak1 t",
    );
    rejected("let r = ref None in r := Some 1; r := Some true", "MC0013");
}

#[test]
fn rows_are_polymorphic() {
    check("{b = true; a = 1}", "{a : int; b : bool}");
    check("{}", "{}");
    check("fun r -> r.x", "{x : 'a; ..} -> 'a");
    check("fun r -> r.y + r.x.z", "{x : {z : int; ..}; y : int; ..} -> int");
    check("fun r -> {r with x = 1}", "{x : int; ..'a} -> {x : int; ..'a}");
    check(
        "fun a b -> if a.x then a else (b.y + 1; b)",
        "{x : bool; y : int; ..'a} -> {x : bool; y : int; ..'a} -> {x : bool; y : int; ..'a}",
    );
    check("let x r = r.x in (x {x = 1}, x {x = 'c'; y = 2})", "int * char");
    check("fun (r : {x : int; ..}) -> r.y", "{x : int; y : 'a; ..} -> 'a");
    rejected("fun r -> r.x r", "MC0009");
    rejected("fun (a : {x : int; ..'r}) (b : {y : int; ..'r}) -> a = b", "MC0010");
    rejected("{a = 1} = {a = 1; b = 2}", "MC0010");
}

#[test]
fn declared_labels_win_over_structural_ones() {
    check("type p = {x : int; y : int};; fun r -> r.x", "p -> int");
    check("type p = {x : int; y : int};; {x = 1; z = 2}.x", "int");
    rejected("type p = {x : int; y : int};; {x = 1}", "MC0010");
}

#[test]
fn annotations_and_abbreviations_keep_their_names() {
    check("fun (x : 'item) y -> (y, x)", "'item -> 'a -> 'a * 'item");
    check(
        "type 'a pair = 'a * 'a let swap ((a, b) : 'a pair) : 'a pair = (b, a)",
        "'a pair -> 'a pair",
    );
    check("module M = struct type t = A end let v = M.A", "M.t");
    check("let p = Printf.printf", "('a, out_channel, unit) format -> 'a");
    check("Printf.sprintf \"%d %*.2f %s\"", "int -> int -> float -> string -> string");
}

#[test]
fn def_may_refer_to_itself() {
    check("def down = fun n -> if n = 0 then [] else n :: down (n - 1);;", "int -> int list");
    rejected("def x = x + 1;;", "MC0018");
    rejected("let rec f = let g x = f x in g 1; g", "MC0018");
}

#[test]
fn let_rec_may_store_its_names_but_not_look_at_them() {
    check("let rec ones = 1 :: ones", "int list");
    check("let rec f = let table = ref f in fun x -> !table (x + 1) + 1", "int -> int");
    check(
        "let rec f = let module M = struct let g n = f n end in fun n -> M.g n + n",
        "int -> int",
    );
    rejected("let rec l = let module M = struct let n = List.length l end in [1]", "MC0018");
    rejected("let rec l = 1 :: List.tl l", "MC0018");
    rejected("let rec a = b and b = 1 :: a", "MC0018");
    rejected("let rec l = match l with [] -> [1] | _ -> [2]", "MC0018");
    rejected("let rec l = if true then 1 :: l else []", "MC0018");
    rejected("let rec f = Fun.id (fun x -> f x)", "MC0018");
    rejected("let rec l = let rec a = 1 :: b and b = 2 :: l in List.length a :: []", "MC0018");
}

#[test]
fn exception_starts_only_an_alternative_of_a_match() {
    check("fun g -> match g () with s | exception Failure s -> s", "(unit -> string) -> string");
    rejected("match 1 with n | exception Failure n -> n", "MC0017");
    rejected("match Some 1 with Some (exception Exit) -> 0 | _ -> 1", "MC0001");
    rejected("function exception Exit -> 0 | _ -> 1", "MC0001");
}

#[test]
fn an_included_module_is_listed_whole() {
    let program = "module A = struct module B = struct let b = 1 end end
        module C = struct include A include Stack let c = 2 end";
    let signature = accepted("check", "ml", program);
    for line in ["val C.B.b : int", "val C.pop : 'a Stack.t -> 'a", "val C.c : int"] {
        assert!(signature.lines().any(|listed| listed == line), "{signature}");
    }
}

#[test]
fn a_hidden_type_is_numbered() {
    let program = "type t = A let before = A type t = B let after = (before, B)";
    assert_eq!(accepted("check", "ml", program), "val before : t\nval after : t/2 * t");
    check("type 'a option = No let v = List.nth_opt [1] 0", "int option/2");
    check(
        "module M = struct type t = A end let a = M.A module M = struct type t end let b = a",
        "M/2.t",
    );
    check("type t = A module M = struct type t = B end open M let v = (A, B)", "t/2 * t");
    let words =
        &diagnostics("check", "ml", "type t = A let a = A type t = B let b : t = a")[0].words;
    assert!(words.contains("has type `t/2`"), "{words}");
}

#[test]
fn every_library_function_has_a_type_with_its_parameters() {
    let primitives: Vec<_> = microcaml_runtime::library::public().collect();
    let program: String = primitives
        .iter()
        .flat_map(|primitive| primitive.names)
        .map(|name| format!("( {} );;\n", name.replace("Bool.&&", "&&").replace("Bool.||", "||")))
        .collect();
    let types = accepted("check", "ml", &program);
    let arities = primitives
        .iter()
        .flat_map(|primitive| primitive.names.iter().map(|_| primitive.parameters.len()));
    assert!(types.lines().zip(arities).all(|(ty, arity)| ty.matches("->").count() >= arity));
    assert_eq!(types.lines().count(), program.lines().count());
}

#[test]
fn a_comment_ends_although_it_seems_to_open_a_string() {
    check("(* {| *) 1", "int");
    check("(* x'\"' *) 1", "int");
}
