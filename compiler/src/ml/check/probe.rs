//! Checks a rewritten part of the program where the original stands, and leaves no trace.

use super::Checker;
use super::annotation::TypeVariables;
use super::experiment::{Experiment, Part};
use crate::ml::problem::Symptom;
use crate::ml::syntax::tree::Tree;

impl Checker<'_> {
    /// Checks `part`, which is of `tree`, with the names that are now in scope. `observe` sees the outcome.
    pub(crate) fn probe<R>(
        &mut self,
        tree: &Tree,
        part: Part,
        observe: impl FnOnce(&mut Checker) -> R,
    ) -> R {
        let Checker { level, surroundings, type_variables, .. } = self;
        super::tentatively(self.context, tree, self.sources, |checker| {
            checker.experiment = Experiment::probing();
            checker.level = *level;
            checker.surroundings = surroundings.clone();
            checker.type_variables = TypeVariables::clone(type_variables);
            match part {
                Part::Phrase(item) => checker.item(item, &mut Vec::new()),
                Part::Expr { expr, hint } => _ = checker.infer(expr, hint),
            }
            observe(checker)
        })
    }

    pub(crate) fn symptoms(&self) -> Vec<Symptom> {
        let failures = self.failures.iter().map(|failure| failure.key.symptom(self.tree));
        failures.chain(self.faults.iter().map(|fault| fault.symptom)).collect()
    }
}
