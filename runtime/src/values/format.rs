//! Format strings, which the compiler types and the library prints, and OCaml's spelling of values.

use std::fmt::Write;

/// A part of a format string.
#[derive(Debug, PartialEq)]
pub enum Piece<'a> {
    /// Printed as it is.
    Text(&'a [u8]),
    /// `%!`
    Flush,
    /// A `%` that takes arguments.
    Conversion(Conversion),
}

/// A width or a precision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Amount {
    /// Written in the format.
    Fixed(usize),
    /// `*`: taken from an `int` argument.
    Argument,
}

/// What a conversion prints.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Subject {
    Int,
    Int32,
    Int64,
    NativeInt,
    Float,
    String,
    Char,
    Bool,
    /// `%a`: a printer and its argument.
    Printer,
    /// `%t`: a printer alone.
    Action,
    /// `%r`: what a reader gives, in scanning.
    Reader,
}

/// One `%…` of a format.
#[derive(Debug, PartialEq)]
pub struct Conversion {
    /// What it prints.
    pub subject: Subject,
    /// The least number of bytes to print.
    pub width: Option<Amount>,
    /// The number of digits.
    pub precision: Option<Amount>,
    /// Whether it has `_`, with which scanning reads a value and drops it.
    pub is_skipped: bool,
    pub(crate) letter: u8,
    pub(crate) flags: Flags,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Flags {
    pub(crate) left: bool,
    pub(crate) zeros: bool,
    pub(crate) alternate: bool,
    pub(crate) positive_sign: Option<u8>,
}

/// A `%` sequence that means nothing.
#[derive(Debug, PartialEq)]
pub struct BadConversion(pub String);

impl Conversion {
    /// How many `*` it has, each of which takes an `int` before its other arguments.
    pub fn stars(&self) -> usize {
        [self.width, self.precision]
            .iter()
            .filter(|amount| **amount == Some(Amount::Argument))
            .count()
    }
}

/// The pieces of `format`, in order.
#[inline]
pub fn pieces(mut format: &[u8]) -> impl Iterator<Item = Result<Piece<'_>, BadConversion>> {
    std::iter::from_fn(move || {
        let start = format;
        if format.first()? != &b'%' {
            let length = format.iter().position(|byte| *byte == b'%').unwrap_or(format.len());
            return format.split_off(..length).map(|text| Ok(Piece::Text(text)));
        }
        format = &format[1..];
        Some(directive(&mut format).ok_or_else(|| {
            BadConversion(
                String::from_utf8_lossy(&start[..start.len() - format.len()]).into_owned(),
            )
        }))
    })
}

fn directive<'a>(rest: &mut &'a [u8]) -> Option<Piece<'a>> {
    let mut flags = Flags::default();
    let is_skipped = rest.strip_prefix(b"_").map(|after| *rest = after).is_some();
    loop {
        match rest.first()? {
            b'-' => flags.left = true,
            b'0' => flags.zeros = true,
            b'#' => flags.alternate = true,
            b'+' => flags.positive_sign = Some(b'+'),
            b' ' => flags.positive_sign = flags.positive_sign.or(Some(b' ')),
            _ => break,
        }
        *rest = &rest[1..];
    }
    let width = amount(rest);
    let precision = rest.strip_prefix(b".").map(|after| {
        *rest = after;
        amount(rest).unwrap_or(Amount::Fixed(0))
    });
    let mut letter = *rest.split_off_first()?;
    let subject = match letter {
        size @ (b'l' | b'L' | b'n')
            if rest.first().is_some_and(|next| b"diuxXo".contains(next)) =>
        {
            letter = *rest.split_off_first()?;
            match size {
                b'l' => Subject::Int32,
                b'L' => Subject::Int64,
                _ => Subject::NativeInt,
            }
        }
        b'l' | b'L' | b'n' | b'N' => Subject::Int,
        b'[' => {
            // A `]` that comes first is a member of the set.
            let first = 1 + usize::from(rest.starts_with(b"^"));
            *rest = &rest[first + rest.get(first..)?.iter().position(|byte| *byte == b']')? + 1..];
            Subject::String
        }
        b'r' => Subject::Reader,
        b'%' => return Some(Piece::Text(b"%")),
        b'@' => return Some(Piece::Text(b"@")),
        b',' => return Some(Piece::Text(b"")),
        b'!' => return Some(Piece::Flush),
        b'd' | b'i' | b'u' | b'x' | b'X' | b'o' => Subject::Int,
        b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'h' | b'H' => Subject::Float,
        b's' | b'S' => Subject::String,
        b'c' | b'C' => Subject::Char,
        b'b' | b'B' => Subject::Bool,
        b'a' => Subject::Printer,
        b't' => Subject::Action,
        _ => return None,
    };
    Some(Piece::Conversion(Conversion { subject, width, precision, is_skipped, letter, flags }))
}

#[inline]
fn amount(rest: &mut &[u8]) -> Option<Amount> {
    if let Some(after) = rest.strip_prefix(b"*") {
        *rest = after;
        return Some(Amount::Argument);
    }
    let digits = rest.split_off(..rest.iter().take_while(|byte| byte.is_ascii_digit()).count())?;
    let push =
        |number: usize, digit: &u8| number.saturating_mul(10).saturating_add((digit - b'0').into());
    (!digits.is_empty()).then(|| Amount::Fixed(digits.iter().fold(0, push)))
}

