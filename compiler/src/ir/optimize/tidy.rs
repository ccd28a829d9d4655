//! Takes out what nothing reads, and puts back in its place a value that was named for one use.

use microcaml_runtime::library::{int, internal};

use super::layout::all_ends;
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ir::{Expr, Function, Local, Mention, Operation, Statement, Variable};

/// A use is looked for this far down.
const DEEPEST_USE: usize = 4;

struct Tidier<'f> {
    variables: &'f [Variable],
    /// How often each variable is mentioned, other than to bind it.
    counts: Vec<u32>,
}

pub(super) fn tidy(function: &mut Function) {
    let mut counts = vec![0; function.variables.len()];
    let mut has_copy = false;
    let is_copy = |statement: &Statement| matches!(statement, Statement::Let(_, Expr::Read(..)));
    function.body.walk(&mut |expr| {
        has_copy |= matches!(expr, Expr::Block(statements, _) if statements.iter().any(is_copy));
        expr.locals(|local, mention| counts[local.index()] += u32::from(mention == Mention::Uses));
    });
    let mut tidier = Tidier { variables: &function.variables, counts };
    if has_copy {
        tidier.rename_copies(&mut function.body);
    }
    tidier.expr(&mut function.body, true);
}

/// Turns a test of which constant an expression gives into that expression, giving truths.
fn decide_at_ends(test: &mut Expr) {
    let Expr::Operation(Operation::Primitive(primitive), operands, _) = test else { return };
    let [tested @ (Expr::If(_) | Expr::Block(..)), Expr::Int(constant)] = &mut operands[..] else {
        return;
    };
    let is_equal = **primitive == int::equal::PRIMITIVE;
    if (is_equal || **primitive == internal::int_unequal::PRIMITIVE)
        && all_ends(tested, &mut |end| matches!(end, Expr::Int(_)))
    {
        all_ends(tested, &mut |end| {
            *end = Expr::Int((matches!(end, Expr::Int(own) if own == constant) == is_equal).into());
            true
        });
        *test = tested.take();
    }
}

/// Whether it can be left out, though its operands may not.
fn is_pure(operation: Operation) -> bool {
    match operation {
        Operation::Primitive(primitive) => *primitive == internal::fresh_identity::PRIMITIVE,
        Operation::Block(_) | Operation::Slots | Operation::Floats | Operation::Closure(_) => true,
        Operation::Field(_) | Operation::GetSlot(_) | Operation::GetFloat(_) => true,
        Operation::GetGlobal(_) => true,
        _ => false,
    }
}

