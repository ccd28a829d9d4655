//! Files as people save them.

use std::io::Read;
use std::process::{Command, Stdio};

use crate::command::{BINARY, microcaml};

pub const CLEAN: &str = "(* à la carte *)\nlet text = \"café\nau lait\" in\n  text ^ RESULT\n";

pub fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let windows = text.replace('\n', "\r\n");
    vec![
        ["\u{feff}", text].concat().into(),
        windows.clone().into(),
        ["\u{feff}", &windows].concat().encode_utf16().flat_map(u16::to_le_bytes).collect(),
        ["\u{feff}", text].concat().encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        text.chars().map(|character| character as u8).collect(),
        text.replace("  text", "\t\u{a0}text").into(),
        text.trim_end().into(),
    ]
}

#[test]
fn every_form_gives_the_same_result() {
    for bytes in saved_forms(&CLEAN.replace("RESULT", "\"!\"")) {
        assert_eq!(
            microcaml(&["run", "-"], &bytes).stdout,
            "- : string = \"café\\nau lait!\"\n",
            "{bytes:?}"
        );
    }
}

#[test]
fn every_form_gives_the_same_place() {
    for bytes in saved_forms(&CLEAN.replace("RESULT", "42")) {
        let json: serde_json::Value =
            serde_json::from_str(&microcaml(&["check", "--json", "-"], &bytes).stdout).unwrap();
        let number = |key| json["spans"][0][key].as_u64().unwrap() as usize;
        let marked: Vec<u8> = bytes[number("start")..number("end")]
            .iter()
            .copied()
            .filter(|byte| *byte != 0)
            .collect();
        assert_eq!(
            (number("line"), number("column"), &marked[..]),
            (4, 10, &b"42"[..]),
            "{bytes:?}"
        );
        assert!(microcaml(&["check", "-"], &bytes).stderr.contains("<stdin>:4:10"));
    }
}

#[test]
fn curly_quotes_are_named_in_any_encoding() {
    for bytes in
        ["print_string “a”".as_bytes(), b"print_string \x93a\x94", "let c = ‘a’".as_bytes()]
    {
        assert!(microcaml(&["check", "-"], bytes).stderr.contains("is a curly quote"));
    }
}

#[test]
fn what_cannot_be_read_gets_a_plain_message() {
    let complaint =
        |path, input: &[u8]| microcaml(&["run", path], input).stderr.trim_end().to_owned();
    assert_eq!(
        complaint("nothing.ml", b""),
        "error[MC0035]: cannot read `nothing.ml`: there is no such file"
    );
    assert_eq!(
        complaint("-", b"\xff\xfea"),
        "error[MC0035]: cannot read `<stdin>`: it starts as UTF-16, but is not valid UTF-16 text"
    );
    assert!(complaint("-", &vec![b' '; 17 << 20]).ends_with("larger than the limit of 16 MiB"));
    assert!(complaint("docs", b"").starts_with("error[MC0035]: cannot read `docs`: "));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let endless = "while true do try print_endline \"y\" with _ -> () done";
    let mut child = Command::new(BINARY)
        .args(["run", "-e", endless])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 2]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
