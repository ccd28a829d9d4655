//! A struct with named fields, which is a record, and an enum, which is a variant.

use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{DataEnum, Fields, Member, Type};

use super::Subject;
use super::options::{Options, Site};

/// A variant, or with no name a struct.
struct Case {
    name: String,
    path: TokenStream,
    seen: Vec<Part>,
    /// Each field that is skipped, with its value if it has a default.
    hidden: Vec<(Member, Option<TokenStream>)>,
}

/// A field that a script sees.
struct Part {
    member: Member,
    label: String,
    /// A variable for it.
    local: Ident,
    /// The runtime's `Field` type for it.
    field: TokenStream,
    default: Option<TokenStream>,
    check: Option<TokenStream>,
}

pub(super) fn record(subject: &Subject, fields: &Fields) -> syn::Result<TokenStream> {
    let case = Case::new(subject, String::new(), quote!(Self), fields)?;
    let core = subject.own_core(quote!(give, take, in_place));
    let cases = [case];
    let write_back = write_back(subject, &cases);
    Ok(in_own_scope(
        subject,
        [core, sending(subject, &cases), receiving(subject, &cases), write_back],
    ))
}

pub(super) fn variant(subject: &Subject, data: &DataEnum) -> syn::Result<TokenStream> {
    if subject.options.default.is_some() {
        let message = "an enum cannot have `default`; put it on the field that holds one";
        return Err(syn::Error::new(subject.input.ident.span(), message));
    }
    let case = |variant @ syn::Variant { ident, .. }: &syn::Variant| {
        let rename = Options::read(&variant.attrs, Site::Variant)?.rename;
        let name = rename.unwrap_or_else(|| ident.unraw().to_string());
        Case::new(subject, name, quote!(Self::#ident), &variant.fields)
    };
    let cases: Vec<Case> = data.variants.iter().map(case).collect::<syn::Result<_>>()?;
    distinct(cases.iter().map(|case| &case.name), subject.input.ident.span())?;
    let core = subject.own_core(quote!(give, take, whole));
    Ok(in_own_scope(subject, [core, sending(subject, &cases), receiving(subject, &cases)]))
}

fn in_own_scope<const N: usize>(
    Subject { runtime, .. }: &Subject,
    items: [TokenStream; N],
) -> TokenStream {
    quote! {
        const _: () = {
            #[allow(unused_imports)]
            use #runtime::convert::field::OneWay as _;
            #(#items)*
        };
    }
}

fn distinct<'n>(names: impl Iterator<Item = &'n String>, span: Span) -> syn::Result<()> {
    let mut seen = std::collections::HashSet::new();
    match names.filter(|name| !name.is_empty()).find(|name| !seen.insert(*name)) {
        Some(name) => {
            Err(syn::Error::new(span, format!("a script would see the name `{name}` twice")))
        }
        None => Ok(()),
    }
}

fn mentions(tokens: TokenStream, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(name) => is_wanted(&name),
        TokenTree::Group(group) => mentions(group.stream(), is_wanted),
        _ => false,
    })
}

