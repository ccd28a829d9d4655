//! Shows the type of each `let` as the annotation that it could have.

use super::Writer;
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::syntax::tree::{Clause, ExprKind, Item, PatternId, PatternKind, Tree};
use crate::types::Type;

fn add_clauses(item: &Item, clauses: &mut Vec<Clause>) {
    if let Item::Let(definition) = item {
        clauses.extend(&definition.clauses);
    }
    for inner in item.module().into_iter().flat_map(|module| module.items()) {
        deep_or_default(|| add_clauses(inner, clauses));
    }
}

/// The path of the modules around `place`, with a dot after each.
fn modules_around(tree: &Tree, place: Span) -> String {
    let mut path = String::new();
    let mut items = Vec::from_iter(&tree.items[tree.imported..]);
    meter::spend(items.len() / 4);
    while let Some((name, body)) = items.iter().find_map(|item| match item {
        Item::Module(name, body) if meter::spend(1) && body.span.contains(place) => {
            Some((name, body))
        }
        _ => None,
    }) {
        path.extend([&name.name, "."]);
        items = body.items().into_iter().collect();
    }
    path
}

impl Writer<'_> {
    pub(super) fn hints(&mut self, shown: Span) -> Vec<(Span, String)> {
        let tree = self.tree;
        let mut clauses = Vec::new();
        tree.items.iter().for_each(|item| add_clauses(item, &mut clauses));
        for expr in tree.exprs.iter().take_while(|_| meter::spend(1)) {
            match &expr.kind {
                ExprKind::Let(definition, _) => clauses.extend(&definition.clauses),
                ExprKind::Local(item, _) => add_clauses(item, &mut clauses),
                _ => {}
            }
        }
        let mut hints = Vec::new();
        clauses.retain(|clause| {
            shown.overlaps(tree[clause.pattern].span) && tree[clause.pattern].span.width() > 0
        });
        clauses
            .into_iter()
            .take_while(|_| meter::spend(8))
            .for_each(|clause| self.annotate(clause, &mut hints));
        hints
    }

    fn annotate(&mut self, Clause { pattern, mut value }: Clause, hints: &mut Vec<(Span, String)>) {
        let tree = self.tree;
        let mut last = tree[pattern].span;
        self.within = modules_around(tree, last);
        let mut ty = self.typing[pattern].ty;
        if matches!(tree[pattern].kind, PatternKind::Literal(_) | PatternKind::Annotated(..)) {
            return;
        }
        // A parameter that follows the name starts its function, where `fun` would otherwise be.
        while let ExprKind::Lambda(parameter, body) = &tree[value].kind
            && tree.span_of(parameter).start == tree[value].span.start
        {
            if parameter.label.is_none() {
                self.annotate_parameter(parameter.pattern, hints);
            }
            (last, value) = (tree.span_of(parameter), *body);
            ty = self.typing[value].ty;
        }
        let source = self.sources.of(last);
        if source.text()[source.range(last).end..].trim_start().starts_with('=') {
            hints.push((last, self.annotation(ty, last)));
        }
    }

    fn annotate_parameter(&mut self, pattern: PatternId, hints: &mut Vec<(Span, String)>) {
        let span = self.tree[pattern].span;
        if matches!(self.tree[pattern].kind, PatternKind::Variable(_)) {
            hints.push((Span { end: span.start, ..span }, "(".to_owned()));
            hints.push((span, self.annotation(self.typing[pattern].ty, span) + ")"));
        }
    }

    fn annotation(&mut self, ty: Type, place: Span) -> String {
        const LONGEST: usize = 60;
        let text = self.type_on_a_line(ty, place);
        match text.char_indices().nth(LONGEST) {
            Some((end, _)) => format!(" : {}…", &text[..end]),
            None => format!(" : {text}"),
        }
    }
}
