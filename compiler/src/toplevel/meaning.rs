//! What a name means at some place in a program, as an editor shows it.

use super::Listing;
use crate::base::layout::{BREAK, boxed};
use crate::base::source::Span;
use crate::base::{Name, meter};
use crate::ml::check::context::{ConstructorId, Declared, FieldId};
use crate::ml::check::scope::Meaning;
use crate::types::Type;
use crate::types::print::Names;

impl Listing<'_> {
    /// A type at `place`, whose variables have the names that they have in the type `around` it.
    pub(crate) fn type_within(&mut self, ty: Type, around: Option<Type>, place: Span) -> String {
        let types = &self.context.types;
        let own = types.variables_of(ty);
        let is_shared = |around: &Type| {
            !own.is_empty()
                && types
                    .variables_of(*around)
                    .iter()
                    .any(|other| meter::spend(own.len()) && own.contains(other))
        };
        let around = around.filter(is_shared);
        self.as_of(place).with_printer(&mut Names::default(), |printer| {
            printer.weak = None;
            around.into_iter().for_each(|around| drop(printer.alone(around)));
            printer.alone(ty)
        })
    }

    /// The declaration of `name`, which is mentioned at `place`.
    pub(crate) fn meaning(
        &mut self,
        name: &Name,
        meaning: &Meaning,
        place: Span,
    ) -> Option<String> {
        let name = name.clone();
        let declared = match meaning {
            Meaning::Value(_) | Meaning::Primitive(_) | Meaning::Written(_) => {
                Declared::Library(name, meaning.clone())
            }
            Meaning::Constructor(ConstructorId::Exception(number)) => Declared::Exception(*number),
            Meaning::Constructor(_) | Meaning::Field(_) => {
                let is_mutable = |FieldId { record, index }| {
                    self.context.types[record].fields()[index].is_mutable
                };
                let keyword = if matches!(*meaning, Meaning::Field(field) if is_mutable(field)) {
                    "mutable "
                } else {
                    ""
                };
                return Some(boxed(
                    2,
                    &format!("{keyword}{name} :{BREAK}{}", self.member_type(meaning)?),
                ));
            }
            Meaning::Type(id) => Declared::Types(vec![*id]),
            Meaning::Module(table) => {
                let contents = self.context.contents_of(table, &format!("{name}."));
                Declared::Module { name, contents, signature: None, is_from_library: false }
            }
            Meaning::Functor(functor) => Declared::Functor(name, functor.clone()),
            Meaning::ModuleType(template) => Declared::ModuleType(name, template.clone()),
        };
        self.as_of(place).declaration(&declared, BREAK)
    }

    /// That of a field, or of a constructor as if it were a function.
    pub(crate) fn member_type(&mut self, member: &Meaning) -> Option<String> {
        let id = match *member {
            Meaning::Constructor(id) => id,
            Meaning::Field(FieldId { record, index }) => {
                return Some(self.scheme(self.context.types[record].fields()[index].ty));
            }
            _ => return None,
        };
        let arguments = self.context.constructor(id).arguments.clone();
        let result = match id {
            ConstructorId::Variant(owner, _) => {
                let parameters = self.context.types[owner].parameters.clone();
                self.context.types.apply(owner, &parameters)
            }
            ConstructorId::Exception(_) => Type::EXN,
        };
        Some(self.with_printer(&mut Names::default(), |printer| {
            let result = printer.alone(result);
            let parts: Vec<String> =
                arguments.iter().map(|own| printer.print_operand(*own)).collect();
            if parts.is_empty() {
                result
            } else {
                format!("{} ->{BREAK}{result}", parts.join(" * "))
            }
        }))
    }
}
