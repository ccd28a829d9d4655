//! A macro's input: options, perhaps a module's header, and the script.

use std::path::Path;

use microcaml_compiler::Language;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, LitStr, Token, Visibility};

pub(crate) struct Input {
    /// The path of the runtime crate.
    pub(crate) runtime: TokenStream,
    pub(crate) options: Options,
    pub(crate) wanted: Wanted,
    pub(crate) body: Body,
}

/// Where the script is.
pub(crate) enum Body {
    Tokens(Vec<TokenTree>),
    String(LitStr),
    /// In the file that this names.
    File(LitStr),
}

#[derive(Default)]
pub(crate) struct Options {
    pub(crate) language: Option<Language>,
    pub(crate) explain: Option<Span>,
    pub(crate) is_native: bool,
}

pub(crate) enum Wanted {
    Value,
    Type,
    Module(ModuleHeader),
}

pub(crate) struct ModuleHeader {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) visibility: Visibility,
    pub(crate) name: Ident,
}

/// The tokens of a script are not given to syn, which would recurse into their every bracket.
pub(crate) fn parse(mut tokens: Vec<TokenTree>) -> syn::Result<Input> {
    let [krate, macro_name] = tokens
        .drain(..2.min(tokens.len()))
        .collect::<Vec<_>>()
        .try_into()
        .map_err(|_| misuse("call this through `microcaml`"))?;
    let macro_name = macro_name.to_string();
    let mut options = Options::default();
    options.take_from(&mut tokens)?;
    let header =
        (macro_name != "type_of").then(|| take_module_header(&mut tokens)).flatten().transpose()?;
    let is_quoted = matches!(&*macro_name, "microcaml_str" | "include_microcaml");
    if header.is_some() {
        match &tokens[..] {
            [TokenTree::Group(body)] if !is_quoted => tokens = body.stream().into_iter().collect(),
            [TokenTree::Punct(comma), ..] if comma.as_char() == ',' && is_quoted => {
                drop(tokens.remove(0))
            }
            _ => {
                return Err(misuse(if is_quoted {
                    "expected `mod name, \"…\"`"
                } else {
                    "expected `mod name { … }`, and nothing after it"
                }));
            }
        }
        options.take_from(&mut tokens)?;
    }
    if macro_name == "mypl" {
        options.language.get_or_insert(Language::MyPl);
    }
    let body = match &*macro_name {
        "microcaml_str" => Body::String(string_literal(tokens)?),
        "include_microcaml" => {
            let name = string_literal(tokens)?;
            options.language.get_or_insert(Language::of_path(Path::new(&name.value())));
            Body::File(name)
        }
        _ => Body::Tokens(tokens),
    };
    let wanted = header
        .map_or(if macro_name == "type_of" { Wanted::Type } else { Wanted::Value }, Wanted::Module);
    Ok(Input { runtime: quote::quote!(#krate::__private::runtime), options, wanted, body })
}

fn misuse(message: &str) -> syn::Error {
    syn::Error::new(Span::call_site(), message)
}

fn string_literal(tokens: Vec<TokenTree>) -> syn::Result<LitStr> {
    let parse = |input: ParseStream| {
        input.parse().and_then(|literal| input.parse::<Option<Token![,]>>().map(|_| literal))
    };
    parse.parse2(tokens.into_iter().collect())
}

/// In the module calculi `=` follows `mod name`.
fn starts_with_mod(tokens: &[TokenTree]) -> bool {
    match tokens {
        [TokenTree::Ident(word), _, TokenTree::Group(body), ..] => {
            word == "mod" && body.delimiter() == Delimiter::Brace
        }
        [TokenTree::Ident(word), _, TokenTree::Punct(comma), ..] => {
            word == "mod" && comma.as_char() == ','
        }
        _ => false,
    }
}

/// Whether the input, however wrong, is meant to give a module.
pub(crate) fn has_module_header(tokens: &[TokenTree]) -> bool {
    tokens.windows(3).any(starts_with_mod)
}

/// Takes `#[…] pub mod name`, if the tokens start so.
fn take_module_header(tokens: &mut Vec<TokenTree>) -> Option<syn::Result<ModuleHeader>> {
    let is_in_prefix = |token: &TokenTree| match token {
        TokenTree::Punct(punct) => punct.as_char() == '#',
        TokenTree::Ident(word) => word == "pub",
        TokenTree::Group(group) => group.delimiter() != Delimiter::Brace,
        TokenTree::Literal(_) => false,
    };
    let keyword = tokens.iter().take_while(|token| is_in_prefix(token)).count();
    let is_header = starts_with_mod(&tokens[keyword..]);
    let parse = |input: ParseStream| {
        let attributes = Attribute::parse_outer(input)?;
        let visibility = input.parse()?;
        input.parse::<Token![mod]>()?;
        Ok(ModuleHeader { attributes, visibility, name: input.parse()? })
    };
    // `(a) mod b, c` is a script, and is left alone when it fails to parse as a header.
    let header =
        is_header.then(|| parse.parse2(tokens[..keyword + 2].iter().cloned().collect()))?;
    let header =
        Some(header).filter(|header| header.is_ok() || matches!(tokens[0], TokenTree::Ident(_)))?;
    tokens.drain(..keyword + 2);
    Some(header)
}

impl Options {
    /// Takes the inner attributes from the front of `tokens`.
    fn take_from(&mut self, tokens: &mut Vec<TokenTree>) -> syn::Result<()> {
        while let [TokenTree::Punct(hash), TokenTree::Punct(bang), TokenTree::Group(option), ..] =
            &tokens[..]
            && (hash.as_char(), bang.as_char()) == ('#', '!')
        {
            (|input: ParseStream| self.set(input)).parse2(option.stream())?;
            tokens.drain(..3);
        }
        Ok(())
    }

    fn set(&mut self, input: ParseStream) -> syn::Result<()> {
        let name: Ident = input.parse()?;
        let value = || input.parse::<Token![=]>().and_then(|_| input.parse::<LitStr>());
        match &*name.to_string() {
            "native" => self.is_native = true,
            "explain" => self.explain = Some(name.span()),
            "lang" => {
                let name = value()?;
                let complain = |reason| syn::Error::new(name.span(), reason);
                self.language = Some(name.value().parse().map_err(complain)?);
            }
            // A `//!` comment.
            "doc" => drop(value()?),
            _ => {
                return Err(syn::Error::new(
                    name.span(),
                    format!(
                        "unknown option `{name}`: the options are `lang = \"…\"`, `explain` and `native`"
                    ),
                ));
            }
        }
        Ok(())
    }
}
