//! Finds values that a match misses and cases that it cannot reach, by the usefulness algorithm of
//! Maranget, "Warnings for Pattern Matching".

use microcaml_runtime::format::{char_literal, float_literal, string_literal};
use rustc_hash::FxHashMap;

use super::{ANY, Head, Shape};
use crate::bounds::deep;
use crate::check::Typing;
use crate::check::context::{ConstructorId, Context};
use crate::diagnostic::{Fault, Problem};
use crate::source::Span;
use crate::syntax::tree::{Case, ExprKind, Tree};
use crate::types::Type;

/// The problem is NP-hard. A match that needs more work than this gets no warnings.
const WORK_PER_MATCH: usize = 2_000_000;

/// Patterns for the values still to be looked at, the next one last.
type Row<'s> = Vec<&'s Shape>;

struct Coverage<'c> {
    context: &'c Context,
    work: usize,
}

struct OutOfWork;

pub(crate) fn warnings(tree: &Tree, typing: &Typing, context: &mut Context) -> Vec<Fault> {
    let mut warnings = Vec::new();
    let mut check = |cases: &[Case], whole: Option<Span>, is_binding| {
        let shapes: Vec<Shape> =
            cases.iter().map(|case| Shape::of(case.pattern, tree, typing, context)).collect();
        let mut coverage = Coverage { context, work: WORK_PER_MATCH };
        let mut earlier: Vec<&Shape> = Vec::new();
        for (case, shape) in cases.iter().zip(&shapes) {
            let overlapping =
                earlier.iter().filter(|other| may_overlap(other, shape)).map(|other| vec![*other]);
            if let Ok(None) = coverage.uncovered(overlapping.collect(), vec![shape]) {
                warnings.push(Problem::Unreachable.at(tree[case.pattern].span));
            }
            earlier.extend(case.guard.is_none().then_some(shape));
        }
        if let Some(span) = whole
            && let Ok(Some(example)) =
                coverage.uncovered(earlier.iter().map(|shape| vec![*shape]).collect(), vec![ANY])
        {
            let (example, is_guarded) =
                (coverage.show(&example[0], false), earlier.len() < cases.len());
            warnings.push(Problem::NotExhaustive { example, is_guarded, is_binding }.at(span));
        }
    };
    for expr in &tree.exprs {
        match &expr.kind {
            ExprKind::Function(cases) | ExprKind::Match(_, cases) => {
                let (exceptions, values): (Vec<Case>, Vec<Case>) =
                    cases.iter().partition(|case| case.is_exception);
                check(&values, Some(expr.span), false);
                check(&exceptions, None, false);
            }
            ExprKind::Try(_, cases) => check(cases, None, false),
            _ => {}
        }
    }
    for &pattern in &typing.binders {
        let case = Case {
            pattern,
            guard: None,
            body: crate::syntax::tree::ExprId(0),
            is_exception: false,
        };
        check(&[case], Some(tree[pattern].span), true);
    }
    warnings.sort_by_key(|warning| warning.span);
    warnings
}

fn may_overlap(left: &Shape, right: &Shape) -> bool {
    !matches!((left, right), (Shape::Test(_, left, _), Shape::Test(_, right, _)) if left != right)
}

