//! Where each part of a type was made, and which constraint bound each variable. Only a search keeps
//! this record.

use super::Checker;
use super::constraint::{Constraint, Key, Site};
use crate::base::meter;
use crate::types::stamp::Stamp;
use crate::types::unify::{Conflict, Step};
use crate::types::{Type, Types};

/// What made a part of a type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Maker {
    /// It is in the type of this expression or pattern.
    Node(Site),
    /// A typing rule demands it.
    Rule(Key),
}

/// A variable was bound to `ty` while the constraint at this position was solved.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    pub(crate) variable: Type,
    pub(crate) ty: Type,
    pub(crate) constraint: usize,
}

#[derive(Default)]
pub(crate) struct Provenance {
    /// The many trials of a search, which are never described, do without.
    pub(crate) is_kept: bool,
    pub(super) makers: Vec<Maker>,
    pub(crate) links: Vec<Link>,
}

impl Checker<'_> {
    pub(crate) fn maker_of(&self, ty: Type) -> Option<Maker> {
        let stamp = self.context.types.stamp_of(ty)?;
        self.experiment.provenance.makers.get(stamp.position()).copied()
    }

    /// `ty`, of which `maker` has made the parts that are new.
    pub(super) fn made_by(&mut self, maker: Maker, ty: Type) -> Type {
        let Provenance { is_kept: true, makers, .. } = &mut self.experiment.provenance else {
            return ty;
        };
        let stamped = self.context.types.stamped(ty, Stamp::new(makers.len()));
        if stamped != ty {
            meter::push(makers, maker);
        }
        stamped
    }

    pub(super) fn with_makers(&mut self, constraint: Constraint) -> Constraint {
        let Constraint { site, situation, found, expected } = constraint;
        let found = self.made_by(Maker::Node(site), found);
        let expected = self.made_by(Maker::Rule(Key { site, situation }), expected);
        Constraint { found, expected, ..constraint }
    }

    /// Solves the latest constraint, and notes what it binds.
    pub(super) fn unify_on_record(&mut self, constraint: Constraint) -> Result<(), Conflict> {
        let position = self.constraints.len() - 1;
        let links = &mut self.experiment.provenance.links;
        let before = links.len();
        let mut observe = |_: &Types, step, variable, ty| {
            if step == Step::Bind {
                meter::push(links, Link { variable, ty, constraint: position });
            }
        };
        let solved =
            self.context.types.unify(constraint.found, constraint.expected, Some(&mut observe));
        solved.inspect_err(|_| links.truncate(before))
    }
}
