//! The items of a program or of a structure.

use std::rc::Rc;

use super::annotation::TypeVariables;
use super::context::{BindingKind, ConstructorId, Declared};
use super::experiment::Part;
use super::module::Checked;
use super::scope::{Meaning, Table, Template};
use super::{Checker, Typed};
use crate::base::source::Span;
use crate::base::{Named, meter};
use crate::ml::problem::{Namespace, Problem};
use crate::ml::syntax::module::{ModuleExpr, ModuleKind};
use crate::ml::syntax::tree::{ExprId, Item};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn items(&mut self, items: &[Item]) -> Vec<Declared> {
        let mut declared = Vec::new();
        items.iter().for_each(|item| self.item(item, &mut declared));
        declared
    }

    pub(super) fn item(&mut self, item: &Item, declared: &mut Vec<Declared>) {
        if !meter::keep_items::<Declared>(1) {
            return;
        }
        match item {
            Item::Expression(_) | Item::Let(_) => {
                declared.extend(self.examined(Part::Phrase(item), |checker| checker.phrase(item)))
            }
            Item::Types { is_recursive, declarations } => {
                declared.push(Declared::Types(self.declare_types(declarations, *is_recursive)))
            }
            Item::Exception(case) => {
                declared.push(Declared::Exception(self.declare_exception(case)))
            }
            Item::ExceptionAlias(name, path) => match self.find(Namespace::Constructor, path) {
                Some(meaning @ Meaning::Constructor(ConstructorId::Exception(_))) => {
                    self.define(name, meaning)
                }
                Some(_) => {
                    let name = path.to_string();
                    let problem =
                        Problem::Unknown { namespace: Namespace::Constructor, name, slip: None };
                    self.fault(problem, path.span);
                }
                None => {}
            },
            Item::Module(name, body) => declared.push(self.define_module(name, body)),
            Item::ModuleType(name, body) => {
                let Some(template) = self.inside(&name.name, |checker| checker.module_type(body))
                else {
                    return;
                };
                let path = format!("{}{}", self.surroundings.prefix, name.name);
                let template = Rc::new(Template { name: Some(path.into()), ..template });
                self.define(name, Meaning::ModuleType(template.clone()));
                declared.push(Declared::ModuleType(name.name.clone(), template));
            }
            Item::Open(body) | Item::Include(body) => {
                let Some(Checked { module, contents, .. }) = self.module(body) else { return };
                let is_opened = matches!(item, Item::Open(_));
                let Some(table) = self.bring_in(module, is_opened, body.span) else { return };
                if !is_opened {
                    let prefix = &self.surroundings.prefix;
                    let contents =
                        contents.unwrap_or_else(|| self.context.contents_of(&table, prefix));
                    meter::scan(size_of_val(&contents[..]));
                    declared.extend(contents)
                }
                self.is_out_of_work(body.span);
            }
        }
    }

    /// Puts a name in scope, where it is written.
    pub(super) fn define(&mut self, name: &Named, meaning: Meaning) {
        self.note_definition(name, &meaning);
        self.context.scope.own.add_at(name.clone(), meaning, false);
    }

    fn define_module(&mut self, named @ Named { name, .. }: &Named, body: &ModuleExpr) -> Declared {
        let (checked, prefix) = self
            .inside(name, |checker| (checker.module(body), checker.surroundings.prefix.clone()));
        let Checked { module, contents, signature } =
            checked.unwrap_or_else(|| Meaning::Module(Rc::default()).into());
        self.define(named, module.clone());
        let name = name.clone();
        match (&body.kind, module) {
            (ModuleKind::Path(path), _) => {
                let names: Vec<&str> = path.iter().map(|module| &*module.name).collect();
                Declared::ModuleAlias(name, names.join("."))
            }
            (_, Meaning::Functor(functor)) => Declared::Functor(name, functor),
            (_, module) => {
                let listed = || match &module {
                    Meaning::Module(table) => self.context.contents_of(table, &prefix),
                    _ => Vec::new(),
                };
                let contents = contents.unwrap_or_else(listed);
                let is_from_library = match &body.kind {
                    ModuleKind::Apply(callee, _) => matches!(self.typing.modules.get(&callee.id),
                        Some(Meaning::Functor(functor)) if self.context.source_of(functor).is_some()),
                    _ => false,
                };
                Declared::Module { name, contents, signature, is_from_library }
            }
        }
    }

    /// Puts the items of `module` in scope, unless it is a functor, which is reported.
    pub(super) fn bring_in(
        &mut self,
        module: Meaning,
        is_opened: bool,
        span: Span,
    ) -> Option<Rc<Table>> {
        let Meaning::Module(table) = module else {
            self.fault(Problem::NotAStructure, span);
            return None;
        };
        for entry in table.entries().iter().take_while(|_| !meter::is_spent()) {
            self.context.scope.own.add_like(entry, entry.meaning.clone(), is_opened);
        }
        Some(table)
    }

    /// `let open`, `let module` and `let exception`.
    ///
    /// ```text
    /// Γ ⊢ item ⇒ Δ    Γ, Δ ⊢ e : τ
    /// ──────────────────────────── local
    /// Γ ⊢ let item in e : τ
    /// ```
    pub(super) fn local(&mut self, item: &Item, body: ExprId, hint: Option<Type>) -> Type {
        self.scoped(|checker| {
            checker.unnamed(|checker| checker.item(item, &mut Vec::new()));
            checker.infer(body, hint)
        })
    }

    /// A phrase that computes something. Its annotations share their type variables.
    fn phrase(&mut self, item: &Item) -> Vec<Declared> {
        let level = if self.generalizes { self.level.inner() } else { self.level };
        let outer_variables = std::mem::replace(&mut self.type_variables, TypeVariables::at(level));
        let declared = match item {
            Item::Let(definition) => {
                self.trace_enter();
                let kind = if self.level == self.surroundings.level {
                    BindingKind::TopLevel
                } else {
                    BindingKind::Let
                };
                let bound = self.definition(definition, kind);
                self.trace_definition(definition);
                meter::keep_items::<Declared>(2 * bound.len());
                bound.into_iter().map(Declared::Value).collect()
            }
            Item::Expression(expr) => {
                let ty = self.inside_let(|checker| checker.infer(*expr, None));
                self.generalize(&[Typed { expr: *expr, ty }], &[]);
                if self.generalizes {
                    self.context.types.generalize(ty, self.level);
                }
                vec![Declared::Expression(ty, self.tree[*expr].span)]
            }
            _ => Vec::new(),
        };
        self.type_variables = outer_variables;
        declared
    }
}
