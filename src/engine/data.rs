//! The Rust types that can cross to and from a loaded script.

use std::fmt;
use std::rc::Rc;
use std::sync::Arc;

use microcaml_runtime::convert::{Converted, Pending, Plain, receive, send};
use microcaml_runtime::{Tag, Value};

use super::shape::{Node, Shape};

/// Describes a type when asked, so that a recursive one can mention itself.
pub(super) type Describe = fn() -> HostType;

/// A field of a struct or a variant. Those of a tuple variant have empty names.
#[allow(missing_docs)]
pub struct HostField {
    pub name: &'static str,
    pub describe: Describe,
}

/// A variant. A struct has one, with an empty name.
#[allow(missing_docs)]
pub struct HostCase {
    pub name: &'static str,
    pub fields: Fields,
}

pub(super) type Fields = &'static [HostField];

/// A Rust type, as a script would see it.
#[derive(Clone)]
pub enum HostType {
    /// `int`, `float`, `bool`, `char`, `unit` or `string`.
    Base(&'static str),
    /// A list or an array.
    Sequence(Describe),
    /// An option.
    Option(Describe),
    /// A result.
    Result(Describe, Describe),
    /// A tuple.
    Tuple(Vec<Describe>),
    /// A type's name and its variants.
    Derived(&'static str, &'static [HostCase]),
    /// The parameters and the result.
    Function(Vec<Describe>, Describe),
}

impl fmt::Display for HostType {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = |parts: &[Describe], separator| {
            parts.iter().map(|part| part().to_string()).collect::<Vec<_>>().join(separator)
        };
        match self {
            HostType::Base(name) | HostType::Derived(name, _) => formatter.write_str(name),
            HostType::Sequence(item) => write!(formatter, "{} list", item()),
            HostType::Option(item) => write!(formatter, "{} option", item()),
            HostType::Result(ok, error) => write!(formatter, "({}, {}) result", ok(), error()),
            HostType::Tuple(items) => write!(formatter, "({})", all(items, " * ")),
            HostType::Function(parameters, result) => {
                write!(formatter, "{} -> {}", all(parameters, " -> "), result())
            }
        }
    }
}

/// A type whose values can be given to a script. Derive it with [`Data`](super::Data).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be given to a script",
    note = "add `#[derive(microcaml::engine::Data)]` to it"
)]
pub trait IntoScript {
    #[doc(hidden)]
    fn describe() -> HostType;
    #[doc(hidden)]
    fn send(&self, shape: Shape<'_>) -> Converted;
}

/// A type whose values can be taken from a script. Derive it with [`Data`](super::Data).
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be taken from a script",
    note = "it must own its data, and if it derives `Data` it may not skip a field"
)]
pub trait FromScript: IntoScript + Sized {
    #[doc(hidden)]
    fn receive(value: &Value, shape: Shape<'_>) -> Converted<Self>;
}

macro_rules! into_script {
    ($([$($generics:tt)*] $type:ty: $description:expr, $send:expr;)*) => {$(
        impl<$($generics)*> IntoScript for $type {
            fn describe() -> HostType {
                $description
            }

            fn send(&self, shape: Shape<'_>) -> Converted {
                let send: fn(&Self, Shape<'_>) -> Converted = $send;
                send(self, shape)
            }
        }
    )*};
}

macro_rules! from_script {
    ($([$($generics:tt)*] $type:ty: $receive:expr;)*) => {$(
        impl<$($generics)*> FromScript for $type {
            fn receive(value: &Value, shape: Shape<'_>) -> Converted<Self> {
                let receive: fn(&Value, Shape<'_>) -> Converted<Self> = $receive;
                receive(value, shape)
            }
        }
    )*};
}

macro_rules! base_types {
    ($($name:literal: $($type:ty),*;)*) => {$($(
        into_script!([] $type: HostType::Base($name), |value, _| Plain::send(value););
        from_script!([] $type: |value, _| Plain::receive(value););
    )*)*};
}

macro_rules! tuples {
    ($count:literal: $($item:ident $index:tt)*) => {
        into_script! {
            [$($item: IntoScript),*] ($($item,)*): HostType::Tuple(vec![$($item::describe),*]),
                |value, shape| Ok(Value::block(Tag::FIRST, [$(value.$index.send(shape.part($index))?),*]));
        }
        from_script! {
            [$($item: FromScript),*] ($($item,)*): |value, shape| {
                    let items = ($(Pending::of(|| $item::receive(value.field($index), shape.part($index)))?,)*);
                    Ok(($(items.$index.take(),)*))
                };
        }
    };
}

base_types! {
    "int": i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize;
    "float": f32, f64;
    "bool": bool;
    "char": char;
    "unit": ();
    "string": String;
}
microcaml_runtime::for_each_tuple!(tuples);

fn send_items<T: IntoScript>(items: &[T], shape: Shape<'_>) -> Converted {
    let item = |item: &T| item.send(shape.part(0));
    if matches!(shape.node(), Some(Node::Array(_))) {
        send::array(items, item)
    } else {
        send::list(items, item)
    }
}

into_script! {
    [] str: HostType::Base("string"), |value, _| send::string(value);
    [T: IntoScript + ?Sized] &T: T::describe(), |value, shape| T::send(value, shape);
    [T: IntoScript + ?Sized] Box<T>: T::describe(), |value, shape| T::send(value, shape);
    [T: IntoScript + ?Sized] Rc<T>: T::describe(), |value, shape| T::send(value, shape);
    [T: IntoScript + ?Sized] Arc<T>: T::describe(), |value, shape| T::send(value, shape);
    [T: IntoScript] [T]: HostType::Sequence(T::describe), send_items;
    [T: IntoScript] Vec<T>: HostType::Sequence(T::describe), |value, shape| send_items(value, shape);
    [T: IntoScript, const N: usize] [T; N]: HostType::Sequence(T::describe), |value, shape| send_items(value, shape);
    [T: IntoScript] Option<T>: HostType::Option(T::describe), |value, shape| send::option(value, |content| content.send(shape.part(0)));
    [T: IntoScript, E: IntoScript] Result<T, E>: HostType::Result(T::describe, E::describe),
        |value, shape| send::result(value, |ok| ok.send(shape.part(0)), |error| error.send(shape.part(1)));
}

from_script! {
    [T: FromScript] Box<T>: |value, shape| T::receive(value, shape).map(Box::new);
    [T: FromScript] Rc<T>: |value, shape| T::receive(value, shape).map(Rc::new);
    [T: FromScript] Arc<T>: |value, shape| T::receive(value, shape).map(Arc::new);
    [T: FromScript] Vec<T>: |value, shape| receive::items(value, |item| T::receive(item, shape.part(0)));
    [T: FromScript] Option<T>: |value, shape| receive::option(value, |content| T::receive(content, shape.part(0)));
    [T: FromScript, E: FromScript] Result<T, E>:
        |value, shape| receive::result(value, |content| T::receive(content, shape.part(0)), |error| E::receive(error, shape.part(1)));
}
