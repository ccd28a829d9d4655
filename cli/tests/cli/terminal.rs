//! The REPL on a pseudo-terminal.

use std::process::Command;

use rexpect::session::{Options, PtySession, spawn_with_options};

use crate::command::{BINARY, PROJECT};

fn start(home: &tempfile::TempDir) -> PtySession {
    let mut command = Command::new(BINARY);
    command.current_dir(PROJECT).env("HOME", home.path()).env("TERM", "xterm");
    let mut session = spawn_with_options(
        command,
        Options::new().timeout_ms(Some(60_000)).strip_ansi_escape_codes(true),
    )
    .unwrap();
    session.exp_string("Type :help").unwrap();
    session
}

/// Waits for the prompt, types `keys`, and waits for `answer`.
#[track_caller]
fn exchange(session: &mut PtySession, keys: &str, answer: &str) {
    session.exp_string("# ").unwrap();
    session.send(keys).unwrap();
    session.flush().unwrap();
    session.exp_string(answer).unwrap();
}

#[test]
fn a_phrase_may_span_lines() {
    let mut session = start(&tempfile::tempdir().unwrap());
    exchange(&mut session, "let double x =\r  2 * x;;\r", "val double : int -> int = <fun>");
    exchange(&mut session, "double true;;\r", "MC0003");
    exchange(&mut session, "double 4;;\r", "- : int = 8");
    exchange(&mut session, ":quit\r", "quit");
    session.exp_eof().unwrap();
}

#[test]
fn tab_completes_commands_names_and_files() {
    let mut session = start(&tempfile::tempdir().unwrap());
    exchange(&mut session, ":lo\t examples/scripts/geom\t\r", "val path_length");
    exchange(&mut session, "path_l\t [];;\r", "- : float = 0.");
    exchange(&mut session, "List.rev_app\t [1] [];;\r", "- : int list = [1]");
}

#[test]
fn ctrl_c_stops_a_phrase_and_keeps_the_repl() {
    let mut session = start(&tempfile::tempdir().unwrap());
    exchange(&mut session, "let kept = 41;;\r", "val kept");
    exchange(
        &mut session,
        "print_endline (\"run\" ^ \"ning\"); while true do () done;;\r",
        "running",
    );
    session.send_control('c').unwrap();
    session.exp_string("Interrupted.").unwrap();
    exchange(&mut session, "kept + 1;;\r", "- : int = 42");
}

#[test]
fn history_outlives_a_session() {
    let home = tempfile::tempdir().unwrap();
    exchange(&mut start(&home), "6 * 7;;\r", "- : int = 42");
    exchange(&mut start(&home), "\x1b[A\r", "- : int = 42");
}
