//! An error's suspects and repairs, as the ranking sees them, and as the tool that fits it does.

use std::sync::Arc;

use super::{Blamer, Effort, Feature, Ranking, Standing};
use crate::base::diagnostic::{Diagnostic, Fix};
use crate::base::source::{Source, Sources, Span};
use crate::base::{Language, meter};
use crate::ml::check::context::Context;
use crate::ml::imports::Gathered;
use crate::ml::problem::{self, Problem};

/// All that one error could be blamed on, and repaired by.
#[derive(Clone, Debug, Default)]
#[allow(missing_docs)]
pub struct Study {
    pub suspects: Vec<StudiedSuspect>,
    pub repairs: Vec<StudiedRepair>,
}

/// An expression whose type takes part in the conflict.
#[derive(Clone, Debug)]
pub struct StudiedSuspect {
    /// Where it is.
    pub span: Span,
    /// What the ranking knows of it.
    pub features: Vec<Feature>,
    /// Where the expression around it is.
    pub parent: Option<Span>,
    /// Whether a rule overrules the ranking.
    pub standing: Standing,
}

/// An edit that removes the error from its phrase.
#[derive(Clone, Debug)]
pub struct StudiedRepair {
    /// The edit.
    pub fix: Fix,
    /// The expression or pattern that it changes.
    pub subject: Span,
    /// The name of its kind, as a feature has it.
    pub kind: &'static str,
    /// Whether it mends a slip that is well known.
    pub is_classic: bool,
    /// What the ranking knows of it.
    pub features: Vec<Feature>,
}

/// The errors of an `ml` program as `ranking` would have them, and the study of the first.
pub fn study(text: &str, ranking: &Arc<Ranking>) -> (Vec<Diagnostic>, Study) {
    meter::begin(text.len());
    let mut sources = Sources::default();
    let source = sources.add_main(Source::new("", text));
    let gathered = match Gathered::alone(&source, Language::Ml) {
        Ok(gathered) if gathered.damage.count() == 0 => gathered,
        Ok(gathered) => return (gathered.damage.errors(), Study::default()),
        Err(errors) => return (errors, Study::default()),
    };
    let blamer = Blamer::new(ranking.clone(), Effort::Full);
    let faults = blamer.faults(&mut Context::new(Language::Ml), &gathered, &sources);
    let is_mismatch =
        faults.first().is_some_and(|first| matches!(first.problem, Problem::Mismatch(_)));
    let study = blamer.first_study.get().filter(|_| is_mismatch).cloned();
    (problem::describe(faults, Language::Ml), study.unwrap_or_default())
}
