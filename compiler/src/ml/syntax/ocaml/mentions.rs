//! The modules that a file names and does not define. As with `ocamldep`, syntax alone decides.

use foldhash::{HashMap, HashSet};

use crate::base::{Name, Named, meter};

#[derive(Default)]
pub(super) struct Mentions {
    /// The modules in scope, the newest last, and how often each name is among them.
    defined: Vec<Name>,
    counts: HashMap<Name, usize>,
    /// Those that have gone out of scope, which an `open` may bring back.
    buried: HashSet<Name>,
    has_opened: bool,
    seen: HashSet<Name>,
    free: Vec<FreeModule>,
}

/// The first mention of a module that its file does not define.
pub(crate) struct FreeModule {
    pub(crate) name: Named,
    /// Whether an `open` or `include` comes before it, and so may be where it is from.
    pub(crate) follows_open: bool,
}

impl Mentions {
    pub(super) fn mention(&mut self, module: &Named) {
        let is_defined = self.counts.get(&module.name).is_some_and(|count| *count > 0)
            || self.has_opened && self.buried.contains(&module.name);
        if !is_defined && self.seen.insert(module.name.clone()) {
            let free = FreeModule { name: module.clone(), follows_open: self.has_opened };
            meter::keep(2 * size_of::<Name>() + module.name.len());
            meter::push(&mut self.free, free);
        }
    }

    pub(super) fn define(&mut self, name: &Name) {
        meter::borrow(8 * size_of::<Name>());
        *self.counts.entry(name.clone()).or_default() += 1;
        self.defined.push(name.clone());
    }

    pub(super) fn open(&mut self) {
        self.has_opened = true;
    }

    pub(super) fn depth(&self) -> usize {
        self.defined.len()
    }

    /// Ends the scope of the modules that were defined since it had `depth`.
    pub(super) fn leave(&mut self, depth: usize) {
        for name in self.defined.drain(depth..) {
            self.counts.entry(name.clone()).and_modify(|count| *count -= 1);
            self.buried.insert(name);
        }
    }

    pub(super) fn into_free(self) -> Vec<FreeModule> {
        self.free
    }
}
