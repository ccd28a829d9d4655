//! Calls: finds which function a value is, and puts its body in the place of the call if that pays.

use std::cmp::Ordering;
use std::rc::Rc;

use microcaml_runtime::code::FunctionId;

use super::Pass;
use super::facts::{Atom, Fact, KnownClosure};
use super::simplify::{Scope, Simplifier};
use super::source::{Parameter, Source};
use super::uses::Uses;
use crate::base::bounds;
use crate::ir::site::Inlining;
use crate::ir::{Expr, Operation, Rep, Site, Statement};

/// The largest body that is inlined: anywhere that runs often; where something is known of an
/// argument that it looks into; and if it is a `fun` that is written in one place.
const SMALL: usize = 32;
const INFORMED: usize = 90;
const ANONYMOUS: usize = 400;
/// Calls are inlined within inlined calls up to this depth.
const DEEPEST: usize = 16;
/// The fields of a closure that come before what it captured.
const CLOSURE_HEADER: usize = 2;

impl Simplifier<'_, '_> {
    /// `operands` are all the function's parameters.
    pub(super) fn call(
        &mut self,
        id: FunctionId,
        mut operands: Vec<Expr>,
        site: Site,
        is_by_closure: bool,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let Some(source) = self.catalog.source(id).cloned() else {
            return self.real_call(Operation::Call(id), operands, site);
        };
        if self.is_worth_inlining(&source, &operands, is_by_closure) {
            return self.inline(source, operands, site, out);
        }
        let id = self.specialize(id, None, &mut operands, out).unwrap_or(id);
        match source.original.is_leaf {
            true => Expr::Operation(Operation::Call(id), operands, site),
            false => self.real_call(Operation::Call(id), operands, site),
        }
    }

    /// A call that stays, and that nests as deep as if none around it had been inlined.
    pub(super) fn real_call(
        &self,
        operation: Operation,
        operands: Vec<Expr>,
        mut site: Site,
    ) -> Expr {
        site.levels = self.levels_inside(site).saturating_sub(1);
        Expr::Operation(operation, operands, site)
    }

    fn levels_inside(&self, call: Site) -> u8 {
        self.scope.levels + u8::from(!call.is_tail_call)
    }

    pub(super) fn apply(
        &mut self,
        function: Expr,
        mut arguments: Vec<Expr>,
        site: Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let Some(id) = self.closure_of(&function) else {
            arguments.insert(0, function);
            return self.real_call(Operation::Apply, arguments, site);
        };
        let arity = self.catalog.source(id).map_or(0, |source| source.arity);
        let function = self.name(function, Rep::Boxed, out);
        let captured = self.captured_by(function);
        let count = arguments.len();
        match count.cmp(&arity) {
            Ordering::Equal => {
                arguments.extend(captured);
                self.call(id, arguments, site, true, out)
            }
            Ordering::Less => {
                arguments.extend(captured);
                if let Some(partial) = self.specialize(id, Some(count..arity), &mut arguments, out)
                {
                    arguments.insert(0, Expr::Int(0));
                    return Expr::pure(Operation::Closure(partial), arguments);
                }
                arguments.truncate(count);
                arguments.insert(0, function.expr());
                self.real_call(Operation::Apply, arguments, site)
            }
            Ordering::Greater => {
                self.name_all(&mut arguments, out);
                let later = arguments.split_off(arity);
                arguments.extend(captured);
                let result = self.call(id, arguments, site, true, out);
                let result = self.name(result, Rep::Boxed, out);
                bounds::try_deep(|| self.apply(result.expr(), later, site, out))
                    .unwrap_or(Expr::UNIT)
            }
        }
    }

    /// What a known closure has captured.
    pub(super) fn captured_by(&self, closure: Atom) -> Vec<Expr> {
        let Some(Fact::Closure(KnownClosure { parts, .. })) = self.fact(closure) else {
            return Vec::new();
        };
        let load = |index| Expr::pure(Operation::Field(CLOSURE_HEADER + index), [closure.expr()]);
        parts
            .iter()
            .enumerate()
            .map(|(index, part)| part.map_or_else(|| load(index), Atom::expr))
            .collect()
    }

    fn is_worth_inlining(&self, source: &Source, operands: &[Expr], is_by_closure: bool) -> bool {
        let original = &source.original;
        let size = source.size();
        let is_possible = self.catalog.passes.has(Pass::Inline)
            && original.is_movable
            && original.is_shallow
            && size <= ANONYMOUS.min(self.growth_left).min(self.catalog.inlining_allowance)
            && self.active.len() <= DEEPEST.min(bounds::nesting() as usize / 200)
            // A combinator may be given a closure that it has made itself.
            && self.active.iter().filter(|id| **id == original.id).count() < if is_by_closure && !original.mentions_itself { 4 } else { 1 };
        if !is_possible || original.makes_closure && size <= INFORMED {
            return is_possible;
        }
        // Code that runs once matters only for the closures that it makes. A recursion would
        // only be called again from inside.
        if self.is_cold || original.mentions_itself && !source.is_partial {
            return false;
        }
        // What it applies is likely to be inlined with it. If that is much, a copy serves better.
        let mut known_size = source.known_size;
        let mut is_informed = false;
        for (Parameter { uses, .. }, operand) in source.parameters.iter().zip(operands) {
            let applied = self.closure_of(operand).filter(|_| uses.has_any(Uses::APPLIED));
            if let Some(applied) = applied.and_then(|id| self.catalog.source(id)) {
                let is_anonymous = applied.generation == 0
                    && applied.original.mentions == 1
                    && self.scope.inlining.is_none();
                known_size += if is_anonymous { 0 } else { applied.size() + applied.known_size };
                is_informed = true;
            }
            is_informed |=
                uses.has_any(Uses::OPENED | Uses::TESTED) && self.is_known_block(operand);
        }
        let is_written_once = is_by_closure
            && original.mentions == 1
            && !source.is_partial
            && source.known_size <= INFORMED;
        let largest = if is_informed || source.known_size > 0 { INFORMED } else { SMALL };
        is_written_once || size + known_size <= largest
    }

    fn inline(
        &mut self,
        source: Rc<Source>,
        operands: Vec<Expr>,
        call: Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        // The call itself goes.
        let growth = source.size().saturating_sub(operands.len()).max(1);
        self.growth_left = self.growth_left.saturating_sub(growth);
        self.catalog.inlining_allowance = self.catalog.inlining_allowance.saturating_sub(growth);
        let mut scope = Scope::of(source.clone());
        for (parameter, operand) in source.parameters.iter().zip(operands) {
            let atom = self.name(operand, source.variable(parameter.local).rep, out);
            if let Atom::Local(local) = atom {
                self.variables[local.index()].is_brief = true;
            }
            scope.atoms[parameter.local.index()] = atom;
        }
        let function = source.original.function.name.clone();
        scope.inlining = self.catalog.program.note_inlining(Inlining { function, call });
        scope.levels = self.levels_inside(call);
        let outer = std::mem::replace(&mut self.scope, scope);
        self.active.push(source.original.id);
        let mut result = self.body(out);
        // As a statement, it is followed by the release of what the call would have freed.
        if self.scope.levels > 0
            && matches!(
                result,
                Expr::Operation(
                    Operation::Primitive(_)
                        | Operation::Field(_)
                        | Operation::GetSlot(_)
                        | Operation::GetFloat(_),
                    ..
                )
            )
            && result.may_hold_brief(&self.variables)
        {
            result = self.name(result, source.original.function.result, out).expr();
        }
        self.active.pop();
        self.scope = outer;
        result
    }
}
