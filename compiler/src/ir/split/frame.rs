//! The slots through which the pieces of a function share its variables.

use foldhash::HashMap;
use microcaml_runtime::Tag;
use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::generated;

use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::lift::renumber;
use crate::ir::{Expr, Function, Local, Operation, Program, Rep, Statement, Variable};

/// A slot for each parameter, the signal, and then any others.
pub(super) struct Frame {
    /// The variable that holds it, in each piece.
    own: Local,
    /// The slot that tells a piece's caller which choice the piece has failed to.
    pub(super) signal: usize,
    size: usize,
    variables: Vec<Variable>,
    slots: HashMap<Local, usize>,
}

impl Frame {
    pub(super) fn of(function: &mut Function) -> Frame {
        let mut variables = std::mem::take(&mut function.variables);
        let own = Variable::new(Rep::Boxed).declare(&mut variables);
        let signal = function.parameters.len();
        Frame { own, signal, size: signal + 1, variables, slots: HashMap::default() }
    }

    pub(super) fn local(&mut self, rep: Rep) -> Local {
        Variable::new(rep).declare(&mut self.variables)
    }

    /// Gives the first of `count` new slots.
    pub(super) fn reserve(&mut self, count: usize) -> usize {
        self.size += count;
        self.size - count
    }

    pub(super) fn read(&self) -> Expr {
        Expr::read(self.own)
    }

    pub(super) fn load(&self, slot: usize) -> Expr {
        meter::keep_items::<Expr>(1);
        Expr::pure(Operation::GetSlot(slot), [self.read()])
    }

    pub(super) fn store(&self, slot: usize, value: Expr) -> Statement {
        meter::keep_items::<Expr>(2);
        Statement::Do(Expr::pure(Operation::SetSlot(slot), [self.read(), value]))
    }

    /// Defines the function at `owner`, and its pieces.
    pub(super) fn share(
        mut self,
        program: &mut Program,
        owner: usize,
        mut body: Expr,
        pieces: Vec<(FunctionId, Expr)>,
    ) {
        let parameters = program.functions[owner].parameters.clone();
        self.choose_slots(
            &parameters,
            [&body].into_iter().chain(pieces.iter().map(|(_, body)| body)),
        );
        for (id, mut body) in pieces {
            self.rewrite(&mut body);
            let piece = &mut program.functions[id.index()];
            (piece.parameters, piece.arity, piece.body, piece.is_piece) =
                (vec![self.own], 1, body, true);
            renumber(piece, &self.variables);
        }
        self.rewrite(&mut body);
        let shared = |local: &Local| {
            if self.slots.contains_key(local) { Expr::read(*local) } else { Expr::UNIT }
        };
        let given = match parameters.is_empty() {
            true => Expr::UNIT,
            false => Expr::pure(
                Operation::Block(Tag::FIRST),
                Vec::from_iter(parameters.iter().map(shared)),
            ),
        };
        let operands = [Expr::Int(self.size as i64), given];
        let frame = Expr::primitive(&generated::frame::PRIMITIVE, operands, Span::default());
        let function = &mut program.functions[owner];
        function.body = Expr::block(vec![Statement::Let(self.own, frame)], body);
        renumber(function, &self.variables);
    }

    /// The first of `bodies` is the one that has the `parameters`.
    fn choose_slots<'e>(&mut self, parameters: &[Local], bodies: impl Iterator<Item = &'e Expr>) {
        let mut homes = vec![None; self.variables.len()];
        homes[..parameters.len()].fill(Some(0));
        for (number, body) in bodies.enumerate() {
            body.walk(&mut |expr| {
                expr.locals(|local, _| {
                    let is_shared = *homes[local.index()].get_or_insert(number) != number;
                    if is_shared && *local != self.own && !self.slots.contains_key(local) {
                        let slot = if local.index() < parameters.len() {
                            local.index()
                        } else {
                            self.reserve(1)
                        };
                        self.slots.insert(*local, slot);
                    }
                })
            });
        }
    }

    /// If `local` is shared, replaces it by one of the piece's own, and gives its slot.
    fn make_private(&mut self, local: &mut Local) -> Option<usize> {
        let slot = *self.slots.get(local)?;
        *local = self.local(self.variables[local.index()].rep);
        Some(slot)
    }

    /// The statement that must follow the binding of `local`.
    fn after_binding(&mut self, local: &mut Local) -> Option<Statement> {
        self.make_private(local).map(|slot| self.store(slot, Expr::read(*local)))
    }

    /// The statement that must come before a use of `local`.
    fn before_use(&mut self, local: &mut Local) -> Option<Statement> {
        self.make_private(local).map(|slot| Statement::Let(*local, self.load(slot)))
    }

    fn rewrite(&mut self, expr: &mut Expr) {
        expr.for_each_child_mut(|child| deep_or_default(|| self.rewrite(child)));
        let prefix = |statement: Option<Statement>, expr: &mut Expr| {
            *expr = Expr::block(Vec::from_iter(statement), expr.take());
        };
        match expr {
            Expr::Read(local, _) | Expr::Operation(Operation::Take(local), ..) => {
                if let Some(slot) = self.slots.get(local) {
                    *expr = self.load(*slot);
                }
            }
            Expr::Operation(operation @ Operation::Assign(_), operands, _) => {
                if let Operation::Assign(local) = *operation
                    && let Some(slot) = self.slots.get(&local)
                {
                    *operation = Operation::SetSlot(*slot);
                    operands.insert(0, self.read());
                }
            }
            Expr::Switch(switch) => prefix(self.before_use(&mut switch.on), expr),
            Expr::For { counter, parts, .. } => prefix(self.after_binding(counter), &mut parts[2]),
            Expr::Try(parts, local) | Expr::Each { item: local, parts, .. } => {
                prefix(self.after_binding(local), &mut parts[1])
            }
            Expr::Block(statements, _) => {
                for statement in std::mem::take(statements) {
                    self.rewrite_statement(statement, statements);
                }
            }
            _ => {}
        }
    }

    fn rewrite_statement(&mut self, statement: Statement, statements: &mut Vec<Statement>) {
        match statement {
            Statement::Let(local, value) if self.slots.contains_key(&local) => {
                statements.push(self.store(self.slots[&local], value))
            }
            Statement::Unpack { mut from, usage, mut fields } => {
                statements.extend(self.before_use(&mut from));
                let stores: Vec<_> = fields
                    .iter_mut()
                    .flatten()
                    .filter_map(|field| self.after_binding(field))
                    .collect();
                statements.push(Statement::Unpack { from, usage, fields });
                statements.extend(stores);
            }
            _ => statements.push(statement),
        }
    }
}
