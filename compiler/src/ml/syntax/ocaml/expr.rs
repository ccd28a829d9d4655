//! Expressions with operators or keywords, by precedence climbing.

use microcaml_runtime::library::{array, bytes};

use super::Parser;
use super::operator::is_binding;
use crate::base::{Label, Literal, Name, Named, meter};
use crate::lexer::cursor::{Parse, Parsed};
use crate::lexer::problem::{Expected, SyntaxError, Wanted};
use crate::lexer::token::{Kind, Token};
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::{Case, Definition, ExprId, ExprKind, Notation, Path, PatternKind};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Precedence {
    Assignment,
    Comma,
    Or,
    And,
    Comparison,
    Append,
    Cons,
    Sum,
    Product,
    Power,
    Negation,
}

/// An infix operator's precedence, and that of its right operand.
pub(super) fn infix(symbol: &str) -> Option<(Precedence, Precedence)> {
    use Precedence as P;
    let to_the_right = |precedence| Some((precedence, precedence));
    match (symbol, symbol.bytes().next()?) {
        ("->" | "|" | "|]" | "<-", _) => None,
        (":=", _) => to_the_right(P::Assignment),
        ("||" | "or", _) => to_the_right(P::Or),
        ("&&" | "&", _) => to_the_right(P::And),
        ("::", _) => to_the_right(P::Cons),
        ("lsl" | "lsr" | "asr", _) => to_the_right(P::Power),
        _ if symbol.starts_with("**") => to_the_right(P::Power),
        ("!=", _) | (_, b'=' | b'<' | b'>' | b'|' | b'&') => Some((P::Comparison, P::Append)),
        (_, b'@' | b'^') => to_the_right(P::Append),
        (_, b'+' | b'-') => Some((P::Sum, P::Product)),
        ("mod" | "land" | "lor" | "lxor", _) | (_, b'*' | b'/' | b'%') => {
            Some((P::Product, P::Power))
        }
        _ => None,
    }
}

