//! Patterns in the reduced form that both the coverage check and lowering read.

pub(crate) mod coverage;
mod example;
mod usefulness;

use std::rc::Rc;

use super::check::context::{BindingId, ConstructorId, Context};
use super::check::{Resolution, Typing};
use super::syntax::tree::{PatternId, PatternKind, Tree};
use crate::base::bounds::{deep, deep_or_default, try_deep};
use crate::base::{Literal, Name, meter};
use crate::types::{DeclarationId, Node, Type};

#[derive(Clone, Debug)]
pub(crate) enum Shape {
    Any,
    /// Names the value, and matches it further.
    Bind(BindingId, Box<Shape>),
    /// A value of this type and head, whose parts match.
    Test(Type, Head, Vec<Shape>),
    Or(Vec<Shape>),
}

/// The outermost form of a value.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Head {
    Bool(bool),
    Int(i64),
    Char(u8),
    /// The bits of a float.
    Float(u64),
    Text(Rc<[u8]>),
    Nil,
    Cons,
    Constructor(ConstructorId),
    Array(usize),
    /// Matching it forces the value.
    Lazy,
    /// `()` is the tuple of nothing.
    Tuple(usize),
    Record(DeclarationId),
    /// A structural record, with all the labels that its type is known to have.
    Labelled(Rc<[Name]>),
}

/// How the subject of a `match` ends. These are numbered as `Ok` and `Error` are.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    Value,
    Exception,
}

impl Side {
    fn head(self) -> Head {
        Head::Constructor(ConstructorId::Variant(DeclarationId::RESULT, self as usize))
    }

    fn around(self, shape: Shape) -> Shape {
        // Any boxed type will do, since only the way that it is held matters.
        Shape::Test(Type::EXN, self.head(), vec![shape])
    }
}

pub(crate) const ANY: &Shape = &Shape::Any;

impl Head {
    /// The work of hashing or comparing it, beyond that of any head.
    pub(crate) fn weight(&self) -> usize {
        match self {
            Head::Text(text) => text.len() / 16,
            Head::Labelled(labels) => labels.iter().map(|label| 1 + label.len() / 16).sum(),
            _ => 0,
        }
    }

    /// How many heads its type has, if they can be counted.
    pub(crate) fn alternatives(&self, context: &Context) -> Option<usize> {
        match self {
            Head::Tuple(_) | Head::Record(_) | Head::Labelled(_) | Head::Lazy => Some(1),
            Head::Bool(_) | Head::Nil | Head::Cons => Some(2),
            Head::Char(_) => Some(256),
            Head::Constructor(ConstructorId::Variant(id, _)) => {
                Some(context.types[*id].constructors().len())
            }
            _ => None,
        }
    }
}

impl Shape {
    /// Charges for this many nodes, and for the copy that a side of a match may make of them.
    fn afford(count: usize) -> bool {
        meter::borrow(count.saturating_mul(2 * size_of::<Shape>()))
    }

    pub(crate) fn of(
        pattern: PatternId,
        tree: &Tree,
        typing: &Typing,
        context: &mut Context,
    ) -> Shape {
        let ty = typing[pattern].ty;
        if !Shape::afford(1) {
            return Shape::Any;
        }
        let resolution = typing[pattern].resolution;
        let of = |part: &PatternId, context: &mut Context| {
            deep(|| Shape::of(*part, tree, typing, context))
        };
        let all = |parts: &[PatternId], context: &mut Context| {
            parts.iter().map(|part| of(part, context)).collect::<Vec<_>>()
        };
        let leaf = |head| Shape::Test(ty, head, Vec::new());
        match (&tree[pattern].kind, resolution) {
            (PatternKind::Variable(_), Resolution::Binding(id)) => {
                Shape::Bind(id, Box::new(Shape::Any))
            }
            (PatternKind::Alias(inner, _), Resolution::Binding(id)) => {
                Shape::Bind(id, Box::new(of(inner, context)))
            }
            (PatternKind::Annotated(inner, _) | PatternKind::Opened(inner, _), _) => {
                of(inner, context)
            }
            (PatternKind::Literal(literal), _) => leaf(match literal {
                Literal::Unit => Head::Tuple(0),
                Literal::Bool(truth) => Head::Bool(*truth),
                Literal::Int(number) | Literal::Sized(_, number) => Head::Int(*number),
                // Adding zero turns -0.0 into 0.0, which it equals.
                Literal::Float(number) => Head::Float((number + 0.0).to_bits()),
                Literal::Char(byte) => Head::Char(*byte),
                Literal::String(text) => Head::Text(text.clone()),
            }),
            (PatternKind::Range(first, last), _) if Shape::afford(usize::from(last - first)) => {
                Shape::Or((*first..=*last).map(Head::Char).map(leaf).collect())
            }
            (PatternKind::Or(alternatives), _) => Shape::Or(all(alternatives, context)),
            (PatternKind::Tuple(items), _) => {
                Shape::Test(ty, Head::Tuple(items.len()), all(items, context))
            }
            (PatternKind::Array(items), _) => {
                Shape::Test(ty, Head::Array(items.len()), all(items, context))
            }
            (PatternKind::Lazy(inner), _) => Shape::Test(ty, Head::Lazy, vec![of(inner, context)]),
            (PatternKind::Cons(head, tail), _) => {
                Shape::Test(ty, Head::Cons, all(&[*head, *tail], context))
            }
            (PatternKind::List(items), _) if Shape::afford(items.len()) => all(items, context)
                .into_iter()
                .rfold(leaf(Head::Nil), |tail, head| Shape::Test(ty, Head::Cons, vec![head, tail])),
            (PatternKind::Construct(_, argument), Resolution::Constructor(id)) => {
                let parts = match (
                    context.constructor(id).arguments.len(),
                    argument.map(|argument| &tree[argument].kind),
                ) {
                    (1, _) => all(argument.as_slice(), context),
                    (_, Some(PatternKind::Tuple(items))) => all(items, context),
                    (count, _) => {
                        Shape::afford(count);
                        vec![Shape::Any; count]
                    }
                };
                Shape::Test(ty, Head::Constructor(id), parts)
            }
            (PatternKind::Record(fields), _) => {
                let (head, positions): (Head, Vec<Option<usize>>) = match context.types.view(ty) {
                    Node::Named(id, _) => (
                        Head::Record(id),
                        fields
                            .iter()
                            .map(|field| context.types[id].position_of(&field.label.name))
                            .collect(),
                    ),
                    Node::Record(known, _) if Shape::afford(known.len()) => {
                        let labels: Rc<[Name]> =
                            known.iter().map(|(label, _)| label.clone()).collect();
                        let positions = fields
                            .iter()
                            .map(|field| labels.binary_search(&field.label.name).ok())
                            .collect();
                        (Head::Labelled(labels), positions)
                    }
                    _ => return Shape::Any,
                };
                let width = match &head {
                    Head::Record(id) => context.types[*id].fields().len(),
                    Head::Labelled(labels) => labels.len(),
                    _ => 0,
                };
                if !Shape::afford(width) {
                    return Shape::Any;
                }
                let mut parts = vec![Shape::Any; width];
                for (field, position) in fields.iter().zip(positions) {
                    if let Some(position) = position {
                        parts[position] = of(&field.value, context);
                    }
                }
                Shape::Test(ty, head, parts)
            }
            _ => Shape::Any,
        }
    }

