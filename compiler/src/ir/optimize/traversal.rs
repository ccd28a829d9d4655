//! The functions of the library that can be written as loops, and what each does.

use microcaml_runtime::library::Primitive;

/// What is gone through.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Items {
    List,
    Array,
    String,
    /// The numbers below a length, for a list or for an array.
    ListIndices,
    ArrayIndices,
    Option,
    /// The content of an `Ok`.
    Result,
    /// The argument itself.
    One,
}

/// What is made of the callback's results.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Outcome {
    Nothing,
    Map,
    /// The callback's own, if there is an item.
    Bind,
    FoldLeft,
    FoldRight,
    Filter,
    FilterMap,
    /// Whether any item gives `true`, and whether none gives `false`.
    Exists,
    ForAll,
    Find,
    FindMap,
}

#[derive(Clone, Copy)]
pub(super) struct Traversal {
    pub(super) items: Items,
    pub(super) outcome: Outcome,
    /// Whether the callback first takes the item's index.
    pub(super) is_indexed: bool,
    /// The position of the callback among the operands.
    pub(super) callback: usize,
}

pub(super) fn traversal_of(primitive: &Primitive) -> Option<Traversal> {
    let name = Some(primitive.name()).filter(|_| primitive.takes_vm)?;
    let (items, function) = match name.split_once('.') {
        Some(("List", "init")) => (Items::ListIndices, "init"),
        Some(("Array", "init")) => (Items::ArrayIndices, "init"),
        Some(("List", function)) => (Items::List, function),
        Some(("Array", function)) => (Items::Array, function),
        Some(("String", function)) => (Items::String, function),
        Some(("Option", function)) => (Items::Option, function),
        Some(("Result", function)) => (Items::Result, function),
        _ => (Items::One, name),
    };
    let (outcome, callback) = match (function, items) {
        ("iter" | "iteri", _) => (Outcome::Nothing, 0),
        ("map" | "mapi", Items::String) => return None,
        ("map" | "mapi", _) => (Outcome::Map, 0),
        ("init", Items::ListIndices | Items::ArrayIndices) => (Outcome::Map, 1),
        ("@@", _) => (Outcome::Bind, 0),
        ("bind" | "|>", _) => (Outcome::Bind, 1),
        ("fold_left", _) => (Outcome::FoldLeft, 0),
        ("fold_right", _) => (Outcome::FoldRight, 0),
        ("filter", Items::List) => (Outcome::Filter, 0),
        ("filter_map", Items::List) => (Outcome::FilterMap, 0),
        ("exists", _) => (Outcome::Exists, 0),
        ("for_all", _) => (Outcome::ForAll, 0),
        ("find_opt", _) => (Outcome::Find, 0),
        ("find_map", _) => (Outcome::FindMap, 0),
        _ => return None,
    };
    Some(Traversal { items, outcome, is_indexed: matches!(function, "iteri" | "mapi"), callback })
}

/// The position of the function that `primitive` calls and does not keep, if it has a loop here.
pub(super) fn callback_of(primitive: &Primitive) -> Option<usize> {
    traversal_of(primitive).map(|traversal| traversal.callback)
}
