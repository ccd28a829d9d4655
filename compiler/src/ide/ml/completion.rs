//! Lists the names that could stand where one is being typed.

use super::{Writer, library_doc};
use crate::base::host::{HostPath, longest_offer};
use crate::base::layout::flat;
use crate::base::source::Span;
use crate::base::{Name, meter};
use crate::lexer::doubt::is_in_name;
use crate::ml::check::context::{ConstructorId, FieldId};
use crate::ml::check::notes::Choices;
use crate::ml::check::scope::Meaning;
use crate::ml::problem::Namespace;
use crate::survey::{Completion, NameKind};
use crate::toplevel::Listing;
use crate::types::{Node, Type};

/// A list is cut after this many, the nearest names first.
const MOST: usize = 2_000;

impl Writer<'_> {
    pub(super) fn completions(&mut self) -> Option<Vec<Completion>> {
        let Choices { namespace, owner, entries, host } =
            std::mem::take(&mut self.context.notes.as_mut()?.choices);
        if let Some(path) = host {
            return self.of_host(&path);
        }
        let (mut all, is_complete) = match owner {
            Some(owner) => self.members(owner, namespace?),
            None => (Vec::new(), false),
        };
        let is_word = |name: &str| {
            name.starts_with(char::is_alphabetic) && name.ends_with(is_in_name)
                || name.starts_with('_') && name != "_"
        };
        let is_wanted =
            |meaning: &Meaning| !is_complete || meaning.namespace() == Namespace::Module;
        for entry in
            entries.iter().filter(|own| is_word(&own.name) && is_wanted(&own.meaning)).take(MOST)
        {
            all.push(self.completion(&entry.name, &entry.meaning, entry.place));
        }
        Some(all)
    }

    fn completion(&mut self, name: &str, meaning: &Meaning, named_at: Span) -> Completion {
        let definition = self.context.definition_of(meaning, named_at);
        let (kind, detail) = match (self.context.scheme_of(meaning), meaning) {
            (Some(ty), _) => {
                (self.kind_of_value(ty), self.type_on_a_line(ty, definition.unwrap_or_default()))
            }
            (_, Meaning::Constructor(_) | Meaning::Field(_)) => {
                let text = Listing::new(&mut self.context).member_type(meaning);
                (meaning.kind(), flat(&text.unwrap_or_default()))
            }
            _ => (meaning.kind(), String::new()),
        };
        Completion { doc: library_doc(meaning), ..Completion::new(name, kind, detail, definition) }
    }

    /// The constructors or the fields of `owner`, and whether it can have no others.
    fn members(&mut self, owner: Type, namespace: Namespace) -> (Vec<Completion>, bool) {
        match self.context.types.view(owner) {
            Node::Named(id, _) => {
                let declaration = &self.context.types[id];
                let members: Vec<(Name, Meaning)> = if namespace == Namespace::Field {
                    let fields = declaration.fields().iter().enumerate();
                    fields
                        .map(|(index, own)| {
                            (own.name.clone(), Meaning::Field(FieldId { record: id, index }))
                        })
                        .collect()
                } else {
                    let cases = declaration.constructors().iter().enumerate();
                    cases
                        .map(|(index, own)| {
                            (
                                own.name.clone(),
                                Meaning::Constructor(ConstructorId::Variant(id, index)),
                            )
                        })
                        .collect()
                };
                let all = members
                    .iter()
                    .take(MOST)
                    .map(|(name, own)| self.completion(name, own, Span::default()));
                (all.collect(), !members.is_empty())
            }
            Node::Record(fields, rest) if namespace == Namespace::Field => {
                let field = |(name, ty): &(Name, Type)| {
                    Completion::new(
                        name,
                        NameKind::Field,
                        self.type_on_a_line(*ty, Span::default()),
                        None,
                    )
                };
                (fields.iter().take(MOST).map(field).collect(), rest.is_none())
            }
            _ => (Vec::new(), false),
        }
    }

    /// What may follow all but the last name of `path`: what the interface has, or else what the script uses.
    fn of_host(&mut self, path: &HostPath) -> Option<Vec<Completion>> {
        let whole = path.to_string().split_off(1);
        let known = &whole[..whole.rfind('.').map_or(0, |dot| dot + 1)];
        let mut offers = self.context.notes.as_ref()?.offers.clone();
        if self.context.host.is_none() {
            let used = self.typing.requirements.iter().filter(|own| !own.path.is_expression());
            offers.extend(
                used.map(|own| (own.path.to_string().split_off(1), (Span::default(), own.ty))),
            );
        }
        let mut all = Vec::new();
        for (name, &(place, ty)) in offers.iter().take_while(|_| meter::spend(16)) {
            if let Some(rest) = name.strip_prefix(known) {
                let (kind, detail) =
                    (self.kind_of_value(ty), self.type_on_a_line(ty, Span::default()));
                all.push(Completion::new(
                    rest,
                    kind,
                    detail,
                    Some(place).filter(|place| place.width() > 0),
                ));
            }
        }
        let known = known.trim_end_matches('.');
        if let Some((&(_, ty), selected)) = longest_offer(known, |name| offers.get(name)) {
            let mut labels = known.split('.').skip(known.split('.').count() - selected);
            if let Some(record) =
                labels.try_fold(ty, |record, label| self.field_type(record, label))
            {
                all.extend(self.members(record, Namespace::Field).0);
            }
        }
        Some(all)
    }

    fn field_type(&mut self, record: Type, label: &str) -> Option<Type> {
        match self.context.types.view(record) {
            Node::Record(fields, _) => {
                fields.iter().find(|(name, _)| **name == *label).map(|(_, ty)| *ty)
            }
            Node::Named(id, _) => self.context.types[id]
                .fields()
                .iter()
                .find(|own| *own.name == *label)
                .map(|own| own.ty),
            _ => None,
        }
    }
}
