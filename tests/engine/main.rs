//! Scripts that are loaded at run time.

#![allow(clippy::unwrap_used)]

mod attributes;
mod budget;
mod callbacks;
mod calls;
mod data;
mod deep;
mod files;
mod grants;
mod known_host;
mod library;
mod limits;
mod linking;
mod objects;
mod operators;
mod pools;
mod serde_types;
mod writes;

use microcaml::engine::{FromScript, Host, Instance, Rejection, Script};

fn compile(text: &str) -> Script {
    Script::compile("test.ml", text).unwrap()
}

fn link<'h>(text: &str, host: &Host<'h>) -> Instance<'h> {
    compile(text).link(host).unwrap()
}

fn result_of<T: FromScript>(text: &str) -> Result<T, microcaml::Error> {
    link(text, &Host::new()).result::<T>().unwrap().get()
}

/// Each error's code, and the text that it points at.
fn blamed<'t>(text: &'t str, rejection: &Rejection) -> Vec<(String, &'t str)> {
    let errors = rejection.diagnostics().iter();
    errors.map(|error| (error.code().to_owned(), &text[error.span().unwrap_or_default()])).collect()
}
