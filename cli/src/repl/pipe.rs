//! Lines from a standard input that is not a terminal, in any encoding that a file may have.

use std::io::{self, BufRead, Read};

use microcaml_compiler::bounds::SOURCE_BYTES;
use microcaml_compiler::encoding;

type Unit = [u8; 2];

/// The byte-order mark and the line end of UTF-16, in each order.
const LITTLE_ENDIAN: [Unit; 2] = [[0xff, 0xfe], [b'\n', 0]];
const BIG_ENDIAN: [Unit; 2] = [[0xfe, 0xff], [0, b'\n']];

pub(super) struct Pipe {
    /// `None` unless it is UTF-16.
    order: Option<[Unit; 2]>,
}

impl Pipe {
    pub(super) fn open() -> Pipe {
        let order = match io::stdin().lock().fill_buf().unwrap_or_default() {
            [0xff, 0xfe, ..] | [1..=255, 0, ..] => Some(LITTLE_ENDIAN),
            [0xfe, 0xff, ..] | [0, 1..=255, ..] => Some(BIG_ENDIAN),
            _ => None,
        };
        Pipe { order }
    }

    /// The next line with its end, which is empty at the end of the input. The lock is let go in
    /// between, since a phrase may read input itself.
    pub(super) fn line(&self) -> Result<String, String> {
        let bytes = self.bytes().map_err(|error| error.to_string())?;
        let (line, _) = encoding::decode(&bytes)?;
        Ok(line)
    }

    fn bytes(&self) -> io::Result<Vec<u8>> {
        let mut input = io::stdin().lock().take(SOURCE_BYTES as u64 + 1);
        let Some([mark, end]) = self.order else {
            let mut line = Vec::new();
            return input.read_until(b'\n', &mut line).map(|_| line);
        };
        let mut line = mark.to_vec();
        while !line.ends_with(&end) && input.by_ref().take(2).read_to_end(&mut line)? == 2 {}
        // The first line may have come with a mark of its own.
        Ok(if line[2..].starts_with(&mark) { line.split_off(2) } else { line })
    }
}
