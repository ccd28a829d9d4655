//! The leaves of every syntax tree: names and literals.

use std::rc::Rc;

use super::source::Span;

/// An identifier.
pub type Name = Rc<str>;

/// An identifier, where it was written.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Named {
    pub name: Name,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Literal {
    Unit,
    Bool(bool),
    Int(i64),
    Float(f64),
    Char(u8),
    String(Rc<[u8]>),
}
