//! Follows captured data through variables, patterns, functions and the library, to where it is written.
//!
//! It is a flow analysis without contexts, after Shivers, "Control-Flow Analysis of Higher-Order
//! Languages". It only serves a warning, so it loses track of what is stored and of unknown functions.

use foldhash::HashMap;
use microcaml_runtime::Label;
use microcaml_runtime::library::Primitive;

use super::{clauses, definitions};
use crate::base::meter;
use crate::ml::check::context::{BindingId, Context};
use crate::ml::check::{Resolution, Typing};
use crate::ml::syntax::tree::{Case, ExprId, ExprKind, PatternId, PatternKind, Tree};
use crate::types::{Node as TypeNode, Type};

/// Captured data is followed through this many layers of the script's own, and a node holds this many.
const DEEPEST: usize = 4;
const MOST_FACTS: usize = 4;
/// The search is given up unless the budget has this much for each node of the tree.
const BYTES_TO_SPARE: usize = 1024;

/// Somewhere that a value can be.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Node {
    Expr(ExprId),
    Pattern(PatternId),
    Binding(BindingId),
    /// A type in the signature of the library function that this expression calls.
    Library(ExprId, Type),
}

/// How a value is held in another.
#[derive(Clone, Copy, PartialEq)]
enum Layer {
    Item,
    Part(usize),
    Field(Label),
}

#[derive(Clone, Copy)]
enum Edge {
    Same,
    Into(Layer),
    OutOf(Layer),
}

/// A node may hold data of this capture, inside these layers, the outermost last.
#[derive(Clone, PartialEq)]
struct Fact {
    capture: usize,
    layers: Vec<Layer>,
}

struct Graph<'a> {
    tree: &'a Tree,
    typing: &'a Typing,
    context: &'a mut Context,
    definitions: HashMap<BindingId, ExprId>,
    edges: HashMap<Node, Vec<(Edge, Node)>>,
    /// Each write, with what it changes.
    writes: Vec<(ExprId, ExprId)>,
}

/// Each expression that writes to a requirement that `is_watched`, with that one's position.
pub(super) fn writes_to(
    is_watched: &[bool],
    tree: &Tree,
    typing: &Typing,
    context: &mut Context,
) -> Vec<(ExprId, usize)> {
    if meter::bytes_left() / BYTES_TO_SPARE < tree.exprs.len() + tree.patterns.len() {
        return Vec::new();
    }
    let definitions = definitions(tree, typing);
    let mut graph =
        Graph { tree, typing, context, definitions, edges: HashMap::default(), writes: Vec::new() };
    tree.expr_ids().take_while(|_| meter::spend(8)).for_each(|expr| graph.add_expr(expr));
    (0..tree.patterns.len() as u32).for_each(|pattern| graph.add_pattern(PatternId(pattern)));
    for clause in clauses(tree) {
        graph.add(Node::Expr(clause.value), Edge::Same, Node::Pattern(clause.pattern));
    }
    let source = |expr: ExprId| match typing[expr].resolution {
        Resolution::Requirement(capture) if is_watched[capture] => {
            Some((Node::Expr(expr), Fact { capture, layers: Vec::new() }))
        }
        _ => None,
    };
    let facts = graph.spread(tree.expr_ids().filter_map(source).collect());
    let changed = |(write, target): &(ExprId, ExprId)| {
        let own = facts.get(&Node::Expr(*target))?.iter().find(|fact| fact.layers.is_empty())?;
        Some((*write, own.capture))
    };
    graph.writes.iter().filter_map(changed).collect()
}

impl Fact {
    fn across(&self, edge: Edge) -> Option<Fact> {
        let mut layers = self.layers.clone();
        match edge {
            Edge::Same => {}
            Edge::Into(layer) if layers.len() < DEEPEST => layers.push(layer),
            // A part of captured data is captured data.
            Edge::OutOf(layer) if layers.pop().is_none_or(|outer| outer == layer) => {}
            _ => return None,
        }
        Some(Fact { layers, ..*self })
    }
}

