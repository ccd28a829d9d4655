//! Writes a call of the library as a loop, where the function that it is given is known.
//!
//! Each loop does what the primitive does, in the same order, and counts no more steps.

use microcaml_runtime::Tag;
use microcaml_runtime::library::{Primitive, array, comparison, generated, int, list, string};

use super::Pass;
use super::facts::Atom;
use super::simplify::Simplifier;
use super::traversal::{Items, Outcome, Traversal, traversal_of};
use super::uses::Uses;
use crate::ir::{
    Arm, Choice, Expr, Local, Operation, Rep, Site, Statement, Switch, Usage, Variable, Variant,
};

/// What a loop adds to a function, beside its callback.
const SIZE: usize = 16;

fn block<const N: usize>(fields: [Expr; N]) -> Expr {
    Expr::pure(Operation::Block(Tag::FIRST), fields)
}

/// A loop that is being written.
struct Loop {
    traversal: Traversal,
    callback: Atom,
    site: Site,
    /// The list, array or string, or the length.
    subject: Atom,
    /// The variables that the result grows in.
    state: Vec<Local>,
    /// Whether the state is the parts of a tuple.
    is_split: bool,
    /// What a search fails to when it has found something.
    found: Choice,
}

impl Simplifier<'_, '_> {
    pub(super) fn primitive(
        &mut self,
        primitive: &'static Primitive,
        mut operands: Vec<Expr>,
        site: Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        if !primitive.takes_vm {
            return Expr::Operation(Operation::Primitive(primitive), operands, site);
        }
        let is_wanted = |own: &Traversal| {
            self.catalog.passes.has(Pass::Loops)
                && SIZE <= self.growth_left.min(self.catalog.inlining_allowance)
                // A function that passes itself recurses on the native stack, and meets its limits there.
                && self.closure_of(&operands[own.callback]).is_some_and(|id| !self.active.contains(&id))
                // The loop makes its own `Some`.
                && !(own.outcome == Outcome::FindMap && self.catalog.outlook.tests_identity)
        };
        let Some(traversal) = traversal_of(primitive).filter(is_wanted) else {
            return self.real_call(Operation::Primitive(primitive), operands, site);
        };
        self.growth_left -= SIZE;
        self.catalog.inlining_allowance -= SIZE;
        let mut atoms = self.name_all(&mut operands, out);
        let callback = atoms.remove(traversal.callback);
        let subject = atoms.remove(usize::from(traversal.outcome == Outcome::FoldLeft));
        let found = self.choice();
        let own =
            Loop { traversal, callback, site, subject, state: Vec::new(), is_split: false, found };
        match traversal.items {
            Items::Option | Items::Result | Items::One => self.at_most_once(&own, out),
            _ => self.write_loop(own, atoms.pop(), out),
        }
    }

    /// Calls the callback, never in tail position. Says also whether that is sure to count a step.
    fn call_back(
        &mut self,
        own: &Loop,
        arguments: Vec<Expr>,
        out: &mut Vec<Statement>,
    ) -> (Atom, bool) {
        let result = self.apply(own.callback.expr(), arguments, own.site, out);
        let is_counted =
            matches!(result, Expr::Operation(Operation::Call(_) | Operation::Apply, ..));
        (self.name(result, Rep::Boxed, out), is_counted)
    }

    fn at_most_once(&mut self, own: &Loop, out: &mut Vec<Statement>) -> Expr {
        let Traversal { items, outcome, .. } = own.traversal;
        if items == Items::One {
            return self.call_back(own, vec![own.subject.expr()], out).0.expr();
        }
        let whole = self.hold(own.subject, out);
        let mut statements = Vec::new();
        let content = self.content_of(whole, &mut statements);
        let (result, _) = self.call_back(own, vec![content], &mut statements);
        let present = Expr::block(
            statements,
            match outcome {
                Outcome::Nothing => Expr::UNIT,
                Outcome::Map => block([result.expr()]),
                _ => result.expr(),
            },
        );
        if items == Items::Option {
            return Expr::conditional(is_none(whole), Expr::UNIT, present);
        }
        let mut statements = Vec::new();
        let absent = match outcome {
            Outcome::Nothing => Expr::UNIT,
            _ if self.catalog.outlook.tests_identity => Expr::read(whole),
            // With a new `Error`, neither side needs the old block.
            _ => Expr::pure(Operation::Block(Tag(1)), [self.content_of(whole, &mut statements)]),
        };
        let arms = vec![
            Arm { case: Some(0), body: present },
            Arm { case: Some(1), body: Expr::block(statements, absent) },
        ];
        Expr::Switch(Box::new(Switch {
            on: whole,
            variant: Some(Variant { constants: 0, count: 2 }),
            arms,
        }))
    }

    fn content_of(&mut self, from: Local, out: &mut Vec<Statement>) -> Expr {
        let content = self.declare(Variable::new(Rep::Boxed));
        out.push(Statement::Unpack { from, usage: Usage::Keep, fields: vec![Some(content)] });
        Expr::read(content)
    }

