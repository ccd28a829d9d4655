//! Lowers `let rec`, by the plan that the checker made for each definition.

use microcaml_runtime::Tag;
use microcaml_runtime::library::{array, internal};

use super::function::Known;
use super::{Extent, Home, Lowerer};
use crate::base::source::Span;
use crate::ir::{Expr, Operation, Rep, Statement};
use crate::ml::check::recursion::{Blank, Plan};
use crate::ml::syntax::tree::{Clause, ExprId, ExprKind, PatternId};

/// What remains to be done for a definition, once all of its group have homes.
enum Task {
    Nothing,
    Define(Known),
    /// Evaluate it, and put it in this cell.
    Store(Home),
    /// Evaluate it, and copy it into this blank.
    Fill(Home),
    /// Evaluate it for its effects.
    Run,
}

impl Lowerer<'_> {
    pub(super) fn recursive(
        &mut self,
        clauses: &[Clause],
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) {
        let mut prepare =
            |&Clause { pattern, value }| self.prepare(pattern, value, extent, statements);
        let tasks: Vec<Task> = clauses.iter().map(&mut prepare).collect();
        let mut finished = Vec::new();
        for (&Clause { pattern, value }, task) in clauses.iter().zip(tasks) {
            let ready = self.complete(value, task, extent, statements);
            finished.extend(self.variable_of(pattern).zip(ready));
        }
        // Only now, because a closure may be built before a value that its function uses.
        self.homes.values.extend(finished);
    }

    /// Gives a definition a home that the others can mention.
    fn prepare(
        &mut self,
        pattern: PatternId,
        value: ExprId,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) -> Task {
        let Some(binding) = self.variable_of(pattern) else { return Task::Run };
        let usual = if self.tree.is_function(value) { Plan::Function(value) } else { Plan::Cell };
        let rep = self.rep_of(value);
        let (home, task) = match self.typing.recursion.get(&value).copied().unwrap_or(usual) {
            Plan::Function(function) => {
                let function = self.declare_named(function, binding);
                (self.function_home(binding, function, extent, statements), Task::Define(function))
            }
            Plan::Cell => {
                let cell = self.new_cell(extent, statements);
                (Home::Pending(Box::new(cell.clone())), Task::Store(cell))
            }
            Plan::First => {
                let value = self.expr(value);
                (self.place(value, rep, extent, statements), Task::Nothing)
            }
            Plan::Blank(blank) => {
                let (stand_in, cell) =
                    self.stand_in(blank, self.tree[value].span, extent, statements);
                let home = self.place(stand_in, rep, extent, statements);
                let task = match blank {
                    Blank::Block(_) | Blank::Slots(_) => Task::Fill(home.clone()),
                    Blank::Function | Blank::Constant(_) => cell.map_or(Task::Run, Task::Store),
                };
                (home, task)
            }
        };
        self.homes.values.insert(binding, home);
        task
    }

    fn new_cell(&mut self, extent: Extent, statements: &mut Vec<Statement>) -> Home {
        self.place(Expr::pure(Operation::Slots, [Expr::UNIT]), Rep::Boxed, extent, statements)
    }

    /// The value that is handed out in advance. For a function, also the cell that it calls through.
    fn stand_in(
        &mut self,
        blank: Blank,
        span: Span,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) -> (Expr, Option<Home>) {
        let size = |count: usize| Expr::Int(count as i64);
        match blank {
            Blank::Constant(constant) => {
                (constant.map_or(Expr::UNIT, |constant| self.expr(constant)), None)
            }
            Blank::Block(count) => {
                (Expr::primitive(&internal::blank::PRIMITIVE, [size(count)], span), None)
            }
            Blank::Slots(count) => {
                (Expr::primitive(&array::make::PRIMITIVE, [size(count), Expr::UNIT], span), None)
            }
            Blank::Function => {
                let cell = self.new_cell(extent, statements);
                let id = self.builder.declare(span);
                let argument = self.builder.local(Rep::Boxed);
                let pending = Home::Pending(Box::new(cell.clone()));
                let call = self.apply_home(&pending, vec![Expr::read(argument)], span);
                self.builder.define(id, vec![argument], Rep::Boxed, call);
                (Expr::closure(id), Some(cell))
            }
        }
    }

    /// Does a definition's task, and gives it a better home if there now is one.
    fn complete(
        &mut self,
        mut value: ExprId,
        task: Task,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) -> Option<Home> {
        let nowhere = Span::default();
        match task {
            Task::Nothing => {}
            Task::Run => statements.push(Statement::Do(self.expr(value))),
            Task::Define(function) => {
                while let ExprKind::Let(definition, body) = &self.tree[self.tree.bare(value)].kind {
                    self.definition(definition, extent, statements);
                    value = *body;
                }
                self.define(function, value);
            }
            Task::Fill(blank) => {
                let operands = [self.read(&blank, nowhere), self.expr(value)];
                let fill = Expr::primitive(&internal::fill::PRIMITIVE, operands, nowhere);
                statements.push(Statement::Do(fill));
            }
            Task::Store(cell) => {
                let rep = self.rep_of(value);
                let lowered = self.forced(value);
                let ready = self.place(lowered, rep, extent, statements);
                let content =
                    Expr::pure(Operation::Block(Tag::FIRST), [self.read(&ready, nowhere)]);
                let store = Expr::pure(Operation::SetSlot(0), [self.read(&cell, nowhere), content]);
                statements.push(Statement::Do(store));
                // A function that has a stand-in keeps it, since others may hold that.
                let has_stand_in =
                    matches!(self.typing.recursion.get(&value), Some(Plan::Blank(_)));
                return (!has_stand_in).then_some(ready);
            }
        }
        None
    }
}
