//! Which functions call which, and in what position.

use microcaml_runtime::code::FunctionId;

use super::frames::SMALL_NODES;
use crate::base::bounds::deep;
use crate::base::order;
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
}

/// Calls `visit` on each expression whose value is the function's result.
pub(super) fn for_each_result<'e>(body: &'e Expr, visit: &mut impl FnMut(&'e Expr)) {
    fn walk<'e>(expr: &'e Expr, is_result: bool, visit: &mut impl FnMut(&'e Expr)) {
        let children = expr.children();
        // The children from here on give the expression's own value.
        let passing = match expr {
            Expr::Block(..) => children.len() - 1,
            Expr::If(_) | Expr::Try(..) => 1,
            Expr::Switch(_) | Expr::First(..) | Expr::Return(_) => 0,
            _ => {
                if is_result {
                    visit(expr);
                }
                children.len()
            }
        };
        let is_result = is_result || matches!(expr, Expr::Return(_));
        children
            .into_iter()
            .enumerate()
            .for_each(|(index, child)| deep(|| walk(child, is_result && index >= passing, visit)));
    }
    walk(body, true, visit);
}

/// Whether `expr` neither loops nor runs other script code.
pub(super) fn is_straight(expr: &Expr) -> bool {
    !expr.any(|part| is_loop(part) || is_call(part))
}

pub(super) fn is_loop(expr: &Expr) -> bool {
    matches!(expr, Expr::While(..) | Expr::For { .. })
}

fn is_call(expr: &Expr) -> bool {
    match expr {
        Expr::Operation(Operation::Call(_) | Operation::Apply, ..) => true,
        Expr::Operation(Operation::Primitive(primitive), ..) => primitive.takes_vm,
        _ => false,
    }
}

/// Whether the function `id` calls itself in several places, and is cheap to write out at each.
pub(super) fn is_small_and_branching(id: FunctionId, body: &Expr) -> bool {
    const MOST_COPIED: usize = 800;
    let mut size = 0;
    let mut calls = 0;
    body.walk(&mut |part| {
        size += 1;
        calls += usize::from(
            matches!(part, Expr::Operation(Operation::Call(callee), ..) if *callee == id),
        );
    });
    calls > 1 && size <= SMALL_NODES && size * calls <= MOST_COPIED
}

impl CallGraph {
    pub(super) fn new(program: &Program) -> CallGraph {
        let count = program.functions.len();
        let mut tail_callees = vec![Vec::new(); count];
        let mut may_leave_call = vec![false; count];
        let mut closures = Vec::new();
        let mut is_leaf = Vec::new();
        for (index, function) in program.functions.iter().enumerate() {
            for_each_result(&function.body, &mut |result| match result {
                Expr::Operation(Operation::Call(callee), ..) => {
                    tail_callees[index].push(callee.index())
                }
                Expr::Operation(Operation::Apply, ..) => may_leave_call[index] = true,
                _ => {}
            });
            let mut calls = 0;
            function.body.walk(&mut |expr| match expr {
                Expr::Operation(Operation::Closure(id), ..) => closures.push(*id),
                _ => calls += usize::from(is_call(expr)),
            });
            is_leaf.push(
                calls == tail_callees[index].iter().filter(|callee| **callee == index).count(),
            );
        }
        order::sort(&mut closures);
        closures.dedup();

        let groups = Components::of(&tail_callees);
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
        CallGraph { groups, group_of, closures, may_leave_call, is_leaf, calls_itself }
    }
}

/// Strongly connected components, from Tarjan, "Depth-First Search and Linear Graph Algorithms".
struct Components<'g> {
    edges: &'g [Vec<usize>],
    /// Each visited node's place on the stack, or `usize::MAX` once its component is complete.
    places: Vec<Option<usize>>,
    stack: Vec<usize>,
    found: Vec<Vec<usize>>,
}

impl Components<'_> {
    /// Each component comes after those that it reaches.
    fn of(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let mut search = Components {
            edges,
            places: vec![None; edges.len()],
            stack: Vec::new(),
            found: Vec::new(),
        };
        for node in 0..edges.len() {
            search.lowest_reached(node);
        }
        search.found
    }

    fn lowest_reached(&mut self, node: usize) -> usize {
        if let Some(place) = self.places[node] {
            return place;
        }
        let place = *self.places[node].insert(self.stack.len());
        self.stack.push(node);
        let lowest = self.edges[node]
            .iter()
            .map(|next| deep(|| self.lowest_reached(*next)))
            .fold(place, usize::min);
        if lowest == place {
            let component = self.stack.split_off(place);
            component.iter().for_each(|member| self.places[*member] = Some(usize::MAX));
            self.found.push(component);
        }
        lowest
    }
}
