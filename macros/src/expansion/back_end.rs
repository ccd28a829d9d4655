//! The script's code as Rust items, and the calls into it.

use microcaml_compiler::{Entry, Lowered, Rep, Target, emit, native};
use microcaml_runtime::code::{Code, FunctionId};
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use crate::script::typed::{Errors, Typed};

pub(crate) struct BackEnd {
    pub(crate) lowered: Lowered,
    /// The module `__microcaml_code`.
    pub(crate) items: TokenStream,
    is_native: bool,
    /// Whether its calls need no session.
    pub(crate) is_stateless: bool,
    runtime: TokenStream,
    /// The path of that module, from wherever a call is written.
    path: TokenStream,
}

impl BackEnd {
    pub(crate) fn new(
        typed: &mut Typed,
        is_native: bool,
        entries: &[Entry],
        prefix: &TokenStream,
    ) -> Result<BackEnd, Errors> {
        let Typed { compiler, checked, runtime, .. } = typed;
        compiler.set_target(if is_native { Target::Native } else { Target::Evaluator });
        let lowered = match compiler.lower(checked, entries) {
            Ok(lowered) => lowered,
            Err(errors) => return Err(typed.errors(&errors)),
        };
        let text = if is_native {
            let entries = [&[lowered.main], &lowered.exports[..]].concat();
            native::generate(&lowered.program, compiler.sources(), &entries)
        } else {
            let mut code = Code::default();
            let mut primitives = Vec::new();
            emit(&lowered.program, compiler.sources(), &mut code, &mut primitives);
            let entries: String = primitives
                .iter()
                .map(|primitive| native::primitive_path(primitive) + "::entry, ")
                .collect();
            let bytes = Literal::byte_string(&code.encode());
            format!("pub static PROGRAM: rt::Embedded = rt::Embedded::new({bytes}, &[{entries}]);")
        };
        if let Err(errors) = checked.within_budget() {
            return Err(typed.errors(&errors));
        }
        // rustc's lexer alone, since proc-macro2 would first check the text with its own.
        let code = TokenStream::from(
            text.parse::<proc_macro::TokenStream>().expect("generated code has balanced brackets"),
        );
        let items = quote! {
            mod __microcaml_code {
                #![allow(warnings)]
                use #runtime as rt;
                #code
            }
        };
        Ok(BackEnd {
            is_stateless: is_native && native::is_stateless(&lowered.program),
            lowered,
            items,
            is_native,
            runtime: (*runtime).clone(),
            path: quote!(#prefix __microcaml_code),
        })
    }

    pub(crate) fn new_session(&self) -> TokenStream {
        let BackEnd { runtime, path, .. } = self;
        let kind = format_ident!("{}", if self.is_native { "Native" } else { "Embedded" });
        quote!(#runtime::Session::new(#runtime::Program::#kind(&#path::PROGRAM)))
    }

    /// How a call to `function` passes each argument.
    pub(crate) fn parameters(&self, function: FunctionId) -> Vec<Rep> {
        self.lowered
            .program
            .function(function)
            .parameter_reps()
            .map(|rep| if self.is_native { rep } else { Rep::Boxed })
            .collect()
    }

    /// A call that may fail with `?`, and how it gives its result.
    pub(crate) fn call(
        &self,
        session: &TokenStream,
        function: FunctionId,
        arguments: &[TokenStream],
    ) -> (TokenStream, Rep) {
        let BackEnd { runtime, path, .. } = self;
        let number = function.0;
        if !self.is_native {
            return (
                quote!(#session.run(#runtime::code::FunctionId(#number), &mut [#(#arguments),*])?),
                Rep::Boxed,
            );
        }
        let entry = format_ident!("entry_{number}");
        let vm = crate::names::local("vm");
        let room = crate::names::local("room");
        let run = match self.is_stateless {
            true => quote!(#runtime::Session::run_stateless),
            false => quote!(#session.run_native),
        };
        let call =
            quote!(#run(&#path::PROGRAM, |#vm, #room| #path::#entry(#vm, #room, #(#arguments),*))?);
        (call, self.lowered.program.function(function).result)
    }
}
