//! Takes away the positions of tokens, as an editor does.

use proc_macro::{Group, Span, TokenStream, TokenTree};

/// Its input, with every token at the position of this call.
#[proc_macro]
pub fn unplaced(input: TokenStream) -> TokenStream {
    at_call_site(input)
}

fn at_call_site(tokens: TokenStream) -> TokenStream {
    let unplace = |mut token: TokenTree| {
        if let TokenTree::Group(group) = &token {
            token = Group::new(group.delimiter(), at_call_site(group.stream())).into();
        }
        token.set_span(token.span().located_at(Span::call_site()));
        token
    };
    tokens.into_iter().map(unplace).collect()
}
