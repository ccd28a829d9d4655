//! What the checker notes for an editor as it meets each name. Types are not final by then, so
//! putting them into words is left to `ide/`.

#![cfg_attr(not(feature = "ide"), allow(dead_code))]

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::Checker;
use super::context::{BindingId, BindingKind, ConstructorId, Context, FieldId};
use super::scope::{Entry, Meaning, Table};
use crate::base::host::{HostPath, longest_offer};
use crate::base::source::Span;
use crate::base::{Name, Named, meter};
use crate::ml::problem::Namespace;
use crate::ml::syntax::tree::{
    ConstructorDeclaration, FieldDeclaration, Path, TypeBody, TypeExprKind,
};
use crate::survey::{NameKind, Survey};
use crate::types::{DeclarationId, Node, Type};

pub(crate) struct Notes {
    pub(crate) survey: Survey,
    /// Where each constructor and field is declared, by the place of its type's name and its own
    /// position. A functor's copy of a type has the place of the original.
    members: HashMap<(Span, usize), Span>,
    /// What the host's interface has.
    pub(crate) offers: BTreeMap<String, (Span, Type)>,
    pub(crate) hovered: Option<(Named, Meaning)>,
    pub(crate) choices: Choices,
}

/// What could stand in the place of the name that is being completed.
#[derive(Default)]
pub(crate) struct Choices {
    /// The sort of that name. It is the first that is looked for, as `{x}` has two.
    pub(crate) namespace: Option<Namespace>,
    /// The type that it is to be a constructor or a field of.
    pub(crate) owner: Option<Type>,
    pub(crate) entries: Vec<Entry>,
    /// The name, if it is the host's.
    pub(crate) host: Option<HostPath>,
}

impl Notes {
    pub(crate) fn new(survey: Survey) -> Notes {
        let (members, offers) = Default::default();
        Notes { survey, members, offers, hovered: None, choices: Choices::default() }
    }
}

impl Meaning {
    pub(crate) fn kind(&self) -> NameKind {
        match self.namespace() {
            Namespace::Value => NameKind::Value,
            Namespace::Constructor => NameKind::Constructor,
            Namespace::Field => NameKind::Field,
            Namespace::Type => NameKind::Type,
            Namespace::Module => NameKind::Module,
            Namespace::ModuleType => NameKind::Signature,
        }
    }
}

impl Context {
    /// Where the program defines `meaning`, which has got its name at `named_at`.
    pub(crate) fn definition_of(&self, meaning: &Meaning, named_at: Span) -> Option<Span> {
        let place = match *meaning {
            Meaning::Value(id) => Some(self.binding(id).span),
            Meaning::Type(id) if named_at == Span::default() => self.types[id].span,
            Meaning::Constructor(ConstructorId::Variant(owner, index))
            | Meaning::Field(FieldId { record: owner, index }) => self.member_place(owner, index),
            _ => Some(named_at),
        };
        place.filter(|place| *place != Span::default())
    }

    fn member_place(&self, owner: DeclarationId, index: usize) -> Option<Span> {
        self.notes.as_ref()?.members.get(&(self.types[owner].span?, index)).copied()
    }

    fn mention(&mut self, name: Named, meaning: Meaning, definition: Option<Span>) {
        let Some(notes) = &mut self.notes else { return };
        notes.survey.mention(name.span, definition, meaning.kind());
        if notes.survey.is_hovered(name.span) {
            notes.hovered = Some((name, meaning));
        }
    }

    /// The choices, if the name at `span` is being completed and is not known to be of another sort.
    fn choices_at(&mut self, span: Span, namespace: Namespace) -> Option<&mut Choices> {
        let notes = self.notes.as_mut().filter(|notes| notes.survey.is_completed(span))?;
        (*notes.choices.namespace.get_or_insert(namespace) == namespace)
            .then_some(&mut notes.choices)
    }

    /// Offers what `module` has, or else all that is in scope.
    fn offer(&mut self, span: Span, namespace: Namespace, module: Option<&Table>) {
        if self.choices_at(span, namespace).is_none() {
            return;
        }
        // Any path may start with a module, and the case of a first letter is no reason to hide a name.
        let others: &[Namespace] = match namespace {
            Namespace::Value => &[Namespace::Constructor, Namespace::Module],
            Namespace::Module | Namespace::Field => &[],
            _ => &[Namespace::Module],
        };
        let mut entries = Vec::new();
        for namespace in [&namespace].into_iter().chain(others) {
            match module {
                Some(module) => entries.extend(module.visible(*namespace).cloned()),
                None => entries.extend(self.scope.visible(*namespace).cloned()),
            }
        }
        meter::keep(2 * size_of_val(&entries[..]));
        self.choices_at(span, namespace)
            .into_iter()
            .for_each(|choices| choices.entries = std::mem::take(&mut entries));
    }
}

