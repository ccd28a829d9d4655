//! Script values that have no Rust form.

use std::fmt;
use std::marker::PhantomData;

use super::Converted;
use crate::{TrimOnDrop, Value};

/// A script value that Rust can only hold and pass back: a reference, a table, a buffer, an
/// exception, or a function inside a declared type. Clones refer to the same value.
///
/// `Owner` stands for the script that made it and `Kind` for its type there, so that it can go back
/// only where it fits. It stays on its thread.
pub struct Handle<Owner, Kind>(Value, PhantomData<*mut (Owner, Kind)>, TrimOnDrop);

/// Stand-ins for the script types behind a [`Handle`].
pub mod kind {
    /// The library type numbered `NUMBER`, applied to the tuple `Arguments`.
    pub struct Library<const NUMBER: u32, Arguments>(Arguments);
}

impl<Owner, Kind> Handle<Owner, Kind> {
    #[doc(hidden)]
    pub fn receive(value: &Value) -> Converted<Self> {
        Ok(Handle(value.clone(), PhantomData, TrimOnDrop))
    }

    #[doc(hidden)]
    pub fn send(&self) -> Converted {
        Ok(self.0.clone())
    }
}

impl<Owner, Kind> Clone for Handle<Owner, Kind> {
    fn clone(&self) -> Self {
        Handle(self.0.clone(), PhantomData, TrimOnDrop)
    }
}

/// Whether both refer to the same value.
impl<Owner, Kind> PartialEq for Handle<Owner, Kind> {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }
}

impl<Owner, Kind> fmt::Debug for Handle<Owner, Kind> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("<handle>")
    }
}
