//! Between byte offsets and the protocol's positions, which count UTF-16 units.

use std::ops::Range;

use lsp_types::Position;

/// A long line has a stop every so many bytes, so that many positions on it take no long time.
const SPACING: usize = 1 << 10;

pub(super) struct Lines<'t> {
    text: &'t str,
    /// In order. The start of each line is one.
    stops: Vec<(usize, Position)>,
}

impl<'t> Lines<'t> {
    pub(super) fn of(text: &'t str) -> Lines<'t> {
        let mut stops = vec![(0, Position::default())];
        let (mut here, mut last_stop) = (Position::default(), 0);
        for (offset, letter) in text.char_indices() {
            let next = offset + letter.len_utf8();
            let ends_line = letter == '\n' || letter == '\r' && !text[next..].starts_with('\n');
            here = match ends_line {
                true => Position::new(here.line + 1, 0),
                false => Position::new(here.line, here.character + letter.len_utf16() as u32),
            };
            if ends_line || next - last_stop >= SPACING && letter != '\r' {
                stops.push((next, here));
                last_stop = next;
            }
        }
        Lines { text, stops }
    }

    /// A position past its line's end is at that end, and one inside a character is before it.
    pub(super) fn offset(&self, position: Position) -> usize {
        let (start, stop) = self.stops[self.stops.partition_point(|(_, own)| *own <= position) - 1];
        if stop.line < position.line {
            return self.text.len();
        }
        let mut column = stop.character as usize;
        let is_reached = |letter: char| {
            column += letter.len_utf16();
            column > position.character as usize || letter == '\n' || letter == '\r'
        };
        self.text[start..].find(is_reached).map_or(self.text.len(), |found| start + found)
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let (start, stop) = self.stops[self.stops.partition_point(|(own, _)| *own <= offset) - 1];
        let passed = self.text.get(start..offset).unwrap_or_default().trim_end_matches('\r');
        Position::new(stop.line, stop.character + passed.encode_utf16().count() as u32)
    }

    pub(super) fn range(&self, range: Range<usize>) -> lsp_types::Range {
        lsp_types::Range::new(self.position(range.start), self.position(range.end))
    }

    /// Its ends may come in either order.
    pub(super) fn bytes(&self, range: lsp_types::Range) -> Range<usize> {
        let [first, second] = [range.start, range.end].map(|position| self.offset(position));
        first.min(second)..first.max(second)
    }
}
