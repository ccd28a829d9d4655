//! Operations that only the compiler names.

use std::cell::Cell;

use super::declare::primitives;
use crate::limits::budget;
use crate::running::unwind;
use crate::values::exception::Exception;
use crate::values::literal;
use crate::{Label, Outcome, Tag, Value, Vm};

thread_local! {
    static NEXT_IDENTITY: Cell<i64> = const { Cell::new(1 << 32) };
}

#[inline]
fn position(record: &Value, label: i64) -> usize {
    record.position_of(Label(label)).expect("the record's type has this field")
}

#[inline]
fn place(file: Value, line: i64, column: i64) -> Value {
    Value::block(Tag::FIRST, [file, Value::int(line), Value::int(column)])
}

primitives!(
    /// `<>` on integers.
    #[ml("%int_unequal" : "int -> int -> bool")]
    fn int_unequal(left: i64, right: i64) -> bool {
        left != right
    }

    /// `<` on integers.
    #[ml("%int_less" : "int -> int -> bool")]
    fn int_less(left: i64, right: i64) -> bool {
        left < right
    }

    /// `<=` on integers.
    #[ml("%int_at_most" : "int -> int -> bool")]
    fn int_at_most(left: i64, right: i64) -> bool {
        left <= right
    }

    /// `>` on integers.
    #[ml("%int_greater" : "int -> int -> bool")]
    fn int_greater(left: i64, right: i64) -> bool {
        left > right
    }

    /// `>=` on integers.
    #[ml("%int_at_least" : "int -> int -> bool")]
    fn int_at_least(left: i64, right: i64) -> bool {
        left >= right
    }

    /// `=` on floats.
    #[ml("%float_equal" : "float -> float -> bool")]
    fn float_equal(left: f64, right: f64) -> bool {
        left == right
    }

    /// `<>` on floats.
    #[ml("%float_unequal" : "float -> float -> bool")]
    fn float_unequal(left: f64, right: f64) -> bool {
        left != right
    }

    /// `<` on floats.
    #[ml("%float_less" : "float -> float -> bool")]
    fn float_less(left: f64, right: f64) -> bool {
        left < right
    }

    /// `<=` on floats.
    #[ml("%float_at_most" : "float -> float -> bool")]
    fn float_at_most(left: f64, right: f64) -> bool {
        left <= right
    }

    /// `>` on floats.
    #[ml("%float_greater" : "float -> float -> bool")]
    fn float_greater(left: f64, right: f64) -> bool {
        left > right
    }

    /// `>=` on floats.
    #[ml("%float_at_least" : "float -> float -> bool")]
    fn float_at_least(left: f64, right: f64) -> bool {
        left >= right
    }

    /// A field of a structural record.
    #[ml("%select" : "'record -> int -> 'a")]
    fn select(record: &Value, label: i64) -> Value {
        record.field(position(record, label)).clone()
    }

    /// A structural record with one field changed.
    #[ml("%update" : "'record -> int -> 'a -> 'record")]
    fn update(record: &Value, label: i64, value: &Value) -> Value {
        let fields = record.fields();
        let changed = position(record, label);
        budget::owe_for_words(fields.len());
        Value::block_with(Tag::LABELLED, fields.len(), |index| {
            if index == changed { value } else { &fields[index] }.clone()
        })
    }

    /// A wide declared record with one field changed. One that has no other owner is not copied.
    #[ml("%replace" : "'record -> int -> 'a -> 'record")]
    fn replace(record: Value, index: i64, value: Value) -> Outcome {
        let mut record = record;
        if !record.is_unique() {
            let width = record.compared_parts().len();
            budget::owe_for_words(width);
            budget::make_room(width * size_of::<Value>())?;
            let field = |index| record.record_field(index);
            record = match record.tag() {
                Some(tag) => Value::block_with(tag, width, field),
                None => Value::slots_with(width, field),
            };
        }
        match record.try_slots() {
            Some(_) => record.set_slot(index as usize, value),
            None => record.fields_mut().unwrap_or_default()[index as usize] = value,
        }
        Ok(record)
    }

    /// Builds constant data from its recipe.
    #[ml("%constant" : "string -> 'a")]
    fn constant(recipe: &[u8]) -> Outcome {
        literal::build(recipe)
    }

    /// Reads from an array that the host has lent.
    #[ml("%read_lent" : "'loan -> 'request -> 'a")]
    fn read_lent(vm: &mut Vm, loan: &Value, request: &Value) -> Outcome {
        crate::convert::lent::read(vm, loan, request)
    }

    /// Counts the steps of a long stretch of code.
    #[ml("%toll" : "int -> unit")]
    fn toll(steps: i64) -> Outcome<()> {
        budget::spend(steps as usize)
    }

    /// Passes on an exception that no case handled.
    #[ml("%reraise" : "exn -> 'a")]
    fn reraise(exception: Value) -> Outcome {
        Err(unwind::reraise(exception))
    }

    /// What a handler has caught, if it may keep that or run other code before it passes it on.
    #[ml("%caught" : "exn -> exn")]
    fn caught(exception: Value) -> Value {
        unwind::kept(exception)
    }

    /// A number that no earlier call gave, and that is above those that the compiler gives out.
    #[ml("%fresh_identity" : "unit -> int")]
    fn fresh_identity(_unit: ()) -> i64 {
        NEXT_IDENTITY.replace(NEXT_IDENTITY.get() + 1)
    }

    /// Raises `Match_failure`.
    #[ml("%match_failure" : "string -> int -> int -> 'a")]
    fn match_failure(file: Value, line: i64, column: i64) -> Outcome {
        Err(Exception::MatchFailure.raise_with(place(file, line, column)))
    }

    /// Raises `Assert_failure`.
    #[ml("%assert_failure" : "string -> int -> int -> 'a")]
    fn assert_failure(file: Value, line: i64, column: i64) -> Outcome {
        Err(Exception::AssertFailure.raise_with(place(file, line, column)))
    }

    /// A frozen object that a `let rec` hands out before its fields exist.
    #[ml("%blank" : "int -> 'a")]
    fn blank(count: i64) -> Outcome {
        budget::reserve(count as usize * size_of::<Value>()).map(|()| Value::blank(count as u16))
    }

    /// Gives such an object its fields.
    #[ml("%fill" : "'a -> 'a -> unit")]
    fn fill(blank: &Value, model: &Value) {
        blank.fill(model);
    }

    /// Reads a recursive value, which must exist by now.
    #[ml("%defined" : "'a option -> 'a")]
    fn defined(cell: &Value) -> Outcome {
        let undefined = || {
            unwind::abort(
                crate::ErrorKind::InvalidOperation,
                "a recursive value is needed to compute itself",
            )
        };
        cell.fields().first().cloned().ok_or_else(undefined)
    }

    /// A number or boolean of Poly, which `fix` may have left as a knot that cannot be tied.
    #[ml("%forced" : "'a -> 'a")]
    fn forced(value: Value) -> Outcome {
        if value.tag() == Some(Tag::CLOSURE) { defined(&Value::UNIT) } else { Ok(value) }
    }
);
