//! The `microcaml` command, as a user runs it.
#![allow(clippy::unwrap_used)]

#[path = "../../../tests/command/mod.rs"]
mod command;
mod commands;
mod explain;
mod files;
mod fix;
mod lsp;
mod repl;
#[cfg(unix)]
mod terminal;
