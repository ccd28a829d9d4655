//! The pipeline: check a text, lower it, and say what it defined and computed.

use std::collections::BTreeMap;
use std::sync::Arc;

use microcaml_runtime::{Session, Value};

use crate::base::bounds::{SOURCE_BYTES, deep};
use crate::base::diagnostic::{Diagnostic, first_few};
use crate::base::layout::{flat, wrapped};
use crate::base::source::{Source, Sources, Span};
use crate::base::{Language, ModuleFiles, meter};
use crate::explain::Explanation;
use crate::front_end::{Definitions, Interface, Program};
use crate::ir::{Lowered, Passes, Target};
use crate::ml::check::context::Checkpoint;
use crate::ml::exports::{Entry, Exported};
use crate::ml::host::Outline;
use crate::ml::host::lending::Loan;
use crate::toplevel::{self, Detail, Listing};
use crate::types::{DeclarationId, Type, Types};
use crate::{calculi, ml};

/// Why a program was rejected.
pub type Diagnostics = Vec<Diagnostic>;

/// Checks and lowers programs. Each sees the definitions of those before it, as in a REPL.
pub struct Compiler {
    definitions: Definitions,
}

/// A well-typed program.
pub struct Checked {
    /// Its text.
    pub source: Arc<Source>,
    /// What deserves a look all the same.
    pub warnings: Vec<Diagnostic>,
    /// What it needs and gives.
    pub interface: Interface,
    program: Box<dyn Program>,
}

impl Checked {
    /// Fails if what has been done with the program since has spent the meter, and so is cut short.
    pub fn within_budget(&self) -> Result<(), Diagnostics> {
        let start = self.source.span().start;
        meter::verdict(Span { start, end: start }).map_err(|error| vec![error])
    }
}

/// A state of a compiler's definitions, which must be given back to it.
#[must_use]
pub struct Savepoint {
    ml: Checkpoint,
    calculi: usize,
}

/// From text to IR. The back ends take it from there.
impl Compiler {
    /// A compiler that has seen no program.
    pub fn new(language: Language) -> Compiler {
        Compiler { definitions: Definitions::new(language) }
    }

    /// From now on, a module that an `ml` program does not define is looked for in `files`.
    pub fn find_modules_in(&mut self, files: ModuleFiles) {
        self.definitions.files = files;
    }

    /// Reads a host's interface. From now on, `$name`s have its types, and its enums are in scope.
    pub fn declare_host(&mut self, interface: Source) -> Result<(), Diagnostics> {
        meter::begin(interface.text().len());
        let Definitions { ml: context, sources, .. } = &mut self.definitions;
        let interface = sources.add_main(interface);
        deep(|| ml::declare_host(context, &interface, sources))
    }

    /// Parses a program and infers its types. One that is rejected leaves no trace.
    pub fn check(&mut self, source: Source) -> Result<Checked, Diagnostics> {
        self.check_with(source, None, None)
    }

    /// Checks a program of the `modules` language in advance, then links it with `environment`.
    pub fn check_linked(
        &mut self,
        source: Source,
        environment: Source,
    ) -> Result<Checked, Diagnostics> {
        self.check_with(source, Some(environment), None)
    }

    /// As [`Compiler::check`], and also tells how. A program that does not parse has no explanation.
    pub fn explain(
        &mut self,
        source: Source,
    ) -> (Option<Explanation>, Result<Checked, Diagnostics>) {
        let mut explanation = Explanation { language: self.language(), ..Explanation::default() };
        let checked = self.check_with(source, None, Some(&mut explanation)).and_then(|checked| {
            explanation.result = self.signature(&checked);
            checked.within_budget().map(|()| checked)
        });
        if meter::is_spent() {
            return (None, checked);
        }
        ((checked.is_ok() || !explanation.roots.is_empty()).then_some(explanation), checked)
    }

    fn check_with(
        &mut self,
        source: Source,
        environment: Option<Source>,
        explanation: Option<&mut Explanation>,
    ) -> Result<Checked, Diagnostics> {
        let lengths = [Some(&source), environment.as_ref()]
            .map(|source| source.map_or(0, |source| source.text().len()));
        meter::begin(lengths.iter().sum());
        let source = self.definitions.sources.add_main(source);
        let environment = environment.map(|environment| self.definitions.sources.add(environment));
        let savepoint = self.savepoint();
        let accepted =
            deep(|| self.definitions.check(&source, environment.as_deref(), explanation));
        let checked = accepted.and_then(|(program, warnings)| {
            let interface = program.interface(&mut self.definitions);
            let checked = Checked { source, warnings, interface, program };
            checked.within_budget().map(|()| checked)
        });
        if checked.is_ok() {
            self.keep(savepoint)
        } else {
            self.undo(savepoint)
        }
        checked
    }

    /// The top-level values of a program that no later one hides, in order.
    pub fn exports(&self, checked: &Checked) -> Vec<Exported> {
        checked.program.exports(&self.definitions)
    }

    /// Where the parts of a program's values are written.
    pub fn outline(&self, checked: &Checked) -> Outline {
        checked.program.outline()
    }

    /// The type variables whose values the program may compare or hash.
    pub fn compared_variables(&mut self, checked: &Checked) -> Vec<Type> {
        checked.program.compared_variables(&mut self.definitions)
    }

    /// Finds the requirements, by position, that are arrays which the program can read in place. Once
    /// it is lowered, it takes what `convert::lent::lend` gives for each of those.
    pub fn lend_arrays(&mut self, checked: &mut Checked) -> BTreeMap<usize, Loan> {
        checked.program.lend_arrays(&mut self.definitions)
    }

