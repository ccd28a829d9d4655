//! Cuts a body into pieces, from the inside out.

use microcaml_runtime::Tag;
use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::generated;

use super::frame::Frame;
use crate::base::bounds::deep_or_default;
use crate::base::source::Span;
use crate::base::{meter, order};
use crate::ir::{Arm, Choice, Expr, Function, Operation, Program, Rep, Statement, Switch};

/// A piece has about this many nodes.
const PIECE: usize = 400;
/// Less than this is not worth a call.
const SMALLEST_PIECE: usize = 16;
/// A node keeps at most so many operands, arms or alternatives.
const WIDEST: usize = 48;

struct Cutter<'p> {
    program: &'p mut Program,
    owner: usize,
    frame: Frame,
    pieces: Vec<(FunctionId, Expr)>,
}

pub(super) fn cut(program: &mut Program, owner: usize) {
    let mut body = program.functions[owner].body.take();
    let frame = Frame::of(&mut program.functions[owner]);
    let mut cutter = Cutter { program, owner, frame, pieces: Vec::new() };
    cutter.shrink(&mut body);
    let Cutter { frame, pieces, .. } = cutter;
    frame.share(program, owner, body, pieces);
}

fn value_of(statement: &mut Statement) -> Option<&mut Expr> {
    if let Statement::Let(_, value) | Statement::Do(value) = statement { Some(value) } else { None }
}

