//! Questions that a search asks about what has been checked.

use super::constraint::Site;
use super::context::BindingId;
use super::{Checker, Resolution};
use crate::ml::syntax::tree::{Clause, ExprId, ExprKind};
use crate::types::Type;

impl Checker<'_> {
    /// The variable that `expr` names.
    pub(crate) fn binding_of(&self, expr: ExprId) -> Option<BindingId> {
        match (&self.tree[expr].kind, self.typing[expr].resolution) {
            (ExprKind::Name(_), Resolution::Binding(id))
                if (id.0 as usize) < self.context.bindings.len() =>
            {
                Some(id)
            }
            _ => None,
        }
    }

    /// The type of the primitive or variable that `name` stands for, before it is instantiated.
    pub(crate) fn type_of_name(&mut self, name: ExprId) -> Option<Type> {
        match self.typing[name].resolution {
            Resolution::Primitive(primitive) => Some(self.context.signature(primitive)),
            Resolution::Written(written) => Some(self.context.written_signature(written)),
            _ => self.binding_of(name).map(|id| self.context.binding(id).ty),
        }
    }

    /// The type of `expr`, even if it is on trial, so that its surroundings have seen another.
    pub(crate) fn own_type(&self, expr: ExprId) -> Type {
        let tried = self.experiment.trial.filter(|trial| trial.expr == expr);
        tried.and_then(|trial| trial.types).map_or(self.type_at(Site::Expr(expr)), |(own, _)| own)
    }

    /// A pass that the meter cuts short leaves there the types of an earlier one, which may be undone.
    pub(crate) fn type_at(&self, site: Site) -> Type {
        let ty = match site {
            Site::Expr(expr) => self.typing[expr].ty,
            Site::Pattern(pattern) => self.typing[pattern].ty,
        };
        if self.context.types.exists(ty) { ty } else { Type::UNIT }
    }

    /// Every `let` binding of the program, but for those inside modules.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = Clause> {
        self.tree.definitions().flat_map(|definition| definition.clauses.iter().copied())
    }

    /// What one of those gives to the variable `id`.
    pub(crate) fn value_of(&self, id: BindingId) -> Option<ExprId> {
        let span = self.context.binding(id).span;
        self.definitions()
            .find(|clause| self.tree[clause.pattern].span == span)
            .map(|own| own.value)
    }
}
