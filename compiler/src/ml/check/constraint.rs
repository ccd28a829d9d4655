//! The record of what each typing rule demands, which errors and `explain` both read.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;

use super::Checker;
use crate::base::source::Span;
use crate::base::{Language, Literal, meter};
use crate::ml::problem::{Premise, Symptom};
use crate::ml::syntax::tree::{ExprId, ExprKind, Operator, PatternId, Tree, TypeExprId};
use crate::types::Type;
use crate::types::unify::Conflict;

/// Two types that must be equal, and why.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Constraint {
    /// What has the type `found`.
    pub(crate) site: Site,
    pub(crate) situation: Situation,
    pub(crate) found: Type,
    pub(crate) expected: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Site {
    Expr(ExprId),
    Pattern(PatternId),
}

/// The premise of a typing rule that a constraint comes from, with the nodes that it ties together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Situation {
    /// An argument, against the parameter of a function or operator.
    Argument {
        call: ExprId,
        index: usize,
    },
    /// Something that is given the argument `index`, and is not known to be a function.
    Applied {
        call: ExprId,
        index: usize,
    },
    /// The right operand, against the left.
    SecondOperand {
        operation: ExprId,
        first: ExprId,
    },
    /// Poly's operands and result together, against the operator's type.
    Operator,
    Condition {
        owner: ExprId,
    },
    Guard,
    Branch {
        owner: ExprId,
        first: ExprId,
    },
    /// The branch of an `if` that has no `else`.
    LoneBranch {
        owner: ExprId,
    },
    Element {
        owner: ExprId,
        first: ExprId,
    },
    /// What follows `::`, against a list of what precedes it.
    Tail {
        head: ExprId,
    },
    ConstructorArgument {
        owner: ExprId,
        index: usize,
    },
    FieldValue {
        owner: ExprId,
        index: usize,
    },
    /// What a field is read from, written to or replaced in.
    Record {
        owner: ExprId,
    },
    Annotation(TypeExprId),
    /// A pattern, against what it matches.
    Pattern {
        subject: Option<ExprId>,
    },
    /// A variable of an or-pattern, against its namesake in the first alternative.
    Alternative,
    /// A value, against the pattern that it is bound to.
    Definition(PatternId),
    /// What a recursive function returns, against what its own calls need.
    Result(PatternId),
    /// The type of `fun (type a) -> e`, against a variable from outside.
    Scope,
    LoopBound,
    Fix,
}

/// Names a constraint in a way that survives checking the program again.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub(crate) site: Site,
    pub(crate) situation: Situation,
}

/// A constraint that could not be solved.
pub(crate) struct Failure {
    pub(crate) key: Key,
    pub(crate) is_infinite: bool,
}

impl Key {
    pub(crate) fn symptom(self, tree: &Tree) -> Symptom {
        let premise = FixedState::default().hash_one(std::mem::discriminant(&self.situation));
        Symptom::Conflict(self.site.span(tree), Premise(premise))
    }
}

impl Site {
    pub(crate) fn span(self, tree: &Tree) -> Span {
        match self {
            Site::Expr(expr) => tree[expr].span,
            Site::Pattern(pattern) => tree[pattern].span,
        }
    }
}

