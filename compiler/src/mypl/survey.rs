//! What an editor is told of a MyPL program, read off the tree once it is checked.

use foldhash::HashMap;

use super::built_in::{self, BuiltIn};
use super::tree::{
    Base, Declaration, Expr, ExprKind, Function, Program, Statement, StatementKind, Struct, Type,
};
use super::{check, parser};
use crate::base::bounds::deep_or_default;
use crate::base::diagnostic::{Diagnostic, first_few};
use crate::base::source::{Source, Sources, Span};
use crate::base::{Named, meter};
use crate::lexer::cursor::metered;
use crate::lexer::damage::Damage;
use crate::survey::{Completion, NameKind, Question, Survey, Symbol};

/// The errors or the warnings. After syntax errors come the type errors of the rest.
pub(crate) fn diagnose(source: &Source, sources: &Sources) -> Vec<Diagnostic> {
    let mut damage = Damage::default();
    let mut program = match metered(source, || parser::parse(source, &mut damage)) {
        Ok(program) => program,
        Err(error) => return damage.or(error),
    };
    match check::check(&mut program, source.span(), None) {
        Ok(warnings) if damage.count() == 0 => first_few(warnings),
        Err(errors) if damage.count() == 0 => first_few(errors),
        // One with no width says that `main` is missing, which a syntax error may explain.
        checked => {
            let errors =
                checked.err().into_iter().flatten().filter(|own| own.labels[0].span.width() > 0);
            damage.with_independent(errors.collect(), sources)
        }
    }
}

pub(crate) fn survey(source: &Source, survey: &mut Survey) -> Option<()> {
    let mut damage = Damage::default();
    let mut program = metered(source, || parser::parse(source, &mut damage)).ok()?;
    let errors = check::check(&mut program, source.span(), None).err();
    survey.doubtful = damage.doubtful().collect();
    survey.errors = damage.count() + errors.map_or(0, |errors| errors.len());
    let mut surveyor = Surveyor {
        source,
        survey,
        program: &program,
        structs: program.structs.iter().rev().map(|own| (&*own.name.name, own)).collect(),
        functions: program
            .functions
            .iter()
            .rev()
            .map(|own| (&*own.header.name.name, own))
            .collect(),
        variables: Vec::new(),
    };
    program.structs.iter().for_each(|own| surveyor.structure(own));
    program.functions.iter().for_each(|own| surveyor.function(own));
    survey.outline.sort_by_key(|symbol| symbol.place);
    Some(())
}

struct Surveyor<'p> {
    source: &'p Source,
    survey: &'p mut Survey,
    program: &'p Program,
    structs: HashMap<&'p str, &'p Struct>,
    functions: HashMap<&'p str, &'p Function>,
    /// Those in scope, the innermost last.
    variables: Vec<&'p Declaration>,
}

impl Declaration {
    fn text(&self) -> String {
        format!("{} {}", self.ty, self.name.name)
    }

    fn completion(&self, kind: NameKind) -> Completion {
        Completion::new(&self.name.name, kind, self.ty.to_string(), Some(self.name.span))
    }
}

fn listed(declarations: &[Declaration]) -> String {
    Vec::from_iter(declarations.iter().map(Declaration::text)).join(", ")
}

fn built_in_type(BuiltIn { parameters, result, .. }: &BuiltIn) -> String {
    let parameters: Vec<&str> = parameters.iter().map(|own| own.words).collect();
    format!("({}) -> {}", parameters.join("; ").replace('`', ""), Type::from(result.clone()))
}

impl<'p> Surveyor<'p> {
    fn name_variable(&mut self, span: Span, own: &Declaration, kind: NameKind) {
        self.survey.mention(span, Some(own.name.span), kind);
        self.survey.describe(span, || own.text());
    }

    fn name_function(&mut self, span: Span, Function { header, parameters, .. }: &Function) {
        self.survey.mention(span, Some(header.name.span), NameKind::Function);
        self.survey.describe(span, || format!("{}({})", header.text(), listed(parameters)));
    }

    fn name_struct(&mut self, span: Span, Struct { name, fields }: &Struct) {
        self.survey.mention(span, Some(name.span), NameKind::Type);
        self.survey.describe(span, || format!("struct {} {{ {} }}", name.name, listed(fields)));
    }

    /// Where `name` is inside `span`, which may also have keywords and parentheses.
    fn place_of(&self, name: &str, span: Span) -> Span {
        let text = self.source.slice(span);
        let head = text.split('[').next().unwrap_or(text);
        meter::scan(head.len());
        let start = span.start + head.rfind(name).unwrap_or(0) as u32;
        Span { start, end: start + name.len() as u32 }
    }

    fn written_type(&mut self, base: &Base, span: Span) {
        let Base::Struct(name) = base else { return };
        let span = self.place_of(name, span);
        if let Some(own) = self.structs.get(&**name) {
            self.name_struct(span, own);
        }
        if self.survey.is_completed(span) {
            self.offer_types();
        }
    }

    fn offer_types(&mut self) {
        let own = self.program.structs.iter().map(|own| (&*own.name.name, Some(own.name.span)));
        let all = own.chain(["int", "double", "bool", "char", "string"].map(|name| (name, None)));
        self.survey.completions.extend(
            all.map(|(name, place)| Completion::new(name, NameKind::Type, String::new(), place)),
        );
    }

