//! Goes on after a syntax error, in the same way for every language.
//!
//! The phrase that failed is fenced off where the next one seems to start, which is told by its
//! indentation. Its tokens are then mended until it parses, by inserting what was wanted or deleting
//! what was not, after Burke and Fisher, "A Practical Method for LR and LL Syntactic Error Diagnosis
//! and Recovery". What is inserted has no width, and a name that is inserted has no text.

use super::cursor::{Cursor, Parse, Parsed};
use super::damage::Damage;
use super::problem::{SyntaxError, Wanted};
use super::token::{Kind, Token};
use crate::base::diagnostic::Code;
use crate::base::meter;
use crate::base::source::Span;

/// A phrase that needs more edits than this is left out.
const MOST_EDITS: usize = 12;
const WORK_PER_TOKEN: usize = 8;

/// What a language's phrases of one sort look like.
pub(crate) struct Phrases<T> {
    /// What may come between two, or `""`.
    pub(crate) separator: &'static str,
    /// Whether a line that starts with this token may start one.
    pub(crate) starts: fn(&Token) -> bool,
    /// Whether one that has parsed cannot also be the end of the one before.
    pub(crate) stands_alone: fn(&T) -> bool,
    /// Whether one that starts a line reads the same inside brackets as after them.
    pub(crate) is_same_inside: bool,
}

#[derive(Clone, Copy)]
enum Edit<'s> {
    Insert(Token<'s>),
    Delete,
}

impl<'s> Cursor<'s> {
    fn before(&self, span: Span) -> &'s str {
        self.text.get(..span.start.saturating_sub(self.start) as usize).unwrap_or_default()
    }

    /// That of the line which `span` starts on.
    fn indentation(&self, span: Span) -> usize {
        let line = self.before(span).rsplit(['\n', '\r']).next().unwrap_or_default();
        meter::scan(line.len());
        line.len() - line.trim_start_matches([' ', '\t']).len()
    }

    fn starts_line(&self, token: &Token) -> bool {
        token.span.width() > 0
            && self.before(token.span).trim_end_matches([' ', '\t']).ends_with(['\n', '\r'])
    }

    /// A token of no width, for the place before the one at `position`.
    fn made_up(&self, position: usize, kind: Kind, text: &'static str) -> Token<'s> {
        let end = self.tokens[position.saturating_sub(1)].span.end;
        let end = end.min(self.tokens[position].span.start);
        Token { kind, text, span: Span { start: end, end } }
    }

    /// Gives the edit that undoes it.
    fn edit(&mut self, position: usize, edit: Edit<'s>) -> Edit<'s> {
        meter::spend((self.tokens.len() - position) / 16);
        match edit {
            Edit::Delete => Edit::Insert(self.tokens.remove(position)),
            Edit::Insert(token) => {
                self.tokens.insert(position, token);
                Edit::Delete
            }
        }
    }

    fn next_end(&self, position: usize) -> usize {
        let rest = self.tokens[position..].iter();
        position + rest.take_while(|token| token.kind != Kind::End).count()
    }
}

/// A parser that can take back what it has built.
pub(crate) trait Recover<'s>: Parse<'s> {
    type Mark: Copy;

    fn mark(&self) -> Self::Mark;
    fn rewind(&mut self, mark: Self::Mark);

    /// Parses a phrase, which is inside the brackets that start at `opener` if there is one. If the
    /// cursor is one that recovers, a syntax error is noted, and the phrase is mended or left out.
    fn recovering<T>(
        &mut self,
        phrases: &Phrases<T>,
        opener: Option<Span>,
        parse: &mut dyn FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        let Cursor { position: start, depth, .. } = *self.cursor();
        let mark = self.mark();
        let error = match parse(self) {
            Ok(phrase) => return Ok(Some(phrase)),
            Err(error) => error,
        };
        let cursor = self.cursor_mut();
        // One that is not indented more than its opener may well be outside a missing closer.
        let first = cursor.tokens[start];
        let is_inside = |opener| {
            cursor.indentation(first.span) > cursor.indentation(opener)
                || phrases.is_same_inside && cursor.starts_line(&first)
        };
        if cursor.damage.is_none() || is_limit(&error) || !opener.is_none_or(is_inside) {
            return Err(error);
        }
        // The phrases inside it are not recovered again, which would multiply the work.
        let Some(damage) = cursor.damage.take() else { return Err(error) };
        let mender = Mender { parser: self, phrases, parse, damage, start, depth, mark };
        let (phrase, damage) = mender.mend(error);
        self.cursor_mut().damage = Some(damage);
        meter::verdict(self.peek().span)?;
        Ok(phrase)
    }
}

fn is_limit(error: &SyntaxError) -> bool {
    matches!(error.diagnostic.code, Code::TooLarge | Code::Interrupted) || meter::is_spent()
}

/// In every language, that is the first name after a definition's first word.
fn defined_name(phrase: &[Token]) -> Option<Span> {
    let is_word = |token: &&Token| token.text.starts_with(char::is_alphabetic);
    let mut words = phrase.iter().take_while(is_word).skip(1);
    words.find(|token| token.kind != Kind::Fixed).map(|token| token.span)
}

struct Mender<'m, 's, P: Recover<'s>, T> {
    parser: &'m mut P,
    phrases: &'m Phrases<T>,
    parse: &'m mut dyn FnMut(&mut P) -> Parsed<T>,
    damage: &'s mut Damage,
    /// The position of the phrase's first token, and the parser's state there.
    start: usize,
    depth: u32,
    mark: P::Mark,
}

