//! Instructions for operations: arithmetic, data and calls.

use microcaml_runtime::Tag;
use microcaml_runtime::code::{Address, FunctionId, Instruction as I, Register};
use microcaml_runtime::library::Primitive;

use super::branch::UNKNOWN;
use super::{Destination, Emitter};
use crate::base::meter;
use crate::base::order;
use crate::ir::{Expr, Operation, Rep, Site, Usage};

pub(super) fn small_constant(expr: &Expr) -> Option<i32> {
    if let Expr::Int(number) = expr { i32::try_from(*number).ok() } else { None }
}

impl Emitter<'_> {
    pub(super) fn operation(
        &mut self,
        operation: Operation,
        operands: &[Expr],
        site: Site,
        destination: Destination,
    ) {
        let all: Vec<&Expr> = operands.iter().collect();
        let count = operands.len() as u32;
        let nowhere = Site::default();
        match (operation, operands) {
            (Operation::Block(tag), [field]) => {
                let [from] = self.owned_operands([field]);
                self.produce(destination, nowhere, |to| I::Single { tag, to, from });
            }
            (Operation::Block(tag), [left, right]) => {
                let [left, right] = self.owned_operands([left, right]);
                self.produce(destination, nowhere, |to| I::Pair { tag, to, left, right });
            }
            (Operation::Block(tag), _) => {
                let first = self.arguments(&all, destination);
                self.produce(destination, nowhere, |to| I::Block { tag, to, first, count });
            }
            (Operation::Closure(id), _) => {
                let number = Expr::Int(id.0.into());
                let first = self.arguments(&[&[&number], &all[..]].concat(), destination);
                self.produce(destination, nowhere, |to| I::Block {
                    tag: Tag::CLOSURE,
                    to,
                    first,
                    count: count + 1,
                });
            }
            (Operation::Slots | Operation::Floats, _) => {
                let first = self.arguments(&all, destination);
                self.produce(destination, nowhere, |to| I::Slots { to, first, count });
            }
            (
                Operation::Field(index) | Operation::GetSlot(index) | Operation::GetFloat(index),
                _,
            ) => {
                let [from] = self.operands([(all[0], Rep::Boxed)]);
                let index = index as u32;
                let is_frozen = matches!(operation, Operation::Field(_));
                self.produce(destination, nowhere, |to| {
                    if is_frozen {
                        I::Field { to, from, index }
                    } else {
                        I::GetSlot { to, from, index }
                    }
                });
            }
            (Operation::GetGlobal(global), _) => {
                self.produce(destination, nowhere, |to| I::GetGlobal { to, global })
            }
            (Operation::SetSlot(index) | Operation::SetFloat(index), _) => {
                let [object, from] = self.operands([(all[0], Rep::Boxed), (all[1], Rep::Boxed)]);
                self.push(I::SetSlot { object, index: index as u32, from });
                self.expr(&Expr::UNIT, destination);
            }
            (Operation::SetGlobal(global), _) => {
                let [from] = self.owned_operands([all[0]]);
                self.push(I::SetGlobal { global, from });
                self.expr(&Expr::UNIT, destination);
            }
            (Operation::Assign(local), _) => {
                self.expr(all[0], Destination::Variable(self.register(local)));
                self.expr(&Expr::UNIT, destination);
            }
            (Operation::Take(local), _) => self.deliver(self.register(local), destination),
            (Operation::Constant(global), _) => {
                let to = match destination {
                    Destination::Fresh(register) => register,
                    _ => self.allocate(),
                };
                let built = self.push(I::Constant { to, global, target: UNKNOWN });
                self.expr(all[0], Destination::Fresh(to));
                self.push(I::SetGlobal { global, from: to });
                self.push(I::GetGlobal { to, global });
                self.land(vec![built]);
                self.deliver(to, destination);
            }
            (Operation::Give, _) => self.give(&all, destination),
            (Operation::Receive(index), _) => {
                self.produce(destination, nowhere, |to| I::Receive { index, to })
            }
            (Operation::Leave, _) => unreachable!("only native code is split"),
            (Operation::Primitive(primitive), _) => {
                self.primitive(primitive, operands, site, destination)
            }
            (Operation::Call(id), _) => self.call(id, &all, site, destination),
            (Operation::Apply, _) => self.apply(all[0], &all[1..], site, destination),
        }
    }

    /// Registers that hold the values of `operands`, and that the instruction may empty.
    fn owned_operands<const N: usize>(&mut self, operands: [&Expr; N]) -> [Register; N] {
        let mut registers = [Register(0); N];
        self.own_all(&operands, &mut registers);
        registers
    }

    fn own_all(&mut self, operands: &[&Expr], registers: &mut [Register]) {
        for is_direct in [false, true] {
            for (index, (register, operand)) in registers.iter_mut().zip(operands).enumerate() {
                *register = match operand {
                    _ if self.function.is_direct(operand) != is_direct => continue,
                    Expr::Read(local, Usage::Last) => self.register(*local),
                    Expr::Operation(Operation::Take(local), ..) if index + 1 == operands.len() => {
                        self.register(*local)
                    }
                    _ => {
                        let register = self.allocate();
                        self.expr(operand, Destination::Fresh(register));
                        register
                    }
                };
            }
        }
    }

    fn give(&mut self, parts: &[&Expr], destination: Destination) {
        let mut registers = vec![Register(0); parts.len()];
        self.own_all(parts, &mut registers);
        for (index, from) in (0..).zip(&registers[1..]) {
            self.push(I::Give { index, from: *from });
        }
        self.deliver(registers[0], destination);
    }

    fn primitive(
        &mut self,
        primitive: &'static Primitive,
        operands: &[Expr],
        site: Site,
        destination: Destination,
    ) {
        type Binary = fn(Register, Register, Register) -> I;
        let name = primitive.name();
        let (make, rep): (Binary, Rep) = match (name, operands) {
            ("+" | "*", [constant, other]) | ("+" | "-" | "*" | "/" | "mod", [other, constant])
                if small_constant(constant).is_some_and(|number| number != i32::MIN) =>
            {
                let [left] = self.operands([(other, Rep::Int)]);
                let right = small_constant(constant).unwrap_or_default();
                return self.produce(destination, site, |to| match name {
                    "+" => I::AddConstant { to, left, right },
                    "-" => I::AddConstant { to, left, right: -right },
                    "*" => I::MultiplyConstant { to, left, right },
                    "/" => I::DivideConstant { to, left, right },
                    _ => I::RemainderConstant { to, left, right },
                });
            }
            ("+", _) => (|to, left, right| I::Add { to, left, right }, Rep::Int),
            ("-", _) => (|to, left, right| I::Subtract { to, left, right }, Rep::Int),
            ("*", _) => (|to, left, right| I::Multiply { to, left, right }, Rep::Int),
            ("/", _) => (|to, left, right| I::Divide { to, left, right }, Rep::Int),
            ("mod", _) => (|to, left, right| I::Remainder { to, left, right }, Rep::Int),
            ("land", _) => (|to, left, right| I::And { to, left, right }, Rep::Int),
            ("lor", _) => (|to, left, right| I::Or { to, left, right }, Rep::Int),
            ("lxor", _) => (|to, left, right| I::Xor { to, left, right }, Rep::Int),
            ("lsl", _) => (|to, left, right| I::ShiftLeft { to, left, right }, Rep::Int),
            ("asr", _) => (|to, left, right| I::ShiftRight { to, left, right }, Rep::Int),
            ("lsr", _) => (|to, left, right| I::ShiftRightLogical { to, left, right }, Rep::Int),
            ("Int.compare", _) => (|to, left, right| I::CompareInts { to, left, right }, Rep::Int),
            ("compare" | "String.compare", _) => {
                (|to, left, right| I::Compare { to, left, right }, Rep::Boxed)
            }
            ("String.get", _) => (|to, text, index| I::GetByte { to, text, index }, Rep::Boxed),
            ("+.", _) => (|to, left, right| I::AddFloat { to, left, right }, Rep::Float),
            ("-.", _) => (|to, left, right| I::SubtractFloat { to, left, right }, Rep::Float),
            ("*.", _) => (|to, left, right| I::MultiplyFloat { to, left, right }, Rep::Float),
            ("/.", _) => (|to, left, right| I::DivideFloat { to, left, right }, Rep::Float),
            ("Array.get", _) => (|to, array, index| I::GetElement { to, array, index }, Rep::Boxed),
            ("Array.set", [array, index, value]) => {
                let [array, index, from] =
                    self.operands([(array, Rep::Boxed), (index, Rep::Int), (value, Rep::Boxed)]);
                self.push_at(I::SetElement { array, index, from }, site);
                return self.expr(&Expr::UNIT, destination);
            }
            ("%append", [item, list]) => {
                let [item, list] = self.owned_operands([item, list]);
                return self.produce(destination, site, |to| I::Append { to, item, list });
            }
            ("float_of_int" | "Array.length" | "String.length", [operand]) => {
                let [from] = self.operands([(operand, Rep::of(primitive.parameters[0]))]);
                return self.produce(destination, Site::default(), |to| match name {
                    "float_of_int" => I::IntToFloat { to, from },
                    "Array.length" => I::ArrayLength { to, from },
                    _ => I::TextLength { to, from },
                });
            }
            _ if super::condition::is_test(primitive, operands) => {
                let if_false = self.test(primitive, operands, site, false);
                return self.either(if_false, &Expr::Int(1), &Expr::Int(0), destination);
            }
            _ => {
                let first = self.arguments(&operands.iter().collect::<Vec<_>>(), destination);
                let primitive = self.primitive_id(primitive);
                self.push_call(I::Primitive { primitive, first }, site);
                return self.deliver(first, destination);
            }
        };
        let [left, right] = self.operands([(&operands[0], rep), (&operands[1], rep)]);
        self.produce(destination, if rep == Rep::Float { Site::default() } else { site }, |to| {
            make(to, left, right)
        });
    }

    fn call(&mut self, id: FunctionId, arguments: &[&Expr], site: Site, destination: Destination) {
        if destination == Destination::Caller && id == self.id {
            return self.restart(arguments, site);
        }
        let first = self.arguments(arguments, destination);
        let entry = Address(id.0);
        if destination == Destination::Caller {
            self.push(I::Shift { first, count: arguments.len() as u32, owned: 0 });
            return self.push_at(I::Goto { entry, frame: 0 }, site);
        }
        self.push_call(I::Call { entry, first, frame: 0 }, site);
        self.deliver(first, destination);
    }

    /// A tail call to the running function. An argument goes straight to its parameter when no
    /// argument after it reads that.
    fn restart(&mut self, arguments: &[&Expr], site: Site) {
        let mut pending: Vec<_> = self.function.parameters.iter().zip(arguments).collect();
        pending.retain(|(parameter, argument)| !matches!(argument, Expr::Read(local, _) if local == *parameter));
        order::sort_by_key(&mut pending, |(_, argument)| self.function.is_direct(argument));
        let mut moves = Vec::new();
        for (index, (parameter, argument)) in pending.iter().enumerate() {
            let mentions_it = |expr: &Expr| {
                let mut is_mentioned = false;
                expr.locals(|local, _| is_mentioned |= meter::spend(1) && local == *parameter);
                is_mentioned
            };
            let to = self.register(**parameter);
            if pending[index + 1..]
                .iter()
                .any(|(_, later)| meter::is_spent() || later.may_contain(mentions_it))
            {
                let from = self.allocate();
                self.expr(argument, Destination::Fresh(from));
                moves.push(I::Move { to, from });
            } else {
                self.expr(argument, Destination::Variable(to));
            }
        }
        self.code.instructions.extend(moves);
        self.push_at(I::Loop { target: self.entry }, site);
    }

    fn apply(
        &mut self,
        function: &Expr,
        arguments: &[&Expr],
        site: Site,
        destination: Destination,
    ) {
        let count = arguments.len() as u32;
        let is_direct = self.function.is_direct(function);
        if let Expr::Operation(Operation::GetGlobal(global), ..) = *function
            && destination != Destination::Caller
        {
            let first = self.arguments(arguments, destination);
            self.push_call(I::ApplyGlobal { global, first, count }, site);
            return self.deliver(first, destination);
        }
        if destination == Destination::Caller {
            // The function goes last, but unless it is direct it is evaluated first.
            let early = (!is_direct).then(|| self.owned_operands([function])[0]);
            let first = self.arguments(arguments, destination);
            let last = Register(first.0 + count);
            match early {
                Some(from) => self.deliver(from, Destination::Fresh(last)),
                None => self.expr(function, Destination::Fresh(last)),
            }
            self.push(I::Shift { first, count: count + 1, owned: 0 });
            return self.push_at(I::GotoClosure { count: count + 1 }, site);
        }
        let function = match function {
            Expr::Read(local, _) if is_direct => self.register(*local),
            _ => {
                let register = self.allocate_holding(Rep::Boxed);
                self.expr(function, Destination::Fresh(register));
                register
            }
        };
        let first = self.arguments(arguments, destination);
        self.push_call(I::Apply { function, first, count }, site);
        self.deliver(first, destination);
    }
}