    fn offer_values(&mut self) {
        let all = &mut self.survey.completions;
        all.extend(self.variables.iter().rev().map(|own| own.completion(NameKind::Value)));
        for function in &self.program.functions {
            all.push(Completion {
                detail: function.type_text(),
                ..function.header.completion(NameKind::Function)
            });
        }
        let built_ins = built_in::names().filter_map(BuiltIn::named);
        all.extend(
            built_ins
                .map(|own| Completion::new(own.name, NameKind::Function, built_in_type(own), None)),
        );
        // A statement may also be starting with a type.
        self.offer_types();
    }

    fn declare(&mut self, own: &Declaration, kind: NameKind) {
        self.written_type(&own.ty.base, own.type_span);
        self.name_variable(own.name.span, own, kind);
    }

    fn structure(&mut self, own @ Struct { name, fields }: &Struct) {
        self.name_struct(name.span, own);
        fields.iter().for_each(|field| self.declare(field, NameKind::Field));
        if self.survey.question == Question::Outline {
            let field = |Declaration { ty, name, .. }: &Declaration| {
                Symbol::new(&name.name, NameKind::Field, ty.to_string(), name.span, name.span)
            };
            let last = fields.last().map_or(name.span, |last| last.name.span);
            let symbol = Symbol::new(&name.name, NameKind::Type, String::new(), name.span, last);
            self.survey
                .outline
                .push(Symbol { members: fields.iter().map(field).collect(), ..symbol });
        }
    }

    fn function(&mut self, own @ Function { header, parameters, body }: &'p Function) {
        let Named { name, span } = &header.name;
        self.written_type(&header.ty.base, header.type_span);
        self.name_function(*span, own);
        parameters.iter().for_each(|parameter| self.declare(parameter, NameKind::Value));
        self.variables = parameters.iter().collect();
        self.block(body);
        if self.survey.question == Question::Outline {
            let last = body.last().map_or(*span, |last| last.span);
            self.survey.outline.push(Symbol::new(
                name,
                NameKind::Function,
                own.type_text(),
                *span,
                last,
            ));
        }
    }

    fn block(&mut self, statements: &'p [Statement]) {
        let outer = self.variables.len();
        statements.iter().for_each(|statement| deep_or_default(|| self.statement(statement)));
        self.variables.truncate(outer);
    }

    fn statement(&mut self, statement: &'p Statement) {
        match &statement.kind {
            StatementKind::Declare(variable, value) => {
                // A name alone on its line is read as the type of the name that starts the next.
                if self.survey.is_completed(variable.type_span) {
                    self.offer_values();
                }
                self.expr(value);
                self.declare(variable, NameKind::Value);
                self.variables.push(variable);
            }
            StatementKind::Assign(path, value) => {
                [path, value].into_iter().for_each(|own| self.expr(own))
            }
            StatementKind::Call(value) | StatementKind::Return(value) => self.expr(value),
            StatementKind::If(branches, otherwise) => {
                for (condition, body) in branches {
                    self.expr(condition);
                    self.block(body);
                }
                self.block(otherwise);
            }
            StatementKind::While(condition, body) => {
                self.expr(condition);
                self.block(body);
            }
            StatementKind::For { start, condition, step, body } => {
                let outer = self.variables.len();
                self.statement(start);
                self.expr(condition);
                self.statement(step);
                self.block(body);
                self.variables.truncate(outer);
            }
        }
    }

    fn expr(&mut self, expr: &Expr) {
        deep_or_default(|| match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Null => {}
            ExprKind::Variable(name) => {
                let span = self.place_of(name, expr.span);
                let in_scope = self.variables.iter().rev().take_while(|_| meter::spend(1));
                if let Some(own) = in_scope.copied().find(|own| own.name.name == *name) {
                    self.name_variable(span, own, NameKind::Value);
                }
                if self.survey.is_completed(span) {
                    self.offer_values();
                }
            }
            ExprKind::Field(owner, name) => {
                self.expr(owner);
                self.field(owner, name);
            }
            ExprKind::Call(name, arguments) => {
                self.callee(name);
                arguments.iter().for_each(|argument| self.expr(argument));
            }
            ExprKind::New(base, size) => {
                self.written_type(base, expr.span);
                size.iter().for_each(|size| self.expr(size));
            }
            ExprKind::Not(operand) => self.expr(operand),
            ExprKind::Index(parts) | ExprKind::Binary(_, parts) => {
                parts.iter().for_each(|part| self.expr(part))
            }
        });
        if let Some(ty) = expr.ty.get() {
            self.survey.describe(expr.span, || ty.to_string());
        }
    }

    fn field(&mut self, owner: &Expr, Named { name, span }: &Named) {
        let Some(Type { base: Base::Struct(owner), is_array: false }) = owner.ty.get() else {
            return;
        };
        let fields = self.structs.get(&**owner).map_or(&[][..], |own| &own.fields);
        if let Some(own) = fields.iter().find(|own| meter::spend(1) && own.name.name == *name) {
            self.name_variable(*span, own, NameKind::Field);
        }
        if self.survey.is_completed(*span) {
            self.survey
                .completions
                .extend(fields.iter().map(|own| own.completion(NameKind::Field)));
        }
    }

    fn callee(&mut self, Named { name, span }: &Named) {
        if let Some(own) = BuiltIn::named(name) {
            self.survey.mention(*span, None, NameKind::Function);
            self.survey.describe(*span, || format!("{name} : {}", built_in_type(own)));
        } else if let Some(own) = self.functions.get(&**name) {
            self.name_function(*span, own);
        }
        if self.survey.is_completed(*span) {
            self.offer_values();
        }
    }
}
