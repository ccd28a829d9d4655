//! Warns of what is computed for nothing: OCaml's warnings 5, 10 and 26.

use foldhash::HashMap;

use super::check::context::{BindingId, Context};
use super::check::{Resolution, Typing};
use super::problem::{Fault, Problem};
use super::syntax::module::ModuleExpr;
use super::syntax::tree::{
    Clause, Definition, ExprId, ExprKind, Item, Notation, PatternKind, Tree,
};
use crate::base::diagnostic::{EXCERPT_WIDTH, MOST_SHOWN};
use crate::base::meter;
use crate::base::source::{Sources, Span};
use crate::types::{DeclarationId, Node};

/// Far more than are shown, since they are not found in the order of the source.
const MOST_WARNINGS: usize = 20 * MOST_SHOWN;

struct Waste<'a> {
    tree: &'a Tree,
    typing: &'a Typing,
    context: &'a mut Context,
    sources: &'a Sources,
    /// From the first use of each variable to its last.
    uses: HashMap<BindingId, Span>,
    warnings: Vec<Fault>,
}

pub(super) fn warnings(
    tree: &Tree,
    typing: &Typing,
    context: &mut Context,
    sources: &Sources,
) -> Vec<Fault> {
    let mut uses = HashMap::default();
    for expr in tree.expr_ids() {
        if let Resolution::Binding(id) = typing[expr].resolution {
            let span = tree[expr].span;
            let all: &mut Span = uses.entry(id).or_insert(span);
            *all = Span { start: all.start.min(span.start), end: all.end.max(span.end) };
        }
    }
    meter::borrow(32 * uses.len());
    let mut waste = Waste { tree, typing, context, sources, uses, warnings: Vec::new() };
    for expr in tree.exprs.iter().take_while(|_| meter::spend(2)) {
        match &expr.kind {
            ExprKind::Sequence(steps) => {
                steps[..steps.len() - 1].iter().for_each(|step| waste.statement(*step))
            }
            ExprKind::While(_, body) | ExprKind::For { body, .. } => waste.statement(*body),
            ExprKind::Let(definition, _) => {
                waste.nameless_clauses(definition);
                waste.unused_variables(definition);
            }
            _ => {}
        }
    }
    let mut items: Vec<&Item> = tree.items.iter().collect();
    while let Some(item) = items.pop().filter(|_| meter::spend(2)) {
        match item {
            Item::Let(definition) => waste.nameless_clauses(definition),
            _ => items.extend(item.module().into_iter().flat_map(ModuleExpr::items)),
        }
    }
    waste.warnings
}

impl Waste<'_> {
    fn is_full(&self) -> bool {
        self.warnings.len() >= MOST_WARNINGS || meter::is_spent()
    }

    fn warn(&mut self, problem: Problem, span: Span) {
        if !self.is_full() && meter::keep(512) {
            self.warnings.push(problem.at(span));
        }
    }

    /// The part that gives `expr` its value. Of several branches, that is the first.
    fn last_part(&self, mut expr: ExprId) -> ExprId {
        while meter::spend(1) {
            expr = match &self.tree[expr].kind {
                ExprKind::Let(_, last)
                | ExprKind::Local(_, last)
                | ExprKind::If(_, last, _)
                | ExprKind::Try(last, _) => *last,
                ExprKind::Sequence(steps) => steps[steps.len() - 1],
                ExprKind::Match(_, cases) => cases[0].body,
                _ => break,
            };
        }
        expr
    }

    fn statement(&mut self, expr: ExprId) {
        let ty = self.typing[expr].ty;
        if self.is_full()
            || matches!(
                self.context.types.view(ty),
                Node::Variable(_) | Node::Named(DeclarationId::UNIT, _)
            )
        {
            return;
        }
        // A host's function may return anything to a script that has no use for it.
        let last = self.last_part(expr);
        let is_of_host = matches!(self.tree[last].kind, ExprKind::Apply { function, .. }
            if matches!(self.tree[function].kind, ExprKind::Host(_)));
        if !is_of_host && !self.partial_application(expr) {
            let place = if self.has_branches(expr) { expr } else { last };
            self.warn(Problem::Discarded(self.context.show(ty)), self.tree[place].span);
        }
    }

    fn has_branches(&self, expr: ExprId) -> bool {
        matches!(self.tree[expr].kind, ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Try(..))
    }

    /// Warns if `expr` is one, and says whether it is.
    fn partial_application(&mut self, expr: ExprId) -> bool {
        if self.is_full()
            || !matches!(self.context.types.view(self.typing[expr].ty), Node::Arrow(..))
        {
            return false;
        }
        let call = self.last_part(expr);
        let ExprKind::Apply { function, notation, .. } = self.tree[call].kind else { return false };
        let labels = self.context.types.labels(self.typing[expr].ty);
        let missing = labels.iter().filter(|label| !label.is_optional()).count().max(1);
        let name = self.tree[function].span;
        let function = (notation == Notation::Call)
            .then(|| self.sources.of(name).excerpt(name, EXCERPT_WIDTH));
        self.warn(Problem::PartialApplication { function, missing }, self.tree[call].span);
        true
    }

    /// `let _ = …`
    fn nameless_clauses(&mut self, definition: &Definition) {
        for &Clause { pattern, value } in &definition.clauses {
            if matches!(self.tree[pattern].kind, PatternKind::Any) {
                self.partial_application(value);
            }
        }
    }

    /// A pattern that has one variable in use may well name the others, to say what they are.
    fn unused_variables(&mut self, definition: &Definition) {
        let tree = self.tree;
        let clauses = &definition.clauses;
        let whole = tree[clauses[0].pattern].span.to(tree[clauses[clauses.len() - 1].value].span);
        let is_used = |id: &BindingId| self.uses.get(id).is_some_and(|uses| !whole.contains(*uses));
        let variables: Vec<Vec<BindingId>> =
            clauses.iter().map(|clause| self.variables_of(clause)).collect();
        let is_reached = variables.iter().flatten().any(is_used);
        let is_needed = |id: &BindingId| is_used(id) || is_reached && self.uses.contains_key(id);
        let unused: Vec<BindingId> =
            variables.into_iter().filter(|own| !own.iter().any(is_needed)).flatten().collect();
        for id in unused {
            let binding = self.context.binding(id);
            if binding.name.starts_with(char::is_lowercase) && meter::keep(binding.name.len()) {
                self.warn(Problem::Unused(binding.name.to_string()), binding.span);
            }
        }
    }

    fn variables_of(&self, clause: &Clause) -> Vec<BindingId> {
        let mut variables = Vec::new();
        let mut pending = vec![clause.pattern];
        while let Some(pattern) = pending.pop().filter(|_| meter::spend(2)) {
            if let Resolution::Binding(id) = self.typing[pattern].resolution {
                variables.push(id);
            }
            match &self.tree[pattern].kind {
                PatternKind::Or(alternatives) => pending.push(alternatives[0]),
                kind => pending.extend(kind.children()),
            }
        }
        variables
    }
}
