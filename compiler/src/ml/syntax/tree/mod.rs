//! The tree that `ml`, `course` and `poly` share.
//!
//! Nodes live in arenas, so later passes keep their facts in tables indexed by node.

mod building;
mod queries;

use std::fmt;
use std::ops::Index;

use microcaml_runtime::library::Primitive;

pub(crate) use self::building::Size;
use super::module::{ModuleExpr, ModuleType};
use crate::base::host::HostPath;
use crate::base::source::Span;
use crate::base::{Label, Literal, Name, Named};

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
