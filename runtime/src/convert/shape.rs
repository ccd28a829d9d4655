//! A script's types, in a form that threads can share and that conversions can follow.

use crate::{Label, Tag};

/// A position in [`Shapes`].
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct ShapeId(u32);

/// A type with no parts.
#[derive(Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Base {
    Int,
    Float,
    Bool,
    Char,
    Unit,
    String,
}

/// The outermost part of a type.
#[allow(missing_docs)]
// With a tag of its own, it is told apart by one comparison.
#[repr(u8)]
pub enum Node {
    /// Any Rust type can stand for it. A generic one is chosen anew by each fetch. The values of one
    /// that `is_ignored` are neither compared nor given back, so they need not be converted.
    Variable {
        is_generic: bool,
        is_ignored: bool,
    },
    Base(Base),
    List(ShapeId),
    Array(ShapeId),
    /// A `Hashtbl.t`, with the tuple of a key and a value.
    Table(ShapeId),
    Option(ShapeId),
    Result(ShapeId, ShapeId),
    Tuple(Vec<ShapeId>),
    Record {
        fields: Vec<Field>,
        layout: Layout,
    },
    Variant(Vec<Case>),
    Function(ShapeId, ShapeId),
    /// A type that the script or its host declares with a name and no more.
    Abstract(String),
    /// One that no Rust type can stand for.
    Other,
}

#[allow(missing_docs)]
pub struct Field {
    pub name: String,
    pub label: Label,
    pub shape: ShapeId,
}

#[allow(missing_docs)]
pub struct Case {
    pub name: String,
    pub form: Form,
    pub arguments: Vec<ShapeId>,
}

/// How a constructor's values look.
#[derive(Clone, Copy, PartialEq)]
#[allow(missing_docs)]
pub enum Form {
    Constant(i64),
    Block(Tag),
}

/// How a record's values look.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub enum Layout {
    Block,
    Slots,
    /// A structural record, with its row variable if it is open.
    Labelled(Option<ShapeId>),
}

/// The types of one script.
#[derive(Default)]
pub struct Shapes {
    nodes: Vec<Node>,
}

/// The script's type for a value that is being converted.
#[derive(Clone, Copy)]
pub struct Shape<'s> {
    shapes: Option<&'s Shapes>,
    id: ShapeId,
    /// Whether all of the value will be read back.
    is_whole: bool,
}

impl Base {
    /// As a script writes it.
    pub fn name(self) -> &'static str {
        match self {
            Base::Int => "int",
            Base::Float => "float",
            Base::Bool => "bool",
            Base::Char => "char",
            Base::Unit => "unit",
            Base::String => "string",
        }
    }
}

impl Node {
    /// The types directly inside it.
    #[inline]
    pub fn parts(&self) -> Vec<ShapeId> {
        match self {
            Node::List(item) | Node::Array(item) | Node::Table(item) | Node::Option(item) => {
                vec![*item]
            }
            Node::Result(left, right) | Node::Function(left, right) => vec![*left, *right],
            Node::Tuple(items) => items.clone(),
            Node::Record { fields, layout } => {
                let row = if let Layout::Labelled(row) = layout { *row } else { None };
                fields.iter().map(|field| field.shape).chain(row).collect()
            }
            Node::Variant(cases) => cases.iter().flat_map(|case| case.arguments.clone()).collect(),
            Node::Variable { .. } | Node::Base(_) | Node::Abstract(_) | Node::Other => Vec::new(),
        }
    }
}

impl Form {
    /// That of a value of a variant.
    pub fn of(value: &crate::Value) -> Form {
        value.tag().map_or_else(|| Form::Constant(value.as_int()), Form::Block)
    }
}

impl Field {
    /// A field with the label that goes with its name.
    pub fn new(name: String, shape: ShapeId) -> Field {
        Field { label: Label::of(&name), name, shape }
    }
}

impl Shapes {
    /// For converting a value of the type `id`.
    #[inline]
    pub fn shape(&self, id: ShapeId) -> Shape<'_> {
        Shape { shapes: Some(self), id, is_whole: false }
    }

    /// What the type `id` is.
    #[inline]
    pub fn node(&self, id: ShapeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    /// The same, to change it.
    pub fn node_mut(&mut self, id: ShapeId) -> &mut Node {
        &mut self.nodes[id.0 as usize]
    }

    /// Adds a type.
    pub fn add(&mut self, node: Node) -> ShapeId {
        self.nodes.push(node);
        ShapeId(self.nodes.len() as u32 - 1)
    }
}

impl<'s> Shape<'s> {
    /// For where the script does not look: the value takes the form that its Rust type suggests.
    pub const ANY: Shape<'static> = Shape { shapes: None, id: ShapeId(0), is_whole: true };

    /// `None` for [`Shape::ANY`].
    #[inline]
    pub fn node(self) -> Option<&'s Node> {
        // With no panic here, the optimizer drops the walk to a shape that a conversion does not use.
        self.shapes?.nodes.get(self.id.0 as usize)
    }

    /// Its position among the script's types.
    pub fn id(self) -> Option<ShapeId> {
        self.shapes.map(|_| self.id)
    }

    /// Another type of the same script.
    #[inline]
    pub fn with(self, id: ShapeId) -> Shape<'s> {
        Shape { id, ..self }
    }

    /// The same, for a value of which nothing may be left out.
    pub fn whole(self) -> Shape<'s> {
        Shape { is_whole: true, ..self }
    }

    /// Whether nothing of the value may be left out.
    pub fn is_whole(self) -> bool {
        self.is_whole
    }

    /// Whether it makes no difference what value the script gets.
    #[inline]
    pub fn is_ignored(self) -> bool {
        !self.is_whole && matches!(self.node(), Some(Node::Variable { is_ignored: true, .. }))
    }

    /// An element, a side of a result, or an item of a tuple.
    #[inline]
    pub fn part(self, index: usize) -> Shape<'s> {
        match self.node() {
            Some(Node::List(item) | Node::Array(item) | Node::Table(item) | Node::Option(item)) => {
                self.with(*item)
            }
            Some(Node::Result(ok, error)) => self.with(if index == 0 { *ok } else { *error }),
            Some(Node::Tuple(items)) if index < items.len() => self.with(items[index]),
            _ => Shape::ANY,
        }
    }

    /// The parameter numbered `index` of a function type.
    #[inline]
    pub fn parameter(self, index: usize) -> Shape<'s> {
        self.result(index).arrow().0
    }

    /// What is left of a function type after so many arguments.
    #[inline]
    pub fn result(self, arguments: usize) -> Shape<'s> {
        (0..arguments).fold(self, |shape, _| shape.arrow().1)
    }

    #[inline]
    fn arrow(self) -> (Shape<'s>, Shape<'s>) {
        match self.node() {
            Some(Node::Function(parameter, result)) => (self.with(*parameter), self.with(*result)),
            _ => (Shape::ANY, Shape::ANY),
        }
    }

    /// What it holds, if it is a reference.
    pub fn referent(self) -> Option<Shape<'s>> {
        let Node::Record { fields, layout: Layout::Slots } = self.node()? else { return None };
        matches!(&fields[..], [only] if only.name == "contents").then(|| self.with(fields[0].shape))
    }
}
