//! Patterns.

use super::Parser;
use crate::base::{Literal, Named};
use crate::lexer::cursor::{Parse, Parsed};
use crate::lexer::problem::Expected;
use crate::lexer::token::{Kind, Token};
use crate::ml::problem::Feature;
use crate::ml::syntax::module::ModuleKind;
use crate::ml::syntax::tree::{Labelled, PatternId, PatternKind};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Precedence {
    Alias,
    Comma,
    Cons,
}

impl Parser<'_> {
    pub(super) fn pattern(&mut self) -> Parsed<PatternId> {
        self.infix_pattern(Precedence::Alias)
    }

    /// `p as x` takes all that is to its left, and can then be an operand itself.
    fn infix_pattern(&mut self, loosest: Precedence) -> Parsed<PatternId> {
        self.nested(|parser| {
            let start = parser.peek().span;
            let mut left = parser.constructor_pattern()?;
            loop {
                let rest = |parser: &mut Self, separator, precedence| {
                    let rest =
                        parser.separated(separator, |parser| parser.infix_pattern(precedence))?;
                    Parsed::Ok([left].into_iter().chain(rest).collect())
                };
                let kind = if parser.eat("::") {
                    PatternKind::Cons(left, parser.infix_pattern(Precedence::Cons)?)
                } else if loosest <= Precedence::Comma && parser.eat(",") {
                    PatternKind::Tuple(rest(parser, ",", Precedence::Cons)?)
                } else if loosest == Precedence::Alias && parser.eat("|") {
                    PatternKind::Or(rest(parser, "|", Precedence::Comma)?)
                } else if loosest == Precedence::Alias && parser.eat("as") {
                    PatternKind::Alias(left, parser.name()?)
                } else {
                    return Ok(left);
                };
                left = parser.tree.add_pattern(kind, parser.since(start));
                parser.deepen()?;
            }
        })
    }

    fn constructor_pattern(&mut self) -> Parsed<PatternId> {
        let start = self.peek().span;
        let kind = if self.eat("exception") {
            PatternKind::Exception(self.nested(Self::constructor_pattern)?)
        } else if self.eat("lazy") {
            PatternKind::Lazy(self.simple_pattern()?)
        } else if self.eat_cons_name() {
            let pair = self.simple_pattern()?;
            match self.tree[pair].kind {
                PatternKind::Tuple(ref parts) if parts.len() == 2 => {
                    PatternKind::Cons(parts[0], parts[1])
                }
                PatternKind::Any => {
                    PatternKind::Cons(pair, self.tree.add_pattern(PatternKind::Any, start))
                }
                _ => return Err(self.unexpected(Expected::Phrase("a pair after `(::)`"))),
            }
        } else if self.peek().kind == Kind::Capitalized && !self.at_opened_pattern() {
            let path = self.path(Kind::Capitalized, "a constructor")?;
            let argument = self.at_simple_pattern().then(|| self.nested(Self::constructor_pattern));
            PatternKind::Construct(path, argument.transpose()?)
        } else {
            return self.simple_pattern();
        };
        Ok(self.tree.add_pattern(kind, self.since(start)))
    }

    /// Whether `M.(`, or the like with another bracket, is here.
    fn at_opened_pattern(&self) -> bool {
        let start = self.after_modules();
        start > 0 && matches!(self.peek_ahead(start).fixed(), "(" | "[" | "[|" | "{")
    }

    pub(super) fn at_simple_pattern(&self) -> bool {
        self.at_literal()
            || matches!(self.peek().kind, Kind::Name | Kind::Capitalized)
            || matches!(self.peek().fixed(), "_" | "(" | "[" | "[|" | "{" | "true" | "false" | "-")
    }

    pub(super) fn simple_pattern(&mut self) -> Parsed<PatternId> {
        if let Some(operator) = self.operator_name() {
            return Ok(self.tree.add_variable(operator));
        }
        let token = self.peek();
        let kind = match token.kind {
            _ if self.at_literal() => self.literal_pattern()?,
            Kind::Name => PatternKind::Variable(self.name()?.name),
            Kind::Capitalized if self.at_opened_pattern() => {
                let path = ModuleKind::Path(self.module_prefix());
                let module = Box::new(self.tree.add_module(path, self.since(token.span)));
                PatternKind::Opened(self.nested(Self::simple_pattern)?, module)
            }
            Kind::Capitalized => {
                PatternKind::Construct(self.path(Kind::Capitalized, "a constructor")?, None)
            }
            _ if self.at_simple_pattern() || self.at("+") => {
                self.bump();
                match token.text {
                    "(" => return self.parenthesized_pattern(token),
                    "[" => PatternKind::List(self.list_pattern(token)?),
                    "[|" => PatternKind::Array(self.until("|]", token, Self::pattern)?),
                    "{" => PatternKind::Record(
                        self.until("}", token, Self::field_pattern)?
                            .into_iter()
                            .flatten()
                            .collect(),
                    ),
                    "true" | "false" => PatternKind::Literal(Literal::Bool(token.text == "true")),
                    "_" => PatternKind::Any,
                    sign if matches!(self.peek().kind, Kind::Int | Kind::Float) => {
                        PatternKind::Literal(self.literal(sign == "-")?)
                    }
                    _ => return Err(self.unexpected(Expected::Phrase("a number"))),
                }
            }
            _ => return Err(self.stuck("a pattern")),
        };
        Ok(self.tree.add_pattern(kind, self.since(token.span)))
    }

    /// Each element is one level deeper once the list is turned into `::`.
    fn list_pattern(&mut self, opener: Token) -> Parsed<Vec<PatternId>> {
        self.until("]", opener, |parser| parser.deepen().and_then(|()| parser.pattern()))
    }

    fn literal_pattern(&mut self) -> Parsed<PatternKind> {
        let literal = self.literal(false)?;
        let Literal::Char(first) = literal else { return Ok(PatternKind::Literal(literal)) };
        if !self.eat("..") {
            return Ok(PatternKind::Literal(literal));
        }
        match (self.peek().kind == Kind::Char).then(|| self.literal(false)).transpose()? {
            Some(Literal::Char(last)) => Ok(PatternKind::Range(first.min(last), first.max(last))),
            _ => Err(self.unexpected(Expected::Phrase("a character"))),
        }
    }

    fn parenthesized_pattern(&mut self, opener: Token) -> Parsed<PatternId> {
        let mut inner = match self.peek().fixed() {
            ")" => self.tree.add_pattern(PatternKind::Literal(Literal::Unit), opener.span),
            "module" => return Err(self.unsupported(Feature::FirstClassModules)),
            _ => self.pattern()?,
        };
        if self.eat(":") {
            let ty = self.type_expr()?;
            inner = self.tree.add_pattern(PatternKind::Annotated(inner, ty), opener.span);
        }
        self.expect_after(")", opener)?;
        self.tree.patterns[inner.0 as usize].span = self.since(opener.span);
        Ok(inner)
    }

    /// `None` for the `_` that stands for the other fields.
    fn field_pattern(&mut self) -> Parsed<Option<Labelled<PatternId>>> {
        if self.eat("_") {
            return Ok(None);
        }
        let label = self.label_before("=")?;
        let annotation = self.eat(":").then(|| self.type_expr()).transpose()?;
        let mut pattern = match self.eat("=") {
            true => self.pattern()?,
            false => self.tree.add_variable(Named { name: label.name.clone(), span: label.span }),
        };
        if let Some(ty) = annotation {
            pattern =
                self.tree.add_pattern(PatternKind::Annotated(pattern, ty), self.since(label.span));
        }
        Ok(Some(Labelled { label, value: pattern }))
    }
}
