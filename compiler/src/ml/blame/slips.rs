//! Recognises the facts that explain a conflict, for where no edit repairs it.

use crate::base::Language;
use crate::base::diagnostic::closest;
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Constraint, Site, Situation};
use crate::ml::check::context::BindingKind;
use crate::ml::problem::Slip;
use crate::ml::syntax::tree::ExprId;
use crate::types::unify::Conflict;
use crate::types::{DeclarationId, Node, Signature, Type};

impl Checker<'_> {
    /// What may have gone wrong at a constraint that fails.
    pub(super) fn slips(&mut self, constraint: Constraint) -> Vec<Slip> {
        let Constraint { site: Site::Expr(expr), situation, found, expected } = constraint else {
            return Vec::new();
        };
        let mut slips = Vec::from_iter(self.slip_of_value(expr, found, expected));
        if let Situation::Argument { call, .. } | Situation::Applied { call, .. } = situation {
            slips.extend(self.monomorphism_slip(call, expr));
        }
        slips
    }

    fn named(&mut self, ty: Type) -> Option<DeclarationId> {
        if let Node::Named(id, _) = self.context.types.view(ty) { Some(id) } else { None }
    }

    /// A function that is not polymorphic, although this call and an earlier one need it to be.
    fn monomorphism_slip(&mut self, call: ExprId, site: ExprId) -> Option<Slip> {
        let id = self.callee(call).and_then(|function| self.binding_of(function))?;
        let is_earlier_call = |constraint: &Constraint| match constraint.situation {
            Situation::Argument { call: other, .. } | Situation::Applied { call: other, .. } => {
                other != call
                    && self.callee(other).and_then(|callee| self.binding_of(callee)) == Some(id)
            }
            _ => false,
        };
        let binding = self.context.binding(id);
        let name = binding.name.to_string();
        match binding.kind {
            _ if !self.constraints.iter().any(is_earlier_call)
                || self.tree[site].span.contains(binding.span) =>
            {
                None
            }
            BindingKind::Parameter => Some(Slip::MonomorphicParameter(name)),
            BindingKind::Recursive => Some(Slip::MonomorphicRecursion(name)),
            _ => binding.is_restricted.then_some(Slip::ValueRestriction(name)),
        }
    }

    /// What may be wrong with `expr`, wherever it stands.
    pub(super) fn slip_of_value(
        &mut self,
        expr: ExprId,
        found: Type,
        expected: Type,
    ) -> Option<Slip> {
        use DeclarationId as D;
        if self.context.language != Language::Ml {
            return None;
        }
        match (self.context.types.view(found), self.named(expected)) {
            (Node::Named(D::OPTION, content), Some(_))
                if self.context.types.could_unify(content[0], expected) =>
            {
                Some(Slip::MayBeNone(self.text(expr)))
            }
            (Node::Named(D::STRING, _), Some(D::FORMAT6)) => Some(Slip::FormatNotLiteral),
            (Node::Named(id, _), Some(D::REF))
                if id != D::REF && self.binding_of(expr).is_some() =>
            {
                Some(Slip::NotAReference(self.text(expr)))
            }
            _ => self
                .missing_arguments(expr, found, expected)
                .or_else(|| self.misspelt_field(found, expected)),
        }
    }

    fn missing_arguments(&mut self, expr: ExprId, found: Type, expected: Type) -> Option<Slip> {
        let types = &mut self.context.types;
        let Signature { parameters, result } = types.uncurry(found);
        let Signature { parameters: needed, result: needed_result } = types.uncurry(expected);
        let missing = parameters.len().checked_sub(needed.len())?;
        let is_settled = !matches!(types.node(needed_result), Node::Variable(_));
        let labels = types.labels(found);
        let missing = labels.iter().take(missing).filter(|label| !label.is_optional()).count();
        let is_parameter = self.experiment.uses.get(&expr) == Some(&BindingKind::Parameter);
        let would_fit = is_settled && types.could_unify(result, needed_result);
        (would_fit && missing > 0 && !is_parameter && !self.tree.is_function(expr))
            .then(|| Slip::TooFewArguments { call: self.text(expr), missing })
    }

    fn misspelt_field(&mut self, found: Type, expected: Type) -> Option<Slip> {
        let checkpoint = self.context.types.checkpoint();
        let slip = match self.context.types.unify(found, expected, None) {
            Err(Conflict::MissingField { label, record, .. }) => {
                let (fields, _) = self.context.types.row(record);
                closest(&label, fields.iter().map(|(name, _)| &**name)).map(|similar| {
                    Slip::FieldMisspelt { written: label.to_string(), similar: similar.to_owned() }
                })
            }
            _ => None,
        };
        self.context.types.roll_back(checkpoint);
        slip
    }
}
