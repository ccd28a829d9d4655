//! The values of a program that a host can reach.

use foldhash::HashSet;

use super::check::context::{Binding, BindingId, Context, Declared};
use crate::base::bounds::deep_or_default;
use crate::base::source::Span;
use crate::base::{Name, meter};
use crate::types::Type;

/// A top-level value that a host can reach.
#[derive(Clone, Debug)]
pub struct Exported {
    /// The modules around it, outermost first.
    pub modules: Vec<Name>,
    /// Its name.
    pub name: Name,
    /// Its binding.
    pub binding: BindingId,
    /// Its type.
    pub ty: Type,
    /// Where it is defined.
    pub span: Span,
}

/// Asks lowering for a function that applies an export to so many arguments.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    /// The export.
    pub binding: BindingId,
    /// With none, the function gives the export's value.
    pub arity: usize,
}

impl Exported {
    /// Its name after those of its modules, such as `M.f`.
    pub fn path(&self) -> String {
        [&self.modules[..], std::slice::from_ref(&self.name)].concat().join(".")
    }
}

/// The values among `declared` that no later one hides, in order.
pub(crate) fn exports(context: &Context, declared: &[Declared]) -> Vec<Exported> {
    let mut exports = Vec::new();
    collect_backwards(context, declared, &mut Vec::new(), &mut exports);
    exports.reverse();
    exports
}

fn collect_backwards(
    context: &Context,
    declared: &[Declared],
    modules: &mut Vec<Name>,
    exports: &mut Vec<Exported>,
) {
    let mut seen = HashSet::default();
    for declared in declared.iter().rev().take_while(|_| meter::spend(2)) {
        match *declared {
            Declared::Value(binding) => {
                let Binding { ref name, ty, span, .. } = *context.binding(binding);
                let path = modules.iter().chain([name]).map(|name| size_of::<Name>() + name.len());
                if !meter::keep(size_of::<Exported>() + path.sum::<usize>()) {
                    return;
                }
                if seen.insert(name) {
                    exports.push(Exported {
                        modules: modules.clone(),
                        name: name.clone(),
                        binding,
                        ty,
                        span,
                    });
                }
            }
            Declared::Functor(ref name, _)
            | Declared::Module { ref name, is_from_library: true, .. } => {
                seen.insert(name);
            }
            Declared::Module { ref name, ref contents, .. } if seen.insert(name) => {
                modules.push(name.clone());
                deep_or_default(|| collect_backwards(context, contents, modules, exports));
                modules.pop();
            }
            _ => {}
        }
    }
}
