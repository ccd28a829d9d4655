//! Instructions for statements: binding variables, and letting go of them.

use microcaml_runtime::code::{Instruction as I, Register};

use super::{Destination, Emitter};
use crate::base::meter;
use crate::ir::{Expr, Statement, Usage};

impl Emitter<'_> {
    /// Brief variables that are dead are cleared together, before the next thing that takes time.
    pub(super) fn statements(
        &mut self,
        statements: &[Statement],
        result: &Expr,
        destination: Destination,
    ) {
        let mut dead = Vec::new();
        let mut start = self.here();
        for statement in statements {
            match statement {
                Statement::Drop(local) | Statement::Release(local)
                    if self.function.variable(*local).is_brief =>
                {
                    let register = self.register(*local);
                    if self.emptied_at.get(register.index()).is_none_or(|address| *address < start)
                    {
                        dead.push(register);
                    }
                    continue;
                }
                Statement::Let(_, next) | Statement::Do(next) => self.clear_before(next, &mut dead),
                _ => {}
            }
            start = self.here();
            self.statement(statement);
        }
        // Leaving the function clears everything, so a tail call needs nothing before it.
        let is_tail_call =
            |part: &Expr| matches!(part, Expr::Operation(.., site) if site.is_tail_call);
        let is_slow = |part: &Expr| {
            part.takes_time() && !(destination == Destination::Caller && is_tail_call(part))
        };
        if !dead.is_empty() && result.may_contain(is_slow) {
            self.clear(&mut dead);
        }
    }

    fn clear_before(&mut self, next: &Expr, dead: &mut Vec<Register>) {
        if !dead.is_empty() && next.may_contain(Expr::takes_time) {
            self.clear(dead);
        }
    }

    fn clear(&mut self, dead: &mut Vec<Register>) {
        while let Some(&first) = dead.iter().min() {
            meter::spend(dead.len());
            let bit = |register: &Register| 1_u32.checked_shl(register.0 - first.0);
            self.push(I::Clear {
                first,
                mask: dead.iter().filter_map(bit).fold(0, |mask, bit| mask | bit),
            });
            dead.retain(|register| bit(register).is_none());
        }
    }

    fn statement(&mut self, statement: &Statement) {
        match statement {
            Statement::Let(local, _) if self.function.variable(*local).is_set_later => {
                _ = self.bind(*local)
            }
            Statement::Let(local, value) => {
                let register = self.bind(*local);
                self.expr(value, Destination::Fresh(register));
            }
            Statement::Do(effect) => self.expr(effect, Destination::Nowhere),
            Statement::Unpack { from, usage, fields } => {
                let from = self.register(*from);
                if let [Some(first), Some(second)] = fields[..] {
                    let to = self.bind(first);
                    let _ = self.bind(second);
                    self.push(if *usage == Usage::Last {
                        I::Unpack { to, from }
                    } else {
                        I::Fields { to, from }
                    });
                    return;
                }
                if fields.len() <= 32 && fields.iter().flatten().count() > 1 {
                    let to = Register(self.top);
                    fields.iter().flatten().for_each(|field| _ = self.bind(*field));
                    let mask = fields
                        .iter()
                        .rfold(0, |mask, field| mask << 1 | u32::from(field.is_some()));
                    self.push(I::Spread { to, from, mask });
                    return;
                }
                for (index, field) in (0..).zip(fields) {
                    if let Some(field) = field {
                        let to = self.bind(*field);
                        self.push(I::Field { to, from, index });
                    }
                }
            }
            // An instruction costs more here than freeing a value a little later does.
            Statement::Drop(_) | Statement::Release(_) => {}
        }
    }
}
