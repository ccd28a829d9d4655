//! The functions as they were lowered, what is known of each, and which are still to be written anew.

use std::collections::VecDeque;
use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::code::{FunctionId, Global};
use microcaml_runtime::library::internal;

use super::simplify::KnownClosure;
use super::specialize::Specialization;
use super::uses::{self, Uses};
use super::{Outlook, Passes, removed};
use crate::base::{bounds, meter};
use crate::ir::{Expr, Function, Local, Operation, Program, Rep, Statement, Variable};

/// Inlining may copy this many nodes, and half as many as the program has. So may specializing.
const LEAST_ALLOWANCE: usize = 1_500;

/// A function as it was lowered.
pub(super) struct Original {
    pub(super) id: FunctionId,
    pub(super) function: Function,
    pub(super) size: usize,
    /// A deeper one is left alone, so that the passes need little stack.
    pub(super) is_shallow: bool,
    /// Whether its body means the same inside another function, and is no loop of calls.
    pub(super) is_movable: bool,
    /// Whether it calls nothing but itself, in tail position.
    pub(super) is_leaf: bool,
    /// Whether its result may be a closure that it has just made.
    pub(super) makes_closure: bool,
    pub(super) has_calls: bool,
    pub(super) mentions_itself: bool,
    /// How many places name it.
    pub(super) mentions: usize,
}

/// What a function is written from: an original, with some of its parameters built from others.
pub(super) struct Source {
    pub(super) original: Rc<Original>,
    pub(super) parameters: Vec<Parameter>,
    pub(super) arity: usize,
    /// Those after the original's own.
    pub(super) added_variables: Vec<Variable>,
    /// What comes before the original's body.
    pub(super) prelude: Vec<Statement>,
    /// Whether it is for a partial application, or is a copy of one that is.
    pub(super) is_partial: bool,
    /// How many specializations it has taken to make.
    pub(super) generation: u8,
    /// The size of the functions whose closures its prelude builds, which may be inlined with it.
    pub(super) known_size: usize,
}

#[derive(Clone)]
pub(super) struct Parameter {
    pub(super) local: Local,
    pub(super) uses: Uses,
    /// How its fields are held, if it is known to be taken apart.
    pub(super) fields: Option<Rc<[Rep]>>,
}

#[derive(Clone, Copy, PartialEq)]
enum Need {
    None,
    /// Its size is taken from the allowance until the function that asked for it is finished.
    Likely,
    Sure,
}

pub(super) struct Catalog<'p> {
    /// It has the functions that are finished.
    pub(super) program: &'p mut Program,
    pub(super) outlook: &'p Outlook<'p>,
    pub(super) passes: Passes,
    /// How many more nodes may be inlined, and how many copied into new functions.
    pub(super) inlining_allowance: usize,
    allowance: usize,
    pub(super) specializations: HashMap<Specialization, FunctionId>,
    pub(super) globals: HashMap<Global, KnownClosure>,
    sources: Vec<(Rc<Source>, Need)>,
    likely: Vec<usize>,
    needed: VecDeque<FunctionId>,
    /// Those that are to stay as they were lowered.
    unchanged: Vec<usize>,
}

/// That is quicker than what a function does for a body of any depth.
impl Drop for Original {
    fn drop(&mut self) {
        if self.is_shallow {
            drop(self.function.body.take());
        }
    }
}

impl Source {
    fn of(
        mut original: Original,
        mentions: usize,
        uses: Vec<Uses>,
        fields: Vec<Option<Rc<[Rep]>>>,
    ) -> Source {
        original.mentions = mentions;
        let parameter = |((local, uses), fields)| Parameter { local: Local(local), uses, fields };
        Source {
            parameters: (0..).zip(uses).zip(fields).map(parameter).collect(),
            arity: original.function.arity,
            original: Rc::new(original),
            added_variables: Vec::new(),
            prelude: Vec::new(),
            is_partial: false,
            generation: 0,
            known_size: 0,
        }
    }

    pub(super) fn variable(&self, local: Local) -> Variable {
        let own = &self.original.function.variables;
        own.get(local.index())
            .copied()
            .unwrap_or_else(|| self.added_variables[local.index() - own.len()])
    }

