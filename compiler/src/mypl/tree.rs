//! MyPL's syntax tree.

use std::cell::OnceCell;
use std::fmt;

use crate::base::host::AccessUse;
use crate::base::source::Span;
use crate::base::{Literal, Name, Named, meter};

pub(crate) struct Program {
    pub(super) structs: Vec<Struct>,
    pub(super) functions: Vec<Function>,
    /// Each call of `print` and `input`, once the program is checked.
    pub(crate) console_uses: Vec<AccessUse>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Base {
    Int,
    Double,
    Bool,
    Char,
    String,
    /// The type of `null`.
    Void,
    Struct(Name),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Type {
    pub(super) base: Base,
    pub(super) is_array: bool,
}

/// `T x`: a field, a parameter, a variable, or a function with its result.
pub(super) struct Declaration {
    pub(super) ty: Type,
    pub(super) type_span: Span,
    pub(super) name: Named,
}

pub(super) struct Struct {
    pub(super) name: Named,
    pub(super) fields: Vec<Declaration>,
}

pub(super) struct Function {
    pub(super) header: Declaration,
    pub(super) parameters: Vec<Declaration>,
    pub(super) body: Vec<Statement>,
}

pub(super) struct Statement {
    pub(super) kind: StatementKind,
    pub(super) span: Span,
}

pub(super) enum StatementKind {
    Declare(Declaration, Expr),
    Assign(Expr, Expr),
    Call(Expr),
    Return(Expr),
    /// The `if` and each `elseif`, then the `else`.
    If(Vec<(Expr, Vec<Statement>)>, Vec<Statement>),
    While(Expr, Vec<Statement>),
    For {
        start: Box<Statement>,
        condition: Expr,
        step: Box<Statement>,
        body: Vec<Statement>,
    },
}

pub(super) struct Expr {
    pub(super) kind: ExprKind,
    pub(super) span: Span,
    pub(super) is_parenthesized: bool,
    /// Set by the checker.
    pub(super) ty: OnceCell<Type>,
}

pub(super) enum ExprKind {
    Literal(Literal),
    Null,
    Variable(Name),
    Field(Box<Expr>, Named),
    Index(Box<[Expr; 2]>),
    Call(Named, Vec<Expr>),
    /// A struct, or with a size an array.
    New(Base, Option<Box<Expr>>),
    Not(Box<Expr>),
    Binary(&'static str, Box<[Expr; 2]>),
}

impl From<Base> for Type {
    fn from(base: Base) -> Type {
        Type { base, is_array: false }
    }
}

impl Type {
    /// The length of its name, which comparing or printing it reads.
    pub(super) fn name_length(&self) -> usize {
        if let Base::Struct(name) = &self.base { name.len() } else { 0 }
    }

    /// Whether its values are references: a struct or an array.
    pub(super) fn is_reference(&self) -> bool {
        self.is_array || matches!(self.base, Base::Struct(_))
    }

    pub(super) fn is_void(&self) -> bool {
        *self == Base::Void.into()
    }
}

impl fmt::Display for Type {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let base = match &self.base {
            Base::Int => "int",
            Base::Double => "double",
            Base::Bool => "bool",
            Base::Char => "char",
            Base::String => "string",
            Base::Void => "void",
            Base::Struct(name) => name,
        };
        write!(formatter, "{}{base}", if self.is_array { "array " } else { "" })
    }
}

impl Function {
    /// Its type, as `(int, string) -> char`.
    pub(super) fn type_text(&self) -> String {
        let parameters: Vec<String> =
            self.parameters.iter().map(|parameter| parameter.ty.to_string()).collect();
        format!("({}) -> {}", parameters.join(", "), self.header.ty)
    }
}

impl Program {
    /// Each field with its position, under the names of its struct and itself. The first of a name is last.
    pub(super) fn fields(&self) -> impl Iterator<Item = ((&str, &str), (usize, &Declaration))> {
        self.structs.iter().rev().flat_map(|Struct { name, fields }| {
            let all =
                fields.iter().enumerate().rev().take_while(|_| meter::scan(64 + name.name.len()));
            all.map(|(position, field)| ((&*name.name, &*field.name.name), (position, field)))
        })
    }

    pub(crate) fn signature_lines(&self) -> Vec<String> {
        self.functions
            .iter()
            .map(|function| format!("val {} : {}", function.header.name.name, function.type_text()))
            .collect()
    }
}
