//! Writes operations as Rust: calls of the library's own functions, with unboxed arguments.

use microcaml_runtime::code::{FunctionId, Global};
use microcaml_runtime::library::{Passing, Primitive, internal};

use super::body::{Writer, statement};
use super::operand::{Form, Operand};
use super::slots::Access;
use crate::ir::{Expr, Operation, Site, Usage};

/// Where the runtime's library is, as the generated module names it.
pub fn primitive_path(primitive: &Primitive) -> String {
    primitive.path.replacen("microcaml_runtime", "rt", 1)
}

fn form_of(passing: Passing) -> Form {
    match passing {
        Passing::Unit | Passing::Int | Passing::Char => Form::Int,
        Passing::Float => Form::Float,
        Passing::Bool => Form::Bool,
        Passing::Bytes | Passing::Borrowed => Form::Borrowed,
        Passing::Owned => Form::Owned,
    }
}

/// The room that a call at `site` has.
fn room_at(site: Site) -> String {
    if site.levels == 0 { "inner".to_owned() } else { format!("inner.below({})", site.levels) }
}

fn text_of(operand: &Expr) -> Option<&[u8]> {
    match operand {
        Expr::Text(text) => Some(text),
        Expr::Operation(Operation::Constant(_), value, _) => text_of(&value[0]),
        _ => None,
    }
}

fn is_last_use(operand: &Expr) -> bool {
    matches!(operand, Expr::Read(_, Usage::Last))
}

