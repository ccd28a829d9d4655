//! Lowers labels away: arguments are put in the order of their parameters, and defaults filled in.

use microcaml_runtime::Tag;
use microcaml_runtime::library::comparison;

use super::call::apply;
use super::{BYTES_PER_NODE, Lowerer};
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Expr, Local, Operation, Rep, Statement};
use crate::ml::check::call::Passed;
use crate::ml::syntax::tree::ExprId;

impl Lowerer<'_> {
    /// The arguments are evaluated as they are written. `later` ones go to the postponed parameters
    /// first, and a closure takes any of those that are left.
    pub(super) fn labelled_call(
        &mut self,
        function: ExprId,
        written: &[ExprId],
        passed: &[Passed],
        later: Vec<Expr>,
        span: Span,
    ) -> Expr {
        meter::keep(passed.len() * BYTES_PER_NODE);
        let mut statements = Vec::new();
        let callee = (!self.is_named(function)).then(|| self.hold(function, &mut statements));
        let held: Vec<Local> =
            written.iter().map(|argument| self.hold(*argument, &mut statements)).collect();
        let mut later = later.into_iter();
        let mut parameters = Vec::new();
        let mut argument = |passed: &Passed| match *passed {
            Passed::Argument(index) => Expr::read(held[index]),
            Passed::Wrapped(index) => {
                Expr::pure(Operation::Block(Tag::FIRST), [Expr::read(held[index])])
            }
            Passed::Absent => Expr::UNIT,
            Passed::Postponed => later.next().unwrap_or_else(|| {
                let parameter = self.builder.local(Rep::Boxed);
                parameters.push(parameter);
                Expr::read(parameter)
            }),
        };
        let mut arguments: Vec<Expr> = passed.iter().map(&mut argument).collect();
        arguments.extend(later);
        let call = match callee {
            Some(callee) => apply(Expr::read(callee), arguments, span),
            None => self.call(function, &[], arguments, span),
        };
        if parameters.is_empty() {
            return Expr::block(statements, call);
        }
        let id = self.builder.declare(span);
        self.builder.define(id, parameters, Rep::Boxed, call);
        Expr::block(statements, Expr::closure(id))
    }

    /// What `option` holds, or else `default`.
    pub(super) fn or_default(
        &mut self,
        option: Local,
        default: ExprId,
        statements: &mut Vec<Statement>,
    ) -> Local {
        let operands = [Expr::read(option), Expr::UNIT];
        let is_absent = Expr::primitive(&comparison::same::PRIMITIVE, operands, Span::default());
        let content = Expr::pure(Operation::Field(0), [Expr::read(option)]);
        let value = Expr::conditional(is_absent, self.expr(default), content);
        let rep = self.rep_of(default);
        self.builder.hold(value, rep, statements)
    }
}
