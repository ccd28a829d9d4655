//! Lowers each construct that has patterns: `match`, handlers, `let` and parameters.

use microcaml_runtime::Tag;
use microcaml_runtime::library::internal;

use super::automaton::{Action, Row};
use super::{Home, Lowerer};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Arm, Expr, Local, Operation, Rep, Statement, Switch, Variant};
use crate::ml::matching::{Shape, Side};
use crate::ml::syntax::tree::{Case, ExprId, ExprKind};

impl Lowerer<'_> {
    pub(super) fn matching(&mut self, subject: ExprId, cases: &[Case], span: Span) -> Expr {
        if cases.iter().any(|case| self.tree.catches(case.pattern)) {
            return self.matching_or_catching(subject, cases, span);
        }
        let mut statements = Vec::new();
        let shapes: Vec<Shape> = cases.iter().map(|case| self.shape(case.pattern)).collect();
        // `match a, b with` builds no tuple, unless a case names it.
        let items = match &self.tree[subject].kind {
            ExprKind::Tuple(items)
                if shapes.iter().all(|shape| matches!(shape, Shape::Test(..) | Shape::Any)) =>
            {
                Some(items)
            }
            _ => None,
        };
        let columns: Vec<Local> = items
            .map_or(&[subject][..], |items| items)
            .iter()
            .map(|item| self.hold(*item, &mut statements))
            .collect();
        let rows = shapes.iter().zip(cases).map(|(shape, case)| match shape {
            Shape::Test(_, _, parts) if items.is_some() => {
                Row::new(parts.iter().collect(), Action::Run(case))
            }
            _ => Row::new(vec![shape; columns.len()], Action::Run(case)),
        });
        let rows = rows
            .take_while(|_| meter::borrow(size_of::<Row>() + columns.len() * size_of::<&Shape>()));
        let result = self.or_else(&columns, rows.collect(), self.match_failure(span));
        Expr::block(statements, result)
    }

    fn matching_or_catching(&mut self, subject: ExprId, cases: &[Case], span: Span) -> Expr {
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
            vec![Statement::Do(Expr::pure(Operation::Assign(carried), [Expr::read(caught)]))],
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
        let sides =
            [wrap(Side::Value, self.expr(subject)), wrap(Side::Exception, Expr::read(caught))];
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

    fn match_failure(&self, span: Span) -> Expr {
        self.raise_at(&internal::match_failure::PRIMITIVE, span)
    }

    /// Raises again the exception that a handler has caught.
    fn pass_on(&mut self, exception: Local, span: Span) -> Expr {
        self.caught.insert(exception);
        Expr::primitive(&internal::reraise::PRIMITIVE, [Expr::read(exception)], span)
    }

    pub(super) fn match_values(&mut self, value: Local, cases: &[Case], span: Span) -> Expr {
        self.match_cases(value, cases, self.match_failure(span))
    }

    pub(super) fn match_exceptions(
        &mut self,
        exception: Local,
        cases: &[Case],
        span: Span,
    ) -> Expr {
        let otherwise = self.pass_on(exception, span);
        self.match_cases(exception, cases, otherwise)
    }

    fn match_cases(&mut self, value: Local, cases: &[Case], otherwise: Expr) -> Expr {
        let shaped: Vec<_> = cases.iter().map(|case| (self.shape(case.pattern), case)).collect();
        self.match_shapes(value, &shaped, otherwise)
    }

    fn match_shapes(&mut self, value: Local, cases: &[(Shape, &Case)], otherwise: Expr) -> Expr {
        let rows = cases.iter().map(|(shape, case)| Row::new(vec![shape], Action::Run(case)));
        self.or_else(&[value], rows.collect(), otherwise)
    }

    /// Binds the variables of a `let` or a parameter for the statements that follow.
    pub(super) fn bind(
        &mut self,
        shape: &Shape,
        value: Local,
        span: Span,
        statements: &mut Vec<Statement>,
    ) {
        match shape {
            Shape::Any => {}
            Shape::Bind(binding, inner) => {
                self.homes.values.insert(*binding, Home::Local(value));
                deep_or_default(|| self.bind(inner, value, span, statements));
            }
            Shape::Test(_, head, parts) if head.alternatives(self.context) == Some(1) => {
                let locals = self.open(value, head, &[parts.iter().collect()], statements);
                for (part, local) in parts.iter().zip(locals) {
                    if let Some(local) = local {
                        deep_or_default(|| self.bind(part, local, span, statements));
                    }
                }
            }
            _ => {
                let targets = self.targets(shape, statements);
                let failure = self.match_failure(span);
                statements.push(Statement::Do(self.or_else(
                    &[value],
                    vec![Row::new(vec![shape], Action::Assign(&targets))],
                    failure,
                )));
                let settled = self.settle(&targets, statements);
                self.house(settled);
            }
        }
    }
}
