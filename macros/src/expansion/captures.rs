//! `$name` and `$(expression)`. The script was inferred in advance, and rustc does the linking:
//! each capture becomes Rust that compiles only if the host's value has the type that is needed.

use std::collections::{BTreeMap, HashSet};

use microcaml_compiler::{HostPath, HostProblem, Loan, Rep, Requirement, Signature, Type};
use microcaml_runtime::Location;
use proc_macro2::{Delimiter, Group, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use super::back_end::BackEnd;
use crate::convert::{Converter, Form};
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
    /// Whether any needs the session.
    pub(crate) lends: bool,
    /// Each writes a `$(&mut …)` back, and is a `Converted<()>`.
    pub(crate) write_backs: Vec<TokenStream>,
}

/// One requirement, with all that decides how it crosses.
struct Capture<'c> {
    index: usize,
    requirement: &'c Requirement,
    rep: Rep,
    loan: Option<&'c Loan>,
    /// Whether it is a function whose result need not cross.
    is_discarded: bool,
}

impl Captures {
    /// `loans` are the arrays that are read in place, by their position among the requirements.
    pub(crate) fn new(
        converter: &mut Converter,
        back_end: &BackEnd,
        loans: &BTreeMap<usize, Loan>,
    ) -> Result<Captures, Errors> {
        let requirements = converter.typed.checked.interface.requirements.clone();
        let too_large = requirements
            .iter()
            .filter_map(|needed| converter.check_size(needed.ty, needed.path.span()).err());
        let mut errors: Errors = too_large.flatten().collect();
        if !errors.is_empty() {
            return Err(errors);
        }
        let types: Vec<Type> = requirements.iter().map(|requirement| requirement.ty).collect();
        let (statements, unused) = converter.pass_on_variables(&types);
        let mut captures = Captures { statements, ..Captures::default() };
        let reps = back_end.parameters(back_end.lowered.main);
        for (index, (requirement, rep)) in requirements.iter().zip(reps).enumerate() {
            let is_discarded =
                requirement.is_discarded || returns_one_of(converter, requirement.ty, &unused);
            let capture =
                Capture { index, requirement, rep, loan: loans.get(&index), is_discarded };
            errors.extend(
                check(converter, &capture)
                    .and_then(|()| captures.add(converter, &capture))
                    .err()
                    .into_iter()
                    .flatten(),
            );
        }
        if errors.is_empty() { Ok(captures) } else { Err(errors) }
    }

