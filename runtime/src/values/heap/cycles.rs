//! Keeps track of the objects that may close a cycle, and decides when to look for garbage ones.
//!
//! An object is built from older ones, so a cycle needs a later store: into a slot, or into a blank.
//! The first such store of a pointer links the object into the ring of whichever script is running.
//! The last word of an object with slots points to its link. A blank has no word to spare, so its
//! link holds a reference to it.

use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use super::trial::{self, Object};
use super::{Value, pool};

/// The heap may grow by this much between collections, however little is alive.
const LEAST_ALLOWANCE: usize = 256 << 10;
/// After a collection that finds nothing, it may grow by this many times what was traced.
const PATIENCE: usize = 4;
pub(super) const LINK_WORDS: usize = size_of::<Link>().div_ceil(size_of::<u64>());

pub(super) struct Link {
    previous: *mut Link,
    next: *mut Link,
    object: Option<Object>,
}

/// The objects that one script has stored into. Dropping it frees the cycles that are garbage.
pub(crate) struct Ring {
    /// A link with no object, or null while the ring is empty.
    head: Cell<*mut Link>,
    /// A collection is due once the heap holds this much.
    due: Cell<usize>,
    allowance: Cell<usize>,
}

thread_local! {
    /// The ring of the script that is running, or null.
    static CURRENT: Cell<*const Ring> = const { Cell::new(ptr::null()) };
    /// For objects that have outlived their script, or whose script keeps no state.
    static STRAYS: ManuallyDrop<Ring> = const { ManuallyDrop::new(Ring::new()) };
}

fn with_current<R>(action: impl FnOnce(&Ring) -> R) -> R {
    // SAFETY: `Ring::enter` borrows the ring for as long as it is current.
    match unsafe { CURRENT.get().as_ref() } {
        Some(ring) => action(ring),
        None => STRAYS.with(|strays| action(strays)),
    }
}

/// Runs `action` as if no script were running, and then makes the same ring current again.
#[cfg(feature = "tasks")]
pub(crate) fn outside_any_ring<R>(action: impl FnOnce() -> R) -> R {
    let ring = CURRENT.replace(ptr::null());
    let _restore = crate::limits::budget::Finally(|| CURRENT.set(ring));
    action()
}

/// Frees the running script's garbage cycles, and says how many bytes it found alive.
pub(crate) fn collect() -> usize {
    with_current(Ring::collect)
}

/// As `collect`, if the heap has grown enough to pay for it.
pub(crate) fn collect_if_due() {
    with_current(Ring::collect_if_due);
}

/// For the objects that belong to no script.
pub(super) fn collect_strays(is_urgent: bool) {
    STRAYS.with(|strays| {
        if is_urgent {
            strays.collect();
        } else {
            strays.collect_if_due();
        }
    });
}

impl Link {
    fn alone(object: Option<Object>) -> *mut Link {
        let link = pool::allocate(LINK_WORDS).as_ptr().cast::<Link>();
        // SAFETY: the allocation has the size of a link, and is word-aligned.
        unsafe { link.write(Link { previous: link, next: link, object }) };
        link
    }

    /// Makes one ring of two.
    ///
    /// # Safety
    /// Both are live links, of different rings.
    unsafe fn join(first: *mut Link, second: *mut Link) {
        // SAFETY: the neighbours of a live link are live.
        unsafe {
            (*(*first).previous).next = second;
            (*(*second).previous).next = first;
            ptr::swap(&raw mut (*first).previous, &raw mut (*second).previous);
        }
    }

    /// Takes a link out of its ring, and frees it.
    ///
    /// # Safety
    /// It is live, and is not used again.
    pub(super) unsafe fn remove(link: *mut Link) {
        // SAFETY: its neighbours are live, and it came from `alone`.
        unsafe {
            let Link { previous, next, .. } = *link;
            (*previous).next = next;
            (*next).previous = previous;
            pool::recycle(NonNull::new_unchecked(link.cast()), LINK_WORDS);
        }
    }
}

impl Ring {
    pub(crate) const fn new() -> Ring {
        Ring { head: Cell::new(ptr::null_mut()), due: Cell::new(0), allowance: Cell::new(0) }
    }

    /// Runs `action`. The objects that it stores into join this ring.
    #[inline(always)]
    pub(crate) fn enter<R>(&self, action: impl FnOnce() -> R) -> R {
        struct Restore(*const Ring);
        impl Drop for Restore {
            #[inline(always)]
            fn drop(&mut self) {
                let _ = CURRENT.try_with(|current| current.set(self.0));
            }
        }
        let outer = CURRENT.try_with(|current| current.replace(self));
        let _restore = Restore(outer.unwrap_or(ptr::null()));
        action()
    }

