//! Applies functors. As in OCaml, a functor gives the same types each time for the same named module,
//! also where it is another functor's body that applies it.

use std::rc::{Rc, Weak};

use foldhash::HashSet;

use super::Checker;
use super::context::BindingId;
use super::module::Checked;
use super::scope::{Functor, Meaning, Table, Template};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ml::problem::{Flaw, Misfit, Namespace, Problem};
use crate::ml::syntax::module::{ModuleExpr, ModuleKind};
use crate::ml::syntax::tree::Path;
use crate::types::rename::Renaming;
use crate::types::{DeclarationId, Definition};

/// The types that a functor gave for a named module.
#[derive(Clone)]
pub(crate) struct Application {
    functor: BindingId,
    argument: Weak<Table>,
    /// Whether each is the same in all calls of the functors around.
    has_closed_functor: bool,
    has_closed_argument: bool,
    /// Each type of the functor's result, in order, with what it became.
    types: Rc<[(DeclarationId, DeclarationId)]>,
}

/// The module that takes the place of a functor's parameter, while the functor is applied or copied.
pub(super) struct StandIn {
    parameter: Rc<Table>,
    argument: Rc<Table>,
    is_closed: bool,
}

impl Application {
    fn is_same(&self, other: &Application) -> bool {
        self.functor == other.functor && self.argument.ptr_eq(&other.argument)
    }

    /// With the copies of its types. `None` if none has been copied.
    pub(super) fn renamed(&self, renaming: &Renaming) -> Option<Application> {
        meter::keep(size_of::<Application>() + size_of_val(&self.types[..]));
        let copy = |(declared, id): &_| Some((*declared, *renaming.targets.get(id)?));
        let types: Rc<[_]> = self.types.iter().filter_map(copy).collect();
        (!types.is_empty()).then(|| Application { types, ..self.clone() })
    }
}

/// Adds the types of the functors and signatures in `module`, which each copy must have anew.
fn note_inner_types(module: &Meaning, found: &mut HashSet<DeclarationId>) {
    let mut note = |template: &Template| {
        found.extend(template.bound.iter().take_while(|_| meter::spend(4)));
    };
    match module {
        Meaning::Functor(functor) => {
            functor.parameter.iter().for_each(|(_, parameter)| note(parameter));
            note(&functor.result);
        }
        Meaning::ModuleType(template) => note(template),
        Meaning::Module(table) => table
            .in_force()
            .for_each(|entry| deep_or_default(|| note_inner_types(&entry.meaning, found))),
        _ => {}
    }
}

/// Whether it is made of names alone.
fn is_path(module: &ModuleExpr) -> bool {
    module
        .parts()
        .all(|part| matches!(part.kind, ModuleKind::Path(_) | ModuleKind::Apply(_, Some(_))))
}

