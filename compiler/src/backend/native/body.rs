//! Writes a function's control flow as flat Rust statements, so that no long program nests deeply.

use std::fmt::Write;

use microcaml_runtime::code::FunctionId;

use super::borrows::{is_consumed, lender};
use super::calls::is_straight;
use super::operand::{Form, Operand};
use super::slots::{View, views};
use super::{Plan, TAKE_FUEL};
use crate::base::bounds::deep;
use crate::base::meter;
use crate::ir::{Arm, Expr, Function, Local, Site, Statement, Switch, Turn, Usage, Variant};

/// Where control goes with an expression's value.
#[derive(Clone, Copy)]
pub(super) enum Exit {
    Return,
    /// Out of the block with this number, with the value in this form or with none.
    Break(usize, Option<Form>),
}

pub(super) struct Writer<'a> {
    pub(super) plan: &'a Plan<'a>,
    pub(super) id: FunctionId,
    pub(super) function: &'a Function,
    text: String,
    names: usize,
    /// For each variable, what of it has a name of its own.
    pub(super) views: Vec<Option<View>>,
    /// For each variable, the length of `text` when it was last moved.
    moved_at: Vec<Option<usize>>,
    /// The block that a failure leaves, inside a `try`.
    handler: Option<usize>,
    pub(super) style: Style,
}

#[derive(Default)]
pub(super) struct Style {
    /// Whether the innermost loop counts its steps in a local `fuel`.
    pub(super) has_fuel: bool,
    /// Whether the function's calls to itself go to its inlined copy.
    pub(super) calls_copy: bool,
}

/// Writes a line of Rust.
macro_rules! statement {
    ($writer:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $writer.push_line(&line)
    }};
}
pub(super) use statement;

impl<'a> Writer<'a> {
    /// The statements of a function, of which the last leaves it.
    pub(super) fn body(plan: &'a Plan<'a>, id: FunctionId, style: Style) -> String {
        let function = plan.program.function(id);
        let mut writer = Writer {
            plan,
            id,
            function,
            text: String::new(),
            names: 0,
            views: views(function),
            moved_at: vec![None; function.variables.len()],
            handler: None,
            style,
        };
        function.parameters.iter().for_each(|parameter| writer.view(*parameter));
        writer.finish(&function.body, Exit::Return);
        writer.text
    }

    pub(super) fn push_line(&mut self, line: &str) {
        meter::keep(2 * line.len());
        let _ = writeln!(self.text, "{line}");
    }

    fn number(&mut self) -> usize {
        self.names += 1;
        self.names
    }

    /// Evaluates `code` now.
    pub(super) fn temporary(&mut self, code: &str, form: Form) -> Operand {
        let number = self.number();
        statement!(self, "let t{number} = {code};");
        Operand::new(format!("t{number}"), form)
    }

    pub(super) fn form_of(&self, local: Local) -> Form {
        Form::of(
            self.function.variable(local).rep,
            self.plan.borrowed[self.id.index()][local.index()],
        )
    }

    /// The code that passes on the failure `unwind`, which happened at `site`.
    pub(super) fn failure(&self, site: Site) -> String {
        let place = site.is_known().then(|| self.plan.place(self.id, site));
        let unwind =
            place.map_or("unwind".to_owned(), |place| format!("rt::native::at(unwind, {place})"));
        self.handler.map_or_else(
            || format!("return Err({unwind})"),
            |block| format!("break 'b{block} {unwind}"),
        )
    }

    /// The code for the value inside `outcome`.
    pub(super) fn checked(&self, outcome: &str, site: Site) -> String {
        format!("match {outcome} {{ Ok(value) => value, Err(unwind) => {} }}", self.failure(site))
    }

    pub(super) fn tick(&mut self, site: Site) {
        match self.style.has_fuel {
            true => {
                statement!(self, "if fuel.burn() {{ {}; }}", self.checked("fuel.refill()", site))
            }
            false => statement!(self, "{};", self.checked("rt::tick()", site)),
        }
    }

    fn count_turn(&mut self, turn: Turn) {
        turn.into_iter().for_each(|site| self.tick(site));
    }

    /// Opens a block for a loop over `parts`, which `write` writes.
    fn in_loop(&mut self, parts: &[Expr], write: impl FnOnce(&mut Self)) -> Operand {
        let outer = std::mem::replace(&mut self.style.has_fuel, parts.iter().all(is_straight));
        statement!(self, "{{ {}", if self.style.has_fuel { TAKE_FUEL } else { "" });
        write(self);
        if self.style.has_fuel {
            statement!(self, "{};", self.checked("fuel.finish()", Site::default()));
        }
        statement!(self, "}}");
        self.style.has_fuel = outer;
        Operand::unit()
    }