impl<'s, P: Recover<'s>, T> Mender<'_, 's, P, T> {
    fn mend(mut self, error: SyntaxError) -> (Option<T>, &'s mut Damage) {
        let failed_at = self.parser.cursor().position;
        let fence = self.fence(failed_at);
        self.damage.note_repeated(fence - self.start);
        let cursor = self.parser.cursor_mut();
        let span = cursor.tokens[self.start].span.to(cursor.tokens[fence.max(1) - 1].span);
        let name = defined_name(&cursor.tokens[self.start..fence]);
        if failed_at == self.start && fence > self.start && !self.damage.is_exhausted() {
            // No phrase starts so, but the next may start right after it.
            cursor.edit(self.start, Edit::Delete);
            self.damage.note_phrase(error, span, None);
            self.go_to(self.start);
            return (None, self.damage);
        }
        let next = cursor.tokens[fence];
        cursor.edit(fence, Edit::Insert(cursor.made_up(fence, Kind::End, "")));
        let fenced = self.parse_from(self.start);
        let error = match &fenced {
            Err(own) if failed_at > fence => own.clone().before_phrase(next),
            _ => error,
        };
        self.damage.note_phrase(error, span, name);
        // Past too many errors the fence is the end of the file, and all before it is left out.
        let phrase = if self.damage.is_exhausted() { None } else { self.edited(fenced) };
        if phrase.is_none() {
            self.go_to(self.start);
        }
        let cursor = self.parser.cursor_mut();
        let fence = cursor.next_end(cursor.position);
        cursor.edit(fence, Edit::Delete);
        if phrase.is_none() {
            cursor.tokens.drain(self.start..fence);
        } else if cursor.position == fence && !self.phrases.separator.is_empty() {
            // A phrase around this one may be parsed again, and must then end it here too.
            let separator = cursor.made_up(fence, Kind::Fixed, self.phrases.separator);
            cursor.edit(fence, Edit::Insert(separator));
        }
        (phrase, self.damage)
    }

    fn go_to(&mut self, position: usize) {
        self.parser.rewind(self.mark);
        let cursor = self.parser.cursor_mut();
        (cursor.position, cursor.depth) = (position, self.depth);
    }

    fn parse_from(&mut self, position: usize) -> Parsed<T> {
        self.go_to(position);
        let parsed = (self.parse)(self.parser);
        let taken = 1 + self.parser.cursor().position.saturating_sub(position);
        self.damage.note_repeated(taken);
        meter::spend(WORK_PER_TOKEN * taken);
        parsed
    }

