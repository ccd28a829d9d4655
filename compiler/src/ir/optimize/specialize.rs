//! Copies a function for what is known of its arguments.
//!
//! The copy takes the parts of a closure or a tuple in the place of the whole, which is then often
//! never built. This is Peyton Jones, "Call-pattern Specialisation for Haskell Programs", with
//! closures as constructors. A partial application is a copy too, whose closure holds the arguments.

use std::ops::Range;

use microcaml_runtime::Tag;
use microcaml_runtime::code::FunctionId;

use super::Pass;
use super::facts::{Atom, Fact};
use super::simplify::Simplifier;
use super::source::{Parameter, Source};
use super::uses::Uses;
use crate::ir::{Expr, Local, Operation, Rep, Statement, Variable};

const LARGEST: usize = 500;
/// An argument is passed as at most this many parts.
const MOST_PARTS: usize = 5;
/// Copies for closures of copies end here, since a recursion can make new ones for ever.
const LAST_GENERATION: u8 = 8;

#[derive(PartialEq, Eq, Hash)]
pub(super) struct Specialization {
    function: FunctionId,
    /// If the copy is for a closure, the parameters that its callers will pass.
    open: Option<Range<usize>>,
    /// One for each of the others.
    shapes: Vec<Shape>,
}

#[derive(PartialEq, Eq, Hash)]
enum Shape {
    Whole,
    /// With those of its parts that are constant.
    Closure(FunctionId, Vec<Option<i64>>),
    Block(Tag, Vec<Rep>),
}

fn closed<'s>(
    source: &'s Source,
    open: &'s Option<Range<usize>>,
) -> impl Iterator<Item = &'s Parameter> {
    let is_closed =
        move |(index, _): &(usize, _)| !open.as_ref().is_some_and(|open| open.contains(index));
    source.parameters.iter().enumerate().filter(is_closed).map(|(_, parameter)| parameter)
}

impl Simplifier<'_, '_> {
    /// `operands` are the closure's identity, and what it captures.
    pub(super) fn closure(
        &mut self,
        mut id: FunctionId,
        mut operands: Vec<Expr>,
        out: &mut Vec<Statement>,
    ) -> Expr {
        if let Some(source) = self.catalog.source(id).filter(|_| operands.len() > 1) {
            let open = 0..source.arity;
            let mut captured = operands.split_off(1);
            id = self.specialize(id, Some(open), &mut captured, out).unwrap_or(id);
            operands.extend(captured);
        }
        Expr::pure(Operation::Closure(id), operands)
    }

    /// The copy of the function `id` that suits `operands`, which then become the copy's. They are
    /// for all its parameters but the `open` ones.
    pub(super) fn specialize(
        &mut self,
        id: FunctionId,
        open: Option<Range<usize>>,
        operands: &mut Vec<Expr>,
        out: &mut Vec<Statement>,
    ) -> Option<FunctionId> {
        let source = self.catalog.source(id)?.clone();
        let is_partial = open.as_ref().is_some_and(|open| open.start > 0);
        let is_known =
            |(parameter, operand): (&Parameter, &Expr)| match parameter.uses.has_any(Uses::APPLIED)
            {
                _ if parameter.uses.has_any(Uses::ESCAPES) => false,
                true => self.closure_of(operand).is_some(),
                false => self.is_known_block(operand),
            };
        if !self.catalog.passes.has(Pass::Specialize)
            || !source.original.is_shallow
            || source.size() + source.parameters.len() > LARGEST
            || !(is_partial || closed(&source, &open).zip(&*operands).any(is_known))
        {
            return None;
        }
        let atoms = self.name_all(operands, out);
        let shapes: Vec<Shape> = closed(&source, &open)
            .zip(&atoms)
            .map(|(own, atom)| self.shape_of(own, *atom))
            .collect();
        if !is_partial && shapes.iter().all(|shape| *shape == Shape::Whole) {
            return None;
        }
        let parts =
            shapes.iter().zip(atoms).flat_map(|(shape, atom)| self.parts_of(shape, atom)).collect();
        let specialization = Specialization { function: id, open, shapes };
        let copy = match self.catalog.specializations.get(&specialization).copied() {
            Some(copy) => self.catalog.reuse(copy).then_some(copy)?,
            None => {
                let source = self.copy(&source, &specialization)?;
                let copy = self.catalog.add(source)?;
                self.catalog.specializations.insert(specialization, copy);
                copy
            }
        };
        *operands = parts;
        Some(copy)
    }

