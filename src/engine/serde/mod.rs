//! Lets any serde type cross. This needs the cargo feature `serde`.
//!
//! `writer` is the serializer, with a builder for a `sequence`, a `map` and a `variant`. `reader` is
//! the deserializer, of what is `seen` in a value.

mod kind;
mod loose;
mod map;
mod names;
mod reader;
mod seen;
mod sequence;
mod variant;
mod writer;

use std::fmt::{self, Display};
use std::ops::{Deref, DerefMut};

use microcaml_runtime::convert::host_type::HostType;
use microcaml_runtime::convert::{
    Converted, Inbound, ReceiveCore, SendCore, Shape, Step, unfit, within,
};
use microcaml_runtime::{Error, Value, lent_argument, own_core};
use serde::Serialize;
use serde::de::DeserializeOwned;

/// A serde type, as a value that crosses. It takes the form of the script's type, and is checked
/// against that as it crosses, not when it is linked or fetched.
///
/// ```
/// use microcaml::engine::{Host, Script, Serde};
/// use serde_json::{Value, json};
///
/// let script = Script::compile("rules.ml", "let quote order = { cents = order.count * 250 }")?;
/// let quote = script.link(&Host::new())?.function::<fn(Serde<Value>) -> Serde<Value>>("quote")?;
/// assert_eq!(quote.call(Serde(json!({ "count": 2 })))?.0, json!({ "cents": 500 }));
/// assert_eq!(quote.call(Serde(json!({ "count": "two" }))).unwrap_err().path(), Some("count"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Serde<T>(pub T);

own_core!(give, take, whole: [T] Serde<T>;);
lent_argument!([T] Serde<T> => Serde<T>;);

impl<T: Serialize> SendCore for Serde<T> {
    fn describe() -> HostType {
        HostType::Dynamic
    }

    fn send_core(&self, shape: Shape<'_>) -> Converted {
        writer::write(&self.0, shape.into()).map_err(|failure| failure.0)
    }
}

impl<T: DeserializeOwned> ReceiveCore<'_> for Serde<T> {
    fn describe() -> HostType {
        HostType::Dynamic
    }

    fn receive_core(value: &Value, from: Inbound) -> Converted<Self> {
        let reader = reader::Reader::of(value.clone(), from.shape);
        T::deserialize(reader).map(Serde).map_err(|failure| failure.0)
    }
}

impl<T> From<T> for Serde<T> {
    fn from(value: T) -> Serde<T> {
        Serde(value)
    }
}

impl<T> Deref for Serde<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T> DerefMut for Serde<T> {
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}

/// An [`Error`] that serde can make too.
#[derive(Debug)]
struct Failure(Error);

type Crossed<T = Value> = Result<T, Failure>;

impl Failure {
    fn new(message: impl Display) -> Failure {
        Failure(unfit(message.to_string()))
    }

    fn within(self, step: Step) -> Failure {
        Failure(within(self.0, step))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Failure {
        Failure(error)
    }
}

impl Display for Failure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Failure {}

impl serde::ser::Error for Failure {
    fn custom<T: Display>(message: T) -> Failure {
        Failure::new(message)
    }
}

impl serde::de::Error for Failure {
    fn custom<T: Display>(message: T) -> Failure {
        Failure::new(message)
    }
}
