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
    /// Its message, labels and notes, and what its fixes say.
    pub words: String,
    /// The text of each of its other spans.
    pub evidence: Vec<String>,
    /// The program after each of its fixes.
    pub repaired: Vec<String>,
}

pub fn diagnostics(command: &str, language: &str, program: &str) -> Vec<Reported> {
    let read = |line: &str| {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        let all = |key: &str| json[key].as_array().unwrap().iter();
        let range = |span: &serde_json::Value| {
            let [start, end] = ["start", "end"].map(|key| span[key].as_u64().unwrap() as usize);
            start..end
        };
        let repair = |fix: &serde_json::Value| {
            let mut text = program.to_owned();
            for edit in fix["edits"].as_array().unwrap().iter().rev() {
                text.replace_range(range(edit), edit["text"].as_str().unwrap());
            }
            text
        };
        let words = [&json["message"]].into_iter().chain(all("spans").map(|span| &span["label"]));
        let words = words.chain(all("notes")).chain(all("fixes").map(|fix| &fix["message"]));
        let words: Vec<&str> = words.map(|text| text.as_str().unwrap()).collect();
        let mut marked = all("spans").map(|span| program[range(span)].to_owned());
        Reported {
            code: json["code"].as_str().unwrap().to_owned(),
            blamed: marked.next().unwrap_or_default(),
            words: words.join("\n"),
            evidence: marked.collect(),
            repaired: all("fixes").map(repair).collect(),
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
