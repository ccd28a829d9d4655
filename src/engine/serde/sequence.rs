//! Builds a list, an array, a table or a tuple from serde's items.

use microcaml_runtime::convert::shape::Node;
use microcaml_runtime::convert::{Step, send};
use microcaml_runtime::{Tag, Value};
use serde::Serialize;
use serde::ser::{SerializeSeq, SerializeTuple, SerializeTupleStruct};

use super::kind::Kind;
use super::writer::{Writer, Written, write};
use super::{Crossed, Failure, loose};

pub(super) struct SequenceBuilder<'s> {
    writer: Writer<'s>,
    items: Vec<Value>,
}

pub(super) fn list_of(items: &[Value]) -> Crossed {
    Ok(send::list(items, |item: &Value| Ok(item.clone()))?)
}

impl<'s> SequenceBuilder<'s> {
    pub(super) fn new(writer: Writer<'s>) -> Crossed<Self> {
        let Writer(kind) = writer;
        let is_sequence =
            matches!(kind.node(), Some(Node::List(_) | Node::Array(_) | Node::Table(_)));
        match is_sequence || kind.is_loose() || kind.parts().is_some() {
            true => Ok(SequenceBuilder { writer, items: Vec::new() }),
            false => Err(writer.refusal("a sequence")),
        }
    }

    pub(super) fn add<T: Serialize + ?Sized>(&mut self, item: &T) -> Crossed<()> {
        let (Writer(kind), index) = (self.writer, self.items.len());
        let (kind, step) = match kind.parts().map(|parts| parts.get(index)) {
            Some(Some(part)) => (kind.shape().with(*part).into(), Step::Part(index)),
            Some(None) => return Err(self.writer.refusal("more items")),
            None if kind.is_loose() => (Kind::LOOSE, Step::Item(index)),
            None => (kind.shape().part(0).into(), Step::Item(index)),
        };
        self.items.push(write(item, kind).map_err(|failure| failure.within(step))?);
        Ok(())
    }

    pub(super) fn finish(mut self) -> Crossed<Written> {
        let Writer(kind) = self.writer;
        Ok(Written::Value(match kind.parts() {
            Some(parts) if parts.len() > self.items.len() => {
                return Err(self.writer.refusal("fewer items"));
            }
            Some(_) => Value::block_from(Tag::FIRST, &mut self.items),
            None if kind.is_loose() => Value::block(loose::ITEMS, [list_of(&self.items)?]),
            None => send::in_form_of(kind.shape(), list_of(&self.items)?)?,
        }))
    }
}

macro_rules! serde_traits {
    ($($trait:ident $add:ident),*) => {$(
        impl $trait for SequenceBuilder<'_> {
            type Ok = Written;
            type Error = Failure;

            fn $add<T: Serialize + ?Sized>(&mut self, item: &T) -> Crossed<()> {
                self.add(item)
            }

            fn end(self) -> Crossed<Written> {
                self.finish()
            }
        }
    )*};
}
serde_traits!(SerializeSeq serialize_element, SerializeTuple serialize_element, SerializeTupleStruct serialize_field);
