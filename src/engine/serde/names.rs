//! Matches serde's names with a script's, whose constructors and labels have fixed cases.

use std::slice;

use microcaml_runtime::Tag;
use microcaml_runtime::convert::shape::{Form, Node, ShapeId};

/// One of a variant's, or of a result's.
#[derive(Clone, Copy)]
pub(super) struct Constructor<'s> {
    pub(super) name: &'s str,
    pub(super) form: Form,
    pub(super) arguments: &'s [ShapeId],
}

/// Empty for a type that has none. A result's have the names that serde gives Rust's.
pub(super) fn constructors(node: &Node) -> Vec<Constructor<'_>> {
    let side = |name, tag, content| Constructor {
        name,
        form: Form::Block(Tag(tag)),
        arguments: slice::from_ref(content),
    };
    match node {
        Node::Result(ok, error) => vec![side("Ok", 0, ok), side("Err", 1, error)],
        Node::Variant(cases) => cases
            .iter()
            .map(|case| Constructor {
                name: &case.name,
                form: case.form,
                arguments: &case.arguments,
            })
            .collect(),
        _ => Vec::new(),
    }
}

/// The first of `candidates` that is `wanted`, or else the first that `is_alike`.
pub(super) fn best<T: Copy>(
    candidates: &[T],
    name_of: impl Fn(&T) -> &str,
    wanted: &str,
    is_alike: impl Fn(&str, &str) -> bool,
) -> Option<T> {
    let exact = candidates.iter().find(|candidate| name_of(candidate) == wanted);
    exact
        .or_else(|| candidates.iter().find(|candidate| is_alike(name_of(candidate), wanted)))
        .copied()
}

/// `FreeShipping` is `free_shipping` and `FREE-SHIPPING`.
pub(super) fn is_same_constructor(left: &str, right: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        name.chars().filter(|next| next.is_alphanumeric()).flat_map(char::to_lowercase)
    }
    letters(left).eq(letters(right))
}

/// Whether `label` is how a script writes `key`, as `content_Type` is for `Content-Type`.
pub(super) fn is_label_for(key: &str, label: &str) -> bool {
    let written = |(index, next): (usize, char)| match next {
        _ if !next.is_alphanumeric() && next != '\'' => '_',
        _ if index == 0 => next.to_ascii_lowercase(),
        _ => next,
    };
    key.len() >= label.len() && key.chars().enumerate().map(written).eq(label.chars())
}
