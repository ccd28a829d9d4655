//! The `microcaml` command.

mod arguments;
mod catalog;
mod commands;
mod fix;
mod input;
mod json;
mod lsp;
mod machine;
mod output;
mod render;
mod repl;

use std::process::ExitCode;

use arguments::{Arguments, Command};
use clap::Parser;
use microcaml_compiler::meter::{self, Budget};
use microcaml_runtime::Console;
use output::{Output, Stop};

fn main() -> ExitCode {
    let Arguments { command, file, explain, lang, json } = Arguments::parse();
    if let (Some(Command::Lsp { host, .. }), None) = (&command, explain) {
        return lsp::serve(lsp::Settings { language: lang, host: host.clone() });
    }
    let output = Output::new(json);
    let outcome = meter::run(&Budget::new(), || match (command, explain) {
        (_, Some(code)) => output.line(catalog::entry(code)),
        (Some(Command::Run { program, link, arguments }), _) => {
            let name = program.file.as_ref().map_or("<text>".into(), |file| file.to_string_lossy());
            let console =
                Console::new().arguments([name.into_owned()].into_iter().chain(arguments));
            console.run(|| commands::run(&program, link.as_deref(), lang, &output))
        }
        (Some(Command::Check { program, link, host }), _) => {
            commands::check(&program, link.as_deref(), host.as_deref(), lang, &output)
        }
        (Some(Command::Fix { program, host, write }), _) => {
            let mode = if write { fix::Mode::Write } else { fix::Mode::Show };
            fix::fix(&program, host.as_deref(), mode, lang, &output)
        }
        (Some(Command::Explain { program, html }), _) => {
            commands::explain(&program, html, lang, &output)
        }
        (Some(Command::Unify { first, second }), _) => commands::unify(&first, &second, &output),
        (Some(Command::Lsp { .. }), _) => unreachable!("the server has a budget for each request"),
        (None, None) => repl::start(file.as_deref(), lang, &output),
    });
    outcome.and_then(|()| output.flush()).map_or_else(Stop::exit_code, |()| ExitCode::SUCCESS)
}
