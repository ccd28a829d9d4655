//! MyPL's parser.

use super::tree::{
    Base, Declaration, Expr, ExprKind, Function, Program, Statement, StatementKind, Struct, Type,
};
use crate::base::source::{Source, Span};
use crate::base::{Language, Literal, meter};
use crate::lexer::cursor::{Cursor, Parse, Parsed, parser};
use crate::lexer::damage::Damage;
use crate::lexer::problem::Expected;
use crate::lexer::recovery::{Phrases, Recover};
use crate::lexer::token::{Kind, Token};

const OPERATORS: [&str; 12] = ["+", "-", "*", "/", "and", "or", "==", "!=", "<", "<=", ">", ">="];

struct Parser<'s> {
    cursor: Cursor<'s>,
}
parser!(
    Parser,
    fn advice(found: &str, _wanted: &str) -> Option<&'static str> {
        match found {
            "%" => Some("MyPL has no `%`; write `a - ((a / b) * b)`"),
            "-" => Some("MyPL has no unary minus; write `0 - x`"),
            ";" => Some("a MyPL statement does not end with `;`"),
            _ => None,
        }
    }
);

impl<'s> Recover<'s> for Parser<'s> {
    type Mark = ();

    fn mark(&self) {}

    fn rewind(&mut self, (): ()) {}
}

enum Definition {
    Struct(Struct),
    Function(Function),
}

/// Nothing ends a definition or a statement, so nearly any line may start one.
fn phrases<T>() -> Phrases<T> {
    let starts = |token: &Token| !matches!(token.fixed(), "{" | "}" | ")" | "else" | "elseif");
    Phrases { separator: "", starts, stands_alone: |_| true, is_same_inside: false }
}

pub(super) fn parse(source: &Source, damage: &mut Damage) -> Parsed<Program> {
    let mut parser = Parser { cursor: Cursor::new(source, Language::MyPl, Some(damage))? };
    let mut program =
        Program { structs: Vec::new(), functions: Vec::new(), console_uses: Vec::new() };
    while !parser.at_end() {
        match parser.recovering(&phrases(), None, &mut Parser::definition)? {
            Some(Definition::Struct(structure)) => program.structs.push(structure),
            Some(Definition::Function(function)) => program.functions.push(function),
            None => {}
        }
    }
    Ok(program)
}

