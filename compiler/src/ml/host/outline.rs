//! Where each part of a value is written, so that an error in `up.port` can point at that field.
//!
//! It is plain data, which a compiled script keeps once its tree is gone.

use foldhash::HashMap;
use microcaml_runtime::convert::Step;

use super::definitions;
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::check::context::{BindingId, ConstructorId};
use crate::ml::check::{Resolution, Typing};
use crate::ml::syntax::tree::{ExprId, ExprKind, Item, Tree};
use crate::types::DeclarationId;

/// An outline is a convenience, so it is left empty unless the budget has this much for each part.
const BYTES_TO_SPARE: usize = 256;
/// A search gives up after following this many names, which may lead in a circle.
const MOST_HOPS: usize = 10_000;

/// An expression of an [`Outline`].
#[derive(Clone, Copy)]
pub struct PartId(u32);

/// What is wrong with a part.
#[derive(Clone, Copy, PartialEq)]
pub enum Aim {
    /// Its type, which any branch of an `if` or a `match` shows.
    Type,
    /// Its value, of which it is not known which branch gave it.
    Value,
}

/// The expressions of a program.
#[derive(Default)]
pub struct Outline {
    parts: Vec<Part>,
    definitions: HashMap<BindingId, PartId>,
    /// The first call of each requirement, by its position.
    calls: HashMap<usize, PartId>,
    /// Each `.label`.
    reads: Vec<Member>,
    result: Option<PartId>,
}

struct Part {
    span: Span,
    kind: Kind,
}

enum Kind {
    Other,
    /// It has that one's value, or an option or result of it.
    Same(PartId),
    Branch(PartId),
    Constructor(PartId),
    Function(PartId),
    /// A list, an array or a tuple.
    Items(Box<[PartId]>),
    /// Of the host, with its arguments.
    Call(Box<[PartId]>),
    Record(Box<Record>),
}

struct Record {
    fields: Vec<Member>,
    base: Option<PartId>,
}

struct Member {
    label: Box<str>,
    span: Span,
    value: PartId,
}

impl From<ExprId> for PartId {
    fn from(expr: ExprId) -> PartId {
        PartId(expr.0)
    }
}

impl Outline {
    pub(crate) fn of(tree: &Tree, typing: &Typing) -> Outline {
        let mut outline = Outline::default();
        if meter::bytes_left() / BYTES_TO_SPARE < tree.exprs.len() {
            return outline;
        }
        meter::keep_items::<Part>(tree.exprs.len() * 3 / 2);
        let definitions = definitions(tree, typing).into_iter();
        outline.definitions = definitions.map(|(binding, value)| (binding, value.into())).collect();
        outline.parts.reserve_exact(tree.exprs.len());
        for expr in tree.expr_ids() {
            let kind = outline.kind_of(expr, tree, typing);
            outline.parts.push(Part { span: tree[expr].span, kind });
        }
        if let Some(Item::Expression(last)) = tree.items.last() {
            outline.result = Some((*last).into());
        }
        outline
    }

