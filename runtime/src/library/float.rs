//! Floating-point arithmetic.

use std::num::IntErrorKind;

use super::declare::primitives;
use crate::limits::budget;
use crate::running::unwind::failure;
use crate::values::compare::total_floats;
use crate::values::exception::Exception;
use crate::values::format::{general, with_point};
use crate::{Outcome, Value};

/// Reads a float as OCaml spells it.
#[inline]
pub fn parse(text: &[u8]) -> Option<f64> {
    let text = str::from_utf8(text).ok()?.trim_start().replace('_', "");
    text.parse().ok().or_else(|| {
        let magnitude = text.strip_prefix(['-', '+']).unwrap_or(&text).to_ascii_lowercase();
        let magnitude = match magnitude.strip_prefix("nan(") {
            Some(payload) => payload.ends_with(')').then_some(f64::NAN)?,
            None => parse_hexadecimal(magnitude.strip_prefix("0x")?)?,
        };
        Some(if text.starts_with('-') { -magnitude } else { magnitude })
    })
}

/// Reading makes up to three copies of the text, and is slow past the digits that a float can hold.
#[inline]
fn counted_parse(text: &[u8]) -> Outcome<Option<f64>> {
    budget::make_room(text.len().saturating_mul(3))?;
    budget::scan(if text.len() > 32 { text.len().saturating_mul(4) } else { text.len() })?;
    Ok(parse(text))
}

