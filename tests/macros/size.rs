//! Big values, on a small stack.

fn on_small_stack<T: Send + 'static>(action: fn() -> T) -> T {
    std::thread::Builder::new().stack_size(2 << 20).spawn(action).unwrap().join().unwrap()
}

on_both_back_ends! { $
    #[test]
    fn recursion_200_000_deep() {
        assert_eq!(on_small_stack(|| script! { let rec sum n = if n = 0 then 0 else n + sum (n - 1) in sum 200000 }), Ok(20_000_100_000));
        let through_library = || script! { let rec depth n = if n = 0 then 0 else 1 + List.hd (List.map depth [n - 1]) in depth 200000 };
        assert_eq!(on_small_stack(through_library), Ok(200_000));
    }

    #[test]
    #[ignore = "slow"]
    fn a_million_element_list() {
        let lengths = on_small_stack(|| {
            let list = script! { List.init 1000000 Fun.id }.unwrap();
            script! {
                let l : int list = $list in
                let (a, b) = List.split (List.combine l (List.map succ l)) in
                (a = l, compare a b, List.length (List.concat [a @ b; List.fold_right List.cons l []]), List.hd (List.sort (fun a b -> b - a) l))
            }
        });
        assert_eq!(lengths, Ok((true, -1, 3_000_000, 999_999)));
    }

    script! {
        mod deep {
            type tree = Leaf | Node of tree * int * tree
            let rec grow n t = if n = 0 then t else grow (n - 1) (Node (t, n, Leaf))
            let make n = grow n Leaf
            let is_made n t = make n = t
        }
    }

    #[test]
    fn a_deep_tree() {
        assert!(on_small_stack(|| {
            let mut tree = deep::make(300_000).unwrap();
            let is_same = deep::is_made(300_000, &tree).unwrap();
            // Rust's own drop of a `Box` chain is recursive.
            while let deep::Tree::Node(left, ..) = tree {
                tree = *left;
            }
            is_same
        }));
    }

    #[test]
    fn a_chain_of_closures() {
        let chain = || script! {
            let rec chain n f = if n = 0 then f else chain (n - 1) (fun x -> f (x + 1)) in
            ignore (chain 1000000 succ);
            chain 1000000 succ 0
        };
        assert_eq!(on_small_stack(chain), Ok(1_000_001));
    }

    #[test]
    fn cyclic_values() {
        let compared = script! {
            type node = { mutable next : node option };;
            let a = { next = None } in a.next <- Some a;
            let answer = try ignore (a = a); "equal" with Invalid_argument why -> why in
            (answer, compare a a, Hashtbl.hash a >= 0)
        };
        assert_eq!(compared, Ok(("compare: cyclic value".into(), 0, true)));
        let converted = script! { type node = { mutable next : node option };; let a = { next = None } in a.next <- Some a; a };
        assert_eq!(converted.unwrap_err().kind(), microcaml::ErrorKind::Conversion);
    }
}
