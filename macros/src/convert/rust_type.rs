//! The Rust type that stands for a script's type.

use microcaml_compiler::{DeclarationId, Name, Signature, Type};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

use super::{Converter, Form, Sort, Variable, WIDEST_TUPLE};
use crate::names;

/// Where a type is written, which decides what its functions are.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    /// In a result, where they are closures.
    Result,
    /// In other data, where they are handles.
    Data,
    /// Directly in a field of this declared type, where a type that contains it is boxed.
    Field(DeclarationId),
    /// Inside a handle, where a type is only a label.
    Kind,
}

impl Converter<'_> {
    pub(crate) fn result_type(&mut self, ty: Type) -> TokenStream {
        self.rust_type(ty, Place::Result)
    }

    pub(super) fn rust_type(&mut self, ty: Type, place: Place) -> TokenStream {
        let runtime = self.typed.runtime;
        let behind_pointer = if matches!(place, Place::Field(_)) { Place::Data } else { place };
        match self.sort(ty) {
            Sort::Scalar(_, "") => quote!(()),
            Sort::Scalar(_, name) => {
                let name = format_ident!("{name}");
                quote!(::core::primitive::#name)
            }
            Sort::String => quote!(::std::string::String),
            Sort::Array(item) if place == Place::Kind => self.kind(DeclarationId::ARRAY, &[item]),
            Sort::List(item) | Sort::Array(item) => {
                let item = self.rust_type(item, behind_pointer);
                quote!(::std::vec::Vec<#item>)
            }
            Sort::Option(item) => {
                let item = self.rust_type(item, place);
                quote!(::core::option::Option<#item>)
            }
            Sort::Result(ok, error) => {
                let sides = self.rust_types(&[ok, error], place);
                quote!(::core::result::Result<#(#sides),*>)
            }
            Sort::Tuple(items) => {
                let items = self.rust_types(&items, place);
                quote!((#(#items),*))
            }
            Sort::Record(fields) => {
                let (labels, types): (Vec<Name>, Vec<Type>) = fields.into_iter().unzip();
                let record = self.record_struct(labels);
                let types = self.rust_types(&types, place);
                quote!(#record<#(#types),*>)
            }
            Sort::Declared(id, arguments) => {
                let path = self.declared_path(id);
                let arguments = self.rust_types(&self.facts.used_arguments(id, &arguments), place);
                match place {
                    Place::Field(owner) if self.facts.contains_inline(id, owner) => {
                        quote!(::std::boxed::Box<#path<#(#arguments),*>>)
                    }
                    _ => quote!(#path<#(#arguments),*>),
                }
            }
            Sort::Variable(variable) => match self.variables.get(&variable) {
                Some(Variable::Parameter(name, _) | Variable::Generic(name)) => quote!(#name),
                Some(Variable::Inferred(_) | Variable::Object(_)) => quote!(_),
                None => quote!(()),
            },
            Sort::Function if place == Place::Result && self.form == Form::Expression => quote!(_),
            Sort::Function if place == Place::Result => {
                let Signature { parameters, result } = self.types().uncurry(ty);
                let parameters: Vec<_> = self
                    .rust_parameters(&parameters)
                    .iter()
                    .map(|parameter| self.closure_parameter_type(*parameter))
                    .collect();
                let result = self.rust_type(result, Place::Result);
                quote!(::std::boxed::Box<dyn ::core::ops::Fn(#(#parameters),*) -> ::core::result::Result<#result, #runtime::Error>>)
            }
            Sort::Function if place == Place::Kind => {
                let parts = self.parts(ty);
                let [parameter, result] = [0, 1].map(|side| self.rust_type(parts[side], place));
                quote!(fn(#parameter) -> #result)
            }
            Sort::Opaque(id, arguments) if place == Place::Kind => self.kind(id, &arguments),
            Sort::Function | Sort::Opaque(..) => {
                self.has_handles = true;
                let owner = self.item(&format_ident!("ThisScript_"));
                let kind = self.rust_type(ty, Place::Kind);
                quote!(#runtime::convert::Handle<#owner, #kind>)
            }
        }
    }

    pub(super) fn rust_types(&mut self, types: &[Type], place: Place) -> Vec<TokenStream> {
        types.iter().map(|ty| self.rust_type(*ty, place)).collect()
    }

    fn kind(&mut self, id: DeclarationId, arguments: &[Type]) -> TokenStream {
        let runtime = self.typed.runtime;
        let number = id.0;
        let arguments = self.rust_types(arguments, Place::Kind);
        quote!(#runtime::convert::kind::Library<#number, (#(#arguments,)*)>)
    }

    /// The generic struct for structural records with these labels.
    pub(super) fn record_struct(&mut self, labels: Vec<Name>) -> TokenStream {
        let Converter { records, facts, .. } = self;
        let name = records
            .entry(labels)
            .or_insert_with_key(|labels| {
                facts.claim(&format!(
                    "{}Record",
                    names::type_name(&labels[..labels.len().min(WIDEST_TUPLE)].join("_"))
                ))
            })
            .clone();
        self.item(&name)
    }

    pub(super) fn record_items(&self) -> TokenStream {
        let item = |(labels, name): (&Vec<Name>, &Ident)| {
            let (fields, types): (Vec<Ident>, Vec<Ident>) = labels
                .iter()
                .enumerate()
                .map(|(index, label)| (names::member(label), names::type_parameter(index)))
                .unzip();
            let doc = format!("A record with the fields `{}`.", labels.join("`, `"));
            let derives = super::declared::derives();
            let docs = labels.iter().map(|label| format!("The field `{label}`."));
            quote!(#[doc = #doc] #derives pub struct #name<#(#types),*> { #(#[doc = #docs] pub #fields: #types),* })
        };
        self.records.iter().map(item).collect()
    }

    /// Makes the structs of structural records public in a module.
    pub(crate) fn export_records(&self) -> impl Iterator<Item = (String, TokenStream)> {
        self.records.values().map(|name| (name.to_string(), quote!(pub use __microcaml::#name;)))
    }
}
