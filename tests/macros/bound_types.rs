//! Scripts that match on and build the Rust program's own types.

#[derive(Debug, PartialEq)]
enum Expr {
    Zero,
    Number(u8),
    Add(Box<Expr>, Box<Expr>),
    Scale { factor: f32, terms: Vec<Expr> },
}

#[derive(Debug, PartialEq)]
struct Tagged<T> {
    tag: String,
    content: T,
}

on_both_back_ends! { $
    #[test]
    fn an_enum_is_matched_and_built() {
        let input = Expr::Scale { factor: 2.0, terms: vec![Expr::Add(Box::new(Expr::Zero), Box::new(Expr::Number(4)))] };
        let simplified = script! {
            type expr = $Expr = Number of int | Zero | Add of expr * expr | Scale of { factor : float; terms : expr list }
            let rec simplify = function
                | Add (Zero, e) | Add (e, Zero) -> simplify e
                | Scale s -> Scale { s with terms = List.map simplify s.terms }
                | e -> e;;
            simplify $input
        };
        assert_eq!(simplified, Ok(Expr::Scale { factor: 2.0, terms: vec![Expr::Number(4)] }));
    }

    #[test]
    fn a_generic_struct_goes_to_a_host_function() {
        let size = |tagged: &Tagged<Vec<i64>>| tagged.tag.len() + tagged.content.len();
        let result = script! {
            type 'a tagged = $Tagged = { tag : string; content : 'a };;
            { tag = "n"; content = $size { tag = "ab"; content = [1] } + 0 }
        };
        assert_eq!(result, Ok(Tagged { tag: "n".into(), content: 3 }));
    }

    #[test]
    fn a_path_or_a_local_type_can_be_bound() {
        enum Local { A, B }
        let (ordering, local) = (1.cmp(&2), [Local::A, Local::B]);
        let result = script! {
            type ordering = $(std::cmp::Ordering) = Less | Equal | Greater
            type local = $Local = A | B;;
            if $ordering = Less && $local = [A; B] then Greater else Equal
        };
        assert_eq!(result, Ok(std::cmp::Ordering::Greater));
    }

    script! {
        mod counting {
            type expr = $Expr = Zero | Number of int | Add of expr * expr | Scale of { factor : float; terms : expr list }
            let next = function Number n -> Number (n + 1) | e -> e
        }
    }

    #[test]
    fn a_module_takes_and_gives_the_hosts_type() {
        assert_eq!(counting::next(Expr::Number(1)), Ok(Expr::Number(2)));
        assert_eq!(counting::next(Expr::Number(255)).unwrap_err().kind(), microcaml::ErrorKind::Conversion);
    }
}
