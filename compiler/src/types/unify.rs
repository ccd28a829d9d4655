//! The solver: Robinson's unification over union-find, with Rémy's rows for records.

use foldhash::HashSet;

use super::{BYTES_PER_CHANGE, DeclarationId, Level, Node, Solution, Type, Types, Variable};
use crate::base::{Name, meter};

/// Past this many steps, one unification remembers its pairs, since shared types repeat them.
const STEPS_BEFORE_MEMO: usize = 64;

/// What a pair takes while it waits, or is remembered.
const BYTES_PER_PAIR: usize = 16;

/// What one step of unification does to a pair of types.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Both sides are the same already.
    Drop,
    /// One side is a variable, which now stands for the other.
    Bind,
    /// The sides have one shape, so their parts must be equal.
    Decompose,
    /// The sides have different shapes.
    Clash,
    /// A variable would have to contain itself.
    Occurs,
}

/// Why two types cannot be equal. The types are the innermost that disagree.
#[derive(Clone, Debug)]
pub(crate) enum Conflict {
    Clash {
        found: Type,
        expected: Type,
    },
    Occurs {
        variable: Type,
        ty: Type,
    },
    MissingField {
        label: Name,
        record: Type,
        is_in_found: bool,
    },
    /// A variable from outside this type's scope would have to mention it.
    Escape(DeclarationId),
}

/// Hears of each step before it takes effect. For a binding, the variable comes first.
pub(crate) type Observer<'a> = Option<&'a mut dyn FnMut(&Types, Step, Type, Type)>;

impl Types {
    /// Makes two types equal. On failure some variables may have been bound already.
    pub(crate) fn unify(
        &mut self,
        found: Type,
        expected: Type,
        observer: Observer,
    ) -> Result<(), Conflict> {
        self.operating(|types| types.take_steps(found, expected, observer))
    }

    fn take_steps(
        &mut self,
        found: Type,
        expected: Type,
        mut observer: Observer,
    ) -> Result<(), Conflict> {
        let mut observe = |types: &Types, step, left, right| {
            if let Some(observer) = &mut observer {
                observer(types, step, left, right);
            }
        };
        let mut pending = Vec::new();
        let mut done = HashSet::default();
        let mut steps = 0;
        let mut next = Some((found, expected));
        while let Some((found, expected)) = next.filter(|_| self.spend()) {
            let found = self.resolve(found);
            let expected = self.resolve(expected);
            steps += 1;
            if found == expected || steps > STEPS_BEFORE_MEMO && !done.insert((found, expected)) {
                observe(self, Step::Drop, found, expected);
            } else {
                let siblings = pending.len();
                self.step(found, expected, &mut pending, &mut observe)?;
                meter::borrow((2 + pending.len() - siblings) * BYTES_PER_PAIR);
                pending[siblings..].reverse();
            }
            next = pending.pop();
        }
        Ok(())
    }

    /// Whether two types could be made equal. They are left as they were.
    pub(crate) fn could_unify(&mut self, found: Type, expected: Type) -> bool {
        let checkpoint = self.checkpoint();
        let could = self.unify(found, expected, None).is_ok();
        self.roll_back(checkpoint);
        could
    }

    fn step(
        &mut self,
        found: Type,
        expected: Type,
        pending: &mut Vec<(Type, Type)>,
        observe: &mut impl FnMut(&Types, Step, Type, Type),
    ) -> Result<(), Conflict> {
        let expansions @ (found_in_full, expected_in_full) =
            (self.expand(found), self.expand(expected));
        let parts: Option<Vec<_>> = match (self.unsolved(found), self.unsolved(expected)) {
            _ if found_in_full == expected_in_full => Some(Vec::new()),
            (Node::Variable(variable), _) => return self.bind(*variable, found, expected, observe),
            (_, Node::Variable(variable)) => return self.bind(*variable, expected, found, observe),
            _ if expansions != (found, expected) => Some(vec![expansions]),
            (Node::Record(..), Node::Record(..)) => {
                let parts = self
                    .match_rows(found, expected)
                    .inspect_err(|_| observe(self, Step::Clash, found, expected));
                Some(parts?)
            }
            (Node::Arrow(a, b), Node::Arrow(c, d)) => {
                let label = self.own_label(found);
                label.name().inspect(|name| _ = meter::scan(name.len()));
                (label == self.own_label(expected)).then(|| vec![(*a, *c), (*b, *d)])
            }
            (Node::Tuple(left), Node::Tuple(right)) if left.len() == right.len() => {
                Some(pairs(left, right))
            }
            (Node::Named(a, left), Node::Named(b, right)) if a == b => Some(pairs(left, right)),
            _ => None,
        };
        let step = parts.as_ref().map_or(Step::Clash, |parts| {
            if parts.is_empty() { Step::Drop } else { Step::Decompose }
        });
        observe(self, step, found, expected);
        pending.extend(parts.ok_or(Conflict::Clash { found, expected })?);
        Ok(())
    }

