//! A call of one of the program's own functions that was left out, or left short.

use super::draft::{Drafter, Filler, Newcomer, WIDEST};
use super::kind::Kind;
use super::layout::Tightness;
use super::wrapping::Gap;
use crate::base::source::Span;
use crate::ml::check::constraint::Site;
use crate::ml::check::context::{BindingId, BindingKind};
use crate::ml::syntax::tree::{ExprId, ExprKind, PatternId, PatternKind};
use crate::types::{DeclarationId, Node, Signature, Type};

impl Drafter<'_, '_> {
    /// The variable that `function` names, if the suspect is inside its definition.
    fn being_defined(&self, function: ExprId) -> Option<BindingId> {
        self.checker
            .binding_of(function)
            .filter(|id| self.checker.experiment.recursive.contains(id))
    }

    /// A recursive call that has only the argument which changes.
    pub(super) fn complete_call(&mut self, call: ExprId, function: ExprId, argument: ExprId) {
        let layout = self.layout;
        let Some(id) = self.being_defined(function) else { return };
        let Signature { parameters, .. } = self.signature_of(function);
        for [before, after] in
            self.calls_with_a_gap(id, &parameters, self.checker.own_type(argument))
        {
            let text = [before, layout.text_as(argument, Tightness::Atom), after].concat();
            let message = format!("give `{}` its other arguments", layout.excerpt(function));
            self.offer(
                Kind::CompleteCall,
                call,
                message,
                layout.replace(call, &text, Tightness::Call),
            );
        }
    }

    /// The suspect was perhaps meant to go through one of the program's own functions.
    pub(super) fn pass_to_own(
        &mut self,
        expr: ExprId,
        gap: Gap,
        (id, name, ty): (BindingId, &str, Type),
    ) {
        let layout = self.layout;
        let newcomer = self.newcomer(id, 0);
        let message = format!("pass `{}` to `{name}`", layout.excerpt(expr));
        let is_recursive =
            matches!(newcomer, Newcomer::Variable { kind: BindingKind::Recursive, .. });
        let kind = if is_recursive { Kind::CallItself } else { Kind::CallOwn };
        // An element that lacks its brackets is not what a function on lists recurs on.
        if is_recursive && self.holds(gap.needed, DeclarationId::LIST, gap.own) {
            return;
        }
        if self.bridges(ty, 0, gap) {
            return self.offer_with(kind, expr, message, layout.pass_to(name, expr), newcomer);
        }
        let lists = [gap.own, gap.needed].map(|list| match self.view(list) {
            Node::Named(DeclarationId::LIST, element) => Some(element[0]),
            _ => None,
        });
        if let [Some(own), Some(needed)] = lists
            && (self.bridges(ty, 0, Gap { own, needed })
                || matches!(self.view(ty), Node::Variable(_)))
        {
            let message = format!("map `{name}` over `{}`", layout.excerpt(expr));
            let edits = layout.pass_to(&format!("List.map {name}"), expr);
            self.offer_with(Kind::Map, expr, message, edits, newcomer);
        }
        let Signature { parameters, result } = self.checker.context.types.uncurry(ty);
        if is_recursive && self.could_unify(result, gap.needed) {
            for [before, after] in self.calls_with_a_gap(id, &parameters, gap.own) {
                let edits =
                    layout.surround(expr, [&before, &after], Tightness::Atom, Tightness::Call);
                self.offer_with(kind, expr, message.clone(), edits, newcomer);
            }
        }
    }

    /// The parameters that follow the name `id` where it is defined.
    fn parameter_patterns(&self, id: BindingId) -> Vec<PatternId> {
        let tree = self.layout.tree;
        let mut patterns = Vec::new();
        let mut rest = self.checker.value_of(id).filter(|value| tree.is_sugared(*value));
        while let Some(ExprKind::Lambda(parameter, body)) = rest.map(|value| &tree[value].kind) {
            patterns.push(parameter.pattern);
            rest = Some(*body).filter(|body| tree.is_sugared(*body));
        }
        patterns
    }

    /// Those of `function`, if this is inside its definition.
    pub(super) fn own_parameters(&self, function: ExprId) -> Vec<Filler> {
        let id = self.being_defined(function);
        let filler = |pattern: PatternId| Filler {
            text: self.layout.source.slice(self.layout.tree[pattern].span).to_owned(),
            newcomer: Newcomer::Variable { kind: BindingKind::Parameter, rank: 0 },
        };
        id.into_iter().flat_map(|id| self.parameter_patterns(id)).map(filler).collect()
    }

    /// A recursive function's name and parameters, as the text on either side of one of type `own`.
    fn calls_with_a_gap(&mut self, id: BindingId, types: &[Type], own: Type) -> Vec<[String; 2]> {
        let tree = self.layout.tree;
        let name = self.checker.context.binding(id).span;
        let patterns = self.parameter_patterns(id);
        let Some(last) = patterns.last().filter(|_| patterns.len() == types.len()) else {
            return Vec::new();
        };
        let slots = patterns.iter().flat_map(|pattern| match &tree[*pattern].kind {
            PatternKind::Tuple(items) => items.clone(),
            _ => vec![*pattern],
        });
        let mut calls = Vec::new();
        for slot in slots.take(WIDEST) {
            let ty = self.checker.type_at(Site::Pattern(slot));
            if self.could_unify(ty, own) {
                let Span { start, end } = tree[slot].span;
                let sides = [
                    Span { start: name.start, end: start },
                    Span { start: end, end: tree[*last].span.end },
                ];
                calls.push(sides.map(|side| self.layout.source.slice(side).to_owned()));
            }
        }
        calls
    }
}
