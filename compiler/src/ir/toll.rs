//! Makes a long function, or a long turn of a loop, count as more than one step.
//!
//! Without this a script could put a megabyte of code between one step and the next.

use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::internal;

use super::{Expr, Program, Site, Statement};
use crate::base::bounds::deep_or_default;

const OPERATIONS_PER_STEP: usize = 256;

/// `main` runs only once, so only its loops are charged.
pub(super) fn charge_long_stretches(program: &mut Program, main: FunctionId) {
    for (id, function) in program.ids().zip(&mut program.functions) {
        let length = function.parameters.len() + longest_path(&mut function.body);
        if id != main {
            charge(&mut function.body, length, function.span.into());
        }
    }
}

fn charge(stretch: &mut Expr, length: usize, site: Site) {
    if length >= OPERATIONS_PER_STEP {
        let steps = Expr::Int((length / OPERATIONS_PER_STEP) as i64);
        let toll = Statement::Do(Expr::primitive(&internal::toll::PRIMITIVE, [steps], site));
        *stretch = Expr::block(vec![toll], std::mem::replace(stretch, Expr::UNIT));
    }
}

/// The most nodes that evaluating `expr` can pass, if each loop turns once. It charges the loops.
fn longest_path(expr: &mut Expr) -> usize {
    let (mut all, mut first, mut last, mut longest_other) = (0, None, 0, 0);
    expr.for_each_child_mut(|child| {
        last = if child.is_leaf() { 1 } else { deep_or_default(|| longest_path(child)) };
        all += last;
        longest_other = if first.is_some() { longest_other.max(last) } else { 0 };
        first.get_or_insert(last);
    });
    let first = first.unwrap_or(0);
    1 + match expr {
        Expr::If(_) => first + longest_other,
        Expr::Switch(_) => first.max(longest_other),
        Expr::While(parts, site) => {
            charge(&mut parts[1], all, *site);
            all
        }
        Expr::For { parts, turn, .. } => {
            charge(&mut parts[2], last, turn.unwrap_or_default());
            all
        }
        Expr::Block(statements, _) => {
            let unpacked = |statement: &Statement| match statement {
                Statement::Unpack { fields, .. } => fields.len(),
                _ => 0,
            };
            all + statements.iter().map(unpacked).sum::<usize>()
        }
        _ => all,
    }
}
