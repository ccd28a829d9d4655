//! Immutable strings of bytes.

use std::ops::Range;

use super::array::{out_of_bounds, range_within, size};
use super::declare::primitives;
use crate::limits::budget;
use crate::values::compare::texts;
use crate::values::exception::Exception;
use crate::values::format::{escape, escaped_length};
use crate::{Outcome, Tag, Value, Vm, tick};

#[inline]
pub(super) fn filled(length: usize, fill: impl FnOnce(&mut [u8])) -> Outcome {
    budget::reserve(length).map(|()| Value::with_bytes(Tag::STRING, length, fill))
}

fn try_filled(length: usize, mut byte_at: impl FnMut(usize) -> Outcome) -> Outcome {
    let mut text = filled(length, |_| ())?;
    for (index, byte) in text.bytes_mut().unwrap_or_default().iter_mut().enumerate() {
        *byte = byte_at(index)?.as_int() as u8;
    }
    Ok(text)
}

fn edited(text: &[u8], edit: impl FnOnce(&mut [u8])) -> Outcome {
    filled(text.len(), |copy| {
        copy.copy_from_slice(text);
        edit(copy);
    })
}

#[inline]
fn character(byte: &u8) -> Value {
    Value::int((*byte).into())
}

#[inline]
fn number(index: usize) -> Value {
    Value::int(index as i64)
}

#[inline]
fn first_in(text: &[u8], range: Range<usize>, wanted: u8) -> Outcome<Option<usize>> {
    let found = range.clone().find(|index| text[*index] == wanted);
    budget::scan(found.unwrap_or(range.end) - range.start).map(|()| found)
}

#[inline]
fn first_from(text: &[u8], start: i64, wanted: u8, complaint: &str) -> Outcome<Option<usize>> {
    let start = range_within(start, 0, text.len(), complaint)?.start;
    first_in(text, start..text.len(), wanted)
}

#[inline]
fn last_up_to(text: &[u8], last: i64, wanted: u8, complaint: &str) -> Outcome<Option<usize>> {
    let end = range_within(0, last.saturating_add(1), text.len(), complaint)?.end;
    let found = text[..end].iter().rposition(|byte| *byte == wanted);
    budget::scan(end - found.unwrap_or(0)).map(|()| found)
}

#[inline]
fn or_not_found(index: Option<usize>) -> Outcome<i64> {
    index.map(|index| index as i64).ok_or_else(|| Exception::NotFound.raise())
}

