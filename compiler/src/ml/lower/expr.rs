//! Lowers control flow.

use microcaml_runtime::Tag;
use microcaml_runtime::library::internal;

use super::{BYTES_PER_NODE, Extent, Home, Lowerer};
use crate::base::bounds::try_deep;
use crate::base::{Language, meter};
use crate::ir::build::literal;
use crate::ir::{Expr, Operation, Rep, Statement};
use crate::ml::check::Resolution;
use crate::ml::syntax::tree::{Clause, ExprId, ExprKind, Parameter};
use crate::types::Node;

impl Lowerer<'_> {
    pub(super) fn expr(&mut self, expr: ExprId) -> Expr {
        meter::keep(BYTES_PER_NODE);
        let lowered = meter::lending(|| try_deep(|| self.as_passed(expr)));
        if meter::is_spent() {
            self.progress.stopped_at.get_or_insert(self.tree[expr].span);
        }
        lowered.unwrap_or(Expr::UNIT)
    }

    pub(super) fn exprs(&mut self, exprs: &[ExprId]) -> Vec<Expr> {
        exprs.iter().map(|expr| self.expr(*expr)).collect()
    }

    /// Lowers an expression whose value is about to be looked at. In Poly, a number or boolean that
    /// came through `fix` may turn out not to exist.
    pub(super) fn forced(&mut self, expr: ExprId) -> Expr {
        let value = self.expr(expr);
        let is_doubtful = self.context.language == Language::Poly
            && !matches!(self.tree[expr].kind, ExprKind::Literal(_) | ExprKind::Operator { .. })
            && matches!(self.context.types.node(self.typing[expr].ty), Node::Named(..));
        if is_doubtful {
            Expr::primitive(&internal::forced::PRIMITIVE, [value], self.tree[expr].span)
        } else {
            value
        }
    }

    /// A function that is passed where none of its optional parameters is known gets `None` for each.
    fn as_passed(&mut self, expr: ExprId) -> Expr {
        match self.typing.absent.contains_key(&expr) {
            true => self.application(expr, Vec::new(), self.tree[expr].span),
            false => self.lower_kind(expr),
        }
    }

    pub(super) fn lower_kind(&mut self, expr: ExprId) -> Expr {
        let span = self.tree[expr].span;
        if let Some(access) = self.lending.accesses.get(&expr) {
            return self.access(access, span);
        }
        match &self.tree[expr].kind {
            ExprKind::Literal(value) => literal(value),
            ExprKind::Hole => unreachable!("a hole is an error"),
            ExprKind::Name(_)
            | ExprKind::Builtin(_)
            | ExprKind::Host(_)
            | ExprKind::Apply { .. } => self.application(expr, Vec::new(), span),
            ExprKind::Operator { operator, operands, .. } => {
                self.operator(*operator, operands, span)
            }
            ExprKind::Construct(_, argument) => self.construct(expr, *argument),
            ExprKind::Tuple(items) => Expr::pure(Operation::Block(Tag::FIRST), self.exprs(items)),
            ExprKind::Cons(head, tail) => {
                Expr::pure(Operation::Block(Tag::FIRST), self.exprs(&[*head, *tail]))
            }
            ExprKind::List(items) => self.list(items, span),
            ExprKind::Array(items) => self.array(items, span),
            ExprKind::Record { base, fields } => self.record(expr, *base, fields),
            ExprKind::Field(record, label) => self.field(expr, *record, &label.name),
            ExprKind::SetField(record, _, value) => {
                let Resolution::Field(field) = self.typing[expr].resolution else {
                    unreachable!("only declared fields are mutable")
                };
                let operands = self.exprs(&[*record, *value]);
                self.write_field(field, operands)
            }
            ExprKind::Lazy(thunk) => {
                // The first slot is its state, as `lazy.ml` numbers them. A literal is forced already.
                let body = self.tree.suspended(*thunk);
                let is_forced = matches!(self.tree[body].kind, ExprKind::Literal(_));
                let content = self.expr(if is_forced { body } else { *thunk });
                Expr::pure(Operation::Slots, [Expr::Int(is_forced.into()), content])
            }
            ExprKind::Fix(function) => self.fix(*function),
            ExprKind::Lambda(..) | ExprKind::Function(_) => {
                let function = self.declare(expr);
                self.define(function, expr);
                Expr::closure(function.as_value)
            }
            ExprKind::Let(..)
            | ExprKind::Local(..)
            | ExprKind::Sequence(_)
            | ExprKind::Coerced(..)
            | ExprKind::Generic(..)
            | ExprKind::Annotated(..) => self.block(expr),
            ExprKind::If(condition, then, otherwise) => Expr::conditional(
                self.forced(*condition),
                self.expr(*then),
                otherwise.map_or(Expr::UNIT, |otherwise| self.expr(otherwise)),
            ),
            ExprKind::Match(subject, cases) => self.matching(*subject, cases, span),
            ExprKind::Try(body, cases) => self.attempt(*body, cases, span),
            ExprKind::While(condition, body) => {
                Expr::While(Box::new([self.expr(*condition), self.expr(*body)]), span.into())
            }
            ExprKind::For { counter: pattern, first, last, is_upward, body } => {
                let counter = self.builder.local(Rep::Int);
                let binding = self.variable_of(*pattern);
                self.homes.values.extend(binding.map(|binding| (binding, Home::Local(counter))));
                let parts = Box::new([self.expr(*first), self.expr(*last), self.expr(*body)]);
                Expr::For {
                    counter,
                    step: if *is_upward { 1 } else { -1 },
                    parts,
                    turn: Some(span.into()),
                }
            }
            ExprKind::Assert(condition) => {
                let failure = self.raise_at(&internal::assert_failure::PRIMITIVE, span);
                match self.expr(*condition) {
                    Expr::Int(0) => failure,
                    condition => Expr::conditional(condition, Expr::UNIT, failure),
                }
            }
        }
    }

    /// A chain of `let`s and `;`s becomes one flat block.
    fn block(&mut self, first: ExprId) -> Expr {
        let mut expr = first;
        let mut statements = Vec::new();
        loop {
            expr = match &self.tree[expr].kind {
                _ if expr != first && self.typing.absent.contains_key(&expr) => break,
                ExprKind::Let(definition, body) => {
                    meter::lending(|| self.definition(definition, Extent::Local, &mut statements));
                    *body
                }
                ExprKind::Local(item, body) => {
                    self.item(item, Extent::Local, &mut statements);
                    *body
                }
                ExprKind::Sequence(steps) => {
                    statements.extend(
                        self.exprs(&steps[..steps.len() - 1]).into_iter().map(Statement::Do),
                    );
                    steps[steps.len() - 1]
                }
                ExprKind::Annotated(inner, _)
                | ExprKind::Coerced(inner, _)
                | ExprKind::Generic(_, inner) => *inner,
                _ => break,
            };
        }
        let result = self.expr(expr);
        Expr::block(statements, result)
    }

    /// `fix (\f -> e)` is `let rec f = e in f`. Any other `fix g` is `g (\x -> fix g x)`.
    fn fix(&mut self, function: ExprId) -> Expr {
        let span = self.tree[function].span;
        let mut statements = Vec::new();
        if let ExprKind::Lambda(Parameter { pattern, .. }, body) = self.tree[function].kind
            && let Some(binding) = self.variable_of(pattern)
        {
            self.recursive(&[Clause { pattern, value: body }], Extent::Local, &mut statements);
            return Expr::block(statements, self.read(&self.home(binding), span));
        }
        let function = self.hold(function, &mut statements);
        let argument = self.builder.local(Rep::Boxed);
        let knot = self.builder.declare(span);
        let unrolled = vec![Expr::read(function), Expr::closure(knot)];
        let applied = Expr::at(Operation::Apply, unrolled.clone(), span);
        // The call is not in tail position, so that `fix` of the identity meets the depth limit.
        let result = Expr::at(Operation::Apply, vec![applied, Expr::read(argument)], span);
        let mut body = Vec::new();
        let result = self.builder.hold(result, Rep::Boxed, &mut body);
        self.builder.define(
            knot,
            vec![argument],
            Rep::Boxed,
            Expr::block(body, Expr::read(result)),
        );
        Expr::block(statements, Expr::at(Operation::Apply, unrolled, span))
    }
}
