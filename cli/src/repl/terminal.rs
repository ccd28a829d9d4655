//! The REPL at a terminal: prompts, history, completion and Ctrl-C.

use std::cell::RefCell;

use microcaml_compiler::Language;
use microcaml_compiler::source::Source;
use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::DefaultHistory;
use rustyline::{CompletionType, Config, Context, Editor, Helper, Highlighter, Hinter, Validator};

use super::{COMMANDS, Repl, survive};
use crate::output::Stop;

#[derive(Helper, Highlighter, Hinter, Validator)]
struct Completion<'r, 'o>(&'r RefCell<Repl<'o>>);

impl Completer for Completion<'_, '_> {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        position: usize,
        context: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let before = &line[..position];
        let pair = |name: String| Pair { display: name.clone(), replacement: name };
        match before.split_once(' ') {
            Some((command, _)) if command.len() > 1 && ":load".starts_with(command) => {
                FilenameCompleter::new().complete(line, position, context)
            }
            None if before.starts_with(':') => {
                let names = COMMANDS
                    .iter()
                    .map(|command| command.name)
                    .filter(|name| name.starts_with(before));
                Ok((0, names.map(str::to_owned).map(pair).collect()))
            }
            _ => {
                let is_in_name =
                    |character: char| character.is_alphanumeric() || "_'.".contains(character);
                let start = before.trim_end_matches(is_in_name).len();
                let names = self.0.borrow().machine.compiler.completions(&before[start..]);
                Ok((start, names.into_iter().map(pair).collect()))
            }
        }
    }
}

pub(super) fn converse(repl: Repl, first: Option<Source>) -> Result<(), Stop> {
    let language = repl.language();
    let interrupt = repl.interrupt.clone();
    let ending = if repl.is_line_based() { "" } else { " End a phrase with ;;" };
    repl.output.line(format!(
        "microcaml {} ({language}). Type :help for commands.{ending}",
        env!("CARGO_PKG_VERSION")
    ))?;
    let repl = RefCell::new(repl);
    let unusable = |error: &dyn std::fmt::Display| {
        repl.borrow().output.misuse(format!("cannot use the terminal: {error}"))
    };
    ctrlc::set_handler(move || interrupt.trigger()).map_err(|error| unusable(&error))?;
    let config = Config::builder().completion_type(CompletionType::List).build();
    let mut editor =
        Editor::<_, DefaultHistory>::with_config(config).map_err(|error| unusable(&error))?;
    editor.set_helper(Some(Completion(&repl)));
    // History is a convenience, so a home that cannot hold it is no reason to complain.
    let history = std::env::home_dir().map(|home| home.join(".microcaml_history"));
    if let Some(path) = &history {
        let _ = editor.load_history(path);
    }
    first.map_or(Ok(()), |source| survive(repl.borrow_mut().evaluate(source)))?;
    loop {
        let prompt = match language {
            _ if !repl.borrow().pending.trim().is_empty() => "  ",
            Language::Poly => "Poly> ",
            _ => "# ",
        };
        match editor.readline(prompt) {
            Ok(text) => {
                let _ = editor.add_history_entry(&text);
                if let Some(path) = &history {
                    let _ = editor.append_history(path);
                }
                text.split('\n').try_for_each(|line| repl.borrow_mut().take_line(line))?;
            }
            Err(ReadlineError::Interrupted) => repl.borrow_mut().pending.clear(),
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(unusable(&error)),
        }
    }
}
