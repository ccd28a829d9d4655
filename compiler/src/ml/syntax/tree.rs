//! The tree that `ml`, `course` and `poly` share.
//!
//! Nodes live in arenas, so later passes keep their facts in tables indexed by node.

use std::fmt;
use std::ops::Index;

use microcaml_runtime::library::Primitive;

use super::module::{ModuleExpr, ModuleId, ModuleKind, ModuleType};
use crate::base::bounds::deep_or_default;
use crate::base::host::HostPath;
use crate::base::source::Span;
use crate::base::{Label, Literal, Name, Named, meter};

/// Its place in its parent's list, and what the checker notes of it.
const BYTES_BESIDE_EXPR: usize = 40;

/// A name, perhaps inside modules.
#[derive(Clone, Debug)]
pub(crate) struct Path {
    pub(crate) modules: Vec<Named>,
    pub(crate) name: Name,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ExprId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PatternId(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TypeExprId(u32);

#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub(crate) items: Vec<Item>,
    /// How many of the first items are modules that other files define.
    pub(crate) imported: usize,
    pub(crate) exprs: Vec<Expr>,
    pub(crate) patterns: Vec<Pattern>,
    types: Vec<TypeExpr>,
    modules: u32,
}

#[derive(Debug)]
pub(crate) struct Expr {
    pub(crate) kind: ExprKind,
    /// Includes any parentheses around it.
    pub(crate) span: Span,
    /// The number of expressions in it, itself included.
    pub(crate) size: u32,
}

#[derive(Debug)]
pub(crate) enum ExprKind {
    Literal(Literal),
    Hole,
    Name(Path),
    /// What syntax such as `a.(i)` calls, whatever is in scope.
    Builtin(&'static Primitive),
    Host(HostPath),
    Construct(Path, Option<ExprId>),
    Tuple(Vec<ExprId>),
    List(Vec<ExprId>),
    Cons(ExprId, ExprId),
    Array(Vec<ExprId>),
    Record {
        base: Option<ExprId>,
        fields: Vec<Labelled<ExprId>>,
    },
    Field(ExprId, Path),
    SetField(ExprId, Path, ExprId),
    Apply {
        function: ExprId,
        arguments: Vec<ExprId>,
        /// One for each argument, or none if no argument has a label.
        labels: Vec<Label>,
        notation: Notation,
    },
    /// An operator that has a typing rule of its own, as in `course` and `poly`.
    Operator {
        operator: Operator,
        at: Span,
        operands: Vec<ExprId>,
    },
    Fix(ExprId),
    Lambda(Parameter, ExprId),
    Function(Vec<Case>),
    Let(Definition, ExprId),
    /// `let open`, `let module` and `let exception`.
    Local(Box<Item>, ExprId),
    If(ExprId, ExprId, Option<ExprId>),
    Match(ExprId, Vec<Case>),
    Try(ExprId, Vec<Case>),
    Sequence(Vec<ExprId>),
    While(ExprId, ExprId),
    For {
        counter: PatternId,
        first: ExprId,
        last: ExprId,
        is_upward: bool,
        body: ExprId,
    },
    Annotated(ExprId, TypeExprId),
    /// `(e :> t)`
    Coerced(ExprId, TypeExprId),
    /// `fun (type a) -> e`
    Generic(Named, ExprId),
    /// `lazy e` holds `fun () -> e`.
    Lazy(ExprId),
    Assert(ExprId),
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) label: Label,
    pub(crate) pattern: PatternId,
    /// What the pattern matches if an optional argument is left out.
    pub(crate) default: Option<ExprId>,
    /// All of it, if that is more than the pattern.
    pub(crate) whole: Option<Span>,
}

/// How an application was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Call,
    Operator,
    Index,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Arithmetic(&'static str),
    Logical(&'static str),
    Comparison(&'static str),
    Concatenate,
    Not,
    /// Poly's `==`.
    IntEqual,
}

#[derive(Debug)]
pub(crate) struct Definition {
    pub(crate) is_recursive: bool,
    pub(crate) clauses: Vec<Clause>,
}

/// One `pattern = value` of a definition.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clause {
    pub(crate) pattern: PatternId,
    pub(crate) value: ExprId,
}

/// A field of a record expression or pattern.
#[derive(Debug)]
pub(crate) struct Labelled<Id> {
    pub(crate) label: Path,
    pub(crate) value: Id,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub(crate) pattern: PatternId,
    pub(crate) guard: Option<ExprId>,
    pub(crate) body: ExprId,
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pub(crate) kind: PatternKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum PatternKind {
    Any,
    Variable(Name),
    Literal(Literal),
    Range(u8, u8),
    Construct(Path, Option<PatternId>),
    Tuple(Vec<PatternId>),
    List(Vec<PatternId>),
    Cons(PatternId, PatternId),
    Array(Vec<PatternId>),
    Record(Vec<Labelled<PatternId>>),
    Lazy(PatternId),
    Or(Vec<PatternId>),
    Alias(PatternId, Named),
    Annotated(PatternId, TypeExprId),
    /// `M.(p)`
    Opened(PatternId, Box<ModuleExpr>),
    /// `exception p`, which may be a case of `match`, or an alternative of one.
    Exception(PatternId),
}

#[derive(Debug)]
pub(crate) struct TypeExpr {
    pub(crate) kind: TypeExprKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum TypeExprKind {
    Any,
    Variable(Name),
    Named(Path, Vec<TypeExprId>),
    Arrow(Label, TypeExprId, TypeExprId),
    Tuple(Vec<TypeExprId>),
    Record(Vec<FieldDeclaration>, Row),
    /// `'a. t`, or `type a. t`, whose names have no apostrophe. Only a `let` or a field has one.
    Forall(Vec<Named>, TypeExprId),
    /// `F(X).t`
    Applied(Box<ModuleExpr>, Path, Vec<TypeExprId>),
}

/// How a structural record type ends.
#[derive(Debug)]
pub(crate) enum Row {
    Closed,
    Open(Option<Name>),
}

#[derive(Debug)]
pub(crate) struct FieldDeclaration {
    pub(crate) label: Named,
    pub(crate) is_mutable: bool,
    pub(crate) ty: TypeExprId,
}

#[derive(Debug)]
pub(crate) struct ConstructorDeclaration {
    pub(crate) name: Named,
    pub(crate) arguments: Vec<TypeExprId>,
}

#[derive(Debug)]
pub(crate) struct TypeDeclaration {
    pub(crate) name: Named,
    pub(crate) parameters: Vec<TypeParameter>,
    /// The Rust type that it mirrors.
    pub(crate) host: Option<HostPath>,
    /// The type whose constructors or fields the body repeats.
    pub(crate) original: Option<TypeExprId>,
    pub(crate) is_private: bool,
    pub(crate) body: TypeBody,
}

#[derive(Debug)]
pub(crate) struct TypeParameter {
    pub(crate) name: Named,
    /// Only an abstract type needs telling. For any other, variance is inferred.
    pub(crate) is_covariant: bool,
}

#[derive(Debug)]
pub(crate) enum TypeBody {
    Abstract,
    Alias(TypeExprId),
    Variant(Vec<ConstructorDeclaration>),
    Record(Vec<FieldDeclaration>),
}

#[derive(Debug)]
pub(crate) enum Item {
    Expression(ExprId),
    Let(Definition),
    Types {
        is_recursive: bool,
        declarations: Vec<TypeDeclaration>,
    },
    Exception(ConstructorDeclaration),
    /// `exception New = Old`
    ExceptionAlias(Named, Path),
    Module(Named, ModuleExpr),
    ModuleType(Named, ModuleType),
    Open(ModuleExpr),
    Include(ModuleExpr),
}

impl Path {
    pub(crate) fn plain(named: Named) -> Path {
        Path { modules: Vec::new(), name: named.name, span: named.span }
    }
}

impl fmt::Display for Path {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.modules.iter().try_for_each(|module| write!(formatter, "{}.", module.name))?;
        formatter.write_str(&self.name)
    }
}

impl TypeDeclaration {
    /// One that has no `=`.
    pub(super) fn abstracted(name: Named, parameters: Vec<TypeParameter>) -> TypeDeclaration {
        let body = TypeBody::Abstract;
        TypeDeclaration { name, parameters, host: None, original: None, is_private: false, body }
    }
}

impl Definition {
    pub(crate) fn values(&self) -> impl Iterator<Item = ExprId> {
        self.clauses.iter().map(|clause| clause.value)
    }
}

impl Operator {
    /// Its name in `ml`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Operator::Arithmetic(name) | Operator::Logical(name) | Operator::Comparison(name) => {
                name
            }
            Operator::Concatenate => "^",
            Operator::Not => "not",
            Operator::IntEqual => "=",
        }
    }
}

