//! Expansions depend on nothing that is in scope, and hide nothing of the user's.

#![no_implicit_prelude]
#![allow(non_camel_case_types, non_upper_case_globals, dead_code)]
#![forbid(unsafe_code)]

struct Ok;
struct Result;
struct String;
struct Vec;
struct i64;
struct Point(u8);
const value: () = ();
mod core {}
mod std {}
mod rt {}

::microcaml::microcaml! {
    pub mod plain {
        type 'a t = A of 'a * string | B of { n : int list }
        let make f x = [A (f x, "a"); B { n = [1] }]
    }
}

#[derive(::microcaml::engine::Data)]
enum Derived {
    Named { n: u8 },
    Bare,
}

on_both_back_ends! { $
    #[test]
    fn no_prelude_is_needed() {
        let (session, result, rt) = (1, [2], |n: u8| n + 3);
        let made = script! {
            type point = { x : int };;
            let rec f l = match l with [] -> 0 | h :: t -> h + f t in
            ({ x = $session + f $result + $rt 0 + $(Point(4).0) }, (fun s -> Some (s ^ "!")))
        };
        ::core::assert_eq!(made.unwrap().0.x, 10);
        ::core::assert_eq!(plain::make(|n: u8| n, 1).unwrap().len(), 2);
    }
}
