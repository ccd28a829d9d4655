//! From a serde type to a script's value. What the script does not read is not serialized.

use microcaml_runtime::convert::shape::{Base, Form, Node};
use microcaml_runtime::convert::{checked, nested, send};
use microcaml_runtime::{Tag, Value, Vm};
use serde::{Serialize, Serializer};

use super::kind::Kind;
use super::loose::{self, Number};
use super::map::MapBuilder;
use super::names::{Constructor, best, constructors, is_same_constructor};
use super::sequence::SequenceBuilder;
use super::variant::VariantBuilder;
use super::{Crossed, Failure};

/// Makes a value of a type that is no option.
#[derive(Clone, Copy)]
pub(super) struct Writer<'s>(pub(super) Kind<'s>);

pub(super) enum Written {
    /// `None` or `()`, inside so many `Some`s.
    Null(usize),
    Value(Value),
}

pub(super) fn write<T: Serialize + ?Sized>(value: &T, kind: Kind<'_>) -> Crossed {
    if kind.is_ignored() {
        return Ok(Value::UNIT);
    }
    let (writer, _) = Writer::inside_options(kind);
    nested(|| Ok(value.serialize(writer)))??.into_value(kind)
}

impl Written {
    /// Anything but null is the content of as many options as `kind` has.
    pub(super) fn into_value(self, kind: Kind<'_>) -> Crossed {
        let (writer, options) = Writer::inside_options(kind);
        let (content, somes) = match self {
            Written::Value(value) => (value, options),
            Written::Null(somes) if somes < options => (Value::UNIT, somes),
            Written::Null(_) if writer.0.is_loose() || writer.base() == Some(Base::Unit) => {
                (Value::UNIT, options)
            }
            Written::Null(_) => return Err(writer.refusal("null")),
        };
        Ok((0..somes).fold(content, |content, _| Value::block(Tag::FIRST, [content])))
    }
}

fn tagged(tag: Tag, content: Value) -> Crossed<Written> {
    Ok(Written::Value(Value::block(tag, [content])))
}

impl<'s> Writer<'s> {
    /// Also gives how many options `kind` has around that type.
    pub(super) fn inside_options(mut kind: Kind<'s>) -> (Writer<'s>, usize) {
        let mut options = 0;
        while let Some(Node::Option(content)) = kind.node() {
            (kind, options) = (kind.shape().with(*content).into(), options + 1);
        }
        (Writer(kind), options)
    }

    pub(super) fn refusal(self, given: &str) -> Failure {
        Failure::new(format_args!(
            "the script needs {} here, but the host gives {given}",
            self.0.in_words()
        ))
    }

    fn base(self) -> Option<Base> {
        if let Some(Node::Base(base)) = self.0.node() { Some(*base) } else { None }
    }

    fn number(self, number: Number) -> Crossed<Written> {
        let float = number.nearest_float();
        let value = match (self.base(), number) {
            _ if self.0.is_loose() => number.to_loose(),
            (Some(Base::Int), Number::Signed(number)) => Value::int(send::raw_int(&number)?),
            (Some(Base::Int), Number::Unsigned(number)) => Value::int(send::raw_int(&number)?),
            (Some(Base::Float), _)
                if number.magnitude().is_none_or(|exact| exact == float.abs() as u128) =>
            {
                Value::float(float)
            }
            (Some(Base::Float), _) => return Err(self.refusal("an integer that no float equals")),
            (_, Number::Float(_)) => return Err(self.refusal("a float")),
            _ => return Err(self.refusal("an integer")),
        };
        Ok(Written::Value(value))
    }

    pub(super) fn is_variant(self) -> bool {
        matches!(self.0.node(), Some(Node::Variant(_) | Node::Result(..)))
    }

    pub(super) fn constructor(self, name: &str) -> Crossed<Constructor<'s>> {
        let all = self.0.node().map(constructors).unwrap_or_default();
        best(&all, |constructor| constructor.name, name, is_same_constructor).ok_or_else(|| {
            let names: Vec<&str> = all.iter().map(|constructor| constructor.name).collect();
            Failure::new(format_args!("{name:?} is none of the script's `{}`", names.join(" | ")))
        })
    }
}

macro_rules! numbers {
    ($($case:ident: $($method:ident $type:ty),*;)*) => {$($(
        fn $method(self, number: $type) -> Crossed<Written> {
            self.number(Number::$case(number.into()))
        }
    )*)*};
}