fn field_type(Subject { runtime, .. }: &Subject, ty: &Type, options: &Options) -> TokenStream {
    let adapter = options.with.iter();
    quote!(#runtime::convert::field::Field<#ty #(, #runtime::convert::field::With<#adapter>)*>)
}

/// A statement that compiles only if the field can cross some way. Of a generic one nothing can be said.
pub(super) fn must_cross(subject: &Subject, ty: &Type, options: &Options) -> Option<TokenStream> {
    let generics = &subject.input.generics;
    let is_generic = |name: &Ident| {
        name == "Self"
            || generics.type_params().any(|parameter| parameter.ident == *name)
            || generics.const_params().any(|parameter| parameter.ident == *name)
            || generics.lifetimes().any(|parameter| parameter.lifetime.ident == *name)
    };
    let runtime = &subject.runtime;
    let field = field_type(subject, ty, options);
    let call = quote_spanned!(ty.span()=> <#field>::must_cross(););
    (!mentions(field, &is_generic)).then(
        || quote!({ #[allow(unused_imports)] use #runtime::convert::field::OneWay as _; #call }),
    )
}

impl Case {
    fn new(
        subject: &Subject,
        name: String,
        path: TokenStream,
        fields: &Fields,
    ) -> syn::Result<Case> {
        let mut case = Case { name, path, seen: Vec::new(), hidden: Vec::new() };
        for (field, member) in fields.iter().zip(fields.members()) {
            let options = Options::read(&field.attrs, Site::Field)?;
            let of_whole = subject.options.default.as_ref().map(|_| quote!(__default.#member));
            let default = options.default.as_ref().map(|make| quote!(#make())).or(of_whole);
            if options.skip {
                case.hidden.push((member, default));
                continue;
            }
            let label = match &member {
                Member::Named(own) => {
                    options.rename.clone().unwrap_or_else(|| own.unraw().to_string())
                }
                Member::Unnamed(_) => String::new(),
            };
            case.seen.push(Part {
                local: format_ident!("__field{}", case.seen.len(), span = Span::mixed_site()),
                field: field_type(subject, &field.ty, &options),
                check: must_cross(subject, &field.ty, &options),
                member,
                label,
                default,
            });
        }
        distinct(case.seen.iter().map(|part| &part.label), fields.span())?;
        Ok(case)
    }
}

/// A constant slice of `HostCase`s, whose fields have the function `describe`.
fn described(
    Subject { runtime, .. }: &Subject,
    cases: &[Case],
    describe: &TokenStream,
) -> TokenStream {
    let host_type = quote!(#runtime::convert::host_type);
    let field = |Part { label, field, default, .. }: &Part| {
        let has_default = default.is_some();
        quote!(#host_type::HostField { name: #label, describe: <#field>::#describe, has_default: #has_default })
    };
    let cases = cases.iter().map(|Case { name, seen, .. }| {
        let fields = seen.iter().map(field);
        quote!(#host_type::HostCase { name: #name, fields: &[#(#fields),*] })
    });
    quote!(const { &[#(#cases),*] })
}

fn host_type(subject: &Subject, cases: &TokenStream) -> TokenStream {
    let runtime = &subject.runtime;
    let names = subject.names();
    let denies = subject.options.deny_unknown_fields;
    quote! {
        #runtime::convert::host_type::HostType::Derived(#runtime::convert::host_type::Derived {
            names: #names,
            cases: #cases,
            denies_unknown_fields: #denies,
        })
    }
}

fn sending(subject: &Subject, cases: &[Case]) -> TokenStream {
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    let header = subject.header(
        &quote!(),
        quote!(SendCore),
        &subject.each_parameter(&quote!(#convert::IntoScript)),
    );
    let described = described(subject, cases, &quote!(describe_given));
    let host_type = host_type(subject, &described);
    let checks = cases.iter().flat_map(|case| &case.seen).map(|part| &part.check);
    let arms = cases.iter().enumerate().map(|(number, Case { path, seen, .. })| {
        let pattern = seen.iter().map(|Part { member, local, .. }| quote!(#member: #local));
        let fields = seen.iter().enumerate().map(|(index, Part { local, field, .. })| {
            quote!(#index => <#field>::send(#local, __shape),)
        });
        quote! {
            #path { #(#pattern,)* .. } => #convert::derived::send_case(__cases, #number, __shape, &|__field, __shape| {
                match __field { #(#fields)* _ => ::core::result::Result::Ok(#runtime::Value::UNIT) }
            }),
        }
    });
    quote! {
        #header {
            fn describe() -> #convert::host_type::HostType {
                #(#checks)*
                #host_type
            }

            fn send_core(&self, __shape: #convert::Shape<'_>) -> #convert::Converted {
                let __cases = #described;
                match self { #(#arms)* }
            }
        }
    }
}

/// The start of an `impl` of a trait that has the host's lifetime, and that lifetime. It is
/// `'static` for a type with a callback.
fn receiving_header(
    subject: &Subject,
    name: TokenStream,
    cases: &[Case],
) -> (TokenStream, TokenStream) {
    let runtime = &subject.runtime;
    let is_callback = |part: &Part| mentions(part.field.clone(), &|name| name == "Callback");
    let (declared, lifetime) = match subject.options.callbacks
        || cases.iter().flat_map(|case| &case.seen).any(is_callback)
    {
        true => (quote!(), quote!('static)),
        false => (quote!('__h,), quote!('__h)),
    };
    let bounds = subject.each_parameter(&quote!(#runtime::convert::OutOfScript<#lifetime>));
    (subject.header(&declared, quote!(#name<#lifetime>), &bounds), lifetime)
}

fn receiving(subject: &Subject, cases: &[Case]) -> TokenStream {
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    let (header, lifetime) = receiving_header(subject, quote!(ReceiveCore), cases);
    let without_default =
        cases.iter().flat_map(|case| &case.hidden).find(|(_, default)| default.is_none());
    let (host_type, received) = match without_default {
        Some((member, _)) => {
            let reason =
                format!("skips the field `{}`, which has no `default`", member.to_token_stream());
            let name = quote!(::core::any::type_name::<Self>());
            (
                quote!(#convert::host_type::HostType::Refused(#name, #reason)),
                quote!(::core::result::Result::Err(#convert::field::refusal(#name, #reason))),
            )
        }
        None => {
            let described = described(subject, cases, &quote!(describe_taken));
            let default = subject.options.default.iter();
            let arms = cases.iter().enumerate().map(|(number, case)| {
                let number = if number + 1 == cases.len() { quote!(_) } else { quote!(#number) };
                let built = built(case);
                quote!(#number => #built)
            });
            let received = quote! {
                #convert::derived::receive_case(#described, __value, __from, |__case, __parts| {
                    #(let __default: Self = #default();)*
                    ::core::result::Result::Ok(match __case { #(#arms)* })
                })
            };
            (host_type(subject, &described), received)
        }
    };
    quote! {
        #header {
            fn describe() -> #convert::host_type::HostType {
                #host_type
            }

            fn receive_core(__value: &#runtime::Value, __from: #convert::Inbound<'_, #lifetime>) -> #convert::Converted<Self> {
                #received
            }
        }
    }
}

/// A block that converts each field from `__parts`, and only then takes them.
fn built(Case { path, seen, hidden, .. }: &Case) -> TokenStream {
    let converted = seen.iter().enumerate().map(|(index, Part { local, field, default, .. })| {
        let take = if default.is_some() { quote!(take_if_there) } else { quote!(take) };
        quote!(let #local = __parts.#take(#index, <#field>::receive)?;)
    });
    let taken = seen.iter().map(|Part { member, local, default, .. }| match default {
        None => quote!(#member: #local.take()),
        Some(default) => quote! {
            #member: match #local {
                ::core::option::Option::Some(__given) => __given.take(),
                ::core::option::Option::None => #default,
            }
        },
    });
    let defaults = hidden.iter().map(|(member, default)| quote!(#member: #default));
    let names = hidden.iter().map(|(member, _)| member.to_token_stream().to_string());
    quote!({ #(__parts.check_default(#names)?;)* #(#converted)* #path { #(#taken,)* #(#defaults,)* } })
}

fn write_back(subject: &Subject, cases: &[Case; 1]) -> TokenStream {
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    let (header, lifetime) = receiving_header(subject, quote!(WriteBack), cases);
    let described = described(subject, cases, &quote!(describe_taken));
    let updates = cases[0].seen.iter().enumerate().map(|(index, Part { member, field, .. })| {
        quote!(__parts.update(#index, __changes, |__written| <#field>::update(&mut self.#member, __written))?;)
    });
    quote! {
        #header {
            fn write_back(
                &mut self,
                __value: &#runtime::Value,
                __from: #convert::Inbound<'_, #lifetime>,
                __changes: &#convert::Changes,
            ) -> #convert::Converted<()> {
                let __parts = #convert::derived::Parts::of_struct(#described, __value, __from);
                #(#updates)*
                ::core::result::Result::Ok(())
            }
        }
    }
}
