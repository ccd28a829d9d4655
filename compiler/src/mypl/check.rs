//! MyPL's rules for declarations and statements.
//!
//! `Γ ⊢ e : t` says that `e` has type `t`, and `Γ ⊢ s` that `s` is sound. `Γ ⊢ e ≲ t` says that `e`
//! has type `t` or `void`, which is that of `null`. A declaration adds its name to `Γ` for the rest
//! of its block. A rule's number is the one that errors and `explain` give.

use foldhash::{HashMap, HashSet};

use super::built_in::BuiltIn;
use super::problem::{Needed, Problem, Rule};
use super::tree::{
    Base, Declaration, Expr, Function, Program, Statement, StatementKind, Struct, Type,
};
use crate::base::bounds::{deep, deep_or_default};
use crate::base::diagnostic::{Diagnostic, MOST_SHOWN, closest_key, first_few};
use crate::base::host::AccessUse;
use crate::base::order;
use crate::base::source::Span;
use crate::base::{Name, Named, meter};
use crate::explain::Explanation;

/// Far more than are shown, since they are not found in the order of the source.
const MOST_FAULTS: usize = 20 * MOST_SHOWN;

pub(super) struct Checker<'p> {
    pub(super) structs: HashMap<&'p str, &'p Struct>,
    /// By the names of the struct and of the field.
    pub(super) fields: HashMap<(&'p str, &'p str), &'p Declaration>,
    pub(super) functions: HashMap<&'p str, &'p Function>,
    /// The innermost last. A variable whose type is at fault has none.
    pub(super) scopes: Vec<HashMap<Name, Option<Type>>>,
    result: Option<Type>,
    pub(super) faults: Vec<Diagnostic>,
    pub(super) warnings: Vec<Diagnostic>,
    pub(super) console_uses: Vec<AccessUse>,
    /// The operators that may not group as meant, in the chain that is being checked.
    pub(super) grouping: Option<[&'static str; 2]>,
    /// Whether the next expression continues that chain.
    pub(super) is_in_chain: bool,
    trace: Option<&'p mut Explanation>,
}

/// Gives the program's warnings, or its errors.
pub(super) fn check(
    program: &mut Program,
    whole: Span,
    trace: Option<&mut Explanation>,
) -> Result<Vec<Diagnostic>, Vec<Diagnostic>> {
    let mut checker = Checker {
        structs: program
            .structs
            .iter()
            .rev()
            .map(|structure| (&*structure.name.name, structure))
            .collect(),
        functions: program
            .functions
            .iter()
            .rev()
            .map(|function| (&*function.header.name.name, function))
            .collect(),
        fields: program.fields().map(|(names, (_, field))| (names, field)).collect(),
        scopes: Vec::new(),
        result: None,
        faults: Vec::new(),
        warnings: Vec::new(),
        console_uses: Vec::new(),
        grouping: None,
        is_in_chain: false,
        trace,
    };
    checker.report_repeats("struct", program.structs.iter().map(|structure| &structure.name));
    checker
        .report_repeats("function", program.functions.iter().map(|function| &function.header.name));
    program.structs.iter().for_each(|declaration| checker.structure(declaration));
    program.functions.iter().for_each(|function| checker.function(function));
    match checker.functions.get("main") {
        Some(main) if main.header.ty.is_void() && main.parameters.is_empty() => {}
        Some(main) => {
            checker.fault(Problem::WrongMain, main.header.type_span.to(main.header.name.span))
        }
        None => checker.fault(Problem::NoMain, Span { end: whole.start, ..whole }),
    }
    let Checker { mut faults, warnings, console_uses, .. } = checker;
    program.console_uses = console_uses;
    order::sort_by_key(&mut faults, |fault| fault.labels[0].span.start);
    faults.extend(meter::verdict(Span { end: whole.start, ..whole }).err());
    if faults.is_empty() { Ok(warnings) } else { Err(faults) }
}