    fn add(&mut self, converter: &mut Converter, capture: &Capture) -> Result<(), Errors> {
        let Capture { index, requirement: Requirement { path, ty, may_change, .. }, .. } = *capture;
        let Typed { runtime, script, .. } = converter.typed;
        let mut root =
            converter.typed.host_root(path).map_err(|error| vec![error.into_compile_error()])?;
        let span = script.site_of(path.span());
        let is_function = !converter.types().uncurry(*ty).parameters.is_empty();
        let is_changed = *may_change && path.is_lent_mutably() && capture.loan.is_none();
        let is_written_back = is_changed && converter.form == Form::Expression;
        if is_changed && converter.runs_later() {
            converter.typed.warn(HostProblem::LateWrite { path: path.to_string() }, path.span());
        }
        if path.is_expression() {
            let mut name = local(format_args!("expression{index}"));
            let mut expression = Group::new(Delimiter::Parenthesis, root);
            name.set_span(span);
            expression.set_span(span);
            self.expressions.push(if is_function || is_written_back {
                quote!(#expression)
            } else {
                quote!(&#expression)
            });
            self.bindings.push(if is_function { quote!(mut #name) } else { quote!(#name) });
            root = if is_written_back {
                quote_spanned!(span=> (*#name))
            } else {
                name.into_token_stream()
            };
        }
        let fields = path
            .fields
            .iter()
            .map(|field| names::identifier(&field.name, script.last_token(field.span)));
        let place = quote_spanned!(span=> #root #(.#fields)*);
        let value = match is_function {
            true => lend(converter, capture, &place, span),
            false => data(converter, capture, &place, span),
        };
        let name = local(format_args!("capture{index}"));
        self.lends |= is_function || capture.loan.is_some();
        self.statements.push(quote!(let #name = #value;));
        if is_written_back {
            let watched = local(format_args!("changes{index}"));
            let changes = local("changes");
            let writes = converter.write_back(*ty, quote!((&mut #place)), span);
            self.statements
                .push(quote!(let #watched = #runtime::convert::Changes::watch(&#name)?;));
            self.write_backs.push(placed(
                converter,
                path,
                quote!({ let #changes = #watched; #writes ::core::result::Result::Ok(()) }),
            ));
        }
        self.arguments.push(name.into_token_stream());
        Ok(())
    }
}

fn returns_one_of(converter: &mut Converter, ty: Type, variables: &HashSet<Type>) -> bool {
    let Signature { parameters, result } = converter.types().uncurry(ty);
    !parameters.is_empty() && variables.contains(&converter.types().expand(result))
}

/// The result of `conversion`, which may use `?`, with an error that names the place of `path`.
fn placed(converter: &Converter, path: &HostPath, conversion: TokenStream) -> TokenStream {
    let runtime = converter.typed.runtime;
    let Location { file, line, column, .. } =
        converter.typed.compiler.sources().locate(path.span());
    let file = &*file;
    let fields = path.fields.iter().map(|field| &*field.name);
    quote!(#runtime::convert::at(#runtime::convert::attempt(|| #conversion), #file, #line, #column, &[#(#fields),*]))
}

/// The script's value for the data at `place`.
fn data(
    converter: &mut Converter,
    capture: &Capture,
    place: &TokenStream,
    span: Span,
) -> TokenStream {
    let Requirement { path, ty, .. } = capture.requirement;
    let runtime = converter.typed.runtime;
    let reference = quote_spanned!(span=> &(#place));
    if let Some(loan) = capture.loan {
        let [session, request, mut lent] = ["session", "request", "lent"].map(local);
        lent.set_span(span);
        let answer = converter.answer(*ty, &quote!(#lent), loan, 0, span);
        let answer = placed(converter, path, answer);
        return quote!({ let #lent = #reference; #runtime::convert::lent::lend(&mut #session, move |#request| #answer) });
    }
    let value = match converter.referent(*ty) {
        Some(content) => {
            let content = converter.capture(content, &reference, Rep::Boxed, span);
            quote!(#runtime::Value::slots_from(&mut [#content]))
        }
        None => converter.capture(*ty, &reference, capture.rep, span),
    };
    let converted = placed(converter, path, quote!(::core::result::Result::Ok(#value)));
    quote!(#converted?)
}

/// Refuses a type that Rust could not be checked against.
fn check(converter: &mut Converter, capture: &Capture) -> Result<(), Errors> {
    let Requirement { path, ty, .. } = capture.requirement;
    let content = converter.referent(*ty).filter(|_| path.is_lent_mutably());
    let mut crossings = converter.crossings(content.unwrap_or(*ty));
    if capture.is_discarded || capture.loan.is_some_and(|loan| loan.depths.is_empty()) {
        crossings.remove(0);
    }
    let shown = converter.typed.compiler.type_text(*ty);
    let problem = if crossings.iter().any(|(ty, _)| converter.has_type_variable(*ty)) {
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
    capture: &Capture,
    place: &TokenStream,
    span: Span,
) -> TokenStream {
    let Requirement { path, ty, .. } = capture.requirement;
    let runtime = converter.typed.runtime_at(span);
    let session = local("session");
    let values = local("values");
    let mut returned = local("returned");
    let Signature { parameters, result } = converter.types().uncurry(*ty);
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
    let value = match capture.is_discarded {
        true => quote!({ let _ = #returned; #runtime::Value::UNIT }),
        false => converter.capture(result, &quote_spanned!(span=> &#returned), Rep::Boxed, span),
    };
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
