//! Where each value is at run time.

use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::code::{FunctionId, Global};
use microcaml_runtime::library::{Primitive, internal};
use microcaml_runtime::{Session, Value};

use super::function::Known;
use super::library::Deferred;
use super::module::Closure;
use super::{BYTES_PER_NODE, Extent, Lowerer};
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Expr, Local, Operation, Rep, Statement};
use crate::ml::check::context::BindingId;
use crate::types::Type;

#[derive(Clone)]
pub(super) enum Home {
    Local(Local),
    Global(Global),
    Int(i64),
    Float(f64),
    /// Its closure is built at each mention, with this integer as its identity.
    Function {
        function: Known,
        identity: Box<Home>,
    },
    /// In a reference to an option, while a recursive value that is no function is being built.
    Pending(Box<Home>),
    /// It is another name for this, at this type.
    Primitive(&'static Primitive, Type),
    /// This function of `()` gives it.
    Computed(FunctionId),
    Library(Deferred),
    /// Nowhere, since applying it is all done here.
    Functor(Rc<Closure>),
}

/// What the names of some programs, or of one application of a functor, stand for.
#[derive(Clone, Default)]
pub(crate) struct Homes {
    pub(super) values: HashMap<BindingId, Home>,
    /// The exception that each one of a signature or a functor really is.
    pub(super) exceptions: HashMap<u32, u32>,
}

/// Functors and instances lead to others through their homes, in chains as long as a program.
impl Drop for Homes {
    fn drop(&mut self) {
        let mut pending = vec![std::mem::take(&mut self.values)];
        while let Some(values) = pending.pop() {
            for mut home in values.into_values() {
                let last = match &mut home {
                    Home::Functor(closure) => Rc::get_mut(closure).map(|own| &mut own.homes),
                    Home::Library(Deferred::Member(instance, _)) => {
                        Rc::get_mut(instance).map(|own| &mut own.homes)
                    }
                    _ => None,
                };
                pending.extend(last.map(|homes| std::mem::take(&mut homes.values)));
            }
        }
    }
}

impl Homes {
    /// The value of a top-level binding that has run in `session`. A function has none to show.
    pub(crate) fn value_of(&self, binding: BindingId, session: &Session) -> Value {
        match self.values.get(&binding) {
            Some(Home::Global(global)) => session.global(*global),
            Some(Home::Int(number)) => Value::int(*number),
            Some(Home::Float(number)) => Value::float(*number),
            _ => Value::UNIT,
        }
    }

    pub(super) fn copy(&self) -> Homes {
        let count = self.values.len() + self.exceptions.len();
        if meter::keep_items::<(BindingId, Home)>(2 * count) {
            self.clone()
        } else {
            Homes::default()
        }
    }
}

impl Lowerer<'_> {
    /// A binding has no home only if the meter was spent before its definition was lowered.
    pub(super) fn home(&self, binding: BindingId) -> Home {
        if let Some(instance) =
            self.instance.as_ref().filter(|own| own.members.contains_key(&binding))
        {
            return Home::Library(Deferred::Member(instance.clone(), binding));
        }
        let home = self.homes.values.get(&binding).or_else(|| self.outer?.values.get(&binding));
        debug_assert!(home.is_some() || meter::is_spent());
        home.cloned().unwrap_or(Home::Int(0))
    }

    /// The number that the values of an exception carry.
    pub(super) fn real_exception(&self, number: u32) -> u32 {
        let real =
            self.homes.exceptions.get(&number).or_else(|| self.outer?.exceptions.get(&number));
        real.copied().unwrap_or(number)
    }

    pub(super) fn store(&mut self, value: Expr, statements: &mut Vec<Statement>) -> Home {
        meter::keep(BYTES_PER_NODE);
        let global = self.builder.global();
        statements.push(Statement::Do(Expr::pure(Operation::SetGlobal(global), [value])));
        Home::Global(global)
    }

    pub(super) fn place(
        &mut self,
        value: Expr,
        rep: Rep,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) -> Home {
        match (value, extent) {
            (Expr::Int(number), _) => Home::Int(number),
            (Expr::Float(number), _) => Home::Float(number),
            (value, Extent::TopLevel) => self.store(value, statements),
            (value, Extent::Local) => Home::Local(self.builder.hold(value, rep, statements)),
        }
    }

    pub(super) fn read(&mut self, home: &Home, span: Span) -> Expr {
        match home {
            Home::Local(local) => Expr::read(*local),
            Home::Global(global) => Expr::pure(Operation::GetGlobal(*global), []),
            Home::Int(number) => Expr::Int(*number),
            Home::Float(number) => Expr::Float(*number),
            Home::Function { function, identity } => {
                Expr::pure(Operation::Closure(function.as_value), [self.read(identity, span)])
            }
            Home::Pending(cell) => {
                let content = Expr::pure(Operation::GetSlot(0), [self.read(cell, span)]);
                Expr::primitive(&internal::defined::PRIMITIVE, [content], span)
            }
            Home::Computed(id) => Expr::at(Operation::Call(*id), vec![Expr::UNIT], span),
            Home::Primitive(..) | Home::Library(_) => self.apply_home(home, Vec::new(), span),
            Home::Functor(_) => Expr::UNIT,
        }
    }
}