#[inline]
fn parse_hexadecimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('p').unwrap_or((text, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let mut power = match exponent.parse::<i32>() {
        Ok(power) => i64::from(power),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => i32::MAX.into(),
        Err(error) if *error.kind() == IntErrorKind::NegOverflow => i32::MIN.into(),
        Err(_) => return None,
    };
    let mut mantissa = 0_u64;
    for digit in whole.chars().chain(fraction.chars()) {
        let digit = u64::from(digit.to_digit(16)?);
        // Past a float's precision, a digit only decides how a tie rounds.
        match mantissa.checked_mul(16) {
            Some(shifted) => mantissa = shifted | digit,
            None => (mantissa, power) = (mantissa | u64::from(digit != 0), power + 4),
        }
    }
    (whole.len() + fraction.len() > 0)
        .then(|| scale(mantissa as f64, power - 4 * fraction.len() as i64))
}

primitives!(
    /// The sum.
    #[ml("+.", "Float.add" : "float -> float -> float")]
    fn add(left: f64, right: f64) -> f64 {
        left + right
    }

    /// The difference.
    #[ml("-.", "Float.sub" : "float -> float -> float")]
    fn subtract(left: f64, right: f64) -> f64 {
        left - right
    }

    /// The product.
    #[ml("*.", "Float.mul" : "float -> float -> float")]
    fn multiply(left: f64, right: f64) -> f64 {
        left * right
    }

    /// The quotient.
    #[ml("/.", "Float.div" : "float -> float -> float")]
    fn divide(left: f64, right: f64) -> f64 {
        left / right
    }

    /// The power.
    #[ml("**", "Float.pow" : "float -> float -> float")]
    fn power(base: f64, exponent: f64) -> f64 {
        base.powf(exponent)
    }

    /// The remainder, with the sign of the first operand.
    #[ml("mod_float", "Float.rem" : "float -> float -> float")]
    fn remainder(left: f64, right: f64) -> f64 {
        // It takes a subtraction for each power of two between the operands.
        let exponent = |number: f64| (number.to_bits() >> 52 & 0x7ff) as usize;
        budget::owe_for_words(
            16 * exponent(left).saturating_sub(exponent(right)).saturating_sub(64),
        );
        left % right
    }

    /// Negation, also written `-.x`.
    #[ml("~-.", "Float.neg" : "float -> float")]
    fn negate(number: f64) -> f64 {
        -number
    }

    /// The number itself, also written `+.x`.
    #[ml("~+." : "float -> float")]
    fn positive(number: f64) -> f64 {
        number
    }

    /// The absolute value.
    #[ml("abs_float", "Float.abs" : "float -> float")]
    fn absolute(number: f64) -> f64 {
        number.abs()
    }

    /// The square root.
    #[ml("sqrt", "Float.sqrt" : "float -> float")]
    fn sqrt(number: f64) -> f64 {
        number.sqrt()
    }

    /// The exponential.
    #[ml("exp", "Float.exp" : "float -> float")]
    fn exp(number: f64) -> f64 {
        number.exp()
    }

    /// `exp x -. 1.`, accurate near zero.
    #[ml("expm1", "Float.expm1" : "float -> float")]
    fn expm1(number: f64) -> f64 {
        number.exp_m1()
    }

    /// The natural logarithm.
    #[ml("log", "Float.log" : "float -> float")]
    fn log(number: f64) -> f64 {
        number.ln()
    }

    /// The logarithm to base 10.
    #[ml("log10", "Float.log10" : "float -> float")]
    fn log10(number: f64) -> f64 {
        number.log10()
    }

    /// The logarithm to base 2.
    #[ml("Float.log2" : "float -> float")]
    fn log2(number: f64) -> f64 {
        number.log2()
    }

    /// `log (1. +. x)`, accurate near zero.
    #[ml("log1p", "Float.log1p" : "float -> float")]
    fn log1p(number: f64) -> f64 {
        number.ln_1p()
    }

    /// The sine, of radians.
    #[ml("sin", "Float.sin" : "float -> float")]
    fn sin(angle: f64) -> f64 {
        angle.sin()
    }

    /// The cosine.
    #[ml("cos", "Float.cos" : "float -> float")]
    fn cos(angle: f64) -> f64 {
        angle.cos()
    }

    /// The tangent.
    #[ml("tan", "Float.tan" : "float -> float")]
    fn tan(angle: f64) -> f64 {
        angle.tan()
    }

    /// The arc sine.
    #[ml("asin", "Float.asin" : "float -> float")]
    fn asin(number: f64) -> f64 {
        number.asin()
    }

    /// The arc cosine.
    #[ml("acos", "Float.acos" : "float -> float")]
    fn acos(number: f64) -> f64 {
        number.acos()
    }

    /// The arc tangent.
    #[ml("atan", "Float.atan" : "float -> float")]
    fn atan(number: f64) -> f64 {
        number.atan()
    }

    /// `atan2 y x` is the angle of the point (x, y).
    #[ml("atan2", "Float.atan2" : "float -> float -> float")]
    fn atan2(y: f64, x: f64) -> f64 {
        y.atan2(x)
    }

    /// The hyperbolic sine.
    #[ml("sinh", "Float.sinh" : "float -> float")]
    fn sinh(number: f64) -> f64 {
        number.sinh()
    }

    /// The inverse hyperbolic sine.
    #[ml("asinh", "Float.asinh" : "float -> float")]
    fn asinh(number: f64) -> f64 {
        number.asinh()
    }

    /// The inverse hyperbolic cosine.
    #[ml("acosh", "Float.acosh" : "float -> float")]
    fn acosh(number: f64) -> f64 {
        number.acosh()
    }

    /// The inverse hyperbolic tangent.
    #[ml("atanh", "Float.atanh" : "float -> float")]
    fn atanh(number: f64) -> f64 {
        number.atanh()
    }

    /// The cube root.
    #[ml("Float.cbrt" : "float -> float")]
    fn cbrt(number: f64) -> f64 {
        number.cbrt()
    }

    /// Two to this power.
    #[ml("Float.exp2" : "float -> float")]
    fn exp2(number: f64) -> f64 {
        number.exp2()
    }

    /// `x *. y +. z`, rounded once.
    #[ml("Float.fma" : "float -> float -> float -> float")]
    fn multiply_add(left: f64, right: f64, addend: f64) -> f64 {
        left.mul_add(right, addend)
    }

    /// The hyperbolic cosine.
    #[ml("cosh", "Float.cosh" : "float -> float")]
    fn cosh(number: f64) -> f64 {
        number.cosh()
    }

    /// The hyperbolic tangent.
    #[ml("tanh", "Float.tanh" : "float -> float")]
    fn tanh(number: f64) -> f64 {
        number.tanh()
    }

    /// The distance of a point from the origin.
    #[ml("hypot", "Float.hypot" : "float -> float -> float")]
    fn hypot(x: f64, y: f64) -> f64 {
        x.hypot(y)
    }

    /// Rounds up.
    #[ml("ceil", "Float.ceil" : "float -> float")]
    fn ceil(number: f64) -> f64 {
        number.ceil()
    }

    /// Rounds down.
    #[ml("floor", "Float.floor" : "float -> float")]
    fn floor(number: f64) -> f64 {
        number.floor()
    }

    /// Rounds to the nearest integer, and halves away from zero.
    #[ml("Float.round" : "float -> float")]
    fn round(number: f64) -> f64 {
        number.round()
    }

    /// Rounds toward zero.
    #[ml("Float.trunc" : "float -> float")]
    fn trunc(number: f64) -> f64 {
        number.trunc()
    }

    /// The first number with the sign of the second.
    #[ml("copysign", "Float.copy_sign" : "float -> float -> float")]
    fn copy_sign(magnitude: f64, sign: f64) -> f64 {
        magnitude.copysign(sign)
    }

    /// The fractional part and the whole part.
    #[ml("modf", "Float.modf" : "float -> float * float")]
    fn parts(number: f64) -> Value {
        let fraction = if number.is_infinite() { 0.0 } else { number.fract() };
        Value::pair(Value::float(fraction.copysign(number)), Value::float(number.trunc()))
    }

    /// `ldexp x n` is `x` times 2 to the `n`.
    #[ml("ldexp", "Float.ldexp" : "float -> int -> float")]
    fn scale(number: f64, exponent: i64) -> f64 {
        // In thirds, because the whole power of two may be out of range when the result is not.
        let exponent = exponent.clamp(-2200, 2200) as i32;
        let third = 2_f64.powi(exponent / 3);
        number * third * third * 2_f64.powi(exponent - exponent / 3 * 2)
    }

    /// The smaller, or `nan` if either is.
    #[ml("Float.min" : "float -> float -> float")]
    fn min(left: f64, right: f64) -> f64 {
        if left.is_nan() || !right.is_nan() && left.total_cmp(&right).is_le() {
            left
        } else {
            right
        }
    }

    /// The larger, or `nan` if either is.
    #[ml("Float.max" : "float -> float -> float")]
    fn max(left: f64, right: f64) -> f64 {
        -min(-left, -right)
    }

    /// `compare` on floats.
    #[ml("Float.compare" : "float -> float -> int")]
    fn compare(left: f64, right: f64) -> i64 {
        total_floats(left, right) as i64
    }

    /// Whether `compare` gives 0.
    #[ml("Float.equal" : "float -> float -> bool")]
    fn equal(left: f64, right: f64) -> bool {
        total_floats(left, right).is_eq()
    }

    /// Whether it is not a number.
    #[ml("Float.is_nan" : "float -> bool")]
    fn is_nan(number: f64) -> bool {
        number.is_nan()
    }

    /// Whether it is neither infinite nor `nan`.
    #[ml("Float.is_finite" : "float -> bool")]
    fn is_finite(number: f64) -> bool {
        number.is_finite()
    }

    /// Whether it is a whole number.
    #[ml("Float.is_integer" : "float -> bool")]
    fn is_integer(number: f64) -> bool {
        number.fract() == 0.0
    }

    /// The nearest float.
    #[ml("float_of_int", "float", "Float.of_int", "Int.to_float" : "int -> float")]
    fn of_int(number: i64) -> f64 {
        number as f64
    }

    /// Rounds toward zero. Raises `Integer_overflow` for `nan` and numbers that do not fit.
    #[ml("int_of_float", "truncate", "Float.to_int", "Int.of_float" : "float -> int")]
    fn to_int(number: f64) -> Outcome<i64> {
        let fits = (i64::MIN as f64..i64::MAX as f64).contains(&number);
        if fits { Ok(number as i64) } else { Err(Exception::IntegerOverflow.raise()) }
    }

    /// Twelve significant digits.
    #[ml("string_of_float", "Float.to_string" : "float -> string")]
    fn to_string(number: f64) -> Value {
        Value::string(with_point(general(number, 12)).as_bytes())
    }

    /// Reads a number. Raises `Failure`.
    #[ml("float_of_string", "Float.of_string" : "string -> float")]
    fn of_string(text: &[u8]) -> Outcome<f64> {
        counted_parse(text)?.ok_or_else(|| failure("float_of_string"))
    }

    /// Reads a number.
    #[ml("float_of_string_opt", "Float.of_string_opt" : "string -> float option")]
    fn of_string_opt(text: &[u8]) -> Outcome {
        Ok(Value::option(counted_parse(text)?.map(Value::float)))
    }

    /// π.
    #[ml("Float.pi" : "float")]
    fn pi() -> f64 {
        std::f64::consts::PI
    }

    /// Positive infinity.
    #[ml("infinity", "Float.infinity" : "float")]
    fn infinity() -> f64 {
        f64::INFINITY
    }

    /// Negative infinity.
    #[ml("neg_infinity", "Float.neg_infinity" : "float")]
    fn negative_infinity() -> f64 {
        f64::NEG_INFINITY
    }

    /// Not a number.
    #[ml("nan", "Float.nan" : "float")]
    fn nan() -> f64 {
        f64::NAN
    }

    /// The largest finite float.
    #[ml("max_float", "Float.max_float" : "float")]
    fn largest() -> f64 {
        f64::MAX
    }

    /// The smallest positive normal float.
    #[ml("min_float", "Float.min_float" : "float")]
    fn smallest() -> f64 {
        f64::MIN_POSITIVE
    }

    /// The gap between 1 and the next float.
    #[ml("epsilon_float", "Float.epsilon" : "float")]
    fn epsilon() -> f64 {
        f64::EPSILON
    }
);
