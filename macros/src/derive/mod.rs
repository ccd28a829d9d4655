//! `#[derive(Data)]`: lets a type of the user's cross, by the traits that std's types have.

mod options;
mod structured;
mod wrapper;

use heck::ToSnakeCase;
use options::{Options, Site};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::{Data, DeriveInput, Fields, parse_quote};

/// The type that the traits are derived for.
struct Subject<'i> {
    input: &'i DeriveInput,
    options: Options,
    /// The runtime's path.
    runtime: TokenStream,
    /// The generic parameters, each followed by a comma, without the angle brackets.
    parameters: TokenStream,
    /// The type with its arguments.
    ty: TokenStream,
    /// Its own `where` clause, each bound followed by a comma.
    bounds: TokenStream,
}

pub(crate) fn expand(input: DeriveInput) -> syn::Result<TokenStream> {
    let subject = Subject::new(&input)?;
    let conversions = match (&input.data, &subject.options) {
        (_, Options { opaque: true, .. }) => wrapper::opaque(&subject),
        (_, Options { with: Some(adapter), .. }) => wrapper::adapted(&subject, adapter),
        (Data::Struct(data), _) if matches!(data.fields, Fields::Named(_)) => {
            structured::record(&subject, &data.fields)?
        }
        (Data::Struct(data), _) if data.fields.len() == 1 => {
            wrapper::newtype(&subject, &data.fields)?
        }
        (Data::Enum(data), _) if !data.variants.is_empty() => structured::variant(&subject, data)?,
        _ => {
            let message = "`Data` needs a struct with named fields or with one field, \
                           an enum with a variant, or `#[microcaml(opaque)]`";
            return Err(syn::Error::new(input.ident.span(), message));
        }
    };
    let Subject { runtime, parameters, ty, bounds, .. } = &subject;
    Ok(quote! {
        #conversions
        #runtime::lent_argument!([#parameters] #ty => #ty where [#bounds];);
    })
}

impl Subject<'_> {
    fn new(input: &DeriveInput) -> syn::Result<Subject<'_>> {
        let options = Options::read(&input.attrs, Site::Type)?;
        let krate = options.krate.clone().unwrap_or_else(|| parse_quote!(::microcaml));
        let (declared, arguments, clause) = input.generics.split_for_impl();
        // Without their defaults, as an `impl` has them.
        let declared: syn::Generics = syn::parse2(declared.into_token_stream())?;
        let parameters = declared.params.iter();
        let bounds = clause.into_iter().flat_map(|clause| &clause.predicates);
        let name = &input.ident;
        Ok(Subject {
            input,
            options,
            runtime: quote!(#krate::__private::runtime),
            parameters: quote!(#(#parameters,)*),
            ty: quote!(#name #arguments),
            bounds: quote!(#(#bounds,)*),
        })
    }

    /// The start of an `impl` of the trait `name`, with more lifetimes and more bounds.
    fn header(&self, lifetime: &TokenStream, name: TokenStream, more: &TokenStream) -> TokenStream {
        let Subject { runtime, parameters, ty, bounds, .. } = self;
        quote! {
            #[automatically_derived]
            impl<#lifetime #parameters> #runtime::convert::#name for #ty where #bounds #more
        }
    }

    /// `T: bound,` for each type parameter.
    fn each_parameter(&self, bound: &TokenStream) -> TokenStream {
        let parameters = self.input.generics.type_params().map(|parameter| &parameter.ident);
        quote!(#(#parameters: #bound,)*)
    }

    /// The `roles` are those of `own_core!`.
    fn own_core(&self, roles: TokenStream) -> TokenStream {
        let Subject { runtime, parameters, ty, bounds, .. } = self;
        quote!(#runtime::own_core!(#roles: [#parameters] #ty where [#bounds];);)
    }

    fn names(&self) -> TokenStream {
        let runtime = &self.runtime;
        let own = || self.input.ident.unraw().to_string().to_snake_case();
        let script = self.options.rename.clone().unwrap_or_else(own);
        quote!(#runtime::convert::host_type::Names { rust: ::core::any::type_name::<Self>(), script: #script })
    }
}
