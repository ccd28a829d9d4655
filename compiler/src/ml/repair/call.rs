//! A call's arguments: added, dropped, swapped, tupled or untupled.

use super::draft::{Drafter, Filler, WIDEST};
use super::kind::Kind;
use super::layout::{Form, Tightness, commas, tupled};
use super::wrapping::CONVERSIONS;
use crate::base::diagnostic::Edit;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::{DeclarationId, Node, Signature, Type};

impl Drafter<'_, '_> {
    pub(super) fn change_call(&mut self, call: ExprId, function: ExprId, arguments: &[ExprId]) {
        if arguments.len() > WIDEST {
            return;
        }
        let signature = self.signature_of(function);
        self.tuple_arguments(call, function, arguments, &signature.parameters);
        self.untuple_arguments(call, arguments);
        self.swap_arguments(call, function, arguments);
        self.add_argument(call, function, arguments, &signature.parameters);
        self.drop_argument(call, function, arguments, &signature);
        self.insert_operator(call, function, arguments, &signature);
        if let [only] = arguments {
            self.complete_call(call, function, *only);
        }
    }

    fn tuple_arguments(
        &mut self,
        call: ExprId,
        function: ExprId,
        arguments: &[ExprId],
        parameters: &[Type],
    ) {
        let layout = self.layout;
        for (first, parameter) in parameters.iter().enumerate() {
            let Node::Tuple(items) = self.view(*parameter) else { continue };
            let Some(run) = arguments.get(first..first + items.len()) else { continue };
            let message = format!("give `{}` one tuple", layout.excerpt(function));
            self.offer(Kind::Tuple, call, message, tupled(layout.tree, run));
        }
        if self.is_for_a_tuple(call) {
            let edits = commas(layout.tree, &[&[function], arguments].concat());
            self.offer(
                Kind::Tuple,
                call,
                "separate the items of a tuple with commas".into(),
                edits,
            );
        }
    }

    /// Whether `expr` is in parentheses, and is given to a function that takes a tuple there.
    fn is_for_a_tuple(&mut self, expr: ExprId) -> bool {
        let layout = self.layout;
        let Some(Form::Call { function, arguments }) =
            layout.parent(expr).map(|call| layout.form(call))
        else {
            return false;
        };
        let parameters = self.signature_of(function).parameters;
        let parameter = arguments.iter().zip(parameters).find(|(argument, _)| **argument == expr);
        layout.is_grouped(expr)
            && parameter.is_some_and(|(_, ty)| matches!(self.view(ty), Node::Tuple(_)))
    }

    fn untuple_arguments(&mut self, call: ExprId, arguments: &[ExprId]) {
        let layout = self.layout;
        for &argument in arguments {
            if let Form::Tuple(items) = layout.form(argument) {
                let edits = vec![Edit::new(
                    layout.span(argument),
                    self.joined(items, " ", Tightness::Atom),
                )];
                let message = "separate the arguments with spaces, not as a tuple".to_owned();
                self.offer(Kind::Untuple, call, message, edits);
            }
        }
    }

    fn swap_arguments(&mut self, call: ExprId, function: ExprId, arguments: &[ExprId]) {
        let layout = self.layout;
        let swap = |first, second| {
            format!("swap `{}` and `{}`", layout.excerpt(first), layout.excerpt(second))
        };
        for (index, &first) in arguments.iter().enumerate() {
            for &second in &arguments[index + 1..] {
                self.offer(
                    Kind::SwapArguments,
                    call,
                    swap(first, second),
                    layout.exchange(first, second),
                );
            }
        }
        if let ([before @ .., last], true) = (arguments, arguments.len() > 2) {
            let texts =
                |all: &[ExprId]| all.iter().map(|one| layout.text(*one)).collect::<Vec<_>>();
            let span = layout.span(before[0]).to(layout.span(*last));
            for (moved, place, order) in [
                (*last, "first", [texts(&[*last]), texts(before)]),
                (before[0], "last", [texts(&arguments[1..]), texts(&before[..1])]),
            ] {
                let message = format!("make `{}` the {place} argument", layout.excerpt(moved));
                self.offer(
                    Kind::SwapArguments,
                    call,
                    message,
                    vec![Edit::new(span, order.concat().join(" "))],
                );
            }
        }
        let first = arguments[0];
        if self.checker.binding_of(function).and(self.checker.binding_of(first)).is_some() {
            self.offer(
                Kind::SwapCallee,
                call,
                swap(function, first),
                layout.exchange(function, first),
            );
        }
        // `f (g x)` for `g (f x)`.
        let last = arguments[arguments.len() - 1];
        if let Form::Call { function: inner, arguments: others } = layout.form(last)
            && layout.text(function) != "not"
        {
            let [outer_start, inner_start] =
                [(function, arguments), (inner, others)].map(|(function, all)| {
                    let before_last = all.len().checked_sub(2).map_or(function, |index| all[index]);
                    layout.span(function).to(layout.span(before_last))
                });
            let moved = |from, to| Edit::new(to, layout.source.slice(from));
            let edits = vec![moved(inner_start, outer_start), moved(outer_start, inner_start)];
            let message =
                format!("apply `{}` before `{}`", layout.excerpt(function), layout.excerpt(inner));
            self.offer(Kind::SwapCallee, call, message, edits);
        }
    }

