//! A macro that gives a value.

use std::collections::BTreeMap;

use proc_macro2::TokenStream;
use quote::quote;

use super::back_end::BackEnd;
use super::captures::Captures;
use crate::convert::{Converter, Form};
use crate::names::local;
use crate::script::typed::{Errors, Typed};

pub(crate) fn expand(mut typed: Typed, is_native: bool) -> Result<TokenStream, Errors> {
    // A closure outlives the expansion, and a loan would tie it to what is captured.
    let can_lend = !typed.checked.interface.requirements.is_empty() && !typed.gives_function();
    let loans =
        if can_lend { typed.compiler.lend_arrays(&mut typed.checked) } else { BTreeMap::new() };
    let back_end = BackEnd::new(&mut typed, is_native, &[], &TokenStream::new())?;
    let runtime = typed.runtime;
    let result_type = typed.checked.interface.result;
    let mut converter = Converter::new(typed, Form::Expression);
    let Captures { expressions, bindings, statements, arguments, lends, write_backs } =
        Captures::new(&mut converter, &back_end, &loans)?;

    let session = local("session");
    let result = local("result");
    let (mut call, rep) = back_end.call(&quote!(#session), back_end.lowered.main, &arguments);
    if !write_backs.is_empty() {
        // What a script wrote before it failed is written back too.
        let written = local("written");
        call = quote!({
            let #result = #runtime::convert::attempt(|| ::core::result::Result::Ok(#call));
            let #written = ::core::result::Result::Ok(()) #(.and(#write_backs))*;
            #result.and_then(|#result| #written.map(|()| #result))?
        });
    }
    let mut variables = Vec::new();
    let mut share = None;
    let mut value = quote!(());
    if let Some(ty) = result_type {
        converter.check_size(ty, converter.typed.checked.source.span())?;
        variables = converter.infer_variables(ty);
        share = converter
            .gives_function(ty)
            .then(|| quote!(let #session = ::std::rc::Rc::new(#session);));
        value = converter.result(ty, &result, rep, &quote!(#session));
    }
    let types = converter.items()?;
    let code = &back_end.items;
    let new_session = match back_end.is_stateless && !lends && share.is_none() {
        true => quote!(#runtime::TrimOnDrop),
        false => back_end.new_session(),
    };
    let notices = &converter.typed.notices;
    let mutability = (!arguments.is_empty()).then(|| quote!(#[allow(unused_mut)]));
    let session_pattern =
        if arguments.is_empty() { quote!(#session) } else { quote!(mut #session) };
    let body = quote!({
        #code
        #types
        #runtime::convert::attempt(|| {
            #(#variables)*
            #mutability
            let #session_pattern = #new_session;
            #(#statements)*
            #share
            let #result = #call;
            ::core::result::Result::Ok(#value)
        })
    });
    let outcome = local("outcome");
    let unlinted = super::unlinted();
    let body = quote!({ #notices #unlinted let #outcome = #body; #outcome });
    // The user's expressions are evaluated out here, where `?` and `.await` mean what they usually
    // do, and where none of the items above can hide a name.
    Ok(if expressions.is_empty() {
        body
    } else {
        quote!(match (#(#expressions,)*) { (#(#bindings,)*) => #body })
    })
}
