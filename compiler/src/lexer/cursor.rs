//! What every parser does with its tokens.

use super::damage::Damage;
use super::literal;
use super::problem::{Expected, SyntaxError, habit_from_rust};
use super::token::{Kind, Token};
use crate::base::bounds::{self, Limit};
use crate::base::source::{Source, Span};
use crate::base::{Language, Literal, Name, Named, meter};

pub(crate) type Parsed<T> = Result<T, SyntaxError>;

const BYTES_PER_NAME: usize = 32;

pub(crate) struct Cursor<'s> {
    pub(super) text: &'s str,
    /// The span of the text's first byte.
    pub(super) start: u32,
    pub(super) tokens: Vec<Token<'s>>,
    pub(super) position: usize,
    pub(super) depth: u32,
    language: Language,
    /// Where syntax errors are noted, if parsing is to go on after them.
    pub(super) damage: Option<&'s mut Damage>,
}

impl<'s> Cursor<'s> {
    /// With `damage`, it is one that recovers.
    pub(crate) fn new(
        source: &'s Source,
        language: Language,
        damage: Option<&'s mut Damage>,
    ) -> Parsed<Cursor<'s>> {
        let start = source.span().start;
        if source.text().len() > bounds::SOURCE_BYTES {
            return Err(Limit::Source.exceeded_at(Span { start, end: start }).into());
        }
        Cursor::lexed(source.text(), start, language, damage)
    }

    pub(crate) fn over(text: &'s str, start: u32, language: Language) -> Parsed<Cursor<'s>> {
        Cursor::lexed(text, start, language, None)
    }

    fn lexed(
        text: &'s str,
        start: u32,
        language: Language,
        mut damage: Option<&'s mut Damage>,
    ) -> Parsed<Cursor<'s>> {
        let tokens = super::lex(text, start, language, damage.as_deref_mut())?;
        Ok(Cursor { text, start, tokens, position: 0, depth: 0, language, damage })
    }

    /// Over a text of the library, which is in no source, so that nothing in it has a place.
    pub(crate) fn unplaced(text: &'s str) -> Parsed<Cursor<'s>> {
        let mut cursor = Cursor::over(text, 0, Language::Ml)?;
        cursor.tokens.iter_mut().for_each(|token| token.span = Span::default());
        Ok(cursor)
    }

    /// Drops each `[@…]`. One that is never closed stays, for the parser to report.
    pub(crate) fn without_attributes(mut self) -> Cursor<'s> {
        let tokens = &mut self.tokens;
        let mut kept = 0;
        let mut next = 0;
        while next < tokens.len() {
            if tokens[next].fixed() == "[" && tokens[next + 1].fixed().starts_with('@') {
                let mut depth = 0;
                let closes = |token: &Token| {
                    depth += i32::from(token.fixed() == "[") - i32::from(token.fixed() == "]");
                    depth == 0
                };
                let Some(length) = tokens[next..].iter().position(closes) else { break };
                next += length + 1;
            } else {
                tokens[kept] = tokens[next];
                kept += 1;
                next += 1;
            }
        }
        tokens.drain(kept..next);
        self
    }
}

/// Runs a parser over `source`. If the meter stops it, that is the error.
pub(crate) fn metered<T>(source: &Source, parse: impl FnOnce() -> Parsed<T>) -> Parsed<T> {
    let parsed = meter::lending(parse);
    let error = parsed.as_ref().err().and_then(|error| error.diagnostic.labels.first());
    let start = source.span().start;
    meter::verdict(error.map_or(Span { start, end: start }, |label| label.span))?;
    parsed
}

