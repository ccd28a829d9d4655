//! Groups functions so that a cycle of tail calls never leaves its group.

use super::{Expr, Operation, Program};
use crate::base::bounds::deep;

/// For each function, by position, those that it calls in tail position.
pub(crate) fn tail_callees(program: &Program) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new(); program.functions.len()];
    for (function, callees) in program.functions.iter().zip(&mut all) {
        function.body.for_each_result(true, &mut |result| {
            if let Expr::Operation(Operation::Call(callee), ..) = result {
                callees.extend(program.position(*callee));
            }
        });
    }
    all
}

/// Each group comes after those that it calls.
pub(crate) fn groups(tail_callees: &[Vec<usize>]) -> Vec<Vec<usize>> {
    Components::of(tail_callees)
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
