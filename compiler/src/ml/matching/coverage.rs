//! Warns of values that a match misses, of cases that it cannot reach, and of a search that stopped.

use super::usefulness::{self, Arm, Findings};
use super::{Shape, Side, example};
use crate::base::diagnostic::MOST_SHOWN;
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::check::Typing;
use crate::ml::check::context::Context;
use crate::ml::problem::{Fault, Problem};
use crate::ml::syntax::tree::{Case, ExprKind, Tree};

/// The problem is NP-hard. A program's matches may take this many steps between them,
const SHARED_WORK: usize = 10_000_000;
/// and each this many for every node of its patterns, however much the others took.
const WORK_PER_NODE: usize = 100;

/// Far more than are shown, since they are not found in the order of the source.
const MOST_WARNINGS: usize = 100 * MOST_SHOWN;

struct Coverage<'a> {
    tree: &'a Tree,
    typing: &'a Typing,
    context: &'a mut Context,
    shared_work: usize,
    warnings: Vec<Fault>,
}

/// What should cover every value.
#[derive(Clone, Copy, PartialEq)]
enum Whole {
    Match,
    Binding,
    /// Nothing: what a handler leaves is raised again.
    Handler,
}

pub(crate) fn warnings(tree: &Tree, typing: &Typing, context: &mut Context) -> Vec<Fault> {
    let mut coverage =
        Coverage { tree, typing, context, shared_work: SHARED_WORK, warnings: Vec::new() };
    for expr in &tree.exprs {
        match &expr.kind {
            ExprKind::Function(cases) | ExprKind::Match(_, cases) => {
                meter::lending(|| coverage.cases(cases, Whole::Match, expr.span))
            }
            ExprKind::Try(_, cases) => {
                meter::lending(|| coverage.cases(cases, Whole::Handler, expr.span))
            }
            _ => {}
        }
    }
    for &pattern in &typing.binders {
        meter::lending(|| {
            let shape = Shape::of(pattern, tree, typing, coverage.context);
            coverage.search(&[Arm { shape, is_guarded: false }], Whole::Binding, tree[pattern].span)
        });
    }
    coverage.warnings
}

impl Coverage<'_> {
    /// A case is reached if it is by a value or by an exception.
    fn cases(&mut self, cases: &[Case], whole: Whole, span: Span) {
        let shape =
            |case: &Case| Shape::of_outcome(case.pattern, self.tree, self.typing, self.context);
        let shapes: Vec<Shape> = cases.iter().map(shape).collect();
        let mut is_reached = vec![false; cases.len()];
        for (side, whole) in [(Side::Value, whole), (Side::Exception, Whole::Handler)] {
            let arm = |(index, shape): (usize, &Shape)| {
                Some((
                    index,
                    Arm { shape: shape.on_side(side)?, is_guarded: cases[index].guard.is_some() },
                ))
            };
            let (indices, arms): (Vec<usize>, Vec<Arm>) =
                shapes.iter().enumerate().filter_map(arm).unzip();
            for (index, is_arm_reached) in indices.into_iter().zip(self.search(&arms, whole, span))
            {
                is_reached[index] |= is_arm_reached;
            }
        }
        let unreached = cases.iter().zip(is_reached).filter(|(_, is_reached)| !is_reached);
        self.warnings.extend(
            unreached
                .take(MOST_SHOWN + 1)
                .take_while(|_| meter::keep_items::<Fault>(2))
                .map(|(case, _)| Problem::Unreachable.at(self.tree[case.pattern].span)),
        );
    }

    /// Warns of what `arms` miss, and says which of them may be reached.
    fn search(&mut self, arms: &[Arm], whole: Whole, span: Span) -> Vec<bool> {
        if meter::is_spent() {
            return vec![true; arms.len()];
        }
        let own_work = WORK_PER_NODE * (1 + arms.iter().map(|arm| arm.shape.size()).sum::<usize>());
        // A search that stops gives only a warning, so it leaves enough for the passes to come.
        let affordable = usize::try_from(meter::work_left() / 2).unwrap_or(usize::MAX)
            / usefulness::WORK_PER_STEP;
        let Findings { is_reached, missing, work_left } = usefulness::search(
            self.context,
            arms,
            whole != Whole::Handler,
            (self.shared_work + own_work).min(affordable),
        );
        self.shared_work = self.shared_work.min(work_left.unwrap_or(0));
        if let Some(missing) = missing.as_ref().filter(|_| self.warnings.len() < MOST_WARNINGS) {
            let problem = Problem::NotExhaustive {
                example: example::show(self.context, missing, false),
                is_guarded: arms.iter().any(|arm| arm.is_guarded),
                is_binding: whole == Whole::Binding,
            };
            self.warnings.push(problem.at(span));
        }
        if work_left.is_some() {
            return is_reached;
        }
        meter::push(&mut self.warnings, Problem::CoverageStopped.at(span));
        vec![true; arms.len()]
    }
}
