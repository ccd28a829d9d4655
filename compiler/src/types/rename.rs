//! Puts declared types in the place of others, which is all that functors and signatures do to types.

use std::rc::Rc;

use foldhash::HashMap;

use super::{Constructor, DeclarationId, Definition, Field, Level, Node, Type, Types};
use crate::base::bounds::{deep, try_deep};
use crate::base::{Name, meter};

/// An entry of a renaming's tables.
const BYTES_PER_ENTRY: usize = 32;

/// Where a declaration stands.
#[derive(Clone)]
pub(crate) struct Surroundings {
    /// The modules around it, each followed by a dot.
    pub(crate) prefix: Name,
    /// That of the innermost functor or `(type a)`.
    pub(crate) level: Level,
    /// Whether it has no lasting name, as inside an expression.
    pub(crate) is_local: bool,
}

/// Which type each declared type becomes. One that is bound, and has been given none, is copied.
pub(crate) struct Renaming {
    /// Each is sorted.
    pub(crate) bound: Vec<Rc<[DeclarationId]>>,
    pub(crate) targets: HashMap<DeclarationId, DeclarationId>,
    /// The start of a prefix that gives way to the new one.
    old_prefix: Name,
    new: Surroundings,
    done: HashMap<Type, Type>,
}

impl Renaming {
    pub(crate) fn new(old_prefix: Name, new: Surroundings) -> Renaming {
        Renaming {
            bound: Vec::new(),
            targets: HashMap::default(),
            old_prefix,
            new,
            done: HashMap::default(),
        }
    }

    pub(crate) fn is_bound(&self, id: DeclarationId) -> bool {
        meter::spend(4 * self.bound.len());
        self.bound.iter().any(|group| group.binary_search(&id).is_ok())
    }

    pub(crate) fn prefix_for(&self, old: &Name) -> Name {
        meter::keep(old.len() + self.new.prefix.len());
        let inner = old.strip_prefix(&*self.old_prefix);
        inner.map_or(old.clone(), |inner| format!("{}{inner}", self.new.prefix).into())
    }
}

impl Types {
    pub(crate) fn rename(&mut self, ty: Type, renaming: &mut Renaming) -> Type {
        let ty = self.resolve(ty);
        if let Some(copy) = renaming.done.get(&ty) {
            return *copy;
        }
        if !meter::keep(BYTES_PER_ENTRY) || !self.spend() {
            return ty;
        }
        let mut is_changed = false;
        let node = self.unsolved(ty).clone().map_children(|part| {
            let copy = deep(|| self.rename(*part, renaming));
            is_changed |= copy != *part;
            copy
        });
        let copy = match node {
            Node::Named(id, arguments) => {
                let target = try_deep(|| self.rename_declaration(id, renaming)).unwrap_or(id);
                let is_same = target == id && !is_changed && !self[id].is_transparent;
                if is_same { ty } else { self.mention(target, &arguments) }
            }
            _ if is_changed => self.add_like(ty, node),
            _ => ty,
        };
        renaming.done.insert(ty, copy);
        copy
    }

    pub(crate) fn rename_declaration(
        &mut self,
        id: DeclarationId,
        renaming: &mut Renaming,
    ) -> DeclarationId {
        if let Some(target) = renaming.targets.get(&id) {
            return *target;
        }
        if !renaming.is_bound(id) || meter::is_spent() {
            return id;
        }
        let copy = self.copy_declaration(id, renaming);
        let definition = match self[id].definition.clone() {
            Definition::Abstract => Definition::Abstract,
            Definition::Alias(body) => Definition::Alias(self.rename(body, renaming)),
            Definition::Variant(cases) => Definition::Variant(
                cases.iter().map(|case| self.rename_constructor(case, renaming)).collect(),
            ),
            Definition::Record(fields) => {
                let field =
                    |field: &Field| Field { ty: self.rename(field.ty, renaming), ..field.clone() };
                Definition::Record(fields.iter().map(field).collect())
            }
        };
        self.define(copy, definition);
        self.declaration_mut(copy).reveals =
            self[id].reveals.map(|body| self.rename(body, renaming));
        copy
    }

    /// Makes the target of `id` a new type like it, which is abstract until it is defined.
    pub(crate) fn copy_declaration(
        &mut self,
        id: DeclarationId,
        renaming: &mut Renaming,
    ) -> DeclarationId {
        let model = self[id].clone();
        let prefix = renaming.prefix_for(&model.prefix);
        let copy = self.declare(model.name, prefix, model.parameters, model.span);
        let declaration = self.declaration_mut(copy);
        declaration.covariant = model.covariant;
        declaration.host = model.host;
        declaration.is_inline = model.is_inline;
        declaration.is_private = model.is_private;
        declaration.is_specified = model.is_specified;
        declaration.is_transparent = model.is_transparent || renaming.new.is_local;
        declaration.level = renaming.new.level;
        renaming.targets.insert(id, copy);
        copy
    }

    pub(crate) fn rename_constructor(
        &mut self,
        case: &Constructor,
        renaming: &mut Renaming,
    ) -> Constructor {
        meter::keep(size_of_val(&case.arguments[..]));
        let arguments = case.arguments.iter().map(|ty| self.rename(*ty, renaming)).collect();
        Constructor { arguments, name: case.name.clone(), representation: case.representation }
    }
}
