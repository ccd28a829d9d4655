//! Keeps generated functions within the stack: rustc's while it compiles them, and then their own.

use microcaml_runtime::code::FunctionId;

use crate::base::bounds::deep;
use crate::ir::{Expr, Program};

/// Each `let` opens a scope inside the last, and LLVM overflows on a few thousand of those.
const MOST_SCOPES: usize = 2_500;
/// Twice the stack that a node has been seen to take in an unoptimized build.
const DEBUG_BYTES_PER_NODE: usize = 384;
const RELEASE_BYTES_PER_NODE: usize = 32;
/// The frame of a function up to this size fits the runtime's red zone.
pub(super) const SMALL_NODES: usize = 128;
/// That of a function, or a group of them, up to this size fits a new segment of stack.
const MOST_NODES: usize = 16_000;

/// Whether the program can be compiled to Rust.
pub(super) fn fits_rustc(program: &Program, groups: &[Vec<FunctionId>]) -> bool {
    program.functions.iter().all(|function| scopes(&function.body) <= MOST_SCOPES)
        && groups.iter().all(|group| nodes(program, group) <= MOST_NODES)
}

fn scopes(expr: &Expr) -> usize {
    let inner = expr.children().into_iter().map(|child| deep(|| scopes(child)));
    match expr {
        Expr::Int(_) | Expr::Float(_) | Expr::Read(..) => 0,
        Expr::Block(statements, _) => statements.len() + inner.sum::<usize>(),
        Expr::Switch(_) | Expr::First(..) => 1 + inner.max().unwrap_or(0),
        _ => 1 + inner.sum::<usize>(),
    }
}

pub(super) fn nodes(program: &Program, group: &[FunctionId]) -> usize {
    let mut count = 0;
    group.iter().for_each(|id| program.function(*id).body.walk(&mut |_| count += 1));
    count
}

/// A Rust function, before it has a check of the stack.
pub(super) struct Unguarded {
    pub(super) name: String,
    /// All that comes between the name and the body.
    pub(super) signature: String,
    /// Its own parameters after `vm` and `room`, as arguments.
    pub(super) arguments: String,
    pub(super) body: String,
    pub(super) nodes: usize,
    pub(super) is_leaf: bool,
}

impl Unguarded {
    /// A small function checks from inside its frame. A large one has to be checked for first.
    pub(super) fn guarded(self) -> String {
        let Unguarded { name, signature, arguments, body, nodes, is_leaf } = self;
        if nodes > SMALL_NODES {
            let debug = nodes * DEBUG_BYTES_PER_NODE;
            let release = nodes * RELEASE_BYTES_PER_NODE;
            let frame =
                format!("if ::core::cfg!(debug_assertions) {{ {debug} }} else {{ {release} }}");
            let call =
                format!("vm.with_frame({frame}, move |vm| large_{name}(vm, room, {arguments}))");
            return format!(
                "#[inline] fn {name}{signature} {{ {call} }}\nfn large_{name}{signature} {{\n{body}}}\n"
            );
        }
        if is_leaf {
            return format!("#[inline] fn {name}{signature} {{\n{body}}}\n");
        }
        let again = format!("vm.with_more_stack(move |vm| {name}(vm, room, {arguments}))");
        format!("fn {name}{signature} {{\nif vm.is_stack_low() {{ return {again}; }}\n{body}}}\n")
    }
}
