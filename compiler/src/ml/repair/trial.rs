//! Tries an edit: parses the part of the program that it changes, and infers it where it stands.

use foldhash::HashSet;

use super::draft::Proposal;
use super::progress;
use crate::base::diagnostic::Fix;
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::check::context::{BindingId, BindingKind};
use crate::ml::check::experiment::Part;
use crate::ml::check::{Checker, Resolution};
use crate::ml::problem::Symptom;
use crate::ml::syntax::tree::{ExprId, ExprKind, Item, Notation, PatternKind, Tree};
use crate::ml::syntax::{Fragment, parse_fragment};
use crate::types::{DeclarationId, Node, Type, Types};

/// One try may take this much work, which is several times what the largest part needs.
const WORK_PER_TRY: u64 = 400_000;
/// A type counts for at most this many nodes.
const LARGEST_TYPE: usize = 64;

/// An edit that removes the error from its part of the program, and adds none there.
pub(crate) struct Repair {
    pub(crate) proposal: Proposal,
    /// The errors that it leaves.
    pub(crate) remaining: Vec<Symptom>,
    pub(crate) outcome: Outcome,
}

/// What a part of the program is like, as far as that tells a sound repair from a fluke.
#[derive(Clone, Default)]
pub(crate) struct Outcome {
    /// Those of what it defines or computes.
    pub(crate) types: String,
    /// Variables that it binds and never uses.
    pub(crate) unused: usize,
    /// Those of them that a `let` computes.
    unused_results: usize,
    /// The nodes in the types of all its variables.
    pub(crate) type_size: usize,
    /// The type variables in its own types.
    pub(crate) open_types: usize,
    /// The variables whose types are a list of lists or of functions, or take a function of functions.
    pub(crate) intricate: usize,
    /// The recursive calls that pass every parameter on as it is, and so never end.
    idle_calls: usize,
    /// The calls such as `(f x) y`, whose parentheses do nothing.
    stacked_calls: usize,
}

/// A part of the program that has an error, as it is written.
pub(crate) struct Bench<'b> {
    part: Part<'b>,
    text: &'b str,
    start: u32,
    target: Symptom,
    errors: Vec<Symptom>,
    pub(crate) before: Outcome,
}

impl<'b> Bench<'b> {
    /// `None` if `part`, read by itself, does not have the error `target`.
    pub(crate) fn new<'a: 'b>(
        checker: &mut Checker<'a>,
        part: Part<'b>,
        target: Symptom,
    ) -> Option<Self> {
        let tree = checker.tree;
        let roots = part.roots();
        let first = match part {
            Part::Phrase(Item::Let(definition)) => tree[definition.clauses.first()?.pattern].span,
            _ => tree[*roots.first()?].span,
        };
        let span = first.to(tree[*roots.last()?].span);
        let text = checker.sources.of(span).slice(span);
        let mut bench = Bench {
            part,
            text,
            start: span.start,
            target,
            errors: Vec::new(),
            before: Outcome::default(),
        };
        (bench.errors, bench.before) = bench.check(checker, text, |checker, first_binding| {
            Some((checker.symptoms(), Outcome::of(checker, first_binding)))
        })?;
        bench.errors.contains(&target).then_some(bench)
    }

    pub(crate) fn errors(&self) -> &[Symptom] {
        &self.errors
    }

    pub(crate) fn try_out(&self, checker: &mut Checker, proposal: Proposal) -> Option<Repair> {
        let Fix { edits, .. } = &proposal.fix;
        let whole = Span { start: self.start, end: self.start + self.text.len() as u32 };
        if !edits.iter().all(|edit| whole.contains(edit.span)) {
            return None;
        }
        let text = proposal.fix.apply(self.text, self.start);
        let (remaining, outcome) = self.check(checker, &text, |checker, first_binding| {
            let remaining =
                progress::remaining(&proposal.fix, self.target, &self.errors, &checker.symptoms())?;
            Some((remaining, Outcome::of(checker, first_binding)))
        })?;
        let loses_a_variable = proposal.kind.takes_away() && outcome.unused > self.before.unused;
        let is_sane = !loses_a_variable
            && outcome.idle_calls <= self.before.idle_calls
            && outcome.unused_results <= self.before.unused_results
            && outcome.stacked_calls <= self.before.stacked_calls;
        is_sane.then_some(Repair { proposal, remaining, outcome })
    }

