//! Goes on after a syntax error, in the same way for every language.
//!
//! The phrase that failed is fenced off where the next one seems to start, which is told by its
//! indentation. Its tokens are then mended until it parses, by inserting what was wanted or deleting
//! what was not, after Burke and Fisher, "A Practical Method for LR and LL Syntactic Error Diagnosis
//! and Recovery". What is inserted has no width, and a name that is inserted has no text.

use super::cursor::{Cursor, Parse, Parsed};
use super::problem::{SyntaxError, Wanted};
use super::token::{Kind, Token};
use crate::base::diagnostic::{Code, Diagnostic, MOST_SHOWN, first_few};
use crate::base::source::Span;
use crate::base::{meter, order};

/// A phrase that needs more edits than this is left out.
const MOST_EDITS: usize = 12;
/// How many tokens may be parsed again, over all of a program's errors.
const MOST_REPEATED: usize = 200_000;
const WORK_PER_TOKEN: usize = 8;

/// The syntax errors of a program.
#[derive(Default)]
pub(crate) struct Damage {
    errors: Vec<Diagnostic>,
    /// The phrases that were mended or left out. What the checker says of them is worth nothing.
    phrases: Vec<Span>,
    /// The tokens that the lexer has complained of.
    bad_tokens: Vec<Span>,
    /// After an open string or comment, what looks like code may not be.
    has_open_literal: bool,
    repeated: usize,
}

/// What a language's phrases of one sort look like.
pub(crate) struct Phrases<T> {
    /// What may come between two, or `""`.
    pub(crate) separator: &'static str,
    /// Whether a line that starts with this token may start one.
    pub(crate) starts: fn(&Token) -> bool,
    /// Whether one that has parsed cannot also be the end of the one before.
    pub(crate) stands_alone: fn(&T) -> bool,
}

#[derive(Clone, Copy)]
enum Edit<'s> {
    Insert(Token<'s>),
    Delete,
}

impl Damage {
    pub(crate) fn count(&self) -> usize {
        self.errors.len()
    }

    /// In the order of the source.
    pub(crate) fn errors(&self) -> Vec<Diagnostic> {
        let mut errors = self.errors.clone();
        order::sort_by_key(&mut errors, |error| error.labels[0].span.start);
        first_few(errors)
    }

    /// What to report of a parse that could not go on. A limit is blamed only if nothing else is.
    pub(crate) fn or(&self, error: SyntaxError) -> Vec<Diagnostic> {
        if self.errors.is_empty() { error.into() } else { self.errors() }
    }

    /// What was parsed, if it had no error.
    pub(crate) fn judge<T>(&self, parsed: Parsed<T>) -> Result<T, Vec<Diagnostic>> {
        let parsed = parsed.map_err(|error| self.or(error))?;
        if self.errors.is_empty() { Ok(parsed) } else { Err(self.errors()) }
    }

    /// Its errors, and those of `others` that would be there without them: they are elsewhere, and
    /// about no name that a damaged phrase may have been meant to define.
    #[cfg(feature = "ide")]
    pub(crate) fn with_independent(
        &self,
        others: Vec<Diagnostic>,
        sources: &crate::base::source::Sources,
    ) -> Vec<Diagnostic> {
        let words = |span: Span| {
            meter::spend(span.width() as usize);
            let text = sources.of(span).slice(span);
            text.split(|letter| !super::is_name_character(letter)).filter(|word| !word.is_empty())
        };
        let lost: foldhash::HashSet<&str> =
            self.phrases.iter().flat_map(|phrase| words(*phrase)).collect();
        let is_damaged = |span: Span| {
            self.phrases.iter().any(|phrase| phrase.start <= span.end && span.start <= phrase.end)
        };
        let is_independent = |error: &Diagnostic| {
            let mut named = words(error.labels[0].span);
            let name = match error.code {
                Code::UnknownName => named.next_back(),
                _ => named.next().filter(|first| first.starts_with(char::is_uppercase)),
            };
            !self.has_open_literal
                && !self.is_exhausted()
                && !error.labels.iter().any(|label| is_damaged(label.span))
                && !name.is_some_and(|name| lost.contains(name))
        };
        first_few(self.errors().into_iter().chain(others.into_iter().filter(is_independent)))
    }

    /// Says whether it is worth going on. Only the first on its `line` is reported.
    pub(super) fn note_bad_token(&mut self, error: SyntaxError, line: Span) -> bool {
        let token = error.diagnostic.labels[0].span;
        self.has_open_literal |= error.is_unfinished;
        if self.bad_tokens.last().is_none_or(|last| !line.contains(*last)) {
            self.errors.push(*error.diagnostic);
            self.bad_tokens.push(token);
        }
        !self.is_exhausted()
    }

    fn note_phrase(&mut self, error: SyntaxError, phrase: Span) {
        let is_explained = self.bad_tokens.iter().any(|token| phrase.contains(*token));
        if !is_explained && !self.has_open_literal && !self.is_exhausted() {
            self.errors.push(*error.diagnostic);
        }
        self.phrases.push(phrase);
    }

    fn is_exhausted(&self) -> bool {
        self.errors.len() > MOST_SHOWN || self.repeated > MOST_REPEATED && !self.errors.is_empty()
    }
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
        let is_inside =
            |opener| cursor.indentation(cursor.tokens[start].span) > cursor.indentation(opener);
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
        let cursor = self.parser.cursor_mut();
        let span = cursor.tokens[self.start].span.to(cursor.tokens[fence.max(1) - 1].span);
        let next = cursor.tokens[fence];
        cursor.edit(fence, Edit::Insert(cursor.made_up(fence, Kind::End, "")));
        let fenced = self.parse_from(self.start);
        let error = match &fenced {
            Err(own) if failed_at > fence => own.clone().before_phrase(next),
            _ => error,
        };
        self.damage.note_phrase(error, span);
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
        self.damage.repeated += taken;
        meter::spend(WORK_PER_TOKEN * taken);
        parsed
    }

    fn has_work_left(&self) -> bool {
        self.damage.repeated <= MOST_REPEATED && !meter::is_spent()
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
        // One that takes no token would be met again.
        parsed.ok().filter(|_| self.parser.cursor().position > self.start)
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
