//! The standard library, with OCaml's names, types and exceptions.
//!
//! No function here recurses on its data, and each counts its work and memory against the limits.
//!
//! Its functions are `#[inline]`, so that a crate compiles only those that its scripts use.

pub mod array;
pub mod buffer;
pub mod bytes;
pub mod channel;
pub mod character;
pub mod comparison;
pub mod control;
mod declare;
pub mod files;
pub mod float;
pub mod generated;
pub mod hashtbl;
pub mod int;
pub mod internal;
pub mod io;
pub mod list;
pub mod list_pairs;
pub mod machine;
pub mod mypl;
pub mod option;
pub mod printf;
pub mod queue;
pub mod random;
pub mod result;
pub mod sort;
pub mod stack;
pub mod string;
pub mod system;
mod traverse;
pub mod utf8;

pub use declare::{Entry, Passing, Primitive};

use std::collections::HashMap;
use std::sync::OnceLock;

use crate::Access;

/// Every primitive that scripts can name.
#[inline]
pub fn public() -> impl Iterator<Item = &'static Primitive> {
    all().filter(|primitive| !primitive.name().starts_with('%'))
}

macro_rules! of_each_module {
    ($table:ident) => {
        [
            comparison::$table,
            control::$table,
            int::$table,
            float::$table,
            character::$table,
            string::$table,
            utf8::$table,
            list::$table,
            list_pairs::$table,
            array::$table,
            sort::$table,
            option::$table,
            result::$table,
            hashtbl::$table,
            buffer::$table,
            queue::$table,
            stack::$table,
            random::$table,
            io::$table,
            printf::$table,
            channel::$table,
            bytes::$table,
            files::$table,
            system::$table,
            machine::$table,
            internal::$table,
            generated::$table,
            mypl::$table,
        ]
        .into_iter()
        .flatten()
        .copied()
    };
}

/// Those and the others.
#[inline]
pub fn all() -> impl Iterator<Item = &'static Primitive> {
    of_each_module!(ALL)
}

/// The evaluator's way in to each. A [`Primitive`] does not hold its own, since the macros, which
/// run none, would then be built with the code of all.
#[inline]
pub fn entries(primitives: &[&'static Primitive]) -> Vec<Entry> {
    static BY_PATH: OnceLock<HashMap<&str, Entry>> = OnceLock::new();
    let by_path =
        BY_PATH.get_or_init(|| all().map(|own| own.path).zip(of_each_module!(ENTRIES)).collect());
    primitives.iter().map(|primitive| by_path[primitive.path]).collect()
}

impl Primitive {
    /// What it reaches outside the script, or gives a channel to.
    #[inline]
    pub fn access(&'static self) -> Option<Access> {
        let module = self.path.rsplit("::").nth(1).unwrap_or_default();
        Some(match (module, self.name()) {
            ("io", _) | (_, "Printf.printf" | "Printf.eprintf") => Access::Console,
            _ if [&mypl::print::PRIMITIVE, &mypl::input::PRIMITIVE].contains(&self) => {
                Access::Console
            }
            ("files", _) => Access::Files,
            (_, "Sys.time") => Access::Clock,
            (_, "Sys.getenv_opt") => Access::Environment,
            (_, "%arguments") => Access::Arguments,
            _ => return None,
        })
    }

    /// The position of the argument that it compares or hashes, whatever its type.
    #[inline]
    pub fn compared_argument(&'static self) -> Option<usize> {
        match self.name() {
            "List.mem" | "List.memq" | "List.assoc" | "List.assoc_opt" | "List.assq"
            | "List.mem_assoc" | "List.remove_assoc" | "Array.mem" | "Hashtbl.hash" => Some(0),
            "Hashtbl.add" | "Hashtbl.replace" | "Hashtbl.remove" | "Hashtbl.find"
            | "Hashtbl.find_opt" | "Hashtbl.find_all" | "Hashtbl.mem" => Some(1),
            "Hashtbl.seeded_hash_param" => Some(3),
            _ => comparison::ALL.contains(&self).then_some(0),
        }
    }

    /// Whether it compares by physical equality.
    #[inline]
    pub fn tells_copies_apart(&self) -> bool {
        matches!(self.name(), "==" | "!=" | "List.memq" | "List.assq")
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

#[test]
fn no_two_primitives_have_one_name() {
    let mut seen = std::collections::HashSet::new();
    for name in all().flat_map(|primitive| primitive.names) {
        assert!(seen.insert(name), "{name}");
    }
}
