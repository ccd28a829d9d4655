//! What `check` and the REPL print.

mod signature;
pub(crate) mod value;
