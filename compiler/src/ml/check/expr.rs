//! Picks the typing rule for an expression, and has the rules of its leaves.

use microcaml_runtime::library::Primitive;

use super::constraint::Situation;
use super::experiment::Part;
use super::{Checker, Facts, Resolution};
use crate::base::bounds::deep;
use crate::base::{IntSize, Language, Literal, meter};
use crate::ml::syntax::tree::{ExprId, ExprKind, TypeExprId};
use crate::types::{DeclarationId, Type};

const WORK_PER_EXPR: usize = 4;

impl Checker<'_> {
    /// ```text
    /// ─────────── int, and likewise float, char, string, bool and unit
    /// Γ ⊢ 1 : int
    /// ```
    pub(super) fn literal_type(&mut self, literal: &Literal) -> Type {
        let sized = match literal {
            Literal::Unit => return Type::UNIT,
            Literal::Bool(_) => return Type::BOOL,
            Literal::Int(_) => return Type::INT,
            Literal::Float(_) => return Type::FLOAT,
            Literal::Char(_) => return Type::CHAR,
            Literal::String(_) => return Type::STRING,
            Literal::Sized(IntSize::Int32, _) => DeclarationId::INT32,
            Literal::Sized(IntSize::Int64, _) => DeclarationId::INT64,
            Literal::Sized(IntSize::Native, _) => DeclarationId::NATIVEINT,
        };
        self.context.types.apply(sized, &[])
    }

    pub(crate) fn infer(&mut self, expr: ExprId, hint: Option<Type>) -> Type {
        let hint = hint.filter(|_| self.language() == Language::Ml);
        if self.is_out_of_work(self.tree[expr].span) {
            self.typing[expr] = Facts::UNKNOWN;
            return Type::UNIT;
        }
        meter::spend(WORK_PER_EXPR);
        self.trace_enter();
        let ty = deep(|| match self.experiment.is_on() {
            true => self.examined(Part::Expr { expr, hint }, |checker| {
                checker.infer_under_experiment(expr, hint)
            }),
            false => self.infer_by_rule(expr, hint),
        });
        self.is_out_of_work(self.tree[expr].span);
        self.typing[expr].ty = ty;
        self.trace_judgement(expr, ty);
        ty
    }

    /// Infers `expr`, and requires it to have type `expected`.
    pub(super) fn expect(&mut self, expr: ExprId, expected: Type, situation: Situation) {
        let found = self.infer(expr, Some(expected));
        let found = self.without_optional_parameters(expr, found, expected);
        self.require(expr, found, expected, situation);
    }

    pub(super) fn infer_by_rule(&mut self, expr: ExprId, hint: Option<Type>) -> Type {
        match &self.tree[expr].kind {
            ExprKind::Literal(Literal::String(text)) => self.string_or_format(expr, text, hint),
            ExprKind::Literal(literal) => self.literal_type(literal),
            ExprKind::Hole => self.hole(expr),
            ExprKind::Name(path) => self.variable(expr, path),
            ExprKind::Builtin(primitive) => self.builtin(expr, primitive),
            ExprKind::Host(path) => self.host(expr, path),
            ExprKind::Construct(path, argument) => self.construct(expr, path, *argument, hint),
            ExprKind::Tuple(items) => self.tuple(items, hint),
            ExprKind::List(items) | ExprKind::Array(items) => self.collection(expr, items, hint),
            ExprKind::Cons(head, tail) => self.cons(*head, *tail, hint),
            ExprKind::Record { base, fields } => self.record(expr, *base, fields, hint),
            ExprKind::Field(record, label) => self.field(expr, *record, label),
            ExprKind::SetField(record, label, value) => {
                self.set_field(expr, *record, label, *value)
            }
            ExprKind::Apply { function, arguments, labels, .. } => {
                self.apply(expr, *function, arguments, labels)
            }
            ExprKind::Operator { operator, operands, .. } => {
                self.operation(expr, *operator, operands)
            }
            ExprKind::Fix(function) => self.fix(*function),
            ExprKind::Lambda(parameter, body) => self.lambda(parameter, *body, hint),
            ExprKind::Function(cases) => self.function(expr, cases, hint),
            ExprKind::Let(definition, body) => self.let_in(definition, *body, hint),
            ExprKind::Local(item, body) => self.local(item, *body, hint),
            ExprKind::If(condition, then, otherwise) => {
                self.conditional(expr, *condition, *then, *otherwise, hint)
            }
            ExprKind::Match(subject, cases) => self.matching(expr, *subject, cases, hint),
            ExprKind::Try(body, cases) => self.attempt(expr, *body, cases, hint),
            ExprKind::Sequence(steps) => self.sequence(steps, hint),
            ExprKind::While(condition, body) => self.while_loop(expr, *condition, *body),
            ExprKind::For { counter, first, last, body, .. } => {
                self.for_loop(*counter, [*first, *last], *body)
            }
            ExprKind::Annotated(inner, annotation) => self.annotated(*inner, *annotation),
            ExprKind::Coerced(inner, target) => self.coercion(*inner, *target),
            ExprKind::Generic(name, body) => self.generic(expr, name, *body),
            ExprKind::Lazy(thunk) => self.suspension(*thunk, hint),
            ExprKind::Assert(condition) => self.assertion(expr, *condition),
        }
    }

    /// As [`Checker::variable`], for a function that syntax such as `a.(i)` names.
    fn builtin(&mut self, expr: ExprId, primitive: &'static Primitive) -> Type {
        self.typing[expr].resolution = Resolution::Primitive(primitive);
        let scheme = self.context.signature(primitive);
        self.context.types.instantiate(scheme, self.level)
    }

    /// ```text
    /// Γ ⊢ e : τ
    /// ─────────────── annotation
    /// Γ ⊢ (e : τ) : τ
    /// ```
    fn annotated(&mut self, inner: ExprId, annotation: TypeExprId) -> Type {
        let ty = self.annotation(annotation);
        self.expect(inner, ty, Situation::Annotation(annotation));
        ty
    }
}
