//! From a script's value to a serde type.

use microcaml_runtime::Value;
use microcaml_runtime::convert::shape::Node;
use microcaml_runtime::convert::{Shape, Step, nested, receive};
use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, Deserializer, Visitor};

use super::loose::Number;
use super::names::{best, is_label_for, is_same_constructor};
use super::seen::{Entries, Items, Key, Seen, Typed};
use super::{Crossed, Failure};

/// Serde's types drop, print and compare by recursion, so a script may not build one that is deeper.
const DEEPEST: usize = 256;

type Names = &'static [&'static str];

pub(super) struct Reader<'s> {
    typed: Typed<'s>,
    depth: usize,
    is_key: bool,
}

struct Sequence<'v, 's> {
    items: Items<'v, 's>,
    depth: usize,
}

struct Map<'v, 's> {
    entries: Entries<'v, 's>,
    /// The names that the Rust type has, and whether one of them stands for a label.
    expected: (Names, fn(&str, &str) -> bool),
    /// Whether a label names a constructor.
    is_variant: bool,
    count: usize,
    next: Option<(Key<'s>, Typed<'s>)>,
    depth: usize,
}

/// Reads a part of a value that is `depth` levels deep.
fn read<'de, S: DeserializeSeed<'de>>(
    seed: S,
    typed: Typed<'_>,
    depth: usize,
    is_key: bool,
) -> Crossed<S::Value> {
    if depth == DEEPEST {
        return Err(Failure::new(format_args!("the value is more than {DEEPEST} levels deep")));
    }
    nested(|| Ok(seed.deserialize(Reader { typed, depth: depth + 1, is_key })))?
}

impl<'s> Reader<'s> {
    pub(super) fn of(value: Value, shape: Shape<'s>) -> Reader<'s> {
        Reader { typed: Typed(value, shape.into()), depth: 0, is_key: false }
    }

    fn map<'v>(&self, entries: Entries<'v, 's>, fields: Names) -> Map<'v, 's> {
        let expected = (fields, is_label_for as _);
        Map { entries, expected, is_variant: false, count: 0, next: None, depth: self.depth }
    }

    fn variant<'v>(&self, name: &'s str, content: Typed<'s>, variants: Names) -> Map<'v, 's>
    where
        's: 'v,
    {
        let entries = Box::new([(Key::Label(name), content)].into_iter());
        Map {
            expected: (variants, is_same_constructor),
            is_variant: true,
            ..self.map(entries, &[])
        }
    }

    /// The content of a `Some` stands for it, as it does in JSON.
    fn without_some(mut self) -> Crossed<Self> {
        while matches!(self.typed.1.node(), Some(Node::Option(_))) {
            let Seen::Option(Some(content)) = self.typed.see()? else { break };
            self.typed = content;
        }
        Ok(self)
    }

    fn visit<'de, V: Visitor<'de>>(&self, seen: Seen<'_, 's>, visitor: V) -> Crossed<V::Value> {
        match seen {
            Seen::Unit | Seen::Option(None) => visitor.visit_unit(),
            Seen::Option(Some(content)) => self.visit(content.see()?, visitor),
            Seen::Bool(truth) => visitor.visit_bool(truth),
            Seen::Number(number) => visit_number(number, visitor),
            Seen::Char(character) => visitor.visit_char(character),
            Seen::Text(text) => visitor.visit_str(receive::text(text)?),
            Seen::Bytes(bytes) => visitor.visit_bytes(receive::bytes(bytes)?),
            Seen::Items(items) => {
                let mut sequence = Sequence { items, depth: self.depth };
                let value = visitor.visit_seq(&mut sequence)?;
                match sequence.items.next() {
                    Some(_) => Err(Failure::new("the script gives more items than Rust needs")),
                    None => Ok(value),
                }
            }
            Seen::Entries(entries) => visitor.visit_map(self.map(entries, &[])),
            Seen::Constructor(name, None) => visitor.visit_str(name),
            Seen::Constructor(name, Some(content)) => {
                visitor.visit_map(self.variant(name, content, &[]))
            }
        }
    }
}

