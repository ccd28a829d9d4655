//! Converts the types that derive `Data`. Fields and constructors are matched by name, so the script
//! may declare them in any order, or not at all.

use microcaml_compiler::Representation;
use microcaml_runtime::convert::{self, Converted, Pending, receive};
use microcaml_runtime::{Label, Tag, Value};

use super::data::{Fields, FromScript, HostCase, HostType, IntoScript};
use super::shape::{Layout, Node, Shape};

/// Sends the field with this number, as the script type given.
type SendField<'f> = &'f dyn Fn(usize, Shape<'_>) -> Converted;

struct Constructor<'s> {
    representation: Representation,
    arguments: Vec<Shape<'s>>,
}

impl<'s> Constructor<'s> {
    fn argument(&self, index: usize) -> Shape<'s> {
        self.arguments.get(index).copied().unwrap_or(Shape::ANY)
    }
}

fn cases<T: IntoScript>() -> &'static [HostCase] {
    if let HostType::Derived(_, cases) = T::describe() { cases } else { &[] }
}

pub(super) fn is_record(fields: Fields) -> bool {
    fields.first().is_some_and(|field| !field.name.is_empty())
}

/// The script's side of a constructor. One that the script never looks at is a block whose tag is
/// its number.
fn constructor<'s>(name: &str, number: usize, shape: Shape<'s>) -> Constructor<'s> {
    let cases = if let Some(Node::Variant(cases)) = shape.node() { &cases[..] } else { &[] };
    match cases.iter().find(|case| case.name == name) {
        Some(case) => Constructor {
            representation: case.representation,
            arguments: case.arguments.iter().map(|id| shape.with(*id)).collect(),
        },
        None => Constructor {
            representation: Representation::Block(Tag(number as u16)),
            arguments: Vec::new(),
        },
    }
}

/// Converts the variant numbered `case` of `T`.
pub fn send_case<T: IntoScript>(case: usize, shape: Shape<'_>, field: SendField<'_>) -> Converted {
    let HostCase { name, fields } = cases::<T>()[case];
    convert::nested(|| {
        if name.is_empty() {
            return send_record(fields, shape, field);
        }
        let constructor = constructor(name, case, shape);
        let argument = |index| constructor.argument(index);
        Ok(match constructor.representation {
            Representation::Block(tag) if is_record(fields) => {
                Value::block(tag, [send_record(fields, argument(0), field)?])
            }
            Representation::Block(tag) => Value::block_from(
                tag,
                &mut (0..fields.len())
                    .map(|index| field(index, argument(index)))
                    .collect::<Converted<Vec<_>>>()?,
            ),
            Representation::Constant(number) | Representation::Exception(number) => {
                Value::int(number.into())
            }
        })
    })
}

fn send_record(fields: Fields, shape: Shape<'_>, field: SendField<'_>) -> Converted {
    let (wanted, layout) = match shape.node() {
        Some(Node::Record { fields, layout }) => (&fields[..], Some(*layout)),
        _ => (&[][..], None),
    };
    let mut names: Vec<&str> = wanted.iter().map(|field| &*field.name).collect();
    // The fields that a row variable stands for may come back to Rust, so they go along.
    if matches!(layout, None | Some(Layout::Labelled(Some(_)))) {
        names = fields.iter().map(|field| field.name).collect();
        names.sort_unstable();
    }
    let value = |name: &&str| {
        let shape = wanted
            .iter()
            .find(|field| field.name == *name)
            .map_or(Shape::ANY, |field| shape.with(field.shape));
        field(fields.iter().take_while(|field| field.name != *name).count(), shape)
    };
    let mut values = names.iter().map(value).collect::<Converted<Vec<Value>>>()?;
    Ok(match layout {
        Some(Layout::Block) => Value::block_from(Tag::FIRST, &mut values),
        Some(Layout::Slots) => Value::slots_from(&mut values),
        _ => Value::labelled(&mut names.into_iter().map(Label::of).zip(values).collect::<Vec<_>>()),
    })
}

/// The fields of a value that is on its way to Rust.
pub struct Parts<'s>(Vec<(Value, Shape<'s>)>);

impl Parts<'_> {
    /// Converts the field with this number.
    pub fn take<T: FromScript>(&self, index: usize) -> Converted<Pending<T>> {
        let (value, shape) = &self.0[index];
        Pending::of(|| T::receive(value, *shape))
    }
}

/// Finds which variant of `T` a value is, and lets `build` make it.
pub fn receive_case<T: IntoScript>(
    value: &Value,
    shape: Shape<'_>,
    build: impl FnOnce(usize, &Parts<'_>) -> Converted<T>,
) -> Converted<T> {
    let built = value
        .tag()
        .map_or_else(|| Representation::Constant(value.as_int() as u32), Representation::Block);
    let cases = cases::<T>();
    let case = (0..cases.len())
        .find(|case| constructor(cases[*case].name, *case, shape).representation == built)
        .unwrap_or(0);
    let HostCase { name, fields } = cases[case];
    let constructor = constructor(name, case, shape);
    let argument = |index| constructor.argument(index);
    let parts = match name {
        "" => record_parts(value, fields, shape),
        _ if is_record(fields) => record_parts(value.field(0), fields, argument(0)),
        _ => value.fields().iter().cloned().zip((0..).map(argument)).collect(),
    };
    receive::recursive(|| build(case, &Parts(parts)))
}

fn record_parts<'s>(record: &Value, fields: Fields, shape: Shape<'s>) -> Vec<(Value, Shape<'s>)> {
    let known =
        if let Some(Node::Record { fields, .. }) = shape.node() { &fields[..] } else { &[] };
    let part = |name: &str| match known.iter().position(|field| field.name == name) {
        Some(index) if record.tag() != Some(Tag::LABELLED) => {
            (record.record_field(index), shape.with(known[index].shape))
        }
        index => (
            receive::select(record, Label::of(name).0).clone(),
            index.map_or(Shape::ANY, |index| shape.with(known[index].shape)),
        ),
    };
    fields.iter().map(|field| part(field.name)).collect()
}
