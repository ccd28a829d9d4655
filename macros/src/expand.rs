//! One expansion, from the script to its Rust or its errors.

use microcaml_compiler::diagnostic::{Diagnostic, HostProblem, Problem};
use microcaml_compiler::source::Span;
use microcaml_compiler::{Checked, Compiler};
use proc_macro2::{TokenStream, TokenTree};
use quote::quote;

use crate::input::{Input, Wanted};
use crate::script::{self, Script};
use crate::{expression, module};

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
    expand_script(&input).unwrap_or_else(|errors| match &input.wanted {
        // rustc does not complain of names missing from a module in which a macro failed.
        Wanted::Module(header) => {
            let (visibility, name) = (&header.visibility, &header.name);
            quote!(#visibility mod #name { #(#errors)* })
        }
        // The last error stands for the value, and has a type that fits anywhere.
        Wanted::Value | Wanted::Type => match errors.split_last() {
            Some((last, others)) => quote!({ #(#others)* let failed = #last; failed }),
            None => TokenStream::new(),
        },
    })
}

fn expand_script(
    Input { runtime, options, wanted, script }: &Input,
) -> Result<TokenStream, Errors> {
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
    let notices = checked
        .warnings
        .iter()
        .map(|warning| script.warning(warning))
        .chain(explained)
        .chain(script.dependency())
        .collect();
    let mut expansion =
        Expansion { compiler, checked: &checked, script, runtime, native: options.native, notices };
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
