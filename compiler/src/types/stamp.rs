//! Marks on the parts of a type, by which an error can tell where each part was made.
//!
//! Unification binds a variable to the very node that it met, and a copy keeps its model's mark. So
//! the two nodes that clash in the end still have the marks of the code that made them.

use std::num::NonZeroU32;

use super::{Node, Type, Types};

/// One type gets this many new marks at most, so that marking costs a constant for each expression.
const MOST_MARKED: u32 = 48;

/// A position in a list that the one who marks keeps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp(NonZeroU32);

impl Stamp {
    pub(crate) fn new(position: usize) -> Stamp {
        Stamp(NonZeroU32::MIN.saturating_add(position as u32))
    }

    pub(crate) fn position(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl Types {
    /// A type equal to `ty`, with `stamp` on the parts that had no mark. Variables are not followed.
    pub(crate) fn stamped(&mut self, ty: Type, stamp: Stamp) -> Type {
        self.stamp_parts(ty, stamp, &mut { MOST_MARKED })
    }

    fn stamp_parts(&mut self, ty: Type, stamp: Stamp, budget: &mut u32) -> Type {
        let entry = self.entry(ty);
        if *budget == 0 || entry.stamp.is_some() || matches!(entry.node, Node::Variable(_)) {
            return ty;
        }
        let mut width = 0;
        entry.node.for_each_child(|_| width += 1);
        if width > MOST_MARKED || !self.spend() {
            return ty;
        }
        *budget -= 1;
        let node = entry.node.clone().map_children(|part| self.stamp_parts(*part, stamp, budget));
        let copy = self.add_like(ty, node);
        self.entries[copy.0 as usize].stamp = Some(stamp);
        copy
    }

    /// What was made at one go of `ty`: a copy with `blank` for all that unification has added since.
    pub(crate) fn as_made(&mut self, ty: Type, blank: Type) -> Type {
        self.made_parts(self.resolve(ty), blank, &mut { MOST_MARKED })
    }

    fn made_parts(&mut self, ty: Type, blank: Type, budget: &mut u32) -> Type {
        let entry = self.entry(ty);
        if entry.is_ground {
            return ty;
        }
        if *budget == 0 || matches!(entry.node, Node::Variable(_)) || !self.spend() {
            return blank;
        }
        *budget -= 1;
        let node = entry.node.clone().map_children(|part| self.made_parts(*part, blank, budget));
        self.add_like(ty, node)
    }

    /// Whether `ty` was not undone by going back.
    pub(crate) fn exists(&self, ty: Type) -> bool {
        (ty.0 as usize) < self.entries.len()
    }

    pub(crate) fn stamp_of(&self, ty: Type) -> Option<Stamp> {
        self.entry(self.resolve(ty)).stamp
    }
}
