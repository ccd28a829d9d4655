//! Builds a constructor that holds something. As a loose value it is a map of one entry, as in JSON.

use microcaml_runtime::convert::Step;
use microcaml_runtime::convert::shape::Form;
use microcaml_runtime::{Tag, Value};
use serde::Serialize;
use serde::ser::{SerializeStruct, SerializeStructVariant, SerializeTupleVariant};

use super::kind::Kind;
use super::map::MapBuilder;
use super::names::Constructor;
use super::sequence::{SequenceBuilder, list_of};
use super::writer::{Writer, Written, write};
use super::{Crossed, Failure, loose};

/// `Content` builds what it holds.
pub(super) struct VariantBuilder<'s, Content> {
    head: Head<'s>,
    content: Content,
}

struct Head<'s> {
    name: String,
    /// `None` for a loose value.
    tag: Option<Tag>,
    holds: Kind<'s>,
}

impl Head<'_> {
    fn placed<T>(&self, crossed: Crossed<T>) -> Crossed<T> {
        crossed.map_err(|failure| failure.within(Step::Case(self.name.clone().into())))
    }

    fn around(&self, content: Crossed) -> Crossed<Written> {
        let content = self.placed(content)?;
        Ok(Written::Value(match (self.tag, self.holds) {
            (Some(tag), Kind::Arguments(..)) => {
                Value::block_from(tag, &mut content.fields().to_vec())
            }
            (Some(tag), Kind::Type(_)) => Value::block(tag, [content]),
            (None, _) => {
                let entry = Value::block(Tag::FIRST, [write(&self.name, Kind::LOOSE)?, content]);
                Value::block(loose::ENTRIES, [list_of(&[entry])?])
            }
        }))
    }

    fn around_built(&self, content: Crossed<Written>) -> Crossed<Written> {
        self.around(content.and_then(|content| content.into_value(self.holds)))
    }
}

impl<'s> VariantBuilder<'s, ()> {
    pub(super) fn new(writer: Writer<'s>, name: &str) -> Crossed<Self> {
        let (tag, holds) = match writer.0 {
            kind if kind.is_loose() => (None, Kind::LOOSE),
            _ if !writer.is_variant() => {
                return Err(writer.refusal(&format!("the variant `{name}`")));
            }
            kind => match writer.constructor(name)? {
                Constructor { form: Form::Block(tag), arguments, .. } => {
                    (Some(tag), Kind::of_arguments(arguments, kind.shape()))
                }
                Constructor { name, .. } => {
                    return Err(Failure::new(format_args!("the script's `{name}` holds nothing")));
                }
            },
        };
        Ok(VariantBuilder { head: Head { name: name.to_owned(), tag, holds }, content: () })
    }

    pub(super) fn holding<T: Serialize + ?Sized>(self, content: &T) -> Crossed<Written> {
        self.head.around(write(content, self.head.holds))
    }

    pub(super) fn built_by<Content>(
        self,
        start: fn(Writer<'s>) -> Crossed<Content>,
    ) -> Crossed<VariantBuilder<'s, Content>> {
        let content = self.head.placed(start(Writer::inside_options(self.head.holds).0))?;
        Ok(VariantBuilder { head: self.head, content })
    }
}

impl SerializeTupleVariant for VariantBuilder<'_, SequenceBuilder<'_>> {
    type Ok = Written;
    type Error = Failure;

    fn serialize_field<T: Serialize + ?Sized>(&mut self, item: &T) -> Crossed<()> {
        self.head.placed(self.content.add(item))
    }

    fn end(self) -> Crossed<Written> {
        self.head.around_built(self.content.finish())
    }
}

impl SerializeStructVariant for VariantBuilder<'_, MapBuilder<'_>> {
    type Ok = Written;
    type Error = Failure;

    fn serialize_field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Crossed<()> {
        self.head.placed(self.content.serialize_field(name, value))
    }

    fn end(self) -> Crossed<Written> {
        self.head.around_built(self.content.end())
    }
}
