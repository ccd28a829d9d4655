//! Where tokens are in the Rust source. This only names places: nothing here affects meaning.
//!
//! rustc finds a column by walking its line, so asking for every token of a generated line would
//! take quadratic time. Far along a line we estimate.

use microcaml_compiler::source::Anchor;

use super::Piece;

const LONG_LINE: u32 = 1_000;
/// This many tokens are estimated before we look whether the long line has ended.
const ESTIMATES: u32 = 256;

pub(crate) fn anchors(pieces: &[Piece]) -> Vec<Anchor> {
    let mut anchors = Vec::<Anchor>::with_capacity(pieces.len());
    let mut estimates = 0;
    for piece in pieces {
        let offset = piece.range.start as u32;
        anchors.push(match anchors.last() {
            Some(last) if last.column > LONG_LINE && estimates < ESTIMATES => {
                estimates += 1;
                Anchor { offset, line: last.line, column: last.column + (offset - last.offset) }
            }
            _ => {
                estimates = 0;
                // proc-macro2 has positions only behind a feature that slows every other macro.
                let span = piece.span.unwrap();
                Anchor { offset, line: span.line() as u32, column: span.column() as u32 }
            }
        });
    }
    anchors
}
