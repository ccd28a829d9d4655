//! Type expressions and type declarations.

use super::Parser;
use crate::base::{Label, Name, Named};
use crate::lexer::cursor::{Parse, Parsed};
use crate::lexer::token::Kind;
use crate::ml::problem::Feature;
use crate::ml::syntax::tree::{
    ConstructorDeclaration, FieldDeclaration, Item, Row, TypeBody, TypeDeclaration, TypeExprId,
    TypeExprKind, TypeParameter,
};

impl Parser<'_> {
    pub(super) fn type_expr(&mut self) -> Parsed<TypeExprId> {
        self.nested(|parser| {
            let start = parser.peek().span;
            let label = parser.parameter_label()?;
            let items = parser.separated("*", Self::applied_type)?;
            let mut ty = items[0];
            if items.len() > 1 {
                ty = parser.tree.add_type(TypeExprKind::Tuple(items), parser.since(start));
            }
            if !label.is_none() || parser.at("->") {
                parser.arrow()?;
                let kind = TypeExprKind::Arrow(label, ty, parser.type_expr()?);
                ty = parser.tree.add_type(kind, parser.since(start));
            }
            if parser.at("as") && parser.peek_ahead(1).kind == Kind::TypeVariable {
                return Err(parser.unsupported(Feature::TypeAliases));
            }
            Ok(ty)
        })
    }

    /// A type that may start with `'a 'b.` or `type a b.`.
    pub(super) fn type_scheme(&mut self) -> Parsed<TypeExprId> {
        let start = self.peek().span;
        let kind = if self.eat("type") { Kind::Name } else { Kind::TypeVariable };
        let count = (0..).take_while(|distance| self.peek_ahead(*distance).kind == kind).count();
        if kind == Kind::TypeVariable && (count == 0 || self.peek_ahead(count).fixed() != ".") {
            return self.type_expr();
        }
        let names: Parsed<Vec<Named>> =
            (0..count.max(1)).map(|_| self.expect_kind(kind, "a type's name")).collect();
        let names = self.within_width(names?)?;
        self.expect(".")?;
        let kind = TypeExprKind::Forall(names, self.type_expr()?);
        Ok(self.tree.add_type(kind, self.since(start)))
    }

    /// Whether `A.B(` is here, which starts a type such as `F(X).t`.
    fn at_functor(&self) -> bool {
        let is_module = |at| self.peek_ahead(at).kind == Kind::Capitalized;
        let last =
            (0..).step_by(2).find(|at| !is_module(*at) || self.peek_ahead(at + 1).fixed() != ".");
        last.is_some_and(|last| is_module(last) && self.peek_ahead(last + 1).fixed() == "(")
    }

    /// The `name:` or `?name:` before a parameter's type.
    fn parameter_label(&mut self) -> Parsed<Label> {
        if self.peek().kind == Kind::Label && self.peek().text.starts_with('?') {
            return Ok(self.written_label().unwrap_or_default());
        }
        let label = if self.eat("?") {
            Label::Optional(self.name()?.name)
        } else if self.peek().kind == Kind::Name && self.peek_ahead(1).fixed() == ":" {
            Label::Required(self.name()?.name)
        } else {
            return Ok(Label::None);
        };
        self.expect(":").map(|_| label)
    }

    /// A type with any constructors applied to it: `int list option`.
    pub(super) fn applied_type(&mut self) -> Parsed<TypeExprId> {
        let start = self.peek().span;
        let mut arguments = self.type_arguments()?;
        while arguments.len() != 1 || matches!(self.peek().kind, Kind::Name | Kind::Capitalized) {
            let kind = if self.at_functor() {
                let module = Box::new(self.module_expr()?);
                self.expect(".")?;
                TypeExprKind::Applied(
                    module,
                    self.path_inside(Kind::Name, "a type's name")?,
                    arguments,
                )
            } else {
                TypeExprKind::Named(self.path(Kind::Name, "a type's name")?, arguments)
            };
            arguments = vec![self.tree.add_type(kind, self.since(start))];
            self.deepen()?;
        }
        Ok(arguments[0])
    }

    fn type_arguments(&mut self) -> Parsed<Vec<TypeExprId>> {
        let token = self.peek();
        let kind = match (token.kind, token.fixed()) {
            (Kind::Name | Kind::Capitalized, _) => return Ok(Vec::new()),
            (Kind::TypeVariable, _) => TypeExprKind::Variable(self.type_variable()?.name),
            (_, "(") if self.peek_ahead(1).fixed() == "module" => {
                return Err(self.unsupported(Feature::FirstClassModules));
            }
            (_, "{") => {
                self.record_type().map(|(fields, row)| TypeExprKind::Record(fields, row))?
            }
            _ if self.eat("_") => TypeExprKind::Any,
            _ if self.eat("(") => {
                let arguments = self.separated(",", Self::type_expr)?;
                return self.expect_after(")", token).map(|_| arguments);
            }
            _ => return Err(self.stuck("a type")),
        };
        Ok(vec![self.tree.add_type(kind, self.since(token.span))])
    }

    fn type_variable(&mut self) -> Parsed<Named> {
        let Named { name, span } =
            self.expect_kind(Kind::TypeVariable, "a type variable such as `'a`")?;
        Ok(Named { name: Name::from(&name[1..]), span })
    }

    fn record_type(&mut self) -> Parsed<(Vec<FieldDeclaration>, Row)> {
        let opener = self.bump();
        let mut row = Row::Closed;
        let fields = self.until("}", opener, |parser| {
            if parser.eat("..") {
                let variable =
                    (parser.peek().kind == Kind::TypeVariable).then(|| parser.type_variable());
                row = Row::Open(variable.transpose()?.map(|variable| variable.name));
                return Ok(None);
            }
            let is_mutable = parser.peek_ahead(1).fixed() != ":" && parser.eat("mutable");
            let kind = if parser.is_label(0) { parser.peek().kind } else { Kind::Name };
            let label = parser.expect_kind(kind, "a field's name")?;
            parser.expect(":")?;
            let ty = parser.type_scheme()?;
            parser.field_attributes(&label.name);
            Ok(Some(FieldDeclaration { label, is_mutable, ty }))
        })?;
        Ok((self.within_width(fields.into_iter().flatten().collect())?, row))
    }

    pub(super) fn type_declarations(&mut self) -> Parsed<Item> {
        self.bump();
        let is_recursive = !self.eat("nonrec");
        Ok(Item::Types {
            is_recursive,
            declarations: self.separated("and", Self::type_declaration)?,
        })
    }

    fn type_parameter(&mut self) -> Parsed<TypeParameter> {
        let marks = ["+", "-", "!", "+!", "-!", "!+", "!-"].into_iter().find(|mark| self.eat(mark));
        let is_covariant = marks.is_some_and(|marks| marks.contains('+'));
        let name = if self.at("_") {
            self.expect_kind(Kind::Fixed, "`_`")?
        } else {
            self.type_variable()?
        };
        Ok(TypeParameter { name, is_covariant })
    }

    pub(super) fn type_parameters(&mut self) -> Parsed<Vec<TypeParameter>> {
        match self.peek().kind {
            Kind::Name | Kind::Capitalized => Ok(Vec::new()),
            _ if self.eat("(") => self
                .separated(",", Self::type_parameter)
                .and_then(|all| self.expect(")").map(|_| all)),
            _ => Ok(vec![self.type_parameter()?]),
        }
    }

    fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        let parameters = self.type_parameters()?;
        if self.peek().kind == Kind::Capitalized && self.peek_ahead(1).fixed() == "."
            || self.peek_ahead(1).fixed() == "+="
        {
            return Err(self.unsupported(Feature::ExtensibleVariants));
        }
        let name = self.expect_kind(Kind::Name, "a type's name, which starts in lower case")?;
        if self.at(":=") {
            return Err(self.unsupported(Feature::LocalSubstitutions));
        }
        if !self.eat("=") {
            return Ok(TypeDeclaration::abstracted(name, parameters));
        }
        let mut declaration = self.type_definition(name, parameters)?;
        if let (TypeBody::Alias(original), "=") = (&declaration.body, self.peek().fixed()) {
            declaration.original = Some(*original);
            self.bump();
            self.type_body(&mut declaration)?;
        }
        self.type_attributes(declaration.name.span);
        Ok(declaration)
    }

    /// What follows the `=` of a type.
    pub(super) fn type_definition(
        &mut self,
        name: Named,
        parameters: Vec<TypeParameter>,
    ) -> Parsed<TypeDeclaration> {
        let mut declaration = TypeDeclaration::abstracted(name, parameters);
        if self.peek().kind == Kind::Host {
            declaration.host = Some(self.host_path());
            if !self.eat("=") {
                return Ok(declaration);
            }
        }
        self.type_body(&mut declaration)?;
        Ok(declaration)
    }

    fn type_body(&mut self, declaration: &mut TypeDeclaration) -> Parsed<()> {
        declaration.is_private = self.eat("private");
        if self.at("..") {
            return Err(self.unsupported(Feature::ExtensibleVariants));
        }
        let first = usize::from(self.at("|"));
        if let ("[", "]") | ("(", "::" | ")") | ("true" | "false", _) =
            (self.peek_ahead(first).fixed(), self.peek_ahead(first + 1).fixed())
        {
            return Err(self.unsupported(Feature::OwnListConstructors));
        }
        let at_constructor = self.peek().kind == Kind::Capitalized
            && !matches!(self.peek_ahead(1).fixed(), "." | "(");
        declaration.body = if self.at("|") && self.peek_ahead(1).kind != Kind::Capitalized {
            self.bump();
            TypeBody::Variant(Vec::new())
        } else if self.eat("|") || at_constructor {
            TypeBody::Variant(self.separated("|", Self::constructor_declaration)?)
        } else if self.at("{") {
            match self.record_type()? {
                (fields, Row::Closed) if !fields.is_empty() => TypeBody::Record(fields),
                _ => {
                    return Err(
                        self.stuck("a declared record to list all its fields, and at least one")
                    );
                }
            }
        } else if declaration.host.is_some() {
            return Err(self.stuck("the constructors or the fields of the Rust type"));
        } else if declaration.original.is_some() {
            return Err(self.stuck("the constructors or the fields of that type"));
        } else {
            TypeBody::Alias(self.type_expr()?)
        };
        Ok(())
    }

    pub(super) fn constructor_declaration(&mut self) -> Parsed<ConstructorDeclaration> {
        let name =
            self.expect_kind(Kind::Capitalized, "a constructor, which starts with a capital")?;
        if self.at(":") {
            return Err(self.unsupported(Feature::Gadts));
        }
        let arguments =
            self.eat("of").then(|| self.nested(|parser| parser.separated("*", Self::applied_type)));
        Ok(ConstructorDeclaration { name, arguments: arguments.transpose()?.unwrap_or_default() })
    }
}
