//! Physical equality, and structural comparison in OCaml's order and in bounded stack.

use std::cmp::Ordering;
use std::ops::Range;

use super::exception::{ARGUMENTS, GENERATION, NUMBER};
use crate::limits::budget;
use crate::running::unwind::invalid_argument;
use crate::{Outcome, Tag, Value};

const EQUAL: Option<Ordering> = Some(Ordering::Equal);
/// Deeper values are compared with a stack on the heap.
const RECURSION: u32 = 24;

/// What to make of NaN.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Order {
    /// As `compare`: it equals itself and is below every other float.
    Total,
    /// As `=` and `<`: it is unordered.
    Partial,
}

/// `None` means unordered.
#[inline]
pub(crate) fn compare(left: &Value, right: &Value, order: Order) -> Outcome<Option<Ordering>> {
    match (left.small_int(), right.small_int()) {
        (Some(left), Some(right)) => Ok(Some(left.cmp(&right))),
        _ => compare_within(left, right, order, RECURSION),
    }
}

/// Compares blocks by recursion, which needs no memory, for so many `levels`.
fn compare_within(
    left: &Value,
    right: &Value,
    order: Order,
    levels: u32,
) -> Outcome<Option<Ordering>> {
    if order == Order::Total && left.is(right) {
        return Ok(EQUAL);
    }
    match (left.tag(), right.tag()) {
        (Some(Tag::STRING), Some(Tag::STRING)) => texts(left.bytes(), right.bytes()).map(Some),
        (Some(tag), Some(other))
            if tag < Tag::EXCEPTION && other < Tag::EXCEPTION && levels > 0 =>
        {
            let (left, right) = (left.fields(), right.fields());
            if (tag, left.len()) != (other, right.len()) {
                return Ok(Some((tag, left.len()).cmp(&(other, right.len()))));
            }
            for (left, right) in left.iter().zip(right) {
                budget::tick()?;
                let ordering = match (left.small_int(), right.small_int()) {
                    (Some(left), Some(right)) => Some(left.cmp(&right)),
                    _ => compare_within(left, right, order, levels - 1)?,
                };
                if ordering != EQUAL {
                    return Ok(ordering);
                }
            }
            Ok(EQUAL)
        }
        _ => compare_deeply(left, right, order),
    }
}

/// Most strings that differ do so early, which is quicker to see than to call `memcmp`.
#[inline]
pub(crate) fn texts(left: &[u8], right: &[u8]) -> Outcome<Ordering> {
    const SHORT: usize = 8;
    let common = left.len().min(right.len());
    if common > SHORT {
        return budget::scan(common).map(|()| left.cmp(right));
    }
    let difference = left.iter().zip(right).find(|(left, right)| left != right);
    Ok(difference.map_or(left.len().cmp(&right.len()), |(left, right)| left.cmp(right)))
}

#[inline]
pub(crate) fn total(left: &Value, right: &Value) -> Outcome<Ordering> {
    Ok(compare(left, right, Order::Total)?.unwrap_or(Ordering::Equal))
}

pub(crate) fn total_floats(left: f64, right: f64) -> Ordering {
    left.partial_cmp(&right).unwrap_or_else(|| right.is_nan().cmp(&left.is_nan()))
}

impl Value {
    /// Physical equality.
    #[inline(always)]
    pub fn is_same(&self, other: &Value) -> bool {
        // Testing `other` costs nothing where it is a constant, as it is in a match.
        let is_special =
            || other.is_pointer() && other.tag().is_none_or(|tag| tag >= Tag::EXCEPTION);
        self.is(other) || is_special() && are_copies(self, other)
    }

    /// The positions of the fields or slots that comparison and hashing look at.
    #[inline]
    pub(crate) fn compared_parts(&self) -> Range<usize> {
        match (self.try_slots(), self.tag()) {
            (Some(slots), _) => 0..slots.len(),
            (_, Some(Tag::EXCEPTION)) => NUMBER..self.fields().len(),
            (_, Some(Tag::CLOSURE)) => 0..0,
            (_, Some(Tag::FLOATS)) => 0..self.raw_floats().len(),
            _ => 0..self.fields().len(),
        }
    }

