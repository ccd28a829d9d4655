//! Which functions call which, and in what position.

use microcaml_runtime::code::FunctionId;

use super::frames::SMALL_NODES;
use crate::base::order;
use crate::ir::groups::{groups, tail_callees};
use crate::ir::{Expr, Operation, Program};

pub(super) struct CallGraph {
    /// The functions, grouped so that a cycle of tail calls never leaves its group.
    pub(super) groups: Vec<Vec<FunctionId>>,
    pub(super) group_of: Vec<usize>,
    /// The functions that are used as values, in order. A closure holds its position here.
    pub(super) closures: Vec<FunctionId>,
    /// Whether a function may return with a tail call left for its caller to make.
    pub(super) may_leave_call: Vec<bool>,
    /// Whether a function runs no other script code, so that its stack use is bounded.
    pub(super) is_leaf: Vec<bool>,
    /// Whether a function calls itself in tail position.
    pub(super) calls_itself: Vec<bool>,
    /// Whether it does so anywhere else.
    pub(super) recurses: Vec<bool>,
}

/// Whether `expr` neither loops nor runs other script code.
pub(super) fn is_straight(expr: &Expr) -> bool {
    !expr.any(|part| part.is_loop() || part.is_call())
}

/// Whether the function `id` calls itself in several places, and is cheap to write out at each.
pub(super) fn is_small_and_branching(id: FunctionId, body: &Expr) -> bool {
    const MOST_COPIED: usize = 800;
    let size = body.size();
    let mut calls = 0;
    body.walk(&mut |part| calls += usize::from(part.is_call() && part.target() == Some(id)));
    calls > 1 && size <= SMALL_NODES && size * calls <= MOST_COPIED
}

impl CallGraph {
    pub(super) fn new(program: &Program) -> CallGraph {
        let count = program.functions.len();
        let tail_callees = tail_callees(program);
        let mut may_leave_call = vec![false; count];
        let mut closures = Vec::new();
        let mut is_leaf = Vec::new();
        let mut recurses = Vec::new();
        for (index, function) in program.functions.iter().enumerate() {
            function.body.for_each_result(true, &mut |result| {
                may_leave_call[index] |= matches!(result, Expr::Operation(Operation::Apply, ..));
            });
            let (mut calls, mut own_calls) = (0, 0);
            function.body.walk(&mut |expr| {
                calls += usize::from(expr.is_call());
                match expr {
                    Expr::Operation(Operation::Closure(id), ..) => closures.push(*id),
                    Expr::Operation(Operation::Leave, ..) => may_leave_call[index] = true,
                    Expr::Operation(Operation::Call(id), ..) => {
                        own_calls += usize::from(id.index() == index);
                        may_leave_call[index] |= program.function(*id).is_piece;
                    }
                    _ => {}
                }
            });
            let loops = tail_callees[index].iter().filter(|callee| **callee == index).count();
            is_leaf.push(calls == loops);
            recurses.push(own_calls > loops);
        }
        order::sort(&mut closures);
        closures.dedup();

        let groups = groups(&tail_callees);
        let mut group_of = vec![0; count];
        // Callees come first, so one pass carries the fact to every caller.
        for (number, group) in groups.iter().enumerate() {
            let may = group.iter().any(|member| {
                may_leave_call[*member]
                    || tail_callees[*member].iter().any(|callee| may_leave_call[*callee])
            });
            for member in group {
                group_of[*member] = number;
                may_leave_call[*member] = may;
            }
        }
        let groups = groups
            .into_iter()
            .map(|group| group.into_iter().map(|index| FunctionId(index as u32)).collect())
            .collect();
        let calls_itself = (0..count).map(|index| tail_callees[index].contains(&index)).collect();
        CallGraph { groups, group_of, closures, may_leave_call, is_leaf, calls_itself, recurses }
    }
}
