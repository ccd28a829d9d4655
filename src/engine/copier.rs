//! Copies a script's types out of its compiler, as the shapes that conversions follow.

use std::collections::{HashMap, HashSet};

use microcaml_compiler::{
    self as compiler, Compiler, DeclarationId, Definition, Flow, Representation, Type, meter,
};
use microcaml_runtime::convert::shape::{Base, Case, Field, Form, Layout, Node, ShapeId, Shapes};

/// The parts of one type past this many cannot cross. A type that mentions itself at ever larger arguments has no end.
const MOST_NODES: usize = 100_000;

/// With its entries in the tables that find it again.
const BYTES_PER_NODE: usize = 128;
pub(super) const BYTES_PER_FIELD: usize = 128;

fn owned(name: &str) -> String {
    if meter::keep(BYTES_PER_FIELD + name.len()) { name.to_owned() } else { String::new() }
}

/// Copies types out of a compiler.
pub(super) struct Copier<'c> {
    pub(super) compiler: &'c mut Compiler,
    shapes: Shapes,
    /// How many nodes the present type has added.
    added: usize,
    compared: HashSet<Type>,
    by_type: HashMap<Type, ShapeId>,
    /// Declared types by their arguments, which is what ties the knot of a recursive one.
    declared: HashMap<(DeclarationId, Vec<ShapeId>), ShapeId>,
}

impl Copier<'_> {
    pub(super) fn new(compiler: &mut Compiler, compared: Vec<Type>) -> Copier<'_> {
        Copier {
            compared: HashSet::from_iter(compared),
            compiler,
            shapes: Shapes::default(),
            added: 0,
            by_type: HashMap::new(),
            declared: HashMap::new(),
        }
    }

    pub(super) fn copy(&mut self, ty: Type) -> ShapeId {
        self.added = 0;
        self.part(ty)
    }

    pub(super) fn add(&mut self, node: Node) -> ShapeId {
        meter::keep(BYTES_PER_NODE);
        self.added += 1;
        self.shapes.add(node)
    }

    /// The shapes, once it is known which variables can come back to Rust from those that `cross`.
    pub(super) fn finish(mut self, mut cross: Vec<(ShapeId, Flow)>) -> Shapes {
        let mut seen = HashSet::new();
        while let Some((id, flow)) = cross.pop().filter(|_| meter::spend(8)) {
            if !seen.insert((id, flow)) {
                continue;
            }
            match self.shapes.node_mut(id) {
                Node::Variable { is_ignored, .. } => *is_ignored &= flow == Flow::ToScript,
                Node::Function(parameter, result) => {
                    cross.extend([(*parameter, flow.reversed()), (*result, flow)])
                }
                node => cross.extend(node.parts().into_iter().map(|part| (part, flow))),
            }
        }
        self.shapes
    }

    fn copy_node(&mut self, ty: Type) -> ShapeId {
        let ty = self.compiler.types().expand(ty);
        if let Some(id) = self.by_type.get(&ty) {
            return *id;
        }
        let node = match self.compiler.types().view(ty) {
            _ if self.added > MOST_NODES => Node::Other,
            compiler::Node::Variable(_) => Node::Variable {
                is_generic: self.compiler.types().is_generic(ty),
                is_ignored: !self.compared.contains(&ty),
            },
            compiler::Node::Arrow(parameter, result) => {
                Node::Function(self.part(parameter), self.part(result))
            }
            compiler::Node::Tuple(items) => {
                Node::Tuple(items.iter().map(|item| self.part(*item)).collect())
            }
            compiler::Node::Record(fields, row) => Node::Record {
                fields: fields
                    .iter()
                    .map(|(name, ty)| Field::new(owned(name), self.part(*ty)))
                    .collect(),
                layout: Layout::Labelled(row.map(|row| self.part(row))),
            },
            compiler::Node::Named(id, arguments) => {
                let shape = self.named(id, &arguments);
                return *self.by_type.entry(ty).or_insert(shape);
            }
        };
        let shape = self.add(node);
        *self.by_type.entry(ty).or_insert(shape)
    }

    fn part(&mut self, ty: Type) -> ShapeId {
        meter::keep(4 * size_of::<ShapeId>());
        compiler::bounds::try_deep(|| self.copy_node(ty)).unwrap_or_default()
    }

    fn named(&mut self, id: DeclarationId, arguments: &[Type]) -> ShapeId {
        use DeclarationId as D;
        let parts: Vec<ShapeId> = arguments.iter().map(|argument| self.part(*argument)).collect();
        if let Some(shape) = self.declared.get(&(id, parts.clone())) {
            return *shape;
        }
        let shape = self.add(Node::Other);
        self.declared.insert((id, parts.clone()), shape);
        let declaration = self.compiler.types()[id].clone();
        let mut inside = |ty: &Type| {
            let ty = if meter::is_spent() {
                *ty
            } else {
                self.compiler.types().specialize(id, arguments, *ty)
            };
            self.part(ty)
        };
        let node = match (id, &declaration.definition) {
            (D::INT | D::INT64 | D::NATIVEINT, _) => Node::Base(Base::Int),
            (D::FLOAT, _) => Node::Base(Base::Float),
            (D::BOOL, _) => Node::Base(Base::Bool),
            (D::CHAR, _) => Node::Base(Base::Char),
            (D::UNIT, _) => Node::Base(Base::Unit),
            (D::STRING, _) => Node::Base(Base::String),
            (D::LIST, _) => Node::List(parts[0]),
            (D::ARRAY, _) => Node::Array(parts[0]),
            (D::HASHTBL, _) => Node::Table(self.add(Node::Tuple(parts))),
            (D::OPTION, _) => Node::Option(parts[0]),
            (D::RESULT, _) => Node::Result(parts[0], parts[1]),
            _ if declaration.fields().iter().any(|field| field.is_polymorphic) => Node::Other,
            (_, Definition::Record(fields)) => Node::Record {
                fields: fields
                    .iter()
                    .map(|field| Field::new(owned(&field.name), inside(&field.ty)))
                    .collect(),
                layout: if declaration.is_mutable() { Layout::Slots } else { Layout::Block },
            },
            (_, Definition::Variant(cases)) => Node::Variant(
                cases
                    .iter()
                    .map(|case| Case {
                        name: owned(&case.name),
                        form: match case.representation {
                            Representation::Block(tag) => Form::Block(tag),
                            Representation::Constant(number)
                            | Representation::Exception(number) => Form::Constant(number.into()),
                        },
                        arguments: case.arguments.iter().map(&mut inside).collect(),
                    })
                    .collect(),
            ),
            _ if id >= D::FIRST_DECLARED
                && !declaration.is_specified
                && !declaration.is_private =>
            {
                Node::Abstract(owned(&declaration.name))
            }
            _ => Node::Other,
        };
        *self.shapes.node_mut(shape) = node;
        shape
    }
}
