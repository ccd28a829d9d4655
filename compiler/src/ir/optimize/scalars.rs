//! Never builds a block that is only tested and taken apart: its parts stay in variables.
//!
//! If it comes from a call, a copy of the function returns the parts. That is Baker-Finch, Glynn
//! and Peyton Jones, "Constructed Product Result Analysis for Haskell", for sums too.

use foldhash::HashMap;
use microcaml_runtime::Tag;
use microcaml_runtime::library::{int, internal};

use super::layout::{Ends, Form, Layout, all_ends, case_of};
use super::results::Results;
use super::uses::{self, Use, Uses};
use super::{Outlook, Pass, Passes, tidy};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ir::{Expr, Function, Local, Operation, Program, Rep, Statement, Switch, Variable};

/// A block that is in variables.
#[derive(Clone)]
struct Scattered {
    layout: Layout,
    parts: Vec<Local>,
    /// Its constructor, in the arm of a switch that has found that.
    tag: Option<Tag>,
}

struct Replacer<'r> {
    variables: &'r mut Vec<Variable>,
    results: &'r mut Results,
    may_nest: bool,
    uses: Vec<Uses>,
    scattered: HashMap<Local, Scattered>,
    /// The fields that have turned out to be parts.
    aliases: HashMap<Local, Local>,
}

/// Says whether it has copied any function.
pub(super) fn replace_blocks(
    program: &mut Program,
    outlook: &Outlook,
    passes: Passes,
    allowance: usize,
) -> bool {
    // A tuple inside a block is built anew wherever it is read.
    let may_nest = !outlook.tests_identity;
    let mut results =
        Results::new(program, may_nest, if passes.has(Pass::Results) { allowance } else { 0 });
    for function in &mut program.functions {
        if let Some(uses) = uses_if_promising(function) {
            let Function { variables, body, .. } = function;
            let (scattered, aliases) = Default::default();
            let mut replacer =
                Replacer { variables, results: &mut results, may_nest, uses, scattered, aliases };
            replacer.expr(body);
            if !replacer.scattered.is_empty() {
                tidy::tidy(function);
            }
        }
    }
    results.write_copies(program)
}

fn uses_if_promising(function: &Function) -> Option<Vec<Uses>> {
    let locals = &function.variables[function.parameters.len()..];
    locals.iter().find(|own| own.rep == Rep::Boxed)?;
    let mut uses = vec![Uses::default(); function.variables.len()];
    uses::scan(&function.body, &|_| None, &mut |local, used| {
        uses[local.index()] |= if let Use::Own(own) = used { own } else { Uses::ESCAPES };
    });
    uses[function.parameters.len()..].iter().any(|own| is_only_examined(*own)).then_some(uses)
}

fn is_only_examined(uses: Uses) -> bool {
    uses.has_any(Uses::OPENED | Uses::TESTED) && !uses.has_any(Uses::ESCAPES | Uses::APPLIED)
}

impl Scattered {
    /// The form that has a field at `index` here. Without one, that code is never reached.
    fn form(&self, index: usize) -> Option<&Form> {
        let is_it =
            |form: &&Form| self.tag.is_none_or(|tag| form.tag == tag) && index < form.fields.len();
        self.layout.forms.iter().find(is_it)
    }

    fn field(&self, index: usize) -> Expr {
        let Some(form) = self.form(index) else { return Expr::UNIT };
        let before: usize = form.fields[..index].iter().map(|field| field.unwrap_or(1)).sum();
        let parts = &self.parts[usize::from(self.layout.has_cases()) + before..];
        match form.fields[index] {
            Some(width) => Expr::pure(
                Operation::Block(Tag::FIRST),
                Vec::from_iter(parts[..width].iter().copied().map(Expr::read)),
            ),
            None => Expr::read(parts[0]),
        }
    }
}

