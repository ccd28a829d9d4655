//! Instructions for control flow.

use microcaml_runtime::code::{Address, Instruction as I, Register};

use super::condition::Relation;
use super::{Destination, Emitter, Jumps};
use crate::base::order;
use crate::ir::{Choice, Expr, Local, Rep, Site, Statement, Switch, Turn, Variant};

pub(super) const UNKNOWN: Address = Address(u32::MAX);
/// A switch whose table would be emptier than this searches instead.
const MOST_JUMPS_PER_ARM: usize = 16;

/// A value that a switch tests for, and the number of its arm.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Case {
    value: i64,
    arm: usize,
}

/// `expr` without drops, which the evaluator ignores.
pub(super) fn undropped(expr: &Expr) -> &Expr {
    match expr {
        Expr::Block(statements, result)
            if statements.iter().all(|statement| matches!(statement, Statement::Drop(_))) =>
        {
            result
        }
        _ => expr,
    }
}

impl Emitter<'_> {
    pub(super) fn jump(&mut self) -> Address {
        self.push(I::Jump { target: UNKNOWN })
    }

    /// Points `jumps` at the next instruction.
    pub(super) fn land(&mut self, jumps: Jumps) {
        let here = self.here();
        for jump in jumps {
            if let I::Jump { target }
            | I::JumpIfLess { target, .. }
            | I::JumpIfAtMost { target, .. }
            | I::JumpIfEqual { target, .. }
            | I::JumpIfUnequal { target, .. }
            | I::JumpIfLessConstant { target, .. }
            | I::JumpIfGreaterConstant { target, .. }
            | I::JumpIfConstant { target, .. }
            | I::JumpUnlessConstant { target, .. }
            | I::JumpOnSame { target, .. }
            | I::JumpOnEqualTexts { target, .. }
            | I::JumpUnlessLessFloat { target, .. }
            | I::JumpUnlessAtMostFloat { target, .. }
            | I::Constant { target, .. }
            | I::EnterTry { target, .. } = &mut self.code.instructions[jump.index()]
            {
                *target = here;
            }
        }
    }

    /// Emits one of several branches. Unless it is the last, it then jumps past the others.
    fn arm(
        &mut self,
        entries: Jumps,
        arm: &Expr,
        destination: Destination,
        exits: Option<&mut Jumps>,
    ) {
        self.land(entries);
        self.expr(arm, destination);
        if let Some(exits) = exits.filter(|_| destination != Destination::Caller) {
            exits.push(self.jump());
        }
    }

    pub(super) fn conditional(
        &mut self,
        [condition, then, otherwise]: &[Expr; 3],
        destination: Destination,
    ) {
        let if_false = self.jump_when(condition, false);
        self.either(if_false, then, otherwise, destination);
    }

    pub(super) fn either(
        &mut self,
        if_false: Jumps,
        then: &Expr,
        otherwise: &Expr,
        destination: Destination,
    ) {
        match undropped(otherwise) {
            Expr::Fail(choice) => {
                self.failures.entry(*choice).or_default().extend(if_false);
                self.expr(then, destination);
            }
            Expr::Int(_) if destination == Destination::Nowhere => {
                self.expr(then, destination);
                self.land(if_false);
            }
            _ => self.arms(vec![(Vec::new(), then), (if_false, otherwise)], destination),
        }
    }

    fn arms(&mut self, arms: Vec<(Jumps, &Expr)>, destination: Destination) {
        let mut exits = Vec::new();
        let count = arms.len();
        for (index, (entries, arm)) in arms.into_iter().enumerate() {
            self.arm(entries, arm, destination, (index + 1 < count).then_some(&mut exits));
        }
        self.land(exits);
    }

    pub(super) fn switch(
        &mut self,
        Switch { on, variant, arms }: &Switch,
        destination: Destination,
    ) {
        let on = self.register(*on);
        let mut entries = vec![Jumps::new(); arms.len()];
        let mut cases: Vec<Case> = arms[..arms.len() - 1]
            .iter()
            .zip(0..)
            .filter_map(|(arm, index)| Some(Case { value: arm.case?, arm: index }))
            .collect();
        order::sort(&mut cases);
        match *variant {
            Some(Variant { constants, count })
                if count as usize <= MOST_JUMPS_PER_ARM * arms.len() =>
            {
                self.push(I::Switch { on, constants });
                for case in 0..i64::from(count) {
                    let found = cases.binary_search_by_key(&case, |case| case.value);
                    let arm = found.map_or(arms.len() - 1, |found| cases[found].arm);
                    entries[arm].push(self.jump());
                }
            }
            Some(Variant { constants, .. }) => {
                let to = self.allocate();
                self.push(I::Case { to, from: on, constants });
                self.search(to, &cases, &mut entries);
            }
            None => self.search(on, &cases, &mut entries),
        }
        self.arms(entries.into_iter().zip(arms.iter().map(|arm| &arm.body)).collect(), destination);
    }

    /// A binary search for the integer `on` among `cases`.
    fn search(&mut self, on: Register, cases: &[Case], entries: &mut [Jumps]) {
        if cases.len() <= 3 {
            for Case { value, arm } in cases {
                entries[*arm].push(self.compare_with(on, Relation::Equal, *value));
            }
            return entries[entries.len() - 1].push(self.jump());
        }
        let (low, high) = cases.split_at(cases.len() / 2);
        let if_low = self.compare_with(on, Relation::Less, high[0].value);
        self.search(on, high, entries);
        self.land(vec![if_low]);
        self.search(on, low, entries);
    }

    pub(super) fn first(
        &mut self,
        choice: Choice,
        alternatives: &[Expr],
        destination: Destination,
    ) {
        let mut exits = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            let entries = self.failures.remove(&choice).unwrap_or_default();
            self.arm(
                entries,
                alternative,
                destination,
                (index + 1 < alternatives.len()).then_some(&mut exits),
            );
        }
        self.land(exits);
    }

    pub(super) fn attempt(
        &mut self,
        [body, handler]: &[Expr; 2],
        exception: Local,
        destination: Destination,
    ) {
        let exception = self.bind(exception);
        let entry = self.push(I::EnterTry { exception, target: UNKNOWN });
        self.expr(
            body,
            if destination == Destination::Nowhere {
                destination
            } else {
                Destination::Fresh(exception)
            },
        );
        self.push(I::LeaveTry);
        self.deliver(exception, destination);
        let exits = Vec::from_iter((destination != Destination::Caller).then(|| self.jump()));
        self.arm(vec![entry], handler, destination, None);
        self.land(exits);
    }

    pub(super) fn while_loop(
        &mut self,
        [condition, body]: &[Expr; 2],
        site: Site,
        destination: Destination,
    ) {
        let target = self.here();
        let exits = self.jump_when(condition, false);
        self.expr(body, Destination::Nowhere);
        self.push_at(I::Loop { target }, site);
        self.land(exits);
        self.expr(&Expr::UNIT, destination);
    }

    pub(super) fn for_loop(
        &mut self,
        counter: Local,
        step: i32,
        [first, last, body]: &[Expr; 3],
        turn: Turn,
        destination: Destination,
    ) {
        let counter = self.bind(counter);
        self.expr(first, Destination::Fresh(counter));
        let limit = self.allocate();
        self.expr(last, Destination::Fresh(limit));
        let exit =
            self.compare(counter, if step > 0 { Relation::Greater } else { Relation::Less }, limit);
        let target = self.here();
        self.expr(body, Destination::Nowhere);
        let steps = turn.is_some().into();
        self.push_at(I::Count { steps, counter, step, target }, turn.unwrap_or_default());
        self.land(vec![exit]);
        self.expr(&Expr::UNIT, destination);
    }

    pub(super) fn each_loop(
        &mut self,
        item: Local,
        [list, body]: &[Expr; 2],
        turn: Turn,
        destination: Destination,
    ) {
        let item = self.bind(item);
        let rest = self.allocate_holding(Rep::Boxed);
        self.expr(list, Destination::Fresh(rest));
        let entry = self.jump();
        let target = self.here();
        let outer = std::mem::take(&mut self.failures);
        self.expr(body, Destination::Nowhere);
        // A search that has found something lets go of the rest of its list.
        for (choice, jumps) in std::mem::replace(&mut self.failures, outer) {
            let onward = self.jump();
            self.land(jumps);
            self.push(I::Clear { first: item, mask: 0b11 });
            let exit = self.jump();
            self.failures.entry(choice).or_default().push(exit);
            self.land(vec![onward]);
        }
        self.land(vec![entry]);
        self.push_at(
            I::Next { steps: turn.is_some().into(), item, target },
            turn.unwrap_or_default(),
        );
        self.expr(&Expr::UNIT, destination);
    }
}