impl Graph<'_> {
    fn spread(&self, mut pending: Vec<(Node, Fact)>) -> HashMap<Node, Vec<Fact>> {
        let mut facts: HashMap<Node, Vec<Fact>> = HashMap::default();
        while let Some((node, fact)) = pending.pop().filter(|_| meter::spend(12)) {
            let known = facts.entry(node).or_default();
            if known.len() < MOST_FACTS && !known.contains(&fact) {
                let edges = self.edges.get(&node).into_iter().flatten();
                pending.extend(edges.filter_map(|(edge, to)| Some((*to, fact.across(*edge)?))));
                meter::borrow(2 * size_of::<Fact>());
                known.push(fact);
            }
        }
        facts
    }

    fn add(&mut self, from: Node, edge: Edge, to: Node) {
        meter::borrow(4 * size_of::<(Edge, Node)>());
        self.edges.entry(from).or_default().push((edge, to));
    }

    fn add_expr(&mut self, expr: ExprId) {
        use ExprKind as E;
        let tree = self.tree;
        let mut from =
            |source: &ExprId, edge| self.add(Node::Expr(*source), edge, Node::Expr(expr));
        match &tree[expr].kind {
            E::Let(_, inner)
            | E::Local(_, inner)
            | E::Generic(_, inner)
            | E::Annotated(inner, _)
            | E::Coerced(inner, _) => from(inner, Edge::Same),
            E::Sequence(steps) => from(&steps[steps.len() - 1], Edge::Same),
            E::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).for_each(|branch| from(branch, Edge::Same))
            }
            E::Construct(_, Some(inner)) => from(inner, Edge::Into(Layer::Item)),
            E::List(items) | E::Array(items) => {
                items.iter().for_each(|item| from(item, Edge::Into(Layer::Item)))
            }
            E::Tuple(items) => (0..)
                .zip(items)
                .for_each(|(index, item)| from(item, Edge::Into(Layer::Part(index)))),
            E::Cons(head, tail) => {
                from(head, Edge::Into(Layer::Item));
                from(tail, Edge::Same);
            }
            E::Record { fields, .. } => {
                fields.iter().for_each(|field| {
                    from(&field.value, Edge::Into(Layer::Field(Label::of(&field.label.name))))
                });
            }
            E::Field(record, label) => {
                from(record, Edge::OutOf(Layer::Field(Label::of(&label.name))))
            }
            E::SetField(record, ..) => self.writes.push((expr, *record)),
            E::Match(subject, cases) => {
                self.add_cases(Node::Expr(*subject), cases, Node::Expr(expr))
            }
            E::Apply { function, arguments, .. } => {
                self.add_call(expr, *function, arguments.clone())
            }
            E::Name(_) => {
                if let Resolution::Binding(id) = self.typing[expr].resolution {
                    self.add(Node::Binding(id), Edge::Same, Node::Expr(expr));
                }
            }
            _ => {}
        }
    }

    fn add_cases(&mut self, subject: Node, cases: &[Case], result: Node) {
        for case in cases {
            self.add(subject, Edge::Same, Node::Pattern(case.pattern));
            self.add(Node::Expr(case.body), Edge::Same, result);
        }
    }

    fn add_pattern(&mut self, pattern: PatternId) {
        use PatternKind as P;
        if let Resolution::Binding(id) = self.typing[pattern].resolution {
            self.add(Node::Pattern(pattern), Edge::Same, Node::Binding(id));
        }
        let tree = self.tree;
        let mut to =
            |inner: &PatternId, edge| self.add(Node::Pattern(pattern), edge, Node::Pattern(*inner));
        match &tree[pattern].kind {
            P::Alias(inner, _) | P::Annotated(inner, _) => to(inner, Edge::Same),
            P::Or(alternatives) => alternatives.iter().for_each(|inner| to(inner, Edge::Same)),
            P::Construct(_, Some(inner)) => to(inner, Edge::OutOf(Layer::Item)),
            P::List(items) | P::Array(items) => {
                items.iter().for_each(|item| to(item, Edge::OutOf(Layer::Item)))
            }
            P::Tuple(items) => {
                (0..).zip(items).for_each(|(index, item)| to(item, Edge::OutOf(Layer::Part(index))))
            }
            P::Cons(head, tail) => {
                to(head, Edge::OutOf(Layer::Item));
                to(tail, Edge::Same);
            }
            P::Record(fields) => {
                fields.iter().for_each(|field| {
                    to(&field.value, Edge::OutOf(Layer::Field(Label::of(&field.label.name))))
                });
            }
            _ => {}
        }
    }

    fn add_call(&mut self, call: ExprId, mut function: ExprId, mut arguments: Vec<ExprId>) {
        while meter::spend(4 + arguments.len()) {
            let (callee, earlier) =
                match (&self.tree[function].kind, self.typing[function].resolution) {
                    (ExprKind::Apply { function, arguments, .. }, _) => {
                        (*function, arguments.clone())
                    }
                    (_, Resolution::Primitive(primitive)) => {
                        match (primitive.name(), &arguments[..]) {
                            ("|>", &[argument, callee, ..]) | ("@@", &[callee, argument, ..]) => {
                                arguments.drain(..2);
                                (callee, vec![argument])
                            }
                            _ => return self.add_library_call(call, primitive, &arguments),
                        }
                    }
                    _ => {
                        let arguments: Vec<Node> = arguments.into_iter().map(Node::Expr).collect();
                        return self.add_own_call(function, &arguments, Node::Expr(call));
                    }
                };
            function = callee;
            arguments.splice(..0, earlier);
        }
    }

    fn add_own_call(&mut self, function: ExprId, arguments: &[Node], result: Node) {
        let tree = self.tree;
        let mut body = match self.typing[function].resolution {
            Resolution::Binding(id) => self.definitions.get(&id).copied().unwrap_or(function),
            _ => function,
        };
        for argument in arguments {
            match &tree[tree.bare(body)].kind {
                ExprKind::Lambda(parameter, inner) => {
                    self.add(*argument, Edge::Same, Node::Pattern(parameter.pattern));
                    body = *inner;
                }
                ExprKind::Function(cases) => return self.add_cases(*argument, cases, result),
                _ => return,
            }
        }
        self.add(Node::Expr(body), Edge::Same, result);
    }

    /// A library function can only pass on what its type variables stand for.
    fn add_library_call(
        &mut self,
        call: ExprId,
        primitive: &'static Primitive,
        arguments: &[ExprId],
    ) {
        let target = primitive.changed_argument().and_then(|index| arguments.get(index));
        self.writes.extend(target.map(|target| (call, *target)));
        let scheme = self.context.signature(primitive);
        let signature = self.context.types.uncurry(scheme);
        if self.context.types.variables_of(scheme).is_empty() {
            return;
        }
        for (argument, parameter) in arguments.iter().zip(&signature.parameters) {
            let callback = self.context.types.uncurry(*parameter);
            let taken = self.library_type(call, callback.result, Direction::In);
            let given =
                callback.parameters.iter().map(|ty| self.library_type(call, *ty, Direction::Out));
            match &given.collect::<Vec<_>>()[..] {
                [] => self.add(Node::Expr(*argument), Edge::Same, taken),
                given => self.add_own_call(*argument, given, taken),
            }
        }
        if arguments.len() == signature.parameters.len() {
            let result = self.library_type(call, signature.result, Direction::Out);
            self.add(result, Edge::Same, Node::Expr(call));
        }
    }

    /// The node for `ty`, joined to those of its variables. A signature is small.
    fn library_type(&mut self, call: ExprId, ty: Type, direction: Direction) -> Node {
        let whole = Node::Library(call, ty);
        let node = self.context.types.view(ty);
        for (index, part) in node.children().into_iter().enumerate() {
            let layer =
                if matches!(node, TypeNode::Tuple(_)) { Layer::Part(index) } else { Layer::Item };
            let part = self.library_type(call, part, direction);
            match direction {
                Direction::In => self.add(whole, Edge::OutOf(layer), part),
                Direction::Out => self.add(part, Edge::Into(layer), whole),
            }
        }
        whole
    }
}

/// Whether values go to the library or come from it.
#[derive(Clone, Copy)]
enum Direction {
    In,
    Out,
}