impl Checker<'_> {
    pub(super) fn fault(&mut self, problem: Problem, span: Span) {
        if self.faults.len() < MOST_FAULTS && !meter::is_spent() {
            self.faults.extend(first_few([problem.at(span)]));
        }
    }

    /// Runs `premises`, and records for `explain` that `rule` was applied at `span`.
    pub(super) fn apply<R>(
        &mut self,
        rule: &'static str,
        span: Span,
        premises: impl FnOnce(&mut Self) -> R,
        shown: impl FnOnce(&R) -> String,
    ) -> R {
        let first_premise = self.trace.as_ref().map_or(0, |trace| trace.roots.len());
        let result = deep(|| premises(self));
        if let Some(trace) = &mut self.trace {
            trace.conclude(first_premise, rule, span, shown(&result), Vec::new());
        }
        result
    }

    fn apply_rule(&mut self, rule: Rule, span: Span, premises: impl FnOnce(&mut Self)) {
        self.apply(rule.name(), span, premises, |()| String::new());
    }

    fn report_repeats<'n>(&mut self, noun: &'static str, names: impl Iterator<Item = &'n Named>) {
        let mut seen = HashSet::default();
        for Named { name, span } in names.filter(|named| !seen.insert(&named.name)) {
            self.fault(Problem::Redeclared { noun, name: name.to_string() }, *span);
        }
    }

    /// `ty`, if it is a type that values can have.
    pub(super) fn value_type(&mut self, ty: &Type, span: Span, rule: Rule) -> Option<Type> {
        match &ty.base {
            Base::Void => self.fault(Problem::Void(rule), span),
            Base::Struct(name) if !self.structs.contains_key(&**name) => {
                let similar = closest_key(
                    name,
                    self.structs.keys().copied().chain(["int", "double", "bool", "char", "string"]),
                );
                self.fault(
                    Problem::Unknown {
                        rule: Some(rule),
                        noun: "type",
                        name: name.to_string(),
                        similar,
                    },
                    span,
                );
            }
            _ => return Some(ty.clone()),
        }
        None
    }

    /// A field or a parameter. An array has a rule of its own.
    fn member(
        &mut self,
        Declaration { ty, type_span, name }: &Declaration,
        [plain, array]: [Rule; 2],
    ) -> Option<Type> {
        match ty.is_array {
            true => self.apply(
                array.name(),
                type_span.to(name.span),
                |checker| checker.value_type(ty, *type_span, array),
                |_| ty.to_string(),
            ),
            false => self.value_type(ty, *type_span, plain),
        }
    }

    /// ```text
    /// each tᵢ is a type of values
    /// ──────────────────────────────── 15, 25
    /// Γ ⊢ struct S { t₁ x₁, …, tₙ xₙ }
    /// ```
    fn structure(&mut self, Struct { name, fields }: &Struct) {
        self.report_repeats("field", fields.iter().map(|field| &field.name));
        self.apply_rule(Rule::Struct, name.span, |checker| {
            fields
                .iter()
                .for_each(|field| drop(checker.member(field, [Rule::Struct, Rule::ArrayField])));
        });
    }

    /// ```text
    /// each tᵢ is a type of values    t is one, or void    Γ, xᵢ : tᵢ, return : t ⊢ body
    /// ───────────────────────────────────────────────────────────────────────────────── 18, 26, 27
    /// Γ ⊢ t f(t₁ x₁, …, tₙ xₙ) { body }
    /// ```
    fn function(&mut self, function @ Function { header, parameters, body }: &Function) {
        if BuiltIn::named(&header.name.name).is_some() {
            self.fault(Problem::BuiltIn(header.name.name.to_string()), header.name.span);
        }
        self.report_repeats("parameter", parameters.iter().map(|parameter| &parameter.name));
        let premises = |checker: &mut Self| {
            checker.result = if header.ty.is_void() {
                Some(header.ty.clone())
            } else {
                checker.member(header, [Rule::Function, Rule::ArrayResult])
            };
            let scope = parameters
                .iter()
                .map(|parameter| {
                    (
                        parameter.name.name.clone(),
                        checker.member(parameter, [Rule::Function, Rule::ArrayParameter]),
                    )
                })
                .collect();
            checker.block(scope, body);
        };
        self.apply(Rule::Function.name(), header.name.span, premises, |()| function.type_text());
    }

    fn block(&mut self, scope: HashMap<Name, Option<Type>>, statements: &[Statement]) {
        self.scopes.push(scope);
        statements.iter().for_each(|statement| deep_or_default(|| self.statement(statement, None)));
        self.scopes.pop();
    }

    /// Requires `value` to have type `target`, or to be `null`.
    pub(super) fn assignable(&mut self, value: &Expr, target: Option<Type>, rule: Rule) {
        if let (Some(found), Some(target)) = (self.expr(value), target)
            && found != target
            && !found.is_void()
        {
            self.mismatch(rule, value, found, Needed::Exactly(target));
        }
    }

    /// ```text
    /// Γ ⊢ c : bool    Γ ⊢ body
    /// ──────────────────────── 9
    /// Γ ⊢ while (c) { body }
    ///
    /// Γ ⊢ cᵢ : bool    Γ ⊢ bodyᵢ
    /// ────────────────────────────────────────────────────────── 13, 14
    /// Γ ⊢ if (c₁) { body₁ } elseif (c₂) { body₂ } else { body₃ }
    ///
    /// Γ ⊢ t x = e    Γ, x : t ⊢ c : bool    Γ, x : t ⊢ step    Γ, x : t ⊢ body
    /// ──────────────────────────────────────────────────────────────────────── 11
    /// Γ ⊢ for (t x = e; c; step) { body }
    /// ```
    fn condition(&mut self, condition: &Expr, rule: Rule) {
        self.apply_rule(rule, condition.span, |checker| {
            checker.exactly(condition, Base::Bool, rule)
        });
    }

    /// ```text
    /// t is a type of values    Γ ⊢ e ≲ t    x is new in its block
    /// ─────────────────────────────────────────────────────────── 7, 10, 21
    /// Γ ⊢ t x = e
    /// ```
    fn variable(
        &mut self,
        Declaration { ty, type_span, name }: &Declaration,
        value: &Expr,
        span: Span,
        in_for: Option<Rule>,
    ) {
        let rule = in_for.unwrap_or(if ty.is_array { Rule::ArrayVariable } else { Rule::Variable });
        let ty = self.value_type(ty, *type_span, rule);
        self.apply_rule(rule, span, |checker| checker.assignable(value, ty.clone(), rule));
        let hidden = self.scopes.last_mut().and_then(|scope| scope.insert(name.name.clone(), ty));
        if hidden.is_some() {
            let noun = "variable or parameter";
            self.fault(Problem::Redeclared { noun, name: name.name.to_string() }, name.span);
        }
    }

    /// ```text
    /// Γ ⊢ path : t    Γ ⊢ e ≲ t
    /// ───────────────────────── 8, 12, 22
    /// Γ ⊢ path = e
    /// ```
    fn assignment(&mut self, path: &Expr, value: &Expr, span: Span, in_for: Option<Rule>) {
        let first_premise = self.trace.as_ref().map_or(0, |trace| trace.roots.len());
        let target = self.expr(path);
        let is_array = target.as_ref().is_some_and(|ty| ty.is_array);
        let rule =
            in_for.unwrap_or(if is_array { Rule::ArrayAssignment } else { Rule::Assignment });
        self.assignable(value, target, rule);
        if let Some(trace) = &mut self.trace {
            trace.conclude(first_premise, rule.name(), span, String::new(), Vec::new());
        }
    }

    /// ```text
    /// Γ(return) = t    Γ ⊢ e ≲ t
    /// ────────────────────────── 20
    /// Γ ⊢ return e
    /// ```
    fn result(&mut self, value: &Expr, span: Span) {
        self.apply_rule(Rule::Return, span, |checker| {
            checker.assignable(value, checker.result.clone(), Rule::Return)
        });
    }

    /// `in_for` is the rule that applies in place of the usual one, in the header of a `for`.
    fn statement(&mut self, Statement { kind, span }: &Statement, in_for: Option<Rule>) {
        match kind {
            StatementKind::Declare(declaration, value) => {
                self.variable(declaration, value, *span, in_for)
            }
            StatementKind::Assign(path, value) => self.assignment(path, value, *span, in_for),
            StatementKind::Call(call) => drop(self.expr(call)),
            StatementKind::Return(value) => self.result(value, *span),
            StatementKind::If(branches, otherwise) => {
                for (index, (condition, body)) in branches.iter().enumerate() {
                    self.condition(condition, if index == 0 { Rule::If } else { Rule::ElseIf });
                    self.block(HashMap::default(), body);
                }
                self.block(HashMap::default(), otherwise);
            }
            StatementKind::While(condition, body) => {
                self.condition(condition, Rule::While);
                self.block(HashMap::default(), body);
            }
            StatementKind::For { start, condition, step, body } => {
                self.scopes.push(HashMap::default());
                self.statement(start, Some(Rule::ForStart));
                self.condition(condition, Rule::ForCondition);
                self.statement(step, Some(Rule::ForStep));
                self.block(HashMap::default(), body);
                self.scopes.pop();
            }
        }
    }
}
