//! MyPL's rules for expressions. An expression that is at fault has no type, and nothing more is
//! said of what contains it.

use microcaml_runtime::Access;

use super::built_in::{self, Accepts, BuiltIn};
use super::check::Checker;
use super::precedence::surprise;
use super::problem::{Needed, Problem, Rule};
use super::tree::{Base, Expr, ExprKind, Struct, Type};
use crate::base::diagnostic::{MOST_SHOWN, closest, closest_key};
use crate::base::host::AccessUse;
use crate::base::source::Span;
use crate::base::{Literal, Name, Named, meter};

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
        if let Needed::Exactly(ty) = &needed {
            meter::scan(ty.name_length());
        }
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
        if !meter::spend(8) {
            return None;
        }
        // Only the start of a chain looks along it.
        let outer = self.grouping;
        let is_continued = std::mem::take(&mut self.is_in_chain) && !expr.is_parenthesized;
        if !is_continued {
            self.grouping = surprise(expr);
            self.warnings.extend(
                self.grouping
                    .filter(|_| self.warnings.len() <= MOST_SHOWN)
                    .map(|operators| Problem::Grouping(operators).at(expr.span)),
            );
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
        meter::scan(4 * ty.as_ref().map_or(0, Type::name_length));
        ty.map(|ty| expr.ty.get_or_init(|| ty).clone())
    }

    /// ```text
    /// ─────────── and likewise double, bool, char and string
    /// Γ ⊢ 1 : int
    ///
    /// ───────────────
    /// Γ ⊢ null : void
    /// ```
    fn by_rule(&mut self, expr: &Expr) -> Option<Type> {
        let base = match &expr.kind {
            ExprKind::Literal(Literal::Int(_) | Literal::Sized(..)) => Base::Int,
            ExprKind::Literal(Literal::Float(_)) => Base::Double,
            ExprKind::Literal(Literal::Bool(_)) => Base::Bool,
            ExprKind::Literal(Literal::Char(_)) => Base::Char,
            ExprKind::Literal(Literal::String(_)) => Base::String,
            ExprKind::Literal(Literal::Unit) | ExprKind::Null => Base::Void,
            ExprKind::Variable(name) => return self.lookup(name, expr.span),
            ExprKind::Field(owner, field) => return self.field(owner, field),
            ExprKind::Index(parts) => return self.index(parts),
            ExprKind::Call(name, arguments) => return self.call(name, arguments, expr.span),
            ExprKind::New(base, None) => return self.new_struct(expr, base),
            ExprKind::New(base, Some(size)) => return self.new_array(base, size, expr.span),
            ExprKind::Not(operand) => self.negation(operand),
            ExprKind::Binary(operator, operands) => {
                return self.binary(operator_rule(operator), operands);
            }
        };
        Some(base.into())
    }

    /// ```text
    /// Γ(x) = t
    /// ─────────
    /// Γ ⊢ x : t
    /// ```
    fn lookup(&mut self, name: &Name, span: Span) -> Option<Type> {
        if let Some(ty) = self
            .scopes
            .iter()
            .rev()
            .take_while(|_| meter::scan(name.len()))
            .find_map(|scope| scope.get(name))
        {
            return ty.clone();
        }
        let known = self.scopes.iter().flat_map(|scope| scope.keys()).map(|name| &**name);
        let similar = closest_key(name, known);
        self.fault(
            Problem::Unknown { rule: None, noun: "variable", name: name.to_string(), similar },
            span,
        );
        None
    }

    /// ```text
    /// Γ ⊢ a : array t    Γ ⊢ i : int
    /// ────────────────────────────── 24
    /// Γ ⊢ a[i] : t
    /// ```
    fn index(&mut self, [array, index]: &[Expr; 2]) -> Option<Type> {
        let found = self.expr(array);
        self.exactly(index, Base::Int, Rule::Index);
        let accepts = Accepts { words: "an array", test: |ty| ty.is_array };
        Some(self.satisfying(array, found?, Rule::Index, accepts)?.base.into())
    }

    /// ```text
    /// S is a struct
    /// ───────────── 17
    /// Γ ⊢ new S : S
    /// ```
    fn new_struct(&mut self, expr: &Expr, base: &Base) -> Option<Type> {
        let ty = self.satisfying(expr, base.clone().into(), Rule::NewStruct, Accepts::STRUCT)?;
        self.value_type(&ty, expr.span, Rule::NewStruct)
    }

    /// ```text
    /// t is a type of values    Γ ⊢ n : int
    /// ──────────────────────────────────── 23
    /// Γ ⊢ new t[n] : array t
    /// ```
    fn new_array(&mut self, base: &Base, size: &Expr, span: Span) -> Option<Type> {
        self.exactly(size, Base::Int, Rule::NewArray);
        self.value_type(&Type { base: base.clone(), is_array: true }, span, Rule::NewArray)
    }

    /// ```text
    /// Γ ⊢ e : bool
    /// ──────────────── 6
    /// Γ ⊢ not e : bool
    /// ```
    fn negation(&mut self, operand: &Expr) -> Base {
        self.is_in_chain = true;
        self.exactly(operand, Base::Bool, Rule::Not);
        Base::Bool
    }

    fn satisfying(
        &mut self,
        expr: &Expr,
        ty: Type,
        rule: Rule,
        Accepts { words, test }: Accepts,
    ) -> Option<Type> {
        if test(&ty) {
            return Some(ty);
        }
        self.mismatch(rule, expr, ty, Needed::Kind(words));
        None
    }

    /// ```text
    /// Γ ⊢ a : t    Γ ⊢ b : t    t is int or double
    /// ──────────────────────────────────────────── 1
    /// Γ ⊢ a + b : t
    ///
    /// Γ ⊢ a ≲ t    Γ ⊢ b ≲ t
    /// ────────────────────── 2
    /// Γ ⊢ a == b : bool
    ///
    /// Γ ⊢ a : t    Γ ⊢ b : t    t is int, double, char or string
    /// ────────────────────────────────────────────────────────── 3
    /// Γ ⊢ a < b : bool
    ///
    /// Γ ⊢ a : bool    Γ ⊢ b : bool
    /// ──────────────────────────── 4, and 5 for `or`
    /// Γ ⊢ a and b : bool
    /// ```
    fn binary(&mut self, rule: Rule, [left, right]: &[Expr; 2]) -> Option<Type> {
        let first = self.expr(left);
        self.is_in_chain = true;
        let second = self.expr(right)?;
        let first = first?;
        let accepts = match rule {
            Rule::Arithmetic => Accepts::NUMBER,
            Rule::Order => Accepts::ORDERED,
            Rule::Equality if first.is_void() || second.is_void() => {
                return Some(Base::Bool.into());
            }
            Rule::Equality => Accepts { words: "any type", test: |_| true },
            _ => Accepts::BOOL,
        };
        let first = self.satisfying(left, first, rule, accepts)?;
        if second != first {
            self.mismatch(rule, right, second, Needed::Exactly(first));
            return None;
        }
        Some(if matches!(rule, Rule::Arithmetic) { first } else { Base::Bool.into() })
    }

    /// ```text
    /// Γ ⊢ e : S    S has the field t x
    /// ──────────────────────────────── 16
    /// Γ ⊢ e.x : t
    /// ```
    fn field(&mut self, owner: &Expr, Named { name, span }: &Named) -> Option<Type> {
        let found = self.expr(owner)?;
        let ty = self.satisfying(owner, found, Rule::Field, Accepts::STRUCT)?;
        let Struct { name: owner, fields } = self.structs.get(&*ty.to_string()).copied()?;
        let field = self.fields.get(&(&*owner.name, &**name)).copied();
        if field.is_none() {
            let similar =
                closest(name, fields.iter().map(|field| &*field.name.name)).map(str::to_owned);
            self.fault(Problem::NoField { owner: ty, name: name.to_string(), similar }, *span);
        }
        field.map(|field| field.ty.clone())
    }

    /// For a built-in, each `tᵢ` is any type of the set that its parameter accepts.
    ///
    /// ```text
    /// Γ(f) = (t₁, …, tₙ) → t    Γ ⊢ eᵢ ≲ tᵢ
    /// ───────────────────────────────────── 19
    /// Γ ⊢ f(e₁, …, eₙ) : t
    /// ```
    fn call(
        &mut self,
        Named { name, span }: &Named,
        arguments: &[Expr],
        whole: Span,
    ) -> Option<Type> {
        let built_in = BuiltIn::named(name);
        let function = self.functions.get(&**name).copied();
        let needed = built_in
            .map(|built_in| built_in.parameters.len())
            .or(function.map(|function| function.parameters.len()));
        let (problem, place) = match (built_in, function, needed) {
            (_, _, Some(needed)) if needed != arguments.len() => {
                (Problem::Arity { name: name.to_string(), needed, given: arguments.len() }, whole)
            }
            (Some(&BuiltIn { name, parameters, ref result }), ..) => {
                self.console_uses.extend(matches!(name, "print" | "input").then(|| AccessUse {
                    access: Access::Console,
                    function: name.to_owned(),
                    span: *span,
                }));
                for (argument, accepts) in arguments.iter().zip(parameters) {
                    if let Some(ty) = self.expr(argument).filter(|ty| !ty.is_void()) {
                        self.satisfying(argument, ty, Rule::Call, *accepts);
                    }
                }
                return Some(result.clone().into());
            }
            (_, Some(function), _) => {
                for (argument, parameter) in arguments.iter().zip(&function.parameters) {
                    self.assignable(argument, Some(parameter.ty.clone()), Rule::Call);
                }
                return Some(function.header.ty.clone());
            }
            _ => {
                let similar =
                    closest_key(name, self.functions.keys().copied().chain(built_in::names()));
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
        self.fault(problem, place);
        None
    }
}