    fn add_argument(
        &mut self,
        call: ExprId,
        function: ExprId,
        arguments: &[ExprId],
        parameters: &[Type],
    ) {
        let layout = self.layout;
        if parameters.len() <= arguments.len() {
            return;
        }
        let mut own_names = self.own_parameters(function).into_iter();
        for (previous, parameter) in [function].iter().chain(arguments).zip(parameters) {
            // A short recursive call has spoilt the types, so its own parameter is tried in any case.
            let own = own_names.next().map(|name| (Kind::OwnParameter, name));
            for (kind, Filler { text, newcomer }) in
                own.into_iter().chain(self.arguments_for(*parameter))
            {
                let edits = vec![Edit::inserting(layout.span(*previous).end, format!(" {text}"))];
                let message = format!("give `{}` the argument `{text}`", layout.excerpt(function));
                self.offer_with(kind, call, message, edits, newcomer);
            }
        }
    }

    /// Whether `call` is the suspect, and its place is one for a function.
    fn needs_a_function(&mut self, call: ExprId) -> bool {
        let trial = self.checker.experiment.trial.filter(|trial| trial.expr == call);
        trial
            .and_then(|trial| trial.types)
            .is_some_and(|(_, needed)| matches!(self.view(needed), Node::Arrow(..)))
    }

    fn drop_argument(
        &mut self,
        call: ExprId,
        function: ExprId,
        arguments: &[ExprId],
        signature: &Signature,
    ) {
        let layout = self.layout;
        let neighbours = [function].into_iter().chain(arguments.iter().copied()).zip(arguments);
        // A literal goes only if it is one too many.
        let taken = signature.parameters.len();
        let taken = if matches!(self.view(signature.result), Node::Variable(_)) {
            usize::MAX
        } else {
            taken
        };
        let is_for_a_function = self.needs_a_function(call);
        let can_go = |argument: ExprId| match layout.tree[argument].kind {
            // Otherwise the call would no longer be made.
            ExprKind::Name(_) => arguments.len() > taken || is_for_a_function,
            _ => {
                layout.is_plain(argument)
                    && !layout.is_text(argument)
                    && arguments.get(taken..) == Some(&[argument])
            }
        };
        for (previous, &argument) in neighbours.filter(|(_, own)| can_go(**own)) {
            let edits = match arguments {
                [_] => layout.keep_only(call, function),
                _ => vec![Edit::deleting(layout.span(previous).end, layout.span(argument).end)],
            };
            let message = format!("remove the argument `{}`", layout.excerpt(argument));
            self.offer(Kind::DropArgument, call, message, edits);
        }
        // Any other call is a part of the logic.
        let name = layout.text(function);
        if name == "float"
            || name != "ref" && CONVERSIONS.iter().any(|(conversion, ..)| *conversion == name)
        {
            let edits = match arguments {
                [only] => layout.keep_only(call, *only),
                _ => vec![Edit::deleting(
                    layout.span(function).start,
                    layout.span(arguments[0]).start,
                )],
            };
            self.offer(
                Kind::DropCall,
                call,
                format!("remove `{}`", layout.excerpt(function)),
                edits,
            );
        }
    }

    /// What looks like one argument too many may be the right side of an operator that is missing.
    fn insert_operator(
        &mut self,
        call: ExprId,
        function: ExprId,
        arguments: &[ExprId],
        signature: &Signature,
    ) {
        let layout = self.layout;
        let taken = signature.parameters.len();
        let Some(&next) = arguments.get(taken) else { return };
        let last = taken.checked_sub(1).map_or(function, |index| arguments[index]);
        let operators: &[&str] = match self.named(signature.result) {
            Some(DeclarationId::STRING) => &[" ^", " ::"],
            Some(DeclarationId::INT) => &[" *", " +", " ::"],
            Some(DeclarationId::FLOAT) => &[" *.", " +.", " ::"],
            Some(DeclarationId::LIST) => &[" @", " ::"],
            Some(DeclarationId::BOOL) => &[" &&"],
            Some(DeclarationId::UNIT) => &[";"],
            Some(_) => &[" ::"],
            // It is not known to be anything but a function.
            None => return,
        };
        let comma = layout.is_grouped(call).then_some(&",");
        let is_element =
            layout.parent(call).is_some_and(|parent| matches!(layout.form(parent), Form::List(_)));
        for operator in operators.iter().chain(comma).chain(is_element.then_some(&";")) {
            let message =
                format!("add `{}` before `{}`", operator.trim_start(), layout.excerpt(next));
            let gap = layout.gap(last, next);
            let space = if gap.width() == 0 { " " } else { "" };
            let edits = vec![Edit::inserting(gap.start, [*operator, space].concat())];
            self.offer(Kind::InsertOperator, call, message, edits);
        }
    }
}
