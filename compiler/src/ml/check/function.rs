//! The typing rules of functions and their application.

use super::Checker;
use super::constraint::Situation;
use super::context::BindingKind;
use crate::base::Language;
use crate::ml::syntax::tree::{Case, ExprId, PatternId};
use crate::types::{Node, Type};

impl Checker<'_> {
    /// ```text
    /// ⊢ p : α ⇒ Δ    Γ, Δ ⊢ e : τ
    /// ─────────────────────────── fun
    /// Γ ⊢ fun p -> e : α → τ
    /// ```
    pub(super) fn lambda(
        &mut self,
        parameter: PatternId,
        body: ExprId,
        hint: Option<Type>,
    ) -> Type {
        let (parameter_type, result_hint) = self.parameter_type(hint);
        let result = self.scoped(|checker| {
            checker.bind_pattern(parameter, parameter_type, BindingKind::Parameter);
            checker.infer(body, result_hint)
        });
        self.context.types.arrow(parameter_type, result)
    }

    /// ```text
    /// ⊢ pᵢ : α ⇒ Δᵢ    Γ, Δᵢ ⊢ gᵢ : bool    Γ, Δᵢ ⊢ eᵢ : τ
    /// ──────────────────────────────────────────────────── function
    /// Γ ⊢ function pᵢ when gᵢ -> eᵢ : α → τ
    /// ```
    pub(super) fn function(&mut self, owner: ExprId, cases: &[Case], hint: Option<Type>) -> Type {
        let (parameter, result_hint) = self.parameter_type(hint);
        let bound = self.case_patterns(cases, parameter, None, BindingKind::Parameter);
        let result = self.case_bodies(owner, cases, bound, None, result_hint);
        self.context.types.arrow(parameter, result)
    }

    /// ```text
    /// Γ ⊢ f : τ₁    Γ ⊢ e : τ₂    τ₁ = τ₂ → α
    /// ─────────────────────────────────────── app
    /// Γ ⊢ f e : α
    /// ```
    pub(super) fn apply(&mut self, call: ExprId, function: ExprId, arguments: &[ExprId]) -> Type {
        let mut ty = self.infer(function, None);
        for (index, &argument) in arguments.iter().enumerate() {
            ty = match self.context.types.view(ty) {
                // The same constraint as below, with its first step taken.
                Node::Arrow(parameter, result) if self.language() == Language::Ml => {
                    self.expect(argument, parameter, Situation::Argument { call, index });
                    result
                }
                _ => {
                    let given = self.infer(argument, None);
                    let result = self.fresh();
                    let expected = self.context.types.arrow(given, result);
                    self.require(function, ty, expected, Situation::Applied { call, index });
                    result
                }
            };
        }
        ty
    }

    /// ```text
    /// Γ ⊢ e : τ    α → α = τ
    /// ────────────────────── T-Fix
    /// Γ ⊢ fix e : α
    /// ```
    pub(super) fn fix(&mut self, function: ExprId) -> Type {
        let found = self.infer(function, None);
        let result = self.fresh();
        let expected = self.context.types.arrow(result, result);
        self.require(function, found, expected, Situation::Fix);
        result
    }

    /// The type of a function's parameter, and a hint for its result.
    fn parameter_type(&mut self, hint: Option<Type>) -> (Type, Option<Type>) {
        match hint.map(|hint| self.context.types.view(hint)) {
            Some(Node::Arrow(parameter, result)) => (parameter, Some(result)),
            _ => (self.fresh(), None),
        }
    }
}
