//! Frees what has lost its last reference.

use std::mem::ManuallyDrop;
use std::ptr::NonNull;
use std::slice;

use super::cycles::Link;
use super::object::Dead;
use super::{Tag, Value, pool};

/// Dropping recurses this deep, then queues what is left.
const DROP_DEPTH: u32 = 48;

struct Postponed {
    too_deep: Vec<u64>,
    objects: Dead,
}

/// Frees an object and all that only it kept alive, in bounded native stack.
///
/// # Safety
/// `bits` is a pointer value whose count has reached zero.
#[inline(never)]
pub(super) unsafe fn destroy(bits: u64) {
    let mut postponed = Postponed { too_deep: Vec::new(), objects: Dead::NONE };
    let mut next = Some(bits);
    while let Some(bits) = next {
        // SAFETY: the caller's promise, which also holds of all that is postponed.
        unsafe { destroy_within(bits, DROP_DEPTH, &mut postponed) };
        next = postponed.too_deep.pop();
    }
    postponed.objects.bury();
}

/// # Safety
/// As for `destroy`.
unsafe fn destroy_within(mut bits: u64, depth: u32, postponed: &mut Postponed) {
    loop {
        let dead = ManuallyDrop::new(Value::from_bits(bits));
        // SAFETY: each arm passes the object's own counts. Pairs are commonest, and unrolled.
        let dying = unsafe {
            match (dead.fields().len(), dead.try_slots()) {
                (2, _) => free_object(&dead, 2, 3, depth, postponed),
                (_, Some(slots)) => {
                    if let Some(link) = dead.link().filter(|link| !link.get().is_null()) {
                        Link::remove(link.get());
                    }
                    free_object(&dead, slots.len(), 2 + slots.len(), depth, postponed)
                }
                (0, _) if dead.tag().is_some_and(Tag::holds_bytes) => {
                    free_object(&dead, 0, 2 + dead.bytes().len().div_ceil(8), depth, postponed)
                }
                (0, _) if dead.tag() == Some(Tag::BLANK) => {
                    free_object(&dead, 0, 1 + dead.room(), depth, postponed)
                }
                (0, _) if dead.tag() == Some(Tag::OBJECT) => {
                    postponed.objects.push(dead.address());
                    None
                }
                (count, _) => free_object(&dead, count, 1 + count, depth, postponed),
            }
        };
        let Some(child) = dying else { return };
        bits = child;
    }
}

/// Gives back the last child to die for the caller to destroy, so that a list needs no recursion.
///
/// # Safety
/// `dead` is unreachable, has `count` children, and takes up `words` words.
#[inline(always)]
unsafe fn free_object(
    dead: &Value,
    count: usize,
    words: usize,
    depth: u32,
    postponed: &mut Postponed,
) -> Option<u64> {
    let mut dying = None;
    // SAFETY: each child is released once, then the memory.
    unsafe {
        for child in slice::from_raw_parts(dead.address().add(1).cast::<Value>(), count) {
            if child.release()
                && let Some(earlier) = dying.replace(child.bits())
            {
                match depth {
                    0 => postponed.too_deep.push(earlier),
                    _ => destroy_within(earlier, depth - 1, postponed),
                }
            }
        }
        pool::recycle(NonNull::new_unchecked(dead.address()), words);
    }
    dying
}