    /// The tag that they look at. A mutable record has none, however it holds its fields.
    #[inline]
    pub(crate) fn compared_tag(&self) -> Option<Tag> {
        self.tag().filter(|tag| *tag != Tag::FLOATS)
    }
}

/// Whether two objects stand for one value that is built anew each time it is needed.
fn are_copies(left: &Value, right: &Value) -> bool {
    let agree_at = |index| left.field(index).is(right.field(index));
    match left.tag() {
        tag if tag != right.tag() => false,
        Some(Tag::WIDE_INT | Tag::WIDE_FLOAT) => left.bytes() == right.bytes(),
        Some(Tag::CLOSURE) => left.field(1).is_true() && agree_at(1),
        Some(Tag::EXCEPTION) => {
            left.fields().len() == ARGUMENTS && agree_at(NUMBER) && agree_at(GENERATION)
        }
        _ => [left, right].iter().all(|array| array.try_slots().is_some_and(<[_]>::is_empty)),
    }
}

fn width(object: &Value) -> usize {
    object.compared_parts().len()
}

/// Compares what can be seen without looking at children.
#[inline]
fn compare_tops(left: &Value, right: &Value, order: Order) -> Outcome<Option<Ordering>> {
    let is_int = |value: &Value| value.small_int().is_some() || value.tag() == Some(Tag::WIDE_INT);
    if left.is_small_float() || left.tag() == Some(Tag::WIDE_FLOAT) {
        return Ok(match order {
            Order::Total => Some(total_floats(left.as_float(), right.as_float())),
            Order::Partial => left.as_float().partial_cmp(&right.as_float()),
        });
    }
    Ok(Some(match (is_int(left), is_int(right), left.tag()) {
        (true, true, _) => left.as_int().cmp(&right.as_int()),
        (true, false, _) => Ordering::Less,
        (false, true, _) => Ordering::Greater,
        (_, _, Some(Tag::STRING)) => texts(left.bytes(), right.bytes())?,
        (_, _, Some(Tag::CLOSURE)) if order == Order::Total && are_copies(left, right) => {
            Ordering::Equal
        }
        (_, _, Some(Tag::CLOSURE | Tag::PARTIAL | Tag::HOST_FUNCTION | Tag::PRINTER)) => {
            return Err(invalid_argument("compare: functional value"));
        }
        (_, _, Some(Tag::OBJECT)) => return Err(invalid_argument("compare: abstract value")),
        _ => (left.compared_tag(), width(left)).cmp(&(right.compared_tag(), width(right))),
    }))
}

/// Two objects whose children are equal, but for those still `unseen`.
struct Pending {
    left: Value,
    right: Value,
    unseen: Range<usize>,
    depth: usize,
}

#[inline(never)]
fn compare_deeply(left: &Value, right: &Value, order: Order) -> Outcome<Option<Ordering>> {
    let is_same = |left: &Value, right: &Value| order == Order::Total && left.is(right);
    if is_same(left, right) {
        return Ok(EQUAL);
    }
    let tops = compare_tops(left, right, order)?;
    if tops != EQUAL || width(left) == 0 {
        return Ok(tops);
    }
    let mut waiting = Vec::new();
    let mut charge = budget::Charge::NONE;
    let mut current = Pending {
        left: left.clone(),
        right: right.clone(),
        unseen: left.compared_parts(),
        depth: 0,
    };
    loop {
        let Some(index) = current.unseen.next() else {
            let Some(outer) = waiting.pop() else { return Ok(EQUAL) };
            current = outer;
            continue;
        };
        budget::tick()?;
        let left = current.left.record_field(index);
        let right = current.right.record_field(index);
        if is_same(&left, &right) {
            continue;
        }
        let tops = compare_tops(&left, &right, order)?;
        if tops != EQUAL {
            return Ok(tops);
        }
        if width(&left) > 0 {
            if current.depth > budget::longest_path() {
                return Err(invalid_argument("compare: cyclic value"));
            }
            let inner =
                Pending { unseen: left.compared_parts(), left, right, depth: current.depth + 1 };
            let outer = std::mem::replace(&mut current, inner);
            if !outer.unseen.is_empty() {
                charge.push(&mut waiting, outer)?;
            }
        }
    }
}