/// A parser, which owns a cursor.
pub(crate) trait Parse<'s>: Sized {
    fn cursor(&self) -> &Cursor<'s>;
    fn cursor_mut(&mut self) -> &mut Cursor<'s>;

    fn peek(&self) -> Token<'s> {
        self.cursor().tokens[self.cursor().position]
    }

    fn peek_ahead(&self, distance: usize) -> Token<'s> {
        let Cursor { tokens, position, .. } = self.cursor();
        tokens[(position + distance).min(tokens.len() - 1)]
    }

    fn previous(&self) -> Token<'s> {
        self.cursor().tokens[self.cursor().position.saturating_sub(1)]
    }

    fn bump(&mut self) -> Token<'s> {
        let token = self.peek();
        let Cursor { tokens, position, .. } = self.cursor_mut();
        // Once the meter is spent the text seems to end, which ends every loop of every parser.
        *position = if meter::is_spent() {
            tokens.len() - 1
        } else {
            *position + usize::from(token.kind != Kind::End)
        };
        token
    }

    fn at(&self, fixed: &str) -> bool {
        self.peek().fixed() == fixed
    }

    fn at_end(&self) -> bool {
        self.peek().kind == Kind::End
    }

    fn eat(&mut self, fixed: &str) -> bool {
        let is_there = self.at(fixed);
        self.cursor_mut().position += usize::from(is_there);
        is_there
    }

    /// From `start` to the last token taken.
    fn since(&self, start: Span) -> Span {
        start.to(self.previous().span)
    }

    /// What to tell someone who wrote `found` where `wanted` belongs.
    fn advice(found: &str, wanted: &str) -> Option<&'static str> {
        habit_from_rust(found, wanted)
    }

    fn unexpected(&self, expected: Expected) -> SyntaxError {
        let token = self.peek();
        let wanted = expected.wanted();
        if token.kind == Kind::End {
            // There is nothing to underline at the end, so point at what came last.
            let diagnostic = expected.but(None, self.previous().span);
            return SyntaxError { is_unfinished: true, wanted, ..diagnostic.into() };
        }
        let advice = Self::advice(token.text, &expected.words());
        SyntaxError {
            wanted,
            ..expected.but(Some(token.text), token.span).maybe_help(advice).into()
        }
    }

    fn expect(&mut self, fixed: &'static str) -> Parsed<Span> {
        if self.at(fixed) {
            Ok(self.bump().span)
        } else {
            Err(self.unexpected(Expected::Token(fixed)))
        }
    }

    /// Expects what ends a phrase, which the last one may do without.
    fn end_with(&mut self, separator: &'static str) -> Parsed<()> {
        if self.at_end() { Ok(()) } else { self.expect(separator).map(drop) }
    }

    /// Expects the token that belongs to `opener`, such as its `)` or its `then`.
    fn expect_after(&mut self, fixed: &'static str, opener: Token) -> Parsed<Span> {
        if self.at(fixed) { Ok(self.bump().span) } else { Err(self.missing_partner(fixed, opener)) }
    }

    fn missing_partner(&self, token: &'static str, opener: Token) -> SyntaxError {
        self.unexpected(Expected::Partner {
            token,
            opener: opener.text.to_owned(),
            at: opener.span,
        })
    }

    fn expect_kind(&mut self, kind: Kind, description: &'static str) -> Parsed<Named> {
        if self.peek().kind != kind {
            return Err(self.unexpected(Expected::Phrase(description)));
        }
        let token = self.bump();
        meter::keep(BYTES_PER_NAME + token.text.len());
        Ok(Named { name: Name::from(token.text), span: token.span })
    }

    fn name(&mut self) -> Parsed<Named> {
        self.expect_kind(Kind::Name, "a name")
    }

    fn at_literal(&self) -> bool {
        matches!(self.peek().kind, Kind::Int | Kind::Float | Kind::Char | Kind::String)
    }

    fn literal(&mut self, is_negative: bool) -> Parsed<Literal> {
        literal::read(self.bump(), is_negative, self.cursor().language)
    }

    /// Counts a level that a loop adds to the tree. It lasts until the enclosing `nested` ends.
    fn deepen(&mut self) -> Parsed<()> {
        self.cursor_mut().depth += 1;
        match self.cursor().depth > bounds::nesting() {
            true => Err(Limit::Nesting.exceeded_at(self.previous().span).into()),
            false => Ok(meter::verdict(self.previous().span)?),
        }
    }

    /// Parses one level down.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.cursor().depth;
        self.deepen()?;
        let parsed = bounds::deep(|| parse(self));
        self.cursor_mut().depth = depth;
        parsed
    }

    /// One or more items with `separator` between them.
    fn separated<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        self.within_width(items)
    }

    fn within_width<T>(&self, items: Vec<T>) -> Parsed<Vec<T>> {
        match items.len() > bounds::WIDTH {
            true => Err(Limit::Width.exceeded_at(self.previous().span).into()),
            false => Ok(items),
        }
    }

    /// Items up to `closer`, each but perhaps the last followed by `;`.
    fn until<T>(
        &mut self,
        closer: &'static str,
        opener: Token,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.at(closer) {
            items.push(item(self)?);
            if !self.eat(";") {
                break;
            }
        }
        self.expect_after(closer, opener).map(|_| items)
    }
}

/// Implements [`Parse`] for a struct with a `cursor` field, and any methods of its own.
macro_rules! parser {
    ($name:ident $(, $methods:item)*) => {
        impl<'s> $crate::lexer::cursor::Parse<'s> for $name<'s> {
            fn cursor(&self) -> &$crate::lexer::cursor::Cursor<'s> {
                &self.cursor
            }

            fn cursor_mut(&mut self) -> &mut $crate::lexer::cursor::Cursor<'s> {
                &mut self.cursor
            }

            $($methods)*
        }
    };
}
pub(crate) use parser;