impl Coverage<'_> {
    /// Values that match `row` and none of `rows`, as a pattern for each, the next one last.
    fn uncovered<'s>(
        &mut self,
        rows: Vec<Row<'s>>,
        mut row: Row<'s>,
    ) -> Result<Option<Vec<Shape>>, OutOfWork> {
        self.work =
            self.work.checked_sub((rows.len() + 1) * (row.len() / 8 + 1)).ok_or(OutOfWork)?;
        if rows.is_empty() {
            return Ok(Some(vec![Shape::Any; row.len()]));
        }
        let Some(next) = row.pop() else { return Ok(None) };
        if let Shape::Or(alternatives) = next.bare() {
            let mut each = alternatives
                .iter()
                .map(|it| deep(|| self.uncovered(rows.clone(), [&row[..], &[it]].concat())));
            return each.find(|found| !matches!(found, Ok(None))).unwrap_or(Ok(None));
        }
        // Each row with the head and parts of its next pattern, or with nothing for a wildcard.
        let (mut tested, mut wild) = (FxHashMap::<&Head, (usize, Vec<Row>)>::default(), Vec::new());
        let mut pending = rows;
        while let Some(mut other) = pending.pop() {
            match other.pop().map_or(ANY, Shape::bare) {
                Shape::Test(_, head, parts) => {
                    other.extend(parts.iter().rev());
                    tested.entry(head).or_insert((parts.len(), Vec::new())).1.push(other);
                }
                Shape::Or(alternatives) => {
                    pending.extend(alternatives.iter().map(|it| [&other[..], &[it]].concat()))
                }
                _ => wild.push(other),
            }
        }
        let under = |coverage: &mut Self, head: &Head, parts: Row<'s>, mut rows: Vec<Row<'s>>| {
            let count = parts.len();
            rows.extend(wild.iter().map(|other| [&other[..], &vec![ANY; count]].concat()));
            let found = deep(|| coverage.uncovered(rows, [&row[..], &parts].concat()))?;
            Ok(found.map(|mut example| {
                let parts = example.drain(example.len() - count..).rev().collect();
                example.push(Shape::Test(Type::UNIT, head.clone(), parts));
                example
            }))
        };
        if let Shape::Test(_, head, parts) = next.bare() {
            return under(
                self,
                head,
                parts.iter().rev().collect(),
                tested.remove(head).unwrap_or_default().1,
            );
        }
        let sample = tested.keys().next().copied();
        if sample.is_some_and(|head| head.alternatives(self.context) == Some(tested.len())) {
            let mut each = tested
                .into_iter()
                .map(|(head, (count, rows))| under(self, head, vec![ANY; count], rows));
            return each.find(|found| !matches!(found, Ok(None))).unwrap_or(Ok(None));
        }
        let absent =
            sample.and_then(|sample| self.absent_head(sample, |head| tested.contains_key(head)));
        let found = deep(|| self.uncovered(wild, row))?;
        Ok(found.map(|example| example.into_iter().chain([absent.unwrap_or(Shape::Any)]).collect()))
    }

    /// A value of the same type as `sample` whose head is not present.
    fn absent_head(&self, sample: &Head, is_present: impl Fn(&Head) -> bool) -> Option<Shape> {
        let nth = |index: usize| match sample {
            Head::Bool(_) => Some((Head::Bool(index > 0), 0)),
            Head::Int(_) => Some((Head::Int(index as i64), 0)),
            Head::Char(_) => Some((Head::Char(b'a'.wrapping_add(index as u8)), 0)),
            Head::Float(_) => Some((Head::Float((index as f64).to_bits()), 0)),
            Head::Text(_) => Some((Head::Text(vec![b'*'; index].into()), 0)),
            Head::Nil | Head::Cons => {
                Some(if index == 0 { (Head::Nil, 0) } else { (Head::Cons, 2) })
            }
            Head::Array(_) => Some((Head::Array(index), index)),
            Head::Constructor(ConstructorId::Variant(id, _)) => {
                let id = ConstructorId::Variant(*id, index);
                Some((Head::Constructor(id), self.context.constructor(id).arguments.len()))
            }
            _ => None,
        };
        let (head, count) = (0..).map_while(nth).find(|(head, _)| !is_present(head))?;
        Some(Shape::Test(Type::UNIT, head, vec![Shape::Any; count]))
    }

    fn show(&self, shape: &Shape, is_argument: bool) -> String {
        let Shape::Test(_, head, parts) = shape else { return "_".to_owned() };
        let all = |separator| {
            parts
                .iter()
                .map(|part| deep(|| self.show(part, false)))
                .collect::<Vec<_>>()
                .join(separator)
        };
        let grouped = |text: String| if is_argument { format!("({text})") } else { text };
        let fields = |labels: Vec<&str>| {
            let fields =
                labels.into_iter().zip(parts).filter(|field| !matches!(field.1, Shape::Any));
            let fields: Vec<String> = fields
                .map(|(label, part)| format!("{label} = {}; ", deep(|| self.show(part, false))))
                .collect();
            if fields.len() < parts.len() {
                format!("{{{}_}}", fields.concat())
            } else {
                format!("{{{}}}", fields.concat().trim_end_matches("; "))
            }
        };
        match head {
            Head::Bool(truth) => truth.to_string(),
            Head::Int(number) => number.to_string(),
            Head::Char(byte) => char_literal(*byte),
            Head::Float(bits) => float_literal(f64::from_bits(*bits)),
            Head::Text(text) => string_literal(text),
            Head::Nil => "[]".to_owned(),
            Head::Cons => grouped(deep(|| {
                format!("{} :: {}", self.show(&parts[0], true), self.show(&parts[1], false))
            })),
            Head::Array(_) => format!("[|{}|]", all("; ")),
            Head::Tuple(_) => format!("({})", all(", ")),
            Head::Record(id) => {
                fields(self.context.types[*id].fields().iter().map(|field| &*field.name).collect())
            }
            Head::Labelled(labels) => fields(labels.iter().map(|label| &**label).collect()),
            Head::Constructor(id) => match (&self.context.constructor(*id).name, &parts[..]) {
                (name, []) => name.to_string(),
                (name, [only]) => grouped(format!("{name} {}", deep(|| self.show(only, true)))),
                (name, _) => grouped(format!("{name} ({})", all(", "))),
            },
        }
    }
}
