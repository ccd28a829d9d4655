//! Builds a record, a collection of pairs or a constructor from serde's entries.

use microcaml_runtime::convert::shape::{Field, Layout, Node};
use microcaml_runtime::convert::{Step, checked, send};
use microcaml_runtime::{Tag, Value, tick};
use serde::Serialize;
use serde::ser::{SerializeMap, SerializeStruct};

use super::kind::Kind;
use super::names::is_label_for;
use super::seen::Typed;
use super::sequence::list_of;
use super::variant::VariantBuilder;
use super::writer::{Writer, Written, write};
use super::{Crossed, Failure, loose};

pub(super) struct MapBuilder<'s> {
    writer: Writer<'s>,
    target: Target<'s>,
    /// The entries that are kept as pairs.
    pairs: Vec<Value>,
    /// The types of their keys and values, if any are kept.
    pair: Option<[Kind<'s>; 2]>,
    /// The key whose value comes next.
    key: Value,
}

enum Target<'s> {
    Pairs,
    Record { fields: &'s [Field], layout: Layout, values: Vec<Option<Value>> },
    Constructor(Option<Written>),
}

impl<'s> MapBuilder<'s> {
    pub(super) fn new(writer: Writer<'s>) -> Crossed<Self> {
        let Writer(kind) = writer;
        let loose = Some([Kind::LOOSE; 2]);
        let (target, pair) = match kind.node() {
            Some(Node::Record { fields, layout }) => {
                let keeps_others = matches!(*layout, Layout::Labelled(Some(row)) if !kind.shape().with(row).is_ignored());
                let values = vec![None; fields.len()];
                (Target::Record { fields, layout: *layout, values }, loose.filter(|_| keeps_others))
            }
            _ if writer.is_variant() => (Target::Constructor(None), None),
            _ if kind.is_loose() => (Target::Pairs, loose),
            _ => (Target::Pairs, Some(kind.pair().ok_or_else(|| writer.refusal("a map"))?)),
        };
        Ok(MapBuilder { writer, target, pairs: Vec::new(), pair, key: Value::UNIT })
    }

    /// Adds the entry, and says so, if the script has a field or a constructor for its `name`.
    fn add_named<T: Serialize + ?Sized>(&mut self, name: &str, value: &T) -> Crossed<bool> {
        match &mut self.target {
            Target::Pairs => return Ok(false),
            Target::Constructor(Some(_)) => {
                return Err(self.writer.refusal("a map of several entries"));
            }
            Target::Constructor(made) => {
                *made = Some(VariantBuilder::new(self.writer, name)?.holding(value)?)
            }
            Target::Record { fields, values, .. } => {
                checked(tick())?;
                let exact = fields.iter().position(|field| field.name == name);
                let is_free = |index: &usize| {
                    values[*index].is_none() && is_label_for(name, &fields[*index].name)
                };
                let index = exact.or_else(|| (0..fields.len()).find(is_free));
                // What is lent comes back as the script's record has it.
                let is_lost = exact.is_none() && (index.is_some() || self.pair.is_none());
                if is_lost && self.writer.0.shape().is_whole() {
                    let message = "a `&mut Serde` would lose the field";
                    return Err(Failure::new(format_args!(
                        "{message} `{name}`, which the script's record lacks"
                    )));
                }
                let Some(index) = index else { return Ok(false) };
                let value = write(value, self.writer.0.shape().with(fields[index].shape).into());
                let step = || Step::Field(name.to_owned().into());
                values[index] = Some(value.map_err(|failure| failure.within(step()))?);
            }
        }
        Ok(true)
    }

    fn add_pair<T: Serialize + ?Sized>(&mut self, value: &T) -> Crossed<()> {
        let Some([key_kind, value_kind]) = self.pair else { return Ok(()) };
        let key = Typed(self.key.take(), key_kind);
        let value = write(value, value_kind)
            .map_err(|failure| failure.within(key.step_to_value(self.pairs.len())))?;
        self.pairs.push(Value::block(Tag::FIRST, [key.0, value]));
        Ok(())
    }

    fn finish(self) -> Crossed<Written> {
        let Writer(kind) = self.writer;
        let pairs = list_of(&self.pairs)?;
        let loose = |pairs| Value::block(loose::ENTRIES, [pairs]);
        Ok(Written::Value(match self.target {
            Target::Constructor(made) => {
                return made.ok_or_else(|| self.writer.refusal("an empty map"));
            }
            Target::Pairs if kind.is_loose() => loose(pairs),
            Target::Pairs => send::in_form_of(kind.shape(), pairs)?,
            Target::Record { fields, layout, values } => {
                record(kind, fields, layout, values, self.pair.map(|_| loose(pairs)))?
            }
        }))
    }
}

/// An option that is not there is `None`.
fn record(
    kind: Kind<'_>,
    fields: &[Field],
    layout: Layout,
    values: Vec<Option<Value>>,
    others: Option<Value>,
) -> Crossed {
    let complete = |(Field { name, shape, .. }, value): (&Field, Option<Value>)| {
        let is_option = matches!(kind.shape().with(*shape).node(), Some(Node::Option(_)));
        value.or(is_option.then_some(Value::UNIT)).ok_or_else(|| {
            let failure =
                Failure::new(format_args!("the script needs the field `{name}`, which is missing"));
            failure.within(Step::Field(name.clone().into()))
        })
    };
    let mut values = fields.iter().zip(values).map(complete).collect::<Crossed<Vec<_>>>()?;
    Ok(match layout {
        Layout::Block => Value::block_from(Tag::FIRST, &mut values),
        Layout::Slots => Value::slots_from(&mut values),
        Layout::Labelled(_) => {
            let named = fields.iter().map(|field| field.label).zip(values);
            let others = others.map(|others| (loose::others_label(), others));
            Value::labelled(&mut others.into_iter().chain(named).collect::<Vec<_>>())
        }
    })
}

impl SerializeMap for MapBuilder<'_> {
    type Ok = Written;
    type Error = Failure;

    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Crossed<()> {
        let kind = self.pair.map_or(Kind::LOOSE, |[key, _]| key);
        self.key =
            write(key, kind).map_err(|failure| failure.within(Step::Item(self.pairs.len())))?;
        Ok(())
    }

    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Crossed<()> {
        let key = self.key.clone();
        let name = loose::text_of(&key).filter(|_| !matches!(self.target, Target::Pairs));
        match name {
            Some(name) if self.add_named(&String::from_utf8_lossy(name), value)? => Ok(()),
            _ => self.add_pair(value),
        }
    }

    fn end(self) -> Crossed<Written> {
        self.finish()
    }
}

impl SerializeStruct for MapBuilder<'_> {
    type Ok = Written;
    type Error = Failure;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Crossed<()> {
        if self.add_named(name, value)? || self.pair.is_none() {
            return Ok(());
        }
        self.serialize_key(name)?;
        self.add_pair(value)
    }

    fn end(self) -> Crossed<Written> {
        self.finish()
    }
}
