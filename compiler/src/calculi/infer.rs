//! The typing rules of the paper's Figure 11, as constraints for the solver.
//!
//! `M ⊢ e : τ` says that `e` has type `τ` where the members of the module type `M` are in scope.
//! `σ ≥ τ` says that a `τ` can stand where a `σ` is wanted, and `α` is a fresh node.

use std::collections::BTreeMap;

use super::print::Printer;
use super::solver::{Form, NodeId, Solver, Sort, Unsolvable};
use super::syntax::{Member, Phrase, Term, TermKind};
use super::{Phrases, Problem, Program};
use crate::base::bounds::{Limit, deep};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::base::{Name, meter};
use crate::explain::{Equation, Event, Explanation, Step};

/// The term itself, its place in a scope, and its IR.
const BYTES_PER_TERM: usize = 160;

/// The names in scope: those bound here, in front of a module's members.
pub(super) struct Scope<T> {
    pub(super) bound: foldhash::HashMap<Name, Vec<T>>,
    pub(super) module: T,
}

impl<T: Copy> Scope<T> {
    pub(super) fn of(module: T) -> Scope<T> {
        Scope { bound: Default::default(), module }
    }

    pub(super) fn get(&self, name: &Name) -> Option<T> {
        self.bound.get(name)?.last().copied()
    }

    pub(super) fn push(&mut self, name: &Name, meaning: T) {
        self.bound.entry(name.clone()).or_default().push(meaning);
    }

    pub(super) fn pop(&mut self, name: &Name) {
        if let Some(meanings) = self.bound.get_mut(name) {
            meanings.pop();
        }
    }
}

/// Which rule made a demand.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Demand {
    Lookup,
    Function,
    Argument,
    Link,
    ModuleBinding,
    Environment,
}

struct Inference<'t> {
    solver: Solver,
    trace: Option<&'t mut Explanation>,
    /// If mistakes are to be passed over.
    record: Option<Record>,
}

/// The type of each term, by its address, and each mistake.
#[derive(Default)]
pub(super) struct Record {
    pub(super) types: foldhash::HashMap<*const Term, NodeId>,
    pub(super) errors: Vec<Diagnostic>,
}

/// Gives a term that is at fault a type of which nothing is known, and goes on.
#[cfg(feature = "ide")]
pub(super) fn infer_anyway(phrases: &[Phrase]) -> (Solver, Record) {
    let mut inference =
        Inference { solver: Solver::default(), trace: None, record: Some(Record::default()) };
    let external = inference
        .solver
        .add(Form::Module { members: BTreeMap::new(), is_complete: false }, Span::default());
    let mut scope = Scope::of(external);
    for phrase in phrases {
        let error = inference.phrase(phrase, &mut scope).err();
        inference
            .record
            .get_or_insert_default()
            .errors
            .extend(error.filter(|_| !meter::is_spent()));
    }
    (inference.solver, inference.record.unwrap_or_default())
}

pub(super) fn infer(
    phrases: Phrases,
    earlier: usize,
    linked: Option<Term>,
    mut trace: Option<&mut Explanation>,
) -> Result<Program, Diagnostic> {
    let mut inference = Inference { solver: Solver::default(), trace: None, record: None };
    let external = inference
        .solver
        .add(Form::Module { members: BTreeMap::new(), is_complete: false }, Span::default());
    let mut scope = Scope::of(external);
    let mut types = Vec::new();
    for (index, phrase) in phrases.iter().enumerate() {
        if index == earlier && trace.is_some() {
            inference.trace = trace.take();
            inference.solver.changes = Some(Vec::new());
        }
        types.push(inference.phrase(phrase, &mut scope)?);
    }
    if let Some(module) = &linked {
        let nothing = inference
            .solver
            .add(Form::Module { members: BTreeMap::new(), is_complete: true }, module.span);
        let provided = inference.term(module, &mut Scope::of(nothing))?;
        inference.solver.relate(provided, external);
        inference.demand(Demand::Environment, module.span, |_| Ok(()))?;
    }
    let mut solver = inference.solver;
    if let Some(result) = types[earlier..].last() {
        solver.widen(*result);
    }
    Ok(Program { phrases, earlier, types, solver, external, linked })
}

