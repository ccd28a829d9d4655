//! Makes a long function, or a long turn of a loop, count as more than one step.
//!
//! Without this a script could put a megabyte of code between one step and the next.

use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::internal;

use super::{Expr, Program, Statement};
use crate::base::bounds::deep_or_default;
use crate::base::source::Span;

const OPERATIONS_PER_STEP: usize = 256;

/// `main` runs only once, so only its loops are charged.
pub(super) fn charge_long_stretches(program: &mut Program, main: FunctionId) {
    for (id, function) in program.ids().zip(&mut program.functions) {
        let length = function.parameters.len() + longest_path(&mut function.body);
        if id != main {
            charge(&mut function.body, length, function.span);
        }
    }
}

fn charge(stretch: &mut Expr, length: usize, span: Span) {
    if length >= OPERATIONS_PER_STEP {
        let steps = Expr::Int((length / OPERATIONS_PER_STEP) as i64);
        let toll = Statement::Do(Expr::primitive(&internal::toll::PRIMITIVE, [steps], span));
        *stretch = Expr::block(vec![toll], std::mem::replace(stretch, Expr::UNIT));
    }
}

/// The most nodes that evaluating `expr` can pass, if each loop turns once. It charges the loops.
fn longest_path(expr: &mut Expr) -> usize {
    let lengths: Vec<usize> = expr
        .children_mut()
        .into_iter()
        .map(|child| deep_or_default(|| longest_path(child)))
        .collect();
    let all: usize = lengths.iter().sum();
    1 + match expr {
        Expr::If(_) => lengths[0] + lengths[1].max(lengths[2]),
        Expr::Switch(_) => lengths.into_iter().max().unwrap_or(0),
        Expr::While(parts, span) => {
            charge(&mut parts[1], all, *span);
            all
        }
        Expr::For { parts, span, .. } => {
            charge(&mut parts[2], lengths[2], *span);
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
