//! Small edits that remove an error, each checked by inference.
//!
//! A [`Drafter`] proposes edits around a suspect, guided by the type that would fit there. A
//! [`Bench`] tries each on the part of the program that has the error. The few that are then
//! chosen are tried on the whole program by [`confirm`], and only those that pass are shown. The
//! approach follows Lerner et al., "Searching for Type-Error Messages".

mod advice;
mod argument;
mod call;
mod collection;
mod confirm;
mod constant;
mod draft;
mod grouping;
mod kind;
mod layout;
mod operation;
mod own_call;
mod pattern;
mod progress;
mod repetition;
mod trial;
mod value;
mod wrapping;

pub(crate) use advice::advise;
pub(crate) use confirm::confirm;
pub(crate) use draft::{Drafter, Newcomer, Proposal};
pub(crate) use kind::Kind;
pub(crate) use layout::Layout;
pub(crate) use trial::{Bench, Outcome, Repair, measure};
pub(crate) use wrapping::CONVERSIONS;
