//! The last word on a repair: the whole program is read and checked again with it.

use super::progress;
use crate::base::diagnostic::Fix;
use crate::base::meter;
use crate::base::source::Sources;
use crate::ml::check::{self, context::Context, experiment::Experiment};
use crate::ml::imports::Gathered;
use crate::ml::problem::{Fault, Symptom};
use crate::ml::syntax::tree::Tree;

/// What the confirmations of one program may take, beyond the first few.
const WORK: u64 = 3_000_000;
const ALWAYS_ALLOWED: usize = 2;
const MOST_OFFERED: usize = 3;

struct Confirmer<'c> {
    context: &'c mut Context,
    gathered: &'c Gathered,
    sources: &'c Sources,
    before: Vec<Symptom>,
    tries: usize,
    /// What the meter will have left when the work is used up.
    reserve: u64,
}

/// Keeps of each fault's fixes the first few that remove it and add no error. A later fault that
/// goes away with such a fix is the same mistake, and is dropped.
pub(crate) fn confirm(
    faults: Vec<Fault>,
    context: &mut Context,
    gathered: &Gathered,
    sources: &Sources,
) -> Vec<Fault> {
    if faults.iter().all(|fault| fault.fixes.is_empty()) {
        return faults;
    }
    let before = meter::attempt(u64::MAX, || symptoms(&gathered.tree, context, sources));
    let reserve = meter::work_left().saturating_sub(WORK);
    let mut confirmer = Confirmer {
        context,
        gathered,
        sources,
        before: before.unwrap_or_default(),
        tries: 0,
        reserve,
    };
    let mut cured: Vec<Symptom> = Vec::new();
    let mut kept = Vec::new();
    for mut fault in faults {
        if cured.contains(&fault.symptom) {
            continue;
        }
        let mut waiting = std::mem::take(&mut fault.fixes).into_iter();
        let (best, remaining) = confirmer.next(&mut waiting, fault.symptom).unzip();
        fault.fixes.extend(best);
        if let Some(remaining) = &remaining {
            cured.extend(confirmer.before.iter().filter(|old| !remaining.contains(old)));
        }
        fault.has_untried_fixes = fault.fixes.is_empty() && waiting.len() > 0;
        kept.push((fault, waiting, remaining.unwrap_or_default()));
    }
    // Every error has had its chance of a fix before any gets a second.
    let with_others = |(mut fault, mut waiting, left_by_best): (Fault, _, Vec<Symptom>)| {
        let others = std::iter::from_fn(|| confirmer.next(&mut waiting, fault.symptom));
        // One that does less than the best would bring back errors that are not shown.
        let others = others.filter(|(_, left)| left.iter().all(|own| left_by_best.contains(own)));
        fault.fixes.extend(others.take(MOST_OFFERED - 1).map(|(fix, _)| fix));
        fault
    };
    kept.into_iter().map(with_others).collect()
}

impl Confirmer<'_> {
    /// The next of `fixes` that removes `target`, and what it leaves.
    fn next(
        &mut self,
        fixes: &mut std::vec::IntoIter<Fix>,
        target: Symptom,
    ) -> Option<(Fix, Vec<Symptom>)> {
        while self.tries < ALWAYS_ALLOWED || meter::work_left() > self.reserve {
            let fix = fixes.next()?;
            self.tries += 1;
            let remaining = meter::attempt(u64::MAX, || {
                let tree = self.gathered.read_again(&fix, self.context.language)?;
                let after = symptoms(&tree, self.context, self.sources);
                progress::remaining(&fix, target, &self.before, &after)
            });
            if let Some(remaining) = remaining.flatten() {
                return Some((fix, remaining));
            }
        }
        None
    }
}

fn symptoms(tree: &Tree, context: &mut Context, sources: &Sources) -> Vec<Symptom> {
    check::tentatively(context, tree, sources, |checker| {
        checker.experiment = Experiment::probing();
        checker.run();
        checker.symptoms()
    })
}
