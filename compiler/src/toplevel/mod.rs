//! What `check` and the REPL print: signatures, values and the names in scope. Its texts have
//! the marks that `layout` reads.

mod completion;
#[cfg(feature = "ide")]
mod meaning;
mod signature;
mod value;

pub(crate) use completion::completions;
pub(crate) use signature::{Listing, type_text};
pub use value::Detail;
pub(crate) use value::show_value;

use crate::base::Language;
use crate::base::layout::{BREAK, boxed};

/// The line for the value that a program ends with.
pub(crate) fn result_line(language: Language, value: &str, ty: &str) -> String {
    match language {
        Language::Poly => format!("{value} : {ty}"),
        _ => boxed(0, &format!("- : {ty}{BREAK}={BREAK}{value}")),
    }
}
