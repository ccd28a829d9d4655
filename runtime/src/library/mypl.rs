//! MyPL's built-ins and run-time checks. Its errors cannot be caught.

use super::declare::primitives;
use super::{array, comparison, io};
use crate::host::console;
use crate::host::error::LONGEST_MESSAGE;
use crate::limits::budget;
use crate::running::unwind::abort;
use crate::values::format::{fixed, string_literal};
use crate::{ErrorKind, Outcome, Slot, Unwind, Value, Vm};

#[cold]
fn invalid(message: impl Into<String>) -> Unwind {
    abort(ErrorKind::InvalidOperation, message)
}

#[inline]
fn index_within(index: i64, length: usize, what: &str) -> Outcome<usize> {
    let found = usize::try_from(index).ok().filter(|index| *index < length);
    found.ok_or_else(|| {
        invalid(format!("index {index} is out of bounds for {what} of length {length}"))
    })
}

#[inline]
fn slot(array: &Value, index: i64) -> Outcome<&Slot> {
    Ok(&array.slots()[index_within(index, array.slots().len(), "an array")?])
}

fn parse<T: std::str::FromStr>(text: &[u8], wanted: &str) -> Outcome<T> {
    budget::scan(text.len())?;
    let number = str::from_utf8(text.trim_ascii())
        .ok()
        .filter(|text| text.contains(|c: char| c.is_ascii_digit()));
    let shown = &text[..text.len().min(LONGEST_MESSAGE)];
    let complaint = || invalid(format!("cannot convert {} to {wanted}", string_literal(shown)));
    number.and_then(|number| number.parse().ok()).ok_or_else(complaint)
}

primitives!(
    /// `null`.
    #[ml("%null" : "'a")]
    fn null() -> Value {
        Value::NULL
    }

    /// Whether a value is `null`.
    #[ml("%is_null" : "'a -> bool")]
    fn is_null(value: &Value) -> bool {
        value.is(&Value::NULL)
    }

    /// A value that must not be `null`.
    #[ml("%present" : "'a -> 'a")]
    fn present(value: Value) -> Outcome {
        if is_null(&value) { Err(invalid("this value is null")) } else { Ok(value) }
    }

    /// `==` on base types.
    #[ml("%nullable_equal" : "'a -> 'a -> bool")]
    fn equal(left: &Value, right: &Value) -> Outcome<bool> {
        if is_null(left) || is_null(right) {
            Ok(left.is(right))
        } else {
            comparison::equal(left, right)
        }
    }

    /// An array or struct of nulls.
    #[ml("%new_array" : "int -> 'a array")]
    fn new_array(length: i64) -> Outcome {
        if length < 0 {
            return Err(invalid(format!("an array cannot have the negative size {length}")));
        }
        array::filled(length.try_into().unwrap_or(usize::MAX), |_| Value::NULL)
    }

    /// `a[i]`.
    #[ml("%element" : "'a array -> int -> 'a")]
    fn element(array: &Value, index: i64) -> Outcome {
        slot(array, index).map(Slot::get)
    }

    /// `a[i] = x`.
    #[ml("%set_element" : "'a array -> int -> 'a -> unit")]
    fn set_element(array: &Value, index: i64, item: Value) -> Outcome<()> {
        slot(array, index).map(|slot| array.store(slot, item))
    }

    /// `get`.
    #[ml("%get" : "int -> string -> char")]
    fn get(index: i64, text: &[u8]) -> Outcome<u8> {
        Ok(text[index_within(index, text.len(), "a string")?])
    }

    /// `print`, of a value that has been turned to text.
    #[ml("%print" : "string -> unit")]
    fn print(text: &[u8]) -> Outcome<()> {
        io::print_string(text)
    }

    /// `input`. At the end of input it gives an empty line.
    #[ml("%input" : "string")]
    fn input() -> Outcome {
        Vm::text(&console::read_line()?.unwrap_or_default())
    }

    /// Six decimals.
    #[ml("%double_to_string" : "float -> string")]
    fn double_to_string(number: f64) -> Value {
        let text =
            if number.is_finite() { fixed(number, 6) } else { number.to_string().to_lowercase() };
        Value::string(text.as_bytes())
    }

    /// A string of one byte.
    #[ml("%char_to_string" : "char -> string")]
    fn char_to_string(byte: u8) -> Value {
        Value::string(&[byte])
    }

    /// `to_int`.
    #[ml("%string_to_int" : "string -> int")]
    fn string_to_int(text: &[u8]) -> Outcome<i64> {
        parse(text, "an int")
    }

    /// `to_double`.
    #[ml("%string_to_double" : "string -> float")]
    fn string_to_double(text: &[u8]) -> Outcome<f64> {
        parse(text, "a double")
    }
);
