//! A compiler together with the session that runs what it compiles.

use std::error::Error as _;
use std::io;
use std::sync::Arc;

use microcaml_compiler::diagnostic::{Code, Diagnostic};
use microcaml_compiler::source::Span;
use microcaml_compiler::{Checked, Compiler, Language, Target, emit};
use microcaml_runtime::library::{self, Primitive};
use microcaml_runtime::{Error, ErrorKind, Frame, Outcome, Program, Session};

use crate::output::{Output, Stop};

pub(crate) struct Machine {
    pub(crate) compiler: Compiler,
    pub(crate) session: Session<'static>,
    primitives: Vec<&'static Primitive>,
}

impl Machine {
    pub(crate) fn new(language: Language, target: Target) -> Machine {
        let mut compiler = Compiler::new(language);
        compiler.set_target(target);
        Machine {
            compiler,
            session: Session::new(Program::Loaded(Arc::default())),
            primitives: Vec::new(),
        }
    }

    /// Runs a program, unless it needs a host or is past a limit of the compiler's.
    pub(crate) fn run(&mut self, checked: &Checked, output: &Output) -> Result<Outcome, Stop> {
        let unmet = self.compiler.unmet_requirements(checked);
        let lowered = if unmet.is_empty() { self.compiler.lower(checked, &[]) } else { Err(unmet) };
        let lowered = lowered.map_err(|errors| output.reject(&errors, self.compiler.sources()))?;
        if let Some(code) = self.session.code_mut() {
            emit(&lowered.program, self.compiler.sources(), code, &mut self.primitives);
            code.primitives = library::entries(&self.primitives);
        }
        checked
            .within_budget()
            .map_err(|errors| output.reject(&errors, self.compiler.sources()))?;
        Ok(output.console().run(|| self.session.start(lowered.main, &mut [])))
    }

    /// Reports a run-time error, unless it is only a way of ending.
    pub(crate) fn fail(&self, error: &Error, output: &Output) -> Stop {
        let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
        if cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
            return Stop::Exit(0);
        }
        if let ErrorKind::Exit(code) = error.kind() {
            return Stop::Exit(code as u8);
        }
        let mut diagnostic = Diagnostic::new(Code::RunTime, error.message());
        if let Some(place) = error.location() {
            diagnostic =
                diagnostic.label(Span { start: place.span.start, end: place.span.end }, "");
        }
        diagnostic.notes.extend(trace(error));
        output.report(&[diagnostic], self.compiler.sources());
        Stop::Failed
    }
}

/// A line for each call, unless the error's own place says it all. A run of equal ones has one line.
fn trace(error: &Error) -> Vec<String> {
    let line = |run: &[Frame]| match run {
        [frame] => format!("in {frame}"),
        _ => format!("in {}, again and again", run[0]),
    };
    let frames = Some(error.trace()).filter(|frames| frames.len() > 1).unwrap_or_default();
    frames.chunk_by(Frame::eq).map(line).collect()
}
