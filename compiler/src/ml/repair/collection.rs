//! Tuples and lists that have the wrong items, or are written as one another.

use super::draft::{Drafter, Filler, WIDEST};
use super::kind::Kind;
use super::layout::{Form, Tightness};
use crate::base::diagnostic::Edit;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::{DeclarationId, Node, Type};

impl Drafter<'_, '_> {
    pub(super) fn reshape_tuple(&mut self, tuple: ExprId, needed: Type) {
        let layout = self.layout;
        if let (Form::List(items), Node::Tuple(types)) = (layout.form(tuple), self.view(needed))
            && items.len() == types.len()
        {
            let text = format!("({})", self.joined(items, ", ", Tightness::Infix));
            let edits = layout.replace(tuple, &text, Tightness::Atom);
            self.offer(Kind::ListToTuple, tuple, "write a tuple with `( , )`".into(), edits);
        }
        let Form::Tuple(items) = layout.form(tuple) else { return };
        if items.len() > WIDEST {
            return;
        }
        match self.view(needed) {
            Node::Tuple(types) => self.change_items(tuple, items, &types),
            Node::Named(DeclarationId::LIST, _) => self.tuple_to_list(tuple, items),
            _ => {}
        }
    }

    fn change_items(&mut self, tuple: ExprId, items: &[ExprId], needed: &[Type]) {
        let layout = self.layout;
        for (index, &item) in items.iter().enumerate() {
            for &other in items[index + 1..].iter().filter(|_| items.len() == needed.len()) {
                let message =
                    format!("swap `{}` and `{}`", layout.excerpt(item), layout.excerpt(other));
                self.offer(Kind::SwapItems, tuple, message, layout.exchange(item, other));
            }
            if items.len() == needed.len() + 1
                && matches!(layout.tree[item].kind, ExprKind::Name(_))
            {
                let edit = match index.checked_sub(1) {
                    Some(before) => {
                        Edit::deleting(layout.span(items[before]).end, layout.span(item).end)
                    }
                    None => Edit::deleting(layout.span(item).start, layout.span(items[1]).start),
                };
                let message = format!("remove the item `{}`", layout.excerpt(item));
                self.offer(Kind::DropItem, tuple, message, vec![edit]);
            }
        }
        for (index, ty) in needed.iter().enumerate().filter(|_| needed.len() == items.len() + 1) {
            for Filler { text, newcomer } in self.fillers(*ty) {
                let edit = match items.get(index) {
                    Some(next) => Edit::inserting(layout.span(*next).start, format!("{text}, ")),
                    None => Edit::inserting(layout.span(items[index - 1]).end, format!(", {text}")),
                };
                self.offer_with(
                    Kind::AddItem,
                    tuple,
                    format!("add the item `{text}`"),
                    vec![edit],
                    newcomer,
                );
            }
        }
    }

    pub(super) fn joined(&self, items: &[ExprId], separator: &str, needed: Tightness) -> String {
        let texts: Vec<_> = items.iter().map(|item| self.layout.text_as(*item, needed)).collect();
        texts.join(separator)
    }

    fn tuple_to_list(&mut self, tuple: ExprId, items: &[ExprId]) {
        let layout = self.layout;
        let list = format!("[{}]", self.joined(items, "; ", Tightness::Infix));
        let edits = layout.replace(tuple, &list, Tightness::Atom);
        self.offer(Kind::TupleToList, tuple, "write a list with `[ ; ]`".into(), edits);
        self.join_elements(tuple, items);
        if items.len() == 2 {
            let call = format!("List.combine {}", self.joined(items, " ", Tightness::Atom));
            let message = "pair up the elements with `List.combine`".to_owned();
            self.offer(
                Kind::Combine,
                tuple,
                message,
                layout.replace(tuple, &call, Tightness::Call),
            );
        }
    }

    /// Some of `items` are lists already.
    fn join_elements(&mut self, whole: ExprId, items: &[ExprId]) {
        let layout = self.layout;
        let [first, others @ ..] = items else { return };
        let appended = format!(
            "{} @ [{}]",
            layout.text_as(*first, Tightness::Call),
            self.joined(others, "; ", Tightness::Infix)
        );
        for (text, message) in [
            (
                self.joined(items, " :: ", Tightness::Call),
                "use `::` to put an element before a list",
            ),
            (self.joined(items, " @ ", Tightness::Call), "use `@` to join lists"),
            (appended, "to add an element at the end, use `@` and a list"),
        ] {
            let edits = layout.replace(whole, &text, Tightness::Infix);
            self.offer(Kind::JoinElements, whole, message.to_owned(), edits);
        }
    }

    pub(super) fn change_list(&mut self, list: ExprId, items: &[ExprId]) {
        let layout = self.layout;
        if let [only] = *items
            && let Form::Tuple(parts) = layout.form(only)
            && !layout.is_grouped(only)
        {
            let commas = parts.windows(2).filter_map(|pair| layout.find(",", pair[0], pair[1]));
            let edits = commas.map(|comma| Edit::new(comma, ";")).collect();
            let message = "separate elements with `;`, since `,` makes a tuple".to_owned();
            self.offer(Kind::Semicolons, list, message, edits);
        }
        if (2..=WIDEST).contains(&items.len()) {
            self.join_elements(list, items);
        }
    }
}
