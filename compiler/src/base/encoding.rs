//! Reading a file's bytes as text, however it was saved.
//!
//! The standard library covers these encodings, which keeps a decoder out of macro users' builds.

use std::io::{self, Read};

use super::bounds::SOURCE_BYTES;

/// How a file was stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// After a byte-order mark of `mark` bytes.
    #[allow(missing_docs)]
    Utf8 { mark: usize },
    /// After a mark of `mark` bytes.
    #[allow(missing_docs)]
    Utf16 { mark: usize, is_big_endian: bool },
    /// Latin-1, with the punctuation that Windows adds to it.
    Windows1252,
}

/// The characters of Windows-1252 from 0x80 to 0x9f. The rest are Latin-1's.
const WINDOWS_EXTRAS: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

impl Encoding {
    /// Where the text that follows `before` starts in the file.
    pub fn offset_after(self, before: &str) -> usize {
        match self {
            Encoding::Utf8 { mark } => mark + before.len(),
            Encoding::Utf16 { mark, .. } => mark + 2 * before.encode_utf16().count(),
            Encoding::Windows1252 => before.chars().count(),
        }
    }

    /// The bytes that [`decode`] reads as `text` and this encoding. `None` if it lacks a character.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Utf8 { mark } => {
                Some([&"\u{feff}".as_bytes()[..mark], text.as_bytes()].concat())
            }
            Encoding::Utf16 { mark, is_big_endian } => {
                let units = std::iter::repeat_n(0xfeff, mark / 2).chain(text.encode_utf16());
                Some(
                    units
                        .flat_map(if is_big_endian { u16::to_be_bytes } else { u16::to_le_bytes })
                        .collect(),
                )
            }
            Encoding::Windows1252 => text.chars().map(encode_windows).collect(),
        }
    }
}

/// Reads and decodes a source, or says why it cannot. It stops at the size limit, since a pipe or a
/// device may never end.
pub(super) fn read(opened: io::Result<impl Read>) -> Result<(String, Encoding), String> {
    let mut bytes = Vec::new();
    match opened.and_then(|reader| reader.take(SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes)) {
        Ok(length) if length > SOURCE_BYTES => {
            Err(format!("it is larger than the limit of {} MiB", SOURCE_BYTES >> 20))
        }
        Ok(_) => Ok(decode(&bytes)?),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err("there is no such file".to_owned())
        }
        Err(error) if error.kind() == io::ErrorKind::IsADirectory => {
            Err("it is a directory, not a file".to_owned())
        }
        Err(error) => Err(error.to_string()),
    }
}

/// The text of `bytes`, or why they are not text.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), &'static str> {
    match bytes {
        [0xff, 0xfe, 0, 0, ..] | [0, 0, 0xfe, 0xff, ..] => Err("it is UTF-32; save it as UTF-8"),
        [0xff, 0xfe, rest @ ..] => decode_utf16(rest, false, 2),
        [0xfe, 0xff, rest @ ..] => decode_utf16(rest, true, 2),
        // A program starts with an ASCII character, which gives away UTF-16 that has no mark.
        [1..=255, 0, ..] => decode_utf16(bytes, false, 0),
        [0, 1..=255, ..] => decode_utf16(bytes, true, 0),
        [0xef, 0xbb, 0xbf, rest @ ..] => match str::from_utf8(rest) {
            Ok(text) => Ok((text.to_owned(), Encoding::Utf8 { mark: 3 })),
            Err(_) => Err("it is marked as UTF-8, but holds bytes that are not"),
        },
        _ => Ok(match str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), Encoding::Utf8 { mark: 0 }),
            Err(_) => {
                (bytes.iter().map(|byte| decode_windows(*byte)).collect(), Encoding::Windows1252)
            }
        }),
    }
}

fn decode_utf16(
    bytes: &[u8],
    is_big_endian: bool,
    mark: usize,
) -> Result<(String, Encoding), &'static str> {
    let unit = if is_big_endian { u16::from_be_bytes } else { u16::from_le_bytes };
    let (units, odd_byte) = bytes.as_chunks();
    match char::decode_utf16(units.iter().copied().map(unit)).collect() {
        Ok(text) if odd_byte.is_empty() => Ok((text, Encoding::Utf16 { mark, is_big_endian })),
        _ => Err("it starts as UTF-16, but is not valid UTF-16 text"),
    }
}

fn decode_windows(byte: u8) -> char {
    let extra = byte.checked_sub(0x80).and_then(|index| WINDOWS_EXTRAS.chars().nth(index.into()));
    extra.unwrap_or(byte.into())
}

fn encode_windows(character: char) -> Option<u8> {
    let extra = WINDOWS_EXTRAS.chars().zip(0x80..).find(|(extra, _)| *extra == character);
    extra.map(|(_, byte)| byte).or(character.try_into().ok())
}
