//! Compiles matches to backtracking automata, after Wadler's chapter in Peyton Jones, "The
//! Implementation of Functional Programming Languages". No case's body is ever duplicated.

use foldhash::HashMap;
use microcaml_runtime::exception;
use microcaml_runtime::library::int;

use super::{BYTES_PER_NODE, Home, Lowerer};
use crate::base::bounds::deep;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Choice, Expr, Local, Operation, Rep, Statement};
use crate::ml::check::context::{BindingId, ConstructorId};
use crate::ml::matching::{ANY, Head, Shape};
use crate::ml::syntax::tree::Case;

/// A variable of a pattern, and where its value is.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    binding: BindingId,
    local: Local,
}

/// The rows that test one column for one head.
struct Group<'s> {
    head: &'s Head,
    rows: Vec<Row<'s>>,
    /// What each row needs of the parts under that head.
    parts: Vec<Vec<&'s Shape>>,
}

/// A case, with the patterns that it still has to match.
#[derive(Clone)]
pub(super) struct Row<'s> {
    shapes: Vec<&'s Shape>,
    bound: Vec<Bound>,
    action: Action<'s>,
}

#[derive(Clone, Copy)]
pub(super) enum Action<'s> {
    Run(&'s Case),
    /// Copies each variable to the place where the code after the pattern expects it.
    Assign(&'s [Bound]),
}

impl<'s> Row<'s> {
    pub(super) fn new(shapes: Vec<&'s Shape>, action: Action<'s>) -> Row<'s> {
        Row { shapes, bound: Vec::new(), action }
    }

    /// Removes a column, noting the names that it gives to `value`.
    fn take(&mut self, column: usize, value: Local) -> &'s Shape {
        let mut shape = self.shapes.remove(column);
        while let Shape::Bind(binding, inner) = shape {
            self.bound.push(Bound { binding: *binding, local: value });
            shape = inner;
        }
        shape
    }
}

