//! Code that converts a Rust value for the script.

use microcaml_compiler::{DeclarationId, Name, Rep, Type};
use microcaml_runtime::Label;
use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::{Converter, Member, Sort, Variable};
use crate::names::{self, local};

/// The widest tuple that the runtime has a trait for.
pub(super) const WIDEST_CHECKED_TUPLE: usize = 8;

/// Where a value comes from.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// Where rustc is to report a value of the wrong type.
    pub(super) span: Span,
    pub(super) chooser: Chooser,
}

/// Who chose a value's Rust type.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Chooser {
    Expansion,
    /// The user, for a part of a type that a declaration mirrors. It may be a map.
    Mirror,
    /// The user, for a capture. A record may also be any struct with the right fields.
    Capture,
}

impl Source {
    /// A value whose Rust type the expansion chose itself.
    pub(super) fn own() -> Source {
        Source { span: Span::mixed_site(), chooser: Chooser::Expansion }
    }
}

impl Converter<'_> {
    /// Converts the user's value behind `reference`, and gives it as `rep`.
    pub(crate) fn capture(
        &mut self,
        ty: Type,
        reference: &TokenStream,
        rep: Rep,
        span: Span,
    ) -> TokenStream {
        self.send_as(ty, reference, rep, Source { span, chooser: Chooser::Capture })
    }

    pub(super) fn send_as(
        &mut self,
        ty: Type,
        reference: &TokenStream,
        rep: Rep,
        source: Source,
    ) -> TokenStream {
        match (self.sort(ty), rep) {
            (Sort::Scalar(name, _), Rep::Int | Rep::Float) => {
                self.send_scalar(name, reference, source.span)
            }
            (_, Rep::Boxed) => self.send(ty, reference, source),
            _ => {
                let value = self.send(ty, reference, source);
                quote!(#value.as_int())
            }
        }
    }

    /// In parentheses, the callee has the hygiene of its argument, so rustc can point at that.
    fn send_scalar(&self, name: &str, reference: &TokenStream, span: Span) -> TokenStream {
        let runtime = self.typed.runtime_at(span);
        let function = format_ident!("raw_{name}", span = span);
        quote_spanned!(span=> (#runtime::convert::send::#function)(#reference)?)
    }

    /// A closure that converts what its parameter refers to.
    fn sender(&mut self, ty: Type, source: Source) -> TokenStream {
        let mut item = local("item");
        item.set_span(source.span);
        let value = self.send(ty, &quote!(#item), source);
        quote!(|#item| ::core::result::Result::Ok(#value))
    }

    /// A `Value` for the Rust value behind `reference`.
    pub(super) fn send(
        &mut self,
        ty: Type,
        reference: &TokenStream,
        source: Source,
    ) -> TokenStream {
        let runtime = &self.typed.runtime_at(source.span);
        let span = source.span;
        let is_users = source.chooser != Chooser::Expansion;
        let (function, parts) = match self.sort(ty) {
            Sort::Scalar(name, _) => {
                let raw = self.send_scalar(name, reference, span);
                let make = format_ident!("{}", if name == "float" { name } else { "int" });
                return quote!(#runtime::Value::#make(#raw));
            }
            Sort::String => ("string", vec![]),
            Sort::List(item) => match self.sort(item) {
                Sort::Tuple(sides) if is_users && sides.len() == 2 => ("pairs", sides),
                _ => ("list", vec![item]),
            },
            Sort::Opaque(DeclarationId::HASHTBL, sides) if is_users => ("table", sides),
            Sort::Array(item) => ("array", vec![item]),
            Sort::Option(item) => ("option", vec![item]),
            Sort::Result(ok, error) => ("result", vec![ok, error]),
            Sort::Tuple(items) => return self.send_tuple(&items, reference, source),
            Sort::Record(fields) => {
                let labels = fields.iter().map(|(label, _)| Label::of(label).0);
                return self.send_fields(
                    &fields,
                    reference,
                    source,
                    |values| quote!(#runtime::convert::send::labelled([#((#labels, #values)),*])),
                );
            }
            Sort::Declared(id, arguments)
                if source.chooser == Chooser::Capture && self.is_read_by_field(id) =>
            {
                let fields = self.field_types(id, &arguments);
                let is_mutable = self.types()[id].is_mutable();
                return self.send_fields(&fields, reference, source, |values| {
                    record_value(runtime, is_mutable, &values)
                });
            }
            Sort::Declared(id, arguments) => {
                return self.send_declared(id, &arguments, reference, source);
            }
            Sort::Function | Sort::Opaque(..) => {
                return quote_spanned!(span=> #runtime::convert::Handle::send(#reference)?);
            }
            Sort::Variable(variable) => {
                return match self.variables.get(&variable) {
                    Some(Variable::Parameter(_, convert)) => {
                        quote_spanned!(span=> #convert(#reference)?)
                    }
                    Some(Variable::Inferred(name)) => quote!(#name.send(#reference)?),
                    Some(Variable::Object(name)) => {
                        let runtime = self.typed.runtime_at(span);
                        quote_spanned!(span=> (#runtime::convert::ObjectVariable::send)(*#name, #reference)?)
                    }
                    Some(Variable::Generic(_)) | None => {
                        quote!(#runtime::convert::Plain::send(#reference)?)
                    }
                };
            }
        };
        let function = format_ident!("{function}", span = span);
        let parts = parts.into_iter().map(|part| self.sender(part, source));
        quote_spanned!(span=> (#runtime::convert::send::#function)(#reference #(, #parts)*)?)
    }

    fn send_tuple(
        &mut self,
        items: &[Type],
        reference: &TokenStream,
        source: Source,
    ) -> TokenStream {
        let runtime = self.typed.runtime_at(source.span);
        let span = source.span;
        let count = items.len();
        let tuple = local("tuple");
        let item = |(index, ty): (usize, &Type)| {
            let member = syn::Index { index: index as u32, span };
            let value = self.send(*ty, &quote_spanned!(span=> &#tuple.#member), source);
            self.named(Member::Part(index), *ty, value)
        };
        let values: Vec<TokenStream> = items.iter().enumerate().map(item).collect();
        match count > WIDEST_CHECKED_TUPLE {
            true => {
                quote!({ let #tuple = #reference; #runtime::Value::block(#runtime::Tag::FIRST, [#(#values),*]) })
            }
            false => {
                quote_spanned!(span=> (#runtime::convert::send::tuple::<#count, _>)(#reference, |#tuple| ::core::result::Result::Ok([#(#values),*]))?)
            }
        }
    }

    fn send_fields(
        &mut self,
        fields: &[(Name, Type)],
        reference: &TokenStream,
        source: Source,
        build: impl FnOnce(Vec<TokenStream>) -> TokenStream,
    ) -> TokenStream {
        let span = source.span;
        let mut record = local("record");
        record.set_span(span);
        let field = |(label, ty): &(Name, Type)| {
            let member = names::identifier(label, span);
            let value = self.send(*ty, &quote_spanned!(span=> &#record.#member), source);
            self.named(Member::Field(label), *ty, value)
        };
        let value = build(fields.iter().map(field).collect());
        quote!(({ let #record = #reference; #value }))
    }

    fn send_declared(
        &mut self,
        id: DeclarationId,
        arguments: &[Type],
        reference: &TokenStream,
        source: Source,
    ) -> TokenStream {
        let function = self.conversion_path("send", id);
        let senders = self.facts.used_arguments(id, arguments).into_iter().map(|argument| {
            self.own_conversion(argument).unwrap_or_else(|| {
                let sender = self.sender(argument, source);
                quote!(&#sender)
            })
        });
        quote_spanned!(source.span=> #function(#reference #(, #senders)*)?)
    }

    /// The conversion of `ty`, if it is a parameter of the declaration being written. Passing that
    /// on as it is keeps a recursive type from wrapping it once more at every level.
    pub(super) fn own_conversion(&mut self, ty: Type) -> Option<TokenStream> {
        let Sort::Variable(variable) = self.sort(ty) else { return None };
        if let Variable::Parameter(_, convert) = self.variables.get(&variable)? {
            Some(quote!(#convert))
        } else {
            None
        }
    }
}

pub(super) fn record_value(
    runtime: &TokenStream,
    is_mutable: bool,
    values: &[TokenStream],
) -> TokenStream {
    match is_mutable {
        true => quote!(#runtime::Value::slots_from(&mut [#(#values),*])),
        false => quote!(#runtime::Value::block(#runtime::Tag::FIRST, [#(#values),*])),
    }
}
