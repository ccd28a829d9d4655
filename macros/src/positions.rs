//! Where tokens are in the Rust source.
//!
//! rustc finds a column by walking its line, so asking for every token of a generated line would
//! take quadratic time. Far along a line we estimate, and ask only where touching has a meaning.

use proc_macro2::Span;

const LONG_LINE: usize = 1_000;
/// This many tokens are estimated before we look whether the long line has ended.
const ESTIMATES: u32 = 256;
/// Rust splits `1.e-3` at the point, into this many more tokens.
const FLOAT_TOKENS: u32 = 4;

#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Position {
    pub(crate) line: usize,
    pub(crate) column: usize,
}

#[derive(Default)]
pub(crate) struct Positions {
    /// Where the last token ended.
    end: Position,
    /// That token, if its end is only an estimate.
    estimated: Option<Span>,
    estimates: u32,
    /// How many more tokens may be parts of one float.
    float_tokens: u32,
}

// proc-macro2 has positions only behind a feature that would slow every other macro down.
fn position(span: proc_macro::Span) -> Position {
    Position { line: span.line(), column: span.column() }
}

impl Positions {
    /// Where `text` ended, and where the next token starts.
    pub(crate) fn around_gap(
        &mut self,
        text: &str,
        spelling: &str,
        span: Span,
    ) -> (Position, Position) {
        let (last, first) = (text.chars().next_back(), spelling.chars().next());
        self.float_tokens = match (last, first) {
            (Some('0'..='9'), Some('.')) => FLOAT_TOKENS,
            _ => self.float_tokens.saturating_sub(1),
        };
        let may_join = self.float_tokens > 0
            || matches!(
                (last, first),
                (Some('(' | '[' | '{'), Some('*' | '|' | '@'))
                    | (Some('*' | '|'), Some(')' | ']' | '}'))
            );
        if self.end.column > LONG_LINE && !may_join && self.estimates < ESTIMATES {
            let (before, start) = (self.end, Position { column: self.end.column + 1, ..self.end });
            self.end.column = start.column + spelling.chars().count();
            (self.estimated, self.estimates) = (Some(span), self.estimates + 1);
            return (before, start);
        }
        let before = self.estimated.take().map_or(self.end, |last| position(last.unwrap().end()));
        (self.end, self.estimates) = (position(span.unwrap().end()), 0);
        (before, position(span.unwrap()))
    }
}