impl Replacer<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        if !self.aliases.is_empty() && !matches!(expr, Expr::Block(..)) {
            expr.locals_mut(|local, _| *local = self.aliases.get(local).copied().unwrap_or(*local));
        }
        if expr.is_leaf() {
            return;
        }
        if let Some((local, constant, is_same)) = uses::constant_test(expr)
            && let Some(own) = self.scattered.get(&local)
        {
            let test =
                if is_same { &int::equal::PRIMITIVE } else { &internal::int_unequal::PRIMITIVE };
            return *expr = match own.layout.has_cases() {
                true => Expr::pure(
                    Operation::Primitive(test),
                    [Expr::read(own.parts[0]), Expr::Int(constant)],
                ),
                false => Expr::Int((!is_same).into()),
            };
        }
        if let Expr::Operation(Operation::Field(index), operands, _) = expr
            && let [Expr::Read(local, _)] = operands[..]
            && let Some(own) = self.scattered.get(&local)
        {
            return *expr = own.field(*index);
        }
        deep_or_default(|| match expr {
            Expr::Switch(switch) if self.scattered.contains_key(&switch.on) => self.switch(switch),
            Expr::Block(statements, result) => {
                for statement in std::mem::take(statements) {
                    self.statement(statement, statements);
                }
                self.expr(result);
            }
            _ => expr.for_each_child_mut(|child| self.expr(child)),
        });
    }

    fn switch(&mut self, switch: &mut Switch) {
        let local = switch.on;
        let Scattered { layout, parts, tag: outer } = self.scattered[&local].clone();
        let constants = switch.variant.take().map_or(i64::MAX, |variant| variant.constants.into());
        let tag_of = |case: i64| (case >= constants).then(|| Tag((case - constants) as u16));
        if !layout.has_cases() {
            let only = switch
                .arms
                .iter()
                .position(|arm| arm.case.and_then(tag_of) == Some(layout.forms[0].tag));
            switch.arms = vec![switch.arms.swap_remove(only.unwrap_or(switch.arms.len() - 1))];
        }
        switch.on = parts[0];
        for arm in &mut switch.arms {
            let tag = arm.case.and_then(tag_of);
            arm.case = tag.map(case_of).or(arm.case);
            self.scattered.entry(local).and_modify(|own| own.tag = tag.or(outer));
            self.expr(&mut arm.body);
        }
        self.scattered.entry(local).and_modify(|own| own.tag = outer);
    }

    fn statement(&mut self, mut statement: Statement, out: &mut Vec<Statement>) {
        match &mut statement {
            Statement::Let(local, value) => {
                self.expr(value);
                return self.bind(*local, value.take(), out);
            }
            Statement::Do(effect) => self.expr(effect),
            Statement::Unpack { from, fields, .. } => {
                *from = self.aliases.get(from).copied().unwrap_or(*from);
                if let Some(own) = self.scattered.get(from).cloned() {
                    for (index, field) in fields.iter().enumerate() {
                        field.iter().for_each(|field| self.bind_field(*field, &own, index, out));
                    }
                    return;
                }
            }
            Statement::Drop(_) | Statement::Release(_) => {}
        }
        out.push(statement);
    }

    fn bind_field(
        &mut self,
        field: Local,
        whole: &Scattered,
        index: usize,
        out: &mut Vec<Statement>,
    ) {
        let value = whole.field(index);
        if let Expr::Read(part, _) = value {
            let wanted = self.variables[field.index()].rep;
            let rep = &mut self.variables[part.index()].rep;
            // In the other cases it holds `()`, which is no float.
            let has_that_type =
                whole.layout.forms.len() == 1 && (wanted == Rep::Int || !whole.layout.has_cases());
            if *rep == Rep::Boxed && has_that_type {
                *rep = wanted;
            }
            if *rep == wanted || wanted == Rep::Boxed {
                self.aliases.insert(field, part);
                return;
            }
        }
        self.bind(field, value, out);
    }

    fn bind(&mut self, local: Local, mut value: Expr, out: &mut Vec<Statement>) {
        let variable = self.variables[local.index()];
        let is_wanted = is_only_examined(self.uses[local.index()])
            && variable.rep == Rep::Boxed
            && !variable.is_mutable;
        let ends = is_wanted.then(|| Ends::of(&mut value, self.may_nest)).flatten();
        let Some((layout, width)) = ends.and_then(|ends| self.results.layout_for(ends)) else {
            return out.push(Statement::Let(local, value));
        };
        meter::keep_items::<Statement>(4 * width);
        let part = Variable { is_brief: true, ..Variable::new(Rep::Boxed) };
        let parts: Vec<Local> = (0..width).map(|_| part.declare(self.variables)).collect();
        let mut reps = vec![None; width];
        while let Expr::Block(statements, result) = value {
            out.extend(statements);
            value = *result;
        }
        if matches!(value, Expr::Operation(Operation::Block(_) | Operation::Call(_), ..)) {
            let values = self.parts_of(value, &layout, &mut reps);
            out.extend(parts.iter().zip(values).map(|(part, value)| Statement::Let(*part, value)));
        } else {
            for part in &parts[1..] {
                self.variables[part.index()].is_set_later = true;
                out.push(Statement::Let(*part, Expr::UNIT));
            }
            all_ends(&mut value, &mut |end| {
                *end = self.assign(end.take(), &layout, &parts, &mut reps);
                true
            });
            out.push(Statement::Let(parts[0], value));
        }
        reps[0] = if layout.has_cases() { Some(Rep::Int) } else { reps[0] };
        for (part, rep) in parts.iter().zip(reps) {
            self.variables[part.index()].rep = rep.unwrap_or(Rep::Boxed);
        }
        self.scattered.insert(local, Scattered { layout, parts, tag: None });
    }

    /// What stands for `end`: it sets all the `parts` but the first, which is its value.
    fn assign(
        &mut self,
        end: Expr,
        layout: &Layout,
        parts: &[Local],
        reps: &mut [Option<Rep>],
    ) -> Expr {
        let mut values = self.parts_of(end, layout, reps);
        meter::keep_items::<Statement>(2 * values.len());
        let mut first = values.remove(0);
        let mut statements = Vec::new();
        if !values.is_empty() && !matches!(first, Expr::Int(_)) {
            let rep = if layout.has_cases() { Rep::Int } else { first.rep(self.variables) };
            let held = Variable::new(rep).declare(self.variables);
            statements.push(Statement::Let(held, std::mem::replace(&mut first, Expr::read(held))));
        }
        statements.extend(
            parts[1..].iter().zip(values).map(|(part, value)| Statement::assign(*part, value)),
        );
        Expr::block(statements, first)
    }

    /// Also narrows `reps` to what can hold those values too.
    fn parts_of(&mut self, end: Expr, layout: &Layout, reps: &mut [Option<Rep>]) -> Vec<Expr> {
        let values = match end {
            Expr::Operation(Operation::Call(id), operands, site) => {
                let copy = self.results.copy_of(id, layout);
                let received = (0..reps.len() as u8 - 1)
                    .map(|index| Expr::pure(Operation::Receive(index), []));
                [Expr::Operation(Operation::Call(copy), operands, site)]
                    .into_iter()
                    .chain(received)
                    .collect()
            }
            _ => layout.parts_of(end),
        };
        for (rep, value) in reps.iter_mut().zip(&values) {
            let own = value.rep(self.variables);
            *rep = Some(if rep.is_none_or(|rep| rep == own) { own } else { Rep::Boxed });
        }
        values
    }
}
