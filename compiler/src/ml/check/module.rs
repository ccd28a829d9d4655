//! The typing rules of modules.
//!
//! A functor is checked once, against its parameter's signature. What it gives is a [`Template`], of
//! which each application takes a copy with the argument's types in it.

use std::rc::Rc;

use super::Checker;
use super::context::Declared;
use super::scope::{Functor, Meaning, Table, Template};
use crate::base::bounds::deep_or_default;
use crate::base::source::Span;
use crate::base::{Name, meter};
use crate::ml::syntax::module::{FunctorParameter, ModuleExpr, ModuleKind, ModuleType};
use crate::types::{DeclarationId, Level, Type};

/// A module expression that has been checked.
pub(super) struct Checked {
    pub(super) module: Meaning,
    /// What it declares, if it is written out as a structure.
    pub(super) contents: Option<Vec<Declared>>,
    /// The name of the signature that seals it.
    pub(super) signature: Option<Name>,
}

impl From<Meaning> for Checked {
    fn from(module: Meaning) -> Checked {
        Checked { module, contents: None, signature: None }
    }
}

impl Checker<'_> {
    /// Runs `check` on the contents of the module `name`.
    pub(super) fn inside<R>(&mut self, name: &str, check: impl FnOnce(&mut Self) -> R) -> R {
        let prefix = format!("{}{name}.", self.surroundings.prefix);
        self.with_prefix(prefix.into(), check)
    }

    pub(super) fn with_prefix<R>(&mut self, prefix: Name, check: impl FnOnce(&mut Self) -> R) -> R {
        meter::keep(prefix.len() + size_of::<Table>());
        let outer = std::mem::replace(&mut self.surroundings.prefix, prefix);
        let result = check(self);
        self.surroundings.prefix = outer;
        result
    }

    /// Runs `check` on something that has no lasting name, so that its abbreviations get none.
    pub(super) fn unnamed<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> R {
        let outer = std::mem::replace(&mut self.surroundings.is_local, true);
        let result = check(self);
        self.surroundings.is_local = outer;
        result
    }

    /// Runs `check`, and hides the types that it declares. Gives those too.
    pub(super) fn hiding<R>(
        &mut self,
        check: impl FnOnce(&mut Self) -> R,
    ) -> (R, Rc<[DeclarationId]>) {
        let first = self.context.types.next_declaration();
        let result = check(self);
        let types = &mut self.context.types;
        let own: Rc<[DeclarationId]> =
            types.declarations_from(first).take_while(|_| meter::spend(1)).collect();
        meter::keep(4 * size_of_val(&own[..]));
        own.iter().for_each(|id| types.declaration_mut(*id).is_hidden = true);
        (result, own)
    }

    /// Makes a template of the module that `check` gives.
    pub(super) fn template(
        &mut self,
        check: impl FnOnce(&mut Self) -> Option<Meaning>,
    ) -> Option<Template> {
        let applications = self.context.applications.len();
        let (module, bound) = self.hiding(check);
        let applications = self.context.applications.drain(applications..).collect();
        Some(Template {
            module: module?,
            bound,
            applications,
            prefix: self.surroundings.prefix.clone(),
            name: None,
        })
    }

    /// Whether what is made here may depend on a functor's parameter, or on a `(type a)`.
    pub(super) fn is_in_functor(&self) -> bool {
        self.surroundings.level != Level::TOP
    }

    pub(super) fn new_table(&self) -> Table {
        meter::keep_items::<Table>(1);
        let mut table = Table::default();
        table.is_in_functor = self.is_in_functor();
        table
    }

    /// The names that `check` brings into scope, as a module.
    pub(super) fn gathering<R>(&mut self, check: impl FnOnce(&mut Self) -> R) -> (Meaning, R) {
        self.scoped(|checker| {
            let start = checker.context.scope.depth();
            let result = check(checker);
            let mut module = checker.new_table();
            let entries = checker.context.scope.own.entries()[start..].iter();
            for entry in entries.take_while(|_| meter::spend(1)).filter(|entry| !entry.is_opened) {
                module.add_like(entry, entry.meaning.clone(), false);
            }
            (Meaning::Module(Rc::new(module)), result)
        })
    }

    /// `None` if it is so wrong, which has been reported, that nothing is known of it.
    pub(super) fn module(&mut self, expr: &ModuleExpr) -> Option<Checked> {
        let checked = deep_or_default(|| match &expr.kind {
            ModuleKind::Structure(items) => {
                let (module, contents) = self.gathering(|checker| checker.items(items));
                Some(Checked { contents: Some(contents), ..module.into() })
            }
            ModuleKind::Path(path) => self.find_any_module(path).map(Checked::from),
            ModuleKind::Functor(parameter, body) => {
                self.traced_module("functor", expr.span, |checker| {
                    checker
                        .functor(parameter.as_ref(), |checker| checker.functor_body(body))
                        .map(Checked::from)
                })
            }
            ModuleKind::Apply(functor, argument) => {
                self.traced_module("functor-app", expr.span, |checker| {
                    checker.application(functor, argument.as_deref()).map(Checked::from)
                })
            }
            ModuleKind::Sealed(inner, signature) => {
                self.traced_module("seal", expr.span, |checker| checker.sealed(inner, signature))
            }
        });
        let checked = checked.filter(|_| !self.is_out_of_work(expr.span))?;
        meter::keep(64);
        self.typing.modules.insert(expr.id, checked.module.clone());
        Some(checked)
    }

    /// ```text
    /// Γ, X : S ⊢ M : T    no type of S or T is in a type of Γ
    /// ─────────────────────────────────────────────────────── functor
    /// Γ ⊢ functor (X : S) -> M : functor (X : S) -> T
    /// ```
    pub(super) fn functor(
        &mut self,
        parameter: Option<&FunctorParameter>,
        result: impl FnOnce(&mut Self) -> Option<Template>,
    ) -> Option<Meaning> {
        let first = self.context.bindings.len();
        let (parameter, result) = self.confined(|checker| {
            let parameter = match parameter {
                Some(parameter) => Some(checker.functor_parameter(parameter)?),
                None => None,
            };
            Some((parameter, result(checker)?))
        })?;
        // A weak variable is one type for all of the functor's applications.
        for binding in self.context.bindings[first..].iter().take_while(|_| meter::spend(2)) {
            self.context.types.pin(binding.ty, self.level);
        }
        let binding = self.context.specify("functor".into(), Type::UNIT, Span::default());
        Some(Meaning::Functor(Rc::new(Functor::new(
            parameter,
            result,
            binding,
            self.is_in_functor(),
        ))))
    }

    fn functor_parameter(
        &mut self,
        FunctorParameter { name, ty, .. }: &FunctorParameter,
    ) -> Option<(Name, Template)> {
        let own = self.with_prefix(format!("{}.", name.name).into(), |checker| {
            let signature = checker.module_type(ty)?;
            let own = checker.template(|checker| Some(checker.instantiate(&signature)))?;
            Some(Template { name: signature.name, ..own })
        })?;
        self.define(name, own.module.clone());
        Some((name.name.clone(), own))
    }

    fn functor_body(&mut self, body: &ModuleExpr) -> Option<Template> {
        let mut name = None;
        let result = self.template(|checker| {
            let checked = checker.module(body)?;
            name = checked.signature;
            Some(checked.module)
        })?;
        Some(Template { name, ..result })
    }

    /// ```text
    /// Γ ⊢ M : T    T matches S
    /// ──────────────────────── seal
    /// Γ ⊢ (M : S) : S
    /// ```
    fn sealed(&mut self, inner: &ModuleExpr, signature: &ModuleType) -> Option<Checked> {
        let (checked, _) = self.hiding(|checker| checker.module(inner));
        let signature = self.module_type(signature)?;
        if let Some(Checked { module, .. }) = checked {
            let mut renaming = self.renaming_of(&signature);
            self.require_match(&module, &signature.module, &mut renaming, inner.span);
        }
        Some(Checked {
            module: self.instantiate(&signature),
            contents: None,
            signature: signature.name,
        })
    }
}
