//! The search for suspects in one region of a program.

use std::cell::Cell;

use foldhash::HashMap;

use super::features::{self, Outline};
use super::{Blamer, StudiedSuspect};
use crate::base::meter;
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Failure, Key, Site};
use crate::ml::check::experiment::{Check, Part, Trial};
use crate::ml::repair::measure;
use crate::ml::syntax::tree::{ExprId, ExprKind, PatternKind};
use crate::types::unify::Conflict;

/// The part of the program that is being searched.
pub(super) struct Region<'r> {
    pub(super) blamer: &'r Blamer,
    pub(super) part: Part<'r>,
    pub(super) roots: &'r [ExprId],
    pub(super) parents: HashMap<ExprId, ExprId>,
    /// What fails in it as it stands. The first is the one to explain.
    pub(super) failures: Vec<Failure>,
    /// Whether a repair of it changes the types of what it defines.
    pub(super) has_other_types: &'r Cell<bool>,
}

/// An expression whose type takes part in the conflict.
#[derive(Clone)]
pub(super) struct Candidate {
    pub(super) expr: ExprId,
    /// The constraints that still fail when its type is ignored.
    pub(super) remaining: Vec<Key>,
    /// How many still fail when it is not checked at all.
    pub(super) remaining_without_it: usize,
    pub(super) found: Outline,
    pub(super) needed: Outline,
    pub(super) clash: Clash,
    /// The size of the region's own types when its type is ignored.
    pub(super) type_size: usize,
    /// The suspect inside it, if it is one only because a repair rearranges it.
    pub(super) part: Option<ExprId>,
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
    /// Runs `check`, which checks `part`, and reports a culprit for each mistake.
    pub(super) fn check_region(&mut self, blamer: &Blamer, part: Part, check: Check) {
        let roots = &part.roots();
        let mut verdicts = Vec::new();
        let has_other_types = &Cell::new(false);
        loop {
            // Once the steps are used up, what still fails is reported where it fails.
            self.experiment.is_in_region = blamer.has_steps();
            let mark = self.mark();
            check(self);
            if self.failures.len() == mark.failures || !self.experiment.is_in_region {
                // Its uses would be blamed for fitting the types that it has once it is repaired.
                if has_other_types.get() {
                    self.excuse_variables(&mark);
                }
                self.keep(mark);
                break;
            }
            let failures = self.failures.split_off(mark.failures);
            self.rewind(mark);
            let region = Region {
                blamer,
                part,
                roots,
                parents: self.parents(roots),
                failures,
                has_other_types,
            };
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
    pub(super) fn rehearse<R>(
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
    pub(super) fn candidates(&mut self, region: &Region, check: Check) -> Vec<Candidate> {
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
                // The rules of these look straight through the tuple or function that they hold.
                let parent = region.parents.get(&expr).map(|parent| &self.tree[*parent].kind);
                if matches!(parent, Some(ExprKind::Construct(..) | ExprKind::Lazy(_))) {
                    pending.extend(children.into_iter().rev());
                }
                continue;
            }
            pending.extend(children.into_iter().rev());
            let remaining_without_it = without_it.as_ref().map(Vec::len);
            let candidate =
                self.rehearse(region, check, Some(Trial::ignoring(expr)), |checker, failed| {
                    checker.candidate(region, failed, target, remaining_without_it)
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
                    type_size: 0,
                    part: None,
                })
            }));
        }
        let vague: Vec<ExprId> = candidates
            .iter()
            .filter(|own| self.is_vague(region, own, &candidates))
            .map(|own| own.expr)
            .collect();
        candidates.retain(|own| !self.is_implicit(own.expr) && !vague.contains(&own.expr));
        candidates
    }

    /// Whether carets under it would puzzle: it is a format, the later parameters of a function, or a
    /// tuple of the right width in which just one item does not fit.
    fn is_vague(&self, region: &Region, candidate: &Candidate, all: &[Candidate]) -> bool {
        let parent = region.parents.get(&candidate.expr);
        if candidate.found == Outline::FORMAT {
            return true;
        }
        if self.tree.is_sugared(candidate.expr)
            && parent.is_some_and(|parent| self.tree.is_function(*parent))
        {
            return true;
        }
        let ExprKind::Tuple(items) = &self.tree[candidate.expr].kind else { return false };
        let inside = all.iter().filter(|other| items.contains(&other.expr));
        candidate.clash != Clash::Outright && meter::spend(all.len()) && inside.count() == 1
    }

    /// The expression on trial, if the `target` constraint is solved and its two types conflict.
    fn candidate(
        &mut self,
        region: &Region,
        remaining: Vec<Key>,
        target: Key,
        remaining_without_it: Option<usize>,
    ) -> Option<Candidate> {
        let Trial { expr, types, .. } =
            self.experiment.trial.filter(|_| !remaining.contains(&target))?;
        let (own, stand_in) = types?;
        let own_types = region.roots.iter().map(|root| self.own_type(*root));
        let type_size = own_types.map(|ty| measure(&self.context.types, ty).0).sum();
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
        Some(Candidate {
            expr,
            remaining,
            remaining_without_it,
            found,
            needed,
            clash,
            type_size,
            part: None,
        })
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

    pub(super) fn study_all(
        &mut self,
        region: &Region,
        candidates: &[Candidate],
    ) -> Vec<StudiedSuspect> {
        let unused = features::unused_variables(self, region);
        let study = |candidate: &Candidate| StudiedSuspect {
            span: self.tree[candidate.expr].span,
            parent: region.parents.get(&candidate.expr).map(|parent| self.tree[*parent].span),
            features: features::of(self, region, candidates, &unused, candidate),
            standing: self.standing(region, candidates, candidate),
        };
        candidates.iter().map(study).collect()
    }

    /// Whether `expr` was supplied by the parser, and so is nothing that could be rewritten.
    fn is_implicit(&self, expr: ExprId) -> bool {
        matches!(self.tree[expr].kind, ExprKind::Builtin(_))
    }
}
