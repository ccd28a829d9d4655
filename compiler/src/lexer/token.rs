//! Tokens, and the words and symbols of each language.

use crate::base::Language;
use crate::base::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Int,
    Float,
    Char,
    String,
    /// A name. In `ml`, one that starts in lower case.
    Name,
    /// In `ml`, a name that starts with a capital.
    Capitalized,
    /// A keyword or a symbol: something that is only ever spelt one way.
    Fixed,
    /// `'a`
    TypeVariable,
    /// `$name` or `$(…)`
    Host,
    /// `~name:` or `?name:`
    Label,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'s> {
    pub(crate) kind: Kind,
    pub(crate) text: &'s str,
    pub(crate) span: Span,
}

impl Token<'_> {
    /// The token's spelling if it is a keyword or a symbol, for matching on.
    pub(crate) fn fixed(&self) -> &str {
        if self.kind == Kind::Fixed { self.text } else { "" }
    }
}

#[rustfmt::skip]
pub(crate) fn is_keyword(word: &str, language: Language) -> bool {
    match language {
        Language::Ml => matches!(word,
            "_" | "and" | "as" | "asr" | "assert" | "begin" | "class" | "constraint" | "do" | "done"
            | "downto" | "else" | "end" | "exception" | "external" | "false" | "for" | "fun"
            | "function" | "functor" | "if" | "in" | "include" | "inherit" | "initializer" | "land"
            | "lazy" | "let" | "lor" | "lsl" | "lsr" | "lxor" | "match" | "method" | "mod" | "module"
            | "mutable" | "new" | "nonrec" | "object" | "of" | "open" | "or" | "private" | "rec"
            | "sig" | "struct" | "then" | "to" | "true" | "try" | "type" | "val" | "virtual" | "when"
            | "while" | "with"),
        Language::Course => matches!(word,
            "def" | "else" | "false" | "fun" | "if" | "in" | "let" | "not" | "rec" | "then" | "true"),
        Language::Poly => matches!(word,
            "False" | "True" | "else" | "fix" | "if" | "in" | "let" | "rec" | "then"),
        Language::Modules => matches!(word, "end" | "fun" | "in" | "link" | "mod" | "struct" | "val"),
        Language::MyPl => matches!(word,
            "and" | "array" | "bool" | "char" | "double" | "else" | "elseif" | "false" | "for" | "if"
            | "int" | "new" | "not" | "null" | "or" | "return" | "string" | "struct" | "true" | "void"
            | "while"),
    }
}

/// A language's symbols, each before any that it starts with. `ml` also has operators of any length.
#[rustfmt::skip]
pub(super) fn symbols(language: Language) -> &'static [&'static str] {
    match language {
        Language::Ml => &[
            "(", ")", ";;", ";", ",", "[|", "|]", "[", "]", "{", "}", "::", ":=", ":>", ":", "..", ".",
            "`", "#", "'",
        ],
        Language::Course => &[
            "(", ")", "{", "}", ";;", ";", ".", "->", "<>", "<=", ">=", "&&", "||", "=", "<", ">", "+",
            "-", "*", "/", "^",
        ],
        Language::Poly => &["(", ")", ";", "\\", "->", "==", "=", "+", "-", "*"],
        Language::Modules => &["(", ")", "->", "=", "⋊", ";;"],
        Language::MyPl => &[
            "(", ")", "{", "}", "[", "]", ",", ";", ".", "==", "!=", "<=", ">=", "=", "<", ">", "+", "-",
            "*", "/",
        ],
    }
}

/// Whether an operator of `ml` may hold `character`.
pub fn is_operator_character(character: char) -> bool {
    matches!(
        character,
        '!' | '%'
            | '&'
            | '*'
            | '+'
            | '-'
            | '.'
            | '/'
            | ':'
            | '<'
            | '='
            | '>'
            | '?'
            | '@'
            | '^'
            | '|'
            | '~'
    )
}

/// Whether `character` makes an operator of the `let` or `and` that it touches, as in `let*`.
pub fn starts_binding_operator(character: char) -> bool {
    "*+-&@^|<>=/".contains(character)
}
