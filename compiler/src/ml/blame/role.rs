//! The part that an expression plays where its type conflicts: an argument, a branch, an element.

use super::search::Region;
use crate::ml::check::constraint::{Constraint, Site, Situation};
use crate::ml::check::{Checker, Resolution};
use crate::ml::problem::Role;
use crate::ml::syntax::tree::{Clause, ExprId, ExprKind, Item, Notation, PatternId};
use crate::types::{Node, Type};

impl Checker<'_> {
    /// The role of an expression that other constraints are measured against.
    pub(super) fn indirect_role(&self, region: &Region, expr: ExprId) -> Role {
        let role = |constraint: &Constraint| {
            let other = || self.excerpt(constraint.site.span(self.tree));
            Some(match constraint.situation {
                Situation::Branch { owner, first } if first == expr => {
                    Role::Branch { noun: self.branch_noun(owner), other: other() }
                }
                Situation::Element { owner, first } if first == expr => {
                    Role::Element { collection: self.collection_noun(owner), other: other() }
                }
                Situation::SecondOperand { operation, first } if first == expr => {
                    Role::OtherOperand { operator: self.operator(operation), other: other() }
                }
                Situation::Tail { head } if head == expr => Role::Head,
                _ => return None,
            })
        };
        // Such a neighbour is named only if it is what decided the type.
        let is_decided = |constraint: &&Constraint| match constraint.site {
            Site::Expr(other) => {
                !matches!(self.context.types.unsolved(self.typing[other].ty), Node::Variable(_))
            }
            Site::Pattern(_) => false,
        };
        self.constraints.iter().rev().filter(is_decided).find_map(role).unwrap_or_else(|| {
            match (
                region.parents.get(&expr).map(|parent| &self.tree[*parent].kind),
                self.binder_of(expr),
            ) {
                (_, Some(pattern)) => {
                    Role::Bound { pattern: self.excerpt(self.tree[pattern].span) }
                }
                (Some(ExprKind::Match(subject, _)), _) if *subject == expr => Role::Matched,
                (Some(ExprKind::Operator { at, .. }), _) => {
                    Role::Operand { operator: self.excerpt(*at), signature: None }
                }
                (Some(ExprKind::Apply { function, arguments, .. }), _) => match arguments
                    .iter()
                    .position(|argument| *argument == expr)
                {
                    Some(index) => {
                        Role::Argument { function: self.text(*function), index, signature: None }
                    }
                    None => Role::Applied,
                },
                _ => Role::Other,
            }
        })
    }

    /// Every `let` binding of the program, but for those inside modules.
    pub(super) fn definitions(&self) -> impl Iterator<Item = Clause> {
        let local = self.tree.exprs.iter().filter_map(|expr| {
            if let ExprKind::Let(definition, _) = &expr.kind { Some(definition) } else { None }
        });
        let top = self.tree.items.iter().filter_map(|item| {
            if let Item::Let(definition) = item { Some(definition) } else { None }
        });
        local.chain(top).flat_map(|definition| definition.clauses.iter().copied())
    }

    pub(super) fn binder_of(&self, value: ExprId) -> Option<PatternId> {
        self.definitions().find(|clause| clause.value == value).map(|clause| clause.pattern)
    }

    fn branch_noun(&self, owner: ExprId) -> &'static str {
        if matches!(self.tree[owner].kind, ExprKind::If(..) | ExprKind::Try(..)) {
            "branch"
        } else {
            "case"
        }
    }

    fn collection_noun(&self, owner: ExprId) -> &'static str {
        if matches!(self.tree[owner].kind, ExprKind::List(_)) { "a list" } else { "an array" }
    }

    pub(super) fn operator(&self, operation: ExprId) -> String {
        match self.tree[operation].kind {
            ExprKind::Operator { at, .. } => self.excerpt(at),
            _ => self.callee(operation).map(|function| self.text(function)).unwrap_or_default(),
        }
    }

    /// The type of the primitive or variable that `name` stands for, before it is instantiated.
    pub(super) fn type_of_name(&mut self, name: ExprId) -> Option<Type> {
        match self.typing[name].resolution {
            Resolution::Primitive(primitive) => Some(self.context.signature(primitive)),
            Resolution::Written(written) => Some(self.context.written_signature(written)),
            _ => self.binding_of(name).map(|id| self.context.binding(id).ty),
        }
    }

    fn signature(&mut self, function: ExprId) -> Option<String> {
        self.type_of_name(function).map(|ty| self.show(ty))
    }

    pub(super) fn role(&mut self, Constraint { situation, found, .. }: Constraint) -> Role {
        let pattern_text = |pattern: PatternId| self.excerpt(self.tree[pattern].span);
        match situation {
            Situation::Argument { call, index } => match self.tree[call].kind {
                ExprKind::Apply { function, notation: Notation::Call, .. } => Role::Argument {
                    function: self.text(function),
                    index,
                    signature: self.signature(function),
                },
                ExprKind::Apply { function, notation: Notation::Index, .. } => {
                    let name = match &self.tree[function].kind {
                        ExprKind::Name(operator) => &operator.name,
                        ExprKind::Builtin(primitive) => primitive.name(),
                        _ => "",
                    };
                    Role::Argument {
                        function: name.to_owned(),
                        index,
                        signature: self.signature(function),
                    }
                }
                _ => Role::Operand {
                    operator: self.operator(call),
                    signature: self.callee(call).and_then(|callee| self.signature(callee)),
                },
            },
            Situation::Applied { call, index } => match self.context.types.view(found) {
                Node::Variable(_) | Node::Arrow(..) => Role::Applied,
                _ => {
                    Role::Callee { taken: index, given: self.tree[call].kind.children().len() - 1 }
                }
            },
            Situation::SecondOperand { operation, first } => {
                Role::OtherOperand { operator: self.operator(operation), other: self.text(first) }
            }
            Situation::Operator | Situation::Scope => Role::Other,
            Situation::Condition { owner } => Role::Condition {
                keyword: match self.tree[owner].kind {
                    ExprKind::While(..) => "while",
                    ExprKind::Assert(_) => "assert",
                    _ => "if",
                },
            },
            Situation::Guard => Role::Condition { keyword: "when" },
            Situation::Branch { owner, first } => {
                Role::Branch { noun: self.branch_noun(owner), other: self.text(first) }
            }
            Situation::LoneBranch { .. } => Role::LoneBranch,
            Situation::Element { owner, first } => {
                Role::Element { collection: self.collection_noun(owner), other: self.text(first) }
            }
            Situation::Tail { head } => Role::Tail { head: self.text(head) },
            Situation::ConstructorArgument { owner, .. } | Situation::FieldValue { owner, .. } => {
                match (&self.tree[owner].kind, situation) {
                    (ExprKind::Construct(path, _), _) => {
                        Role::ConstructorArgument { constructor: path.to_string() }
                    }
                    (ExprKind::Record { fields, .. }, Situation::FieldValue { index, .. }) => {
                        Role::FieldValue { label: fields[index].label.to_string() }
                    }
                    (ExprKind::SetField(_, label, _), _) => {
                        Role::FieldValue { label: label.to_string() }
                    }
                    _ => Role::Other,
                }
            }
            Situation::Record { .. } => Role::Record,
            Situation::Annotation(_) => Role::Annotated,
            Situation::Pattern { subject } => {
                Role::Pattern { subject: subject.map(|subject| self.text(subject)) }
            }
            Situation::Alternative => Role::Alternative,
            Situation::Definition(pattern) => Role::Bound { pattern: pattern_text(pattern) },
            Situation::Result(pattern) => Role::Result { function: pattern_text(pattern) },
            Situation::LoopBound => Role::LoopBound,
            Situation::Fix => Role::Fix,
        }
    }
}
