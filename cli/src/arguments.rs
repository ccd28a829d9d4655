//! The command line's grammar.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use microcaml_compiler::Language;
use microcaml_compiler::diagnostic::Code;

/// Typed ML scripts: run them, check them, or see how their types are inferred.
///
/// With no command, starts a REPL. Exit codes: 0 success, 1 program rejected, 2 bad usage or
/// unreadable file, 3 run-time failure.
#[derive(Parser)]
#[command(name = "microcaml", version)]
pub(crate) struct Arguments {
    #[command(subcommand)]
    pub(crate) command: Option<Command>,
    /// A file to load into the REPL.
    pub(crate) file: Option<PathBuf>,
    /// Describe an error code, such as MC0003.
    #[arg(long, value_name = "CODE")]
    pub(crate) explain: Option<Code>,
    /// ml, course, poly, modules or mypl. By default the file's extension decides.
    #[arg(long, global = true, value_name = "LANGUAGE")]
    pub(crate) lang: Option<Language>,
    /// Print diagnostics on stdout as JSON, an object a line, and all else on stderr.
    #[arg(long, global = true)]
    pub(crate) json: bool,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Run a program, and print its last value.
    Run {
        #[command(flatten)]
        program: Program,
        /// For the modules language: the module that supplies the program's free names.
        #[arg(long, value_name = "FILE")]
        link: Option<PathBuf>,
        /// What the program finds in Sys.argv, after its own name. Put -- first if they start with an option of ours.
        #[arg(value_name = "ARGS", allow_hyphen_values = true)]
        arguments: Vec<String>,
    },
    /// Print a program's types, and what it requires of its host.
    #[command(visible_alias = "test")]
    Check {
        #[command(flatten)]
        program: Program,
        /// For the modules language: a module to check the program's requirements against.
        #[arg(long, value_name = "FILE")]
        link: Option<PathBuf>,
        /// For ml: the host's interface, as `Host::interface` writes it.
        #[arg(long, value_name = "FILE")]
        host: Option<PathBuf>,
    },
    /// Show the best repair of each type error, one after another.
    Fix {
        #[command(flatten)]
        program: Program,
        /// For ml: the host's interface, as `Host::interface` writes it.
        #[arg(long, value_name = "FILE")]
        host: Option<PathBuf>,
        /// Make the repairs in the file. Its encoding and line ends are kept.
        #[arg(long)]
        write: bool,
    },
    /// Show a program's derivation, its constraints and their solution.
    Explain {
        #[command(flatten)]
        program: Program,
        /// Print a self-contained web page in place of text.
        #[arg(long)]
        html: bool,
    },
    /// Serve an editor, by the Language Server Protocol on standard input and output.
    Lsp {
        /// For ml: the host's interface. By default it is any host.mli beside the script.
        #[arg(long, value_name = "FILE")]
        host: Option<PathBuf>,
        /// Some editors pass this. It changes nothing.
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Find the most general unifier of two terms. Variables are u to z, or a name after a '.
    Unify {
        /// A term, such as "f(x, g(y))".
        first: String,
        /// Another, such as "f(g(z), w)".
        second: String,
    },
}

#[derive(Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Program {
    /// The program's file, or - for standard input.
    pub(crate) file: Option<PathBuf>,
    /// The program itself.
    #[arg(short = 'e', value_name = "TEXT", allow_hyphen_values = true)]
    pub(crate) text: Option<String>,
}
