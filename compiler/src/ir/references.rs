//! Turns a reference that never leaves its function into a mutable variable.

use foldhash::{HashMap, HashSet};

use super::{Expr, Function, Local, Mention, Operation, Rep, Statement, Variable};

/// The variable whose slot `expr` reads or writes.
fn accessed(expr: &Expr) -> Option<Local> {
    let Expr::Operation(Operation::GetSlot(_) | Operation::SetSlot(_), operands, _) = expr else {
        return None;
    };
    if let Expr::Read(local, _) = operands[0] { Some(local) } else { None }
}

/// `variables` are those of all the `functions`.
pub(super) fn unbox(functions: &mut [Function], variables: &mut [Variable]) {
    let content = |(index, variable): (u32, &Variable)| Some((Local(index), variable.content?));
    let mut references: HashMap<Local, Rep> = (0..).zip(&*variables).filter_map(content).collect();
    if references.is_empty() {
        return;
    }
    for function in &*functions {
        // Uses, less those that only reach the content.
        let mut other_uses = HashMap::<Local, i64>::default();
        let mut own = HashSet::default();
        function.body.walk(&mut |expr| {
            expr.locals(|local, mention| match mention {
                _ if variables[local.index()].content.is_none() => {}
                Mention::Binds => drop(own.insert(*local)),
                Mention::Uses => *other_uses.entry(*local).or_default() += 1,
            });
            if let Some(local) = accessed(expr) {
                *other_uses.entry(local).or_default() -= 1;
            }
        });
        for (local, _) in
            other_uses.iter().filter(|(local, count)| **count > 0 || !own.contains(local))
        {
            references.remove(local);
        }
    }
    for (local, rep) in &references {
        let variable = &mut variables[local.index()];
        *variable = Variable { is_brief: variable.is_brief, ..Variable::mutable(*rep) };
    }
    for function in functions {
        function.body.walk_mut(&mut |expr| rewrite(expr, &references));
    }
}

fn rewrite(expr: &mut Expr, unboxed: &HashMap<Local, Rep>) {
    match (accessed(expr).filter(|local| unboxed.contains_key(local)), expr) {
        (Some(local), expr @ Expr::Operation(Operation::GetSlot(_), ..)) => {
            *expr = Expr::read(local)
        }
        (Some(local), Expr::Operation(operation, operands, _)) => {
            *operation = Operation::Assign(local);
            operands.remove(0);
        }
        (_, Expr::Block(statements, _)) => {
            for statement in statements {
                if let Statement::Let(local, value) = statement
                    && let Expr::Operation(Operation::Slots, content, _) = value
                    && unboxed.contains_key(local)
                {
                    *value = content.remove(0);
                }
            }
        }
        _ => {}
    }
}
