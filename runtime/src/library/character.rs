//! Characters, which are bytes.

use super::declare::primitives;
use crate::running::unwind::invalid_argument;
use crate::values::format::escape;
use crate::{Outcome, Value};

primitives!(
    /// The byte's value.
    #[ml("Char.code", "int_of_char" : "char -> int")]
    fn code(character: u8) -> i64 {
        character.into()
    }

    /// The byte of this value. Raises `Invalid_argument` outside 0 to 255.
    #[ml("Char.chr" : "int -> char")]
    fn chr(code: i64) -> Outcome<u8> {
        code.try_into().map_err(|_| invalid_argument("Char.chr"))
    }

    /// As `Char.chr`.
    #[ml("char_of_int" : "int -> char")]
    fn of_int(code: i64) -> Outcome<u8> {
        code.try_into().map_err(|_| invalid_argument("char_of_int"))
    }

    /// Lowers `A` to `Z`.
    #[ml("Char.lowercase_ascii" : "char -> char")]
    fn lowercase(character: u8) -> u8 {
        character.to_ascii_lowercase()
    }

    /// Raises `a` to `z`.
    #[ml("Char.uppercase_ascii" : "char -> char")]
    fn uppercase(character: u8) -> u8 {
        character.to_ascii_uppercase()
    }

    /// Its spelling between quotes.
    #[ml("Char.escaped" : "char -> string")]
    fn escaped(character: u8) -> Value {
        let mut text = String::new();
        escape(character, b'\'', &mut text);
        Value::string(text.as_bytes())
    }

    /// The difference of the codes.
    #[ml("Char.compare" : "char -> char -> int")]
    fn compare(left: u8, right: u8) -> i64 {
        code(left) - code(right)
    }

    /// `=` on characters.
    #[ml("Char.equal" : "char -> char -> bool")]
    fn equal(left: u8, right: u8) -> bool {
        left == right
    }
);
