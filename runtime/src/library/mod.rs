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

    /// The position of the argument that it compares or hashes, whatever its type.
    #[inline]
    pub fn compared_argument(&'static self) -> Option<usize> {
        match self.name() {
            "List.mem" | "List.memq" | "List.assoc" | "List.assoc_opt" | "List.assq"
            | "List.mem_assoc" | "List.remove_assoc" | "Array.mem" | "Hashtbl.hash" => Some(0),
            "Hashtbl.add" | "Hashtbl.replace" | "Hashtbl.remove" | "Hashtbl.find"
            | "Hashtbl.find_opt" | "Hashtbl.find_all" | "Hashtbl.mem" => Some(1),
            _ => comparison::ALL.contains(&self).then_some(0),
        }
    }

    /// The position of the array, table or reference that it changes.
    #[inline]
    pub fn changed_argument(&self) -> Option<usize> {
        match self.name() {
            "Array.set" | "Array.fill" | "Hashtbl.add" | "Hashtbl.replace" | "Hashtbl.remove"
            | "Hashtbl.clear" | "Hashtbl.reset" | ":=" | "incr" | "decr" => Some(0),
            "Array.sort" | "Hashtbl.filter_map_inplace" => Some(1),
            "Array.blit" => Some(2),
            _ => None,
        }
    }
}
