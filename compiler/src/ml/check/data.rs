//! The typing rules of tuples, lists, arrays and constructors.

use super::constraint::Situation;
use super::context::ConstructorId;
use super::{Checker, Resolution};
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::{ExprId, ExprKind, Path};
use crate::types::{DeclarationId, Node, Signature, Type};

impl Checker<'_> {
    /// The arguments of `hint`, if it is the type `id`.
    pub(super) fn hinted_arguments(
        &mut self,
        id: DeclarationId,
        hint: Option<Type>,
    ) -> Option<Vec<Type>> {
        match self.context.types.view(hint?) {
            Node::Named(hinted, arguments)
                if hinted == id && meter::scan(size_of_val(&arguments[..])) =>
            {
                Some(arguments.to_vec())
            }
            _ => None,
        }
    }

    pub(super) fn fresh_arguments(&mut self, id: DeclarationId) -> Vec<Type> {
        (0..self.context.types[id].parameters.len())
            .map(|_| if meter::is_spent() { Type::UNIT } else { self.fresh() })
            .collect()
    }

    /// ```text
    /// Γ ⊢ eᵢ : τᵢ
    /// ───────────────────────────── tuple
    /// Γ ⊢ (e₁, …, eₙ) : τ₁ * … * τₙ
    /// ```
    pub(super) fn tuple(&mut self, items: &[ExprId], hint: Option<Type>) -> Type {
        let hints = match hint.map(|hint| self.context.types.view(hint)) {
            Some(Node::Tuple(hints)) if hints.len() == items.len() => hints,
            _ => [].into(),
        };
        let items = items
            .iter()
            .enumerate()
            .map(|(index, item)| self.infer(*item, hints.get(index).copied()));
        let tuple = Node::Tuple(items.collect());
        self.context.types.add(tuple)
    }

    /// ```text
    /// Γ ⊢ eᵢ : τ
    /// ──────────────────────── list
    /// Γ ⊢ [e₁; …; eₙ] : τ list
    ///
    /// Γ ⊢ eᵢ : τ
    /// ─────────────────────────── array
    /// Γ ⊢ [|e₁; …; eₙ|] : τ array
    /// ```
    pub(super) fn collection(
        &mut self,
        owner: ExprId,
        items: &[ExprId],
        hint: Option<Type>,
    ) -> Type {
        let id = if matches!(self.tree[owner].kind, ExprKind::List(_)) {
            DeclarationId::LIST
        } else {
            DeclarationId::ARRAY
        };
        let hint = self.hinted_arguments(id, hint).map(|arguments| arguments[0]);
        let element = match items.split_first() {
            None => self.fresh(),
            Some((&first, others)) => {
                let element = self.infer(first, hint);
                others.iter().for_each(|item| {
                    self.expect(*item, element, Situation::Element { owner, first })
                });
                element
            }
        };
        self.context.types.apply(id, &[element])
    }

    /// ```text
    /// Γ ⊢ e₁ : τ    Γ ⊢ e₂ : τ list
    /// ───────────────────────────── cons
    /// Γ ⊢ e₁ :: e₂ : τ list
    /// ```
    pub(super) fn cons(&mut self, head: ExprId, tail: ExprId, hint: Option<Type>) -> Type {
        let hint = self.hinted_arguments(DeclarationId::LIST, hint).map(|arguments| arguments[0]);
        let element = self.infer(head, hint);
        let list = self.context.types.apply(DeclarationId::LIST, &[element]);
        self.expect(tail, list, Situation::Tail { head });
        list
    }

    /// ```text
    /// Γ ⊢ e : τ
    /// ───────────────────── lazy
    /// Γ ⊢ lazy e : τ lazy_t
    /// ```
    pub(super) fn suspension(&mut self, thunk: ExprId, hint: Option<Type>) -> Type {
        let hint = self.hinted_arguments(DeclarationId::LAZY, hint).map(|arguments| arguments[0]);
        let content = self.infer(self.tree.suspended(thunk), hint);
        self.typing[thunk].ty = self.context.types.arrow(Type::UNIT, content);
        self.context.types.apply(DeclarationId::LAZY, &[content])
    }

    /// A constructor's parameters and result, with `arguments` for its type's parameters.
    pub(super) fn constructor_type(
        &mut self,
        id: ConstructorId,
        arguments: Option<Vec<Type>>,
    ) -> Signature {
        let declared = self.context.constructor(id).arguments.clone();
        meter::spend(declared.len());
        let ConstructorId::Variant(variant, _) = id else {
            return Signature { parameters: declared, result: Type::EXN };
        };
        let arguments = arguments.unwrap_or_else(|| self.fresh_arguments(variant));
        let types = &mut self.context.types;
        let parameters = declared
            .into_iter()
            .map(
                |ty| if meter::is_spent() { ty } else { types.specialize(variant, &arguments, ty) },
            )
            .collect();
        Signature { parameters, result: types.apply(variant, &arguments) }
    }

    pub(super) fn report_arity(
        &mut self,
        path: &Path,
        parameters: &[Type],
        given: usize,
        span: Span,
    ) {
        let problem = Problem::ConstructorArity {
            name: path.to_string(),
            needed: self.show_all(parameters.iter().copied()),
            given,
        };
        self.fault(problem, span);
    }

    /// ```text
    /// Γ(C) ≻ τ₁ * … * τₙ → τ    Γ ⊢ eᵢ : τᵢ
    /// ───────────────────────────────────── constructor
    /// Γ ⊢ C (e₁, …, eₙ) : τ
    /// ```
    pub(super) fn construct(
        &mut self,
        owner: ExprId,
        path: &Path,
        argument: Option<ExprId>,
        hint: Option<Type>,
    ) -> Type {
        let Some(id) = self.find_constructor(path, hint) else {
            if let Some(argument) = argument {
                self.infer(argument, None);
            }
            return self.fresh();
        };
        self.typing[owner].resolution = Resolution::Constructor(id);
        if let ConstructorId::Variant(variant, _) = id {
            self.refuse_if_private(variant, owner);
        }
        let Signature { parameters, result } = self.constructor_type(id, None);
        let given = match argument.map(|argument| &self.tree[argument].kind) {
            Some(ExprKind::Tuple(items)) if parameters.len() != 1 => items.clone(),
            _ => argument.into_iter().collect(),
        };
        if given.len() != parameters.len() {
            for argument in &given {
                self.infer(*argument, None);
            }
            self.report_arity(path, &parameters, given.len(), self.tree[owner].span);
            return self.fresh();
        }
        let hinted = if let ConstructorId::Variant(variant, _) = id {
            self.hinted_arguments(variant, hint)
        } else {
            None
        };
        let hints = hinted
            .filter(|arguments| !arguments.is_empty())
            .map(|arguments| self.constructor_type(id, Some(arguments)).parameters);
        for (index, (argument, parameter)) in given.into_iter().zip(&parameters).enumerate() {
            let found =
                self.infer(argument, Some(hints.as_ref().map_or(*parameter, |hints| hints[index])));
            let found = self.without_optional_parameters(argument, found, *parameter);
            self.require(
                argument,
                found,
                *parameter,
                Situation::ConstructorArgument { owner, index },
            );
        }
        result
    }
}
