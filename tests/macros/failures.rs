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
    #[ignore = "slow"]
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
    fn raising_a_caught_exception_again_loses_nothing() {
        check(script! { try 1 / 0 with e -> raise e }, ErrorKind::DivisionByZero, "1 / 0");
        check(script! { let stop = Exit in try raise stop + 1 with e -> raise e }, ErrorKind::Exception, "raise stop");
        check(script! { let stop = Exit in (try raise stop with _ -> ()); 1 + raise (stop) }, ErrorKind::Exception, "raise (stop)");
        let parse = |text: &str| text.parse::<i64>();
        for result in [
            script! { try $parse "x" + 0 with e -> raise e },
            script! { try $parse "x" + 0 with _ when (try $parse "" > 0 with _ -> false) -> 0 },
            script! {
                let kept = try Ok ($parse "x" + 0) with e -> Error e in
                for _ = 1 to 100 do try ignore ($parse "" + 0) with Failure _ -> () done;
                match kept with Ok n -> n | Error e -> raise e
            },
        ] {
            let source = std::error::Error::source(result.as_ref().unwrap_err()).unwrap();
            assert_eq!(source.to_string(), "invalid digit found in string");
            check(result, ErrorKind::Host, "$parse \"x\"");
        }
    }

    #[test]
    fn a_cyclic_list_is_an_error_where_it_would_never_end() {
        assert_eq!(script! { let rec l = 1 :: l in l }.unwrap_err().kind(), ErrorKind::Conversion);
        let caught = script! {
            let rec l = 1 :: 2 :: l in
            let fails f = try f (); false with Invalid_argument _ -> true in
            (fails (fun () -> ignore (List.length l)), fails (fun () -> ignore (Array.of_list l)), List.compare_length_with l max_int)
        };
        assert_eq!(caught, Ok((true, true, 1)));
        let skip = |_: i64| ();
        let endless = || script! { let rec l = 1 :: l in List.iter $skip l };
        assert_eq!(microcaml::Limits::new().steps(1000).run(endless).unwrap_err().kind(), ErrorKind::StepLimit);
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
