//! The typing rules of `let` and `let rec`.

use foldhash::HashSet;

use super::call::Passed;
use super::constraint::Situation;
use super::context::{BindingId, BindingKind};
use super::{Checker, Resolution, Typed};
use crate::base::bounds::{deep_or_default, try_deep};
use crate::base::{Label, Language, meter};
use crate::ml::problem::{Problem, Repeated};
use crate::ml::syntax::tree::{
    Clause, Definition, ExprId, ExprKind, PatternId, PatternKind, TypeExprId,
};
use crate::types::{Node, Type};

impl Checker<'_> {
    /// `course` calls it `let-no-rec` or `let-yes-rec`, and there `gen` quantifies nothing.
    ///
    /// ```text
    /// Γ ⊢ d ⇒ Δ    Γ, gen(Γ, Δ) ⊢ e : τ
    /// ───────────────────────────────── let
    /// Γ ⊢ let d in e : τ
    /// ```
    pub(super) fn let_in(
        &mut self,
        definition: &Definition,
        body: ExprId,
        hint: Option<Type>,
    ) -> Type {
        self.scoped(|checker| {
            checker.definition(definition, BindingKind::Let);
            checker.infer(body, hint)
        })
    }

    /// Checks a definition, and brings its variables into scope.
    pub(super) fn definition(
        &mut self,
        definition: &Definition,
        kind: BindingKind,
    ) -> Vec<BindingId> {
        let check = |checker: &mut Self| match definition.is_recursive {
            true => checker.scoped(|checker| checker.recursive_clauses(&definition.clauses)),
            false => {
                definition.clauses.iter().flat_map(|clause| checker.clause(*clause, kind)).collect()
            }
        };
        let bound = if self.generalizes { self.inside_let(check) } else { check(self) };
        let mut seen = HashSet::default();
        for id in &bound {
            let binding = self.context.binding_mut(*id);
            binding.kind = kind;
            if definition.clauses.len() > 1 && !seen.insert(binding.name.clone()) {
                let name = binding.name.to_string();
                let span = binding.span;
                self.fault(Problem::Repeated(Repeated::Variable, name), span);
            }
        }
        let values: Vec<_> =
            definition.values().map(|expr| Typed { expr, ty: self.typing[expr].ty }).collect();
        self.generalize(&values, &bound);
        self.bring_into_scope(&bound);
        bound
    }

    /// `gen(Γ, Δ)`, where `Δ` is `bound` to parts of `values`. In `ml`, a value that may have made
    /// something mutable keeps back the variables that it could store.
    pub(super) fn generalize(&mut self, values: &[Typed], bound: &[BindingId]) {
        if !self.generalizes || meter::is_spent() {
            return;
        }
        for Typed { expr: value, ty } in values {
            let types = &self.context.types;
            let has_own_variable = types
                .variables_of(*ty)
                .iter()
                .any(|variable| types.level(*variable) > Some(self.level));
            if self.language() == Language::Ml && has_own_variable && self.is_expansive(*value) {
                let is_restricted = types.restrict(*ty, self.level);
                meter::spend(bound.len() / 4);
                bound
                    .iter()
                    .for_each(|id| self.context.binding_mut(*id).is_restricted |= is_restricted);
            }
        }
        for id in bound {
            let is_polymorphic =
                self.context.types.generalize(self.context.binding(*id).ty, self.level);
            self.context.binding_mut(*id).is_polymorphic = is_polymorphic;
            self.trace_generalization(*id);
        }
    }

    /// ```text
    /// Γ ⊢ e : τ    ⊢ p : τ ⇒ Δ
    /// ──────────────────────── the definition of let
    /// Γ ⊢ p = e ⇒ Δ
    /// ```
    fn clause(&mut self, clause: Clause, kind: BindingKind) -> Vec<BindingId> {
        let Clause { pattern, value } = clause;
        self.note_binder(pattern);
        self.defining.push(clause);
        let bound = if let Some(annotation) = self.explicit_scheme(pattern) {
            let bound = self.bind_scheme(pattern, annotation, kind);
            self.expect_general(value, self.typing[pattern].ty, Situation::Annotation(annotation));
            bound
        } else if matches!(self.tree[pattern].kind, PatternKind::Variable(_)) {
            let ty = self.infer(value, None);
            self.pattern(pattern, ty, None, kind)
        } else if matches!(
            self.tree[pattern].kind,
            PatternKind::Record(_) | PatternKind::Construct(..)
        ) {
            // The value goes first, because its type decides what the labels and constructors mean.
            let ty = self.infer(value, None);
            self.pattern(pattern, ty, Some(value), kind)
        } else {
            let ty = self.fresh();
            let bound = self.pattern(pattern, ty, None, kind);
            let situation = match self.tree[pattern].kind {
                PatternKind::Annotated(_, annotation) => Situation::Annotation(annotation),
                _ => Situation::Definition(pattern),
            };
            self.expect(value, ty, situation);
            bound
        };
        self.defining.pop();
        bound
    }

    /// The annotation of `x : 'a. t`.
    fn explicit_scheme(&self, pattern: PatternId) -> Option<TypeExprId> {
        match self.tree[pattern].kind {
            PatternKind::Annotated(_, annotation) if self.is_forall(annotation) => Some(annotation),
            _ => None,
        }
    }

    /// Such a variable is polymorphic from the start, in its own definition too.
    fn bind_scheme(
        &mut self,
        pattern: PatternId,
        annotation: TypeExprId,
        kind: BindingKind,
    ) -> Vec<BindingId> {
        let scheme = self.annotation(annotation);
        self.typing[pattern].ty = scheme;
        let variable = self.tree.sole_variable(pattern).map(|(variable, _)| variable);
        let bound =
            variable.map(|variable| self.pattern(variable, scheme, None, kind)).unwrap_or_default();
        for id in &bound {
            let binding = self.context.binding_mut(*id);
            binding.is_polymorphic = true;
            binding.is_specified = true;
        }
        bound
    }

    /// Inside the definition, each name has one type, unless it is annotated with `'a.`. In `course`, the body then sees `xᵢ : τᵢ` as it
    /// was generated. In `ml`, the values must also pass `check_recursion`.
    ///
    /// ```text
    /// Δ = xᵢ : αᵢ    Γ, Δ ⊢ eᵢ : τᵢ    αᵢ = τᵢ
    /// ──────────────────────────────────────── the definition of let-rec
    /// Γ ⊢ rec xᵢ = eᵢ ⇒ Δ
    /// ```
    fn recursive_clauses(&mut self, clauses: &[Clause]) -> Vec<BindingId> {
        let mut bound = Vec::new();
        for &Clause { pattern, value } in clauses {
            if self.tree.sole_variable(pattern).is_none() {
                self.fault(Problem::RecursivePattern, self.tree[pattern].span);
            }
            if let Some(annotation) = self.explicit_scheme(pattern) {
                bound.extend(self.bind_scheme(pattern, annotation, BindingKind::Recursive));
                continue;
            }
            let is_plain = matches!(self.tree[pattern].kind, PatternKind::Variable(_));
            let ty = if is_plain && self.language() == Language::Ml {
                self.outline(value)
            } else {
                self.fresh()
            };
            bound.extend(self.pattern(pattern, ty, None, BindingKind::Recursive));
        }
        self.bring_into_scope(&bound);
        for &Clause { pattern, value } in clauses {
            let assumed = self.typing[pattern].ty;
            if let Some(annotation) = self.explicit_scheme(pattern) {
                self.expect_general(value, assumed, Situation::Annotation(annotation));
                continue;
            }
            let mut site = value;
            let mut found = self.infer(value, Some(assumed));
            let mut expected = assumed;
            // The parameters came from `assumed`, so only the result can differ, and is the better place.
            while let (
                ExprKind::Lambda(_, body),
                Node::Arrow(own, result),
                Node::Arrow(parameter, needed),
            ) = (
                &self.tree[site].kind,
                self.context.types.node(found),
                self.context.types.node(expected),
            ) && own == parameter
                && self.language() == Language::Ml
            {
                site = *body;
                found = *result;
                expected = *needed;
            }
            let situation = if site == value {
                Situation::Definition(pattern)
            } else {
                Situation::Result(pattern)
            };
            self.require(site, found, expected, situation);
            if let (Language::Course, Resolution::Binding(id)) =
                (self.language(), self.typing[pattern].resolution)
            {
                self.context.binding_mut(id).ty = found;
            }
        }
        // A trial skips parts of the program, and looks only for type errors.
        if self.language() == Language::Ml && !self.experiment.is_trial() {
            self.check_recursion(clauses, &bound);
        }
        bound
    }

    /// An arrow for each parameter that `value` is written with, so that a wrong recursive call
    /// fails at the call.
    fn outline(&mut self, value: ExprId) -> Type {
        let (label, result) = match &self.tree[value].kind {
            ExprKind::Lambda(parameter, body) => {
                (parameter.label.clone(), try_deep(|| self.outline(*body)).unwrap_or(Type::UNIT))
            }
            ExprKind::Generic(_, body) => {
                return try_deep(|| self.outline(*body)).unwrap_or(Type::UNIT);
            }
            ExprKind::Function(_) => (Label::None, self.fresh()),
            _ => return self.fresh(),
        };
        let parameter = self.fresh_parameter(&label);
        self.context.types.labelled_arrow(label, parameter, result)
    }

    /// Whether evaluating `expr` might make something mutable that its value holds on to.
    pub(super) fn is_expansive(&self, expr: ExprId) -> bool {
        use ExprKind as E;
        let kind = &self.tree[expr].kind;
        let parts = match kind {
            E::Lambda(..) | E::Function(_) => return false,
            E::Array(items) => return !items.is_empty(),
            E::Apply { function, arguments, .. } => match self.typing[*function].resolution {
                Resolution::Primitive(primitive)
                    if matches!(primitive.name(), "raise" | "%cast") && arguments.len() == 1 =>
                {
                    arguments.clone()
                }
                // Nothing is called while the first parameter waits.
                _ if self
                    .typing
                    .calls
                    .get(&expr)
                    .is_some_and(|all| all[0] == Passed::Postponed) =>
                {
                    kind.children()
                }
                _ => return true,
            },
            E::Record { .. } => match self.typing[expr].resolution {
                Resolution::Record(id) if self.context.types[id].is_mutable() => return true,
                _ => kind.children(),
            },
            E::Local(item, _) if item.applies_functor() => return true,
            E::Lazy(thunk) => vec![self.tree.suspended(*thunk)],
            E::If(..) => kind.children().split_off(1),
            E::Sequence(steps) => steps[steps.len() - 1..].to_vec(),
            E::Match(_, cases) if cases.iter().any(|case| self.tree.catches(case.pattern)) => {
                return true;
            }
            E::Try(..)
            | E::SetField(..)
            | E::While(..)
            | E::For { .. }
            | E::Operator { .. }
            | E::Fix(_) => return true,
            _ => kind.children(),
        };
        meter::spend(2 + parts.len() / 4);
        parts.into_iter().any(|part| deep_or_default(|| self.is_expansive(part)))
    }
}
