//! What evaluating an expression does with the variables of a `let rec`.

use foldhash::HashMap;

use super::context::BindingId;
use super::{Checker, Resolution};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::order;
use crate::ml::syntax::module::ModuleKind;
use crate::ml::syntax::tree::{Clause, Definition, ExprId, ExprKind, Item, PatternId, PatternKind};

/// From the least demanding use to the most.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mode {
    /// It is inside a function that is not called yet.
    Delayed,
    /// It is put in data, bound to a name, or thrown away.
    Stored,
    /// It is the value of the whole.
    Returned,
    /// It may be called or looked into.
    Read,
}

impl Mode {
    /// The use of a part that its parent uses as `inner`, when the parent is used as `self`.
    fn around(self, inner: Mode) -> Mode {
        match (self, inner) {
            (Mode::Read | Mode::Delayed, _) | (Mode::Stored, Mode::Returned) => self,
            _ => inner,
        }
    }
}

/// The most demanding use of a variable.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub(super) binding: BindingId,
    pub(super) mode: Mode,
    pub(super) at: ExprId,
}

pub(super) struct Uses<'c, 'a> {
    checker: &'c Checker<'a>,
    skipped: Option<ExprId>,
    mentions: HashMap<BindingId, Mention>,
    /// The mode that each local definition has been walked in.
    walked: HashMap<ExprId, Mode>,
}

/// Whether `call` is `ref x`, which stores as a constructor does.
pub(super) fn is_new_reference(checker: &Checker, call: ExprId) -> bool {
    let ExprKind::Apply { function, arguments, .. } = &checker.tree[call].kind else {
        return false;
    };
    match checker.typing[*function].resolution {
        Resolution::Primitive(called) => called.name() == "ref" && arguments.len() == 1,
        _ => false,
    }
}

impl Uses<'_, '_> {
    /// How `value`, less its part `skipped`, uses the variables of `group`, in the source's order.
    pub(super) fn of(
        checker: &Checker,
        value: ExprId,
        skipped: Option<ExprId>,
        group: &HashMap<BindingId, usize>,
    ) -> Vec<Mention> {
        let mut uses =
            Uses { checker, skipped, mentions: HashMap::default(), walked: HashMap::default() };
        uses.walk(value, Mode::Returned);
        let mut mentions: Vec<Mention> = uses
            .mentions
            .into_values()
            .filter(|mention| group.contains_key(&mention.binding))
            .collect();
        order::sort_by_key(&mut mentions, |mention| checker.tree[mention.at].span);
        mentions
    }

    fn walk_all(&mut self, parts: impl IntoIterator<Item = ExprId>, mode: Mode) {
        parts.into_iter().for_each(|part| deep_or_default(|| self.walk(part, mode)));
    }

