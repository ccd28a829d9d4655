//! Makes a whole program faster, for both back ends.
//!
//! No pass changes a result, an error or a trace, and none adds a step. Each is optional: when a
//! budget runs out, the code stays as it was written.

mod catalog;
mod constants;
mod facts;
mod inline;
mod layout;
mod loops;
mod results;
mod scalars;
mod simplify;
mod source;
mod specialize;
mod tidy;
mod traversal;
mod uses;

use microcaml_runtime::code::FunctionId;

use self::catalog::Catalog;
use super::{Choice, Expr, Function, Program, references};
use crate::base::meter;

/// The optimizer runs only if the meter has this many times left what lowering took, and some more.
/// That is a few times what it and all after it take.
const MARGIN: u64 = 8;
const LEAST_WORK: u64 = 1_000_000;
const LEAST_BYTES: u64 = 2 << 20;

/// Something that the optimizer does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pass {
    /// Replaces a call of a small function by its body.
    Inline,
    /// Copies a function for arguments that are known, or for a partial application.
    Specialize,
    /// Writes the library's traversals as loops, where their function is known.
    Loops,
    /// Keeps in variables the parts of a tuple, option or other block that does not escape.
    Scalars,
    /// Returns those parts from a function without their block.
    Results,
    /// Builds constant data only once.
    Constants,
}

/// A set of passes. The default has all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Passes {
    skipped: u8,
}

/// What may become of a program.
pub(super) struct Outlook<'a> {
    pub(super) main: FunctionId,
    pub(super) exports: &'a [FunctionId],
    /// Whether a later program may call any of its functions.
    pub(super) is_open: bool,
    /// Whether anything could tell a value from a copy of it.
    pub(super) tests_identity: bool,
    pub(super) before_lowering: Reading,
}

/// What the meter has left.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    work: u64,
    bytes: u64,
}

impl Reading {
    pub(super) fn now() -> Reading {
        Reading { work: meter::work_left(), bytes: meter::bytes_left() as u64 }
    }
}

impl Pass {
    /// In the order in which they run.
    pub const ALL: [Pass; 6] = [
        Pass::Inline,
        Pass::Specialize,
        Pass::Loops,
        Pass::Scalars,
        Pass::Results,
        Pass::Constants,
    ];
}

impl Passes {
    /// Leaves a program as it was lowered.
    pub const NONE: Passes = Passes { skipped: u8::MAX };

    /// These, but for `pass`.
    #[must_use]
    pub fn without(self, pass: Pass) -> Passes {
        Passes { skipped: self.skipped | 1 << pass as u8 }
    }

    fn has(self, pass: Pass) -> bool {
        self.without(pass) != self
    }
}

pub(super) fn optimize(program: &mut Program, outlook: &Outlook, passes: Passes) {
    if passes == Passes::NONE || !is_affordable(outlook.before_lowering) {
        return;
    }
    let mut roots = [&[outlook.main], outlook.exports].concat();
    roots.extend(program.ids().filter(|_| outlook.is_open));
    let mut catalog = Catalog::new(program, outlook, passes, &roots);
    while let Some(id) = catalog.next_needed() {
        let function = simplify::simplify(&mut catalog, id).map(|mut function| {
            tidy::tidy(&mut function);
            unbox_references(&mut function);
            function
        });
        catalog.finish(id, function);
    }
    let allowance = catalog.close();
    if passes.has(Pass::Scalars) && scalars::replace_blocks(program, outlook, passes, allowance) {
        remove_unreachable(program, &roots);
    }
    if passes.has(Pass::Constants) {
        constants::share(program, outlook);
    }
}

/// A program that fitted its budget without the optimizer must not be refused because of it.
fn is_affordable(before: Reading) -> bool {
    let now = Reading::now();
    let is_enough = |before: u64, left: u64, least: u64| {
        left.saturating_sub(least) / MARGIN > before.saturating_sub(left)
    };
    is_enough(before.work, now.work, LEAST_WORK) && is_enough(before.bytes, now.bytes, LEAST_BYTES)
}

/// Inlining may have taken away the closures that captured one.
fn unbox_references(function: &mut Function) {
    let mut variables = std::mem::take(&mut function.variables);
    references::unbox(std::slice::from_mut(function), &mut variables);
    function.variables = variables;
}

fn remove_unreachable(program: &mut Program, roots: &[FunctionId]) {
    let mut is_reached = vec![false; program.functions.len()];
    let mut pending = roots.to_vec();
    while let Some(id) = pending.pop() {
        if let Some(position) = program.position(id)
            && !std::mem::replace(&mut is_reached[position], true)
        {
            program.functions[position].body.walk(&mut |expr| pending.extend(expr.target()));
        }
    }
    for (function, _) in
        program.functions.iter_mut().zip(is_reached).filter(|(_, is_reached)| !is_reached)
    {
        *function = removed(function);
    }
}

/// What keeps the number of a function that nothing needs.
fn removed(function: &Function) -> Function {
    let mut removed = Function::empty(function.name.clone(), function.span);
    removed.body = Expr::Fail(Choice(0));
    removed
}
