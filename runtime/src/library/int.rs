//! Integer arithmetic, which raises rather than wraps.

use super::declare::primitives;
use crate::limits::budget;
use crate::running::unwind::failure;
use crate::values::exception::Exception;
use crate::{Outcome, Unwind, Value};

#[cold]
fn overflow() -> Unwind {
    Exception::IntegerOverflow.raise()
}

#[cold]
fn bad_division(divisor: i64) -> Unwind {
    if divisor == 0 { Exception::DivisionByZero.raise() } else { overflow() }
}

/// Reads an integer as OCaml spells it: a sign, a `0x`, `0o`, `0b` or `0u`, and digits with `_`.
#[inline]
pub fn parse(text: &[u8]) -> Option<i64> {
    let (is_negative, text) = match text {
        [sign @ (b'-' | b'+'), rest @ ..] => (*sign == b'-', rest),
        _ => (false, text),
    };
    let is_unsigned = matches!(text, [b'0', b'u' | b'U', ..]);
    let (radix, digits) = match text {
        [_, _, rest @ ..] if is_unsigned => (10, rest),
        [b'0', b'x' | b'X', rest @ ..] => (16, rest),
        [b'0', b'o' | b'O', rest @ ..] => (8, rest),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest),
        _ => (10, text),
    };
    digits.first().filter(|first| **first != b'_')?;
    let magnitude =
        digits.iter().filter(|digit| **digit != b'_').try_fold(0_u64, |number, digit| {
            number
                .checked_mul(radix.into())?
                .checked_add(char::from(*digit).to_digit(radix)?.into())
        })?;
    match (radix, is_negative) {
        (10, true) if !is_unsigned => 0_i64.checked_sub_unsigned(magnitude),
        (10, false) if !is_unsigned => magnitude.try_into().ok(),
        // The other bases spell bit patterns, so they may reach the sign bit.
        (_, true) => Some((magnitude as i64).wrapping_neg()),
        (_, false) => Some(magnitude as i64),
    }
}