    fn bind(
        &mut self,
        key: Variable,
        variable: Type,
        ty: Type,
        observe: &mut impl FnMut(&Types, Step, Type, Type),
    ) -> Result<(), Conflict> {
        let level = self.level(variable).unwrap_or(Level::TOP);
        let mut escaping = None;
        let inside = self.variables_and_scoped(ty, |id| {
            escaping = escaping.or((self[id].level > level).then_some(id));
        });
        // The occurs check was cut short, and a cyclic type must never exist.
        if meter::is_spent() {
            return Ok(());
        }
        if inside.contains(&variable) {
            observe(self, Step::Occurs, variable, ty);
            return Err(Conflict::Occurs { variable, ty });
        }
        if let Some(id) = escaping {
            observe(self, Step::Clash, variable, ty);
            return Err(Conflict::Escape(id));
        }
        observe(self, Step::Bind, variable, ty);
        for inner in inside.into_iter().filter(|inner| self.level(*inner) > Some(level)) {
            self.move_to(inner, level);
        }
        meter::keep(2 * BYTES_PER_CHANGE);
        match *self.unsolved(ty) {
            Node::Variable(other) => self.variables.get_mut().union(key, other),
            _ => {
                self.variables.get_mut().union_value(key, Solution { ty, level: None, name: None })
            }
        }
        Ok(())
    }

    /// Pairs the fields that both records have, and each row variable with what only the other has.
    fn match_rows(&mut self, found: Type, expected: Type) -> Result<Vec<(Type, Type)>, Conflict> {
        let (found_fields, found_rest) = self.row(found);
        let (expected_fields, expected_rest) = self.row(expected);
        let mut parts = Vec::new();
        let mut only_found = Vec::new();
        let mut only_expected = Vec::new();
        let mut others = expected_fields.into_iter().peekable();
        for (label, ty) in found_fields {
            only_expected
                .extend(std::iter::from_fn(|| others.next_if(|(other, _)| *other < label)));
            match others.next_if(|(other, _)| *other == label) {
                Some((_, other)) => parts.push((ty, other)),
                None => only_found.push((label, ty)),
            }
        }
        only_expected.extend(others);
        let sides = [
            (found, found_rest, only_expected, true),
            (expected, expected_rest, only_found, false),
        ];
        for (record, rest, lacking, is_in_found) in &sides {
            if let Some((label, _)) =
                lacking.first().filter(|_| rest.is_none() || found_rest == expected_rest)
            {
                return Err(Conflict::MissingField {
                    label: label.clone(),
                    record: *record,
                    is_in_found: *is_in_found,
                });
            }
        }
        if found_rest != expected_rest {
            let level = found_rest
                .zip(expected_rest)
                .and_then(|(left, right)| self.level(left).min(self.level(right)));
            let shared = level.map(|level| self.fresh(level));
            for (_, rest, lacking, _) in sides {
                let row = shared
                    .filter(|_| lacking.is_empty())
                    .unwrap_or_else(|| self.record(lacking, shared));
                parts.extend(rest.map(|rest| (rest, row)));
            }
        }
        Ok(parts)
    }
}

fn pairs(left: &[Type], right: &[Type]) -> Vec<(Type, Type)> {
    left.iter().copied().zip(right.iter().copied()).collect()
}
