//! The typing rules that keep a type from being known: `(type a)`, `'a.` and `private`.

use super::Checker;
use super::constraint::Situation;
use super::scope::Meaning;
use crate::base::bounds::deep_or_default;
use crate::base::{Named, meter};
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::{ExprId, TypeExprId};
use crate::types::rename::Renaming;
use crate::types::{DeclarationId, Definition, Node, Type};

impl Checker<'_> {
    /// Runs `check` in a scope that the types which it declares cannot leave.
    pub(super) fn confined<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.surroundings.level;
        let applications = self.context.applications.len();
        let result = self.inside_let(|checker| {
            checker.surroundings.level = checker.level;
            checker.scoped(check)
        });
        self.surroundings.level = outer;
        self.context.applications.truncate(applications);
        result
    }

    /// ```text
    /// Γ, type a ⊢ e : τ    a is in no type of Γ
    /// ───────────────────────────────────────── type
    /// Γ ⊢ fun (type a) -> e : τ[α / a]
    /// ```
    pub(super) fn generic(&mut self, owner: ExprId, name: &Named, body: ExprId) -> Type {
        let (rigid, inner) = self.confined(|checker| {
            let rigid = checker.context.types.rigid(name.name.clone(), checker.level);
            checker.define(name, Meaning::Type(rigid));
            (rigid, checker.infer(body, None))
        });
        let result = self.fresh();
        let types = &mut self.context.types;
        let variable = types.fresh_named(self.level, Some(name.name.clone()));
        let mut renaming = Renaming::new("".into(), self.surroundings.clone());
        let stand_in = types.copy_declaration(rigid, &mut renaming);
        types.define(stand_in, Definition::Alias(variable));
        types.declaration_mut(stand_in).is_transparent = true;
        let found = types.rename(inner, &mut renaming);
        self.require(body, found, result, Situation::Scope);
        meter::push(&mut self.typing.obscured, owner);
        result
    }

    /// Requires `value` to have every instance of `scheme` as a type.
    ///
    /// ```text
    /// Γ, type a ⊢ e : τ[a / α]    a is in no type of Γ
    /// ────────────────────────────────────────────────
    /// Γ ⊢ e : ∀α. τ
    /// ```
    pub(super) fn expect_general(&mut self, value: ExprId, scheme: Type, situation: Situation) {
        self.confined(|checker| {
            let expected = checker.context.types.make_rigid(scheme, checker.level);
            checker.expect(value, expected, situation);
        });
        let types = &self.context.types;
        let may_store =
            types.non_covariant_variables(scheme).iter().any(|own| types.is_generic(*own));
        if may_store && self.is_expansive(value) {
            self.fault(Problem::NotGeneral(self.show(scheme)), self.tree[value].span);
        }
    }

    /// `expr` builds or changes a value of the type `id`.
    pub(super) fn refuse_if_private(&mut self, id: DeclarationId, expr: ExprId) {
        let declaration = &self.context.types[id];
        if declaration.is_private {
            let name = format!("{}{}", declaration.prefix, declaration.name);
            meter::keep(name.len());
            self.fault(Problem::Private(name), self.tree[expr].span);
        }
    }

    /// ```text
    /// Γ ⊢ e : σ    τ is σ with some private abbreviations expanded
    /// ──────────────────────────────────────────────────────────── coercion
    /// Γ ⊢ (e :> τ) : τ
    /// ```
    pub(super) fn coercion(&mut self, inner: ExprId, target: TypeExprId) -> Type {
        let found = self.infer(inner, None);
        let target = self.annotation(target);
        if !self.coerce(found, target) {
            let [from, to] = self.show_all([found, target]).try_into().unwrap_or_default();
            self.fault(Problem::NotCoercible { from, to }, self.tree[inner].span);
        }
        target
    }

    fn coerce(&mut self, from: Type, to: Type) -> bool {
        let types = &mut self.context.types;
        if types.could_unify(from, to) || !meter::spend(16) {
            return types.unify(from, to, None).is_ok();
        }
        let parts: Vec<(Type, Type)> = match (types.view(from), types.view(to)) {
            (Node::Named(id, own), Node::Named(other, others)) if id == other => {
                let mut covariant = Vec::new();
                for (index, (own, other)) in own.iter().zip(&others[..]).enumerate() {
                    if types[id].covariant[index] {
                        covariant.push((*own, *other));
                    } else if types.unify(*own, *other, None).is_err() {
                        return false;
                    }
                }
                covariant
            }
            (Node::Named(id, arguments), _) => match types[id].reveals {
                Some(body) => vec![(types.specialize(id, &arguments, body), to)],
                None => return false,
            },
            (Node::Tuple(own), Node::Tuple(others)) if own.len() == others.len() => {
                own.iter().copied().zip(others.iter().copied()).collect()
            }
            (Node::Arrow(own, result), Node::Arrow(other, others))
                if types.label(from) == types.label(to) =>
            {
                vec![(other, own), (result, others)]
            }
            _ => return false,
        };
        parts.into_iter().all(|(from, to)| deep_or_default(|| self.coerce(from, to)))
    }
}