impl Checker<'_> {
    fn is_noting(&self) -> bool {
        self.context.notes.is_some()
    }

    /// The last part of `path`.
    fn last_name(&self, path: &Path) -> Named {
        let Some(module) = path.modules.last().filter(|module| path.span.contains(module.span))
        else {
            return Named { name: path.name.clone(), span: path.span };
        };
        let rest = Span { start: module.span.end, ..path.span };
        let width = self.sources.of(rest).slice(rest).trim_start_matches(['.', ' ']).len();
        Named { name: path.name.clone(), span: Span { start: rest.end - width as u32, ..rest } }
    }

    pub(super) fn note_definition(&mut self, name: &Named, meaning: &Meaning) {
        if self.is_noting() {
            self.context.mention(name.clone(), meaning.clone(), Some(name.span));
        }
    }

    /// A variable of a pattern. In a case, a constructor may be what is being typed there.
    pub(super) fn note_variable(&mut self, id: BindingId, span: Span, ty: Type) {
        if !self.is_noting() {
            return;
        }
        let binding = self.context.binding(id);
        let (name, kind, place) = (binding.name.clone(), binding.kind, binding.span);
        let name = Named { name, span };
        self.context.mention(name.clone(), Meaning::Value(id), Some(place));
        if kind == BindingKind::Case {
            self.note_expected(Namespace::Constructor, &Path::plain(name), Some(ty));
        }
    }

    /// `path` has been looked for in `module`, or else in the scope.
    pub(super) fn note_lookup(
        &mut self,
        module: Option<&Table>,
        namespace: Namespace,
        path: &Path,
    ) {
        if !self.is_noting() {
            return;
        }
        let name = self.last_name(path);
        self.context.offer(name.span, namespace, module);
        let scope = &self.context.scope;
        let tables = module.map_or([&scope.own, &scope.library], |module| [module; 2]);
        let entry = tables.into_iter().find_map(|table| table.entry(namespace, &path.name));
        // Which record a label belongs to is decided later.
        if let Some(Entry { meaning, place, .. }) = entry.filter(|_| namespace != Namespace::Field)
        {
            let definition = self.context.definition_of(meaning, *place);
            self.context.mention(name, meaning.clone(), definition);
        }
    }

    /// A constructor or a field that its type has decided.
    pub(super) fn note_use(&mut self, path: &Path, meaning: Meaning) {
        if self.is_noting() {
            let definition = self.context.definition_of(&meaning, Span::default());
            self.context.mention(self.last_name(path), meaning, definition);
        }
    }

    /// `path` is to be a constructor or a field, of `owner` if that is known.
    pub(super) fn note_expected(&mut self, namespace: Namespace, path: &Path, owner: Option<Type>) {
        if let Some(choices) =
            self.context.choices_at(path.span, namespace).filter(|_| path.modules.is_empty())
        {
            choices.owner = owner;
            self.context.offer(path.span, namespace, None);
        }
    }

    fn note_member(&mut self, name: &Named, owner: DeclarationId, index: usize, meaning: Meaning) {
        if let (Some(notes), Some(owner)) =
            (&mut self.context.notes, self.context.types[owner].span)
        {
            meter::keep(8 * size_of::<Span>());
            notes.members.insert((owner, index), name.span);
        }
        self.note_definition(name, &meaning);
    }

    fn note_fields(&mut self, fields: &[FieldDeclaration], record: DeclarationId) {
        for (index, field) in fields.iter().enumerate() {
            self.note_member(
                &field.label,
                record,
                index,
                Meaning::Field(FieldId { record, index }),
            );
        }
    }

    pub(super) fn note_members(&mut self, body: &TypeBody, owner: DeclarationId) {
        match body {
            _ if !self.is_noting() || meter::is_spent() => {}
            TypeBody::Record(fields) => self.note_fields(fields, owner),
            TypeBody::Variant(cases) => {
                for (index, case) in cases.iter().enumerate() {
                    let id = ConstructorId::Variant(owner, index);
                    self.note_member(&case.name, owner, index, Meaning::Constructor(id));
                    self.note_inline_fields(case, id);
                }
            }
            TypeBody::Abstract | TypeBody::Alias(_) => {}
        }
    }

    pub(super) fn note_inline_fields(&mut self, case: &ConstructorDeclaration, id: ConstructorId) {
        if let (true, &[written]) = (self.is_noting(), &case.arguments[..])
            && let TypeExprKind::Record(fields, _) = &self.tree[written].kind
            && let [argument] = self.context.constructor(id).arguments[..]
            && let Node::Named(record, _) = *self.context.types.node(argument)
        {
            self.note_fields(fields, record);
        }
    }

    fn tie(&mut self, places: [Option<Span>; 2]) {
        if let (Some(notes), [Some(own), Some(other)]) = (&mut self.context.notes, places) {
            meter::push(&mut notes.survey.ties, [own, other]);
        }
    }

    /// A module and a signature that it must match both have `name`.
    pub(super) fn note_tie(&mut self, tables: [&Table; 2], namespace: Namespace, name: &Name) {
        if self.is_noting() {
            self.tie(tables.map(|table| {
                let entry = table.entry(namespace, name)?;
                self.context.definition_of(&entry.meaning, entry.place)
            }));
        }
    }

    pub(super) fn note_tied_members(&mut self, owners: [DeclarationId; 2]) {
        let count = if self.is_noting() { self.context.types[owners[0]].members() } else { 0 };
        for index in 0..count {
            self.tie(owners.map(|owner| self.context.member_place(owner, index)));
        }
    }

    pub(super) fn note_offer(&mut self, name: &Named, ty: Type) {
        if let Some(notes) = &mut self.context.notes {
            notes.offers.insert(name.name.to_string(), (name.span, ty));
            notes.survey.mention(name.span, Some(name.span), NameKind::Value);
        }
    }

    pub(super) fn note_host(&mut self, path: &HostPath) {
        let Some(notes) = self.context.notes.as_mut().filter(|_| !path.is_expression()) else {
            return;
        };
        let offer = longest_offer(&path.to_string()[1..], |name| notes.offers.get(name));
        if let Some(((place, _), selected)) = offer {
            let last = path.fields[..path.fields.len() - selected].last();
            let span = last.map_or(path.root_span, |last| path.root_span.to(last.span));
            notes.survey.mention(span, Some(*place), NameKind::Value);
        }
        if notes.survey.is_completed(path.span()) {
            notes.choices.host = Some(path.clone());
        }
    }
}
