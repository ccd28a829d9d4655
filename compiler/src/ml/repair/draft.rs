//! Gathers the edits that are worth a try around one suspect.

use super::kind::Kind;
use super::layout::{Form, Layout};
use crate::base::diagnostic::{Edit, Fix};
use crate::base::source::{Source, Span};
use crate::base::{Name, meter, order};
use crate::lexer::token::is_operator_character;
use crate::ml::check::Checker;
use crate::ml::check::context::{BindingId, BindingKind};
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::{Node, Signature, Type};

/// A call, a tuple or a list that is wider than this is not rearranged.
pub(super) const WIDEST: usize = 8;
/// How many of the names that would fit in one place are tried there.
const MOST_FITS: usize = 6;

/// An edit that has not been checked.
#[derive(Clone)]
pub(crate) struct Proposal {
    pub(crate) kind: Kind,
    pub(crate) fix: Fix,
    /// The expression or pattern that it changes.
    pub(crate) subject: Span,
    /// Where the name or literal that it brings in comes from.
    pub(crate) newcomer: Option<Newcomer>,
    /// Whether it makes the same change in other places too.
    pub(crate) is_repeated: bool,
}

#[derive(Clone, Copy)]
pub(crate) enum Newcomer {
    Literal,
    /// `rank` counts the nearer names that would fit too.
    Variable {
        kind: BindingKind,
        rank: usize,
    },
}

/// What could be written where a value is missing.
pub(super) struct Filler {
    pub(super) text: String,
    pub(super) newcomer: Newcomer,
}

/// Works while a suspect is on trial, and so sees the types that all else has without it.
pub(crate) struct Drafter<'d, 'a> {
    pub(super) checker: &'d mut Checker<'a>,
    pub(super) layout: Layout<'d>,
    pub(super) proposals: Vec<Proposal>,
}

impl<'d, 'a> Drafter<'d, 'a> {
    pub(crate) fn new(checker: &'d mut Checker<'a>, layout: Layout<'d>) -> Self {
        Drafter { checker, layout, proposals: Vec::new() }
    }

    /// The edits of `suspect`, whose type is `own` where `needed` would fit.
    pub(crate) fn around(mut self, suspect: ExprId, own: Type, needed: Type) -> Vec<Proposal> {
        // A tuple that is built only to be matched says what the patterns should be.
        let is_subject =
            self.is_matched(suspect) && matches!(self.layout.form(suspect), Form::Tuple(_));
        if !is_subject && !self.could_unify(own, needed) {
            self.replace_value(suspect, own, needed);
            self.wrap_value(suspect, own, needed);
            self.reshape_tuple(suspect, needed);
            self.change_parameters(suspect);
        }
        let parent = self.layout.parent(suspect);
        for expr in [Some(suspect), parent].into_iter().flatten() {
            match self.layout.form(expr) {
                Form::Call { function, arguments } => self.change_call(expr, function, arguments),
                Form::Infix { .. } | Form::Prefix { .. } => self.change_operation(expr),
                Form::List(items) => self.change_list(expr, items),
                Form::Tuple(_) | Form::Other => {}
            }
            self.add_else(expr);
            self.regroup(expr);
        }
        if let Some(grandparent) = parent.and_then(|parent| self.layout.parent(parent)) {
            self.regroup(grandparent);
        }
        self.proposals
    }

    pub(super) fn offer(&mut self, kind: Kind, subject: ExprId, message: String, edits: Vec<Edit>) {
        self.offer_at(kind, self.layout.span(subject), message, edits, None)
    }

    pub(super) fn offer_with(
        &mut self,
        kind: Kind,
        subject: ExprId,
        message: String,
        edits: Vec<Edit>,
        newcomer: Newcomer,
    ) {
        self.offer_at(kind, self.layout.span(subject), message, edits, Some(newcomer))
    }

    pub(super) fn offer_at(
        &mut self,
        kind: Kind,
        subject: Span,
        message: String,
        edits: Vec<Edit>,
        newcomer: Option<Newcomer>,
    ) {
        let bytes = edits.iter().map(|edit| 32 + edit.text.len() + edit.span.width() as usize);
        if !meter::keep(256 + bytes.sum::<usize>()) {
            return;
        }
        let fix = tidied(Fix { message, edits }, self.layout.source);
        self.proposals.extend(fix.map(|fix| Proposal {
            kind,
            fix,
            subject,
            newcomer,
            is_repeated: false,
        }));
    }

    pub(super) fn could_unify(&mut self, left: Type, right: Type) -> bool {
        self.checker.context.types.could_unify(left, right)
    }

    pub(super) fn view(&mut self, ty: Type) -> Node {
        self.checker.context.types.view(ty)
    }

    pub(super) fn instance(&mut self, scheme: Type) -> Type {
        self.checker.context.types.instantiate(scheme, self.checker.level)
    }

    /// What `function` takes, before this use of it has a say.
    pub(super) fn signature_of(&mut self, function: ExprId) -> Signature {
        let scheme = self.checker.type_of_name(function);
        let ty = self.instance(scheme.unwrap_or(self.checker.own_type(function)));
        self.checker.context.types.uncurry(ty)
    }

