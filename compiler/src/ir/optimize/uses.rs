//! What a function does with each of its variables.

use std::ops::{BitOr, BitOrAssign};

use foldhash::HashMap;
use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::comparison;

use super::traversal;
use crate::base::bounds::deep_or_default;
use crate::base::{meter, order};
use crate::ir::{Expr, Local, Operation, Program, Rep, Statement};

/// A set of ways to use a value.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Uses(u8);

pub(super) enum Use {
    Own(Uses),
    /// It becomes the parameter at this index.
    Passed(FunctionId, usize),
}

impl Uses {
    /// It is stored, returned, or given to the unknown. Only then does its identity matter.
    pub(super) const ESCAPES: Uses = Uses(1);
    pub(super) const APPLIED: Uses = Uses(2);
    /// Its fields are read.
    pub(super) const OPENED: Uses = Uses(4);
    /// Its constructor is looked at.
    pub(super) const TESTED: Uses = Uses(8);
    /// It is a parameter for which the function passes something else to itself.
    pub(super) const VARIES: Uses = Uses(16);

    pub(super) fn has_any(self, others: Uses) -> bool {
        self.0 & others.0 != 0
    }
}

impl BitOr for Uses {
    type Output = Uses;

    fn bitor(self, others: Uses) -> Uses {
        Uses(self.0 | others.0)
    }
}

impl BitOrAssign for Uses {
    fn bitor_assign(&mut self, others: Uses) {
        self.0 |= others.0;
    }
}

/// The variable that `expr` compares with a constant constructor, that constant, and whether
/// `expr` holds when the two are the same.
pub(super) fn constant_test(expr: &Expr) -> Option<(Local, i64, bool)> {
    let Expr::Operation(Operation::Primitive(primitive), operands, _) = expr else { return None };
    let [Expr::Read(local, _), Expr::Int(constant)] = operands[..] else { return None };
    let is_same = **primitive == comparison::same::PRIMITIVE;
    (is_same || **primitive == comparison::distinct::PRIMITIVE)
        .then_some((local, constant, is_same))
}

/// Reports each use of a variable in `expr`. `arity_of` knows the functions of this program.
pub(super) fn scan(
    expr: &Expr,
    arity_of: &dyn Fn(FunctionId) -> Option<usize>,
    report: &mut dyn FnMut(Local, Use),
) {
    const ESCAPES: Use = Use::Own(Uses::ESCAPES);
    meter::spend(2);
    if let Some((local, ..)) = constant_test(expr) {
        return report(local, Use::Own(Uses::TESTED));
    }
    match expr {
        Expr::Switch(switch) => report(switch.on, Use::Own(Uses::TESTED)),
        Expr::Operation(Operation::Assign(local) | Operation::Take(local), ..)
        | Expr::Read(local, _) => report(*local, ESCAPES),
        Expr::Block(statements, _) => {
            for statement in statements {
                if let Statement::Unpack { from, .. } = statement {
                    report(*from, Use::Own(Uses::OPENED));
                }
            }
        }
        _ => {}
    }
    let use_at = |index: usize| {
        let Expr::Operation(operation, operands, _) = expr else { return None };
        Some(match (*operation, index) {
            (Operation::Field(_), _) => Use::Own(Uses::OPENED),
            (Operation::Call(id), _) => Use::Passed(id, index),
            (Operation::Closure(id), 1..) => Use::Passed(id, arity_of(id)? + index - 1),
            (Operation::Apply, 0) => Use::Own(Uses::APPLIED),
            (Operation::Apply, _) => match operands[0] {
                Expr::Operation(Operation::Closure(id), ..) if index <= arity_of(id)? => {
                    Use::Passed(id, index - 1)
                }
                _ => return None,
            },
            (Operation::Primitive(primitive), _) if traversal::callback_of(primitive)? == index => {
                Use::Own(Uses::APPLIED)
            }
            _ => return None,
        })
    };
    let mut index = 0;
    expr.for_each_child(|child| {
        match child {
            Expr::Read(local, _) => report(*local, use_at(index).unwrap_or(ESCAPES)),
            _ if child.is_leaf() => {}
            _ => deep_or_default(|| scan(child, arity_of, report)),
        }
        index += 1;
    });
}

/// For each function, the uses of each parameter, those of the functions that it is passed to
/// included.
pub(super) fn of_parameters(program: &Program) -> Vec<Vec<Uses>> {
    let arity_of = |id| Some(program.functions[program.position(id)?].arity);
    let mut all: Vec<Vec<Uses>> =
        program.functions.iter().map(|own| vec![Uses::default(); own.parameters.len()]).collect();
    // For a function and one of its parameters, those that are passed to it.
    let mut givers = HashMap::<(usize, usize), Vec<(usize, usize)>>::default();
    for (position, function) in program.functions.iter().enumerate() {
        let own = &mut all[position];
        // Nothing is known of a number but how it is held.
        if function.parameter_reps().all(|rep| rep != Rep::Boxed) {
            continue;
        }
        let mut is_passed_on = false;
        scan(
            &function.body,
            &arity_of,
            &mut |local, used| match (own.get_mut(local.index()), used) {
                (None, _) => {}
                (Some(uses), Use::Own(more)) => *uses |= more,
                (Some(uses), Use::Passed(id, index)) => match program.position(id) {
                    Some(callee) => {
                        is_passed_on = true;
                        givers.entry((callee, index)).or_default().push((position, local.index()))
                    }
                    None => *uses |= Uses::ESCAPES,
                },
            },
        );
        // That matters only for a parameter which may be applied.
        if is_passed_on || own.iter().any(|uses| uses.has_any(Uses::APPLIED)) {
            mark_varying(
                &function.body,
                FunctionId(program.first + position as u32),
                function.arity,
                own,
            );
        }
    }
    let mut pending: Vec<_> = givers.keys().copied().collect();
    // The order does not change the outcome, and must not change the work.
    order::sort(&mut pending);
    while let Some(taker @ (callee, index)) = pending.pop() {
        for &(giver, parameter) in givers.get(&taker).into_iter().flatten() {
            let more = all[giver][parameter] | all[callee][index];
            if meter::spend(4) && std::mem::replace(&mut all[giver][parameter], more) != more {
                pending.push((giver, parameter));
            }
        }
    }
    all
}

fn mark_varying(body: &Expr, own: FunctionId, arity: usize, parameters: &mut [Uses]) {
    body.walk(&mut |expr| {
        let arguments = match expr {
            Expr::Operation(Operation::Call(id), operands, _) if *id == own => &operands[..],
            Expr::Operation(Operation::Apply, operands, _) if matches!(operands[0], Expr::Operation(Operation::Closure(id), ..) if id == own) => {
                &operands[1..operands.len().min(arity + 1)]
            }
            _ => return,
        };
        for (index, (argument, uses)) in arguments.iter().zip(parameters.iter_mut()).enumerate() {
            if !matches!(argument, Expr::Read(local, _) if local.index() == index) {
                *uses |= Uses::VARIES;
            }
        }
    });
}
