//! Writes a function anew, and folds what is known of its values on the way.
//!
//! This is the walk of Waddell and Dybvig, "Fast and Effective Procedure Inlining". What happens at
//! a call is decided in `inline`, `specialize` and `loops`.

use std::rc::Rc;

use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::{Primitive, character, comparison, control, int, internal};

use super::catalog::Catalog;
use super::facts::{Atom, Fact, KnownClosure};
use super::source::Source;
use crate::base::bounds::try_deep;
use crate::base::meter;
use crate::ir::liveness::MOST_RELEASING;
use crate::ir::site::InliningId;
use crate::ir::{
    Arm, Choice, Expr, Function, Local, Operation, Site, Statement, Switch, Usage, Variable,
};

/// A function may grow by a quarter of its size, within these bounds. So a step stays short.
const LEAST_GROWTH: usize = 700;
const MOST_GROWTH: usize = 2_000;
/// A top level of up to this size may be a rule that its host runs again and again.
const LARGEST_RULE: usize = 150;

/// The source that is being copied, which is the function's own unless a call is being inlined.
pub(super) struct Scope {
    pub(super) source: Rc<Source>,
    /// What each of its variables has become.
    pub(super) atoms: Vec<Atom>,
    pub(super) choices: Vec<(Choice, Choice)>,
    pub(super) inlining: Option<InliningId>,
    /// The levels of depth that the inlined calls around it would have taken.
    pub(super) levels: u8,
}

pub(super) struct Simplifier<'c, 'p> {
    pub(super) catalog: &'c mut Catalog<'p>,
    pub(super) scope: Scope,
    pub(super) variables: Vec<Variable>,
    pub(super) facts: Vec<Option<Fact>>,
    /// For each choice, whether the alternative that is being written fails to it.
    failing: Vec<bool>,
    /// The originals whose bodies are being copied.
    pub(super) active: Vec<FunctionId>,
    pub(super) growth_left: usize,
    /// Whether this code runs only once.
    pub(super) is_cold: bool,
}

/// `None` if it would stay as it is.
pub(super) fn simplify(catalog: &mut Catalog, id: FunctionId) -> Option<Function> {
    let source = catalog.source(id)?.clone();
    let original = &source.original;
    let is_getter = source.arity == 0 && id != catalog.outlook.main;
    if source.generation == 0 && (!original.is_shallow || !original.has_calls || is_getter) {
        return None;
    }
    let is_rule = catalog.outlook.exports.is_empty() && original.size <= LARGEST_RULE;
    let has_room = source.variable_count() + 2 * MOST_GROWTH <= MOST_RELEASING;
    let mut simplifier = Simplifier {
        is_cold: id == catalog.outlook.main && !is_rule,
        catalog,
        scope: Scope::of(source.clone()),
        variables: Vec::with_capacity(source.variable_count()),
        facts: Vec::with_capacity(source.variable_count()),
        failing: Vec::new(),
        active: vec![original.id],
        growth_left: if has_room {
            (original.size / 4).clamp(LEAST_GROWTH, MOST_GROWTH)
        } else {
            0
        },
    };
    let mut function = Function::empty(original.function.name.clone(), original.function.span);
    function.parameters = source.parameters.iter().map(|own| simplifier.bind(own.local)).collect();
    let mut statements = Vec::new();
    let result = simplifier.body(&mut statements);
    function.body = Expr::block(statements, result);
    function.arity = source.arity;
    function.result = original.function.result;
    function.variables = simplifier.variables;
    Some(function)
}

impl Scope {
    pub(super) fn of(source: Rc<Source>) -> Scope {
        let atoms = vec![Atom::Int(0); source.variable_count()];
        Scope { source, atoms, choices: Vec::new(), inlining: None, levels: 0 }
    }
}

/// What must come before an expression's value goes to `out`.
impl Simplifier<'_, '_> {
    pub(super) fn body(&mut self, out: &mut Vec<Statement>) -> Expr {
        let source = self.scope.source.clone();
        meter::keep_items::<Statement>(source.size());
        source.prelude.iter().for_each(|statement| self.statement(statement, out));
        self.expr(&source.original.function.body, out)
    }

    fn scoped(&mut self, expr: &Expr) -> Expr {
        let mut statements = Vec::new();
        let result = self.expr(expr, &mut statements);
        Expr::block(statements, result)
    }

    /// Writes what runs again and again.
    pub(super) fn repeated<R>(&mut self, write: impl FnOnce(&mut Self) -> R) -> R {
        let was_cold = std::mem::replace(&mut self.is_cold, false);
        let result = write(self);
        self.is_cold = was_cold;
        result
    }