    fn write_loop(
        &mut self,
        mut own: Loop,
        initial: Option<Atom>,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let Traversal { items, outcome, .. } = own.traversal;
        let site = own.site;
        let call = |primitive, operand: Atom| Expr::primitive(primitive, [operand.expr()], site);
        let length = match items {
            Items::Array => call(&array::length::PRIMITIVE, own.subject),
            Items::String => call(&string::length::PRIMITIVE, own.subject),
            Items::ListIndices => call(&generated::list_length::PRIMITIVE, own.subject),
            Items::ArrayIndices => own.subject.expr(),
            _ => Expr::UNIT,
        };
        let length = self.name(length, Rep::Int, out);
        let fills_array =
            outcome == Outcome::Map && matches!(items, Items::Array | Items::ArrayIndices);
        if fills_array {
            let array =
                self.name(call(&generated::unfilled_array::PRIMITIVE, length), Rep::Boxed, out);
            own.state.push(self.hold(array, out));
        } else if !matches!(outcome, Outcome::Nothing | Outcome::Exists | Outcome::ForAll) {
            self.start_state(&mut own, initial.unwrap_or(Atom::Int(0)), out);
        }
        let whole = match items {
            Items::List => self.each(&own, out),
            _ => self.count(&own, length),
        };
        let search = |whole, found, otherwise| {
            Expr::First(own.found, vec![Expr::block(vec![Statement::Do(whole)], otherwise), found])
        };
        match outcome {
            Outcome::Exists => return search(whole, Expr::Int(1), Expr::Int(0)),
            Outcome::ForAll => return search(whole, Expr::Int(0), Expr::Int(1)),
            Outcome::Find | Outcome::FindMap => {
                return search(whole, block([self.state_of(&own)]), Expr::UNIT);
            }
            _ => out.push(Statement::Do(whole)),
        }
        match outcome {
            Outcome::Nothing => Expr::UNIT,
            Outcome::FoldLeft | Outcome::FoldRight => self.state_of(&own),
            _ if fills_array => Expr::read(own.state[0]),
            _ => Expr::primitive(&generated::close::PRIMITIVE, [self.state_of(&own)], site),
        }
    }

    /// A fold's total is held as its callback holds it, or in parts if that only takes it apart.
    fn start_state(&mut self, own: &mut Loop, initial: Atom, out: &mut Vec<Statement>) {
        let position = match own.traversal.outcome {
            Outcome::FoldLeft => Some(0),
            Outcome::FoldRight => Some(1),
            _ => None,
        };
        let source =
            self.closure_of(&own.callback.expr()).and_then(|id| self.catalog.source(id)).cloned();
        let total = source.as_ref().zip(position).filter(|(source, _)| source.arity == 2).map(
            |(source, position)| {
                (
                    &source.parameters[position],
                    source.variable(source.parameters[position].local).rep,
                )
            },
        );
        let fields = total.and_then(|(total, _)| {
            let is_whole = total.uses.has_any(Uses::ESCAPES | Uses::TESTED)
                || self.catalog.outlook.tests_identity;
            total.fields.clone().filter(|fields| !is_whole && (2..=4).contains(&fields.len()))
        });
        own.is_split = fields.is_some();
        let reps = fields
            .map_or_else(|| vec![total.map_or(Rep::Boxed, |(_, rep)| rep)], |reps| reps.to_vec());
        own.state = reps.into_iter().map(|rep| self.declare(Variable::mutable(rep))).collect();
        let parts = self.parts_of_state(own, initial, out);
        out.extend(own.state.iter().zip(parts).map(|(local, part)| Statement::Let(*local, part)));
    }

    fn parts_of_state(&mut self, own: &Loop, state: Atom, out: &mut Vec<Statement>) -> Vec<Expr> {
        if !own.is_split {
            return vec![state.expr()];
        }
        let from = self.hold(state, out);
        let parts: Vec<Local> = own
            .state
            .iter()
            .map(|part| self.declare(Variable::new(self.variables[part.index()].rep)))
            .collect();
        out.push(Statement::Unpack {
            from,
            usage: Usage::Keep,
            fields: parts.iter().copied().map(Some).collect(),
        });
        parts.into_iter().map(Expr::read).collect()
    }

    fn state_of(&self, own: &Loop) -> Expr {
        let take = |local: &Local| match self.variables[local.index()].rep {
            Rep::Boxed => Expr::pure(Operation::Take(*local), []),
            _ => Expr::read(*local),
        };
        match own.is_split {
            true => {
                Expr::pure(Operation::Block(Tag::FIRST), Vec::from_iter(own.state.iter().map(take)))
            }
            false => take(&own.state[0]),
        }
    }

