//! Decides which parameters a function borrows, after Ullrich and de Moura, "Counting Immutable
//! Beans". Reading a borrowed structure touches no reference count, while an owned one can be taken
//! apart and its memory reused.

use microcaml_runtime::library::Passing;

use super::calls::{CallGraph, for_each_result};
use crate::base::meter;
use crate::ir::{Expr, Function, Local, Operation, Program, Rep, Statement};

/// For each function, which of its variables are borrowed: some parameters, and their fields.
pub(super) fn infer(program: &Program, graph: &CallGraph) -> Vec<Vec<bool>> {
    let roots: Vec<_> = program.functions.iter().map(roots).collect();
    let may_borrow = |(function, roots): (&Function, &Vec<Option<usize>>)| {
        roots[..function.parameters.len()].iter().map(Option::is_some).collect()
    };
    let mut borrows: Vec<Vec<bool>> =
        program.functions.iter().zip(&roots).map(may_borrow).collect();
    loop {
        // Each is a function and one of its parameters.
        let mut must_own = Vec::new();
        for (index, (function, roots)) in program.functions.iter().zip(&roots).enumerate() {
            let root = |operand: &Expr| operand.root().and_then(|local| roots[local.index()]);
            // Handing over a whole parameter needs it owned. Handing over a field is worth owning the
            // whole only when something is being built from the pieces.
            let parameter = |operand: &Expr| {
                if let Expr::Read(local, _) = operand {
                    root(operand).filter(|parameter| *parameter == local.index())
                } else {
                    None
                }
            };
            function.body.walk(&mut |expr| {
                let Expr::Operation(operation, operands, _) = expr else { return };
                let consumed =
                    operands.iter().enumerate().filter_map(|(position, operand)| match operation {
                        Operation::Block(_) | Operation::Slots
                            if matches!(operand, Expr::Read(..)) =>
                        {
                            root(operand)
                        }
                        Operation::Call(callee)
                            if !borrows[callee.index()][position]
                                && is_boxed(program.function(*callee), position) =>
                        {
                            root(operand)
                        }
                        Operation::Primitive(primitive)
                            if primitive.parameters[position] == Passing::Owned =>
                        {
                            parameter(operand)
                        }
                        _ => None,
                    });
                must_own.extend(consumed.map(|parameter| (index, parameter)));
            });
            for_each_result(&function.body, &mut |result| match result {
                // A loop's next turn can borrow only what the first turn's caller keeps alive.
                Expr::Operation(Operation::Call(callee), operands, _)
                    if graph.group_of[callee.index()] == graph.group_of[index] =>
                {
                    let is_lent =
                        |operand| root(operand).is_some_and(|parameter| borrows[index][parameter]);
                    must_own.extend(
                        operands
                            .iter()
                            .enumerate()
                            .filter(|(_, operand)| !is_lent(operand))
                            .map(|(position, _)| (callee.index(), position)),
                    );
                }
                _ => must_own.extend(parameter(result).map(|parameter| (index, parameter))),
            });
        }
        let changes = must_own
            .into_iter()
            .filter(|(function, parameter)| std::mem::take(&mut borrows[*function][*parameter]));
        if changes.count() == 0 || meter::is_spent() {
            break;
        }
    }
    roots
        .iter()
        .zip(borrows)
        .map(|(roots, borrows)| {
            roots.iter().map(|root| root.is_some_and(|parameter| borrows[parameter])).collect()
        })
        .collect()
}

fn is_boxed(function: &Function, parameter: usize) -> bool {
    function.variables[parameter].rep == Rep::Boxed
}

/// For each variable, the parameter that it is, or is a part of.
fn roots(function: &Function) -> Vec<Option<usize>> {
    let mut roots = vec![None; function.variables.len()];
    let could_borrow = |local: Local| {
        function.variable(local).rep == Rep::Boxed && !function.variable(local).is_mutable
    };
    for (index, parameter) in function.parameters.iter().enumerate() {
        roots[index] = could_borrow(*parameter).then_some(index);
    }
    function.body.walk(&mut |expr| {
        let Expr::Block(statements, _) = expr else { return };
        for statement in statements {
            let (from, parts) = match statement {
                Statement::Unpack { from, fields, .. } => (Some(*from), fields.clone()),
                Statement::Let(local, value) => (value.root(), vec![Some(*local)]),
                _ => continue,
            };
            for part in parts.into_iter().flatten().filter(|part| could_borrow(*part)) {
                roots[part.index()] = from.and_then(|from| roots[from.index()]);
            }
        }
    });
    roots
}
