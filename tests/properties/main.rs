//! Claims about all programs, tried on all small ones or on random ones that shrink. Those about `ml`
//! are in `tests/generated`, because they need a build script.

#![allow(clippy::unwrap_used)]

mod calculus;
mod modules;
mod unification;
