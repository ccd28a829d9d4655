//! The leaves of every syntax tree: names, labels and literals.

use std::fmt;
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
    /// `1l`, `1L` or `1n`
    Sized(IntSize, i64),
    Float(f64),
    Char(u8),
    String(Rc<[u8]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum IntSize {
    Int32,
    Int64,
    Native,
}

/// What a parameter or an argument is called.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Label {
    /// Nothing: it goes by its position.
    #[default]
    None,
    /// `~name`
    Required(Name),
    /// `?name`. Such a parameter has an `option` type.
    Optional(Name),
}

impl Label {
    /// Without its mark.
    pub fn name(&self) -> Option<&Name> {
        match self {
            Label::None => None,
            Label::Required(name) | Label::Optional(name) => Some(name),
        }
    }

    pub(crate) fn is_none(&self) -> bool {
        matches!(self, Label::None)
    }

    pub(crate) fn is_optional(&self) -> bool {
        matches!(self, Label::Optional(_))
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Label::None => Ok(()),
            Label::Required(name) => write!(formatter, "~{name}"),
            Label::Optional(name) => write!(formatter, "?{name}"),
        }
    }
}