    fn check<R>(
        &self,
        checker: &mut Checker,
        text: &str,
        observe: impl FnOnce(&mut Checker, BindingId) -> Option<R>,
    ) -> Option<R> {
        let fragment = match self.part {
            Part::Phrase(Item::Let(definition)) => {
                Fragment::Clauses { is_recursive: definition.is_recursive }
            }
            _ => Fragment::Expression,
        };
        let first_binding = BindingId(checker.context.bindings.len() as u32);
        meter::attempt(WORK_PER_TRY, || {
            let tree = parse_fragment(text, self.start, fragment).ok()?;
            let part = match (self.part, tree.items.first()?) {
                (Part::Expr { hint, .. }, Item::Expression(expr)) => {
                    Part::Expr { expr: *expr, hint }
                }
                (_, item) => Part::Phrase(item),
            };
            checker.probe(&tree, part, |checker| observe(checker, first_binding))
        })?
    }
}

impl Outcome {
    /// Of the one item that `checker` has checked, whose variables start at `first`.
    fn of(checker: &mut Checker, first: BindingId) -> Outcome {
        let tree = checker.tree;
        let roots = tree.items[0].expressions();
        let own: Vec<Type> = roots.iter().map(|root| checker.typing[*root].ty).collect();
        let used: HashSet<BindingId> =
            tree.expr_ids().filter_map(|expr| checker.binding_of(expr)).collect();
        let types = &checker.context.types;
        let mut outcome = Outcome {
            types: checker.show_all(own.iter().copied()).join(", "),
            open_types: own.iter().map(|ty| types.variables_of(*ty).len()).sum(),
            idle_calls: tree.expr_ids().filter(|expr| is_idle_call(checker, *expr)).count(),
            stacked_calls: tree.expr_ids().filter(|expr| is_stacked_call(tree, *expr)).count(),
            ..Outcome::default()
        };
        for (binding, id) in checker.context.bindings.iter().zip(0..).skip(first.0 as usize) {
            let is_local = binding.kind != BindingKind::TopLevel;
            let is_unused = is_local && !used.contains(&BindingId(id));
            outcome.unused += usize::from(is_unused);
            outcome.unused_results += usize::from(is_unused && binding.kind == BindingKind::Let);
            let (size, is_intricate) = measure(types, binding.ty);
            outcome.type_size += size;
            outcome.intricate += usize::from(is_intricate);
        }
        outcome
    }
}

/// The size of a type, and whether it nests more than programs tend to.
pub(crate) fn measure(types: &Types, ty: Type) -> (usize, bool) {
    let mut pending = vec![(ty, 0)];
    let (mut size, mut deepest) = (0, 0);
    while let Some((ty, depth)) = pending.pop().filter(|_| size < LARGEST_TYPE && meter::spend(4)) {
        size += 1;
        match types.node(ty) {
            Node::Arrow(parameter, result) => {
                deepest = deepest.max(depth);
                pending.extend([(*parameter, depth + 1), (*result, depth)]);
            }
            Node::Named(DeclarationId::LIST, element) => {
                let is_nested =
                    matches!(types.node(element[0]), Node::Named(DeclarationId::LIST, _));
                deepest = deepest.max(2 * usize::from(is_nested));
                pending.push((element[0], depth + 1));
            }
            node => pending.extend(node.children().into_iter().map(|part| (part, depth))),
        }
    }
    (size, deepest >= 2)
}

fn is_stacked_call(tree: &Tree, call: ExprId) -> bool {
    matches!(tree[call].kind, ExprKind::Apply { function, .. }
        if matches!(tree[function].kind, ExprKind::Apply { notation: Notation::Call, .. }))
}

fn is_idle_call(checker: &Checker, call: ExprId) -> bool {
    let tree: &Tree = checker.tree;
    let ExprKind::Apply { function, arguments, .. } = &tree[call].kind else { return false };
    let Resolution::Binding(id) = checker.typing[*function].resolution else { return false };
    let Some(value) =
        checker.value_of(id).filter(|value| tree[*value].span.contains(tree[call].span))
    else {
        return false;
    };
    let mut parameters = Vec::new();
    let mut rest = value;
    while let ExprKind::Lambda(parameter, body) = &tree[rest].kind {
        match &tree[parameter.pattern].kind {
            PatternKind::Tuple(items) => parameters.extend(items.iter().copied()),
            _ => parameters.push(parameter.pattern),
        }
        rest = *body;
    }
    let given = arguments.iter().flat_map(|argument| match &tree[*argument].kind {
        ExprKind::Tuple(items) => items.clone(),
        _ => vec![*argument],
    });
    let given: Vec<ExprId> = given.collect();
    given.len() == parameters.len()
        && given.into_iter().zip(parameters).all(|(argument, parameter)| {
            match (checker.binding_of(argument), checker.typing[parameter].resolution) {
                (Some(passed), Resolution::Binding(own)) => passed == own,
                _ => false,
            }
        })
}
