//! A host's own value, held by a script that cannot look inside it.
//!
//! After the header comes a pointer to the content, which has its type, and then the content.
//! To the rest of the heap it is an object with no fields.

use std::any::Any;
use std::cell::Cell;
use std::mem::ManuallyDrop;
use std::ptr::{self, NonNull};

use super::{Tag, Value, pool};
use crate::limits::budget::Finally;
use crate::running::unwind;

const WORD: usize = size_of::<u64>();
const POINTER_WORDS: usize = size_of::<*mut dyn Any>().div_ceil(WORD);

/// Objects that have lost their last reference, linked through their headers.
#[derive(Clone, Copy)]
pub(super) struct Dead(*mut u64);

thread_local! {
    static WAITING: Cell<Dead> = const { Cell::new(Dead::NONE) };
    static IS_DROPPING: Cell<bool> = const { Cell::new(false) };
}

/// Whether the destructor of a host's object is running.
#[cfg(feature = "tasks")]
pub(crate) fn is_dropping() -> bool {
    IS_DROPPING.get()
}

impl Value {
    /// An object that owns `content`, and drops it when the last reference goes.
    #[inline]
    pub fn object<T: Any>(content: T) -> Value {
        if align_of::<T>() > WORD {
            Value::holding(Box::new(content))
        } else {
            Value::holding(content)
        }
    }

    #[inline]
    fn holding<T: Any>(content: T) -> Value {
        assert!(align_of::<T>() <= WORD);
        let words = POINTER_WORDS + size_of::<T>().div_ceil(WORD);
        // SAFETY: there is aligned room for the pointer and the content, and both are written.
        unsafe {
            let (value, body) = Value::allocate(u32::from(Tag::OBJECT.0) << 16, words, 0);
            let place = body.add(POINTER_WORDS).cast::<T>();
            place.write(content);
            body.cast::<*mut dyn Any>().write(place);
            ManuallyDrop::into_inner(value)
        }
    }

    /// The content of an object that holds a `T`.
    #[inline]
    pub fn as_object<T: Any>(&self) -> Option<&T> {
        if self.tag() != Some(Tag::OBJECT) {
            return None;
        }
        // SAFETY: only `holding` uses this tag. The content lives as long as `self`, and is only shared.
        let content = unsafe { &*self.address().add(1).cast::<*mut dyn Any>().read() };
        match align_of::<T>() > WORD {
            true => content.downcast_ref::<Box<T>>().map(Box::as_ref),
            false => content.downcast_ref(),
        }
    }
}

impl Dead {
    pub(super) const NONE: Dead = Dead(ptr::null_mut());

    /// # Safety
    /// `object` is the address of such an object, and nothing refers to it.
    pub(super) unsafe fn push(&mut self, object: *mut u64) {
        // SAFETY: nothing reads the header again.
        unsafe { object.cast::<*mut u64>().write(self.0) };
        self.0 = object;
    }

    fn pop(&mut self) -> Option<NonNull<u64>> {
        let object = NonNull::new(self.0)?;
        // SAFETY: `push` wrote the link.
        self.0 = unsafe { object.cast::<*mut u64>().read() };
        Some(object)
    }

    /// Runs the destructors. They may do anything, so the rest of the heap must be whole by now.
    #[inline(always)]
    pub(super) fn bury(self) {
        if !self.0.is_null() {
            self.bury_all();
        }
    }

    /// What a destructor lets go of waits its turn, so that a chain of objects needs no recursion.
    #[inline(never)]
    fn bury_all(mut self) {
        let mut waiting = WAITING.get();
        while let Some(object) = self.pop() {
            // SAFETY: it was dead already.
            unsafe { waiting.push(object.as_ptr()) };
        }
        WAITING.set(waiting);
        if IS_DROPPING.replace(true) {
            return;
        }
        let _done = Finally(|| IS_DROPPING.set(false));
        let next = || {
            let mut waiting = WAITING.get();
            waiting.pop().inspect(|_| WAITING.set(waiting))
        };
        unwind::set_aside(|| {
            while let Some(object) = next() {
                // SAFETY: the content is dropped once, and then the memory that `holding` took.
                unsafe {
                    let content = object.add(1).cast::<*mut dyn Any>().read();
                    let words = 1 + POINTER_WORDS + size_of_val(&*content).div_ceil(WORD);
                    let _free = Finally(|| pool::recycle(object, words));
                    content.drop_in_place();
                }
            }
        });
    }
}