impl<'s> Serializer for Writer<'s> {
    type Ok = Written;
    type Error = Failure;
    type SerializeSeq = SequenceBuilder<'s>;
    type SerializeTuple = SequenceBuilder<'s>;
    type SerializeTupleStruct = SequenceBuilder<'s>;
    type SerializeTupleVariant = VariantBuilder<'s, SequenceBuilder<'s>>;
    type SerializeMap = MapBuilder<'s>;
    type SerializeStruct = MapBuilder<'s>;
    type SerializeStructVariant = VariantBuilder<'s, MapBuilder<'s>>;

    numbers! {
        Signed: serialize_i8 i8, serialize_i16 i16, serialize_i32 i32, serialize_i64 i64, serialize_i128 i128;
        Unsigned: serialize_u8 u8, serialize_u16 u16, serialize_u32 u32, serialize_u64 u64, serialize_u128 u128;
        Float: serialize_f32 f32, serialize_f64 f64;
    }

    fn serialize_bool(self, truth: bool) -> Crossed<Written> {
        match self.base() {
            Some(Base::Bool) => Ok(Written::Value(Value::int(truth.into()))),
            _ if self.0.is_loose() => tagged(loose::BOOL, Value::int(truth.into())),
            _ => Err(self.refusal("a boolean")),
        }
    }

    fn serialize_char(self, character: char) -> Crossed<Written> {
        self.serialize_str(character.encode_utf8(&mut [0; 4]))
    }

    fn serialize_str(self, text: &str) -> Crossed<Written> {
        let value = match (self.base(), text.parse::<char>()) {
            _ if self.0.is_loose() => return tagged(loose::TEXT, send::string(text)?),
            (Some(Base::String), _) => send::string(text)?,
            (Some(Base::Char), Ok(character)) => Value::int(send::raw_char(&character)?),
            _ if self.is_variant() => match self.constructor(text)? {
                Constructor { form: Form::Constant(number), .. } => Value::int(number),
                Constructor { name, .. } => {
                    return Err(Failure::new(format_args!(
                        "the script's `{name}` must hold something"
                    )));
                }
            },
            _ => return Err(self.refusal("a string")),
        };
        Ok(Written::Value(value))
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Crossed<Written> {
        match self.base() {
            Some(Base::String) => Ok(Written::Value(checked(Vm::text(bytes))?)),
            _ if self.0.is_loose() => tagged(loose::BYTES, checked(Vm::text(bytes))?),
            _ => self.collect_seq(bytes),
        }
    }

    fn serialize_none(self) -> Crossed<Written> {
        Ok(Written::Null(0))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, content: &T) -> Crossed<Written> {
        match content.serialize(self)? {
            Written::Null(somes) => Ok(Written::Null(somes + 1)),
            written => Ok(written),
        }
    }

    fn serialize_unit(self) -> Crossed<Written> {
        self.serialize_none()
    }

    fn serialize_unit_struct(self, _: &str) -> Crossed<Written> {
        self.serialize_none()
    }

    fn serialize_unit_variant(self, _: &str, _: u32, name: &str) -> Crossed<Written> {
        self.serialize_str(name)
    }

    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        _: &str,
        content: &T,
    ) -> Crossed<Written> {
        nested(|| Ok(content.serialize(self)))?
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &str,
        _: u32,
        name: &str,
        content: &T,
    ) -> Crossed<Written> {
        VariantBuilder::new(self, name)?.holding(content)
    }

    fn serialize_seq(self, _: Option<usize>) -> Crossed<SequenceBuilder<'s>> {
        SequenceBuilder::new(self)
    }

    fn serialize_tuple(self, _: usize) -> Crossed<SequenceBuilder<'s>> {
        SequenceBuilder::new(self)
    }

    fn serialize_tuple_struct(self, _: &str, _: usize) -> Crossed<SequenceBuilder<'s>> {
        SequenceBuilder::new(self)
    }

    fn serialize_tuple_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Crossed<Self::SerializeTupleVariant> {
        VariantBuilder::new(self, name)?.built_by(SequenceBuilder::new)
    }

    fn serialize_map(self, _: Option<usize>) -> Crossed<MapBuilder<'s>> {
        MapBuilder::new(self)
    }

    fn serialize_struct(self, _: &str, _: usize) -> Crossed<MapBuilder<'s>> {
        MapBuilder::new(self)
    }

    fn serialize_struct_variant(
        self,
        _: &str,
        _: u32,
        name: &str,
        _: usize,
    ) -> Crossed<Self::SerializeStructVariant> {
        VariantBuilder::new(self, name)?.built_by(MapBuilder::new)
    }
}
