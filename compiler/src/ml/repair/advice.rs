//! The edits for mistakes that need no search: a misspelt name, a missing `rec`, and the like.

use super::draft::tidied;
use super::layout::{commas, parentheses, tupled};
use crate::base::diagnostic::{Edit, Fix, did_you_mean};
use crate::base::meter;
use crate::base::source::{Sources, Span};
use crate::ml::problem::{Fault, Problem, Slip};
use crate::ml::syntax::tree::{Definition, ExprKind, PatternKind, Tree};

/// Gives `fault` the edits that are worth confirming. It also stands for the same mistake at `repeats`.
pub(crate) fn advise(fault: &mut Fault, repeats: &[Span], tree: &Tree, sources: &Sources) {
    let span = fault.span;
    let source = sources.of(span);
    let respelt = |message: String, text: &str| {
        let places = [span].into_iter().chain(repeats.iter().copied());
        let places = places.filter(|place| source.span().contains(*place));
        Fix { message, edits: places.map(|place| Edit::new(place, text)).collect() }
    };
    let misspelt = |name: &String| respelt(did_you_mean(name), name);
    let fixes = match &fault.problem {
        Problem::Unknown { slip: Some(slip), .. } => match slip {
            Slip::Misspelt(names) => names.iter().map(misspelt).collect(),
            Slip::Spelling(word) => vec![respelt(format!("here that is written `{word}`"), word)],
            Slip::MissingRec { name, definition } => vec![Fix {
                message: format!("to use `{name}` in its own definition, write `let rec`"),
                edits: vec![Edit::inserting(start_of_definition(*definition, tree), "rec ")],
            }],
            _ => Vec::new(),
        },
        Problem::NoField { similar, .. } | Problem::NotOffered { similar, .. } => {
            similar.iter().map(misspelt).collect()
        }
        Problem::NoParameter { label, similar: Some(similar), .. } => {
            // The place is that of the value. Its label is just before, or is the value itself.
            let before = &source.text()[..source.range(span).start];
            let end = before.trim_end().strip_suffix(':').map(str::len);
            let edit = match end.and_then(|end| end.checked_sub(label.len())) {
                Some(start) => {
                    let start = source.span().start + start as u32;
                    Edit::new(Span { start, end: start + label.len() as u32 }, similar)
                }
                None => Edit::inserting(span.start, format!("{}:", &similar[1..])),
            };
            vec![Fix { message: did_you_mean(similar), edits: vec![edit] }]
        }
        Problem::ConstructorArity { name, needed, .. } if meter::spend(tree.exprs.len()) => {
            constructor_arguments(name, needed.len(), span, tree, sources)
        }
        _ => Vec::new(),
    };
    fault.fixes.extend(fixes.into_iter().filter_map(|fix| tidied(fix, source)));
}

/// Where the first clause starts, of the definition that has a clause for `pattern`.
fn start_of_definition(pattern: Span, tree: &Tree) -> u32 {
    let has_it =
        |own: &&Definition| own.clauses.iter().any(|own| tree[own.pattern].span == pattern);
    let first = tree.definitions().find(has_it).map(|definition| definition.clauses[0].pattern);
    first.map_or(pattern, |first| tree[first].span).start
}

/// The constructor at `span` takes `needed` arguments, and has others.
fn constructor_arguments(
    name: &str,
    needed: usize,
    span: Span,
    tree: &Tree,
    sources: &Sources,
) -> Vec<Fix> {
    let fix = |message: String, edits| Fix { message, edits };
    let mut fixes = Vec::new();
    for expr in &tree.exprs {
        if let ExprKind::Apply { function, arguments, .. } = &expr.kind
            && let ExprKind::Construct(_, Some(first)) = tree[*function].kind
            && tree[*function].span == span
        {
            let edits = tupled(tree, &[&[first], &arguments[..]].concat());
            fixes.push(fix(format!("give `{name}` one tuple"), edits));
        }
        if let ExprKind::Apply { arguments, .. } = &expr.kind
            && let Some(pair) = arguments.windows(2).find(|pair| tree[pair[0]].span == span)
        {
            let edits = parentheses(span.to(tree[pair[1]].span));
            fixes.push(fix(format!("put `{name}` and its argument in parentheses"), edits));
        }
        if let ExprKind::Construct(_, Some(argument)) = expr.kind
            && let ExprKind::Apply { .. } = tree[argument].kind
            && expr.span == span
        {
            let edits = commas(tree, &tree[argument].kind.children());
            fixes.push(fix("separate the arguments with commas".into(), edits));
        }
    }
    for pattern in tree.patterns.iter().filter(|pattern| pattern.span == span) {
        let PatternKind::Construct(path, argument) = &pattern.kind else { continue };
        let Some(argument) = argument.map(|argument| &tree[argument]) else {
            let edits = vec![Edit::inserting(path.span.end, " _")];
            fixes.push(fix("match its arguments with `_`".into(), edits));
            continue;
        };
        let mut items: Vec<&str> = match &argument.kind {
            PatternKind::Tuple(items) => items.iter().map(|item| tree[*item].span).collect(),
            _ => vec![argument.span],
        }
        .into_iter()
        .map(|item| sources.of(item).slice(item))
        .collect();
        if items.len() < needed {
            items.resize(needed, "_");
            let edits = vec![Edit::new(argument.span, format!("({})", items.join(", ")))];
            fixes.push(fix("match the other arguments with `_`".into(), edits));
        }
    }
    fixes
}
