//! Runs a program in the evaluator.

use std::io::{self, Write};
use std::sync::Arc;

use microcaml_compiler::ide::Document;
use microcaml_compiler::source::Source;
use microcaml_compiler::{Compiler, Detail, Diagnostics, emit};
use microcaml_runtime::{Console, ErrorKind, Limits, Program, Session, library};
use wasm_bindgen::prelude::wasm_bindgen;

const MEMORY: usize = 256 << 20;

#[wasm_bindgen]
extern "C" {
    /// A character may be split between two calls.
    #[wasm_bindgen(js_namespace = playground)]
    fn print(bytes: &[u8]);
}

struct Output;

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        print(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// The line for the program's last value, if it has one, or why it gave none.
pub(crate) fn run(document: &Document) -> Result<Option<String>, String> {
    let mut compiler = Compiler::new(document.language);
    let in_words = |errors: Diagnostics, compiler: &Compiler| {
        Vec::from_iter(errors.iter().map(|error| error.to_text(compiler.sources()))).join("\n")
    };
    let checked = compiler
        .check(Source::clone(&document.source))
        .map_err(|errors| in_words(errors, &compiler))?;
    let unmet = compiler.unmet_requirements(&checked);
    let lowered = if unmet.is_empty() { compiler.lower(&checked, &[]) } else { Err(unmet) };
    let lowered = lowered.map_err(|errors| in_words(errors, &compiler))?;
    let mut code = Default::default();
    let mut primitives = Vec::new();
    emit(&lowered.program, compiler.sources(), &mut code, &mut primitives);
    code.primitives = library::entries(&primitives);
    checked.within_budget().map_err(|errors| in_words(errors, &compiler))?;

    let session = Session::new(Program::Loaded(Arc::new(code)));
    let console = Console::new().input(io::empty()).output(Output).error_output(Output);
    let start = || session.start(lowered.main, &mut []).map_err(|unwind| session.error(unwind));
    match console.run(|| Limits::new().memory(MEMORY).run(start)) {
        Ok(value) => Ok(compiler.result_line(&checked, &value, Detail::Toplevel)),
        Err(error) if error.kind() == ErrorKind::Exit(0) => Ok(None),
        Err(error) => Err(error.to_string()),
    }
}
