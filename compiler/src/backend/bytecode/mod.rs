//! From the IR to the evaluator's instructions.
//!
//! Registers are handed out like a stack, and each expression is told where its value should go,
//! after Dybvig, Hieb and Butler, "Destination-Driven Code Generation".

mod branch;
mod condition;
mod operation;
mod statement;

use foldhash::HashMap;
use microcaml_runtime::code::{
    self, Address, Code, FunctionId, Instruction as I, PrimitiveId, Register, TextId,
};
use microcaml_runtime::library::Primitive;

use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Sources;
use crate::ir::{Choice, Expr, Function, Local, Program, Rep, Site, Usage};

/// Where an expression's value goes.
#[derive(Clone, Copy, PartialEq)]
enum Destination {
    /// A register that holds nothing yet, and can be scratch space meanwhile.
    Fresh(Register),
    /// A register that may still be read, until the value is ready.
    Variable(Register),
    Nowhere,
    Caller,
}

/// Jumps whose target is not known yet.
type Jumps = Vec<Address>;

struct Emitter<'a> {
    code: &'a mut Code,
    primitives: &'a mut Vec<&'static Primitive>,
    sources: &'a Sources,
    program: &'a Program,
    id: FunctionId,
    function: &'a Function,
    entry: Address,
    registers: Vec<Register>,
    /// The first free register.
    top: u32,
    frame: u32,
    /// One more than the last register that may be left referring to the heap.
    owned: u32,
    failures: HashMap<Choice, Jumps>,
    /// For each register, the last instruction that has emptied it.
    emptied_at: Vec<Address>,
}

/// Appends `program` to `code`. `primitives` lists what `code.primitives` must then be given the
/// entries of. If this spends the meter, the program must not run.
pub fn emit(
    program: &Program,
    sources: &Sources,
    code: &mut Code,
    primitives: &mut Vec<&'static Primitive>,
) {
    let start = code.instructions.len();
    for id in program.ids() {
        let function = program.function(id);
        let entry = Address(code.instructions.len() as u32);
        if function.is_removed() {
            code.functions.push(code::Function { entry, arity: 0, frame: 0 });
            continue;
        }
        let registers = vec![Register(0); function.variables.len()];
        let mut emitter = Emitter {
            code,
            primitives,
            sources,
            program,
            id,
            function,
            entry,
            registers,
            top: 0,
            frame: 1,
            owned: 0,
            failures: HashMap::default(),
            emptied_at: Vec::new(),
        };
        for parameter in &function.parameters {
            emitter.bind(*parameter);
        }
        emitter.expr(&function.body, Destination::Caller);
        let frame = emitter.frame;
        let all_owned = emitter.owned;
        for instruction in &mut code.instructions[entry.index()..] {
            if let I::Return { owned, .. } | I::Shift { owned, .. } = instruction {
                *owned = all_owned;
            }
        }
        code.functions.push(code::Function { entry, arity: function.arity as u32, frame });
    }
    // Until now, a call has held its callee's number in place of its entry.
    for instruction in &mut code.instructions[start..] {
        if let I::Call { entry, frame, .. } | I::Goto { entry, frame } = instruction {
            let callee = code.functions[entry.index()];
            *entry = callee.entry;
            *frame = callee.frame;
        }
    }
}

