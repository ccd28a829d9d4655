//! A script that has been checked.

use microcaml_compiler::diagnostic::{Diagnostic, Severity};
use microcaml_compiler::source::Span;
use microcaml_compiler::{Checked, Compiler, HostPath, HostProblem, Node, meter};
use proc_macro2::{TokenStream, TokenTree};

use super::{Script, dependencies, warning};
use crate::input::Input;

/// Each is a `compile_error!`.
pub(crate) type Errors = Vec<TokenStream>;

/// A well-typed script, and what is needed to write its Rust.
pub(crate) struct Typed<'a> {
    pub(crate) compiler: Compiler,
    pub(crate) checked: Checked,
    pub(crate) script: &'a Script,
    pub(crate) runtime: &'a TokenStream,
    /// Items that only have effects: warnings, and the dependency on a file.
    pub(crate) notices: TokenStream,
}

impl<'a> Typed<'a> {
    pub(crate) fn check(
        script: &'a Script,
        Input { runtime, options, .. }: &'a Input,
    ) -> Result<Typed<'a>, Errors> {
        let is_error = |diagnostic: &&Diagnostic| diagnostic.severity() == Severity::Error;
        if let Some(error) = script.diagnostics.iter().find(is_error) {
            return Err(vec![script.own_error(error)]);
        }
        let mut compiler = Compiler::new(options.language.unwrap_or_default());
        compiler.find_modules_in(script.module_files());
        let (explanation, checked) = match options.explain {
            Some(_) => compiler.explain(script.source.clone()),
            None => (None, compiler.check(script.source.clone())),
        };
        let explanation = explanation
            .map(|explanation| format!("\n\n{}", explanation.to_text(&script.source).trim_end()));
        let checked = checked.map_err(|errors| {
            // The explanation goes with the first error.
            let addenda = explanation.as_deref().into_iter().chain(std::iter::repeat(""));
            errors
                .iter()
                .zip(addenda)
                .map(|(error, addendum)| script.error(error, compiler.sources(), addendum))
                .collect::<Errors>()
        })?;
        let warnings = script.diagnostics.iter().chain(&checked.warnings);
        let mut notices: TokenStream =
            warnings.map(|warning| script.warning(warning, compiler.sources())).collect();
        if let Some((option, text)) = options.explain.zip(explanation) {
            notices.extend(warning("microcaml_explanation", &text, option));
        }
        notices.extend(dependencies(compiler.sources()));
        Ok(Typed { compiler, checked, script, runtime, notices })
    }

    /// The runtime's path, for code that rustc should place at `span`. A path that started at the
    /// macro's own `$crate` would have its errors put on the whole invocation.
    pub(crate) fn runtime_at(&self, span: proc_macro2::Span) -> TokenStream {
        let place = |mut token: TokenTree| {
            token.set_span(token.span().located_at(span));
            token
        };
        self.runtime.clone().into_iter().map(place).collect()
    }

    /// The Rust path or expression that `path` starts with.
    pub(crate) fn host_root(&self, path: &HostPath) -> syn::Result<TokenStream> {
        self.script.host_root(path, self.compiler.sources())
    }

    /// Whether the script's result has a function in it.
    pub(crate) fn gives_function(&mut self) -> bool {
        let mut pending = Vec::from_iter(self.checked.interface.result);
        while let Some(ty) = pending.pop().filter(|_| meter::spend(4)) {
            match self.compiler.types().view(ty) {
                Node::Arrow(..) => return true,
                node => pending.extend(node.children()),
            }
        }
        false
    }

    pub(crate) fn warn(&mut self, problem: HostProblem, span: Span) {
        self.notices.extend(self.script.warning(&problem.at(span), self.compiler.sources()));
    }

    pub(crate) fn errors(&self, diagnostics: &[Diagnostic]) -> Errors {
        diagnostics
            .iter()
            .map(|diagnostic| self.script.error(diagnostic, self.compiler.sources(), ""))
            .collect()
    }

    pub(crate) fn host_error(&self, problem: HostProblem, span: Span) -> Errors {
        self.errors(&[problem.at(span)])
    }
}
