//! The modules that a file names and does not define. As with `ocamldep`, syntax alone decides.

use foldhash::{HashMap, HashSet};

use super::File;
use crate::base::{Name, Named, meter};
use crate::ml::syntax::tree::Item;

#[derive(Default)]
pub(super) struct Mentions {
    /// The modules in scope, the newest last, and how often each name is among them.
    defined: Vec<Name>,
    counts: HashMap<Name, usize>,
    /// Those that have gone out of scope, which an `open` may bring back.
    buried: HashSet<Name>,
    opened: Vec<Option<Name>>,
    has_opened_own: bool,
    seen: HashSet<Name>,
    free: Vec<FreeModule>,
}

/// The first mention of a module that its file does not define.
pub(crate) struct FreeModule {
    pub(crate) name: Named,
    /// How many `open`s and `include`s come before it, and so may be where it is from.
    pub(crate) opens_before: usize,
}

impl Mentions {
    pub(super) fn mention(&mut self, module: &Named) {
        let is_defined = self.counts.get(&module.name).is_some_and(|count| *count > 0)
            || self.has_opened_own && self.buried.contains(&module.name);
        if !is_defined && self.seen.insert(module.name.clone()) {
            let free = FreeModule { name: module.clone(), opens_before: self.opened.len() };
            meter::keep(2 * size_of::<Name>() + module.name.len());
            meter::push(&mut self.free, free);
        }
    }

    pub(super) fn define(&mut self, name: &Name) {
        meter::borrow(8 * size_of::<Name>());
        *self.counts.entry(name.clone()).or_default() += 1;
        self.defined.push(name.clone());
    }

    /// `root` starts the path of the module that is opened, if it has one.
    pub(super) fn open(&mut self, root: Option<&Name>) {
        let root =
            root.filter(|root| self.seen.contains(*root) && !self.counts.contains_key(*root));
        self.has_opened_own |= root.is_none();
        meter::push(&mut self.opened, root.cloned());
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

    pub(super) fn into_file(self, items: Vec<Item>) -> File {
        File { items, free_modules: self.free, opened: self.opened }
    }
}
