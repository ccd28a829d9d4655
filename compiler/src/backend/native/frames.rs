//! Keeps generated functions within the stack.

use microcaml_runtime::code::FunctionId;

use crate::ir::Program;
use crate::ir::split::MOST_NODES;

/// Twice the stack that a node has been seen to take in an unoptimized build.
const DEBUG_BYTES_PER_NODE: usize = 384;
const RELEASE_BYTES_PER_NODE: usize = 32;
/// The frame of a function up to this size fits the runtime's red zone.
pub(super) const SMALL_NODES: usize = 128;

/// Only a call with thousands of arguments has more than `MOST_NODES`, and those take little stack.
pub(super) fn nodes(program: &Program, group: &[FunctionId]) -> usize {
    group.iter().map(|id| program.function(*id).body.size()).sum::<usize>().min(MOST_NODES)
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
    /// Whether it is better compiled quickly than made fast.
    pub(super) is_cold: bool,
}

impl Unguarded {
    /// A small function checks from inside its frame. A large one has to be checked for first.
    pub(super) fn guarded(self) -> String {
        let Unguarded { name, signature, arguments, body, nodes, is_leaf, is_cold } = self;
        if nodes > SMALL_NODES {
            let debug = nodes * DEBUG_BYTES_PER_NODE;
            let release = nodes * RELEASE_BYTES_PER_NODE;
            let frame =
                format!("if ::core::cfg!(debug_assertions) {{ {debug} }} else {{ {release} }}");
            let call =
                format!("vm.with_frame({frame}, move |vm| large_{name}(vm, room, {arguments}))");
            let cold = if is_cold { "#[cold] #[inline(never)] " } else { "" };
            return format!(
                "#[inline] fn {name}{signature} {{ {call} }}\n{cold}fn large_{name}{signature} {{\n{body}}}\n"
            );
        }
        if is_leaf {
            return format!("#[inline] fn {name}{signature} {{\n{body}}}\n");
        }
        let again = format!("vm.with_more_stack(move |vm| {name}(vm, room, {arguments}))");
        format!("fn {name}{signature} {{\nif vm.is_stack_low() {{ return {again}; }}\n{body}}}\n")
    }
}
