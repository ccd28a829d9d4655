//! `$name` and `$(expression)`. The script was inferred in advance, and rustc does the linking:
//! each capture becomes Rust that compiles only if the host's value has the type that is needed.

use microcaml_compiler::{HostPath, HostProblem, Requirement, Signature, Type};
use microcaml_runtime::Location;
use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use super::back_end::BackEnd;
use crate::convert::{Converter, Direction};
use crate::names::{self, local};
use crate::script::typed::{Errors, Typed};

#[derive(Default)]
pub(crate) struct Captures {
    /// Each `$(…)`, to be evaluated first, and the pattern that names its value.
    pub(crate) expressions: Vec<TokenStream>,
    pub(crate) bindings: Vec<TokenStream>,
    /// Convert the captures. They need a mutable `session`.
    pub(crate) statements: Vec<TokenStream>,
    /// What to pass to the script's `main`.
    pub(crate) arguments: Vec<TokenStream>,
    /// Whether any is a function.
    pub(crate) lends: bool,
}

impl Captures {
    pub(crate) fn new(converter: &mut Converter, back_end: &BackEnd) -> Result<Captures, Errors> {
        let mut captures = Captures::default();
        let mut errors = Errors::new();
        let Typed { runtime, script, .. } = converter.typed;
        let requirements = converter.typed.checked.interface.requirements.clone();
        let reps = back_end.parameters(back_end.lowered.main);
        for (index, (requirement, rep)) in requirements.iter().zip(reps).enumerate() {
            let Requirement { path, ty } = requirement;
            let root = check(converter, requirement).and_then(|()| {
                converter.typed.host_root(path).map_err(|error| vec![error.into_compile_error()])
            });
            let Ok(mut root) = root.map_err(|found| errors.extend(found)) else { continue };
            let span = script.site_of(path.span());
            let is_function = !converter.types().uncurry(*ty).parameters.is_empty();
            captures.lends |= is_function;
            if path.is_expression() {
                let mut name = local(format_args!("expression{index}"));
                let mut expression = Group::new(Delimiter::Parenthesis, root);
                name.set_span(span);
                expression.set_span(span);
                captures.expressions.push(if is_function {
                    quote!(#expression)
                } else {
                    quote!(&#expression)
                });
                captures.bindings.push(if is_function { quote!(mut #name) } else { quote!(#name) });
                root = name.into_token_stream();
            }
            let fields = path
                .fields
                .iter()
                .map(|field| names::identifier(&field.name, script.last_token(field.span)));
            let place = quote_spanned!(span=> #root #(.#fields)*);
            let name = local(format_args!("capture{index}"));
            captures.statements.push(if is_function {
                let function = lend(converter, path, *ty, &place, span);
                quote!(let #name = #function;)
            } else {
                let value = converter.capture(*ty, &quote_spanned!(span=> &(#place)), rep, span);
                let Location { file, line, column, .. } = converter.typed.compiler.sources().locate(path.span());
                let file = &*file;
                quote!(let #name = #runtime::convert::at(#runtime::convert::attempt(|| ::core::result::Result::Ok(#value)), #file, #line, #column)?;)
            });
            captures.arguments.push(name.into_token_stream());
        }
        if errors.is_empty() { Ok(captures) } else { Err(errors) }
    }
}

/// Refuses a type that Rust could not be checked against.
fn check(converter: &mut Converter, Requirement { path, ty }: &Requirement) -> Result<(), Errors> {
    converter.check_size(*ty, path.span())?;
    let shown = converter.typed.compiler.type_text(*ty);
    let Signature { parameters, result } = converter.types().uncurry(*ty);
    let mut crossings = vec![(result, Direction::ToScript)];
    for parameter in parameters {
        // A parameter that is a function is a callback, whose own parameters come from Rust.
        let Signature { parameters: given, result: taken } = converter.types().uncurry(parameter);
        crossings.extend(
            given
                .into_iter()
                .map(|ty| (ty, Direction::ToScript))
                .chain([(taken, Direction::ToRust)]),
        );
    }
    let problem = if converter.has_type_variable(*ty) {
        HostProblem::Unsettled { path: path.to_string(), ty: shown }
    } else if let Some(reason) =
        crossings.into_iter().find_map(|(ty, direction)| converter.obstacle(ty, direction))
    {
        HostProblem::CannotCross { ty: shown, reason }
    } else {
        return Ok(());
    };
    Err(converter.typed.host_error(problem, path.span()))
}

/// Lends the Rust function at `place` to the session.
fn lend(
    converter: &mut Converter,
    path: &HostPath,
    ty: Type,
    place: &TokenStream,
    span: Span,
) -> TokenStream {
    let runtime = converter.typed.runtime_at(span);
    let session = local("session");
    let values = local("values");
    let mut returned = local("returned");
    let Signature { parameters, result } = converter.types().uncurry(ty);
    let mut statements = Vec::new();
    let mut arguments = Vec::new();
    let must_wait = parameters.iter().any(|parameter| converter.may_be_deep(*parameter));
    for (index, parameter) in converter.rust_parameters(&parameters).iter().enumerate() {
        let (statement, argument) = converter.host_argument(
            *parameter,
            &quote!((&#values[#index])),
            local(format_args!("argument{index}")),
            &quote!(#session),
            span,
            must_wait,
        );
        statements.push(statement);
        arguments.push(argument);
    }
    let callee =
        if path.fields.is_empty() { place.clone() } else { quote_spanned!(span=> (#place)) };
    let mut call = quote_spanned!(span=> #callee(#(#arguments),*));
    if !converter.is_result(result) {
        call = quote_spanned!(span=> #runtime::convert::host::Returned(::core::option::Option::Some(#call)).split()?);
    }
    returned.set_span(span);
    let value = converter.capture(
        result,
        &quote_spanned!(span=> &#returned),
        microcaml_compiler::Rep::Boxed,
        span,
    );
    let arity = parameters.len();
    let capture = path.is_expression().then(|| quote!(move));
    quote! {
        #session.lend_mut(#arity, #capture |#session, #values| {
            #[allow(unused_imports)]
            use #runtime::convert::host::{SplitDisplay as _, SplitPlain as _};
            #(#statements)*
            let #returned = #call;
            ::core::result::Result::Ok(#value)
        })
    }
}
