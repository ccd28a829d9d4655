//! Decides whether a `let rec` can be evaluated, and how.
//!
//! The rule is OCaml's, from Reynaud, Scherer and Yallop, "A Practical Mode System for Recursive
//! Definitions". A definition may store the group's names in data, and mention them in functions,
//! but not look at them. To do either, it must build something whose size is known in advance.

use foldhash::HashMap;
use microcaml_runtime::exception;

use super::context::{BindingId, ConstructorId};
use super::uses::{Mode, Uses, is_new_reference};
use super::{Checker, Resolution};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::{Clause, ExprId, ExprKind};
use crate::types::Node;

/// How one definition of a `let rec` comes to exist.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Plan {
    /// It is this function, perhaps after some `let`s that have nothing to do with the group.
    Function(ExprId),
    /// Nothing holds it before it exists. Functions read it from a cell.
    Cell,
    /// It is stored before its turn, and needs nothing of the group, so it is evaluated first.
    First,
    /// It is stored before it exists, so a stand-in is made first.
    Blank(Blank),
}

/// What a value is known to be before it is evaluated.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Blank {
    /// A frozen object of this many fields.
    Block(usize),
    /// A mutable one.
    Slots(usize),
    Function,
    /// This expression, or `()`.
    Constant(Option<ExprId>),
}

impl Checker<'_> {
    pub(super) fn check_recursion(&mut self, clauses: &[Clause], bound: &[BindingId]) {
        if clauses.len() != bound.len() {
            return;
        }
        let positions: HashMap<BindingId, usize> = bound.iter().copied().zip(0..).collect();
        // Which definitions have been stored so far, and whether anything has mentioned the group.
        let mut is_stored = vec![false; bound.len()];
        let mut is_mentioned = false;
        for (position, &Clause { value, .. }) in clauses.iter().enumerate() {
            if self.tree.is_function(value) || meter::is_spent() {
                continue;
            }
            let function = self.function_after_lets(value);
            let is_apart = |function| Uses::of(self, value, Some(function), &positions).is_empty();
            if let Some(function) = function.filter(|function| !is_mentioned && is_apart(*function))
            {
                self.typing.recursion.insert(value, Plan::Function(function));
                continue;
            }
            let uses = Uses::of(self, value, None, &positions);
            let blank = self.blank(value, &mut HashMap::default());
            let name = |checker: &Self, at: ExprId| {
                let name = checker.sources.of(checker.tree[at].span).slice(checker.tree[at].span);
                meter::keep(name.len());
                name.to_owned()
            };
            if let Some(early) = uses.iter().find(|mention| mention.mode > Mode::Stored) {
                self.fault(Problem::RecursiveValue(name(self, early.at)), self.tree[early.at].span);
            } else if let Some(first) = uses.first().filter(|_| blank.is_none()) {
                self.fault(
                    Problem::RecursiveComputation(name(self, first.at)),
                    self.tree[first.at].span,
                );
            }
            for mention in uses.iter().filter(|mention| mention.mode == Mode::Stored) {
                is_stored[positions[&mention.binding]] = true;
            }
            is_mentioned |= !uses.is_empty();
            let plan = match blank.filter(|_| !uses.is_empty()) {
                _ if !is_stored[position] => Plan::Cell,
                Some(blank) => Plan::Blank(blank),
                None => Plan::First,
            };
            self.typing.recursion.insert(value, plan);
        }
    }

    fn function_after_lets(&self, value: ExprId) -> Option<ExprId> {
        let mut function = self.tree.bare(value);
        while let ExprKind::Let(_, body) = self.tree[function].kind {
            function = self.tree.bare(body);
        }
        self.tree.is_function(function).then_some(function)
    }

    /// What `expr` is sure to give. `locals` has the same for the variables that it has defined.
    fn blank(&mut self, expr: ExprId, locals: &mut HashMap<BindingId, Blank>) -> Option<Blank> {
        use ExprKind as E;
        let or_empty = |blank: fn(usize) -> Blank, count| {
            Some(if count == 0 { Blank::Constant(Some(expr)) } else { blank(count) })
        };
        match (&self.tree[expr].kind, self.typing[expr].resolution) {
            (E::Literal(_), _) => Some(Blank::Constant(Some(expr))),
            (E::SetField(..) | E::While(..) | E::For { .. }, _) => Some(Blank::Constant(None)),
            (E::Lambda(..) | E::Function(_), _) => Some(Blank::Function),
            (E::Name(_), Resolution::Binding(id)) => locals.get(&id).copied(),
            (E::Tuple(items), _) => Some(Blank::Block(items.len())),
            (E::Lazy(_), _) => Some(Blank::Slots(2)),
            (E::Cons(..), _) => Some(Blank::Block(2)),
            (E::List(items), _) => or_empty(|_| Blank::Block(2), items.len()),
            (E::Array(items), _) => or_empty(Blank::Slots, items.len()),
            (E::Apply { .. }, _) => is_new_reference(self, expr).then_some(Blank::Slots(1)),
            (E::Construct(..), Resolution::Constructor(id)) => {
                let header =
                    if let ConstructorId::Exception(_) = id { exception::ARGUMENTS } else { 0 };
                or_empty(Blank::Block, header + self.context.constructor(id).arguments.len())
            }
            (E::Record { .. }, Resolution::Record(id)) => {
                let record = &self.context.types[id];
                or_empty(
                    if record.is_mutable() { Blank::Slots } else { Blank::Block },
                    record.fields().len(),
                )
            }
            (E::Record { base, .. }, _) => match self.context.types.view(self.typing[expr].ty) {
                // It holds its labels too.
                Node::Record(fields, None) if base.is_none() || !fields.is_empty() => {
                    or_empty(Blank::Block, 2 * fields.len())
                }
                _ => None,
            },
            (E::Let(definition, body), _) => {
                for &Clause { pattern, value } in &definition.clauses {
                    let variable = self
                        .tree
                        .sole_variable(pattern)
                        .map(|(variable, _)| self.typing[variable].resolution);
                    if let Some(Resolution::Binding(id)) = variable {
                        let blank = deep_or_default(|| self.blank(value, locals));
                        locals.extend(blank.map(|blank| (id, blank)));
                    }
                }
                deep_or_default(|| self.blank(*body, locals))
            }
            (
                E::Annotated(inner, _)
                | E::Coerced(inner, _)
                | E::Generic(_, inner)
                | E::Local(_, inner),
                _,
            ) => deep_or_default(|| self.blank(*inner, locals)),
            (E::Sequence(steps), _) => deep_or_default(|| self.blank(*steps.last()?, locals)),
            _ => None,
        }
    }
}
