//! The types that cross as one thing: a newtype, a type with an adapter, and an opaque object.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Fields, Type};

use super::Subject;
use super::options::{Options, Site};
use super::structured::must_cross;

pub(super) fn opaque(subject: &Subject) -> TokenStream {
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    let core = subject.own_core(quote!(give, take, whole));
    let bounds = subject.each_parameter(&quote!(::core::clone::Clone + 'static));
    let opaque = subject.header(&quote!(), quote!(Opaque), &bounds);
    let send = subject.header(&quote!(), quote!(SendCore), &bounds);
    let receive = subject.header(&quote!('__h,), quote!(ReceiveCore<'__h>), &bounds);
    let names = subject.names();
    let describe = quote! {
        fn describe() -> #convert::host_type::HostType {
            #convert::host_type::HostType::Opaque(#names)
        }
    };
    quote! {
        #core
        #opaque {}

        #send {
            #describe

            #[inline]
            fn send_core(&self, _: #convert::Shape<'_>) -> #convert::Converted {
                #convert::send::object(self)
            }
        }

        #receive {
            #describe

            #[inline]
            fn receive_core(__value: &#runtime::Value, _: #convert::Inbound<'_, '__h>) -> #convert::Converted<Self> {
                #convert::receive::object(__value)
            }
        }
    }
}

pub(super) fn adapted(subject: &Subject, adapter: &Type) -> TokenStream {
    through_adapter(
        subject,
        adapter,
        &subject.ty,
        &quote!(self),
        &quote!(::core::convert::identity),
    )
}

pub(super) fn newtype(subject: &Subject, fields: &Fields) -> syn::Result<TokenStream> {
    let Some(field) = fields.iter().next() else { return Ok(TokenStream::new()) };
    let options = Options::read(&field.attrs, Site::Field)?;
    let content = &field.ty;
    let check = must_cross(subject, content, &options);
    let check = check.map(|check| quote!(const _: fn() = || { #check };));
    if let Some(adapter) = &options.with {
        let conversions =
            through_adapter(subject, adapter, &quote!(#content), &quote!(&self.0), &quote!(Self));
        return Ok(quote!(#check #conversions));
    }
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    let header = |name: TokenStream| {
        subject.header(
            &quote!(),
            name.clone(),
            &quote!(for<'__unchecked> #content: #convert::#name,),
        )
    };
    let changeable = header(quote!(Changeable));
    let give = give(subject, &header(quote!(Give)), &quote!(#content), &quote!(&self.0));
    let take = take(subject, &header(quote!(Take)), &quote!(#content), &quote!(Self(__content)));
    Ok(quote! {
        #check #give #take

        #changeable {
            type Place = <#content as #convert::Changeable>::Place;

            fn place(&mut self) -> ::core::option::Option<&mut Self::Place> {
                #convert::Changeable::place(&mut self.0)
            }
        }
    })
}

/// `reference` is to the `content`, and `wrap` makes the type from one.
fn through_adapter(
    subject: &Subject,
    adapter: &Type,
    content: &TokenStream,
    reference: &TokenStream,
    wrap: &TokenStream,
) -> TokenStream {
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    // A bound with a binder may be false, which leaves the type without that direction.
    let header = |name: TokenStream, adapting: &TokenStream| {
        let bounds = quote! {
            for<'__unchecked> #adapter: #adapting,
            for<'__unchecked> <#adapter as #adapting>::As: #convert::#name,
        };
        subject.header(&quote!(), name, &bounds)
    };
    let give_as = quote!(#convert::GiveAs<#content>);
    let take_as = quote!(#convert::TakeAs<#content>);
    let given = quote!(&<#adapter as #give_as>::give(#reference));
    let taken = quote!(#wrap(<#adapter as #take_as>::take(__content).map_err(#convert::refused)?));
    let give =
        give(subject, &header(quote!(Give), &give_as), &quote!(<#adapter as #give_as>::As), &given);
    let take =
        take(subject, &header(quote!(Take), &take_as), &quote!(<#adapter as #take_as>::As), &taken);
    let whole = subject.own_core(quote!(whole));
    quote!(#give #take #whole)
}

fn give(
    subject: &Subject,
    header: &TokenStream,
    inner: &TokenStream,
    reference: &TokenStream,
) -> TokenStream {
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    quote! {
        #header {
            type Core = <#inner as #convert::Give>::Core;

            #[inline]
            fn with_core<__R>(
                &self,
                __action: impl ::core::ops::FnOnce(&Self::Core) -> #convert::Converted<__R>,
            ) -> #convert::Converted<__R> {
                <#inner as #convert::Give>::with_core(#reference, __action)
            }
        }
    }
}

/// `made` is the value, from a `__content` of the type `inner`.
fn take(
    subject: &Subject,
    header: &TokenStream,
    inner: &TokenStream,
    made: &TokenStream,
) -> TokenStream {
    let runtime = &subject.runtime;
    let convert = quote!(#runtime::convert);
    quote! {
        #header {
            type Core = <#inner as #convert::Take>::Core;

            #[inline]
            fn from_core(__core: Self::Core) -> #convert::Converted<Self> {
                let __content = <#inner as #convert::Take>::from_core(__core)?;
                ::core::result::Result::Ok(#made)
            }
        }
    }
}
