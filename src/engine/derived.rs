//! Converts the types that derive `Data`. Fields and constructors are matched by name, so the script
//! may declare them in any order, or not at all.

use microcaml_compiler::Representation;
use microcaml_runtime::convert::{self, Converted, receive};
use microcaml_runtime::{Label, Tag, Value};

use super::data::{Fields, FromScript, HostType, IntoScript};
use super::shape::{Layout, Node, Shape, select};

/// Sends the field with this number, as the script type given.
type SendField<'f> = &'f dyn Fn(usize, Shape<'_>) -> Converted;

fn cases<T: IntoScript>() -> &'static [(&'static str, Fields)] {
    if let HostType::Derived(_, cases) = T::describe() { cases } else { &[] }
}

pub(super) fn is_record(fields: Fields) -> bool {
    fields.first().is_some_and(|field| !field.0.is_empty())
}

/// The script's side of a constructor. One that the script never looks at is a block whose tag is
/// its number.
fn constructor<'s>(
    name: &str,
    number: usize,
    shape: Shape<'s>,
) -> (Representation, Vec<Shape<'s>>) {
    match shape.node().and_then(|node| {
        if let Node::Variant(all) = node { all.iter().find(|it| it.0 == name) } else { None }
    }) {
        Some((_, representation, arguments)) => {
            (*representation, arguments.iter().map(|id| shape.with(*id)).collect())
        }
        None => (Representation::Block(Tag(number as u16)), Vec::new()),
    }
}

/// Converts the variant numbered `case` of `T`.
pub fn send_case<T: IntoScript>(case: usize, shape: Shape<'_>, field: SendField<'_>) -> Converted {
    let (name, fields) = cases::<T>()[case];
    convert::nested(|| {
        if name.is_empty() {
            return send_record(fields, shape, field);
        }
        let (representation, arguments) = constructor(name, case, shape);
        let argument = |index: usize| arguments.get(index).copied().unwrap_or(Shape::ANY);
        Ok(match representation {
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
    let mut names: Vec<&str> = wanted.iter().map(|it| &*it.0).collect();
    // The fields that a row variable stands for may come back to Rust, so they go along.
    if matches!(layout, None | Some(Layout::Labelled(Some(_)))) {
        names = fields.iter().map(|it| it.0).collect();
        names.sort_unstable();
    }
    let value = |name: &&str| {
        let shape =
            wanted.iter().find(|it| it.0 == *name).map_or(Shape::ANY, |it| shape.with(it.1));
        field(fields.iter().take_while(|it| it.0 != *name).count(), shape)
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
    pub fn take<T: FromScript>(&self, index: usize) -> Converted<T> {
        T::receive(&self.0[index].0, self.0[index].1)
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
        .find(|case| constructor(cases[*case].0, *case, shape).0 == built)
        .unwrap_or(0);
    let (name, fields) = cases[case];
    let arguments = constructor(cases[case].0, case, shape).1;
    let argument = |index: usize| arguments.get(index).copied().unwrap_or(Shape::ANY);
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
    let part = |name: &str| match known.iter().position(|it| it.0 == name) {
        Some(index) if record.tag() != Some(Tag::LABELLED) => {
            (record.record_field(index), shape.with(known[index].1))
        }
        index => {
            (select(record, name), index.map_or(Shape::ANY, |index| shape.with(known[index].1)))
        }
    };
    fields.iter().map(|field| part(field.0)).collect()
}