/// Rust's formatting refuses more decimals than this. A float has none but zeros beyond it.
const MOST_DECIMALS: usize = 1100;

/// C's `%f`, for a finite number.
#[inline]
pub(crate) fn fixed(number: f64, decimals: usize) -> String {
    let exact = decimals.min(MOST_DECIMALS);
    format!("{number:.exact$}") + &"0".repeat(decimals - exact)
}

/// C's `%e`, for a finite number.
#[inline]
pub(crate) fn scientific(number: f64, decimals: usize) -> String {
    let exact = decimals.min(MOST_DECIMALS);
    let text = format!("{number:.exact$e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let zeros = "0".repeat(decimals - exact);
    format!("{mantissa}{zeros}e{:+03}", exponent.parse::<i32>().unwrap_or(0))
}

/// C's `%g`.
#[inline]
pub(crate) fn general(number: f64, digits: usize) -> String {
    if !number.is_finite() {
        return number.to_string().to_lowercase();
    }
    let digits = digits.clamp(1, MOST_DECIMALS);
    let trimmed = |text: &str| match text.contains('.') {
        true => text.trim_end_matches('0').trim_end_matches('.').to_owned(),
        false => text.to_owned(),
    };
    let text = scientific(number, digits - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    match exponent.parse::<isize>().unwrap_or(0) {
        power if power < -4 || power >= digits as isize => {
            format!("{}e{exponent}", trimmed(mantissa))
        }
        power => trimmed(&fixed(number, (digits as isize - 1 - power) as usize)),
    }
}

/// C's `%a`, for a finite number that is not negative.
#[inline]
pub(crate) fn hexadecimal(number: f64, digits: Option<usize>) -> String {
    const DIGITS: usize = 13;
    let biased = (number.to_bits() >> 52) as i64;
    let exponent = if number == 0.0 { 0 } else { biased.max(1) - 1023 };
    let mut mantissa = number.to_bits() & ((1 << 52) - 1) | u64::from(biased > 0) << 52;
    let kept = digits.unwrap_or(DIGITS).min(DIGITS);
    let unit = 1_u64 << (4 * (DIGITS - kept));
    // A tie goes to the even digit.
    mantissa += (unit / 2 + ((mantissa / unit) & 1)).saturating_sub(1);
    let all = format!("{mantissa:014x}");
    let fraction = match digits {
        Some(digits) => all[1..=kept].to_owned() + &"0".repeat(digits - kept),
        None => all[1..].trim_end_matches('0').to_owned(),
    };
    format!("0x{}{}{fraction}p{exponent:+}", &all[..1], if fraction.is_empty() { "" } else { "." })
}

/// Adds a point to digits that would otherwise read as an integer.
#[inline]
pub(crate) fn with_point(digits: String) -> String {
    if digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'-') {
        digits + "."
    } else {
        digits
    }
}

/// A float as OCaml's toplevel shows it: with enough digits to read back the same.
#[inline]
pub fn float_literal(number: f64) -> String {
    if number.is_infinite() {
        return if number > 0.0 { "infinity" } else { "neg_infinity" }.to_owned();
    }
    let mut candidates = [12, 15].into_iter().map(|digits| general(number, digits));
    with_point(
        candidates.find(|text| text.parse() == Ok(number)).unwrap_or_else(|| general(number, 18)),
    )
}

/// Appends `byte` as it would be written between two `quote`s.
#[inline]
pub(crate) fn escape(byte: u8, quote: u8, text: &mut String) {
    match byte {
        b'\n' => text.push_str("\\n"),
        b'\t' => text.push_str("\\t"),
        b'\r' => text.push_str("\\r"),
        8 => text.push_str("\\b"),
        _ if byte == quote || byte == b'\\' => text.extend(['\\', byte.into()]),
        b' '..=b'~' => text.push(byte.into()),
        _ => drop(write!(text, "\\{byte:03}")),
    }
}

/// How long `escape` makes the bytes of a string.
#[inline]
pub(crate) fn escaped_length(bytes: &[u8]) -> usize {
    let length = |byte: &u8| match byte {
        b'\n' | b'\t' | b'\r' | 8 | b'"' | b'\\' => 2,
        b' '..=b'~' => 1,
        _ => 4,
    };
    bytes.iter().map(length).fold(0, usize::saturating_add)
}

/// A character in quotes.
#[inline]
pub fn char_literal(byte: u8) -> String {
    let mut text = String::from("'");
    escape(byte, b'\'', &mut text);
    text + "'"
}

/// A string in quotes. Valid UTF-8 stays readable, as in OCaml's toplevel.
#[inline]
pub fn string_literal(bytes: &[u8]) -> String {
    let mut text = String::from('"');
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character.is_ascii() {
                true => escape(character as u8, b'"', &mut text),
                false => text.push(character),
            }
        }
        chunk.invalid().iter().for_each(|byte| escape(*byte, b'"', &mut text));
    }
    text + "\""
}
