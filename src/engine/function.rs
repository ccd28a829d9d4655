//! The typed functions and values that are fetched from an instance.

use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;

use microcaml_runtime::convert::{Changes, Converted, Inbound, IntoScript, OutOfScript, Shape};
use microcaml_runtime::{Error, Value};

use super::callback::Kept;
use super::fit::is_reference_to;
use super::instance::{Linked, Member};
use super::signature::{Layered, Layers};

/// A script's function whose type has been checked against `S`, such as `fn(Order, i64) -> bool`.
/// It keeps its instance alive.
///
/// Its method `call` has the parameters of `S`, each of which may be a value or a reference to one.
/// Any of the first three may be declared `&mut`. What the script writes to that one then reaches
/// the caller, even if the call fails afterwards.
pub struct Function<'h, S>(Layers<'h, S>);

/// A script's value whose type has been checked against `T`. It keeps its instance alive.
pub struct Variable<'h, T> {
    source: Source<'h>,
    ty: PhantomData<T>,
}

/// Where a value is.
#[derive(Clone)]
#[expect(private_interfaces, reason = "it is public only as the end of a chain of `Deref`s")]
pub enum Source<'h> {
    Member(Rc<Linked<'h>>, Member),
    Kept(Rc<Kept<'h>>),
}

impl<'h> Source<'h> {
    /// Runs `action` on the value and its type, within its instance.
    #[inline]
    fn with<R>(
        &self,
        action: impl FnOnce(&Linked<'h>, &Value, Shape<'_>) -> Converted<R>,
    ) -> Converted<R> {
        let owner;
        let linked = match self {
            Source::Member(linked, _) => linked,
            Source::Kept(kept) => {
                owner = kept.owner()?;
                &owner
            }
        };
        linked.enter(|| {
            let function;
            let (value, shape) = match self {
                Source::Member(_, member) => {
                    (linked.value_of(*member)?, Some(linked.script.item(*member).shape))
                }
                Source::Kept(kept) => {
                    function = kept.function(linked);
                    (&function, kept.shape)
                }
            };
            action(
                linked,
                value,
                shape.map_or(Shape::ANY, |id| linked.script.compiled.shapes.shape(id)),
            )
        })
    }

    /// Converts the value, or what it has returned for so many `arguments`.
    #[inline]
    fn receive<T: OutOfScript<'h>>(
        &self,
        value: &Value,
        from: Inbound<'_, 'h>,
        arguments: usize,
    ) -> Converted<T> {
        T::from_value(value, from).map_err(|error| match self {
            Source::Member(linked, member) => linked.script.place(error, *member, arguments),
            Source::Kept(_) => error,
        })
    }

    #[inline]
    pub(super) fn apply<R: OutOfScript<'h>, const N: usize>(
        &self,
        arguments: impl FnOnce(Shape<'_>) -> Converted<[Value; N]>,
    ) -> Converted<R> {
        self.with(|linked, function, shape| {
            let result = linked.session.apply(function, &mut arguments(shape)?)?;
            self.receive(&result, linked.inbound(shape.result(N)), N)
        })
    }

    /// Brings `own` up to date with what the script wrote to its argument numbered `index`. It has an
    /// allowance of its own, since the call may have used up its steps.
    pub(super) fn write_back<T>(
        &self,
        own: &mut T,
        index: usize,
        changes: Option<Changes>,
    ) -> Converted<()>
    where
        T: IntoScript + OutOfScript<'h>,
    {
        let Some(changes) = changes else { return Ok(()) };
        self.with(move |linked, _, shape| {
            let shape = shape.parameter(index);
            let (value, is_new, shape) = match referent::<T>(shape) {
                Some(inner) => {
                    (changes.root.record_field(0), changes.is_new(&changes.root, 0), inner)
                }
                None => (changes.root.clone(), false, shape),
            };
            let from = Inbound { lent: Some(&changes), ..linked.inbound(shape) };
            own.update(&value, is_new, from, &changes)
        })
    }
}

fn referent<T: IntoScript>(shape: Shape<'_>) -> Option<Shape<'_>> {
    shape.referent().filter(|_| is_reference_to(shape, T::describe_given))
}

/// The script value for a `&mut` argument, which `changes` then watches.
pub(super) fn lend<T: IntoScript>(
    own: &T,
    shape: Shape<'_>,
    changes: &mut Option<Changes>,
) -> Converted {
    let value = match referent::<T>(shape) {
        Some(inner) => Value::slots_from(&mut [own.to_value(inner.whole())?]),
        None => own.to_value(shape.whole())?,
    };
    *changes = Some(Changes::watch(&value)?);
    Ok(value)
}

impl<'h, S> Function<'h, S> {
    pub(super) fn new(source: Source<'h>) -> Function<'h, S> {
        Function(Layered::around(source))
    }
}

impl<'h, T: OutOfScript<'h>> Variable<'h, T> {
    pub(super) fn new(source: Source<'h>) -> Variable<'h, T> {
        Variable { source, ty: PhantomData }
    }

    /// A copy of the value as it is now.
    pub fn get(&self) -> Result<T, Error> {
        self.source
            .with(|linked, value, shape| self.source.receive(value, linked.inbound(shape), 0))
    }
}

impl<'h, S> Deref for Function<'h, S> {
    type Target = Layers<'h, S>;

    fn deref(&self) -> &Layers<'h, S> {
        &self.0
    }
}

impl<S> Clone for Function<'_, S> {
    fn clone(&self) -> Self {
        Function::new(self.source().clone())
    }
}

impl<S> fmt::Debug for Function<'_, S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Function<{}>", std::any::type_name::<S>())
    }
}

impl<T> fmt::Debug for Variable<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Variable<{}>", std::any::type_name::<T>())
    }
}