    pub(super) fn variable_count(&self) -> usize {
        self.original.function.variables.len() + self.added_variables.len()
    }

    pub(super) fn size(&self) -> usize {
        self.original.size + self.prelude.len()
    }
}

impl<'p> Catalog<'p> {
    pub(super) fn new(
        program: &'p mut Program,
        outlook: &'p Outlook<'p>,
        passes: Passes,
        roots: &[FunctionId],
    ) -> Catalog<'p> {
        let uses = uses::of_parameters(program);
        let mut mentions = vec![0; uses.len()];
        let first = program.first;
        let makers = closure_makers(program);
        let mut mention = |id: FunctionId| {
            id.0.checked_sub(first).into_iter().for_each(|own| mentions[own as usize] += 1)
        };
        let describe = |(id, function): (FunctionId, &mut Function)| {
            let placeholder = removed(function);
            describe(
                id,
                std::mem::replace(function, placeholder),
                makers[(id.0 - first) as usize],
                &mut mention,
            )
        };
        let originals: Vec<_> = program.ids().zip(&mut program.functions).map(describe).collect();
        let allowance = LEAST_ALLOWANCE
            + originals.iter().map(|(original, _)| original.size).sum::<usize>() / 2;
        let source = |(((original, fields), uses), mentions)| {
            (Rc::new(Source::of(original, mentions, uses, fields)), Need::None)
        };
        let mut catalog = Catalog {
            program,
            outlook,
            passes,
            inlining_allowance: allowance,
            allowance,
            specializations: HashMap::default(),
            globals: HashMap::default(),
            sources: originals.into_iter().zip(uses).zip(mentions).map(source).collect(),
            likely: Vec::new(),
            needed: VecDeque::new(),
            unchanged: Vec::new(),
        };
        roots.iter().for_each(|root| catalog.need(*root));
        catalog
    }

    /// `None` for a function of an earlier program.
    pub(super) fn source(&self, id: FunctionId) -> Option<&Rc<Source>> {
        Some(&self.sources[self.program.position(id)?].0)
    }

    /// Numbers a new function, if the allowance has room for it.
    pub(super) fn add(&mut self, source: Source) -> Option<FunctionId> {
        self.allowance = self.allowance.checked_sub(source.size())?;
        meter::keep(
            size_of::<Source>()
                + size_of_val(&source.parameters[..])
                + 4 * size_of_val(&source.prelude[..]),
        );
        let id = self.program.add(removed(&source.original.function));
        self.likely.push(self.sources.len());
        self.sources.push((Rc::new(source), Need::Likely));
        Some(id)
    }

    /// Says whether the function `id`, which [`Catalog::add`] has made, may be used once more.
    pub(super) fn reuse(&mut self, id: FunctionId) -> bool {
        let Some(position) = self.program.position(id) else { return false };
        let (source, need) = &mut self.sources[position];
        if *need == Need::None
            && let Some(left) = self.allowance.checked_sub(source.size())
        {
            (self.allowance, *need) = (left, Need::Likely);
            self.likely.push(position);
        }
        *need != Need::None
    }

    fn need(&mut self, id: FunctionId) {
        let Some(position) = self.program.position(id) else { return };
        let (source, need) = &mut self.sources[position];
        if *need == Need::None && source.generation > 0 {
            self.allowance = self.allowance.saturating_sub(source.size());
        }
        if std::mem::replace(need, Need::Sure) != Need::Sure {
            self.needed.push_back(id);
        }
    }

    pub(super) fn next_needed(&mut self) -> Option<FunctionId> {
        self.needed.pop_front().filter(|_| !meter::is_spent())
    }

    /// Takes the new form of the function `id`. Without one, it stays as it is.
    pub(super) fn finish(&mut self, id: FunctionId, function: Option<Function>) {
        let Some(position) = self.program.position(id) else { return };
        let original = self.sources[position].0.original.clone();
        if function.is_some() || original.has_calls {
            let body = &function.as_ref().unwrap_or(&original.function).body;
            body.walk(&mut |expr| expr.target().into_iter().for_each(|id| self.need(id)));
        }
        match function {
            Some(function) => self.program.functions[position] = function,
            None => self.unchanged.push(position),
        }
        for position in self.likely.drain(..) {
            if let (source, need @ Need::Likely) = &mut self.sources[position] {
                self.allowance += source.size();
                *need = Need::None;
            }
        }
    }

    /// Completes the program, and gives what is left of the allowance.
    pub(super) fn close(self) -> usize {
        let original = |position: &usize| self.sources[*position].0.original.clone();
        let originals: Vec<_> = self.unchanged.iter().map(original).collect();
        drop(self.sources);
        for (position, mut original) in
            self.unchanged.into_iter().zip(originals.into_iter().filter_map(Rc::into_inner))
        {
            std::mem::swap(&mut self.program.functions[position], &mut original.function);
        }
        self.allowance + self.inlining_allowance
    }
}

