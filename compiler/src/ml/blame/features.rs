//! What the ranking knows of a suspect. No feature looks at what anything is called.

use super::search::{Candidate, Clash, Region};
use crate::base::{Literal, meter};
use crate::ml::check::constraint::Situation;
use crate::ml::check::context::BindingKind;
use crate::ml::check::{Checker, Resolution};
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation};
use crate::types::{DeclarationId, Node, Type, Types};

/// A named measurement. Most are 1 when they hold, and absent when they do not.
#[derive(Clone, Debug)]
pub struct Feature {
    /// What was measured, such as `kind`.
    pub group: &'static str,
    /// Which case holds, such as `tuple`.
    pub case: &'static str,
    /// How strongly.
    pub value: f32,
}

/// The outermost shape of a type.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Outline {
    shape: &'static str,
    /// Parameters of a function, or items of a tuple.
    width: usize,
}

impl Outline {
    pub(super) const UNKNOWN: Outline = Outline { shape: "unknown", width: 0 };

    pub(super) fn of(types: &mut Types, ty: Type) -> Outline {
        let (shape, width) = match types.view(ty) {
            Node::Variable(_) => ("unknown", 0),
            Node::Arrow(..) => ("function", types.uncurry(ty).parameters.len()),
            Node::Tuple(items) => ("tuple", items.len()),
            Node::Named(DeclarationId::INT, _) => ("int", 0),
            Node::Named(DeclarationId::FLOAT, _) => ("float", 0),
            Node::Named(DeclarationId::BOOL, _) => ("bool", 0),
            Node::Named(DeclarationId::STRING | DeclarationId::CHAR, _) => ("text", 0),
            Node::Named(DeclarationId::UNIT, _) => ("unit", 0),
            Node::Named(DeclarationId::LIST | DeclarationId::ARRAY, _) => ("list", 0),
            Node::Named(..) | Node::Record(..) => ("other", 0),
        };
        Outline { shape, width }
    }
}

fn kind(checker: &Checker, expr: ExprId) -> &'static str {
    match &checker.tree[expr].kind {
        ExprKind::Literal(Literal::Unit) => "unit",
        ExprKind::Literal(_) => "literal",
        ExprKind::Name(_) => {
            match (checker.experiment.uses.get(&expr), checker.typing[expr].resolution) {
                (_, Resolution::Primitive(_) | Resolution::Written(_)) => "library-name",
                (Some(BindingKind::Parameter), _) => "parameter",
                (Some(BindingKind::Case), _) => "case-variable",
                (Some(BindingKind::Recursive), _) => "recursive-name",
                (Some(BindingKind::Let), _) => "local-name",
                _ => "top-level-name",
            }
        }
        ExprKind::Apply { notation: Notation::Call, .. } => "call",
        ExprKind::Apply { .. } | ExprKind::Operator { .. } => "operation",
        ExprKind::Tuple(_) => "tuple",
        ExprKind::List(items) if items.is_empty() => "empty-list",
        ExprKind::List(_) | ExprKind::Array(_) => "list",
        ExprKind::Cons(..) => "cons",
        ExprKind::Construct(..) | ExprKind::Record { .. } => "construction",
        ExprKind::Lambda(..) | ExprKind::Function(_) => "function",
        ExprKind::Let(..) | ExprKind::Local(..) => "let",
        ExprKind::If(..) => "if",
        ExprKind::Match(..) | ExprKind::Try(..) => "match",
        _ => "other",
    }
}

/// What `expr` is to its parent.
fn place(checker: &Checker, region: &Region, expr: ExprId) -> &'static str {
    let Some(parent) = region.parents.get(&expr).map(|parent| &checker.tree[*parent].kind) else {
        return "root";
    };
    let siblings = parent.children();
    match (parent, siblings[0] == expr, siblings[siblings.len() - 1] == expr) {
        (ExprKind::Apply { notation: Notation::Call, .. }, true, _) => "callee",
        (ExprKind::Apply { notation: Notation::Call, .. }, _, true) => "last-argument",
        (ExprKind::Apply { notation: Notation::Call, .. }, ..) => "argument",
        (ExprKind::Apply { .. }, true, _) => "operator",
        (ExprKind::Apply { .. } | ExprKind::Operator { .. }, _, true) => "right-operand",
        (ExprKind::Apply { .. } | ExprKind::Operator { .. }, ..) => "left-operand",
        (ExprKind::Tuple(_), ..) => "item",
        (ExprKind::List(_) | ExprKind::Array(_), ..) => "element",
        (ExprKind::Cons(..), true, _) => "head",
        (ExprKind::Cons(..), ..) => "tail",
        (ExprKind::Construct(..) | ExprKind::Record { .. }, ..) => "content",
        (ExprKind::Lambda(..), ..) => "function-body",
        (ExprKind::Let(..), _, true) => "let-body",
        (ExprKind::Let(..), ..) => "let-value",
        (ExprKind::If(..), true, _) => "condition",
        (ExprKind::Match(..), true, _) => "subject",
        (ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Function(_), _, true) => "last-branch",
        (ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Function(_), ..) => "branch",
        _ => "other",
    }
}

fn situation_name(situation: Situation) -> &'static str {
    match situation {
        Situation::Argument { .. } | Situation::SecondOperand { .. } | Situation::Operator => {
            "argument"
        }
        Situation::Applied { .. } => "application",
        Situation::Branch { .. } | Situation::LoneBranch { .. } => "branch",
        Situation::Element { .. } | Situation::Tail { .. } => "list",
        Situation::Pattern { .. } | Situation::Alternative | Situation::Definition(_) => "pattern",
        Situation::Result(_) => "recursion",
        _ => "other",
    }
}

