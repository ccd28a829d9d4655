//! The rules by which Rust's tokens are read as a script.

use microcaml::microcaml;
use microcaml_unplaced::unplaced;

/// Checks a script as it is written, and with all its positions equal.
macro_rules! check {
    ($script:tt, $expected:expr) => {
        assert_eq!(microcaml! $script, Ok($expected));
        assert_eq!(unplaced!(microcaml! $script), Ok($expected));
    };
}

#[test]
fn stars_in_parentheses_are_a_comment_unless_they_name_an_operator() {
    check!({ (* one *) ( * ) 2 (*three*) 3 }, 6);
    check!({ (( ** ) 2. 3., ( *. ) 2. 3.) }, (8.0, 6.0));
    check!({ (*******) (*---*) (* *) (***) 1 (* a (* b *) ( * ) "*)" *) }, 1);
    check!({ let ( *** ) a b = a * b * b in ( *** ) 2 3 + (2 *** 3) }, 36);
    check!({ let ( +* ) a b = a + b and ( *> ) _ b = b in ( +* ) 1 2 *> 4 }, 4);
    check!({ #![lang = "course"] 1 (* * *) + (**) 2 }, 3);
    check!({ #![lang = "poly"] 1 {- a {- b -} -- c -} + 2 }, 3);
}

#[test]
fn a_float_is_one_literal_however_rust_splits_it() {
    check!({ [1.; 1.e-3; 1.E+2; 1.e3; 2.5e-1; 1._5; 0x1p-2; 0x1.p3] }, vec![
        1.0, 0.001, 100.0, 1000.0, 0.25, 1.5, 0.25, 8.0
    ]);
    check!({ let e = 5 in ((fun _ n -> n) 1. e-3, 0x1e-3) }, (2, 27));
}

#[test]
fn the_parts_of_other_tokens_need_not_touch() {
    check!({ let a = [|[|1|]; [| |]; [|-2|]|] in a.(0).(0) + a . (2) . (0) }, -1);
    check!({ let r = ref 1 in r:=!r+1; (fun (x:'a) (_:'b) -> x) !r 'c' }, 2);
    check!({ let r text = text ^ "!" in (r"a\n", r "a", r#"a"b"#) }, (
        "a\\n".to_owned(),
        "a!".to_owned(),
        "a\"b".to_owned()
    ));
}

#[test]
fn an_operator_of_the_script_does_not_swallow_a_sign() {
    check!({ let (--) a b = a * b in (3 -- 4, 3 - -4, 3 < -4, 3 + +4) }, (12, 7, false, 7));
}

#[test]
fn an_operator_of_the_script_does_not_swallow_a_prefix_operator() {
    check!({ let ( +~ ) a b = a * b and ( ?+ ) a = a * 10 and ( +? ) a _ = a in (2 + ~-3, 1 + ?+ 2) }, (-1, 21));
    check!({ let ( =! ) a b = a <> b and r = ref 1 in let x = !r in x =! 2 }, true);
    check!({ let ( |- ) a b = a - b in match 1 |- 2 with | -1 -> 0 | n -> n }, 0);
}

#[test]
fn operators_stay_whole_in_the_body_of_macro_rules() {
    macro_rules! body {
        () => {
            microcaml! {
                let (--) a b = a * b;;
                let r = ref 1. in r := !r +. ( ** ) 2. 2.; (!r |> Fun.id, 3 -- 4, 1 <> 2, 1 < -2)
            }
        };
    }
    assert_eq!(body!(), Ok((5.0, 12, true, false)));
}

#[test]
fn a_forwarded_mark_does_not_stick_to_the_next() {
    macro_rules! with_each {
        ($($operator:tt),*) => { [$(microcaml! { let r = ref 2 in (10 $operator -1, 10 $operator !r) }),*] };
    }
    assert_eq!(with_each!(+,-,*,/), [Ok((9, 12)), Ok((11, 8)), Ok((-10, 20)), Ok((-10, 5))]);
}
