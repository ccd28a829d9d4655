//! Functions, their parameters and their arguments, with or without labels.

use super::Parser;
use crate::base::{Label, Name, Named};
use crate::lexer::cursor::{Parse, Parsed};
use crate::lexer::token::Kind;
use crate::ml::syntax::tree::{
    Clause, ExprId, ExprKind, Parameter, PatternId, PatternKind, TypeExprId, TypeExprKind,
};

/// What can follow `fun`.
enum Binder {
    Value(Parameter),
    /// `(type a)`
    Type(Named),
}

fn label_of(mark: &str, name: Name) -> Label {
    if mark.starts_with('?') { Label::Optional(name) } else { Label::Required(name) }
}

impl Parser<'_> {
    /// Takes `~name:` or `?name:`, if one is here.
    pub(super) fn written_label(&mut self) -> Option<Label> {
        let text = (self.peek().kind == Kind::Label).then(|| self.bump().text)?;
        Some(label_of(text, Name::from(&text[1..text.len() - 1])))
    }

    pub(super) fn at_label(&self) -> bool {
        self.peek().kind == Kind::Label || self.at("~") || self.at("?")
    }

    pub(super) fn argument(&mut self) -> Parsed<(Label, ExprId)> {
        if !self.at("~") && !self.at("?") {
            return Ok((self.written_label().unwrap_or_default(), self.atom()?));
        }
        let mark = self.bump();
        let opener = self.at("(").then(|| self.bump());
        let name = self.name()?;
        let mut value = self.tree.add_name(name.clone());
        if let Some(opener) = opener {
            self.expect(":")?;
            let ty = self.type_expr()?;
            self.expect_after(")", opener)?;
            value = self.tree.add(ExprKind::Annotated(value, ty), self.since(opener.span));
        }
        Ok((label_of(mark.text, name.name), value))
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        if !self.at_label() {
            return self.simple_pattern().map(Parameter::from);
        }
        let start = self.peek().span;
        let parameter = self.labelled_parameter()?;
        Ok(Parameter { whole: Some(self.since(start)), ..parameter })
    }

    fn labelled_parameter(&mut self) -> Parsed<Parameter> {
        if let Some(label) = self.written_label() {
            if label.is_optional() && self.at("(") && self.peek_ahead(1).fixed() != ")" {
                return self.parenthesized_parameter(|parser| Ok((label, parser.pattern()?)));
            }
            return Ok(Parameter { label, ..self.simple_pattern()?.into() });
        }
        let mark = self.bump();
        let punned = |parser: &mut Self| {
            let name: Named = parser.name()?;
            Ok((label_of(mark.text, name.name.clone()), parser.tree.add_variable(name)))
        };
        if self.at("(") {
            return self.parenthesized_parameter(punned);
        }
        punned(self).map(|(label, pattern)| Parameter { label, ..pattern.into() })
    }

    /// `(x : t = default)`, of which `start` takes the `x`.
    fn parenthesized_parameter(
        &mut self,
        start: impl FnOnce(&mut Self) -> Parsed<(Label, PatternId)>,
    ) -> Parsed<Parameter> {
        let opener = self.bump();
        let (label, mut pattern) = start(self)?;
        if self.eat(":") {
            let kind = PatternKind::Annotated(pattern, self.type_expr()?);
            pattern = self.tree.add_pattern(kind, self.since(self.tree[pattern].span));
        }
        let default =
            (label.is_optional() && self.eat("=")).then(|| self.sequence()).transpose()?;
        self.expect_after(")", opener)?;
        Ok(Parameter { label, default, ..pattern.into() })
    }

    fn parameters(&mut self) -> Parsed<Vec<Binder>> {
        let mut binders = Vec::new();
        while self.at_simple_pattern() || self.at_label() {
            if !self.at("(") || self.peek_ahead(1).fixed() != "type" {
                binders.push(Binder::Value(self.parameter()?));
                continue;
            }
            let [opener, _] = [self.bump(), self.bump()];
            binders.push(Binder::Type(self.name()?));
            while self.peek().kind == Kind::Name {
                binders.push(Binder::Type(self.name()?));
            }
            self.expect_after(")", opener)?;
        }
        self.within_width(binders)
    }

    fn add_function(&mut self, binders: Vec<Binder>, body: ExprId) -> ExprId {
        binders.into_iter().rfold(body, |body, binder| match binder {
            Binder::Value(parameter) => self.tree.add_lambdas(vec![parameter], body),
            Binder::Type(name) => {
                let span = self.tree[body].span;
                self.tree.add(ExprKind::Generic(name, body), span)
            }
        })
    }

    /// `let f : type a. t = e` is `let f : type a. t = fun (type a) -> (e : t)`, so that `e` can name `a`.
    fn naming_types(&mut self, annotation: TypeExprId, value: ExprId) -> ExprId {
        match self.tree[annotation].kind {
            TypeExprKind::Forall(ref names, body) if !names[0].name.starts_with('\'') => {
                let binders = names.iter().cloned().map(Binder::Type).collect();
                let annotated =
                    self.tree.add(ExprKind::Annotated(value, body), self.tree[value].span);
                self.add_function(binders, annotated)
            }
            _ => value,
        }
    }

    pub(super) fn clause(&mut self) -> Parsed<Clause> {
        let mut pattern = self.pattern()?;
        let is_variable = matches!(self.tree[pattern].kind, PatternKind::Variable(_));
        let parameters = if is_variable { self.parameters()? } else { Vec::new() };
        let is_name = is_variable && parameters.is_empty();
        let annotation =
            self.eat(":").then(|| if is_name { self.type_scheme() } else { self.type_expr() });
        let annotation = annotation.transpose()?;
        let target = self.eat(":>").then(|| self.type_expr()).transpose()?;
        if !self.eat("=") {
            return Err(self.stuck("`=`"));
        }
        let mut value = self.sequence()?;
        match annotation {
            Some(ty) if parameters.is_empty() && target.is_none() => {
                value = self.naming_types(ty, value);
                pattern = self
                    .tree
                    .add_pattern(PatternKind::Annotated(pattern, ty), self.tree[pattern].span);
            }
            Some(ty) => {
                value = self.tree.add(ExprKind::Annotated(value, ty), self.tree[value].span)
            }
            None => {}
        }
        if let Some(ty) = target {
            value = self.tree.add(ExprKind::Coerced(value, ty), self.tree[value].span);
        }
        Ok(Clause { pattern, value: self.add_function(parameters, value) })
    }

    pub(super) fn lambda(&mut self) -> Parsed<ExprId> {
        let start = self.bump().span;
        let parameters = self.parameters()?;
        if parameters.is_empty() {
            return Err(self.stuck("a parameter"));
        }
        let annotation = self.eat(":").then(|| self.applied_type()).transpose()?;
        self.arrow()?;
        let mut body = self.sequence()?;
        if let Some(ty) = annotation {
            body = self.tree.add(ExprKind::Annotated(body, ty), self.tree[body].span);
        }
        let lambda = self.add_function(parameters, body);
        Ok(self.tree.widen(lambda, self.since(start)))
    }
}
