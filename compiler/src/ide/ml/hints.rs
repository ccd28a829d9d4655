//! Shows the type of each `let` as the annotation that it could have.

use super::Writer;
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::syntax::tree::{Clause, ExprKind, Item, PatternId, PatternKind};
use crate::types::Type;

/// A program's `let`s, and the modules that they may be in, the outer ones first.
#[derive(Default)]
struct Found<'t> {
    clauses: Vec<Clause>,
    modules: Vec<(&'t str, Span)>,
}

impl<'t> Found<'t> {
    fn add(&mut self, item: &'t Item) {
        match item {
            Item::Let(definition) => self.clauses.extend(&definition.clauses),
            Item::Module(name, body) => self.modules.push((&name.name, body.span)),
            _ => {}
        }
        for inner in item.module().into_iter().flat_map(|module| module.items()) {
            deep_or_default(|| self.add(inner));
        }
    }

    /// With a dot after each part.
    fn path_around(&self, place: Span) -> String {
        meter::spend(self.modules.len() / 8);
        self.modules
            .iter()
            .filter(|(_, body)| body.contains(place))
            .flat_map(|(name, _)| [name, "."])
            .collect()
    }
}

impl Writer<'_> {
    pub(super) fn hints(&mut self, shown: Span) -> Vec<(Span, String)> {
        let tree = self.tree;
        let mut found = Found::default();
        tree.items.iter().for_each(|item| found.add(item));
        for expr in tree.exprs.iter().take_while(|_| meter::spend(1)) {
            match &expr.kind {
                ExprKind::Let(definition, _) => found.clauses.extend(&definition.clauses),
                ExprKind::Local(item, _) => found.add(item),
                _ => {}
            }
        }
        let mut hints = Vec::new();
        for clause in found.clauses.iter().take_while(|_| meter::spend(8)) {
            let place = tree[clause.pattern].span;
            if shown.overlaps(place) && place.width() > 0 {
                self.within = found.path_around(place);
                self.annotate(*clause, &mut hints);
            }
        }
        hints
    }

    fn annotate(&mut self, Clause { pattern, mut value }: Clause, hints: &mut Vec<(Span, String)>) {
        let tree = self.tree;
        let mut last = tree[pattern].span;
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
