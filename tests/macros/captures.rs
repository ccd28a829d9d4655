//! `$name`, `$name.field` and `$(expression)`.

use std::cell::Cell;
use std::error::Error as _;
use std::num::ParseIntError;

use microcaml::ErrorKind;

struct Customer {
    name: String,
    #[expect(dead_code, reason = "a script must not need to convert it")]
    session: std::fs::Metadata,
}

struct Line {
    cents: u32,
    tags: [&'static str; 1],
}

struct Order {
    lines: Vec<Line>,
    member: bool,
    customer: Customer,
}

fn order() -> Order {
    let customer = Customer { name: "Ada".into(), session: std::fs::metadata(".").unwrap() };
    Order {
        lines: vec![Line { cents: 300, tags: ["a"] }, Line { cents: 450, tags: ["b"] }],
        member: true,
        customer,
    }
}

fn rebate() -> u8 {
    50
}

on_both_back_ends! { $
    #[test]
    fn fields_are_read_by_reference() {
        let order = &order();
        let total = script! {
            let sum = List.fold_left (fun sum line -> sum + line.cents) 0 $order.lines in
            ($order.customer.name ^ "!", if $order.member then sum - $(rebate()) else sum)
        };
        assert_eq!(total, Ok(("Ada!".into(), 700)));
        assert_eq!(script! { let o = $order in List.concat_map (fun l -> (l.tags : string list)) o.lines }.unwrap(), ["a", "b"]);
    }

    #[test]
    fn a_declared_record_is_any_struct_with_its_fields() {
        let order = order();
        assert_eq!(script! { type line = { cents : int };; List.map (fun l -> l.cents) $order.lines }, Ok(vec![300, 450]));
    }

    #[test]
    fn many_rust_types_fit() {
        let (small, wide, text, slice, nothing) = (3_u8, 1.5_f32, "abc", &[1_usize, 2][..], None::<&i32>);
        let (pair, outcome) = (&(1, String::from("x")), Ok::<_, bool>('c'));
        let result = script! {
            let (n, s) = $pair in
            ($small + n + Array.length ($slice : int array), $wide *. 2., $text ^ s, $nothing = Some 1, $outcome = Ok 'c' || $outcome = Error true)
        };
        assert_eq!(result, Ok((6, 3.0, "abcx".into(), false, true)));
    }

    #[test]
    fn an_expression_is_evaluated_once_in_the_callers_function() {
        fn doubled(text: &str, calls: &Cell<u32>) -> Result<i64, Box<dyn std::error::Error>> {
            Ok(script! { let f () = $({ calls.set(calls.get() + 1); text.parse::<i64>()? }) in f () + f () }?)
        }
        let calls = Cell::new(0);
        assert_eq!((doubled("21", &calls).unwrap(), calls.get()), (42, 1));
        assert!(doubled("x", &calls).unwrap_err().is::<ParseIntError>());
    }

    #[test]
    fn self_can_be_captured() {
        struct Meter { range: std::ops::Range<i32> }
        impl Meter {
            fn width(&self) -> i64 {
                script! { $self.range.end - $self.range.start }.unwrap()
            }
        }
        assert_eq!(Meter { range: 2..9 }.width(), 7);
    }

    #[test]
    fn host_functions_borrow_their_surroundings() {
        let (mut log, prefix) = (Vec::new(), String::from("> "));
        let mut note = |text: &str, level: u8| log.push(format!("{prefix}{level} {text}"));
        let sum = |numbers: &[u32]| numbers.iter().sum::<u32>();
        assert_eq!(script! { $note "a" 1; List.iter ($note "b") [2; 3]; $sum [1; 2] + $rebate () }, Ok(53));
        assert_eq!(log, ["> 1 a", "> 2 b", "> 3 b"]);
    }

    #[test]
    fn a_returned_closure_keeps_its_host_functions() {
        let offset = 10;
        let shift = |x: i64| x + offset;
        let closure = script! { fun (x : int) -> $shift x * $(|y: i64| y + 1) x }.unwrap();
        assert_eq!(closure(2), Ok(36));
    }

    #[test]
    fn a_host_function_calls_back() {
        fn repeat(times: u32, action: &dyn Fn(i64) -> Result<(), microcaml::Error>) -> Result<(), microcaml::Error> {
            (0..times.into()).try_for_each(action)
        }
        assert_eq!(script! { let sum = ref 0 in $repeat 4 (fun n -> sum := !sum + n); !sum }, Ok(6));
    }

    #[test]
    fn a_host_error_is_an_exception_and_then_the_source() {
        let parse = |text: String| text.parse::<i64>();
        assert_eq!(script! { try $parse "x" with Failure message -> String.length message }, Ok(29));
        let error = script! { try $parse "x" with Not_found -> 0 }.unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Host, line!() - 1));
        assert!(error.source().unwrap().is::<ParseIntError>());
    }

    #[test]
    fn any_error_that_can_be_shown_will_do() {
        let local = || Err::<i64, Box<dyn std::error::Error>>("boxed".into());
        assert_eq!(script! { $local () + 1 }.unwrap_err().message(), "boxed");
        let as_value = |n: i64| if n > 0 { Ok(n) } else { Err("negative") };
        assert_eq!(script! { ($as_value 0 : (int, string) result) }, Ok(Err("negative".into())));
    }

    #[test]
    fn a_number_that_does_not_fit_is_an_error() {
        let (huge, takes_byte) = (u64::MAX, |byte: u8| byte);
        let error = script! { $huge + 1 }.unwrap_err();
        assert_eq!((error.kind(), error.location().unwrap().line), (ErrorKind::Conversion, line!() - 1));
        assert_eq!(script! { $takes_byte 256 + 0 }.unwrap_err().message(), "the script's number 256 does not fit `u8`");
        assert_eq!(script! { $('€') = 'e' }.unwrap_err().kind(), ErrorKind::Conversion);
    }

    #[test]
    fn a_panic_leaves_the_runtime_usable() {
        let explode = |n: i64| if n == 2 { panic!("in a host function") } else { n };
        let run = |n: i64| script! { List.length (List.map (fun n -> [$explode n + 1]) [1; $n]) };
        assert!(std::panic::catch_unwind(|| microcaml::Limits::new().steps(100).run(|| run(2))).is_err());
        assert_eq!(run(3), Ok(2));
        assert_eq!(script! { List.length (List.init 1000 succ) }, Ok(1000));
    }
}

#[test]
fn importing_the_trait_returns_changes_nothing() {
    #[allow(unused_imports)]
    use microcaml::Returns;
    let double = |number: i64| 2 * number;
    assert_eq!(microcaml::microcaml! { $double 2 + 1 }, Ok(5));
}
