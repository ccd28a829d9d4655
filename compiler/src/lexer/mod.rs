//! Splits text into tokens, for every language.

pub(crate) mod cursor;
pub(crate) mod damage;
#[cfg(feature = "ide")]
pub(crate) mod doubt;
mod literal;
pub(crate) mod problem;
pub(crate) mod recovery;
pub(crate) mod token;

use self::damage::Damage;
use self::problem::{SyntaxError, Unclosed, stray};
use self::token::{
    Kind, Token, is_keyword, is_operator_character, starts_binding_operator, symbols,
};
use crate::base::source::Span;
use crate::base::{Language, meter};

/// For reading it, and for parsing it.
const WORK_PER_TOKEN: usize = 8;

struct Lexer<'s> {
    text: &'s str,
    position: usize,
    /// The span of the text's first byte.
    base: u32,
    language: Language,
    /// Whether a comment has had a `{|` or a primed name that left it open. From there on such are
    /// plain text in comments, so that no search runs to the end twice.
    has_loose_comments: bool,
}

/// The tokens of `text`, ending with `Kind::End`. With `damage`, an error is noted there, and its text
/// becomes a token that no parser knows.
fn lex<'s>(
    text: &'s str,
    base: u32,
    language: Language,
    mut damage: Option<&mut Damage>,
) -> Result<Vec<Token<'s>>, SyntaxError> {
    meter::keep(text.len());
    let mut lexer = Lexer::new(text, base, language);
    let mut tokens: Vec<Token> = Vec::new();
    loop {
        let token = match (lexer.next_token(), damage.as_deref_mut()) {
            (Ok(Some(token)), _) => token,
            (Ok(None), _) => break,
            (Err(error), None) => return Err(error),
            (Err(error), Some(damage)) => {
                let token = lexer.bad_token(&error);
                if error.is_unfinished {
                    // A string over several lines may be the one that lacks its end.
                    let long = tokens
                        .iter()
                        .find(|own| own.kind == Kind::String && own.text.contains('\n'));
                    meter::spend(tokens.len() / 4);
                    let start = long.unwrap_or(&token).span.start;
                    damage.note_open_literal(Span { start, end: base + text.len() as u32 });
                }
                if !damage.note_bad_token(error, lexer.line_so_far()) {
                    break;
                }
                token
            }
        };
        meter::borrow(size_of::<Token>());
        tokens.push(token);
        meter::spend(WORK_PER_TOKEN + token.text.len() / 4);
        meter::verdict(token.span)?;
    }
    let end = tokens.last().map_or(base, |last| last.span.end);
    tokens.push(Token { kind: Kind::End, text: "", span: Span { start: end, end } });
    Ok(tokens)
}

