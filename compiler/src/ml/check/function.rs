//! The typing rules of functions.

use super::Checker;
use super::constraint::Situation;
use super::context::BindingKind;
use crate::base::{Label, meter};
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::{Case, ExprId, Parameter};
use crate::types::{DeclarationId, Node, Type};

impl Checker<'_> {
    /// ```text
    /// ⊢ p : α ⇒ Δ    Γ, Δ ⊢ e : τ
    /// ─────────────────────────── fun
    /// Γ ⊢ fun p -> e : α → τ
    /// ```
    ///
    /// An optional parameter without a default is one whose `α` is an `option`. With one:
    ///
    /// ```text
    /// Γ ⊢ d : α    ⊢ p : α ⇒ Δ    Γ, Δ ⊢ e : τ
    /// ──────────────────────────────────────── fun
    /// Γ ⊢ fun ?l:(p = d) -> e : ?l:α → τ
    /// ```
    pub(super) fn lambda(
        &mut self,
        parameter: &Parameter,
        body: ExprId,
        hint: Option<Type>,
    ) -> Type {
        let Parameter { ref label, pattern, default, .. } = *parameter;
        let (parameter_type, result_hint) = self.parameter_type(label, hint);
        let result = self.scoped(|checker| {
            match default {
                Some(default) => {
                    let content = checker.content_of(parameter_type);
                    checker.note_binder(pattern);
                    let bound = checker.pattern(pattern, content, None, BindingKind::Parameter);
                    checker.expect(default, content, Situation::Definition(pattern));
                    checker.bring_into_scope(&bound);
                }
                None => checker.bind_pattern(pattern, parameter_type, BindingKind::Parameter),
            }
            checker.infer(body, result_hint)
        });
        if label.is_optional() {
            self.warn_if_never_omitted(parameter, result);
        }
        self.context.types.labelled_arrow(label.clone(), parameter_type, result)
    }

    fn warn_if_never_omitted(&mut self, parameter: &Parameter, result: Type) {
        if meter::is_spent() {
            return;
        }
        let types = &mut self.context.types;
        let last = types.uncurry(result).result;
        let is_open = matches!(types.view(last), Node::Variable(_));
        if !is_open && !types.labels(result).iter().any(Label::is_none) {
            let problem = Problem::NeverOmitted(parameter.label.to_string());
            meter::push(&mut self.typing.warnings, problem.at(self.tree[parameter.pattern].span));
        }
    }

    /// The `τ` of an optional parameter's `τ option`.
    pub(super) fn content_of(&mut self, option: Type) -> Type {
        self.hinted_arguments(DeclarationId::OPTION, Some(option)).map_or(option, |only| only[0])
    }

    /// An unknown type for a parameter that is called `label`.
    pub(super) fn fresh_parameter(&mut self, label: &Label) -> Type {
        let ty = self.fresh();
        if label.is_optional() {
            self.context.types.apply(DeclarationId::OPTION, &[ty])
        } else {
            ty
        }
    }

    /// ```text
    /// ⊢ pᵢ : α ⇒ Δᵢ    Γ, Δᵢ ⊢ gᵢ : bool    Γ, Δᵢ ⊢ eᵢ : τ
    /// ──────────────────────────────────────────────────── function
    /// Γ ⊢ function pᵢ when gᵢ -> eᵢ : α → τ
    /// ```
    pub(super) fn function(&mut self, owner: ExprId, cases: &[Case], hint: Option<Type>) -> Type {
        let (parameter, result_hint) = self.parameter_type(&Label::None, hint);
        let bound = self.case_patterns(cases, parameter, None, BindingKind::Parameter);
        let result = self.case_bodies(owner, cases, bound, None, result_hint);
        self.context.types.arrow(parameter, result)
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
    fn parameter_type(&mut self, label: &Label, hint: Option<Type>) -> (Type, Option<Type>) {
        let types = &mut self.context.types;
        match hint.filter(|hint| types.label(*hint) == *label).map(|hint| types.view(hint)) {
            Some(Node::Arrow(parameter, result)) => (parameter, Some(result)),
            _ => (self.fresh_parameter(label), None),
        }
    }
}
