//! The way that a type took from where it was made to where it conflicts.
//!
//! The way back follows the variables that lead to the type. The one that was bound last names a
//! constraint, whose other side had the type already, and so on.

use foldhash::HashMap;

use crate::base::meter;
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Constraint, Site, Situation};
use crate::ml::check::provenance::Link;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::{Node, Type};

/// How many nodes of one type are searched for the part.
const MOST_SEARCHED: usize = 400;
const LONGEST_CHAIN: usize = 40;

pub(super) type Links = HashMap<Type, Link>;

impl Checker<'_> {
    pub(super) fn links(&self) -> Links {
        let links = &self.experiment.provenance.links;
        meter::spend(2 * links.len());
        links.iter().map(|link| (link.variable, *link)).collect()
    }

    /// If `part` is in `ty`: the position of the constraint that put it there, if it took one.
    pub(super) fn route(&self, links: &Links, ty: Type, part: Type) -> Option<Option<usize>> {
        let types = &self.context.types;
        let mut pending = vec![(ty, None)];
        let mut earliest = None;
        for _ in 0..MOST_SEARCHED {
            let Some((ty, latest)) = pending.pop().filter(|_| meter::spend(4)) else { break };
            match (types.unsolved(ty), links.get(&ty)) {
                _ if ty == part => earliest = Some(earliest.unwrap_or(latest).min(latest)),
                (_, Some(link)) => pending.push((link.ty, latest.max(Some(link.constraint)))),
                (Node::Variable(_), None) if types.resolve(ty) != ty => {
                    pending.push((types.resolve(ty), latest))
                }
                (node, None) => {
                    let parts = node.children().into_iter().take(MOST_SEARCHED);
                    pending.extend(parts.map(|part| (part, latest)))
                }
            }
        }
        earliest
    }

    /// The names through which `part` got into `ty`, in order, each once. `ty` may be that of `site`.
    pub(super) fn carriers(
        &self,
        links: &Links,
        site: Option<Site>,
        mut ty: Type,
        part: Type,
    ) -> Vec<String> {
        let mut backwards = vec![self.callee_at(site).and_then(|callee| self.handle(callee))];
        while let Some(Some(position)) = self.route(links, ty, part)
            && let Some(&constraint) = self.constraints.get(position)
            && backwards.len() < LONGEST_CHAIN
        {
            let had_it = |side| self.route(links, side, part).is_some_and(|at| at < Some(position));
            let [own, other] = self.ends_of(constraint);
            if had_it(constraint.found) {
                backwards.extend([other, own]);
                ty = constraint.found;
            } else if had_it(constraint.expected) {
                backwards.extend([own, other]);
                ty = constraint.expected;
            } else {
                break;
            }
        }
        let mut names = Vec::new();
        for name in backwards.into_iter().rev().flatten() {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    }

    fn callee_at(&self, site: Option<Site>) -> Option<ExprId> {
        if let Site::Expr(expr) = site? { self.callee(expr) } else { None }
    }

    /// The names at the site of a constraint, and at what the site is measured against.
    fn ends_of(&self, Constraint { site, situation, .. }: Constraint) -> [Option<String>; 2] {
        let own = match site {
            Site::Expr(expr) => self.handle(expr),
            Site::Pattern(_) => None,
        };
        let other = match situation {
            Situation::Argument { call: other, .. }
            | Situation::Pattern { subject: Some(other) }
            | Situation::Branch { first: other, .. }
            | Situation::Element { first: other, .. }
            | Situation::SecondOperand { first: other, .. }
            | Situation::Tail { head: other } => self.handle(other),
            Situation::Definition(pattern) | Situation::Result(pattern) => {
                self.tree.sole_variable(pattern).map(|(_, name)| name.to_string())
            }
            _ => None,
        };
        [own, other]
    }

    /// The name that `expr` is, or that it calls.
    pub(super) fn handle(&self, expr: ExprId) -> Option<String> {
        let name = self.callee(expr).unwrap_or(expr);
        matches!(self.tree[name].kind, ExprKind::Name(_) | ExprKind::Host(_))
            .then(|| self.text(name))
    }
}