    /// An error for each thing that the program needs from outside, for where there is nothing.
    pub fn unmet_requirements(&self, checked: &Checked) -> Diagnostics {
        first_few(checked.program.unmet_requirements(&self.definitions))
    }

    /// From now on, programs are lowered for `target`.
    pub fn set_target(&mut self, target: Target) {
        self.definitions.linkage.target = target;
    }

    /// From now on, the optimizer runs only `passes`. Tests compare programs with and without each.
    pub fn set_passes(&mut self, passes: Passes) {
        self.definitions.linkage.passes = passes;
    }

    /// Lowers a program, with a function for each of `entries`.
    pub fn lower(&mut self, checked: &Checked, entries: &[Entry]) -> Result<Lowered, Diagnostics> {
        let lowered = deep(|| checked.program.lower(&mut self.definitions, entries));
        let lowered = lowered.map_err(|error| vec![error])?;
        checked.within_budget().map(|()| lowered)
    }

    /// The language that it reads.
    pub fn language(&self) -> Language {
        self.definitions.ml.language
    }

    /// Every text that it has been given.
    pub fn sources(&self) -> &Sources {
        &self.definitions.sources
    }

    /// The types of its programs.
    pub fn types(&mut self) -> &mut Types {
        &mut self.definitions.ml.types
    }
}

/// What `check` and the REPL print.
impl Compiler {
    /// A line for each thing that the program needs, defines or computes.
    pub fn signature(&mut self, checked: &Checked) -> Vec<String> {
        checked.program.signature(&mut self.definitions).iter().map(|line| flat(line)).collect()
    }

    /// The type of the expression that a program ends with.
    pub fn result_text(&mut self, checked: &Checked) -> Option<String> {
        checked.program.show_result_type(&mut self.definitions).as_deref().map(flat)
    }

    /// The line for the value that a program ends with, unless it has none.
    pub fn result_line(
        &mut self,
        checked: &Checked,
        value: &Value,
        detail: Detail,
    ) -> Option<String> {
        self.marked_result(checked, value, detail).as_deref().map(flat)
    }

    fn marked_result(
        &mut self,
        checked: &Checked,
        value: &Value,
        detail: Detail,
    ) -> Option<String> {
        let ty = checked.program.show_result_type(&mut self.definitions)?;
        let value = checked.program.show_result(&mut self.definitions, value, detail)?;
        Some(toplevel::result_line(self.language(), &value, &ty))
    }

    /// What a toplevel answers once a program has run in `session` and given `result`.
    pub fn answer(&mut self, checked: &Checked, session: &Session, result: &Value) -> Vec<String> {
        // Printing what has run has an account of its own.
        meter::begin(SOURCE_BYTES);
        let mut lines = checked.program.answers(&mut self.definitions, session);
        lines.extend(self.marked_result(checked, result, Detail::Toplevel));
        let lay_out = if self.language() == Language::Ml { wrapped } else { flat };
        lines.iter().flat_map(|answer| answer.split('\n')).map(lay_out).collect()
    }

    /// An exception, as the toplevel shows it.
    pub fn show_exception(&mut self, exception: &Value) -> String {
        flat(&toplevel::show_value(
            &mut self.definitions.ml,
            exception,
            Type::EXN,
            Detail::Toplevel,
        ))
    }

    /// A type as text, with all its variables written `'a`.
    pub fn type_text(&self, ty: Type) -> String {
        toplevel::type_text(&self.definitions.ml, ty)
    }

    /// A type's declaration, without the `type`.
    pub fn definition_text(&mut self, id: DeclarationId) -> String {
        flat(&Listing::new(&mut self.definitions.ml).definition("", id))
    }

    /// A line for each value that has been defined, the oldest first.
    pub fn browse(&mut self) -> Vec<String> {
        meter::begin(SOURCE_BYTES);
        let Definitions { ml, calculi, .. } = &mut self.definitions;
        [calculi::browse(calculi), Listing::new(ml).values_in_scope()]
            .iter()
            .flatten()
            .map(|line| flat(line))
            .collect()
    }

    /// The names in scope that start with `prefix`, which may be qualified.
    pub fn completions(&self, prefix: &str) -> Vec<String> {
        meter::begin(0);
        toplevel::completions(&self.definitions.ml, &self.definitions.calculi, prefix)
    }
}

/// Going back, when a REPL's phrase fails.
impl Compiler {
    /// Marks the present definitions.
    pub fn savepoint(&mut self) -> Savepoint {
        Savepoint { ml: self.definitions.ml.checkpoint(), calculi: self.definitions.calculi.len() }
    }

    /// Keeps all that was defined since `savepoint`.
    pub fn keep(&mut self, savepoint: Savepoint) {
        self.definitions.ml.commit(savepoint.ml);
    }

    /// Undoes all that was checked since `savepoint`. None of it may have run.
    pub fn undo(&mut self, savepoint: Savepoint) {
        self.definitions.ml.roll_back(savepoint.ml);
        self.definitions.calculi.truncate(savepoint.calculi);
    }

    /// Drops the names defined since `savepoint`. What was learnt of weak types stays, since the
    /// code that ran may have stored values of those types.
    pub fn forget_names(&mut self, savepoint: Savepoint) {
        self.definitions.ml.commit_unnamed(savepoint.ml);
        self.definitions.calculi.truncate(savepoint.calculi);
    }
}
