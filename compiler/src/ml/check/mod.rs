//! Type inference for `ml`, `course` and `poly`: Hindley-Milner by constraints.
//!
//! Each rule infers its subterms, then adds its constraints. The solver takes each as it comes, so
//! a `let` can be generalized on the spot. An expected type is passed down only as a hint: it picks
//! among constructors and labels, marks format strings, and types a function's parameter early.
//!
//! Each rule stands above its function, with the name that `explain` gives it in `ml`. `rule_name`
//! has its names in the other two.
//!
//! | notation | meaning |
//! | --- | --- |
//! | `Γ ⊢ e : τ` | with the names `Γ` in scope, the expression `e` has type `τ` |
//! | `⊢ p : τ ⇒ Δ` | the pattern `p` matches values of type `τ`, and binds the names `Δ` |
//! | `τ = σ` | a constraint; two mentions of one letter in a rule are one too |
//! | `α`, `β`, `ρ` | fresh variables, of which `ρ` stands for the other fields of a record |
//! | `σ ≻ τ` | `τ` is the scheme `σ` with fresh variables for its quantified ones |
//! | `Γ ⊢ d ⇒ Δ` | the definition `d` binds the names `Δ` |
//! | `gen(Γ, Δ)` | `Δ`, with the variables that `Γ` does not mention quantified |
//! | `eᵢ` | a premise or part for each `i` |
//!
//! In `ml`, `gen` is subject to the relaxed value restriction: if the value is computed, as `ref []`
//! is, only its covariant variables are quantified.

mod abstraction;
mod annotation;
mod application;
pub(crate) mod call;
pub(crate) mod constraint;
pub(crate) mod context;
mod control;
mod data;
mod declare;
mod definition;
pub(crate) mod experiment;
mod expr;
mod format;
mod function;
pub(crate) mod host;
mod inclusion;
mod inquiry;
mod instance;
mod item;
mod library;
mod lookup;
mod misspelling;
mod module;
pub(crate) mod notes;
mod operator;
mod pattern;
mod probe;
pub(crate) mod provenance;
mod record;
pub(crate) mod recursion;
pub(crate) mod scope;
mod show;
mod signature;
pub(crate) mod trace;
mod uses;
mod written;

use std::ops::{Index, IndexMut};

use annotation::TypeVariables;
use constraint::{Constraint, Failure};
use context::{BindingId, ConstructorId, Context, Declared, FieldId, Requirement};
use experiment::Experiment;
use foldhash::HashMap;
pub(crate) use library::module_at;
use microcaml_runtime::library::Primitive;
pub(crate) use operator::operator_types;
use scope::Meaning;
use trace::Trace;

use super::library::Written;
use super::problem::{Fault, Problem};
use super::syntax::module::ModuleId;
use super::syntax::tree::{Clause, ExprId, PatternId, Tree};
use crate::base::source::{Sources, Span};
use crate::base::{Language, Name, meter};
use crate::types::rename::Surroundings;
use crate::types::{DeclarationId, Level, Type};

const BYTES_PER_FAULT: usize = 256;

/// What a node's names turned out to mean.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Resolution {
    /// It has no name, or it is a structural record.
    #[default]
    None,
    Binding(BindingId),
    Primitive(&'static Primitive),
    Written(&'static Written),
    Requirement(usize),
    Constructor(ConstructorId),
    Field(FieldId),
    Record(DeclarationId),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Facts {
    pub(crate) ty: Type,
    pub(crate) resolution: Resolution,
}

impl Facts {
    const UNKNOWN: Facts = Facts { ty: Type::UNIT, resolution: Resolution::None };
}

/// An expression that has been inferred.
#[derive(Clone, Copy)]
struct Typed {
    expr: ExprId,
    ty: Type,
}

/// What inference found out about a tree.
pub(crate) struct Typing {
    exprs: Vec<Facts>,
    patterns: Vec<Facts>,
    pub(crate) declared: Vec<Declared>,
    pub(crate) requirements: Vec<Requirement>,
    pub(crate) warnings: Vec<Fault>,
    /// The patterns of parameters and `let`s that are more than a variable.
    pub(crate) binders: Vec<PatternId>,
    /// The number of each exception that is declared, by the place of its name.
    pub(crate) exceptions: HashMap<Span, u32>,
    /// The plan for each value of a `let rec` in `ml` that is not simply a function.
    pub(crate) recursion: HashMap<ExprId, recursion::Plan>,
    /// What each parameter is given, for the calls in which that is not simply the next argument.
    pub(crate) calls: HashMap<ExprId, Vec<call::Passed>>,
    /// How many optional parameters are left out of a function that is passed as a value.
    pub(crate) absent: HashMap<ExprId, usize>,
    /// The structure or functor that each module expression stands for.
    pub(crate) modules: HashMap<ModuleId, Meaning>,
    /// The expressions whose type variables stand for rigid types where their values are used.
    pub(crate) obscured: Vec<ExprId>,
}

macro_rules! facts_by {
    ($($id:ty => $table:ident),*) => {$(
        impl Index<$id> for Typing {
            type Output = Facts;

            fn index(&self, id: $id) -> &Facts {
                &self.$table[id.0 as usize]
            }
        }

        impl IndexMut<$id> for Typing {
            fn index_mut(&mut self, id: $id) -> &mut Facts {
                &mut self.$table[id.0 as usize]
            }
        }
    )*};
}
facts_by!(ExprId => exprs, PatternId => patterns);

pub(crate) struct Checker<'a> {
    pub(crate) context: &'a mut Context,
    pub(crate) tree: &'a Tree,
    pub(crate) sources: &'a Sources,
    stand_ins: Vec<application::StandIn>,
    pub(crate) typing: Typing,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) failures: Vec<Failure>,
    pub(crate) faults: Vec<Fault>,
    pub(crate) experiment: Experiment,
    pub(crate) level: Level,
    type_variables: TypeVariables,
    /// The position of each requirement, by its path. One that a search has undone is stale.
    required: HashMap<String, usize>,
    holes: Vec<lookup::Hole>,
    /// The expressions whose values `;` or a loop discards.
    discarded: Vec<ExprId>,
    /// The definitions without `rec` that are being checked.
    defining: Vec<Clause>,
    /// Those of the present item.
    surroundings: Surroundings,
    /// Whether `let` is polymorphic.
    pub(crate) generalizes: bool,
    /// How many more labels may be compared in search of a misspelling.
    label_comparisons: usize,
    trace: Option<Trace<'a>>,
}

