//! The typing rule of application, and OCaml's way of pairing arguments with labelled parameters.

use std::collections::VecDeque;

use super::Checker;
use super::constraint::Situation;
use crate::base::diagnostic::closest;
use crate::base::{Label, Language, meter};
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::{Node, Type};

/// What a call gives to one parameter. An argument is known by its position in the source.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Passed {
    Argument(usize),
    /// `Some` of the argument, for an optional parameter.
    Wrapped(usize),
    /// `None`, for an optional parameter.
    Absent,
    /// Nothing yet: it is a parameter of the call's result.
    Postponed,
}

/// A call whose arguments are being paired with parameters.
struct Pairing<'t> {
    call: ExprId,
    function: ExprId,
    arguments: &'t [ExprId],
    labels: &'t [Label],
    /// The arguments that have no parameter yet.
    waiting: VecDeque<usize>,
    passed: Vec<Passed>,
    postponed: Vec<(Label, Type)>,
}

impl Pairing<'_> {
    fn label(&self, index: usize) -> &Label {
        self.labels.get(index).unwrap_or(&Label::None)
    }

    /// Where the first argument for a parameter that is called `label` waits.
    fn position_for(&self, label: &Label) -> Option<usize> {
        let cost = 1 + label.name().map_or(0, |name| name.len() / 16);
        let mut waiting = self.waiting.iter().take_while(|_| meter::spend(cost));
        waiting.position(|index| self.label(*index).name() == label.name())
    }
}

impl Checker<'_> {
    /// Each parameter takes the first argument that has its label, or like it has none. An optional
    /// one is `None` if an argument without a label is still to come, and any other is postponed.
    ///
    /// ```text
    /// Γ ⊢ f : τ₁    Γ ⊢ e : τ₂    τ₁ = τ₂ → α
    /// ─────────────────────────────────────── app
    /// Γ ⊢ f e : α
    /// ```
    pub(super) fn apply(
        &mut self,
        call: ExprId,
        function: ExprId,
        arguments: &[ExprId],
        labels: &[Label],
    ) -> Type {
        let whole = self.infer(function, None);
        let waiting = (0..arguments.len()).collect();
        let mut pairing = Pairing {
            call,
            function,
            arguments,
            labels,
            waiting,
            passed: Vec::new(),
            postponed: Vec::new(),
        };
        let mut ty = whole;
        let mut ignores_labels = None;
        while let Some(&index) = pairing.waiting.front().filter(|_| !meter::is_spent()) {
            ty = match self.context.types.view(ty) {
                // The same constraint as the rule's, with its first step taken.
                Node::Arrow(parameter, result) if self.language() == Language::Ml => {
                    let mut label = self.context.types.label(ty);
                    if let Label::Required(_) = label
                        && *ignores_labels.get_or_insert_with(|| self.is_complete(&pairing, whole))
                    {
                        label = Label::None;
                    }
                    self.pass(&mut pairing, label, parameter);
                    result
                }
                Node::Variable(_) => self.apply_unknown(&mut pairing, ty),
                _ if pairing.label(index).is_none() && pairing.postponed.is_empty() => {
                    self.apply_unknown(&mut pairing, ty)
                }
                _ => return self.report_no_parameter(&pairing, whole),
            };
        }
        let Pairing { passed, postponed, .. } = pairing;
        if passed.iter().zip(0..).any(|(passed, index)| *passed != Passed::Argument(index)) {
            meter::keep(64 + size_of_val(&passed[..]));
            self.typing.calls.insert(call, passed);
        }
        let types = &mut self.context.types;
        postponed
            .into_iter()
            .rfold(ty, |result, (label, ty)| types.labelled_arrow(label, ty, result))
    }

    /// Whether a call has no label and just the arguments that are needed, which then go in order.
    fn is_complete(&mut self, pairing: &Pairing, function: Type) -> bool {
        let types = &mut self.context.types;
        let needed = types.labels(function).iter().filter(|label| !label.is_optional()).count();
        let result = types.uncurry(function).result;
        pairing.labels.is_empty()
            && needed == pairing.arguments.len()
            && !matches!(types.view(result), Node::Variable(_))
    }

    fn pass(&mut self, pairing: &mut Pairing, label: Label, parameter: Type) {
        let taken = pairing.position_for(&label).and_then(|at| pairing.waiting.remove(at));
        let passed = match taken {
            Some(index) => {
                let is_wrapped = label.is_optional() && !pairing.label(index).is_optional();
                let expected = if is_wrapped { self.content_of(parameter) } else { parameter };
                let situation = Situation::Argument { call: pairing.call, index };
                self.expect(pairing.arguments[index], expected, situation);
                if is_wrapped { Passed::Wrapped(index) } else { Passed::Argument(index) }
            }
            None if label.is_optional() && pairing.position_for(&Label::None).is_some() => {
                Passed::Absent
            }
            None => {
                pairing.postponed.push((label, parameter));
                Passed::Postponed
            }
        };
        pairing.passed.push(passed);
    }

    /// Gives the next argument to something of type `found`, which is not known to be a function.
    fn apply_unknown(&mut self, pairing: &mut Pairing, found: Type) -> Type {
        let Pairing { call, function, .. } = *pairing;
        let index = pairing.waiting.pop_front().unwrap_or_default();
        let argument = pairing.arguments[index];
        let label = pairing.label(index).clone();
        let given = if label.is_optional() {
            let option = self.fresh_parameter(&label);
            self.expect(argument, option, Situation::Argument { call, index });
            option
        } else {
            self.infer(argument, None)
        };
        let result = self.fresh();
        let expected = self.context.types.labelled_arrow(label, given, result);
        self.require(function, found, expected, Situation::Applied { call, index });
        pairing.passed.push(Passed::Argument(index));
        result
    }

    fn report_no_parameter(&mut self, pairing: &Pairing, function: Type) -> Type {
        for index in &pairing.waiting {
            self.infer(pairing.arguments[*index], None);
        }
        let index = pairing.waiting[0];
        let label = pairing.label(index).to_string();
        let offered = self.context.types.labels(function);
        let offered: Vec<String> =
            offered.iter().filter_map(Label::name).map(|name| format!("~{name}")).collect();
        let similar =
            closest(&label, offered.iter().map(String::as_str).filter(|own| *own != label));
        let similar = similar.map(str::to_owned);
        let problem = Problem::NoParameter { label, function: self.show(function), similar };
        self.fault(problem, self.tree[pairing.arguments[index]].span)
    }

    /// Where a function without labels is expected, one that starts with optional parameters is
    /// given `None` for each. Gives the type that `expr` then has.
    pub(super) fn without_optional_parameters(
        &mut self,
        expr: ExprId,
        found: Type,
        expected: Type,
    ) -> Type {
        let types = &mut self.context.types;
        if !types.label(found).is_optional()
            || !matches!(types.view(expected), Node::Arrow(..))
            || !types.label(expected).is_none()
            || matches!(self.tree[expr].kind, ExprKind::Lambda(..))
        {
            return found;
        }
        let mut rest = found;
        let mut count = 0;
        while let (Node::Arrow(_, result), Label::Optional(_)) =
            (types.view(rest), types.label(rest))
        {
            meter::spend(12);
            rest = result;
            count += 1;
        }
        meter::keep(32);
        self.typing.absent.insert(expr, count);
        rest
    }
}
