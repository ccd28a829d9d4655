//! Operations that only the optimizer writes. The loops around them count their steps.

use super::array;
use super::declare::primitives;
use crate::limits::budget;
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Tag, Value};

primitives!(
    /// Adds to the end of a list that a loop is building, which starts as `[]`.
    #[ml("%append" : "'a -> 'unfinished -> 'unfinished")]
    fn append(item: Value, list: Value) -> Value {
        list.appended(item)
    }

    /// Finishes such a list.
    #[ml("%close_list" : "'unfinished -> 'a list")]
    fn close(list: Value) -> Value {
        list.closed()
    }

    /// Checks the length that `List.init` is given.
    #[ml("%list_length" : "int -> int")]
    fn list_length(length: i64) -> Outcome<i64> {
        if length < 0 { Err(invalid_argument("List.init")) } else { Ok(length) }
    }

    /// An array for `%initialize` to fill.
    #[ml("%unfilled_array" : "int -> 'a array")]
    fn unfilled_array(length: i64) -> Outcome {
        array::filled(array::size(length, "Array.init")?, |_| Value::UNIT)
    }

    /// Stores into an array that nothing else can reach yet.
    #[ml("%initialize" : "'a array -> int -> 'a -> unit")]
    fn initialize(array: &Value, index: i64, item: Value) {
        array.slots()[index as usize].set_acyclic(item);
    }

    /// The variables of a function that is split: so many slots, of which the first are `given`.
    #[ml("%frame" : "int -> 'given -> 'frame")]
    fn frame(size: i64, given: &Value) -> Outcome {
        budget::make_room(size as usize * size_of::<Value>())?;
        let slot = |index| given.fields().get(index).cloned().unwrap_or(Value::UNIT);
        Ok(Value::slots_with(size as usize, slot))
    }

    /// Moves slots of such a frame into a block.
    #[ml("%collect_block" : "'frame -> int -> int -> int -> 'a")]
    fn collect_block(frame: &Value, first: i64, count: i64, tag: i64) -> Value {
        Value::block_with(Tag(tag as u16), count as usize, |index| take(frame, first, index))
    }

    /// The same, into an array.
    #[ml("%collect_array" : "'frame -> int -> int -> 'a array")]
    fn collect_array(frame: &Value, first: i64, count: i64) -> Value {
        Value::slots_with(count as usize, |index| take(frame, first, index))
    }
);

#[inline]
fn take(frame: &Value, first: i64, index: usize) -> Value {
    frame.slots()[first as usize + index].replace(Value::UNIT)
}