/// Where the first phrase of a REPL's input ends, if its `;;` has come.
pub fn end_of_phrase(text: &str, language: Language) -> Option<usize> {
    let mut lexer = Lexer::new(text, 0, language);
    loop {
        match lexer.next_token() {
            Ok(Some(token)) if token.fixed() == ";;" => return Some(lexer.position),
            Ok(None) | Err(SyntaxError { is_unfinished: true, .. }) => return None,
            Ok(Some(_)) | Err(_) => {}
        }
    }
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

impl<'s> Lexer<'s> {
    fn new(text: &'s str, base: u32, language: Language) -> Self {
        Lexer { text, position: 0, base, language, has_loose_comments: false }
    }

    fn rest(&self) -> &'s str {
        &self.text[self.position..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let is_there = self.text.as_bytes()[self.position..].starts_with(prefix.as_bytes());
        self.position += if is_there { prefix.len() } else { 0 };
        is_there
    }

    fn eat_while(&mut self, belongs: impl Fn(char) -> bool) -> &'s str {
        let rest = self.rest();
        let length = rest.find(|character| !belongs(character)).unwrap_or(rest.len());
        self.position += length;
        &rest[..length]
    }

    fn bump(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.position += character.len_utf8())
    }

    fn span_from(&self, start: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + self.position as u32 }
    }

    fn unclosed(&self, what: Unclosed, start: usize, opener: usize) -> SyntaxError {
        let start = self.base + start as u32;
        what.at(Span { start, end: start + opener as u32 })
    }

    /// What is never closed is taken to end with its line.
    fn bad_token(&mut self, error: &SyntaxError) -> Token<'s> {
        let start = (error.diagnostic.labels[0].span.start - self.base) as usize;
        if error.is_unfinished {
            meter::spend(self.position - start);
            self.position = start;
            self.eat_while(|character| character != '\n' && character != '\r');
        }
        let text = &self.text[start..self.position];
        Token { kind: Kind::Fixed, text, span: self.span_from(start) }
    }

    fn line_so_far(&self) -> Span {
        let start = self.text[..self.position].rfind(['\n', '\r']).unwrap_or(0);
        meter::scan(self.position - start);
        self.span_from(start)
    }

    fn next_token(&mut self) -> Result<Option<Token<'s>>, SyntaxError> {
        self.skip_blanks()?;
        let start = self.position;
        let Some(first) = self.rest().chars().next() else { return Ok(None) };
        let is_ml = self.language == Language::Ml;
        let kind = match first {
            '0'..='9' => self.number(),
            '"' if !matches!(self.language, Language::Poly | Language::Modules) => self.string()?,
            '\'' if (is_ml || self.language == Language::MyPl) && self.character() => Kind::Char,
            '\'' if is_ml && self.rest()[1..].starts_with(is_name_character) => {
                self.bump();
                self.word();
                Kind::TypeVariable
            }
            '{' if is_ml && self.quoted_string()? => Kind::String,
            '$' if is_ml => self.host()?,
            '~' | '?' if is_ml && self.label() => Kind::Label,
            _ if first.is_alphabetic() || first == '_' && self.language != Language::MyPl => {
                self.word()
            }
            _ if symbols(self.language).iter().any(|symbol| self.eat(symbol)) => Kind::Fixed,
            _ if is_ml && is_operator_character(first) => {
                self.eat_while(is_operator_character);
                Kind::Fixed
            }
            _ => {
                self.bump();
                return Err(stray(first, self.language, self.span_from(start)).into());
            }
        };
        Ok(Some(Token {
            kind,
            text: &self.text[start..self.position],
            span: self.span_from(start),
        }))
    }

    fn skip_blanks(&mut self) -> Result<(), SyntaxError> {
        loop {
            // A mark or an end-of-file byte in the middle is what joining saved files leaves behind.
            self.eat_while(|character| {
                character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}' | '\u{1a}')
            });
            let is_line_comment = match self.language {
                Language::MyPl => self.eat("#"),
                Language::Poly => self.eat("--"),
                _ => self.position == 0 && self.eat("#!"),
            };
            let (open, close) =
                if self.language == Language::Poly { ("{-", "-}") } else { ("(*", "*)") };
            if is_line_comment {
                self.eat_while(|character| character != '\n' && character != '\r');
            } else if self.language != Language::MyPl && self.eat(open) {
                let inside = self.position;
                if self.block_comment(open, close).is_err() {
                    (self.position, self.has_loose_comments) = (inside, true);
                    self.block_comment(open, close)?;
                }
            } else {
                return Ok(());
            }
        }
    }

    fn block_comment(&mut self, open: &str, close: &str) -> Result<(), SyntaxError> {
        let start = self.position - open.len();
        let mut depth = 1_usize;
        while depth > 0 {
            // As in OCaml, a `*)` inside a string does not end the comment around it.
            let reads_literals = self.language == Language::Ml;
            let is_strict = reads_literals && !self.has_loose_comments;
            if self.eat(open) {
                depth += 1;
            } else if self.eat(close) {
                depth -= 1;
            } else if reads_literals && self.rest().starts_with('"') {
                self.string()?;
            } else if is_strict && self.rest().starts_with(char::is_alphabetic) {
                self.eat_while(|character| is_name_character(character) || character == '\'');
            } else if is_strict && self.rest().starts_with('{') && self.quoted_string()? {
            } else if !(reads_literals && self.character()) && self.bump().is_none() {
                return Err(self.unclosed(Unclosed::Comment, start, open.len()));
            }
        }
        Ok(())
    }

    fn word(&mut self) -> Kind {
        let has_primes = self.language != Language::MyPl;
        let word = self
            .eat_while(|character| is_name_character(character) || has_primes && character == '\'');
        if self.language == Language::Ml
            && matches!(word, "let" | "and")
            && self.rest().starts_with(starts_binding_operator)
        {
            self.eat_while(is_operator_character);
            Kind::Fixed
        } else if is_keyword(word, self.language) {
            Kind::Fixed
        } else if self.language == Language::Ml && word.starts_with(char::is_uppercase) {
            Kind::Capitalized
        } else {
            Kind::Name
        }
    }

    /// Takes all that could belong to a number. Whether it is one is decided when it is read.
    fn number(&mut self) -> Kind {
        let start = self.position;
        let is_hexadecimal =
            self.eat_while(is_name_character).to_ascii_lowercase().starts_with("0x");
        if !matches!(self.language, Language::Ml | Language::MyPl) {
            return Kind::Int;
        }
        let has_point = self.eat(".");
        if has_point {
            self.eat_while(is_name_character);
        }
        let marks = if is_hexadecimal { ['p', 'P'] } else { ['e', 'E'] };
        if self.text[start..self.position].ends_with(marks) && (self.eat("-") || self.eat("+")) {
            self.eat_while(is_name_character);
        }
        if has_point || self.text[start..self.position].contains(marks) {
            Kind::Float
        } else {
            Kind::Int
        }
    }

    fn string(&mut self) -> Result<Kind, SyntaxError> {
        let start = self.position;
        self.bump();
        loop {
            match self.bump() {
                Some('"') => return Ok(Kind::String),
                Some('\\') => drop(self.bump()),
                Some('\n') if self.language == Language::MyPl => break,
                Some(_) => {}
                None => break,
            }
        }
        Err(self.unclosed(Unclosed::String, start, 1))
    }

    /// `{|text|}`, or `{id|text|id}`.
    fn quoted_string(&mut self) -> Result<bool, SyntaxError> {
        let start = self.position;
        self.bump();
        let delimiter =
            self.eat_while(|character| character.is_ascii_lowercase() || character == '_');
        if !self.eat("|") {
            self.position = start;
            return Ok(false);
        }
        let closer = format!("|{delimiter}}}");
        let length = self.rest().find(&closer);
        self.position += length
            .ok_or_else(|| self.unclosed(Unclosed::String, start, closer.len()))?
            + closer.len();
        Ok(true)
    }

    /// Takes `~name:` or `?name:`, if one is here.
    fn label(&mut self) -> bool {
        let start = self.position;
        self.bump();
        let is_lower = self.rest().starts_with(|first: char| first.is_lowercase() || first == '_');
        let is_label = is_lower && self.word() == Kind::Name && self.eat(":");
        if !is_label {
            self.position = start;
        }
        is_label
    }

    /// Takes a character literal, if one is here.
    fn character(&mut self) -> bool {
        let start = self.position;
        if self.eat("'") {
            if self.eat("\\") {
                self.bump();
                self.eat_while(|character| character.is_ascii_hexdigit());
            } else {
                self.bump();
            }
            if self.eat("'") {
                return true;
            }
        }
        self.position = start;
        false
    }

    fn host(&mut self) -> Result<Kind, SyntaxError> {
        let start = self.position;
        self.bump();
        if !self.eat("(") {
            self.eat("r#");
            return match self
                .eat_while(is_name_character)
                .starts_with(|first: char| !first.is_numeric())
            {
                true => Ok(Kind::Host),
                false => Err(stray('$', self.language, self.span_from(start)).into()),
            };
        }
        let mut depth = 1_usize;
        while depth > 0 {
            if self.rest().starts_with('"') {
                self.string()?;
            } else if !self.character() {
                match self
                    .bump()
                    .ok_or_else(|| self.unclosed(Unclosed::HostExpression, start, 2))?
                {
                    '(' => depth += 1,
                    ')' => depth -= 1,
                    _ => {}
                }
            }
        }
        Ok(Kind::Host)
    }
}
