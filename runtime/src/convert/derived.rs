//! Converts the types that derive `Data`. Fields and constructors are matched by name, so the script
//! may declare them in any order, or not at all.

use super::field::Written;
use super::host_type::{HostCase, HostField};
use super::shape::{Field, Form, Layout, Node, ShapeId};
use super::{
    Changes, Converted, Inbound, Pending, Shape, in_case, in_field, in_part, nested, receive, unfit,
};
use crate::{Label, Tag, Value};

/// Sends the field with this number, as the script type given.
type SendField<'f> = &'f dyn Fn(usize, Shape<'_>) -> Converted;

/// The script's side of a constructor.
struct Constructor<'s> {
    form: Form,
    arguments: &'s [ShapeId],
    shape: Shape<'s>,
}

impl<'s> Constructor<'s> {
    /// One that the script never looks at is a block whose tag is its number.
    #[inline]
    fn of(name: &str, number: usize, shape: Shape<'s>) -> Constructor<'s> {
        let cases = if let Some(Node::Variant(cases)) = shape.node() { &cases[..] } else { &[] };
        match cases.iter().find(|case| case.name == name) {
            Some(case) => Constructor { form: case.form, arguments: &case.arguments, shape },
            None => Constructor { form: Form::Block(Tag(number as u16)), arguments: &[], shape },
        }
    }

    #[inline]
    fn argument(&self, index: usize) -> Shape<'s> {
        self.arguments.get(index).map_or(Shape::ANY, |id| self.shape.with(*id))
    }
}

/// Converts the field numbered `index` of `case`, and names it if that fails.
#[inline]
fn in_member<T>(
    case: &HostCase,
    index: usize,
    convert: impl FnOnce() -> Converted<T>,
) -> Converted<T> {
    let member = || match case.fields {
        fields if case.is_record() => in_field(fields[index].name, convert),
        [_] => convert(),
        _ => in_part(index, convert),
    };
    if case.name.is_empty() { member() } else { in_case(case.name, member) }
}

/// Converts the variant numbered `number` of `cases`.
#[inline]
pub fn send_case(
    cases: &[HostCase],
    number: usize,
    shape: Shape<'_>,
    field: SendField<'_>,
) -> Converted {
    let case = &cases[number];
    let field = |index, shape: Shape<'_>| in_member(case, index, || field(index, shape));
    nested(|| {
        if case.name.is_empty() {
            return send_record(case.fields, shape, &field);
        }
        let constructor = Constructor::of(case.name, number, shape);
        match constructor.form {
            Form::Block(tag) if case.is_record() => {
                Ok(Value::block(tag, [send_record(case.fields, constructor.argument(0), &field)?]))
            }
            Form::Block(tag) => {
                try_block(tag, case.fields.len(), |index| field(index, constructor.argument(index)))
            }
            Form::Constant(number) => Ok(Value::int(number)),
        }
    })
}

#[inline]
fn try_block(tag: Tag, count: usize, mut field: impl FnMut(usize) -> Converted) -> Converted {
    let mut block = Value::block_with(tag, count, |_| Value::UNIT);
    for (index, place) in block.fields_mut().unwrap_or_default().iter_mut().enumerate() {
        *place = field(index)?;
    }
    Ok(block)
}