impl Inference<'_> {
    fn phrase(&mut self, phrase: &Phrase, scope: &mut Scope<NodeId>) -> Result<NodeId, Diagnostic> {
        match phrase {
            Phrase::Define(member) => self.member(member, scope),
            Phrase::Evaluate(term) => self.term(term, scope),
        }
    }

    /// Makes a demand of the solver on behalf of the term at `span`, and draws its consequences.
    fn demand<R>(
        &mut self,
        demand: Demand,
        span: Span,
        make: impl FnOnce(&mut Solver) -> Result<R, Unsolvable>,
    ) -> Result<R, Diagnostic> {
        const MOST_TRACED: usize = 100;
        let result = make(&mut self.solver).and_then(|made| self.solver.settle().map(|()| made));
        if let Some(trace) = &mut self.trace {
            for node in
                self.solver.changes.replace(Vec::new()).into_iter().flatten().take(MOST_TRACED)
            {
                let left = Printer::name(node);
                let right = Printer::one_level(&self.solver, node);
                trace.events.push(Event::Step { step: Step::Bind, left, right });
            }
        }
        result.map_err(|reason| match reason {
            Unsolvable::TooLarge => {
                meter::shortage().map_or(Limit::Types, Limit::for_types).exceeded_at(span)
            }
            reason => Problem::Unsolvable(demand, reason).at(span),
        })
    }

    /// ```text
    /// M ⊢ e : τ    for `mod`, τ is a module type
    /// ──────────────────────────────────────────
    /// M ⊢ val x = e ⇒ x : τ
    /// ```
    fn member(
        &mut self,
        Member { name, is_module, value, .. }: &Member,
        scope: &mut Scope<NodeId>,
    ) -> Result<NodeId, Diagnostic> {
        let ty = self.term(value, scope)?;
        if *is_module {
            self.demand(Demand::ModuleBinding, value.span, |solver| {
                solver.shape(ty, Sort::Module, value.span)
            })?;
        }
        scope.push(name, ty);
        Ok(ty)
    }

    fn term(&mut self, term: &Term, scope: &mut Scope<NodeId>) -> Result<NodeId, Diagnostic> {
        meter::keep(BYTES_PER_TERM);
        meter::verdict(term.span)?;
        self.solver.count_term();
        let premises = self.trace.as_ref().map_or(0, |trace| trace.roots.len());
        let mut equations = Vec::new();
        let ty = deep(|| self.by_rule(term, scope, &mut equations));
        if let Some(trace) = &mut self.trace {
            let rule = match &term.kind {
                TermKind::Unit => "Unit",
                TermKind::Name(_) => "Id",
                TermKind::Function(..) => "Fn",
                TermKind::Apply(_) => "App",
                TermKind::Link(_) => "Link",
                TermKind::Struct(members) => {
                    if members.is_empty() {
                        "Empty"
                    } else {
                        "Bind"
                    }
                }
            };
            let shown = ty.as_ref().map_or(String::new(), |ty| Printer::traced(&self.solver, *ty));
            trace.conclude(premises, rule, term.span, shown, equations);
        }
        let Some(record) = self.record.as_mut().filter(|_| meter::keep(BYTES_PER_TERM)) else {
            return ty;
        };
        let ty = ty.unwrap_or_else(|error| {
            meter::keep(size_of::<Diagnostic>() + 2 * error.message.len());
            record.errors.push(error);
            self.solver.add(Form::Unknown, term.span)
        });
        record.types.insert(term, ty);
        Ok(ty)
    }

    /// ```text
    /// ───────────── Unit
    /// M ⊢ () : unit
    /// ```
    fn by_rule(
        &mut self,
        Term { kind, span }: &Term,
        scope: &mut Scope<NodeId>,
        equations: &mut Vec<usize>,
    ) -> Result<NodeId, Diagnostic> {
        match kind {
            TermKind::Unit => Ok(self.solver.add(Form::Unit, *span)),
            TermKind::Name(name) => self.lookup(name, *span, scope),
            TermKind::Function(name, body) => self.function(&name.name, body, *span, scope),
            TermKind::Apply(parts) => self.apply(parts, *span, scope, equations),
            TermKind::Link(parts) => self.link(parts, scope),
            TermKind::Struct(members) => self.structure(members, *span, scope),
        }
    }

    /// A name that nothing here binds is demanded of the module.
    ///
    /// ```text
    /// M has the member x : τ
    /// ────────────────────── Id
    /// M ⊢ x : τ
    /// ```
    fn lookup(
        &mut self,
        name: &Name,
        span: Span,
        scope: &Scope<NodeId>,
    ) -> Result<NodeId, Diagnostic> {
        match scope.get(name) {
            Some(bound) => Ok(bound),
            None => {
                self.demand(Demand::Lookup, span, |solver| solver.member(scope.module, name, span))
            }
        }
    }

    /// ```text
    /// M, x : α ⊢ e : τ
    /// ────────────────────── Fn
    /// M ⊢ fun x -> e : α → τ
    /// ```
    fn function(
        &mut self,
        name: &Name,
        body: &Term,
        span: Span,
        scope: &mut Scope<NodeId>,
    ) -> Result<NodeId, Diagnostic> {
        let parameter = self.solver.add(Form::Unknown, span);
        scope.push(name, parameter);
        let result = self.term(body, scope)?;
        scope.pop(name);
        Ok(self.solver.add(Form::Function(parameter, result), span))
    }

    /// ```text
    /// M ⊢ f : σ → τ    M ⊢ e : σ′    σ ≥ σ′
    /// ───────────────────────────────────── App
    /// M ⊢ f e : τ
    /// ```
    fn apply(
        &mut self,
        [function, argument]: &[Term; 2],
        span: Span,
        scope: &mut Scope<NodeId>,
        equations: &mut Vec<usize>,
    ) -> Result<NodeId, Diagnostic> {
        let callee = self.term(function, scope)?;
        let given = self.term(argument, scope)?;
        self.demand(Demand::Function, function.span, |solver| {
            solver.shape(callee, Sort::Function, span)
        })?;
        let Form::Function(parameter, result) = *self.solver.form(callee) else {
            unreachable!("it has just been made one")
        };
        if let Some(trace) = &mut self.trace {
            let left = Printer::traced(&self.solver, parameter);
            let right = Printer::traced(&self.solver, given);
            equations.push(trace.equations.len());
            trace.events.push(Event::Solve(trace.equations.len()));
            trace.equations.push(Equation { rule: "App", span: argument.span, left, right });
        }
        self.solver.relate(given, parameter);
        self.demand(Demand::Argument, argument.span, |_| Ok(result))
    }

    /// ```text
    /// M ⊢ m : N    N is a module type    N ⊢ e : τ
    /// ──────────────────────────────────────────── Link
    /// M ⊢ link m in e : τ
    /// ```
    fn link(
        &mut self,
        [module, body]: &[Term; 2],
        scope: &mut Scope<NodeId>,
    ) -> Result<NodeId, Diagnostic> {
        let ty = self.term(module, scope)?;
        self.demand(Demand::Link, module.span, |solver| {
            solver.shape(ty, Sort::Module, module.span)
        })?;
        self.term(body, &mut Scope::of(ty))
    }

    /// As in the paper, a module shows only the first binding of a name.
    ///
    /// ```text
    /// ──────────────────────── Empty
    /// M ⊢ struct end : sig end
    ///
    /// M ⊢ val x = e ⇒ x : τ    M, x : τ ⊢ struct … end : sig … end
    /// ──────────────────────────────────────────────────────────── Bind
    /// M ⊢ struct val x = e … end : sig val x : τ … end
    /// ```
    fn structure(
        &mut self,
        definitions: &[Member],
        span: Span,
        scope: &mut Scope<NodeId>,
    ) -> Result<NodeId, Diagnostic> {
        let mut members = BTreeMap::new();
        for member in definitions {
            let ty = self.member(member, scope)?;
            members.entry(member.name.clone()).or_insert(ty);
        }
        definitions.iter().for_each(|member| scope.pop(&member.name));
        Ok(self.solver.add(Form::Module { members, is_complete: true }, span))
    }
}
