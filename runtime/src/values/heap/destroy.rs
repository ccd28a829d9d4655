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
// Each crate gets a copy, which is called directly and finds the pool without a call.
#[cold]
#[inline]
pub(super) unsafe fn destroy(mut bits: u64) {
    loop {
        // SAFETY: the caller's promise, and each arm passes the object's own count.
        let dying = unsafe {
            match ManuallyDrop::new(Value::from_bits(bits)).fields().len() {
                2 => free_small::<2>(bits),
                1 => free_small::<1>(bits),
                3 => free_small::<3>(bits),
                4 => free_small::<4>(bits),
                5 => free_small::<5>(bits),
                _ => return destroy_other(bits),
            }
        };
        match dying {
            Dying::None => return,
            Dying::One(child) => bits = child,
            // SAFETY: that is how `free_small` has left it.
            Dying::Two { earlier, index } => return unsafe { destroy_rest(bits, earlier, index) },
        }
    }
}

/// The children that die with their parent. Mostly it is at most one, and nothing has to be put off.
enum Dying {
    None,
    One(u64),
    /// The second is at `index`. The parent is not freed, and its later children are not released.
    Two {
        earlier: u64,
        index: usize,
    },
}

/// # Safety
/// `bits` is a dead frozen object of `N` fields.
#[inline(always)]
unsafe fn free_small<const N: usize>(bits: u64) -> Dying {
    let dead = ManuallyDrop::new(Value::from_bits(bits));
    let mut dying = Dying::None;
    // SAFETY: each child is released once, and then the memory goes.
    unsafe {
        for (index, child) in (*dead.address().add(1).cast::<[Value; N]>()).iter().enumerate() {
            if child.release() {
                if let Dying::One(earlier) = dying {
                    return Dying::Two { earlier, index };
                }
                dying = Dying::One(child.bits());
            }
        }
        pool::recycle(NonNull::new_unchecked(dead.address()), 1 + N);
    }
    dying
}

/// # Safety
/// `bits` is a dead frozen object. Its children are released up to the one at `index`, and
/// that and the `earlier` one have died.
#[inline(never)]
unsafe fn destroy_rest(bits: u64, earlier: u64, index: usize) {
    let dead = ManuallyDrop::new(Value::from_bits(bits));
    let (later, others) = (dead.field(index).bits(), &dead.fields()[index + 1..]);
    // SAFETY: each child is released once, and each that dies is destroyed once.
    with_postponed(|postponed| unsafe {
        [earlier, later].into_iter().for_each(|child| postponed.destroy(child));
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
    let dead = ManuallyDrop::new(Value::from_bits(bits));
    if dead.tag().is_some_and(Tag::holds_bytes) {
        let words = 2 + dead.bytes().len().div_ceil(8);
        // SAFETY: the caller's promise. Bytes have no children.
        return unsafe { pool::recycle(NonNull::new_unchecked(dead.address()), words) };
    }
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
