//! Steps, depth, memory and interrupts.

use microcaml::{Error, ErrorKind, Interrupt, Limits, capture_output};

fn kind_under<T>(limits: Limits, action: impl FnOnce() -> Result<T, Error>) -> Option<ErrorKind> {
    limits.run(action).err().map(|error| error.kind())
}

on_both_back_ends! { $
    #[test]
    fn steps_cannot_be_caught() {
        let steps = || Limits::new().steps(10_000);
        let stopped = Some(ErrorKind::StepLimit);
        assert_eq!(kind_under(steps(), || script! { let rec f () = try f () with _ -> f () in f () + 1 }), stopped);
        assert_eq!(kind_under(steps(), || script! { try while true do () done with _ -> () }), stopped);
        assert_eq!(kind_under(steps(), || script! { for i = 0 to max_int do () done }), stopped);
        assert_eq!(kind_under(steps(), || script! { for i = 1 to 9000 do () done }), None);
    }

    #[test]
    fn work_inside_the_library_counts() {
        let stopped = Some(ErrorKind::StepLimit);
        assert_eq!(kind_under(Limits::new().steps(1000), || script! { String.length (String.make 1000000 'a') }), stopped);
        let shared = || script! {
            type t = L | N of t * t;;
            let rec grow n t = if n = 0 then t else grow (n - 1) (N (t, t)) in grow 60 L = grow 60 L
        };
        assert_eq!(kind_under(Limits::new().steps(100_000), shared), stopped);
    }

    #[test]
    fn depth_counts_calls_but_not_tail_calls() {
        let sum = |n: i64| script! { let rec sum n = if n = 0 then 0 else n + sum (n - 1) in sum $n + 0 };
        assert_eq!(Limits::new().depth(101).run(|| sum(100)), Ok(5050));
        assert_eq!(kind_under(Limits::new().depth(100), || sum(100)), Some(ErrorKind::DepthLimit));
        let tail_calls = || script! {
            let rec even n = n = 0 || odd (n - 1) and odd n = n <> 0 && even (n - 1) in
            let rec bounce k n = if n = 0 then k 0 else (fun f -> f k (n - 1)) bounce in
            (even 100001, bounce succ 100000)
        };
        assert_eq!(Limits::new().depth(5).run(tail_calls), Ok((false, 1)));
    }

    #[test]
    fn memory_counts_values_stacks_and_output() {
        let memory = || Limits::new().memory(1 << 20);
        let stopped = Some(ErrorKind::MemoryLimit);
        assert_eq!(kind_under(memory(), || script! { let rec f l = f (1 :: l) in f [] + 1 }), stopped);
        assert_eq!(kind_under(memory(), || script! { let rec f s = f (s ^ s) in try f "a" with _ -> 0 }), stopped);
        assert_eq!(kind_under(memory(), || script! { let rec f n = 1 + f n in f 0 }), stopped);
        assert_eq!(kind_under(memory(), || script! { let rec f n = if n > 0 then Array.iter f [|n - 1|] in f 12_000 }), stopped);
        assert_eq!(kind_under(memory(), || script! { Printf.sprintf "%999999999d" 1 }), stopped);
        assert_eq!(capture_output(|| kind_under(memory(), || script! { while true do print_string "spam" done })).0, stopped);
        assert_eq!(kind_under(memory(), || script! { for i = 1 to 1000 do ignore (List.init 1000 succ) done }), None);
    }

    #[test]
    fn a_huge_array_is_an_error_with_no_limit_set() {
        assert_eq!(script! { Array.length (Array.make max_int 0) }.unwrap_err().kind(), ErrorKind::MemoryLimit);
        assert_eq!(script! { String.length (String.make 1_000_000_000_000 'a') }.unwrap_err().kind(), ErrorKind::MemoryLimit);
    }

    #[test]
    fn each_call_and_each_further_turn_is_one_step() {
        let loops = || script! { for _ = 1 to 30 do for _ = 1 to 40 do () done done };
        let calls = || script! { let rec fib n = if n < 2 then n else fib (n - 1) + fib (n - 2) in ignore (fib 12) };
        for (run, steps) in [(&loops as &dyn Fn() -> _, 30 * 39 + 29), (&calls, 465)] {
            assert_eq!(Limits::new().steps(steps).run(run), Ok(()));
            assert_eq!(kind_under(Limits::new().steps(steps - 1), run), Some(ErrorKind::StepLimit));
        }
    }

    #[test]
    fn another_thread_interrupts() {
        let interrupt = Interrupt::new();
        let from_elsewhere = || std::thread::scope(|scope| scope.spawn(|| interrupt.trigger()).join().unwrap());
        let spin = || script! { $from_elsewhere (); while true do () done };
        assert_eq!(kind_under(Limits::new().interrupt(&interrupt), spin), Some(ErrorKind::Interrupted));
        assert_eq!(script! { List.length (List.init 5000 succ) }, Ok(5000));
    }

    #[test]
    fn calls_that_the_runtime_waits_for_count_as_depth() {
        let continuations = || script! {
            let rec wrap n k = if n = 0 then k else wrap (n - 1) (Printf.ksprintf k "%s") in
            wrap 20_000 String.length "a"
        };
        let extra_arguments = || script! {
            let apply f n = f n () in
            let again = ref (fun _ () -> ()) in
            again := (fun n -> if n = 0 then ignore else (apply !again (n - 1); ignore));
            apply !again 20_000
        };
        assert_eq!(kind_under(Limits::new().depth(1000), continuations), Some(ErrorKind::DepthLimit));
        assert_eq!(kind_under(Limits::new().depth(1000), extra_arguments), Some(ErrorKind::DepthLimit));
        assert_eq!((continuations(), extra_arguments()), (Ok(1), Ok(())));
    }

    #[test]
    fn a_deep_value_is_dropped_safely_if_its_conversion_fails() {
        enum Chain { End, Link(Box<Chain>), Fork(Box<Chain>, u8) }
        let pair = script! {
            type chain = $Chain = End | Link of chain | Fork of chain * int;;
            let rec grow n c = if n = 0 then c else grow (n - 1) (Link c) in
            [Link End; Fork (grow 60_000 End, 256)]
        };
        assert_eq!(pair.map(drop).unwrap_err().kind(), ErrorKind::Conversion);
        let see = |chain: &Chain, number: u8| matches!(chain, Chain::Link(_)) && number == 1;
        let call = |number: i64| script! {
            type chain = $Chain = End | Link of chain | Fork of chain * int;;
            let rec grow n c = if n = 0 then c else grow (n - 1) (Link c) in
            $see (grow 60_000 End) ($number + 0) && true
        };
        assert_eq!(call(1), Ok(true));
        assert!(call(256).unwrap_err().message().contains("256"));
    }

    #[test]
    fn a_limit_reaches_through_a_host_function() {
        let inner = || script! { let rec f n = 1 + f n in f 0 };
        assert_eq!(kind_under(Limits::new().depth(50), || script! { try $inner () with _ -> 0 }), Some(ErrorKind::DepthLimit));
        let generous = || Limits::new().steps(u64::MAX).run(|| script! { while true do () done });
        assert_eq!(kind_under(Limits::new().steps(500), generous), Some(ErrorKind::StepLimit));
    }
}
