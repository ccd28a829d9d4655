//! Makes one error of a region's first failure: its culprit, its evidence and its repairs.

use super::Study;
use super::search::{Candidate, Clash, Region};
use crate::base::source::Span;
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Key, Site, Situation};
use crate::ml::check::experiment::{Check, Trial};
use crate::ml::problem::{Evidence, Fault, Mismatch, Origin, Problem, Symptom, Whole};
use crate::ml::repair::Repair;
use crate::ml::syntax::tree::ExprId;

impl Checker<'_> {
    /// Reports the region's first failure, and sees to it that checking can get past it.
    pub(super) fn judge(&mut self, region: &Region, check: Check) -> Option<Fault> {
        let key = region.failures[0].key;
        self.experiment.provenance.is_kept = false;
        let mut candidates = self.candidates(region, check);
        let repairs = self.repairs(region, check, &candidates);
        repairs.add_suspects(&mut candidates, region, self);
        self.experiment.provenance.is_kept = true;
        self.experiment.reported = Some(key);
        let (at_site, suspects) = self.rehearse(region, check, None, |checker, _| {
            let is_mismatch = |fault: &&Fault| matches!(fault.problem, Problem::Mismatch(_));
            (
                checker.faults.iter().rfind(is_mismatch).cloned(),
                checker.study_all(region, &candidates),
            )
        });
        self.experiment.reported = None;
        self.experiment.muted.insert(key);
        let Some(Fault { problem: Problem::Mismatch(at_site), span, symptom, .. }) = at_site else {
            return None;
        };

        let study = Study { repairs: repairs.study(&suspects, self.tree), suspects };
        let verdict = region.blamer.ranking.judge(&study);
        let culprit = verdict.culprit.map(|index| &candidates[index]);
        let chosen = verdict.repairs.iter().map(|index| study.repairs[*index].fix.clone());
        let constant = culprit.and_then(|culprit| self.float_constant(culprit.expr));
        let fixes = constant.into_iter().chain(chosen).collect();
        region.blamer.note(study);
        let (mut mismatch, span) = self.describe(region, check, culprit, (*at_site, span));
        if let Some(rival) = verdict.rival.filter(|_| verdict.repairs.is_empty()) {
            let rival = self.describe_rival(region, check, &candidates[rival]);
            let is_new = |rival: &Evidence| {
                let shown = mismatch.evidence.iter().flat_map(|evidence| &evidence.spans);
                shown.chain([&span]).all(|span| !span.overlaps(rival.spans[0]))
            };
            let rival = rival.filter(is_new);
            mismatch.evidence.extend(rival);
        }
        match verdict.repairs.first() {
            Some(best) => {
                let (Repair { remaining, outcome, .. }, _) = &repairs.all[*best];
                self.excuse_all_but(region, remaining);
                region
                    .has_other_types
                    .set(region.has_other_types.get() || outcome.types != repairs.before.types);
            }
            None => self.excuse(key, culprit),
        }
        Some(Fault { symptom, fixes, ..Problem::Mismatch(Box::new(mismatch)).at(span) })
    }

    /// The message about `culprit`, given the one for the place where solving failed.
    fn describe(
        &mut self,
        region: &Region,
        check: Check,
        culprit: Option<&Candidate>,
        (at_site, site): (Mismatch, Span),
    ) -> (Mismatch, Span) {
        let is_elsewhere = |own: &&Candidate| Site::Expr(own.expr) != region.failures[0].key.site;
        let Some(&Candidate { expr, clash, part, .. }) = culprit.filter(is_elsewhere) else {
            return (at_site, site);
        };
        let span = self.tree[expr].span;
        if clash == Clash::Within {
            let of_part = part.and_then(|part| {
                Some((self.describe_trial(region, check, part)?, Site::Expr(part)))
            });
            let (mut mismatch, part) = of_part.unwrap_or((at_site, region.failures[0].key.site));
            // What is inside the carets is in plain sight.
            mismatch
                .evidence
                .retain(|own| own.origin == Origin::Format || !span.contains(own.spans[0]));
            let whole = Whole { noun: self.noun_of(expr), part: self.part_of(expr, part) };
            return (Mismatch { whole: Some(whole), ..mismatch }, span);
        }
        match self.describe_trial(region, check, expr) {
            Some(mut mismatch) => {
                mismatch
                    .slips
                    .retain(|slip| !at_site.slips.contains(slip) || !slip.is_of_the_whole());
                mismatch
                    .slips
                    .extend(at_site.slips.into_iter().filter(|slip| slip.is_of_the_whole()));
                (mismatch, span)
            }
            None => (at_site, site),
        }
    }

    fn describe_trial(&mut self, region: &Region, check: Check, expr: ExprId) -> Option<Mismatch> {
        self.rehearse(region, check, Some(Trial::ignoring(expr)), |checker, _| {
            let (own, stand_in) = checker.experiment.trial?.types?;
            checker.describe_culprit(region, expr, own, stand_in)
        })
    }

    fn describe_rival(
        &mut self,
        region: &Region,
        check: Check,
        rival: &Candidate,
    ) -> Option<Evidence> {
        let expr = Some(rival.expr).filter(|expr| self.tree[*expr].size == 1)?;
        let Mismatch { expected, .. } = self.describe_trial(region, check, expr)?;
        let spans = vec![self.tree[expr].span];
        // A type variable here would not be the one of that name in the headline.
        let is_clear = !expected.is_empty() && !expected.contains('\'');
        is_clear.then(|| Evidence {
            spans,
            text: self.text(expr),
            ty: expected,
            origin: Origin::Rival,
        })
    }

    /// The failures that the best repair removes are all one mistake.
    fn excuse_all_but(&mut self, region: &Region, remaining: &[Symptom]) {
        let keys = region.failures.iter().map(|failure| failure.key);
        self.experiment
            .muted
            .extend(keys.filter(|key| !remaining.contains(&key.symptom(self.tree))));
    }

    /// With no repair to go by, nothing more is reported of the culprit.
    fn excuse(&mut self, Key { site, situation }: Key, culprit: Option<&Candidate>) {
        let culprit =
            culprit.filter(|own| own.clash != Clash::Within && Site::Expr(own.expr) != site);
        let at_site = match (site, situation) {
            (_, Situation::LoneBranch { .. }) | (Site::Pattern(_), _) => None,
            (Site::Expr(expr), _) => Some(expr),
        };
        self.experiment.blamed.extend(culprit.map(|culprit| culprit.expr).or(at_site));
    }
}
