//! Large constant data, kept as a recipe so that it costs one instruction or one Rust call.

use super::CELL_BYTES;
use crate::limits::budget::{self, Charge};
use crate::running::wire::{Wire, wire_enum};
use crate::{Outcome, Tag, Value, Vm, tick};

wire_enum! {
    /// One step of a recipe. Each pushes a value, after popping `count` where it has one.
    pub enum Part {
        Int { number: i64 },
        Float { number: f64 },
        Text { text: Box<[u8]> },
        Block { tag: Tag, count: u32 },
        Slots { count: u32 },
        List { count: u32 },
    }
}

/// About what the value of `recipe` takes up, unless some of it is mutable.
#[inline]
pub fn frozen_bytes(mut recipe: &[u8]) -> Option<usize> {
    let mut bytes = 0;
    while let Some(part) = Part::read(&mut recipe) {
        bytes += match part {
            Part::Int { .. } | Part::Float { .. } => 0,
            Part::Text { text } => CELL_BYTES + text.len(),
            Part::Block { count, .. } => (1 + count as usize) * size_of::<Value>(),
            Part::List { count } => count as usize * CELL_BYTES,
            Part::Slots { .. } => return None,
        };
    }
    Some(bytes)
}

pub(crate) fn build(mut recipe: &[u8]) -> Outcome {
    let mut stack = Vec::new();
    let mut charge = Charge::NONE;
    while let Some(part) = Part::read(&mut recipe) {
        tick()?;
        let mut pop = |count: u32| {
            budget::make_room(count as usize * CELL_BYTES)
                .map(|()| stack.split_off(stack.len() - count as usize))
        };
        let value = match part {
            Part::Int { number } => Value::int(number),
            Part::Float { number } => Value::float(number),
            Part::Text { text } => Vm::text(&text)?,
            Part::Block { tag, count } => Value::block_from(tag, &mut pop(count)?),
            Part::Slots { count } => Value::slots_from(&mut pop(count)?),
            Part::List { count } => Value::list(pop(count)?.into_iter()),
        };
        charge.push(&mut stack, value)?;
    }
    Ok(stack.pop().unwrap_or(Value::UNIT))
}
