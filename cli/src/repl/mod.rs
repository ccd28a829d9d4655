//! The REPL: gathers lines into phrases, and answers each as OCaml's toplevel does.

mod pipe;
mod terminal;

use std::io::{self, IsTerminal};
use std::path::Path;

use microcaml_compiler::source::Source;
use microcaml_compiler::{Language, Target, end_of_phrase, is_unfinished};
use microcaml_runtime::{ErrorKind, Interrupt, Limits, unwind};

use crate::commands;
use crate::input::read_file;
use crate::machine::Machine;
use crate::output::{Output, Stop};

struct Command {
    name: &'static str,
    /// Empty if it takes none.
    argument: &'static str,
    help: &'static str,
}

const COMMANDS: [Command; 6] = [
    Command { name: ":type", argument: "EXPR", help: "show a type without running anything" },
    Command { name: ":explain", argument: "EXPR", help: "show how a type is inferred" },
    Command { name: ":load", argument: "FILE", help: "run a file's phrases" },
    Command { name: ":browse", argument: "", help: "list what has been defined" },
    Command { name: ":help", argument: "", help: "show this list" },
    Command { name: ":quit", argument: "", help: "leave" },
];

struct Repl<'o> {
    machine: Machine,
    output: &'o Output,
    interrupt: Interrupt,
    /// The start of a phrase, and the line of the input on which it began.
    pending: String,
    first_line: u32,
    lines: u32,
}

pub(crate) fn start(
    file: Option<&Path>,
    chosen: Option<Language>,
    output: &Output,
) -> Result<(), Stop> {
    let language = chosen.or(file.map(Language::of_path)).unwrap_or_default();
    if language == Language::MyPl {
        return Err(output.misuse("MyPL has no REPL; use `microcaml run FILE`"));
    }
    let first = file.map(|path| read_file(path, output)).transpose()?;
    let mut repl = Repl {
        machine: Machine::new(language, Target::Toplevel),
        output,
        interrupt: Interrupt::new(),
        pending: String::new(),
        first_line: 1,
        lines: 0,
    };
    if io::stdin().is_terminal() {
        return terminal::converse(repl, first);
    }
    first.map_or(Ok(()), |source| survive(repl.evaluate(source)))?;
    let pipe = pipe::Pipe::open();
    loop {
        match pipe.line() {
            Ok(line) if line.is_empty() => return repl.finish_phrase(usize::MAX),
            Ok(line) => repl.take_line(line.strip_suffix('\n').unwrap_or(&line))?,
            Err(reason) => {
                return Err(repl.output.misuse(format!("cannot read the input: {reason}")));
            }
        }
    }
}

/// A phrase's error has been reported, and does not end the REPL.
fn survive(outcome: Result<(), Stop>) -> Result<(), Stop> {
    outcome.or_else(|stop| if matches!(stop, Stop::Exit(_)) { Err(stop) } else { Ok(()) })
}

impl Repl<'_> {
    fn language(&self) -> Language {
        self.machine.compiler.language()
    }

    /// In these languages a phrase ends with the first line that completes it. The others need `;;`.
    fn is_line_based(&self) -> bool {
        matches!(self.language(), Language::Poly | Language::Modules)
    }

    fn take_line(&mut self, line: &str) -> Result<(), Stop> {
        self.lines += 1;
        if self.pending.trim().is_empty() {
            self.pending = String::new();
            self.first_line = self.lines;
            if line.trim_start().starts_with(':') || line.trim() == "#quit;;" {
                return survive(self.command(line.trim()));
            }
        }
        self.pending.extend([line, "\n"]);
        if self.pending.len() > microcaml_compiler::bounds::SOURCE_BYTES
            || self.is_line_based() && !is_unfinished(&self.pending, self.language())
        {
            return self.finish_phrase(usize::MAX);
        }
        while let Some(end) =
            line.contains(";;").then(|| end_of_phrase(&self.pending, self.language())).flatten()
        {
            self.finish_phrase(end)?;
        }
        Ok(())
    }

    /// Evaluates the pending text up to `end`.
    fn finish_phrase(&mut self, end: usize) -> Result<(), Stop> {
        let phrase: String = self.pending.drain(..end.min(self.pending.len())).collect();
        let source = Source::starting_at(
            "<stdin>",
            &phrase,
            std::mem::replace(&mut self.first_line, self.lines),
            1,
        );
        survive(self.evaluate(source)).and_then(|()| self.output.flush())
    }

    fn evaluate(&mut self, source: Source) -> Result<(), Stop> {
        let Repl { machine, output, interrupt, .. } = self;
        let savepoint = machine.compiler.savepoint();
        interrupt.reset();
        let ran =
            commands::accept(&mut machine.compiler, source, None, output).and_then(|checked| {
                Ok((
                    Limits::new().interrupt(interrupt).run(|| machine.run(&checked, output))?,
                    checked,
                ))
            });
        let unwind = match ran {
            Err(stop) => {
                machine.compiler.undo(savepoint);
                return Err(stop);
            }
            Ok((Ok(value), checked)) => {
                machine.compiler.keep(savepoint);
                return output.lines(&machine.compiler.answer(&checked, &machine.session, &value));
            }
            Ok((Err(unwind), _)) => unwind,
        };
        let exception =
            unwind::exception(&unwind).map(|exception| machine.compiler.show_exception(&exception));
        machine.compiler.forget_names(savepoint);
        let error = machine.session.error(unwind);
        match (exception, error.kind()) {
            (Some(exception), _) => output.line(format!("Exception: {exception}.")),
            (_, ErrorKind::Interrupted) => output.line("Interrupted."),
            (_, ErrorKind::DepthLimit) => {
                output.line("Stack overflow during evaluation (looping recursion?).")
            }
            _ => Err(machine.fail(&error, output)),
        }
    }

    fn command(&mut self, line: &str) -> Result<(), Stop> {
        let line = line.trim_end_matches(';').replace("#quit", ":quit");
        let (word, argument) = line
            .split_once(char::is_whitespace)
            .map_or((&*line, ""), |(word, rest)| (word, rest.trim()));
        let Some(Command { name, argument: needs, .. }) =
            COMMANDS.into_iter().find(|command| word.len() > 1 && command.name.starts_with(word))
        else {
            return Err(self
                .output
                .misuse(format!("there is no command `{word}`; `:help` lists them")));
        };
        if !needs.is_empty() && argument.is_empty() {
            return Err(self.output.misuse(format!("write `{name} {needs}`")));
        }
        match name {
            ":quit" => Err(Stop::Exit(0)),
            ":help" => self.output.lines(&COMMANDS.map(|Command { name, argument, help }| {
                format!("{:14} {help}", format!("{name} {argument}"))
            })),
            ":browse" => self.output.lines(&self.machine.compiler.browse()),
            ":load" => read_file(Path::new(argument.trim_matches('"')), self.output)
                .and_then(|source| self.evaluate(source)),
            _ => {
                let compiler = &mut self.machine.compiler;
                let source = Source::starting_at("<stdin>", argument, self.lines, 1);
                let savepoint = compiler.savepoint();
                let is_poly = compiler.language() == Language::Poly;
                let outcome = match name {
                    ":explain" => commands::explain_source(compiler, source, false, self.output),
                    _ => {
                        commands::accept(compiler, source, None, self.output).and_then(|checked| {
                            match compiler.result_text(&checked) {
                                Some(ty) if is_poly => {
                                    self.output.line(format!("{argument} : {ty}"))
                                }
                                _ => self.output.lines(&compiler.signature(&checked)),
                            }
                        })
                    }
                };
                compiler.undo(savepoint);
                outcome
            }
        }
    }
}
