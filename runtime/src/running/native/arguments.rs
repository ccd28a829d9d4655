//! Any number of arguments as three values, which a call passes in registers.
//!
//! Those that are not needed are `()`. If there are more, the third is a block of the rest.

use std::{array, mem};

use crate::{Tag, Value};

const PASSED: usize = 3;

pub(super) struct Arguments {
    pub(super) count: usize,
    pub(super) values: [Value; PASSED],
}

impl Arguments {
    #[inline(always)]
    pub(super) fn of<const N: usize>(all: [Value; N]) -> Arguments {
        let mut all = mem::ManuallyDrop::new(all);
        Arguments::with(N, |index| all[index].take())
    }

    #[inline(always)]
    pub(super) fn with(count: usize, mut argument: impl FnMut(usize) -> Value) -> Arguments {
        let first = if count > 0 { argument(0) } else { Value::UNIT };
        let second = if count > 1 { argument(1) } else { Value::UNIT };
        let third = match count {
            ..PASSED => Value::UNIT,
            PASSED => argument(2),
            _ => Value::block_with(Tag::FIRST, count - 2, |index| argument(2 + index)),
        };
        Arguments { count, values: [first, second, third] }
    }

    #[inline(always)]
    pub(super) fn take(&mut self, index: usize) -> Value {
        match index.checked_sub(2).filter(|_| self.count > PASSED) {
            Some(index) => self.values[2].fields_mut().unwrap_or_default()[index].take(),
            None => self.values[index].take(),
        }
    }

    pub(super) fn with_slice<R>(mut self, action: impl FnOnce(&[Value]) -> R) -> R {
        match self.values.get(..self.count) {
            Some(all) => action(all),
            None => action(&Vec::from_iter((0..self.count).map(|index| self.take(index)))),
        }
    }
}

/// The arguments that an [`Entry`](super::Entry) of arity `N` was given.
#[inline(always)]
pub fn gather<const N: usize>(values: [Value; PASSED]) -> [Value; N] {
    let mut arguments = Arguments { count: N, values };
    let all = array::from_fn(|index| arguments.take(index));
    if N <= PASSED {
        mem::forget(arguments);
    }
    all
}
