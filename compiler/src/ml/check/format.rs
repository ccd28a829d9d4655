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
    /// the conversions of "…" take τ₁, …, τₙ, and its `%r`s the readers σ₁, …, σₘ
    /// ──────────────────────────────────────────────────────────────────── string
    /// Γ ⊢ "…" : (τ₁ → … → τₙ → γ, α, β, σ₁ → … → σₘ → δ, δ, γ) format6
    /// ```
    pub(super) fn string_or_format(
        &mut self,
        expr: ExprId,
        text: &[u8],
        hint: Option<Type>,
    ) -> Type {
        if self.hinted_arguments(DeclarationId::FORMAT6, hint).is_none() {
            return Type::STRING;
        }
        let [channel, printed, result] = [self.fresh(), self.fresh(), self.fresh()];
        let mut parameters = Vec::new();
        let mut readers = Vec::new();
        for piece in format::pieces(text) {
            let conversion = match piece {
                Ok(Piece::Conversion(conversion)) => conversion,
                Ok(Piece::Text(_) | Piece::Flush) => continue,
                Err(BadConversion(spelling)) => {
                    return self.fault(Problem::BadFormat(spelling), self.tree[expr].span);
                }
            };
            let before = parameters.len();
            parameters.extend(std::iter::repeat_n(Type::INT, conversion.stars()));
            match conversion.subject {
                Subject::Int => parameters.push(Type::INT),
                Subject::Int32 => {
                    parameters.push(self.context.types.apply(DeclarationId::INT32, &[]))
                }
                Subject::Int64 => {
                    parameters.push(self.context.types.apply(DeclarationId::INT64, &[]))
                }
                Subject::NativeInt => {
                    parameters.push(self.context.types.apply(DeclarationId::NATIVEINT, &[]))
                }
                Subject::Reader => {
                    let subject = self.fresh();
                    readers.push(self.context.types.arrow(channel, subject));
                    parameters.push(subject);
                }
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
            if conversion.is_skipped {
                parameters.truncate(before);
            }
        }
        if parameters.len().max(readers.len()) > WIDTH {
            return self.fault(Problem::TooLarge(Limit::Width), self.tree[expr].span);
        }
        let after_readers = self.fresh();
        let types = &mut self.context.types;
        let [function, reading] =
            [(parameters, result), (readers, after_readers)].map(|(all, last)| {
                all.into_iter().rfold(last, |result, parameter| types.arrow(parameter, result))
            });
        types.apply(
            DeclarationId::FORMAT6,
            &[function, channel, printed, reading, after_readers, result],
        )
    }
}
