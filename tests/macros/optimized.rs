//! What inlining must not change, on both back ends.

use std::rc::Rc;

use microcaml::{Data, ErrorKind, Limits};

#[derive(Data, Clone)]
#[microcaml(opaque)]
struct Token(#[expect(dead_code)] Rc<()>);

#[derive(Data, Clone, Debug, PartialEq)]
struct Point {
    x: f64,
    y: f64,
}

on_both_back_ends! { $
    #[test]
    fn an_inlined_call_lets_go_of_what_it_held() {
        let alive = Rc::new(());
        let (open, count) = (|| Token(alive.clone()), || Rc::strong_count(&alive) as i64 - 1);
        let counts = script! {
            let first () = let cells = [| $open (); $open () |] in cells.(0) <- cells.(1); 0 in
            let second (_, n) = n in
            let a = first () in
            let b = $count () in
            let c = second (Fun.id ($open (), 0)) in
            (a + b + c, $count () + 0)
        };
        assert_eq!(counts, Ok((0, 0)));
        let phases = || script! {
            let phase n = let large = Array.make n 1 in large.(0) + large.(1) in
            let a = phase 100_000 in let b = phase 100_000 in a + b + phase 100_000 + phase 100_000
        };
        assert_eq!(Limits::new().memory(1 << 20).run(phases), Ok(8));
    }

    #[test]
    fn so_does_one_with_a_reference_and_a_search_that_ends_early() {
        let recursion = || script! {
            let size n = let r = ref (Array.make 10_000 n) in Array.length !r in
            let rec go n = if n = 0 then 0 else size n + go (n - 1) in go 100
        };
        assert_eq!(Limits::new().memory(1 << 20).run(recursion), Ok(1_000_000));
        let alive = Rc::new(());
        let (open, count) = (|| Token(alive.clone()), || Rc::strong_count(&alive) as i64 - 1);
        let left = script! { let found = List.exists (fun _ -> true) [$open (); $open ()] in (found, $count () + 0) };
        assert_eq!(left, Ok((true, 0)));
    }

    #[test]
    fn a_trace_goes_on_past_a_handler_of_the_library() {
        let error = script! {
            let f x = Fun.protect ~finally:ignore (fun () -> 1 / x)
            let g x = 1 + f x;;
            1 + g 0
        };
        let error = error.unwrap_err();
        let names: Vec<&str> = error.trace().iter().map(|frame| frame.function()).collect();
        assert_eq!(names, ["f.(fun)", "f", "g", "<top level>"]);
    }

    #[test]
    fn a_tight_loop_cannot_end_past_its_limit() {
        let compare = || script! { let a = List.init 2 succ and b = List.init 2 succ in for _ = 1 to 100 do ignore (a = b) done };
        assert_eq!(Limits::new().steps(480).run(compare).unwrap_err().kind(), ErrorKind::StepLimit);
    }

    #[test]
    fn an_inlined_call_counts_as_depth_in_a_recursion() {
        let go = || script! {
            let next f n = 1 + f (n - 1) in
            let rec go n = if n = 0 then 0 else 1 + next go n in go 500
        };
        assert_eq!(Limits::new().depth(1001).run(go), Ok(1000));
        assert_eq!(Limits::new().depth(990).run(go).unwrap_err().kind(), ErrorKind::DepthLimit);
    }

    #[test]
    fn a_loop_of_the_library_still_counts_steps() {
        let stop = |run: &dyn Fn() -> Result<(), microcaml::Error>| Limits::new().steps(1000).run(run).unwrap_err().kind();
        assert_eq!(stop(&|| script! { let rec l = 1 :: l in List.iter (fun _ -> ()) l }), ErrorKind::StepLimit);
        assert_eq!(stop(&|| script! { let rec l = 1 :: l in let rec f x = if x = 0 then f 1 in List.iter f l }), ErrorKind::StepLimit);
        assert_eq!(stop(&|| script! { let add a b = a + b in ignore (List.init max_int add) }), ErrorKind::StepLimit);
    }

    #[test]
    fn numbers_that_need_a_box_are_read_and_added_in_place() {
        let result = script! {
            let ints = [| [| max_int; 1 lsl 61 |] |] and floats = [| [| 1e300 |] |] and zero = Fun.id 0 in
            let half = ints.(zero).(1) in
            (ints.(zero).(zero) - 1, half + half, half + half > half, floats.(zero).(zero) *. 2.)
        };
        assert_eq!(result, Ok((i64::MAX - 1, 1 << 62, true, 2e300)));
    }

    #[test]
    fn a_record_of_floats_is_the_same_whoever_made_it() {
        let make = || Point { x: 1.5, y: 1e300 };
        let result = script! {
            type point = $Point = { mutable x : float; mutable y : float };;
            let own = { x = 0.5; y = 1e299 } and given : point = $make () in
            let before = compare own given in
            own.x <- own.x +. 1.; own.y <- Fun.id given.y;
            let rec knots = [knot] and knot = { x = 1.5; y = 1e300 } in
            let knot = List.hd knots in
            let all = [own; given; knot; { given with y = own.y }] in
            let agree = List.for_all (fun p -> p = own && Hashtbl.hash p = Hashtbl.hash given) all in
            List.iter (fun ({ x; y } as p) -> p.x <- y; p.y <- x *. 2.) all;
            (before, agree, own == knot, all)
        };
        assert_eq!(result, Ok((-1, true, false, vec![Point { x: 1e300, y: 3. }; 4])));
    }

    #[test]
    fn a_signature_can_hide_that_the_fields_are_floats() {
        let result = script! {
            module type Pair = sig type n type t = { mutable a : n; mutable b : n } val make : unit -> t val first : t -> string end
            module Swap (P : Pair) = struct
                let swapped p = let a = p.P.a in p.P.a <- p.P.b; p.P.b <- a; p
                let both () = let p = P.make () in P.first (swapped { P.a = p.P.a; b = p.P.b }) ^ P.first (swapped p)
            end
            module Floats : Pair = struct
                type n = float type t = { mutable a : n; mutable b : n }
                let make () = { a = 1.; b = 1e300 } let first p = string_of_float p.a
            end
            module Texts : Pair = struct
                type n = string type t = { mutable a : n; mutable b : n }
                let make () = { a = "a"; b = "b" } let first p = p.a
            end
            module F = Swap (Floats) module T = Swap (Texts);;
            F.both () ^ T.both ()
        };
        assert_eq!(result, Ok("1e+3001e+300bb".to_owned()));
    }

    #[test]
    fn a_wide_number_is_released_when_another_is_stored_over_it() {
        let overwrite = || script! {
            let floats = [| 0. |] and ints = [| 0 |] in
            for i = 1 to 100_000 do floats.(0) <- 1e300 +. float i; ints.(0) <- max_int - i done;
            ints.(0) - max_int
        };
        assert_eq!(Limits::new().memory(100 << 10).run(overwrite), Ok(-100_000));
    }

    #[test]
    fn a_constant_exception_keeps_its_origin_through_any_handler() {
        let origin = |error: microcaml::Error| error.trace()[0].function().to_owned();
        let passed_on = script! { let fail () = raise Exit;; try fail () with Not_found -> () };
        let guarded = script! {
            let fail () = raise Exit let other () = try raise Not_found with Not_found -> false;;
            try fail () with Exit when other () -> ()
        };
        let stored = script! {
            let fail () = raise Exit let other () = raise Exit;;
            let first = match fail () with () -> Not_found | exception e -> e in
            (try other () with Exit -> ());
            if first == Exit then raise first
        };
        assert_eq!([passed_on, guarded, stored].map(|result| origin(result.unwrap_err())), ["fail"; 3]);
    }
}
