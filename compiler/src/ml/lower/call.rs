//! Lowers names and applications, and picks the fastest primitive that the types allow.

use microcaml_runtime::library::{self, Primitive, comparison, control, int, internal, string};

use super::library::Deferred;
use super::{Home, Lowerer};
use crate::base::bounds::try_deep;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::build::{comparison_for, primitive_named};
use crate::ir::{Expr, Operation, Rep, Statement};
use crate::ml::check::Resolution;
use crate::ml::syntax::tree::{ExprId, ExprKind, Operator};
use crate::types::{DeclarationId, Node, Type};

/// For finding a primitive in the library.
const WORK_PER_SEARCH: usize = 100;

pub(super) fn apply(function: Expr, mut arguments: Vec<Expr>, span: Span) -> Expr {
    if arguments.is_empty() {
        return function;
    }
    arguments.insert(0, function);
    Expr::at(Operation::Apply, arguments, span)
}

impl Lowerer<'_> {
    /// Lowers `function` applied to `later`, which have no effects. There may be none.
    pub(super) fn application(&mut self, expr: ExprId, mut later: Vec<Expr>, span: Span) -> Expr {
        if let Some(&count) = self.typing.absent.get(&expr) {
            meter::keep_items::<Expr>(count);
            later.splice(..0, vec![Expr::UNIT; count]);
        }
        let ExprKind::Apply { function, ref arguments, .. } = self.tree[expr].kind else {
            return self.call(expr, &[], later, span);
        };
        if let Some(passed) = self.typing.calls.get(&expr) {
            return self.labelled_call(function, arguments, passed, later, span);
        }
        let name = if let Resolution::Primitive(primitive) = self.typing[function].resolution {
            primitive.name()
        } else {
            ""
        };
        let (callee, argument) = match (name, &arguments[..]) {
            ("|>", [argument, callee]) => (*callee, *argument),
            ("@@", [callee, argument]) if self.tree[*callee].size == 1 => (*callee, *argument),
            _ => return self.call(function, arguments, later, span),
        };
        let mut statements = Vec::new();
        let argument = Expr::read(self.hold(argument, &mut statements));
        let call = try_deep(|| {
            meter::spend(later.len());
            self.application(callee, [argument].into_iter().chain(later).collect(), span)
        })
        .unwrap_or(Expr::UNIT);
        Expr::block(statements, call)
    }

    pub(super) fn is_named(&self, function: ExprId) -> bool {
        matches!(
            self.tree[function].kind,
            ExprKind::Name(_) | ExprKind::Builtin(_) | ExprKind::Host(_)
        )
    }

    pub(super) fn call(
        &mut self,
        function: ExprId,
        written: &[ExprId],
        later: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let callee = match self.typing.absent.contains_key(&function) {
            _ if self.is_named(function) => None,
            true => Some(self.lower_kind(function)),
            false => Some(self.expr(function)),
        };
        let arguments: Vec<Expr> = self.exprs(written).into_iter().chain(later).collect();
        match (callee, self.typing[function].resolution) {
            (Some(callee), _) => apply(callee, arguments, span),
            (_, Resolution::Binding(id)) => self.apply_home(&self.home(id), arguments, span),
            (_, Resolution::Requirement(index)) => {
                self.apply_home(&self.progress.requirements[index].clone(), arguments, span)
            }
            (_, Resolution::Primitive(primitive)) => {
                self.apply_primitive(primitive, self.typing[function].ty, arguments, span)
            }
            (_, Resolution::Written(written)) => {
                self.apply_deferred(&Deferred::Written(written), arguments, span)
            }
            _ => unreachable!("an unknown name is an error"),
        }
    }

    /// Gives the first `arity` arguments to `call`, and the others to its result. All of them are
    /// evaluated before the call, as they would be for a function that is not known.
    fn call_then_apply(
        &mut self,
        mut arguments: Vec<Expr>,
        arity: usize,
        span: Span,
        call: impl FnOnce(&mut Self, Vec<Expr>) -> Expr,
    ) -> Expr {
        let mut statements = Vec::new();
        if arguments.len() > arity {
            let mut hold = |argument| self.builder.hold(argument, Rep::Boxed, &mut statements);
            arguments = arguments.into_iter().map(&mut hold).map(Expr::read).collect();
        }
        let extra = arguments.split_off(arity);
        Expr::block(statements, apply(call(self, arguments), extra, span))
    }

    pub(super) fn apply_home(&mut self, home: &Home, arguments: Vec<Expr>, span: Span) -> Expr {
        match *home {
            Home::Library(ref value) => self.apply_deferred(value, arguments, span),
            // Under another name, `&&` evaluates both of its operands.
            Home::Primitive(primitive, ty) if matches!(primitive.name(), "&&" | "||") => {
                let mut statements = Vec::new();
                let mut hold = |argument| self.builder.hold(argument, Rep::Int, &mut statements);
                let arguments = arguments.into_iter().map(&mut hold).map(Expr::read).collect();
                Expr::block(statements, self.apply_primitive(primitive, ty, arguments, span))
            }
            Home::Primitive(primitive, ty) => self.apply_primitive(primitive, ty, arguments, span),
            Home::Function { function, .. } if arguments.len() >= function.arity => self
                .call_then_apply(arguments, function.arity, span, |_, own| {
                    Expr::at(Operation::Call(function.id), own, span)
                }),
            Home::Function { function, .. } if !arguments.is_empty() => {
                apply(Expr::closure(function.as_value), arguments, span)
            }
            _ => apply(self.read(home, span), arguments, span),
        }
    }

    /// A primitive that lacks arguments is wrapped in a function, so that only calls reach it.
    fn apply_primitive(
        &mut self,
        primitive: &'static Primitive,
        mut ty: Type,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        self.note_access(primitive, span);
        let mut parameters = Vec::new();
        while let Some(Node::Arrow(parameter, result)) =
            (parameters.len() < primitive.parameters.len()).then(|| self.context.types.view(ty))
        {
            parameters.push(parameter);
            ty = result;
        }
        if meter::is_spent() {
            return Expr::UNIT;
        }
        let operand = parameters.first().copied().unwrap_or(Type::UNIT);
        if arguments.len() >= parameters.len() {
            return self.call_then_apply(arguments, parameters.len(), span, |lowerer, own| {
                lowerer.saturated(primitive, operand, own, span)
            });
        }
        let id = self.builder.declare(span);
        let rep = self.rep(ty);
        let parameters: Vec<_> =
            parameters.into_iter().map(|parameter| self.local_for(parameter)).collect();
        let body = self.saturated(
            primitive,
            operand,
            parameters.iter().copied().map(Expr::read).collect(),
            span,
        );
        self.builder.define(id, parameters, rep, body);
        meter::spend(WORK_PER_SEARCH);
        meter::keep_items::<Expr>(4 + arguments.len());
        let position = library::all().position(|own| own == primitive);
        let identity = Expr::Int(position.map_or(0, |position| -1 - position as i64));
        apply(Expr::pure(Operation::Closure(id), [identity]), arguments, span)
    }

    pub(super) fn operator(&mut self, operator: Operator, operands: &[ExprId], span: Span) -> Expr {
        let arguments = operands.iter().map(|operand| self.forced(*operand)).collect();
        self.saturated(
            primitive_named(operator.name()),
            self.typing[operands[0]].ty,
            arguments,
            span,
        )
    }

    /// A call with all its arguments, of which the first has type `operand`.
    fn saturated(
        &mut self,
        primitive: &'static Primitive,
        operand: Type,
        mut arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let rep = self.rep(operand);
        let is_string =
            matches!(self.context.types.view(operand), Node::Named(DeclarationId::STRING, _));
        let has_constant = arguments.iter().any(
            |argument| matches!(argument, Expr::Int(number) if i32::try_from(*number).is_ok()),
        );
        // A functor of the library only asks so that it can give back what it was given.
        if primitive.tells_copies_apart()
            && rep == Rep::Boxed
            && !has_constant
            && self.instance.is_none()
        {
            self.builder.note_identity_test();
        }
        let operation = match primitive.name() {
            "&&" | "||" => {
                let right = arguments.remove(1);
                let left = arguments.remove(0);
                let is_and = *primitive == control::and::PRIMITIVE;
                return if is_and {
                    Expr::conditional(left, right, Expr::Int(0))
                } else {
                    Expr::conditional(left, Expr::Int(1), right)
                };
            }
            "%cast" => return arguments.remove(0),
            "ignore" => {
                return Expr::block(arguments.into_iter().map(Statement::Do).collect(), Expr::UNIT);
            }
            name @ ("incr" | "decr") => {
                let mut statements = Vec::new();
                let counter =
                    Expr::read(self.builder.hold(arguments.remove(0), Rep::Boxed, &mut statements));
                let old = Expr::pure(Operation::GetSlot(0), [counter.clone()]);
                let new = Expr::primitive(
                    &int::add::PRIMITIVE,
                    [old, Expr::Int(if name == "incr" { 1 } else { -1 })],
                    span,
                );
                return Expr::block(statements, Expr::pure(Operation::SetSlot(0), [counter, new]));
            }
            "<>" if is_string => {
                let is_equal = Expr::primitive(&string::equal::PRIMITIVE, arguments, span);
                return Expr::primitive(&control::not::PRIMITIVE, [is_equal], span);
            }
            "raise" if matches!(arguments[0], Expr::Read(local, _) if self.caught.contains(&local)) => {
                Operation::Primitive(&internal::reraise::PRIMITIVE)
            }
            "ref" => Operation::Slots,
            "!" => Operation::GetSlot(0),
            ":=" => Operation::SetSlot(0),
            "fst" => Operation::Field(0),
            "snd" => Operation::Field(1),
            "=" if is_string => Operation::Primitive(&string::equal::PRIMITIVE),
            // Only `[]` equals `[]`, and likewise for every other constant.
            "=" if rep == Rep::Boxed && has_constant => {
                Operation::Primitive(&comparison::same::PRIMITIVE)
            }
            "<>" if rep == Rep::Boxed && has_constant => {
                Operation::Primitive(&comparison::distinct::PRIMITIVE)
            }
            "==" if rep == Rep::Int => Operation::Primitive(&int::equal::PRIMITIVE),
            "!=" if rep == Rep::Int => Operation::Primitive(&internal::int_unequal::PRIMITIVE),
            _ => Operation::Primitive(comparison_for(primitive, rep)),
        };
        Expr::at(operation, arguments, span)
    }

    /// Raises `Match_failure` or `Assert_failure`, whose column counts from zero as in OCaml.
    pub(super) fn raise_at(&self, failure: &'static Primitive, span: Span) -> Expr {
        let place = self.sources.locate(span);
        meter::keep(place.file.len() + 4 * size_of::<Expr>());
        Expr::primitive(
            failure,
            [
                Expr::text(&place.file),
                Expr::Int(place.line.into()),
                Expr::Int(i64::from(place.column) - 1),
            ],
            span,
        )
    }
}
