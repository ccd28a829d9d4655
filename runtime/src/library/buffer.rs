//! Growing strings. A buffer is two slots: a string that only it refers to, and the length in use.

use super::array::range_within;
use super::declare::primitives;
use super::string;
use crate::limits::budget;
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Value, Vm};

const STORAGE: usize = 0;
const LENGTH: usize = 1;

fn with_contents<R>(buffer: &Value, action: impl FnOnce(&[u8]) -> R) -> R {
    action(&buffer.record_field(STORAGE).bytes()[..length(buffer) as usize])
}

#[cold]
fn grow(buffer: &Value, needed: usize) -> Outcome<()> {
    let larger = with_contents(buffer, |old| {
        string::filled(needed.saturating_mul(2), |new| new[..old.len()].copy_from_slice(old))
    })?;
    buffer.slots()[STORAGE].set_acyclic(larger);
    Ok(())
}

primitives!(
    /// An empty buffer. The number is only a hint.
    #[ml("Buffer.create" : "int -> Buffer.t")]
    fn create(_expected: i64) -> Value {
        Value::slots_from(&mut [Value::string(&[0; 56]), Value::int(0)])
    }

    /// The number of bytes so far.
    #[ml("Buffer.length" : "Buffer.t -> int")]
    fn length(buffer: &Value) -> i64 {
        buffer.slots()[LENGTH].get().as_int()
    }

    /// A copy of the bytes so far.
    #[ml("Buffer.contents" : "Buffer.t -> string")]
    fn contents(buffer: &Value) -> Outcome {
        with_contents(buffer, Vm::text)
    }

    /// Appends a string.
    #[ml("Buffer.add_string" : "Buffer.t -> string -> unit")]
    fn add_string(buffer: &Value, text: &[u8]) -> Outcome<()> {
        let slots = buffer.slots();
        let start = length(buffer) as usize;
        let end = start + text.len();
        budget::scan(text.len())?;
        if end > slots[STORAGE].get().bytes().len() {
            grow(buffer, end)?;
        }
        let mut storage = slots[STORAGE].replace(Value::UNIT);
        storage.bytes_mut().unwrap_or_default()[start..end].copy_from_slice(text);
        slots[STORAGE].set_acyclic(storage);
        slots[LENGTH].set_acyclic(Value::int(end as i64));
        Ok(())
    }

    /// Appends a byte.
    #[ml("Buffer.add_char" : "Buffer.t -> char -> unit")]
    fn add_char(buffer: &Value, byte: u8) -> Outcome<()> {
        add_string(buffer, &[byte])
    }

    /// `add_substring b s start length`.
    #[ml("Buffer.add_substring" : "Buffer.t -> string -> int -> int -> unit")]
    fn add_substring(buffer: &Value, text: &[u8], start: i64, length: i64) -> Outcome<()> {
        add_string(
            buffer,
            &text[range_within(start, length, text.len(), "Buffer.add_substring/add_subbytes")?],
        )
    }

    /// Appends the second buffer's bytes to the first.
    #[ml("Buffer.add_buffer" : "Buffer.t -> Buffer.t -> unit")]
    fn add_buffer(buffer: &Value, other: &Value) -> Outcome<()> {
        add_string(buffer, contents(other)?.bytes())
    }

    /// The byte at an index. Raises `Invalid_argument`.
    #[ml("Buffer.nth" : "Buffer.t -> int -> char")]
    fn nth(buffer: &Value, index: i64) -> Outcome<u8> {
        with_contents(buffer, |text| {
            Ok(text[range_within(index, 1, text.len(), "Buffer.nth")?.start])
        })
    }

    /// `sub b start length`. Raises `Invalid_argument`.
    #[ml("Buffer.sub" : "Buffer.t -> int -> int -> string")]
    fn sub(buffer: &Value, start: i64, length: i64) -> Outcome {
        with_contents(buffer, |text| {
            Vm::text(&text[range_within(start, length, text.len(), "Buffer.sub")?])
        })
    }

    /// Keeps only the first bytes.
    #[ml("Buffer.truncate" : "Buffer.t -> int -> unit")]
    fn truncate(buffer: &Value, kept: i64) -> Outcome<()> {
        if !(0..=length(buffer)).contains(&kept) {
            return Err(invalid_argument("Buffer.truncate"));
        }
        buffer.slots()[LENGTH].set_acyclic(Value::int(kept));
        Ok(())
    }

    /// Empties it.
    #[ml("Buffer.clear", "Buffer.reset" : "Buffer.t -> unit")]
    fn clear(buffer: &Value) -> Outcome<()> {
        truncate(buffer, 0)
    }
);
