//! The piece of the source that made a part of a type.

use crate::base::Literal;
use crate::base::source::Span;
use crate::ml::check::constraint::{Key, Site, Situation};
use crate::ml::check::provenance::Maker;
use crate::ml::check::{Checker, Resolution};
use crate::ml::problem::Origin;
use crate::ml::syntax::tree::{ExprId, ExprKind, PatternKind};
use crate::types::{DeclarationId, Node, Type};

/// A longer piece is marked by one of its tokens.
const LONGEST_MARKED: u32 = 28;

/// Where a part of a type was made, and how.
pub(super) struct Birthplace {
    /// The expression or pattern.
    pub(super) whole: Span,
    /// The places to mark, the best first.
    pub(super) spans: Vec<Span>,
    pub(super) origin: Origin,
    /// What it takes, gives or has: the part, or a type around it.
    pub(super) ty: Type,
}

impl Checker<'_> {
    pub(super) fn birthplace(&mut self, part: Type) -> Option<Birthplace> {
        let (whole, token, origin, ty) = match self.maker_of(part)? {
            Maker::Node(Site::Expr(expr)) => self.made_by_expr(expr, part)?,
            Maker::Node(Site::Pattern(pattern)) => {
                let whole = self.tree[pattern].span;
                match self.tree[pattern].kind {
                    PatternKind::Annotated(_, ty) => {
                        (self.tree[ty].span, None, Origin::Annotation, part)
                    }
                    PatternKind::Construct(ref path, _) => {
                        (whole, Some(path.span), Origin::Pattern, part)
                    }
                    _ => (whole, Some(first_byte(whole)), Origin::Pattern, part),
                }
            }
            Maker::Rule(key) => {
                let (whole, origin) = self.demanded_by(key, part)?;
                (whole, Some(first_byte(whole)), origin, part)
            }
        };
        let is_short =
            whole.width() <= LONGEST_MARKED && !self.sources.of(whole).slice(whole).contains('\n');
        let spans = (is_short || token.is_none()).then_some(whole).into_iter().chain(token);
        // What the library or a signature declares has no place.
        (whole.width() > 0).then(|| Birthplace { whole, spans: spans.collect(), origin, ty })
    }

    fn made_by_expr(
        &mut self,
        expr: ExprId,
        part: Type,
    ) -> Option<(Span, Option<Span>, Origin, Type)> {
        let whole = self.tree[expr].span;
        let own = self.own_type(expr);
        let between = |mark: &str, left: ExprId| {
            let rest = Span { start: self.tree[left].span.end, ..whole };
            let start = rest.start + self.sources.of(whole).slice(rest).find(mark)? as u32;
            Some(Span { start, end: start + mark.len() as u32 })
        };
        let built = |token, noun| Some((whole, token, Origin::Built(noun), part));
        match &self.tree[expr].kind {
            ExprKind::Literal(Literal::String(_))
                if matches!(
                    self.context.types.node(own),
                    Node::Named(DeclarationId::FORMAT6, _)
                ) =>
            {
                Some((whole, None, Origin::Format, part))
            }
            ExprKind::Literal(_) => Some((whole, None, Origin::Value, part)),
            ExprKind::Name(_) | ExprKind::Builtin(_) | ExprKind::Host(_) => {
                let place = match self.typing[expr].resolution {
                    Resolution::Binding(_) => self.context.binding(self.binding_of(expr)?).span,
                    _ => whole,
                };
                let signature = self.context.types.uncurry(own);
                // A part that came through a polymorphic function is a copy of the one made here.
                let is_copied = !self.has_part(own, part);
                let holds =
                    |ty: Type| match (self.context.types.node(ty), self.context.types.node(part)) {
                        (Node::Named(own, _), Node::Named(other, _)) if is_copied => own == other,
                        (Node::Tuple(_), Node::Tuple(_)) if is_copied => true,
                        _ => self.has_part(ty, part),
                    };
                let taken = signature.parameters.iter().find(|ty| holds(**ty));
                let (origin, ty) = match taken {
                    Some(parameter) => (Origin::Parameter, *parameter),
                    None if signature.parameters.is_empty() => (Origin::Value, own),
                    None if holds(signature.result) => (Origin::Result, signature.result),
                    None if matches!(self.context.types.node(part), Node::Arrow(..)) => {
                        (Origin::Built("a function"), part)
                    }
                    None => return None,
                };
                Some((if place.width() > 0 { place } else { whole }, None, origin, ty))
            }
            ExprKind::Operator { at, .. } => Some((*at, None, Origin::Result, part)),
            ExprKind::Tuple(items) => built(between(",", items[0]), "a tuple"),
            ExprKind::Cons(head, _) => built(between("::", *head), "a list"),
            ExprKind::List(_) => built(Some(first_byte(whole)), "a list"),
            ExprKind::Array(_) => built(Some(first_byte(whole)), "an array"),
            ExprKind::Lambda(parameter, _) => {
                let is_its = |value: Span| value.contains(whole) && value.end == whole.end;
                let mut functions =
                    self.definitions().filter(|own| self.tree.is_function(own.value));
                match functions
                    .find(|own| is_its(self.tree[own.value].span))
                    .filter(|_| self.tree.is_sugared(expr))
                {
                    Some(own) => {
                        Some((self.tree[own.pattern].span, None, Origin::Built("a function"), part))
                    }
                    None => built(Some(self.tree.span_of(parameter)), "a function"),
                }
            }
            ExprKind::Function(_) => built(Some(first_byte(whole)), "a function"),
            ExprKind::Record { .. } => Some((whole, Some(first_byte(whole)), Origin::Value, own)),
            ExprKind::Construct(path, _) => Some((path.span, None, Origin::Result, own)),
            ExprKind::Field(_, label) => Some((label.span, None, Origin::Field, part)),
            ExprKind::Annotated(_, ty) | ExprKind::Coerced(_, ty) => {
                Some((self.tree[*ty].span, None, Origin::Annotation, part))
            }
            ExprKind::If(_, _, None) => {
                built(Some(first_byte(whole)), "`()`, since it has no `else`")
            }
            _ => Some((whole, Some(first_byte(whole)), Origin::Value, own)),
        }
    }

    fn demanded_by(&self, Key { site, situation }: Key, part: Type) -> Option<(Span, Origin)> {
        let place = site.span(self.tree);
        Some(match situation {
            Situation::Applied { .. } => (place, Origin::Called),
            Situation::Condition { .. } | Situation::Guard => (place, Origin::Condition),
            Situation::Annotation(ty) => (self.tree[ty].span, Origin::Annotation),
            Situation::Argument { call: owner, .. }
            | Situation::ConstructorArgument { owner, .. }
            | Situation::FieldValue { owner, .. }
            | Situation::Record { owner } => match (&self.tree[owner].kind, situation) {
                (ExprKind::Operator { at, .. }, _) => (*at, Origin::Parameter),
                (ExprKind::Construct(path, _), _) => (path.span, Origin::Content),
                (ExprKind::Field(_, label) | ExprKind::SetField(_, label, _), _) => {
                    (label.span, Origin::Field)
                }
                (ExprKind::Record { fields, .. }, Situation::FieldValue { index, .. }) => {
                    (fields[index].label.span, Origin::Content)
                }
                _ => (place, Origin::Use),
            },
            Situation::Operator => {
                let Site::Expr(operation) = site else { return None };
                let ExprKind::Operator { at, .. } = self.tree[operation].kind else { return None };
                let is_operand =
                    matches!(self.context.types.node(part), Node::Named(DeclarationId::INT, _));
                (at, if is_operand { Origin::Parameter } else { Origin::Result })
            }
            Situation::LoneBranch { .. } => {
                (place, Origin::Built("in an `if` that has no `else`, so it is `unit`"))
            }
            Situation::Tail { .. } => (place, Origin::Built("after `::`, so it is a list")),
            Situation::Pattern { .. } | Situation::Alternative | Situation::Scope => return None,
            _ => (place, Origin::Use),
        })
    }

    /// Whether `part` is `ty`, or is inside it.
    pub(super) fn has_part(&self, ty: Type, part: Type) -> bool {
        self.route(&Default::default(), ty, part).is_some()
    }
}

fn first_byte(span: Span) -> Span {
    Span { end: span.end.min(span.start + 1), ..span }
}
