//! Per-thread free lists of small allocations, and the count of bytes that scripts hold.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ptr::{self, NonNull};

use super::cycles;
use crate::limits::budget;

const WORD: usize = size_of::<u64>();
/// A memory checker cannot see into the free lists, so a feature turns them off.
const LARGEST_POOLED: usize = if cfg!(feature = "unpooled") { 0 } else { 9 };
/// A thread that holds less than this keeps its free lists between calls.
const KEPT_BYTES: usize = 64 << 10;

struct Pool {
    /// Indexed by size in words. A free allocation's first word points to the next.
    free: [Cell<*mut u64>; LARGEST_POOLED + 1],
    /// Bytes taken from the global allocator, those on the free lists included.
    held: Cell<usize>,
    kept: Cell<usize>,
}

/// Kept apart from `Pool`, because a thread-local with a destructor is slower to reach.
struct FlushAtExit;

impl Drop for FlushAtExit {
    fn drop(&mut self) {
        with_pool(|pool| pool.kept.set(0));
        tidy();
    }
}

thread_local! {
    static POOL: Pool = const {
        Pool {
            free: [const { Cell::new(ptr::null_mut()) }; LARGEST_POOLED + 1],
            held: Cell::new(0),
            kept: Cell::new(KEPT_BYTES),
        }
    };
    static FLUSH_AT_EXIT: FlushAtExit = const { FlushAtExit };
}

/// `LocalKey::with` is not inlined across crates, and `try_with` is.
#[inline(always)]
fn with_pool<R>(action: impl FnOnce(&Pool) -> R) -> R {
    POOL.try_with(action).expect("a thread-local with no destructor is always there")
}

/// Uninitialised room for `words` words, at least one.
#[inline(always)]
pub(super) fn allocate(words: usize) -> NonNull<u64> {
    let reused = with_pool(|pool| {
        let list = pool.free.get(words)?;
        let head = NonNull::new(list.get())?;
        // SAFETY: `recycle` wrote the link, and nothing else uses an allocation on a free list.
        list.set(unsafe { head.cast::<*mut u64>().read() });
        Some(head)
    });
    reused.unwrap_or_else(|| allocate_fresh(words))
}

#[cold]
#[inline(never)]
fn allocate_fresh(words: usize) -> NonNull<u64> {
    let layout = layout_of(words);
    // Registers the destructor. While the thread exits this fails, and `trim` flushes instead.
    let _ = FLUSH_AT_EXIT.try_with(|_| ());
    with_pool(|pool| pool.held.set(pool.held.get() + layout.size()));
    budget::note_growth();
    // SAFETY: `layout_of` never gives an empty layout.
    let memory = unsafe { alloc::alloc(layout) };
    NonNull::new(memory.cast()).unwrap_or_else(|| alloc::handle_alloc_error(layout))
}

fn layout_of(words: usize) -> Layout {
    let bytes = words.max(1).saturating_mul(WORD);
    Layout::from_size_align(bytes, WORD).expect("sizes are checked against the memory limit")
}

/// # Safety
/// `memory` came from `allocate(words)` on this thread, and is not used again.
#[inline(always)]
pub(super) unsafe fn recycle(memory: NonNull<u64>, words: usize) {
    with_pool(|pool| match pool.free.get(words) {
        // SAFETY: the caller gives up the allocation, which has room for a link.
        Some(list) => unsafe { memory.cast().write(list.replace(memory.as_ptr())) },
        // SAFETY: the caller's promise.
        None => unsafe { free(memory, words) },
    });
}

/// # Safety
/// As for `recycle`.
#[inline(never)]
unsafe fn free(memory: NonNull<u64>, words: usize) {
    with_pool(|pool| pool.held.set(pool.held.get() - words * WORD));
    // SAFETY: `allocate_fresh` used the same layout.
    unsafe { alloc::dealloc(memory.as_ptr().cast(), layout_of(words)) }
}

/// Hands every free list back to the global allocator.
#[inline(never)]
pub(crate) fn flush() {
    for words in (0..=LARGEST_POOLED).skip(1) {
        let mut next = with_pool(|pool| pool.free[words].replace(ptr::null_mut()));
        while let Some(memory) = NonNull::new(next) {
            // SAFETY: the list owns its allocations, each of `words` words and linked by `recycle`.
            unsafe {
                next = memory.cast::<*mut u64>().read();
                free(memory, words);
            }
        }
    }
}

/// Whether so much is held that it is worth giving some back.
#[inline]
fn is_large() -> bool {
    with_pool(|pool| pool.held.get() > pool.kept.get())
}

/// Gives memory back between scripts, unless too little is held to be worth it.
#[inline]
pub(crate) fn trim() {
    if is_large() {
        tidy();
    }
}

#[inline(never)]
fn tidy() {
    let is_exiting = with_pool(|pool| pool.kept.get() == 0);
    cycles::collect_strays(is_exiting);
    flush();
}

#[inline]
pub(crate) fn held() -> usize {
    with_pool(|pool| pool.held.get())
}
