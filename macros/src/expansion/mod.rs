//! One expansion, from the script to its Rust or its errors.

mod back_end;
mod captures;
mod expression;
mod module;
mod outline;

use microcaml_compiler::meter;
use proc_macro2::TokenStream;
use quote::quote;

use crate::editor;
use crate::input::{Input, ModuleHeader, Wanted};
use crate::script::Script;
use crate::script::typed::{Errors, Typed};

/// Generated code is placed on the user's tokens, where Clippy would take it for the user's own.
fn unlinted() -> TokenStream {
    quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)])
}

pub(crate) fn expand(input: &Input, script: &Script) -> TokenStream {
    let expansion = expand_script(input, script);
    let outline =
        editor::is_expanding().then(|| outline::captures(script, expansion.is_err())).flatten();
    let expansion = expansion.unwrap_or_else(|errors| stand_in(input, &errors));
    match (outline, &input.wanted) {
        (Some(outline), Wanted::Value) => quote!({ #outline; #expansion }),
        (Some(outline), Wanted::Module(_)) => quote!(const _: () = #outline; #expansion),
        _ => expansion,
    }
}

/// What a macro expands to when its input is not even a script.
pub(crate) fn refuse(misuse: syn::Error, is_item: bool) -> TokenStream {
    let error = misuse.into_compile_error();
    if editor::is_expanding() && !is_item { quote!({ #error loop {} }) } else { error }
}

/// What a wrong script expands to: its errors, and nothing that could cause another.
fn stand_in(Input { wanted, runtime, .. }: &Input, errors: &Errors) -> TokenStream {
    match (wanted, errors.split_last()) {
        // rustc does not complain of names missing from a module in which a macro failed.
        (Wanted::Module(ModuleHeader { visibility, name, .. }), _) => {
            quote!(#visibility mod #name { #(#errors)* })
        }
        // rust-analyzer expands an error to nothing, which is no expression.
        (Wanted::Value, _) if editor::is_expanding() => quote!({
            #(#errors)*
            let failed: ::core::result::Result<_, #runtime::Error> = loop {};
            failed
        }),
        (Wanted::Type, _) if editor::is_expanding() => quote!({ #(#errors)* "" }),
        // The last error stands for the value, and has a type that fits anywhere.
        (Wanted::Value | Wanted::Type, Some((last, others))) => {
            quote!({ #(#others)* let failed = #last; failed })
        }
        (Wanted::Value | Wanted::Type, None) => TokenStream::new(),
    }
}

fn expand_script(input: &Input, script: &Script) -> Result<TokenStream, Errors> {
    let typed = Typed::check(script, input)?;
    // Both back ends give the same Rust types, and the evaluator's code is the quicker to analyse.
    let is_native = input.options.is_native && !editor::is_expanding();
    let expansion = match &input.wanted {
        Wanted::Value => expression::expand(typed, is_native),
        Wanted::Module(header) => module::expand(typed, is_native, header),
        Wanted::Type => Ok(type_as_text(typed)),
    };
    meter::verdict(script.source.span()).map_err(|error| vec![script.own_error(&error)])?;
    expansion
}

fn type_as_text(Typed { mut compiler, checked, notices, .. }: Typed) -> TokenStream {
    let text =
        compiler.result_text(&checked).unwrap_or_else(|| compiler.signature(&checked).join("\n"));
    if notices.is_empty() { quote!(#text) } else { quote!({ #notices #text }) }
}
