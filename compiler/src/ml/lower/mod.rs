//! From the typed tree of the ML family to the IR. This file has definitions and whole programs.

mod automaton;
mod call;
mod data;
mod dispatch;
mod expr;
mod function;
mod handler;
mod home;
mod labels;
mod lent;
mod library;
mod module;
mod pattern;
mod record;
mod recursion;

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::{internal, machine};

use self::home::Home;
pub(crate) use self::home::Homes;
use super::check::context::{BindingId, ConstructorId, Context};
use super::check::{Facts, Resolution, Typing};
use super::exports::Entry;
use super::host::lending::Lending;
use super::matching::{Head, Shape};
use super::syntax::tree::{Clause, Definition, ExprId, ExprKind, Item, PatternId, Tree};
use crate::base::bounds::deep_or_default;
use crate::base::diagnostic::Diagnostic;
use crate::base::order;
use crate::base::source::{Sources, Span};
use crate::base::{Language, meter};
use crate::ir::{Builder, Choice, Expr, Linkage, Local, Lowered, Operation, Rep, Statement};
use crate::types::{DeclarationId, Node, Type};

/// What the IR for a node of the tree takes, with its variable and its share of a statement.
const BYTES_PER_NODE: usize = 96;

/// A checked text. Its functors keep it, since they are lowered where they are applied.
struct Unit {
    tree: Rc<Tree>,
    typing: Rc<Typing>,
    /// The variables that are mentioned other than to be called.
    used_as_values: HashSet<BindingId>,
    is_library: bool,
}

impl Unit {
    fn new(tree: Rc<Tree>, typing: Rc<Typing>, is_library: bool) -> Rc<Unit> {
        Rc::new(Unit {
            used_as_values: function::used_as_values(&tree, &typing),
            tree,
            typing,
            is_library,
        })
    }
}

/// Lowers a program, or one application of a functor.
struct Lowerer<'a> {
    unit: &'a Rc<Unit>,
    tree: &'a Tree,
    typing: &'a Typing,
    lending: &'a Lending,
    sources: &'a Sources,
    context: &'a mut Context,
    homes: &'a mut Homes,
    /// Those of the top level, unless this is the top level.
    outer: Option<&'a Homes>,
    /// The application of a functor of the library that this code belongs to.
    instance: Option<Rc<library::Instance>>,
    builder: &'a mut Builder,
    progress: &'a mut Progress,
    /// The choices that the alternative being built may fail to.
    failing: HashSet<Choice>,
    /// The variables that a handler finds its exception in.
    caught: HashSet<Local>,
}

/// What all the lowerers of one program share.
#[derive(Default)]
struct Progress {
    requirements: Vec<Home>,
    library: library::Used,
    /// For each local exception, the variable that tells this evaluation of it from the others.
    generations: HashMap<u32, Local>,
    /// Where the meter was first found to be spent.
    stopped_at: Option<Span>,
}

/// Whether a definition outlives the function that runs it.
#[derive(Clone, Copy, PartialEq)]
enum Extent {
    TopLevel,
    Local,
}

/// A well-typed program.
pub(crate) struct Program {
    pub(crate) tree: Rc<Tree>,
    pub(crate) typing: Rc<Typing>,
    /// Empty unless the host has asked to lend its arrays.
    pub(crate) lending: Lending,
}

pub(crate) fn lower(
    Program { tree, typing, lending }: &Program,
    sources: &Sources,
    context: &mut Context,
    homes: &mut Homes,
    linkage: &mut Linkage,
    exports: &[Entry],
) -> Result<Lowered, Diagnostic> {
    let mut builder = linkage.builder();
    let mut progress = Progress::default();
    let mut lowerer = Lowerer {
        unit: &Unit::new(tree.clone(), typing.clone(), false),
        tree,
        typing,
        lending,
        sources,
        context,
        homes,
        outer: None,
        instance: None,
        builder: &mut builder,
        progress: &mut progress,
        failing: HashSet::default(),
        caught: HashSet::default(),
    };
    let main = lowerer.main();
    let exports = exports
        .iter()
        .take_while(|_| !meter::is_spent())
        .map(|entry| lowerer.export(entry.binding, entry.arity))
        .collect();
    if let Some(span) = progress.stopped_at {
        meter::verdict(span)?;
    }
    let mut accesses = progress.library.accesses;
    order::sort_by_key(&mut accesses, |used| (used.span, used.access));
    accesses.dedup_by_key(|used| (used.span, used.access));
    Ok(Lowered { accesses, ..linkage.finish(builder, main, exports)? })
}

