//! Each program prints the same from text, from Rust tokens, and as native code.

#![allow(deprecated, reason = "some programs have matches that are not exhaustive")]
#![allow(clippy::unwrap_used)]

use microcaml::engine::{Access, Host, Script};
use microcaml::{Error, capture_output};
use microcaml_generated_tests::{Flavour, check, programs};

fn run_text(text: &str) -> (Result<(), Error>, String) {
    let script =
        Script::compile("program.ml", text).unwrap_or_else(|errors| panic!("{errors}\n{text}"));
    let grants =
        [Access::Console, Access::Files, Access::Clock, Access::Environment, Access::Arguments];
    let host = grants.into_iter().fold(Host::new(), Host::grant);
    capture_output(|| script.link(&host).unwrap().run())
}

fn output_of_text(text: &str) -> String {
    let (result, output) = run_text(text);
    result.unwrap_or_else(|error| panic!("{error}\n{text}"));
    output
}

macro_rules! agree {
    ($name:ident, $text:expr, $expected:expr, $macro:ident { $($tokens:tt)* }) => {
        #[test]
        fn $name() {
            let (from_text, expected): (String, Option<&str>) = (output_of_text($text), $expected);
            assert_eq!(from_text, expected.unwrap_or(&from_text), "from text");
            assert_eq!(capture_output(|| microcaml::$macro! { $($tokens)* }), (Ok(()), from_text.clone()), "from tokens");
            assert_eq!(capture_output(|| microcaml::$macro! { #![native] $($tokens)* }), (Ok(()), from_text), "native");
        }
    };
}

/// What was printed, and the functions that a failure has left.
fn ending((result, output): (Result<(), Error>, String)) -> (String, Result<(), Vec<String>>) {
    let names =
        |error: Error| error.trace().iter().map(|frame| frame.function().to_owned()).collect();
    (output, result.map_err(names))
}

macro_rules! end_alike {
    ($name:ident, $text:expr, { $($tokens:tt)* }) => {
        #[test]
        fn $name() {
            let expected = ending(run_text($text));
            assert_eq!(ending(capture_output(|| microcaml::microcaml! { $($tokens)* })), expected, "from tokens");
            assert_eq!(ending(capture_output(|| microcaml::microcaml! { #![native] $($tokens)* })), expected, "native");
        }
    };
}

#[track_caller]
fn assert_prints(expected: &str, script: impl FnOnce() -> Result<(), microcaml::Error>) {
    assert_eq!(capture_output(script), (Ok(()), expected.to_owned()));
}

macro_rules! rests_on_tokens {
    ($name:ident, $expected:expr, $script:tt) => {
        #[test]
        fn $name() {
            assert_prints($expected, || microcaml_unplaced::unplaced!(microcaml::microcaml! $script));
        }
    };
}

include!(concat!(env!("OUT_DIR"), "/programs.rs"));

#[test]
fn well_typed_programs_are_accepted_and_never_go_wrong() {
    check(300, programs(Flavour::Effectful), |text| {
        assert!(output_of_text(&text).ends_with("end\n"));
        1
    });
}
