//! The typing rules of operators in `course` and `poly`. In `ml` an operator is a function.

use super::Checker;
use super::constraint::Situation;
use crate::base::Language;
use crate::ml::syntax::tree::{ExprId, Operator};
use crate::types::Type;

/// The type of an operator's operands, unless it takes any, and that of its result.
pub(crate) fn operator_types(operator: Operator) -> (Option<Type>, Type) {
    match operator {
        Operator::Arithmetic(_) => (Some(Type::INT), Type::INT),
        Operator::IntEqual => (Some(Type::INT), Type::BOOL),
        Operator::Logical(_) | Operator::Not => (Some(Type::BOOL), Type::BOOL),
        Operator::Concatenate => (Some(Type::STRING), Type::STRING),
        Operator::Comparison(_) => (None, Type::BOOL),
    }
}

impl Checker<'_> {
    /// These add the very constraints that their specifications do, since `explain` shows them.
    ///
    /// ```text
    /// Γ ⊢ e₁ : τ₁    Γ ⊢ e₂ : τ₂    τ₁ = τ₂    τ₁ = int
    /// ───────────────────────────────────────────────── op-add-sub-div-mult; so too `&&`, `||` and `^`
    /// Γ ⊢ e₁ + e₂ : int
    ///
    /// Γ ⊢ e₁ : τ₁    Γ ⊢ e₂ : τ₂    τ₁ = τ₂
    /// ───────────────────────────────────── op-comparison
    /// Γ ⊢ e₁ < e₂ : bool
    ///
    /// Γ ⊢ e : τ    τ = bool
    /// ───────────────────── not
    /// Γ ⊢ not e : bool
    ///
    /// Γ ⊢ e₁ : τ₁    Γ ⊢ e₂ : τ₂    τ₁ → τ₂ → α = Int → Int → Int
    /// ─────────────────────────────────────────────────────────── T-BinOp
    /// Γ ⊢ e₁ + e₂ : α
    /// ```
    pub(super) fn operation(
        &mut self,
        operation: ExprId,
        operator: Operator,
        operands: &[ExprId],
    ) -> Type {
        let (operand, result) = operator_types(operator);
        let found: Vec<Type> = operands.iter().map(|operand| self.infer(*operand, None)).collect();
        if self.language() == Language::Poly {
            let unknown = self.fresh();
            let types = &mut self.context.types;
            let used = found.iter().rfold(unknown, |result, operand| types.arrow(*operand, result));
            let declared = found.iter().fold(result, |result, _| types.arrow(Type::INT, result));
            self.require(operation, used, declared, Situation::Operator);
            return unknown;
        }
        if let [first, second] = *operands {
            self.require(second, found[1], found[0], Situation::SecondOperand { operation, first });
        }
        if let Some(expected) = operand {
            self.require(
                operands[0],
                found[0],
                expected,
                Situation::Argument { call: operation, index: 0 },
            );
        }
        result
    }
}
