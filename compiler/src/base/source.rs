//! Program texts, and positions in them.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use microcaml_runtime::Location;

use super::diagnostic::Fix;
use super::encoding::{self, Encoding};
use super::meter;

/// A range of bytes. Sources are numbered as if laid end to end, so it also says which source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The first byte.
    pub start: u32,
    /// One past the last byte.
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { start: self.start, end: last.end.max(self.start) }
    }

    /// Whether `inner` lies within this span.
    pub fn contains(self, inner: Span) -> bool {
        self.start <= inner.start && inner.end <= self.end
    }

    /// Whether they have a byte in common.
    pub fn overlaps(self, other: Span) -> bool {
        self.start < other.end && other.start < self.end
    }

    /// In bytes.
    pub fn width(self) -> u32 {
        self.end - self.start
    }
}

/// Says that a byte of a source stands at a given line and column of its file.
#[derive(Clone, Copy, Debug)]
pub struct Anchor {
    /// The byte, counted from the start of the source.
    pub offset: u32,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

/// A long line has an anchor every so many bytes, so that finding a column takes constant time.
const ANCHOR_SPACING: u32 = 256;
/// An excerpt looks no further than this into either end of its text.
const EXCERPT_REACH: usize = 4096;

/// One text.
#[derive(Clone, Debug)]
pub struct Source {
    name: Arc<str>,
    text: Arc<str>,
    start: u32,
    anchors: Vec<Anchor>,
    /// How it was stored, if it was read from a file.
    encoding: Option<Encoding>,
}

impl Source {
    /// The whole of a file.
    pub fn new(name: &str, text: &str) -> Source {
        Source::starting_at(name, text, 1, 1)
    }

    /// Reads and decodes a file, or says why it cannot.
    pub fn read(name: &str, opened: io::Result<impl Read>) -> Result<Source, String> {
        let (text, encoding) = encoding::read(opened)?;
        Ok(Source { encoding: Some(encoding), ..Source::new(name, &text) })
    }

    /// Whether it was read from a file.
    pub fn is_stored(&self) -> bool {
        self.encoding.is_some()
    }

    /// How it was stored, if it was.
    pub fn encoding(&self) -> Option<Encoding> {
        self.encoding
    }

    /// The same file, with `text` in it.
    pub fn rewritten(&self, text: &str) -> Source {
        Source { encoding: self.encoding, ..Source::new(&self.name, text) }
    }

    /// Where the byte `offset` of the text is in its file, as that is stored.
    pub fn stored_offset(&self, offset: usize) -> usize {
        self.encoding.map_or(offset, |encoding| encoding.offset_after(&self.text[..offset]))
    }

    /// A part of a file that begins at `line` and `column`.
    pub fn starting_at(name: &str, text: &str, line: u32, column: u32) -> Source {
        let mut anchors = vec![Anchor { offset: 0, line, column }];
        let mut here = anchors[0];
        for (offset, character) in text.char_indices() {
            here.offset = (offset + character.len_utf8()) as u32;
            here.column = here.column.saturating_add(1);
            let ends_line =
                character == '\n' || character == '\r' && !text[offset + 1..].starts_with('\n');
            if ends_line {
                here.line = here.line.saturating_add(1);
                here.column = 1;
            }
            if here.offset - anchors[anchors.len() - 1].offset >= ANCHOR_SPACING || ends_line {
                anchors.push(here);
            }
        }
        Source::anchored(name, text, anchors)
    }

    /// A text that was pieced together, with the place of each piece in order.
    pub fn anchored(name: &str, text: &str, anchors: Vec<Anchor>) -> Source {
        Source { name: name.into(), text: text.into(), start: 0, anchors, encoding: None }
    }

    /// A text whose place in its file is unknown. All of it is located at the file's start.
    pub fn unplaced(text: &str) -> Source {
        Source::anchored("", text, Vec::new())
    }