impl Checker<'_> {
    /// ```text
    /// Γ ⊢ F : functor (X : S) -> T    Γ ⊢ M : U    U matches S
    /// ──────────────────────────────────────────────────────── functor-app
    /// Γ ⊢ F (M) : T[M / X]
    /// ```
    pub(super) fn application(
        &mut self,
        callee: &ModuleExpr,
        argument: Option<&ModuleExpr>,
    ) -> Option<Meaning> {
        let (functor, _) = self.hiding(|checker| checker.module(callee));
        let given = argument
            .map(|own| self.hiding(|checker| checker.unnamed(|checker| checker.module(own))).0);
        let Meaning::Functor(functor) = functor?.module else {
            self.fault(Problem::NotAFunctor, callee.span);
            return None;
        };
        let mut renaming = self.renaming_for_call(&functor);
        let mut named = None;
        match (&functor.parameter, argument.zip(given)) {
            (None, None) | (Some(_), Some((_, None))) => {}
            (Some((_, parameter)), Some((argument, Some(Checked { module, .. })))) => {
                if !self.require_match(&module, &parameter.module, &mut renaming, argument.span) {
                    renaming = self.renaming_for_call(&functor);
                } else if let (Meaning::Module(table), true) = (module, is_path(argument)) {
                    named = Some(table);
                }
            }
            _ => {
                let misfit = Misfit::of_whole(Flaw::Parameter);
                self.fault(Problem::Misfit(Box::new(misfit)), callee.span);
            }
        }
        if let (Some((_, parameter)), Some(argument)) = (&functor.parameter, &named) {
            self.stand_for(&parameter.module, argument, !argument.is_in_functor);
        }
        let result = self.result_of(&functor, named.as_ref(), &mut renaming);
        self.stand_ins.clear();
        Some(result)
    }

    fn result_of(
        &mut self,
        functor: &Functor,
        argument: Option<&Rc<Table>>,
        renaming: &mut Renaming,
    ) -> Meaning {
        let whole = argument.map(|argument| Application {
            functor: functor.binding,
            argument: Rc::downgrade(argument),
            has_closed_functor: !functor.is_in_functor,
            has_closed_argument: !argument.is_in_functor,
            types: {
                let mut inner = HashSet::default();
                note_inner_types(&functor.result.module, &mut inner);
                let own = functor.result.bound.iter().filter(|id| !inner.contains(*id));
                own.map(|id| (*id, *id)).collect()
            },
        });
        meter::spend(functor.result.bound.len());
        let inner = functor.result.applications.iter().filter(|own| own.has_closed_functor);
        let inner: Vec<_> = inner.filter_map(|own| self.for_this_call(own)).collect();
        let mut new = Vec::new();
        for application in whole.into_iter().chain(inner) {
            meter::spend(self.context.applications.len());
            match self.context.applications.iter().find(|own| own.is_same(&application)).cloned() {
                Some(earlier) => self.repeat_types(&earlier, &application, renaming),
                None => new.push(application),
            }
        }
        let result = self.copy(&functor.result.module, renaming);
        for application in new.iter().filter_map(|own| own.renamed(renaming)) {
            meter::push(&mut self.context.applications, application);
        }
        result
    }

    /// Notes that `argument` takes the place of `parameter`, and so for the modules in them.
    pub(super) fn stand_for(&mut self, parameter: &Meaning, argument: &Rc<Table>, is_closed: bool) {
        let Meaning::Module(parameter) = parameter else { return };
        self.stand_ins.push(StandIn {
            parameter: parameter.clone(),
            argument: argument.clone(),
            is_closed,
        });
        for entry in parameter.in_force().take_while(|_| meter::spend(2)) {
            if let Some(Meaning::Module(inner)) = argument.item(Namespace::Module, &entry.name) {
                deep_or_default(|| self.stand_for(&entry.meaning, inner, is_closed));
            }
        }
    }

    /// What an application in a functor's body is in the call at hand. `None` if its argument is
    /// new with each call.
    pub(super) fn for_this_call(&self, inner: &Application) -> Option<Application> {
        meter::spend(self.stand_ins.len() + 1);
        let is_it = |own: &&StandIn| Rc::as_ptr(&own.parameter) == inner.argument.as_ptr();
        match self.stand_ins.iter().rfind(is_it) {
            Some(StandIn { argument, is_closed, .. }) => Some(Application {
                argument: Rc::downgrade(argument),
                has_closed_argument: *is_closed,
                ..inner.clone()
            }),
            None => inner.has_closed_argument.then(|| inner.clone()),
        }
    }

    /// Has `renaming` give the types of an earlier application. An abstract one gets a new name too.
    fn repeat_types(&mut self, earlier: &Application, now: &Application, renaming: &mut Renaming) {
        let types = &mut self.context.types;
        for (declared, id) in now.types.iter().take_while(|_| meter::spend(8)) {
            let found = earlier.types.binary_search_by_key(declared, |(declared, _)| *declared);
            let Some(index) = found.ok().filter(|_| !renaming.targets.contains_key(id)) else {
                continue;
            };
            let target = earlier.types[index].1;
            match types[*id].definition {
                Definition::Alias(_) => {}
                Definition::Abstract => {
                    let copy = types.copy_declaration(*id, renaming);
                    let same = types.apply(target, &types[copy].parameters.clone());
                    types.define(copy, Definition::Alias(same));
                }
                _ => _ = renaming.targets.insert(*id, target),
            }
        }
    }

    /// The type `path` in `F(X).path`.
    pub(super) fn type_of_application(
        &mut self,
        module: &ModuleExpr,
        path: &Path,
    ) -> Option<Meaning> {
        let prefix = format!("{}.", self.sources.of(module.span).excerpt(module.span, 64));
        let apply = |checker: &mut Self| checker.unnamed(|checker| checker.module(module));
        let (checked, _) = self.hiding(|checker| checker.with_prefix(prefix.into(), apply));
        let found = checked?.module.find(Namespace::Type, path);
        if found.is_none() {
            let problem =
                Problem::Unknown { namespace: Namespace::Type, name: path.to_string(), slip: None };
            self.fault(problem, path.span);
        }
        found
    }
}
