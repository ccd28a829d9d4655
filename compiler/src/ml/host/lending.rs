//! The captured arrays that a program only indexes and measures, which need not be copied.

use foldhash::HashMap;
use microcaml_runtime::library::{Primitive, array};

use super::definitions;
use super::writes::Written;
use crate::base::meter;
use crate::ml::check::context::BindingId;
use crate::ml::check::{Resolution, Typing};
use crate::ml::syntax::tree::{ExprId, ExprKind, Tree};
use crate::types::{DeclarationId, Node, Types};

/// `array.(i).(j)`, or the length of such a thing.
pub(crate) struct Access {
    /// The capture, or a variable that is bound to it.
    pub(crate) array: ExprId,
    pub(crate) indices: Vec<ExprId>,
    pub(crate) is_length: bool,
}

/// How a program reads a capture that is lent to it.
#[derive(Clone, Default)]
pub struct Loan {
    /// How many indices each read of an item has.
    pub depths: Vec<usize>,
}

#[derive(Default)]
pub(crate) struct Lending {
    /// By the position of the requirement.
    pub(crate) loans: HashMap<usize, Loan>,
    /// By the whole expression.
    pub(crate) accesses: HashMap<ExprId, Access>,
}

struct Finder<'a> {
    tree: &'a Tree,
    typing: &'a Typing,
    /// For each expression that is annotated, or is the first argument of a call: that one.
    outer: HashMap<ExprId, ExprId>,
    uses: HashMap<BindingId, Vec<ExprId>>,
    /// The variable that each expression is the value of.
    names: HashMap<ExprId, BindingId>,
}

pub(crate) fn find(tree: &Tree, typing: &Typing, types: &mut Types) -> Lending {
    let mut mentions: HashMap<usize, Vec<ExprId>> = HashMap::default();
    for expr in tree.expr_ids() {
        if let Resolution::Requirement(index) = typing[expr].resolution
            && let Node::Named(DeclarationId::ARRAY, _) = types.view(typing[expr].ty)
        {
            mentions.entry(index).or_default().push(expr);
        }
    }
    let mut lending = Lending::default();
    if mentions.is_empty() {
        return lending;
    }
    let finder = Finder::new(tree, typing);
    let mut written = Written::by(tree, typing, types);
    for (index, mentions) in mentions {
        let Some(accesses) = finder.accesses(mentions) else { continue };
        // Each read makes a copy of its item, so a write to one would not be seen by the next.
        if accesses.iter().all(|(whole, _)| !written.may_reach(typing[*whole].ty, types)) {
            let items = accesses.iter().filter(|(_, access)| !access.is_length);
            let depths = items.map(|(_, access)| access.indices.len()).collect();
            lending.loans.insert(index, Loan { depths });
            lending.accesses.extend(accesses);
        }
    }
    lending
}

impl Finder<'_> {
    fn new<'a>(tree: &'a Tree, typing: &'a Typing) -> Finder<'a> {
        let names =
            definitions(tree, typing).into_iter().map(|(name, value)| (value, name)).collect();
        let mut finder =
            Finder { tree, typing, outer: HashMap::default(), uses: HashMap::default(), names };
        for expr in tree.expr_ids().take_while(|_| meter::keep(16)) {
            match (&tree[expr].kind, typing[expr].resolution) {
                (ExprKind::Annotated(inner, _), _) => finder.outer.extend([(*inner, expr)]),
                (ExprKind::Apply { arguments, .. }, _) => {
                    finder.outer.extend([(arguments[0], expr)])
                }
                (_, Resolution::Binding(id)) => finder.uses.entry(id).or_default().push(expr),
                _ => {}
            }
        }
        finder
    }

    /// What `mentions` are part of, unless the array itself is needed somewhere.
    fn accesses(&self, mut mentions: Vec<ExprId>) -> Option<Vec<(ExprId, Access)>> {
        let mut accesses = Vec::new();
        while let Some(array) = mentions.pop() {
            let (whole, access) = self.around(array);
            if access.is_length || !access.indices.is_empty() {
                accesses.push((whole, access));
            } else {
                mentions.extend(self.uses.get(self.names.get(&whole)?).into_iter().flatten());
            }
            meter::spend(8).then_some(())?;
        }
        Some(accesses)
    }

    fn around(&self, array: ExprId) -> (ExprId, Access) {
        let mut access = Access { array, indices: Vec::new(), is_length: false };
        let mut whole = array;
        let mut reached = array;
        while let Some(outer) = self.outer.get(&reached).filter(|_| !access.is_length) {
            if let ExprKind::Apply { function, arguments, .. } = &self.tree[*outer].kind {
                let is = |wanted: &Primitive| matches!(self.typing[*function].resolution, Resolution::Primitive(called) if called == wanted);
                match arguments[..] {
                    [_, index] if is(&array::get::PRIMITIVE) => access.indices.push(index),
                    [_] if is(&array::length::PRIMITIVE) => access.is_length = true,
                    _ => break,
                }
                whole = *outer;
            }
            reached = *outer;
        }
        (if whole == array { reached } else { whole }, access)
    }
}
