//! The type variables whose values a program may compare or hash.
//!
//! A script cannot look at a value of any other variable, so the host need not convert it. That
//! holds of a row too, which is why a function that reads one field is given only that field.

use foldhash::{HashMap, HashSet};

use crate::base::meter;
use crate::ml::check::context::{BindingId, Context};
use crate::ml::check::{Resolution, Typing};
use crate::ml::syntax::tree::{ExprId, ExprKind, Operator, Tree};
use crate::types::{Node, Type, Types};

pub(crate) fn compared_variables(
    tree: &Tree,
    typing: &Typing,
    context: &mut Context,
) -> HashSet<Type> {
    let specified =
        context.bindings.iter().filter(|binding| binding.is_specified).map(|binding| binding.ty);
    let unseen = typing.obscured.iter().map(|expr| typing[*expr].ty).chain(specified);
    let mut pending: Vec<Type> = unseen.flat_map(|ty| context.types.variables_of(ty)).collect();
    let mut uses: HashMap<BindingId, Vec<ExprId>> = HashMap::default();
    for expr in tree.expr_ids().take_while(|_| meter::spend(1)) {
        let ty = match (&tree[expr].kind, typing[expr].resolution) {
            (ExprKind::Operator { operator: Operator::Comparison(_), operands, .. }, _) => {
                Some(typing[operands[0]].ty)
            }
            (_, Resolution::Primitive(primitive)) => {
                primitive.compared_argument().and_then(|index| {
                    context.types.uncurry(typing[expr].ty).parameters.get(index).copied()
                })
            }
            (_, Resolution::Written(_)) => Some(typing[expr].ty),
            // Its definition has other type variables, so nothing is known of what it does.
            (_, Resolution::Binding(id)) if context.binding(id).is_specified => {
                Some(typing[expr].ty)
            }
            (_, Resolution::Binding(id)) if context.binding(id).is_polymorphic => {
                meter::push(uses.entry(id).or_default(), expr);
                None
            }
            _ => None,
        };
        pending.extend(ty.into_iter().flat_map(|ty| context.types.variables_of(ty)));
    }
    let mut owners: HashMap<Type, Vec<BindingId>> = HashMap::default();
    for id in uses.keys().take_while(|_| !pending.is_empty() && !meter::is_spent()) {
        for variable in context.types.variables_of(context.binding(*id).ty) {
            meter::push(owners.entry(variable).or_default(), *id);
        }
    }
    let mut compared = HashSet::default();
    while let Some(variable) = pending.pop().filter(|_| meter::spend(4)) {
        let owners = owners.get(&variable).filter(|_| !compared.contains(&variable));
        compared.insert(variable);
        for id in owners.into_iter().flatten() {
            let scheme = context.binding(*id).ty;
            for expr in &uses[id] {
                find_instance(
                    &mut context.types,
                    variable,
                    [scheme, typing[*expr].ty],
                    &mut pending,
                );
            }
        }
    }
    compared
}

/// Adds to `found` the variables of what `variable` of a scheme has become in an instance of it.
fn find_instance(types: &mut Types, variable: Type, both: [Type; 2], found: &mut Vec<Type>) {
    let mut pending = vec![both];
    let mut seen = HashSet::default();
    while let Some([scheme, instance]) = pending.pop().filter(|_| meter::spend(8)) {
        let scheme = types.expand(scheme);
        if !seen.insert(scheme) {
            continue;
        }
        match (types.view(scheme), types.view(instance)) {
            (Node::Variable(_), _) if scheme == variable => {
                return found.extend(types.variables_of(instance));
            }
            (Node::Record(_, Some(row)), _) if row == variable => {
                return found.extend(types.variables_of(instance));
            }
            (Node::Record(own, _), Node::Record(fields, _)) => {
                for (label, ty) in own.iter() {
                    let position = fields.binary_search_by(|(name, _)| name.cmp(label));
                    pending.extend(position.map(|position| [*ty, fields[position].1]));
                }
            }
            (own, other) => pending
                .extend(own.children().into_iter().zip(other.children()).map(<[Type; 2]>::from)),
        }
    }
}
