//! Parentheses that are missing, or that stand in the wrong place.
//!
//! An expression is read as a row of operands. Any run of them can be put in parentheses, and the
//! pairs that would then cross the new one are taken away. So `(f x n) - 1` becomes `f x (n - 1)`.

use super::draft::{Drafter, WIDEST};
use super::kind::Kind;
use super::layout::{Form, Layout, parentheses};
use super::operation::is_comparison;
use crate::base::bounds::deep_or_default;
use crate::base::diagnostic::{EXCERPT_WIDTH, Edit, Fix};
use crate::base::source::{Source, Span};
use crate::base::{meter, order};
use crate::ml::syntax::tree::{ExprId, ExprKind};

/// How many levels of an expression are laid out in the row.
const DEPTH: usize = 3;

#[derive(Default)]
struct Row {
    /// Where a run can start, and where it can end.
    starts: Vec<u32>,
    ends: Vec<u32>,
    /// The expressions that there are already, with and without their parentheses.
    wholes: Vec<Span>,
    /// Those that are in parentheses.
    grouped: Vec<Span>,
}

impl Row {
    fn add(&mut self, layout: Layout, expr: ExprId, depth: usize, can_start: bool) {
        let (whole, inner) = (layout.span(expr), layout.inner(expr));
        self.wholes.extend([whole, inner]);
        self.starts.extend(can_start.then_some(whole.start));
        self.ends.push(whole.end);
        let Some((parts, is_tail)) = parts_of(layout, expr).filter(|_| depth > 0) else { return };
        self.grouped.extend(layout.is_grouped(expr).then_some(whole));
        self.starts.extend((can_start && is_tail).then_some(inner.start));
        for part in parts {
            // What follows `->` or `in` is reached at no cost, but only a run from before can end there.
            let depth = depth - usize::from(!is_tail);
            deep_or_default(|| self.add(layout, part, depth, can_start && !is_tail));
        }
    }

    /// A run from just inside a pair to beyond it says the same as the one that takes in the pair.
    fn is_new(&self, run: Span) -> bool {
        let is_said = |pair: &Span| {
            let inside = Span { start: pair.start + 1, end: pair.end - 1 };
            run != inside && run.contains(inside) && !run.contains(*pair)
        };
        !self.wholes.contains(&run) && !self.grouped.iter().any(is_said)
    }

    fn enclose(&self, run: Span) -> Vec<Edit> {
        let mut edits = parentheses(run);
        for pair in &self.grouped {
            if pair.overlaps(run) && !pair.contains(run) && !run.contains(*pair) {
                edits.extend(without_parentheses(*pair));
            }
        }
        edits
    }
}

/// The operands of `expr`, and whether that is just the last part of a `fun`, `let`, `if` or `match`.
fn parts_of(layout: Layout, expr: ExprId) -> Option<(Vec<ExprId>, bool)> {
    let kind = &layout.tree[expr].kind;
    let parts = match (kind, layout.form(expr)) {
        (_, Form::Call { .. } | Form::Tuple(_)) => kind.children(),
        // A comparison that is well-formed says something, which other parentheses would undo.
        (_, Form::Infix { operator, .. })
            if is_comparison(layout.source.slice(operator))
                && !layout.source.slice(layout.inner(expr)).starts_with("not ") =>
        {
            return None;
        }
        (_, Form::Infix { left, right, .. }) => vec![left, right],
        (ExprKind::Lambda(..) | ExprKind::Let(..) | ExprKind::If(..) | ExprKind::Match(..), _) => {
            return Some((kind.children().pop().into_iter().collect(), true));
        }
        _ => return None,
    };
    (parts.len() <= WIDEST).then_some((parts, false))
}

fn without_parentheses(pair: Span) -> [Edit; 2] {
    [Edit::deleting(pair.start, pair.start + 1), Edit::deleting(pair.end - 1, pair.end)]
}

impl Drafter<'_, '_> {
    pub(super) fn regroup(&mut self, expr: ExprId) {
        let layout = self.layout;
        let Some((parts, is_tail)) =
            parts_of(layout, expr).filter(|_| !layout.tree.is_sugared(expr))
        else {
            return;
        };
        let mut row = Row::default();
        row.add(layout, expr, DEPTH, true);
        // The first place of each sort is the whole's own, and may be outside its parentheses.
        for places in [&mut row.starts, &mut row.ends] {
            places.remove(0);
            order::sort(places);
            places.dedup();
        }
        let whole = layout.inner(expr);
        let runs = row
            .starts
            .iter()
            .flat_map(|&start| row.ends.iter().map(move |&end| Span { start, end }));
        for run in runs.take_while(|_| meter::spend(1 + row.wholes.len() / 4)) {
            let is_within_one =
                !is_tail && parts.iter().any(|part| layout.span(*part).contains(run));
            if run.start < run.end && run != whole && !is_within_one && row.is_new(run) {
                self.offer_run(expr, run, row.enclose(run));
            }
        }
        if let Form::Call { arguments, .. } = layout.form(expr) {
            self.ungroup_arguments(expr, arguments);
            self.nest_calls(expr, arguments);
        }
    }

    fn offer_run(&mut self, expr: ExprId, run: Span, edits: Vec<Edit>) {
        meter::scan(2 * run.width() as usize);
        let inside = edits[2..].iter().filter(|edit| run.contains(edit.span));
        let mut removal = Fix { message: String::new(), edits: inside.cloned().collect() };
        order::sort_by_key(&mut removal.edits, |edit| edit.span);
        let text = Source::unplaced(&removal.apply(self.layout.source.slice(run), run.start));
        let message = format!("put `{}` in parentheses", text.excerpt(text.span(), EXCERPT_WIDTH));
        self.offer(Kind::Regroup, expr, message, edits);
    }

    /// `f (x y)` for `f x y`.
    fn ungroup_arguments(&mut self, call: ExprId, arguments: &[ExprId]) {
        let layout = self.layout;
        for &argument in arguments.iter().filter(|argument| layout.is_grouped(**argument)) {
            if let Form::Call { .. } = layout.form(argument) {
                let message =
                    format!("remove the parentheses around `{}`", layout.excerpt(argument));
                self.offer(
                    Kind::Ungroup,
                    call,
                    message,
                    without_parentheses(layout.span(argument)).into(),
                );
            }
        }
    }

    /// `f g h x` for `f (g (h x))`.
    fn nest_calls(&mut self, call: ExprId, arguments: &[ExprId]) {
        let [functions @ .., last] = arguments else { return };
        for nested in (0..functions.len().saturating_sub(1)).map(|first| &functions[first..]) {
            let starts = nested.iter().map(|function| self.layout.span(*function).start);
            let mut edits: Vec<Edit> = starts.map(|start| Edit::inserting(start, "(")).collect();
            edits.push(Edit::inserting(self.layout.span(*last).end, ")".repeat(nested.len())));
            self.offer(Kind::Nest, call, "put each inner call in parentheses".into(), edits);
        }
    }
}