    fn walk(&mut self, expr: ExprId, mode: Mode) {
        use ExprKind as E;
        let Checker { tree, typing, .. } = self.checker;
        if self.skipped == Some(expr) || !meter::spend(6) {
            return;
        }
        let kind = &tree[expr].kind;
        let stored = mode.around(Mode::Stored);
        let read = mode.around(Mode::Read);
        match kind {
            E::Name(_) => {
                if let Resolution::Binding(binding) = typing[expr].resolution
                    && self.mode_of(binding) < Some(mode)
                {
                    self.mentions.insert(binding, Mention { binding, mode, at: expr });
                }
            }
            E::Lambda(..) | E::Function(_) => {
                self.walk_all(kind.children(), mode.around(Mode::Delayed))
            }
            E::Construct(..)
            | E::Tuple(_)
            | E::List(_)
            | E::Cons(..)
            | E::Array(_)
            | E::Lazy(_) => self.walk_all(kind.children(), stored),
            E::Apply { arguments, .. } if is_new_reference(self.checker, expr) => {
                self.walk_all(arguments.iter().copied(), stored)
            }
            E::Record { base, fields } => {
                self.walk_all(*base, read);
                self.walk_all(fields.iter().map(|field| field.value), stored);
            }
            E::Annotated(inner, _) | E::Coerced(inner, _) | E::Generic(_, inner) => {
                self.walk_all([*inner], mode)
            }
            E::Sequence(steps) => {
                self.walk_all(steps[..steps.len() - 1].iter().copied(), stored);
                self.walk_all(steps.last().copied(), mode);
            }
            E::If(condition, then, otherwise) => {
                self.walk_all([*condition], read);
                self.walk_all([*then].into_iter().chain(*otherwise), mode);
            }
            E::While(.., body) | E::For { body, .. } => {
                self.walk_all(kind.children().into_iter().filter(|part| part != body), read);
                self.walk_all([*body], stored);
            }
            E::Match(subject, cases) | E::Try(subject, cases) => {
                self.walk_all(cases.iter().filter_map(|case| case.guard), read);
                self.walk_all(cases.iter().map(|case| case.body), mode);
                let demands = cases.iter().map(|case| mode.around(self.demand(case.pattern)));
                let most = demands.max().unwrap_or(read);
                self.walk_all([*subject], if matches!(kind, E::Try(..)) { mode } else { most });
            }
            E::Local(item, body) => {
                self.walk_all([*body], mode);
                self.item(item, mode);
            }
            E::Let(definition, body) => {
                self.walk_all([*body], mode);
                self.definition(definition, mode);
            }
            _ => self.walk_all(kind.children(), read),
        }
    }

    fn mode_of(&self, binding: BindingId) -> Option<Mode> {
        self.mentions.get(&binding).map(|mention| mention.mode)
    }

    fn item(&mut self, item: &Item, mode: Mode) {
        match (item, item.module().map(|module| &module.kind)) {
            (Item::Let(definition), _) => self.definition(definition, mode),
            (_, Some(ModuleKind::Structure(items))) => {
                items.iter().rev().for_each(|item| deep_or_default(|| self.item(item, mode)))
            }
            // What a signature or a functor passes on is not followed.
            (_, Some(_)) => self.walk_all(item.expressions(), mode.around(Mode::Read)),
            _ => self.walk_all(item.expressions(), mode.around(Mode::Stored)),
        }
    }

    /// A value is used as its variables are. In a `let rec`, that can grow until it settles.
    fn definition(&mut self, definition: &Definition, mode: Mode) {
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for &Clause { pattern, value } in &definition.clauses {
                let mode = mode.around(self.demand(pattern));
                if !self.is_unused_function(pattern, value) && self.walked.get(&value) < Some(&mode)
                {
                    self.walked.insert(value, mode);
                    self.walk_all([value], mode);
                    is_changed = definition.is_recursive;
                }
            }
            is_changed &= meter::spend(4 * definition.clauses.len());
        }
    }

    fn is_unused_function(&self, pattern: PatternId, value: ExprId) -> bool {
        let Checker { tree, typing, .. } = self.checker;
        let variable = tree.sole_variable(pattern).map(|(variable, _)| typing[variable].resolution);
        tree.is_function(value)
            && matches!(variable, Some(Resolution::Binding(id)) if self.mode_of(id).is_none())
    }

    /// What matching a value against `pattern`, and then using the variables, does with it.
    fn demand(&self, pattern: PatternId) -> Mode {
        let mut demand = Mode::Stored;
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop().filter(|_| meter::spend(2)) {
            if let Resolution::Binding(id) = self.checker.typing[pattern].resolution {
                demand = demand.max(self.mode_of(id).unwrap_or(demand));
            }
            match &self.checker.tree[pattern].kind {
                PatternKind::Any | PatternKind::Variable(_) | PatternKind::Exception(_) => {}
                PatternKind::Alias(inner, _)
                | PatternKind::Annotated(inner, _)
                | PatternKind::Opened(inner, _) => pending.push(*inner),
                PatternKind::Or(alternatives) => pending.extend(alternatives),
                _ => return Mode::Read,
            }
        }
        demand
    }
}