    pub(super) fn choice(&mut self) -> Choice {
        self.failing.push(false);
        Choice(self.failing.len() as u32 - 1)
    }

    fn site(&self, site: Site) -> Site {
        site.inlined(self.scope.inlining)
    }

    fn expr(&mut self, expr: &Expr, out: &mut Vec<Statement>) -> Expr {
        match expr {
            Expr::Int(_) | Expr::Float(_) | Expr::Text(_) => expr.clone(),
            Expr::Read(local, _) => self.scope.atoms[local.index()].expr(),
            _ => try_deep(|| self.compound(expr, out)).unwrap_or(Expr::UNIT),
        }
    }

    fn compound(&mut self, expr: &Expr, out: &mut Vec<Statement>) -> Expr {
        match expr {
            Expr::Operation(operation, operands, site) => {
                let mut new = Vec::with_capacity(operands.len());
                for operand in operands {
                    new.push(if new.is_empty() {
                        self.expr(operand, out)
                    } else {
                        self.scoped(operand)
                    });
                }
                self.operation(*operation, new, self.site(*site), out)
            }
            Expr::Block(statements, result) => {
                statements.iter().for_each(|statement| self.statement(statement, out));
                self.expr(result, out)
            }
            Expr::If(parts) => match self.expr(&parts[0], out) {
                Expr::Int(truth) => self.expr(&parts[if truth != 0 { 1 } else { 2 }], out),
                condition => {
                    Expr::conditional(condition, self.scoped(&parts[1]), self.scoped(&parts[2]))
                }
            },
            Expr::Switch(switch) => self.switch(switch, out),
            Expr::First(choice, alternatives) => self.first(*choice, alternatives),
            Expr::Fail(choice) => {
                let new =
                    self.scope.choices.iter().rfind(|(old, _)| meter::spend(1) && old == choice);
                new.map_or(Expr::UNIT, |&(_, new)| {
                    self.failing[new.0 as usize] = true;
                    Expr::Fail(new)
                })
            }
            Expr::Try(parts, exception) => {
                let exception = self.bind(*exception);
                Expr::Try(Box::new(parts.each_ref().map(|part| self.scoped(part))), exception)
            }
            Expr::While(parts, site) => {
                let parts = self.repeated(|this| parts.each_ref().map(|part| this.scoped(part)));
                Expr::While(Box::new(parts), self.site(*site))
            }
            Expr::For { counter, step, parts, turn } => {
                let (first, last) = (self.scoped(&parts[0]), self.scoped(&parts[1]));
                let counter = self.bind(*counter);
                let parts = Box::new([first, last, self.repeated(|this| this.scoped(&parts[2]))]);
                Expr::For { counter, step: *step, parts, turn: turn.map(|site| self.site(site)) }
            }
            Expr::Return(value) => Expr::Return(Box::new(self.scoped(value))),
            _ => unreachable!("a front end writes nothing else"),
        }
    }

    fn operation(
        &mut self,
        operation: Operation,
        mut operands: Vec<Expr>,
        site: Site,
        out: &mut Vec<Statement>,
    ) -> Expr {
        let operation = match operation {
            Operation::Call(id) => return self.call(id, operands, site, false, out),
            Operation::Apply => return self.apply(operands.remove(0), operands, site, out),
            Operation::Closure(id) => return self.closure(id, operands, out),
            Operation::Primitive(primitive) if *primitive == character::code::PRIMITIVE => {
                return operands.remove(0);
            }
            Operation::Primitive(primitive) => {
                if let Some(truth) = self.decide(primitive, &operands) {
                    return Expr::Int(truth.into());
                }
                return self.primitive(primitive, operands, site, out);
            }
            Operation::Field(index) if self.is_known_block(&operands[0]) => {
                let whole = self.name_all(&mut operands, out)[0];
                match self.fact(whole) {
                    Some(Fact::Block(_, parts)) if index < parts.len() => {
                        return parts[index].expr();
                    }
                    _ => operation,
                }
            }
            Operation::SetGlobal(global) if self.closure_of(&operands[0]).is_some() => {
                let closure = self.name_all(&mut operands, out)[0];
                if let Some(Fact::Closure(KnownClosure { function, parts })) =
                    self.fact(closure).cloned()
                {
                    let parts =
                        parts.iter().map(|part| part.filter(|own| !matches!(own, Atom::Local(_))));
                    self.catalog
                        .globals
                        .insert(global, KnownClosure { function, parts: parts.collect() });
                }
                operation
            }
            Operation::Take(local) => {
                Operation::Take(self.hold(self.scope.atoms[local.index()], out))
            }
            Operation::Assign(local) => {
                Operation::Assign(self.hold(self.scope.atoms[local.index()], out))
            }
            _ => operation,
        };
        Expr::Operation(operation, operands, site)
    }

