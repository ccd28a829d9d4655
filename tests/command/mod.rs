//! Runs the `microcaml` command, for the tests that go through it.
#![allow(dead_code, reason = "each test crate uses a part")]

use std::io::Write;
use std::process::{Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_microcaml");
pub const PROJECT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

#[derive(Debug, PartialEq)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub fn outcome_of(command: &mut Command, input: impl AsRef<[u8]>) -> Outcome {
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let input = input.as_ref();
    let output = std::thread::scope(|scope| {
        // The command may end without reading it all.
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    Outcome {
        code: output.status.code().unwrap_or(-1),
        stdout: text(&output.stdout),
        stderr: text(&output.stderr),
    }
}

pub fn microcaml(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    outcome_of(
        Command::new(BINARY).args(arguments).current_dir(PROJECT).env_remove("CLICOLOR_FORCE"),
        input,
    )
}

/// What `command` prints for a program that it accepts.
#[track_caller]
pub fn accepted(command: &str, language: &str, program: &str) -> String {
    let outcome = microcaml(&[command, "--lang", language, "-"], program);
    assert_eq!(outcome.code, 0, "{}", outcome.stderr);
    outcome.stdout.trim_end().to_owned()
}

/// One of a program's diagnostics.
#[derive(Debug)]
pub struct Reported {
    pub code: String,
    /// The text of its first span.
    pub blamed: String,
    /// Its message, labels and notes.
    pub words: String,
}

pub fn diagnostics(command: &str, language: &str, program: &str) -> Vec<Reported> {
    let read = |line: &str| {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        let [start, end] =
            ["start", "end"].map(|key| json["spans"][0][key].as_u64().unwrap_or(0) as usize);
        let labels = json["spans"].as_array().unwrap().iter().map(|span| &span["label"]);
        let words =
            [&json["message"]].into_iter().chain(labels).chain(json["notes"].as_array().unwrap());
        let words: Vec<&str> = words.map(|text| text.as_str().unwrap()).collect();
        Reported {
            code: json["code"].as_str().unwrap().to_owned(),
            blamed: program[start..end].to_owned(),
            words: words.join("\n"),
        }
    };
    microcaml(&[command, "--json", "--lang", language, "-"], program)
        .stdout
        .lines()
        .map(read)
        .collect()
}

/// Checks that a program has exactly one diagnostic, on the text `blamed`, which says `words`.
#[track_caller]
pub fn reports(language: &str, program: &str, blamed: &str, words: &str) {
    let reported = diagnostics("check", language, program);
    assert!(
        matches!(&reported[..], [only] if only.blamed == blamed && only.words.contains(words)),
        "{program}\n{reported:#?}"
    );
}
