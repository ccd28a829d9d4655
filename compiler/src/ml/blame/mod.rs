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

pub use features::Feature;
use rustc_hash::{FxHashMap, FxHashSet};
pub use standing::Standing;

use super::check::constraint::{Key, Site, Situation};
use super::check::context::{BindingKind, Context};
use super::check::{self, Checker};
use super::syntax;
use super::syntax::tree::ExprId;
use crate::base::source::{Source, Sources, Span};
use crate::base::{Language, diagnostic};
use crate::types::{Level, Type};

/// The search looks at a phrase of up to this many expressions, or at such a part of a larger one.
const REGION_SIZE: u32 = 500;
/// How many expressions the search may infer, over all of a program's errors.
const STEPS: u64 = 60_000;

/// How the checker departs from the program as written, while it looks for a culprit.
#[derive(Default)]
pub(crate) struct Experiment {
    is_on: bool,
    is_in_region: bool,
    steps: u64,
    /// Constraints whose failure has been reported.
    pub(crate) muted: FxHashSet<Key>,
    /// Expressions that have been blamed. They are checked, but their types count for nothing.
    blamed: FxHashSet<ExprId>,
    trial: Option<Trial>,
    /// Inside a region, the one constraint to report if it fails.
    reported: Option<Key>,
    /// How each variable was bound, as its use saw it.
    uses: FxHashMap<ExprId, BindingKind>,
    /// When set, receives the suspects of the first error.
    study: Option<Vec<Studied>>,
}

/// One expression, cut loose.
#[derive(Clone, Copy)]
struct Trial {
    expr: ExprId,
    /// Whether it is skipped altogether, and not just ignored by its surroundings.
    is_hole: bool,
    /// Its own type, and the variable that stood in for it.
    types: Option<(Type, Type)>,
}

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

impl Experiment {
    pub(crate) fn blaming() -> Experiment {
        Experiment { is_on: true, ..Experiment::default() }
    }

    pub(crate) fn is_on(&self) -> bool {
        self.is_on
    }

    pub(crate) fn is_trial(&self) -> bool {
        self.trial.is_some()
    }

    pub(crate) fn excuses(&self, expr: ExprId, situation: Situation) -> bool {
        self.muted.contains(&(Site::Expr(expr), situation))
    }

    pub(crate) fn should_describe(&self, key: Key) -> bool {
        self.is_on && (!self.is_in_region || self.reported == Some(key))
    }

    pub(crate) fn note_use(&mut self, expr: ExprId, kind: BindingKind) {
        if self.is_on && !self.is_trial() {
            self.uses.insert(expr, kind);
        }
    }
}

impl Checker<'_> {
    /// The other languages are for learning their rules, so they blame where the rule fails.
    fn may_search(&self) -> bool {
        let Experiment { is_on, is_in_region, steps, .. } = self.experiment;
        is_on && !is_in_region && steps < STEPS && self.context.language == Language::Ml
    }

    pub(crate) fn infer_under_experiment(&mut self, expr: ExprId, hint: Option<Type>) -> Type {
        if self.may_search() && self.tree[expr].size <= REGION_SIZE {
            return self.with_blame(&[expr], |checker| checker.infer_under_experiment(expr, hint));
        }
        let trial = self.experiment.trial.filter(|trial| trial.expr == expr);
        if trial.is_none() && !self.experiment.blamed.contains(&expr) {
            return self.infer_by_rule(expr, hint);
        }
        if trial.is_some_and(|trial| trial.is_hole) {
            return self.context.types.fresh(self.level);
        }
        let own = self.infer_by_rule(expr, hint.filter(|_| !self.tree.is_function(expr)));
        // In a trial neither type is generalized, so that every use has a say in both.
        let stand_in =
            self.context.types.fresh(if trial.is_some() { Level::TOP } else { self.level });
        if let Some(trial) = trial {
            self.context.types.pin(own);
            self.experiment.trial = Some(Trial { types: Some((own, stand_in)), ..trial });
        }
        stand_in
    }
}

/// The suspects for the first error of an `ml` program, or, if it has none, the places of its
/// first diagnostic.
pub fn study(text: &str) -> Result<Vec<Studied>, Vec<Span>> {
    let source = Sources::default().add(Source::new("", text));
    let tree = syntax::parse(&source, Language::Ml).map_err(|_| Vec::new())?;
    check::tentatively(&mut Context::new(Language::Ml), &tree, &source, |checker| {
        checker.experiment = Experiment { study: Some(Vec::new()), ..Experiment::blaming() };
        checker.run();
        let faults = std::mem::take(&mut checker.faults);
        let is_searched = matches!(faults.first(), Some(fault) if matches!(fault.problem, diagnostic::Problem::Mismatch(_)));
        checker
            .experiment
            .study
            .take()
            .filter(|suspects| is_searched && !suspects.is_empty())
            .ok_or_else(|| {
                let first = diagnostic::describe(faults, Language::Ml).into_iter().next();
                first.into_iter().flat_map(|it| it.labels).map(|label| label.span).collect()
            })
    })
}