    #[inline(always)]
    pub(crate) fn is_unused(&self) -> bool {
        self.head.get().is_null()
    }

    fn head(&self) -> *mut Link {
        if self.is_unused() {
            self.head.set(Link::alone(None));
            self.allow(0);
        }
        self.head.get()
    }

    fn add(&self, object: Object) -> *mut Link {
        let link = Link::alone(Some(object));
        // SAFETY: both are live, and the new one is a ring of its own.
        unsafe { Link::join(self.head(), link) };
        link
    }

    fn allow(&self, bytes: usize) {
        self.allowance.set(bytes.max(LEAST_ALLOWANCE));
        self.due.set(pool::held().saturating_add(self.allowance.get()));
    }

    fn collect_if_due(&self) {
        let held = pool::held();
        if held > self.due.get() && !self.is_unused() {
            self.collect();
        } else {
            self.due.set(self.due.get().min(held.saturating_add(self.allowance.get())));
        }
    }

    /// Each link with its object. The one just given may be removed.
    ///
    /// # Safety
    /// The ring is in use, and no other link is removed meanwhile.
    unsafe fn members(&self) -> impl Iterator<Item = (*mut Link, Object)> {
        // SAFETY: the caller's promise keeps each next link live.
        let mut next = unsafe { (*self.head.get()).next };
        std::iter::from_fn(move || {
            let link = next;
            // SAFETY: as above.
            let (object, after) = unsafe { ((*link).object?, (*link).next) };
            next = after;
            Some((link, object))
        })
    }

    #[inline(never)]
    fn collect(&self) -> usize {
        if self.is_unused() {
            return 0;
        }
        // SAFETY: the members are live objects. Nothing is dropped before `garbage` is broken up,
        // and the ring gives up its reference to a blank only when the trial has taken it over.
        let (garbage, live_bytes) = unsafe {
            let verdict = trial::judge(self.members().map(|(_, object)| object));
            let live_bytes = verdict.live_bytes;
            let dead_blanks = self.members().filter(|(_, object)| object.is_condemned_blank());
            let dead_blanks = dead_blanks.map(|(link, object)| {
                Link::remove(link);
                object
            });
            (verdict.seize(dead_blanks), live_bytes)
        };
        let has_found_any = !garbage.is_empty();
        drop(garbage);
        let head = self.head.get();
        // SAFETY: the head is live, unless a host's destructor has emptied the ring meanwhile. Nothing
        // else points to it if it is alone.
        unsafe {
            if !head.is_null() && (*head).next == head {
                Link::remove(self.head.replace(ptr::null_mut()));
            }
        }
        if has_found_any {
            pool::flush();
        }
        self.allow(live_bytes.saturating_mul(if has_found_any { 1 } else { PATIENCE }));
        live_bytes
    }

    #[cold]
    fn dissolve(&self) {
        self.collect();
        if !self.is_unused() {
            let head = self.head.replace(ptr::null_mut());
            // SAFETY: both heads are live, and only this ring knew of its own.
            STRAYS.with(|strays| unsafe {
                Link::join(strays.head(), head);
                Link::remove(head);
            });
        }
    }
}

impl Default for Ring {
    #[inline(always)]
    fn default() -> Ring {
        Ring::new()
    }
}

impl Drop for Ring {
    #[inline]
    fn drop(&mut self) {
        if !self.is_unused() {
            self.dissolve();
        }
    }
}

impl Value {
    /// Where an object with slots points to its link.
    #[inline(always)]
    pub(super) fn link(&self) -> Option<&Cell<*mut Link>> {
        let count = self.try_slots()?.len();
        // SAFETY: `slots_with` allocates this word after the slots, and writes it.
        Some(unsafe { &*self.address().add(1 + count).cast() })
    }

    /// Whether this object with slots is in a ring.
    #[inline(always)]
    pub(crate) fn is_watched(&self) -> bool {
        self.link().is_some_and(|link| !link.get().is_null())
    }

    /// Notes that this object with slots is about to hold something that may lead back to it.
    #[inline(always)]
    pub(crate) fn watch(&self) {
        if !self.is_watched() {
            self.start_watching();
        }
    }

    #[cold]
    #[inline(never)]
    fn start_watching(&self) {
        // This comes first, since a host's destructor may itself store into the object.
        collect_if_due();
        if let Some(link) = self.link().filter(|link| link.get().is_null()) {
            link.set(with_current(|ring| ring.add(Object::of(self))));
        }
    }

    /// The same for a blank, which has just been filled.
    pub(super) fn watch_blank(&self) {
        collect_if_due();
        let reference = ManuallyDrop::new(self.clone());
        with_current(|ring| ring.add(Object::of(&reference)));
    }
}
