//! A macro that gives a Rust module: a function for each top-level value, and the declared types.

use std::collections::{BTreeMap, BTreeSet};

use microcaml_compiler::{DeclarationId, Entry, Exported, HostProblem, Language, Signature};
use microcaml_runtime::code::FunctionId;
use proc_macro2::TokenStream;
use quote::quote;

use super::back_end::BackEnd;
use super::captures::Captures;
use crate::convert::{Converter, Form, Parameter};
use crate::input::ModuleHeader;
use crate::names::{self, local};
use crate::script::typed::{Errors, Typed};

/// A Rust module's contents. Of two with one name, the later hides the earlier.
#[derive(Default)]
struct Contents {
    types: BTreeMap<String, TokenStream>,
    /// By Rust name, with the script's name.
    functions: BTreeMap<String, (String, TokenStream)>,
    modules: BTreeMap<String, Contents>,
}

impl Contents {
    fn inner<'n>(&mut self, path: impl Iterator<Item = &'n str>) -> &mut Contents {
        path.fold(self, |contents, name| {
            contents.modules.entry(heck::ToSnakeCase::to_snake_case(name)).or_default()
        })
    }

    fn tokens(&self) -> TokenStream {
        let types = self.types.values();
        let functions = self.functions.values().map(|(_, tokens)| tokens);
        let modules = self.modules.iter().map(|(name, contents)| {
            let doc = format!("The script's module `{name}`.");
            let name = names::member(name);
            let contents = microcaml_compiler::bounds::deep(|| contents.tokens());
            quote!(#[doc = #doc] pub mod #name { use super::__microcaml; #contents })
        });
        quote!(#(#types)* #(#functions)* #(#modules)*)
    }
}

pub(crate) fn expand(
    mut typed: Typed,
    is_native: bool,
    ModuleHeader { attributes, visibility, name }: &ModuleHeader,
) -> Result<TokenStream, Errors> {
    if matches!(typed.compiler.language(), Language::Modules | Language::MyPl) {
        let message = "only `ml`, `course` and `poly` can be made into a Rust module; use the expression form";
        return Err(vec![syn::Error::new(name.span(), message).into_compile_error()]);
    }
    let runtime = typed.runtime;
    let exports = typed.compiler.exports(&typed.checked);
    let entry = |export: &Exported| {
        let parameters = typed.compiler.types().uncurry(export.ty).parameters;
        Entry { binding: export.binding, arity: parameters.len() }
    };
    let entries: Vec<Entry> = exports.iter().map(entry).collect();
    let back_end = BackEnd::new(&mut typed, is_native, &entries, &quote!(__microcaml::))?;
    let mut converter = Converter::new(typed, Form::Module);
    let Captures { expressions, bindings, statements, arguments, .. } =
        Captures::new(&mut converter, &back_end, &BTreeMap::new())?;

    let mut contents = Contents::default();
    for id in converter.types().declarations_from(DeclarationId::FIRST_DECLARED) {
        let prefix = converter.types()[id].prefix.clone();
        contents.inner(prefix.split_terminator('.')).types.extend(converter.export_type(id));
    }
    for (export, function) in exports.iter().zip(&back_end.lowered.exports) {
        converter.check_size(export.ty, export.span)?;
        let rust = names::member(&export.name).to_string();
        let tokens = export_function(&mut converter, &back_end, export, *function);
        let name = export.path();
        let functions = &mut contents.inner(export.modules.iter().map(|name| &**name)).functions;
        if let Some((first, _)) = functions.insert(rust.clone(), (name.clone(), tokens)) {
            let problem = HostProblem::NameClash { first, second: name, rust };
            return Err(converter.typed.host_error(problem, export.span));
        }
    }
    let types = converter.items()?;
    for (name, record) in converter.export_records() {
        // A type that the script names itself comes before one that we named.
        contents.types.entry(name).or_insert(record);
    }
    let contents = contents.tokens();
    let session = local("session");
    let new_session = back_end.new_session();
    let code = &back_end.items;
    let (start, _) = back_end.call(&quote!(#session), back_end.lowered.main, &arguments);
    let notices = &converter.typed.notices;
    let doc = "A microcaml script. Its top-level code runs once on each thread, at the first call.";
    let doc = attributes
        .iter()
        .all(|attribute| !attribute.path().is_ident("doc"))
        .then(|| quote!(#[doc = #doc]));
    let unlinted = super::unlinted();
    Ok(quote! {
        #(#attributes)*
        #doc
        #unlinted
        #[allow(dead_code, non_snake_case, non_camel_case_types, private_interfaces, private_bounds, unused_imports)]
        #visibility mod #name {
            #notices

            #contents

            #[allow(unused_mut, unused_variables)]
            mod __microcaml {
                use super::super::*;
                use super::__microcaml;
                pub(super) #code
                #types

                ::std::thread_local! {
                    pub(super) static __STATE: #runtime::ModuleState = const { #runtime::ModuleState::new() };
                }

                pub(super) fn __start() -> ::core::result::Result<#runtime::Session<'static>, #runtime::Error> {
                    match (#(#expressions,)*) {
                        (#(#bindings,)*) => {
                            let mut #session = #new_session;
                            #(#statements)*
                            #start;
                            ::core::result::Result::Ok(#session)
                        }
                    }
                }
            }
        }
    })
}

fn export_function(
    converter: &mut Converter,
    back_end: &BackEnd,
    export: &Exported,
    function: FunctionId,
) -> TokenStream {
    let runtime = converter.typed.runtime;
    let name = names::member(&export.name);
    let state = local("state");
    let result = local("result");
    let Signature { parameters, result: result_type } = converter.types().uncurry(export.ty);
    let mut generics = converter.generic_variables(export.ty, result_type);
    let reps = back_end.parameters(function);
    let session = local("session");
    let labels = converter.types().labels(export.ty);
    let mut taken = BTreeSet::new();
    let mut lends = false;
    let mut declared = Vec::new();
    let mut statements = Vec::new();
    let mut arguments = Vec::new();
    for (index, (ty, rep)) in parameters.iter().zip(reps).enumerate() {
        let own = labels[index].name().filter(|own| !own.starts_with("argument"));
        let own = own.map(|own| names::member(own)).filter(|own| taken.insert(own.clone()));
        let name = own.unwrap_or_else(|| names::member(&format!("argument{}", index + 1)));
        let argument = local(format_args!("value{index}"));
        let Parameter { rust_type, generic, value, is_lent } =
            converter.module_parameter(*ty, &name, index, rep, &session);
        let is_omitted = converter.rust_parameters(&parameters).is_empty();
        declared.extend((!is_omitted).then(|| quote!(#name: #rust_type)));
        statements.extend(is_omitted.then(|| quote!(let #name = ();)));
        statements.push(quote!(let #argument = #value;));
        generics.extend(generic);
        arguments.push(quote!(#argument));
        lends |= is_lent;
    }
    let lender = lends.then(|| quote!(let mut #session = #runtime::Session::within(::core::clone::Clone::clone(#state));));
    let (call, rep) =
        back_end.call(&if lends { quote!(#session) } else { quote!(#state) }, function, &arguments);
    let rust_type = converter.result_type(result_type);
    let value = converter.result(result_type, &result, rep, &quote!(#state));
    let signature =
        format!("`{} : {}`", export.name, converter.typed.compiler.type_text(export.ty));
    let doc = converter
        .typed
        .script
        .doc_before(export.span)
        .map_or(signature.clone(), |doc| format!("{doc}\n\n{signature}"));
    quote! {
        #[doc = #doc]
        #[inline]
        pub fn #name<#(#generics),*>(#(#declared),*) -> ::core::result::Result<#rust_type, #runtime::Error> {
            #runtime::ModuleState::with(&__microcaml::__STATE, __microcaml::__start, move |#state| {
                #lender
                #(#statements)*
                let #result = #call;
                ::core::result::Result::Ok(#value)
            })
        }
    }
}
