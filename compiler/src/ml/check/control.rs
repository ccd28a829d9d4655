//! The typing rules of branches, matches, handlers and loops.

use super::constraint::Situation;
use super::context::{BindingId, BindingKind};
use super::{Checker, Typed};
use crate::base::Literal;
use crate::ml::syntax::tree::{Case, ExprId, ExprKind, PatternId};
use crate::types::{Node, Type};

impl Checker<'_> {
    /// ```text
    /// Γ ⊢ c : bool    Γ ⊢ e₁ : τ    Γ ⊢ e₂ : τ
    /// ──────────────────────────────────────── if
    /// Γ ⊢ if c then e₁ else e₂ : τ
    ///
    /// Γ ⊢ c : bool    Γ ⊢ e : unit
    /// ──────────────────────────── if
    /// Γ ⊢ if c then e : unit
    /// ```
    pub(super) fn conditional(
        &mut self,
        owner: ExprId,
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
        hint: Option<Type>,
    ) -> Type {
        self.expect(condition, Type::BOOL, Situation::Condition { owner });
        let Some(otherwise) = otherwise else {
            let failures = self.failures.len();
            self.expect(then, Type::UNIT, Situation::LoneBranch { owner });
            let is_excused = self.experiment.excuses(then, Situation::LoneBranch { owner });
            // When the `else` is missing, the whole was not meant to be `()` either.
            return if self.failures.len() > failures || is_excused {
                self.fresh()
            } else {
                Type::UNIT
            };
        };
        let result = self.infer(then, hint);
        self.branch(owner, otherwise, Typed { expr: then, ty: result }, hint);
        result
    }

    /// Like `let`, `match` generalizes what its patterns bind.
    ///
    /// ```text
    /// Γ ⊢ e : σ    ⊢ pᵢ : σ ⇒ Δᵢ    Γᵢ = Γ, gen(Γ, Δᵢ)
    /// Γᵢ ⊢ gᵢ : bool    Γᵢ ⊢ eᵢ : τ
    /// ──────────────────────────────────────────────── match
    /// Γ ⊢ match e with pᵢ when gᵢ -> eᵢ : τ
    /// ```
    pub(super) fn matching(
        &mut self,
        owner: ExprId,
        subject: ExprId,
        cases: &[Case],
        hint: Option<Type>,
    ) -> Type {
        let (ty, bound) = self.inside_let(|checker| {
            let ty = checker.infer(subject, None);
            (ty, checker.case_patterns(cases, ty, Some(subject), BindingKind::Case))
        });
        self.generalize(&[Typed { expr: subject, ty }], &bound.concat());
        self.case_bodies(owner, cases, bound, None, hint)
    }

    /// ```text
    /// Γ ⊢ e : τ    ⊢ pᵢ : exn ⇒ Δᵢ    Γ, Δᵢ ⊢ gᵢ : bool    Γ, Δᵢ ⊢ eᵢ : τ
    /// ─────────────────────────────────────────────────────────────────── try
    /// Γ ⊢ try e with pᵢ when gᵢ -> eᵢ : τ
    /// ```
    pub(super) fn attempt(
        &mut self,
        owner: ExprId,
        body: ExprId,
        cases: &[Case],
        hint: Option<Type>,
    ) -> Type {
        let first = Typed { expr: body, ty: self.infer(body, hint) };
        let bound = self.case_patterns(cases, Type::EXN, None, BindingKind::Case);
        self.case_bodies(owner, cases, bound, Some(first), hint)
    }

    /// ```text
    /// Γ ⊢ e₁ : σ    Γ ⊢ e₂ : τ
    /// ──────────────────────── sequence
    /// Γ ⊢ e₁; e₂ : τ
    /// ```
    pub(super) fn sequence(&mut self, steps: &[ExprId], hint: Option<Type>) -> Type {
        steps[..steps.len() - 1].iter().for_each(|step| self.statement(*step));
        self.infer(steps[steps.len() - 1], hint)
    }

    /// ```text
    /// Γ ⊢ c : bool    Γ ⊢ e : σ
    /// ──────────────────────────── while
    /// Γ ⊢ while c do e done : unit
    /// ```
    pub(super) fn while_loop(&mut self, owner: ExprId, condition: ExprId, body: ExprId) -> Type {
        self.expect(condition, Type::BOOL, Situation::Condition { owner });
        self.statement(body);
        Type::UNIT
    }

    /// ```text
    /// Γ ⊢ e₁ : int    Γ ⊢ e₂ : int    Γ, x : int ⊢ e : σ
    /// ────────────────────────────────────────────────── for
    /// Γ ⊢ for x = e₁ to e₂ do e done : unit
    /// ```
    pub(super) fn for_loop(
        &mut self,
        counter: PatternId,
        bounds: [ExprId; 2],
        body: ExprId,
    ) -> Type {
        for bound in bounds {
            self.expect(bound, Type::INT, Situation::LoopBound);
        }
        self.scoped(|checker| {
            checker.bind_pattern(counter, Type::INT, BindingKind::Let);
            checker.statement(body);
        });
        Type::UNIT
    }

    /// ```text
    /// Γ ⊢ c : bool
    /// ─────────────────── assert
    /// Γ ⊢ assert c : unit
    ///
    /// ──────────────────── assert
    /// Γ ⊢ assert false : α
    /// ```
    pub(super) fn assertion(&mut self, owner: ExprId, condition: ExprId) -> Type {
        self.expect(condition, Type::BOOL, Situation::Condition { owner });
        let never_returns =
            matches!(self.tree[condition].kind, ExprKind::Literal(Literal::Bool(false)));
        if never_returns { self.fresh() } else { Type::UNIT }
    }

    /// As in OCaml, a value that is discarded need not be `()`.
    fn statement(&mut self, expr: ExprId) {
        self.infer(expr, None);
        self.discarded.push(expr);
    }

    /// A later branch must have the type of the `first`.
    fn branch(
        &mut self,
        owner: ExprId,
        branch: ExprId,
        Typed { expr: first, ty: result }: Typed,
        hint: Option<Type>,
    ) {
        let is_unknown = matches!(self.context.types.node(result), Node::Variable(_));
        let found = self.infer(branch, if is_unknown { hint } else { Some(result) });
        self.require(branch, found, result, Situation::Branch { owner, first });
    }

    pub(super) fn case_patterns(
        &mut self,
        cases: &[Case],
        ty: Type,
        subject: Option<ExprId>,
        kind: BindingKind,
    ) -> Vec<Vec<BindingId>> {
        // Only `match` has a subject, and only there can a case catch an exception.
        let check =
            |case: &Case| self.case_pattern(case.pattern, ty, subject, kind, subject.is_some());
        cases.iter().map(check).collect()
    }

    pub(super) fn case_bodies(
        &mut self,
        owner: ExprId,
        cases: &[Case],
        bound: Vec<Vec<BindingId>>,
        mut first: Option<Typed>,
        hint: Option<Type>,
    ) -> Type {
        for (case, bound) in cases.iter().zip(bound) {
            self.scoped(|checker| {
                checker.bring_into_scope(&bound);
                if let Some(guard) = case.guard {
                    checker.expect(guard, Type::BOOL, Situation::Guard);
                }
                match first {
                    Some(first) => checker.branch(owner, case.body, first, hint),
                    None => {
                        first = Some(Typed { expr: case.body, ty: checker.infer(case.body, hint) })
                    }
                }
            });
        }
        first.map_or(Type::UNIT, |first| first.ty)
    }
}