primitives!(
    /// The sum. Like all integer arithmetic, raises `Integer_overflow` if it does not fit 64 bits.
    #[ml("+", "Int.add" : "int -> int -> int")]
    fn add(left: i64, right: i64) -> Outcome<i64> {
        left.checked_add(right).ok_or_else(overflow)
    }

    /// The difference.
    #[ml("-", "Int.sub" : "int -> int -> int")]
    fn subtract(left: i64, right: i64) -> Outcome<i64> {
        left.checked_sub(right).ok_or_else(overflow)
    }

    /// The product.
    #[ml("*", "Int.mul" : "int -> int -> int")]
    fn multiply(left: i64, right: i64) -> Outcome<i64> {
        left.checked_mul(right).ok_or_else(overflow)
    }

    /// The quotient, rounded toward zero. Raises `Division_by_zero`.
    #[ml("/", "Int.div" : "int -> int -> int")]
    fn divide(left: i64, right: i64) -> Outcome<i64> {
        left.checked_div(right).ok_or_else(|| bad_division(right))
    }

    /// The remainder, with the sign of the first operand. Raises `Division_by_zero`.
    #[ml("mod", "Int.rem" : "int -> int -> int")]
    fn remainder(left: i64, right: i64) -> Outcome<i64> {
        if right == 0 { Err(bad_division(0)) } else { Ok(left.wrapping_rem(right)) }
    }

    /// Negation, also written `-n`.
    #[ml("~-", "Int.neg" : "int -> int")]
    fn negate(number: i64) -> Outcome<i64> {
        number.checked_neg().ok_or_else(overflow)
    }

    /// The number itself, also written `+n`.
    #[ml("~+" : "int -> int")]
    fn positive(number: i64) -> i64 {
        number
    }

    /// One more.
    #[ml("succ", "Int.succ" : "int -> int")]
    fn successor(number: i64) -> Outcome<i64> {
        add(number, 1)
    }

    /// One less.
    #[ml("pred", "Int.pred" : "int -> int")]
    fn predecessor(number: i64) -> Outcome<i64> {
        subtract(number, 1)
    }

    /// The absolute value.
    #[ml("abs", "Int.abs" : "int -> int")]
    fn absolute(number: i64) -> Outcome<i64> {
        number.checked_abs().ok_or_else(overflow)
    }

    /// The largest integer, 2⁶³ - 1.
    #[ml("max_int", "Int.max_int" : "int")]
    fn largest() -> i64 {
        i64::MAX
    }

    /// The smallest integer, -2⁶³.
    #[ml("min_int", "Int.min_int" : "int")]
    fn smallest() -> i64 {
        i64::MIN
    }

    /// Bitwise and.
    #[ml("land", "Int.logand" : "int -> int -> int")]
    fn and(left: i64, right: i64) -> i64 {
        left & right
    }

    /// Bitwise or.
    #[ml("lor", "Int.logor" : "int -> int -> int")]
    fn or(left: i64, right: i64) -> i64 {
        left | right
    }

    /// Bitwise exclusive or.
    #[ml("lxor", "Int.logxor" : "int -> int -> int")]
    fn xor(left: i64, right: i64) -> i64 {
        left ^ right
    }

    /// Bitwise complement.
    #[ml("lnot", "Int.lognot" : "int -> int")]
    fn complement(number: i64) -> i64 {
        !number
    }

    /// Shifts the bits left, dropping those that leave. A count outside 0 to 63 shifts all out.
    #[ml("lsl", "Int.shift_left" : "int -> int -> int")]
    fn shift_left(number: i64, count: i64) -> i64 {
        if (0..64).contains(&count) { number << count } else { 0 }
    }

    /// Shifts the bits right, filling with zeros.
    #[ml("lsr", "Int.shift_right_logical" : "int -> int -> int")]
    fn shift_right_logical(number: i64, count: i64) -> i64 {
        if (0..64).contains(&count) { (number as u64 >> count) as i64 } else { 0 }
    }

    /// Shifts the bits right, keeping the sign.
    #[ml("asr", "Int.shift_right" : "int -> int -> int")]
    fn shift_right(number: i64, count: i64) -> i64 {
        number >> (count as u64).min(63)
    }

    /// `=` on integers.
    #[ml("Int.equal" : "int -> int -> bool")]
    fn equal(left: i64, right: i64) -> bool {
        left == right
    }

    /// `compare` on integers.
    #[ml("Int.compare" : "int -> int -> int")]
    fn compare(left: i64, right: i64) -> i64 {
        left.cmp(&right) as i64
    }

    /// The smaller.
    #[ml("Int.min" : "int -> int -> int")]
    fn min(left: i64, right: i64) -> i64 {
        left.min(right)
    }

    /// The larger.
    #[ml("Int.max" : "int -> int -> int")]
    fn max(left: i64, right: i64) -> i64 {
        left.max(right)
    }

    /// The decimal digits.
    #[ml("string_of_int", "Int.to_string" : "int -> string")]
    fn to_string(number: i64) -> Value {
        // By hand, because `to_string` would allocate a second time.
        let mut text = [b'-'; 20];
        let mut start = text.len();
        let mut rest = number.unsigned_abs();
        while start == text.len() || rest > 0 {
            start -= 1;
            text[start] = b'0' + (rest % 10) as u8;
            rest /= 10;
        }
        Value::string(&text[start - usize::from(number < 0)..])
    }

    /// Reads an integer literal. Raises `Failure`.
    #[ml("int_of_string" : "string -> int")]
    fn of_string(text: &[u8]) -> Outcome<i64> {
        budget::scan(text.len())?;
        parse(text).ok_or_else(|| failure("int_of_string"))
    }

    /// Reads an integer literal.
    #[ml("int_of_string_opt" : "string -> int option")]
    fn of_string_opt(text: &[u8]) -> Outcome {
        budget::scan(text.len()).map(|()| Value::option(parse(text).map(Value::int)))
    }
);
