//! The procedural macros behind microcaml: Rust tokens in, Rust tokens and rustc diagnostics out.
//!
//! This crate is an implementation detail. Depend on `microcaml`, whose macros call these.
//!
//! The work runs in a line: `input` is read as a `script`, `convert` writes the code that values cross
//! by, and `expansion` puts it all together.

mod convert;
mod derive;
mod editor;
mod expansion;
mod input;
mod names;
mod script;

use microcaml_compiler::meter::{self, Budget};
use proc_macro::TokenStream;

/// Takes the path of the `microcaml` crate, the name of one of its macros, and that macro's input.
#[doc(hidden)]
#[proc_macro]
pub fn expand(input: TokenStream) -> TokenStream {
    let tokens: Vec<_> = proc_macro2::TokenStream::from(input).into_iter().collect();
    let is_item = input::has_module_header(&tokens);
    let expansion = meter::run(&Budget::new(), || {
        let input = input::parse(tokens)?;
        Ok(expansion::expand(&input, &script::Script::read(&input)?))
    });
    expansion.unwrap_or_else(|misuse| expansion::refuse(misuse, is_item)).into()
}

/// Lets a type cross between Rust and a script. A struct with named fields is a record, an enum is a
/// variant, and a newtype is its content.
///
/// | `#[microcaml(…)]` | on | means |
/// | --- | --- | --- |
/// | `opaque` | a type that is `Clone` | a script can hold it and hand it back, but not look inside |
/// | `with = Adapter` | a type or a field | it crosses as `Adapter`'s `GiveAs` and `TakeAs` say |
/// | `rename = "name"` | a type, a variant or a field | its name in a script |
/// | `default`, `default = path` | a struct or a field | its value where a script leaves it out |
/// | `skip` | a field | a script does not see it |
/// | `deny_unknown_fields` | a type | a script's record may have no other field |
/// | `callbacks` | a type | it holds a `Callback` inside another type |
/// | `crate = path` | a type | the name of a renamed dependency |
#[proc_macro_derive(Data, attributes(microcaml))]
pub fn derive_data(input: TokenStream) -> TokenStream {
    syn::parse(input).and_then(derive::expand).unwrap_or_else(syn::Error::into_compile_error).into()
}
