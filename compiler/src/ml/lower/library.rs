//! Lowers the definitions of the library that are written in `ml`, each when it is first used.

use std::collections::BTreeSet;
use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::library::{Primitive, internal};
use microcaml_runtime::{Access, Tag};

use super::handler::kept;
use super::{Extent, Home, Homes, Lowerer, Unit};
use crate::base::bounds::try_deep;
use crate::base::host::AccessUse;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Expr, Operation, Rep, Statement};
use crate::ml::check::context::BindingId;
use crate::ml::library::Written;
use crate::ml::syntax::module::{ModuleExpr, ModuleKind};
use crate::ml::syntax::tree::{Clause, Item};

/// A value of the library that may not have been lowered yet.
#[derive(Clone)]
pub(super) enum Deferred {
    Written(&'static Written),
    Member(Rc<Instance>, BindingId),
}

/// An application of one of the library's functors.
pub(super) struct Instance {
    unit: Rc<Unit>,
    /// Its parameter's, and those of the modules inside it.
    pub(super) homes: Homes,
    /// The definition of each of its values.
    pub(super) members: HashMap<BindingId, Clause>,
}

/// The address of a definition or of an instance, with the member of that.
type Key = (usize, Option<BindingId>);

/// The library's values that a program has used so far.
#[derive(Default)]
pub(super) struct Used {
    /// Each keeps its `Deferred`, so that the address stays its own.
    values: HashMap<Key, (Deferred, Home, BTreeSet<Access>)>,
    /// What the definitions that are being lowered have reached.
    reached: BTreeSet<Access>,
    pub(super) accesses: Vec<AccessUse>,
}

impl Deferred {
    fn key(&self) -> Key {
        match self {
            Deferred::Written(written) => (std::ptr::from_ref(*written).addr(), None),
            Deferred::Member(instance, binding) => (Rc::as_ptr(instance).addr(), Some(*binding)),
        }
    }
}

impl Lowerer<'_> {
    /// Notes that the program names `function` at `span`, and so reaches `accesses`.
    fn reach(
        &mut self,
        accesses: impl IntoIterator<Item = Access>,
        function: impl Fn() -> String,
        span: Span,
    ) {
        let used = &mut self.progress.library;
        for access in accesses {
            if self.unit.is_library {
                used.reached.insert(access);
            } else {
                meter::keep(64);
                meter::push(&mut used.accesses, AccessUse { access, function: function(), span });
            }
        }
    }

    pub(super) fn note_access(&mut self, primitive: &'static Primitive, span: Span) {
        self.reach(primitive.access(), || primitive.name().to_owned(), span);
    }