impl Cutter<'_> {
    /// Moves parts of `expr` out until it is small, and gives the size that is left.
    fn shrink(&mut self, expr: &mut Expr) -> usize {
        deep_or_default(|| {
            if let Some(size) = self.narrow(expr) {
                return size;
            }
            if let Expr::Block(statements, result) = expr {
                let size = self.shrink(result);
                return 1
                    + self.shrink_statements(statements)
                    + self.cut_if(size > PIECE, result, size);
            }
            let mut children = expr.children_mut();
            let sizes: Vec<usize> = children.iter_mut().map(|child| self.shrink(child)).collect();
            let mut total = 1 + sizes.iter().sum::<usize>();
            let mut largest_first: Vec<_> = sizes.into_iter().zip(children).collect();
            order::sort_by(&mut largest_first, |left, right| right.0.cmp(&left.0));
            for (size, child) in largest_first {
                total = total - size
                    + self.cut_if(total > PIECE && size >= SMALLEST_PIECE, child, size);
            }
            total
        })
    }

    fn shrink_statements(&mut self, statements: &mut Vec<Statement>) -> usize {
        let narrowed = std::mem::take(statements).into_iter().flat_map(narrow_statement);
        let measure = |mut statement: Statement| {
            let size = match &statement {
                Statement::Unpack { fields, .. } => fields.len(),
                _ => value_of(&mut statement).map_or(0, |value| self.shrink(value)),
            };
            (1 + size, statement)
        };
        let mut sized: Vec<(usize, Statement)> = narrowed.map(measure).collect();
        let total =
            |sized: &[(usize, Statement)]| sized.iter().map(|(size, _)| size).sum::<usize>();
        let mut before = usize::MAX;
        while (PIECE..before).contains(&total(&sized)) && !meter::is_spent() {
            before = total(&sized);
            sized = self.cut_runs(sized);
        }
        let size = total(&sized);
        statements.extend(sized.into_iter().map(|(_, statement)| statement));
        size
    }

    fn cut_runs(&mut self, sized: Vec<(usize, Statement)>) -> Vec<(usize, Statement)> {
        let mut calls = Vec::new();
        let mut run = Vec::new();
        let mut length = 0;
        for (size, statement) in sized {
            length += size;
            run.push((size, statement));
            if length >= PIECE {
                let statements = run.drain(..).map(|(_, statement)| statement).collect();
                let mut piece = Expr::block(statements, Expr::UNIT);
                calls.push((
                    1 + self.cut_if(true, &mut piece, std::mem::take(&mut length)),
                    Statement::Do(piece),
                ));
            }
        }
        calls.extend(run);
        calls
    }

    /// Rewrites a node that has too many children. Gives its size, if that is all that it needs.
    fn narrow(&mut self, expr: &mut Expr) -> Option<usize> {
        match expr {
            Expr::Operation(_, operands, _) if operands.len() > WIDEST => {
                return Some(self.collect(expr));
            }
            Expr::Switch(switch) => {
                while switch.arms.len() > WIDEST {
                    let arms = switch.arms.split_off(switch.arms.len() - WIDEST);
                    let others = Expr::Switch(Box::new(Switch { arms, ..**switch }));
                    switch.arms.push(Arm { case: None, body: others });
                }
            }
            Expr::First(choice, alternatives) => {
                while alternatives.len() > WIDEST {
                    let others = alternatives.split_off(alternatives.len() - WIDEST);
                    alternatives.push(Expr::First(*choice, others));
                }
            }
            _ => {}
        }
        None
    }

    /// Has the operands of `expr` evaluated into the frame, a few in each piece.
    fn collect(&mut self, expr: &mut Expr) -> usize {
        let Expr::Operation(operation, operands, site) = expr.take() else { return 1 };
        let count = operands.len();
        meter::keep_items::<Statement>(6 * count);
        let first = self.frame.reserve(count);
        let store = |(slot, operand)| self.frame.store(slot, operand);
        let mut statements = (first..).zip(operands).map(store).collect();
        let size = self.shrink_statements(&mut statements);
        let range = [self.frame.read(), Expr::Int(first as i64), Expr::Int(count as i64)];
        let block = |tag: Tag| {
            let operands = [&range[..], &[Expr::Int(tag.0.into())]].concat();
            Expr::primitive(&generated::collect_block::PRIMITIVE, operands, Span::default())
        };
        let whole = match operation {
            Operation::Block(tag) => block(tag),
            Operation::Slots => Expr::primitive(
                &generated::collect_array::PRIMITIVE,
                range.clone(),
                Span::default(),
            ),
            // Rust needs no statement to read a field.
            _ => {
                let all = self.frame.local(Rep::Boxed);
                let fields =
                    (0..count).map(|index| Expr::pure(Operation::Field(index), [Expr::read(all)]));
                let whole = Expr::Operation(operation, fields.collect(), site);
                Expr::block(vec![Statement::Let(all, block(Tag::FIRST))], whole)
            }
        };
        *expr = Expr::block(statements, whole);
        size + WIDEST
    }

    /// Replaces `expr` by a call of a new piece, if `is_wanted`. Gives the size of what is there then.
    fn cut_if(&mut self, is_wanted: bool, expr: &mut Expr, size: usize) -> usize {
        if !is_wanted {
            return size;
        }
        let mut body = expr.take();
        let failures = self.signal_failures(&mut body);
        let owner = &self.program.functions[self.owner];
        let id = self.program.add(Function::empty(owner.name.clone(), owner.span));
        // A call at the end of a piece is no tail call.
        let result = self.frame.local(Rep::Boxed);
        self.pieces.push((id, Expr::block(vec![Statement::Let(result, body)], Expr::read(result))));
        *expr = Expr::pure(Operation::Call(id), [self.frame.read()]);
        if failures.is_empty() {
            return 2;
        }
        let [result, on] = [Rep::Boxed, Rep::Int].map(|rep| self.frame.local(rep));
        let statements = vec![
            Statement::Let(result, expr.take()),
            Statement::Let(on, self.frame.load(self.frame.signal)),
            self.frame.store(self.frame.signal, Expr::UNIT),
        ];
        let fail =
            |(case, choice): (i64, &Choice)| Arm { case: Some(case), body: Expr::Fail(*choice) };
        let mut arms: Vec<Arm> = (1..).zip(&failures).map(fail).collect();
        arms.push(Arm { case: None, body: Expr::read(result) });
        *expr = Expr::block(statements, Expr::Switch(Box::new(Switch { on, variant: None, arms })));
        10 + failures.len()
    }

    /// Makes each `Fail` that leaves `body` return, with a signal that counts the choices from one.
    fn signal_failures(&self, body: &mut Expr) -> Vec<Choice> {
        let mut outer = Vec::new();
        self.signal_within(body, &mut Vec::new(), &mut outer);
        outer
    }

    fn signal_within(&self, expr: &mut Expr, own: &mut Vec<Choice>, outer: &mut Vec<Choice>) {
        match expr {
            Expr::Fail(choice)
                if meter::spend(own.len() + outer.len()) && !own.contains(choice) =>
            {
                if !outer.contains(choice) {
                    outer.push(*choice);
                }
                let number =
                    outer.iter().position(|known| known == choice).map_or(0, |index| index + 1);
                let signal = self.frame.store(self.frame.signal, Expr::Int(number as i64));
                *expr = Expr::block(vec![signal], Expr::Return(Box::new(Expr::UNIT)));
            }
            _ => {
                let depth = own.len();
                if let Expr::First(choice, _) = expr {
                    own.push(*choice);
                }
                expr.for_each_child_mut(|child| {
                    deep_or_default(|| self.signal_within(child, own, outer))
                });
                own.truncate(depth);
            }
        }
    }
}

/// A statement that names many fields becomes one for each.
fn narrow_statement(statement: Statement) -> Vec<Statement> {
    match statement {
        Statement::Unpack { from, fields, .. } if fields.len() > WIDEST => {
            meter::keep_items::<Statement>(2 * fields.len());
            let load = |index| Expr::pure(Operation::Field(index), [Expr::read(from)]);
            let named = fields.into_iter().enumerate();
            named.filter_map(|(index, field)| Some(Statement::Let(field?, load(index)))).collect()
        }
        _ => vec![statement],
    }
}
