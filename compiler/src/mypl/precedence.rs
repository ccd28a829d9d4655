//! Finds where MyPL's reading of operators is not the usual one.

use super::tree::{Expr, ExprKind};
use crate::base::meter;

/// The precedence that `operator` has in most languages. Higher binds tighter.
fn usual_precedence(operator: &str) -> u8 {
    match operator {
        "or" => 0,
        "and" => 1,
        "not" => 2,
        "+" | "-" => 4,
        "*" | "/" => 5,
        _ => 3,
    }
}

/// The first two neighbouring operators of the chain `expr` that would usually group to the left.
pub(super) fn surprise(mut expr: &Expr) -> Option<[&'static str; 2]> {
    loop {
        meter::spend(1);
        let (first, rest) = match &expr.kind {
            ExprKind::Binary(operator, operands) => (*operator, &operands[1]),
            ExprKind::Not(operand) => ("not", &**operand),
            _ => return None,
        };
        match rest.kind {
            _ if rest.is_parenthesized => return None,
            ExprKind::Binary(second, _) => {
                let is_harmless = matches!(
                    [first, second],
                    ["+", "+" | "-"] | ["*", "*"] | ["and", "and"] | ["or", "or"]
                );
                if usual_precedence(first) >= usual_precedence(second) && !is_harmless {
                    return Some([first, second]);
                }
            }
            _ => {}
        }
        expr = rest;
    }
}
