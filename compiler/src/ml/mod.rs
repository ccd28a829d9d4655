//! The front end of `ml`, `course` and `poly`.

pub mod blame;
pub(crate) mod check;
pub(crate) mod lower;
pub(crate) mod matching;
pub(crate) mod problem;
pub(crate) mod syntax;
