//! Lowers a read of an array that the host has lent.

use microcaml_runtime::Tag;
use microcaml_runtime::convert::lent;
use microcaml_runtime::library::{array, internal};

use super::Lowerer;
use crate::base::source::Span;
use crate::ir::{Expr, Operation};
use crate::ml::host::lending::Access;

impl Lowerer<'_> {
    /// Reads the copy if the runtime has made one by now, and else asks the host.
    pub(super) fn access(
        &mut self,
        Access { array, indices, is_length }: &Access,
        span: Span,
    ) -> Expr {
        let mut statements = Vec::new();
        let loan = self.hold(*array, &mut statements);
        let indices: Vec<Expr> =
            indices.iter().map(|index| Expr::read(self.hold(*index, &mut statements))).collect();
        let slot = |index| Expr::pure(Operation::GetSlot(index), [Expr::read(loan)]);
        let item = |array, index: &Expr| {
            Expr::primitive(&array::get::PRIMITIVE, [array, index.clone()], span)
        };
        let mut direct = indices.iter().fold(slot(lent::COPY), item);
        if *is_length {
            direct = Expr::primitive(&array::length::PRIMITIVE, [direct], span);
        }
        let request = [vec![Expr::Int((*is_length).into())], indices].concat();
        let request = Expr::pure(Operation::Block(Tag::FIRST), request);
        let asked =
            Expr::primitive(&internal::read_lent::PRIMITIVE, [Expr::read(loan), request], span);
        Expr::block(statements, Expr::conditional(slot(lent::IS_COPIED), direct, asked))
    }
}