impl<'a> Checker<'a> {
    pub(crate) fn new(
        context: &'a mut Context,
        tree: &'a Tree,
        sources: &'a Sources,
    ) -> Checker<'a> {
        Checker {
            typing: Typing {
                exprs: vec![Facts::UNKNOWN; tree.exprs.len()],
                patterns: vec![Facts::UNKNOWN; tree.patterns.len()],
                declared: Vec::new(),
                requirements: Vec::new(),
                warnings: Vec::new(),
                binders: Vec::new(),
                exceptions: HashMap::default(),
                recursion: HashMap::default(),
                calls: HashMap::default(),
                absent: HashMap::default(),
                modules: HashMap::default(),
                obscured: Vec::new(),
            },
            generalizes: context.language != Language::Course,
            context,
            tree,
            sources,
            stand_ins: Vec::new(),
            constraints: Vec::new(),
            failures: Vec::new(),
            faults: Vec::new(),
            experiment: Experiment::default(),
            level: Level::TOP,
            type_variables: TypeVariables::at(Level::TOP),
            required: HashMap::default(),
            holes: Vec::new(),
            discarded: Vec::new(),
            defining: Vec::new(),
            surroundings: Surroundings {
                prefix: Name::from(""),
                level: Level::TOP,
                is_local: false,
            },
            trace: None,
            label_comparisons: misspelling::COMPARISONS,
        }
    }

    /// Checks the whole tree, and says whether it is well-typed.
    pub(crate) fn run(&mut self) -> bool {
        let (imported, own) = self.tree.items.split_at(self.tree.imported);
        // What other files declare is neither listed nor explained.
        let trace = self.trace.take();
        self.items(imported);
        self.trace = trace;
        self.typing.declared = self.items(own);
        self.settle_discarded_results();
        self.report_holes();
        self.is_out_of_work(
            self.tree.exprs.last().map_or(self.sources.main().span(), |last| last.span),
        );
        self.failures.is_empty() && self.faults.is_empty()
    }

    fn fresh(&mut self) -> Type {
        self.context.types.fresh(self.level)
    }

    fn language(&self) -> Language {
        self.context.language
    }

    /// Reports a problem. Its result is a type that fits anywhere, so that nothing follows from it.
    fn fault(&mut self, problem: Problem, span: Span) -> Type {
        if meter::keep(BYTES_PER_FAULT) {
            self.faults.push(problem.at(span));
        }
        self.fresh()
    }

    /// Runs `check` one `let` further in.
    fn inside_let<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.level;
        self.level = outer.inner();
        let result = check(self);
        self.level = outer;
        result
    }

    /// Runs `check`, then takes the names that it added out of scope.
    fn scoped<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let depth = self.context.scope.depth();
        let result = check(self);
        self.context.scope.leave(depth);
        result
    }

    /// Reports the first place at which the meter is found to be spent.
    fn is_out_of_work(&mut self, span: Span) -> bool {
        let Some(limit) = self.context.types.shortage() else { return false };
        if !matches!(self.faults.last(), Some(Fault { problem: Problem::TooLarge(_), .. })) {
            self.faults.push(Problem::TooLarge(limit).at(span));
        }
        true
    }
}

/// Why a program has no typing.
pub(crate) enum Refusal {
    TooLarge(Box<Fault>),
    /// Only a search can tell what to report.
    IllTyped,
}

/// Infers the types of `tree`. On failure, `context` is left as it was.
pub(crate) fn check(
    context: &mut Context,
    tree: &Tree,
    sources: &Sources,
    trace: Option<Trace>,
) -> Result<Typing, Refusal> {
    let checkpoint = context.checkpoint();
    let mut checker = Checker { trace, ..Checker::new(context, tree, sources) };
    if checker.run() {
        let typing = checker.typing;

        context.commit(checkpoint);
        return Ok(typing);
    }
    let too_large =
        checker.faults.into_iter().find(|fault| matches!(fault.problem, Problem::TooLarge(_)));

    context.roll_back(checkpoint);
    Err(too_large.map_or(Refusal::IllTyped, |fault| Refusal::TooLarge(Box::new(fault))))
}

/// Runs `action` on a new checker, then undoes all that it did to `context`.
pub(crate) fn tentatively<R>(
    context: &mut Context,
    tree: &Tree,
    sources: &Sources,
    action: impl FnOnce(&mut Checker) -> R,
) -> R {
    let checkpoint = context.checkpoint();
    let result = action(&mut Checker::new(context, tree, sources));

    context.roll_back(checkpoint);
    result
}
