//! The standard library, with OCaml's names, types and exceptions.
//!
//! No function here recurses on its data, and each counts its work and memory against the limits.

pub mod array;
pub mod buffer;
pub mod character;
pub mod comparison;
pub mod control;
mod declare;
pub mod float;
pub mod hashtbl;
pub mod int;
pub mod internal;
pub mod io;
pub mod list;
pub mod list_pairs;
pub mod mypl;
pub mod option;
pub mod printf;
pub mod queue;
pub mod random;
pub mod result;
pub mod sort;
pub mod string;
mod traverse;
pub mod utf8;

pub use declare::{Entry, Passing, Primitive};

/// Every primitive that scripts can name.
#[inline]
pub fn public() -> impl Iterator<Item = &'static Primitive> {
    let modules = [
        comparison::ALL,
        control::ALL,
        int::ALL,
        float::ALL,
        character::ALL,
        string::ALL,
        utf8::ALL,
        list::ALL,
        list_pairs::ALL,
        array::ALL,
        sort::ALL,
        option::ALL,
        result::ALL,
        hashtbl::ALL,
        buffer::ALL,
        queue::ALL,
        random::ALL,
        io::ALL,
        printf::ALL,
        internal::ALL,
        mypl::ALL,
    ];
    modules.into_iter().flatten().copied().filter(|primitive| !primitive.name().starts_with('%'))
}

impl Primitive {
    /// Whether it reaches the console, or gives a channel that does.
    #[inline]
    pub fn does_io(&'static self) -> bool {
        let others = [&printf::printf::PRIMITIVE, &printf::eprintf::PRIMITIVE];
        let mypl = [&mypl::print::PRIMITIVE, &mypl::input::PRIMITIVE];
        io::ALL.contains(&self) || others.contains(&self) || mypl.contains(&self)
    }
}
