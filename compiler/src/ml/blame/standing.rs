//! The few rules that overrule the ranking, so that a slip that any reader sees at a glance is
//! blamed whatever students have tended to change.

use super::search::{Candidate, Clash, Region};
use crate::ml::check::constraint::{Key, Site, Situation};
use crate::ml::check::context::BindingKind;
use crate::ml::check::{Checker, Resolution};
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation};
use crate::types::{Node, Type};

/// How far the ranking has a say over a suspect.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Standing {
    /// It is blamed, and no other suspect is worth showing.
    Certain,
    /// It is blamed.
    Obvious,
    /// The ranking decides.
    Open,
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
        {
            return Standing::Obvious;
        }
        let mends_most = all.iter().all(|suspect| {
            suspect.clash == Clash::Within || suspect.remaining.len() >= candidate.remaining.len()
        });
        let is_in_question =
            site == Site::Expr(candidate.expr) && candidate.clash != Clash::Within && mends_most;
        if !is_in_question || !self.is_plainly_wrong(candidate, situation) {
            return Standing::Open;
        }
        match (&self.tree[candidate.expr].kind, situation) {
            // A literal that is applied may as well lack an operator, or have a stray neighbour.
            (_, Situation::Applied { .. }) => Standing::Obvious,
            (ExprKind::Literal(_), _) => Standing::Certain,
            _ => Standing::Obvious,
        }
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
            Situation::Applied { .. } => is_literal || self.declared_type(*expr).is_some(),
            _ if *clash != Clash::Outright => false,
            Situation::Argument { call, index } => {
                let declared = self.callee(call).and_then(|callee| self.declared_type(callee));
                let parameter = declared
                    .and_then(|ty| self.context.types.uncurry(ty).parameters.get(index).copied());
                let is_fixed = parameter.is_some_and(|parameter| {
                    !matches!(self.context.types.node(parameter), Node::Variable(_))
                });
                // Between a computed operand and its operator, either may be the wrong one.
                let is_call = matches!(
                    self.tree[call].kind,
                    ExprKind::Apply { notation: Notation::Call, .. }
                );
                is_fixed && (is_literal || is_call && self.is_evident(*expr))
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
            ExprKind::Name(_) => self.declared_type(expr).is_some(),
            ExprKind::Apply { function, .. } => self.declared_type(*function).is_some(),
            kind => !matches!(
                kind,
                ExprKind::Let(..) | ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Sequence(_)
            ),
        }
    }
}
