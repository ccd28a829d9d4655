//! The repairs around an error's suspects.

use foldhash::HashSet;

use super::search::{Candidate, Clash, Region};
use crate::base::{meter, order};
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Failure, Site, Situation};
use crate::ml::check::experiment::{Check, Trial};
use crate::ml::repair::{Bench, CONVERSIONS, Drafter, Kind, Layout, Outcome, Proposal, Repair};
use crate::ml::syntax::tree::ExprId;

/// Edits are drafted around this many suspects at most.
const MOST_SUSPECTS: usize = 24;
/// And around this many later failures, in case they are the same mistake.
const MOST_REPEATS: usize = 12;

/// What the search for repairs has found.
#[derive(Default)]
pub(super) struct Repairs {
    /// Each with the suspect that led to it.
    pub(super) all: Vec<(Repair, Option<ExprId>)>,
    pub(super) before: Outcome,
    pub(super) errors: usize,
}

impl Checker<'_> {
    pub(super) fn repairs(
        &mut self,
        region: &Region,
        check: Check,
        suspects: &[Candidate],
    ) -> Repairs {
        let allowed = region.blamer.work_for_repairs();
        let start = meter::work_left();
        if allowed == 0 {
            return Repairs::default();
        }
        // A signature that is first read inside a try would be read again for each.
        for expr in region.parents.keys() {
            self.type_of_name(*expr);
        }
        CONVERSIONS.iter().for_each(|(path, ..)| _ = self.context.library_scheme(path));
        let target = region.failures[0].key.symptom(self.tree);
        let Some(bench) = Bench::new(self, region.part, target) else { return Repairs::default() };
        let mut proposals =
            self.proposals(region, check, suspects, start.saturating_sub(allowed / 2));
        proposals.retain(|(proposal, _)| can_mend(proposal.kind, &region.failures[0]));
        order::sort_by_key(&mut proposals, |(proposal, _)| proposal.kind);
        let mut tried = HashSet::default();
        let mut all = Vec::new();
        for (proposal, suspect) in proposals {
            if start - meter::work_left() < allowed && tried.insert(proposal.fix.edits.clone()) {
                all.extend(bench.try_out(self, proposal).map(|repair| (repair, suspect)));
            }
        }
        let rivals: Vec<_> = all
            .iter()
            .map(|(repair, _): &(Repair, _)| (repair.proposal.kind, repair.remaining.len()))
            .collect();
        all.retain(|(Repair { proposal, remaining, .. }, _)| {
            !rivals
                .iter()
                .any(|(kind, left)| proposal.kind.yields_to(*kind) && *left <= remaining.len())
        });
        region.blamer.spend_on_repairs(start - meter::work_left());
        Repairs { all, errors: bench.errors().len(), before: bench.before }
    }

    /// Drafts edits until no more than `reserve` is left on the meter.
    fn proposals(
        &mut self,
        region: &Region,
        check: Check,
        suspects: &[Candidate],
        reserve: u64,
    ) -> Vec<(Proposal, Option<ExprId>)> {
        let (tree, key) = (self.tree, region.failures[0].key);
        let source = self.sources.of(key.site.span(tree));
        let layout = Layout { tree, source, parents: &region.parents };
        let mut nearest: Vec<usize> = (0..suspects.len()).collect();
        order::sort_by_key(&mut nearest, |index| {
            let Candidate { expr, remaining, .. } = &suspects[*index];
            (remaining.len(), tree[*expr].span.start.abs_diff(key.site.span(tree).start))
        });
        let mut around = |expr| {
            let drafted = meter::attempt(meter::work_left().saturating_sub(reserve), || {
                self.rehearse(region, check, Some(Trial::ignoring(expr)), |checker, _| {
                    let (own, needed) = checker.experiment.trial?.types?;
                    Some(Drafter::new(checker, layout).around(expr, own, needed))
                })
            });
            drafted.flatten().unwrap_or_default()
        };
        let later_sites =
            region.failures[1..].iter().filter_map(|failure| match failure.key.site {
                Site::Expr(expr) => Some(expr),
                Site::Pattern(_) => None,
            });
        let mut all = Vec::new();
        for index in nearest.into_iter().take(MOST_SUSPECTS) {
            all.extend(
                around(suspects[index].expr)
                    .into_iter()
                    .map(|own| (own, Some(suspects[index].expr))),
            );
        }
        let elsewhere: Vec<_> = later_sites.take(MOST_REPEATS).map(around).collect();
        let repeated =
            all.iter().filter_map(|(own, index)| Some((own.repeated(&elsewhere, source)?, *index)));
        all.extend(repeated.collect::<Vec<_>>());
        let unbracketed = Drafter::new(self, layout).for_bracketed_patterns();
        all.extend(unbracketed.into_iter().map(|own| (own, None)));
        if let (Site::Pattern(pattern), _) | (_, Situation::Definition(pattern)) =
            (key.site, key.situation)
        {
            let drafted = self.rehearse(region, check, None, |checker, _| {
                let matched = checker.type_at(key.site);
                Drafter::new(checker, layout).for_pattern(pattern, matched)
            });
            all.extend(drafted.into_iter().map(|own| (own, None)));
        }
        all
    }
}

/// An edit can make a failure go away and leave its cause.
fn can_mend(kind: Kind, failure: &Failure) -> bool {
    match failure.key.situation {
        Situation::LoneBranch { .. } => {
            kind.is_classic() || matches!(kind, Kind::AddElse | Kind::AddArgument | Kind::Regroup)
        }
        _ => !failure.is_infinite || kind != Kind::DropArgument,
    }
}

impl Repairs {
    /// Adds each expression that holds a suspect, and that a repair rearranges.
    pub(super) fn add_suspects(
        &self,
        suspects: &mut Vec<Candidate>,
        region: &Region,
        checker: &Checker,
    ) {
        let tree = checker.tree;
        for index in 0..suspects.len() {
            let part = suspects[index].expr;
            if let Some(&expr) = region.parents.get(&part)
                && suspects[index].clash != Clash::Within
                && !checker.is_finished_callee(region, part)
                && suspects.iter().all(|other| other.expr != expr)
                && self.all.iter().any(|(repair, _)| repair.proposal.subject == tree[expr].span)
            {
                let like = suspects[index].clone();
                suspects.push(Candidate { expr, clash: Clash::Within, part: Some(part), ..like });
            }
        }
    }
}
