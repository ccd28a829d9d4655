//! Functions that cross: a script's as closures, and Rust's as values that are lent to it.

use microcaml_compiler::{Rep, Signature, Type};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::receive::{Siblings, Target};
use super::rust_type::Place;
use super::send::Source;
use super::{Converter, Form, Sort};
use crate::names::local;

/// A parameter of a module's function.
pub(crate) struct Parameter {
    pub(crate) rust_type: TokenStream,
    /// A generic parameter that its type needs.
    pub(crate) generic: Option<TokenStream>,
    /// Its value for the script.
    pub(crate) value: TokenStream,
    /// Whether that needs a session of the call's own, to lend a function to.
    pub(crate) is_lent: bool,
}

impl Converter<'_> {
    /// A script's closure takes a function as `&dyn Fn`, since a closure cannot be generic.
    pub(super) fn closure_parameter_type(&mut self, ty: Type) -> TokenStream {
        let runtime = self.typed.runtime;
        let Signature { parameters, result } = self.types().uncurry(ty);
        if parameters.is_empty() {
            return self.rust_type(ty, Place::Data);
        }
        let parameters = self.rust_parameters(&parameters);
        let parameters = self.rust_types(parameters, Place::Data);
        let result = self.rust_type(result, Place::Data);
        quote!(&dyn ::core::ops::Fn(#(#parameters),*) -> ::core::result::Result<#result, #runtime::Error>)
    }

    /// Lends `function` to `session`. `finish` turns its call into a value of the result's Rust type.
    fn lend(
        &mut self,
        ty: Type,
        function: &Ident,
        session: &Ident,
        finish: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let Signature { parameters, result } = self.types().uncurry(ty);
        let values = local("values");
        let returned = local("returned");
        let given = self.rust_parameters(&parameters).iter().enumerate();
        let parts = given.map(|(index, ty)| (None, *ty, quote!((&#values[#index]))));
        let Siblings { before, values: arguments } =
            self.receive_all(parts.collect(), Target::Data);
        let arity = parameters.len();
        let call = finish(quote!(#function(#(#arguments),*)));
        let value = self.send(result, &quote!(&#returned), Source::own());
        quote!(#session.lend_mut(#arity, move |_, #values| { #before let #returned = #call; ::core::result::Result::Ok(#value) }))
    }

    /// A Rust closure's parameters and body, for calling `function` in `session`. `outer` is the
    /// shared session that closures among its results keep, and that it can be lent functions within.
    fn caller(
        &mut self,
        ty: Type,
        function: &TokenStream,
        session: &TokenStream,
        outer: Option<&TokenStream>,
    ) -> (TokenStream, TokenStream) {
        let runtime = self.typed.runtime;
        let Signature { parameters, result: result_type } = self.types().uncurry(ty);
        let lender = local("lender");
        let result = local("result");
        let mut lends = false;
        let mut declared = Vec::new();
        let mut values = Vec::new();
        for (index, parameter) in self.rust_parameters(&parameters).iter().enumerate() {
            let name = local(format_args!("argument{index}"));
            let is_lent = outer.is_some() && matches!(self.sort(*parameter), Sort::Function);
            let rust_type = if is_lent {
                self.closure_parameter_type(*parameter)
            } else {
                self.fixed_type(*parameter)
            };
            declared.push(quote!(#name: #rust_type));
            values.push(match is_lent {
                true => self.lend(*parameter, &name, &lender, |call| quote!(#call?)),
                false => self.send(*parameter, &quote!(&#name), Source::own()),
            });
            lends |= is_lent;
        }
        values.resize(parameters.len(), quote!(#runtime::Value::UNIT));
        let lend = lends.then(|| quote!(let mut #lender = #runtime::Session::within(::core::clone::Clone::clone(&#outer));));
        let session = if lends { quote!(#lender) } else { session.clone() };
        let arguments = local("arguments");
        let value = self.receive(
            result_type,
            &quote!((&#result)),
            outer.map_or(Target::Data, Target::Result),
        );
        let body = quote! {
            #runtime::convert::attempt(|| {
                #lend
                let mut #arguments = [#(#values),*];
                let #result = #session.apply(#function, &mut #arguments)?;
                ::core::result::Result::Ok(#value)
            })
        };
        (quote!(#(#declared),*), body)
    }

    /// A closure for the script function `value`.
    pub(super) fn closure(
        &mut self,
        ty: Type,
        value: &TokenStream,
        session: &TokenStream,
    ) -> TokenStream {
        let runtime = self.typed.runtime;
        let callable = local("callable");
        let own_session = quote!(#callable.session);
        let (parameters, body) =
            self.caller(ty, &quote!(&#callable.function), &own_session, Some(&own_session));
        let mut closure = quote!(move |#parameters| #callable.with(|#callable| #body));
        if self.form == Form::Module {
            let rust_type = self.rust_type(ty, Place::Result);
            closure = quote!(::std::boxed::Box::new(#closure) as #rust_type);
        }
        quote!({
            let #callable = #runtime::Callable::new(#value, &#session);
            #closure
        })
    }

    /// A statement that prepares an argument of a host function, and the argument. All of a
    /// call's arguments `must_wait` if one may be deep.
    pub(crate) fn host_argument(
        &mut self,
        ty: Type,
        value: &TokenStream,
        mut name: Ident,
        session: &TokenStream,
        span: Span,
        must_wait: bool,
    ) -> (TokenStream, TokenStream) {
        let runtime = self.typed.runtime_at(span);
        name.set_span(span);
        // What may be borrowed is made first, and then passed in whichever way the function wants.
        let (target, pass) = match self.sort(ty) {
            Sort::Function => {
                let (parameters, body) = self.caller(ty, value, session, None);
                return (quote!(let #name = |#parameters| #body;), quote_spanned!(span=> &#name));
            }
            Sort::Declared(..) | Sort::Variable(_) => {
                (Target::Data, quote_spanned!(span=> pass_declared))
            }
            Sort::String | Sort::List(_) | Sort::Array(_) | Sort::Opaque(..) => {
                (Target::Host(span), quote_spanned!(span=> pass))
            }
            _ if must_wait => {
                let value = self.receive(ty, value, Target::Host(span));
                return (self.pending(&name, &value), quote_spanned!(span=> #name.take()));
            }
            _ => return (TokenStream::new(), self.receive(ty, value, Target::Host(span))),
        };
        let value = self.receive(ty, value, target);
        if must_wait {
            let argument = quote_spanned!(span=> #runtime::convert::host::#pass(&mut #name.value));
            return (self.pending(&name, &value), argument);
        }
        (
            quote!(let mut #name = ::core::option::Option::Some(#value);),
            quote_spanned!(span=> #runtime::convert::host::#pass(&mut #name)),
        )
    }

    /// A module's function borrows what it can, so that callers can pass values or references.
    pub(crate) fn module_parameter(
        &mut self,
        ty: Type,
        name: &Ident,
        index: usize,
        rep: Rep,
        session: &Ident,
    ) -> Parameter {
        let runtime = self.typed.runtime;
        let (view, method, viewed) = match self.sort(ty) {
            Sort::Function => {
                let Signature { parameters, result } = self.types().uncurry(ty);
                let returned = format_ident!("Returned{}_", index + 1);
                let parameters = self.rust_parameters(&parameters);
                let parameters = self.rust_types(parameters, Place::Data);
                let result = self.rust_type(result, Place::Data);
                let value = self.lend(
                    ty,
                    name,
                    session,
                    |call| quote!(#runtime::convert::host::Returns::<#result>::into_converted(#call)?),
                );
                return Parameter {
                    rust_type: quote!(impl ::core::ops::FnMut(#(#parameters),*) -> #returned),
                    generic: Some(quote!(#returned: #runtime::convert::host::Returns<#result>)),
                    value: quote!({ let mut #name = #name; #value }),
                    is_lent: true,
                };
            }
            Sort::String => {
                (quote!(::core::convert::AsRef), quote!(as_ref), quote!(::core::primitive::str))
            }
            Sort::List(item) | Sort::Array(item) => {
                let item = self.rust_type(item, Place::Data);
                (quote!(::core::convert::AsRef), quote!(as_ref), quote!([#item]))
            }
            Sort::Declared(..) | Sort::Record(_) | Sort::Opaque(..) => {
                (quote!(::core::borrow::Borrow), quote!(borrow), self.rust_type(ty, Place::Data))
            }
            _ => {
                let value = self.send_as(ty, &quote!(&#name), rep, Source::own());
                return Parameter {
                    rust_type: self.rust_type(ty, Place::Data),
                    generic: None,
                    value,
                    is_lent: false,
                };
            }
        };
        let value =
            self.send_as(ty, &quote!(#view::<#viewed>::#method(&#name)), rep, Source::own());
        Parameter { rust_type: quote!(impl #view<#viewed>), generic: None, value, is_lent: false }
    }
}
