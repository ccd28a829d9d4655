//! Top-level phrases and modules.

use std::rc::Rc;

use super::annotation::TypeVariables;
use super::context::{BindingKind, ConstructorId, Declared};
use super::scope::{Entry, Meaning, Table};
use super::{Checker, Typed};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::ml::syntax::tree::{ExprId, Item, ModuleExpr};
use crate::types::{Level, Type};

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
                declared.extend(self.examined(&item.expressions(), |checker| checker.phrase(item)))
            }
            Item::Types { is_recursive, declarations } => {
                declared.push(Declared::Types(self.declare_types(declarations, *is_recursive)))
            }
            Item::Exception(case) => {
                declared.push(Declared::Exception(self.declare_exception(case)))
            }
            Item::Module(name, body) => {
                meter::keep(self.prefix.len() + name.name.len() + size_of::<Table>());
                let inner = format!("{}{}.", self.prefix, name.name).into();
                let outer = std::mem::replace(&mut self.prefix, inner);
                let (module, contents) = self.module(body);
                self.prefix = outer;
                self.context.scope.add(name.name.clone(), Meaning::Module(module));
                declared.push(match body {
                    ModuleExpr::Structure(_) => Declared::Module(name.name.clone(), contents),
                    ModuleExpr::Path(path) => Declared::ModuleAlias(
                        name.name.clone(),
                        path.iter().map(|module| &*module.name).collect::<Vec<_>>().join("."),
                    ),
                });
            }
            Item::Open(body) | Item::Include(body) => {
                let (module, contents) = self.module(body);
                let is_opened = matches!(item, Item::Open(_));
                for entry in module.entries().iter().take_while(|_| !meter::is_spent()) {
                    self.context.scope.own.add(
                        entry.name.clone(),
                        entry.meaning.clone(),
                        is_opened,
                    );
                }
                match body {
                    _ if is_opened => {}
                    ModuleExpr::Structure(_) => {
                        meter::scan(size_of_val(&contents[..]));
                        declared.extend(contents)
                    }
                    ModuleExpr::Path(_) => declared.extend(self.contents_of(&module)),
                }
                if let ModuleExpr::Path(path) = body {
                    self.is_out_of_work(path[0].span);
                }
            }
        }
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
            checker.item(item, &mut Vec::new());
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
                let kind =
                    if self.level == Level::TOP { BindingKind::TopLevel } else { BindingKind::Let };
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

    fn module(&mut self, body: &ModuleExpr) -> (Rc<Table>, Vec<Declared>) {
        match body {
            ModuleExpr::Structure(items) => self.scoped(|checker| {
                let start = checker.context.scope.depth();
                let mut module = Table::default();
                meter::keep_items::<Table>(1);
                let declared = deep_or_default(|| checker.items(items));
                for entry in checker.context.scope.own.entries()[start..]
                    .iter()
                    .take_while(|_| meter::spend(1))
                    .filter(|entry| !entry.is_opened)
                {
                    module.add(entry.name.clone(), entry.meaning.clone(), false);
                }
                (Rc::new(module), declared)
            }),
            ModuleExpr::Path(path) => (self.find_module(path).unwrap_or_default(), Vec::new()),
        }
    }

    /// All that a module has, as it would be declared.
    fn contents_of(&self, module: &Table) -> Vec<Declared> {
        if !meter::keep_items::<Declared>(4 + 2 * module.entries().len()) {
            return Vec::new();
        }
        let declare = |Entry { name, meaning, .. }: &Entry| {
            Some(match meaning {
                Meaning::Value(id) => Declared::Value(*id),
                Meaning::Primitive(primitive) => Declared::Primitive(name.clone(), primitive),
                Meaning::Type(id) => Declared::IncludedType(name.clone(), *id),
                Meaning::Constructor(ConstructorId::Exception(number)) => {
                    Declared::Exception(*number)
                }
                Meaning::Module(inner) => {
                    Declared::Module(name.clone(), deep_or_default(|| self.contents_of(inner)))
                }
                Meaning::Constructor(_) | Meaning::Field(_) => return None,
            })
        };
        module.entries().iter().filter_map(declare).collect()
    }
}
