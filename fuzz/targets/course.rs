//! Programs of the `course` language.

#![no_main]

use microcaml::engine::Language;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| microcaml_fuzz::exercise(Language::Course, bytes));
