//! Solves subtyping constraints over unit, functions and modules.
//!
//! Related types have the same form, so a form spreads along every constraint in both directions.
//! A member that a supertype has is demanded of its subtypes. Nothing is ever added that every
//! solution would not have, so the solver fails only when there is no solution, and when it comes to
//! rest it has built one. It runs on for ever just when all solutions are infinite, which a bound on
//! depth detects.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use foldhash::HashSet;

use crate::base::source::Span;
use crate::base::{Name, meter};

/// Its entry in the set of pairs, in both nodes' lists, and among those pending.
const BYTES_PER_RELATION: usize = 128;
const BYTES_PER_MEMBER: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct NodeId(pub(super) usize);

#[derive(Clone, Debug)]
pub(super) enum Form {
    Unknown,
    Unit,
    Function(NodeId, NodeId),
    /// A `struct` has exactly its members. Any other module gains those that are demanded of it.
    Module {
        members: BTreeMap<Name, NodeId>,
        is_complete: bool,
    },
}

/// A form without its parts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sort {
    Unit,
    Function,
    Module,
}

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) form: Form,
    /// The term that gave it its form.
    origin: Span,
    /// The term that made it.
    pub(super) mention: Span,
    pub(super) subtypes: Vec<NodeId>,
    pub(super) supertypes: Vec<NodeId>,
    /// How many nodes were unfolded to reach it.
    depth: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Unsolvable {
    Clash { found: Sort, needed: Sort, origin: Span },
    NoMember { name: Name, module: Span },
    Infinite,
    TooLarge,
}

#[derive(Clone, Default)]
pub(super) struct Solver {
    pub(super) nodes: Vec<Node>,
    related: HashSet<(NodeId, NodeId)>,
    /// Pairs of a subtype and a supertype, one of which has changed.
    pending: Vec<(NodeId, NodeId)>,
    /// The nodes that stand for terms, as against those unfolded from them.
    terms: usize,
    /// When set, receives each node that gains a form or a member.
    pub(super) changes: Option<Vec<NodeId>>,
}

impl Index<NodeId> for Solver {
    type Output = Node;

    fn index(&self, NodeId(index): NodeId) -> &Node {
        &self.nodes[index]
    }
}

impl IndexMut<NodeId> for Solver {
    fn index_mut(&mut self, NodeId(index): NodeId) -> &mut Node {
        &mut self.nodes[index]
    }
}

impl Form {
    fn sort(&self) -> Option<Sort> {
        match self {
            Form::Unknown => None,
            Form::Unit => Some(Sort::Unit),
            Form::Function(..) => Some(Sort::Function),
            Form::Module { .. } => Some(Sort::Module),
        }
    }
}

impl Solver {
    pub(super) fn form(&self, node: NodeId) -> &Form {
        &self[node].form
    }

    /// Notes that the program has one more term, which allows its types more room.
    pub(super) fn count_term(&mut self) {
        self.terms += 1;
    }

    pub(super) fn add(&mut self, form: Form, origin: Span) -> NodeId {
        meter::push(
            &mut self.nodes,
            Node {
                form,
                origin,
                mention: origin,
                subtypes: Vec::new(),
                supertypes: Vec::new(),
                depth: 0,
            },
        );
        NodeId(self.nodes.len() - 1)
    }

    /// A new part of `parent`.
    fn unfold(&mut self, parent: NodeId, origin: Span) -> Result<NodeId, Unsolvable> {
        let depth = self[parent].depth + 1;
        if depth > 2 * self.terms + 8 {
            return Err(Unsolvable::Infinite);
        }
        if meter::is_spent() {
            return Err(Unsolvable::TooLarge);
        }
        let part = self.add(Form::Unknown, origin);
        self[part].depth = depth;
        Ok(part)
    }

    /// Requires `node` to be of `sort`. Call `settle` afterwards.
    pub(super) fn shape(
        &mut self,
        node: NodeId,
        sort: Sort,
        origin: Span,
    ) -> Result<(), Unsolvable> {
        match self.form(node).sort() {
            Some(found) if found == sort => return Ok(()),
            Some(found) => {
                return Err(Unsolvable::Clash { found, needed: sort, origin: self[node].origin });
            }
            None => {}
        }
        let form = match sort {
            Sort::Unit => Form::Unit,
            Sort::Function => {
                Form::Function(self.unfold(node, origin)?, self.unfold(node, origin)?)
            }
            Sort::Module => Form::Module { members: BTreeMap::new(), is_complete: false },
        };
        let changed = &mut self.nodes[node.0];
        changed.form = form;
        changed.origin = origin;
        self.pending.extend(changed.supertypes.iter().map(|above| (node, *above)));
        self.note_change(node);
        Ok(())
    }

