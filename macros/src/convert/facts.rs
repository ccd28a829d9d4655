//! What must be known of a script's declared types before Rust can be written for them.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use microcaml_compiler::{DeclarationId, Node, Type, Types};
use proc_macro2::Ident;

use super::{DEEPEST_TYPE, LARGEST_TYPE, WIDEST_TUPLE};
use crate::names;

#[derive(Default)]
pub(super) struct Facts {
    /// The variants, records and objects that have a Rust form. The others cross as handles.
    declared: BTreeMap<DeclarationId, Declared>,
    deep: BTreeSet<DeclarationId>,
    taken_names: HashSet<Ident>,
}

struct Declared {
    name: Ident,
    /// Rust refuses a parameter that no field uses.
    uses_parameter: Vec<bool>,
    mentions: Vec<Mention>,
}

/// A declared type in the fields of another.
struct Mention {
    id: DeclarationId,
    arguments: Vec<Type>,
    /// Whether it is held with no pointer between.
    is_inline: bool,
}

/// The declared types that the fields of `id` mention. `None` if Rust could not take its fields.
fn mentions(types: &mut Types, id: DeclarationId) -> Option<Vec<Mention>> {
    // With its fields in hand, Rust could build a value that the script's module rules out.
    if types[id].is_private {
        return None;
    }
    let mut pending: Vec<(Type, usize, bool)> =
        types[id].parts().into_iter().map(|part| (part, 0, true)).collect();
    let mut found = Vec::new();
    let mut budget = pending.len() * 4 + LARGEST_TYPE;
    while let Some((ty, depth, is_inline)) = pending.pop() {
        let node = types.view(ty);
        budget = budget.checked_sub(1).filter(|_| {
            depth <= DEEPEST_TYPE
                && !matches!(&node, Node::Tuple(items) if items.len() > WIDEST_TUPLE)
        })?;
        let keeps_inline = match &node {
            Node::Named(other, arguments) if *other >= DeclarationId::FIRST_DECLARED => {
                found.push(Mention { id: *other, arguments: arguments.to_vec(), is_inline });
                true
            }
            Node::Named(other, _) => {
                matches!(*other, DeclarationId::OPTION | DeclarationId::RESULT)
            }
            node => !matches!(node, Node::Arrow(..)),
        };
        pending.extend(
            node.children().into_iter().map(|part| (part, depth + 1, is_inline && keeps_inline)),
        );
    }
    Some(found)
}

impl Facts {
    pub(super) fn of(types: &mut Types) -> Facts {
        let mut facts = Facts::default();
        let mut all: Vec<DeclarationId> =
            types.declarations_from(DeclarationId::FIRST_DECLARED).collect();
        all.sort_by_key(|id| !types[*id].is_hidden);
        // The latest of several types with one name is the one that keeps it.
        for &id in all.iter().rev() {
            let has_fields = types[id].members() > 0
                && !types[id].fields().iter().any(|field| field.is_polymorphic)
                || types[id].host.is_some();
            if let Some(mentions) = has_fields.then(|| mentions(types, id)).flatten() {
                // An alias of the host's type must not have that type's name.
                let suffix = if types[id].host.is_some() { "_" } else { "" };
                let name = facts.claim(
                    &(names::type_name(&format!("{}{}", types[id].prefix, types[id].name))
                        + suffix),
                );
                let uses_parameter = vec![types[id].host.is_some(); types[id].parameters.len()];
                facts.declared.insert(id, Declared { name, uses_parameter, mentions });
            }
        }
        // A type that mentions itself at other arguments has infinitely many Rust instances.
        let is_irregular = |id: DeclarationId, declared: &Declared| {
            let is_built = |argument: &Type| {
                !matches!(types.node(*argument), Node::Variable(_))
                    && !types.variables_of(*argument).is_empty()
            };
            declared.mentions.iter().any(|Mention { id: other, arguments, .. }| {
                arguments.iter().any(is_built) && facts.reaches(*other, id, false)
            })
        };
        let irregular: Vec<DeclarationId> = facts
            .declared
            .iter()
            .filter(|(id, facts)| is_irregular(**id, facts))
            .map(|(id, _)| *id)
            .collect();
        facts.declared.retain(|id, _| !irregular.contains(id));
        while facts.find_used_parameters(types) {}
        facts.find_deep_types();
        facts
    }

