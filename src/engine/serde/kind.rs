//! The script's type at one point of a conversion.

use microcaml_runtime::convert::Shape;
use microcaml_runtime::convert::shape::{Node, ShapeId};

use crate::engine::fit::kind_of;

/// A script's type, or the arguments of a constructor that has several.
#[derive(Clone, Copy)]
pub(super) enum Kind<'s> {
    Type(Shape<'s>),
    Arguments(&'s [ShapeId], Shape<'s>),
}

impl<'s> From<Shape<'s>> for Kind<'s> {
    fn from(shape: Shape<'s>) -> Kind<'s> {
        Kind::Type(shape)
    }
}

impl<'s> Kind<'s> {
    pub(super) const LOOSE: Kind<'static> = Kind::Type(Shape::ANY);

    /// That of what a constructor of the type `shape` holds.
    pub(super) fn of_arguments(arguments: &'s [ShapeId], shape: Shape<'s>) -> Kind<'s> {
        match arguments {
            [only] => shape.with(*only).into(),
            _ => Kind::Arguments(arguments, shape),
        }
    }

    pub(super) fn shape(self) -> Shape<'s> {
        let (Kind::Type(shape) | Kind::Arguments(_, shape)) = self;
        shape
    }

    /// `None` for arguments, and where values are loose.
    pub(super) fn node(self) -> Option<&'s Node> {
        let Kind::Type(shape) = self else { return None };
        shape.node().filter(|node| !matches!(node, Node::Variable { .. }))
    }

    pub(super) fn is_loose(self) -> bool {
        matches!(self, Kind::Type(_)) && self.node().is_none()
    }

    pub(super) fn is_ignored(self) -> bool {
        matches!(self, Kind::Type(shape) if shape.is_ignored())
    }

    /// The types of a tuple's items.
    pub(super) fn parts(self) -> Option<&'s [ShapeId]> {
        match (self, self.node()) {
            (Kind::Arguments(parts, _), _) => Some(parts),
            (_, Some(Node::Tuple(parts))) => Some(parts),
            _ => None,
        }
    }

    /// The type of a key and that of a value, for a list, an array or a table of pairs.
    pub(super) fn pair(self) -> Option<[Kind<'s>; 2]> {
        let (Node::List(item) | Node::Array(item) | Node::Table(item)) = self.node()? else {
            return None;
        };
        let item = self.shape().with(*item);
        let is_pair = matches!(item.node(), Some(Node::Tuple(parts)) if parts.len() == 2);
        is_pair.then(|| [item.part(0).into(), item.part(1).into()])
    }

    pub(super) fn in_words(self) -> String {
        let several = || format!("a tuple of {}", self.parts().unwrap_or_default().len());
        self.node().map_or_else(several, kind_of)
    }
}
