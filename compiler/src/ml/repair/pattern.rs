//! Patterns that cannot match, and the parameters of a function that is used in another way.

use super::draft::{Drafter, Proposal, WIDEST};
use super::kind::Kind;
use super::layout::parentheses;
use super::value::{blank, same_value};
use crate::base::diagnostic::Edit;
use crate::base::source::Span;
use crate::base::{meter, order};
use crate::ml::syntax::tree::{ExprId, ExprKind, PatternId, PatternKind};
use crate::types::{DeclarationId, Node, Type};

impl Drafter<'_, '_> {
    /// The edits of `pattern`, which cannot match a value of the type `matched`.
    pub(crate) fn for_pattern(mut self, pattern: PatternId, matched: Type) -> Vec<Proposal> {
        let tree = self.layout.tree;
        let source = self.layout.source;
        let text = |pattern: &PatternId| source.slice(tree[*pattern].span);
        let joined = |items: &[PatternId], separator| {
            items.iter().map(text).collect::<Vec<_>>().join(separator)
        };
        let id = self.named(matched);
        let is_list = id == Some(DeclarationId::LIST);
        // The pattern of a `let` must match every value.
        let is_case = self.checker.definitions().all(|clause| clause.pattern != pattern);
        let is_tuple = matches!(self.view(matched), Node::Tuple(_));
        let mut spellings = Vec::new();
        match &tree[pattern].kind {
            PatternKind::Literal(literal) => {
                let same = id.and_then(|id| same_value(literal, text(&pattern), id));
                let is_blank = matches!(text(&pattern), "0" | "\"\"");
                spellings
                    .extend(same.or(id.and_then(blank).filter(|_| is_blank).map(str::to_owned)));
            }
            PatternKind::List(items) => match items[..] {
                [] => spellings.extend(id.and_then(blank).map(str::to_owned)),
                [only] => spellings.push(format!("({})", text(&only))),
                _ if is_tuple => spellings.push(format!("({})", joined(items, ", "))),
                _ => {}
            },
            &PatternKind::Cons(head, tail) if is_tuple => {
                spellings.push(format!("({})", joined(&[head, tail], ", ")))
            }
            PatternKind::Cons(..) if id.and_then(blank).is_some() => spellings.push("_".to_owned()),
            PatternKind::Tuple(items) if is_list && is_case => {
                spellings.push(format!("({})", joined(items, " :: ")));
                spellings.push(format!("[{}]", joined(items, "; ")));
            }
            PatternKind::Tuple(items) => spellings = self.with_other_wildcards(items, matched),
            _ => {}
        }
        if is_case && id == Some(DeclarationId::OPTION) {
            spellings.push(format!("(Some {})", text(&pattern)));
        }
        let span = tree[pattern].span;
        for spelling in spellings {
            let message = format!("match `{spelling}` instead");
            self.offer_at(Kind::Pattern, span, message, vec![Edit::new(span, spelling)], None);
        }
        self.close_inner_match(pattern);
        self.proposals
    }

    /// A `match` in a case takes all the cases after it, unless it is in parentheses.
    fn close_inner_match(&mut self, first_taken: PatternId) {
        let layout = self.layout;
        let mut matches: Vec<ExprId> = layout.parents.keys().copied().collect();
        order::sort_by_key(&mut matches, |expr| expr.0);
        for inner in matches {
            if let ExprKind::Match(_, cases) = &layout.tree[inner].kind
                && let Some(pair) = cases.windows(2).find(|pair| pair[1].pattern == first_taken)
                && !layout.is_grouped(inner)
            {
                let edits = parentheses(layout.span(inner).to(layout.span(pair[0].body)));
                let message =
                    "put the inner `match` in parentheses, so that it takes no more cases";
                self.offer_at(
                    Kind::Habit,
                    layout.tree[first_taken].span,
                    message.into(),
                    edits,
                    None,
                );
            }
        }
    }