impl Parser<'_> {
    fn definition(&mut self) -> Parsed<Definition> {
        if self.eat("struct") {
            let name = self.name()?;
            let fields = self.list(["{", "}"], Self::declaration)?;
            return Ok(Definition::Struct(Struct { name, fields }));
        }
        let header = self.declaration()?;
        let parameters = self.list(["(", ")"], Self::declaration)?;
        Ok(Definition::Function(Function { header, parameters, body: self.block()? }))
    }

    /// Items between brackets, with commas between them and none after the last.
    fn list<T>(
        &mut self,
        [open, close]: [&'static str; 2],
        item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let opener = self.peek();
        self.expect(open)?;
        let items = if self.at(close) { Vec::new() } else { self.separated(",", item)? };
        self.expect_after(close, opener).map(|_| items)
    }

    fn base_here(&self) -> Option<Base> {
        Some(match self.peek().fixed() {
            "int" => Base::Int,
            "double" => Base::Double,
            "bool" => Base::Bool,
            "char" => Base::Char,
            "string" => Base::String,
            "void" => Base::Void,
            _ if self.peek().kind == Kind::Name => Base::Struct(self.peek().text.into()),
            _ => return None,
        })
    }

    fn base(&mut self) -> Parsed<Base> {
        let base = self.base_here().ok_or_else(|| self.unexpected(Expected::Phrase("a type")))?;
        self.bump();
        Ok(base)
    }

    fn declaration(&mut self) -> Parsed<Declaration> {
        let start = self.peek().span;
        meter::keep_items::<Declaration>(4);
        let ty = Type { is_array: self.eat("array"), base: self.base()? };
        Ok(Declaration { ty, type_span: self.since(start), name: self.name()? })
    }

    fn block(&mut self) -> Parsed<Vec<Statement>> {
        let opener = self.peek();
        let mut statements = Vec::new();
        self.expect("{")?;
        while !self.at("}") && !self.at_end() {
            let statement =
                &mut |parser: &mut Self| parser.nested(|parser| parser.spanned(Self::statement));
            statements.extend(self.recovering(&phrases(), Some(opener.span), statement)?);
        }
        self.expect_after("}", opener).map(|_| statements)
    }

    fn spanned(&mut self, parse: fn(&mut Self) -> Parsed<StatementKind>) -> Parsed<Statement> {
        let start = self.peek().span;
        meter::keep_items::<Statement>(2);
        Ok(Statement { kind: parse(self)?, span: self.since(start) })
    }

    fn guarded_block(&mut self) -> Parsed<(Expr, Vec<Statement>)> {
        let opener = self.peek();
        let condition = self.expect("(").and_then(|_| self.expression())?;
        self.expect_after(")", opener)?;
        Ok((condition, self.block()?))
    }

    fn statement(&mut self) -> Parsed<StatementKind> {
        if self.eat("return") {
            return self.expression().map(StatementKind::Return);
        }
        if self.eat("while") {
            return self
                .guarded_block()
                .map(|(condition, body)| StatementKind::While(condition, body));
        }
        if self.eat("if") {
            let branches = self.separated("elseif", Self::guarded_block)?;
            return Ok(StatementKind::If(
                branches,
                if self.eat("else") { self.block()? } else { Vec::new() },
            ));
        }
        if self.eat("for") {
            let start = self.expect("(").and_then(|_| self.spanned(Self::variable))?;
            let condition = self.expect(";").and_then(|_| self.expression())?;
            let step = self.expect(";").and_then(|_| self.spanned(Self::assignment))?;
            self.expect(")")?;
            return Ok(StatementKind::For {
                start: Box::new(start),
                condition,
                step: Box::new(step),
                body: self.block()?,
            });
        }
        match (self.peek().kind, self.peek_ahead(1)) {
            (Kind::Name, next) if next.fixed() == "(" => self.operand().map(StatementKind::Call),
            (Kind::Name, next) if next.kind != Kind::Name => self.assignment(),
            _ if self.at("array") || self.base_here().is_some() => self.variable(),
            _ => Err(self.unexpected(Expected::Phrase("a statement"))),
        }
    }

    fn variable(&mut self) -> Parsed<StatementKind> {
        Ok(StatementKind::Declare(
            self.declaration()?,
            self.expect("=").and_then(|_| self.expression())?,
        ))
    }

    fn assignment(&mut self) -> Parsed<StatementKind> {
        Ok(StatementKind::Assign(self.path()?, self.expect("=").and_then(|_| self.expression())?))
    }

    fn node(&self, kind: ExprKind, start: Span) -> Expr {
        meter::keep_items::<Expr>(1);
        Expr { kind, span: self.since(start), is_parenthesized: false, ty: Default::default() }
    }

    /// Operators have no precedence, and nest to the right.
    fn expression(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let left = parser.operand()?;
            let Some(operator) = OPERATORS.into_iter().find(|operator| parser.eat(operator)) else {
                return Ok(left);
            };
            let start = left.span;
            let right = parser.expression()?;
            Ok(parser.node(ExprKind::Binary(operator, Box::new([left, right])), start))
        })
    }

    /// An expression, and the token that closes `opener`.
    fn enclosed(&mut self, closer: &'static str) -> Parsed<Expr> {
        let opener = self.previous();
        let inner = self.expression()?;
        self.expect_after(closer, opener).map(|_| inner)
    }

    fn operand(&mut self) -> Parsed<Expr> {
        let token = self.peek();
        let kind = match token.kind {
            _ if self.at_literal() => ExprKind::Literal(self.literal(false)?),
            Kind::Name if self.peek_ahead(1).fixed() == "(" => {
                ExprKind::Call(self.name()?, self.list(["(", ")"], Self::expression)?)
            }
            Kind::Name => return self.path(),
            _ if self.eat("true") || self.eat("false") => {
                ExprKind::Literal(Literal::Bool(token.text == "true"))
            }
            _ if self.eat("null") => ExprKind::Null,
            _ if self.eat("not") => ExprKind::Not(Box::new(self.expression()?)),
            _ if self.eat("new") => ExprKind::New(
                self.base()?,
                self.eat("[").then(|| self.enclosed("]").map(Box::new)).transpose()?,
            ),
            _ if self.eat("(") => {
                return self.enclosed(")").map(|inner| Expr {
                    is_parenthesized: true,
                    ..self.node(inner.kind, token.span)
                });
            }
            _ => return Err(self.unexpected(Expected::Phrase("an expression"))),
        };
        Ok(self.node(kind, token.span))
    }

    fn path(&mut self) -> Parsed<Expr> {
        let root = self.name()?;
        let mut path = self.node(ExprKind::Variable(root.name), root.span);
        loop {
            let kind = if self.eat(".") {
                ExprKind::Field(Box::new(path), self.name()?)
            } else if self.eat("[") {
                ExprKind::Index(Box::new([path, self.enclosed("]")?]))
            } else {
                return Ok(path);
            };
            path = self.node(kind, root.span);
            self.deepen()?;
        }
    }
}
