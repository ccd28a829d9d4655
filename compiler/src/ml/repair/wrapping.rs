//! A value that is wrapped, converted or unwrapped.

use super::draft::{Drafter, Filler, Newcomer, WIDEST};
use super::kind::Kind;
use super::layout::{Form, Tightness};
use super::operation::is_comparison;
use super::value::blank;
use crate::base::meter;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::{Constructor, DeclarationId, Node, Type};

/// Functions of the library that keep the meaning of a value, with the arguments that come before it.
pub(crate) const CONVERSIONS: [(&str, &[&str], Kind); 26] = [
    ("float_of_int", &[], Kind::Convert),
    ("int_of_float", &[], Kind::Truncate),
    ("string_of_int", &[], Kind::Convert),
    ("string_of_float", &[], Kind::Convert),
    ("string_of_bool", &[], Kind::Convert),
    ("int_of_string", &[], Kind::Truncate),
    ("float_of_string", &[], Kind::Truncate),
    ("Char.code", &[], Kind::Convert),
    ("Char.chr", &[], Kind::Convert),
    ("String.make", &["1"], Kind::Convert),
    ("Array.to_list", &[], Kind::Convert),
    ("Array.of_list", &[], Kind::Convert),
    ("List.of_seq", &[], Kind::Convert),
    ("List.to_seq", &[], Kind::Convert),
    ("Int64.of_int", &[], Kind::Convert),
    ("Int64.to_int", &[], Kind::Convert),
    ("Bytes.to_string", &[], Kind::Convert),
    ("Bytes.of_string", &[], Kind::Convert),
    ("Buffer.contents", &[], Kind::Convert),
    ("Lazy.force", &[], Kind::Convert),
    ("ref", &[], Kind::Convert),
    ("fst", &[], Kind::Project),
    ("snd", &[], Kind::Project),
    ("List.hd", &[], Kind::TakeHead),
    ("List.concat", &[], Kind::Flatten),
    ("String.concat", &["\"\""], Kind::Flatten),
];

/// The suspect's type, and the one that would fit in its place.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub(super) own: Type,
    pub(super) needed: Type,
}

impl Drafter<'_, '_> {
    pub(super) fn wrap_value(&mut self, expr: ExprId, own: Type, needed: Type) {
        let layout = self.layout;
        let is_callee = layout.parent(expr).is_some_and(|parent| {
            matches!(layout.tree[parent].kind, ExprKind::Apply { function, .. } if function == expr)
        });
        if layout.tree.is_sugared(expr) || is_callee {
            return;
        }
        let gap = Gap { own, needed };
        self.wrap_in_syntax(expr, gap);
        self.unwrap(expr);
        self.change_format(expr, own);
        self.pass_option_on(expr, own);
        self.apply_to_missing(expr, gap);
        self.abstract_over(expr, gap);
        self.pair_up(expr, gap);
        let is_written_out = matches!(
            layout.tree[expr].kind,
            ExprKind::Literal(_) | ExprKind::Tuple(_) | ExprKind::List(_) | ExprKind::Cons(..)
        );
        for (path, leading, kind) in CONVERSIONS {
            let Some(scheme) = self.checker.context.library_scheme(path) else { continue };
            let function = self.instance(scheme);
            // What is written out is better rewritten than converted, and `ref` makes a variable.
            let is_apt = match layout.parent(expr).map(|parent| &layout.tree[parent].kind) {
                Some(ExprKind::Let(_, body)) if path == "ref" => *body != expr,
                // The fraction would be gone before it is converted.
                _ if path == "float_of_int" && self.operator_text(expr) == Some("/") => false,
                // It drops the rest of a list, and so must not stand for a call's missing half.
                _ if kind == Kind::TakeHead => layout.is_plain(expr) && !is_written_out,
                _ => path != "ref" && !is_written_out,
            };
            if is_apt && self.bridges(function, leading.len(), gap) {
                let function = [&[path], leading].concat().join(" ");
                let verb = if matches!(kind, Kind::Convert | Kind::Truncate) && path != "ref" {
                    "convert"
                } else {
                    "wrap"
                };
                let message = format!("{verb} `{}` with `{function}`", layout.excerpt(expr));
                self.offer(kind, expr, message, layout.pass_to(&function, expr));
            }
        }
        for (id, name, ty) in self.visible() {
            self.pass_to_own(expr, gap, (id, &name, ty));
        }
    }