    /// The text and offsets that it has once `fix` is made, to it or to another source.
    pub(crate) fn with(&self, fix: &Fix) -> Source {
        let mut edited = Source { anchors: Vec::new(), ..self.clone() };
        if self.span().contains(fix.span()) {
            meter::keep(2 * self.text.len());
            edited.text = fix.apply(&self.text, self.start).into();
        } else if self.start > fix.span().start {
            edited.start = self.start.saturating_add_signed(fix.growth());
        }
        edited
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The span of the whole text.
    pub fn span(&self) -> Span {
        Span { start: self.start, end: self.start + self.text.len() as u32 }
    }

    /// Where `span` lies in this text.
    pub fn range(&self, span: Span) -> Range<usize> {
        let local = |offset: u32| (offset.saturating_sub(self.start) as usize).min(self.text.len());
        local(span.start)..local(span.end)
    }

    /// The text of `span`.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(self.range(span)).unwrap_or_default()
    }

    /// The text of `span` on one line, with its middle cut if it is long.
    pub fn excerpt(&self, span: Span, most: usize) -> String {
        let text = self.slice(span);
        let flattened = |characters: &mut dyn Iterator<Item = char>| {
            let mut kept: Vec<char> = Vec::new();
            for character in characters
                .take(EXCERPT_REACH)
                .map(|character| if character.is_whitespace() { ' ' } else { character })
            {
                if kept.len() > most {
                    break;
                } else if character != ' ' || kept.last() != Some(&' ') {
                    kept.push(character);
                }
            }
            kept
        };
        meter::scan(4 * text.len().min(EXCERPT_REACH));
        let front = flattened(&mut text.chars());
        if front.len() <= most {
            return front.into_iter().collect();
        }
        let back = flattened(&mut text.chars().rev());
        front[..most * 2 / 3]
            .iter()
            .chain(&['…'])
            .chain(back[..back.len().min(most / 3)].iter().rev())
            .collect()
    }

    /// The file, line and column at which `span` starts.
    pub fn locate(&self, span: Span) -> Location {
        let offset = self.range(span).start;
        let after = self.anchors.partition_point(|anchor| anchor.offset as usize <= offset);
        let fallback = Anchor { offset: offset as u32, line: 1, column: 1 };
        let anchor = after.checked_sub(1).map_or(fallback, |index| self.anchors[index]);
        let columns =
            self.text.get(anchor.offset as usize..offset).unwrap_or_default().chars().count();
        Location::new(
            self.name.clone(),
            anchor.line,
            anchor.column + columns as u32,
            span.start..span.end,
        )
    }
}

/// All the texts that a program was read from.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    all: Vec<Arc<Source>>,
    /// The position of the latest program's own text.
    main: usize,
}

impl Sources {
    /// Adds the text of a program. What it needs comes after it.
    pub fn add_main(&mut self, source: Source) -> Arc<Source> {
        self.main = self.all.len();
        self.add(source)
    }

    /// Gives `source` its own range of spans.
    pub fn add(&mut self, mut source: Source) -> Arc<Source> {
        source.start = self.all.last().map_or(0, |last| last.span().end + 1);
        let source = Arc::new(source);
        self.all.push(source.clone());
        source
    }

    /// The latest program's own text.
    pub fn main(&self) -> &Source {
        &self.all[self.main]
    }

    /// Every text, in the order of their spans.
    pub fn iter(&self) -> impl Iterator<Item = &Source> {
        self.all.iter().map(Arc::as_ref)
    }

    /// The file, line and column at which `span` starts.
    pub fn locate(&self, span: Span) -> Location {
        self.of(span).locate(span)
    }

    /// The source that holds `span`.
    pub fn of(&self, span: Span) -> &Source {
        self.shared(span)
    }

    /// The same, to be kept.
    pub(crate) fn shared(&self, span: Span) -> &Arc<Source> {
        &self.all[self.all.partition_point(|source| source.start <= span.start).saturating_sub(1)]
    }
}
