//! What can be learnt from a well-typed program of how it uses its host.

mod compared;
mod conform;
mod flow;
pub(crate) mod lending;
mod outline;
mod writes;

pub(crate) use compared::compared_variables;
pub(crate) use conform::misfits;
use foldhash::HashMap;
pub use outline::{Aim, Outline, PartId};
pub(crate) use writes::note_writes;

use super::check::context::BindingId;
use super::check::{Resolution, Typing};
use super::syntax::module::ModuleExpr;
use super::syntax::tree::{Clause, ExprId, ExprKind, Item, Tree};
use crate::base::bounds::deep_or_default;
use crate::base::meter;

/// Every `pattern = value` of a `let`, wherever it is.
fn clauses(tree: &Tree) -> Vec<Clause> {
    fn add(item: &Item, clauses: &mut Vec<Clause>) {
        match item {
            Item::Let(definition) => clauses.extend(&definition.clauses),
            _ => {
                let items = item.module().into_iter().flat_map(ModuleExpr::items);
                items.for_each(|item| deep_or_default(|| add(item, clauses)));
            }
        }
    }
    let mut clauses = Vec::new();
    tree.items.iter().for_each(|item| add(item, &mut clauses));
    for expr in &tree.exprs {
        match &expr.kind {
            ExprKind::Let(definition, _) => clauses.extend(&definition.clauses),
            ExprKind::Local(item, _) => add(item, &mut clauses),
            _ => {}
        }
    }
    meter::spend(tree.exprs.len() / 4 + 4 * clauses.len());
    clauses
}

/// The value of each variable that a `let` binds by itself.
fn definitions(tree: &Tree, typing: &Typing) -> HashMap<BindingId, ExprId> {
    let defined = |Clause { pattern, value }| {
        let (variable, _) = tree.sole_variable(pattern)?;
        let Resolution::Binding(id) = typing[variable].resolution else { return None };
        Some((id, value))
    };
    clauses(tree).into_iter().filter_map(defined).collect()
}
