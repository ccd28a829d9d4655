//! One expansion, from the script to its Rust or its errors.

mod back_end;
mod captures;
mod expression;
mod module;
mod outline;

use microcaml_compiler::diagnostic::{Diagnostic, HostProblem, Problem, Severity};
use microcaml_compiler::source::Span;
use microcaml_compiler::{Checked, Compiler};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::editor;
use crate::input::{Input, ModuleHeader, Wanted};
use crate::script::{self, Script};

/// A well-typed script, and what is needed to write its Rust.
pub(crate) struct Expansion<'a> {
    pub(crate) compiler: Compiler,
    pub(crate) checked: &'a Checked,
    pub(crate) script: &'a Script,
    pub(crate) runtime: &'a TokenStream,
    /// The option `#![native]`, if it is given.
    pub(crate) native: Option<proc_macro2::Span>,
    /// Items that only have effects: warnings, and the dependency on a file.
    pub(crate) notices: TokenStream,
}

/// Each is a `compile_error!`.
pub(crate) type Errors = Vec<TokenStream>;

impl Expansion<'_> {
    /// The runtime's path, for code that rustc should place at `span`. A path that started at the
    /// macro's own `$crate` would have its errors put on the whole invocation.
    pub(crate) fn runtime_at(&self, span: proc_macro2::Span) -> TokenStream {
        let place = |mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        self.runtime.clone().into_iter().map(place).collect()
    }

    pub(crate) fn errors(&self, diagnostics: &[Diagnostic]) -> Errors {
        diagnostics.iter().map(|diagnostic| self.script.error(diagnostic, "")).collect()
    }

    pub(crate) fn host_error(&self, problem: HostProblem, span: Span) -> Errors {
        self.errors(&self.compiler.describe(vec![Problem::Host(problem).at(span)]))
    }
}

/// Generated code is placed on the user's tokens, where Clippy would take it for the user's own.
pub(crate) fn unlinted() -> TokenStream {
    quote!(#[allow(clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)])
}

pub(crate) fn expand(input: Input) -> TokenStream {
    let expansion = expand_script(&input);
    let outline = editor::is_expanding()
        .then(|| outline::captures(&input.script, expansion.is_err()))
        .flatten();
    let expansion = expansion.unwrap_or_else(|errors| stand_in(&input, &errors));
    match (outline, &input.wanted) {
        (Some(outline), Wanted::Value) => quote!({ #outline; #expansion }),
        (Some(outline), Wanted::Module(_)) => quote!(const _: () = #outline; #expansion),
        _ => expansion,
    }
}

/// What a macro expands to when its input is not even a script.
pub(crate) fn refuse(misuse: syn::Error, is_item: bool) -> TokenStream {
    let error = misuse.into_compile_error();
    if editor::is_expanding() && !is_item { quote!({ #error loop {} }) } else { error }
}

/// What a wrong script expands to: its errors, and nothing that could cause another.
fn stand_in(Input { wanted, runtime, .. }: &Input, errors: &Errors) -> TokenStream {
    match (wanted, errors.split_last()) {
        // rustc does not complain of names missing from a module in which a macro failed.
        (Wanted::Module(ModuleHeader { visibility, name, .. }), _) => {
            quote!(#visibility mod #name { #(#errors)* })
        }
        // rust-analyzer expands an error to nothing, which is no expression.
        (Wanted::Value, _) if editor::is_expanding() => quote!({
            #(#errors)*
            let failed: ::core::result::Result<_, #runtime::Error> = loop {};
            failed
        }),
        (Wanted::Type, _) if editor::is_expanding() => quote!({ #(#errors)* "" }),
        // The last error stands for the value, and has a type that fits anywhere.
        (Wanted::Value | Wanted::Type, Some((last, others))) => {
            quote!({ #(#others)* let failed = #last; failed })
        }
        (Wanted::Value | Wanted::Type, None) => TokenStream::new(),
    }
}

fn expand_script(
    Input { runtime, options, wanted, script }: &Input,
) -> Result<TokenStream, Errors> {
    let is_error = |diagnostic: &&Diagnostic| diagnostic.severity() == Severity::Error;
    if let Some(error) = script.diagnostics.iter().find(is_error) {
        return Err(vec![script.error(error, "")]);
    }
    let mut compiler = Compiler::new(options.language.unwrap_or_default());
    let (explanation, checked) = match options.explain {
        Some(_) => compiler.explain(script.source.clone()),
        None => (None, compiler.check(script.source.clone())),
    };
    let explanation =
        explanation.map(|it| format!("\n\n{}", it.to_text(&script.source).trim_end()));
    let checked = checked.map_err(|errors| {
        let addenda = explanation.as_deref().into_iter().chain(std::iter::repeat(""));
        errors
            .iter()
            .zip(addenda)
            .map(|(error, addendum)| script.error(error, addendum))
            .collect::<Errors>()
    })?;
    let explained = options
        .explain
        .zip(explanation)
        .map(|(span, text)| script::warning("microcaml_explanation", &text, span));
    let notices = script
        .diagnostics
        .iter()
        .chain(&checked.warnings)
        .map(|warning| script.warning(warning))
        .chain(explained)
        .chain(script.dependency())
        .collect();
    // Both back ends give the same Rust types, and the evaluator's code is the quicker to analyse.
    let native = options.native.filter(|_| !editor::is_expanding());
    let mut expansion = Expansion { compiler, checked: &checked, script, runtime, native, notices };
    match wanted {
        Wanted::Value => expression::expand(expansion),
        Wanted::Module(header) => module::expand(expansion, header),
        Wanted::Type => {
            let compiler = &mut expansion.compiler;
            let (text, notices) = (
                compiler
                    .result_text(&checked)
                    .unwrap_or_else(|| compiler.signature(&checked).join("\n")),
                expansion.notices,
            );
            Ok(if notices.is_empty() { quote!(#text) } else { quote!({ #notices #text }) })
        }
    }
}
