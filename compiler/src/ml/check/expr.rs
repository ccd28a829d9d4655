//! The typing rules of functions and control flow.

use super::constraint::Situation;
use super::context::{BindingKind, Requirement};
use super::{Checker, Resolution};
use crate::base::bounds::deep;
use crate::base::host::HostPath;
use crate::base::{Language, Literal};
use crate::ml::syntax::tree::{Case, ExprId, ExprKind, Operator, PatternId};
use crate::types::{Level, Node, Type};

pub(super) fn literal_type(literal: &Literal) -> Type {
    match literal {
        Literal::Unit => Type::UNIT,
        Literal::Bool(_) => Type::BOOL,
        Literal::Int(_) => Type::INT,
        Literal::Float(_) => Type::FLOAT,
        Literal::Char(_) => Type::CHAR,
        Literal::String(_) => Type::STRING,
    }
}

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
    pub(crate) fn infer(&mut self, expr: ExprId, hint: Option<Type>) -> Type {
        let hint = hint.filter(|_| self.language() == Language::Ml);
        if self.is_out_of_work(self.tree[expr].span) {
            return self.fresh();
        }
        self.trace_enter();
        let ty = deep(|| match self.experiment.is_on() {
            true => self.examined(&[expr], |checker| checker.infer_under_experiment(expr, hint)),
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
        self.require(expr, found, expected, situation);
    }

    pub(super) fn infer_by_rule(&mut self, expr: ExprId, hint: Option<Type>) -> Type {
        match &self.tree[expr].kind {
            ExprKind::Literal(Literal::String(text)) => self.string_or_format(expr, text, hint),
            ExprKind::Literal(literal) => literal_type(literal),
            ExprKind::Hole => self.hole(expr),
            ExprKind::Name(path) => self.variable(expr, path),
            ExprKind::Builtin(primitive) => {
                self.typing[expr].resolution = Resolution::Primitive(primitive);
                let scheme = self.context.signature(primitive);
                self.context.types.instantiate(scheme, self.level)
            }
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
            ExprKind::Apply { function, arguments, .. } => self.apply(expr, *function, arguments),
            ExprKind::Operator { operator, operands, .. } => {
                self.operation(expr, *operator, operands)
            }
            ExprKind::Fix(function) => {
                let found = self.infer(*function, None);
                let result = self.fresh();
                let expected = self.context.types.arrow(result, result);
                self.require(*function, found, expected, Situation::Fix);
                result
            }
            ExprKind::Lambda(parameter, body) => self.lambda(*parameter, *body, hint),
            ExprKind::Function(cases) => {
                let (parameter, result_hint) = self.parameter_type(hint);
                let bound = self.case_patterns(cases, parameter, None, BindingKind::Parameter);
                let result = self.case_bodies(expr, cases, bound, None, result_hint);
                self.context.types.arrow(parameter, result)
            }
            ExprKind::Let(definition, body) => self.scoped(|checker| {
                checker.definition(definition, BindingKind::Let);
                checker.infer(*body, hint)
            }),
            ExprKind::Local(item, body) => self.scoped(|checker| {
                checker.item(item, &mut Vec::new());
                checker.infer(*body, hint)
            }),
            ExprKind::If(condition, then, otherwise) => {
                self.conditional(expr, *condition, *then, *otherwise, hint)
            }
            ExprKind::Match(subject, cases) => self.matching(expr, *subject, cases, hint),
            ExprKind::Try(body, cases) => {
                let result = self.infer(*body, hint);
                let bound = self.case_patterns(cases, Type::EXN, None, BindingKind::Case);
                self.case_bodies(expr, cases, bound, Some((*body, result)), hint)
            }
            ExprKind::Sequence(steps) => {
                steps[..steps.len() - 1].iter().for_each(|step| self.statement(*step));
                self.infer(steps[steps.len() - 1], hint)
            }
            ExprKind::While(condition, body) => {
                self.expect(*condition, Type::BOOL, Situation::Condition { owner: expr });
                self.statement(*body);
                Type::UNIT
            }
            ExprKind::For { counter, first, last, body, .. } => self.scoped(|checker| {
                checker.expect(*first, Type::INT, Situation::LoopBound);
                checker.expect(*last, Type::INT, Situation::LoopBound);
                checker.bind_pattern(*counter, Type::INT, BindingKind::Let);
                checker.statement(*body);
                Type::UNIT
            }),
            ExprKind::Annotated(inner, annotation) => {
                let ty = self.annotation(*annotation);
                self.expect(*inner, ty, Situation::Annotation(*annotation));
                ty
            }
            ExprKind::Assert(condition) => {
                self.expect(*condition, Type::BOOL, Situation::Condition { owner: expr });
                let never_returns =
                    matches!(self.tree[*condition].kind, ExprKind::Literal(Literal::Bool(false)));
                if never_returns { self.fresh() } else { Type::UNIT }
            }
        }
    }

    /// As in OCaml, a value that is discarded need not be `()`.
    fn statement(&mut self, expr: ExprId) {
        let ty = self.infer(expr, None);
        self.discarded.push(ty);
    }

    /// The host is an unknown environment, in which each path has one type.
    fn host(&mut self, expr: ExprId, path: &HostPath) -> Type {
        let names =
            |path: &HostPath| path.fields.iter().map(|field| field.0.clone()).collect::<Vec<_>>();
        let is_same = |known: &Requirement| {
            known.path.root == path.root
                && !path.is_expression()
                && names(&known.path) == names(path)
        };
        let requirements = &mut self.typing.requirements;
        let index = requirements.iter().position(is_same).unwrap_or_else(|| {
            requirements
                .push(Requirement { path: path.clone(), ty: self.context.types.fresh(Level::TOP) });
            requirements.len() - 1
        });
        self.typing[expr].resolution = Resolution::Requirement(index);
        self.typing.requirements[index].ty
    }

    fn apply(&mut self, call: ExprId, function: ExprId, arguments: &[ExprId]) -> Type {
        let mut ty = self.infer(function, None);
        for (index, &argument) in arguments.iter().enumerate() {
            ty = match self.context.types.view(ty) {
                // The same constraint as below, with its first step taken.
                Node::Arrow(parameter, result) if self.language() == Language::Ml => {
                    self.expect(argument, parameter, Situation::Argument { call, index });
                    result
                }
                _ => {
                    let given = self.infer(argument, None);
                    let result = self.fresh();
                    let expected = self.context.types.arrow(given, result);
                    self.require(function, ty, expected, Situation::Applied { call, index });
                    result
                }
            };
        }
        ty
    }

    /// The operator rules of `course` and `poly`, constraint for constraint.
    fn operation(&mut self, operation: ExprId, operator: Operator, operands: &[ExprId]) -> Type {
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

    /// The type of a function's parameter, and a hint for its result.
    fn parameter_type(&mut self, hint: Option<Type>) -> (Type, Option<Type>) {
        match hint.map(|hint| self.context.types.view(hint)) {
            Some(Node::Arrow(parameter, result)) => (parameter, Some(result)),
            _ => (self.fresh(), None),
        }
    }

    fn lambda(&mut self, parameter: PatternId, body: ExprId, hint: Option<Type>) -> Type {
        let (parameter_type, result_hint) = self.parameter_type(hint);
        let result = self.scoped(|checker| {
            checker.bind_pattern(parameter, parameter_type, BindingKind::Parameter);
            checker.infer(body, result_hint)
        });
        self.context.types.arrow(parameter_type, result)
    }

    fn conditional(
        &mut self,
        owner: ExprId,
        condition: ExprId,
        then: ExprId,
        otherwise: Option<ExprId>,
        hint: Option<Type>,
    ) -> Type {
        self.expect(condition, Type::BOOL, Situation::Condition { owner });
        let Some(otherwise) = otherwise else {
            let failures = self.failures.len();
            self.expect(then, Type::UNIT, Situation::LoneBranch { owner });
            let is_excused = self.experiment.excuses(then, Situation::LoneBranch { owner });
            // When the `else` is missing, the whole was not meant to be `()` either.
            return if self.failures.len() > failures || is_excused {
                self.fresh()
            } else {
                Type::UNIT
            };
        };
        let result = self.infer(then, hint);
        self.branch(owner, otherwise, (then, result), hint);
        result
    }

    fn branch(
        &mut self,
        owner: ExprId,
        branch: ExprId,
        (first, result): (ExprId, Type),
        hint: Option<Type>,
    ) {
        let is_unknown = matches!(self.context.types.node(result), Node::Variable(_));
        let found = self.infer(branch, if is_unknown { hint } else { Some(result) });
        self.require(branch, found, result, Situation::Branch { owner, first });
    }

    /// Like `let`, `match` generalizes what its patterns bind.
    fn matching(
        &mut self,
        owner: ExprId,
        subject: ExprId,
        cases: &[Case],
        hint: Option<Type>,
    ) -> Type {
        let (ty, bound) = self.inside_let(|checker| {
            let ty = checker.infer(subject, None);
            (ty, checker.case_patterns(cases, ty, Some(subject), BindingKind::Case))
        });
        self.generalize(&[(subject, ty)], &bound.concat());
        self.case_bodies(owner, cases, bound, None, hint)
    }

    fn case_patterns(
        &mut self,
        cases: &[Case],
        ty: Type,
        subject: Option<ExprId>,
        kind: BindingKind,
    ) -> Vec<Vec<super::BindingId>> {
        // Only `match` has a subject, and only there can a case catch an exception.
        let check =
            |case: &Case| self.case_pattern(case.pattern, ty, subject, kind, subject.is_some());
        cases.iter().map(check).collect()
    }

    fn case_bodies(
        &mut self,
        owner: ExprId,
        cases: &[Case],
        bound: Vec<Vec<super::BindingId>>,
        mut first: Option<(ExprId, Type)>,
        hint: Option<Type>,
    ) -> Type {
        for (case, bound) in cases.iter().zip(bound) {
            self.scoped(|checker| {
                checker.bring_into_scope(&bound);
                case.guard.inspect(|guard| checker.expect(*guard, Type::BOOL, Situation::Guard));
                match first {
                    Some(first) => checker.branch(owner, case.body, first, hint),
                    None => first = Some((case.body, checker.infer(case.body, hint))),
                }
            });
        }
        first.map_or(Type::UNIT, |first| first.1)
    }
}
