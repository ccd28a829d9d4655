//! The copies of functions that return the parts of their result, and not its block.

use foldhash::HashMap;
use microcaml_runtime::code::FunctionId;

use super::layout::{Ends, Layout, all_ends};
use crate::base::meter;
use crate::ir::{Expr, Function, Operation, Program, Rep, Statement};

const LARGEST: usize = 800;
/// A result may come by tail calls through this many functions.
const MOST_FUNCTIONS: usize = 12;

pub(super) struct Results {
    /// For each function that could be copied, its ends and its size.
    functions: HashMap<FunctionId, (Ends, usize)>,
    copies: HashMap<(FunctionId, Layout), FunctionId>,
    /// In the order of their numbers.
    wanted: Vec<(FunctionId, Layout)>,
    first_copy: u32,
    allowance: usize,
}

impl Results {
    pub(super) fn new(program: &mut Program, may_nest: bool, allowance: usize) -> Results {
        let describe = |(id, function): (FunctionId, &mut Function)| {
            let is_possible =
                allowance > 0 && function.result == Rep::Boxed && !function.is_removed();
            let ends = is_possible.then(|| Ends::of(&mut function.body, may_nest))??;
            let mut size = 0;
            let mut returns_early = false;
            function.body.walk(&mut |part| {
                size += 1;
                returns_early |= matches!(part, Expr::Return(_));
            });
            (size <= LARGEST && !returns_early).then_some((id, (ends, size)))
        };
        Results {
            functions: program.ids().zip(&mut program.functions).filter_map(describe).collect(),
            copies: HashMap::default(),
            wanted: Vec::new(),
            first_copy: program.first + program.functions.len() as u32,
            allowance,
        }
    }

    /// The layout that suits all of `ends`, with its width. The copies that it needs are paid for.
    pub(super) fn layout_for(
        &mut self,
        Ends { mut layout, mut callees }: Ends,
    ) -> Option<(Layout, usize)> {
        let mut reached = Vec::new();
        while let Some(id) = callees.pop() {
            meter::spend(MOST_FUNCTIONS);
            if !reached.contains(&id) {
                let (ends, _) = self.functions.get(&id)?;
                reached.push(id);
                (reached.len() <= MOST_FUNCTIONS && layout.merge(&ends.layout)).then_some(())?;
                callees.extend(&ends.callees);
            }
        }
        let width = layout.width()?;
        reached.retain(|id| !self.copies.contains_key(&(*id, layout.clone())));
        let size = reached.iter().map(|id| self.functions[id].1).sum();
        self.allowance = self.allowance.checked_sub(size)?;
        for id in reached {
            self.copies.insert(
                (id, layout.clone()),
                FunctionId(self.first_copy + self.wanted.len() as u32),
            );
            self.wanted.push((id, layout.clone()));
        }
        Some((layout, width))
    }

    /// `layout` is what [`Results::layout_for`] gave for a call of `id`.
    pub(super) fn copy_of(&self, id: FunctionId, layout: &Layout) -> FunctionId {
        self.copies.get(&(id, layout.clone())).copied().unwrap_or(id)
    }

    /// Says whether there are any.
    pub(super) fn write_copies(&self, program: &mut Program) -> bool {
        for (id, layout) in &self.wanted {
            meter::keep_items::<Statement>(self.functions[id].1);
            let mut copy = program.function(*id).clone();
            copy.result = if layout.has_cases() { Rep::Int } else { Rep::Boxed };
            all_ends(&mut copy.body, &mut |end| {
                match end {
                    Expr::Operation(Operation::Call(callee), ..) => {
                        *callee = self.copy_of(*callee, layout)
                    }
                    Expr::Operation(..) => {
                        *end = Expr::pure(Operation::Give, layout.parts_of(end.take()))
                    }
                    _ => {}
                }
                true
            });
            program.add(copy);
        }
        !self.wanted.is_empty()
    }
}
