//! Describes what is under the cursor.

use super::{Writer, library_doc};
use crate::base::layout::wrapped;
use crate::base::source::Span;
use crate::base::{Named, meter};
use crate::ml::check::context::BindingKind;
use crate::ml::check::scope::Meaning;
use crate::ml::syntax::tree::{ExprKind, PatternId};
use crate::survey::Description;
use crate::toplevel::Listing;
use crate::types::Type;

/// A module's signature is cut after this many lines.
const MOST_LINES: usize = 30;

fn shortened(code: &str) -> String {
    let mut lines: Vec<&str> = code.lines().take(MOST_LINES + 1).collect();
    lines.get_mut(MOST_LINES).into_iter().for_each(|last| *last = "    …");
    lines.join("\n")
}

impl Writer<'_> {
    pub(super) fn describe(&mut self, byte: Span) -> Option<Description> {
        let notes = self.context.notes.as_mut()?;
        let hovered = notes.hovered.take();
        let mention = notes.survey.mentions.iter().rfind(|own| own.span.contains(byte)).copied();
        let is_it = |(_, (place, _)): &(&String, &(Span, Type))| {
            mention.is_some_and(|own| own.definition == Some(*place))
        };
        let offer = notes.offers.iter().find(is_it).map(|(name, (_, ty))| (name.clone(), *ty));
        let term = self.term_at(byte);
        let (span, code, meaning) = match (hovered, offer.zip(mention)) {
            (Some((name, meaning)), _) => {
                (name.span, self.declaration(&name, &meaning)?, Some(meaning))
            }
            (_, Some(((name, ty), own))) => {
                (own.span, format!("${name} : {}", self.type_in_lines(ty, Span::default())), None)
            }
            _ => {
                let (span, ty) = term?;
                (span, self.type_in_lines(ty, span), None)
            }
        };
        let scheme = meaning.as_ref().and_then(|meaning| self.context.scheme_of(meaning));
        let instance =
            scheme.zip(term).filter(|(scheme, (own, ty))| own.end == span.end && scheme != ty);
        let instance = instance.and_then(|(scheme, (_, ty))| {
            let [general, own] = [scheme, ty].map(|ty| self.context.show(ty));
            (general != own).then(|| self.type_in_lines(ty, span))
        });
        Some(Description { span, code, instance, doc: meaning.as_ref().and_then(library_doc) })
    }

    /// The smallest expression or pattern that has `byte`.
    fn term_at(&self, byte: Span) -> Option<(Span, Type)> {
        let Self { tree, typing, .. } = self;
        meter::spend(tree.exprs.len() + tree.patterns.len());
        let written = tree.expr_ids().filter(|id| !matches!(tree[*id].kind, ExprKind::Builtin(_)));
        let exprs = written.map(|id| (tree[id].span, typing[id].ty));
        let patterns =
            (0..tree.patterns.len() as u32).map(PatternId).map(|id| (tree[id].span, typing[id].ty));
        // The parser adds a `()` at `lazy`, and of two nodes with one span the later is the outer.
        let is_written = |span: Span| self.sources.of(span).slice(span) != "lazy";
        let around =
            patterns.chain(exprs).filter(|(span, _)| span.contains(byte) && is_written(*span));
        around.max_by_key(|(span, _)| std::cmp::Reverse(span.width()))
    }

    fn declaration(&mut self, Named { name, span }: &Named, meaning: &Meaning) -> Option<String> {
        if let Meaning::Value(id) = meaning
            && let binding = self.context.binding(*id)
            && binding.kind != BindingKind::TopLevel
        {
            return Some(format!("{name} : {}", self.type_in_lines(binding.ty, *span)));
        }
        let meaning = self.context.opened_out(meaning, self.sources)?;
        Some(shortened(&wrapped(&Listing::new(&mut self.context).meaning(name, &meaning, *span)?)))
    }
}
