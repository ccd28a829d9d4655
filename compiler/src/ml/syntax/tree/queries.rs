//! The parts of a node, and what its form tells.

use super::{Case, Definition, ExprId, ExprKind, Item, Notation, PatternId, PatternKind, Tree};
use crate::base::bounds::deep_or_default;
use crate::base::{Name, meter};
use crate::ml::syntax::module::ModuleExpr;

impl ExprKind {
    /// An application with no labels.
    pub(crate) fn call(function: ExprId, arguments: Vec<ExprId>, notation: Notation) -> ExprKind {
        ExprKind::Apply { function, arguments, labels: Vec::new(), notation }
    }

    /// Its direct subexpressions, in source order.
    pub(crate) fn children(&self) -> Vec<ExprId> {
        use ExprKind as E;
        fn in_cases(cases: &[Case]) -> impl Iterator<Item = ExprId> {
            cases.iter().flat_map(|case| case.guard.into_iter().chain([case.body]))
        }
        match self {
            E::Literal(_) | E::Hole | E::Name(_) | E::Builtin(_) | E::Host(_) => Vec::new(),
            E::Construct(_, argument) => argument.iter().copied().collect(),
            E::Tuple(items) | E::List(items) | E::Array(items) | E::Sequence(items) => {
                items.clone()
            }
            E::Operator { operands, .. } => operands.clone(),
            E::Cons(first, second) | E::SetField(first, _, second) | E::While(first, second) => {
                vec![*first, *second]
            }
            E::Record { base, fields } => {
                base.iter().copied().chain(fields.iter().map(|field| field.value)).collect()
            }
            E::Field(inner, _)
            | E::Fix(inner)
            | E::Annotated(inner, _)
            | E::Coerced(inner, _)
            | E::Generic(_, inner)
            | E::Lazy(inner)
            | E::Assert(inner) => {
                vec![*inner]
            }
            E::Apply { function, arguments, .. } => {
                [function].into_iter().chain(arguments).copied().collect()
            }
            E::Lambda(parameter, body) => parameter.default.into_iter().chain([*body]).collect(),
            E::Function(cases) => in_cases(cases).collect(),
            E::Let(definition, body) => definition.values().chain([*body]).collect(),
            E::Local(item, body) => item.expressions().into_iter().chain([*body]).collect(),
            E::If(condition, then, otherwise) => {
                [*condition, *then].into_iter().chain(*otherwise).collect()
            }
            E::Match(subject, cases) | E::Try(subject, cases) => {
                [*subject].into_iter().chain(in_cases(cases)).collect()
            }
            E::For { first, last, body, .. } => vec![*first, *last, *body],
        }
    }
}

impl PatternKind {
    /// The patterns directly inside it.
    pub(crate) fn children(&self) -> Vec<PatternId> {
        use PatternKind as P;
        match self {
            P::Any | P::Variable(_) | P::Literal(_) | P::Range(..) => Vec::new(),
            P::Construct(_, argument) => argument.iter().copied().collect(),
            P::Tuple(items) | P::List(items) | P::Array(items) | P::Or(items) => items.clone(),
            P::Cons(head, tail) => vec![*head, *tail],
            P::Record(fields) => fields.iter().map(|field| field.value).collect(),
            P::Lazy(inner)
            | P::Alias(inner, _)
            | P::Annotated(inner, _)
            | P::Opened(inner, _)
            | P::Exception(inner) => vec![*inner],
        }
    }
}

impl Item {
    /// The outermost expressions in it.
    pub(crate) fn expressions(&self) -> Vec<ExprId> {
        match self {
            Item::Expression(expr) => vec![*expr],
            Item::Let(definition) => definition.values().collect(),
            _ => {
                let items = self.module().into_iter().flat_map(ModuleExpr::items);
                let inside = |item: &Item| deep_or_default(|| item.expressions());
                let all: Vec<ExprId> =
                    items.take_while(|_| meter::spend(1)).flat_map(inside).collect();
                meter::spend(all.len());
                all
            }
        }
    }
}

impl Tree {
    /// Every `let`, but for those at the top of a module.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = &Definition> {
        meter::spend((self.exprs.len() + self.items.len()) / 8);
        let local = self.exprs.iter().filter_map(|expr| {
            if let ExprKind::Let(definition, _) = &expr.kind { Some(definition) } else { None }
        });
        let top = self.items.iter().filter_map(|item| {
            if let Item::Let(definition) = item { Some(definition) } else { None }
        });
        local.chain(top)
    }

    /// `expr` without the annotations around it.
    pub(crate) fn bare(&self, mut expr: ExprId) -> ExprId {
        while let ExprKind::Annotated(inner, _)
        | ExprKind::Coerced(inner, _)
        | ExprKind::Generic(_, inner) = self[expr].kind
        {
            expr = inner;
        }
        expr
    }

    /// The `e` of the function that `lazy e` holds.
    pub(crate) fn suspended(&self, thunk: ExprId) -> ExprId {
        if let ExprKind::Lambda(_, body) = self[thunk].kind { body } else { thunk }
    }

    pub(crate) fn is_function(&self, expr: ExprId) -> bool {
        matches!(self[self.bare(expr)].kind, ExprKind::Lambda(..) | ExprKind::Function(_))
    }

    /// Whether it is a function whose parameters follow a name or other parameters, with no `fun`.
    pub(crate) fn is_sugared(&self, expr: ExprId) -> bool {
        matches!(&self[expr].kind, ExprKind::Lambda(parameter, _)
            if self.span_of(parameter).start == self[expr].span.start)
    }

    /// Whether some alternative of a case's pattern is `exception p`.
    pub(crate) fn catches(&self, pattern: PatternId) -> bool {
        match &self[pattern].kind {
            PatternKind::Exception(_) => true,
            PatternKind::Or(alternatives) => alternatives
                .iter()
                .any(|alternative| deep_or_default(|| self.catches(*alternative))),
            PatternKind::Annotated(inner, _) | PatternKind::Opened(inner, _) => {
                deep_or_default(|| self.catches(*inner))
            }
            _ => false,
        }
    }

    /// Whether `pattern` is just the variable `name`, annotations aside.
    pub(crate) fn is_variable(&self, pattern: PatternId, name: &str) -> bool {
        self.sole_variable(pattern).is_some_and(|(_, own)| **own == *name)
    }

    /// The variable that is all of `pattern`, annotations aside.
    pub(crate) fn sole_variable(&self, mut pattern: PatternId) -> Option<(PatternId, &Name)> {
        loop {
            match &self[pattern].kind {
                PatternKind::Annotated(inner, _) | PatternKind::Opened(inner, _) => {
                    pattern = *inner
                }
                PatternKind::Variable(name) => return Some((pattern, name)),
                _ => return None,
            }
        }
    }
}
