//! The search for suspects in one region of a program.

use foldhash::HashMap;

use super::features::{self, Outline};
use super::{Blamer, Studied, ranking};
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Failure, Key, Site, Situation};
use crate::ml::check::experiment::{Check, Trial};
use crate::ml::problem::{Fault, Mismatch, Problem, Suspect};
use crate::ml::syntax::tree::{ExprId, ExprKind, PatternKind};
use crate::types::unify::Conflict;

const SHOWN_SUSPECTS: usize = 2;

/// The part of the program that is being searched.
pub(super) struct Region<'r> {
    pub(super) blamer: &'r Blamer,
    pub(super) roots: &'r [ExprId],
    pub(super) parents: HashMap<ExprId, ExprId>,
    /// What fails in it as it stands. The first is the one to explain.
    pub(super) failures: Vec<Failure>,
}

/// An expression whose type takes part in the conflict.
pub(super) struct Candidate {
    pub(super) expr: ExprId,
    /// The constraints that still fail when its type is ignored.
    pub(super) remaining: Vec<Key>,
    /// How many still fail when it is not checked at all.
    pub(super) remaining_without_it: usize,
    pub(super) found: Outline,
    pub(super) needed: Outline,
    pub(super) clash: Clash,
}

/// How a candidate's own type conflicts with the one that is needed of it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Clash {
    Outright,
    InParts,
    Infinite,
    /// It does not: the candidate's own rule fails, on its parts.
    Within,
}

