//! Why an expression has the type that it has.

use crate::base::Language;
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Constraint, Site, Situation};
use crate::ml::check::context::BindingId;
use crate::ml::problem::Origin;
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation};

impl Checker<'_> {
    /// Why `expr` has the type that it has.
    pub(super) fn origin(&self, expr: ExprId) -> Origin {
        match &self.tree[expr].kind {
            ExprKind::Literal(_) => Origin::Literal,
            ExprKind::Name(_) => self
                .binding_of(expr)
                .map_or(Origin::Library, |id| self.origin_of_variable(expr, id)),
            ExprKind::Apply { notation: Notation::Call | Notation::Operator, .. }
            | ExprKind::Operator { .. } => Origin::ResultOf(self.operator(expr)),
            ExprKind::Apply { .. } => Origin::Built("an element"),
            ExprKind::Tuple(_) => Origin::Built("a tuple"),
            ExprKind::List(_) | ExprKind::Cons(..) => Origin::Built("a list of its elements"),
            ExprKind::Lambda(..) | ExprKind::Function(_) => Origin::Built("a function"),
            ExprKind::Construct(..) => Origin::Built("what its constructor builds"),
            ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Try(..) => {
                Origin::Built("the type of its branches")
            }
            ExprKind::Let(..) | ExprKind::Local(..) | ExprKind::Sequence(_) => {
                Origin::Built("the type of its last part")
            }
            ExprKind::Field(..) => Origin::Built("that field's type"),
            ExprKind::Annotated(..) => Origin::Built("annotated"),
            _ => Origin::Built("it is written"),
        }
    }

    fn origin_of_variable(&self, expr: ExprId, id: BindingId) -> Origin {
        if !self.afford_description() {
            return Origin::Pattern;
        }
        let binding = self.context.binding(id);
        let value = self
            .definitions()
            .find(|clause| self.tree[clause.pattern].span == binding.span)
            .map(|clause| clause.value);
        if let Some(value) =
            value.filter(|value| !self.tree[*value].span.contains(self.tree[expr].span))
        {
            let is_sugared = self.tree.is_function(value)
                && !self.text(value).starts_with(['(', '\\'])
                && !self.text(value).starts_with("fun");
            return Origin::DefinedAs(self.excerpt(if is_sugared {
                binding.span.to(self.tree[value].span)
            } else {
                self.tree[value].span
            }));
        }
        let is_other_use = |other: ExprId| other != expr && self.binding_of(other) == Some(id);
        let place = |constraint: &Constraint| match (constraint.site, constraint.situation) {
            (_, Situation::Pattern { subject: Some(subject) }) if is_other_use(subject) => {
                Some(constraint.site.span(self.tree))
            }
            (
                Site::Expr(other),
                Situation::Argument { call: owner, .. }
                | Situation::Applied { call: owner, .. }
                | Situation::Condition { owner }
                | Situation::Record { owner },
            ) if is_other_use(other) => Some(self.tree[owner].span),
            (Site::Expr(operation), Situation::Operator)
                if self.context.language == Language::Poly =>
            {
                self.tree[operation]
                    .kind
                    .children()
                    .into_iter()
                    .any(is_other_use)
                    .then_some(self.tree[operation].span)
            }
            _ => None,
        };
        let first_use = self
            .constraints
            .iter()
            .filter(|constraint| constraint.site.span(self.tree).start >= binding.span.start)
            .filter_map(place)
            .find(|place| !place.contains(self.tree[expr].span));
        first_use.map_or(Origin::Pattern, |span| Origin::UsedIn(self.excerpt(span)))
    }
}
