//! Decides which parameters a function borrows, after Ullrich and de Moura, "Counting Immutable
//! Beans". Reading a borrowed structure touches no reference count, while an owned one can be taken
//! apart and its memory reused.

use microcaml_runtime::library::Passing;

use super::calls::CallGraph;
use crate::base::meter;
use crate::ir::{Expr, Function, Local, Operation, Program, Rep, Statement, Usage};

/// What keeps a variable's value alive, if it is borrowed.
#[derive(Clone, Copy, PartialEq)]
enum Root {
    /// The caller, unless the parameter at this index has to be owned.
    Parameter(usize),
    /// A global, or the loop that goes through its list.
    Lasting,
}

/// Whether a loop takes its `list` apart. That is of no use if something else holds it too.
pub(super) fn is_consumed(consumes: bool, list: &Expr) -> bool {
    consumes
        && !is_lasting(list)
        && (list.root().is_none() || matches!(list, Expr::Read(_, Usage::Last)))
}

fn is_lasting(value: &Expr) -> bool {
    matches!(value, Expr::Operation(Operation::GetGlobal(_) | Operation::Constant(_), ..))
}

/// For each function, which of its variables are borrowed: some parameters, globals, and their fields.
pub(super) fn infer(program: &Program, graph: &CallGraph) -> Vec<Vec<bool>> {
    let roots: Vec<_> = program.functions.iter().map(roots).collect();
    let may_borrow = |(function, roots): (&Function, &Vec<Option<Root>>)| {
        roots[..function.parameters.len()].iter().map(Option::is_some).collect()
    };
    let mut borrows: Vec<Vec<bool>> =
        program.functions.iter().zip(&roots).map(may_borrow).collect();
    loop {
        // Each is a function and one of its parameters.
        let mut must_own = Vec::new();
        for (index, (function, roots)) in program.functions.iter().zip(&roots).enumerate() {
            let root = |operand: &Expr| match roots[operand.root()?.index()]? {
                Root::Parameter(parameter) => Some(parameter),
                Root::Lasting => None,
            };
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
                if let Expr::Each { consumes, parts, .. } = expr
                    && is_consumed(*consumes, &parts[0])
                {
                    must_own.extend(parameter(&parts[0]).map(|parameter| (index, parameter)));
                }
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
            function.body.for_each_result(true, &mut |result| match result {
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
            let is_borrowed = |root: &Option<Root>| match root {
                Some(Root::Parameter(parameter)) => borrows[*parameter],
                root => root.is_some(),
            };
            roots.iter().map(is_borrowed).collect()
        })
        .collect()
}

fn is_boxed(function: &Function, parameter: usize) -> bool {
    function.variables[parameter].rep == Rep::Boxed
}

/// For each variable, what it is, or is a part of.
fn roots(function: &Function) -> Vec<Option<Root>> {
    let mut roots = vec![None; function.variables.len()];
    let could_borrow = |local: Local| {
        function.variable(local).rep == Rep::Boxed && !function.variable(local).is_mutable
    };
    for (index, parameter) in function.parameters.iter().enumerate() {
        roots[index] = could_borrow(*parameter).then_some(Root::Parameter(index));
    }
    function.body.walk(&mut |expr| match expr {
        Expr::Each { item, consumes, parts, .. } if !is_consumed(*consumes, &parts[0]) => {
            roots[item.index()] = Some(Root::Lasting);
        }
        Expr::Block(statements, _) => {
            for statement in statements {
                let (root, parts) = match statement {
                    Statement::Unpack { from, fields, .. } => (roots[from.index()], fields.clone()),
                    Statement::Let(local, value) if is_lasting(value) => {
                        (Some(Root::Lasting), vec![Some(*local)])
                    }
                    Statement::Let(local, value) => {
                        (value.root().and_then(|from| roots[from.index()]), vec![Some(*local)])
                    }
                    _ => continue,
                };
                for part in parts.into_iter().flatten().filter(|part| could_borrow(*part)) {
                    roots[part.index()] = root;
                }
            }
        }
        _ => {}
    });
    roots
}