impl Checker<'_> {
    /// Runs `check`, which checks `roots`, and reports a culprit for each mistake.
    pub(super) fn check_region(&mut self, blamer: &Blamer, roots: &[ExprId], check: Check) {
        let mut verdicts = Vec::new();
        loop {
            // Once the steps are used up, what still fails is reported where it fails.
            self.experiment.is_in_region = blamer.has_steps();
            let mark = self.mark();
            check(self);
            if self.failures.len() == mark.failures || !self.experiment.is_in_region {
                self.keep(mark);
                break;
            }
            let failures = self.failures.split_off(mark.failures);
            self.rewind(mark);
            let region = Region { blamer, roots, parents: self.parents(roots), failures };
            verdicts.extend(self.judge(&region, check).filter(|_| !meter::is_spent()));
        }
        self.experiment.is_in_region = false;
        self.faults.extend(verdicts);
    }

    fn parents(&self, roots: &[ExprId]) -> HashMap<ExprId, ExprId> {
        let mut parents = HashMap::default();
        let mut pending = roots.to_vec();
        while let Some(parent) = pending.pop() {
            let children = self.tree[parent].kind.children();
            parents.extend(children.iter().map(|child| (*child, parent)));
            pending.extend(children);
        }
        parents
    }

    /// Checks the region once more, lets `observe` see the outcome and what failed, and undoes it.
    fn rehearse<R>(
        &mut self,
        region: &Region,
        check: Check,
        trial: Option<Trial>,
        observe: impl FnOnce(&mut Self, Vec<Key>) -> R,
    ) -> R {
        region.blamer.spend(region.parents.len() as u64 + 1);
        self.experiment.trial = trial;
        let mark = self.mark();
        check(self);
        let failed = self.failures[mark.failures..].iter().map(|failure| failure.key).collect();
        let observation = observe(self, failed);
        self.rewind(mark);
        self.experiment.trial = None;
        observation
    }

    /// Searches from the top. If the failure survives an expression's removal, no part of that
    /// expression can be to blame.
    fn candidates(&mut self, region: &Region, check: Check) -> Vec<Candidate> {
        let target = region.failures[0].key;
        let mut candidates = Vec::new();
        let mut pending = region.roots.to_vec();
        while let Some(expr) = pending.pop().filter(|_| region.blamer.has_steps()) {
            let children = self.tree[expr].kind.children();
            let without_it = match children.is_empty() {
                true => None,
                false => Some(self.rehearse(
                    region,
                    check,
                    Some(Trial::without(expr)),
                    |_, failed| failed,
                )),
            };
            if without_it.as_ref().is_some_and(|failed| failed.contains(&target)) {
                continue;
            }
            pending.extend(children.into_iter().rev());
            let remaining_without_it = without_it.as_ref().map(Vec::len);
            let candidate =
                self.rehearse(region, check, Some(Trial::ignoring(expr)), |checker, failed| {
                    checker.candidate(failed, target, remaining_without_it)
                });
            let is_owner = match target.site {
                Site::Expr(site) => region.parents.get(&site) == Some(&expr),
                // A literal pattern is a more exact place than the `match` around it.
                Site::Pattern(pattern) => {
                    !matches!(self.tree[pattern].kind, PatternKind::Literal(_))
                        && self.failure_site(region) == expr
                }
            };
            candidates.extend(candidate.or_else(|| {
                let remaining = without_it.filter(|_| is_owner)?;
                let unknown = Outline::UNKNOWN;
                Some(Candidate {
                    expr,
                    remaining_without_it: remaining.len(),
                    remaining,
                    found: unknown,
                    needed: unknown,
                    clash: Clash::Within,
                })
            }));
        }
        candidates
    }

    /// The expression on trial, if the `target` constraint is solved and its two types conflict.
    fn candidate(
        &mut self,
        remaining: Vec<Key>,
        target: Key,
        remaining_without_it: Option<usize>,
    ) -> Option<Candidate> {
        let Trial { expr, types, .. } =
            self.experiment.trial.filter(|_| !remaining.contains(&target))?;
        let (own, stand_in) = types?;
        let types = &mut self.context.types;
        let found = Outline::of(types, own);
        let needed = Outline::of(types, stand_in);
        let tops = (types.expand(own), types.expand(stand_in));
        let clash = match types.unify(own, stand_in, None).err()? {
            Conflict::Clash { found, expected } if (found, expected) == tops => Clash::Outright,
            Conflict::Occurs { .. } => Clash::Infinite,
            _ => Clash::InParts,
        };
        let remaining_without_it = remaining_without_it.unwrap_or(remaining.len());
        Some(Candidate { expr, remaining, remaining_without_it, found, needed, clash })
    }

    /// The expression at which solving failed. For a pattern, the smallest expression around it.
    pub(super) fn failure_site(&self, region: &Region) -> ExprId {
        match region.failures[0].key.site {
            Site::Expr(expr) => expr,
            site => {
                let around = region
                    .parents
                    .values()
                    .filter(|parent| self.tree[**parent].span.contains(site.span(self.tree)));
                around
                    .copied()
                    .min_by_key(|parent| self.tree[*parent].size)
                    .unwrap_or(region.roots[0])
            }
        }
    }

    /// Reports the region's first failure, and sees to it that checking can get past it.
    fn judge(&mut self, region: &Region, check: Check) -> Option<Fault> {
        let key @ Key { site, situation } = region.failures[0].key;
        let mut candidates = self.candidates(region, check);
        candidates.retain(|candidate| !self.is_implicit(candidate.expr));
        self.experiment.reported = Some(key);
        let (at_site, studied) = self.rehearse(region, check, None, |checker, _| {
            let reported = checker
                .faults
                .iter()
                .rposition(|fault| matches!(fault.problem, Problem::Mismatch(_)));
            (
                reported.map(|index| checker.faults[index].clone()),
                checker.study_all(region, &candidates),
            )
        });
        self.experiment.reported = None;
        self.experiment.muted.insert(key);
        let Some(Fault { problem: Problem::Mismatch(at_site), span }) = at_site else {
            return None;
        };

        let ranked: Vec<&Candidate> =
            ranking::order(&studied).into_iter().map(|index| &candidates[index]).collect();
        region.blamer.note_suspects(studied);
        let likeliest = ranked.first().filter(|likeliest| Site::Expr(likeliest.expr) != site);
        let culprit =
            likeliest.filter(|suspect| suspect.clash != Clash::Within).map(|suspect| suspect.expr);
        let is_about_the_call = !at_site.slips.is_empty();
        let (mut mismatch, span) = match (
            culprit.and_then(|culprit| self.describe_trial(region, check, culprit)),
            likeliest,
        ) {
            (Some((mut mismatch, span)), _) => {
                let noticed_at = self.surroundings(region, site);
                mismatch.noticed_at =
                    (!noticed_at.contains(span)).then(|| self.excerpt(noticed_at));
                mismatch.slips.retain(|slip| !at_site.slips.contains(slip));
                mismatch.slips.splice(..0, at_site.slips);
                (mismatch, span)
            }
            (None, Some(whole)) => (
                Mismatch { part: Some(self.excerpt(span)), ..*at_site },
                self.tree[whole.expr].span,
            ),
            (None, None) => (*at_site, span),
        };
        for suspect in ranked.into_iter().skip(1).take(SHOWN_SUSPECTS) {
            mismatch.suspects.extend(match suspect.clash {
                Clash::Within => Some(Suspect { span: self.tree[suspect.expr].span, types: None }),
                _ => self.describe_suspect(region, check, suspect.expr),
            });
        }

        // Nothing more is reported of the culprit, nor of a call whose slip has been explained.
        self.experiment.blamed.extend(culprit);
        match (site, situation) {
            (_, Situation::LoneBranch { .. }) | (Site::Pattern(_), _) => {}
            (_, Situation::Argument { call, .. }) if is_about_the_call => {
                self.experiment.blamed.extend(self.callee(call))
            }
            (Site::Expr(expr), _) => {
                self.experiment.blamed.extend(culprit.is_none().then_some(expr))
            }
        }
        Some(Problem::Mismatch(Box::new(mismatch)).at(span))
    }

    fn study_all(&mut self, region: &Region, candidates: &[Candidate]) -> Vec<Studied> {
        let study = |candidate: &Candidate| Studied {
            span: self.tree[candidate.expr].span,
            features: features::of(self, region, candidates, candidate),
            standing: self.standing(region, candidates, candidate),
        };
        candidates.iter().map(study).collect()
    }

    /// Whether `expr` was supplied by the parser, and so is nothing that could be rewritten.
    fn is_implicit(&self, expr: ExprId) -> bool {
        matches!(self.tree[expr].kind, ExprKind::Builtin(_))
    }

    fn describe_trial(
        &mut self,
        region: &Region,
        check: Check,
        expr: ExprId,
    ) -> Option<(Mismatch, Span)> {
        self.rehearse(region, check, Some(Trial::ignoring(expr)), |checker, _| {
            let (own, stand_in) = checker.experiment.trial?.types?;
            Some((checker.describe_culprit(region, expr, own, stand_in)?, checker.tree[expr].span))
        })
    }

    fn describe_suspect(&mut self, region: &Region, check: Check, expr: ExprId) -> Option<Suspect> {
        self.rehearse(region, check, Some(Trial::ignoring(expr)), |checker, _| {
            let (own, stand_in) = checker.experiment.trial?.types?;
            let [found, expected] = checker.show_all([own, stand_in]).try_into().ok()?;
            Some(Suspect {
                span: checker.tree[expr].span,
                types: Some((found, checker.origin(expr), expected)),
            })
        })
    }

    /// Enough of the source around `site` to recognise it by.
    fn surroundings(&self, region: &Region, site: Site) -> Span {
        match site {
            Site::Expr(expr) if self.tree[expr].size == 1 => {
                self.tree[*region.parents.get(&expr).unwrap_or(&expr)].span
            }
            _ => site.span(self.tree),
        }
    }
}
