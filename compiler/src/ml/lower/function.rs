//! Lowers function definitions.

use foldhash::HashSet;
use microcaml_runtime::code::FunctionId;

use super::{Extent, Home, Lowerer};
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Expr, Local, Operation, Rep, Statement};
use crate::ml::check::context::BindingId;
use crate::ml::check::{Resolution, Typing};
use crate::ml::syntax::tree::{ExprId, ExprKind, Parameter, Tree};
use crate::types::Node;

/// A partial application must fit one object. Further parameters belong to an inner function.
const MOST_PARAMETERS: usize = 30_000;

/// A function whose definition is known where it is called.
#[derive(Clone, Copy, Debug)]
pub(super) struct Known {
    /// Takes all of its arguments at once.
    pub(super) id: FunctionId,
    pub(super) arity: usize,
    /// What its closures run. That is `id`, unless a pattern must be matched as soon as its
    /// argument arrives.
    pub(super) as_value: FunctionId,
}

/// The variables that are mentioned other than to be called.
pub(super) fn used_as_values(tree: &Tree, typing: &Typing) -> HashSet<BindingId> {
    meter::spend(4 * tree.exprs.len());
    let callee = |kind: &ExprKind| match kind {
        ExprKind::Apply { function, .. } => Some(*function),
        _ => None,
    };
    let callees: HashSet<ExprId> =
        tree.exprs.iter().filter_map(|expr| callee(&expr.kind)).collect();
    let binding = |expr: ExprId| match typing[expr].resolution {
        Resolution::Binding(id) if !callees.contains(&expr) => Some(id),
        _ => None,
    };
    tree.expr_ids().filter_map(binding).collect()
}

/// A function as it is written.
struct Written {
    patterns: Vec<Parameter>,
    /// The body, or a `function` that takes one more argument.
    body: ExprId,
    arity: usize,
}