    fn shape_of(&self, Parameter { uses, fields, .. }: &Parameter, atom: Atom) -> Shape {
        match self.fact(atom) {
            _ if uses.has_any(Uses::ESCAPES) => Shape::Whole,
            Some(Fact::Closure(known))
                if uses.has_any(Uses::APPLIED) && !uses.has_any(Uses::VARIES) =>
            {
                let constant = |part: &Option<Atom>| {
                    if let Some(Atom::Int(number)) = part { Some(*number) } else { None }
                };
                let parts: Vec<_> = known.parts.iter().map(constant).collect();
                match parts.iter().filter(|part| part.is_none()).count() {
                    ..=MOST_PARTS if self.catalog.source(known.function).is_some() => {
                        Shape::Closure(known.function, parts)
                    }
                    _ => Shape::Whole,
                }
            }
            // A copy for the first cell of a list, or the root of a tree, would gain little.
            Some(Fact::Block(_, parts))
                if parts.len() > if uses.has_any(Uses::TESTED) { 1 } else { MOST_PARTS } =>
            {
                Shape::Whole
            }
            Some(Fact::Block(tag, parts)) if uses.has_any(Uses::OPENED) => {
                // Each constructor has fields of its own.
                let declared = fields
                    .as_ref()
                    .filter(|own| own.len() == parts.len() && !uses.has_any(Uses::TESTED));
                let own = || parts.iter().map(|part| self.rep_of(&part.expr())).collect();
                Shape::Block(*tag, declared.map_or_else(own, |reps| reps.to_vec()))
            }
            _ => Shape::Whole,
        }
    }

    fn parts_of(&self, shape: &Shape, atom: Atom) -> Vec<Expr> {
        match (shape, self.fact(atom)) {
            (Shape::Closure(..), _) => {
                let mut parts = self.captured_by(atom);
                parts.retain(|part| !matches!(part, Expr::Int(_)));
                parts
            }
            (Shape::Block(..), Some(Fact::Block(_, parts))) => {
                parts.iter().map(|part| part.expr()).collect()
            }
            _ => vec![atom.expr()],
        }
    }

    fn copy(
        &self,
        source: &Source,
        Specialization { open, shapes, .. }: &Specialization,
    ) -> Option<Source> {
        let mut copy = Source {
            original: source.original.clone(),
            parameters: source.parameters[open.clone().unwrap_or_default()].to_vec(),
            arity: 0,
            added_variables: source.added_variables.clone(),
            prelude: Vec::new(),
            is_partial: source.is_partial || open.as_ref().is_some_and(|open| open.start > 0),
            generation: source.generation + 1,
            known_size: source.known_size,
        };
        for (parameter, shape) in closed(source, open).zip(shapes) {
            let whole = match shape {
                Shape::Whole => {
                    copy.parameters.push(parameter.clone());
                    continue;
                }
                Shape::Block(tag, reps) => {
                    let parts = reps.iter().map(|rep| add_parameter(&mut copy, *rep, None));
                    Expr::pure(Operation::Block(*tag), Vec::from_iter(parts))
                }
                Shape::Closure(id, constants) => {
                    let inner = self.catalog.source(*id)?;
                    copy.known_size += inner.size() + inner.known_size;
                    copy.generation = copy.generation.max(inner.generation + 1);
                    let part = |(constant, own): (&Option<i64>, &Parameter)| match constant {
                        Some(number) => Expr::Int(*number),
                        None => add_parameter(&mut copy, inner.variable(own.local).rep, Some(own)),
                    };
                    // It does not escape, so nothing asks for its identity.
                    let parts = constants.iter().zip(&inner.parameters[inner.arity..]).map(part);
                    Expr::pure(
                        Operation::Closure(*id),
                        Vec::from_iter([Expr::Int(0)].into_iter().chain(parts)),
                    )
                }
            };
            copy.prelude.push(Statement::Let(parameter.local, whole));
        }
        copy.prelude.extend_from_slice(&source.prelude);
        copy.arity = open.as_ref().map_or(copy.parameters.len(), Range::len);
        (copy.generation <= LAST_GENERATION).then_some(copy)
    }
}

/// Gives `source` a parameter that is used as `model` is, and reads it.
fn add_parameter(source: &mut Source, rep: Rep, model: Option<&Parameter>) -> Expr {
    let local = Local(source.variable_count() as u32);
    source.added_variables.push(Variable::new(rep));
    let unknown = Parameter { local, uses: Uses::ESCAPES, fields: None };
    source.parameters.push(model.map_or(unknown, |model| Parameter { local, ..model.clone() }));
    Expr::read(local)
}
