//! A script's captures as plain Rust that never runs, for an editor to resolve and complete.
//!
//! They are found by their tokens, so the script need not parse. A correct script has its
//! captures in its own expansion.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use crate::names;
use crate::script::Script;
use crate::script::flatten::Piece;

type Token<'s> = (&'s str, &'s Piece);

/// To complete `$order.`, rust-analyzer adds this name, and lays the two expansions side by side.
const COMPLETION_MARKER: &str = "raCompletionMarker";

/// An expression that mentions each capture, if the script `is_wrong` or was until it got the marker.
pub(crate) fn captures(script: &Script, is_wrong: bool) -> Option<TokenStream> {
    let tokens = script.tokens();
    if !is_wrong && tokens.iter().all(|(text, _)| *text != COMPLETION_MARKER) {
        return None;
    }
    let mut paths = Vec::new();
    let mut expressions = Vec::new();
    for dollar in (0..tokens.len()).filter(|index| matches!(tokens[*index], ("$", _))) {
        let before = &tokens[..dollar];
        let after = &tokens[dollar + 1..];
        match (before, after) {
            // In `type t = $Rust = …` it is no value.
            ([.., ("=", _)], [_, ("=", _), ..]) => {}
            (_, [(_, Piece { expression: Some(expression), .. }), ..]) => {
                expressions.extend(syn::parse2::<syn::Expr>(expression.clone()).ok())
            }
            _ => paths.extend(path(after)),
        }
    }
    let is_empty = paths.is_empty() && expressions.is_empty();
    (!is_empty).then(|| quote!(if false { #(let _ = &#paths;)* #(let _ = &(#expressions);)* }))
}

fn path(tokens: &[Token]) -> Option<TokenStream> {
    let (root, mut rest) = tokens.split_first()?;
    let mut path = name(root)?.into_token_stream();
    while let [(".", point), after @ ..] = rest {
        path.extend(quote_spanned!(point.span=> .));
        let Some(field) = after.first().and_then(name) else {
            // The field is still to be typed. Every value has this method.
            return Some(quote!(#path into()));
        };
        path.extend(field.into_token_stream());
        rest = &after[1..];
    }
    Some(path)
}

fn name((text, piece): &Token) -> Option<Ident> {
    let is_name = text.chars().all(|character| character.is_alphanumeric() || character == '_')
        && !text.starts_with(char::is_numeric);
    is_name.then(|| names::host(text, piece.span))
}
