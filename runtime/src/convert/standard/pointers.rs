//! References and owning pointers, which cross as what they point to.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::{changed_at, given_as, taken_as};
use crate::convert::{Changeable, Converted, Give, Take};
use crate::own_core;

given_as! {
    [T: Give + ?Sized] &T => T: |pointer| pointer;
    [T: Give + ?Sized] &mut T => T: |pointer| pointer;
    [T: Give + ?Sized] Box<T> => T: |pointer| pointer;
    [T: Give + ?Sized] Rc<T> => T: |pointer| pointer;
    [T: Give + ?Sized] Arc<T> => T: |pointer| pointer;
    [T: Give + ToOwned + ?Sized] Cow<'_, T> => T: |pointer| pointer;
}

taken_as! {
    [T: Take] Box<T> => T: |content| Ok(Box::new(content));
    [T: Take] Rc<T> => T: |content| Ok(Rc::new(content));
    [T: Take] Arc<T> => T: |content| Ok(Arc::new(content));
    [T: ToOwned<Owned: Take> + ?Sized] Cow<'_, T> => T::Owned: |content| Ok(Cow::Owned(content));
}

changed_at! {
    [T: Changeable + ?Sized] &mut T => T::Place: |pointer| T::place(pointer);
    [T: Changeable + ?Sized] Box<T> => T::Place: |pointer| T::place(pointer);
    [T: Changeable + ?Sized] Rc<T> => T::Place: |pointer| Rc::get_mut(pointer)?.place();
    [T: Changeable + ?Sized] Arc<T> => T::Place: |pointer| Arc::get_mut(pointer)?.place();
}

own_core!(whole: [T: ToOwned + ?Sized] Cow<'_, T>;);