#[inline]
fn send_record(
    own: &[HostField],
    shape: Shape<'_>,
    field: &impl Fn(usize, Shape<'_>) -> Converted,
) -> Converted {
    let Some(Node::Record { fields: wanted, layout }) = shape.node() else {
        return send_every_field(own, &[], shape, field);
    };
    let value = |index: usize| {
        let Field { name, shape: id, .. } = &wanted[index];
        let position = own.iter().position(|own| own.name == name);
        field(position.ok_or_else(|| lacks(name))?, shape.with(*id))
    };
    let count = wanted.len();
    match layout {
        Layout::Block => try_block(Tag::FIRST, count, value),
        Layout::Slots => {
            let mut values = try_block(Tag::FIRST, count, value)?;
            Ok(Value::slots_from(values.fields_mut().unwrap_or_default()))
        }
        Layout::Labelled(Some(row)) if !shape.with(*row).is_ignored() => {
            send_every_field(own, wanted, shape, field)
        }
        Layout::Labelled(_) => {
            try_block(Tag::LABELLED, 2 * count, |index| match index.checked_sub(count) {
                None => value(index),
                Some(index) => Ok(Value::int(wanted[index].label.0)),
            })
        }
    }
}

/// For a record whose other fields may be compared, or come back to Rust.
#[inline]
fn send_every_field(
    own: &[HostField],
    wanted: &[Field],
    shape: Shape<'_>,
    field: &impl Fn(usize, Shape<'_>) -> Converted,
) -> Converted {
    let mut order: Vec<usize> = (0..own.len()).collect();
    order.sort_unstable_by_key(|index| own[*index].name);
    let labelled = |index: usize| {
        let known = wanted.iter().find(|field| field.name == own[index].name);
        let shape = known.map_or(Shape::ANY, |field| shape.with(field.shape));
        Ok((Label::of(own[index].name), field(index, shape)?))
    };
    Ok(Value::labelled(&mut order.into_iter().map(labelled).collect::<Converted<Vec<_>>>()?))
}

#[cold]
fn lacks(field: &str) -> crate::Error {
    unfit(format!("the record lacks the field `{field}`"))
}

/// The fields of a value that is on its way to Rust.
pub struct Parts<'v, 's, 'h> {
    case: &'v HostCase,
    /// A record, or a constructor's block.
    holder: &'v Value,
    /// For a record, its own type.
    from: Inbound<'s, 'h>,
    arguments: &'s [ShapeId],
}

impl<'v, 's, 'h> Parts<'v, 's, 'h> {
    /// Those of a struct.
    #[inline]
    pub fn of_struct(cases: &'v [HostCase], holder: &'v Value, from: Inbound<'s, 'h>) -> Self {
        Parts { case: &cases[0], holder, from, arguments: &[] }
    }

    /// The position and the type of the field with this number, if the script's value has it.
    #[inline]
    fn find(&self, index: usize) -> Option<(usize, Inbound<'s, 'h>)> {
        let shape = self.from.shape;
        let typed =
            |id: Option<ShapeId>| self.from.with(id.map_or(Shape::ANY, |id| shape.with(id)));
        if !self.case.is_record() {
            return Some((index, typed(self.arguments.get(index).copied())));
        }
        let name = self.case.fields[index].name;
        let known =
            if let Some(Node::Record { fields, .. }) = shape.node() { &fields[..] } else { &[] };
        let declared = known.iter().position(|field| field.name == name);
        let position = match self.holder.tag() {
            Some(Tag::LABELLED) => self.holder.position_of(Label::of(name))?,
            _ => declared?,
        };
        Some((position, typed(declared.map(|index| known[index].shape))))
    }

    /// Fails if giving `field` its default would lose what a value that was lent has there.
    #[inline]
    pub fn check_default(&self, field: &str) -> Converted<()> {
        match self.from.lent.is_some_and(|lent| lent.has(self.holder)) {
            true => Err(unfit(format!(
                "the script's write cannot reach the host, since it moves a value whose field `{field}` it does not see"
            ))),
            false => Ok(()),
        }
    }

    /// Converts the field with this number, if the script's value has it.
    pub fn take_if_there<T>(
        &self,
        index: usize,
        receive: impl FnOnce(&Value, Inbound<'s, 'h>) -> Converted<T>,
    ) -> Converted<Option<Pending<T>>> {
        let Some((position, from)) = self.find(index) else {
            return self.check_default(self.case.fields[index].name).map(|()| None);
        };
        let value = self.holder.record_field(position);
        Pending::of(|| in_member(self.case, index, || receive(&value, from))).map(Some)
    }

    /// The same, for a field that it must have.
    pub fn take<T>(
        &self,
        index: usize,
        receive: impl FnOnce(&Value, Inbound<'s, 'h>) -> Converted<T>,
    ) -> Converted<Pending<T>> {
        self.take_if_there(index, receive)?.ok_or_else(|| lacks(self.case.fields[index].name))
    }

    /// Brings the field with this number up to date, if the script's value has it.
    #[inline]
    pub fn update(
        &self,
        index: usize,
        changes: &'s Changes,
        update: impl FnOnce(Written<'s, 'h>) -> Converted<()>,
    ) -> Converted<()> {
        let Some((position, from)) = self.find(index) else { return Ok(()) };
        let value = self.holder.record_field(position);
        let written =
            Written { value, is_new: changes.is_new(self.holder, position), from, changes };
        nested(|| in_member(self.case, index, || update(written)))
    }
}

/// Finds which of `cases` a value is, and lets `build` make it.
pub fn receive_case<'s, 'h, T>(
    cases: &[HostCase],
    value: &Value,
    from: Inbound<'s, 'h>,
    build: impl FnOnce(usize, &Parts<'_, 's, 'h>) -> Converted<T>,
) -> Converted<T> {
    if cases[0].name.is_empty() {
        return receive::recursive(|| build(0, &Parts::of_struct(cases, value, from)));
    }
    let constructors =
        cases.iter().zip(0..).map(|(case, number)| Constructor::of(case.name, number, from.shape));
    let found =
        constructors.enumerate().find(|(_, constructor)| constructor.form == Form::of(value));
    let (number, constructor) =
        found.ok_or_else(|| unfit("the value is of another type".to_owned()))?;
    let case = &cases[number];
    let parts = match case.is_record() {
        true => Parts {
            case,
            holder: value.field(0),
            from: from.with(constructor.argument(0)),
            arguments: &[],
        },
        false => Parts { case, holder: value, from, arguments: constructor.arguments },
    };
    receive::recursive(|| build(number, &parts))
}
