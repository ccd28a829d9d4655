//! Why text is not a program, in the ways that all the languages share.

use super::token::Token;
use crate::base::Language;
use crate::base::diagnostic::{Code, Diagnostic};
use crate::base::source::Span;

pub(crate) const LET_WITH_SEMICOLON: &str = "write `let x = 1 in …` where Rust has `let x = 1; …`";
const PROGRAM_ENDS: &str = ", but the program ends";

#[derive(Clone, Debug)]
pub(crate) struct SyntaxError {
    pub(crate) diagnostic: Box<Diagnostic>,
    /// Whether more text could mend it.
    pub(crate) is_unfinished: bool,
    pub(crate) wanted: Wanted,
}

/// What would have let the parser go on.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Wanted {
    Unknown,
    Token(&'static str),
    /// Some name, which is also an expression, a pattern and a type.
    Word,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Unclosed {
    Comment,
    String,
    HostExpression,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum BadLiteral {
    Number,
    IntRange,
    Int32Range,
    MyPlNumber,
    WideCharacter,
    Escape,
}

#[derive(Clone, Debug)]
pub(crate) enum Expected {
    Token(&'static str),
    Phrase(&'static str),
    /// The token that continues or closes `opener`.
    Partner {
        token: &'static str,
        opener: String,
        at: Span,
    },
}

impl From<Diagnostic> for SyntaxError {
    fn from(diagnostic: Diagnostic) -> SyntaxError {
        SyntaxError {
            diagnostic: Box::new(diagnostic),
            is_unfinished: false,
            wanted: Wanted::Unknown,
        }
    }
}

impl SyntaxError {
    /// For a phrase that was taken to end before `next`, though the program goes on.
    pub(super) fn before_phrase(mut self, next: Token) -> SyntaxError {
        if let Some(start) = self.diagnostic.message.strip_suffix(PROGRAM_ENDS) {
            self.diagnostic.message = start.to_owned();
            let doubt = match next.fixed() {
                "let" => "if this is meant to go on from there, it needs an `in`",
                _ => "this is taken to start something new",
            };
            *self.diagnostic = self.diagnostic.label(next.span, doubt);
        }
        self
    }
}

impl From<SyntaxError> for Vec<Diagnostic> {
    fn from(error: SyntaxError) -> Vec<Diagnostic> {
        vec![*error.diagnostic]
    }
}

impl Unclosed {
    pub(super) fn at(self, opener: Span) -> SyntaxError {
        let message = match self {
            Unclosed::Comment => "this comment is never closed",
            Unclosed::String => "this string is never closed",
            Unclosed::HostExpression => "this `$(` is never closed",
        };
        SyntaxError { is_unfinished: true, ..Diagnostic::at(opener, Code::Lexical, message).into() }
    }
}

impl BadLiteral {
    pub(super) fn at(self, span: Span) -> SyntaxError {
        let message = match self {
            BadLiteral::Number => "this is not a number",
            BadLiteral::IntRange => "this integer does not fit 64 bits",
            BadLiteral::Int32Range => "this integer does not fit 32 bits",
            BadLiteral::MyPlNumber => {
                "a MyPL number looks like `12` or `1.5`, \
                 with no leading zero, bare point or exponent"
            }
            BadLiteral::WideCharacter => "a character is one byte, and this is not; use a string",
            BadLiteral::Escape => "an escape in this literal is out of range",
        };
        Diagnostic::at(span, Code::Lexical, message).into()
    }
}

impl Expected {
    pub(super) fn words(&self) -> String {
        match self {
            Expected::Token(token) | Expected::Partner { token, .. } => format!("`{token}`"),
            Expected::Phrase(phrase) => (*phrase).to_owned(),
        }
    }

    pub(super) fn wanted(&self) -> Wanted {
        match *self {
            Expected::Token(token) | Expected::Partner { token, .. } => Wanted::Token(token),
            Expected::Phrase(phrase) => {
                match phrase.strip_prefix('`').and_then(|rest| rest.split_once('`')) {
                    Some((token, _)) if token != "struct" => Wanted::Token(token),
                    _ => Wanted::Word,
                }
            }
        }
    }

    /// `found` is at `span` in its place. With nothing found, `span` is the program's last token.
    pub(super) fn but(self, found: Option<&str>, span: Span) -> Diagnostic {
        const LONGEST_SHOWN: usize = 40;
        let wanted = self.words();
        let message = match found.map(|found| found.chars().take(LONGEST_SHOWN).collect::<String>())
        {
            Some(found) => format!("expected {wanted}, found `{found}`"),
            None => format!("expected {wanted} after this{PROGRAM_ENDS}"),
        };
        let diagnostic = Diagnostic::at(span, Code::Syntax, message);
        match self {
            Expected::Partner { token, opener, at } if at != span => {
                diagnostic.label(at, format!("this `{opener}` needs its `{token}`"))
            }
            _ => diagnostic,
        }
    }
}

/// Advice for someone who wrote `found` where a functional language has `wanted`.
pub(super) fn habit_from_rust(found: &str, wanted: &str) -> Option<&'static str> {
    Some(match (found, wanted) {
        ("=>", _) => "write `->` where Rust has `=>`",
        ("|" | "||", "an expression") => "write `fun x -> …` where Rust has `|x| …`",
        ("//" | "/*" | "///", _) => "a comment is written `(* like this *)`",
        (":", "`=`") | (",", "`}`") => "a record is written `{a = 1; b = 2}`",
        (";", "`in`") => LET_WITH_SEMICOLON,
        ("else", _) => {
            "if the `then` branch has several steps, put them in `( … )`; \
             no `;` comes before `else`"
        }
        _ => return None,
    })
}

pub(super) fn stray(character: char, language: Language, span: Span) -> Diagnostic {
    let say = |message: String| Diagnostic::at(span, Code::Lexical, message);
    let code = format!("U+{:04X}", u32::from(character));
    match character {
        '“' | '”' | '„' => say(format!("`{character}` is a curly quote ({code})"))
            .help("retype it as a straight quote, `\"`"),
        '‘' | '’' => say(format!("`{character}` is a curly quote ({code})"))
            .help("retype it as a straight quote, `'`"),
        '–' | '—' | '−' => say(format!("`{character}` is a typographic dash ({code})"))
            .help("retype it as a minus sign, `-`"),
        '→' => say(format!("`→` is a typographic arrow ({code})")).help("retype it as `->`"),
        '$' if language == Language::Ml => say("`$` is not an operator".to_owned())
            .help("it starts `$name` or `$(expression)`, which reach the host"),
        _ if character.is_ascii_graphic() => {
            say(format!("`{character}` means nothing in the language `{language}`"))
        }
        _ => say(format!(
            "the character {character:?} ({code}) cannot appear outside a string or a comment"
        )),
    }
}
