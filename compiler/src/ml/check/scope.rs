//! What each name means at a point of the program.

use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::library::Primitive;

use super::application::Application;
use super::context::{BindingId, ConstructorId, FieldId};
use crate::base::bounds::{self, Limit};
use crate::base::source::Span;
use crate::base::{Language, Name, Named, meter};
use crate::ml::library::Written;
use crate::ml::problem::Namespace;
use crate::ml::syntax::tree::Path;
use crate::types::{DeclarationId, Types};

const BYTES_PER_INDEXED_NAME: usize = 64;

#[derive(Clone)]
pub(crate) enum Meaning {
    Value(BindingId),
    Primitive(&'static Primitive),
    /// A value, a functor or a signature of the library that is written in `ml`.
    Written(&'static Written),
    Constructor(ConstructorId),
    Field(FieldId),
    Type(DeclarationId),
    Module(Rc<Table>),
    Functor(Rc<Functor>),
    ModuleType(Rc<Template>),
}

/// A module that stands for many: each use puts other types in the place of its own.
#[derive(Clone)]
pub(crate) struct Template {
    /// A structure or a functor.
    pub(crate) module: Meaning,
    /// Its own types, sorted.
    pub(crate) bound: Rc<[DeclarationId]>,
    /// Those that gave some of them.
    pub(crate) applications: Rc<[Application]>,
    /// What their prefixes start with.
    pub(crate) prefix: Name,
    /// The signature that it was written as, if that has a name.
    pub(crate) name: Option<Name>,
}

pub(crate) struct Functor {
    /// `None` if it takes `()`.
    pub(crate) parameter: Option<(Name, Template)>,
    pub(crate) result: Template,
    /// What lowering finds its body by.
    pub(crate) binding: BindingId,
    pub(super) is_in_functor: bool,
    nesting: u32,
}

impl Functor {
    pub(super) fn new(
        parameter: Option<(Name, Template)>,
        result: Template,
        binding: BindingId,
        is_in_functor: bool,
    ) -> Functor {
        let inner = parameter.as_ref().map_or(0, |(_, parameter)| parameter.module.nesting());
        let nesting = 1 + inner.max(result.module.nesting());
        if nesting > bounds::nesting() {
            meter::exhaust(Limit::Nesting);
        }
        meter::keep_items::<Functor>(1);
        Functor { parameter, result, binding, is_in_functor, nesting }
    }
}

impl Meaning {
    pub(crate) fn namespace(&self) -> Namespace {
        match self {
            Meaning::Value(_) | Meaning::Primitive(_) => Namespace::Value,
            Meaning::Written(written) => written.namespace,
            Meaning::Constructor(_) => Namespace::Constructor,
            Meaning::Field(_) => Namespace::Field,
            Meaning::Type(_) => Namespace::Type,
            Meaning::Module(_) | Meaning::Functor(_) => Namespace::Module,
            Meaning::ModuleType(_) => Namespace::ModuleType,
        }
    }

    /// What `path` means inside this module.
    pub(super) fn find(&self, namespace: Namespace, path: &Path) -> Option<Meaning> {
        let Meaning::Module(table) = self else { return None };
        table.find(namespace, path)
    }

    /// What `name` means in this module.
    pub(crate) fn item(&self, namespace: Namespace, name: &str) -> Option<&Meaning> {
        let Meaning::Module(table) = self else { return None };
        table.item(namespace, name)
    }

    /// How deep the modules in it go.
    pub(super) fn nesting(&self) -> u32 {
        match self {
            Meaning::Module(table) => table.nesting + 1,
            Meaning::Functor(functor) => functor.nesting,
            Meaning::ModuleType(template) => template.module.nesting() + 1,
            _ => 0,
        }
    }
}

#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) name: Name,
    pub(crate) meaning: Meaning,
    /// Whether `open` brought it, in which case the enclosing module does not export it.
    pub(crate) is_opened: bool,
    /// Where a module, a signature or an exception got this name. Other meanings know that themselves.
    pub(crate) place: Span,
    /// The entry that it hides.
    hidden: Option<usize>,
}

/// Names in the order of their definition: a module, or the stack of all that is in scope.
#[derive(Clone, Default)]
pub(crate) struct Table {
    entries: Vec<Entry>,
    latest: [HashMap<Name, usize>; Namespace::COUNT],
    /// Whether it is a module that each call of some functor makes anew.
    pub(super) is_in_functor: bool,
    /// How deep the modules in it go, or once went.
    nesting: u32,
}

impl Table {
    pub(crate) fn add(&mut self, name: Name, meaning: Meaning, is_opened: bool) {
        self.add_at(Named { name, span: Span::default() }, meaning, is_opened);
    }

