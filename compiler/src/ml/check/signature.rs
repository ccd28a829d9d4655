//! From a module type as written to a [`Template`].

use std::rc::Rc;

use super::Checker;
use super::annotation::TypeVariables;
use super::scope::{Meaning, Table, Template};
use crate::base::bounds::{deep_or_default, try_deep};
use crate::base::{Named, meter};
use crate::ml::problem::{Namespace, Problem};
use crate::ml::syntax::module::{ModuleType, Refined, Refinement, Specification};
use crate::ml::syntax::tree::TypeExprId;

impl Checker<'_> {
    /// `None` if it is wrong, which has been reported.
    pub(super) fn module_type(&mut self, ty: &ModuleType) -> Option<Template> {
        deep_or_default(|| match ty {
            ModuleType::Path(path) => match self.find(Namespace::ModuleType, path)? {
                Meaning::ModuleType(template) => Some(Template::clone(&template)),
                _ => None,
            },
            ModuleType::Signature(specifications) => {
                let specify = |checker: &mut Self| {
                    specifications.iter().for_each(|own| checker.specification(own))
                };
                let template = self.template(|checker| Some(checker.gathering(specify).0))?;
                for id in &template.bound[..] {
                    self.context.types.declaration_mut(*id).is_specified = true;
                }
                Some(template)
            }
            ModuleType::Functor(parameter, result) => self.template(|checker| {
                checker.functor(parameter.as_ref(), |checker| checker.module_type(result))
            }),
            ModuleType::With(inner, refinement) => self.template(|checker| {
                let inner = checker.module_type(inner)?;
                Some(
                    checker
                        .refined(&inner, refinement)
                        .unwrap_or_else(|| checker.instantiate(&inner)),
                )
            }),
            // The types of a named module stay its own.
            ModuleType::Of(module) => self.template(|checker| Some(checker.module(module)?.module)),
        })
    }

    fn specification(&mut self, specification: &Specification) {
        match specification {
            _ if meter::is_spent() => {}
            Specification::Item(item) => self.item(item, &mut Vec::new()),
            Specification::Value(name, ty) => self.specify_value(name, *ty),
            Specification::Module(name, ty) => {
                let instance = |checker: &mut Self| {
                    checker.module_type(ty).map(|own| checker.instantiate(&own))
                };
                let module =
                    self.inside(&name.name, instance).unwrap_or(Meaning::Module(Rc::default()));
                self.define(name, module);
            }
            Specification::Include(ty, span) => {
                if let Some(template) = self.module_type(ty) {
                    let module = self.instantiate(&template);
                    self.bring_in(module, false, *span);
                }
            }
        }
    }

    fn specify_value(&mut self, named @ Named { name, span }: &Named, written: TypeExprId) {
        let own = TypeVariables::at(self.level.inner());
        let outer = std::mem::replace(&mut self.type_variables, own);
        let ty = self.inside_let(|checker| checker.annotation(written));
        self.type_variables = outer;
        self.context.types.generalize(ty, self.level);
        let id = self.context.specify(name.clone(), ty, *span);
        self.define(named, Meaning::Value(id));
    }

    /// `S with type t = τ` is `S` with a new `t`, which must match the old.
    fn refined(&mut self, signature: &Template, refinement: &Refinement) -> Option<Meaning> {
        let Refinement { path, value, removes } = refinement;
        let (namespace, new) = match value {
            Refined::Module(module) => (Namespace::Module, self.module(module)?.module),
            Refined::Type(declaration) => {
                let modules = path.modules.iter().map(|module| format!("{}.", module.name));
                let prefix = self.surroundings.prefix.to_string() + &modules.collect::<String>();
                let id =
                    self.with_prefix(prefix.into(), |checker| checker.declare_apart(declaration));
                let own = self.context.types.declaration_mut(id);
                own.is_specified = true;
                own.is_transparent |= *removes;
                (Namespace::Type, Meaning::Type(id))
            }
        };
        let Some(old) = signature.module.find(namespace, path) else {
            self.fault(Problem::NotRefinable(path.to_string()), path.span);
            return None;
        };
        let mut renaming = self.renaming_of(signature);
        let [new, old] = [new, old].map(|item| {
            let mut table = Table::default();
            table.add(path.name.clone(), item, false);
            Meaning::Module(Rc::new(table))
        });
        self.require_match(&new, &old, &mut renaming, path.span).then_some(())?;
        let module = self.copy(&signature.module, &mut renaming);
        Some(if *removes { without(&module, &path.modules, namespace, &path.name) } else { module })
    }
}

/// `module`, less the item `name` of its inner module at `path`.
fn without(module: &Meaning, path: &[Named], namespace: Namespace, name: &str) -> Meaning {
    let Meaning::Module(table) = module else { return module.clone() };
    let mut rest = Table::default();
    for entry in table.in_force() {
        let own = (entry.meaning.namespace(), &*entry.name);
        let meaning = match path.split_first() {
            None if own == (namespace, name) => continue,
            Some((first, inner)) if own == (Namespace::Module, &*first.name) => {
                try_deep(|| without(&entry.meaning, inner, namespace, name))
            }
            _ => None,
        };
        rest.add_like(entry, meaning.unwrap_or_else(|| entry.meaning.clone()), false);
    }
    Meaning::Module(Rc::new(rest))
}
