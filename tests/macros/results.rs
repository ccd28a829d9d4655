//! The Rust value for each type of result.

on_both_back_ends! { $
    #[test]
    fn factorial() {
        let n = script! { let rec fact n = if n = 0 then 1 else n * fact (n - 1) in fact 10 };
        assert_eq!(n, Ok(3_628_800));
    }

    #[test]
    fn scalars_and_strings() {
        assert_eq!(script! { (1, 2.5, true, 'x', "é" ^ "!", ()) }, Ok((1, 2.5, true, 'x', "é!".to_owned(), ())));
        assert_eq!(script! { (max_int, min_int, 1e300 *. 10., -0.0) }, Ok((i64::MAX, i64::MIN, 1e301, 0.0)));
    }

    #[test]
    fn containers() {
        assert_eq!(script! { [Some [|1; 2|]; None] }, Ok(vec![Some(vec![1, 2]), None]));
        assert_eq!(script! { [Ok 1; Error "no"] }, Ok(vec![Ok(1), Err("no".to_owned())]));
    }

    #[test]
    fn a_program_that_ends_with_a_definition_gives_unit() {
        assert_eq!(script! { let x = 1 }, Ok(()));
        assert_eq!(script! {}, Ok(()));
    }

    #[test]
    fn records_have_public_fields() {
        let record = script! { { name = "a"; size = { w = 2; h = 3 }; r#ref = 1 } }.unwrap();
        assert_eq!((&*record.name, record.size.w, record.size.h, record.r#ref), ("a", 2, 3, 1));
        let point = script! { type point = { x : int; mutable y : float };; { y = 2.0; x = 1 } }.unwrap();
        assert_eq!(format!("{point:?}"), "Point { x: 1, y: 2.0 }");
    }

    #[test]
    fn variants_are_enums() {
        let tree = script! { type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree;; Node (Leaf, "a", Leaf) };
        assert_eq!(format!("{:?}", tree.unwrap()), r#"Node(Leaf, "a", Leaf)"#);
        assert_eq!(format!("{:?}", script! { type c = Red | Green;; Green }.unwrap()), "Green");
    }

    #[test]
    fn functions_are_uncurried_closures() {
        let add = script! { fun a b -> a + b }.unwrap();
        assert_eq!((add(1, 2), add(3, 4)), (Ok(3), Ok(7)));
        let greet = script! { let start = "hi " in fun names -> start ^ String.concat "," names }.unwrap();
        assert_eq!(greet(vec!["a".into(), "b".into()]).unwrap(), "hi a,b");
    }

    #[test]
    fn closures_share_their_state() {
        let (bump, read) = script! { let n = ref 0 in ((fun by -> n := !n + by), (fun () -> !n)) }.unwrap();
        assert_eq!((bump(2), bump(3)), (Ok(()), Ok(())));
        assert_eq!(read(), Ok(5));
        let adders = script! { List.map (+) [1; 2] }.unwrap();
        assert_eq!(adders[1](10), Ok(12));
    }

    #[test]
    fn a_closure_takes_rust_closures() {
        let twice = script! { fun f x -> f (f x) + 0 }.unwrap();
        let step = 5;
        assert_eq!(twice(&|x| Ok(x + step), 1), Ok(11));
        assert_eq!(twice(&script! { fun x -> x * 2 }.unwrap(), 1), Ok(4));
    }

    #[test]
    fn type_variables_are_inferred_by_rust() {
        let swap = script! { fun (a, b) -> (b, a) }.unwrap();
        assert_eq!(swap((1_u8, "x".to_owned())), Ok(("x".to_owned(), 1)));
        let empty: Vec<f64> = script! { [] }.unwrap();
        assert!(empty.is_empty());
    }

    #[test]
    fn type_variables_that_nothing_constrains_still_compile() {
        assert!(script! { [] }.is_ok());
        assert!(script! { fun x -> x }.is_ok());
        assert!(script! { fun f g x -> f (g x) }.is_ok());
        assert!(script! { fun r -> r.x }.is_ok());
        assert!(script! { (None, ref [], Hashtbl.create 1, fun x -> ref x) }.is_ok());
        assert!(script! { failwith "no" }.is_err());
    }

    #[test]
    fn values_with_no_rust_form_are_handles() {
        let (cell, read) = script! { (ref 7, fun r -> !r + 1) }.unwrap();
        assert_eq!(read(cell.clone()), Ok(8));
        assert_eq!(format!("{cell:?}"), "<handle>");
    }

    #[test]
    fn unusual_declared_types_still_compile() {
        assert!(script! { type 'a phantom = P of int;; P 1 }.is_ok());
        assert!(script! { type 'a nested = One of 'a | Two of ('a * 'a) nested;; Two (One (1, 2)) }.is_ok());
        assert!(script! { type t = { next : t option; run : int -> int };; { next = None; run = succ } }.is_ok());
        assert!(script! { type 'a loop = Again of 'a loop | Stop;; Again Stop }.is_ok());
        assert!(script! { type self = Self | Box | Option of { r#fn : int; crate : self };; Box }.is_ok());
        assert!(script! { (1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14) }.is_ok());
    }
}
