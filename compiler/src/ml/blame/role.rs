//! The part that an expression plays where its type conflicts: an argument, a branch, an element.

use super::search::Region;
use crate::ml::check::Checker;
use crate::ml::check::constraint::{Constraint, Site, Situation};
use crate::ml::problem::{Role, is_of_a_format};
use crate::ml::syntax::tree::{ExprId, ExprKind, Notation, PatternId};
use crate::types::Node;

const LONGEST_SIGNATURE: usize = 56;

impl Checker<'_> {
    /// The role of an expression that other constraints are measured against.
    pub(super) fn indirect_role(&self, region: &Region, expr: ExprId) -> Role {
        let role = |constraint: &Constraint| {
            let other = || self.excerpt(constraint.site.span(self.tree));
            Some(match constraint.situation {
                Situation::Branch { owner, first } if first == expr => {
                    Role::Branch { noun: self.branch_noun(owner), other: other() }
                }
                Situation::Element { first, .. } if first == expr => {
                    Role::Element { other: other() }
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
            Site::Expr(_) => !matches!(
                self.context.types.unsolved(self.type_at(constraint.site)),
                Node::Variable(_)
            ),
            Site::Pattern(_) => false,
        };
        self.constraints.iter().rev().filter(is_decided).find_map(role).unwrap_or_else(|| {
            match (
                region.parents.get(&expr).map(|parent| &self.tree[*parent].kind),
                self.binder_of(expr),
            ) {
                (_, Some(pattern)) => self.bound_to(pattern),
                (Some(ExprKind::Tuple(_)), _) => {
                    let tuple = region.parents[&expr];
                    let call = region.parents.get(&tuple).filter(|call| self.is_call(**call));
                    Role::Item { function: call.and_then(|call| self.handle(*call)) }
                }
                (Some(ExprKind::Lambda(..) | ExprKind::Function(_)), _)
                    if !self.tree.is_sugared(expr) =>
                {
                    let outward =
                        std::iter::successors(Some(expr), |own| region.parents.get(own).copied());
                    let whole =
                        outward.skip(1).take_while(|own| self.tree.is_function(*own)).last();
                    let name = whole.and_then(|whole| self.binder_of(whole));
                    Role::Body { function: name.map(|name| self.excerpt(self.tree[name].span)) }
                }
                (Some(ExprKind::Match(subject, _)), _) if *subject == expr => Role::Matched,
                (Some(ExprKind::Operator { at, .. }), _) => {
                    Role::Operand { operator: self.excerpt(*at) }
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

    fn is_call(&self, expr: ExprId) -> bool {
        matches!(self.tree[expr].kind, ExprKind::Apply { notation: Notation::Call, .. })
    }

    fn bound_to(&self, pattern: PatternId) -> Role {
        let takes_apart = self.tree.sole_variable(pattern).is_none();
        Role::Bound { pattern: self.excerpt(self.tree[pattern].span), takes_apart }
    }

    fn binder_of(&self, value: ExprId) -> Option<PatternId> {
        self.definitions().find(|clause| clause.value == value).map(|clause| clause.pattern)
    }

    fn branch_noun(&self, owner: ExprId) -> &'static str {
        if matches!(self.tree[owner].kind, ExprKind::If(..) | ExprKind::Try(..)) {
            "branch"
        } else {
            "case"
        }
    }

    /// What a message calls `expr`, when it blames the whole of it.
    pub(super) fn noun_of(&self, expr: ExprId) -> &'static str {
        match self.tree[expr].kind {
            ExprKind::Apply { notation: Notation::Call, .. } => "call",
            ExprKind::Apply { .. } => "operation",
            ExprKind::If(..) => "`if`",
            ExprKind::Match(..) => "`match`",
            ExprKind::Try(..) => "`try`",
            ExprKind::Let(..) => "`let`",
            ExprKind::Lambda(..) | ExprKind::Function(_) => "function",
            ExprKind::List(_) => "list",
            ExprKind::Array(_) => "array",
            ExprKind::Record { .. } => "record",
            ExprKind::While(..) | ExprKind::For { .. } => "loop",
            _ => "expression",
        }
    }

    /// What a message calls the `part` of `whole`.
    pub(super) fn part_of(&self, whole: ExprId, part: Site) -> String {
        let text = self.text_at(part);
        let children = self.tree[whole].kind.children();
        let position = children.iter().position(|child| Site::Expr(*child) == part);
        match (&self.tree[whole].kind, position.filter(|_| text.contains('…'))) {
            (ExprKind::Apply { notation: Notation::Call, .. }, Some(position @ 1..)) => {
                format!("argument {position}")
            }
            (
                ExprKind::Apply { notation: Notation::Operator, .. } | ExprKind::Cons(..),
                Some(position),
            ) => {
                format!(
                    "its {} side",
                    if position + 1 == children.len() { "right" } else { "left" }
                )
            }
            _ => format!("`{text}`"),
        }
    }

    pub(super) fn operator(&self, operation: ExprId) -> String {
        match self.tree[operation].kind {
            ExprKind::Operator { at, .. } => self.excerpt(at),
            _ => self.callee(operation).map(|function| self.text(function)).unwrap_or_default(),
        }
    }

    /// The type of a function, unless it is long or would only puzzle.
    fn signature(&mut self, function: ExprId) -> Option<String> {
        let ty = self.type_of_name(function)?;
        Some(self.show(ty)).filter(|text| !is_of_a_format(text) && text.len() <= LONGEST_SIGNATURE)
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
                _ => Role::Operand { operator: self.operator(call) },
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
            Situation::Element { first, .. } => Role::Element { other: self.text(first) },
            Situation::Tail { .. } => Role::Tail,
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
            Situation::Definition(pattern) => self.bound_to(pattern),
            Situation::Result(pattern) => Role::Result { function: pattern_text(pattern) },
            Situation::LoopBound => Role::LoopBound,
            Situation::Fix => Role::Fix,
        }
    }
}
