//! Names values, and remembers what is known of each: which block or closure it is, and its parts.

use std::rc::Rc;

use microcaml_runtime::Tag;
use microcaml_runtime::code::FunctionId;

use super::simplify::Simplifier;
use crate::base::bounds::try_deep;
use crate::base::meter;
use crate::ir::{Expr, Local, Operation, Rep, Statement, Variable};

/// The parts of a wider block or closure are not followed.
const WIDEST_KNOWN: usize = 16;

/// A value that costs nothing to mention again.
#[derive(Clone, Copy)]
pub(super) enum Atom {
    Int(i64),
    Float(f64),
    Local(Local),
}

#[derive(Clone)]
pub(super) struct KnownClosure {
    pub(super) function: FunctionId,
    /// What it captured. A part that is missing here has to be loaded.
    pub(super) parts: Rc<[Option<Atom>]>,
}

#[derive(Clone)]
pub(super) enum Fact {
    Block(Tag, Rc<[Atom]>),
    Closure(KnownClosure),
}

impl Atom {
    pub(super) fn expr(self) -> Expr {
        match self {
            Atom::Int(number) => Expr::Int(number),
            Atom::Float(number) => Expr::Float(number),
            Atom::Local(local) => Expr::read(local),
        }
    }
}

impl Simplifier<'_, '_> {
    pub(super) fn declare(&mut self, variable: Variable) -> Local {
        self.facts.push(None);
        Variable { is_brief: self.scope.inlining.is_some(), ..variable }
            .declare(&mut self.variables)
    }

    /// A new variable for one of the source's.
    pub(super) fn bind(&mut self, local: Local) -> Local {
        let new = self.declare(self.scope.source.variable(local));
        self.scope.atoms[local.index()] = Atom::Local(new);
        new
    }

    pub(super) fn fact(&self, atom: Atom) -> Option<&Fact> {
        if let Atom::Local(local) = atom { self.facts[local.index()].as_ref() } else { None }
    }

    /// The function that `expr` is a closure of.
    pub(super) fn closure_of(&self, expr: &Expr) -> Option<FunctionId> {
        let id = match expr.last() {
            Expr::Operation(Operation::Closure(id), parts, _) if parts.len() <= WIDEST_KNOWN => *id,
            Expr::Operation(Operation::GetGlobal(global), ..) => {
                self.catalog.globals.get(global)?.function
            }
            Expr::Read(local, _) => match self.fact(Atom::Local(*local))? {
                Fact::Closure(known) => known.function,
                Fact::Block(..) => return None,
            },
            _ => return None,
        };
        self.catalog.source(id).map(|_| id)
    }

    pub(super) fn is_known_block(&self, expr: &Expr) -> bool {
        match expr.last() {
            Expr::Operation(Operation::Block(_), parts, _) => parts.len() <= WIDEST_KNOWN,
            Expr::Read(local, _) => matches!(self.fact(Atom::Local(*local)), Some(Fact::Block(..))),
            _ => false,
        }
    }

    /// A way to hold the value of `expr` that is sure to be right.
    pub(super) fn rep_of(&self, expr: &Expr) -> Rep {
        match expr.last() {
            Expr::Operation(Operation::Call(id), ..) => {
                self.catalog.source(*id).map_or(Rep::Boxed, |own| own.original.function.result)
            }
            // It may stand for a value of any variant.
            Expr::Int(_) => Rep::Boxed,
            last => last.rep(&self.variables),
        }
    }

    /// Evaluates `value` now. `rep` is what its type allows.
    pub(super) fn name(&mut self, mut value: Expr, rep: Rep, out: &mut Vec<Statement>) -> Atom {
        while let Expr::Block(statements, result) = value {
            meter::spend(statements.len());
            out.extend(statements);
            value = *result;
        }
        let fact = match &mut value {
            Expr::Int(number) => return Atom::Int(*number),
            Expr::Float(number) => return Atom::Float(*number),
            Expr::Read(local, _) => match self.variables[local.index()] {
                Variable { is_mutable: false, rep: own, .. } if rep == own || rep == Rep::Boxed => {
                    return Atom::Local(*local);
                }
                _ => None,
            },
            Expr::Operation(Operation::Block(tag), parts, _) if parts.len() <= WIDEST_KNOWN => {
                Some(Fact::Block(*tag, self.name_all(parts, out).into()))
            }
            Expr::Operation(Operation::Closure(function), parts, _)
                if parts.len() <= WIDEST_KNOWN =>
            {
                let parts = self.name_all(parts, out).into_iter().skip(1).map(Some).collect();
                Some(Fact::Closure(KnownClosure { function: *function, parts }))
            }
            Expr::Operation(Operation::GetGlobal(global), ..) => {
                self.catalog.globals.get(global).cloned().map(Fact::Closure)
            }
            _ => None,
        };
        let local =
            self.declare(Variable::new(if rep == Rep::Boxed { self.rep_of(&value) } else { rep }));
        self.facts[local.index()] = fact;
        out.push(Statement::Let(local, value));
        Atom::Local(local)
    }

    /// Evaluates `values` now, and leaves their names in their places.
    pub(super) fn name_all(&mut self, values: &mut [Expr], out: &mut Vec<Statement>) -> Vec<Atom> {
        let name = |value: &mut Expr| {
            let atom =
                try_deep(|| self.name(value.take(), Rep::Boxed, out)).unwrap_or(Atom::Int(0));
            *value = atom.expr();
            atom
        };
        values.iter_mut().map(name).collect()
    }

    /// A variable that holds `atom`.
    pub(super) fn hold(&mut self, atom: Atom, out: &mut Vec<Statement>) -> Local {
        if let Atom::Local(local) = atom {
            return local;
        }
        let local = self.declare(Variable::new(Rep::Boxed));
        out.push(Statement::Let(local, atom.expr()));
        local
    }
}
