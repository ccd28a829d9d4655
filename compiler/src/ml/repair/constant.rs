//! The one repair that lies outside the phrase which fails.

use super::value::same_value;
use crate::base::diagnostic::{Edit, Fix};
use crate::ml::check::Checker;
use crate::ml::check::context::BindingKind;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::DeclarationId;

impl Checker<'_> {
    /// Where the culprit names an `int` literal of an earlier phrase, that literal as a float. No part of
    /// the program that is searched holds both, so only the whole can tell whether it works.
    pub(crate) fn float_constant(&self, culprit: ExprId) -> Option<Fix> {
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
            let message = format!(
                "define `{}` as `{text}`",
                self.context.binding(self.binding_of(name)?).name
            );
            Some(Fix { message, edits: vec![Edit::new(value.span, text)] })
        })
    }
}
