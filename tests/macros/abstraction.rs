//! Labels, signatures and functors, as Rust sees them.

on_both_back_ends! { $
    script! {
        pub mod counting {
            module Counts = Map.Make (String)
            module Tally : sig
                type t
                type 'a tagged
                val empty : t
                val add : ?times:int -> word:string -> t -> t
                val count : string -> t -> int
                val tag : 'a -> 'a tagged
                val untag : 'a tagged -> 'a
            end = struct
                type t = { counts : int Counts.t }
                type 'a tagged = 'a
                let empty = { counts = Counts.empty }
                let count word tally = Option.value (Counts.find_opt word tally.counts) ~default:0
                let add ?(times = 1) ~word tally = { counts = Counts.add word (count word tally + times) tally.counts }
                let tag = Fun.id
                let untag = Fun.id
            end
            module Range (N : sig val last : int end) = struct
                type side = Below | Within | Above
                let side n = if n < 0 then Below else if n > N.last then Above else Within
            end
            module Digit = Range (struct let last = 9 end)
            module Size : sig
                type t = private { n : int }
                val make : int -> t
            end = struct
                type t = { n : int }
                let make n = { n = abs n }
            end
            let measure size = size.Size.n
        }
    }

    #[test]
    fn a_module_exports_labelled_functions_and_abstract_types() {
        use counting::{digit, tally};
        let once: tally::T = tally::add(None, "a", tally::empty().unwrap()).unwrap();
        let more = tally::add(Some(2), "a", &once).unwrap();
        assert_eq!([&once, &more].map(|tally| tally::count("a", tally)), [Ok(1), Ok(3)]);
        let tagged: tally::Tagged<i64> = tally::tag(5).unwrap();
        assert_eq!(tally::untag(&tagged), Ok(5));
        assert_eq!(digit::side(10), Ok(digit::Side::Above));
    }

    #[test]
    fn a_private_type_gives_rust_no_fields() {
        let size: microcaml::Handle<_, _> = counting::size::make(-7).unwrap();
        assert_eq!(counting::measure(size), Ok(7));
    }

    #[test]
    fn a_capture_can_be_used_in_a_functor() {
        let descending = true;
        let words = ["b", "c", "a", "c"];
        let sorted: Result<Vec<String>, _> = script! {
            module Sorted (X : Set.OrderedType) = Set.Make (struct
                type t = X.t
                let compare a b = if $descending then X.compare b a else X.compare a b
            end)
            module Words = Sorted (String);;
            Words.elements (Words.of_list $words)
        };
        assert_eq!(sorted.unwrap(), ["c", "b", "a"]);
    }

    #[test]
    fn a_failure_inside_the_library_has_the_line_of_its_call() {
        let error = script! { 1 + Int32.to_int (Int32.div 1l 0l) }.unwrap_err();
        assert_eq!(error.location().map(|place| place.line), Some(line!() - 1));
    }
}

#[test]
fn a_colon_is_a_label_only_if_it_touches() {
    assert_eq!(
        microcaml::microcaml! { let f ~x : int = x let g ~x:y = y;; f ~x:1 + g ~x:(-3) },
        Ok(-2)
    );
}