    pub(super) fn read(&mut self, local: Local, usage: Usage) -> Operand {
        if usage == Usage::Last {
            self.moved_at[local.index()] = Some(self.text.len());
        }
        match self.form_of(local) {
            Form::Owned if usage == Usage::Keep => {
                Operand::new(format!("(&v{})", local.0), Form::Borrowed)
            }
            form => Operand::new(format!("v{}", local.0), form),
        }
    }

    /// Writes the statements that compute `expr`. `wanted` is only a preference.
    pub(super) fn value(&mut self, expr: &Expr, wanted: Option<Form>) -> Operand {
        deep(|| match expr {
            // A part that its case does not have.
            Expr::Int(0) if wanted == Some(Form::Float) => Operand::new("0_f64", Form::Float),
            Expr::Int(number) => Operand::new(format!("({number}_i64)"), Form::Int),
            Expr::Float(number) => {
                Operand::new(format!("f64::from_bits({})", number.to_bits()), Form::Float)
            }
            Expr::Text(text) => self.temporary(
                &self.checked(
                    &format!("rt::Vm::text(b\"{}\")", text.escape_ascii()),
                    Site::default(),
                ),
                Form::Owned,
            ),
            Expr::Read(local, usage) => self.read(*local, *usage),
            Expr::Operation(operation, operands, site) => {
                self.operation(*operation, operands, *site, wanted)
            }
            Expr::Block(statements, result) => {
                self.statements(statements);
                self.value(result, wanted)
            }
            Expr::While(parts, site) => self.in_loop(&parts[..], |this| {
                statement!(this, "loop {{");
                let block = this.number();
                let condition = this.code(&parts[0], Form::Bool);
                statement!(this, "let c{block} = {condition}; if !c{block} {{ break; }}");
                this.effect(&parts[1]);
                this.tick(*site);
                statement!(this, "}}");
            }),
            Expr::For { counter: Local(counter), step, parts, turn } => {
                let first = self.code(&parts[0], Form::Int);
                statement!(self, "let mut v{counter} = {first};");
                let last = self.code(&parts[1], Form::Int);
                statement!(self, "let l{counter} = {last};");
                self.in_loop(&parts[2..], |this| {
                    let order = if *step > 0 { "<=" } else { ">=" };
                    statement!(this, "if v{counter} {order} l{counter} {{ loop {{");
                    this.effect(&parts[2]);
                    statement!(this, "if v{counter} == l{counter} {{ break; }}");
                    statement!(this, "v{counter} = v{counter}.wrapping_add({step});");
                    this.count_turn(*turn);
                    statement!(this, "}} }}");
                })
            }
            Expr::Each { item: Local(item), consumes, parts, turn } => {
                let list = self.code(&parts[0], Form::Owned);
                let method =
                    if is_consumed(*consumes, &parts[0]) { "into_elements" } else { "elements" };
                self.in_loop(&parts[1..], |this| {
                    statement!(this, "let l{item} = {list}; for v{item} in l{item}.{method}() {{");
                    this.count_turn(*turn);
                    this.view(Local(*item));
                    this.effect(&parts[1]);
                    statement!(this, "}}");
                })
            }
            _ => {
                let block = self.number();
                let is_lent = || {
                    lender(expr, &|local| {
                        Some(self.form_of(local)).filter(|form| *form == Form::Borrowed)
                    })
                    .is_some()
                };
                let form = wanted.map(|form| {
                    if form == Form::Borrowed && !is_lent() { Form::Owned } else { form }
                });
                let ty = form.map_or("()", Form::rust_type).replace("'a ", "");
                statement!(self, "let t{block}: {ty} = 'b{block}: {{");
                self.finish(expr, Exit::Break(block, form));
                statement!(self, "}};");
                form.map_or(Operand::unit(), |form| Operand::new(format!("t{block}"), form))
            }
        })
    }

    pub(super) fn code(&mut self, expr: &Expr, form: Form) -> String {
        self.value(expr, Some(form)).into(form)
    }

    fn effect(&mut self, expr: &Expr) {
        if let Operand { code, form: Form::Owned } = self.value(expr, None) {
            statement!(self, "drop({code});");
        }
    }

    fn statements(&mut self, statements: &[Statement]) {
        let mut start = self.text.len();
        for statement in statements {
            match statement {
                Statement::Release(local) if self.moved_at[local.index()] < Some(start) => {
                    self.drop(*local)
                }
                Statement::Release(_) => {}
                _ => {
                    start = self.text.len();
                    self.statement(statement);
                }
            }
        }
    }

