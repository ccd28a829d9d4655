//! Finds each variable's last use, where its value can be moved, and the branches in which it has
//! none. This is the ownership half of Reinking et al., "Perceus".

use foldhash::HashMap;

use super::{Choice, Expr, Function, Local, Mention, Operation, Rep, Statement, Usage, Variable};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::order;

/// A branch drops no more than this early. The rest go when the function returns.
const MOST_DROPS: usize = 64;

/// Finding what a statement has ended takes time for each variable of the function.
pub(super) const MOST_RELEASING: usize = 8_192;

/// The variables that will be read again.
#[derive(Default)]
struct Live {
    words: Vec<u64>,
}

impl Live {
    /// Says whether `local` was live before.
    fn set(&mut self, local: Local, is_live: bool) -> bool {
        let index = local.index() / 64;
        let bit = 1 << (local.0 % 64);
        if index >= self.words.len() {
            if !is_live {
                return false;
            }
            meter::scan((index - self.words.len()) * size_of::<u64>());
            self.words.resize(index + 1, 0);
        }
        let word = self.words[index];
        self.words[index] = if is_live { word | bit } else { word & !bit };
        while self.words.pop_if(|last| *last == 0).is_some() {}
        word & bit != 0
    }

    fn has(&self, local: Local) -> bool {
        self.words.get(local.index() / 64).is_some_and(|word| word >> (local.0 % 64) & 1 == 1)
    }

    fn copy(&self) -> Live {
        meter::borrow(size_of::<Live>() + size_of_val(&self.words[..]));
        Live { words: self.words.clone() }
    }

    fn add(&mut self, other: &Live) {
        self.words.resize(self.words.len().max(other.words.len()), 0);
        self.words.iter_mut().zip(&other.words).for_each(|(word, other)| *word |= other);
    }

    fn without<'l>(&'l self, other: &'l Live) -> impl Iterator<Item = Local> + 'l {
        let words = self
            .words
            .iter()
            .enumerate()
            .map(|(index, word)| (index as u32, word & !other.words.get(index).unwrap_or(&0)));
        let locals = |(index, word): (u32, u64)| {
            let rest = std::iter::successors(Some(word), |rest| {
                Some(rest & (rest - 1)).filter(|rest| *rest != 0)
            });
            rest.map(move |rest| Local(index * 64 + rest.trailing_zeros()))
        };
        words.filter(|&(_, word)| word != 0).flat_map(locals)
    }
}

struct Analysis<'f> {
    function: &'f Function,
    /// What is live where each `Fail` lands.
    landings: HashMap<Choice, Live>,
    /// Whether any variable is to be released as soon as it is dead.
    has_brief: bool,
}

pub(super) fn mark_last_uses(function: &mut Function) {
    if function.is_removed() {
        return;
    }
    let mut body = std::mem::replace(&mut function.body, Expr::UNIT);
    let has_brief = function.variables.len() <= MOST_RELEASING
        && function.variables.iter().any(|own| own.is_brief && own.rep == Rep::Boxed);
    Analysis { function, landings: HashMap::default(), has_brief }
        .expr(&mut body, &mut Live::default());
    function.body = body;
}