    /// The shape of a `match` case, against a `result` that holds the subject's value or exception.
    pub(crate) fn of_outcome(
        pattern: PatternId,
        tree: &Tree,
        typing: &Typing,
        context: &mut Context,
    ) -> Shape {
        let mut of_outcome = |part: &PatternId| {
            try_deep(|| Shape::of_outcome(*part, tree, typing, context)).unwrap_or(Shape::Any)
        };
        let (side, inner) = match &tree[pattern].kind {
            PatternKind::Or(alternatives) => {
                return Shape::Or(alternatives.iter().map(of_outcome).collect());
            }
            PatternKind::Annotated(inner, _) | PatternKind::Opened(inner, _) => {
                return of_outcome(inner);
            }
            PatternKind::Exception(inner) => (Side::Exception, *inner),
            _ => (Side::Value, pattern),
        };
        side.around(Shape::of(inner, tree, typing, context))
    }

    /// What an outcome's shape matches on one side, if anything.
    pub(crate) fn on_side(&self, side: Side) -> Option<Shape> {
        match self {
            Shape::Or(alternatives) => {
                let own: Vec<Shape> = alternatives
                    .iter()
                    .filter_map(|alternative| deep_or_default(|| alternative.on_side(side)))
                    .collect();
                if own.len() > 1 { Some(Shape::Or(own)) } else { own.into_iter().next() }
            }
            Shape::Test(_, head, parts) if *head == side.head() => parts.first().cloned(),
            _ => None,
        }
    }

    /// Without the names around it.
    pub(crate) fn bare(&self) -> &Shape {
        let mut shape = self;
        while let Shape::Bind(_, inner) = shape {
            meter::spend(1);
            shape = inner;
        }
        shape
    }

    /// Whether matching it later makes no difference: it cannot fail, and reads nothing mutable.
    pub(crate) fn can_wait(&self, context: &Context) -> bool {
        match self.bare() {
            Shape::Test(_, Head::Lazy, _) => false,
            Shape::Test(_, Head::Record(id), parts) if context.types[*id].is_mutable() => {
                parts.iter().all(|part| matches!(part, Shape::Any))
            }
            Shape::Test(_, head, parts) => {
                head.alternatives(context) == Some(1)
                    && parts.iter().all(|part| deep_or_default(|| part.can_wait(context)))
            }
            shape => matches!(shape, Shape::Any),
        }
    }

    /// How many nodes it has.
    fn size(&self) -> usize {
        match self.bare() {
            Shape::Test(_, _, parts) | Shape::Or(parts) => {
                1 + parts.iter().map(|part| deep_or_default(|| part.size())).sum::<usize>()
            }
            _ => 1,
        }
    }

    /// The variables that it binds.
    pub(crate) fn bindings(&self) -> Vec<BindingId> {
        let mut bindings = Vec::new();
        let mut pending = vec![self];
        while let Some(shape) = pending.pop().filter(|_| meter::spend(1)) {
            match shape {
                Shape::Any => {}
                Shape::Bind(id, inner) => {
                    bindings.push(*id);
                    pending.push(inner);
                }
                Shape::Test(_, _, parts) => pending.extend(parts),
                Shape::Or(alternatives) => pending.push(&alternatives[0]),
            }
        }
        bindings
    }
}
