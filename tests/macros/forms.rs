//! Strings, files, `type_of!`, and the ways that Rust's tokens differ from text.

use microcaml::{include_microcaml, microcaml, microcaml_str, type_of};

include_microcaml!(pub mod geometry, "examples/scripts/geometry.ml");
include_microcaml!(#![native] mod native_geometry, "examples/scripts/geometry.ml");
microcaml_str!(mod primed, "(** One more. *) let succ' x = x + 1");

#[test]
fn a_string_holds_what_rust_cannot_tokenize() {
    let (n, words) = (4, ["a)", "b"]);
    assert_eq!(
        microcaml_str!(r#"let x' = $n in (* it's ) fine *) x' + $(words[0].len()) + $(")".len())"#),
        Ok(7)
    );
    assert_eq!(primed::succ_prime(1), Ok(2));
}

#[test]
fn an_error_in_a_string_has_its_place_in_the_file() {
    let place = microcaml_str!("1 + 1 / 0").unwrap_err().location().unwrap().clone();
    assert_eq!((place.line, place.column), (line!() - 1, 37));
}

#[test]
fn files_give_values_and_modules() {
    let side = 3.0;
    assert_eq!(include_microcaml!("tests/macros/files/square.ml"), Ok(9.0));
    assert_eq!(
        geometry::distance((0.0, 0.0), (3.0, 4.0)),
        native_geometry::distance((3.0, 4.0), (0.0, 0.0))
    );
    let error = include_microcaml!("tests/macros/files/fails.ml").unwrap_err();
    assert_eq!(error.location().unwrap().to_string(), "tests/macros/files/fails.ml:2:3");
}

#[test]
fn files_may_be_in_any_usual_encoding() {
    assert_eq!(include_microcaml!("tests/macros/files/utf16.ml").unwrap(), "café\nau lait");
    assert_eq!(include_microcaml!("tests/macros/files/latin1.ml").unwrap(), "café\nau lait");
}

#[test]
fn type_of_is_a_constant() {
    const APPLY: &str = type_of! { fun f -> f 3 };
    assert_eq!(APPLY, "(int -> 'a) -> 'a");
    assert_eq!(type_of! { fun r -> (r.x, r) }, "{x : 'a; ..'b} -> 'a * {x : 'a; ..'b}");
    assert_eq!(
        type_of! { let id x = x let n = $n + 1 },
        "requires $n : int\nval id : 'a -> 'a\nval n : int"
    );
}

#[test]
fn literals_are_read_by_the_scripts_rules() {
    assert_eq!(
        microcaml! { ("\065\x41", r"a\n", 0x10 + 0b11 + 1_000, 1e2 +. 1., '\n') },
        Ok(("AA".into(), "a\\n".into(), 1019, 101.0, '\n'))
    );
}

#[test]
fn comments_vanish_and_operators_join() {
    let result = microcaml! {
        // Rust's comment
        /// and its documentation
        let ( +! ) a b = (* ours, (* nested *) *) ( * ) a b in
        let a = [|1; 2|] in
        a.(0) <- 3+!4;
        (a.(0)::[], (fun (x : 'a) -> x) 1.+.2.)
    };
    assert_eq!(result, Ok((vec![12], 3.0)));
}

#[test]
fn fragments_of_macro_rules_keep_their_precedence() {
    macro_rules! scaled {
        ($amount:expr, $by:literal, $name:ident) => {
            microcaml! { let $name = $amount * $by in $name }
        };
    }
    macro_rules! plus_one {
        ($dollar:tt $value:expr) => {
            microcaml! { $dollar $value + 1 }
        };
    }
    assert_eq!((scaled!(1 + 2, -3, x), plus_one!($ "ab".len())), (Ok(-9), Ok(3)));
}

#[test]
fn a_file_finds_its_modules_beside_it() {
    microcaml::include_microcaml!(mod evaluator, "tests/macros/files/uses_helper.ml");
    microcaml::include_microcaml!(#![native] mod native, "tests/macros/files/uses_helper.ml");
    assert_eq!([evaluator::halve(8), native::halve(8)], [Ok(5), Ok(5)]);
    for error in [evaluator::broken(1).unwrap_err(), native::broken(1).unwrap_err()] {
        let trace = error.trace().iter().map(ToString::to_string);
        assert!(trace.eq([
            "share at tests/macros/files/helper.ml:1:25",
            "broken at tests/macros/files/uses_helper.ml:2:20"
        ]));
    }
}