    fn has_work_left(&self) -> bool {
        self.damage.may_repeat() && !meter::is_spent()
    }

    /// The position of the first token that is no part of the phrase.
    fn fence(&mut self, failed_at: usize) -> usize {
        let cursor = self.parser.cursor();
        let own = cursor.indentation(cursor.tokens[self.start].span);
        let mut position = self.start;
        loop {
            position += usize::from(self.parser.cursor().tokens[position].kind != Kind::End);
            let cursor = self.parser.cursor();
            let token = cursor.tokens[position];
            meter::spend(2);
            if token.kind == Kind::End {
                return position;
            }
            let indentation = cursor.starts_line(&token).then(|| cursor.indentation(token.span));
            let may_start =
                indentation.is_some_and(|other| other <= own) && (self.phrases.starts)(&token);
            let is_fence = match position >= failed_at {
                _ if self.damage.is_exhausted() => false,
                true => {
                    may_start
                        || indentation.is_some_and(|other| other < own)
                        || token.kind == Kind::Fixed && token.text == self.phrases.separator
                }
                // An unfinished phrase may have swallowed the next.
                false => {
                    may_start && self.has_work_left() && self.stands_alone(position, failed_at)
                }
            };
            if is_fence {
                return position;
            }
        }
    }

    /// Whether what starts at `position` is a phrase of its own, or at least gets further as one.
    fn stands_alone(&mut self, position: usize, failed_at: usize) -> bool {
        match self.parse_from(position) {
            Ok(phrase) => (self.phrases.stands_alone)(&phrase),
            Err(_) => self.parser.cursor().position > failed_at,
        }
    }

    /// Edits the fenced phrase until it parses.
    fn edited(&mut self, mut parsed: Parsed<T>) -> Option<T> {
        for _ in 0..MOST_EDITS {
            match parsed {
                Err(error) if self.has_work_left() && !is_limit(&error) => {
                    parsed = self.after_edit(&error)?
                }
                _ => break,
            }
        }
        // One that takes no written token would be met again.
        let cursor = self.parser.cursor();
        let taken = cursor.tokens.get(self.start..cursor.position)?;
        parsed.ok().filter(|_| taken.iter().any(|token| token.span.width() > 0))
    }

    /// How it parses after the first edit that gets it past `error`.
    fn after_edit(&mut self, error: &SyntaxError) -> Option<Parsed<T>> {
        let cursor = self.parser.cursor();
        let position = cursor.position;
        let is_at_end = cursor.tokens[position].kind == Kind::End;
        let insertions: &[_] = match error.wanted {
            Wanted::Token(text) if text != self.phrases.separator => &[(Kind::Fixed, text)],
            Wanted::Word => &[(Kind::Name, ""), (Kind::Capitalized, "")],
            _ => &[],
        };
        for &(kind, text) in insertions {
            let cursor = self.parser.cursor_mut();
            let undo = cursor.edit(position, Edit::Insert(cursor.made_up(position, kind, text)));
            let parsed = self.parse_from(self.start);
            let taken = self.parser.cursor().position.saturating_sub(position);
            let is_new = |own: &SyntaxError| own.diagnostic.message != error.diagnostic.message;
            // Two closers in a row are missed in the same words.
            if parsed
                .as_ref()
                .err()
                .is_none_or(|own| taken > 1 || taken == 1 && (kind == Kind::Fixed || is_new(own)))
            {
                return Some(parsed);
            }
            self.parser.cursor_mut().edit(position, undo);
        }
        let cursor = self.parser.cursor_mut();
        let last = position.checked_sub(1).filter(|last| *last >= self.start);
        let is_blamed = |last: &usize| cursor.tokens[*last].span == error.diagnostic.labels[0].span;
        let unwanted =
            last.filter(|last| is_at_end || is_blamed(last)).or((!is_at_end).then_some(position))?;
        // What was made up was wanted a moment ago.
        (cursor.tokens[unwanted].span.width() > 0).then_some(())?;
        cursor.edit(unwanted, Edit::Delete);
        Some(self.parse_from(self.start))
    }
}
