//! Refuses a recursive value that would be read before it exists.

use super::context::BindingId;
use super::{Checker, Resolution};
use crate::bounds::deep;
use crate::diagnostic::{Feature, Problem};
use crate::syntax::tree::{ExprId, ExprKind, PatternId};

/// What evaluating a definition does with a part of it.
#[derive(Clone, Copy, PartialEq)]
enum Use {
    /// It is the value being defined.
    Returned,
    /// It is put in a data structure.
    Stored,
    /// It may be called or looked into.
    Read,
}

impl Checker<'_> {
    pub(super) fn check_recursion(
        &mut self,
        bindings: &[(PatternId, ExprId)],
        bound: &[BindingId],
    ) {
        for (_, value) in bindings {
            if let Some((expr, usage)) = self.early_use(*value, Use::Returned, bound) {
                let problem = match usage {
                    Use::Stored => Problem::Unsupported(Feature::CyclicValues),
                    _ => {
                        Problem::RecursiveValue(self.source.slice(self.tree[expr].span).to_owned())
                    }
                };
                self.fault(problem, self.tree[expr].span);
            }
        }
    }

    /// The first mention of a `pending` variable that no function shields from evaluation.
    fn early_use(&self, expr: ExprId, usage: Use, pending: &[BindingId]) -> Option<(ExprId, Use)> {
        use ExprKind as E;
        let kind = &self.tree[expr].kind;
        let stored = if usage == Use::Read { Use::Read } else { Use::Stored };
        let first_of = |parts: &[ExprId], usage| {
            parts.iter().find_map(|it| deep(|| self.early_use(*it, usage, pending)))
        };
        match kind {
            E::Name(_) => matches!(self.typing[expr].resolution, Resolution::Binding(id) if pending.contains(&id)).then_some((expr, usage)),
            E::Lambda(..) | E::Function(_) if usage != Use::Read => None,
            E::Construct(..) | E::Tuple(_) | E::List(_) | E::Cons(..) | E::Array(_) | E::Record { base: None, .. } => first_of(&kind.children(), stored),
            E::Annotated(inner, _) => first_of(&[*inner], usage),
            E::Sequence(steps) => {
                let (effects, last) = steps.split_at(steps.len() - 1);
                first_of(effects, Use::Read).or_else(|| first_of(last, usage))
            }
            E::Local(item, body) => first_of(&item.expressions(), Use::Read).or_else(|| first_of(&[*body], usage)),
            E::Let(definition, body) => {
                // A local function that mentions a pending variable may be returned, but not called.
                let mut tainted = pending.to_vec();
                for (pattern, value) in &definition.bindings {
                    let variable = self.tree.sole_variable(*pattern).map(|it| self.typing[it.0].resolution);
                    match (variable, first_of(&[*value], Use::Read)) {
                        (_, None) => {}
                        (Some(Resolution::Binding(id)), _) if self.tree.is_function(*value) => tainted.push(id),
                        (_, early) => return early,
                    }
                }
                let is_pending = |expr: ExprId| matches!(self.typing[expr].resolution, Resolution::Binding(id) if pending.contains(&id));
                deep(|| self.early_use(*body, usage, &tainted)).filter(|(expr, usage)| *usage == Use::Read || is_pending(*expr))
            }
            _ => first_of(&kind.children(), Use::Read),
        }
    }
}
