//! Chooses the culprit and the repairs. One model scores the repairs, and a second scores the
//! suspects, knowing where the good repairs are.
//!
//! Their weights are in `repairs.txt` and `suspects.txt`, which `tools/blame` writes.

use std::sync::{Arc, OnceLock};

use super::{Feature, Model, Standing, StudiedRepair, StudiedSuspect, Study};
use crate::base::source::Span;
use crate::base::{meter, order};

/// A repair that scores less is likelier to mislead than to help. Offering none scores 0.
const LEAST_SCORE: f32 = -1.4;
/// What a repair gains by changing the culprit, so that the advice follows from the claim.
const COHERENCE: f32 = 0.5;
/// What a classic slip gains. The programs that the model learnt from have few of them.
const CLASSIC: f32 = 4.0;
/// A second suspect or repair is named only if it scores within this of the first.
const RIVALRY: f32 = 0.4;
const ALTERNATIVE: f32 = 0.4;
/// How many repairs go on to be confirmed.
const MOST_CHOSEN: usize = 4;

/// The two models.
#[derive(Clone, Default)]
#[allow(missing_docs)]
pub struct Ranking {
    pub repairs: Model,
    pub suspects: Model,
}

/// Positions in a study.
pub(super) struct Verdict {
    pub(super) culprit: Option<usize>,
    pub(super) rival: Option<usize>,
    /// The best first.
    pub(super) repairs: Vec<usize>,
}

impl Ranking {
    /// The one that the compiler uses.
    pub fn fitted() -> Arc<Ranking> {
        static FITTED: OnceLock<Arc<Ranking>> = OnceLock::new();
        let read = || Ranking {
            repairs: Model::read(include_str!("repairs.txt")),
            suspects: Model::read(include_str!("suspects.txt")),
        };
        FITTED.get_or_init(|| Arc::new(read())).clone()
    }

    fn repair_scores(&self, study: &Study) -> Vec<f32> {
        study.repairs.iter().map(|repair| self.repairs.score(&repair.features)).collect()
    }

    /// All that the second model knows of each suspect.
    pub fn suspect_features(&self, study: &Study) -> Vec<Vec<Feature>> {
        let scores = self.repair_scores(study);
        study.suspects.iter().map(|suspect| with_repairs(suspect, study, &scores)).collect()
    }

    pub(super) fn judge(&self, study: &Study) -> Verdict {
        meter::spend(400 * (study.suspects.len() + study.repairs.len()));
        let mut scores = self.repair_scores(study);
        let score = |suspect| self.suspects.score(&with_repairs(suspect, study, &scores));
        let guilt: Vec<f32> = study.suspects.iter().map(score).collect();
        for (score, repair) in scores.iter_mut().zip(&study.repairs) {
            *score += if repair.is_classic { CLASSIC } else { 0.0 };
        }
        let best =
            best_first(&scores).into_iter().next().filter(|best| scores[*best] >= LEAST_SCORE);
        let mut suspects = best_first(&guilt);
        suspects.retain(|index| {
            let StudiedSuspect { standing, span, .. } = study.suspects[*index];
            standing != Standing::Innocent
                || best.is_some_and(|best| study.repairs[best].subject == span)
        });
        let overruled = overruling(study, &suspects, best.map(|best| &study.repairs[best]));
        let culprit = overruled.or(suspects.first().copied());
        let is_close = |second: &usize| guilt[suspects[0]] - guilt[*second] < RIVALRY;
        let rival =
            suspects.get(1).copied().filter(|second| overruled.is_none() && is_close(second));
        for (score, repair) in scores.iter_mut().zip(&study.repairs) {
            let Some(culprit) = culprit.map(|index| &study.suspects[index]) else { break };
            if repair.changes(culprit.span) {
                *score += COHERENCE;
            } else if overruled.is_some()
                && Some(repair.subject) != culprit.parent
                && !repair.is_classic
            {
                // What is plainly wrong is not repaired somewhere else.
                *score = f32::MIN;
            }
        }
        let mut repairs = best_first(&scores);
        let least =
            repairs.first().map_or(0.0, |best| LEAST_SCORE.max(scores[*best] - ALTERNATIVE));
        let mut kinds = Vec::new();
        repairs.retain(|index| {
            let kind = study.repairs[*index].kind;
            let is_chosen = scores[*index] >= least && !kinds.contains(&kind);
            kinds.push(kind);
            is_chosen
        });
        repairs.truncate(MOST_CHOSEN);
        Verdict { culprit, rival, repairs }
    }
}

impl StudiedRepair {
    fn changes(&self, span: Span) -> bool {
        let touches = |place: Span| place.start <= span.end && span.start <= place.end;
        self.subject == span || self.fix.edits.iter().any(|edit| touches(edit.span))
    }
}

/// The suspect that is blamed whatever the model says, given its `order` and the `best` repair.
fn overruling(study: &Study, order: &[usize], best: Option<&StudiedRepair>) -> Option<usize> {
    let suspect = |index: &usize| &study.suspects[*index];
    let repaired =
        best.and_then(|best| order.iter().find(|index| suspect(index).span == best.subject));
    let obvious = order.iter().find(|index| suspect(index).standing == Standing::Obvious);
    let is_classic = best.is_some_and(|best| best.is_classic);
    match (repaired, obvious) {
        (Some(repaired), None) if is_classic => Some(*repaired),
        // An argument that is only out of place is a fault of the call.
        (Some(call), Some(part))
            if (*call == order[0] || is_classic)
                && suspect(part).parent == Some(suspect(call).span) =>
        {
            Some(*call)
        }
        _ => obvious.copied(),
    }
}

fn best_first(scores: &[f32]) -> Vec<usize> {
    let mut ranked: Vec<usize> = (0..scores.len()).collect();
    order::sort_by(&mut ranked, |left, right| scores[*right].total_cmp(&scores[*left]));
    ranked
}

/// The features of `suspect`, and the chance that the right repair is at it, in it or around it.
fn with_repairs(suspect: &StudiedSuspect, study: &Study, scores: &[f32]) -> Vec<Feature> {
    let span = suspect.span;
    let total = 1.0 + scores.iter().map(|score| score.exp()).sum::<f32>();
    let mut features = suspect.features.clone();
    features.extend(
        (suspect.standing == Standing::Obvious).then(|| Feature::holding(("is", "obvious"))),
    );
    let own = study.repairs.iter().filter(|repair| repair.subject == span);
    features.push(Feature::count(("repairs-at-it", own.count())));
    for (repair, score) in study.repairs.iter().zip(scores) {
        let value = score.exp() / total;
        let (group, case) = match repair.subject {
            _ if value < 0.01 => continue,
            subject if subject == span => ("repair-at", "it"),
            subject if span.contains(subject) => ("repair-in", "it"),
            subject if subject.contains(span) && repair.changes(span) => ("repair-around", "it"),
            _ => continue,
        };
        features.push(Feature { group, case, value: 2.0 * value });
        features.push(Feature { group, case: repair.kind, value });
    }
    features
}
