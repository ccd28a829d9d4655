//! What the ranking knows of a suspect. No feature looks at what the program calls anything.

use foldhash::HashSet;

use super::categories::{kind, operation, place, situation_name};
use super::search::{Candidate, Clash, Region};
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::check::Checker;
use crate::ml::check::context::BindingId;
use crate::ml::syntax::tree::ExprId;
use crate::types::{DeclarationId, Node, Type, Types};

/// A named measurement. Most are 1 when they hold, and absent when they do not.
#[derive(Clone, Copy, Debug)]
pub struct Feature {
    /// What was measured, such as `kind`.
    pub group: &'static str,
    /// Which case holds, such as `tuple`.
    pub case: &'static str,
    /// How strongly.
    pub value: f32,
}

impl Feature {
    pub(super) fn holding((group, case): (&'static str, &'static str)) -> Feature {
        Feature { group, case, value: 1.0 }
    }

    pub(super) fn count((case, count): (&'static str, usize)) -> Feature {
        Feature { group: "log", case, value: (count as f32).ln_1p() }
    }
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
    pub(super) const FORMAT: Outline = Outline { shape: "format", width: 0 };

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
            Node::Named(DeclarationId::FORMAT6, _) => return Outline::FORMAT,
            Node::Named(..) | Node::Record(..) => ("other", 0),
        };
        Outline { shape, width }
    }
}

fn ancestors<'r>(region: &'r Region, expr: ExprId) -> impl Iterator<Item = ExprId> + 'r {
    std::iter::successors(Some(expr), |child| region.parents.get(child).copied())
}

/// Where the region binds a variable that it never uses, which is a sign of unfinished code.
pub(super) fn unused_variables(checker: &Checker, region: &Region) -> Vec<Span> {
    let used: HashSet<_> =
        region.parents.keys().filter_map(|expr| checker.binding_of(*expr)).collect();
    let is_inside = |span| region.roots.iter().any(|root| checker.tree[*root].span.contains(span));
    let newest = checker.context.bindings.iter().enumerate().rev().take(2 * region.parents.len());
    let unused = newest.filter(|(id, _)| !used.contains(&BindingId(*id as u32)));
    unused.map(|(_, binding)| binding.span).filter(|span| is_inside(*span)).collect()
}

pub(super) fn of(
    checker: &Checker,
    region: &Region,
    all: &[Candidate],
    unused: &[Span],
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
        ancestors(region, expr).find(|ancestor| {
            matches!(place(checker, region, *ancestor), "let-value" | "matched-value" | "root")
        })
    };
    let binding = checker.binding_of(expr);
    let namesakes = || {
        region.parents.keys().filter(|other| {
            **other != expr && binding.is_some() && checker.binding_of(**other) == binding
        })
    };
    let home = owner(expr).map_or(tree[expr].span, |owner| tree[owner].span);
    let is_at_home = |span: Span| home.contains(span);
    let value = binding.and_then(|id| checker.value_of(id));
    let is_old = |key: &_| region.failures.iter().any(|failure| failure.key == *key);
    let fewest = all.iter().map(|suspect| suspect.remaining.len()).min().unwrap_or(0);
    let sizes =
        all.iter().filter(|suspect| suspect.clash != Clash::Within).map(|own| own.type_size);
    let smallest = sizes.min().unwrap_or(0);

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
        ("operation", operation(checker, expr)),
        ("operation-of-parent", parent.map_or("none", |parent| operation(checker, parent))),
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
        ("only-rearranged", candidate.part.is_some()),
        ("mends-everything", candidate.remaining.is_empty()),
        ("mends-most", candidate.remaining.len() == fewest),
        ("removal-mends-everything", candidate.remaining_without_it == 0),
        ("holds-another-error", candidate.remaining_without_it < candidate.remaining.len()),
        ("causes-new-failure", !candidate.remaining.iter().all(is_old)),
        ("in-failing-definition", owner(expr) == owner(site)),
        ("failure-is-infinite", region.failures[0].is_infinite),
        ("wider-than-needed", candidate.found.width > candidate.needed.width),
        ("narrower-than-needed", candidate.found.width < candidate.needed.width),
        ("value-is-suspect", value.as_ref().is_some_and(is_suspect)),
        (
            "value-holds-suspect",
            value.is_some_and(|value| {
                all.iter().any(|other| tree[value].span.contains(tree[other.expr].span))
            }),
        ),
        ("bound-at-home", binding.is_some_and(|id| is_at_home(checker.context.binding(id).span))),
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
        (
            "suspects-inside",
            all.iter().filter(|other| tree[expr].span.contains(tree[other.expr].span)).count() - 1,
        ),
        (
            "suspects-around",
            all.iter().filter(|other| tree[other.expr].span.contains(tree[expr].span)).count() - 1,
        ),
        ("types-beyond-smallest", candidate.type_size.saturating_sub(smallest)),
        ("home-size", owner(expr).map_or(0, |owner| tree[owner].size as usize)),
        ("suspects-at-home", all.iter().filter(|other| is_at_home(tree[other.expr].span)).count()),
        (
            "failures-at-home",
            region.failures.iter().filter(|own| is_at_home(own.key.site.span(tree))).count(),
        ),
        (
            "failures-inside",
            region
                .failures
                .iter()
                .filter(|own| tree[expr].span.contains(own.key.site.span(tree)))
                .count(),
        ),
        ("unused-at-home", unused.iter().filter(|variable| is_at_home(**variable)).count()),
        ("unused-elsewhere", unused.iter().filter(|variable| !is_at_home(**variable)).count()),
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
    cases.into_iter().map(Feature::holding).chain(counts.map(Feature::count)).collect()
}