primitives!(
    /// Joins two strings.
    #[ml("^", "String.cat" : "string -> string -> string")]
    fn append(left: &[u8], right: &[u8]) -> Outcome {
        filled(left.len() + right.len(), |text| {
            let (first, second) = text.split_at_mut(left.len());
            first.copy_from_slice(left);
            second.copy_from_slice(right);
        })
    }

    /// The number of bytes.
    #[ml("String.length" : "string -> int")]
    fn length(text: &[u8]) -> i64 {
        text.len() as i64
    }

    /// The byte at an index, also written `s.[i]`. Raises `Invalid_argument`.
    #[ml("String.get", "String.unsafe_get" : "string -> int -> char")]
    fn get(text: &[u8], index: i64) -> Outcome<u8> {
        usize::try_from(index)
            .ok()
            .and_then(|index| text.get(index))
            .copied()
            .ok_or_else(out_of_bounds)
    }

    /// The empty string.
    #[ml("String.empty" : "string")]
    fn empty() -> Value {
        Value::string(b"")
    }

    /// One byte, repeated.
    #[ml("String.make" : "int -> char -> string")]
    fn make(length: i64, byte: u8) -> Outcome {
        filled(size(length, "Bytes.create")?, |text| text.fill(byte))
    }

    /// The string whose byte `i` is `f i`.
    #[ml("String.init" : "int -> (int -> char) -> string")]
    fn init(vm: &mut Vm, length: i64, function: &Value) -> Outcome {
        let length = size(length, "Bytes.create")?;
        try_filled(length, |index| vm.apply(function, [number(index)]))
    }

    /// `sub s start length`. Raises `Invalid_argument`.
    #[ml("String.sub" : "string -> int -> int -> string")]
    fn sub(text: &[u8], start: i64, length: i64) -> Outcome {
        Vm::text(&text[range_within(start, length, text.len(), "String.sub / Bytes.sub")?])
    }

    /// Joins strings with a separator.
    #[ml("String.concat" : "string -> string list -> string")]
    fn concat(separator: &[u8], parts: &Value) -> Outcome {
        let add = |length: usize, part: &Value| {
            tick().map(|()| length.saturating_add(part.bytes().len() + separator.len()))
        };
        let length = parts.elements().try_fold(0, add)?.saturating_sub(separator.len());
        filled(length, |mut rest| {
            for piece in parts.elements().flat_map(|part| [separator, part.bytes()]).skip(1) {
                rest.split_off_mut(..piece.len()).unwrap_or_default().copy_from_slice(piece);
            }
        })
    }

    /// The parts between separators, empty ones included.
    #[ml("String.split_on_char" : "char -> string -> string list")]
    fn split_on_char(separator: u8, text: &[u8]) -> Outcome {
        Value::try_list(
            text.split(|byte| *byte == separator).map(|part| tick().and_then(|()| Vm::text(part))),
        )
    }

    /// Drops white space from both ends.
    #[ml("String.trim" : "string -> string")]
    fn trim(text: &[u8]) -> Outcome {
        budget::scan(text.len())?;
        Vm::text(text.trim_ascii())
    }

    /// Its spelling between double quotes, in ASCII.
    #[ml("String.escaped" : "string -> string")]
    fn escaped(text: &[u8]) -> Outcome {
        budget::scan(text.len())?;
        let length = escaped_length(text);
        budget::make_room(length.saturating_mul(2))?;
        let mut spelling = String::with_capacity(length);
        text.iter().for_each(|byte| escape(*byte, b'"', &mut spelling));
        Vm::text(spelling.as_bytes())
    }

    /// Raises `a` to `z`.
    #[ml("String.uppercase_ascii" : "string -> string")]
    fn uppercase(text: &[u8]) -> Outcome {
        edited(text, <[u8]>::make_ascii_uppercase)
    }

    /// Lowers `A` to `Z`.
    #[ml("String.lowercase_ascii" : "string -> string")]
    fn lowercase(text: &[u8]) -> Outcome {
        edited(text, <[u8]>::make_ascii_lowercase)
    }

    /// Raises the first byte.
    #[ml("String.capitalize_ascii" : "string -> string")]
    fn capitalize(text: &[u8]) -> Outcome {
        edited(text, |copy| copy.iter_mut().take(1).for_each(u8::make_ascii_uppercase))
    }

    /// Lowers the first byte.
    #[ml("String.uncapitalize_ascii" : "string -> string")]
    fn uncapitalize(text: &[u8]) -> Outcome {
        edited(text, |copy| copy.iter_mut().take(1).for_each(u8::make_ascii_lowercase))
    }

    /// `=` on strings.
    #[ml("String.equal" : "string -> string -> bool")]
    fn equal(left: &[u8], right: &[u8]) -> Outcome<bool> {
        let is_same = std::ptr::eq(left, right);
        Ok(is_same || left.len() == right.len() && texts(left, right)?.is_eq())
    }

    /// `compare` on strings.
    #[ml("String.compare" : "string -> string -> int")]
    fn compare(left: &[u8], right: &[u8]) -> Outcome<i64> {
        texts(left, right).map(|ordering| ordering as i64)
    }

    /// Whether the byte occurs.
    #[ml("String.contains" : "string -> char -> bool")]
    fn contains(text: &[u8], wanted: u8) -> Outcome<bool> {
        Ok(first_in(text, 0..text.len(), wanted)?.is_some())
    }

    /// Whether the byte occurs at or after an index.
    #[ml("String.contains_from" : "string -> int -> char -> bool")]
    fn contains_from(text: &[u8], start: i64, wanted: u8) -> Outcome<bool> {
        Ok(first_from(text, start, wanted, "String.contains_from / Bytes.contains_from")?.is_some())
    }

    /// Where the byte first occurs. Raises `Not_found`.
    #[ml("String.index" : "string -> char -> int")]
    fn index(text: &[u8], wanted: u8) -> Outcome<i64> {
        index_from(text, 0, wanted)
    }

    /// Where the byte first occurs.
    #[ml("String.index_opt" : "string -> char -> int option")]
    fn index_opt(text: &[u8], wanted: u8) -> Outcome {
        index_from_opt(text, 0, wanted)
    }

    /// As `index`, at or after an index.
    #[ml("String.index_from" : "string -> int -> char -> int")]
    fn index_from(text: &[u8], start: i64, wanted: u8) -> Outcome<i64> {
        or_not_found(first_from(text, start, wanted, "String.index_from / Bytes.index_from")?)
    }

    /// As `index_opt`, at or after an index.
    #[ml("String.index_from_opt" : "string -> int -> char -> int option")]
    fn index_from_opt(text: &[u8], start: i64, wanted: u8) -> Outcome {
        let complaint = "String.index_from_opt / Bytes.index_from_opt";
        Ok(Value::option(first_from(text, start, wanted, complaint)?.map(number)))
    }

    /// Where the byte last occurs. Raises `Not_found`.
    #[ml("String.rindex" : "string -> char -> int")]
    fn rindex(text: &[u8], wanted: u8) -> Outcome<i64> {
        rindex_from(text, length(text) - 1, wanted)
    }

    /// Where the byte last occurs.
    #[ml("String.rindex_opt" : "string -> char -> int option")]
    fn rindex_opt(text: &[u8], wanted: u8) -> Outcome {
        Ok(Value::option(
            last_up_to(text, length(text) - 1, wanted, "String.rindex_opt")?.map(number),
        ))
    }

    /// As `rindex`, at or before an index.
    #[ml("String.rindex_from" : "string -> int -> char -> int")]
    fn rindex_from(text: &[u8], last: i64, wanted: u8) -> Outcome<i64> {
        or_not_found(last_up_to(text, last, wanted, "String.rindex_from / Bytes.rindex_from")?)
    }

    /// Transforms each byte.
    #[ml("String.map" : "(char -> char) -> string -> string")]
    fn map(vm: &mut Vm, function: &Value, text: &[u8]) -> Outcome {
        try_filled(text.len(), |index| vm.apply(function, [character(&text[index])]))
    }

    /// As `map`, with the index.
    #[ml("String.mapi" : "(int -> char -> char) -> string -> string")]
    fn mapi(vm: &mut Vm, function: &Value, text: &[u8]) -> Outcome {
        try_filled(text.len(), |index| vm.apply(function, [number(index), character(&text[index])]))
    }

    /// Calls the function on each byte.
    #[ml("String.iter" : "(char -> unit) -> string -> unit")]
    fn iter(vm: &mut Vm, function: &Value, text: &[u8]) -> Outcome<()> {
        vm.for_each(function, text.iter().map(character))
    }

    /// As `iter`, with the index.
    #[ml("String.iteri" : "(int -> char -> unit) -> string -> unit")]
    fn iteri(vm: &mut Vm, function: &Value, text: &[u8]) -> Outcome<()> {
        vm.for_each_indexed(function, text.iter().map(character))
    }

    /// Folds the bytes from the first.
    #[ml("String.fold_left" : "('a -> char -> 'a) -> 'a -> string -> 'a")]
    fn fold_left(vm: &mut Vm, function: &Value, initial: Value, text: &[u8]) -> Outcome {
        vm.fold(function, initial, text.iter().map(character))
    }

    /// Folds the bytes from the last.
    #[ml("String.fold_right" : "(char -> 'a -> 'a) -> string -> 'a -> 'a")]
    fn fold_right(vm: &mut Vm, function: &Value, text: &[u8], initial: Value) -> Outcome {
        vm.fold_back(function, text.iter().map(character), initial)
    }

    /// Whether some byte satisfies the predicate.
    #[ml("String.exists" : "(char -> bool) -> string -> bool")]
    fn exists(vm: &mut Vm, predicate: &Value, text: &[u8]) -> Outcome<bool> {
        Ok(vm.first_giving(true, predicate, text.iter().map(character))?.is_some())
    }

    /// Whether every byte satisfies the predicate.
    #[ml("String.for_all" : "(char -> bool) -> string -> bool")]
    fn for_all(vm: &mut Vm, predicate: &Value, text: &[u8]) -> Outcome<bool> {
        Ok(vm.first_giving(false, predicate, text.iter().map(character))?.is_none())
    }
);
