//! From the module calculi to the IR. A module is a structural record, whose members are found by
//! label, so one with more members can stand in for one with fewer as it is.

use foldhash::HashSet;

use super::Program;
use super::infer::Scope;
use super::syntax::{Member, Phrase, Term, TermKind};
use crate::base::Named;
use crate::base::bounds::{Limit, try_deep};
use crate::base::diagnostic::Diagnostic;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::build::{labelled, select};
use crate::ir::{Builder, Expr, Linkage, Local, Lowered, Operation, Rep, Statement};

pub(crate) fn lower(program: &Program, linkage: &mut Linkage) -> Result<Lowered, Diagnostic> {
    if let Some(unmet) = program.unlinked_names().into_iter().next() {
        return Err(unmet);
    }
    let mut builder = linkage.builder();
    let mut statements = Vec::new();
    let main = builder.declare(Span::default());
    let mut external = builder.hold(labelled(Vec::new()), Rep::Boxed, &mut statements);
    if let Some(module) = &program.linked {
        external = hold(module, &mut Scope::of(external), &mut builder, &mut statements);
    }
    let mut scope = Scope::of(external);
    let mut result = Expr::UNIT;
    for phrase in &program.phrases {
        result = Expr::read(match &**phrase {
            Phrase::Define(member) => define(member, &mut scope, &mut builder, &mut statements),
            Phrase::Evaluate(term) => hold(term, &mut scope, &mut builder, &mut statements),
        });
    }
    builder.define(main, Vec::new(), Rep::Boxed, Expr::block(statements, result));
    linkage.finish(builder, main, Vec::new())
}

fn hold(
    term: &Term,
    scope: &mut Scope<Local>,
    builder: &mut Builder,
    statements: &mut Vec<Statement>,
) -> Local {
    let value = expr(term, scope, builder);
    builder.hold(value, Rep::Boxed, statements)
}

fn define(
    member: &Member,
    scope: &mut Scope<Local>,
    builder: &mut Builder,
    statements: &mut Vec<Statement>,
) -> Local {
    let local = hold(&member.value, scope, builder, statements);
    scope.push(&member.name, local);
    local
}

fn expr(Term { kind, span }: &Term, scope: &mut Scope<Local>, builder: &mut Builder) -> Expr {
    let mut statements = Vec::new();
    let result = try_deep(|| match kind {
        TermKind::Unit => Expr::UNIT,
        TermKind::Name(name) => {
            scope.get(name).map_or_else(|| select(Expr::read(scope.module), name), Expr::read)
        }
        TermKind::Function(Named { name, .. }, body) => {
            let id = builder.declare(*span);
            let parameter = builder.local(Rep::Boxed);
            scope.push(name, parameter);
            let body = expr(body, scope, builder);
            scope.pop(name);
            builder.define(id, vec![parameter], Rep::Boxed, body);
            Expr::closure(id)
        }
        TermKind::Apply(parts) => Expr::at(
            Operation::Apply,
            parts.iter().map(|part| expr(part, scope, builder)).collect(),
            *span,
        ),
        TermKind::Link(parts) => {
            let module = hold(&parts[0], scope, builder, &mut statements);
            expr(&parts[1], &mut Scope::of(module), builder)
        }
        TermKind::Struct(members) => {
            let mut fields: Vec<_> = members
                .iter()
                .map(|member| {
                    (&*member.name, Expr::read(define(member, scope, builder, &mut statements)))
                })
                .collect();
            members.iter().for_each(|member| scope.pop(&member.name));
            let mut seen = HashSet::default();
            fields.retain(|&(name, _)| seen.insert(name));
            // Only a linked file can have so many, and they must fit one object.
            if fields.len() > usize::from(u16::MAX / 2) {
                meter::exhaust(Limit::Width);
            }
            labelled(fields)
        }
    });
    Expr::block(statements, result.unwrap_or(Expr::UNIT))
}