    /// Gives a functor of the library its argument, whose names have their homes here. Its values
    /// wait until they are used. Gives the structure that has them.
    pub(super) fn instance<'m>(
        &mut self,
        body: &'m ModuleExpr,
        extent: Extent,
        statements: &mut Vec<Statement>,
    ) -> &'m ModuleExpr {
        let structure = if let ModuleKind::Sealed(inner, _) = &body.kind { inner } else { body };
        let mut members = HashMap::default();
        for item in structure.items() {
            let Item::Let(definition) = item else {
                self.item(item, extent, statements);
                continue;
            };
            meter::keep_items::<Home>(2 * definition.clauses.len());
            let named = |clause: &Clause| Some((self.variable_of(clause.pattern)?, *clause));
            members.extend(definition.clauses.iter().filter_map(named));
        }
        self.instance =
            Some(Rc::new(Instance { unit: self.unit.clone(), homes: self.homes.copy(), members }));
        structure
    }

    pub(super) fn apply_deferred(
        &mut self,
        value: &Deferred,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let name = || {
            if let Deferred::Written(written) = value {
                written.path()
            } else {
                "this function".to_owned()
            }
        };
        if let Deferred::Written(written) = value
            && written.is_external()
        {
            return self.place_in_source(written.name, arguments, span);
        }
        let Some((home, accesses)) = try_deep(|| self.lower_deferred(value)).flatten() else {
            return Expr::UNIT;
        };
        self.reach(accesses, name, span);
        let count = arguments.len();
        let call = try_deep(|| self.apply_home(&home, arguments, span)).unwrap_or(Expr::UNIT);
        let rep = match home {
            Home::Function { function, .. } if count == function.arity => {
                self.builder.result_of(function.id)
            }
            Home::Function { function, .. } if count > function.arity => Rep::Boxed,
            _ => return call,
        };
        if self.unit.is_library {
            return call;
        }
        // The library's code has no places, so this is no tail call, and a failure keeps the call's.
        let mut statements = Vec::new();
        let result = self.builder.hold(call, rep, &mut statements);
        Expr::block(statements, Expr::read(result))
    }

    fn lower_deferred(&mut self, value: &Deferred) -> Option<(Home, BTreeSet<Access>)> {
        if !self.progress.library.values.contains_key(&value.key()) {
            let outer = std::mem::take(&mut self.progress.library.reached);
            match value {
                Deferred::Written(written) => {
                    let loaded = self.context.load(written, self.sources)?;
                    let unit = Unit::new(loaded.tree, loaded.typing, true);
                    let [Item::Let(definition)] = &unit.tree.items[..] else { return None };
                    self.within(&unit, &mut Homes::default(), |inner| {
                        inner.define_deferred(value, definition.clauses[0])
                    });
                }
                Deferred::Member(instance, binding) => {
                    self.within(&instance.unit, &mut instance.homes.copy(), |inner| {
                        inner.instance = Some(instance.clone());
                        inner.define_deferred(value, instance.members[binding])
                    });
                }
            }
            let used = &mut self.progress.library;
            let (_, _, accesses) = used.values.get_mut(&value.key())?;
            *accesses = std::mem::replace(&mut used.reached, outer);
        }
        self.progress
            .library
            .values
            .get(&value.key())
            .map(|(_, home, accesses)| (home.clone(), accesses.clone()))
    }

    /// A value that is no function is computed at each use. One with state keeps that in `Runtime.state`.
    fn define_deferred(&mut self, deferred: &Deferred, Clause { pattern, value }: Clause) {
        let Some(binding) = self.variable_of(pattern) else { return };
        let known = self.tree.is_function(value).then(|| self.declare_named(value, binding));
        let home = match (known, self.named_function(value)) {
            (Some(function), _) => {
                self.function_home(binding, function, Extent::TopLevel, &mut Vec::new())
            }
            (_, Some(home)) => home,
            _ => match self.expr(value) {
                Expr::Int(number) => Home::Int(number),
                Expr::Float(number) => Home::Float(number),
                computation => {
                    let id = self.builder.declare(Span::default());
                    let unit = self.builder.local(Rep::Int);
                    let rep = self.rep_of(value);
                    self.builder.define(id, vec![unit], rep, computation);
                    Home::Computed(id)
                }
            },
        };
        meter::keep(256);
        self.homes.values.insert(binding, home.clone());
        self.progress
            .library
            .values
            .insert(deferred.key(), (deferred.clone(), home, BTreeSet::new()));
        if let Some(known) = known {
            self.define(known, value);
        }
    }

    /// The top level of a program, followed by what it has given to `at_exit`, however it ends.
    pub(super) fn with_exit_actions(&mut self, body: Expr, rep: Rep) -> Expr {
        let is_at_exit = |(value, ..): &(Deferred, _, _)| matches!(value, Deferred::Written(own) if own.name == "at_exit");
        if !self.progress.library.values.values().any(is_at_exit) {
            return body;
        }
        let nowhere = Span::default();
        let finish = Deferred::Written(Written::named("Runtime", "finish"));
        let [normally, on_failure] = [(); 2]
            .map(|()| Statement::Do(self.apply_deferred(&finish, vec![Expr::UNIT], nowhere)));
        let caught = self.builder.local(Rep::Boxed);
        let mut statements = Vec::new();
        let exception = self.builder.hold(kept(caught), Rep::Boxed, &mut statements);
        statements.push(on_failure);
        let again =
            Expr::primitive(&internal::reraise::PRIMITIVE, [Expr::read(exception)], nowhere);
        let attempt = Expr::Try(Box::new([body, Expr::block(statements, again)]), caught);
        let result = self.builder.local(rep);
        Expr::block(vec![Statement::Let(result, attempt), normally], Expr::read(result))
    }

    /// `__LINE__` and its kin. One that ends in `_OF__` pairs that with its argument.
    fn place_in_source(&mut self, name: &str, mut arguments: Vec<Expr>, span: Span) -> Expr {
        let place = self.sources.locate(span);
        meter::keep(2 * place.file.len() + 256);
        let start = i64::from(place.column) - 1;
        let end = start + i64::from(span.end - span.start);
        let stem = place.file.rsplit(['/', '\\']).next().and_then(|file| file.split('.').next());
        let mut module = stem.unwrap_or_default().to_owned();
        module.get_mut(..1).into_iter().for_each(str::make_ascii_uppercase);
        let block = |parts: Vec<Expr>| Expr::pure(Operation::Block(Tag::FIRST), parts);
        let value = match name.trim_matches('_').trim_end_matches("_OF") {
            "LINE" => Expr::Int(place.line.into()),
            "FILE" => Expr::text(&place.file),
            "MODULE" => Expr::text(&module),
            "FUNCTION" => {
                Expr::text([&module, self.builder.enclosing_name()].join(".").trim_end_matches('.'))
            }
            "POS" => block(vec![
                Expr::text(&place.file),
                Expr::Int(place.line.into()),
                Expr::Int(start),
                Expr::Int(end),
            ]),
            _ => Expr::text(&format!(
                "File {:?}, line {}, characters {start}-{end}",
                place.file, place.line
            )),
        };
        if !name.ends_with("_OF__") {
            return value;
        }
        if let Some(argument) = arguments.pop() {
            return block(vec![value, argument]);
        }
        let id = self.builder.declare(span);
        let argument = self.builder.local(Rep::Boxed);
        self.builder.define(
            id,
            vec![argument],
            Rep::Boxed,
            block(vec![value, Expr::read(argument)]),
        );
        Expr::closure(id)
    }
}
