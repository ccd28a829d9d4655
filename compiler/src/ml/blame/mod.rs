//! Finds the expression that is likeliest to be the mistake behind a failed constraint.
//!
//! The failing phrase is checked again with one expression at a time cut loose from its
//! surroundings. Those whose removal lets the constraint be solved are the suspects. Repairs are
//! sought around them, and a fitted ranking orders both. The ranking follows Seidel et al.,
//! "Learning to Blame".

mod categories;
mod chain;
mod describe;
mod evidence;
mod features;
mod merits;
mod model;
mod origin;
mod ranking;
mod repairs;
mod role;
mod search;
mod slips;
mod standing;
mod study;
mod verdict;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;
use std::sync::Arc;

pub use features::Feature;
pub use model::{Model, WIDTH};
pub use ranking::Ranking;
pub use standing::Standing;
pub use study::{StudiedRepair, StudiedSuspect, Study, study};

use super::check::constraint::Constraint;
use super::check::context::Context;
use super::check::experiment::{Check, Experiment, Part, Search};
use super::check::{self, Checker};
use super::imports::Gathered;
use super::problem::{self, Fault, Problem, Slip};
use super::repair;
use crate::base::diagnostic::MOST_SHOWN;
use crate::base::source::Sources;
use crate::base::{Language, meter};

/// The search looks at a phrase of up to this many expressions, or at such a part of a larger one.
const REGION_SIZE: u32 = 500;
/// How many expressions the search may infer, over all of a program's errors.
const STEPS: u64 = 60_000;
/// The work that the search for repairs may take, over all of them.
const WORK_FOR_REPAIRS: u64 = 6_000_000;

/// How hard to look for what is behind a type error.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Effort {
    /// It is reported where inference fails, with no repair. That takes about as long as checking.
    Quick,
    /// Its culprit and its repairs are searched for.
    Full,
}

struct Blamer {
    ranking: Arc<Ranking>,
    effort: Effort,
    steps: Cell<u64>,
    work_for_repairs: Cell<u64>,
    /// That of the first error that had any suspect.
    first_study: OnceCell<Study>,
}

impl Blamer {
    fn new(ranking: Arc<Ranking>, effort: Effort) -> Rc<Blamer> {
        let work_for_repairs = Cell::new(WORK_FOR_REPAIRS);
        Rc::new(Blamer {
            ranking,
            effort,
            steps: Cell::new(0),
            work_for_repairs,
            first_study: OnceCell::new(),
        })
    }

    fn has_steps(&self) -> bool {
        self.effort == Effort::Full && self.steps.get() < STEPS && !meter::is_spent()
    }

    fn spend(&self, steps: u64) {
        self.steps.set(self.steps.get() + steps);
    }

    /// One error leaves some for those after it.
    fn work_for_repairs(&self) -> u64 {
        (self.work_for_repairs.get() * 2 / 3).min(meter::work_left() / 4)
    }

    fn spend_on_repairs(&self, work: u64) {
        self.work_for_repairs.set(self.work_for_repairs.get().saturating_sub(work));
    }

    fn note(&self, study: Study) {
        if !study.suspects.is_empty() {
            self.first_study.get_or_init(|| study);
        }
    }

    fn faults(
        self: &Rc<Self>,
        context: &mut Context,
        gathered: &Gathered,
        sources: &Sources,
    ) -> Vec<Fault> {
        let found = check::tentatively(context, &gathered.tree, sources, |checker| {
            checker.experiment = Experiment::by(self.clone());
            checker.run();
            std::mem::take(&mut checker.faults)
        });
        // The one after the last that is shown tells that there are more.
        let shown = problem::distinct(found).into_iter().take(MOST_SHOWN + 1);
        if self.effort == Effort::Quick {
            return shown.map(|(fault, _)| Fault { fixes: Vec::new(), ..fault }).collect();
        }
        let mut faults = Vec::new();
        for (mut fault, repeats) in shown {
            repair::advise(&mut fault, &repeats, &gathered.tree, sources);
            faults.push(fault);
        }
        repair::confirm(faults, context, gathered, sources)
    }
}

impl Search for Blamer {
    fn examine(&self, checker: &mut Checker, part: Part, check: Check) {
        let size: u32 = part.roots().iter().map(|root| checker.tree[*root].size).sum();
        // Parameters that follow a name cannot be read apart from it, so there the body is the region.
        let stands_alone =
            !matches!(part, Part::Expr { expr, .. } if checker.tree.is_sugared(expr));
        // The other languages are for learning their rules, so they blame where the rule fails.
        let is_searched = checker.context.language == Language::Ml && self.has_steps();
        match is_searched && stands_alone && size <= REGION_SIZE {
            true => checker.check_region(self, part, check),
            false => check(checker),
        }
    }

    fn report(&self, checker: &mut Checker, constraint: Constraint) {
        checker.report_mismatch(constraint);
    }
}

/// What to report of an ill-typed program.
pub(super) fn faults(
    context: &mut Context,
    gathered: &Gathered,
    sources: &Sources,
    effort: Effort,
) -> Vec<Fault> {
    let mut faults = Blamer::new(Ranking::fitted(), effort).faults(context, gathered, sources);
    let passes_with_polymorphism = |checker: &mut Checker| {
        checker.generalizes = true;
        checker.run()
    };
    if context.language == Language::Course
        && check::tentatively(context, &gathered.tree, sources, passes_with_polymorphism)
        && let Some(Fault { problem: Problem::Mismatch(mismatch), .. }) = faults.first_mut()
    {
        mismatch.slips = vec![Slip::MonomorphicLet];
        faults.truncate(1);
    }
    faults
}
