//! The few rules that overrule the ranking, so that a slip that any reader sees at a glance is
//! blamed whatever students have tended to change.

use super::features::Outline;
use super::search::{Candidate, Clash, Region};
use crate::ml::check::constraint::{Failure, Key, Site, Situation};
use crate::ml::check::context::BindingKind;
use crate::ml::check::{Checker, Resolution};
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation};
use crate::types::{Node, Type};

/// How far the ranking has a say over a suspect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It is blamed.
    Obvious,
    /// The ranking decides.
    Open,
    /// It is blamed only if the best repair changes it, as for a function of the library.
    Innocent,
}

impl Checker<'_> {
    pub(super) fn standing(
        &mut self,
        region: &Region,
        all: &[Candidate],
        candidate: &Candidate,
    ) -> Standing {
        let Key { site, situation } = region.failures[0].key;
        if let Situation::LoneBranch { .. } = situation
            && candidate.clash == Clash::Within
            && candidate.part.is_none()
        {
            return Standing::Obvious;
        }
        if self.is_given_too_much(region, candidate) || is_outvoted(region, candidate) {
            return Standing::Obvious;
        }
        if self.is_bystander(region, candidate) || self.is_finished_callee(region, candidate.expr) {
            return Standing::Innocent;
        }
        let mends_most = all.iter().all(|suspect| {
            suspect.clash == Clash::Within || suspect.remaining.len() >= candidate.remaining.len()
        });
        let is_in_question =
            site == Site::Expr(candidate.expr) && candidate.clash != Clash::Within && mends_most;
        match is_in_question && self.is_plainly_wrong(candidate, situation) {
            true => Standing::Obvious,
            false => Standing::Open,
        }
    }

    /// Whether it only holds the place where solving failed.
    fn is_bystander(&self, region: &Region, candidate: &Candidate) -> bool {
        candidate.clash == Clash::Within
            && match self.tree[candidate.expr].kind {
                // Its carets would take in all that follows `in`.
                ExprKind::Let(..) => true,
                ExprKind::Apply { notation: Notation::Operator, .. }
                    if region.failures.len() == 1 =>
                {
                    true
                }
                // An infinite type shows where its circle closes, which says nothing of the code around.
                _ => region.failures[0].is_infinite,
            }
    }

    /// Whether `expr` is called, and names a function of the library or of an earlier phrase.
    pub(super) fn is_finished_callee(&self, region: &Region, expr: ExprId) -> bool {
        let is_finished = matches!(
            self.typing[expr].resolution,
            Resolution::Primitive(_) | Resolution::Written(_)
        ) || self.experiment.uses.get(&expr) == Some(&BindingKind::TopLevel);
        is_finished
            && region.parents.get(&expr).is_some_and(|call| self.callee(*call) == Some(expr))
    }

    /// Whether it is a literal, or a list of them.
    fn is_constant(&self, expr: ExprId) -> bool {
        let is_literal = |own: &ExprId| matches!(self.tree[*own].kind, ExprKind::Literal(_));
        is_literal(&expr)
            || matches!(&self.tree[expr].kind, ExprKind::List(items) if !items.is_empty() && items.iter().all(is_literal))
    }

    /// Whether it is a finished function that gets more arguments than it takes, or that call.
    fn is_given_too_much(&mut self, region: &Region, candidate: &Candidate) -> bool {
        let Failure { key, is_infinite: false } = region.failures[0] else { return false };
        let (Site::Expr(function), Situation::Applied { call, .. }) = (key.site, key.situation)
        else {
            return false;
        };
        [function, call].contains(&candidate.expr) && self.declared_type(function).is_some()
    }

    /// Whether its type and the one needed can both be read off, with no inference to doubt.
    fn is_plainly_wrong(
        &mut self,
        Candidate { expr, clash, .. }: &Candidate,
        situation: Situation,
    ) -> bool {
        let is_literal = matches!(self.tree[*expr].kind, ExprKind::Literal(_));
        match situation {
            Situation::Annotation(_) => true,
            Situation::Applied { .. } => is_literal,
            // Of two constants that disagree, the reader expects the later to be marked.
            Situation::Argument { .. } if *clash != Clash::Infinite && self.is_constant(*expr) => {
                true
            }
            _ if *clash != Clash::Outright => false,
            Situation::Argument { call, index } => {
                let declared = self.callee(call).and_then(|callee| self.declared_type(callee));
                let types = &mut self.context.types;
                let parameters =
                    declared.map(|ty| types.uncurry(ty).parameters).unwrap_or_default();
                // A format says what the arguments after it are.
                let is_fixed = match parameters.get(index) {
                    Some(parameter) => !matches!(types.node(*parameter), Node::Variable(_)),
                    None => parameters
                        .last()
                        .is_some_and(|last| Outline::of(types, *last) == Outline::FORMAT),
                };
                // Between a computed operand and its operator, either may be the wrong one.
                let is_call = matches!(
                    self.tree[call].kind,
                    ExprKind::Apply { notation: Notation::Call, .. }
                );
                is_fixed && is_call && self.is_evident(*expr)
            }
            Situation::Condition { .. }
            | Situation::Guard
            | Situation::LoopBound
            | Situation::Record { .. } => self.is_evident(*expr),
            Situation::Branch { first, .. } | Situation::Element { first, .. } => {
                is_literal && self.tree[first].size == 1
            }
            _ => is_literal,
        }
    }

    /// The type of a name from the library or from a finished definition.
    fn declared_type(&mut self, name: ExprId) -> Option<Type> {
        match (self.typing[name].resolution, self.experiment.uses.get(&name)) {
            (Resolution::Primitive(_) | Resolution::Written(_), _)
            | (_, Some(BindingKind::Let | BindingKind::TopLevel)) => self.type_of_name(name),
            _ => None,
        }
    }

    /// Whether the type of `expr` shows in how it is written, or in a definition that it names.
    fn is_evident(&mut self, expr: ExprId) -> bool {
        match &self.tree[expr].kind {
            // A local that is computed for one use may as well have the wrong value.
            ExprKind::Name(_) if self.experiment.uses.get(&expr) == Some(&BindingKind::Let) => {
                let value = self.binding_of(expr).and_then(|id| self.value_of(id));
                value.is_some_and(|value| self.is_constant(value) || self.tree.is_function(value))
            }
            ExprKind::Name(_) => self.declared_type(expr).is_some(),
            ExprKind::Apply { function, .. } => self.declared_type(*function).is_some(),
            kind => !matches!(
                kind,
                ExprKind::Let(..) | ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Sequence(_)
            ),
        }
    }
}

/// Whether it is the first of some elements or cases, and several later ones contradict it.
fn is_outvoted(region: &Region, candidate: &Candidate) -> bool {
    let contradicts = |failure: &&Failure| {
        matches!(failure.key.situation, Situation::Element { first, .. } | Situation::Branch { first, .. }
            if first == candidate.expr && !candidate.remaining.contains(&failure.key))
    };
    region.failures.iter().filter(contradicts).count() > 1
}
