//! Compiles matches to backtracking automata, after Wadler's chapter in Peyton Jones, "The
//! Implementation of Functional Programming Languages". No case's body is ever duplicated.

use microcaml_runtime::library::{array, comparison, int, internal, string};
use microcaml_runtime::{Tag, exception};
use rustc_hash::FxHashMap;

use super::{Home, Lowerer};
use crate::base::bounds::deep;
use crate::base::source::Span;
use crate::ir::build::select;
use crate::ir::{Choice, Expr, Local, Operation, Rep, Statement, Switch, Usage};
use crate::ml::check::context::{BindingId, ConstructorId, FieldId};
use crate::ml::matching::{ANY, Head, Shape, Side};
use crate::ml::syntax::tree::{Case, ExprId, ExprKind};
use crate::types::Representation;

/// A case, with the patterns that it still has to match.
#[derive(Clone)]
struct Row<'s> {
    shapes: Vec<&'s Shape>,
    bound: Vec<(BindingId, Local)>,
    action: Action<'s>,
}

#[derive(Clone, Copy)]
enum Action<'s> {
    Run(&'s Case),
    /// Copies each variable to the place where the code after the pattern expects it.
    Assign(&'s [(BindingId, Local)]),
}

impl<'s> Row<'s> {
    fn new(shapes: Vec<&'s Shape>, action: Action<'s>) -> Row<'s> {
        Row { shapes, bound: Vec::new(), action }
    }

    /// Removes a column, noting the names that it gives to `value`.
    fn take(&mut self, column: usize, value: Local) -> &'s Shape {
        let mut shape = self.shapes.remove(column);
        while let Shape::Bind(binding, inner) = shape {
            self.bound.push((*binding, value));
            shape = inner;
        }
        shape
    }
}

