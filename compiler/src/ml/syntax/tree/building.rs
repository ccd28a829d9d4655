//! How the parsers add nodes to a tree.

use super::{
    Expr, ExprId, ExprKind, Notation, Parameter, Path, Pattern, PatternId, PatternKind, Tree,
    TypeExpr, TypeExprId, TypeExprKind,
};
use crate::base::source::Span;
use crate::base::{Named, meter};
use crate::ml::syntax::module::{ModuleExpr, ModuleId, ModuleKind};

/// Its place in its parent's list, and what the checker notes of it.
const BYTES_BESIDE_EXPR: usize = 40;

/// How many nodes of each sort a tree has.
#[derive(Clone, Copy)]
pub(crate) struct Size {
    exprs: usize,
    patterns: usize,
    types: usize,
}

impl Tree {
    pub(crate) fn size(&self) -> Size {
        Size { exprs: self.exprs.len(), patterns: self.patterns.len(), types: self.types.len() }
    }

    /// Takes back the nodes that were added since it had `size`.
    pub(crate) fn truncate(&mut self, size: Size) {
        self.exprs.truncate(size.exprs);
        self.patterns.truncate(size.patterns);
        self.types.truncate(size.types);
    }

    pub(crate) fn expr_ids(&self) -> impl Iterator<Item = ExprId> + use<> {
        (0..self.exprs.len() as u32).map(ExprId)
    }

    pub(crate) fn add(&mut self, kind: ExprKind, span: Span) -> ExprId {
        let size = 1 + kind.children().into_iter().map(|child| self[child].size).sum::<u32>();
        meter::keep(BYTES_BESIDE_EXPR);
        meter::push(&mut self.exprs, Expr { kind, span, size });
        ExprId(self.exprs.len() as u32 - 1)
    }

    /// With no arguments, it is just `function`.
    pub(crate) fn add_call(
        &mut self,
        function: ExprId,
        arguments: Vec<ExprId>,
        span: Span,
    ) -> ExprId {
        if arguments.is_empty() {
            return function;
        }
        self.add(ExprKind::call(function, arguments, Notation::Call), span)
    }

    pub(crate) fn add_pattern(&mut self, kind: PatternKind, span: Span) -> PatternId {
        meter::push(&mut self.patterns, Pattern { kind, span });
        PatternId(self.patterns.len() as u32 - 1)
    }

    pub(crate) fn add_variable(&mut self, named: Named) -> PatternId {
        self.add_pattern(PatternKind::Variable(named.name), named.span)
    }

    pub(crate) fn add_name(&mut self, named: Named) -> ExprId {
        let span = named.span;
        self.add(ExprKind::Name(Path::plain(named)), span)
    }

    pub(crate) fn add_type(&mut self, kind: TypeExprKind, span: Span) -> TypeExprId {
        meter::push(&mut self.types, TypeExpr { kind, span });
        TypeExprId(self.types.len() as u32 - 1)
    }

    pub(crate) fn add_module(&mut self, kind: ModuleKind, span: Span) -> ModuleExpr {
        meter::keep_items::<ModuleExpr>(2);
        self.modules += 1;
        ModuleExpr { id: ModuleId(self.modules), kind, span }
    }

    /// A function of several parameters. Each inner function starts at its parameter.
    pub(crate) fn add_lambdas(
        &mut self,
        parameters: Vec<impl Into<Parameter>>,
        body: ExprId,
    ) -> ExprId {
        parameters.into_iter().map(Into::into).rfold(body, |body, parameter: Parameter| {
            let span = self.span_of(&parameter).to(self[body].span);
            self.add(ExprKind::Lambda(parameter, body), span)
        })
    }

    pub(crate) fn span_of(&self, parameter: &Parameter) -> Span {
        parameter.whole.unwrap_or(self[parameter.pattern].span)
    }

    pub(crate) fn widen(&mut self, expr: ExprId, span: Span) -> ExprId {
        self.exprs[expr.0 as usize].span = span;
        expr
    }
}
