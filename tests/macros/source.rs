//! What tokens cannot tell, and is read from rustc's source.

use microcaml::{microcaml, microcaml_str, type_of};

#[test]
#[rustfmt::skip]
fn a_quoted_string_has_its_exact_text() {
    assert_eq!(
        microcaml! { {|a   b /* c */ {"k": "v\n"}|} }.unwrap(),
        r#"a   b /* c */ {"k": "v\n"}"#
    );
    let from_tokens = microcaml! { Printf.sprintf {x|%d  |  see a://b
|x} 1 };
    assert_eq!(from_tokens, microcaml_str!("\"1  |  see a://b\\n\""));
}

#[test]
#[rustfmt::skip]
fn a_named_quoted_string_may_hold_the_plain_closer() {
    assert_eq!(microcaml! { "é" ^ {x|a |}  b /* c */ {|x} ^ "." }.unwrap(), "éa |}  b /* c */ {.");
}

#[test]
fn the_source_tells_an_empty_comment_from_the_power() {
    assert_eq!(type_of! { (**) ( ** ) }, "float -> float -> float");
}

#[test]
#[allow(deprecated, reason = "an editor cannot read these comments")]
fn the_source_tells_where_a_line_comment_ends() {
    let poly = microcaml! {
        #![lang = "poly"]
        1 -- + 10
        + 2
    };
    let mypl = microcaml::capture_output(|| {
        microcaml::mypl! {
            void main() { # print(1)
                print(2)
            }
        }
    });
    assert_eq!((poly, mypl), (Ok(3), (Ok(()), "2".to_owned())));
}

#[test]
fn the_source_tells_a_comment_of_marks_from_an_operator() {
    assert_eq!(microcaml! { let (*****) apply ( *** ) = 2 *** 3 in apply (+) }, Ok(5));
}

#[test]
fn the_source_tells_whether_marks_touch_in_the_body_of_macro_rules() {
    macro_rules! body {
        () => {
            microcaml! { let ( +- ) a b = a * 10 + b in (1 + -2, 1 +- 2) }
        };
    }
    assert_eq!(body!(), Ok((-1, 12)));
}
