//! The words by which the ranking knows an expression, its place and a rule.

use super::search::Region;
use crate::base::Literal;
use crate::ml::check::constraint::Situation;
use crate::ml::check::context::BindingKind;
use crate::ml::check::{Checker, Resolution};
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation};

pub(super) fn kind(checker: &Checker, expr: ExprId) -> &'static str {
    match &checker.tree[expr].kind {
        ExprKind::Literal(Literal::Unit) => "unit",
        ExprKind::Literal(_) => "literal",
        ExprKind::Name(_) => {
            match (checker.experiment.uses.get(&expr), checker.typing[expr].resolution) {
                (_, Resolution::Primitive(_) | Resolution::Written(_)) => "library-name",
                (Some(BindingKind::Parameter), _) => "parameter",
                (Some(BindingKind::Case), _) => "case-variable",
                (Some(BindingKind::Recursive), _) => "recursive-name",
                (Some(BindingKind::Let), _) => "local-name",
                _ => "top-level-name",
            }
        }
        ExprKind::Apply { notation: Notation::Call, .. } => "call",
        ExprKind::Apply { .. } | ExprKind::Operator { .. } => "operation",
        ExprKind::Tuple(_) => "tuple",
        ExprKind::List(items) if items.is_empty() => "empty-list",
        ExprKind::List(_) | ExprKind::Array(_) => "list",
        ExprKind::Cons(..) => "cons",
        ExprKind::Construct(..) | ExprKind::Record { .. } => "construction",
        ExprKind::Lambda(..) if checker.tree.is_sugared(expr) => "parameters",
        ExprKind::Lambda(..) | ExprKind::Function(_) => "function",
        ExprKind::Let(..) | ExprKind::Local(..) => "let",
        ExprKind::If(..) => "if",
        ExprKind::Match(..) | ExprKind::Try(..) => "match",
        _ => "other",
    }
}

/// What `expr` is to its parent.
pub(super) fn place(checker: &Checker, region: &Region, expr: ExprId) -> &'static str {
    let Some(parent) = region.parents.get(&expr).map(|parent| &checker.tree[*parent].kind) else {
        return "root";
    };
    let siblings = parent.children();
    match (parent, siblings[0] == expr, siblings[siblings.len() - 1] == expr) {
        (ExprKind::Apply { notation: Notation::Call, .. }, true, _) => "callee",
        (ExprKind::Apply { notation: Notation::Call, .. }, _, true) => "last-argument",
        (ExprKind::Apply { notation: Notation::Call, .. }, ..) => "argument",
        (ExprKind::Apply { .. }, true, _) => "operator",
        (ExprKind::Apply { .. } | ExprKind::Operator { .. }, _, true) => "right-operand",
        (ExprKind::Apply { .. } | ExprKind::Operator { .. }, ..) => "left-operand",
        (ExprKind::Tuple(_), ..) => "item",
        (ExprKind::List(_) | ExprKind::Array(_), ..) => "element",
        (ExprKind::Cons(..), true, _) => "head",
        (ExprKind::Cons(..), ..) => "tail",
        (ExprKind::Construct(..) | ExprKind::Record { .. }, ..) => "content",
        (ExprKind::Lambda(..), ..) => "function-body",
        (ExprKind::Let(..), _, true) => "let-body",
        (ExprKind::Let(definition, _), ..)
            if definition
                .clauses
                .iter()
                .any(|own| checker.tree.sole_variable(own.pattern).is_none()) =>
        {
            "matched-value"
        }
        (ExprKind::Let(..), ..) => "let-value",
        (ExprKind::If(..), true, _) => "condition",
        (ExprKind::Match(..), true, _) => "subject",
        (ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Function(_), _, true) => "last-branch",
        (ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Function(_), ..) => "branch",
        _ => "other",
    }
}

/// The family of the operator of `expr`.
pub(super) fn operation(checker: &Checker, expr: ExprId) -> &'static str {
    let operator = match checker.tree[expr].kind {
        ExprKind::Apply { function, notation: Notation::Operator, .. } => function,
        ExprKind::Cons(..) => return "cons",
        _ => return "none",
    };
    let ExprKind::Name(path) = &checker.tree[operator].kind else { return "other" };
    match path.name.chars().next() {
        Some('=' | '<' | '>' | '!') => "comparison",
        Some('+' | '-' | '*' | '/' | 'm' | '~') => "arithmetic",
        Some('@' | '^') => "joining",
        _ => "other",
    }
}

pub(super) fn situation_name(situation: Situation) -> &'static str {
    match situation {
        Situation::Argument { .. } | Situation::SecondOperand { .. } | Situation::Operator => {
            "argument"
        }
        Situation::Applied { .. } => "application",
        Situation::Branch { .. } | Situation::LoneBranch { .. } => "branch",
        Situation::Element { .. } | Situation::Tail { .. } => "list",
        Situation::Pattern { .. } | Situation::Alternative | Situation::Definition(_) => "pattern",
        Situation::Result(_) => "recursion",
        _ => "other",
    }
}
