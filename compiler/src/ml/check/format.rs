//! The type of a format string.

use microcaml_runtime::format::{self, BadConversion, Piece, Subject};

use super::Checker;
use crate::base::bounds::{Limit, WIDTH};
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::ExprId;
use crate::types::{DeclarationId, Type};

impl Checker<'_> {
    /// A string literal is a format where one is expected, as in OCaml.
    ///
    /// ```text
    /// the conversions of "…" take τ₁, …, τₙ
    /// ──────────────────────────────────────────── string
    /// Γ ⊢ "…" : (τ₁ → … → τₙ → γ, α, β, γ) format4
    /// ```
    pub(super) fn string_or_format(
        &mut self,
        expr: ExprId,
        text: &[u8],
        hint: Option<Type>,
    ) -> Type {
        if self.hinted_arguments(DeclarationId::FORMAT4, hint).is_none() {
            return Type::STRING;
        }
        let [channel, printed, result] = [self.fresh(), self.fresh(), self.fresh()];
        let mut parameters = Vec::new();
        for piece in format::pieces(text) {
            let conversion = match piece {
                Ok(Piece::Conversion(conversion)) => conversion,
                Ok(Piece::Text(_) | Piece::Flush) => continue,
                Err(BadConversion(spelling)) => {
                    return self.fault(Problem::BadFormat(spelling), self.tree[expr].span);
                }
            };
            parameters.extend(std::iter::repeat_n(Type::INT, conversion.stars()));
            match conversion.subject {
                Subject::Int => parameters.push(Type::INT),
                Subject::Float => parameters.push(Type::FLOAT),
                Subject::String => parameters.push(Type::STRING),
                Subject::Char => parameters.push(Type::CHAR),
                Subject::Bool => parameters.push(Type::BOOL),
                Subject::Action => parameters.push(self.context.types.arrow(channel, printed)),
                Subject::Printer => {
                    let subject = self.fresh();
                    let printer = self.context.types.arrow(subject, printed);
                    parameters.extend([self.context.types.arrow(channel, printer), subject]);
                }
            }
        }
        if parameters.len() > WIDTH {
            return self.fault(Problem::TooLarge(Limit::Width), self.tree[expr].span);
        }
        let types = &mut self.context.types;
        let function = parameters
            .into_iter()
            .rfold(result, |result, parameter| types.arrow(parameter, result));
        types.apply(DeclarationId::FORMAT4, &[function, channel, printed, result])
    }
}