    pub(super) fn drop(&mut self, local: Local) {
        if let Operand { code, form: Form::Owned } = self.read(local, Usage::Last) {
            statement!(self, "drop({code});");
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(local, value) => {
                let code = self.code(value, self.form_of(*local));
                statement!(self, "let mut v{} = {code};", local.0);
                self.view(*local);
            }
            Statement::Do(effect) => self.effect(effect),
            Statement::Drop(local) | Statement::Release(local) => self.drop(*local),
            Statement::Unpack { from, usage, fields } => {
                let number = self.number();
                let whole = self.read(*from, *usage);
                // A number comes here only in code that is never reached.
                let form = if whole.form == Form::Borrowed { Form::Borrowed } else { Form::Owned };
                let names: String =
                    (0..fields.len()).map(|index| format!("f{number}_{index}, ")).collect();
                statement!(
                    self,
                    "let [{names}] = {}.{}();",
                    whole.into(form),
                    if form == Form::Owned { "unpack" } else { "view" }
                );
                for (index, field) in fields.iter().enumerate() {
                    let name = format!("f{number}_{index}");
                    match field {
                        Some(field) => statement!(
                            self,
                            "let v{} = {};",
                            field.0,
                            Operand::new(name, form).into(self.form_of(*field))
                        ),
                        None if form == Form::Owned => statement!(self, "drop({name});"),
                        None => {}
                    }
                }
                fields.iter().flatten().for_each(|field| self.view(*field));
            }
        }
    }

    /// Writes the statements that compute `expr` and leave by `exit`. Control never falls out.
    fn finish(&mut self, expr: &Expr, exit: Exit) {
        deep(|| match (expr, exit) {
            (Expr::Block(statements, result), _) => {
                self.statements(statements);
                self.finish(result, exit);
            }
            (Expr::If(parts), _) => {
                let number = self.number();
                let condition = self.code(&parts[0], Form::Bool);
                statement!(self, "let c{number} = {condition}; if c{number} {{");
                self.finish(&parts[1], exit);
                statement!(self, "}}");
                self.finish(&parts[2], exit);
            }
            (Expr::Switch(switch), _) => self.switch(switch, exit),
            (Expr::First(choice, alternatives), _) => {
                for alternative in &alternatives[..alternatives.len() - 1] {
                    statement!(self, "'c{}: {{", choice.0);
                    self.finish(alternative, exit);
                    statement!(self, "}}");
                }
                self.finish(&alternatives[alternatives.len() - 1], exit);
            }
            (Expr::Fail(choice), _) => statement!(self, "break 'c{};", choice.0),
            (Expr::Return(value), _) => self.finish(value, Exit::Return),
            (Expr::Try(parts, exception), _) => {
                let block = self.number();
                let outer = self.handler;
                statement!(self, "let unwind: rt::Unwind = 'b{block}: {{");
                self.handler = Some(block);
                self.leave_with(&parts[0], exit);
                self.handler = outer;
                statement!(
                    self,
                    "}};\nlet Some(v{}) = rt::unwind::catch(&unwind) else {{ {} }};",
                    exception.0,
                    self.failure(Site::default())
                );
                self.view(*exception);
                self.finish(&parts[1], exit);
            }
            (Expr::Operation(operation, operands, site), Exit::Return)
                if self.tail_call(*operation, operands, *site) => {}
            _ => self.leave_with(expr, exit),
        })
    }

    fn leave_with(&mut self, expr: &Expr, exit: Exit) {
        match exit {
            Exit::Return => {
                let code = self.code(expr, Form::of(self.plan.result(self.id), false));
                statement!(self, "return Ok({code});");
            }
            Exit::Break(block, Some(form)) => {
                let code = self.code(expr, form);
                statement!(self, "break 'b{block} ({code});");
            }
            Exit::Break(block, None) => {
                self.effect(expr);
                statement!(self, "break 'b{block};");
            }
        }
    }

    fn switch(&mut self, Switch { on, variant, arms }: &Switch, exit: Exit) {
        let value = self.read(*on, Usage::Keep);
        let case = match variant {
            Some(Variant { constants, .. }) if value.form == Form::Borrowed => {
                format!("{}.case({constants})", value.code)
            }
            _ => value.into(Form::Int),
        };
        statement!(self, "match {case} {{");
        for Arm { case, body } in &arms[..arms.len() - 1] {
            statement!(self, "{} => {{", case.unwrap_or_default());
            self.finish(body, exit);
            statement!(self, "}}");
        }
        statement!(self, "_ => {{}} }}");
        self.finish(&arms[arms.len() - 1].body, exit);
    }
}
