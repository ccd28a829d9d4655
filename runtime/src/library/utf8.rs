//! Strings as UTF-8 text. A character is a Unicode scalar value, held as a string of its own.

use super::declare::primitives;
use super::traverse::counted;
use crate::limits::budget;
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Value, Vm};

/// Changing the case of a character can make it this many times as long.
const MOST_GROWTH: usize = 3;

#[inline]
fn decoded(bytes: &[u8]) -> Outcome<&str> {
    budget::scan(bytes.len())?;
    str::from_utf8(bytes).map_err(|_| invalid_argument("Utf8: the string is not valid UTF-8"))
}

#[inline]
fn encoded(text: &str) -> Outcome {
    Vm::text(text.as_bytes())
}

/// What follows the first `count` characters.
#[inline]
fn after(text: &str, count: i64) -> Option<&str> {
    let mut characters = text.chars();
    if let Some(last) = usize::try_from(count).ok()?.checked_sub(1) {
        characters.nth(last)?;
    }
    Some(characters.as_str())
}

fn slice<'t>(bytes: &'t [u8], start: i64, count: i64, complaint: &str) -> Outcome<&'t str> {
    let rest = after(decoded(bytes)?, start);
    let cut = |rest: &'t str| Some(&rest[..rest.len() - after(rest, count)?.len()]);
    rest.and_then(cut).ok_or_else(|| invalid_argument(complaint))
}

#[inline]
fn position(text: &str, offset: Option<usize>) -> Value {
    Value::option(offset.map(|offset| Value::int(text[..offset].chars().count() as i64)))
}

fn recased(bytes: &[u8], change: impl FnOnce(&str) -> String) -> Outcome {
    let text = decoded(bytes)?;
    // Each character outside ASCII takes a search of Unicode's tables.
    budget::spend(if text.is_ascii() { 0 } else { text.len() / 2 })?;
    budget::make_room(text.len().saturating_mul(if text.is_ascii() {
        2
    } else {
        2 * MOST_GROWTH
    }))?;
    encoded(&change(text))
}

fn pieces<'t>(pieces: impl Iterator<Item = &'t str>) -> Outcome {
    Value::try_list(counted(pieces).map(|piece| encoded(piece?)))
}

fn separator<'t>(bytes: &'t [u8], complaint: &str) -> Outcome<&'t str> {
    if bytes.is_empty() { Err(invalid_argument(complaint)) } else { decoded(bytes) }
}

primitives!(
    /// Whether the bytes are UTF-8. The other functions raise `Invalid_argument` if they are not.
    #[ml("Utf8.is_valid" : "string -> bool")]
    fn is_valid(text: &[u8]) -> Outcome<bool> {
        budget::scan(text.len()).map(|()| str::from_utf8(text).is_ok())
    }

    /// The number of characters.
    #[ml("Utf8.length" : "string -> int")]
    fn length(text: &[u8]) -> Outcome<i64> {
        Ok(decoded(text)?.chars().count() as i64)
    }

    /// The character at a position. It reads the whole string, so walk one with `Utf8.chars`.
    #[ml("Utf8.get" : "string -> int -> string")]
    fn get(text: &[u8], index: i64) -> Outcome {
        encoded(slice(text, index, 1, "index out of bounds")?)
    }

    /// From a position, so many characters. Raises `Invalid_argument`.
    #[ml("Utf8.sub" : "string -> int -> int -> string")]
    fn sub(text: &[u8], start: i64, count: i64) -> Outcome {
        encoded(slice(text, start, count, "Utf8.sub")?)
    }

    /// Each character.
    #[ml("Utf8.chars" : "string -> string list")]
    fn chars(text: &[u8]) -> Outcome {
        pieces(decoded(text)?.split_inclusive(|_| true))
    }

    /// The number of each character.
    #[ml("Utf8.code_points" : "string -> int list")]
    fn code_points(text: &[u8]) -> Outcome {
        let number = |character: char| Value::int(u32::from(character).into());
        Value::try_list(counted(decoded(text)?.chars()).map(|character| character.map(number)))
    }

    /// The character with this number. Raises `Invalid_argument` if there is none.
    #[ml("Utf8.of_code_point" : "int -> string")]
    fn of_code_point(number: i64) -> Outcome {
        let character = u32::try_from(number).ok().and_then(char::from_u32);
        let character = character.ok_or_else(|| invalid_argument("Utf8.of_code_point"))?;
        encoded(character.encode_utf8(&mut [0; 4]))
    }

    /// Whether the second string occurs in the first.
    #[ml("Utf8.contains" : "string -> string -> bool")]
    fn contains(text: &[u8], part: &[u8]) -> Outcome<bool> {
        Ok(decoded(text)?.contains(decoded(part)?))
    }

    /// The position at which the second string first occurs in the first.
    #[ml("Utf8.index_opt" : "string -> string -> int option")]
    fn index_opt(text: &[u8], part: &[u8]) -> Outcome {
        let text = decoded(text)?;
        Ok(position(text, text.find(decoded(part)?)))
    }

    /// The position at which it last occurs.
    #[ml("Utf8.rindex_opt" : "string -> string -> int option")]
    fn rindex_opt(text: &[u8], part: &[u8]) -> Outcome {
        let text = decoded(text)?;
        Ok(position(text, text.rfind(decoded(part)?)))
    }

    /// Whether the first string starts with the second.
    #[ml("Utf8.starts_with" : "string -> string -> bool")]
    fn starts_with(text: &[u8], prefix: &[u8]) -> Outcome<bool> {
        Ok(decoded(text)?.starts_with(decoded(prefix)?))
    }

    /// Whether it ends with it.
    #[ml("Utf8.ends_with" : "string -> string -> bool")]
    fn ends_with(text: &[u8], suffix: &[u8]) -> Outcome<bool> {
        Ok(decoded(text)?.ends_with(decoded(suffix)?))
    }

    /// The parts of the second string between occurrences of the first, which may not be empty.
    #[ml("Utf8.split_on" : "string -> string -> string list")]
    fn split_on(mark: &[u8], text: &[u8]) -> Outcome {
        pieces(decoded(text)?.split(separator(mark, "Utf8.split_on")?))
    }

    /// In upper case, by Unicode's rules, which may change the length.
    #[ml("Utf8.uppercase" : "string -> string")]
    fn uppercase(text: &[u8]) -> Outcome {
        recased(text, str::to_uppercase)
    }

    /// In lower case.
    #[ml("Utf8.lowercase" : "string -> string")]
    fn lowercase(text: &[u8]) -> Outcome {
        recased(text, str::to_lowercase)
    }

    /// With the first character in upper case.
    #[ml("Utf8.capitalize" : "string -> string")]
    fn capitalize(text: &[u8]) -> Outcome {
        recased(text, |text| {
            let mut characters = text.chars();
            let first = characters.next().into_iter().flat_map(char::to_uppercase);
            String::from_iter(first) + characters.as_str()
        })
    }

    /// Without Unicode's white space at either end.
    #[ml("Utf8.trim" : "string -> string")]
    fn trim(text: &[u8]) -> Outcome {
        encoded(decoded(text)?.trim())
    }

    /// Without it at the start.
    #[ml("Utf8.trim_start" : "string -> string")]
    fn trim_start(text: &[u8]) -> Outcome {
        encoded(decoded(text)?.trim_start())
    }

    /// Without it at the end.
    #[ml("Utf8.trim_end" : "string -> string")]
    fn trim_end(text: &[u8]) -> Outcome {
        encoded(decoded(text)?.trim_end())
    }
);
