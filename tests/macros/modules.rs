//! `pub mod m { … }`.

const TAX_PERCENT: u8 = 20;

fn round(cents: i64) -> i64 {
    cents / 10 * 10
}

on_both_back_ends! { $
    script! {
        /// A shop.
        pub mod shop {
            type shape = Circle of float | Square of float
            type 'a tree = Leaf | Node of 'a tree * 'a * 'a tree
            type order = { cents : int; mutable notes : string list }
            type pair = int * shape
            type rule = { name : string; apply : order -> int }

            /// The area.
            let area = function Circle r -> 3.0 *. r *. r | Square a -> a *. a
            let rec insert x = function
                | Leaf -> Node (Leaf, x, Leaf)
                | Node (l, v, r) as t -> if x < v then Node (insert x l, v, r) else if x > v then Node (l, v, insert x r) else t
            let rec items = function Leaf -> [] | Node (l, v, r) -> items l @ v :: items r
            let round order = $round (order.cents * (100 + $TAX_PERCENT) / 100) + 0
            let greet name = "hi " ^ name
            let sum = List.fold_left (+) 0
            let map = List.map
            let origin = (0, Square 1.0)
            let hidden = 1
            let hidden = "later"
            let double_rule = { name = "double"; apply = fun o -> 2 * o.cents }
            let apply rule order = rule.apply order
            let width box = box.right - box.left
            let steps n = [(fun x -> x + n); (fun x -> x * n)]
            let ( +++ ) a b = a + b + 1
            let loop () = true

            let calls = ref 0
            let count () = incr calls; !calls
            let kept = ref succ
            let keep f = kept := f; !kept 1
            let use_kept () = !kept 1

            module Money = struct
                type t = Cents of int
                let show (Cents n) = Printf.sprintf "%d.%02d" (n / 100) (n mod 100)
            end
        }
    }

    #[test]
    fn declared_types_are_structs_and_enums() {
        assert_eq!(shop::area(shop::Shape::Square(2.0)), Ok(4.0));
        let origin: shop::Pair = shop::origin().unwrap();
        assert_eq!(origin, (0, shop::Shape::Square(1.0)));
        let order = shop::Order { cents: 1234, notes: vec![] };
        assert_eq!((shop::round(&order), shop::round(order)), (Ok(1480), Ok(1480)));
    }

    #[test]
    fn polymorphic_functions_are_generic() {
        let tree = [3, 1, 2].into_iter().try_fold(shop::Tree::Leaf, |tree, x| shop::insert(x, tree)).unwrap();
        assert!(matches!(&tree, shop::Tree::Node(left, 3, _) if matches!(**left, shop::Tree::Node(..))));
        assert_eq!(shop::items(&tree), Ok(vec![1, 2, 3]));
        let shapes = shop::insert(shop::Shape::Circle(1.0), shop::Tree::Leaf).unwrap();
        assert_eq!(shop::items(shapes), Ok(vec![shop::Shape::Circle(1.0)]));
    }

    #[test]
    fn parameters_take_values_or_references() {
        assert_eq!((shop::greet("a").unwrap(), shop::greet(String::from("b")).unwrap()), ("hi a".into(), "hi b".into()));
        assert_eq!((shop::sum([1, 2]), shop::sum(vec![5_000_000_000]), shop::sum(&[][..])), (Ok(3), Ok(5_000_000_000), Ok(0)));
        assert_eq!(shop::width(shop::LeftRightRecord { left: 1, right: 4 }), Ok(3));
    }

    #[test]
    fn functions_cross_in_both_directions() {
        let suffix = String::from("!");
        assert_eq!(shop::map(|n: i64| format!("{n}{suffix}"), [1, 2]), Ok(vec!["1!".to_owned(), "2!".to_owned()]));
        assert_eq!(shop::steps(5).unwrap()[1](2), Ok(10));
        let rule = shop::double_rule().unwrap();
        assert_eq!((&*rule.name, shop::apply(&rule, shop::Order { cents: 4, notes: vec![] })), ("double", Ok(8)));
    }

    #[test]
    fn a_lent_function_expires_with_its_call() {
        assert_eq!(shop::keep(|n| n + 10), Ok(11));
        assert_eq!(shop::use_kept().unwrap_err().kind(), microcaml::ErrorKind::Host);
    }

    #[test]
    fn names_become_rust_names() {
        assert_eq!((shop::hidden().unwrap(), shop::plus_plus_plus(1, 1), shop::r#loop()), ("later".into(), Ok(3), Ok(true)));
        assert_eq!(shop::money::show(shop::money::T::Cents(1205)).unwrap(), "12.05");
    }

    #[test]
    fn each_thread_has_its_own_state() {
        let count_twice = || (shop::count().unwrap(), shop::count().unwrap());
        assert_eq!([(); 2].map(|()| std::thread::spawn(count_twice).join().unwrap()), [(1, 2); 2]);
    }

    script! { mod broken { let zero = 0 let bad = 1 / zero let fine () = 1 } }

    #[test]
    fn a_failure_of_the_top_level_is_the_error_of_each_call() {
        assert_eq!(broken::fine().unwrap_err().kind(), microcaml::ErrorKind::DivisionByZero);
        assert_eq!(broken::zero().unwrap_err().kind(), microcaml::ErrorKind::DivisionByZero);
    }
}

microcaml::microcaml! {
    mod named_like_ours {
        type self = Own
        type x_record = int
        let point = { x = (1 : x_record) }
    }
}

#[test]
fn a_type_of_the_script_may_have_a_name_that_the_expansion_wants() {
    let number: named_like_ours::XRecord = named_like_ours::point().unwrap().x;
    assert_eq!((number, format!("{:?}", named_like_ours::Self_::Own)), (1, "Own".to_owned()));
}
