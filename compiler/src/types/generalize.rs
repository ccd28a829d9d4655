//! Generalization and instantiation.

use foldhash::{HashMap, HashSet};

use super::{BYTES_PER_CHANGE, DeclarationId, Level, Node, Solution, Type, Types};
use crate::base::bounds::deep;
use crate::base::{Name, meter};

/// What has been put in place of each part of a type scheme so far.
pub(crate) type Substitution = HashMap<Type, Type>;

/// What an entry of that takes, while the table grows.
const BYTES_PER_COPY: usize = 32;

impl Types {
    /// Lowers an unbound variable's level, or makes it generic.
    pub(super) fn move_to(&self, variable: Type, level: Level) {
        if let Node::Variable(key) = self.unsolved(variable) {
            self.charging(|| meter::keep(BYTES_PER_CHANGE));
            let solution = Solution { ty: variable, level: Some(level), name: None };
            self.variables.borrow_mut().union_value(*key, solution);
        }
    }

    /// Quantifies the variables that nothing at `level` or outside can see. Says whether `ty` has
    /// any quantified variable.
    pub(crate) fn generalize(&self, ty: Type, level: Level) -> bool {
        let mut own = self.variables_of(ty);
        own.retain(|variable| self.level(*variable) > Some(level));
        own.iter().for_each(|variable| self.move_to(*variable, Level::GENERIC));
        !own.is_empty()
    }

    /// Keeps the variables of `ty` that are not quantified from being generalized inside `level`.
    pub(crate) fn pin(&self, ty: Type, level: Level) {
        let unknown = self.variables_of(ty).into_iter().filter(|own| !self.is_generic(*own));
        unknown.for_each(|variable| self.move_to(variable, level));
    }

    /// Keeps from generalization the variables that a value of `ty` might store or consume: the
    /// relaxed value restriction, from Garrigue's "Relaxing the Value Restriction". Says whether
    /// there were any.
    pub(crate) fn restrict(&self, ty: Type, level: Level) -> bool {
        let mut kept = self.non_covariant_variables(ty);
        kept.retain(|variable| self.level(*variable) > Some(level));
        kept.iter().for_each(|variable| self.move_to(*variable, level));
        !kept.is_empty()
    }

    pub(crate) fn non_covariant_variables(&self, ty: Type) -> Vec<Type> {
        let mut found = Vec::new();
        let mut pending = vec![ty];
        let mut seen = HashSet::default();
        while let Some(ty) = pending.pop().map(|ty| self.resolve(ty)) {
            if self.entry(ty).is_ground || !self.spend() || !seen.insert(ty) {
                continue;
            }
            let before = pending.len();
            match self.unsolved(ty) {
                Node::Arrow(parameter, result) => {
                    found.extend(self.variables_of(*parameter));
                    pending.push(*result);
                }
                Node::Named(id, arguments) => {
                    meter::spend(arguments.len());
                    for (argument, is_covariant) in arguments.iter().zip(&self[*id].covariant) {
                        match is_covariant {
                            true => pending.push(*argument),
                            false => found.extend(self.variables_of(*argument)),
                        }
                    }
                }
                node => node.for_each_child(|child| pending.push(child)),
            }
            meter::spend(pending.len().saturating_sub(before));
        }
        found
    }

    /// A copy of `scheme` with fresh variables for its quantified ones.
    pub(crate) fn instantiate(&mut self, scheme: Type, level: Level) -> Type {
        self.operating(|types| types.substitute(scheme, level, &mut Substitution::default()))
    }

    /// A new type that equals no other, and cannot be mentioned outside `level`.
    pub(crate) fn rigid(&mut self, name: Name, level: Level) -> DeclarationId {
        let id = self.declare(name, "".into(), Vec::new(), None);
        let declaration = self.declaration_mut(id);
        declaration.level = level;
        declaration.is_hidden = true;
        declaration.is_specified = true;
        id
    }

    /// A copy of `scheme` with rigid types for its quantified variables. Only a value that is as
    /// general as the scheme can have that type.
    pub(crate) fn make_rigid(&mut self, scheme: Type, level: Level) -> Type {
        let mut substitution = Substitution::default();
        for (variable, letter) in self.variables_of(scheme).into_iter().zip(('a'..='z').cycle()) {
            if let (Node::Variable(key), true) =
                (self.unsolved(variable), self.is_generic(variable))
            {
                let name = self.solution(*key).name.map_or(letter.into(), |name| name.to_string());
                let id = self.rigid(format!("'{name}").into(), level);
                substitution.insert(variable, self.apply(id, &[]));
            }
        }
        self.operating(|types| types.substitute(scheme, level, &mut substitution))
    }

    /// A type from inside the declaration `id`, with `arguments` for its parameters.
    pub fn specialize(&mut self, id: DeclarationId, arguments: &[Type], ty: Type) -> Type {
        if self.entry(ty).is_ground {
            return ty;
        }
        meter::spend(2 + arguments.len());
        let mut substitution =
            self[id].parameters.iter().copied().zip(arguments.iter().copied()).collect();
        self.operating(|types| types.substitute(ty, Level::GENERIC, &mut substitution))
    }

    /// Adds `node`, which is that of `model` with other parts.
    pub(super) fn add_like(&mut self, model: Type, node: Node) -> Type {
        let copy = match node {
            Node::Arrow(parameter, result) => {
                self.labelled_arrow(self.own_label(model).clone(), parameter, result)
            }
            _ => self.add(node),
        };
        self.entries[copy.0 as usize].stamp = self.entry(model).stamp;
        copy
    }

    fn substitute(&mut self, ty: Type, level: Level, done: &mut Substitution) -> Type {
        let ty = self.resolve(ty);
        if self.entry(ty).is_ground {
            return ty;
        }
        if let Some(copy) = done.get(&ty) {
            return *copy;
        }
        if !meter::borrow(BYTES_PER_COPY) || !self.spend() {
            return ty;
        }
        let copy = match self.unsolved(ty).clone() {
            // A polymorphic field's variables keep their names.
            Node::Variable(key) if self.is_generic(ty) && level == Level::GENERIC => {
                self.fresh_named(level, self.solution(key).name)
            }
            Node::Variable(_) if self.is_generic(ty) => self.fresh(level),
            Node::Variable(_) => ty,
            node => {
                let mut is_changed = false;
                let mut copy = |part: &Type| {
                    let copy = deep(|| self.substitute(*part, level, done));
                    is_changed |= copy != *part;
                    copy
                };
                let node = node.map_children(&mut copy);
                if is_changed { self.add_like(ty, node) } else { ty }
            }
        };
        done.insert(ty, copy);
        copy
    }
}