impl Tidier<'_> {
    /// A variable that only stands once for another is replaced by that.
    fn rename_copies(&mut self, body: &mut Expr) {
        let mut originals: Vec<Option<Local>> = Vec::new();
        let is_fixed = |local: &Local| !self.variables[local.index()].is_mutable;
        body.walk_mut(&mut |expr| {
            if let Expr::Block(statements, _) = expr {
                statements.retain(|statement| {
                    let Statement::Let(copy, Expr::Read(original, _)) = statement else {
                        return true;
                    };
                    let is_renamed =
                        self.counts[copy.index()] == 1 && is_fixed(copy) && is_fixed(original);
                    if is_renamed {
                        originals.resize(self.variables.len(), None);
                        originals[copy.index()] = originals[original.index()].or(Some(*original));
                    }
                    !is_renamed
                });
            }
            if !originals.is_empty() {
                expr.locals_mut(|local, _| *local = originals[local.index()].unwrap_or(*local));
            }
        });
    }

    /// `may_be_tail` is false only where a call is sure not to be a tail call.
    fn expr(&mut self, expr: &mut Expr, may_be_tail: bool) {
        if expr.is_leaf() {
            return;
        }
        deep_or_default(|| match expr {
            Expr::Switch(switch) if switch.arms.len() == 1 => {
                self.counts[switch.on.index()] -= 1;
                *expr = switch.arms[0].body.take();
                self.expr(expr, may_be_tail);
            }
            Expr::Block(statements, result) => {
                self.expr(result, may_be_tail);
                let mut kept = Vec::new();
                while let Some(statement) = statements.pop() {
                    self.statement(statement, statements, &mut kept, result, may_be_tail);
                }
                kept.reverse();
                *expr = Expr::block(kept, result.take());
            }
            _ => {
                let may_be_tail = match expr {
                    Expr::Operation(..) => false,
                    Expr::Return(_) => true,
                    _ => may_be_tail && !expr.is_loop(),
                };
                expr.for_each_child_mut(|child| self.expr(child, may_be_tail));
            }
        })
    }

    /// `earlier` are the statements before it, and `later` those after it, from the last.
    fn statement(
        &mut self,
        mut statement: Statement,
        earlier: &mut Vec<Statement>,
        later: &mut Vec<Statement>,
        result: &mut Expr,
        may_be_tail: bool,
    ) {
        meter::spend(2);
        match &mut statement {
            Statement::Let(local, value) if self.counts[local.index()] == 0 => {
                return earlier.push(Statement::Do(value.take()));
            }
            Statement::Let(local, value) => {
                self.expr(value, false);
                let Variable { is_mutable, content, .. } = self.variables[local.index()];
                let (next, may_be_tail) = match later.last_mut() {
                    Some(Statement::Let(_, next) | Statement::Do(next)) => (next, false),
                    Some(_) => return later.push(statement),
                    None => (result, may_be_tail),
                };
                let is_movable =
                    self.counts[local.index()] == 1 && !is_mutable && content.is_none();
                if let Some(place) =
                    is_movable.then(|| self.place_for(*local, value, next, may_be_tail)).flatten()
                {
                    *place = value.take();
                    if let Expr::If(parts) = next {
                        decide_at_ends(&mut parts[0]);
                    }
                    return;
                }
            }
            Statement::Do(Expr::Read(local, _)) => return self.counts[local.index()] -= 1,
            Statement::Do(Expr::Int(_) | Expr::Float(_) | Expr::Text(_)) => return,
            Statement::Do(Expr::Operation(operation, operands, _)) if is_pure(*operation) => {
                return earlier.extend(operands.drain(..).map(Statement::Do));
            }
            Statement::Do(Expr::Block(statements, result)) => {
                meter::spend(statements.len());
                earlier.append(statements);
                return earlier.push(Statement::Do(result.take()));
            }
            Statement::Do(effect) => self.expr(effect, false),
            Statement::Unpack { from, fields, .. } => {
                fields
                    .iter_mut()
                    .for_each(|field| *field = field.filter(|own| self.counts[own.index()] > 0));
                if fields.iter().all(Option::is_none) {
                    return self.counts[from.index()] -= 1;
                }
            }
            Statement::Drop(_) | Statement::Release(_) => {}
        }
        later.push(statement);
    }

    /// The read of `local` in `next`, if `value` can be evaluated there instead.
    fn place_for<'e>(
        &self,
        local: Local,
        value: &Expr,
        next: &'e mut Expr,
        may_be_tail: bool,
    ) -> Option<&'e mut Expr> {
        let is_it = |expr: &Expr| matches!(expr, Expr::Read(own, _) if *own == local);
        if is_it(next) {
            let is_plain = matches!(value, Expr::Operation(operation, ..) if !matches!(operation, Operation::Call(_) | Operation::Apply));
            return (!may_be_tail || is_plain).then_some(next);
        }
        if value.may_hold_brief(self.variables) && next.may_contain(Expr::takes_time) {
            return None;
        }
        let mut place = next;
        for _ in 0..DEEPEST_USE {
            place = match place {
                Expr::If(parts) => &mut parts[0],
                Expr::Each { parts, .. } => &mut parts[0],
                Expr::Block(statements, _) => match statements.first_mut()? {
                    Statement::Let(_, first) | Statement::Do(first) => first,
                    _ => return None,
                },
                // Only the field of a variable can be borrowed.
                Expr::Operation(Operation::Field(_) | Operation::Constant(_), ..) => return None,
                Expr::Operation(_, operands, _) => {
                    meter::spend(operands.len() / 4);
                    operands.iter_mut().find(|operand| is_it(operand) || !self.can_wait(operand))?
                }
                _ => return None,
            };
            if is_it(place) {
                // It must not leave while other operands are held.
                let is_closed =
                    matches!(value, Expr::Operation(..) | Expr::Read(..) | Expr::Text(_))
                        || !value
                            .may_contain(|part| matches!(part, Expr::Fail(_) | Expr::Return(_)));
                return is_closed.then_some(place);
            }
        }
        None
    }

    /// Whether it does not matter when `operand` is evaluated.
    fn can_wait(&self, operand: &Expr) -> bool {
        matches!(operand, Expr::Int(_) | Expr::Float(_))
            || operand.root().is_some_and(|local| !self.variables[local.index()].is_mutable)
    }
}