impl Lowerer<'_> {
    fn written(&self, function: ExprId) -> Written {
        let mut patterns = Vec::new();
        let mut body = self.tree.bare(function);
        while let ExprKind::Lambda(ref parameter, inner) = self.tree[body].kind
            && patterns.len() < MOST_PARAMETERS
        {
            patterns.push(parameter.clone());
            body = self.tree.bare(inner);
        }
        meter::spend(patterns.len());
        let arity =
            patterns.len() + usize::from(matches!(self.tree[body].kind, ExprKind::Function(_)));
        Written { patterns, body, arity }
    }

    /// How many of the first parameters are matched before the others arrive: all up to the last
    /// whose match could tell that it had been put off.
    fn eager_parameters(&mut self, Written { patterns, arity, .. }: &Written) -> usize {
        let is_eager = |own: &Parameter| !self.shape(own.pattern).can_wait(self.context);
        patterns[..arity - 1].iter().rposition(is_eager).map_or(0, |last| last + 1)
    }

    /// Numbers a function, so that it can be mentioned before it is defined.
    pub(super) fn declare(&mut self, function: ExprId) -> Known {
        let written = self.written(function);
        let span = self.tree[function].span;
        let id = self.builder.declare(span);
        let is_staged = self.eager_parameters(&written) > 0;
        let as_value = if is_staged { self.builder.declare(span) } else { id };
        Known { id, arity: written.arity, as_value }
    }

    /// The same, for the function that `binding` names.
    pub(super) fn declare_named(&mut self, function: ExprId, binding: BindingId) -> Known {
        let known = self.declare(function);
        self.builder.name(known.id, &self.context.binding(binding).name);
        self.builder.name_after(known.as_value, known.id);
        known
    }

    /// Each evaluation of a definition makes a function with an identity of its own.
    pub(super) fn function_home(
        &mut self,
        binding: BindingId,
        function: Known,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) -> Home {
        let identity = match extent {
            Extent::Local if self.unit.used_as_values.contains(&binding) => {
                Home::Local(self.fresh_identity(statements))
            }
            // It is defined once, or nothing can ask.
            _ => Home::Int(i64::from(function.id.0) + 1),
        };
        Home::Function { function, identity: Box::new(identity) }
    }

    pub(super) fn define(&mut self, known: Known, function: ExprId) {
        let outer = self.builder.enter(known.id);
        self.define_all(known, function);
        self.builder.leave(outer);
    }

    fn define_all(&mut self, known: Known, function: ExprId) {
        let written = self.written(function);
        let span = self.tree[function].span;
        let eager = self.eager_parameters(&written);
        if eager == 0 {
            return drop(self.define_rest(known.id, Vec::new(), &written.patterns, written.body));
        }
        const BYTES_PER_STAGE: usize = 1024;
        meter::keep(BYTES_PER_STAGE * eager);
        // The body is a function of its own, which takes what the eager patterns have bound.
        let (first, others) = written.patterns.split_at(eager);
        let bound: Vec<BindingId> =
            first.iter().flat_map(|own| self.shape(own.pattern).bindings()).collect();
        let mut parameters = Vec::new();
        for binding in &bound {
            let parameter = self.local_for(self.context.binding(*binding).ty);
            self.homes.values.insert(*binding, Home::Local(parameter));
            parameters.push(parameter);
        }
        let id = self.builder.declare(span);
        self.builder.name_after(id, known.id);
        let (later, result) = self.define_rest(id, parameters, others, written.body);
        let body = Body { id, bound, later, result, span };

        let mut parameters = Vec::new();
        let mut statements = Vec::new();
        parameters.extend(first.iter().map(|own| self.parameter(own, &mut statements)));
        self.define_call(known.id, parameters, statements, &body);
        self.define_stages(known.as_value, first, &body);
    }

    fn parameter_rep(&mut self, parameter: &Parameter) -> Rep {
        match parameter.default {
            Some(_) => Rep::Boxed,
            None => self.rep(self.typing[parameter.pattern].ty),
        }
    }

    fn parameter(&mut self, parameter: &Parameter, statements: &mut Vec<Statement>) -> Local {
        let Parameter { pattern, default, .. } = *parameter;
        let rep = self.parameter_rep(parameter);
        let given = self.builder.local(rep);
        let value = default.map_or(given, |default| self.or_default(given, default, statements));
        let shape = self.shape(pattern);
        self.bind(&shape, value, self.tree[pattern].span, statements);
        given
    }

    /// Defines `id` to take `parameters`, then an argument for each pattern, and one more if `body`
    /// is a `function`. Says how it holds those arguments, and its result.
    fn define_rest(
        &mut self,
        id: FunctionId,
        mut parameters: Vec<Local>,
        patterns: &[Parameter],
        body: ExprId,
    ) -> (Vec<Rep>, Rep) {
        let mut statements = Vec::new();
        let mut reps: Vec<Rep> = patterns.iter().map(|own| self.parameter_rep(own)).collect();
        parameters.extend(patterns.iter().map(|own| self.parameter(own, &mut statements)));
        let (rep, result) =
            match (&self.tree[body].kind, self.context.types.view(self.typing[body].ty)) {
                (ExprKind::Function(cases), Node::Arrow(subject, result)) => {
                    let parameter = self.local_for(subject);
                    parameters.push(parameter);
                    reps.push(self.rep(subject));
                    (self.rep(result), self.match_values(parameter, cases, self.tree[body].span))
                }
                _ => (self.rep_of(body), self.expr(body)),
            };
        self.builder.define(id, parameters, rep, Expr::block(statements, result));
        (reps, rep)
    }

    /// Defines `id` to take `parameters` and the body's later ones, run `statements`, and go on there.
    fn define_call(
        &mut self,
        id: FunctionId,
        mut parameters: Vec<Local>,
        statements: Vec<Statement>,
        body: &Body,
    ) {
        let later: Vec<Local> = body.later.iter().map(|rep| self.builder.local(*rep)).collect();
        let bound = body.bound.iter().map(|binding| self.read(&self.home(*binding), body.span));
        let arguments = bound.chain(later.iter().copied().map(Expr::read)).collect();
        parameters.extend(later);
        let call = Expr::at(Operation::Call(body.id), arguments, body.span);
        self.builder.define(id, parameters, body.result, Expr::block(statements, call));
    }

    /// Defines `id` to match the first of `patterns`, and give a closure that does the rest.
    fn define_stages(&mut self, id: FunctionId, patterns: &[Parameter], body: &Body) {
        let Some((first, others)) = patterns.split_first() else {
            return self.define_call(id, Vec::new(), Vec::new(), body);
        };
        let mut statements = Vec::new();
        let next = self.builder.declare(body.span);
        self.builder.name_after(next, id);
        let parameter = self.parameter(first, &mut statements);
        deep_or_default(|| self.define_stages(next, others, body));
        self.builder.define(
            id,
            vec![parameter],
            Rep::Boxed,
            Expr::block(statements, Expr::closure(next)),
        );
    }
}

/// The body of a function that has eager parameters.
struct Body {
    id: FunctionId,
    /// The variables of the eager patterns, which it takes first.
    bound: Vec<BindingId>,
    /// How it holds the other arguments.
    later: Vec<Rep>,
    result: Rep,
    span: Span,
}
