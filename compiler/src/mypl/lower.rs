//! From MyPL to the IR. Any variable may hold `null`, so each use that cannot take it checks.

use foldhash::HashMap;
use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::{Primitive, array, comparison, control, float, int, mypl, string};

use super::tree::{self, Base, ExprKind, Program, StatementKind, Type};
use crate::base::bounds::try_deep;
use crate::base::diagnostic::Diagnostic;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::build::{comparison_for, literal, primitive_named};
use crate::ir::{Builder, Expr, Linkage, Local, Lowered, Operation, Rep, Statement};

struct Lowerer<'p> {
    builder: Builder,
    functions: HashMap<&'p str, FunctionId>,
    /// How many fields each struct has, and where each field is.
    sizes: HashMap<&'p str, usize>,
    positions: HashMap<(&'p str, &'p str), usize>,
    /// The innermost last.
    scopes: Vec<HashMap<&'p str, Local>>,
}

pub(crate) fn lower(program: &Program, linkage: &mut Linkage) -> Result<Lowered, Diagnostic> {
    let mut builder = linkage.builder();
    let main = builder.declare(Span::default());
    let functions = program
        .functions
        .iter()
        .map(|function| (&*function.header.name.name, builder.declare(function.header.name.span)))
        .collect();
    let mut lowerer = Lowerer {
        builder,
        functions,
        sizes: program
            .structs
            .iter()
            .map(|structure| (&*structure.name.name, structure.fields.len()))
            .collect(),
        positions: program.fields().map(|(names, (position, _))| (names, position)).collect(),
        scopes: Vec::new(),
    };
    for function in &program.functions {
        let parameters: Vec<Local> =
            function.parameters.iter().map(|_| lowerer.builder.local(Rep::Boxed)).collect();
        let mut statements = Vec::new();
        lowerer.scopes = vec![HashMap::default()];
        for (declaration, parameter) in function.parameters.iter().zip(&parameters) {
            statements.push(lowerer.declare(&declaration.name.name, Expr::read(*parameter)));
        }
        statements.push(lowerer.block(&function.body));
        let id = lowerer.functions[&*function.header.name.name];
        lowerer.builder.name(id, &function.header.name.name);
        lowerer.builder.define(id, parameters, Rep::Boxed, Expr::block(statements, null()));
    }
    let call = Expr::pure(Operation::Call(lowerer.functions["main"]), []);
    lowerer.builder.define(
        main,
        Vec::new(),
        Rep::Int,
        Expr::block(vec![Statement::Do(call)], Expr::UNIT),
    );
    linkage.finish(lowerer.builder, main, Vec::new())
}

fn null() -> Expr {
    Expr::primitive(&mypl::null::PRIMITIVE, [], Span::default())
}

fn type_of(expr: &tree::Expr) -> &Type {
    expr.ty.get().expect("the checker types every expression of a program that it accepts")
}

impl<'p> Lowerer<'p> {
    fn declare(&mut self, name: &'p str, value: Expr) -> Statement {
        let local = self.builder.mutable_local(Rep::Boxed);
        if let Some(scope) = self.scopes.last_mut() {
            scope.insert(name, local);
        }
        Statement::Let(local, value)
    }

    fn variable(&self, name: &str) -> Local {
        *self
            .scopes
            .iter()
            .rev()
            .find_map(|scope| {
                meter::scan(name.len());
                scope.get(name)
            })
            .expect("an unknown variable is an error")
    }

    fn position(&self, owner: &tree::Expr, field: &str) -> usize {
        let owner = type_of(owner).to_string();
        meter::scan(owner.len());
        self.positions.get(&(&*owner, field)).copied().unwrap_or(0)
    }

    fn body(&mut self, statements: &'p [tree::Statement]) -> Expr {
        Expr::block(vec![self.block(statements)], Expr::UNIT)
    }

    fn block(&mut self, statements: &'p [tree::Statement]) -> Statement {
        self.scopes.push(HashMap::default());
        let statements = statements
            .iter()
            .map_while(|statement| try_deep(|| self.statement(statement)))
            .collect();
        self.scopes.pop();
        Statement::Do(Expr::block(statements, Expr::UNIT))
    }

    fn statement(&mut self, tree::Statement { kind, span }: &'p tree::Statement) -> Statement {
        Statement::Do(match kind {
            StatementKind::Declare(declaration, value) => {
                let value = self.expr(value);
                return self.declare(&declaration.name.name, value);
            }
            StatementKind::Assign(path, value) => match &path.kind {
                ExprKind::Field(owner, field) => Expr::pure(
                    Operation::SetSlot(self.position(owner, &field.name)),
                    [self.present(owner), self.expr(value)],
                ),
                ExprKind::Index(parts) => Expr::primitive(
                    &mypl::set_element::PRIMITIVE,
                    [self.present(&parts[0]), self.present(&parts[1]), self.expr(value)],
                    path.span,
                ),
                ExprKind::Variable(name) => {
                    Expr::pure(Operation::Assign(self.variable(name)), [self.expr(value)])
                }
                _ => unreachable!("the parser reads only a path here"),
            },
            StatementKind::Call(call) => self.expr(call),
            StatementKind::Return(value) => Expr::Return(Box::new(self.expr(value))),
            StatementKind::If(branches, otherwise) => {
                let otherwise = self.body(otherwise);
                branches.iter().rfold(otherwise, |otherwise, (condition, body)| {
                    Expr::conditional(self.present(condition), self.body(body), otherwise)
                })
            }
            StatementKind::While(condition, body) => {
                Expr::While(Box::new([self.present(condition), self.body(body)]), (*span).into())
            }
            StatementKind::For { start, condition, step, body } => {
                self.scopes.push(HashMap::default());
                let start = self.statement(start);
                let condition = self.present(condition);
                let body = Expr::block(vec![self.block(body), self.statement(step)], Expr::UNIT);
                self.scopes.pop();
                Expr::block(vec![start], Expr::While(Box::new([condition, body]), (*span).into()))
            }
        })
    }