impl From<PatternId> for Parameter {
    fn from(pattern: PatternId) -> Parameter {
        Parameter { label: Label::None, pattern, default: None, whole: None }
    }
}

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
    pub(crate) fn expr_ids(&self) -> impl Iterator<Item = ExprId> + use<> {
        (0..self.exprs.len() as u32).map(ExprId)
    }

    pub(crate) fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        let size = 1 + kind.children().into_iter().map(|child| self[child].size).sum::<u32>();
        meter::keep(BYTES_BESIDE_EXPR);
        meter::push(&mut self.exprs, Expr { kind, span, size });
        ExprId(self.exprs.len() as u32 - 1)
    }

    /// With no arguments, it is just `function`.
    pub(crate) fn add_call(
        &mut self,
        function: ExprId,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        if arguments.is_empty() {
            return function;
        }
        self.add(ExprKind::call(function, arguments, Notation::Call), span)
    }

    pub(crate) fn add_pattern(&mut self, kind: PatternKind, span: Span) -> PatternId {
        meter::push(&mut self.patterns, Pattern { kind, span });
        PatternId(self.patterns.len() as u32 - 1)
    }

    pub(crate) fn add_variable(&mut self, named: Named) -> PatternId {
        self.add_pattern(PatternKind::Variable(named.name), named.span)
    }

    pub(crate) fn add_name(&mut self, named: Named) -> ExprId {
        let span = named.span;
        self.add(ExprKind::Name(Path::plain(named)), span)
    }

    pub(crate) fn add_type(&mut self, kind: TypeExprKind, span: Span) -> TypeExprId {
        meter::push(&mut self.types, TypeExpr { kind, span });
        TypeExprId(self.types.len() as u32 - 1)
    }

    pub(crate) fn add_module(&mut self, kind: ModuleKind, span: Span) -> ModuleExpr {
        meter::keep_items::<ModuleExpr>(2);
        self.modules += 1;
        ModuleExpr { id: ModuleId(self.modules), kind, span }
    }

    /// A function of several parameters. Each inner function starts at its parameter.
    pub(crate) fn add_lambdas(
        &mut self,
        parameters: Vec<impl Into<Parameter>>,
        body: ExprId,
    ) -> ExprId {
        parameters.into_iter().map(Into::into).rfold(body, |body, parameter: Parameter| {
            let span = self.span_of(&parameter).to(self[body].span);
            self.add(ExprKind::Lambda(parameter, body), span)
        })
    }

    pub(crate) fn span_of(&self, parameter: &Parameter) -> Span {
        parameter.whole.unwrap_or(self[parameter.pattern].span)
    }

    pub(crate) fn widen(&mut self, expr: ExprId, span: Span) -> ExprId {
        self.exprs[expr.0 as usize].span = span;
        expr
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

macro_rules! arenas {
    ($($id:ty => $field:ident: $node:ty),*) => {$(
        impl Index<$id> for Tree {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}
arenas!(ExprId => exprs: Expr, PatternId => patterns: Pattern, TypeExprId => types: TypeExpr);
