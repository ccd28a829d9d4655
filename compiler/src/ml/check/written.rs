//! Checks a definition of the library that is written in `ml`, when a program first needs its text.

use std::rc::Rc;

use microcaml_runtime::library;

use super::context::Context;
use super::library::module_at;
use super::scope::{Functor, Meaning, Table};
use super::{Checker, Typing};
use crate::base::bounds::Limit;
use crate::base::meter;
use crate::base::source::Sources;
use crate::ml::library::Written;
use crate::ml::problem::Namespace;
use crate::ml::syntax::parse_definition;
use crate::ml::syntax::tree::Tree;

/// A definition that has been checked.
#[derive(Clone)]
pub(crate) struct Loaded {
    written: &'static Written,
    meaning: Meaning,
    pub(crate) tree: Rc<Tree>,
    pub(crate) typing: Rc<Typing>,
}

/// What a definition of `module` sees beside the public names.
fn private_names(library: &Table, module: &str) -> Table {
    let of = |module: &str| {
        let mut table = Table::default();
        for own in Written::all().iter().filter(|own| own.module == module && !own.is_public()) {
            table.add(own.name.into(), Meaning::Written(own), false);
        }
        table
    };
    let build_runtime = || {
        let mut table = of("Runtime");
        for primitive in library::all() {
            if let Some(name) = primitive.name().strip_prefix('%') {
                table.add(name.into(), Meaning::Primitive(primitive), false);
            }
        }
        Rc::new(table)
    };
    thread_local! {
        static RUNTIME: std::cell::OnceCell<Rc<Table>> = const { std::cell::OnceCell::new() };
    }
    let runtime = RUNTIME.try_with(|table| table.get_or_init(build_runtime).clone());
    let mut table = of(module);
    table.add(
        "Runtime".into(),
        Meaning::Module(runtime.unwrap_or_else(|_| build_runtime())),
        false,
    );
    let entries =
        module_at(library, module).filter(|_| !module.is_empty()).map_or(&[][..], Table::entries);
    for entry in entries.iter().filter(|entry| entry.meaning.namespace() != Namespace::Value) {
        table.add(entry.name.clone(), entry.meaning.clone(), false);
    }
    table
}

impl Context {
    /// `None` once the meter is spent.
    pub(crate) fn load(&mut self, written: &'static Written, sources: &Sources) -> Option<Loaded> {
        const WORK_PER_SCOPE: usize = 2000;
        meter::spend(WORK_PER_SCOPE);
        let private = meter::without_charge(|| private_names(&self.scope.library, written.module));
        let own = std::mem::replace(&mut self.scope.own, private);
        let first = self.types.next_declaration();
        let loaded = meter::lending(|| self.check_definition(written, sources));
        self.scope.own = own;
        self.types
            .declarations_from(first)
            .for_each(|id| self.types.declaration_mut(id).is_hidden = true);
        // A test loads every definition, so only the meter or the stack can stop one.
        debug_assert!(
            loaded.is_ok() || meter::is_spent(),
            "{}: {:?}",
            written.path(),
            loaded.as_ref().err()
        );
        if loaded.is_err() {
            meter::exhaust(Limit::Stack);
        }
        loaded.ok()
    }

    fn check_definition(
        &mut self,
        written: &'static Written,
        sources: &Sources,
    ) -> Result<Loaded, String> {
        let tree = parse_definition(written.text).map_err(|error| error.diagnostic.message)?;
        let mut checker = Checker::new(self, &tree, sources);
        checker.surroundings.prefix = written.path().trim_end_matches(written.name).into();
        if !checker.run() {
            return Err(format!("{} conflicts, and {:?}", checker.failures.len(), checker.faults));
        }
        let meaning = checker.context.scope.own.item(written.namespace, written.name).cloned();
        let meaning = meaning.ok_or("it defines another name")?;
        if let (Meaning::Value(id), true) = (&meaning, cfg!(debug_assertions)) {
            let [own, promised] =
                [checker.context.binding(*id).ty, checker.context.written_signature(written)];
            checker
                .is_as_general(own, promised, None)
                .then_some(())
                .ok_or("its type is less general")?;
        }
        let typing = Rc::new(checker.typing);
        Ok(Loaded { written, meaning, tree: Rc::new(tree), typing })
    }

    /// `meaning`, or what it turns out to be if it is a functor or a signature of the library.
    pub(crate) fn opened_out(&mut self, meaning: &Meaning, sources: &Sources) -> Option<Meaning> {
        let written = match meaning {
            Meaning::Written(written) if written.namespace != Namespace::Value => *written,
            _ => return Some(meaning.clone()),
        };
        if let Some(known) = self.loaded.iter().find(|known| std::ptr::eq(known.written, written)) {
            return Some(known.meaning.clone());
        }
        let loaded = self.load(written, sources)?;
        self.loaded.push(loaded.clone());
        Some(loaded.meaning)
    }

    /// The structures of the library that have been checked as a whole.
    pub(crate) fn loaded_structures(&self) -> Vec<Loaded> {
        self.loaded
            .iter()
            .filter(|own| matches!(own.meaning, Meaning::Module(_)))
            .cloned()
            .collect()
    }

    /// The definition of `functor`, if it is one of the library's.
    pub(crate) fn source_of(&self, functor: &Rc<Functor>) -> Option<&Loaded> {
        self.loaded
            .iter()
            .find(|own| matches!(&own.meaning, Meaning::Functor(own) if Rc::ptr_eq(own, functor)))
    }
}
