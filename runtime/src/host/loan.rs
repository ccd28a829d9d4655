//! How a script's value refers to a function that its host has lent.

use std::sync::atomic::{AtomicI64, Ordering};

use crate::{Error, Session, Tag, Value};

/// A Rust function that takes script values.
pub type LentFunction<'h> = Box<dyn Fn(&Session, &[Value]) -> Result<Value, Error> + 'h>;

/// Names one lent function. It is harmless once that is gone.
#[derive(Clone, Copy)]
pub(crate) struct Loan {
    /// Among those of its session.
    position: usize,
    /// No other loan has it.
    key: i64,
}

impl Loan {
    pub(super) fn at(position: usize) -> Loan {
        static NEXT_KEY: AtomicI64 = AtomicI64::new(0);
        Loan { position, key: NEXT_KEY.fetch_add(1, Ordering::Relaxed) }
    }

    pub(super) fn into_value(self, arity: usize) -> Value {
        let fields = [arity as i64, self.key, self.position as i64];
        Value::block(Tag::HOST_FUNCTION, fields.map(Value::int))
    }

    /// That of a value which is a host's function.
    #[inline(always)]
    pub(crate) fn of(function: &Value) -> Loan {
        let [_, key, position] = function.view().each_ref().map(Value::known_small_int);
        Loan { position: position as usize, key }
    }

    /// The same for any value, if it takes `count` arguments.
    #[inline(always)]
    pub(crate) fn called_with(function: &Value, count: usize) -> Option<Loan> {
        let is_host_function = function.tag() == Some(Tag::HOST_FUNCTION);
        let is_complete = || function.view::<3>()[0].known_small_int() == count as i64;
        (is_host_function && is_complete()).then(|| Loan::of(function))
    }

    #[inline(always)]
    pub(super) fn position(self) -> usize {
        self.position
    }
}

impl PartialEq for Loan {
    #[inline(always)]
    fn eq(&self, other: &Loan) -> bool {
        self.key == other.key
    }
}
