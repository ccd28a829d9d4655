//! The one form that every language lowers to, and that both back ends read.
//!
//! Patterns are gone, and so are nested functions: each takes what it captured as extra
//! parameters. A recursive function therefore never refers to its own closure, and makes no cycle.

pub(crate) mod build;
mod builder;
mod lift;
mod liveness;
mod references;
mod toll;

use std::rc::Rc;
use std::sync::Arc;

pub use builder::Lowered;
pub(crate) use builder::{Builder, Linkage};
use microcaml_runtime::Tag;
use microcaml_runtime::code::{FunctionId, Global};
use microcaml_runtime::library::Primitive;

use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;

/// A variable of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Local(pub(crate) u32);

/// Names a [`Expr::First`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Choice(pub(crate) u32);

/// How a value may be held. `Boxed` is right for any value; the others are faster where they apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rep {
    /// An `i64`: an integer, boolean, character, unit or constant constructor.
    Int,
    /// An `f64`.
    Float,
    /// A `Value`.
    Boxed,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Variable {
    pub(crate) rep: Rep,
    pub(crate) is_mutable: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Usage {
    Keep,
    /// Nothing reads the variable afterwards, so its value can be moved.
    Last,
}

#[derive(Clone, Debug)]
pub(crate) enum Expr {
    Int(i64),
    Float(f64),
    Text(Rc<[u8]>),
    Read(Local, Usage),
    /// Evaluates its operands from left to right, except that direct ones may be read last.
    Operation(Operation, Vec<Expr>, Span),
    Block(Vec<Statement>, Box<Expr>),
    If(Box<[Expr; 3]>),
    Switch(Box<Switch>),
    /// The first alternative that does not `Fail`.
    First(Choice, Vec<Expr>),
    Fail(Choice),
    /// The body, then the handler, which finds the exception in the local.
    Try(Box<[Expr; 2]>, Local),
    /// The condition, then the body.
    While(Box<[Expr; 2]>, Span),
    /// The first count, the last, then the body.
    For {
        counter: Local,
        step: i32,
        parts: Box<[Expr; 3]>,
        span: Span,
    },
    Return(Box<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Block(Tag),
    Slots,
    Field(usize),
    GetSlot(usize),
    SetSlot(usize),
    Assign(Local),
    GetGlobal(Global),
    SetGlobal(Global),
    Primitive(&'static Primitive),
    /// The operands are the closure's identity, then what the function captures.
    Closure(FunctionId),
    /// The operands are all the function's arguments, then what it captures.
    Call(FunctionId),
    /// Applies the first operand to the others.
    Apply,
}

#[derive(Clone, Debug)]
pub(crate) enum Statement {
    Let(Local, Expr),
    Do(Expr),
    /// Names the fields of a block, which has exactly this many.
    Unpack {
        from: Local,
        usage: Usage,
        fields: Vec<Option<Local>>,
    },
    /// The variable is not read again on this path.
    Drop(Local),
}

#[derive(Clone, Debug)]
pub(crate) struct Switch {
    pub(crate) on: Local,
    /// Without this, the cases are integers.
    pub(crate) variant: Option<Variant>,
    /// The last is also taken when no case applies.
    pub(crate) arms: Vec<Arm>,
}

/// The constructors of a type. Cases number the constant ones first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Variant {
    pub(crate) constants: u32,
    pub(crate) count: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Arm {
    pub(crate) case: Option<i64>,
    pub(crate) body: Expr,
}

/// A function with no free variable.
#[derive(Debug)]
pub struct Function {
    /// Its own, then those that it captures.
    pub(crate) parameters: Vec<Local>,
    pub(crate) arity: usize,
    pub(crate) variables: Vec<Variable>,
    /// How it holds its result.
    pub result: Rep,
    pub(crate) body: Expr,
    pub(crate) span: Span,
    /// What a trace calls it.
    pub(crate) name: Arc<str>,
}

/// Functions, numbered from `first`. Only a REPL has earlier ones.
#[derive(Debug)]
pub struct Program {
    pub(crate) first: u32,
    pub(crate) functions: Vec<Function>,
}

impl Local {
    /// Its position among its function's variables.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Variant {
    /// That of lists and options.
    pub(crate) const CONSTANT_OR_BLOCK: Variant = Variant { constants: 1, count: 2 };
}

impl Function {
    pub(crate) fn variable(&self, local: Local) -> Variable {
        self.variables[local.index()]
    }

    /// How it holds each parameter.
    pub fn parameter_reps(&self) -> impl Iterator<Item = Rep> {
        self.parameters.iter().map(|local| self.variable(*local).rep)
    }

    /// Whether `operand` only reads a variable that cannot change, or a field of one. It does not
    /// matter when such an operand is evaluated.
    pub(crate) fn is_direct(&self, operand: &Expr) -> bool {
        operand.root().is_some_and(|local| !self.variable(local).is_mutable)
    }
}

/// Takes the body apart with a list, since it can be deeper than any source is nested.
impl Drop for Function {
    fn drop(&mut self) {
        let take = |expr: &mut Expr| std::mem::replace(expr, Expr::UNIT);
        let is_leaf = |expr: &Expr| {
            matches!(expr, Expr::Int(_) | Expr::Float(_) | Expr::Text(_) | Expr::Read(..))
        };
        let mut pending = vec![take(&mut self.body)];
        while let Some(mut expr) = pending.pop() {
            pending
                .extend(expr.children_mut().into_iter().filter(|child| !is_leaf(child)).map(take));
        }
    }
}

impl Program {
    /// One of its functions.
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[(id.0 - self.first) as usize]
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (self.first..self.first + self.functions.len() as u32).map(FunctionId)
    }
}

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
        Expr::Operation(operation, operands.into(), Span::default())
    }

    pub(crate) fn primitive(
        primitive: &'static Primitive,
        operands: impl Into<Vec<Expr>>,
        span: Span,
    ) -> Expr {
        Expr::Operation(Operation::Primitive(primitive), operands.into(), span)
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

    /// Whether `test` may hold of this or of a part of it. A large expression is assumed to pass.
    pub(crate) fn may_contain(&self, test: impl Fn(&Expr) -> bool) -> bool {
        const MOST_VISITS: usize = 64;
        let mut pending = vec![self];
        for _ in 0..MOST_VISITS {
            match pending.pop() {
                None => return false,
                Some(expr) if test(expr) => return true,
                Some(expr) => {
                    let children = expr.children();
                    meter::spend(2 + children.len() / 4);
                    pending.extend(children)
                }
            }
        }
        true
    }

    /// Whether it may change a variable.
    pub(crate) fn may_assign(&self) -> bool {
        self.may_contain(|expr| matches!(expr, Expr::Operation(Operation::Assign(_), ..)))
    }

    /// Calls `visit` on this and on every part of it, outermost first.
    pub(crate) fn walk(&self, visit: &mut impl FnMut(&Expr)) {
        meter::spend(1);
        visit(self);
        self.children().into_iter().for_each(|child| deep_or_default(|| child.walk(visit)));
    }

    /// Whether `test` holds of this or of any part of it.
    pub(crate) fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut holds = false;
        self.walk(&mut |part| holds |= test(part));
        holds
    }

    fn walk_mut(&mut self, visit: &mut impl FnMut(&mut Expr)) {
        visit(self);
        self.children_mut().into_iter().for_each(|child| deep_or_default(|| child.walk_mut(visit)));
    }
}

