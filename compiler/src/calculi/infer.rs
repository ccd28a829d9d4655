//! The typing rules of the paper's Figure 11, as constraints for the solver.

use std::collections::BTreeMap;

use super::print::Printer;
use super::solver::{Form, NodeId, Solver, Sort, Unsolvable};
use super::syntax::{Member, Phrase, Term, TermKind};
use super::{Phrases, Problem, Program};
use crate::base::Name;
use crate::base::bounds::{Limit, deep};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::Span;
use crate::explain::{Equation, Event, Explanation, Step};

/// The names in scope: those bound here, in front of a module's members.
pub(super) struct Scope<T> {
    pub(super) bound: rustc_hash::FxHashMap<Name, Vec<T>>,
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
        self.bound.get_mut(name).map(Vec::pop);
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
}

pub(super) fn infer(
    phrases: Phrases,
    earlier: usize,
    linked: Option<Term>,
    mut trace: Option<&mut Explanation>,
) -> Result<Program, Diagnostic> {
    let mut inference = Inference { solver: Solver::default(), trace: None };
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
        types.push(match &**phrase {
            Phrase::Define(member) => inference.member(member, &mut scope)?,
            Phrase::Evaluate(term) => inference.term(term, &mut scope)?,
        });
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
    types[earlier..].last().into_iter().for_each(|result| solver.widen(*result));
    Ok(Program { phrases, earlier, types, solver, external, linked })
}

impl Inference<'_> {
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
            Unsolvable::TooLarge => Limit::Types.exceeded_at(span),
            reason => Problem::Unsolvable(demand, reason).at(span),
        })
    }

    fn member(
        &mut self,
        Member { name, is_module, value }: &Member,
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
        ty
    }

    fn by_rule(
        &mut self,
        Term { kind, span }: &Term,
        scope: &mut Scope<NodeId>,
        equations: &mut Vec<usize>,
    ) -> Result<NodeId, Diagnostic> {
        let form = match kind {
            TermKind::Unit => Form::Unit,
            TermKind::Name(name) => {
                return scope.get(name).map_or_else(
                    || {
                        self.demand(Demand::Lookup, *span, |solver| {
                            solver.member(scope.module, name, *span)
                        })
                    },
                    Ok,
                );
            }
            TermKind::Function(name, body) => {
                let parameter = self.solver.add(Form::Unknown, *span);
                scope.push(name, parameter);
                let result = self.term(body, scope)?;
                scope.pop(name);
                Form::Function(parameter, result)
            }
            TermKind::Apply(parts) => {
                let [function, argument] = &**parts;
                let callee = self.term(function, scope)?;
                let given = self.term(argument, scope)?;
                self.demand(Demand::Function, function.span, |solver| {
                    solver.shape(callee, Sort::Function, *span)
                })?;
                let Form::Function(parameter, result) = *self.solver.form(callee) else {
                    unreachable!("it has just been made one")
                };
                if let Some(trace) = &mut self.trace {
                    let left = Printer::traced(&self.solver, parameter);
                    let right = Printer::traced(&self.solver, given);
                    equations.push(trace.equations.len());
                    trace.events.push(Event::Solve(trace.equations.len()));
                    trace.equations.push(Equation {
                        rule: "App",
                        span: argument.span,
                        left,
                        right,
                    });
                }
                self.solver.relate(given, parameter);
                return self.demand(Demand::Argument, argument.span, |_| Ok(result));
            }
            TermKind::Link(parts) => {
                let [module, body] = &**parts;
                let ty = self.term(module, scope)?;
                self.demand(Demand::Link, module.span, |solver| {
                    solver.shape(ty, Sort::Module, module.span)
                })?;
                return self.term(body, &mut Scope::of(ty));
            }
            TermKind::Struct(definitions) => {
                let mut members = BTreeMap::new();
                for member in definitions {
                    // As in the paper, a module shows the first binding of a name.
                    let ty = self.member(member, scope)?;
                    members.entry(member.name.clone()).or_insert(ty);
                }
                definitions.iter().for_each(|member| scope.pop(&member.name));
                Form::Module { members, is_complete: true }
            }
        };
        Ok(self.solver.add(form, *span))
    }
}
