//! The repairs around an error's suspects, and what the ranking knows of each.

use foldhash::HashSet;

use super::search::{Candidate, Clash, Region};
use super::{Feature, StudiedRepair, StudiedSuspect};
use crate::base::diagnostic::{Edit, Fix};
use crate::base::{meter, order};
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Failure, Site, Situation};
use crate::ml::check::context::BindingKind;
use crate::ml::check::experiment::{Check, Trial};
use crate::ml::repair::{
    Bench, CONVERSIONS, Drafter, Kind, Layout, Newcomer, Outcome, Proposal, Repair, same_value,
};
use crate::ml::syntax::tree::{ExprId, ExprKind, Tree};
use crate::types::DeclarationId;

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
    errors: usize,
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

    /// Where the culprit names an `int` literal of an earlier phrase, that literal as a float. No part of
    /// the program that is searched holds both, so only the whole can tell whether it works.
    pub(super) fn float_constant(&self, culprit: ExprId) -> Option<Fix> {
        let is_name =
            |expr: &ExprId| self.experiment.uses.get(expr) == Some(&BindingKind::TopLevel);
        let mut names =
            [culprit].into_iter().chain(self.tree[culprit].kind.children()).filter(is_name);
        names.find_map(|name| {
            let value = &self.tree[self.value_of(self.binding_of(name)?)?];
            let ExprKind::Literal(literal) = &value.kind else { return None };
            let text = same_value(
                literal,
                self.sources.of(value.span).slice(value.span),
                DeclarationId::FLOAT,
            )?;
            let message = format!("define `{}` as `{text}`", self.text(name));
            Some(Fix { message, edits: vec![Edit::new(value.span, text)] })
        })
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

    pub(super) fn study(&self, suspects: &[StudiedSuspect], tree: &Tree) -> Vec<StudiedRepair> {
        meter::spend(self.all.len().pow(2));
        let study = |(repair, suspect): &(Repair, Option<ExprId>)| {
            let Proposal { fix, subject, kind, .. } = &repair.proposal;
            let at = |span| suspects.iter().find(|suspect| suspect.span == span);
            let suspect = at(*subject).or(suspect.and_then(|expr| at(tree[expr].span)));
            let mut features = self.features(repair);
            features.extend(suspect.into_iter().flat_map(|suspect| suspect.features.clone()));
            StudiedRepair {
                fix: fix.clone(),
                subject: *subject,
                kind: kind.name(),
                is_classic: kind.is_classic()
                    && self
                        .all
                        .iter()
                        .all(|(other, _)| other.remaining.len() >= repair.remaining.len()),
                features,
            }
        };
        self.all.iter().map(study).collect()
    }

    fn features(&self, Repair { proposal, remaining, outcome }: &Repair) -> Vec<Feature> {
        let others = || self.all.iter().map(|(other, _)| other);
        let peers = || others().filter(|other| other.remaining.len() == remaining.len());
        let trend =
            |measure: fn(&Outcome) -> usize| match measure(outcome).cmp(&measure(&self.before)) {
                std::cmp::Ordering::Less => "fewer",
                std::cmp::Ordering::Equal => "as-many",
                std::cmp::Ordering::Greater => "more",
            };
        let excess = |measure: fn(&Outcome) -> usize| {
            measure(outcome) - peers().map(|other| measure(&other.outcome)).min().unwrap_or(0)
        };
        let (newcomer, rank) = match proposal.newcomer {
            None => ("none", 0),
            Some(Newcomer::Literal) => ("literal", 0),
            Some(Newcomer::Variable { kind, rank }) => match kind {
                BindingKind::Parameter => ("parameter", rank),
                BindingKind::Case => ("case-variable", rank),
                BindingKind::Let => ("local-name", rank),
                BindingKind::Recursive => ("recursive-name", rank),
                BindingKind::TopLevel => ("top-level-name", rank),
            },
        };
        let edits = &proposal.fix.edits;
        let fewest = others().map(|other| other.remaining.len()).min().unwrap_or(0);
        let cases = [
            ("edit", proposal.kind.name()),
            ("newcomer", newcomer),
            ("errors-left", ["none", "one", "more"][remaining.len().min(2)]),
            ("unused", trend(|outcome| outcome.unused)),
            ("open-types", trend(|outcome| outcome.open_types)),
            ("intricate-types", trend(|outcome| outcome.intricate)),
            ("places", if proposal.is_repeated { "several" } else { "one" }),
            ("own-types", if outcome.types == self.before.types { "same" } else { "other" }),
        ];
        let counts = [
            ("errors-removed", self.errors - remaining.len()),
            ("errors-beyond-fewest", remaining.len() - fewest),
            ("nearer-names", rank),
            ("edits", edits.len()),
            ("bytes-added", edits.iter().map(|edit| edit.text.len()).sum()),
            ("bytes-removed", edits.iter().map(|edit| edit.span.width() as usize).sum()),
            ("repairs", self.all.len()),
            (
                "repairs-of-its-kind",
                others().filter(|other| other.proposal.kind == proposal.kind).count(),
            ),
            (
                "repairs-with-its-types",
                peers().filter(|other| other.outcome.types == outcome.types).count(),
            ),
            ("unused", outcome.unused),
            ("unused-beyond-fewest", excess(|outcome| outcome.unused)),
            ("type-size-beyond-least", excess(|outcome| outcome.type_size)),
            ("own-types-beyond-shortest", excess(|outcome| outcome.types.len())),
            ("open-types", outcome.open_types),
            ("open-types-beyond-fewest", excess(|outcome| outcome.open_types)),
            ("intricate-types", outcome.intricate),
            ("intricate-beyond-fewest", excess(|outcome| outcome.intricate)),
        ];
        (cases.into_iter().map(Feature::holding)).chain(counts.map(Feature::count)).collect()
    }
}