fn visit_number<'de, V: Visitor<'de>>(number: Number, visitor: V) -> Crossed<V::Value> {
    match number {
        Number::Float(number) => visitor.visit_f64(number),
        Number::Signed(number) => match i64::try_from(number) {
            Ok(number) => visitor.visit_i64(number),
            Err(_) => visitor.visit_i128(number),
        },
        Number::Unsigned(number) => match u64::try_from(number) {
            Ok(number) => visitor.visit_u64(number),
            Err(_) => visitor.visit_u128(number),
        },
    }
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Failure;

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char unit unit_struct tuple tuple_struct identifier
    }

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        self.visit(self.typed.see()?, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        visitor.visit_unit()
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        let typed = match self.typed.see()? {
            Seen::Unit | Seen::Option(None) => return visitor.visit_none(),
            Seen::Option(Some(content)) => content,
            _ => self.typed.clone(),
        };
        visitor.visit_some(Reader { typed, ..self })
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Crossed<V::Value> {
        visitor.visit_newtype_struct(self)
    }

    /// JSON has only text for keys.
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        match self.typed.see()? {
            Seen::Number(Number::Signed(key)) if self.is_key => {
                visitor.visit_string(key.to_string())
            }
            Seen::Number(Number::Unsigned(key)) if self.is_key => {
                visitor.visit_string(key.to_string())
            }
            seen => self.visit(seen, visitor),
        }
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        self.deserialize_str(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        match self.typed.see()? {
            Seen::Text(text) => visitor.visit_bytes(receive::bytes(text)?),
            seen => self.visit(seen, visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        let this = self.without_some()?;
        this.visit(this.typed.as_items()?, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Crossed<V::Value> {
        self.deserialize_struct("", &[], visitor)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: Names,
        visitor: V,
    ) -> Crossed<V::Value> {
        let this = self.without_some()?;
        let seen =
            this.typed.as_entries()?.map_or_else(|| this.typed.see(), |all| Ok(Seen::Entries(all)));
        match seen? {
            Seen::Entries(entries) => visitor.visit_map(this.map(entries, fields)),
            // The type of `[]` may not say that its items are pairs.
            Seen::Items(_) if this.typed.0.tag().is_none() => {
                visitor.visit_map(this.map(Box::new(std::iter::empty()), fields))
            }
            seen => this.visit(seen, visitor),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Names,
        visitor: V,
    ) -> Crossed<V::Value> {
        let this = self.without_some()?;
        match this.typed.see()? {
            Seen::Constructor(name, None) => {
                let name = best(variants, |own| own, name, is_same_constructor).unwrap_or(name);
                visitor.visit_enum(StrDeserializer::new(name))
            }
            Seen::Constructor(name, Some(content)) => visitor
                .visit_enum(MapAccessDeserializer::new(this.variant(name, content, variants))),
            Seen::Text(name) => visitor.visit_enum(StrDeserializer::new(receive::text(name)?)),
            Seen::Entries(entries) => {
                visitor.visit_enum(MapAccessDeserializer::new(this.map(entries, variants)))
            }
            seen => this.visit(seen, visitor),
        }
    }
}

impl<'de> de::SeqAccess<'de> for Sequence<'_, '_> {
    type Error = Failure;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Crossed<Option<S::Value>> {
        let Some((step, item)) = self.items.next() else { return Ok(None) };
        read(seed, item, self.depth, false).map(Some).map_err(|failure| failure.within(step))
    }
}

impl<'de> de::MapAccess<'de> for Map<'_, '_> {
    type Error = Failure;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Crossed<Option<S::Value>> {
        self.next = self.entries.next();
        self.count += 1;
        match &self.next {
            None => Ok(None),
            Some((Key::Label(label), _)) => {
                let (names, is_alike) = self.expected;
                let name = best(names, |own| own, label, is_alike).unwrap_or(label);
                seed.deserialize(StrDeserializer::new(name)).map(Some)
            }
            Some((Key::Value(key), _)) => read(seed, key.clone(), self.depth, true).map(Some),
        }
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Crossed<S::Value> {
        let (key, value) = self.next.take().ok_or_else(|| Failure::new("a value has no key"))?;
        read(seed, value, self.depth, false).map_err(|failure| {
            failure.within(match key {
                Key::Label(name) if self.is_variant => Step::Case(name.to_owned().into()),
                Key::Label(name) => Step::Field(name.to_owned().into()),
                Key::Value(key) => key.step_to_value(self.count - 1),
            })
        })
    }
}