    fn each(&mut self, own: &Loop, out: &mut Vec<Statement>) -> Expr {
        let Traversal { outcome, is_indexed, .. } = own.traversal;
        let mut statements = Vec::new();
        let mut index = Atom::Int(0);
        if is_indexed {
            let counter = self.declare(Variable::mutable(Rep::Int));
            out.push(Statement::Let(counter, Expr::Int(0)));
            index = self.name(Expr::read(counter), Rep::Int, &mut statements);
            let next =
                Expr::primitive(&int::add::PRIMITIVE, [index.expr(), Expr::Int(1)], own.site);
            statements.push(Statement::assign(counter, next));
        }
        let item = self.declare(Variable::new(Rep::Boxed));
        let (body, turn) = self.turn(own, index, Atom::Local(item), statements);
        let list = match outcome {
            Outcome::FoldRight => {
                Expr::primitive(&list::reverse::PRIMITIVE, [own.subject.expr()], own.site)
            }
            _ => own.subject.expr(),
        };
        let consumes = matches!(
            outcome,
            Outcome::Map
                | Outcome::Filter
                | Outcome::FilterMap
                | Outcome::FoldLeft
                | Outcome::FoldRight
        );
        Expr::Each { item, consumes, parts: Box::new([list, body]), turn }
    }

    fn count(&mut self, own: &Loop, length: Atom) -> Expr {
        let counter = self.declare(Variable::new(Rep::Int));
        let get = |primitive| {
            Expr::primitive(primitive, [own.subject.expr(), Expr::read(counter)], own.site)
        };
        let item = match own.traversal.items {
            Items::Array => get(&array::get::PRIMITIVE),
            Items::String => get(&string::get::PRIMITIVE),
            _ => Expr::read(counter),
        };
        let mut statements = Vec::new();
        let item = self.name(item, Rep::Boxed, &mut statements);
        let (body, turn) = self.turn(own, Atom::Local(counter), item, statements);
        let last =
            Expr::primitive(&int::subtract::PRIMITIVE, [length.expr(), Expr::Int(1)], own.site);
        match own.traversal.outcome {
            Outcome::FoldRight => {
                Expr::For { counter, step: -1, parts: Box::new([last, Expr::Int(0), body]), turn }
            }
            _ => Expr::For { counter, step: 1, parts: Box::new([Expr::Int(0), last, body]), turn },
        }
    }

    /// The body of the loop, after `out`, and where it counts its step.
    fn turn(
        &mut self,
        own: &Loop,
        index: Atom,
        item: Atom,
        mut out: Vec<Statement>,
    ) -> (Expr, Option<Site>) {
        let Traversal { items, outcome, is_indexed, .. } = own.traversal;
        let arguments = match outcome {
            Outcome::FoldLeft => vec![self.state_of(own), item.expr()],
            Outcome::FoldRight => vec![item.expr(), self.state_of(own)],
            _ if is_indexed => vec![index.expr(), item.expr()],
            _ => vec![item.expr()],
        };
        let (result, is_counted) = self.repeated(|this| this.call_back(own, arguments, &mut out));
        let push = |this: &Self, item| {
            let longer = Expr::primitive(
                &generated::append::PRIMITIVE,
                [item, this.state_of(own)],
                own.site,
            );
            Expr::pure(Operation::Assign(own.state[0]), [longer])
        };
        let find =
            |item| Expr::block(vec![Statement::assign(own.state[0], item)], Expr::Fail(own.found));
        let last = match outcome {
            Outcome::Nothing | Outcome::Bind => Expr::UNIT,
            Outcome::Map if matches!(items, Items::Array | Items::ArrayIndices) => {
                let operands = [Expr::read(own.state[0]), index.expr(), result.expr()];
                Expr::primitive(&generated::initialize::PRIMITIVE, operands, own.site)
            }
            Outcome::Map => push(self, result.expr()),
            Outcome::FoldLeft | Outcome::FoldRight => {
                let parts = self.parts_of_state(own, result, &mut out);
                out.extend(
                    own.state
                        .iter()
                        .zip(parts)
                        .map(|(local, part)| Statement::assign(*local, part)),
                );
                Expr::UNIT
            }
            Outcome::Filter => {
                Expr::conditional(result.expr(), push(self, item.expr()), Expr::UNIT)
            }
            Outcome::Exists => Expr::conditional(result.expr(), Expr::Fail(own.found), Expr::UNIT),
            Outcome::ForAll => Expr::conditional(result.expr(), Expr::UNIT, Expr::Fail(own.found)),
            Outcome::Find => Expr::conditional(result.expr(), find(item.expr()), Expr::UNIT),
            Outcome::FilterMap | Outcome::FindMap => {
                let option = self.hold(result, &mut out);
                let mut statements = Vec::new();
                let content = self.content_of(option, &mut statements);
                let present =
                    if outcome == Outcome::FindMap { find(content) } else { push(self, content) };
                Expr::conditional(is_none(option), Expr::UNIT, Expr::block(statements, present))
            }
        };
        (Expr::block(out, last), (!is_counted).then_some(own.site))
    }
}

fn is_none(option: Local) -> Expr {
    let same = &comparison::same::PRIMITIVE;
    Expr::pure(Operation::Primitive(same), [Expr::read(option), Expr::UNIT])
}