    /// The program's own names that are in scope, the nearest first, each at a type of its own.
    pub(super) fn visible(&mut self) -> Vec<(BindingId, Name, Type)> {
        let mut all = Vec::new();
        for id in self.checker.experiment.visible.clone() {
            let binding = self.checker.context.binding(id);
            let (name, scheme) = (binding.name.clone(), binding.ty);
            if name.starts_with(char::is_lowercase) {
                all.push((id, name, self.instance(scheme)));
            }
        }
        all
    }

    pub(super) fn newcomer(&self, id: BindingId, rank: usize) -> Newcomer {
        let binding = self.checker.context.binding(id);
        let is_being_defined = self.checker.experiment.recursive.contains(&id);
        let kind = if is_being_defined { BindingKind::Recursive } else { binding.kind };
        Newcomer::Variable { kind, rank }
    }

    /// Whether the part of the program that is searched mentions `id` inside `span`.
    pub(super) fn is_used_in(&self, id: BindingId, span: Span) -> bool {
        meter::spend(self.layout.parents.len() / 2);
        self.layout.parents.keys().any(|expr| {
            self.checker.binding_of(*expr) == Some(id) && span.contains(self.layout.span(*expr))
        })
    }

    fn is_used(&self, id: BindingId) -> bool {
        self.is_used_in(id, self.layout.source.span())
    }

    /// The nearest names that have the type `needed`.
    pub(super) fn names_for(&mut self, needed: Type) -> Vec<Filler> {
        let is_open = matches!(self.view(needed), Node::Variable(_));
        let is_function = matches!(self.view(needed), Node::Arrow(..));
        let mut fillers = Vec::new();
        for (id, name, ty) in self.visible() {
            // A function is seldom what is missing where anything would fit, and a name that could
            // be anything is seldom the function.
            let is_far_fetched = match self.view(ty) {
                Node::Arrow(..) => is_open,
                Node::Variable(_) => is_function && self.is_used(id),
                _ => false,
            };
            if fillers.len() < MOST_FITS && !is_far_fetched && self.could_unify(ty, needed) {
                let newcomer = self.newcomer(id, fillers.len());
                fillers.push(Filler { text: name.to_string(), newcomer });
            }
        }
        fillers
    }

    /// Those, and the plainest literal of that type.
    pub(super) fn fillers(&mut self, needed: Type) -> Vec<Filler> {
        let mut fillers = self.names_for(needed);
        let literal = self.plainest(needed);
        fillers.extend(literal.map(|text| Filler { text, newcomer: Newcomer::Literal }));
        fillers
    }

    /// The names, and `()` or `[]`. Any other literal would be a guess at what is to be computed.
    pub(super) fn arguments_for(&mut self, needed: Type) -> Vec<(Kind, Filler)> {
        let with_kind = |filler: Filler| match (filler.newcomer, &*filler.text) {
            (_, "()") => Some((Kind::CallWithUnit, filler)),
            (Newcomer::Variable { .. }, _) | (_, "[]") => Some((Kind::AddArgument, filler)),
            _ => None,
        };
        self.fillers(needed).into_iter().filter_map(with_kind).collect()
    }

    fn add_else(&mut self, expr: ExprId) {
        let ExprKind::If(_, then, None) = self.layout.tree[expr].kind else { return };
        for Filler { text, newcomer } in self.fillers(self.checker.own_type(then)) {
            let edits = vec![Edit::inserting(self.layout.span(then).end, format!(" else {text}"))];
            let message = format!("add an `else`, such as `else {text}`");
            self.offer_with(Kind::AddElse, expr, message, edits, newcomer);
        }
    }
}

/// `fix` with its edits in order, and those that touch joined. `None` if it would lose a comment.
pub(super) fn tidied(mut fix: Fix, source: &Source) -> Option<Fix> {
    order::sort_by_key(&mut fix.edits, |edit| edit.span);
    let mut edits: Vec<Edit> = Vec::new();
    for edit in fix.edits {
        match edits.last_mut() {
            Some(last) if last.span.end > edit.span.start => return None,
            Some(last) if last.span.end == edit.span.start => {
                last.span.end = edit.span.end;
                last.text += &edit.text;
            }
            _ => edits.push(edit),
        }
    }
    let comments = |text: &str| text.matches("(*").count();
    let removed: usize = edits.iter().map(|edit| comments(source.slice(edit.span))).sum();
    if removed != edits.iter().map(|edit| comments(&edit.text)).sum() {
        return None;
    }
    edits.iter_mut().for_each(|edit| keep_tokens_apart(edit, source));
    edits.retain(|edit| source.slice(edit.span) != edit.text);
    (!edits.is_empty()).then_some(Fix { edits, ..fix })
}

/// Adds a space where the edit would make one token of two.
fn keep_tokens_apart(edit: &mut Edit, source: &Source) {
    let is_word = |character: char| character.is_alphanumeric() || "_'".contains(character);
    let would_join = |left: Option<char>, right: Option<char>| {
        left.zip(right).is_some_and(|(left, right)| {
            is_word(left) && is_word(right)
                || is_operator_character(left) && is_operator_character(right)
        })
    };
    let range = source.range(edit.span);
    let before = source.text()[..range.start].chars().next_back();
    let after = source.text()[range.end..].chars().next();
    if would_join(edit.text.chars().next_back().or(before), after) {
        edit.text.push(' ');
    }
    if would_join(before, edit.text.chars().next()) {
        edit.text.insert(0, ' ');
    }
}
