//! The expressions that can be a function's argument without parentheses.

use microcaml_runtime::library::{array, string};

use super::Parser;
use crate::base::host::HostPath;
use crate::base::{Literal, Name, Named};
use crate::lexer::cursor::{Parse, Parsed};
use crate::lexer::token::{Kind, Token};
use crate::ml::problem::{Feature, Problem};
use crate::ml::syntax::module::ModuleKind;
use crate::ml::syntax::tree::{ExprId, ExprKind, Item, Labelled, Notation, Path};

pub(super) fn is_prefix(symbol: &str) -> bool {
    symbol.starts_with('!') && symbol != "!=" || symbol.starts_with(['~', '?']) && symbol.len() > 1
}

impl Parser<'_> {
    /// Also true of what only OCaml has, so that the error can name it.
    pub(super) fn at_atom(&self) -> bool {
        let openers = ["(", "[", "[|", "{", "begin", "true", "false", "_", "~", "?", "`"];
        let token = self.peek();
        !matches!(token.kind, Kind::Fixed | Kind::End | Kind::TypeVariable)
            || openers.contains(&token.fixed())
            || is_prefix(token.fixed())
    }

    pub(super) fn atom(&mut self) -> Parsed<ExprId> {
        let start = self.peek().span;
        let mut atom = self.primary()?;
        while self.eat(".") {
            let kind = match self.peek().fixed() {
                bracket @ ("(" | "[") => {
                    let (closer, get) = if bracket == "(" {
                        (")", &array::get::PRIMITIVE)
                    } else {
                        ("]", &string::get::PRIMITIVE)
                    };
                    let opener = self.bump();
                    let index = self.sequence()?;
                    self.expect_after(closer, opener)?;
                    let function = self.tree.add(ExprKind::Builtin(get), self.since(start));
                    ExprKind::call(function, vec![atom, index], Notation::Index)
                }
                _ => match self.index_closer(0) {
                    Some(closer) => self.own_index(atom, closer)?,
                    None => ExprKind::Field(atom, self.label()?),
                },
            };
            atom = self.tree.add(kind, self.since(start));
            self.deepen()?;
        }
        Ok(atom)
    }

    fn primary(&mut self) -> Parsed<ExprId> {
        if let Some(operator) = self.operator_name() {
            return Ok(self.tree.add_name(operator));
        }
        let token = self.peek();
        let kind = match (token.kind, token.fixed()) {
            _ if self.eat_cons_name() => {
                let pair = self.nested(Self::primary)?;
                match self.tree[pair].kind {
                    ExprKind::Tuple(ref parts) if parts.len() == 2 => {
                        ExprKind::Cons(parts[0], parts[1])
                    }
                    _ => return Err(self.stuck("a pair after `(::)`")),
                }
            }
            _ if self.at_literal() => ExprKind::Literal(self.literal(false)?),
            (Kind::Name | Kind::Capitalized, _) => self.qualified()?,
            (Kind::Host, _) => ExprKind::Host(self.host_path()),
            (_, "true" | "false") => ExprKind::Literal(Literal::Bool(self.bump().text == "true")),
            (_, "(" | "begin") => return self.parenthesized(),
            (_, "[" | "{") if self.peek_ahead(1).fixed().starts_with('%') => {
                return Err(self.stuck(""));
            }
            (_, "[" | "[|" | "{" | "_") => {
                self.bump();
                match token.text {
                    "[" => ExprKind::List(self.until("]", token, Self::expression)?),
                    "[|" => ExprKind::Array(self.until("|]", token, Self::expression)?),
                    "{" => self.nested(|parser| parser.record(token))?,
                    _ => ExprKind::Hole,
                }
            }
            (_, symbol) if is_prefix(symbol) => {
                self.bump();
                let operand = self.nested(Self::primary)?;
                self.operation(token, symbol, vec![operand])
            }
            _ => return Err(self.stuck("an expression")),
        };
        Ok(self.tree.add(kind, self.since(token.span)))
    }

    /// A value, a constructor or `M.(e)`.
    fn qualified(&mut self) -> Parsed<ExprKind> {
        let start = self.peek().span;
        let modules = self.module_prefix();
        if let Some(Named { name, span }) = self.operator_name() {
            return Ok(ExprKind::Name(Path { modules, name, span: start.to(span) }));
        }
        match (self.peek().kind, self.peek().fixed()) {
            (_, "(" | "[" | "[|" | "{") => {
                self.mentions.open(modules.first().map(|root| &root.name));
                let open =
                    Item::Open(self.tree.add_module(ModuleKind::Path(modules), self.since(start)));
                Ok(ExprKind::Local(Box::new(open), self.primary()?))
            }
            (Kind::Capitalized, _) => Ok(ExprKind::Construct(
                self.path_after(modules, Kind::Capitalized, "a constructor")?,
                None,
            )),
            _ => self.path_after(modules, Kind::Name, "a name").map(ExprKind::Name),
        }
    }

    pub(super) fn host_path(&mut self) -> HostPath {
        let root = self.bump();
        let mut fields = Vec::new();
        while self.at(".")
            && self
                .peek_ahead(1)
                .text
                .starts_with(|first: char| first.is_lowercase() || first == '_')
        {
            let [_, field] = [self.bump(), self.bump()];
            fields.push(Named { name: Name::from(field.text), span: field.span });
        }
        HostPath { root: Name::from(&root.text[1..]), root_span: root.span, fields }
    }

    fn parenthesized(&mut self) -> Parsed<ExprId> {
        let opener = self.bump();
        let closer = if opener.text == "(" { ")" } else { "end" };
        if self.eat(closer) {
            return Ok(self.tree.add(ExprKind::Literal(Literal::Unit), self.since(opener.span)));
        }
        if self.at("module") {
            return Err(self.unsupported(Feature::FirstClassModules));
        }
        let mut inner = self.sequence()?;
        if self.eat(":") {
            let ty = self.type_expr()?;
            inner = self.tree.add(ExprKind::Annotated(inner, ty), opener.span);
        }
        if self.eat(":>") {
            let ty = self.type_expr()?;
            inner = self.tree.add(ExprKind::Coerced(inner, ty), opener.span);
        }
        if self.at("#") {
            return Err(self.stuck(""));
        }
        self.expect_after(closer, opener)?;
        Ok(self.tree.widen(inner, self.since(opener.span)))
    }

    /// Whether a label and what may follow one come next, and not the `e` of `{e with …}`.
    fn at_field(&self) -> bool {
        let label = self.after_modules();
        let next = self.peek_ahead(label + 1);
        self.is_label(label)
            && (next.kind == Kind::End || matches!(next.fixed(), "=" | ";" | "}" | ":" | ","))
    }

    fn record(&mut self, opener: Token) -> Parsed<ExprKind> {
        let base = (!self.at("}") && !self.at_field()).then(|| self.atom()).transpose()?;
        if base.is_some() && !self.eat("with") {
            return Err(Problem::BracesAsBlock.at(opener.span).into());
        }
        let fields = self.until("}", opener, |parser| {
            let label = parser.label_before("=")?;
            let value = match parser.peek().fixed() {
                ";" | "}" => {
                    parser.tree.add_name(Named { name: label.name.clone(), span: label.span })
                }
                _ => parser.expect("=").and_then(|_| parser.expression())?,
            };
            Ok(Labelled { label, value })
        })?;
        Ok(ExprKind::Record { base, fields: self.within_width(fields)? })
    }
}
