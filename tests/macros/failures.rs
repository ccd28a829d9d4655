//! Run-time errors come back as values, with their places.

use microcaml::{Error, ErrorKind};

/// Checks an error's kind, and the text of this file at its place.
#[track_caller]
fn check<T>(result: Result<T, Error>, kind: ErrorKind, text: &str) {
    let error = result.err().unwrap();
    let place = error.location().unwrap();
    let line = include_str!("failures.rs").lines().nth(place.line as usize - 1).unwrap();
    assert_eq!(
        (error.kind(), &line[place.column as usize - 1..][..text.len()]),
        (kind, text),
        "{error}"
    );
    assert!(place.file.ends_with("failures.rs"));
}

on_both_back_ends! { $
    #[test]
    fn division_by_zero() {
        check(script! { let f x = 1 + 10 / x in f 0 }, ErrorKind::DivisionByZero, "10 / x");
        check(script! { List.map (fun x -> 7 mod x) [0] }, ErrorKind::DivisionByZero, "7 mod x");
    }

    #[test]
    fn overflow() {
        check(script! { 1 - (max_int + 1) }, ErrorKind::Overflow, "(max_int + 1)");
        check(script! { let x = min_int in - x }, ErrorKind::Overflow, "- x");
        check(script! { min_int / (-1) }, ErrorKind::Overflow, "min_int / (-1)");
        check(script! { let big = 4611686018427387904 in big * 2 }, ErrorKind::Overflow, "big * 2");
        check(script! { int_of_float 1e19 }, ErrorKind::Overflow, "int_of_float");
    }

    #[test]
    #[allow(deprecated)]
    fn failed_match() {
        check(script! { 1 + (match [] with x :: _ -> x) }, ErrorKind::MatchFailure, "(match [] with");
        check(script! { let Some x = None in x + 1 }, ErrorKind::MatchFailure, "Some x");
    }

    #[test]
    fn endless_recursion() {
        check(script! { let rec f n = 1 + f (n + 1) in f 0 }, ErrorKind::DepthLimit, "f (n + 1)");
    }

    #[test]
    fn endless_recursion_through_the_library() {
        let error = script! { let rec f n = List.length (List.map f [n]) in f 0 }.unwrap_err();
        assert_eq!(error.kind(), ErrorKind::DepthLimit);
    }

    #[test]
    fn an_exception_keeps_its_place_through_a_handler_that_passes_it_on() {
        let result = script! { exception Bad of int * string;; try raise (Bad (1, "x")) with Not_found -> 0 };
        assert_eq!(result.clone().unwrap_err().message(), r#"uncaught exception Bad(1, "x")"#);
        check(result, ErrorKind::Exception, "raise (Bad");
    }

    #[test]
    fn library_errors_are_placed_at_the_call() {
        check(script! { let first l = List.hd l in first [] + 1 }, ErrorKind::Exception, "List.hd l");
        check(script! { let a = [|1|] in a.(1) }, ErrorKind::Exception, "a.(1)");
        check(script! { assert (1 > 2) }, ErrorKind::Exception, "assert");
    }

    #[test]
    fn invalid_utf8_never_becomes_a_string() {
        assert_eq!(script! { String.sub "é" 0 1 }.unwrap_err().kind(), ErrorKind::Conversion);
    }

    #[test]
    fn exit_ends_only_the_script() {
        assert_eq!(script! { try exit 4 with _ -> 0 }.unwrap_err().kind(), ErrorKind::Exit(4));
    }
}
