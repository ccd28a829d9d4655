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
pub(super) unsafe fn destroy(mut bits: u64) {
    // Mostly at most one child dies with its parent, and so nothing has to be put off.
    loop {
        let dead = ManuallyDrop::new(Value::from_bits(bits));
        let words = match dead.fields().len() {
            0 if dead.tag().is_some_and(Tag::holds_bytes) => 2 + dead.bytes().len().div_ceil(8),
            // SAFETY: the caller's promise.
            0 => return unsafe { destroy_other(bits) },
            count => 1 + count,
        };
        let mut dying = None;
        let mut children = dead.fields();
        // SAFETY: each child is released once, each that dies is destroyed once, and then the memory goes.
        unsafe {
            while let Some(child) = children.split_off_first() {
                if child.release()
                    && let Some(earlier) = dying.replace(child.0)
                {
                    return destroy_rest(bits, earlier.get(), child.bits(), children);
                }
            }
            pool::recycle(NonNull::new_unchecked(dead.address()), words);
        }
        let Some(child) = dying else { return };
        bits = child.get();
    }
}

/// # Safety
/// `bits` is a dead frozen object. Two of its children have died, and only the `others` are not released.
#[inline(never)]
unsafe fn destroy_rest(bits: u64, first: u64, second: u64, others: &[Value]) {
    let dead = ManuallyDrop::new(Value::from_bits(bits));
    // SAFETY: each child is released once, and each that dies is destroyed once.
    with_postponed(|postponed| unsafe {
        [first, second].into_iter().for_each(|child| postponed.destroy(child));
        for child in others.iter().filter(|child| child.release()) {
            postponed.destroy(child.bits());
        }
        pool::recycle(NonNull::new_unchecked(dead.address()), 1 + dead.fields().len());
    });
}

/// # Safety
/// As for `destroy`.
#[inline(never)]
unsafe fn destroy_other(bits: u64) {
    // SAFETY: the caller's promise.
    with_postponed(|postponed| unsafe { postponed.destroy(bits) });
}

#[inline(always)]
fn with_postponed(action: impl FnOnce(&mut Postponed)) {
    let mut postponed = Postponed { too_deep: Vec::new(), objects: Dead::NONE };
    action(&mut postponed);
    postponed.objects.bury();
}

impl Postponed {
    /// # Safety
    /// As for `destroy`.
    #[inline(always)]
    unsafe fn destroy(&mut self, bits: u64) {
        let mut next = Some(bits);
        while let Some(bits) = next {
            // SAFETY: the caller's promise, which also holds of all that is postponed.
            unsafe { destroy_within(bits, DROP_DEPTH, self) };
            next = self.too_deep.pop();
        }
    }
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
                (0, _) if dead.tag() == Some(Tag::FLOATS) => {
                    free_object(&dead, 0, 2 + dead.raw_floats().len(), depth, postponed)
                }
                (0, _) if dead.tag() == Some(Tag::BLANK) => {
                    free_object(&dead, 0, 1 + dead.room(), depth, postponed)
                }
                (0, _) if dead.tag() == Some(Tag::OBJECT) => {
                    postponed.objects.push(dead.address());
                    None
                }
                (0, _) if dead.tag() == Some(Tag::OPEN_LIST) => {
                    // The cell before it holds the last reference to it, unless it is the only one.
                    let first =
                        ManuallyDrop::new(Value::from_bits(dead.close_onto(Value::UNIT.bits())));
                    std::mem::forget(Value::clone(&dead));
                    first.release().then(|| first.bits())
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
