//! Type and exception declarations.

use foldhash::{HashMap, HashSet};

use super::Checker;
use super::context::{ConstructorId, FieldId};
use super::scope::Meaning;
use crate::base::{Name, Named, meter};
use crate::ml::problem::{Problem, Repeated};
use crate::ml::syntax::tree::{
    ConstructorDeclaration, FieldDeclaration, Row, TypeBody, TypeDeclaration, TypeExprKind,
};
use crate::types::rename::Surroundings;
use crate::types::{DeclarationId, Definition, Field, Level, Node, Type};

/// A declaration's parameters, in order and by name.
#[derive(Default)]
struct Parameters {
    in_order: Vec<Type>,
    by_name: HashMap<Name, Type>,
}

impl Checker<'_> {
    fn report_repeats<'n>(&mut self, what: Repeated, names: impl Iterator<Item = &'n Named>) {
        let mut seen = HashSet::default();
        for named in names.filter(|named| !seen.insert(&named.name)) {
            self.fault(Problem::Repeated(what, named.name.to_string()), named.span);
        }
    }

    pub(super) fn declare_types(
        &mut self,
        group: &[TypeDeclaration],
        is_recursive: bool,
    ) -> Vec<DeclarationId> {
        self.report_repeats(Repeated::Type, group.iter().map(|declaration| &declaration.name));
        let (ids, parameters): (Vec<_>, Vec<_>) =
            group.iter().map(|declaration| self.declare_name(declaration)).unzip();
        let mut repeated = Vec::new();
        let name_all = |checker: &mut Self| {
            for (declaration, id) in group.iter().zip(&ids) {
                checker.context.scope.add(declaration.name.name.clone(), Meaning::Type(*id));
            }
        };
        if is_recursive {
            name_all(self);
        }
        for ((declaration, id), parameters) in group.iter().zip(&ids).zip(&parameters) {
            repeated.extend(self.define_type(declaration, *id, parameters).map(|copy| (*id, copy)));
            if self.abbreviates_itself(*id, ids[0]) {
                let anything = self.fault(
                    Problem::CyclicAbbreviation(declaration.name.name.to_string()),
                    declaration.name.span,
                );
                self.context.types.define(*id, Definition::Alias(anything));
            }
        }
        if !is_recursive {
            name_all(self);
        }
        self.context.types.infer_variance(ids[0]);
        for id in &ids {
            self.context.types.declaration_mut(*id).is_transparent = self.surroundings.is_local;
        }
        let mut owners = Vec::new();
        for (id, copy) in repeated {
            owners.extend(self.check_repetition(id, copy));
        }
        for id in ids.iter().chain(&owners) {
            let declaration = &self.context.types[*id];
            for (index, constructor) in declaration.constructors().iter().enumerate() {
                self.context.scope.add(
                    constructor.name.clone(),
                    Meaning::Constructor(ConstructorId::Variant(*id, index)),
                );
            }
            for (index, field) in declaration.fields().iter().enumerate() {
                self.context
                    .scope
                    .add(field.name.clone(), Meaning::Field(FieldId { record: *id, index }));
            }
        }
        ids
    }

    /// The type of `with type`, which does not come into scope.
    pub(super) fn declare_apart(&mut self, declaration: &TypeDeclaration) -> DeclarationId {
        let (id, parameters) = self.declare_name(declaration);
        self.define_type(declaration, id, &parameters);
        self.context.types.infer_variance(id);
        self.context.types.declaration_mut(id).is_transparent = self.surroundings.is_local;
        id
    }

    fn declare_here(
        &mut self,
        Named { name, span }: Named,
        parameters: &Parameters,
    ) -> DeclarationId {
        let Surroundings { prefix, level, .. } = self.surroundings.clone();
        let id = self.context.types.declare(name, prefix, parameters.in_order.clone(), Some(span));
        self.context.types.declaration_mut(id).level = level;
        id
    }

    fn declare_name(&mut self, declaration: &TypeDeclaration) -> (DeclarationId, Parameters) {
        let names = || declaration.parameters.iter().map(|parameter| &parameter.name);
        self.report_repeats(Repeated::TypeParameter, names().filter(|own| &*own.name != "_"));
        let mut parameters = Parameters::default();
        for Named { name, .. } in names() {
            let shown = Some(name.clone()).filter(|name| &**name != "_");
            let variable = self.context.types.fresh_named(Level::GENERIC, shown);
            parameters.in_order.push(variable);
            parameters.by_name.insert(name.clone(), variable);
        }
        let id = self.declare_here(declaration.name.clone(), &parameters);
        self.note_definition(&declaration.name, &Meaning::Type(id));
        let own = self.context.types.declaration_mut(id);
        own.host = declaration.host.clone();
        own.covariant = declaration.parameters.iter().map(|own| own.is_covariant).collect();
        (id, parameters)
    }

    /// If the declaration repeats another type's constructors or fields, gives a type that has those.
    fn define_type(
        &mut self,
        declaration: &TypeDeclaration,
        id: DeclarationId,
        parameters: &Parameters,
    ) -> Option<DeclarationId> {
        let first = self.context.types.next_declaration();
        let definition = self.type_body(declaration, parameters);
        for id in Vec::from_iter(self.context.types.declarations_from(first)) {
            let inner = self.context.types.declaration_mut(id);
            inner.is_private |= inner.is_inline && declaration.is_private;
        }
        let Some(original) = declaration.original else {
            let own = self.context.types.declaration_mut(id);
            own.is_private = declaration.is_private;
            match definition {
                Definition::Alias(body) if declaration.is_private => own.reveals = Some(body),
                _ => self.context.types.define(id, definition),
            }
            self.note_members(&declaration.body, id);
            return None;
        };
        let original = self.written_type(original, Some(&parameters.by_name));
        let copy = self.declare_here(declaration.name.clone(), parameters);
        let types = &mut self.context.types;
        types.define(id, Definition::Alias(original));
        types.define(copy, definition);
        types.declaration_mut(copy).is_hidden = true;
        types.declaration_mut(copy).is_private = declaration.is_private;
        self.note_members(&declaration.body, copy);
        Some(copy)
    }

    fn type_body(&mut self, declaration: &TypeDeclaration, parameters: &Parameters) -> Definition {
        match &declaration.body {
            TypeBody::Abstract => Definition::Abstract,
            TypeBody::Alias(body) => {
                Definition::Alias(self.written_type(*body, Some(&parameters.by_name)))
            }
            TypeBody::Record(fields) => self.record_body(fields, parameters),
            TypeBody::Variant(cases) => {
                self.report_repeats(Repeated::Constructor, cases.iter().map(|case| &case.name));
                let owner = &declaration.name.name;
                Definition::variant(
                    cases.iter().map(|case| {
                        (case.name.name.clone(), self.arguments(owner, case, parameters))
                    }),
                )
            }
        }
    }

    fn record_body(&mut self, fields: &[FieldDeclaration], parameters: &Parameters) -> Definition {
        self.report_repeats(Repeated::Label, fields.iter().map(|field| &field.label));
        let field = |field: &FieldDeclaration| Field {
            name: field.label.name.clone(),
            ty: self.written_type(field.ty, Some(&parameters.by_name)),
            is_mutable: field.is_mutable,
            is_polymorphic: self.is_forall(field.ty),
        };
        Definition::Record(fields.iter().map(field).collect())
    }

    /// A constructor's arguments. `C of {…}` declares a record type for `C` alone.
    fn arguments(
        &mut self,
        owner: &str,
        case: &ConstructorDeclaration,
        parameters: &Parameters,
    ) -> Vec<Type> {
        if let [only] = case.arguments[..]
            && let TypeExprKind::Record(fields, Row::Closed) = &self.tree[only].kind
            && !fields.is_empty()
            && !meter::is_spent()
        {
            let definition = self.record_body(fields, parameters);
            let name = format!("{owner}.{}", case.name.name).into();
            let id = self.declare_here(Named { name, span: case.name.span }, parameters);
            let types = &mut self.context.types;
            types.define(id, definition);
            types.declaration_mut(id).is_inline = true;
            return vec![types.apply(id, &parameters.in_order)];
        }
        case.arguments
            .iter()
            .map(|argument| self.written_type(*argument, Some(&parameters.by_name)))
            .collect()
    }

    /// Whether expanding the abbreviation `id` would come back to it, which only a type of its
    /// group, from `first` on, can lead to.
    fn abbreviates_itself(&self, id: DeclarationId, first: DeclarationId) -> bool {
        let types = &self.context.types;
        let body = |id: DeclarationId| {
            if let Definition::Alias(body) = types[id].definition { Some(body) } else { None }
        };
        let mut pending = Vec::from_iter(body(id));
        let mut seen = HashSet::default();
        while let Some(node) = pending.pop().filter(|_| meter::spend(4)).map(|ty| types.node(ty)) {
            match node {
                Node::Named(other, _) if *other == id => return true,
                Node::Named(other, _) if *other >= first && seen.insert(*other) => {
                    pending.extend(body(*other))
                }
                _ => {}
            }
            pending.extend(node.children());
        }
        false
    }

    pub(super) fn declare_exception(&mut self, case: &ConstructorDeclaration) -> u32 {
        let arguments = self.arguments("exn", case, &Parameters::default());
        let name = format!("{}{}", self.surroundings.prefix, case.name.name);
        let number = self.context.add_exception(name.into(), arguments);
        self.typing.exceptions.insert(case.name.span, number);
        self.define(&case.name, Meaning::Constructor(ConstructorId::Exception(number)));
        self.note_inline_fields(case, ConstructorId::Exception(number));
        number
    }
}