impl Lowerer<'_> {
    pub(super) fn matching(&mut self, subject: ExprId, cases: &[Case], span: Span) -> Expr {
        if cases.iter().any(|case| self.tree.catches(case.pattern)) {
            return self.matching_or_catching(subject, cases, span);
        }
        let mut statements = Vec::new();
        let shapes: Vec<Shape> = cases.iter().map(|case| self.shape(case.pattern)).collect();
        // `match a, b with` builds no tuple, unless a case names it.
        let items = match &self.tree[subject].kind {
            ExprKind::Tuple(items)
                if shapes.iter().all(|it| matches!(it, Shape::Test(..) | Shape::Any)) =>
            {
                Some(items)
            }
            _ => None,
        };
        let columns: Vec<Local> = items
            .map_or(&[subject][..], |items| items)
            .iter()
            .map(|it| self.hold(*it, &mut statements))
            .collect();
        let rows = shapes.iter().zip(cases).map(|(shape, case)| match shape {
            Shape::Test(_, _, parts) if items.is_some() => {
                Row::new(parts.iter().collect(), Action::Run(case))
            }
            _ => Row::new(vec![shape; columns.len()], Action::Run(case)),
        });
        let result = self.or_else(&columns, rows.collect(), self.match_failure(span));
        Expr::block(statements, result)
    }

    fn matching_or_catching(&mut self, subject: ExprId, cases: &[Case], span: Span) -> Expr {
        let shape =
            |case: &Case| Shape::of_outcome(case.pattern, self.tree, self.typing, self.context);
        let shapes: Vec<Shape> = cases.iter().map(shape).collect();
        let [values, exceptions] = [Side::Value, Side::Exception].map(|side| {
            let own = shapes
                .iter()
                .zip(cases)
                .filter_map(|(shape, case)| Some((shape.on_side(side)?, case)));
            own.collect::<Vec<_>>()
        });
        if values.len() + exceptions.len() > cases.len() {
            return self.match_outcome(subject, shapes.into_iter().zip(cases).collect(), span);
        }
        let mut statements = Vec::new();
        // The cases run outside the handler, so the exception is carried out of it.
        let choice = self.builder.choice();
        let caught = self.builder.local(Rep::Boxed);
        let carried = self.builder.mutable_local(Rep::Boxed);
        let escape = Expr::block(
            vec![Statement::Do(Expr::pure(Operation::Assign(carried), [Expr::read(caught)]))],
            Expr::Fail(choice),
        );
        let rep = self.rep_of(subject);
        let attempt = Expr::Try(Box::new([self.expr(subject), escape]), caught);
        let value = self.builder.hold(attempt, rep, &mut statements);
        let normal = Expr::block(
            std::mem::take(&mut statements),
            self.match_shapes(value, &values, self.match_failure(span)),
        );
        let exception = self.builder.hold(Expr::read(carried), Rep::Boxed, &mut statements);
        let otherwise = self.pass_on(exception, span);
        let handler = Expr::block(statements, self.match_shapes(exception, &exceptions, otherwise));
        Expr::block(
            vec![Statement::Let(carried, Expr::UNIT)],
            Expr::First(choice, vec![normal, handler]),
        )
    }

    /// Where a case takes both a value and an exception, its body must still be written only once.
    /// So the subject's outcome becomes a `result`, which the cases match.
    fn match_outcome(&mut self, subject: ExprId, cases: Vec<(Shape, &Case)>, span: Span) -> Expr {
        let wrap = |side: Side, content| Expr::pure(Operation::Block(Tag(side as u16)), [content]);
        let caught = self.builder.local(Rep::Boxed);
        let mut statements = Vec::new();
        let sides =
            [wrap(Side::Value, self.expr(subject)), wrap(Side::Exception, Expr::read(caught))];
        let outcome =
            self.builder.hold(Expr::Try(Box::new(sides), caught), Rep::Boxed, &mut statements);

        let mut unwrap = Vec::new();
        let content = Expr::pure(Operation::Field(0), [Expr::read(outcome)]);
        let exception = self.builder.hold(content, Rep::Boxed, &mut unwrap);
        let arms = vec![
            (Some(Side::Value as i64), self.match_failure(span)),
            (None, Expr::block(unwrap, self.pass_on(exception, span))),
        ];
        let otherwise = Expr::Switch(Box::new(Switch { on: outcome, variant: Some((0, 2)), arms }));
        Expr::block(statements, self.match_shapes(outcome, &cases, otherwise))
    }

    fn match_failure(&self, span: Span) -> Expr {
        self.raise_at(&internal::match_failure::PRIMITIVE, span)
    }

    /// Raises again the exception that a handler has caught.
    fn pass_on(&mut self, exception: Local, span: Span) -> Expr {
        self.caught.insert(exception);
        Expr::primitive(&internal::reraise::PRIMITIVE, [Expr::read(exception)], span)
    }

    pub(super) fn match_values(&mut self, value: Local, cases: &[Case], span: Span) -> Expr {
        self.match_cases(value, cases, self.match_failure(span))
    }

    pub(super) fn match_exceptions(
        &mut self,
        exception: Local,
        cases: &[Case],
        span: Span,
    ) -> Expr {
        let otherwise = self.pass_on(exception, span);
        self.match_cases(exception, cases, otherwise)
    }

    fn match_cases(&mut self, value: Local, cases: &[Case], otherwise: Expr) -> Expr {
        let shaped: Vec<_> = cases.iter().map(|case| (self.shape(case.pattern), case)).collect();
        self.match_shapes(value, &shaped, otherwise)
    }

    fn match_shapes(&mut self, value: Local, cases: &[(Shape, &Case)], otherwise: Expr) -> Expr {
        let rows = cases.iter().map(|(shape, case)| Row::new(vec![shape], Action::Run(case)));
        self.or_else(&[value], rows.collect(), otherwise)
    }

    fn or_else(&mut self, columns: &[Local], rows: Vec<Row>, otherwise: Expr) -> Expr {
        let choice = self.builder.choice();
        let matched = self.rows(columns, rows, choice);
        if self.failing.remove(&choice) {
            Expr::First(choice, vec![matched, otherwise])
        } else {
            matched
        }
    }

    /// Binds the variables of a `let` or a parameter for the statements that follow.
    pub(super) fn bind(
        &mut self,
        shape: &Shape,
        value: Local,
        span: Span,
        statements: &mut Vec<Statement>,
    ) {
        match shape {
            Shape::Any => {}
            Shape::Bind(binding, inner) => {
                self.homes.insert(*binding, Home::Local(value));
                deep(|| self.bind(inner, value, span, statements));
            }
            Shape::Test(_, head, parts) if head.alternatives(self.context) == Some(1) => {
                let locals = self.open(value, head, &[parts.iter().collect()], statements);
                for (part, local) in parts.iter().zip(locals) {
                    local.inspect(|local| deep(|| self.bind(part, *local, span, statements)));
                }
            }
            _ => {
                let targets = self.targets(shape, statements);
                let failure = self.match_failure(span);
                statements.push(Statement::Do(self.or_else(
                    &[value],
                    vec![Row::new(vec![shape], Action::Assign(&targets))],
                    failure,
                )));
                let settled = self.settle(&targets, statements);
                self.homes.extend(
                    settled.into_iter().map(|(binding, local)| (binding, Home::Local(local))),
                );
            }
        }
    }

    /// A mutable variable for each of a pattern's, for a match to leave its results in.
    fn targets(
        &mut self,
        shape: &Shape,
        statements: &mut Vec<Statement>,
    ) -> Vec<(BindingId, Local)> {
        let target = |binding: BindingId| {
            let rep = self.rep(self.context.binding(binding).ty);
            let local = self.builder.mutable_local(rep);
            statements.push(Statement::Let(
                local,
                if rep == Rep::Float { Expr::Float(0.0) } else { Expr::UNIT },
            ));
            (binding, local)
        };
        shape.bindings().into_iter().map(target).collect()
    }

    /// Copies `targets` to variables that cannot change, as closures need.
    fn settle(
        &mut self,
        targets: &[(BindingId, Local)],
        statements: &mut Vec<Statement>,
    ) -> Vec<(BindingId, Local)> {
        let settle = |&(binding, target): &(BindingId, Local)| {
            let rep = self.rep(self.context.binding(binding).ty);
            (binding, self.builder.hold(Expr::read(target), rep, statements))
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
            alternatives.push(deep(|| match (column, head) {
                (Some(column), Some(head)) => self.test(columns, column, head, group, next),
                (Some(column), None) => self.either(columns, column, group.remove(0), next),
                (None, _) => self.act(columns, group.remove(0), next),
            }));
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
                let assign = |(binding, value): &(BindingId, Local)| {
                    let target = targets.iter().find(|target| target.0 == *binding)?;
                    Some(Statement::Do(Expr::pure(
                        Operation::Assign(target.1),
                        [Expr::read(*value)],
                    )))
                };
                Expr::block(row.bound.iter().filter_map(assign).collect(), Expr::UNIT)
            }
            Action::Run(case) => {
                self.homes.extend(
                    row.bound.into_iter().map(|(binding, local)| (binding, Home::Local(local))),
                );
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
        let rows =
            alternatives.iter().map(|it| Row::new(vec![it], Action::Assign(&targets))).collect();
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
        let mut groups = Vec::<(&Head, Vec<Row>, Vec<Vec<&Shape>>)>::new();
        let mut positions = FxHashMap::default();
        for mut row in rows {
            let (head, parts) = match row.take(column, value) {
                Shape::Test(_, head, parts) => (head, parts.iter().collect()),
                _ => (sample, vec![ANY; groups[0].2[0].len()]),
            };
            let position = *positions.entry(head).or_insert(groups.len());
            groups.extend((position == groups.len()).then(|| (head, Vec::new(), Vec::new())));
            groups[position].1.push(row);
            groups[position].2.push(parts);
        }
        let mut arms = Vec::new();
        for (head, mut rows, parts) in groups {
            let mut statements = Vec::new();
            let locals = self.open(value, head, &parts, &mut statements);
            for (row, parts) in rows.iter_mut().zip(parts) {
                row.shapes.splice(
                    ..0,
                    parts
                        .into_iter()
                        .zip(&locals)
                        .filter(|part| part.1.is_some())
                        .map(|part| part.0),
                );
            }
            let columns: Vec<Local> =
                locals.into_iter().flatten().chain(rest.iter().copied()).collect();
            let arm = Expr::block(statements, self.rows(&columns, rows, next));
            arms.push((Some(head), self.unless_of_another_generation(value, head, arm, next)));
        }
        if sample.alternatives(self.context) != Some(arms.len()) {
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
        let Some(own) = self.generations.get(number) else { return arm };
        let found = Expr::pure(Operation::Field(exception::GENERATION), [Expr::read(value)]);
        let is_own =
            Expr::primitive(&int::equal::PRIMITIVE, [found, Expr::read(*own)], Span::default());
        Expr::conditional(is_own, arm, self.fail(next))
    }

    /// Loads those parts of `value` that some row looks at.
    fn open(
        &mut self,
        value: Local,
        head: &Head,
        rows: &[Vec<&Shape>],
        statements: &mut Vec<Statement>,
    ) -> Vec<Option<Local>> {
        let mut local_for = |index: usize| {
            let mut pending: Vec<&Shape> = rows
                .iter()
                .map(|parts| parts[index])
                .filter(|it| !matches!(it, Shape::Any))
                .take(1)
                .collect();
            loop {
                match pending.pop()? {
                    Shape::Bind(binding, _) => {
                        return Some(self.local_for(self.context.binding(*binding).ty));
                    }
                    Shape::Test(ty, ..) => return Some(self.local_for(*ty)),
                    Shape::Or(alternatives) => pending.push(&alternatives[0]),
                    Shape::Any => return Some(self.builder.local(Rep::Boxed)),
                }
            }
        };
        let locals: Vec<Option<Local>> = (0..rows[0].len()).map(&mut local_for).collect();
        let load = |index: usize| match head {
            Head::Array(_) => Some(Expr::pure(Operation::GetSlot(index), [Expr::read(value)])),
            Head::Labelled(labels) => Some(select(Expr::read(value), &labels[index])),
            Head::Record(id) if self.context.types[*id].is_mutable() => {
                Some(self.read_field(Expr::read(value), FieldId(*id, index)))
            }
            Head::Constructor(ConstructorId::Exception(_)) => Some(Expr::pure(
                Operation::Field(exception::ARGUMENTS + index),
                [Expr::read(value)],
            )),
            _ => None,
        };
        let loads =
            locals.iter().enumerate().filter_map(|(index, local)| Some(((*local)?, load(index))));
        match loads
            .map(|(local, load)| Some(Statement::Let(local, load?)))
            .collect::<Option<Vec<_>>>()
        {
            Some(loads) => statements.extend(loads),
            None => statements.push(Statement::Unpack {
                from: value,
                usage: Usage::Keep,
                fields: locals.clone(),
            }),
        }
        locals
    }

    /// Picks the arm for the head of `value`. The last arm takes whatever the others do not.
    fn dispatch(
        &mut self,
        value: Local,
        sample: &Head,
        mut arms: Vec<(Option<&Head>, Expr)>,
    ) -> Expr {
        let read = || Expr::read(value);
        let nowhere = Span::default();
        let mut statements = Vec::new();
        let mut on = value;
        let mut variant = None;
        match sample {
            _ if arms.len() == 1 => return arms.remove(0).1,
            Head::Text(_) | Head::Float(_) => {
                let otherwise = arms.pop().map_or(Expr::UNIT, |arm| arm.1);
                return arms.into_iter().rfold(otherwise, |otherwise, (head, arm)| match head {
                    Some(Head::Text(text)) => Expr::conditional(
                        Expr::primitive(
                            &string::equal::PRIMITIVE,
                            [read(), Expr::Text(text.clone())],
                            nowhere,
                        ),
                        arm,
                        otherwise,
                    ),
                    Some(Head::Float(bits)) => {
                        let number = Expr::Float(f64::from_bits(*bits));
                        Expr::conditional(
                            Expr::primitive(
                                &internal::float_equal::PRIMITIVE,
                                [read(), number],
                                nowhere,
                            ),
                            arm,
                            otherwise,
                        )
                    }
                    _ => otherwise,
                });
            }
            Head::Array(_) => {
                on = self.builder.hold(
                    Expr::primitive(&array::length::PRIMITIVE, [read()], nowhere),
                    Rep::Int,
                    &mut statements,
                )
            }
            Head::Constructor(ConstructorId::Exception(_)) => {
                on = self.builder.hold(
                    Expr::pure(Operation::Field(exception::NUMBER), [read()]),
                    Rep::Int,
                    &mut statements,
                )
            }
            Head::Nil | Head::Cons => variant = Some((1, 2)),
            Head::Constructor(ConstructorId::Variant(id, _)) => {
                let declaration = &self.context.types[*id];
                variant = Some((declaration.constants(), declaration.constructors().len() as u32));
            }
            _ => {}
        }
        let number = |head: &Head| match head {
            Head::Bool(truth) => i64::from(*truth),
            Head::Int(number) => *number,
            Head::Char(byte) => i64::from(*byte),
            Head::Array(length) => *length as i64,
            Head::Constructor(id) => match self.context.constructor(*id).representation {
                Representation::Constant(number) | Representation::Exception(number) => {
                    number.into()
                }
                Representation::Block(tag) => {
                    i64::from(variant.map_or(0, |it| it.0)) + i64::from(tag.0)
                }
            },
            _ => i64::from(*head == Head::Cons),
        };
        let mut arms: Vec<(Option<i64>, Expr)> =
            arms.into_iter().map(|(head, arm)| (head.map(number), arm)).collect();
        // With one constant and one other constructor, as lists and options have, one comparison tells.
        if variant == Some((1, 2)) {
            let (constant, block) = if arms[0].0 == Some(0) {
                (arms.remove(0).1, arms.remove(0).1)
            } else {
                (arms.remove(1).1, arms.remove(0).1)
            };
            return Expr::conditional(
                Expr::primitive(&comparison::same::PRIMITIVE, [read(), Expr::UNIT], nowhere),
                constant,
                block,
            );
        }
        Expr::block(statements, Expr::Switch(Box::new(Switch { on, variant, arms })))
    }
}
