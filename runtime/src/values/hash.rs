//! `Hashtbl.hash`: MurmurHash3's mixing over a bounded, breadth-first walk.
//!
//! It gives OCaml's numbers, because they decide the order in which a table is iterated.

use std::collections::VecDeque;

use crate::limits::budget;
use crate::{Outcome, Tag, Value};

/// How many leaves of a value are hashed, and how many of its parts are visited to find them.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    meaningful: i64,
    visited: usize,
}

impl Reach {
    #[inline]
    pub(crate) fn new(meaningful: i64, visited: i64) -> Reach {
        const MOST_VISITED: usize = 256;
        let visited =
            usize::try_from(visited).map_or(MOST_VISITED, |own| own.clamp(1, MOST_VISITED));
        Reach { meaningful, visited }
    }
}

struct Hasher(u32);

impl Hasher {
    #[inline]
    fn word(&mut self, word: u32) {
        let scrambled = word.wrapping_mul(0xcc9e_2d51).rotate_left(15).wrapping_mul(0x1b87_3593);
        self.0 = (self.0 ^ scrambled).rotate_left(13).wrapping_mul(5).wrapping_add(0xe654_6b64);
    }

    #[inline]
    fn int(&mut self, number: i64) {
        let tagged = number << 1 | 1;
        self.word((tagged >> 32 ^ tagged >> 63 ^ tagged) as u32);
    }

    fn float(&mut self, number: f64) {
        // Adding zero turns -0.0 into 0.0, which it equals.
        let bits = if number.is_nan() { 0x7ff0_0000_0000_0001 } else { (number + 0.0).to_bits() };
        self.word(bits as u32);
        self.word((bits >> 32) as u32);
    }

    #[inline(always)]
    fn string(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        words.iter().for_each(|word| self.word(u32::from_le_bytes(*word)));
        match *rest {
            [first] => self.word(first.into()),
            [first, second] => self.word(u32::from_le_bytes([first, second, 0, 0])),
            [first, second, third] => self.word(u32::from_le_bytes([first, second, third, 0])),
            _ => {}
        }
        self.0 ^= bytes.len() as u32;
    }

    #[inline]
    fn header(&mut self, tag: Option<Tag>, width: usize) {
        self.word((width as u32) << 10 | tag.map_or(0, |tag| u32::from(tag.0 & 0xff)));
    }

    /// Mixes in a leaf, or else the header of a block, and then gives the block's width.
    #[inline(always)]
    fn top(&mut self, value: &Value) -> Outcome<Option<usize>> {
        match value.tag() {
            Some(Tag::STRING) => {
                budget::scan(value.bytes().len())?;
                self.string(value.bytes());
            }
            tag if value.small_int().is_some() || tag == Some(Tag::WIDE_INT) => {
                self.int(value.as_int())
            }
            tag if value.is_small_float() || tag == Some(Tag::WIDE_FLOAT) => {
                self.float(value.as_float())
            }
            _ => {
                let width = value.compared_parts().len();
                self.header(value.compared_tag(), width);
                return Ok(Some(width));
            }
        }
        Ok(None)
    }

    #[inline]
    fn finish(self) -> i64 {
        let hash = (self.0 ^ self.0 >> 16).wrapping_mul(0x85eb_ca6b);
        let hash = (hash ^ hash >> 13).wrapping_mul(0xc2b2_ae35);
        i64::from((hash ^ hash >> 16) & 0x3fff_ffff)
    }
}

#[inline]
pub(crate) fn hash(value: &Value) -> Outcome<i64> {
    let mut hasher = Hasher(0);
    match hasher.top(value)? {
        None => Ok(hasher.finish()),
        Some(_) => hash_block(value),
    }
}

/// Most keys are small and frozen, so that their parts can wait in an array, and be borrowed.
fn hash_block(value: &Value) -> Outcome<i64> {
    const REACH: Reach = Reach { meaningful: 10, visited: 100 };
    let mut hasher = Hasher(0);
    let mut queue = [value; 32];
    let (mut next, mut queued, mut meaningful) = (0, 1, 0);
    while next < queued && meaningful < REACH.meaningful {
        let part = queue[next];
        next += 1;
        match (part.small_int(), part.tag()) {
            (Some(number), _) => hasher.int(number),
            (_, Some(tag))
                if tag < Tag::EXCEPTION && queued + part.fields().len() <= queue.len() =>
            {
                hasher.header(Some(tag), part.fields().len());
                for field in part.fields() {
                    queue[queued] = field;
                    queued += 1;
                }
                continue;
            }
            _ if hasher.top(part)?.is_none() => {}
            _ => return hash_with(value, REACH, 0),
        }
        meaningful += 1;
    }
    budget::scan(queued).map(|()| hasher.finish())
}

#[inline]
pub(crate) fn hash_with(value: &Value, reach: Reach, seed: u32) -> Outcome<i64> {
    let mut hasher = Hasher(seed);
    let mut queue = VecDeque::new();
    let mut queued = 1;
    let mut meaningful = 0;
    let mut next = Some(value.clone());
    while let Some(value) = next.filter(|_| meaningful < reach.meaningful) {
        match hasher.top(&value)? {
            None => meaningful += 1,
            Some(width) => {
                let taken = width.min(reach.visited - queued);
                queue.extend(
                    value.compared_parts().take(taken).map(|index| value.record_field(index)),
                );
                queued += taken;
            }
        }
        next = queue.pop_front();
    }
    budget::scan(queued).map(|()| hasher.finish())
}