    /// Adds the name of another table's `entry`.
    pub(crate) fn add_like(&mut self, entry: &Entry, meaning: Meaning, is_opened: bool) {
        self.add_at(Named { name: entry.name.clone(), span: entry.place }, meaning, is_opened);
    }

    pub(super) fn add_at(
        &mut self,
        Named { name, span: place }: Named,
        meaning: Meaning,
        is_opened: bool,
    ) {
        self.nesting = self.nesting.max(meaning.nesting());
        // Modules are dropped by recursion.
        if self.nesting > bounds::nesting() {
            meter::exhaust(Limit::Nesting);
        }
        if self.entries.len() == self.entries.capacity() {
            meter::keep(BYTES_PER_INDEXED_NAME * (4 + self.entries.len() / 2));
        }
        meter::spend(6 + name.len() / 8);
        let hidden =
            self.latest[meaning.namespace() as usize].insert(name.clone(), self.entries.len());
        meter::push(&mut self.entries, Entry { name, meaning, is_opened, place, hidden });
    }

    pub(crate) fn entries(&self) -> &[Entry] {
        &self.entries
    }

    /// The newest that has `name`.
    pub(super) fn entry(&self, namespace: Namespace, name: &str) -> Option<&Entry> {
        self.latest[namespace as usize].get(name).map(|index| &self.entries[*index])
    }

    pub(super) fn find(&self, namespace: Namespace, path: &Path) -> Option<Meaning> {
        let inner = path.modules.iter().try_fold(self, |outer, name| {
            match outer.item(Namespace::Module, &name.name)? {
                Meaning::Module(inner) => Some(&**inner),
                _ => None,
            }
        });
        inner?.item(namespace, &path.name).cloned()
    }

    /// The item called `name`, as a signature sees it: a constructor is one only if it is an exception.
    pub(crate) fn item(&self, namespace: Namespace, name: &str) -> Option<&Meaning> {
        let is_item =
            |own: &&Meaning| !matches!(own, Meaning::Constructor(ConstructorId::Variant(..)));
        self.meanings(namespace, name).find(is_item)
    }

    /// Its entries in order, less those that can never be meant again. A hidden constructor or
    /// field still can.
    pub(crate) fn in_force(&self) -> impl Iterator<Item = &Entry> {
        let is_in_force = |(index, entry): &(usize, &Entry)| {
            matches!(
                entry.meaning,
                Meaning::Constructor(ConstructorId::Variant(..)) | Meaning::Field(_)
            ) || self.latest[entry.meaning.namespace() as usize].get(&entry.name) == Some(index)
        };
        let entries = self.entries.iter().enumerate();
        let entries = entries.take_while(|(_, entry)| meter::scan(48 + entry.name.len()));
        entries.filter(is_in_force).map(|(_, entry)| entry)
    }

    /// The meanings of `name`, the newest first.
    pub(crate) fn meanings(
        &self,
        namespace: Namespace,
        name: &str,
    ) -> impl Iterator<Item = &Meaning> + use<'_> {
        meter::scan(32 + name.len());
        std::iter::successors(self.entry(namespace, name), |entry| {
            entry.hidden.filter(|_| meter::spend(2)).map(|index| &self.entries[index])
        })
        .map(|entry| &entry.meaning)
    }

