//! The one form that every language lowers to, and that both back ends read.
//!
//! Patterns are gone, and so are nested functions: each takes what it captured as extra
//! parameters. A recursive function therefore never refers to its own closure, and makes no cycle.

pub(crate) mod build;
mod builder;
mod expr;
pub(crate) mod groups;
mod lift;
mod liveness;
mod optimize;
mod references;
mod site;
pub(crate) mod split;
mod toll;
mod walk;

use std::rc::Rc;
use std::sync::Arc;

pub(crate) use builder::{Builder, Linkage};
pub use builder::{Lowered, Target};
use microcaml_runtime::Tag;
use microcaml_runtime::code::{FunctionId, Global};
use microcaml_runtime::library::{Passing, Primitive};
pub use optimize::{Pass, Passes};
use site::Inlining;
pub(crate) use site::Site;
pub(crate) use walk::Mention;

use crate::base::meter;
use crate::base::source::Span;

/// A variable of a function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Local(pub(crate) u32);

/// Names a [`Expr::First`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Choice(pub(crate) u32);

/// How a value may be held. `Boxed` is right for any value; the others are faster where they apply.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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
    /// How the content is held, if the variable is bound to a new reference.
    content: Option<Rep>,
    /// Whether a call that was inlined would have let go of its value on returning.
    pub(crate) is_brief: bool,
    /// Whether it is assigned before it is first read, and never after.
    pub(crate) is_set_later: bool,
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
    Operation(Operation, Vec<Expr>, Site),
    Block(Vec<Statement>, Box<Expr>),
    If(Box<[Expr; 3]>),
    Switch(Box<Switch>),
    /// The first alternative that does not `Fail`.
    First(Choice, Vec<Expr>),
    Fail(Choice),
    /// The body, then the handler, which finds the exception in the local.
    Try(Box<[Expr; 2]>, Local),
    /// The condition, then the body.
    While(Box<[Expr; 2]>, Site),
    /// The first count, the last, then the body.
    For {
        counter: Local,
        step: i32,
        parts: Box<[Expr; 3]>,
        turn: Turn,
    },
    /// The list, then the body.
    Each {
        item: Local,
        /// Whether the list's cells should be freed as they are passed.
        consumes: bool,
        parts: Box<[Expr; 2]>,
        turn: Turn,
    },
    Return(Box<Expr>),
}

/// Where a loop counts a step for each turn. One whose body always makes a call need not.
pub(crate) type Turn = Option<Site>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operation {
    Block(Tag),
    Slots,
    Field(usize),
    GetSlot(usize),
    SetSlot(usize),
    /// As `Slots`, for a record of floats. Native code holds those as they are.
    Floats,
    /// As `GetSlot`, for a record that `Floats` may have made.
    GetFloat(usize),
    SetFloat(usize),
    /// Of a variable that is mutable, or set later.
    Assign(Local),
    /// Moves the value out of a mutable variable, which is assigned before it is read again.
    Take(Local),
    GetGlobal(Global),
    SetGlobal(Global),
    /// Its operand, which is evaluated only the first time, and kept in the global.
    Constant(Global),
    Primitive(&'static Primitive),
    /// The operands are the closure's identity, then what the function captures.
    Closure(FunctionId),
    /// The operands are all the function's arguments, then what it captures.
    Call(FunctionId),
    /// Applies the first operand to the others.
    Apply,
    /// The same, as the tail call of the function that this is, or is [a piece](split) of.
    Leave,
    /// Its first operand, as a function's result. The others wait for the caller to receive them.
    Give,
    /// One of those. Each is received straight after the call.
    Receive(u8),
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
    /// The same for a brief variable, which the statement before may have moved already.
    Release(Local),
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
#[derive(Clone, Debug)]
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
    /// Whether it is a piece of a function that was [`split`], so that entering it is no call.
    pub(crate) is_piece: bool,
}

/// Functions, numbered from `first`. Only a REPL has earlier ones.
#[derive(Debug)]
pub struct Program {
    pub(crate) first: u32,
    pub(crate) functions: Vec<Function>,
    /// One more than the number of its last global.
    pub(crate) globals: u32,
    inlinings: Vec<Inlining>,
}

impl Local {
    /// Its position among its function's variables.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

impl Variable {
    fn new(rep: Rep) -> Variable {
        Variable { rep, is_mutable: false, content: None, is_brief: false, is_set_later: false }
    }

    fn mutable(rep: Rep) -> Variable {
        Variable { is_mutable: true, ..Variable::new(rep) }
    }

    /// Adds it to a function's variables.
    fn declare(self, variables: &mut Vec<Variable>) -> Local {
        variables.push(self);
        Local(variables.len() as u32 - 1)
    }
}

impl Rep {
    pub(crate) fn of(passing: Passing) -> Rep {
        match passing {
            Passing::Unit | Passing::Int | Passing::Bool | Passing::Char => Rep::Int,
            Passing::Float => Rep::Float,
            Passing::Bytes | Passing::Borrowed | Passing::Owned => Rep::Boxed,
        }
    }
}

impl Variant {
    /// That of lists and options.
    pub(crate) const CONSTANT_OR_BLOCK: Variant = Variant { constants: 1, count: 2 };
}

impl Function {
    /// One that takes nothing and does nothing, as yet.
    fn empty(name: Arc<str>, span: Span) -> Function {
        Function {
            parameters: Vec::new(),
            arity: 0,
            variables: Vec::new(),
            result: Rep::Boxed,
            body: Expr::UNIT,
            span,
            name,
            is_piece: false,
        }
    }

    /// Whether the optimizer has emptied it, since nothing needs it.
    pub(crate) fn is_removed(&self) -> bool {
        matches!(self.body, Expr::Fail(_))
    }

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
        if self.body.is_leaf() {
            return;
        }
        let mut pending = vec![self.body.take()];
        while let Some(mut expr) = pending.pop() {
            expr.for_each_child_mut(|child| {
                if !child.is_leaf() {
                    pending.push(child.take());
                }
            });
        }
    }
}

impl Program {
    /// One of its functions.
    pub fn function(&self, id: FunctionId) -> &Function {
        &self.functions[(id.0 - self.first) as usize]
    }

    fn position(&self, id: FunctionId) -> Option<usize> {
        Some(id.0.checked_sub(self.first)? as usize)
    }

    fn add(&mut self, function: Function) -> FunctionId {
        meter::push(&mut self.functions, function);
        FunctionId(self.first + self.functions.len() as u32 - 1)
    }

    fn new_global(&mut self) -> Global {
        self.globals += 1;
        Global(self.globals - 1)
    }

    pub(crate) fn ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (self.first..self.first + self.functions.len() as u32).map(FunctionId)
    }
}
