//! The functions as they were lowered, with what the passes need to know of each.

use std::rc::Rc;

use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::internal;

use super::removed;
use super::uses::{self, Uses};
use crate::base::bounds;
use crate::ir::{Expr, Function, Local, Operation, Program, Rep, Statement, Variable};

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

/// Takes every function out of `program`.
pub(super) fn take_all(program: &mut Program) -> Vec<Source> {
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
    let source =
        |(((original, fields), uses), mentions)| Source::of(original, mentions, uses, fields);
    originals.into_iter().zip(uses).zip(mentions).map(source).collect()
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
