//! Runs each program in `examples/`.

#![allow(clippy::unwrap_used)]

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

fn example(name: &str) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.args(["run", "--quiet", "--example", name, "--"]);
    command
}

fn check(name: &str, expected: &[&str]) {
    let output = example(name).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(String::from_utf8(output.stdout).unwrap().lines().collect::<Vec<_>>(), expected);
}

#[test]
fn tour() {
    check(
        "tour",
        &[
            "10! = 3628800",
            "1 + 2 = 3",
            "Typed Scripts",
            "area = 4",
            "distance = 5",
            "x' = 1",
            "twice : ('a -> 'a) -> 'a -> 'a",
            "Err(\"uncaught exception Not_found\")",
            "from MyPL",
        ],
    );
}

#[test]
fn pricing() {
    check("pricing", &["walk-in: 30.00", "regular: 22.00", "hopeful: no coupon is called FREE"]);
}

#[test]
fn sandbox() {
    check(
        "sandbox",
        &[
            "upload.ml:1:5: the step limit is reached",
            "upload.ml:1:22: stack overflow: calls are nested past the depth limit",
            "upload.ml:1:28: out of memory: the memory limit is reached",
            "`print_endline` needs input or output, which the host has not granted [MC0028]",
            "upload.ml:1:1: interrupted",
            "gave 5050",
        ],
    );
}

#[test]
fn reload_keeps_the_old_rules_when_the_new_ones_are_wrong() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("rules.ml");
    fs::copy("examples/scripts/shipping.ml", &path).unwrap();
    let mut command = example("reload");
    command.arg(&path).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    let mut cost = move || {
        writeln!(input, "1500").unwrap();
        answers.next().unwrap().unwrap()
    };

    assert_eq!(cost(), "600");
    for (rules, expected) in [
        ("let cost parcel = parcel.grams + \"fee\"", "600"),
        ("let cost parcel = parcel.ounces + 1", "600"),
        ("let cost parcel = parcel.grams / 10", "150"),
    ] {
        fs::write(&path, rules).unwrap();
        assert_eq!(cost(), expected);
    }
    drop(cost);
    let complaints = String::from_utf8(child.wait_with_output().unwrap().stderr).unwrap();
    assert_eq!(complaints.matches("keeping the old rules").count(), 2);
    assert!(complaints.contains("rules.ml:1:34") && complaints.contains("ounces"), "{complaints}");
}
