//! Finds the script of a macro in a Rust file, which may be unfinished.
//!
//! The script keeps its offsets: what only Rust would read becomes blanks.

use std::ops::Range;

use microcaml_compiler::Language;
use ra_ap_rustc_lexer::{FrontmatterAllowed, LiteralKind, TokenKind, tokenize};

pub(super) struct Script {
    /// Where it is in the Rust file.
    pub(super) range: Range<usize>,
    pub(super) language: Language,
    pub(super) text: String,
}

struct Token<'t> {
    kind: TokenKind,
    text: &'t str,
    start: usize,
}

impl Token<'_> {
    fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The position in `tokens` of the bracket that closes the first. Only those of its own sort count,
/// since the others may be open while someone types.
fn closer(tokens: &[Token]) -> usize {
    let close = match tokens[0].text {
        "(" => ")",
        "[" => "]",
        _ => "}",
    };
    let mut depth = 0;
    let closes = |token: &Token| {
        depth += i32::from(token.text == tokens[0].text) - i32::from(token.text == close);
        depth == 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

/// The script of the outermost macro around `offset`.
pub(super) fn script_at(rust: &str, offset: usize) -> Option<Script> {
    let mut start = 0;
    let mut tokens = Vec::new();
    for token in tokenize(rust, FrontmatterAllowed::No) {
        let text = &rust[start..start + token.len as usize];
        if !matches!(
            token.kind,
            TokenKind::Whitespace | TokenKind::LineComment { .. } | TokenKind::BlockComment { .. }
        ) {
            tokens.push(Token { kind: token.kind, text, start });
        }
        start += text.len();
    }
    let mut found = None;
    let mut next = 0;
    while let Some([name, bang, opener]) =
        tokens.get(next..next + 3).filter(|own| own[2].start < offset)
    {
        let is_call = matches!(name.text, "microcaml" | "type_of" | "mypl") && bang.text == "!";
        next += 1;
        if is_call && matches!(opener.text, "(" | "[" | "{") {
            let inside = &tokens[next + 1..];
            let length = closer(inside);
            let end = inside.get(length).map_or(rust.len(), |closer| closer.start);
            let language = if name.text == "mypl" { Language::MyPl } else { Language::Ml };
            if offset <= end {
                found = Some(read(rust, &inside[1..length], opener.end()..end, language));
                break;
            }
            next += length;
        }
    }
    found.filter(|script| (script.range.start..=script.range.end).contains(&offset))
}

/// `tokens` are those in `range`, which is all of a macro's input.
fn read(
    rust: &str,
    mut tokens: &[Token],
    mut range: Range<usize>,
    mut language: Language,
) -> Script {
    take_options(&mut tokens, &mut range, &mut language);
    if let Some(opener) = module_body(tokens) {
        let inside = &tokens[opener..];
        let length = closer(inside);
        range = inside[0].end()..inside.get(length).map_or(range.end, |closer| closer.start);
        tokens = &inside[1..length];
        take_options(&mut tokens, &mut range, &mut language);
    }
    let blank =
        |byte: &u8| if matches!(byte, b'\n' | b'\r' | b'\t') { char::from(*byte) } else { ' ' };
    let mut text = String::new();
    for token in tokens {
        text.extend(rust.as_bytes()[range.start + text.len()..token.start].iter().map(blank));
        match token.kind {
            TokenKind::RawIdent => text.extend(["  ", &token.text[2..]]),
            TokenKind::Literal { kind: LiteralKind::RawStr { .. }, .. }
                if token.text.len() >= 2 =>
            {
                text.extend(["\"", &" ".repeat(token.text.len() - 2), "\""])
            }
            _ => text += token.text,
        }
    }
    text.extend(rust.as_bytes()[range.start + text.len()..range.end].iter().map(blank));
    Script { range, language, text }
}

/// Takes each `#![…]` from the front.
fn take_options(tokens: &mut &[Token], range: &mut Range<usize>, language: &mut Language) {
    while let [hash, bang, option @ ..] = *tokens
        && (hash.text, bang.text) == ("#", "!")
        && option.first().is_some_and(|opener| opener.text == "[")
        && let Some([last, rest @ ..]) = option.get(closer(option)..)
    {
        if let [_, name, _, value, ..] = option
            && name.text == "lang"
        {
            *language = value.text.trim_matches('"').parse().unwrap_or(*language);
        }
        range.start = last.end();
        *tokens = rest;
    }
}

/// The position of the brace of `#[…] pub mod name {`, if `tokens` start so.
fn module_body(tokens: &[Token]) -> Option<usize> {
    let mut next = 0;
    loop {
        next += match tokens.get(next)?.text {
            "#" | "pub" => 1,
            "(" | "[" if next > 0 => closer(&tokens[next..]) + 1,
            "mod" => return (tokens.get(next + 2)?.text == "{").then_some(next + 2),
            _ => return None,
        };
    }
}