impl Analysis<'_> {
    /// A mutable variable is never moved from, since an assignment may follow.
    fn use_of(&self, local: Local, live: &mut Live) -> Usage {
        if live.set(local, true) || self.function.variable(local).is_mutable {
            Usage::Keep
        } else {
            Usage::Last
        }
    }

    fn is_droppable(&self, local: Local) -> bool {
        let variable = self.function.variable(local);
        variable.rep == Rep::Boxed && !variable.is_mutable
    }

    /// Turns what is live after `expr` into what is live before it.
    fn expr(&mut self, expr: &mut Expr, live: &mut Live) {
        match expr {
            Expr::Int(_) | Expr::Float(_) | Expr::Text(_) => {}
            Expr::Read(local, usage) => *usage = self.use_of(*local, live),
            _ => self.compound(expr, live),
        }
    }

    fn compound(&mut self, expr: &mut Expr, live: &mut Live) {
        meter::lending(|| {
            deep_or_default(|| match expr {
                Expr::Int(_) | Expr::Float(_) | Expr::Text(_) | Expr::Read(..) => {}
                Expr::Operation(operation, operands, _) => {
                    if let Operation::Assign(local) | Operation::Take(local) = *operation
                        && self.function.variable(local).is_mutable
                    {
                        live.set(local, true);
                    }
                    self.operands(operands, live)
                }
                Expr::Block(statements, result) => {
                    self.expr(result, live);
                    self.statements(statements, live);
                }
                Expr::If(parts) => {
                    let [condition, then, otherwise] = &mut **parts;
                    self.branches(vec![then, otherwise], None, live);
                    self.expr(condition, live);
                }
                Expr::Switch(switch) => self.branches(
                    switch.arms.iter_mut().map(|arm| &mut arm.body).collect(),
                    Some(switch.on),
                    live,
                ),
                Expr::First(choice, alternatives) => {
                    let after = live.copy();
                    for alternative in alternatives.iter_mut().rev() {
                        self.landings.insert(
                            *choice,
                            std::mem::replace(live, meter::lending(|| after.copy())),
                        );
                        self.expr(alternative, live);
                    }
                    self.landings.remove(choice);
                }
                Expr::Fail(choice) => *live = self.landings[choice].copy(),
                Expr::Try(parts, exception) => {
                    let [body, handler] = &mut **parts;
                    let mut in_handler = live.copy();
                    self.expr(handler, &mut in_handler);
                    in_handler.set(*exception, false);
                    live.add(&in_handler);
                    self.expr(body, live);
                }
                Expr::While(parts, _) => self.repeated(&mut parts[..], None, live),
                Expr::For { counter, parts, .. } => {
                    let [first, last, body] = &mut **parts;
                    live.set(*counter, true);
                    self.repeated(std::slice::from_mut(body), None, live);
                    live.set(*counter, false);
                    self.expr(last, live);
                    self.expr(first, live);
                }
                Expr::Each { item, parts, .. } => {
                    let [list, body] = &mut **parts;
                    self.repeated(std::slice::from_mut(body), Some(*item), live);
                    live.set(*item, false);
                    self.expr(list, live);
                }
                Expr::Return(value) => {
                    *live = Live::default();
                    self.expr(value, live);
                }
            })
        })
    }

    /// Direct operands count as read when the operation happens. Two of one variable are both kept,
    /// since one may be borrowed while the other is taken.
    fn operands(&mut self, operands: &mut [Expr], live: &mut Live) {
        match operands {
            [] | [_] => {}
            [left, right] => {
                if let Some(repeated) = left.root().filter(|root| right.root() == Some(*root)) {
                    live.set(repeated, true);
                }
            }
            _ => {
                let mut roots: Vec<Local> = operands.iter().filter_map(Expr::root).collect();
                order::sort(&mut roots);
                for repeated in roots.windows(2).filter(|pair| pair[0] == pair[1]) {
                    live.set(repeated[0], true);
                }
            }
        }
        meter::spend(2 * operands.len());
        for is_direct in [true, false] {
            for operand in operands.iter_mut().rev() {
                if self.function.is_direct(operand) == is_direct {
                    self.expr(operand, live);
                }
            }
        }
    }

    /// Each is followed by the release of the brief variables that are dead from there on.
    fn statements(&mut self, statements: &mut Vec<Statement>, live: &mut Live) {
        if !self.has_brief {
            return statements
                .iter_mut()
                .rev()
                .for_each(|statement| self.statement(statement, live));
        }
        let mut releases = Vec::new();
        for index in (0..statements.len()).rev() {
            meter::lending(|| {
                let after = live.copy();
                self.statement(&mut statements[index], live);
                let unread = match statements[index] {
                    Statement::Let(local, _) if !after.has(local) => Some(local),
                    _ => None,
                };
                let is_brief = |local: &Local| {
                    matches!(
                        self.function.variable(*local),
                        Variable { rep: Rep::Boxed, is_brief: true, .. }
                    )
                };
                let dead = live.without(&after).chain(unread).filter(is_brief);
                releases.extend(dead.take(MOST_DROPS).map(|local| (index, local)));
            });
        }
        if releases.is_empty() || !meter::keep_items::<Statement>(releases.len()) {
            return;
        }
        let all = Vec::with_capacity(statements.len() + releases.len());
        for (index, statement) in std::mem::replace(statements, all).into_iter().enumerate() {
            statements.push(statement);
            while let Some((_, local)) = releases.pop_if(|(own, _)| *own == index) {
                statements.push(Statement::Release(local));
            }
        }
    }

    fn statement(&mut self, statement: &mut Statement, live: &mut Live) {
        match statement {
            Statement::Let(local, value) => {
                live.set(*local, false);
                self.expr(value, live);
            }
            Statement::Do(effect) => self.expr(effect, live),
            Statement::Unpack { from, usage, fields } => {
                fields
                    .iter_mut()
                    .for_each(|field| *field = field.filter(|field| live.set(*field, false)));
                *usage = self.use_of(*from, live);
            }
            Statement::Drop(_) | Statement::Release(_) => {}
        }
    }

    fn branches(&mut self, mut branches: Vec<&mut Expr>, tested: Option<Local>, live: &mut Live) {
        let after = std::mem::take(live);
        let mut analyse = |branch: &mut &mut Expr| {
            if meter::is_spent() {
                return Live::default();
            }
            let mut own = after.copy();
            self.expr(branch, &mut own);
            own.words.shrink_to_fit();
            meter::borrow(size_of_val(&own.words[..]));
            live.add(&own);
            own
        };
        let entries: Vec<Live> = branches.iter_mut().map(&mut analyse).collect();
        if let Some(local) = tested {
            live.set(local, true);
        }
        for (branch, own) in branches.into_iter().zip(entries) {
            // A branch that only leaves has nothing to gain from an early drop.
            if !matches!(branch, Expr::Fail(_) | Expr::Int(_) | Expr::Read(..))
                && meter::scan(size_of_val(&live.words[..]))
            {
                let drops = live
                    .without(&own)
                    .take(MOST_DROPS)
                    .filter(|local| self.is_droppable(*local) && meter::keep_items::<Statement>(2))
                    .map(Statement::Drop);
                *branch = Expr::block(drops.collect(), std::mem::replace(branch, Expr::UNIT));
            }
        }
    }

    /// What a loop uses from outside stays live throughout it.
    fn repeated(&mut self, parts: &mut [Expr], item: Option<Local>, live: &mut Live) {
        let mut bound = Vec::from_iter(item);
        for part in &*parts {
            part.walk(&mut |expr| {
                meter::spend(2);
                expr.locals(|local, mention| match mention {
                    Mention::Uses => drop(live.set(*local, true)),
                    Mention::Binds => bound.push(*local),
                });
            });
        }
        for local in bound {
            live.set(local, false);
        }
        let throughout = live.copy();
        for part in parts.iter_mut().rev() {
            self.expr(part, live);
            live.add(&throughout);
        }
    }
}
