//! Another operator, for one operation or for a whole formula.

use super::draft::Drafter;
use super::kind::Kind;
use super::layout::{Form, Tightness};
use super::value::same_value;
use crate::base::diagnostic::Edit;
use crate::base::meter;
use crate::base::source::Span;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::{DeclarationId, Node};

/// Each operator on `int` with its twin on `float`.
const TWINS: [[&str; 2]; 4] = [["+", "+."], ["-", "-."], ["*", "*."], ["/", "/."]];

/// What is written for an operator that was meant, with what that one is for.
fn mistaken_for(operator: &str) -> &'static [(&'static str, &'static str)] {
    const JOIN_STRINGS: (&str, &str) = ("^", "to join strings");
    const JOIN_LISTS: (&str, &str) = ("@", "to join lists");
    const CONS: (&str, &str) = ("::", "to put an element before a list");
    const ADD: (&str, &str) = ("+", "to add integers");
    match operator {
        "+" | "+." => &[JOIN_STRINGS, JOIN_LISTS, CONS],
        "::" => &[JOIN_LISTS, JOIN_STRINGS, ADD],
        "@" => &[CONS, JOIN_STRINGS, ADD],
        "^" => &[JOIN_LISTS, CONS, ADD, ("**", "for a power")],
        "&" | "&&" => &[JOIN_STRINGS, ("land", "for the bits of integers")],
        "||" => &[("lor", "for the bits of integers")],
        "=" => &[(":=", "to change a reference"), ("<-", "to change a field or an element")],
        ":=" => &[("<-", "to change a field or an element")],
        "!" => &[("not", "to negate a `bool`")],
        _ => &[],
    }
}

impl Drafter<'_, '_> {
    pub(super) fn change_operation(&mut self, expr: ExprId) {
        let layout = self.layout;
        let Some(at) = self.operator_of(expr) else { return };
        let operator = layout.source.slice(at);
        let chain = self.formula(expr, |other| other == operator);
        for (instead, purpose) in mistaken_for(operator) {
            let message = format!("use `{instead}` {purpose}");
            let kind =
                if matches!(operator, "=" | ":=" | "!") { Kind::Habit } else { Kind::Operator };
            self.offer(kind, expr, message.clone(), vec![Edit::new(at, *instead)]);
            let places = chain.iter().filter_map(|part| self.operator_of(*part));
            let edits = places.map(|at| Edit::new(at, *instead)).collect();
            if chain.len() > 1 {
                self.offer(Kind::OperatorThroughout, expr, message, edits);
            }
        }
        if is_arithmetic(operator) {
            self.convert_arithmetic(expr, &[expr]);
            self.convert_arithmetic(expr, &self.formula(expr, is_arithmetic));
        }
        if let Form::Infix { left, right, .. } = layout.form(expr) {
            self.change_list_operation(expr, left, at, right);
            self.negate_argument(expr, left, at, right);
        }
    }

    fn operator_of(&self, expr: ExprId) -> Option<Span> {
        match self.layout.form(expr) {
            Form::Infix { operator, .. } | Form::Prefix { operator, .. } => Some(operator),
            _ => None,
        }
    }

    pub(super) fn operator_text(&self, expr: ExprId) -> Option<&str> {
        self.operator_of(expr).map(|at| self.layout.source.slice(at))
    }

    fn operands_of(&self, expr: ExprId) -> Vec<ExprId> {
        match self.layout.form(expr) {
            Form::Infix { left, right, .. } => vec![left, right],
            Form::Prefix { operand, .. } => vec![operand],
            _ => Vec::new(),
        }
    }

    /// All the operations that `expr` is joined to by operators that `belong`.
    fn formula(&self, expr: ExprId, belong: impl Fn(&str) -> bool) -> Vec<ExprId> {
        let is_part = |part: &ExprId| {
            self.operator_of(*part).is_some_and(|at| belong(self.layout.source.slice(at)))
        };
        let outward = std::iter::successors(Some(expr), |part| self.layout.parent(*part));
        let mut parts: Vec<ExprId> = outward.take_while(is_part).last().into_iter().collect();
        let mut done = 0;
        while let Some(part) = parts.get(done) {
            parts.extend(self.operands_of(*part).into_iter().filter(is_part));
            done += 1;
        }
        parts
    }

