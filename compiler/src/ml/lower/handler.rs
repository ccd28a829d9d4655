//! Lowers `try`, and a `match` that has cases for exceptions.

use microcaml_runtime::Tag;
use microcaml_runtime::library::internal;

use super::Lowerer;
use crate::base::source::Span;
use crate::ir::{Arm, Expr, Local, Operation, Rep, Statement, Switch, Variant};
use crate::ml::matching::{Shape, Side};
use crate::ml::syntax::tree::{Case, ExprId};

/// The exception in `caught`, for a handler that may keep it, or run code before it passes it on.
pub(super) fn kept(caught: Local) -> Expr {
    Expr::primitive(&internal::caught::PRIMITIVE, [Expr::read(caught)], Span::default())
}

/// The exception in `caught`, as these cases need it.
fn received(caught: Local, cases: &[(Shape, &Case)]) -> Expr {
    let only_tests = |shape: &Shape| matches!(shape, Shape::Any | Shape::Test(..));
    let only_looks = |(shape, case): &(Shape, &Case)| {
        case.guard.is_none()
            && match shape {
                Shape::Or(alternatives) => alternatives.iter().all(only_tests),
                _ => only_tests(shape),
            }
    };
    if cases.iter().all(only_looks) { Expr::read(caught) } else { kept(caught) }
}

impl Lowerer<'_> {
    pub(super) fn attempt(&mut self, body: ExprId, cases: &[Case], span: Span) -> Expr {
        let body = self.expr(body);
        let caught = self.builder.local(Rep::Boxed);
        let cases = self.shaped(cases);
        let mut statements = Vec::new();
        let exception = self.builder.hold(received(caught, &cases), Rep::Boxed, &mut statements);
        let otherwise = self.pass_on(exception, span);
        let handler = Expr::block(statements, self.match_shapes(exception, &cases, otherwise));
        Expr::Try(Box::new([body, handler]), caught)
    }

    pub(super) fn matching_or_catching(
        &mut self,
        subject: ExprId,
        cases: &[Case],
        span: Span,
    ) -> Expr {
        let shape = |case: &Case| {
            let shape = Shape::of_outcome(case.pattern, self.tree, self.typing, self.context);
            self.with_real_exceptions(shape)
        };
        let shapes: Vec<Shape> = cases.iter().map(shape).collect();
        let [values, exceptions] = [Side::Value, Side::Exception].map(|side| {
            let own = shapes
                .iter()
                .zip(cases)
                .filter_map(|(shape, case)| Some((shape.on_side(side)?, case)));
            own.collect::<Vec<_>>()
        });
        if values.len() + exceptions.len() > cases.len() {
            return self.match_outcome(subject, shapes.into_iter().zip(cases).collect(), span);
        }
        let mut statements = Vec::new();
        // The cases run outside the handler, so the exception is carried out of it.
        let choice = self.builder.choice();
        let caught = self.builder.local(Rep::Boxed);
        let carried = self.builder.mutable_local(Rep::Boxed);
        let escape = Expr::block(
            vec![Statement::Do(Expr::pure(
                Operation::Assign(carried),
                [received(caught, &exceptions)],
            ))],
            Expr::Fail(choice),
        );
        let rep = self.rep_of(subject);
        let attempt = Expr::Try(Box::new([self.expr(subject), escape]), caught);
        let value = self.builder.hold(attempt, rep, &mut statements);
        let normal = Expr::block(
            std::mem::take(&mut statements),
            self.match_shapes(value, &values, self.match_failure(span)),
        );
        let exception = self.builder.hold(
            Expr::pure(Operation::Take(carried), []),
            Rep::Boxed,
            &mut statements,
        );
        let otherwise = self.pass_on(exception, span);
        let handler = Expr::block(statements, self.match_shapes(exception, &exceptions, otherwise));
        Expr::block(
            vec![Statement::Let(carried, Expr::UNIT)],
            Expr::First(choice, vec![normal, handler]),
        )
    }

    /// Where a case takes both a value and an exception, its body must still be written only once.
    /// So the subject's outcome becomes a `result`, which the cases match.
    fn match_outcome(&mut self, subject: ExprId, cases: Vec<(Shape, &Case)>, span: Span) -> Expr {
        let wrap = |side: Side, content| Expr::pure(Operation::Block(Tag(side as u16)), [content]);
        let caught = self.builder.local(Rep::Boxed);
        let mut statements = Vec::new();
        let sides = [wrap(Side::Value, self.expr(subject)), wrap(Side::Exception, kept(caught))];
        let outcome =
            self.builder.hold(Expr::Try(Box::new(sides), caught), Rep::Boxed, &mut statements);

        let mut unwrap = Vec::new();
        let content = Expr::pure(Operation::Field(0), [Expr::read(outcome)]);
        let exception = self.builder.hold(content, Rep::Boxed, &mut unwrap);
        let arms = vec![
            Arm { case: Some(Side::Value as i64), body: self.match_failure(span) },
            Arm { case: None, body: Expr::block(unwrap, self.pass_on(exception, span)) },
        ];
        let otherwise = Expr::Switch(Box::new(Switch {
            on: outcome,
            variant: Some(Variant { constants: 0, count: 2 }),
            arms,
        }));
        Expr::block(statements, self.match_shapes(outcome, &cases, otherwise))
    }

    /// Raises again the exception that a handler has caught.
    fn pass_on(&mut self, exception: Local, span: Span) -> Expr {
        self.caught.insert(exception);
        Expr::primitive(&internal::reraise::PRIMITIVE, [Expr::read(exception)], span)
    }
}
