//! Literals, where Rust's tokens are not the script's.

use proc_macro2::{Literal, TokenTree};

use super::is_mark;

/// How many of `tokens`, which start with a literal, make one literal of the script.
///
/// Rust splits `1.e-3` into five tokens, and `0x1p-3` into three. An integer has no fields and no
/// number ends in the letter of an exponent, so nothing else can be meant.
pub(super) fn length(tokens: &[TokenTree]) -> usize {
    let mut spelling = tokens[0].to_string();
    if !spelling.starts_with(|first: char| first.is_ascii_digit()) {
        return 1;
    }
    let mut length = 1;
    if let [_, point, TokenTree::Ident(rest), ..] = tokens
        && is_mark(point, '.')
        && !spelling.contains('.')
    {
        spelling += &rest.to_string();
        length += 2;
    }
    let is_hexadecimal = spelling.to_ascii_lowercase().starts_with("0x");
    let exponent = if is_hexadecimal { ['p', 'P'] } else { ['e', 'E'] };
    match &tokens[length..] {
        [sign, TokenTree::Literal(_), ..]
            if spelling.ends_with(exponent) && (is_mark(sign, '-') || is_mark(sign, '+')) =>
        {
            length + 2
        }
        _ => length,
    }
}

/// A raw string is Rust's. Every other literal is read from its spelling by the script's rules.
pub(super) fn spelling(literal: &Literal) -> String {
    let spelling = literal.to_string();
    // Only another macro can make a literal with a sign.
    if spelling.starts_with('-') {
        return format!("({spelling})");
    }
    let raw = spelling.strip_prefix('r').and_then(|rest| rest.split_once('"'));
    let Some((text, suffix)) = raw.and_then(|(_, rest)| rest.rsplit_once('"')) else {
        return spelling;
    };
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    format!("\"{escaped}\"{}", suffix.trim_start_matches('#'))
}
