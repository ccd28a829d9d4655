//! Lowers the patterns of `match`, `let` and parameters.

use microcaml_runtime::library::internal;

use super::automaton::{Action, Row};
use super::{Home, Lowerer};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Expr, Local, Statement};
use crate::ml::matching::Shape;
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

    pub(super) fn match_failure(&self, span: Span) -> Expr {
        self.raise_at(&internal::match_failure::PRIMITIVE, span)
    }

    pub(super) fn match_values(&mut self, value: Local, cases: &[Case], span: Span) -> Expr {
        let shaped = self.shaped(cases);
        self.match_shapes(value, &shaped, self.match_failure(span))
    }

    pub(super) fn shaped<'c>(&mut self, cases: &'c [Case]) -> Vec<(Shape, &'c Case)> {
        cases.iter().map(|case| (self.shape(case.pattern), case)).collect()
    }

    pub(super) fn match_shapes(
        &mut self,
        value: Local,
        cases: &[(Shape, &Case)],
        otherwise: Expr,
    ) -> Expr {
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