    /// A tuple pattern with one `_` more or less.
    fn with_other_wildcards(&mut self, items: &[PatternId], matched: Type) -> Vec<String> {
        let tree = self.layout.tree;
        let texts: Vec<&str> =
            items.iter().map(|item| self.layout.source.slice(tree[*item].span)).collect();
        let width = if let Node::Tuple(types) = self.view(matched) { types.len() } else { 1 };
        let respelt = |index: usize| {
            let mut texts = texts.clone();
            if width == texts.len() + 1 {
                texts.insert(index, "_");
            } else if width + 1 != texts.len() || texts.remove(index.min(width)) != "_" {
                return None;
            }
            Some(if width == 1 { texts.concat() } else { format!("({})", texts.join(", ")) })
        };
        (0..=items.len().min(WIDEST)).rev().filter_map(respelt).collect()
    }

    /// `[h :: t]` is a list of one list, which shows wherever `h` or `t` is used.
    pub(crate) fn for_bracketed_patterns(mut self) -> Vec<Proposal> {
        let tree = self.layout.tree;
        let cases = self.layout.parents.values().flat_map(|expr| match &tree[*expr].kind {
            ExprKind::Match(_, cases) | ExprKind::Function(cases) => &cases[..],
            _ => &[],
        });
        let mut patterns: Vec<PatternId> =
            cases.take_while(|_| meter::spend(2)).map(|case| case.pattern).collect();
        order::sort_by_key(&mut patterns, |pattern| pattern.0);
        patterns.dedup();
        for pattern in patterns.into_iter().map(|pattern| &tree[pattern]) {
            if let PatternKind::List(items) = &pattern.kind
                && let [only] = items[..]
                && let PatternKind::Cons(..) = tree[only].kind
            {
                let text = self.layout.source.slice(tree[only].span);
                let message = format!("remove the brackets around `{text}`");
                self.offer_at(
                    Kind::Unbracket,
                    pattern.span,
                    message,
                    vec![Edit::new(pattern.span, text)],
                    None,
                );
            }
        }
        self.proposals
    }

    /// The parameters of `function`, which is used in a way that they do not allow.
    pub(super) fn change_parameters(&mut self, function: ExprId) {
        let layout = self.layout;
        let tree = layout.tree;
        let mut parameters = Vec::new();
        let mut rest = Some(function);
        while let Some(ExprKind::Lambda(parameter, body)) = rest.map(|inner| &tree[inner].kind) {
            parameters.push(parameter);
            rest = Some(*body)
                .filter(|body| layout.tree.is_sugared(*body) && parameters.len() < WIDEST);
        }
        let spans: Vec<Span> = parameters.iter().map(|own| tree.span_of(own)).collect();
        let texts: Vec<&str> = spans.iter().map(|span| layout.source.slice(*span)).collect();
        let (Some(first), Some(last)) = (spans.first(), spans.last()) else { return };
        let mut offer = |kind, message: String, edits| self.offer(kind, function, message, edits);
        if spans.len() > 1 {
            let edits = vec![Edit::new(first.to(*last), format!("({})", texts.join(", ")))];
            offer(Kind::Parameters, "take the parameters as one tuple".into(), edits);
        }
        for (index, (parameter, &span)) in parameters.iter().zip(&spans).enumerate() {
            let text = texts[index];
            if let PatternKind::Tuple(items) = &tree[parameter.pattern].kind {
                let items: Vec<_> =
                    items.iter().map(|item| layout.source.slice(tree[*item].span)).collect();
                offer(
                    Kind::Parameters,
                    "take the parameters one by one".into(),
                    vec![Edit::new(span, items.join(" "))],
                );
            }
            if let Some(&next) = spans.get(index + 1) {
                let edits = vec![Edit::new(span, texts[index + 1]), Edit::new(next, text)];
                offer(
                    Kind::Parameters,
                    format!("swap the parameters `{text}` and `{}`", texts[index + 1]),
                    edits,
                );
            }
            let has_space = layout
                .source
                .slice(Span { start: span.start.saturating_sub(1), ..span })
                .starts_with(' ');
            let edits = vec![Edit::deleting(span.start - u32::from(has_space), span.end)];
            offer(Kind::DropParameter, format!("remove the parameter `{text}`"), edits);
        }
    }
}
