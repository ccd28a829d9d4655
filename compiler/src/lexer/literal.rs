//! Reads literals from their spelling.

use std::rc::Rc;

use microcaml_runtime::library::{float, int};

use super::problem::{BadLiteral, SyntaxError};
use super::token::{Kind, Token};
use crate::base::{IntSize, Language, Literal};

/// The value of a literal token. A minus sign is read with the digits, as `min_int` needs.
pub(super) fn read(
    token: Token,
    is_negative: bool,
    language: Language,
) -> Result<Literal, SyntaxError> {
    let fault = |bad: BadLiteral| bad.at(token.span);
    let signed = if is_negative { format!("-{}", token.text) } else { token.text.to_owned() };
    match token.kind {
        Kind::Int | Kind::Float if language == Language::MyPl && !is_mypl_number(token.text) => {
            Err(fault(BadLiteral::MyPlNumber))
        }
        Kind::Int => integer(&signed, language).map_err(fault),
        Kind::Float => float::parse(signed.as_bytes())
            .map(Literal::Float)
            .ok_or_else(|| fault(BadLiteral::Number)),
        Kind::Char => {
            match *unescape(&token.text[1..token.text.len() - 1], language).map_err(fault)? {
                [byte] => Ok(Literal::Char(byte)),
                _ => Err(fault(BadLiteral::WideCharacter)),
            }
        }
        _ => {
            let text = token.text.replace("\r\n", "\n");
            match text.find('|').filter(|_| text.starts_with('{')) {
                Some(bar) => {
                    Ok(Literal::String(text.as_bytes()[bar + 1..text.len() - bar - 1].into()))
                }
                None => {
                    unescape(&text[1..text.len() - 1], language).map(Literal::String).map_err(fault)
                }
            }
        }
    }
}

fn integer(text: &str, language: Language) -> Result<Literal, BadLiteral> {
    let size = match text.bytes().last().filter(|_| language == Language::Ml) {
        Some(b'l') => Some(IntSize::Int32),
        Some(b'L') => Some(IntSize::Int64),
        Some(b'n') => Some(IntSize::Native),
        _ => None,
    };
    let digits = &text[..text.len() - usize::from(size.is_some())];
    let is_decimal = digits.bytes().all(|byte| byte.is_ascii_digit() || b"_-".contains(&byte));
    let fault = if is_decimal { BadLiteral::IntRange } else { BadLiteral::Number };
    let number =
        int::parse(digits.as_bytes()).filter(|_| !digits.contains(['u', 'U'])).ok_or(fault)?;
    let Some(size) = size else { return Ok(Literal::Int(number)) };
    if size != IntSize::Int32 {
        return Ok(Literal::Sized(size, number));
    }
    // The other bases spell bit patterns, so they may reach the sign bit.
    let fits =
        if is_decimal { i32::try_from(number).is_ok() } else { number.unsigned_abs() >> 32 == 0 };
    fits.then_some(Literal::Sized(size, (number as i32).into())).ok_or(BadLiteral::Int32Range)
}

fn is_mypl_number(text: &str) -> bool {
    let is_digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    is_digits(whole) && is_digits(fraction) && (whole == "0" || !whole.starts_with('0'))
}

fn unescape(mut text: &str, language: Language) -> Result<Rc<[u8]>, BadLiteral> {
    let mut bytes = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        bytes.extend(plain.bytes());
        let number = |skip: usize, digits: usize, radix| {
            let spelling = escape.get(skip..skip + digits)?;
            let is_digits = spelling.chars().all(|digit| digit.is_digit(radix));
            is_digits.then(|| (u8::from_str_radix(spelling, radix).ok(), skip + digits))
        };
        let is_ml = language == Language::Ml;
        let known = match escape.bytes().next() {
            Some(b'n') => Some((Some(b'\n'), 1)),
            Some(b't') => Some((Some(b'\t'), 1)),
            Some(quote @ (b'\\' | b'"' | b'\'')) => Some((Some(quote), 1)),
            _ if !is_ml => None,
            Some(b'r') => Some((Some(b'\r'), 1)),
            Some(b'b') => Some((Some(8), 1)),
            Some(b' ') => Some((Some(b' '), 1)),
            Some(b'x') => number(1, 2, 16),
            Some(b'o') => number(1, 3, 8),
            _ => number(0, 3, 10),
        };
        text = if let Some((byte, length)) = known {
            bytes.push(byte.ok_or(BadLiteral::Escape)?);
            &escape[length..]
        } else if let Some(continued) = escape.strip_prefix('\n') {
            continued.trim_start_matches([' ', '\t'])
        } else if let Some((code, rest)) =
            escape.strip_prefix("u{").and_then(|rest| rest.split_once('}'))
        {
            let character = u32::from_str_radix(code, 16).ok().and_then(char::from_u32);
            bytes.extend(character.ok_or(BadLiteral::Escape)?.encode_utf8(&mut [0; 4]).bytes());
            rest
        } else {
            // OCaml keeps a backslash that starts no escape.
            bytes.push(b'\\');
            escape
        };
    }
    bytes.extend(text.bytes());
    Ok(bytes.into())
}
