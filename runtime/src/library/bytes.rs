//! Mutable bytes: a slot that holds a string, which is copied before a change if others share it.

use super::array::{out_of_bounds, range_within};
use super::declare::primitives;
use super::string;
use crate::limits::budget;
use crate::{Outcome, Value, Vm};

#[inline]
fn edit(bytes: &Value, change: impl FnOnce(&mut [u8]) -> Outcome<()>) -> Outcome<()> {
    let slot = &bytes.slots()[0];
    let mut text = slot.replace(Value::UNIT);
    let changed = match text.bytes_mut() {
        Some(own) => change(own),
        None => Vm::text(text.bytes()).and_then(|copy| {
            text = copy;
            change(text.bytes_mut().unwrap_or_default())
        }),
    };
    slot.set_acyclic(text);
    changed
}

primitives!(
    /// Bytes that start as the string. Nothing is copied until they change.
    #[ml("Bytes.of_string", "Bytes.unsafe_of_string", "String.to_bytes" : "string -> bytes")]
    fn of_string(text: Value) -> Value {
        Value::slots_from(&mut [text])
    }

    /// The bytes as they are now.
    #[ml("Bytes.to_string", "Bytes.unsafe_to_string", "String.of_bytes" : "bytes -> string")]
    fn to_string(bytes: &Value) -> Value {
        bytes.slots()[0].get()
    }

    /// The number of bytes.
    #[ml("Bytes.length" : "bytes -> int")]
    fn length(bytes: &Value) -> i64 {
        string::length(to_string(bytes).bytes())
    }

    /// The byte at an index. Raises `Invalid_argument`.
    #[ml("Bytes.get", "Bytes.unsafe_get" : "bytes -> int -> char")]
    fn get(bytes: &Value, index: i64) -> Outcome<u8> {
        string::get(to_string(bytes).bytes(), index)
    }

    /// Changes the byte at an index, also written `b.[i] <- c`. Raises `Invalid_argument`.
    #[ml("Bytes.set", "Bytes.unsafe_set" : "bytes -> int -> char -> unit")]
    fn set(bytes: &Value, index: i64, byte: u8) -> Outcome<()> {
        edit(bytes, |own| {
            let place = usize::try_from(index).ok().and_then(|index| own.get_mut(index));
            place.map(|place| *place = byte).ok_or_else(out_of_bounds)
        })
    }

    /// `fill b start length c`. Raises `Invalid_argument`.
    #[ml("Bytes.fill", "Bytes.unsafe_fill" : "bytes -> int -> int -> char -> unit")]
    fn fill(bytes: &Value, start: i64, length: i64, byte: u8) -> Outcome<()> {
        edit(bytes, |own| {
            let range = range_within(start, length, own.len(), "String.fill / Bytes.fill")?;
            budget::scan(range.len()).map(|()| own[range].fill(byte))
        })
    }

    /// `blit_string s start b target length`. Raises `Invalid_argument`.
    #[ml("Bytes.blit_string", "Bytes.unsafe_blit_string", "String.blit", "String.unsafe_blit" : "string -> int -> bytes -> int -> int -> unit")]
    fn blit_string(
        text: &[u8],
        start: i64,
        bytes: &Value,
        target: i64,
        length: i64,
    ) -> Outcome<()> {
        let range =
            |start, size| range_within(start, length, size, "String.blit / Bytes.blit_string");
        let source = &text[range(start, text.len())?];
        budget::scan(source.len())?;
        edit(bytes, |own| range(target, own.len()).map(|range| own[range].copy_from_slice(source)))
    }
);
