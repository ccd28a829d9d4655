//! The front end of `ml`, `course` and `poly`, which share a tree and a checker.

pub mod blame;
pub(crate) mod check;
pub(crate) mod exports;
pub(crate) mod host;
mod imports;
pub(crate) mod library;
pub(crate) mod lower;
mod matching;
pub(crate) mod problem;
mod repair;
pub(crate) mod syntax;
mod unused;

use std::sync::Arc;

use blame::Effort;
use check::Refusal;
use check::context::Context;
use check::trace::Trace;
pub(crate) use lower::Program;
use syntax::tree::Item;

use crate::base::diagnostic::{Diagnostic, first_few};
use crate::base::order;
use crate::base::source::{Source, Sources};
use crate::base::{Language, ModuleFiles, meter};
use crate::explain::Explanation;
use crate::lexer::cursor::{Cursor, metered};
use crate::types::Type;

/// A well-typed program with its warnings, or its errors. That takes one pass, and only after a
/// failure does a second look for the culprits.
pub(crate) fn check(
    context: &mut Context,
    source: &Arc<Source>,
    sources: &mut Sources,
    files: &ModuleFiles,
    explanation: Option<&mut Explanation>,
) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    let gathered = imports::gather(source, sources, files, context)?;
    gathered.damage.judge(Ok(()))?;
    check_gathered(context, gathered, sources, files, explanation, Effort::Full)
}

fn check_gathered(
    context: &mut Context,
    gathered: imports::Gathered,
    sources: &Sources,
    files: &ModuleFiles,
    explanation: Option<&mut Explanation>,
    effort: Effort,
) -> Result<(Program, Vec<Diagnostic>), Vec<Diagnostic>> {
    let language = context.language;
    let mut typing =
        match check::check(context, &gathered.tree, sources, explanation.map(Trace::new)) {
            Ok(typing) => typing,
            Err(Refusal::TooLarge(fault)) => return Err(problem::describe(vec![*fault], language)),
            Err(Refusal::IllTyped) => {
                let faults = blame::faults(context, &gathered, sources, effort);
                let mut errors = problem::describe(faults, language);
                gathered.note_searches(&mut errors, files);
                return Err(errors);
            }
        };
    let tree = gathered.tree;
    let misfits = meter::lending(|| host::misfits(&tree, &typing, context));
    if !misfits.is_empty() {
        return Err(first_few(misfits));
    }
    meter::lending(|| host::note_writes(&tree, &mut typing, context));
    let mut warnings = matching::coverage::warnings(&tree, &typing, context);
    warnings.extend_from_slice(&typing.warnings);
    if language == Language::Ml {
        warnings.extend(meter::lending(|| unused::warnings(&tree, &typing, context, sources)));
    }
    order::sort_by_key(&mut warnings, |warning| warning.span);
    Ok((
        Program { tree: tree.into(), typing: typing.into(), lending: Default::default() },
        problem::describe(warnings, language),
    ))
}

/// As much of a tree as can be read, with the types that it has when each mistake is passed over.
#[cfg(feature = "ide")]
pub(crate) fn infer_anyway(
    context: &mut Context,
    source: &Arc<Source>,
    sources: &mut Sources,
    files: &ModuleFiles,
) -> Option<(syntax::tree::Tree, check::Typing)> {
    let gathered = imports::gather(source, sources, files, context).ok()?;
    let mut checker = check::Checker::new(context, &gathered.tree, sources);
    checker.experiment = check::experiment::Experiment::probing();
    checker.run();
    let errors = gathered.damage.count() + checker.faults.len() + checker.failures.len();
    let typing = checker.typing;
    if let Some(notes) = &mut context.notes {
        notes.survey.errors = errors;
        notes.survey.doubtful = gathered.damage.doubtful().collect();
    }
    Some((gathered.tree, typing))
}

/// The errors or the warnings of a program. After syntax errors come the type errors of the rest.
#[cfg(feature = "ide")]
pub(crate) fn diagnose(
    context: &mut Context,
    source: &Arc<Source>,
    sources: &mut Sources,
    files: &ModuleFiles,
    effort: Effort,
) -> Vec<Diagnostic> {
    let gathered = match imports::gather(source, sources, files, context) {
        Ok(gathered) => gathered,
        Err(errors) => return errors,
    };
    if gathered.damage.count() == 0 {
        let checked = check_gathered(context, gathered, sources, files, None, effort);
        return checked.map_or_else(|errors| errors, |(_, warnings)| warnings);
    }
    let errors =
        problem::describe(blame::faults(context, &gathered, sources, effort), context.language);
    gathered.damage.with_independent(errors, sources)
}

/// Those of a program's errors that do not depend on its host.
#[cfg(feature = "ide")]
pub(crate) fn syntax_errors(
    context: &Context,
    source: &Arc<Source>,
    sources: &mut Sources,
    files: &ModuleFiles,
) -> Vec<Diagnostic> {
    imports::gather(source, sources, files, context)
        .map_or_else(|errors| errors, |own| own.damage.errors())
}

/// Makes known the host whose interface is `source`.
pub(crate) fn declare_host(
    context: &mut Context,
    source: &Source,
    sources: &Sources,
) -> Result<(), Vec<Diagnostic>> {
    let (tree, interface) =
        metered(source, || syntax::parse_interface(Cursor::new(source, Language::Ml, None)?))?;
    let errors =
        problem::describe(check::host::declare(context, &tree, interface, sources), Language::Ml);
    meter::verdict(source.span()).map_err(|error| vec![error])?;
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

impl Program {
    /// The type of the expression that it ends with.
    pub(crate) fn result_type(&self) -> Option<Type> {
        match self.tree.items.last()? {
            Item::Expression(last) => Some(self.typing[*last].ty),
            _ => None,
        }
    }
}
