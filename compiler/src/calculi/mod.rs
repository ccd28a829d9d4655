//! The module calculi of Lee, "Type Inference as an Instance for Modular Analysis".
//!
//! A program is inferred in advance, against an external module of which nothing is known. What it
//! turns out to require of that module is checked when one is linked.

mod infer;
mod lower;
mod print;
mod problem;
mod solver;
#[cfg(feature = "ide")]
mod survey;
mod syntax;

use std::rc::Rc;

pub(crate) use lower::lower;
use problem::Problem;
use solver::{NodeId, Solver};
#[cfg(feature = "ide")]
pub(crate) use survey::{diagnose, survey};
pub(crate) use syntax::parse;
use syntax::{Phrase, Term};

use crate::base::diagnostic::Diagnostic;
use crate::base::source::Source;
use crate::explain::Explanation;
use crate::lexer::cursor::metered;
use crate::lexer::damage::Damage;

pub(crate) type Phrases = Vec<Rc<Phrase>>;

pub(crate) struct Program {
    /// A REPL's earlier definitions, then the program's own phrases.
    phrases: Phrases,
    earlier: usize,
    /// The type of each phrase.
    types: Vec<NodeId>,
    solver: Solver,
    external: NodeId,
    linked: Option<Term>,
}

/// Checks a program after `definitions`, to which its own are added.
pub(crate) fn check(
    definitions: &mut Phrases,
    source: &Source,
    environment: Option<&Source>,
    trace: Option<&mut Explanation>,
) -> Result<Program, Vec<Diagnostic>> {
    let parse = |source| {
        let mut damage = Damage::default();
        let phrases = metered(source, || syntax::parse(source, Some(&mut damage)));
        damage.judge(phrases)
    };
    let own = parse(source)?;
    let as_module = |source| parse(source).map(|phrases| syntax::as_module(phrases, source.span()));
    let linked = environment.map(as_module).transpose()?;
    let phrases = definitions.iter().cloned().chain(own.into_iter().map(Rc::new)).collect();
    let checked =
        infer::infer(phrases, definitions.len(), linked, trace).map_err(|error| vec![error])?;
    definitions.extend(
        checked.phrases[checked.earlier..].iter().filter(|phrase| phrase.name().is_some()).cloned(),
    );
    Ok(checked)
}

/// A line for each definition. Nothing generalizes, so their types are inferred together.
pub(crate) fn browse(definitions: &Phrases) -> Vec<String> {
    infer::infer(definitions.clone(), 0, None, None)
        .map(|checked| checked.definition_lines())
        .unwrap_or_default()
}

pub(crate) fn defined_names(definitions: &Phrases) -> impl Iterator<Item = &str> {
    definitions.iter().filter_map(|phrase| phrase.name())
}