impl Emitter<'_> {
    fn here(&self) -> Address {
        Address(self.code.instructions.len() as u32)
    }

    fn push(&mut self, instruction: I) -> Address {
        let address = self.here();
        let emptied: &[Register] = match &instruction {
            I::CopyMove { second: from, .. } | I::MoveCopy { first: from, .. } => &[*from],
            I::MoveMove { first, second, .. } => &[*first, *second],
            I::Single { from, .. }
            | I::Move { from, .. }
            | I::Unpack { from, .. }
            | I::Give { from, .. } => &[*from],
            I::Pair { left, right, .. } => &[*left, *right],
            _ => &[],
        };
        for register in emptied {
            self.emptied_at.resize(self.emptied_at.len().max(register.index() + 1), Address(0));
            self.emptied_at[register.index()] = address;
        }
        meter::push(&mut self.code.instructions, instruction);
        address
    }

    /// Adds an instruction that can fail.
    fn push_at(&mut self, instruction: I, site: Site) {
        let address = self.push(instruction);
        self.program.add_places(site, self.function, address, self.sources, &mut self.code.places);
    }

    /// Adds a call, inside as many frames as it would have had around it without inlining.
    fn push_call(&mut self, instruction: I, site: Site) {
        let levels = site.levels;
        if levels > 0 {
            self.push_at(I::Nest { levels }, site);
        }
        self.push_at(instruction, site);
        if levels > 0 {
            self.push(I::Unnest { levels });
        }
    }

    fn primitive_id(&mut self, primitive: &'static Primitive) -> PrimitiveId {
        meter::spend(self.primitives.len() / 4);
        let index =
            self.primitives.iter().position(|known| *known == primitive).unwrap_or_else(|| {
                self.primitives.push(primitive);
                self.primitives.len() - 1
            });
        PrimitiveId(index as u32)
    }

    fn allocate(&mut self) -> Register {
        self.top += 1;
        self.frame = self.frame.max(self.top);
        Register(self.top - 1)
    }

    /// A register for a value that stays in it after use.
    fn allocate_holding(&mut self, rep: Rep) -> Register {
        let register = self.allocate();
        self.owned = if rep == Rep::Boxed { self.owned.max(self.top) } else { self.owned };
        register
    }

    fn bind(&mut self, local: Local) -> Register {
        self.registers[local.index()] = self.allocate_holding(self.function.variable(local).rep);
        self.register(local)
    }

    fn register(&self, local: Local) -> Register {
        self.registers[local.index()]
    }

    /// Adds the instruction that `make` gives for the register that `destination` calls for.
    fn produce(&mut self, destination: Destination, site: Site, make: impl FnOnce(Register) -> I) {
        let to = match destination {
            Destination::Fresh(register) | Destination::Variable(register) => register,
            Destination::Nowhere => self.allocate_holding(Rep::Boxed),
            Destination::Caller => Register(0),
        };
        self.push_at(make(to), site);
        if destination == Destination::Caller {
            self.push(I::Return { from: to, owned: 0 });
        }
    }

    /// Moves a value out of the register that it was computed in.
    fn deliver(&mut self, from: Register, destination: Destination) {
        match destination {
            Destination::Fresh(to) | Destination::Variable(to) if to != from => {
                self.push(I::Move { to, from });
            }
            Destination::Caller => {
                self.push(I::Return { from, owned: 0 });
            }
            Destination::Nowhere => self.owned = self.owned.max(from.0 + 1),
            _ => {}
        }
    }

    fn expr(&mut self, expr: &Expr, destination: Destination) {
        let top = self.top;
        let nowhere = Site::default();
        deep_or_default(|| match (expr, destination) {
            (
                Expr::Int(_) | Expr::Float(_) | Expr::Text(_) | Expr::Read(..),
                Destination::Nowhere,
            ) => {}
            (Expr::Int(number), _) => {
                self.produce(destination, nowhere, |to| I::Int { to, number: *number })
            }
            (Expr::Float(number), _) => {
                self.produce(destination, nowhere, |to| I::Float { to, number: *number })
            }
            (Expr::Text(bytes), _) => {
                let text = TextId(self.code.texts.len() as u32);
                meter::keep(64 + bytes.len());
                self.code.texts.push(bytes[..].into());
                self.produce(destination, nowhere, |to| I::Text { to, text });
            }
            (Expr::Read(local, Usage::Last), _) | (Expr::Read(local, _), Destination::Caller) => {
                self.deliver(self.register(*local), destination)
            }
            (Expr::Read(local, Usage::Keep), _) => {
                let from = self.register(*local);
                self.produce(destination, nowhere, |to| I::Copy { to, from });
            }
            (Expr::Operation(operation, operands, site), _) => {
                self.operation(*operation, operands, *site, destination)
            }
            (Expr::Block(statements, result), _) => {
                self.statements(statements, result, destination);
                self.expr(result, destination);
            }
            (Expr::If(parts), _) => self.conditional(parts, destination),
            (Expr::Switch(switch), _) => self.switch(switch, destination),
            (Expr::First(choice, alternatives), _) => {
                self.first(*choice, alternatives, destination)
            }
            (Expr::Fail(choice), _) => {
                let jump = self.jump();
                self.failures.entry(*choice).or_default().push(jump);
            }
            (Expr::Try(parts, exception), _) => self.attempt(parts, *exception, destination),
            (Expr::While(parts, site), _) => self.while_loop(parts, *site, destination),
            (Expr::For { counter, step, parts, turn }, _) => {
                self.for_loop(*counter, *step, parts, *turn, destination)
            }
            (Expr::Each { item, parts, turn, .. }, _) => {
                self.each_loop(*item, parts, *turn, destination)
            }
            (Expr::Return(value), _) => self.expr(value, Destination::Caller),
        });
        self.top = top;
    }

    /// Registers that hold the values of `operands`, which are only read.
    fn operands<const N: usize>(&mut self, operands: [(&Expr, Rep); N]) -> [Register; N] {
        let mut registers = [Register(0); N];
        for is_direct in [false, true] {
            for (index, (operand, rep)) in operands
                .iter()
                .enumerate()
                .filter(|(_, (operand, _))| self.function.is_direct(operand) == is_direct)
            {
                registers[index] = match operand {
                    Expr::Read(local, _)
                        if is_direct
                            || !operands[index + 1..]
                                .iter()
                                .any(|(later, _)| later.may_assign()) =>
                    {
                        self.register(*local)
                    }
                    _ => {
                        let register = self.allocate_holding(*rep);
                        self.expr(operand, Destination::Fresh(register));
                        register
                    }
                };
            }
        }
        registers
    }

    /// Puts the values of `operands` in consecutive registers at the top, and returns the first.
    fn arguments(&mut self, operands: &[&Expr], destination: Destination) -> Register {
        if let Destination::Fresh(register) = destination
            && register.0 + 1 == self.top
        {
            self.top -= 1;
        }
        let first = Register(self.top);
        for operand in operands {
            let register = self.allocate();
            if !self.function.is_direct(operand) {
                self.expr(operand, Destination::Fresh(register));
            }
        }
        let function = self.function;
        let mut direct =
            (first.0..).zip(operands).filter(|(_, operand)| function.is_direct(operand)).peekable();
        while let Some((register, operand)) = direct.next() {
            let to = Register(register);
            let next = direct.next_if(|(next, other)| {
                *next == register + 1
                    && matches!((operand, other), (Expr::Read(..), Expr::Read(..)))
            });
            let (Expr::Read(first, one), Some((_, Expr::Read(second, other)))) = (operand, next)
            else {
                self.expr(operand, Destination::Fresh(to));
                continue;
            };
            let (first, second) = (self.register(*first), self.register(*second));
            self.push(match (one, other) {
                (Usage::Keep, Usage::Keep) => I::CopyCopy { to, first, second },
                (Usage::Keep, Usage::Last) => I::CopyMove { to, first, second },
                (Usage::Last, Usage::Keep) => I::MoveCopy { to, first, second },
                (Usage::Last, Usage::Last) => I::MoveMove { to, first, second },
            });
        }
        // The result needs a register even when there is no argument.
        self.allocate();
        first
    }
}
