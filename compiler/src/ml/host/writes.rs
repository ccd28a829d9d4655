//! The captures that a program may change, and a warning for each write that the host will not see.

use foldhash::HashSet;

use super::flow;
use crate::base::meter;
use crate::ml::check::context::{Context, Requirement};
use crate::ml::check::{Resolution, Typing};
use crate::ml::problem::Problem;
use crate::ml::syntax::tree::{ExprKind, Tree};
use crate::types::{DeclarationId, Node, Type, Types};

/// The types whose values a program writes to: `array`, `Hashtbl.t`, `ref`, and records.
pub(super) struct Written {
    kinds: HashSet<DeclarationId>,
    /// Types that are known to have no part of those.
    untouched: HashSet<Type>,
}

impl Written {
    pub(super) fn by(tree: &Tree, typing: &Typing, types: &mut Types) -> Written {
        let mut kinds = HashSet::default();
        for expr in tree.expr_ids().take_while(|_| meter::spend(1)) {
            match (&tree[expr].kind, typing[expr].resolution) {
                (ExprKind::SetField(..), Resolution::Field(field)) => kinds.extend([field.record]),
                (_, Resolution::Primitive(primitive)) => {
                    let Some(index) = primitive.changed_argument() else { continue };
                    let target = types.uncurry(typing[expr].ty).parameters.get(index).copied();
                    if let Some(Node::Named(id, _)) = target.map(|target| types.view(target)) {
                        kinds.insert(id);
                    }
                }
                _ => {}
            }
        }
        Written { kinds, untouched: HashSet::default() }
    }

    /// Whether a value of type `ty` has a part of a type that is written to.
    pub(super) fn may_reach(&mut self, ty: Type, types: &Types) -> bool {
        let mut pending = Vec::from_iter((!self.kinds.is_empty()).then_some(ty));
        let mut seen = HashSet::default();
        while let Some(ty) = pending.pop().filter(|_| meter::spend(8)).map(|ty| types.resolve(ty)) {
            match types.node(ty) {
                _ if self.untouched.contains(&ty) || !seen.insert(ty) => continue,
                Node::Named(id, _) if self.kinds.contains(id) => return true,
                Node::Named(id, _) => pending.extend(types[*id].parts()),
                Node::Arrow(..) => continue,
                _ => {}
            }
            pending.extend(types.node(ty).children());
        }
        self.untouched.extend(seen);
        false
    }
}

pub(crate) fn note_writes(tree: &Tree, typing: &mut Typing, context: &mut Context) {
    if typing.requirements.is_empty() {
        return;
    }
    let mut written = Written::by(tree, typing, &mut context.types);
    for requirement in &mut typing.requirements {
        requirement.may_change = written.may_reach(requirement.ty, &context.types);
    }
    let is_copy = |needed: &Requirement| needed.may_change && !needed.path.is_lent_mutably();
    let copies: Vec<bool> = typing.requirements.iter().map(is_copy).collect();
    if !copies.contains(&true) {
        return;
    }
    for (write, index) in flow::writes_to(&copies, tree, typing, context) {
        let path = typing.requirements[index].path.to_string();
        typing.warnings.push(Problem::ChangesCopy(path).at(tree[write].span));
    }
}
