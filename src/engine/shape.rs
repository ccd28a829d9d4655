//! A script's types, in a form that threads can share and that conversions can follow.

use std::collections::HashMap;

use microcaml_compiler::{
    self as compiler, Compiler, DeclarationId, Definition, Representation, Type, meter,
};

/// The parts of one type past this many cannot cross. A type that mentions itself at ever larger arguments has no end.
const MOST_NODES: usize = 100_000;

/// With its entries in the tables that find it again.
const BYTES_PER_NODE: usize = 128;
pub(super) const BYTES_PER_FIELD: usize = 128;

/// A position in [`Shapes`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ShapeId(usize);

pub(super) enum Node {
    /// Any Rust type can stand for it. A generic one is chosen anew by each fetch.
    Variable {
        is_generic: bool,
    },
    /// `int`, `float`, `bool`, `char`, `unit` or `string`.
    Base(&'static str),
    List(ShapeId),
    Array(ShapeId),
    Option(ShapeId),
    Result(ShapeId, ShapeId),
    Tuple(Vec<ShapeId>),
    Record {
        fields: Vec<Field>,
        layout: Layout,
    },
    Variant(Vec<Case>),
    Function(ShapeId, ShapeId),
    Opaque,
}

pub(super) struct Field {
    pub(super) name: String,
    pub(super) shape: ShapeId,
}

pub(super) struct Case {
    pub(super) name: String,
    pub(super) representation: Representation,
    pub(super) arguments: Vec<ShapeId>,
}

#[derive(Clone, Copy)]
pub(super) enum Layout {
    Block,
    Slots,
    /// A structural record, with its row variable if it is open.
    Labelled(Option<ShapeId>),
}

#[derive(Default)]
pub(super) struct Shapes {
    nodes: Vec<Node>,
}

/// The script's type for a value that is being converted.
#[derive(Clone, Copy)]
pub struct Shape<'s>(Option<(&'s Shapes, ShapeId)>);

impl Shapes {
    pub(super) fn shape(&self, id: ShapeId) -> Shape<'_> {
        Shape(Some((self, id)))
    }

    pub(super) fn node(&self, id: ShapeId) -> &Node {
        &self.nodes[id.0]
    }

    pub(super) fn add(&mut self, node: Node) -> ShapeId {
        meter::keep(BYTES_PER_NODE);
        self.nodes.push(node);
        ShapeId(self.nodes.len() - 1)
    }
}

impl<'s> Shape<'s> {
    /// For where the script does not look: the value takes the form that its Rust type suggests.
    pub const ANY: Shape<'static> = Shape(None);

    pub(super) fn node(self) -> Option<&'s Node> {
        self.0.map(|(shapes, id)| shapes.node(id))
    }

    pub(super) fn with(self, id: ShapeId) -> Shape<'s> {
        Shape(self.0.map(|(shapes, _)| (shapes, id)))
    }

    /// An element, a side of a result, an item of a tuple, or a side of an arrow.
    pub(super) fn part(self, index: usize) -> Shape<'s> {
        match self.node() {
            Some(Node::List(item) | Node::Array(item) | Node::Option(item)) => self.with(*item),
            Some(Node::Result(left, right) | Node::Function(left, right)) => {
                self.with([*left, *right][index])
            }
            Some(Node::Tuple(items)) => self.with(items[index]),
            _ => Shape::ANY,
        }
    }

    /// The parameter numbered `index` of a function type.
    pub(super) fn parameter(self, index: usize) -> Shape<'s> {
        self.result(index).part(0)
    }

    /// What is left of a function type after so many arguments.
    pub(super) fn result(self, arguments: usize) -> Shape<'s> {
        (0..arguments).fold(self, |shape, _| shape.part(1))
    }
}

fn owned(name: &str) -> String {
    if meter::keep(BYTES_PER_FIELD + name.len()) { name.to_owned() } else { String::new() }
}

/// Copies types out of a compiler.
pub(super) struct Copier<'c> {
    pub(super) compiler: &'c mut Compiler,
    pub(super) shapes: Shapes,
    /// How many nodes there were before the present type.
    start: usize,
    by_type: HashMap<Type, ShapeId>,
    /// Declared types by their arguments, which is what ties the knot of a recursive one.
    declared: HashMap<(DeclarationId, Vec<ShapeId>), ShapeId>,
}

