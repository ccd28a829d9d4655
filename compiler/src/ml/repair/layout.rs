//! How expressions are written, and edits that keep their parentheses right.

use foldhash::HashMap;

use crate::base::Literal;
use crate::base::diagnostic::{EXCERPT_WIDTH, Edit};
use crate::base::source::{Source, Span};
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation, Tree};

/// A part of a program, with its text.
#[derive(Clone, Copy)]
pub(crate) struct Layout<'t> {
    pub(crate) tree: &'t Tree,
    pub(crate) source: &'t Source,
    pub(crate) parents: &'t HashMap<ExprId, ExprId>,
}

/// How well an expression holds together, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Tightness {
    /// A tuple, or what starts with a keyword and takes in all that follows.
    Open,
    Infix,
    Call,
    Atom,
}

#[derive(Clone, Copy)]
pub(crate) enum Form<'t> {
    Call { function: ExprId, arguments: &'t [ExprId] },
    Infix { left: ExprId, operator: Span, right: ExprId },
    Prefix { operator: Span, operand: ExprId },
    Tuple(&'t [ExprId]),
    List(&'t [ExprId]),
    Other,
}

impl<'t> Layout<'t> {
    pub(super) fn span(self, expr: ExprId) -> Span {
        self.tree[expr].span
    }

    pub(super) fn text(self, expr: ExprId) -> &'t str {
        self.source.slice(self.span(expr))
    }

    /// For a message.
    pub(super) fn excerpt(self, expr: ExprId) -> String {
        self.source.excerpt(self.inner(expr), EXCERPT_WIDTH)
    }

    pub(super) fn parent(self, expr: ExprId) -> Option<ExprId> {
        self.parents.get(&expr).copied()
    }

    pub(crate) fn form(self, expr: ExprId) -> Form<'t> {
        match &self.tree[expr].kind {
            ExprKind::Apply { function, arguments, notation: Notation::Call, .. } => {
                Form::Call { function: *function, arguments }
            }
            ExprKind::Apply { function, arguments, notation: Notation::Operator, .. } => {
                let operator = self.span(*function);
                match arguments[..] {
                    [operand] => Form::Prefix { operator, operand },
                    [left, right] if self.span(left).end <= operator.start => {
                        Form::Infix { left, operator, right }
                    }
                    _ => Form::Other,
                }
            }
            &ExprKind::Cons(left, right) => match self.find("::", left, right) {
                Some(operator) => Form::Infix { left, operator, right },
                None => Form::Other,
            },
            ExprKind::Tuple(items) => Form::Tuple(items),
            ExprKind::List(items) => Form::List(items),
            _ => Form::Other,
        }
    }

    /// The token `mark` between two neighbours.
    pub(crate) fn find(self, mark: &str, left: ExprId, right: ExprId) -> Option<Span> {
        let gap = self.gap(left, right);
        let start = gap.start + self.source.slice(gap).find(mark)? as u32;
        Some(Span { start, end: start + mark.len() as u32 })
    }

    pub(super) fn gap(self, left: ExprId, right: ExprId) -> Span {
        let start = self.span(left).end;
        Span { start, end: self.span(right).start.max(start) }
    }

    /// Whether its span starts and ends with parentheses that only group it.
    pub(super) fn is_grouped(self, expr: ExprId) -> bool {
        let whole = self.span(expr);
        let text = self.text(expr);
        let kind = &self.tree[expr].kind;
        let is_inside = |child: &ExprId| {
            self.span(*child).start > whole.start && self.span(*child).end < whole.end
        };
        text.starts_with('(')
            && text.ends_with(')')
            && match kind {
                ExprKind::Annotated(..) | ExprKind::Coerced(..) => false,
                ExprKind::Name(path) => path.span != whole,
                ExprKind::Literal(_) => text[1..].trim_start() != ")",
                _ => kind.children().iter().all(is_inside),
            }
    }

    /// Its span without those.
    pub(crate) fn inner(self, expr: ExprId) -> Span {
        let Span { start, end } = self.span(expr);
        if !self.is_grouped(expr) {
            return Span { start, end };
        }
        let text = self.source.slice(Span { start: start + 1, end: end - 1 });
        let start = end - 1 - text.trim_start().len() as u32;
        Span { start, end: start + text.trim().len() as u32 }
    }

    /// That of what is inside its parentheses.
    pub(super) fn tightness(self, expr: ExprId) -> Tightness {
        use ExprKind as E;
        match &self.tree[expr].kind {
            _ if self.source.slice(self.inner(expr)).starts_with(['-', '+']) => Tightness::Infix,
            E::Apply { notation: Notation::Index, arguments, .. } if arguments.len() == 2 => {
                Tightness::Atom
            }
            E::Construct(_, Some(_)) | E::Lazy(_) | E::Assert(_) => Tightness::Call,
            E::Apply { .. } | E::Cons(..) => match self.form(expr) {
                Form::Call { .. } => Tightness::Call,
                Form::Infix { .. } => Tightness::Infix,
                Form::Prefix { .. } => Tightness::Atom,
                _ => Tightness::Open,
            },
            E::Literal(_) | E::Name(_) | E::Host(_) | E::Hole | E::Construct(..) => Tightness::Atom,
            E::List(_) | E::Array(_) | E::Record { .. } | E::Field(..) => Tightness::Atom,
            E::Annotated(inner, _) | E::Coerced(inner, _) => {
                match self.span(*inner) == self.span(expr) {
                    true => Tightness::Open,
                    false => Tightness::Atom,
                }
            }
            _ => Tightness::Open,
        }
    }

    /// The least that can stand in its place without parentheses.
    fn room(self, expr: ExprId) -> Tightness {
        let Some(parent) = self.parent(expr) else { return Tightness::Call };
        match (&self.tree[parent].kind, self.form(parent)) {
            (_, Form::Infix { .. }) => Tightness::Call,
            (ExprKind::Apply { .. } | ExprKind::Construct(..) | ExprKind::Field(..), _) => {
                Tightness::Atom
            }
            (ExprKind::Lambda(..) | ExprKind::Let(..), _) => Tightness::Open,
            _ => Tightness::Infix,
        }
    }

    /// Its text, fit to stand where `needed` is the least that will do.
    pub(super) fn text_as(self, expr: ExprId, needed: Tightness) -> String {
        let text = self.source.slice(self.inner(expr));
        if self.tightness(expr) >= needed { text.to_owned() } else { format!("({text})") }
    }

    /// Puts `text` in the place of `expr`.
    pub(super) fn replace(self, expr: ExprId, text: &str, tightness: Tightness) -> Vec<Edit> {
        vec![match (self.is_grouped(expr), tightness >= self.room(expr)) {
            (true, _) if tightness == Tightness::Atom => Edit::new(self.span(expr), text),
            (true, _) => Edit::new(self.inner(expr), text),
            (false, true) => Edit::new(self.span(expr), text),
            (false, false) => Edit::new(self.span(expr), format!("({text})")),
        }]
    }

    /// Writes `before` and `after` around `expr`. They need `inside` of it, and make `outside`.
    pub(super) fn surround(
        self,
        expr: ExprId,
        [before, after]: [&str; 2],
        inside: Tightness,
        outside: Tightness,
    ) -> Vec<Edit> {
        let pair = |is_needed| if is_needed { ["(", ")"] } else { ["", ""] };
        let [open, close] = pair(self.tightness(expr) < inside);
        let [outer_open, outer_close] = pair(outside < self.room(expr));
        let (whole, inner) = (self.span(expr), self.inner(expr));
        vec![
            Edit::new(
                Span { start: whole.start, end: inner.start },
                [outer_open, before, open].concat(),
            ),
            Edit::new(
                Span { start: inner.end, end: whole.end },
                [close, after, outer_close].concat(),
            ),
        ]
    }

    /// Makes `expr` the argument of `function`.
    pub(super) fn pass_to(self, function: &str, expr: ExprId) -> Vec<Edit> {
        self.surround(expr, [&format!("{function} "), ""], Tightness::Atom, Tightness::Call)
    }

    /// Takes away all of `expr` but its `part`.
    pub(super) fn keep_only(self, expr: ExprId, part: ExprId) -> Vec<Edit> {
        let (whole, kept) = (self.span(expr), self.inner(part));
        let [open, close] =
            if self.tightness(part) < self.room(expr) { ["(", ")"] } else { [""; 2] };
        vec![
            Edit::new(Span { start: whole.start, end: kept.start }, open),
            Edit::new(Span { start: kept.end, end: whole.end }, close),
        ]
    }

    /// Puts each of two expressions in the place of the other.
    pub(super) fn exchange(self, first: ExprId, second: ExprId) -> Vec<Edit> {
        let moved = |from, to| Edit::new(self.span(to), self.text_as(from, self.room(to)));
        vec![moved(second, first), moved(first, second)]
    }

    /// Whether it is one name or one literal, so that no logic is lost with it.
    pub(super) fn is_plain(self, expr: ExprId) -> bool {
        self.tree[expr].size == 1
    }

    /// Whether it is a string that says something.
    pub(super) fn is_text(self, expr: ExprId) -> bool {
        matches!(&self.tree[expr].kind, ExprKind::Literal(Literal::String(text)) if !text.is_empty())
    }
}

/// Puts commas between `items`, which are neighbours in a call.
pub(super) fn commas(tree: &Tree, items: &[ExprId]) -> Vec<Edit> {
    let ends = items[..items.len() - 1].iter().map(|item| tree[*item].span.end);
    ends.map(|end| Edit::inserting(end, ",")).collect()
}

/// Makes one tuple of them.
pub(super) fn tupled(tree: &Tree, items: &[ExprId]) -> Vec<Edit> {
    let whole = tree[items[0]].span.to(tree[items[items.len() - 1]].span);
    commas(tree, items).into_iter().chain(parentheses(whole)).collect()
}

pub(super) fn parentheses(around: Span) -> Vec<Edit> {
    vec![Edit::inserting(around.start, "("), Edit::inserting(around.end, ")")]
}
