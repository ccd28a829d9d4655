//! What a search for culprits needs of the checker: to check a part again and again, with an
//! expression cut loose from its surroundings, and to go back.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::Checker;
use super::constraint::{Constraint, Key, Site, Situation};
use super::context::{BindingId, BindingKind, Checkpoint};
use super::provenance::{Maker, Provenance};
use crate::base::{Name, meter};
use crate::ml::syntax::tree::{ExprId, Item};
use crate::types::{Level, Type};

/// Checks one part of the program, each time that it is called.
pub(crate) type Check<'c> = &'c mut dyn FnMut(&mut Checker);

/// A trial notes this many of the names in scope, the nearest first.
const MOST_VISIBLE: usize = 32;

/// What can be checked by itself, again and again.
#[derive(Clone, Copy)]
pub(crate) enum Part<'t> {
    Phrase(&'t Item),
    Expr { expr: ExprId, hint: Option<Type> },
}

/// Whatever explains the constraints that fail.
pub(crate) trait Search {
    /// Has `part` checked. The last call of `check` is the one that counts.
    fn examine(&self, checker: &mut Checker, part: Part, check: Check);

    /// Reports a constraint where it failed.
    fn report(&self, checker: &mut Checker, constraint: Constraint);
}

/// How the checker departs from the program as written, during a search.
#[derive(Default)]
pub(crate) struct Experiment {
    search: Option<Rc<dyn Search>>,
    /// Whether a part is being examined. Its own parts are then not examined by themselves.
    pub(crate) is_in_region: bool,
    /// Inside a region, the one constraint to report if it fails.
    pub(crate) reported: Option<Key>,
    /// Constraints whose failure has been reported.
    pub(crate) muted: HashSet<Key>,
    /// Expressions that have been blamed. They are checked, but their types count for nothing.
    pub(crate) blamed: HashSet<ExprId>,
    pub(crate) trial: Option<Trial>,
    /// How each variable was bound, as its use saw it.
    pub(crate) uses: HashMap<ExprId, BindingKind>,
    /// The program's variables that are in scope at the expression on trial.
    pub(crate) visible: Vec<BindingId>,
    /// Those of them that it is inside the definition of.
    pub(crate) recursive: Vec<BindingId>,
    pub(crate) provenance: Provenance,
    /// Whether only the places of errors are wanted, and no advice.
    is_probe: bool,
}

/// One expression, cut loose.
#[derive(Clone, Copy)]
pub(crate) struct Trial {
    pub(crate) expr: ExprId,
    is_skipped: bool,
    /// Its own type, and the variable that stood in for it.
    pub(crate) types: Option<(Type, Type)>,
}

/// The state of a checker, to go back to.
pub(crate) struct Mark {
    context: Checkpoint,
    bindings: usize,
    constraints: usize,
    pub(crate) failures: usize,
    faults: usize,
    holes: usize,
    discarded: usize,
    requirements: usize,
    makers: usize,
    links: usize,
    type_variables: HashMap<Name, Type>,
}

impl Part<'_> {
    /// Its outermost expressions.
    pub(crate) fn roots(self) -> Vec<ExprId> {
        match self {
            Part::Phrase(item) => item.expressions(),
            Part::Expr { expr, .. } => vec![expr],
        }
    }
}

impl Trial {
    /// It is checked, but its surroundings ignore its type.
    pub(crate) fn ignoring(expr: ExprId) -> Trial {
        Trial { expr, is_skipped: false, types: None }
    }

    /// It is not even checked.
    pub(crate) fn without(expr: ExprId) -> Trial {
        Trial { expr, is_skipped: true, types: None }
    }
}

impl Experiment {
    pub(crate) fn by(search: Rc<dyn Search>) -> Experiment {
        let mut experiment = Experiment { search: Some(search), ..Experiment::default() };
        experiment.provenance.is_kept = true;
        experiment
    }

    pub(crate) fn probing() -> Experiment {
        Experiment { is_probe: true, ..Experiment::default() }
    }

    /// Whether a problem will be shown, so that it is worth a search for what was meant.
    pub(super) fn wants_advice(&self) -> bool {
        !self.is_probe
    }

    pub(super) fn is_on(&self) -> bool {
        self.search.is_some()
    }

    pub(super) fn is_trial(&self) -> bool {
        self.trial.is_some()
    }

