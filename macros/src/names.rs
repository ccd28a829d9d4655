//! Rust names for a script's names, and for the expansion's own.

use std::collections::HashMap;

use heck::ToUpperCamelCase;
use microcaml_compiler::{HostProblem, Name};
use proc_macro2::{Ident, Span};

/// A variable that no code of the user's can see.
pub(crate) fn local(name: impl std::fmt::Display) -> Ident {
    // The prefix keeps it from being taken for a constant or unit struct that is in scope.
    Ident::new(&format!("__{name}"), Span::mixed_site())
}

/// `name` as an identifier. A keyword is made raw, or gains a `_` where it cannot be.
pub(crate) fn identifier(name: &str, span: Span) -> Ident {
    let spelling: String = name.chars().map(spell).collect();
    let spelling = if name
        .starts_with(|character: char| character.is_ascii_punctuation() && character != '_')
    {
        &spelling[1..]
    } else {
        &spelling
    };
    match spelling {
        "self" | "Self" | "super" | "crate" | "_" => Ident::new(&format!("{spelling}_"), span),
        _ if spelling == "gen" || syn::parse_str::<Ident>(spelling).is_err() => {
            Ident::new_raw(spelling, span)
        }
        _ => Ident::new(spelling, span),
    }
}

fn spell(character: char) -> String {
    const SYMBOLS: &str = "'prime !bang %percent &and *star +plus -minus .dot /slash :colon <less =equal >greater ?question @at ^caret |bar ~tilde";
    match SYMBOLS.split(' ').find_map(|entry| entry.strip_prefix(character)) {
        Some(word) => format!("_{word}"),
        None if character.is_ascii() || syn::parse_str::<Ident>(&character.to_string()).is_ok() => {
            character.to_string()
        }
        None => format!("u{:x}", u32::from(character)),
    }
}

/// A function, field, module or variant that the expansion defines.
pub(crate) fn member(name: &str) -> Ident {
    identifier(name, Span::call_site())
}

/// Something that the user's Rust defines, as it is seen from `span`.
pub(crate) fn host(name: &str, span: Span) -> Ident {
    if matches!(name, "self" | "Self") { Ident::new(name, span) } else { identifier(name, span) }
}

/// The first two of `names` that would be one member in Rust.
pub(crate) fn clash<'n>(names: impl IntoIterator<Item = &'n Name>) -> Option<HostProblem> {
    let mut taken = HashMap::new();
    names.into_iter().find_map(|second| {
        let rust = member(second).to_string();
        let first = taken.insert(rust.clone(), second)?;
        Some(HostProblem::NameClash { first: first.to_string(), second: second.to_string(), rust })
    })
}

/// A type's name in Rust's style.
pub(crate) fn type_name(name: &str) -> String {
    let camel = name.replace('\'', "_prime").to_upper_camel_case();
    if camel.starts_with(char::is_alphabetic) { camel } else { format!("T{camel}") }
}

/// The type parameter numbered `index`.
pub(crate) fn type_parameter(index: usize) -> Ident {
    // No type of a script is named so, since `type_name` leaves no `_`.
    let letter = char::from(b'A' + (index % 26) as u8);
    member(&if index < 26 { format!("{letter}_") } else { format!("{letter}{}_", index / 26) })
}
