//! The typing rules of each language, its messages and its bounds.
#![allow(clippy::unwrap_used)]

mod abstraction;
#[path = "../command/mod.rs"]
mod command;
mod course;
mod coverage;
mod ide;
mod inference;
mod messages;
mod modules;
mod mypl;
mod poly;
mod recovery;
mod repairs;
mod size;
mod unused;