    /// Says whether it found any more.
    fn find_used_parameters(&mut self, types: &mut Types) -> bool {
        let mut is_changed = false;
        for id in self
            .declared
            .iter()
            .filter(|(_, facts)| facts.uses_parameter.contains(&false))
            .map(|(id, _)| *id)
            .collect::<Vec<_>>()
        {
            let mut pending = types[id].parts();
            let mut used = HashSet::new();
            while let Some(ty) = pending.pop() {
                match types.view(ty) {
                    Node::Variable(_) => drop(used.insert(types.expand(ty))),
                    Node::Named(other, arguments) if self.has_rust_form(other) => {
                        pending.extend(self.used_arguments(other, &arguments))
                    }
                    node => pending.extend(node.children()),
                }
            }
            let now: Vec<bool> =
                types[id].parameters.iter().map(|parameter| used.contains(parameter)).collect();
            self.declared.entry(id).and_modify(|facts| {
                is_changed |= std::mem::replace(&mut facts.uses_parameter, now.clone()) != now
            });
        }
        is_changed
    }

    /// A Rust name that no other type of the expansion has.
    pub(super) fn claim(&mut self, wanted: &str) -> Ident {
        let mut name = names::member(wanted);
        let mut number = 1;
        while !self.taken_names.insert(name.clone()) {
            number += 1;
            name = names::member(&format!("{wanted}{number}"));
        }
        name
    }

    pub(super) fn has_rust_form(&self, id: DeclarationId) -> bool {
        self.declared.contains_key(&id)
    }

    pub(super) fn name(&self, id: DeclarationId) -> &Ident {
        &self.declared[&id].name
    }

    pub(super) fn used_arguments(&self, id: DeclarationId, arguments: &[Type]) -> Vec<Type> {
        arguments
            .iter()
            .zip(&self.declared[&id].uses_parameter)
            .filter(|(_, is_used)| **is_used)
            .map(|(argument, _)| *argument)
            .collect()
    }

    fn reaches(&self, from: DeclarationId, to: DeclarationId, only_inline: bool) -> bool {
        let mut pending = vec![from];
        let mut seen = BTreeSet::new();
        while let Some(id) = pending.pop().filter(|_| !seen.contains(&to)) {
            let mentions = self
                .declared
                .get(&id)
                .filter(|_| seen.insert(id))
                .into_iter()
                .flat_map(|facts| &facts.mentions);
            pending.extend(
                mentions
                    .filter(|mention| mention.is_inline || !only_inline)
                    .map(|mention| mention.id),
            );
        }
        seen.contains(&to)
    }

    /// Whether a value of `id` holds an `inner` with no pointer between, so that a field of
    /// `inner` that is an `id` needs a box.
    pub(super) fn contains_inline(&self, id: DeclarationId, inner: DeclarationId) -> bool {
        self.reaches(id, inner, true)
    }

    /// Whether it is recursive, or holds a type that is.
    pub(super) fn may_be_deep(&self, id: DeclarationId) -> bool {
        self.deep.contains(&id)
    }

    /// Shallow types are those that mention only shallow types. All the others are deep.
    fn find_deep_types(&mut self) {
        self.deep = self.declared.keys().copied().collect();
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) {
            for (id, declared) in &self.declared {
                if declared.mentions.iter().all(|mention| !self.deep.contains(&mention.id)) {
                    is_changed |= self.deep.remove(id);
                }
            }
        }
    }

    pub(super) fn is_recursive(&self, id: DeclarationId) -> bool {
        self.declared[&id].mentions.iter().any(|mention| self.reaches(mention.id, id, false))
    }
}
