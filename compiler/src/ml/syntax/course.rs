//! The parser of `course`.

use super::tree::{
    Clause, Definition, ExprId, ExprKind, Item, Labelled, Notation, Operator, Path, Tree,
};
use crate::base::Literal;
use crate::lexer::cursor::{Cursor, Parse, Parsed, parser};
use crate::lexer::problem::Expected;
use crate::lexer::recovery::Recover;
use crate::lexer::token::Kind;

struct Parser<'s> {
    cursor: Cursor<'s>,
    tree: Tree,
}
parser!(Parser);
recover_by_tree!(Parser);

pub(super) fn parse(cursor: Cursor) -> Parsed<Tree> {
    let mut parser = Parser { cursor, tree: Tree::default() };
    let phrases = super::phrases(";;", |token| token.fixed() == "def");
    while !parser.at_end() {
        if !parser.eat(";;") {
            let item = parser.recovering(&phrases, None, &mut Parser::item)?;
            parser.tree.items.extend(item);
        }
    }
    Ok(parser.tree)
}

/// An operator with its precedence and that of its right operand. Higher binds tighter.
fn infix(symbol: &str) -> Option<(Operator, u8, u8)> {
    let among = |names: &[&'static str]| names.iter().copied().find(|name| *name == symbol);
    None.or_else(|| among(&["||"]).map(|name| (Operator::Logical(name), 1, 1)))
        .or_else(|| among(&["&&"]).map(|name| (Operator::Logical(name), 2, 2)))
        .or_else(|| {
            among(&["=", "<>", "<", ">", "<=", ">="]).map(|name| (Operator::Comparison(name), 3, 4))
        })
        .or_else(|| among(&["^"]).map(|_| (Operator::Concatenate, 4, 4)))
        .or_else(|| among(&["+", "-"]).map(|name| (Operator::Arithmetic(name), 5, 6)))
        .or_else(|| among(&["*", "/"]).map(|name| (Operator::Arithmetic(name), 6, 7)))
}

impl Parser<'_> {
    fn item(&mut self) -> Parsed<Item> {
        let item = match self.eat("def") {
            true => Item::Let(self.definition(true)?),
            false => Item::Expression(self.expression()?),
        };
        self.end_with(";;").map(|()| item)
    }

    fn definition(&mut self, is_recursive: bool) -> Parsed<Definition> {
        let variable = self.name().map(|name| self.tree.add_variable(name))?;
        self.expect("=")?;
        Ok(Definition {
            is_recursive,
            clauses: vec![Clause { pattern: variable, value: self.expression()? }],
        })
    }

    fn expression(&mut self) -> Parsed<ExprId> {
        self.binary(0)
    }

    fn binary(&mut self, loosest: u8) -> Parsed<ExprId> {
        self.nested(|parser| {
            let start = parser.peek().span;
            let mut left = parser.operand()?;
            while let Some((operator, _, right)) =
                infix(parser.peek().fixed()).filter(|&(_, precedence, _)| precedence >= loosest)
            {
                let at = parser.bump().span;
                let kind = ExprKind::Operator {
                    operator,
                    at,
                    operands: vec![left, parser.binary(right)?],
                };
                left = parser.tree.add(kind, parser.since(start));
                parser.deepen()?;
            }
            Ok(left)
        })
    }

    fn operand(&mut self) -> Parsed<ExprId> {
        let opener = self.peek();
        let kind = if self.eat("let") {
            let is_recursive = self.eat("rec");
            let definition = self.definition(is_recursive)?;
            self.expect_after("in", opener)?;
            ExprKind::Let(definition, self.expression()?)
        } else if self.eat("fun") {
            let parameter = self.name().map(|name| self.tree.add_variable(name))?;
            self.expect("->")?;
            ExprKind::Lambda(parameter.into(), self.expression()?)
        } else if self.eat("if") {
            let condition = self.expression()?;
            self.expect_after("then", opener)?;
            let then = self.expression()?;
            self.expect_after("else", opener)?;
            ExprKind::If(condition, then, Some(self.expression()?))
        } else if self.eat("not") {
            ExprKind::Operator {
                operator: Operator::Not,
                at: opener.span,
                operands: vec![self.nested(Self::operand)?],
            }
        } else if self.peek_ahead(1).kind == Kind::Int && self.eat("-") {
            ExprKind::Literal(self.literal(true)?)
        } else {
            return self.application();
        };
        Ok(self.tree.add(kind, self.since(opener.span)))
    }

    fn application(&mut self) -> Parsed<ExprId> {
        let start = self.peek().span;
        let mut function = self.selection()?;
        while self.at_literal()
            || self.peek().kind == Kind::Name
            || matches!(self.peek().fixed(), "(" | "{" | "true" | "false")
        {
            let kind = ExprKind::call(function, vec![self.selection()?], Notation::Call);
            function = self.tree.add(kind, self.since(start));
            self.deepen()?;
        }
        Ok(function)
    }

    fn selection(&mut self) -> Parsed<ExprId> {
        let start = self.peek().span;
        let mut record = self.atom()?;
        while self.eat(".") {
            let kind = ExprKind::Field(record, Path::plain(self.name()?));
            record = self.tree.add(kind, self.since(start));
            self.deepen()?;
        }
        Ok(record)
    }

    fn atom(&mut self) -> Parsed<ExprId> {
        let token = self.peek();
        let kind = if self.at_literal() {
            ExprKind::Literal(self.literal(false)?)
        } else if token.kind == Kind::Name {
            ExprKind::Name(Path::plain(self.name()?))
        } else if self.eat("true") || self.eat("false") {
            ExprKind::Literal(Literal::Bool(token.text == "true"))
        } else if self.eat("{") {
            let fields = self.until("}", token, |parser| {
                let label = Path::plain(parser.name()?);
                parser.expect("=").and_then(|_| Ok(Labelled { label, value: parser.expression()? }))
            })?;
            ExprKind::Record { base: None, fields: self.within_width(fields)? }
        } else if self.eat("(") {
            let inner = self.expression()?;
            self.expect_after(")", token)?;
            return Ok(self.tree.widen(inner, self.since(token.span)));
        } else {
            return Err(self.unexpected(Expected::Phrase("an expression")));
        };
        Ok(self.tree.add(kind, self.since(token.span)))
    }
}
