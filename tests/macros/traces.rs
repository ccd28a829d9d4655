//! The calls that an error lists.

use microcaml::Error;

fn names<T: std::fmt::Debug>(result: Result<T, Error>) -> Vec<String> {
    result.unwrap_err().trace().iter().map(|frame| frame.function().to_owned()).collect()
}

on_both_back_ends! { $
    #[test]
    fn a_trace_has_each_call_with_its_place() {
        let first_line = line!() + 2;
        let result = script! {
            let inner n = 10 / n
            let outer n = 1 + inner n;;
            List.map (fun n -> 1 + outer n) [0]
        };
        let error = result.unwrap_err();
        let lines: Vec<u32> = error.trace().iter().map(|frame| frame.location().line - first_line).collect();
        assert_eq!(lines, [0, 1, 2, 2]);
        assert_eq!(error.trace()[1].to_string(), format!("outer at {}:{}:31", file!(), first_line + 1));
        assert_eq!(names::<()>(Err(error)), ["inner", "outer", "(fun)", "<top level>"]);
    }

    #[test]
    fn a_tail_call_replaces_its_caller() {
        let result = script! {
            let inner n = 10 / n
            let known n = inner n
            let unknown f = f 0
            let outer () = List.iter (fun _ -> ignore (unknown known)) [1];;
            outer (); 1
        };
        assert_eq!(names(result), ["inner", "outer.(fun)", "outer", "<top level>"]);
    }

    #[test]
    fn a_handler_that_does_not_match_changes_nothing() {
        let fail = |_: i64| "x".parse::<i64>();
        let result = script! {
            let inner n = 1 + $fail n
            let middle n = 1 + inner n
            let outer n = try 1 + middle n with Not_found -> 0;;
            1 + outer 1
        };
        assert_eq!(names(result), ["inner", "middle", "outer", "<top level>"]);
    }

    #[test]
    fn an_earlier_exception_leaves_no_frame() {
        let result = script! {
            let first () = 1 + raise Exit
            let second () = 1 + raise Exit;;
            (try first () with Exit -> 0) + second ()
        };
        assert_eq!(names(result), ["second", "<top level>"]);
    }

    #[test]
    fn a_long_trace_keeps_both_ends() {
        let limits = microcaml::Limits::new().depth(1000);
        let names = names(limits.run(|| script! {
            let rec deep n = 1 + deep n
            let outer () = try 1 + deep 0 with _ -> 0;;
            1 + outer ()
        }));
        assert_eq!((names.len(), &names[61..]), (64, &["deep", "outer", "<top level>"].map(String::from)[..]));
    }

    #[test]
    fn a_hosts_error_is_printed_once_in_a_chain() {
        let fail = || Err::<i64, _>("no such coupon");
        let error = script! { 1 + $fail () }.unwrap_err();
        assert!(format!("{error:#}").contains("no such coupon\n  in <top level> at"), "{error:#}");
        let chain = format!("{:#}", anyhow::Error::new(error));
        assert!(chain.ends_with(": a host function failed: no such coupon"), "{chain}");
    }
}