    /// Whether `function`, after `skipped` other arguments, makes the needed type of the suspect's.
    pub(super) fn bridges(&mut self, mut function: Type, skipped: usize, gap: Gap) -> bool {
        for _ in 0..skipped {
            let Node::Arrow(_, result) = self.view(function) else { return false };
            function = result;
        }
        let wanted = self.checker.context.types.arrow(gap.own, gap.needed);
        matches!(self.view(function), Node::Arrow(..)) && self.could_unify(function, wanted)
    }

    /// Whether `outer` is a `container` that could hold `content`.
    pub(super) fn holds(&mut self, outer: Type, container: DeclarationId, content: Type) -> bool {
        matches!(self.view(outer), Node::Named(id, arguments)
            if id == container && self.could_unify(arguments[0], content))
    }

    fn wrap_in_syntax(&mut self, expr: ExprId, Gap { own, needed }: Gap) {
        let layout = self.layout;
        let text = layout.excerpt(expr);
        // Where any list would do, another collection was taken for one, and is no element.
        let is_collection = match self.view(own) {
            Node::Named(id, _) => {
                blank(id).is_none() || matches!(id, DeclarationId::STRING | DeclarationId::OPTION)
            }
            _ => false,
        };
        let user =
            layout.parent(expr).and_then(|call| layout.tree[call].kind.children().first().copied());
        let is_counted = user.is_some_and(|function| layout.text(function) == "List.length");
        let is_mistaken =
            is_counted || is_collection && self.holds(needed, DeclarationId::LIST, Type::UNIT);
        if !is_mistaken && !self.is_matched(expr) && self.holds(needed, DeclarationId::LIST, own) {
            let edits = layout.surround(expr, ["[", "]"], Tightness::Infix, Tightness::Atom);
            self.offer(Kind::MakeList, expr, format!("put `{text}` in a list"), edits);
        }
        self.construct(expr, Gap { own, needed });
        // What `compare` gives is to be held against zero in some way that we cannot know.
        let is_tested = self.is_condition(expr) && !text.contains("compare")
            || self.operator_text(expr) == Some("mod");
        let is_literal = matches!(layout.tree[expr].kind, ExprKind::Literal(_));
        let blank = self.plainest(own).filter(|_| !is_literal);
        if let (Some(blank), Some(DeclarationId::BOOL), true) =
            (blank, self.named(needed), is_tested)
        {
            let after = format!(" <> {blank}");
            let edits = layout.surround(expr, ["", &after], Tightness::Call, Tightness::Infix);
            self.offer(Kind::Compare, expr, format!("compare `{text}` with `{blank}`"), edits);
        }
        if !layout.text(expr).trim_start_matches('(').starts_with("ref ")
            && self.holds(own, DeclarationId::REF, needed)
        {
            // `!r.x` would read `r` first.
            let is_field = matches!(layout.tree[expr].kind, ExprKind::Field(..));
            let marks = if is_field { ["!(", ")"] } else { ["!", ""] };
            let edits = layout.surround(expr, marks, Tightness::Atom, Tightness::Atom);
            self.offer(Kind::Dereference, expr, format!("read `{text}` with `!`"), edits);
        }
    }

    /// A constructor that makes the needed type of the suspect's.
    fn construct(&mut self, expr: ExprId, Gap { own, needed }: Gap) {
        let layout = self.layout;
        let Node::Named(id, arguments) = self.view(needed) else { return };
        // A value that is wrapped only to be tested always gives the same answer.
        let user = layout.parent(expr).and_then(|parent| self.operator_text(parent));
        if self.is_matched(expr) || user.is_some_and(is_comparison) {
            return;
        }
        let is_item =
            layout.parent(expr).is_some_and(|parent| matches!(layout.form(parent), Form::Tuple(_)));
        let constructors = self.checker.context.types[id].constructors().iter().take(WIDEST);
        let constructors: Vec<Constructor> =
            constructors.filter(|own| own.arguments.len() == 1).cloned().collect();
        for Constructor { name, arguments: taken, .. } in constructors {
            let content = self.checker.context.types.specialize(id, &arguments, taken[0]);
            if self.could_unify(own, content) {
                let kind = if id == DeclarationId::OPTION && !is_item {
                    Kind::MakeOption
                } else {
                    Kind::Construct
                };
                let message = format!("wrap `{}` in `{name}`", layout.excerpt(expr));
                self.offer(kind, expr, message, layout.pass_to(&name, expr));
            }
        }
    }