/// For each function, whether its result may be a closure that it has just made.
fn closure_makers(program: &Program) -> Vec<bool> {
    let mut makers = Vec::new();
    for function in &program.functions {
        let mut is_maker = false;
        let visit = &mut |result: &Expr| {
            let Expr::Operation(operation, operands, _) = result else { return };
            let callee = result
                .target()
                .or_else(|| operands.first()?.target())
                .and_then(|id| program.position(id));
            is_maker |= match (operation, callee) {
                (Operation::Closure(_), _) => true,
                (Operation::Call(_), Some(callee)) => makers.get(callee) == Some(&true),
                (Operation::Apply, Some(callee)) => {
                    operands.len() <= program.functions[callee].arity
                }
                _ => false,
            };
        };
        if function.result == Rep::Boxed {
            function.body.for_each_result(true, visit);
        }
        makers.push(is_maker);
    }
    makers
}

/// Also gives the fields of each parameter, and marks the tail calls.
fn describe(
    id: FunctionId,
    mut function: Function,
    makes_closure: bool,
    mention: &mut dyn FnMut(FunctionId),
) -> (Original, Vec<Option<Rc<[Rep]>>>) {
    function.body.for_each_result_mut(true, &mut |result| {
        if let Expr::Operation(Operation::Call(_) | Operation::Apply, _, site) = result {
            site.is_tail_call = true;
        }
    });
    let mut fields = vec![None; function.parameters.len()];
    let (mut size, mut is_movable, mut is_leaf, mut has_calls) = (0, true, true, false);
    let mut mentions_itself = false;
    function.body.walk(&mut |expr| {
        size += 1;
        expr.target().into_iter().for_each(&mut *mention);
        mentions_itself |= expr.target() == Some(id);
        has_calls |= expr.is_call() || expr.target().is_some();
        match expr {
            Expr::Operation(Operation::Call(callee), _, site) if *callee == id => {
                is_movable = false;
                is_leaf &= site.is_tail_call;
            }
            // A handler cuts the trace at its own function.
            Expr::Try(..) | Expr::Return(_) => is_movable = false,
            Expr::Operation(Operation::Primitive(primitive), ..)
                if **primitive == internal::reraise::PRIMITIVE =>
            {
                is_movable = false
            }
            Expr::Block(statements, _) => {
                for statement in statements {
                    let Statement::Unpack { from, fields: named, .. } = statement else { continue };
                    size += named.len() / 2;
                    if let Some(fields) = fields.get_mut(from.index()) {
                        let rep = |field: &Option<Local>| {
                            field.map_or(Rep::Boxed, |own| function.variable(own).rep)
                        };
                        *fields = Some(named.iter().map(rep).collect());
                    }
                }
            }
            _ => is_leaf &= !expr.is_call(),
        }
    });
    let deepest = bounds::nesting() as usize / 10;
    let is_shallow = size <= deepest || is_within(&function.body, deepest);
    (
        Original {
            id,
            function,
            size,
            is_shallow,
            is_movable,
            is_leaf,
            makes_closure,
            has_calls,
            mentions_itself,
            mentions: 0,
        },
        fields,
    )
}

fn is_within(expr: &Expr, levels: usize) -> bool {
    let mut holds = levels > 0;
    expr.for_each_child(|child| {
        holds =
            holds && (child.is_leaf() || bounds::deep_or_default(|| is_within(child, levels - 1)))
    });
    holds
}
