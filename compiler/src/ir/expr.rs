//! Builds an expression, and asks what one is.

use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::{Passing, Primitive, array};

use super::{Expr, Local, Operation, Rep, Site, Statement, Usage, Variable};
use crate::base::source::Span;

impl Expr {
    pub(crate) const UNIT: Expr = Expr::Int(0);

    pub(crate) fn read(local: Local) -> Expr {
        Expr::Read(local, Usage::Keep)
    }

    pub(crate) fn text(text: &str) -> Expr {
        Expr::Text(text.as_bytes().into())
    }

    /// An operation that cannot fail, and so needs no place.
    pub(crate) fn pure(operation: Operation, operands: impl Into<Vec<Expr>>) -> Expr {
        Expr::at(operation, operands.into(), Span::default())
    }

    pub(crate) fn at(operation: Operation, operands: Vec<Expr>, span: Span) -> Expr {
        Expr::Operation(operation, operands, span.into())
    }

    pub(crate) fn primitive(
        primitive: &'static Primitive,
        operands: impl Into<Vec<Expr>>,
        site: impl Into<Site>,
    ) -> Expr {
        Expr::Operation(Operation::Primitive(primitive), operands.into(), site.into())
    }

    /// A function value that is physically equal only to itself.
    pub(crate) fn closure(function: FunctionId) -> Expr {
        Expr::pure(Operation::Closure(function), [Expr::Int(0)])
    }

    pub(crate) fn conditional(condition: Expr, then: Expr, otherwise: Expr) -> Expr {
        Expr::If(Box::new([condition, then, otherwise]))
    }

    pub(crate) fn block(statements: Vec<Statement>, result: Expr) -> Expr {
        if statements.is_empty() { result } else { Expr::Block(statements, Box::new(result)) }
    }

    /// The variable that this reads, if that and taking a field is all that it does.
    pub(crate) fn root(&self) -> Option<Local> {
        match self {
            Expr::Read(local, _) => Some(*local),
            Expr::Operation(Operation::Field(_), operands, _) => match operands[..] {
                [Expr::Read(local, _)] => Some(local),
                _ => None,
            },
            _ => None,
        }
    }

    /// What gives its value, after any statements.
    pub(crate) fn last(&self) -> &Expr {
        let mut last = self;
        while let Expr::Block(_, result) = last {
            last = result;
        }
        last
    }

    /// A way to hold its value that is sure to be right.
    pub(crate) fn rep(&self, variables: &[Variable]) -> Rep {
        match self.last() {
            Expr::Int(_) => Rep::Int,
            Expr::Float(_) => Rep::Float,
            Expr::Read(local, _) | Expr::Operation(Operation::Take(local), ..) => {
                variables[local.index()].rep
            }
            Expr::Operation(Operation::Primitive(primitive), ..) => Rep::of(primitive.result),
            _ => Rep::Boxed,
        }
    }

    pub(super) fn take(&mut self) -> Expr {
        std::mem::replace(self, Expr::UNIT)
    }

    pub(super) fn is_leaf(&self) -> bool {
        matches!(
            self,
            Expr::Int(_) | Expr::Float(_) | Expr::Text(_) | Expr::Read(..) | Expr::Fail(_)
        )
    }

    pub(crate) fn is_loop(&self) -> bool {
        matches!(self, Expr::While(..) | Expr::For { .. } | Expr::Each { .. })
    }

    /// Whether this node itself runs other script code.
    pub(crate) fn is_call(&self) -> bool {
        match self {
            Expr::Operation(Operation::Call(_) | Operation::Apply | Operation::Leave, ..) => true,
            Expr::Operation(Operation::Primitive(primitive), ..) => primitive.takes_vm,
            _ => false,
        }
    }

    /// Whether this node itself may run for long, call the host, or ask for much memory.
    pub(crate) fn takes_time(&self) -> bool {
        let Expr::Operation(Operation::Primitive(primitive), ..) = self else {
            return self.is_call() || self.is_loop();
        };
        primitive.takes_vm
            || primitive.can_fail
                && primitive.result == Passing::Owned
                && **primitive != array::get::PRIMITIVE
    }

    /// Whether it may look into a brief variable, which can then be released only after it.
    pub(super) fn may_hold_brief(&self, variables: &[Variable]) -> bool {
        let is_brief = |operand: &Expr| matches!(operand, Expr::Read(local, _) if variables[local.index()].is_brief && variables[local.index()].rep == Rep::Boxed);
        self.may_contain(|part| match part {
            Expr::Operation(
                Operation::Field(_)
                | Operation::GetSlot(_)
                | Operation::GetFloat(_)
                | Operation::Primitive(_),
                operands,
                _,
            ) => operands.first().is_some_and(is_brief),
            _ => false,
        })
    }

    /// The function that this node calls, or makes a closure of.
    pub(crate) fn target(&self) -> Option<FunctionId> {
        match self {
            Expr::Operation(Operation::Call(id) | Operation::Closure(id), ..) => Some(*id),
            _ => None,
        }
    }
}

impl Statement {
    pub(super) fn assign(local: Local, value: Expr) -> Statement {
        Statement::Do(Expr::pure(Operation::Assign(local), [value]))
    }
}