/// Whether a node binds a variable, or uses one that is bound elsewhere.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mention {
    Binds,
    Uses,
}

/// Defines the accessors that exist for both `&` and `&mut`.
macro_rules! accessors {
    ($children:ident, $locals:ident, $iter:ident $(, $mutable:tt)?) => {
        impl Expr {
            pub(crate) fn $children(&$($mutable)? self) -> Vec<&$($mutable)? Expr> {
                match self {
                    Expr::Int(_) | Expr::Float(_) | Expr::Text(_) | Expr::Read(..) | Expr::Fail(_) => Vec::new(),
                    Expr::Operation(_, parts, _) | Expr::First(_, parts) => parts.$iter().collect(),
                    Expr::If(parts) | Expr::For { parts, .. } => parts.$iter().collect(),
                    Expr::Try(parts, _) | Expr::While(parts, _) => parts.$iter().collect(),
                    Expr::Switch(switch) => switch.arms.$iter().map(|arm| &$($mutable)? arm.body).collect(),
                    Expr::Return(value) => vec![value],
                    Expr::Block(statements, result) => {
                        let values = statements.$iter().filter_map(|statement| match statement {
                            Statement::Let(_, value) | Statement::Do(value) => Some(value),
                            Statement::Unpack { .. } | Statement::Drop(_) => None,
                        });
                        values.chain([&$($mutable)? **result]).collect()
                    }
                }
            }

            /// The variables that this node itself mentions.
            pub(crate) fn $locals(&$($mutable)? self, mut visit: impl FnMut(&$($mutable)? Local, Mention)) {
                match self {
                    Expr::Read(local, _) | Expr::Operation(Operation::Assign(local), ..) => visit(local, Mention::Uses),
                    Expr::Switch(switch) => visit(&$($mutable)? switch.on, Mention::Uses),
                    Expr::Try(_, local) | Expr::For { counter: local, .. } => visit(local, Mention::Binds),
                    Expr::Block(statements, _) => statements.$iter().for_each(|statement| match statement {
                        Statement::Let(local, _) => visit(local, Mention::Binds),
                        Statement::Unpack { from, fields, .. } => {
                            visit(from, Mention::Uses);
                            fields.$iter().flatten().for_each(|field| visit(field, Mention::Binds));
                        }
                        Statement::Do(_) | Statement::Drop(_) => {}
                    }),
                    _ => {}
                }
            }
        }
    };
}
accessors!(children, locals, iter);
accessors!(children_mut, locals_mut, iter_mut, mut);