impl Lowerer<'_> {
    /// Tries `rows` in order on the values in `columns`.
    pub(super) fn or_else(&mut self, columns: &[Local], rows: Vec<Row>, otherwise: Expr) -> Expr {
        let choice = self.builder.choice();
        let matched = self.rows(columns, rows, choice);
        if self.failing.remove(&choice) {
            Expr::First(choice, vec![matched, otherwise])
        } else {
            matched
        }
    }

    pub(super) fn house(&mut self, variables: Vec<Bound>) {
        self.homes
            .values
            .extend(variables.into_iter().map(|bound| (bound.binding, Home::Local(bound.local))));
    }

    /// A mutable variable for each of a pattern's, for a match to leave its results in.
    pub(super) fn targets(&mut self, shape: &Shape, statements: &mut Vec<Statement>) -> Vec<Bound> {
        let target = |binding: BindingId| {
            let rep = self.rep(self.context.binding(binding).ty);
            let local = self.builder.mutable_local(rep);
            statements.push(Statement::Let(
                local,
                if rep == Rep::Float { Expr::Float(0.0) } else { Expr::UNIT },
            ));
            Bound { binding, local }
        };
        shape
            .bindings()
            .into_iter()
            .take_while(|_| meter::keep(2 * BYTES_PER_NODE))
            .map(target)
            .collect()
    }

    /// Copies `targets` to variables that cannot change, as closures need.
    pub(super) fn settle(
        &mut self,
        targets: &[Bound],
        statements: &mut Vec<Statement>,
    ) -> Vec<Bound> {
        let settle = |&Bound { binding, local }: &Bound| {
            let rep = self.rep(self.context.binding(binding).ty);
            Bound { binding, local: self.builder.hold(Expr::read(local), rep, statements) }
        };
        targets.iter().map(settle).collect()
    }

    fn fail(&mut self, choice: Choice) -> Expr {
        self.failing.insert(choice);
        Expr::Fail(choice)
    }

    /// Tries `rows` in order on the values in `columns`, and fails to `outer` if none matches.
    fn rows(&mut self, columns: &[Local], rows: Vec<Row>, outer: Choice) -> Expr {
        let choice = self.builder.choice();
        let mut alternatives = Vec::new();
        let mut rows = rows.into_iter().peekable();
        while let Some(first) = rows.next() {
            // Each way on copies the columns, and may make a node of the IR.
            if !meter::keep(BYTES_PER_NODE) || !meter::spend(columns.len()) {
                break;
            }
            let column = first.shapes.iter().position(|shape| !matches!(shape.bare(), Shape::Any));
            let head = column.and_then(|column| {
                if let Shape::Test(_, head, _) = first.shapes[column].bare() {
                    Some(head)
                } else {
                    None
                }
            });
            let mut group = vec![first];
            if let (Some(column), Some(head)) = (column, head) {
                let is_only_head = head.alternatives(self.context) == Some(1);
                let belongs = |row: &Row| {
                    matches!(row.shapes[column].bare(), Shape::Test(..))
                        || is_only_head && matches!(row.shapes[column].bare(), Shape::Any)
                };
                group.extend(std::iter::from_fn(|| rows.next_if(belongs)));
            }
            let next = if rows.peek().is_some() { choice } else { outer };
            let alternative = meter::lending(|| {
                deep(|| match (column, head) {
                    _ if !meter::borrow(4 * size_of_val(columns)) => Expr::UNIT,
                    (Some(column), Some(head)) => self.test(columns, column, head, group, next),
                    (Some(column), None) => self.either(columns, column, group.remove(0), next),
                    (None, _) => self.act(columns, group.remove(0), next),
                })
            });
            alternatives.push(alternative);
            if !self.failing.remove(&choice) {
                break;
            }
        }
        match alternatives.len() {
            0 => self.fail(outer),
            1 => alternatives.remove(0),
            _ => Expr::First(choice, alternatives),
        }
    }

    /// A row that has nothing left to test.
    fn act(&mut self, columns: &[Local], mut row: Row, next: Choice) -> Expr {
        for (column, value) in columns.iter().enumerate().rev() {
            row.take(column, *value);
        }
        match row.action {
            Action::Assign(targets) => {
                meter::keep(targets.len() * BYTES_PER_NODE);
                let targets: HashMap<BindingId, Local> =
                    targets.iter().map(|target| (target.binding, target.local)).collect();
                let assign = |Bound { binding, local }: &Bound| {
                    let target = targets.get(binding)?;
                    Some(Statement::Do(Expr::pure(
                        Operation::Assign(*target),
                        [Expr::read(*local)],
                    )))
                };
                Expr::block(row.bound.iter().filter_map(assign).collect(), Expr::UNIT)
            }
            Action::Run(case) => {
                self.house(row.bound);
                match case.guard {
                    Some(guard) => {
                        Expr::conditional(self.expr(guard), self.expr(case.body), self.fail(next))
                    }
                    None => self.expr(case.body),
                }
            }
        }
    }

    /// A row whose `column` is an or-pattern, which is matched on its own before the rest.
    fn either(&mut self, columns: &[Local], column: usize, mut row: Row, next: Choice) -> Expr {
        let mut rest = columns.to_vec();
        let mut statements = Vec::new();
        let value = rest.remove(column);
        let shape @ Shape::Or(alternatives) = row.take(column, value) else {
            unreachable!("the caller looked")
        };
        let targets = self.targets(shape, &mut statements);
        meter::borrow(alternatives.len() * 2 * size_of::<Row>());
        let rows = alternatives
            .iter()
            .map(|alternative| Row::new(vec![alternative], Action::Assign(&targets)))
            .collect();
        statements.push(Statement::Do(self.rows(&[value], rows, next)));
        row.bound.extend(self.settle(&targets, &mut statements));
        Expr::block(statements, self.rows(&rest, vec![row], next))
    }

    /// Rows that all test the head of `column`, the first of them for `sample`.
    fn test<'s>(
        &mut self,
        columns: &[Local],
        column: usize,
        sample: &'s Head,
        rows: Vec<Row<'s>>,
        next: Choice,
    ) -> Expr {
        let mut rest = columns.to_vec();
        let value = rest.remove(column);
        let mut groups = Vec::<Group>::new();
        let mut positions = HashMap::default();
        for mut row in rows {
            let (head, parts): (_, Vec<&Shape>) = match row.take(column, value) {
                Shape::Test(_, head, parts) => (head, parts.iter().collect()),
                _ => (sample, vec![ANY; groups[0].parts[0].len()]),
            };
            let bytes = 2 * (size_of::<Row>() + size_of_val(&parts[..]));
            if !meter::borrow(bytes) || !meter::spend(8 + row.shapes.len() / 4 + head.weight()) {
                return Expr::UNIT;
            }
            let position = *positions.entry(head).or_insert(groups.len());
            if position == groups.len() {
                groups.push(Group { head, rows: Vec::new(), parts: Vec::new() });
            }
            groups[position].rows.push(row);
            groups[position].parts.push(parts);
        }
        let mut arms = Vec::new();
        for Group { head, mut rows, parts } in groups {
            if !meter::keep(BYTES_PER_NODE) || !meter::spend(rest.len()) {
                break;
            }
            let mut statements = Vec::new();
            let locals = self.open(value, head, &parts, &mut statements);
            for (row, parts) in rows.iter_mut().zip(parts) {
                let loaded = parts
                    .into_iter()
                    .zip(&locals)
                    .filter_map(|(part, local)| local.and(Some(part)));
                row.shapes.splice(..0, loaded);
            }
            let columns: Vec<Local> =
                locals.into_iter().flatten().chain(rest.iter().copied()).collect();
            let arm = Expr::block(statements, self.rows(&columns, rows, next));
            arms.push((Some(head), self.unless_of_another_generation(value, head, arm, next)));
        }
        if meter::is_spent() || sample.alternatives(self.context) != Some(arms.len()) {
            arms.push((None, self.fail(next)));
        }
        self.dispatch(value, sample, arms)
    }

    /// Each evaluation of `let exception` makes an exception that matches no other.
    fn unless_of_another_generation(
        &mut self,
        value: Local,
        head: &Head,
        arm: Expr,
        next: Choice,
    ) -> Expr {
        let Head::Constructor(ConstructorId::Exception(number)) = head else { return arm };
        let Some(own) = self.progress.generations.get(number) else { return arm };
        let found = Expr::pure(Operation::Field(exception::GENERATION), [Expr::read(value)]);
        let is_own =
            Expr::primitive(&int::equal::PRIMITIVE, [found, Expr::read(*own)], Span::default());
        Expr::conditional(is_own, arm, self.fail(next))
    }
}