    fn kind_of(&mut self, expr: ExprId, tree: &Tree, typing: &Typing) -> Kind {
        use ExprKind as E;
        let parts = |all: &[ExprId]| all.iter().map(|part| PartId::from(*part)).collect();
        let member = |label: &str, span, value: ExprId| {
            meter::keep(2 * size_of::<Member>() + label.len());
            Member { label: label.into(), span, value: value.into() }
        };
        match (&tree[expr].kind, typing[expr].resolution) {
            (E::Name(_), Resolution::Binding(id)) => {
                self.definitions.get(&id).map_or(Kind::Other, |value| Kind::Same(*value))
            }
            (
                E::Let(_, inner)
                | E::Local(_, inner)
                | E::Generic(_, inner)
                | E::Annotated(inner, _)
                | E::Coerced(inner, _),
                _,
            ) => Kind::Same((*inner).into()),
            (E::Sequence(steps), _) => Kind::Same(steps[steps.len() - 1].into()),
            (
                E::Construct(_, Some(inner)),
                Resolution::Constructor(ConstructorId::Variant(
                    DeclarationId::OPTION | DeclarationId::RESULT,
                    _,
                )),
            ) => Kind::Same((*inner).into()),
            (E::Construct(_, Some(inner)), _) => Kind::Constructor((*inner).into()),
            (E::If(_, first, _) | E::Try(first, _), _) => Kind::Branch((*first).into()),
            (E::Match(_, cases), _) => Kind::Branch(cases[0].body.into()),
            (E::Lambda(_, body), _) => Kind::Function((*body).into()),
            (E::Function(cases), _) if cases.len() == 1 => Kind::Function(cases[0].body.into()),
            (E::List(all) | E::Array(all) | E::Tuple(all), _) => Kind::Items(parts(all)),
            (E::Record { base, fields }, _) => {
                let fields = fields.iter().map(|field| {
                    member(
                        &field.label.name,
                        field.label.span.to(tree[field.value].span),
                        field.value,
                    )
                });
                Kind::Record(Box::new(Record {
                    fields: fields.collect(),
                    base: base.map(PartId::from),
                }))
            }
            (E::Field(_, label), _) => {
                self.reads.push(member(&label.name, label.span, expr));
                Kind::Other
            }
            (E::Apply { function, arguments, .. }, _) => match typing[*function].resolution {
                Resolution::Requirement(index) => {
                    self.calls.entry(index).or_insert(expr.into());
                    Kind::Call(parts(arguments))
                }
                _ => Kind::Other,
            },
            _ => Kind::Other,
        }
    }

    /// The value of a variable.
    pub fn definition(&self, binding: BindingId) -> Option<PartId> {
        self.definitions.get(&binding).copied()
    }

    /// The first call of the requirement at this position.
    pub fn call(&self, requirement: usize) -> Option<PartId> {
        self.calls.get(&requirement).copied()
    }

    /// The expression that the program ends with.
    pub fn result(&self) -> Option<PartId> {
        self.result
    }

    /// Where `part` is written.
    pub fn span(&self, part: PartId) -> Span {
        self.parts[part.0 as usize].span
    }

    /// The first `.label` that is inside `part`, or else the first of all.
    pub fn read_of(&self, label: &str, part: Option<PartId>) -> Option<Span> {
        let mut reads =
            self.reads.iter().filter(|read| *read.label == *label).map(|read| read.span);
        let is_inside = |read: &Span| part.is_some_and(|part| self.span(part).contains(*read));
        reads.clone().find(is_inside).or_else(|| reads.next())
    }

    /// The innermost place that `steps` are known to lead to from `root`, if they lead anywhere.
    pub fn locate<'s>(
        &self,
        root: PartId,
        steps: impl Iterator<Item = &'s Step>,
        aim: Aim,
    ) -> Option<Span> {
        let mut found = None;
        let mut part = root;
        for step in steps {
            let Some((inner, span)) = self.follow(part, step, aim) else { break };
            part = inner;
            found = Some(span);
        }
        found
    }

    fn follow(&self, mut part: PartId, step: &Step, aim: Aim) -> Option<(PartId, Span)> {
        let placed = |part: PartId| (part, self.span(part));
        for _ in 0..MOST_HOPS {
            part = match (&self.parts.get(part.0 as usize)?.kind, step) {
                (Kind::Same(inner), _) => *inner,
                (Kind::Branch(first), _) if aim == Aim::Type => *first,
                (Kind::Constructor(inner), Step::Case(_))
                | (Kind::Function(inner), Step::Result) => {
                    return Some(placed(*inner));
                }
                (Kind::Items(items), Step::AnyItem) => return items.first().copied().map(placed),
                (Kind::Items(items), Step::Item(index) | Step::Part(index))
                | (Kind::Call(items), Step::Parameter(index)) => {
                    return items.get(*index).copied().map(placed);
                }
                (Kind::Items(items), Step::Entry(index, _)) => {
                    let pair = *items.get(*index)?;
                    let value =
                        self.follow(pair, &Step::Part(1), aim).map_or(pair, |(value, _)| value);
                    return Some((value, self.span(pair)));
                }
                (Kind::Record(record), Step::Field(label)) => {
                    match record.fields.iter().find(|field| *field.label == **label) {
                        Some(field) => return Some((field.value, field.span)),
                        None => record.base?,
                    }
                }
                _ => return None,
            };
        }
        None
    }
}
