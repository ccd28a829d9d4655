//! The outermost part of a script's value, in serde's terms.

use microcaml_runtime::Value;
use microcaml_runtime::convert::shape::{Base, Field, Form, Layout, Node, ShapeId};
use microcaml_runtime::convert::{Step, receive};

use super::kind::Kind;
use super::loose::{self, Number};
use super::names::constructors;
use super::{Crossed, Failure};

/// A value with its type.
#[derive(Clone)]
pub(super) struct Typed<'s>(pub(super) Value, pub(super) Kind<'s>);

pub(super) enum Key<'s> {
    Label(&'s str),
    Value(Typed<'s>),
}

pub(super) type Items<'v, 's> = Box<dyn Iterator<Item = (Step, Typed<'s>)> + 'v>;
pub(super) type Entries<'v, 's> = Box<dyn Iterator<Item = (Key<'s>, Typed<'s>)> + 'v>;

pub(super) enum Seen<'v, 's> {
    Unit,
    Option(Option<Typed<'s>>),
    Bool(bool),
    Number(Number),
    Char(char),
    Text(&'v Value),
    Bytes(&'v Value),
    Items(Items<'v, 's>),
    Entries(Entries<'v, 's>),
    Constructor(&'s str, Option<Typed<'s>>),
}

fn items<'v, 's: 'v>(values: impl Iterator<Item = Value> + 'v, kind: Kind<'s>) -> Seen<'v, 's> {
    let typed = move |(index, item)| (Step::Item(index), Typed(item, kind));
    Seen::Items(Box::new(values.enumerate().map(typed)))
}

fn entries<'v, 's: 'v>(
    pairs: impl Iterator<Item = Value> + 'v,
    [key, value]: [Kind<'s>; 2],
) -> Entries<'v, 's> {
    Box::new(pairs.map(move |pair| {
        (Key::Value(Typed(pair.field(0).clone(), key)), Typed(pair.field(1).clone(), value))
    }))
}

fn loose_entries<'v, 's: 'v>(value: &'v Value) -> Entries<'v, 's> {
    entries(value.field(0).elements().cloned(), [Kind::LOOSE; 2])
}

impl<'s> Typed<'s> {
    pub(super) fn see(&self) -> Crossed<Seen<'_, 's>> {
        let Typed(value, kind) = self;
        let shape = kind.shape();
        if let Some(parts) = kind.parts() {
            let part = move |(index, id): (usize, &ShapeId)| {
                (Step::Part(index), Typed(value.field(index).clone(), shape.with(*id).into()))
            };
            return Ok(Seen::Items(Box::new(parts.iter().enumerate().map(part))));
        }
        let Some(node) = kind.node() else { return Ok(self.see_loose()) };
        Ok(match node {
            Node::Base(Base::Unit) => Seen::Unit,
            Node::Base(Base::Bool) => Seen::Bool(value.is_true()),
            Node::Base(Base::Int) => Seen::Number(Number::Signed(value.as_int().into())),
            Node::Base(Base::Float) => Seen::Number(Number::Float(value.as_float())),
            Node::Base(Base::Char) => Seen::Char(receive::char(value.as_int())?),
            Node::Base(Base::String) => Seen::Text(value),
            Node::Option(_) => Seen::Option(
                value.fields().first().map(|content| Typed(content.clone(), shape.part(0).into())),
            ),
            Node::List(_) | Node::Array(_) => {
                items(receive::each_item(value)?, shape.part(0).into())
            }
            Node::Table(_) => self.as_entries()?.map_or(Seen::Unit, Seen::Entries),
            Node::Record { fields, layout } => Seen::Entries(self.fields(fields, *layout)),
            node => {
                let mut all = constructors(node).into_iter();
                let found = all.find(|constructor| constructor.form == Form::of(value));
                let found = found.ok_or_else(|| Failure::new("the value has no serde form"))?;
                let kind = Kind::of_arguments(found.arguments, shape);
                let content = match found.arguments {
                    [] => None,
                    [_] => Some(Typed(value.field(0).clone(), kind)),
                    _ => Some(Typed(value.clone(), kind)),
                };
                Seen::Constructor(found.name, content)
            }
        })
    }

    /// The step to the value that has this key, in the entry numbered `index`.
    pub(super) fn step_to_value(&self, index: usize) -> Step {
        match self.see() {
            Ok(Seen::Text(key)) => Step::entry(index, key.bytes()),
            _ => Step::Item(index),
        }
    }

    fn see_loose(&self) -> Seen<'_, 's> {
        let value = &self.0;
        match value.tag() {
            Some(loose::BOOL) => Seen::Bool(value.field(0).is_true()),
            Some(loose::NUMBER) => Seen::Number(Number::from_loose(value)),
            Some(loose::TEXT) => Seen::Text(value.field(0)),
            Some(loose::BYTES) => Seen::Bytes(value.field(0)),
            Some(loose::ITEMS) => items(value.field(0).elements().cloned(), Kind::LOOSE),
            Some(loose::ENTRIES) => Seen::Entries(loose_entries(value)),
            _ => Seen::Unit,
        }
    }

    /// A list, an array or a table of pairs, as a map. The first binding of a key comes last, and so wins.
    pub(super) fn as_entries(&self) -> Crossed<Option<Entries<'_, 's>>> {
        let Some(kinds) = self.1.pair() else { return Ok(None) };
        Ok(Some(entries(self.pairs()?.into_iter().rev(), kinds)))
    }

    /// A table, as a list of pairs.
    pub(super) fn as_items(&self) -> Crossed<Seen<'_, 's>> {
        match self.1.node() {
            Some(Node::Table(_)) => {
                Ok(items(self.pairs()?.into_iter(), self.1.shape().part(0).into()))
            }
            _ => self.see(),
        }
    }

    fn pairs(&self) -> Crossed<Vec<Value>> {
        let same = |pair: &Value| Ok(pair.clone());
        Ok(match self.1.node() {
            Some(Node::Table(_)) => receive::bindings(&self.0, same)?,
            _ => receive::items(&self.0, same)?,
        })
    }

    fn fields(&self, fields: &'s [Field], layout: Layout) -> Entries<'_, 's> {
        let Typed(record, kind) = self;
        let is_labelled = matches!(layout, Layout::Labelled(_));
        let named = fields.iter().enumerate().filter_map(move |(index, field)| {
            let position = if is_labelled { record.position_of(field.label)? } else { index };
            let typed = Typed(record.record_field(position), kind.shape().with(field.shape).into());
            Some((Key::Label(&field.name), typed))
        });
        let others = is_labelled.then(|| record.position_of(loose::others_label())).flatten();
        Box::new(named.chain(others.into_iter().flat_map(|at| loose_entries(record.field(at)))))
    }
}