fn ancestors<'r>(region: &'r Region, expr: ExprId) -> impl Iterator<Item = ExprId> + 'r {
    std::iter::successors(Some(expr), |child| region.parents.get(child).copied())
}

pub(super) fn of(
    checker: &Checker,
    region: &Region,
    all: &[Candidate],
    candidate: &Candidate,
) -> Vec<Feature> {
    let tree = checker.tree;
    let expr = candidate.expr;
    let site = checker.failure_site(region);
    let parent = region.parents.get(&expr).copied();
    let children = tree[expr].kind.children();
    let is_suspect = |other: &ExprId| all.iter().any(|suspect| suspect.expr == *other);
    let site_ancestors: Vec<ExprId> = ancestors(region, site).collect();
    meter::spend((site_ancestors.len() + all.len()) * region.parents.len() / 16);
    let up =
        ancestors(region, expr).take_while(|ancestor| !site_ancestors.contains(ancestor)).count();
    let meeting = ancestors(region, expr).nth(up);
    let down = site_ancestors.iter().take_while(|ancestor| Some(**ancestor) != meeting).count();
    let owner = |expr| {
        ancestors(region, expr)
            .find(|ancestor| matches!(place(checker, region, *ancestor), "let-value" | "root"))
    };
    let binding = checker.binding_of(expr);
    let namesakes = || {
        region.parents.keys().filter(|other| {
            **other != expr && binding.is_some() && checker.binding_of(**other) == binding
        })
    };
    let is_old = |key: &_| region.failures.iter().any(|failure| failure.key == *key);
    let fewest = all.iter().map(|suspect| suspect.remaining.len()).min().unwrap_or(0);

    let mut cases = vec![
        ("kind", kind(checker, expr)),
        ("place", place(checker, region, expr)),
        ("parent", parent.map_or("none", |parent| kind(checker, parent))),
        ("parent-place", parent.map_or("none", |parent| place(checker, region, parent))),
        ("first-child", children.first().map_or("none", |child| kind(checker, *child))),
        ("last-child", children.last().map_or("none", |child| kind(checker, *child))),
        (
            "callee-of-parent",
            parent
                .and_then(|parent| checker.callee(parent))
                .map_or("none", |callee| kind(checker, callee)),
        ),
        ("type", candidate.found.shape),
        ("needed-type", candidate.needed.shape),
        (
            "clash",
            match candidate.clash {
                Clash::Outright => "outright",
                Clash::InParts => "in-parts",
                Clash::Infinite => "infinite",
                Clash::Within => "within",
            },
        ),
        ("failed-rule", situation_name(region.failures[0].key.situation)),
        ("kind-at-failure", kind(checker, site)),
        (
            "to-failure",
            match (up, down) {
                (0, 0) => "same",
                (0, _) => "around",
                (_, 0) => "inside",
                (1, 1) => "sibling",
                _ if tree[expr].span.start < tree[site].span.start => "before",
                _ => "after",
            },
        ),
    ];
    let flags = [
        ("mends-everything", candidate.remaining.is_empty()),
        ("mends-most", candidate.remaining.len() == fewest),
        ("removal-mends-everything", candidate.remaining_without_it == 0),
        ("holds-another-error", candidate.remaining_without_it < candidate.remaining.len()),
        ("causes-new-failure", !candidate.remaining.iter().all(is_old)),
        ("in-failing-definition", owner(expr) == owner(site)),
        ("failure-is-infinite", region.failures[0].is_infinite),
        ("wider-than-needed", candidate.found.width > candidate.needed.width),
        ("narrower-than-needed", candidate.found.width < candidate.needed.width),
        ("parent-is-suspect", parent.as_ref().is_some_and(is_suspect)),
        ("child-is-suspect", children.iter().any(is_suspect)),
        (
            "sibling-is-suspect",
            parent.is_some_and(|parent| {
                tree[parent]
                    .kind
                    .children()
                    .iter()
                    .any(|sibling| *sibling != expr && is_suspect(sibling))
            }),
        ),
        (
            "first-suspect",
            all.iter().all(|suspect| tree[suspect.expr].span.start >= tree[expr].span.start),
        ),
        (
            "last-suspect",
            all.iter().all(|suspect| tree[suspect.expr].span.end <= tree[expr].span.end),
        ),
    ];
    cases.extend(flags.into_iter().filter(|&(_, holds)| holds).map(|(name, _)| ("is", name)));
    let counts = [
        ("size", tree[expr].size as usize),
        ("children", children.len()),
        ("depth", ancestors(region, expr).count()),
        ("steps-up-to-failure", up),
        ("steps-down-to-failure", down),
        ("suspects", all.len()),
        ("failures", region.failures.len()),
        ("failures-left", candidate.remaining.len()),
        ("uses-that-agree", namesakes().filter(|namesake| !is_suspect(namesake)).count()),
        ("uses-in-conflict", namesakes().filter(|namesake| is_suspect(namesake)).count()),
        (
            "suspects-with-its-type",
            all.iter().filter(|suspect| suspect.found == candidate.found).count(),
        ),
        (
            "suspects-with-needed-type",
            all.iter().filter(|suspect| suspect.found == candidate.needed).count(),
        ),
    ];
    let cases = cases.into_iter().map(|(group, case)| Feature { group, case, value: 1.0 });
    cases
        .chain(counts.map(|(case, count)| Feature {
            group: "log",
            case,
            value: (count as f32).ln_1p(),
        }))
        .collect()
}
