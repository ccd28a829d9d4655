//! The parser of `poly`.

use super::tree::{Clause, Definition, ExprId, ExprKind, Item, Operator, Path, PatternId, Tree};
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

/// From the loosest to the tightest. All nest to the left.
const LEVELS: [&[(&str, Operator)]; 3] = [
    &[("==", Operator::IntEqual)],
    &[("+", Operator::Arithmetic("+")), ("-", Operator::Arithmetic("-"))],
    &[("*", Operator::Arithmetic("*"))],
];

pub(super) fn parse(cursor: Cursor) -> Parsed<Tree> {
    let mut parser = Parser { cursor, tree: Tree::default() };
    let phrases = super::phrases(";", |token| token.fixed() == "let");
    let phrase = &mut |parser: &mut Parser| {
        parser.item().and_then(|item| parser.end_with(";").map(|()| item))
    };
    while !parser.at_end() {
        if !parser.eat(";") {
            let item = parser.recovering(&phrases, None, phrase)?;
            parser.tree.items.extend(item);
        }
    }
    Ok(parser.tree)
}

impl Parser<'_> {
    fn item(&mut self) -> Parsed<Item> {
        let start = self.peek().span;
        if !self.eat("let") {
            return self.expression().map(Item::Expression);
        }
        let definition = self.definition()?;
        if !self.eat("in") {
            return Ok(Item::Let(definition));
        }
        let kind = ExprKind::Let(definition, self.expression()?);
        Ok(Item::Expression(self.tree.add(kind, self.since(start))))
    }

    fn variable(&mut self) -> Parsed<PatternId> {
        self.name().map(|name| self.tree.add_variable(name))
    }

    /// Parameters up to `separator`, then the body.
    fn function(
        &mut self,
        mut parameters: Vec<PatternId>,
        separator: &'static str,
    ) -> Parsed<ExprId> {
        while self.peek().kind == Kind::Name {
            parameters.push(self.variable()?);
        }
        self.expect(separator)?;
        let parameters = self.within_width(parameters)?;
        let body = self.expression()?;
        Ok(self.tree.add_lambdas(parameters, body))
    }

    fn definition(&mut self) -> Parsed<Definition> {
        let is_recursive = self.eat("rec");
        Ok(Definition {
            is_recursive,
            clauses: vec![Clause {
                pattern: self.variable()?,
                value: self.function(Vec::new(), "=")?,
            }],
        })
    }

    fn expression(&mut self) -> Parsed<ExprId> {
        self.nested(|parser| parser.binary(&LEVELS))
    }

    fn binary(&mut self, levels: &[&[(&str, Operator)]]) -> Parsed<ExprId> {
        let Some((level, tighter)) = levels.split_first() else { return self.application() };
        let start = self.peek().span;
        let mut left = self.binary(tighter)?;
        while let Some(&(_, operator)) = level.iter().find(|(symbol, _)| self.at(symbol)) {
            let kind = ExprKind::Operator {
                operator,
                at: self.bump().span,
                operands: vec![left, self.binary(tighter)?],
            };
            left = self.tree.add(kind, self.since(start));
            self.deepen()?;
        }
        Ok(left)
    }

    fn application(&mut self) -> Parsed<ExprId> {
        let start = self.peek().span;
        let function = self.atom()?;
        let mut arguments = Vec::new();
        let openers = ["(", "True", "False", "\\", "if", "let", "fix"];
        while matches!(self.peek().kind, Kind::Int | Kind::Name)
            || openers.contains(&self.peek().fixed())
        {
            arguments.push(self.atom()?);
        }
        let arguments = self.within_width(arguments)?;
        let span = self.since(start);
        Ok(self.tree.add_call(function, arguments, span))
    }

    fn atom(&mut self) -> Parsed<ExprId> {
        let token = self.peek();
        let kind = match token.kind {
            Kind::Int => ExprKind::Literal(self.literal(false)?),
            Kind::Name => ExprKind::Name(Path::plain(self.name()?)),
            _ if self.eat("True") || self.eat("False") => {
                ExprKind::Literal(Literal::Bool(token.text == "True"))
            }
            _ if self.eat("fix") => ExprKind::Fix(self.expression()?),
            _ if self.eat("let") => {
                let definition = self.definition()?;
                self.expect_after("in", token)?;
                ExprKind::Let(definition, self.expression()?)
            }
            _ if self.eat("if") => {
                let condition = self.expression()?;
                let then = self.expect_after("then", token).and_then(|_| self.expression())?;
                let otherwise = self.expect_after("else", token).and_then(|_| self.expression())?;
                ExprKind::If(condition, then, Some(otherwise))
            }
            _ if self.eat("\\") || self.eat("(") => {
                let inner = match token.text {
                    "(" => self
                        .expression()
                        .and_then(|inner| self.expect_after(")", token).map(|_| inner))?,
                    _ => self.variable().and_then(|first| self.function(vec![first], "->"))?,
                };
                return Ok(self.tree.widen(inner, self.since(token.span)));
            }
            _ => return Err(self.unexpected(Expected::Phrase("an expression"))),
        };
        Ok(self.tree.add(kind, self.since(token.span)))
    }
}