    /// The entries that nothing hides, the newest first.
    pub(crate) fn visible(&self, namespace: Namespace) -> impl Iterator<Item = &Entry> {
        let latest = &self.latest[namespace as usize];
        let entries = self
            .entries
            .iter()
            .enumerate()
            .rev()
            .take_while(|(_, entry)| meter::scan(48 + entry.name.len()));
        entries
            .filter(move |(index, entry)| latest.get(&entry.name) == Some(index))
            .map(|(_, entry)| entry)
    }

    /// The program's own variables that nothing hides, the newest first.
    pub(crate) fn visible_bindings(&self) -> impl Iterator<Item = BindingId> {
        self.visible(Namespace::Value).filter_map(|entry| match entry.meaning {
            Meaning::Value(id) => Some(id),
            _ => None,
        })
    }
}

pub(crate) struct Scope {
    pub(crate) own: Table,
    /// Behind the program's own names.
    pub(crate) library: Rc<Table>,
}

impl Scope {
    pub(super) fn new(language: Language) -> Scope {
        let library =
            if language == Language::Ml { super::library::table() } else { Rc::default() };
        Scope { own: Table::default(), library }
    }

    pub(super) fn add(&mut self, name: Name, meaning: Meaning) {
        self.own.add(name, meaning, false);
    }

    pub(super) fn depth(&self) -> usize {
        self.own.entries.len()
    }

    /// Forgets the names that were added since the scope had `depth`.
    pub(super) fn leave(&mut self, depth: usize) {
        // A module that went too deep has been refused by now.
        self.own.nesting = 0;
        for Entry { name, meaning, hidden, .. } in self.own.entries.drain(depth..).rev() {
            let latest = &mut self.own.latest[meaning.namespace() as usize];
            match hidden {
                Some(index) => latest.insert(name, index),
                None => latest.remove(&name),
            };
        }
    }

    pub(crate) fn meanings(
        &self,
        namespace: Namespace,
        name: &str,
    ) -> impl Iterator<Item = &Meaning> + use<'_> {
        self.own.meanings(namespace, name).chain(self.library.meanings(namespace, name))
    }

    /// The types that `name` has meant in the module `prefix`, the newest first.
    pub(crate) fn types_named(&self, prefix: &str, name: &str) -> Vec<DeclarationId> {
        meter::spend(8 + prefix.len());
        let modules = prefix.split_terminator('.').map(|module| (Namespace::Module, module));
        let path: Vec<_> = modules.chain([(Namespace::Type, name)]).collect();
        let follow = |first| {
            path[1..].iter().try_fold(first, |outer: &Meaning, (namespace, name)| match outer {
                Meaning::Module(module) => module.meanings(*namespace, name).next(),
                _ => None,
            })
        };
        let as_type =
            |meaning: &Meaning| if let Meaning::Type(id) = meaning { Some(*id) } else { None };
        let (namespace, first) = path[0];
        let mut found: Vec<_> =
            self.meanings(namespace, first).filter_map(follow).filter_map(as_type).collect();
        found.dedup();
        found
    }

    /// The types that the qualified name of `id` has come to mean since.
    pub(crate) fn hiders(&self, types: &Types, id: DeclarationId) -> Vec<DeclarationId> {
        let mut namesakes = self.types_named(&types[id].prefix, &types[id].name);
        namesakes.truncate(namesakes.iter().position(|other| *other == id).unwrap_or(0));
        namesakes
    }

    pub(crate) fn visible(&self, namespace: Namespace) -> impl Iterator<Item = &Entry> {
        let is_unhidden =
            move |entry: &&Entry| self.own.meanings(namespace, &entry.name).next().is_none();
        self.own.visible(namespace).chain(self.library.visible(namespace).filter(is_unhidden))
    }
}
