//! Warnings of what is computed for nothing, and the ways to silence them.

use crate::command::{diagnostics, reports};

#[track_caller]
fn is_silent(program: &str) {
    let reported = diagnostics("check", "ml", program);
    assert!(reported.is_empty(), "{program}\n{reported:#?}");
}

#[test]
fn a_discarded_value() {
    let check = |program, blamed| reports("ml", program, blamed, "is thrown away");
    check("let r = ref 0 in !r = 1; r", "!r = 1");
    check("for i = 1 to 2 do i + 1 done", "i + 1");
    check("while false do let n = 1 in n done", "n");
    check("print_newline; 1", "print_newline");
    check("(if true then 1 else 2); 3", "(if true then 1 else 2)");
    is_silent("ignore (1 + 1); let _ = 2 in 3");
    is_silent("type nothing = unit;; let f (g : int -> nothing) = g 1; failwith \"no\"; 2");
    is_silent("let twice f = f (); f ()");
    is_silent("$log \"done\"; 1");
}

#[test]
fn a_partial_application() {
    let check = |program, blamed| {
        reports("ml", program, blamed, "needs 1 more argument, so this does not call it")
    };
    check("List.iter print_int; 1", "List.iter print_int");
    check("Printf.printf \"%d %d\" 1; 2", "Printf.printf \"%d %d\" 1");
    check("module M = struct let _ = max 1 end", "max 1");
    reports("ml", "0 |> max; 1", "0 |> max", "this gives a function that needs 1 more argument");
    is_silent("let _f = max 1 in ignore succ; ignore (max 1)");
}

#[test]
fn an_unused_let() {
    let check = |program, blamed| reports("ml", program, blamed, "is never used");
    check("let x = 1 in 2", "x");
    check("let x = 1 in let x = x + 1 in 2", "x");
    check("let rec loop n = loop (n + 1) in 2", "loop");
    check("let a = 1 and b = 2 in a", "b");
    check("let (a, _) = (1, 2) in 3", "a");
    is_silent("let _x = 1 in let (a, b) = (1, 2) in a");
    is_silent("let exported = 1;; let f parameter = match Some 1 with Some case -> 1 | None -> 2");
    is_silent("let rec even n = n = 0 || odd (n - 1) and odd n = even (n - 1) in even 2");
    is_silent("let x = 1 and y = 2 in let f ~y = y in ({x}, f ~y)");
    is_silent("let x = 1 in let module M = struct let y = x end in M.y");
}

#[test]
fn the_teaching_languages_have_none_of_them() {
    assert!(diagnostics("check", "course", "let x = 1 in 2").is_empty());
}
