//! Two large types, cut down to where they differ.

use super::{Node, Type, Types};

/// How many pairs of parts are looked into.
const MOST_COMPARED: u32 = 200;

impl Types {
    /// Copies of two types that conflict, with `blank` for each part in which they agree.
    pub(crate) fn contrast(&mut self, pair: [Type; 2], blank: Type) -> [Type; 2] {
        match self.could_unify(pair[0], pair[1]) {
            true => pair,
            false => self.differences(pair, blank, &mut { MOST_COMPARED }),
        }
    }

    fn differences(&mut self, pair: [Type; 2], blank: Type, budget: &mut u32) -> [Type; 2] {
        let expanded = pair.map(|ty| self.expand(ty));
        let [left, right] = expanded.map(|ty| self.view(ty));
        let is_alike = match (&left, &right) {
            (Node::Arrow(..), Node::Arrow(..)) => true,
            (Node::Tuple(left), Node::Tuple(right)) => left.len() == right.len(),
            (Node::Named(left, _), Node::Named(right, _)) => left == right,
            (Node::Record(left, left_row), Node::Record(right, right_row)) => {
                left.iter().map(|(label, _)| label).eq(right.iter().map(|(label, _)| label))
                    && left_row.is_some() == right_row.is_some()
            }
            _ => false,
        };
        let parts: Vec<_> = left.children().into_iter().zip(right.children()).collect();
        let Some(rest) = budget.checked_sub(parts.len() as u32).filter(|_| is_alike) else {
            return pair;
        };
        *budget = rest;
        let mut kept = Vec::new();
        for (left, right) in parts {
            kept.push(match self.could_unify(left, right) {
                true => [blank; 2],
                false => self.differences([left, right], blank, budget),
            });
        }
        // The conflict is between two of the parts, so none can be left out.
        if kept.iter().all(|parts| *parts == [blank; 2]) {
            return pair;
        }
        [(0, left), (1, right)].map(|(side, node)| {
            let mut parts = kept.iter().map(|parts| parts[side]);
            let node = node.map_children(|part| parts.next().unwrap_or(*part));
            self.add_like(expanded[side], node)
        })
    }
}