    fn note_change(&mut self, node: NodeId) {
        for below in &self.nodes[node.0].subtypes {
            meter::push(&mut self.pending, (*below, node));
        }
        if let Some(changes) = &mut self.changes {
            changes.push(node);
        }
    }

    /// Requires `node` to be a module with the member `name`. Call `settle` afterwards.
    pub(super) fn member(
        &mut self,
        node: NodeId,
        name: &Name,
        origin: Span,
    ) -> Result<NodeId, Unsolvable> {
        meter::scan(64 + 8 * name.len());
        self.shape(node, Sort::Module, origin)?;
        match self.form(node) {
            Form::Module { members, .. } if members.contains_key(name) => return Ok(members[name]),
            Form::Module { is_complete: false, .. } => {}
            _ => {
                return Err(Unsolvable::NoMember { name: name.clone(), module: self[node].origin });
            }
        }
        let member = self.unfold(node, origin)?;
        if let Form::Module { members, .. } = &mut self[node].form {
            meter::keep(BYTES_PER_MEMBER);
            members.insert(name.clone(), member);
        }
        self.note_change(node);
        Ok(member)
    }

    /// Requires `below` to be a subtype of `above`. Call `settle` afterwards.
    pub(super) fn relate(&mut self, below: NodeId, above: NodeId) {
        if below != above && self.related.insert((below, above)) {
            meter::keep(BYTES_PER_RELATION);
            self[below].supertypes.push(above);
            self[above].subtypes.push(below);
            self.pending.push((below, above));
        }
    }

    /// Draws every consequence of what has been required.
    pub(super) fn settle(&mut self) -> Result<(), Unsolvable> {
        while let Some((below, above)) = self.pending.pop() {
            if !meter::spend(8) {
                return Err(Unsolvable::TooLarge);
            }
            match (self.form(below).sort(), self.form(above).sort()) {
                (_, Some(sort)) => self.shape(below, sort, self[above].origin)?,
                (Some(sort), None) => self.shape(above, sort, self[below].origin)?,
                (None, None) => {}
            }
            match (self.form(below), self.form(above).clone()) {
                (&Form::Function(takes, gives), Form::Function(given, wanted)) => {
                    self.relate(given, takes);
                    self.relate(gives, wanted);
                }
                (_, Form::Module { members, .. }) => {
                    meter::spend(4 * members.len());
                    for (name, wanted) in members {
                        let member = self.member(below, &name, self[wanted].origin)?;
                        self.relate(member, wanted);
                    }
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Gives the modules in a result the members that every value flowing into them has. The least
    /// solution is right without them, but would print `(fun m -> m) A` as an empty module.
    pub(super) fn widen(&mut self, result: NodeId) {
        const MOST_WORK: usize = 1_000_000;
        let mut pending = vec![result];
        let mut work = 0;
        while let Some(node) = pending.pop().filter(|_| work < MOST_WORK && !meter::is_spent()) {
            for name in self.members_in_all_sources(node) {
                work += self.nodes.len() + self.related.len();
                // This is only for show, so it stops short of having the program refused.
                let bytes = (self.nodes.len() + self.related.len()) * BYTES_PER_RELATION;
                if work >= MOST_WORK || bytes > meter::bytes_left() / 4 {
                    return;
                }
                meter::scan(bytes);
                let mut wider = self.clone();
                if wider.member(node, &name, Span::default()).and_then(|_| wider.settle()).is_ok() {
                    *self = wider;
                }
            }
            work += self.nodes.len() / 16 + 1;
            match self.form(node) {
                Form::Function(_, result) => pending.push(*result),
                Form::Module { members, .. } => {
                    work += members.len() / 16;
                    pending.extend(members.values())
                }
                Form::Unit | Form::Unknown => {}
            }
        }
    }

    fn members_in_all_sources(&self, node: NodeId) -> Vec<Name> {
        let Form::Module { members: own, is_complete: false } = self.form(node) else {
            return Vec::new();
        };
        let mut pending = vec![node];
        let mut seen = HashSet::default();
        let mut common = None::<Vec<Name>>;
        while let Some(source) =
            pending.pop().filter(|source| meter::spend(4 + self[*source].subtypes.len()))
        {
            match (self.form(source), &self[source].subtypes[..]) {
                (Form::Module { members, is_complete: true }, _)
                | (Form::Module { members, .. }, []) => {
                    common
                        .get_or_insert_with(|| members.keys().cloned().collect())
                        .retain(|name| meter::scan(64 + name.len()) && members.contains_key(name));
                }
                (_, below) => pending.extend(below.iter().filter(|below| seen.insert(**below))),
            }
        }
        common.into_iter().flatten().filter(|name| !own.contains_key(name)).collect()
    }
}