    /// The answer of a test whose operands are known.
    fn decide(&self, primitive: &Primitive, operands: &[Expr]) -> Option<bool> {
        let is_equal = match *operands {
            [Expr::Int(truth)] => {
                return (*primitive == control::not::PRIMITIVE).then_some(truth == 0);
            }
            [Expr::Int(left), Expr::Int(right)] => left == right,
            [Expr::Read(local, _), Expr::Int(_)] => self.fact(Atom::Local(local)).map(|_| false)?,
            _ => return None,
        };
        if [&comparison::same::PRIMITIVE, &int::equal::PRIMITIVE].contains(&primitive) {
            return Some(is_equal);
        }
        [&comparison::distinct::PRIMITIVE, &internal::int_unequal::PRIMITIVE]
            .contains(&primitive)
            .then_some(!is_equal)
    }

    fn statement(&mut self, statement: &Statement, out: &mut Vec<Statement>) {
        match statement {
            Statement::Let(local, value) => {
                let variable = self.scope.source.variable(*local);
                let value = self.expr(value, out);
                if variable.is_mutable || variable.content.is_some() {
                    return out.push(Statement::Let(self.bind(*local), value));
                }
                self.scope.atoms[local.index()] = self.name(value, variable.rep, out);
            }
            Statement::Do(effect) => {
                let effect = self.expr(effect, out);
                if !matches!(effect, Expr::Int(_) | Expr::Float(_) | Expr::Read(..)) {
                    out.push(Statement::Do(effect));
                }
            }
            Statement::Unpack { from, fields, .. } => {
                self.unpack(self.scope.atoms[from.index()], fields, out)
            }
            Statement::Drop(_) | Statement::Release(_) => {}
        }
    }

    fn unpack(&mut self, whole: Atom, fields: &[Option<Local>], out: &mut Vec<Statement>) {
        if let Some(Fact::Block(_, parts)) = self.fact(whole).cloned()
            && parts.len() == fields.len()
        {
            for (field, part) in fields.iter().zip(&*parts) {
                if let Some(field) = field {
                    self.scope.atoms[field.index()] =
                        self.name(part.expr(), self.scope.source.variable(*field).rep, out);
                }
            }
            return;
        }
        let from = self.hold(whole, out);
        let fields = fields.iter().map(|field| field.map(|own| self.bind(own))).collect();
        out.push(Statement::Unpack { from, usage: Usage::Keep, fields });
    }

    fn switch(&mut self, Switch { on, variant, arms }: &Switch, out: &mut Vec<Statement>) -> Expr {
        let on = self.scope.atoms[on.index()];
        let case = match (on, self.fact(on), variant) {
            (Atom::Int(case), ..) => Some(case),
            (_, Some(Fact::Block(tag, _)), Some(variant)) => {
                Some(i64::from(variant.constants) + i64::from(tag.0))
            }
            _ => None,
        };
        if case.is_some() {
            let arm = arms.iter().find(|arm| arm.case == case).unwrap_or(&arms[arms.len() - 1]);
            return self.expr(&arm.body, out);
        }
        let on = self.hold(on, out);
        let arms = arms.iter().map(|arm| Arm { case: arm.case, body: self.scoped(&arm.body) });
        Expr::Switch(Box::new(Switch { on, variant: *variant, arms: arms.collect() }))
    }

    /// Leaves out the alternatives that always fail, and those that nothing fails to.
    fn first(&mut self, old: Choice, alternatives: &[Expr]) -> Expr {
        let new = self.choice();
        self.scope.choices.push((old, new));
        let mut kept = Vec::new();
        for alternative in alternatives {
            let alternative = self.scoped(alternative);
            if !matches!(alternative, Expr::Fail(choice) if choice == new) {
                kept.push(alternative);
            }
            if !std::mem::take(&mut self.failing[new.0 as usize]) {
                break;
            }
        }
        self.scope.choices.pop();
        // A test that is the only way to the last alternative is a plain conditional.
        if let [Expr::If(parts), last] = &mut kept[..]
            && let Some(side) =
                (1..3).find(|side| matches!(parts[*side], Expr::Fail(choice) if choice == new))
            && ![0, 3 - side].into_iter().any(|other| {
                parts[other]
                    .may_contain(|part| matches!(part, Expr::Fail(choice) if *choice == new))
            })
        {
            parts[side] = last.take();
            kept.pop();
        }
        if kept.len() > 1 { Expr::First(new, kept) } else { kept.pop().unwrap_or(Expr::UNIT) }
    }
}
