//! Copies a module, with other types in it. The copy's values and exceptions are new names, which
//! lowering ties to what they stand for.

use std::rc::Rc;

use super::Checker;
use super::context::{Binding, ConstructorId, FieldId};
use super::scope::{Functor, Meaning, Template};
use crate::base::bounds::try_deep;
use crate::base::meter;
use crate::base::order;
use crate::base::source::Span;
use crate::types::rename::Renaming;
use crate::types::{Constructor, DeclarationId};

impl Checker<'_> {
    /// One that brings the types of `template` here.
    pub(super) fn renaming_of(&self, template: &Template) -> Renaming {
        let mut renaming = Renaming::new(template.prefix.clone(), self.surroundings.clone());
        renaming.bound.push(template.bound.clone());
        renaming
    }

    /// The same for the result of `functor`, and for its parameter.
    pub(super) fn renaming_for_call(&self, functor: &Functor) -> Renaming {
        let mut renaming = self.renaming_of(&functor.result);
        renaming.bound.extend(functor.parameter.iter().map(|(_, own)| own.bound.clone()));
        renaming
    }

    /// A module like `template`, with new types for all of its own.
    pub(super) fn instantiate(&mut self, template: &Template) -> Meaning {
        let mut renaming = self.renaming_of(template);
        self.copy(&template.module, &mut renaming)
    }

    pub(super) fn copy(&mut self, meaning: &Meaning, renaming: &mut Renaming) -> Meaning {
        try_deep(|| self.copy_by_kind(meaning, renaming)).unwrap_or_else(|| meaning.clone())
    }

    fn copy_by_kind(&mut self, meaning: &Meaning, renaming: &mut Renaming) -> Meaning {
        let context = &mut *self.context;
        match *meaning {
            Meaning::Value(id) => {
                let Binding { ref name, ty, span, .. } = *context.binding(id);
                let name = name.clone();
                let ty = context.types.rename(ty, renaming);
                Meaning::Value(context.specify(name, ty, span))
            }
            Meaning::Primitive(_) | Meaning::Written(_) => match context.scheme_of(meaning) {
                Some(ty) => Meaning::Value(context.specify("".into(), ty, Span::default())),
                None => match context.opened_out(meaning, self.sources) {
                    Some(loaded) => self.copy(&loaded, renaming),
                    None => meaning.clone(),
                },
            },
            Meaning::Type(id) => Meaning::Type(context.types.rename_declaration(id, renaming)),
            Meaning::Field(FieldId { record, index }) => Meaning::Field(FieldId {
                record: context.types.rename_declaration(record, renaming),
                index,
            }),
            Meaning::Constructor(ConstructorId::Variant(id, index)) => Meaning::Constructor(
                ConstructorId::Variant(context.types.rename_declaration(id, renaming), index),
            ),
            Meaning::Constructor(id) => {
                let model = context.constructor(id).clone();
                let Constructor { name, arguments, .. } =
                    context.types.rename_constructor(&model, renaming);
                let number = context.add_exception(renaming.prefix_for(&name), arguments);
                Meaning::Constructor(ConstructorId::Exception(number))
            }
            Meaning::Module(ref table) => {
                let mut copy = self.new_table();
                for entry in table.in_force() {
                    let item = self.copy(&entry.meaning, renaming);
                    if let Meaning::Value(id) = item {
                        self.context.binding_mut(id).name = entry.name.clone();
                    }
                    copy.add_like(entry, item, false);
                }
                Meaning::Module(Rc::new(copy))
            }
            Meaning::Functor(ref functor) => {
                let depth = renaming.bound.len();
                let parameter = functor.parameter.as_ref();
                let parameter =
                    parameter.map(|(name, own)| (name.clone(), self.copy_template(own, renaming)));
                let stand_ins = self.stand_ins.len();
                if let Some(((_, old), (_, new))) =
                    functor.parameter.as_ref().zip(parameter.as_ref())
                    && let Meaning::Module(new) = &new.module
                {
                    self.stand_for(&old.module, new, false);
                }
                let result = self.copy_template(&functor.result, renaming);
                self.stand_ins.truncate(stand_ins);
                renaming.bound.truncate(depth);
                let model = self.context.binding(functor.binding);
                let binding = self.context.specify(model.name.clone(), model.ty, model.span);
                Meaning::Functor(Rc::new(Functor::new(
                    parameter,
                    result,
                    binding,
                    self.is_in_functor(),
                )))
            }
            Meaning::ModuleType(ref template) => {
                let copy = self.copy_template(template, renaming);
                renaming.bound.pop();
                Meaning::ModuleType(Rc::new(copy))
            }
        }
    }

    /// Its own types are copied too, since their definitions may change. They stay bound in `renaming`.
    fn copy_template(&mut self, template: &Template, renaming: &mut Renaming) -> Template {
        renaming.bound.push(template.bound.clone());
        let module = self.copy(&template.module, renaming);
        meter::keep(8 * size_of_val(&template.bound[..]));
        let mut bound: Vec<DeclarationId> =
            template.bound.iter().filter_map(|id| renaming.targets.get(id).copied()).collect();
        order::sort(&mut bound);
        bound.iter().for_each(|id| self.context.types.declaration_mut(*id).is_hidden = true);
        let carried = |own| self.for_this_call(own)?.renamed(renaming);
        Template {
            module,
            applications: template.applications.iter().filter_map(carried).collect(),
            bound: bound.into(),
            prefix: renaming.prefix_for(&template.prefix),
            name: template.name.clone(),
        }
    }
}
