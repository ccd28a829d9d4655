//! What the ranking knows of a repair.

use super::repairs::Repairs;
use super::{Feature, StudiedRepair, StudiedSuspect};
use crate::base::meter;
use crate::ml::check::context::BindingKind;
use crate::ml::repair::{Newcomer, Outcome, Proposal, Repair};
use crate::ml::syntax::tree::{ExprId, Tree};

impl Repairs {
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