impl Copier<'_> {
    pub(super) fn new(compiler: &mut Compiler) -> Copier<'_> {
        Copier {
            compiler,
            shapes: Shapes::default(),
            start: 0,
            by_type: HashMap::new(),
            declared: HashMap::new(),
        }
    }

    pub(super) fn copy(&mut self, ty: Type) -> ShapeId {
        self.start = self.shapes.nodes.len();
        self.part(ty)
    }

    fn copy_node(&mut self, ty: Type) -> ShapeId {
        let ty = self.compiler.types().expand(ty);
        if let Some(id) = self.by_type.get(&ty) {
            return *id;
        }
        let node = match self.compiler.types().view(ty) {
            _ if self.shapes.nodes.len() - self.start > MOST_NODES => Node::Opaque,
            compiler::Node::Variable(_) => {
                Node::Variable { is_generic: self.compiler.types().is_generic(ty) }
            }
            compiler::Node::Arrow(parameter, result) => {
                Node::Function(self.part(parameter), self.part(result))
            }
            compiler::Node::Tuple(items) => {
                Node::Tuple(items.iter().map(|item| self.part(*item)).collect())
            }
            compiler::Node::Record(fields, row) => Node::Record {
                fields: fields
                    .iter()
                    .map(|(name, ty)| Field { name: owned(name), shape: self.part(*ty) })
                    .collect(),
                layout: Layout::Labelled(row.map(|row| self.part(row))),
            },
            compiler::Node::Named(id, arguments) => {
                let shape = self.named(id, &arguments);
                return *self.by_type.entry(ty).or_insert(shape);
            }
        };
        *self.by_type.entry(ty).or_insert(self.shapes.add(node))
    }

    fn part(&mut self, ty: Type) -> ShapeId {
        meter::keep(4 * size_of::<ShapeId>());
        compiler::bounds::try_deep(|| self.copy_node(ty)).unwrap_or(ShapeId(0))
    }

    fn named(&mut self, id: DeclarationId, arguments: &[Type]) -> ShapeId {
        use DeclarationId as D;
        let parts: Vec<ShapeId> = arguments.iter().map(|argument| self.part(*argument)).collect();
        if let Some(shape) = self.declared.get(&(id, parts.clone())) {
            return *shape;
        }
        let shape =
            *self.declared.entry((id, parts.clone())).or_insert(self.shapes.add(Node::Opaque));
        let declaration = self.compiler.types()[id].clone();
        let mut inside = |ty: &Type| {
            let ty = if meter::is_spent() {
                *ty
            } else {
                self.compiler.types().specialize(id, arguments, *ty)
            };
            self.part(ty)
        };
        self.shapes.nodes[shape.0] = match (id, &declaration.definition) {
            (D::INT, _) => Node::Base("int"),
            (D::FLOAT, _) => Node::Base("float"),
            (D::BOOL, _) => Node::Base("bool"),
            (D::CHAR, _) => Node::Base("char"),
            (D::UNIT, _) => Node::Base("unit"),
            (D::STRING, _) => Node::Base("string"),
            (D::LIST, _) => Node::List(parts[0]),
            (D::ARRAY, _) => Node::Array(parts[0]),
            (D::OPTION, _) => Node::Option(parts[0]),
            (D::RESULT, _) => Node::Result(parts[0], parts[1]),
            (_, Definition::Record(fields)) => Node::Record {
                fields: fields
                    .iter()
                    .map(|field| Field { name: owned(&field.name), shape: inside(&field.ty) })
                    .collect(),
                layout: if declaration.is_mutable() { Layout::Slots } else { Layout::Block },
            },
            (_, Definition::Variant(cases)) => Node::Variant(
                cases
                    .iter()
                    .map(|case| Case {
                        name: owned(&case.name),
                        representation: case.representation,
                        arguments: case.arguments.iter().map(&mut inside).collect(),
                    })
                    .collect(),
            ),
            _ => Node::Opaque,
        };
        shape
    }
}