impl Lowerer<'_> {
    fn main(&mut self) -> FunctionId {
        let id = self.builder.declare(self.sources.main().span());
        let mut statements = Vec::new();
        let (definitions, last) = match &self.tree.items[..] {
            [definitions @ .., Item::Expression(last)] => (definitions, Some(*last)),
            all => (all, None),
        };
        let is_only_main =
            definitions.iter().all(|item| matches!(item, Item::Types { .. } | Item::Exception(_)));
        let mut parameters = Vec::new();
        for requirement in &self.typing.requirements {
            let parameter = self.local_for(requirement.ty);
            parameters.push(parameter);
            let home = if is_only_main {
                Home::Local(parameter)
            } else {
                self.store(Expr::read(parameter), &mut statements)
            };
            self.progress.requirements.push(home);
        }
        self.library_structures(&mut statements);
        definitions.iter().for_each(|item| self.item(item, Extent::TopLevel, &mut statements));
        let (rep, result) =
            last.map_or((Rep::Int, Expr::UNIT), |last| (self.rep_of(last), self.forced(last)));
        let body = self.with_exit_actions(Expr::block(statements, result), rep);
        self.builder.define(id, parameters, rep, body);
        id
    }

    fn export(&mut self, binding: BindingId, arity: usize) -> FunctionId {
        let mut ty = self.context.binding(binding).ty;
        let span = self.context.binding(binding).span;
        let home = self.home(binding);
        if let Home::Function { function, .. } = home
            && function.arity == arity
        {
            return function.id;
        }
        let mut parameters = Vec::new();
        while let Some(Node::Arrow(parameter, result)) =
            (parameters.len() < arity).then(|| self.context.types.view(ty))
        {
            parameters.push(self.local_for(parameter));
            ty = result;
        }
        meter::keep_items::<Expr>(1 + parameters.len());
        let id = self.builder.declare(span);
        let rep = self.rep(ty);
        let body =
            self.apply_home(&home, parameters.iter().copied().map(Expr::read).collect(), span);
        self.builder.define(id, parameters, rep, body);
        id
    }

    fn rep(&mut self, ty: Type) -> Rep {
        use DeclarationId as D;
        match self.context.types.view(ty) {
            // In Poly, `fix` can put a function where a number belongs, and that must be noticed.
            _ if self.context.language == Language::Poly => Rep::Boxed,
            Node::Named(D::INT | D::BOOL | D::CHAR | D::UNIT, _) => Rep::Int,
            Node::Named(D::INT32 | D::INT64 | D::NATIVEINT | D::UCHAR, _) => Rep::Int,
            Node::Named(D::FLOAT, _) => Rep::Float,
            Node::Named(id, _) => {
                let declaration = &self.context.types[id];
                let constants = declaration.constants() as usize;
                if constants > 0 && constants == declaration.constructors().len() {
                    Rep::Int
                } else {
                    Rep::Boxed
                }
            }
            _ => Rep::Boxed,
        }
    }

    fn rep_of(&mut self, expr: ExprId) -> Rep {
        self.rep(self.typing[expr].ty)
    }

    fn local_for(&mut self, ty: Type) -> Local {
        let rep = self.rep(ty);
        self.builder.local(rep)
    }

    /// Evaluates `expr` now, into a variable.
    fn hold(&mut self, expr: ExprId, statements: &mut Vec<Statement>) -> Local {
        let rep = self.rep_of(expr);
        let value = self.expr(expr);
        self.builder.hold(value, rep, statements)
    }

    fn shape(&mut self, pattern: PatternId) -> Shape {
        let shape = Shape::of(pattern, self.tree, self.typing, self.context);
        self.with_real_exceptions(shape)
    }

    /// Two names for one exception must be one head.
    fn with_real_exceptions(&self, mut whole: Shape) -> Shape {
        let mut pending = vec![&mut whole];
        while let Some(shape) = pending.pop().filter(|_| meter::spend(1)) {
            match shape {
                Shape::Any => {}
                Shape::Bind(_, inner) => pending.push(inner),
                Shape::Or(parts) => pending.extend(parts),
                Shape::Test(_, head, parts) => {
                    if let Head::Constructor(ConstructorId::Exception(number)) = head {
                        *number = self.real_exception(*number);
                    }
                    pending.extend(parts);
                }
            }
        }
        whole
    }

    fn item(&mut self, item: &Item, extent: Extent, statements: &mut Vec<Statement>) {
        meter::lending(|| deep_or_default(|| self.item_by_kind(item, extent, statements)));
    }

    fn item_by_kind(&mut self, item: &Item, extent: Extent, statements: &mut Vec<Statement>) {
        match item {
            Item::Expression(expr) => statements.push(Statement::Do(self.expr(*expr))),
            Item::Let(definition) => self.definition(definition, extent, statements),
            Item::Module(_, module) | Item::Open(module) | Item::Include(module) => {
                self.module(module, extent, statements)
            }
            Item::Exception(case) => self.exception(case, extent, statements),
            Item::Types { .. } | Item::ExceptionAlias(..) | Item::ModuleType(..) => {}
        }
    }

    fn fresh_identity(&mut self, statements: &mut Vec<Statement>) -> Local {
        let fresh =
            Expr::primitive(&internal::fresh_identity::PRIMITIVE, [Expr::UNIT], Span::default());
        self.builder.hold(fresh, Rep::Int, statements)
    }

    fn variable_of(&self, pattern: PatternId) -> Option<BindingId> {
        let (variable, _) = self.tree.sole_variable(pattern)?;
        if let Resolution::Binding(id) = self.typing[variable].resolution { Some(id) } else { None }
    }

    fn definition(
        &mut self,
        definition: &Definition,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) {
        if definition.is_recursive {
            return self.recursive(&definition.clauses, extent, statements);
        }
        for &Clause { pattern, value } in &definition.clauses {
            let Some(binding) = self.variable_of(pattern) else {
                self.destructure(pattern, value, extent, statements);
                continue;
            };
            let home = if self.tree.is_function(value) {
                let function = self.declare_named(value, binding);
                self.define(function, value);
                self.function_home(binding, function, extent, statements)
            } else if let Some(home) = self.named_function(value) {
                home
            } else {
                let rep = self.rep_of(value);
                let lowered = self.forced(value);
                let is_new_reference = match &lowered {
                    Expr::Operation(Operation::Slots, content, _) => content.len() == 1,
                    _ => false,
                };
                let home = self.place(lowered, rep, extent, statements);
                if let (Home::Local(local), Node::Named(DeclarationId::REF, content)) =
                    (&home, self.context.types.view(self.typing[value].ty))
                    && is_new_reference
                {
                    let content = self.rep(content[0]);
                    self.builder.note_reference(*local, content);
                }
                home
            };
            self.homes.values.insert(binding, home);
        }
    }

    /// The function that `expr` merely names, so that `let compare = compare` costs no indirect call.
    fn named_function(&mut self, expr: ExprId) -> Option<Home> {
        let name = self.tree.bare(expr);
        let Facts { ty, resolution } = self.typing[name];
        let is_function = matches!(self.context.types.view(ty), Node::Arrow(..));
        let home = match (&self.tree[name].kind, resolution) {
            _ if !is_function || self.typing.absent.contains_key(&name) => return None,
            (ExprKind::Name(_), Resolution::Binding(id)) => self.home(id),
            (ExprKind::Name(_), Resolution::Written(written)) => {
                Home::Library(library::Deferred::Written(written))
            }
            (ExprKind::Name(_), Resolution::Primitive(primitive))
                if primitive.access().is_none() =>
            {
                Home::Primitive(primitive, ty)
            }
            (ExprKind::Apply { function, arguments, .. }, _) => {
                match (self.typing[*function].resolution, &arguments[..]) {
                    (Resolution::Primitive(called), [inner])
                        if *called == machine::cast::PRIMITIVE =>
                    {
                        self.named_function(*inner)?
                    }
                    _ => return None,
                }
            }
            _ => return None,
        };
        matches!(home, Home::Function { .. } | Home::Primitive(..) | Home::Library(_))
            .then_some(home)
    }

    fn destructure(
        &mut self,
        pattern: PatternId,
        value: ExprId,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) {
        let shape = self.shape(pattern);
        match (&shape, &self.tree[value].kind) {
            (Shape::Any | Shape::Test(_, Head::Tuple(0), _), _) => {
                statements.push(Statement::Do(self.expr(value)))
            }
            (Shape::Test(_, _, parts), ExprKind::Tuple(items)) => {
                let items: Vec<Local> =
                    items.iter().map(|item| self.hold(*item, statements)).collect();
                parts.iter().zip(items).for_each(|(part, item)| {
                    self.bind(part, item, self.tree[pattern].span, statements)
                });
            }
            _ => {
                let local = self.hold(value, statements);
                self.bind(&shape, local, self.tree[pattern].span, statements);
            }
        }
        for binding in shape.bindings().into_iter().filter(|_| extent == Extent::TopLevel) {
            let value = self.read(&self.home(binding), Span::default());
            let home = self.store(value, statements);
            self.homes.values.insert(binding, home);
        }
    }
}
