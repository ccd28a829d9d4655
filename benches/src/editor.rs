//! How long the language server takes from a keystroke to its diagnostics, over a pipe.

use std::io::BufReader;
use std::process::{Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::Result;
use crate::build_times::{built_command, long_program};
use crate::table::{TARGETS_HEADER, Target, print_target};

const LINES: usize = 2_000;
const URI: &str = "untitled:long.ml";
const ROUNDS: usize = 5;
/// On its way it is by turns unfinished, misspelt, ill-typed and right.
const TYPED: &str =
    "let mean scores = float (List.fold_left ( + ) 0 scores) /. float (List.length scores)";

pub fn print() -> Result<()> {
    let text = long_program(LINES)?;
    let mut starts = text.lines().zip(0..).filter(|(line, _)| line.starts_with("module"));
    let (_, line): (_, usize) =
        starts.find(|(_, number)| *number > LINES / 2).ok_or("too short")?;
    let mut server = Command::new(built_command()?)
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let mut input = server.stdin.take().ok_or("no input")?;
    let mut output = BufReader::new(server.stdout.take().ok_or("no output")?);
    let mut exchange = |message: Message| -> Result<f64> {
        let start = Instant::now();
        message.write(&mut input)?;
        Message::read(&mut output)?.ok_or("the server has ended")?;
        Ok(1e3 * start.elapsed().as_secs_f64())
    };
    let notification = |method: &str, params: Value| {
        Notification::new(format!("textDocument/{method}"), params).into()
    };
    exchange(
        Request::new(1.into(), "initialize".to_owned(), json!({ "capabilities": {} })).into(),
    )?;
    let item = json!({ "uri": URI, "languageId": "ocaml", "version": 0, "text": text });
    exchange(notification("didOpen", json!({ "textDocument": item })))?;

    let mut edit = |start: usize, end: usize, text: &str| {
        let range = json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } });
        let changes = json!([{ "range": range, "text": text }]);
        exchange(notification(
            "didChange",
            json!({ "textDocument": { "uri": URI, "version": 1 }, "contentChanges": changes }),
        ))
    };
    edit(0, 0, "\n")?;
    let mut times = vec![f64::INFINITY; TYPED.len()];
    for _ in 0..ROUNDS {
        for (column, best) in times.iter_mut().enumerate() {
            *best = best.min(edit(column, column, &TYPED[column..=column])?);
        }
        edit(0, TYPED.len(), "")?;
    }
    drop(input);
    server.wait()?;
    times.sort_by(f64::total_cmp);
    println!("{TARGETS_HEADER}");
    print_target("the median keystroke, ms", times[times.len() / 2], Target::AtMost(50.0));
    print_target("the slowest keystroke, ms", times[times.len() - 1], Target::AtMost(50.0));
    Ok(())
}