    pub(super) fn is_condition(&self, expr: ExprId) -> bool {
        let layout = self.layout;
        let is_tested = |parent: ExprId| matches!(layout.tree[parent].kind, ExprKind::If(tested, ..) | ExprKind::While(tested, _) if tested == expr);
        layout.parent(expr).is_some_and(is_tested)
    }

    fn unwrap(&mut self, expr: ExprId) {
        let layout = self.layout;
        let (part, wrapper) = match (&layout.tree[expr].kind, layout.form(expr)) {
            (_, Form::List(&[only])) => (only, "the brackets".to_owned()),
            (ExprKind::Construct(path, Some(content)), _) => (*content, format!("`{path}`")),
            (_, Form::Prefix { operator, operand }) if layout.source.slice(operator) == "!" => {
                (operand, "`!`".to_owned())
            }
            _ => return,
        };
        self.offer(Kind::Unwrap, expr, format!("remove {wrapper}"), layout.keep_only(expr, part));
    }

    /// A function that lacks its last argument.
    fn apply_to_missing(&mut self, expr: ExprId, Gap { mut own, needed }: Gap) {
        let layout = self.layout;
        while let Node::Arrow(_, rest) = self.view(own)
            && self.checker.context.types.label(own).is_optional()
            && meter::spend(4)
        {
            own = rest;
        }
        let Node::Arrow(parameter, result) = self.view(own) else { return };
        if layout.tightness(expr) < Tightness::Call || !self.could_unify(result, needed) {
            return;
        }
        for (kind, Filler { text, newcomer }) in self.arguments_for(parameter) {
            let edits =
                layout.surround(expr, ["", &format!(" {text}")], Tightness::Call, Tightness::Call);
            let message = format!("call `{}` with `{text}`", layout.excerpt(expr));
            self.offer_with(kind, expr, message, edits, newcomer);
        }
    }

    /// A value where a function is needed becomes a function of one of its variables.
    fn abstract_over(&mut self, expr: ExprId, Gap { own, needed }: Gap) {
        let layout = self.layout;
        let Node::Arrow(parameter, result) = self.view(needed) else { return };
        if !self.could_unify(own, result) {
            return;
        }
        let mut parameters = Vec::new();
        for (id, name, ty) in self.visible() {
            let is_function = matches!(self.view(ty), Node::Arrow(..));
            if !is_function
                && self.is_used_in(id, layout.span(expr))
                && self.could_unify(ty, parameter)
            {
                parameters.push((name.to_string(), self.newcomer(id, parameters.len())));
            }
        }
        if self.named(parameter) == Some(DeclarationId::UNIT) {
            parameters.push(("()".to_owned(), Newcomer::Literal));
        }
        for (name, newcomer) in parameters {
            let start = format!("fun {name} -> ");
            let edits = layout.surround(expr, [&start, ""], Tightness::Infix, Tightness::Open);
            let message = format!("make it a function, with `{}`", start.trim_end());
            self.offer_with(Kind::Abstract, expr, message, edits, newcomer);
        }
    }

    /// A first value, such as `0` or `[]`, where a pair is needed becomes one half of it.
    fn pair_up(&mut self, expr: ExprId, Gap { own, needed }: Gap) {
        let Node::Tuple(items) = self.view(needed) else { return };
        let (&[first, second], true) =
            (&items[..], self.is_blank(expr, own) && !self.is_matched(expr))
        else {
            return;
        };
        for (kept, missing, is_first) in [(first, second, true), (second, first, false)] {
            if !self.could_unify(own, kept) {
                continue;
            }
            if let Some(text) = self.plainest(missing) {
                let newcomer = Newcomer::Literal;
                let [before, after] = match is_first {
                    true => ["(".to_owned(), format!(", {text})")],
                    false => [format!("({text}, "), ")".to_owned()],
                };
                let edits = self.layout.surround(
                    expr,
                    [&before, &after],
                    Tightness::Infix,
                    Tightness::Atom,
                );
                let message = format!("pair `{}` with `{text}`", self.layout.excerpt(expr));
                self.offer_with(Kind::MakePair, expr, message, edits, newcomer);
            }
        }
    }
}
