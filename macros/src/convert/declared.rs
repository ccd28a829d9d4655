//! The struct or enum of a declared type, and its two conversion functions.
//!
//! For a type that mirrors one of the host's, those functions name every constructor and field in
//! both directions, so the build fails when the two drift apart.

use microcaml_compiler::{
    Constructor, Declaration, DeclarationId, Definition, Node, Representation, Type,
};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::receive::{Siblings, Target, after};
use super::rust_type::Place;
use super::send::{Chooser, Source, record_value};
use super::{Converter, Form, Member, Variable};
use crate::names::{self, local};
use crate::script::typed::Errors;

pub(super) fn derives() -> TokenStream {
    quote!(#[derive(::core::fmt::Debug, ::core::clone::Clone, ::core::cmp::PartialEq)] #[allow(dead_code, non_snake_case, non_camel_case_types)])
}

/// A struct, or one variant of an enum, in the three forms that it is written in.
struct Shape {
    /// Its fields with their types.
    definition: TokenStream,
    /// A pattern that names its fields, and the script value for them.
    pattern: TokenStream,
    sent: TokenStream,
    /// Statements, and then its fields with their values from the script's.
    before: TokenStream,
    received: TokenStream,
}

/// The parts of a value, each way.
struct Converted {
    /// A variable for a reference to each, and its script value.
    names: Vec<Ident>,
    sent: Vec<TokenStream>,
    received: Siblings,
}

impl Converter<'_> {
    /// The Rust type's path, without its arguments.
    pub(super) fn declared_path(&mut self, id: DeclarationId) -> TokenStream {
        self.mentioned.insert(id);
        match self.form {
            Form::Expression => self.own_path(id).unwrap_or_default(),
            Form::Module => self.item(self.facts.name(id)),
        }
    }

    /// The path where the type is defined, which may be the user's.
    fn own_path(&mut self, id: DeclarationId) -> syn::Result<TokenStream> {
        let name = self.facts.name(id).clone();
        self.types()[id].host.clone().map_or(Ok(quote!(#name)), |host| self.typed.host_root(&host))
    }

    pub(super) fn conversion_path(&mut self, direction: &str, id: DeclarationId) -> TokenStream {
        self.mentioned.insert(id);
        self.item(&format_ident!("__{direction}_{}", id.0))
    }

    /// The Rust name of a declared type in its module, and the item that makes it public there.
    pub(crate) fn export_type(&mut self, id: DeclarationId) -> Option<(String, TokenStream)> {
        let declaration = self.types()[id].clone();
        let text = names::type_name(&declaration.name);
        let span = declaration.span?;
        let name = names::member(&text);
        // A type that a signature keeps abstract is named as the handle that it crosses as.
        let is_handle =
            declaration.is_specified && matches!(declaration.definition, Definition::Abstract);
        let definition = if is_handle {
            Definition::Alias(self.types().declared_type(id))
        } else {
            declaration.definition
        };
        let item = match definition {
            _ if declaration.is_inline || declaration.is_hidden || declaration.host.is_some() => {
                return None;
            }
            Definition::Alias(body) => {
                self.check_size(body, span).ok()?;
                let doc = self.doc(id);
                let mut used = Vec::new();
                self.free_variables(body, &mut used);
                let (parameters, _) = self.bind_parameters(
                    declaration.parameters.into_iter().filter(|parameter| used.contains(parameter)),
                );
                let body = self.rust_type(body, Place::Data);
                quote!(#[doc = #doc] pub type #name<#(#parameters),*> = #body;)
            }
            _ => {
                let path = self.facts.has_rust_form(id).then(|| self.declared_path(id))?;
                quote!(pub use #path as #name;)
            }
        };
        Some((name.to_string(), item))
    }

    fn doc(&mut self, id: DeclarationId) -> String {
        let own = self.types()[id].span.and_then(|span| self.typed.script.doc_before(span));
        format!(
            "{}`type {}`",
            own.map(|doc| doc + "\n\n").unwrap_or_default(),
            self.typed.compiler.definition_text(id)
        )
    }

    /// Gives each parameter of a declaration a Rust type parameter and a conversion function.
    fn bind_parameters(
        &mut self,
        parameters: impl Iterator<Item = Type>,
    ) -> (Vec<Ident>, Vec<Ident>) {
        self.variables.clear();
        let bind = |(index, parameter)| {
            let name = names::type_parameter(index);
            let convert = local(format_args!("convert{index}"));
            self.variables.insert(parameter, Variable::Parameter(name.clone(), convert.clone()));
            (name, convert)
        };
        parameters.enumerate().map(bind).unzip()
    }

    /// The items for every type that has been mentioned, and for every one that mirrors the host's.
    pub(crate) fn items(&mut self) -> Result<TokenStream, Errors> {
        for id in self.types().declarations_from(DeclarationId::FIRST_DECLARED) {
            if self.types()[id].host.is_some() && self.facts.has_rust_form(id) {
                self.mentioned.insert(id);
            }
        }
        let mut items = TokenStream::new();
        let mut written = std::collections::BTreeSet::new();
        while let Some(id) = self.mentioned.difference(&written).next().copied() {
            written.insert(id);
            self.check_members(id)?;
            items
                .extend(self.declared_items(id).map_err(|error| vec![error.into_compile_error()])?);
        }
        if let Some(clash) = self.records.keys().find_map(names::clash) {
            return Err(self.typed.host_error(clash, self.typed.checked.source.span()));
        }
        items.extend(self.has_handles.then(|| {
            quote!(
                #[doc(hidden)]
                #[allow(non_camel_case_types)]
                pub enum ThisScript_ {}
            )
        }));
        items.extend(self.record_items());
        Ok(items)
    }

    /// Refuses a type two of whose constructors or fields would have one name in Rust.
    fn check_members(&mut self, id: DeclarationId) -> Result<(), Errors> {
        let types = self.types();
        let declaration = &types[id];
        let mut records = vec![id];
        for argument in declaration.constructors().iter().flat_map(|case| &case.arguments) {
            if let Node::Named(inner, _) = types.node(*argument)
                && types[*inner].is_inline
            {
                records.push(*inner);
            }
        }
        let in_fields =
            |id: DeclarationId| names::clash(types[id].fields().iter().map(|field| &field.name));
        let clash = names::clash(declaration.constructors().iter().map(|case| &case.name))
            .or_else(|| records.into_iter().find_map(in_fields));
        let span = declaration.span.unwrap_or_default();
        clash.map_or(Ok(()), |clash| Err(self.typed.host_error(clash, span)))
    }

    fn declared_items(&mut self, id: DeclarationId) -> syn::Result<TokenStream> {
        let declaration = self.types()[id].clone();
        let runtime = self.typed.runtime;
        let path = self.own_path(id)?;
        let name = self.facts.name(id).clone();
        let (parameters, converts) = self
            .bind_parameters(self.facts.used_arguments(id, &declaration.parameters).into_iter());
        let host_span =
            declaration.host.as_ref().map(|host| self.typed.script.site_of(host.root_span));
        let span = host_span.unwrap_or_else(Span::mixed_site);
        let mut value = local("value");
        value.set_span(span);
        let (definition, sent, received) = if matches!(declaration.definition, Definition::Abstract)
        {
            let runtime = self.typed.runtime_at(span);
            let sent = quote_spanned!(span=> #runtime::convert::send::object(#value));
            (
                TokenStream::new(),
                sent,
                quote_spanned!(span=> #runtime::convert::receive::object(#value)?),
            )
        } else if declaration.constructors().is_empty() {
            let Shape { definition, pattern, sent, before, received } =
                self.fields(&declaration, id, &quote!(#value), span, true);
            (
                quote!(struct #name<#(#parameters),*> #definition),
                quote_spanned!(span=> let #path #pattern = #value; ::core::result::Result::Ok(#sent)),
                after(&before, quote_spanned!(span=> #path #received)),
            )
        } else {
            let (variants, sent, received) = self.variants(&declaration, id, &path, &value, span);
            (quote!(enum #name<#(#parameters),*> { #variants }), sent, received)
        };
        let mut sent = sent;
        let mut received = quote!(::core::result::Result::Ok(#received));
        if self.facts.is_recursive(id) {
            sent = quote!(#runtime::convert::nested(|| { #sent }));
            received = quote!(#runtime::convert::receive::recursive(|| #received));
        }
        let send = format_ident!("__send_{}", id.0);
        let receive = format_ident!("__receive_{}", id.0);
        let ty = quote!(#path<#(#parameters),*>);
        let converted = quote!(#runtime::convert::Converted);
        let derives = derives();
        let doc = self.doc(id);
        let own_items = match (host_span, self.form) {
            (Some(_), Form::Expression) => None,
            (Some(_), Form::Module) => Some(quote!(pub type #name<#(#parameters),*> = #ty;)),
            (None, Form::Expression) => Some(quote!(#derives pub #definition)),
            (None, Form::Module) => Some(quote! {
                #[doc = #doc] #derives pub #definition

                #runtime::declared_in_module! {
                    [#(#parameters)*] #ty, #send, #receive
                }
            }),
        };
        Ok(quote! {
            #own_items

            #[inline] #[allow(dead_code, private_interfaces)]
            pub fn #send<#(#parameters),*>(#value: &#ty #(, #converts: &dyn ::core::ops::Fn(&#parameters) -> #converted)*) -> #converted {
                #sent
            }

            #[inline] #[allow(dead_code, private_interfaces)]
            pub fn #receive<#(#parameters),*>(#value: &#runtime::Value #(, #converts: &dyn ::core::ops::Fn(&#runtime::Value) -> #converted<#parameters>)*) -> #converted<#ty> {
                #received
            }
        })
    }

    /// The variants' definitions, the `match` that sends one, and the `match` that receives one.
    fn variants(
        &mut self,
        declaration: &Declaration,
        id: DeclarationId,
        path: &TokenStream,
        value: &Ident,
        span: Span,
    ) -> (TokenStream, TokenStream, TokenStream) {
        let constants = declaration.constants();
        let count = declaration.constructors().len();
        let mut definitions = TokenStream::new();
        let mut sent_arms = TokenStream::new();
        let mut received_arms = TokenStream::new();
        for (index, constructor) in declaration.constructors().iter().enumerate() {
            let name = names::identifier(&constructor.name, span);
            let doc = format!("`{}`", constructor.name);
            let Shape { definition, pattern, sent, before, received } =
                self.constructor(constructor, id, value, span);
            let case = match constructor.representation {
                Representation::Block(tag) => i64::from(constants) + i64::from(tag.0),
                Representation::Constant(number) | Representation::Exception(number) => {
                    number.into()
                }
            };
            let case = if index + 1 == count { quote!(_) } else { quote!(#case) };
            definitions.extend(quote!(#[doc = #doc] #name #definition,));
            let received = after(&before, quote_spanned!(span=> #path::#name #received));
            let [sent, received] =
                [sent, received].map(|conversion| match constructor.arguments[..] {
                    [] => conversion,
                    _ => self.within(Member::Case(&constructor.name), conversion),
                });
            sent_arms.extend(quote_spanned!(span=> #path::#name #pattern => #sent,));
            received_arms.extend(quote_spanned!(span=> #case => #received,));
        }
        (
            definitions,
            quote_spanned!(span=> ::core::result::Result::Ok(match #value { #sent_arms })),
            quote!(match #value.case(#constants) { #received_arms }),
        )
    }

    fn constructor(
        &mut self,
        Constructor { arguments, representation, .. }: &Constructor,
        owner: DeclarationId,
        value: &Ident,
        span: Span,
    ) -> Shape {
        let runtime = self.typed.runtime_at(span);
        let tag = match *representation {
            Representation::Block(tag) => tag.0,
            Representation::Constant(number) | Representation::Exception(number) => {
                let number = i64::from(number);
                let nothing = TokenStream::new;
                return Shape {
                    definition: nothing(),
                    pattern: nothing(),
                    sent: quote!(#runtime::Value::int(#number)),
                    before: nothing(),
                    received: nothing(),
                };
            }
        };
        if let Node::Named(id, _) = self.types().view(arguments[0])
            && self.types()[id].is_inline
        {
            let inline = self.types()[id].clone();
            let shape = self.fields(&inline, owner, &quote!(#value.field(0)), span, false);
            let record = &shape.sent;
            return Shape {
                sent: quote!(#runtime::Value::block(#runtime::Tag(#tag), [#record])),
                ..shape
            };
        }
        let member = |index| (arguments.len() > 1).then_some(Member::Part(index));
        let parts = arguments
            .iter()
            .enumerate()
            .map(|(index, ty)| (member(index), *ty, quote!(#value.field(#index))));
        let Converted { names, sent, received: Siblings { before, values: received } } =
            self.both_ways(parts.collect(), owner, span);
        let types = self.rust_types(arguments, Place::Field(owner));
        Shape {
            before,
            received: quote_spanned!(span=> (#(#received),*)),
            definition: quote!((#(#types),*)),
            pattern: quote_spanned!(span=> (#(#names),*)),
            sent: quote!(#runtime::Value::block(#runtime::Tag(#tag), [#(#sent),*])),
        }
    }

    /// Converts the parts of a value of `owner`. Each comes with its `&Value` in the script's.
    fn both_ways(
        &mut self,
        parts: Vec<(Option<Member>, Type, TokenStream)>,
        owner: DeclarationId,
        span: Span,
    ) -> Converted {
        let (chooser, target) = match self.types()[owner].host {
            Some(_) => (Chooser::Mirror, Target::Host(span)),
            None => (Chooser::Expansion, Target::Field),
        };
        let part = |(index, (member, ty, _)): (usize, &(Option<Member>, Type, TokenStream))| {
            let mut name = local(format_args!("part{index}"));
            name.set_span(span);
            let sent = self.send(*ty, &quote!(#name), Source { span, chooser });
            (name, member.iter().fold(sent, |sent, member| self.named(*member, *ty, sent)))
        };
        let (names, sent) = parts.iter().enumerate().map(part).unzip();
        Converted { names, sent, received: self.receive_all(parts, target) }
    }

    fn fields(
        &mut self,
        record: &Declaration,
        owner: DeclarationId,
        value: &TokenStream,
        span: Span,
        is_public: bool,
    ) -> Shape {
        let types: Vec<Type> = record.fields().iter().map(|field| field.ty).collect();
        let labels: Vec<Ident> =
            record.fields().iter().map(|field| names::identifier(&field.name, span)).collect();
        let docs = record.fields().iter().map(|field| format!("The field `{}`.", field.name));
        let rust_types = self.rust_types(&types, Place::Field(owner));
        let runtime = self.typed.runtime;
        let visibility = is_public.then(|| quote!(pub));
        let parts = record.fields().iter().enumerate().map(|(index, field)| {
            (Some(Member::Field(&field.name)), field.ty, quote!((&#value.record_field(#index))))
        });
        let Converted { names, sent, received: Siblings { before, values: received } } =
            self.both_ways(parts.collect(), owner, span);
        Shape {
            before,
            received: quote_spanned!(span=> { #(#labels: #received),* }),
            definition: quote!({ #(#[doc = #docs] #visibility #labels: #rust_types),* }),
            pattern: quote_spanned!(span=> { #(#labels: #names),* }),
            sent: record_value(runtime, record.is_mutable(), &sent),
        }
    }
}
