//! Lowers modules, of which nothing is left at run time.
//!
//! A functor's body is lowered once for each application, with its parameter's names given the homes
//! of the argument's. A call through a functor or a signature is therefore as direct as any other.

use std::rc::Rc;

use super::library::Deferred;
use super::{Extent, Home, Homes, Lowerer, Unit};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ir::Statement;
use crate::ml::check::context::ConstructorId;
use crate::ml::check::scope::{Functor, Meaning};
use crate::ml::host::lending::Lending;
use crate::ml::problem::Namespace;
use crate::ml::syntax::module::{ModuleExpr, ModuleKind};
use crate::ml::syntax::tree::ConstructorDeclaration;

/// A functor, with all that is needed to lower its body in another place.
pub(super) struct Closure {
    unit: Rc<Unit>,
    functor: Rc<Functor>,
    body: Rc<ModuleExpr>,
    /// Those of the applications that it is inside.
    pub(super) homes: Homes,
}

impl Lowerer<'_> {
    /// Runs `action` on code of `unit`, with `homes` before those of the top level.
    pub(super) fn within<R>(
        &mut self,
        unit: &Rc<Unit>,
        homes: &mut Homes,
        action: impl FnOnce(&mut Lowerer) -> R,
    ) -> R {
        let none = Lending::default();
        action(&mut Lowerer {
            unit,
            tree: &unit.tree,
            typing: &unit.typing,
            lending: if Rc::ptr_eq(unit, self.unit) { self.lending } else { &none },
            sources: self.sources,
            context: self.context,
            outer: Some(self.outer.unwrap_or(self.homes)),
            homes,
            builder: self.builder,
            progress: self.progress,
            instance: None,
            failing: Default::default(),
            caught: Default::default(),
        })
    }

    /// Runs a module's definitions. Each of its names has a home afterwards.
    pub(super) fn module(
        &mut self,
        module: &ModuleExpr,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) {
        if !meter::spend(16) {
            self.progress.stopped_at.get_or_insert(module.span);
            return;
        }
        let typing = self.typing;
        let meaning = |module: &ModuleExpr| &typing.modules[&module.id];
        let mut found = Homes::default();
        deep_or_default(|| match (&module.kind, meaning(module)) {
            (ModuleKind::Structure(items), _) => {
                items.iter().for_each(|item| self.item(item, extent, statements))
            }
            (ModuleKind::Functor(_, body), Meaning::Functor(functor)) => {
                let homes = if self.outer.is_some() { self.homes.copy() } else { Homes::default() };
                let closure = Closure {
                    unit: self.unit.clone(),
                    functor: functor.clone(),
                    body: body.clone(),
                    homes,
                };
                found.values.insert(functor.binding, Home::Functor(Rc::new(closure)));
            }
            (ModuleKind::Sealed(inner, _), sealed) => {
                self.module(inner, extent, statements);
                self.link(meaning(inner), sealed, &mut found);
            }
            (ModuleKind::Apply(functor, argument), result) => {
                self.module(functor, extent, statements);
                argument.iter().for_each(|argument| self.module(argument, extent, statements));
                let Some(Home::Functor(closure)) = self.home_of(meaning(functor)) else { return };
                let mut homes = closure.homes.copy();
                if let (Some(argument), Some((_, parameter))) =
                    (argument, &closure.functor.parameter)
                {
                    self.link(meaning(argument), &parameter.module, &mut homes);
                }
                self.within(&closure.unit, &mut homes, |inner| {
                    let mut body = &*closure.body;
                    match closure.unit.is_library {
                        true => body = inner.instance(body, extent, statements),
                        false => inner.module(body, extent, statements),
                    }
                    inner.link(&closure.unit.typing.modules[&body.id], result, &mut found);
                });
            }
            _ => {}
        });
        self.homes.values.extend(found.values.drain());
        self.homes.exceptions.extend(found.exceptions.drain());
    }

    /// Gives homes to the names of each structure of the library that the program has named.
    pub(super) fn library_structures(&mut self, statements: &mut Vec<Statement>) {
        for loaded in self.context.loaded_structures() {
            let unit = Unit::new(loaded.tree, loaded.typing, true);
            let Some(whole) = unit.tree.items[0].module() else { continue };
            let mut found = Homes::default();
            self.within(&unit, &mut Homes::default(), |inner| {
                let structure = inner.instance(whole, Extent::TopLevel, statements);
                let [own, sealed] =
                    [structure, whole].map(|module| &unit.typing.modules[&module.id]);
                inner.link(own, sealed, &mut found);
            });
            self.homes.values.extend(found.values.drain());
        }
    }

    fn home_of(&mut self, item: &Meaning) -> Option<Home> {
        match item {
            Meaning::Value(id) => Some(self.home(*id)),
            Meaning::Functor(functor) => {
                let Some(loaded) = self.context.source_of(functor).cloned() else {
                    return Some(self.home(functor.binding));
                };
                let ModuleKind::Functor(_, body) = &loaded.tree.items[0].module()?.kind else {
                    return None;
                };
                let body = body.clone();
                let unit = Unit::new(loaded.tree, loaded.typing, true);
                Some(Home::Functor(Rc::new(Closure {
                    unit,
                    functor: functor.clone(),
                    body,
                    homes: Homes::default(),
                })))
            }
            Meaning::Written(written) if written.namespace == Namespace::Value => {
                Some(Home::Library(Deferred::Written(written)))
            }
            Meaning::Written(_) => self
                .context
                .opened_out(item, self.sources)
                .and_then(|functor| self.home_of(&functor)),
            Meaning::Primitive(primitive) => {
                Some(Home::Primitive(primitive, self.context.signature(primitive)))
            }
            _ => None,
        }
    }

    /// Notes in `found` that each name of `to` stands for what that name of `from` does.
    fn link(&mut self, from: &Meaning, to: &Meaning, found: &mut Homes) {
        meter::keep_items::<Home>(4);
        match (from, to) {
            (_, Meaning::Value(id)) => {
                found.values.extend(self.home_of(from).map(|home| (*id, home)))
            }
            (_, Meaning::Functor(functor)) => {
                found.values.extend(self.home_of(from).map(|home| (functor.binding, home)))
            }
            (
                Meaning::Constructor(ConstructorId::Exception(real)),
                Meaning::Constructor(ConstructorId::Exception(number)),
            ) => {
                found.exceptions.insert(*number, self.real_exception(*real));
            }
            (Meaning::Module(source), Meaning::Module(target)) => {
                for entry in target.in_force() {
                    if let Some(own) = source.item(entry.meaning.namespace(), &entry.name) {
                        deep_or_default(|| self.link(own, &entry.meaning, found));
                    }
                }
            }
            _ => {}
        }
    }

    /// Each application of a functor, and each evaluation of a local declaration, makes a new exception.
    pub(super) fn exception(
        &mut self,
        case: &ConstructorDeclaration,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) {
        let declared = self.typing.exceptions[&case.name.span];
        let mut real = declared;
        if self.outer.is_some() {
            let model = self.context.exceptions[declared as usize].clone();
            real = self.context.add_exception(model.name, model.arguments);
        }
        self.homes.exceptions.insert(declared, real);
        if extent == Extent::Local {
            let generation = self.fresh_identity(statements);
            self.progress.generations.insert(real, generation);
        }
    }
}
