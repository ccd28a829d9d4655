//! Turns a constraint, or a culprit's two types, into the data of an error message.

use super::search::Region;
use crate::base::diagnostic::{EXCERPT_WIDTH, MOST_SHOWN};
use crate::base::source::Span;
use crate::base::{Language, meter};
use crate::ml::check::constraint::{Constraint, Key, Site, Situation};
use crate::ml::check::{Checker, operator_types};
use crate::ml::problem::{Fault, Mismatch, Problem, Role};
use crate::ml::repair::Layout;
use crate::ml::syntax::tree::{Expr, ExprId, ExprKind};
use crate::types::{Node, Type};

impl Checker<'_> {
    pub(super) fn excerpt(&self, span: Span) -> String {
        self.sources.of(span).excerpt(span, EXCERPT_WIDTH)
    }

    /// Without the parentheses around it, unless they help to show a tuple.
    pub(super) fn text(&self, expr: ExprId) -> String {
        let Expr { kind, span, .. } = &self.tree[expr];
        let layout = Layout {
            tree: self.tree,
            source: self.sources.of(*span),
            parents: &Default::default(),
        };
        self.excerpt(if matches!(kind, ExprKind::Tuple(_)) { *span } else { layout.inner(expr) })
    }

    pub(super) fn text_at(&self, site: Site) -> String {
        match site {
            Site::Expr(expr) => self.text(expr),
            Site::Pattern(pattern) => self.excerpt(self.tree[pattern].span),
        }
    }

    pub(super) fn callee(&self, call: ExprId) -> Option<ExprId> {
        if let ExprKind::Apply { function, .. } = self.tree[call].kind {
            Some(function)
        } else {
            None
        }
    }

    /// A description may look through all of the program, and all of its constraints.
    pub(super) fn afford_description(&self) -> bool {
        meter::spend((self.tree.exprs.len() + self.tree.items.len() + self.constraints.len()) / 2)
    }

    /// Reports a constraint where it failed.
    pub(super) fn report_mismatch(&mut self, mut constraint: Constraint) {
        if self.faults.len() > MOST_SHOWN && !self.experiment.is_in_region {
            return;
        }
        if !self.afford_description() {
            return;
        }
        let slips = self.slips(constraint);
        let symptom =
            Key { site: constraint.site, situation: constraint.situation }.symptom(self.tree);
        self.narrow(&mut constraint);
        let span = constraint.site.span(self.tree);
        if self.context.language == Language::Course
            && self.faults.last().is_some_and(|last| last.span == span)
        {
            return;
        }
        let role = self.role(constraint);
        if let (Role::Callee { .. }, Site::Expr(function)) = (&role, constraint.site) {
            constraint.found = self.typing[function].ty;
        }
        let mut mismatch =
            self.mismatch(role, constraint.site, constraint.found, constraint.expected);
        mismatch.slips = slips;
        if !meter::is_spent() {
            self.faults.push(Fault { symptom, ..Problem::Mismatch(Box::new(mismatch)).at(span) });
        }
    }

    /// The rules of `course` and `poly` constrain a whole function type. The part that fails is
    /// more to the point.
    fn narrow(&mut self, constraint: &mut Constraint) {
        let types = &mut self.context.types;
        let (call, operands, first) = match (constraint.site, constraint.situation) {
            (_, Situation::SecondOperand { operation: call, first }) => {
                // The rule compares the operands first, but the one that the operator cannot take is at fault.
                let ExprKind::Operator { operator, .. } = self.tree[call].kind else { return };
                let (Some(expected), _) = operator_types(operator) else { return };
                let is_first = !types.could_unify(constraint.expected, expected);
                let (site, found) = if is_first {
                    (Site::Expr(first), constraint.expected)
                } else {
                    (constraint.site, constraint.found)
                };
                *constraint = Constraint {
                    site,
                    situation: Situation::Argument { call, index: 0 },
                    found,
                    expected,
                };
                return;
            }
            (_, Situation::Applied { call, index }) => {
                (call, self.tree[call].kind.children().split_off(index + 1), index)
            }
            (Site::Expr(call), Situation::Operator) => (call, self.tree[call].kind.children(), 0),
            _ => return,
        };
        let (declared, used) = match constraint.situation {
            Situation::Operator => (constraint.expected, constraint.found),
            _ => (constraint.found, constraint.expected),
        };
        let pairs = types
            .uncurry(used)
            .parameters
            .into_iter()
            .zip(types.uncurry(declared).parameters)
            .zip(operands)
            .zip(first..);
        for (((found, expected), operand), index) in pairs {
            if !types.could_unify(found, expected) {
                *constraint = Constraint {
                    site: Site::Expr(operand),
                    situation: Situation::Argument { call, index },
                    found,
                    expected,
                };
                return;
            }
        }
    }

    /// Describes an expression whose type `own` was kept from its surroundings, which made
    /// `stand_in` of it.
    pub(super) fn describe_culprit(
        &mut self,
        region: &Region,
        expr: ExprId,
        own: Type,
        stand_in: Type,
    ) -> Option<Mismatch> {
        if !self.afford_description() {
            return None;
        }
        // What a `let` or a sequence gives is the value of its last part.
        let gives_its_value = |child: &ExprId| {
            let parent = *region.parents.get(child)?;
            let is_transparent = matches!(
                self.tree[parent].kind,
                ExprKind::Let(..) | ExprKind::Local(..) | ExprKind::Sequence(_)
            );
            (is_transparent && self.tree[parent].kind.children().last() == Some(child))
                .then_some(parent)
        };
        let whole = std::iter::successors(Some(expr), gives_its_value).last()?;
        let direct = self
            .constraints
            .iter()
            .rfind(|constraint| constraint.site == Site::Expr(whole))
            .copied();
        let constraint =
            direct.map(|constraint| Constraint { found: own, expected: stand_in, ..constraint });
        let role = match constraint {
            Some(Constraint { situation: Situation::Applied { call, .. }, .. }) => {
                let taken = self.context.types.uncurry(own);
                let given = self.tree[call].kind.children().len() - 1;
                let could_take_more =
                    matches!(self.context.types.node(taken.result), Node::Variable(_));
                if taken.parameters.len() < given && !could_take_more {
                    Role::Callee { taken: taken.parameters.len(), given }
                } else {
                    Role::Applied
                }
            }
            Some(constraint) => self.role(constraint),
            None => self.indirect_role(region, whole),
        };
        let slips = self.slip_of_value(expr, own, stand_in).into_iter().collect();
        Some(Mismatch { slips, ..self.mismatch(role, Site::Expr(expr), own, stand_in) })
    }
}
