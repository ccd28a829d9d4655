//! Operators as names, and the two kinds that are syntax for a call: `let*` and `a.%(i)`.

use super::{Parser, atom, expr};
use crate::base::{Name, Named};
use crate::lexer::cursor::{Parse, Parsed};
use crate::lexer::token::{Token, starts_binding_operator};
use crate::ml::syntax::tree::{Clause, ExprId, ExprKind, Notation, PatternKind};

/// Whether `symbol` is `keyword` with an operator, as `let*` is.
pub(super) fn is_binding(symbol: &str, keyword: &str) -> bool {
    symbol.strip_prefix(keyword).is_some_and(|rest| rest.starts_with(starts_binding_operator))
}

impl Parser<'_> {
    /// Takes `( op )`, if that is here.
    pub(super) fn operator_name(&mut self) -> Option<Named> {
        if !self.at("(") {
            return None;
        }
        let first = self.peek_ahead(1);
        let symbol = first.fixed();
        let is_operator = expr::infix(symbol).is_some() && symbol != "::"
            || atom::is_prefix(symbol)
            || ["let", "and"].iter().any(|keyword| is_binding(symbol, keyword));
        let length = match self.index_closer(2).filter(|_| symbol == ".") {
            Some(closer) if self.peek_ahead(4).fixed() == closer => {
                4 + usize::from(self.peek_ahead(5).fixed() == "<-")
            }
            _ if is_operator => 1,
            _ => return None,
        };
        if self.peek_ahead(length + 1).fixed() != ")" {
            return None;
        }
        let open = self.bump().span;
        let name: String = (0..length).map(|_| self.bump().text).collect();
        Some(Named { name: Name::from(name), span: open.to(self.bump().span) })
    }

    /// What closes the bracket of an index operator such as `%(`, if one is so far ahead.
    pub(super) fn index_closer(&self, distance: usize) -> Option<&'static str> {
        let is_marked = self.peek_ahead(distance).fixed().starts_with(|first| {
            first == '!' || first == '?' || first == '%' || starts_binding_operator(first)
        });
        match self.peek_ahead(distance + 1).fixed() {
            "(" if is_marked => Some(")"),
            "[" if is_marked => Some("]"),
            "{" if is_marked => Some("}"),
            _ => None,
        }
    }

    /// What follows the point of `subject.%(i)`, which calls `( .%() )`.
    pub(super) fn own_index(&mut self, subject: ExprId, closer: &'static str) -> Parsed<ExprKind> {
        let [marks, opener] = [self.bump(), self.bump()];
        let index = self.sequence()?;
        self.expect_after(closer, opener)?;
        let name = Name::from(format!(".{}{}{closer}", marks.text, opener.text));
        let function = self.tree.add_name(Named { name, span: marks.span });
        Ok(ExprKind::call(function, vec![subject, index], Notation::Index))
    }

    /// `let* p = a and* q = b in e` is `( let* ) (( and* ) a b) (fun (p, q) -> e)`.
    pub(super) fn binding_operation(&mut self) -> Parsed<ExprKind> {
        let opener = self.bump();
        let Clause { mut pattern, mut value } = self.bound_operand()?;
        while is_binding(self.peek().fixed(), "and") {
            let operator: Token = self.bump();
            let other = self.bound_operand()?;
            let both = self.tree[pattern].span.to(self.tree[other.pattern].span);
            pattern = self.tree.add_pattern(PatternKind::Tuple(vec![pattern, other.pattern]), both);
            let kind = self.operation(operator, operator.text, vec![value, other.value]);
            value = self.tree.add(kind, self.since(self.tree[value].span));
            self.deepen()?;
        }
        self.expect_after("in", opener)?;
        let body = self.sequence()?;
        let rest = self.tree.add_lambdas(vec![pattern], body);
        Ok(self.operation(opener, opener.text, vec![value, rest]))
    }

    /// `x` alone is short for `x = x`.
    fn bound_operand(&mut self) -> Parsed<Clause> {
        let next = self.peek_ahead(1);
        if next.fixed() != "in" && !is_binding(next.fixed(), "and") {
            return self.clause();
        }
        let name = self.name()?;
        Ok(Clause {
            pattern: self.tree.add_variable(name.clone()),
            value: self.tree.add_name(name),
        })
    }
}