    /// Makes all the operators and literals of `formula` those of one type.
    fn convert_arithmetic(&mut self, expr: ExprId, formula: &[ExprId]) {
        let layout = self.layout;
        meter::spend(formula.len().pow(2) / 4);
        let operands = formula.iter().flat_map(|part| self.operands_of(*part));
        let operands: Vec<ExprId> = operands.filter(|own| !formula.contains(own)).collect();
        for (kind, id, side, noun) in [
            (Kind::FloatArithmetic, DeclarationId::FLOAT, 1, "floats"),
            (Kind::IntArithmetic, DeclarationId::INT, 0, "integers"),
        ] {
            let mut edits = Vec::new();
            for at in formula.iter().filter_map(|part| self.operator_of(*part)) {
                let twins = TWINS.iter().find(|twins| twins[1 - side] == layout.source.slice(at));
                edits.extend(twins.map(|twins| Edit::new(at, twins[side])));
            }
            if edits.is_empty() {
                continue;
            }
            let mut conversions = Vec::new();
            for &operand in &operands {
                let span = layout.inner(operand);
                if let ExprKind::Literal(literal) = &layout.tree[operand].kind {
                    let text = same_value(literal, layout.source.slice(span), id);
                    edits.extend(text.map(|text| Edit::new(span, text)));
                } else if self.named(self.checker.own_type(operand)) == Some(DeclarationId::INT) {
                    conversions.extend(layout.pass_to("float_of_int", operand));
                }
            }
            let mut spellings: Vec<String> = Vec::new();
            for spelling in edits.iter().map(|edit| format!("`{}`", edit.text)) {
                if spellings.len() < 4 && !spellings.contains(&spelling) {
                    spellings.push(spelling);
                }
            }
            let message = format!("use {} for {noun}", listed(&spellings));
            if kind == Kind::FloatArithmetic && !conversions.is_empty() {
                let message = format!("{message}, and convert with `float_of_int`");
                self.offer(
                    Kind::MixedArithmetic,
                    expr,
                    message,
                    [&edits[..], &conversions].concat(),
                );
            }
            self.offer(kind, expr, message, edits);
        }
    }

    /// `f -1` subtracts from `f`.
    fn negate_argument(&mut self, expr: ExprId, left: ExprId, at: Span, right: ExprId) {
        let layout = self.layout;
        if matches!(layout.source.slice(at), "-" | "-.")
            && layout.is_plain(right)
            && matches!(self.view(self.checker.own_type(left)), Node::Arrow(..))
        {
            let argument = format!("({}{})", layout.source.slice(at), layout.text(right));
            let message = format!("put the negative argument in parentheses: `{argument}`");
            self.offer(
                Kind::Negative,
                expr,
                message,
                vec![Edit::new(at.to(layout.span(right)), argument)],
            );
        }
    }

    fn change_list_operation(&mut self, expr: ExprId, left: ExprId, at: Span, right: ExprId) {
        let layout = self.layout;
        let operator = layout.source.slice(at);
        if !matches!(operator, "::" | "@") {
            return;
        }
        let [first, second] = [left, right].map(|operand| layout.excerpt(operand));
        let swapped = layout.exchange(left, right);
        let in_front = format!("put `{second}` in front of `{first}`");
        let consed = swapped.into_iter().chain([Edit::new(at, "::")]).collect();
        // After a call, the element was put last on purpose, as in reversing a list.
        if !matches!(layout.form(left), Form::Call { .. }) {
            self.offer(Kind::SwapOperands, expr, in_front, consed);
        }
        if operator == "::" {
            let mut edits = layout.surround(right, ["[", "]"], Tightness::Infix, Tightness::Atom);
            edits.push(Edit::new(at, "@"));
            let message = "to add an element at the end, use `@` and a list".to_owned();
            self.offer(Kind::AppendElement, expr, message, edits);
        }
    }
}

pub(super) fn is_comparison(operator: &str) -> bool {
    matches!(operator, "=" | "<>" | "==" | "!=" | "<" | ">" | "<=" | ">=")
}

fn is_arithmetic(operator: &str) -> bool {
    operator == "**" || TWINS.as_flattened().contains(&operator)
}

/// "a, b and c".
fn listed(items: &[String]) -> String {
    match items {
        [before @ .., last] if !before.is_empty() => format!("{} and {last}", before.join(", ")),
        _ => items.concat(),
    }
}