impl Parser<'_> {
    /// `a; b; c`, or a single expression.
    pub(super) fn sequence(&mut self) -> Parsed<ExprId> {
        let mut steps = vec![self.expression()?];
        while self.eat(";") && self.at_expression() {
            steps.push(self.expression()?);
        }
        let span = self.tree[steps[0]].span.to(self.tree[steps[steps.len() - 1]].span);
        Ok(if let [only] = steps[..] {
            only
        } else {
            self.tree.add(ExprKind::Sequence(steps), span)
        })
    }

    fn at_expression(&self) -> bool {
        let keywords = [
            "let", "fun", "function", "match", "try", "if", "while", "for", "assert", "-", "-.",
            "lazy",
        ];
        let token = self.peek();
        self.at_atom() || keywords.contains(&token.fixed()) || is_binding(token.fixed(), "let")
    }

    pub(super) fn expression(&mut self) -> Parsed<ExprId> {
        self.binary(Precedence::Assignment)
    }

    fn binary(&mut self, loosest: Precedence) -> Parsed<ExprId> {
        self.nested(|parser| {
            let start = parser.peek().span;
            let mut left = parser.operand()?;
            loop {
                let kind = match infix(parser.peek().fixed()) {
                    Some((precedence, right)) if precedence >= loosest => {
                        let operator = parser.bump();
                        let right = parser.binary(right)?;
                        parser.operation(operator, operator.text, vec![left, right])
                    }
                    None if loosest <= Precedence::Comma && parser.eat(",") => {
                        let rest = parser.separated(",", |parser| parser.binary(Precedence::Or))?;
                        ExprKind::Tuple([left].into_iter().chain(rest).collect())
                    }
                    _ => return Ok(left),
                };
                left = parser.tree.add(kind, parser.since(start));
                parser.deepen()?;
            }
        })
    }

    pub(super) fn operation(
        &mut self,
        operator: Token,
        name: &str,
        arguments: Vec<ExprId>,
    ) -> ExprKind {
        if let ("::", [head, tail]) = (name, &arguments[..]) {
            return ExprKind::Cons(*head, *tail);
        }
        let function = self.tree.add_name(Named { name: Name::from(name), span: operator.span });
        ExprKind::call(function, arguments, Notation::Operator)
    }

    fn operand(&mut self) -> Parsed<ExprId> {
        let start = self.peek().span;
        let kind = match self.peek().fixed() {
            "let" => self.let_expression()?,
            "fun" => return self.lambda(),
            "function" => self.function()?,
            "match" | "try" => self.match_expression()?,
            "if" => self.conditional()?,
            "while" => self.while_loop()?,
            "for" => self.for_loop()?,
            "assert" => self.assertion()?,
            "lazy" => self.suspension()?,
            "-" | "-." | "+" | "+." => self.signed()?,
            symbol if is_binding(symbol, "let") => self.binding_operation()?,
            _ => return self.application(),
        };
        Ok(self.tree.add(kind, self.since(start)))
    }

    fn assertion(&mut self) -> Parsed<ExprKind> {
        self.bump();
        self.atom().map(ExprKind::Assert)
    }

    fn suspension(&mut self) -> Parsed<ExprKind> {
        let start = self.bump().span;
        let unit = self.tree.add_pattern(PatternKind::Literal(Literal::Unit), start);
        let body = self.atom()?;
        Ok(ExprKind::Lazy(self.tree.add_lambdas(vec![unit], body)))
    }

    fn signed(&mut self) -> Parsed<ExprKind> {
        let sign = self.bump();
        let is_number = self.peek().kind == Kind::Float
            || self.peek().kind == Kind::Int && sign.text.len() == 1;
        if is_number {
            return self.literal(sign.text.starts_with('-')).map(ExprKind::Literal);
        }
        let operand = self.binary(Precedence::Negation)?;
        Ok(self.operation(sign, &format!("~{}", sign.text), vec![operand]))
    }

    fn application(&mut self) -> Parsed<ExprId> {
        let start = self.peek();
        let mut function = self.atom()?;
        if self.at("<-") {
            return self.assignment(function);
        }
        if let ExprKind::Construct(path, None) = &self.tree[function].kind
            && start.kind == Kind::Capitalized
            && self.at_atom()
        {
            let kind = ExprKind::Construct(path.clone(), Some(self.atom()?));
            function = self.tree.add(kind, self.since(start.span));
        }
        let mut arguments = Vec::new();
        while self.at_atom() {
            arguments.push(self.argument()?);
        }
        let (mut labels, arguments): (Vec<Label>, Vec<ExprId>) =
            self.within_width(arguments)?.into_iter().unzip();
        if arguments.is_empty() {
            return Ok(function);
        }
        if labels.iter().all(Label::is_none) {
            labels = Vec::new();
        }
        meter::keep(2 * size_of_val(&labels[..]));
        let kind = ExprKind::Apply { function, arguments, labels, notation: Notation::Call };
        Ok(self.tree.add(kind, self.since(start.span)))
    }

    fn assignment(&mut self, target: ExprId) -> Parsed<ExprId> {
        let arrow = self.bump().span;
        let start = self.tree[target].span;
        let value = self.expression()?;
        let kind = match &self.tree[target].kind {
            ExprKind::Field(record, label) => ExprKind::SetField(*record, label.clone(), value),
            ExprKind::Apply { function, arguments, notation: Notation::Index, .. } => {
                let arguments = arguments.iter().copied().chain([value]).collect();
                let setter = match &self.tree[*function].kind {
                    ExprKind::Name(getter) => {
                        let name = Name::from(format!("{getter}<-"));
                        ExprKind::Name(Path::plain(Named { name, span: arrow }))
                    }
                    ExprKind::Builtin(get) if **get == array::get::PRIMITIVE => {
                        ExprKind::Builtin(&array::set::PRIMITIVE)
                    }
                    _ => ExprKind::Builtin(&bytes::set::PRIMITIVE),
                };
                ExprKind::call(self.tree.add(setter, arrow), arguments, Notation::Index)
            }
            _ => return Err(Problem::NotAssignable.at(start).into()),
        };
        Ok(self.tree.add(kind, self.since(start)))
    }

    fn let_expression(&mut self) -> Parsed<ExprKind> {
        let follows_semicolon = self.previous().fixed() == ";";
        let opener = self.bump();
        if matches!(self.peek().fixed(), "open" | "module" | "exception") {
            let depth = self.mentions.depth();
            let item = self.scoped_item()?;
            self.expect_after("in", opener)?;
            let body = self.sequence()?;
            self.mentions.leave(depth);
            return Ok(ExprKind::Local(Box::new(item), body));
        }
        let definition = self.definition()?;
        let is_sequence = |value: ExprId| matches!(self.tree[value].kind, ExprKind::Sequence(_));
        if !self.at("in") && (follows_semicolon || definition.values().any(is_sequence)) {
            let error = Problem::LetWithSemicolon.at(opener.span).into();
            return Err(SyntaxError { wanted: Wanted::Token("in"), ..error });
        }
        self.expect_after("in", opener)?;
        Ok(ExprKind::Let(definition, self.sequence()?))
    }

    /// What follows `let`, up to `in`.
    pub(super) fn definition(&mut self) -> Parsed<Definition> {
        Ok(Definition {
            is_recursive: self.eat("rec"),
            clauses: self.separated("and", Self::clause)?,
        })
    }

    pub(super) fn arrow(&mut self) -> Parsed<()> {
        if self.eat("->") { Ok(()) } else { Err(self.stuck("`->`")) }
    }

    fn function(&mut self) -> Parsed<ExprKind> {
        self.bump();
        self.cases().map(ExprKind::Function)
    }

    fn match_expression(&mut self) -> Parsed<ExprKind> {
        let opener = self.bump();
        let subject = self.sequence()?;
        self.expect_after("with", opener)?;
        Ok(match opener.text {
            "match" => ExprKind::Match(subject, self.cases()?),
            _ => ExprKind::Try(subject, self.cases()?),
        })
    }

    fn cases(&mut self) -> Parsed<Vec<Case>> {
        self.eat("|");
        let mut cases = Vec::new();
        loop {
            let pattern = self.pattern()?;
            let guard = self.eat("when").then(|| self.sequence()).transpose()?;
            self.arrow()?;
            let body = self.sequence()?;
            cases.push(Case { pattern, guard, body });
            if !self.eat("|") {
                return Ok(cases);
            }
        }
    }

    fn conditional(&mut self) -> Parsed<ExprKind> {
        let opener = self.bump();
        let condition = self.sequence()?;
        self.expect_after("then", opener)?;
        let then = self.expression()?;
        Ok(ExprKind::If(condition, then, self.eat("else").then(|| self.expression()).transpose()?))
    }

    fn loop_body(&mut self, opener: Token) -> Parsed<ExprId> {
        self.expect_after("do", opener)?;
        let body = self.sequence()?;
        self.expect_after("done", opener).map(|_| body)
    }

    fn while_loop(&mut self) -> Parsed<ExprKind> {
        let opener = self.bump();
        Ok(ExprKind::While(self.sequence()?, self.loop_body(opener)?))
    }

    fn for_loop(&mut self) -> Parsed<ExprKind> {
        let opener = self.bump();
        let counter = match self.at("_") {
            true => self.simple_pattern()?,
            false => self.name().map(|name| self.tree.add_variable(name))?,
        };
        self.expect("=")?;
        let first = self.sequence()?;
        let is_upward = self.eat("to");
        if !is_upward && !self.eat("downto") {
            return Err(self.unexpected(Expected::Phrase("`to` or `downto`")));
        }
        Ok(ExprKind::For {
            counter,
            first,
            last: self.sequence()?,
            is_upward,
            body: self.loop_body(opener)?,
        })
    }
}
