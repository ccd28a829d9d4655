//! MyPL's rules for expressions. An expression that is at fault has no type, and nothing more is
//! said of what contains it.

use super::check::Checker;
use super::precedence::surprise;
use super::problem::{Needed, Problem, Rule};
use super::tree::{Base, Expr, ExprKind, Type};
use crate::base::diagnostic::closest;
use crate::base::host::ConsoleUse;
use crate::base::source::Span;
use crate::base::{Literal, Named};

/// What a built-in's parameter takes besides `null`: in words, and as a test.
type Accepts = (&'static str, fn(&Type) -> bool);

const INT: Accepts = ("`int`", |ty| *ty == Base::Int.into());
const STRING: Accepts = ("`string`", |ty| *ty == Base::String.into());

pub(super) const BUILT_INS: [(&str, &[Accepts], Base); 8] = [
    ("print", &[("a type that is no struct or array", |ty| !ty.is_reference())], Base::Void),
    ("input", &[], Base::String),
    (
        "to_string",
        &[("`int`, `double` or `char`", |ty| {
            !ty.is_array && matches!(ty.base, Base::Int | Base::Double | Base::Char)
        })],
        Base::String,
    ),
    (
        "to_int",
        &[("`double` or `string`", |ty| {
            !ty.is_array && matches!(ty.base, Base::Double | Base::String)
        })],
        Base::Int,
    ),
    (
        "to_double",
        &[("`int` or `string`", |ty| !ty.is_array && matches!(ty.base, Base::Int | Base::String))],
        Base::Double,
    ),
    ("length", &[("`string` or an array", |ty| ty.is_array || ty.base == Base::String)], Base::Int),
    ("get", &[INT, STRING], Base::Char),
    ("concat", &[STRING, STRING], Base::String),
];

fn operator_rule(operator: &str) -> Rule {
    match operator {
        "+" | "-" | "*" | "/" => Rule::Arithmetic,
        "==" | "!=" => Rule::Equality,
        "and" => Rule::And,
        "or" => Rule::Or,
        _ => Rule::Order,
    }
}

impl Checker<'_> {
    pub(super) fn mismatch(&mut self, rule: Rule, expr: &Expr, found: Type, needed: Needed) {
        self.fault(
            Problem::Mismatch {
                rule,
                found,
                needed,
                grouping: self.grouping.or_else(|| surprise(expr)),
            },
            expr.span,
        );
    }

    pub(super) fn exactly(&mut self, expr: &Expr, needed: Base, rule: Rule) {
        let needed = Type::from(needed);
        if let Some(found) = self.expr(expr).filter(|found| *found != needed) {
            self.mismatch(rule, expr, found, Needed::Exactly(needed));
        }
    }

    pub(super) fn expr(&mut self, expr: &Expr) -> Option<Type> {
        // Only the start of a chain looks along it.
        let outer = self.grouping;
        let is_continued = std::mem::take(&mut self.is_in_chain) && !expr.is_parenthesized;
        if !is_continued {
            self.grouping = surprise(expr);
            self.warnings.extend(self.grouping.map(|it| Problem::Grouping(it).at(expr.span)));
        }
        let rule = match &expr.kind {
            ExprKind::Literal(_) | ExprKind::Null => "literal",
            ExprKind::Variable(_) => "variable",
            ExprKind::Field(..) => Rule::Field.name(),
            ExprKind::Index(_) => Rule::Index.name(),
            ExprKind::Call(..) => Rule::Call.name(),
            ExprKind::New(_, size) => {
                size.as_ref().map_or(Rule::NewStruct, |_| Rule::NewArray).name()
            }
            ExprKind::Not(_) => Rule::Not.name(),
            ExprKind::Binary(operator, _) => operator_rule(operator).name(),
        };
        let ty = self.apply(
            rule,
            expr.span,
            |checker| checker.by_rule(expr),
            |ty| ty.as_ref().map(Type::to_string).unwrap_or_default(),
        );
        self.grouping = outer;
        ty.inspect(|ty| drop(expr.ty.set(ty.clone())))
    }

    fn by_rule(&mut self, expr: &Expr) -> Option<Type> {
        let base = match &expr.kind {
            ExprKind::Literal(Literal::Int(_)) => Base::Int,
            ExprKind::Literal(Literal::Float(_)) => Base::Double,
            ExprKind::Literal(Literal::Bool(_)) => Base::Bool,
            ExprKind::Literal(Literal::Char(_)) => Base::Char,
            ExprKind::Literal(Literal::String(_)) => Base::String,
            ExprKind::Literal(Literal::Unit) | ExprKind::Null => Base::Void,
            ExprKind::Variable(name) => {
                return self
                    .scopes
                    .iter()
                    .rev()
                    .find_map(|scope| scope.get(name))
                    .cloned()
                    .unwrap_or_else(|| {
                        let similar = closest(
                            name,
                            self.scopes.iter().flat_map(|scope| scope.keys()).map(|it| &**it),
                        )
                        .map(str::to_owned);
                        self.fault(
                            Problem::Unknown {
                                rule: None,
                                noun: "variable",
                                name: name.to_string(),
                                similar,
                            },
                            expr.span,
                        );
                        None
                    });
            }
            ExprKind::Field(owner, field) => return self.field(owner, field),
            ExprKind::Index(parts) => {
                let array = self.expr(&parts[0]);
                self.exactly(&parts[1], Base::Int, Rule::Index);
                self.satisfying(&parts[0], array?, Rule::Index, ("an array", |ty| ty.is_array))?
                    .base
            }
            ExprKind::Call(name, arguments) => return self.call(name, arguments, expr.span),
            ExprKind::New(base, None) => {
                let ty = self.satisfying(
                    expr,
                    base.clone().into(),
                    Rule::NewStruct,
                    ("a struct", Type::is_reference),
                )?;
                return self.value_type(&ty, expr.span, Rule::NewStruct);
            }
            ExprKind::New(base, Some(size)) => {
                self.exactly(size, Base::Int, Rule::NewArray);
                return self.value_type(
                    &Type { base: base.clone(), is_array: true },
                    expr.span,
                    Rule::NewArray,
                );
            }
            ExprKind::Not(operand) => {
                self.is_in_chain = true;
                self.exactly(operand, Base::Bool, Rule::Not);
                Base::Bool
            }
            ExprKind::Binary(operator, operands) => {
                return self.binary(operator_rule(operator), operands);
            }
        };
        Some(base.into())
    }

    fn satisfying(
        &mut self,
        expr: &Expr,
        ty: Type,
        rule: Rule,
        (words, test): Accepts,
    ) -> Option<Type> {
        if test(&ty) {
            return Some(ty);
        }
        self.mismatch(rule, expr, ty, Needed::Kind(words));
        None
    }

    fn binary(&mut self, rule: Rule, [left, right]: &[Expr; 2]) -> Option<Type> {
        let first = self.expr(left);
        self.is_in_chain = true;
        let second = self.expr(right)?;
        let first = first?;
        let accepts: Accepts = match rule {
            Rule::Arithmetic => ("`int` or `double`", |ty| {
                !ty.is_array && matches!(ty.base, Base::Int | Base::Double)
            }),
            Rule::Order => ("`int`, `double`, `char` or `string`", |ty| {
                !ty.is_array
                    && matches!(ty.base, Base::Int | Base::Double | Base::Char | Base::String)
            }),
            Rule::Equality if first.is_void() || second.is_void() => {
                return Some(Base::Bool.into());
            }
            Rule::Equality => ("any type", |_| true),
            _ => ("`bool`", |ty| *ty == Base::Bool.into()),
        };
        let first = self.satisfying(left, first, rule, accepts)?;
        if second != first {
            self.mismatch(rule, right, second, Needed::Exactly(first));
            return None;
        }
        Some(if matches!(rule, Rule::Arithmetic) { first } else { Base::Bool.into() })
    }

    fn field(&mut self, owner: &Expr, Named { name, span }: &Named) -> Option<Type> {
        let found = self.expr(owner)?;
        let ty = self.satisfying(
            owner,
            found,
            Rule::Field,
            ("a struct", |ty| ty.is_reference() && !ty.is_array),
        )?;
        let fields = &self.structs.get(&*ty.to_string())?.fields;
        let field = fields.iter().find(|field| field.name.name == *name);
        if field.is_none() {
            let similar =
                closest(name, fields.iter().map(|field| &*field.name.name)).map(str::to_owned);
            self.fault(Problem::NoField { owner: ty, name: name.to_string(), similar }, *span);
        }
        field.map(|field| field.ty.clone())
    }

    fn call(
        &mut self,
        Named { name, span }: &Named,
        arguments: &[Expr],
        whole: Span,
    ) -> Option<Type> {
        let built_in = BUILT_INS.into_iter().find(|it| it.0 == &**name);
        let function = self.functions.get(&**name).copied();
        let needed =
            built_in.as_ref().map(|it| it.1.len()).or(function.map(|it| it.parameters.len()));
        let problem = match (built_in, function, needed) {
            (_, _, Some(needed)) if needed != arguments.len() => {
                (Problem::Arity { name: name.to_string(), needed, given: arguments.len() }, whole)
            }
            (Some((name, parameters, result)), ..) => {
                self.console_uses.extend(
                    matches!(name, "print" | "input")
                        .then(|| ConsoleUse { function: name, span: *span }),
                );
                for (argument, accepts) in arguments.iter().zip(parameters) {
                    self.expr(argument)
                        .filter(|ty| !ty.is_void())
                        .map(|ty| self.satisfying(argument, ty, Rule::Call, *accepts));
                }
                return Some(result.into());
            }
            (_, Some(function), _) => {
                arguments.iter().zip(&function.parameters).for_each(|(argument, it)| {
                    self.assignable(argument, Some(it.ty.clone()), Rule::Call)
                });
                return Some(function.header.ty.clone());
            }
            _ => {
                let similar =
                    closest(name, self.functions.keys().copied().chain(BUILT_INS.map(|it| it.0)))
                        .map(str::to_owned);
                (
                    Problem::Unknown {
                        rule: Some(Rule::Call),
                        noun: "function",
                        name: name.to_string(),
                        similar,
                    },
                    *span,
                )
            }
        };
        arguments.iter().for_each(|argument| drop(self.expr(argument)));
        self.fault(problem.0, problem.1);
        None
    }
}