    pub(super) fn excuses(&self, expr: ExprId, situation: Situation) -> bool {
        self.muted.contains(&Key { site: Site::Expr(expr), situation })
    }

    /// The search, if it wants to hear that the constraint `key` has failed.
    pub(super) fn listener(&self, key: Key) -> Option<Rc<dyn Search>> {
        self.search.clone().filter(|_| !self.is_in_region || self.reported == Some(key))
    }

    pub(super) fn note_use(&mut self, expr: ExprId, kind: BindingKind) {
        if self.is_on() && !self.is_trial() {
            self.uses.insert(expr, kind);
        }
    }
}

impl Checker<'_> {
    /// Runs `check`, which checks `part`, under the search if there is one.
    pub(super) fn examined<R>(
        &mut self,
        part: Part,
        mut check: impl FnMut(&mut Checker) -> R,
    ) -> R {
        let Some(search) = self.experiment.search.clone().filter(|_| !self.experiment.is_in_region)
        else {
            return check(self);
        };
        let mut result = None;
        search.examine(self, part, &mut |checker| result = Some(check(checker)));
        result.expect("a search checks the part at least once")
    }

    pub(super) fn infer_under_experiment(&mut self, expr: ExprId, hint: Option<Type>) -> Type {
        let trial = self.experiment.trial.filter(|trial| trial.expr == expr);
        if trial.is_none() && !self.experiment.blamed.contains(&expr) {
            return self.infer_on_record(expr, hint);
        }
        if trial.is_some_and(|trial| trial.is_skipped) {
            return self.fresh();
        }
        let own = self.infer_on_record(expr, hint.filter(|_| !self.tree.is_function(expr)));
        let Some(trial) = trial else { return self.fresh() };
        self.note_visible();
        // In a trial neither type is generalized, so that every use has a say in both.
        let stand_in = self.context.types.fresh(self.surroundings.level);
        self.context.types.pin(own, self.surroundings.level);
        self.experiment.trial = Some(Trial { types: Some((own, stand_in)), ..trial });
        stand_in
    }

    fn note_visible(&mut self) {
        let Experiment { visible, recursive, .. } = &mut self.experiment;
        *visible = self.context.scope.own.visible_bindings().take(MOST_VISIBLE).collect();
        recursive.clone_from(visible);
        recursive.retain(|id| self.context.binding(*id).kind == BindingKind::Recursive);
    }

    fn infer_on_record(&mut self, expr: ExprId, hint: Option<Type>) -> Type {
        let ty = self.infer_by_rule(expr, hint);
        self.made_by(Maker::Node(Site::Expr(expr)), ty)
    }

    pub(crate) fn mark(&mut self) -> Mark {
        meter::spend(16 + 2 * self.type_variables.by_name.len());
        Mark {
            context: self.context.checkpoint(),
            bindings: self.context.bindings.len(),
            constraints: self.constraints.len(),
            failures: self.failures.len(),
            faults: self.faults.len(),
            holes: self.holes.len(),
            discarded: self.discarded.len(),
            requirements: self.typing.requirements.len(),
            makers: self.experiment.provenance.makers.len(),
            links: self.experiment.provenance.links.len(),
            type_variables: self.type_variables.by_name.clone(),
        }
    }

    pub(crate) fn rewind(&mut self, mark: Mark) {
        self.context.roll_back(mark.context);
        self.constraints.truncate(mark.constraints);
        self.failures.truncate(mark.failures);
        self.faults.truncate(mark.faults);
        self.holes.truncate(mark.holes);
        self.discarded.truncate(mark.discarded);
        self.typing.requirements.truncate(mark.requirements);
        self.experiment.provenance.makers.truncate(mark.makers);
        self.experiment.provenance.links.truncate(mark.links);
        self.type_variables.by_name = mark.type_variables;
    }

    /// Lets the variables that were bound since `mark` be used at any type.
    pub(crate) fn excuse_variables(&mut self, mark: &Mark) {
        for binding in self.context.bindings.iter_mut().skip(mark.bindings) {
            binding.ty = self.context.types.fresh(Level::GENERIC);
            binding.is_polymorphic = true;
        }
    }

    pub(crate) fn keep(&mut self, mark: Mark) {
        self.context.commit(mark.context);
    }
}