    /// A value that must not be `null`.
    fn present(&mut self, expr: &'p tree::Expr) -> Expr {
        match expr.kind {
            ExprKind::Literal(_) | ExprKind::New(..) | ExprKind::Not(_) | ExprKind::Binary(..) => {
                self.expr(expr)
            }
            _ => Expr::primitive(&mypl::present::PRIMITIVE, [self.expr(expr)], expr.span),
        }
    }

    fn strict(
        &mut self,
        primitive: &'static Primitive,
        operands: &'p [tree::Expr],
        span: Span,
    ) -> Expr {
        Expr::primitive(
            primitive,
            operands.iter().map(|operand| self.present(operand)).collect::<Vec<_>>(),
            span,
        )
    }

    fn expr(&mut self, tree::Expr { kind, span, .. }: &'p tree::Expr) -> Expr {
        meter::keep_items::<Expr>(2);
        try_deep(|| match kind {
            ExprKind::Literal(value) => literal(value),
            ExprKind::Null => null(),
            ExprKind::Variable(name) => Expr::read(self.variable(name)),
            ExprKind::Field(owner, field) => Expr::pure(
                Operation::GetSlot(self.position(owner, &field.name)),
                [self.present(owner)],
            ),
            ExprKind::Index(parts) => self.strict(&mypl::element::PRIMITIVE, &parts[..], *span),
            ExprKind::Call(name, arguments) => match self.functions.get(&*name.name).copied() {
                Some(id) => Expr::at(
                    Operation::Call(id),
                    arguments.iter().map(|argument| self.expr(argument)).collect(),
                    *span,
                ),
                None => self.built_in(&name.name, arguments, *span),
            },
            ExprKind::New(base, size) => {
                let fields = Expr::Int(
                    self.sizes
                        .get(&*Type::from(base.clone()).to_string())
                        .map_or(0, |size| *size as i64),
                );
                Expr::primitive(
                    &mypl::new_array::PRIMITIVE,
                    [size.as_ref().map_or(fields, |size| self.present(size))],
                    *span,
                )
            }
            ExprKind::Not(operand) => {
                self.strict(&control::not::PRIMITIVE, std::slice::from_ref(operand), *span)
            }
            ExprKind::Binary(operator, operands) => self.binary(operator, operands, *span),
        })
        .unwrap_or(Expr::UNIT)
    }

    fn binary(&mut self, operator: &str, operands: &'p [tree::Expr; 2], span: Span) -> Expr {
        let ty = type_of(&operands[0]);
        let primitive = match (operator, &ty.base) {
            ("==" | "!=", _) => {
                let equality = if ty.is_reference() {
                    &comparison::same::PRIMITIVE
                } else {
                    &mypl::equal::PRIMITIVE
                };
                let is_equal = Expr::primitive(
                    equality,
                    [self.expr(&operands[0]), self.expr(&operands[1])],
                    span,
                );
                return if operator == "==" {
                    is_equal
                } else {
                    Expr::primitive(&control::not::PRIMITIVE, [is_equal], span)
                };
            }
            // As functions, these evaluate both sides.
            ("and", _) => &control::and::PRIMITIVE,
            ("or", _) => &control::or::PRIMITIVE,
            ("+" | "-" | "*" | "/", Base::Double) => primitive_named(&format!("{operator}.")),
            (_, Base::Double) => comparison_for(primitive_named(operator), Rep::Float),
            (_, Base::String) => primitive_named(operator),
            _ => comparison_for(primitive_named(operator), Rep::Int),
        };
        self.strict(primitive, operands, span)
    }

    fn built_in(&mut self, name: &str, arguments: &'p [tree::Expr], span: Span) -> Expr {
        let first = arguments.first().map_or(Base::Void.into(), |first| type_of(first).clone());
        let to_text = match first.base {
            Base::Int => &int::to_string::PRIMITIVE,
            Base::Double => &mypl::double_to_string::PRIMITIVE,
            Base::Char => &mypl::char_to_string::PRIMITIVE,
            Base::Bool => &control::string_of_bool::PRIMITIVE,
            _ => &control::identity::PRIMITIVE,
        };
        let primitive = match (name, &first.base) {
            ("print", _) => {
                let value = self.expr(&arguments[0]);
                let mut statements = Vec::new();
                let value = Expr::read(self.builder.hold(value, Rep::Boxed, &mut statements));
                let is_null = Expr::primitive(&mypl::is_null::PRIMITIVE, [value.clone()], span);
                let text = Expr::conditional(
                    is_null,
                    Expr::text("null"),
                    Expr::primitive(to_text, [value], span),
                );
                statements.push(Statement::Do(Expr::primitive(
                    &mypl::print::PRIMITIVE,
                    [text],
                    span,
                )));
                return Expr::block(statements, null());
            }
            ("input", _) => &mypl::input::PRIMITIVE,
            ("to_string", _) => to_text,
            ("to_int", Base::Double) => &float::to_int::PRIMITIVE,
            ("to_int", _) => &mypl::string_to_int::PRIMITIVE,
            ("to_double", Base::Int) => &float::of_int::PRIMITIVE,
            ("to_double", _) => &mypl::string_to_double::PRIMITIVE,
            ("length", _) if first.is_array => &array::length::PRIMITIVE,
            ("length", _) => &string::length::PRIMITIVE,
            ("get", _) => &mypl::get::PRIMITIVE,
            _ => &string::append::PRIMITIVE,
        };
        self.strict(primitive, arguments, span)
    }
}
