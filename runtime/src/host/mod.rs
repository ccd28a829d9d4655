//! The host's side: the sessions that it runs scripts in, their console, and the errors that it gets.

pub(crate) mod access;
pub(crate) mod channel;
pub(crate) mod console;
pub(crate) mod error;
pub(crate) mod loan;
pub(crate) mod module_state;
pub(crate) mod session;
