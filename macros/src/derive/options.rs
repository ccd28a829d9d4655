//! What `#[microcaml(…)]` says of a type, a variant or a field.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::meta::ParseNestedMeta;
use syn::{Attribute, LitStr, Path, Token, Type};

/// What an attribute is on.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Site {
    Type,
    Variant,
    Field,
}

#[derive(Default)]
pub(super) struct Options {
    pub(super) krate: Option<Path>,
    pub(super) rename: Option<String>,
    /// A function that makes the default.
    pub(super) default: Option<TokenStream>,
    pub(super) with: Option<Type>,
    pub(super) skip: bool,
    pub(super) opaque: bool,
    pub(super) deny_unknown_fields: bool,
    pub(super) callbacks: bool,
}

impl Options {
    pub(super) fn read(attributes: &[Attribute], site: Site) -> syn::Result<Options> {
        let mut options = Options::default();
        for attribute in
            attributes.iter().filter(|attribute| attribute.path().is_ident("microcaml"))
        {
            attribute.parse_nested_meta(|option| options.set(&option, site))?;
        }
        Ok(options)
    }

    fn set(&mut self, option: &ParseNestedMeta, site: Site) -> syn::Result<()> {
        let name = option.path.get_ident().map(ToString::to_string).unwrap_or_default();
        match (&*name, site) {
            ("skip", _) => self.skip = true,
            ("crate", _) => self.krate = Some(option.value()?.parse()?),
            ("rename", _) => self.rename = Some(script_name(&option.value()?.parse()?, site)?),
            ("default", Site::Type | Site::Field) if option.input.peek(Token![=]) => {
                self.default = Some(value::<Path>(option)?.into_token_stream());
            }
            ("default", Site::Type | Site::Field) => {
                self.default = Some(quote!(::core::default::Default::default));
            }
            ("with", Site::Type | Site::Field) => self.with = Some(value(option)?),
            ("opaque", Site::Type) => self.opaque = true,
            ("deny_unknown_fields", Site::Type) => self.deny_unknown_fields = true,
            ("callbacks", Site::Type) => self.callbacks = true,
            (_, Site::Type) => {
                return Err(option.error(
                    "the options of a type are `opaque`, `with`, `rename`, `default`, \
                     `deny_unknown_fields`, `callbacks` and `crate`",
                ));
            }
            (_, Site::Variant) => return Err(option.error("the option of a variant is `rename`")),
            (_, Site::Field) => {
                return Err(option
                    .error("the options of a field are `rename`, `default`, `with` and `skip`"));
            }
        }
        Ok(())
    }
}

/// A path or a type, which may be in quotes as it is for serde.
fn value<T: syn::parse::Parse>(option: &ParseNestedMeta) -> syn::Result<T> {
    let input = option.value()?;
    if input.peek(LitStr) { input.parse::<LitStr>()?.parse() } else { input.parse() }
}

fn script_name(literal: &LitStr, site: Site) -> syn::Result<String> {
    let name = literal.value();
    let starts_well = match site {
        Site::Variant => name.starts_with(char::is_uppercase),
        _ => name.starts_with(|first: char| first.is_lowercase() || first == '_') && name != "_",
    };
    if starts_well && name.chars().all(|next| next.is_alphanumeric() || "_'".contains(next)) {
        return Ok(name);
    }
    let start = if site == Site::Variant { "a capital" } else { "a lower-case letter" };
    let message =
        format!("a script cannot write this name: use {start}, then letters, digits or `_`");
    Err(syn::Error::new(literal.span(), message))
}