impl Writer<'_> {
    /// The code of each operand, once all that must happen first has been written.
    pub(super) fn operands(
        &mut self,
        operands: &[&Expr],
        form: impl Fn(usize) -> Form,
    ) -> Vec<String> {
        let last_complex = operands.iter().rposition(|operand| {
            operand.root().is_none()
                && !matches!(operand, Expr::Int(_) | Expr::Float(_) | Expr::Text(_))
        });
        let last_assigning = operands.iter().rposition(|operand| operand.may_assign());
        let any_moves = operands.iter().any(|operand| match operand {
            Expr::Operation(Operation::Field(_), whole, _) => whole.iter().any(is_last_use),
            _ => is_last_use(operand),
        });
        let mut evaluate = |(index, operand): (usize, &&Expr)| {
            let value = self.value(operand, Some(form(index)));
            let form = form(index);
            // A block may end by reading a variable that another operand moves or changes.
            let is_at_risk = match operand {
                _ if self.function.is_direct(operand) => false,
                Expr::Block(..) => any_moves || Some(index) < last_complex,
                _ => operand.root().is_some() && Some(index) < last_assigning,
            };
            let held = if form == Form::Borrowed { Form::Owned } else { form };
            if is_at_risk {
                self.temporary(&value.into(held), held).into(form)
            } else {
                value.into(form)
            }
        };
        operands.iter().enumerate().map(&mut evaluate).collect()
    }

    fn all_owned(&mut self, operands: &[&Expr]) -> String {
        self.operands(operands, |_| Form::Owned).join(", ")
    }

    pub(super) fn operation(
        &mut self,
        operation: Operation,
        operands: &[Expr],
        site: Site,
        wanted: Option<Form>,
    ) -> Operand {
        let all: Vec<&Expr> = operands.iter().collect();
        if let Some(access) = Access::of(operation) {
            return self.access(access, &all, site, wanted);
        }
        let code = match operation {
            Operation::Block(tag) => {
                format!("rt::Value::block(rt::Tag({}), [{}])", tag.0, self.all_owned(&all))
            }
            Operation::Slots => format!("rt::Value::slots_from(&mut [{}])", self.all_owned(&all)),
            Operation::Floats => {
                format!("rt::Value::floats([{}])", self.operands(&all, |_| Form::Float).join(", "))
            }
            Operation::Closure(id) => {
                let number = self.plan.graph.closures.binary_search(&id).unwrap_or_default();
                format!(
                    "rt::Value::block(rt::Tag::CLOSURE, [rt::Value::int({number}), {}])",
                    self.all_owned(&all)
                )
            }
            Operation::Field(index) => match operands {
                [Expr::Read(local, _)] => {
                    return Operand::new(
                        format!(
                            "{}.field({index})",
                            self.read(*local, Usage::Keep).into(Form::Borrowed)
                        ),
                        Form::Borrowed,
                    );
                }
                _ => format!("{}.field({index}).clone()", self.code(all[0], Form::Borrowed)),
            },
            Operation::GetSlot(_)
            | Operation::SetSlot(_)
            | Operation::GetFloat(_)
            | Operation::SetFloat(_) => unreachable!("it is an access"),
            Operation::GetGlobal(Global(number)) => {
                return self
                    .temporary(&format!("vm.global(rt::code::Global({number}))"), Form::Borrowed);
            }
            Operation::Constant(global) => return self.constant(global, all[0]),
            Operation::Take(local) => format!("v{}.take()", local.0),
            Operation::Receive(index) => format!("vm.receive({index})"),
            Operation::Give => {
                let form = Form::of(self.plan.result(self.id), false);
                let parts =
                    self.operands(&all, |index| if index == 0 { form } else { Form::Owned });
                let first = self.temporary(&parts[0], form);
                for (index, part) in parts[1..].iter().enumerate() {
                    statement!(self, "vm.give({index}, {part});");
                }
                return first;
            }
            Operation::Leave => {
                let call = self.tail_apply("leave(vm", &all, site);
                statement!(self, "return Err({call});");
                return Operand::unit();
            }
            Operation::SetGlobal(global) => {
                let value = self.all_owned(&all);
                statement!(self, "vm.set_global(rt::code::Global({}), {value});", global.0);
                return Operand::unit();
            }
            Operation::Assign(local) => {
                let value = self.code(all[0], self.form_of(local));
                statement!(self, "v{} = {value};", local.0);
                return Operand::unit();
            }
            Operation::Primitive(primitive) => return self.primitive(primitive, &all, site),
            Operation::Call(id) => return self.call(id, &all, site),
            Operation::Apply => {
                let parts = self.operands(&all, |_| Form::Owned);
                let (room, arguments) = (room_at(site), parts[1..].join(", "));
                self.checked(
                    &format!("rt::native::apply(vm, {room}, {}, [{arguments}])", parts[0]),
                    site,
                )
            }
        };
        self.temporary(&code, Form::Owned)
    }

    fn constant(&mut self, Global(number): Global, value: &Expr) -> Operand {
        let global = format!("rt::code::Global({number})");
        statement!(
            self,
            "let g{number} = match vm.try_global({global}) {{ Some(built) => built, None => {{"
        );
        let value = self.code(value, Form::Owned);
        statement!(self, "vm.set_global({global}, {value}) }} }};");
        Operand::new(format!("g{number}"), Form::Borrowed)
    }

    /// The call that starts with `opening`, of the runtime's function for an application in tail position.
    fn tail_apply(&mut self, opening: &str, operands: &[&Expr], site: Site) -> String {
        let parts = self.operands(operands, |_| Form::Owned);
        let place = self.plan.place(self.id, site);
        format!("rt::native::{opening}, {}, [{}], {place})", parts[0], parts[1..].join(", "))
    }

    fn primitive(&mut self, primitive: &Primitive, operands: &[&Expr], site: Site) -> Operand {
        // A string constant is passed as Rust's own, and never becomes a value.
        let literal = |index: usize| {
            let text = text_of(operands[index])
                .filter(|_| primitive.parameters[index] == Passing::Bytes)?;
            Some(format!("b\"{}\"", text.escape_ascii()))
        };
        let evaluated: Vec<&Expr> = (0..operands.len())
            .map(|index| if literal(index).is_some() { &Expr::UNIT } else { operands[index] })
            .collect();
        let codes = self.operands(&evaluated, |index| form_of(primitive.parameters[index]));
        let arguments = codes.into_iter().zip(primitive.parameters).enumerate().map(
            |(index, (code, passing))| match passing {
                Passing::Unit => "()".to_owned(),
                Passing::Char => format!("{code} as u8"),
                Passing::Bytes => literal(index).unwrap_or_else(|| format!("{code}.bytes()")),
                _ => code,
            },
        );
        let arguments: Vec<String> =
            primitive.takes_vm.then(|| "vm".to_owned()).into_iter().chain(arguments).collect();
        if primitive.takes_vm {
            statement!(self, "vm.room = {}.depth();", room_at(site));
        }
        let call = format!("{}({})", primitive_path(primitive), arguments.join(", "));
        // A trail skips the place of what is raised again, so that has one even in the library.
        let call = match *primitive == internal::reraise::PRIMITIVE && !site.is_known() {
            true => format!(
                "{call}.map_err(|unwind| rt::native::at(unwind, {}))",
                self.plan.place(self.id, site)
            ),
            false => call,
        };
        let call = if primitive.can_fail { self.checked(&call, site) } else { call };
        match primitive.result {
            Passing::Unit => {
                statement!(self, "{call};");
                Operand::unit()
            }
            Passing::Char => self.temporary(&format!("({call}) as i64"), Form::Int),
            passing => self.temporary(&call, form_of(passing)),
        }
    }

    fn arguments(&mut self, id: FunctionId, operands: &[&Expr]) -> String {
        let plan = self.plan;
        self.operands(operands, |index| plan.form_of_parameter(id, index))
            .into_iter()
            .map(|code| code + ", ")
            .collect()
    }

    fn call(&mut self, id: FunctionId, operands: &[&Expr], site: Site) -> Operand {
        let name = if self.style.calls_copy && id == self.id { "copy" } else { "function" };
        let room = room_at(site);
        let call = format!("{name}_{}(vm, {room}, {})", id.0, self.arguments(id, operands));
        let form = Form::of(self.plan.result(id), false);
        // What a piece leaves is for the caller of the whole function.
        if !self.plan.graph.may_leave_call[id.index()] || self.plan.program.function(id).is_piece {
            return self.temporary(&self.checked(&call, site), form);
        }
        let settled = Operand::new(
            self.checked(&format!("rt::native::settle(vm, {room}, unwind)"), site),
            Form::Owned,
        )
        .into(form);
        self.temporary(
            &format!("match {call} {{ Ok(value) => value, Err(unwind) => {settled} }}"),
            form,
        )
    }

    /// Writes a call in tail position, and says whether `operation` was one.
    pub(super) fn tail_call(
        &mut self,
        operation: Operation,
        operands: &[Expr],
        site: Site,
    ) -> bool {
        let all: Vec<&Expr> = operands.iter().collect();
        let graph = &self.plan.graph;
        match operation {
            Operation::Call(id) if self.plan.program.function(id).is_piece => return false,
            Operation::Call(id)
                if graph.group_of[id.index()] == graph.group_of[self.id.index()] =>
            {
                let arguments = self.arguments(id, &all);
                match graph.groups[graph.group_of[id.index()]][..] {
                    [_] => statement!(self, "({}) = ({arguments});", self.plan.names(id)),
                    ref group => {
                        statement!(self, "call = Call{}::To{}({arguments});", group[0].0, id.0)
                    }
                }
                self.tick(site);
                statement!(self, "continue 'again;");
            }
            // No chain of these comes back, so the stack that they use is bounded.
            Operation::Call(id) => {
                let call = format!("function_{}(vm, room, {})", id.0, self.arguments(id, &all));
                let unwind = match graph.may_leave_call[id.index()] || !site.is_known() {
                    true => "unwind".to_owned(),
                    false => format!(
                        "rt::native::at_tail_call(unwind, {})",
                        self.plan.place(self.id, site)
                    ),
                };
                let code = format!(
                    "match {call} {{ Ok(value) => value, Err(unwind) => return Err({unwind}) }}"
                );
                let result = self.temporary(&code, Form::of(self.plan.result(id), false));
                statement!(
                    self,
                    "return Ok({});",
                    result.into(Form::of(self.plan.result(self.id), false))
                );
            }
            Operation::Apply => {
                let call = self.tail_apply("tail_apply(vm, room", &all, site);
                let result = self.temporary(&format!("{call}?"), Form::Owned);
                statement!(
                    self,
                    "return Ok({});",
                    result.into(Form::of(self.plan.result(self.id), false))
                );
            }
            _ => return false,
        }
        true
    }
}
