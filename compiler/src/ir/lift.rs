//! Lambda lifting, after Johnsson, "Lambda Lifting: Transforming Programs to Recursive Equations".
//!
//! A function captures the outer variables that it uses, and those that its callees capture.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::{Expr, Function, Local, Mention, Program, Variable};
use crate::base::bounds::Limit;
use crate::base::diagnostic::Diagnostic;
use crate::base::{bounds, meter};

const BYTES_PER_CAPTURE: usize = 32;

pub(super) fn close_functions(
    program: &mut Program,
    variables: &[Variable],
) -> Result<(), Diagnostic> {
    let first = program.first;
    let captures = captures(program, variables.len())?;
    for (function, own) in program.functions.iter_mut().zip(&captures) {
        function.parameters.extend(own);
        function.body.walk_mut(&mut |expr| {
            let captured =
                expr.target().and_then(|id| captures.get(id.0.checked_sub(first)? as usize));
            if let (Some(captured), Expr::Operation(_, operands, _)) = (captured, expr)
                && meter::keep_items::<Expr>(2 * captured.len())
            {
                operands.extend(captured.iter().copied().map(Expr::read));
            }
        });
        renumber(function, variables);
        meter::verdict(function.span)?;
    }
    Ok(())
}

fn captures(program: &Program, variables: usize) -> Result<Vec<BTreeSet<Local>>, Diagnostic> {
    let count = program.functions.len();
    // A variable is bound in one function only.
    let mut owners = vec![usize::MAX; variables];
    let mut callers = vec![Vec::new(); count];
    let mut pending = Vec::new();
    for (index, function) in program.functions.iter().enumerate() {
        function.parameters.iter().for_each(|local| owners[local.index()] = index);
        function.body.walk(&mut |expr| {
            expr.locals(|local, mention| match mention {
                Mention::Binds => owners[local.index()] = index,
                Mention::Uses if owners[local.index()] == index => {}
                Mention::Uses => pending.push((index, *local)),
            });
            if let Some(callee) = expr.target().and_then(|id| program.position(id))
                && callers[callee].last() != Some(&index)
            {
                callers[callee].push(index);
            }
        });
    }
    let mut captures = vec![BTreeSet::new(); count];

    while let Some((index, local)) = pending.pop() {
        meter::spend(4);
        meter::verdict(program.functions[index].span)?;
        if owners[local.index()] == index || !captures[index].insert(local) {
            continue;
        }

        if captures[index].len() > bounds::WIDTH {
            return Err(Limit::Captures.exceeded_at(program.functions[index].span));
        }
        meter::keep(BYTES_PER_CAPTURE);
        for caller in &callers[index] {
            meter::push(&mut pending, (*caller, local));
        }
    }
    Ok(captures)
}

/// Numbers a function's variables from zero, its parameters first.
pub(super) fn renumber(function: &mut Function, all: &[Variable]) {
    let mut numbers = HashMap::default();
    let variables = &mut function.variables;
    let mut renumber = |local: &mut Local| {
        *local = *numbers.entry(*local).or_insert_with(|| {
            variables.push(all[local.index()]);
            Local(variables.len() as u32 - 1)
        });
    };
    function.parameters.iter_mut().for_each(&mut renumber);
    function.body.walk_mut(&mut |expr| expr.locals_mut(|local, _| renumber(local)));
}