/// The name of the rule that types an expression, as its language's specification has it.
pub(crate) fn rule_name(kind: &ExprKind, language: Language) -> &'static str {
    use ExprKind as E;
    let [ml, course, poly] = match kind {
        E::Literal(Literal::Int(_)) => ["int", "int", "T-Int"],
        E::Literal(Literal::Bool(true)) => ["bool", "bool", "T-True"],
        E::Literal(Literal::Bool(false)) => ["bool", "bool", "T-False"],
        E::Literal(Literal::String(_)) => ["string"; 3],
        E::Literal(Literal::Sized(..)) => ["int"; 3],
        E::Literal(Literal::Float(_)) => ["float"; 3],
        E::Literal(Literal::Char(_)) => ["char"; 3],
        E::Literal(Literal::Unit) => ["unit"; 3],
        E::Name(_) | E::Builtin(_) => ["var", "var-lookup", "T-Var"],
        E::Apply { .. } => ["app", "app", "T-App"],
        E::Lambda(..) => ["fun", "fun", "T-Lam"],
        E::Let(definition, _) => return definition_rule_name(definition.is_recursive, language),
        E::If(..) => ["if", "if", "T-If"],
        E::Operator { operator, .. } => match operator {
            Operator::Arithmetic(_) | Operator::IntEqual => ["", "op-add-sub-div-mult", "T-BinOp"],
            Operator::Logical(_) => ["op-and-or"; 3],
            Operator::Comparison(_) => ["op-comparison"; 3],
            Operator::Concatenate => ["op-concat"; 3],
            Operator::Not => ["not"; 3],
        },
        E::Fix(_) => ["T-Fix"; 3],
        E::Hole => ["hole"; 3],
        E::Host(_) => ["host"; 3],
        E::Construct(..) => ["constructor"; 3],
        E::Tuple(_) => ["tuple"; 3],
        E::List(_) => ["list"; 3],
        E::Cons(..) => ["cons"; 3],
        E::Array(_) => ["array"; 3],
        E::Record { .. } => ["record"; 3],
        E::Field(..) => ["select"; 3],
        E::SetField(..) => ["assign"; 3],
        E::Function(_) => ["function"; 3],
        E::Local(..) => ["local"; 3],
        E::Match(..) => ["match"; 3],
        E::Try(..) => ["try"; 3],
        E::Sequence(_) => ["sequence"; 3],
        E::While(..) => ["while"; 3],
        E::For { .. } => ["for"; 3],
        E::Annotated(..) => ["annotation"; 3],
        E::Coerced(..) => ["coercion"; 3],
        E::Generic(..) => ["type"; 3],
        E::Lazy(_) => ["lazy"; 3],
        E::Assert(_) => ["assert"; 3],
    };
    match language {
        Language::Course => course,
        Language::Poly => poly,
        _ => ml,
    }
}

pub(crate) fn definition_rule_name(is_recursive: bool, language: Language) -> &'static str {
    match (language, is_recursive) {
        (Language::Course, false) => "let-no-rec",
        (Language::Course, true) => "let-yes-rec",
        (Language::Poly, _) => "T-Let",
        (_, false) => "let",
        (_, true) => "let-rec",
    }
}

impl Checker<'_> {
    /// Adds the constraint that the expression `site`, of type `found`, has type `expected`.
    pub(super) fn require(
        &mut self,
        site: ExprId,
        found: Type,
        expected: Type,
        situation: Situation,
    ) {
        self.solve(Constraint { site: Site::Expr(site), situation, found, expected });
    }

    /// Records a constraint and solves it at once. One that fails binds nothing.
    pub(super) fn solve(&mut self, mut constraint: Constraint) {
        let is_on_record = self.experiment.provenance.is_kept;
        if is_on_record {
            constraint = self.with_makers(constraint);
        }
        meter::push(&mut self.constraints, constraint);
        let checkpoint = self.context.types.checkpoint();
        let solved = match is_on_record {
            true => self.unify_on_record(constraint),
            false => self.unify_traced(constraint),
        };
        let Err(conflict) = solved else {
            return self.context.types.commit(checkpoint);
        };
        let key = Key { site: constraint.site, situation: constraint.situation };
        let is_new = !self.experiment.muted.contains(&key) && meter::keep_items::<Failure>(2);
        if is_new {
            self.failures
                .push(Failure { key, is_infinite: matches!(conflict, Conflict::Occurs { .. }) });
        }
        self.context.types.roll_back(checkpoint);
        if let Some(search) = self.experiment.listener(key).filter(|_| is_new) {
            search.report(self, constraint);
        }
    }
}
