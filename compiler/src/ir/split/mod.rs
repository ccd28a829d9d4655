//! Splits a function that is too large for rustc into pieces.
//!
//! A piece is a function that counts neither as a step nor as depth. The pieces share one frame
//! on the heap, for the variables that more than one of them mentions.

mod cut;
mod frame;

use microcaml_runtime::code::FunctionId;

use super::groups::{groups, tail_callees};
use super::{Expr, Function, Operation, Program, Rep, Statement, Variable};
use crate::base::bounds::deep_or_default;
use crate::base::meter;

/// Each `let` opens a scope inside the last, and LLVM overflows on a few thousand of those.
const MOST_SCOPES: usize = 2_000;
/// The frame of a function, or of a group of them, up to this size fits a new segment of stack.
pub(crate) const MOST_NODES: usize = 16_000;

pub(super) fn split_large_functions(program: &mut Program) {
    let sizes: Vec<usize> = program.functions.iter().map(|function| function.body.size()).collect();
    if sizes.iter().sum::<usize>() <= MOST_SCOPES / 2 {
        return;
    }
    let mut exits =
        Exits { arities: program.functions.iter().map(|own| own.arity).collect(), identity: None };
    for group in groups(&tail_callees(program)) {
        // A group becomes one Rust function, unless its members leave their tail calls to the caller.
        let is_too_large = group.iter().map(|member| sizes[*member]).sum::<usize>() > MOST_NODES;
        for member in group {
            let is_split =
                sizes[member] > MOST_NODES || scopes(&program.functions[member].body) > MOST_SCOPES;
            if is_split || is_too_large {
                exits.rewrite(program, member);
            }
            if is_split {
                cut::cut(program, member);
            }
        }
    }
}

fn scopes(expr: &Expr) -> usize {
    let inner = expr.children().into_iter().map(|child| deep_or_default(|| scopes(child)));
    match expr {
        Expr::Int(_) | Expr::Float(_) | Expr::Read(..) => 0,
        Expr::Block(statements, _) => {
            let own = |statement: &Statement| match statement {
                Statement::Unpack { fields, .. } => 1 + fields.iter().flatten().count(),
                _ => 1,
            };
            statements.iter().map(own).sum::<usize>() + inner.sum::<usize>()
        }
        Expr::Switch(_) | Expr::First(..) => 1 + inner.max().unwrap_or(0),
        _ => 1 + inner.sum::<usize>(),
    }
}

/// Turns tail calls and returns into [`Operation::Leave`], which works from inside a piece.
struct Exits {
    arities: Vec<usize>,
    /// The function that gives its argument, once a return has needed it.
    identity: Option<FunctionId>,
}

impl Exits {
    fn rewrite(&mut self, program: &mut Program, position: usize) {
        let mut body = program.functions[position].body.take();
        let variables = &mut program.functions[position].variables;
        body.for_each_result_mut(true, &mut |result| self.leave_call(result, variables));
        body.walk_mut(&mut |expr| {
            let Expr::Return(value) = expr else { return };
            let identity = *self.identity.get_or_insert_with(|| add_identity(program, position));
            *expr = Expr::pure(Operation::Leave, [Expr::closure(identity), value.take()]);
        });
        program.functions[position].body = body;
    }

    fn leave_call(&self, result: &mut Expr, variables: &mut Vec<Variable>) {
        match result {
            Expr::Operation(operation @ Operation::Apply, ..) => *operation = Operation::Leave,
            Expr::Operation(Operation::Call(id), operands, site) => {
                meter::keep_items::<Statement>(4 + 2 * operands.len());
                // The closure is built first, and so the operands are evaluated in advance.
                let mut statements = Vec::new();
                for operand in operands.iter_mut().filter(|own| !matches!(own, Expr::Int(_))) {
                    let local = Variable::new(Rep::Boxed).declare(variables);
                    statements
                        .push(Statement::Let(local, std::mem::replace(operand, Expr::read(local))));
                }
                let mut captured = operands.split_off(self.arities[id.index()]);
                captured.insert(0, Expr::Int(0));
                operands.insert(0, Expr::pure(Operation::Closure(*id), captured));
                let leave = Expr::Operation(Operation::Leave, std::mem::take(operands), *site);
                *result = Expr::block(statements, leave);
            }
            _ => {}
        }
    }
}

fn add_identity(program: &mut Program, owner: usize) -> FunctionId {
    let owner = &program.functions[owner];
    let mut function = Function::empty(owner.name.clone(), owner.span);
    let value = Variable::new(Rep::Boxed).declare(&mut function.variables);
    function.parameters.push(value);
    function.arity = 1;
    function.body = Expr::read(value);
    function.is_piece = true;
    program.add(function)
}
