//! Modules, functors and signatures.

use std::rc::Rc;

use super::Parser;
use crate::base::{Name, Named, meter};
use crate::lexer::cursor::{Parse, Parsed};
use crate::lexer::token::Kind;
use crate::ml::problem::Feature;
use crate::ml::syntax::module::{
    FunctorParameter, ModuleExpr, ModuleKind, ModuleType, Refined, Refinement, Specification,
};
use crate::ml::syntax::tree::{Item, Path};

type Parameters = Vec<Option<FunctorParameter>>;

fn functor_type(parameters: Parameters, result: ModuleType) -> ModuleType {
    let around = |result, parameter| ModuleType::Functor(parameter, Box::new(result));
    parameters.into_iter().rfold(result, around)
}

impl Parser<'_> {
    /// The items that may also follow `let` in an expression, and `include`.
    pub(super) fn scoped_item(&mut self) -> Parsed<Item> {
        match self.bump().text {
            "exception" if self.peek_ahead(1).fixed() == "=" => {
                let name = self.expect_kind(Kind::Capitalized, "an exception's name")?;
                self.bump();
                Ok(Item::ExceptionAlias(name, self.path(Kind::Capitalized, "an exception's name")?))
            }
            "exception" => self.constructor_declaration().map(Item::Exception),
            "open" => {
                self.eat("!");
                self.opened_module().map(Item::Open)
            }
            "include" => self.opened_module().map(Item::Include),
            _ if self.eat("type") => {
                let name = self.module_type_name()?;
                if !self.eat("=") {
                    return Err(self.unsupported(Feature::AbstractModuleTypes));
                }
                Ok(Item::ModuleType(
                    Named { name: name.name, span: name.span },
                    self.module_type()?,
                ))
            }
            _ => {
                let name = self.module_name()?;
                let body = self.with_parameters(Self::module_definition)?;
                self.mentions.define(&name.name);
                Ok(Item::Module(name, body))
            }
        }
    }

    fn module_name(&mut self) -> Parsed<Named> {
        match self.peek().fixed() {
            "rec" => Err(self.unsupported(Feature::RecursiveModules)),
            "_" => self.expect_kind(Kind::Fixed, "`_`"),
            _ => self.expect_kind(Kind::Capitalized, "a module name, which starts with a capital"),
        }
    }

    fn module_type_name(&mut self) -> Parsed<Path> {
        let modules = self.module_prefix();
        let kind = if self.peek().kind == Kind::Name { Kind::Name } else { Kind::Capitalized };
        self.path_after(modules, kind, "a signature")
    }

    /// Takes any `(X : S)` and `()`, and then has `rest` parse what sees them.
    fn with_parameters<T>(
        &mut self,
        rest: impl FnOnce(&mut Self, Parameters) -> Parsed<T>,
    ) -> Parsed<T> {
        let depth = self.mentions.depth();
        let parsed = self.nested(|parser| {
            let mut parameters = Vec::new();
            while parser.at("(") {
                parser.deepen()?;
                parameters.push(parser.functor_parameter()?);
            }
            rest(parser, parameters)
        });
        self.mentions.leave(depth);
        parsed
    }

    fn functor_parameter(&mut self) -> Parsed<Option<FunctorParameter>> {
        let opener = self.bump();
        if self.eat(")") {
            return Ok(None);
        }
        let name = self.module_name()?;
        self.expect(":")?;
        let ty = Box::new(self.module_type()?);
        self.expect_after(")", opener)?;
        self.mentions.define(&name.name);
        Ok(Some(FunctorParameter { name, ty, span: self.since(opener.span) }))
    }

    fn module_definition(&mut self, parameters: Parameters) -> Parsed<ModuleExpr> {
        let signature = self.eat(":").then(|| self.module_type()).transpose()?;
        self.expect("=")?;
        let mut body = self.module_expr()?;
        if let Some(signature) = signature {
            let span = body.span;
            body = self.tree.add_module(ModuleKind::Sealed(body.into(), signature.into()), span);
        }
        Ok(self.functor(parameters, body))
    }

    fn functor(&mut self, parameters: Parameters, body: ModuleExpr) -> ModuleExpr {
        parameters.into_iter().rfold(body, |body, parameter| {
            let span = parameter.as_ref().map_or(body.span, |own| own.span.to(body.span));
            self.tree.add_module(ModuleKind::Functor(parameter, Rc::new(body)), span)
        })
    }

    fn opened_module(&mut self) -> Parsed<ModuleExpr> {
        self.module_expr().inspect(|module| match &module.kind {
            ModuleKind::Path(path) => self.mentions.open(Some(&path[0].name)),
            _ => self.mentions.open(None),
        })
    }

    pub(super) fn module_expr(&mut self) -> Parsed<ModuleExpr> {
        if self.eat("functor") {
            return self.with_parameters(|parser, parameters| {
                parser.arrow()?;
                parser.module_expr().map(|body| parser.functor(parameters, body))
            });
        }
        self.nested(|parser| {
            let mut module = parser.simple_module()?;
            while parser.at("(") {
                parser.deepen()?;
                let is_empty =
                    parser.peek_ahead(1).fixed() == ")" && parser.eat("(") && parser.eat(")");
                let argument =
                    (!is_empty).then(|| parser.simple_module().map(Box::new)).transpose()?;
                let span = parser.since(module.span);
                module = parser.tree.add_module(ModuleKind::Apply(module.into(), argument), span);
            }
            Ok(module)
        })
    }

    fn simple_module(&mut self) -> Parsed<ModuleExpr> {
        let opener = self.peek();
        let kind = if self.eat("struct") {
            let depth = self.mentions.depth();
            let items = self.items(Some(opener))?;
            self.mentions.leave(depth);
            self.expect_after("end", opener)?;
            ModuleKind::Structure(items)
        } else if self.eat("(") {
            if self.at("val") {
                return Err(self.unsupported(Feature::FirstClassModules));
            }
            let inner = self.module_expr()?;
            let signature = self.eat(":").then(|| self.module_type()).transpose()?;
            self.expect_after(")", opener)?;
            let Some(signature) = signature else { return Ok(inner) };
            ModuleKind::Sealed(inner.into(), signature.into())
        } else if opener.kind == Kind::Capitalized {
            let path = self.separated(".", |parser| {
                parser.expect_kind(Kind::Capitalized, "a module's name")
            })?;
            self.mentions.mention(&path[0]);
            ModuleKind::Path(path)
        } else {
            return Err(self.stuck("`struct` or a module's name"));
        };
        Ok(self.tree.add_module(kind, self.since(opener.span)))
    }

    fn module_type(&mut self) -> Parsed<ModuleType> {
        let has_parameter = self.at("(") && self.peek_ahead(2).fixed() == ":";
        if has_parameter || self.eat("functor") {
            return self.with_parameters(|parser, parameters| {
                parser.arrow()?;
                Ok(functor_type(parameters, parser.module_type()?))
            });
        }
        self.nested(|parser| {
            let start = parser.peek().span;
            let mut ty = parser.simple_module_type()?;
            while parser.eat("with") || matches!(ty, ModuleType::With(..)) && parser.eat("and") {
                parser.deepen()?;
                ty = ModuleType::With(Box::new(ty), Box::new(parser.refinement()?));
            }
            if !parser.eat("->") {
                return Ok(ty);
            }
            let name = Named { name: Name::from("_"), span: start };
            let parameter = FunctorParameter { span: name.span, name, ty: Box::new(ty) };
            Ok(functor_type(vec![Some(parameter)], parser.module_type()?))
        })
    }

    fn simple_module_type(&mut self) -> Parsed<ModuleType> {
        let opener = self.peek();
        if self.eat("sig") {
            let depth = self.mentions.depth();
            let specifications = self.specifications()?;
            self.mentions.leave(depth);
            self.expect_after("end", opener).map(|_| ModuleType::Signature(specifications))
        } else if self.eat("(") {
            let inner = self.module_type()?;
            self.expect_after(")", opener).map(|_| inner)
        } else if self.eat("module") {
            self.expect("type")?;
            self.expect("of")?;
            Ok(ModuleType::Of(Box::new(self.module_expr()?)))
        } else {
            self.module_type_name().map(ModuleType::Path)
        }
    }

    fn refinement(&mut self) -> Parsed<Refinement> {
        let sign = |parser: &mut Self| match parser.eat(":=") {
            true => Ok(true),
            false => parser.expect("=").map(|_| false),
        };
        if self.eat("module") {
            let path = self.path_inside(Kind::Capitalized, "a module's name")?;
            let removes = sign(self)?;
            return Ok(Refinement { path, removes, value: Refined::Module(self.module_expr()?) });
        }
        self.expect("type")?;
        let parameters = self.type_parameters()?;
        let path = self.path_inside(Kind::Name, "a type's name")?;
        let removes = sign(self)?;
        let name = Named { name: path.name.clone(), span: path.span };
        Ok(Refinement {
            path,
            removes,
            value: Refined::Type(self.type_definition(name, parameters)?),
        })
    }

    fn specifications(&mut self) -> Parsed<Vec<Specification>> {
        let mut specifications = Vec::new();
        loop {
            while self.eat(";;") {}
            let is_item = self.peek_ahead(1).fixed() == "type" || self.peek_ahead(2).fixed() == "=";
            let specification = match self.peek().fixed() {
                "val" => self.value_specification()?,
                "type" => Specification::Item(self.type_declarations()?),
                "module" if !is_item => self.module_specification()?,
                "exception" | "open" | "module" => Specification::Item(self.scoped_item()?),
                "include" => {
                    let start = self.bump().span;
                    self.mentions.open(None);
                    Specification::Include(self.module_type()?, self.since(start))
                }
                "external" | "class" => return Err(self.stuck("")),
                _ => return Ok(specifications),
            };
            meter::push(&mut specifications, specification);
        }
    }

    fn value_specification(&mut self) -> Parsed<Specification> {
        self.bump();
        let name = self.operator_name().map_or_else(|| self.name(), Ok)?;
        self.expect(":")?;
        Ok(Specification::Value(name, self.type_scheme()?))
    }

    fn module_specification(&mut self) -> Parsed<Specification> {
        self.bump();
        let name = self.module_name()?;
        let ty = self.with_parameters(|parser, parameters| {
            parser.expect(":")?;
            Ok(functor_type(parameters, parser.module_type()?))
        })?;
        self.mentions.define(&name.name);
        Ok(Specification::Module(name, ty))
    }
}
