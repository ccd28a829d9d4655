//! How long the language server takes from a keystroke to its diagnostics, over a pipe.

use std::io::BufReader;
use std::ops::Range;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};
use std::time::Instant;

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::Result;
use crate::build_times::{built_command, long_program};
use crate::table::{TARGETS_HEADER, Target, print_target};

const LINES: usize = 2_000;
const URI: &str = "untitled:long.ml";
const ROUNDS: usize = 5;
/// On its way each is by turns unfinished, misspelt, ill-typed and right.
const UNUSED: &str =
    "let mean scores = float (List.fold_left ( + ) 0 scores) /. float (List.length scores)";
const USED_EVERYWHERE: &str = "let ( + ) left right = Int.add left right";

struct Editor {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

/// Milliseconds until the first diagnostics, and until those with culprits and repairs.
type Delays = [f64; 2];

impl Editor {
    fn receive(&mut self) -> Result<Message> {
        Ok(Message::read(&mut self.output)?.ok_or("the server has ended")?)
    }

    /// The server answers no request while it works on diagnostics.
    fn ask(&mut self, method: &str) -> Result<()> {
        let request = Request::new(1.into(), method.to_owned(), json!({ "capabilities": {} }));
        Message::from(request).write(&mut self.input)?;
        while !matches!(self.receive()?, Message::Response(_)) {}
        Ok(())
    }

    fn tell(&mut self, method: &str, params: Value) -> Result<Delays> {
        let start = Instant::now();
        Message::from(Notification::new(format!("textDocument/{method}"), params))
            .write(&mut self.input)?;
        self.receive()?;
        let first = start.elapsed();
        self.ask("wait")?;
        Ok([first, start.elapsed()].map(|delay| 1e3 * delay.as_secs_f64()))
    }

    fn edit(&mut self, line: usize, columns: Range<usize>, text: &str) -> Result<Delays> {
        let [start, end] =
            [columns.start, columns.end].map(|column| json!({ "line": line, "character": column }));
        let changes = json!([{ "range": { "start": start, "end": end }, "text": text }]);
        self.tell(
            "didChange",
            json!({ "textDocument": { "uri": URI, "version": 1 }, "contentChanges": changes }),
        )
    }

    /// The best delays of each keystroke of `text`, on a new line.
    fn type_in(&mut self, line: usize, text: &str) -> Result<Vec<Delays>> {
        self.edit(line, 0..0, "\n")?;
        let mut delays = vec![[f64::INFINITY; 2]; text.len()];
        for _ in 0..ROUNDS {
            for (column, best) in delays.iter_mut().enumerate() {
                let [first, last] = self.edit(line, column..column, &text[column..=column])?;
                *best = [best[0].min(first), best[1].min(last)];
            }
            self.edit(line, 0..text.len(), "")?;
        }
        Ok(delays)
    }
}

pub fn print() -> Result<()> {
    let text = long_program(LINES)?;
    let mut starts = text.lines().zip(0..).filter(|(line, _)| line.starts_with("module"));
    let (_, middle): (_, usize) =
        starts.find(|(_, number)| *number > LINES / 2).ok_or("too short")?;
    let mut server = Command::new(built_command()?)
        .arg("lsp")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()?;
    let input = server.stdin.take().ok_or("no input")?;
    let output = BufReader::new(server.stdout.take().ok_or("no output")?);
    let mut editor = Editor { input, output };
    editor.ask("initialize")?;
    let item = json!({ "uri": URI, "languageId": "ocaml", "version": 0, "text": text });
    editor.tell("didOpen", json!({ "textDocument": item }))?;
    println!("{TARGETS_HEADER}");
    for (what, line, typed) in
        [("nothing uses", middle, UNUSED), ("all the rest uses", 0, USED_EVERYWHERE)]
    {
        let delays = editor.type_in(line, typed)?;
        for (stage, until) in ["its errors", "their repairs"].into_iter().enumerate() {
            let slowest = delays.iter().map(|own| own[stage]).fold(0.0, f64::max);
            print_target(
                &format!("in a definition that {what}, to {until}"),
                slowest,
                Target::AtMost(50.0),
            );
        }
    }
    drop(editor);
    server.wait()?;
    Ok(())
}
