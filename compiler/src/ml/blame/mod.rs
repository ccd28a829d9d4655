//! Finds the expression that is likeliest to be the mistake behind a failed constraint.
//!
//! The failing phrase is checked again with one expression at a time cut loose from its
//! surroundings. Those whose removal lets the constraint be solved are the suspects, and a fitted
//! ranking orders them. The approach follows Lerner et al., "Searching for Type-Error Messages",
//! and the ranking Seidel et al., "Learning to Blame".

mod describe;
mod features;
mod origin;
pub mod ranking;
mod role;
mod search;
mod slips;
mod standing;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

pub use features::Feature;
pub use standing::Standing;

use super::check::constraint::Constraint;
use super::check::context::Context;
use super::check::experiment::{Check, Experiment, Search};
use super::check::{self, Checker};
use super::problem::{self, Fault, Problem, Slip};
use super::syntax;
use super::syntax::tree::{ExprId, Tree};
use crate::base::source::{Source, Sources, Span};
use crate::base::{Language, meter};

/// The search looks at a phrase of up to this many expressions, or at such a part of a larger one.
const REGION_SIZE: u32 = 500;
/// How many expressions the search may infer, over all of a program's errors.
const STEPS: u64 = 60_000;

/// A suspect, as the tool that fits the ranking sees it.
#[derive(Clone, Debug)]
pub struct Studied {
    /// Where it is.
    pub span: Span,
    /// What the ranking knows of it.
    pub features: Vec<Feature>,
    /// Whether a rule overrules the ranking.
    pub standing: Standing,
}

#[derive(Default)]
struct Blamer {
    steps: Cell<u64>,
    /// The suspects of the first error that had any.
    first_suspects: OnceCell<Vec<Studied>>,
}

impl Blamer {
    fn has_steps(&self) -> bool {
        self.steps.get() < STEPS && !meter::is_spent()
    }

    fn spend(&self, steps: u64) {
        self.steps.set(self.steps.get() + steps);
    }

    fn note_suspects(&self, suspects: Vec<Studied>) {
        if !suspects.is_empty() {
            self.first_suspects.get_or_init(|| suspects);
        }
    }

    fn faults(
        self: &Rc<Self>,
        context: &mut Context,
        tree: &Tree,
        sources: &Sources,
    ) -> Vec<Fault> {
        check::tentatively(context, tree, sources, |checker| {
            checker.experiment = Experiment::by(self.clone());
            checker.run();
            std::mem::take(&mut checker.faults)
        })
    }
}

impl Search for Blamer {
    fn examine(&self, checker: &mut Checker, roots: &[ExprId], check: Check) {
        let size: u32 = roots.iter().map(|root| checker.tree[*root].size).sum();
        // The other languages are for learning their rules, so they blame where the rule fails.
        match checker.context.language == Language::Ml && self.has_steps() && size <= REGION_SIZE {
            true => checker.check_region(self, roots, check),
            false => check(checker),
        }
    }

    fn report(&self, checker: &mut Checker, constraint: Constraint) {
        checker.report_mismatch(constraint);
    }
}

/// What to report of an ill-typed program.
pub(super) fn faults(context: &mut Context, tree: &Tree, sources: &Sources) -> Vec<Fault> {
    let mut faults = Rc::new(Blamer::default()).faults(context, tree, sources);
    let passes_with_polymorphism = |checker: &mut Checker| {
        checker.generalizes = true;
        checker.run()
    };
    if context.language == Language::Course
        && check::tentatively(context, tree, sources, passes_with_polymorphism)
        && let Some(Fault { problem: Problem::Mismatch(mismatch), .. }) = faults.first_mut()
    {
        mismatch.slips = vec![Slip::MonomorphicLet];
        faults.truncate(1);
    }
    faults
}

/// The suspects for the first error of an `ml` program, or, if it has none, the places of its
/// first diagnostic.
pub fn study(text: &str) -> Result<Vec<Studied>, Vec<Span>> {
    meter::begin(text.len());
    let mut sources = Sources::default();
    let source = sources.add_main(Source::new("", text));
    let tree = syntax::parse(&source, Language::Ml).map_err(|_| Vec::new())?;
    let blamer = Rc::new(Blamer::default());
    let faults = blamer.faults(&mut Context::new(Language::Ml), &tree, &sources);
    if let Some(Fault { problem: Problem::Mismatch(_), .. }) = faults.first()
        && let Some(suspects) = blamer.first_suspects.get()
    {
        return Ok(suspects.clone());
    }
    let first = problem::describe(faults, Language::Ml).into_iter().next();
    Err(first.into_iter().flat_map(|error| error.labels).map(|label| label.span).collect())
}
