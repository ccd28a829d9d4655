//! `#[derive(Data)]`: describes a Rust type to the engine, and converts it in both directions.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Data, DeriveInput, Fields, Member, Path, parse_quote};

/// The fields of a struct, or of one variant, as each of the three generated functions needs them.
struct Parts {
    /// A slice of `HostField`s.
    described: TokenStream,
    /// A pattern, and the arms of a `match` on a field's number that send it.
    pattern: TokenStream,
    send_arms: TokenStream,
    /// Statements that receive each field, and the braces of a struct expression that takes them.
    converted: TokenStream,
    received: TokenStream,
    has_hidden_field: bool,
}

/// A variant, or with no name a struct.
struct Case {
    name: String,
    path: TokenStream,
    parts: Parts,
}

/// Reads `#[microcaml(…)]`, and says whether it has `skip`.
fn read_options(attributes: &[Attribute], krate: &mut Path) -> syn::Result<bool> {
    let mut is_skipped = false;
    for attribute in attributes.iter().filter(|attribute| attribute.path().is_ident("microcaml")) {
        attribute.parse_nested_meta(|option| {
            match option.path.get_ident().map(ToString::to_string).as_deref() {
                Some("skip") => is_skipped = true,
                Some("crate") => *krate = option.value()?.parse()?,
                _ => return Err(option.error("the options are `skip` and `crate = path`")),
            }
            Ok(())
        })?;
    }
    Ok(is_skipped)
}

fn parts(fields: &Fields, krate: &Path) -> syn::Result<Parts> {
    let mut described = Vec::new();
    let mut pattern = Vec::new();
    let mut send_arms = Vec::new();
    let mut converted = Vec::new();
    let mut received = Vec::new();
    for (field, member) in fields.iter().zip(fields.members()) {
        if read_options(&field.attrs, &mut krate.clone())? {
            continue;
        }
        let index = described.len();
        let ty = &field.ty;
        let name = format_ident!("__field{index}", span = Span::mixed_site());
        let label = if let Member::Named(label) = &member {
            label.unraw().to_string()
        } else {
            String::new()
        };
        let describe = quote_spanned!(ty.span()=> <#ty as #krate::engine::IntoScript>::describe);
        described.push(quote!(#krate::__private::HostField { name: #label, describe: #describe }));
        pattern.push(quote!(#member: #name));
        send_arms.push(quote!(#index => #krate::engine::IntoScript::send(#name, __shape),));
        converted.push(quote!(let #name = __parts.take(#index)?;));
        received.push(quote!(#member: #name.take()));
    }
    Ok(Parts {
        has_hidden_field: described.len() < fields.len(),
        described: quote!(&[#(#described),*]),
        pattern: quote!({ #(#pattern,)* .. }),
        send_arms: quote!(#(#send_arms)*),
        converted: quote!(#(#converted)*),
        received: quote!({ #(#received),* }),
    })
}

pub(crate) fn expand(input: DeriveInput) -> syn::Result<TokenStream> {
    let mut krate: Path = parse_quote!(::microcaml);
    read_options(&input.attrs, &mut krate)?;
    let cases: Vec<Case> = match &input.data {
        Data::Struct(data) if matches!(data.fields, Fields::Named(_)) => {
            vec![Case {
                name: String::new(),
                path: quote!(Self),
                parts: parts(&data.fields, &krate)?,
            }]
        }
        Data::Enum(data) if !data.variants.is_empty() => {
            let case = |variant @ syn::Variant { ident, .. }: &syn::Variant| {
                Ok(Case {
                    name: ident.unraw().to_string(),
                    path: quote!(Self::#ident),
                    parts: parts(&variant.fields, &krate)?,
                })
            };
            data.variants.iter().map(case).collect::<syn::Result<_>>()?
        }
        _ => {
            return Err(syn::Error::new(
                input.ident.span(),
                "`Data` needs a struct with named fields, or an enum with a variant",
            ));
        }
    };
    let name = &input.ident;
    let private = quote!(#krate::__private);
    let converted = quote!(#private::runtime::convert::Converted);
    let value = quote!(#private::runtime::Value);
    let described =
        cases.iter().map(|Case { name, parts: Parts { described, .. }, .. }| quote!(#private::HostCase { name: #name, fields: #described }));
    let sent = cases.iter().enumerate().map(|(case, Case { path, parts, .. })| { let Parts { pattern, send_arms, .. } = parts;
        quote!(#path #pattern => #private::send_case::<Self>(#case, __shape, &|__field, __shape| match __field {
            #send_arms
            _ => ::core::result::Result::Ok(#value::UNIT),
        }),)
    });
    let received = cases.iter().enumerate().map(|(case, Case { path, parts, .. })| {
        let Parts { converted, received, .. } = parts;
        let case = if case + 1 == cases.len() { quote!(_) } else { quote!(#case) };
        quote!(#case => { #converted #path #received })
    });
    let header = |bound: TokenStream, implemented: TokenStream| {
        let (generics, arguments, clause) = input.generics.split_for_impl();
        let given = clause.into_iter().flat_map(|clause| &clause.predicates);
        let parameters = input.generics.type_params().map(|parameter| &parameter.ident);
        quote!(#[automatically_derived] impl #generics #implemented for #name #arguments where #(#given,)* #(#parameters: #bound,)*)
    };
    let into_script = quote!(#krate::engine::IntoScript);
    let from_script = quote!(#krate::engine::FromScript);
    let into_header = header(into_script.clone(), into_script.clone());
    let from_header = header(from_script.clone(), from_script.clone());
    let plain_header = header(from_script.clone(), quote!(#krate::Plain));
    let can_receive = input.generics.lifetimes().next().is_none()
        && cases.iter().all(|case| !case.parts.has_hidden_field);
    let receiving = can_receive.then(|| {
        quote! {
            #from_header {
                fn receive(__value: &#value, __shape: #private::Shape<'_>) -> #converted<Self> {
                    #private::receive_case::<Self>(__value, __shape, |__case, __parts| ::core::result::Result::Ok(match __case { #(#received)* }))
                }
            }

            #plain_header {
                fn send(&self) -> #converted {
                    #into_script::send(self, #private::Shape::ANY)
                }

                fn receive(__value: &#value) -> #converted<Self> {
                    #from_script::receive(__value, #private::Shape::ANY)
                }
            }
        }
    });
    Ok(quote! {
        #into_header {
            fn describe() -> #private::HostType {
                #private::HostType::Derived(::core::any::type_name::<Self>(), const { &[#(#described),*] })
            }

            fn send(&self, __shape: #private::Shape<'_>) -> #converted {
                match self { #(#sent)* }
            }
        }

        #receiving
    })
}
