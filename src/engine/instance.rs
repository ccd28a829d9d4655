//! A script linked with its host, and the typed functions that are fetched from it.

use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::fmt;
use std::marker::PhantomData;
use std::rc::Rc;

use microcaml_compiler::diagnostic::MOST_SHOWN;
use microcaml_compiler::source::Span;
use microcaml_compiler::{ConsoleUse, HostProblem, closest};
use microcaml_runtime::code::FunctionId;
use microcaml_runtime::convert::Converted;
use microcaml_runtime::{Console, Error, Limits, Program, Session, TopLevel, Value};

use super::data::{FromScript, HostType, IntoScript};
use super::fit::{Choices, Fitting, Flow, Misfit};
use super::host::for_each_arity;
use super::script::Export;
use super::shape::{Node, Shape, ShapeId};
use super::{Host, Item, Rejection, Script};

/// A script with a state of its own. It stays on its thread; link again to use another.
///
/// Its top-level code runs at the first call. If that fails, the next call tries again. A call
/// that a host function makes meanwhile is an error.
pub struct Instance<'h> {
    linked: Rc<Linked<'h>>,
}

struct Linked<'h> {
    script: Script,
    arguments: Vec<Value>,
    /// The value of the last expression, once the top-level code has run.
    result: TopLevel<Value>,
    /// What the script's weak and required type variables stand for.
    choices: RefCell<Choices>,
    limits: Limits,
    held: Cell<usize>,
    console: Option<Console>,
    /// Last, because dropping it returns the memory of the values above.
    session: Session<'h>,
}

/// A script's function whose type has been checked against `S`, such as `fn(Order, i64) -> bool`.
/// It keeps its instance alive.
pub struct Function<'h, S> {
    fetched: Fetched<'h>,
    signature: PhantomData<S>,
}

/// A script's value whose type has been checked against `T`. It keeps its instance alive.
pub struct Variable<'h, T> {
    fetched: Fetched<'h>,
    ty: PhantomData<T>,
}

struct Fetched<'h> {
    /// The function that gives its value, or `None` for the script's last expression.
    getter: Option<FunctionId>,
    shape: ShapeId,
    linked: Rc<Linked<'h>>,
}

/// A function pointer type of up to six parameters, which describes a script's function.
pub trait Signature {
    #[doc(hidden)]
    fn describe() -> HostType;
}

impl<'h> Instance<'h> {
    pub(super) fn link(script: Script, host: &Host<'h>) -> Result<Instance<'h>, Rejection> {
        let mut session = Session::new(Program::Loaded(script.compiled.code.clone()));
        let mut fitting = Fitting::new(&script.compiled.shapes, Choices::new());
        let mut arguments = Vec::new();
        let mut faults = Vec::new();
        for requirement in &script.compiled.requirements {
            match supply(&script, requirement, host, &mut fitting, &mut session) {
                Ok(value) => arguments.push(value),
                Err(problem) => faults.push(problem.at(requirement.span)),
            }
            if faults.len() > MOST_SHOWN {
                break;
            }
        }
        let ungranted = script.compiled.console_uses.iter().filter(|_| host.console.is_none());
        faults.extend(
            ungranted
                .take(MOST_SHOWN + 1)
                .map(|&ConsoleUse { function, span }| HostProblem::NoConsole { function }.at(span)),
        );
        if !faults.is_empty() {
            return Err(script.reject(faults));
        }
        let choices = RefCell::new(fitting.choices);
        let limits = host.limits.clone();
        let console = host.console.clone();
        Ok(Instance {
            linked: Rc::new(Linked {
                script,
                arguments,
                result: TopLevel::new(),
                choices,
                limits,
                held: Cell::new(0),
                console,
                session,
            }),
        })
    }

    /// Runs the top-level code now, if it has not run.
    pub fn run(&self) -> Result<(), Error> {
        self.linked.enter(|_| Ok(()))
    }

    /// The top-level function `name`, if its type fits `S`. `fn() -> R` stands for `unit -> R`.
    pub fn function<S: Signature>(&self, name: &str) -> Result<Function<'h, S>, Rejection> {
        let Export { item, getter } = self.export(name)?;
        Ok(Function {
            fetched: self.fetch(item, Some(*getter), &S::describe())?,
            signature: PhantomData,
        })
    }

    /// The top-level value `name`, if its type fits `T`.
    pub fn value<T: FromScript>(&self, name: &str) -> Result<Variable<'h, T>, Rejection> {
        let Export { item, getter } = self.export(name)?;
        Ok(Variable { fetched: self.fetch(item, Some(*getter), &T::describe())?, ty: PhantomData })
    }

    /// The script's last expression, if its type fits `T`.
    pub fn result<T: FromScript>(&self) -> Result<Variable<'h, T>, Rejection> {
        Ok(Variable {
            fetched: self.fetch(&self.linked.script.compiled.result, None, &T::describe())?,
            ty: PhantomData,
        })
    }

    fn export(&self, name: &str) -> Result<&Export, Rejection> {
        let script = &self.linked.script;
        script
            .compiled
            .positions
            .get(name)
            .map(|position| &script.compiled.exports[*position])
            .ok_or_else(|| {
                let similar = closest(name, script.exports().map(Item::name)).map(str::to_owned);
                let problem = HostProblem::NotDefined { name: name.to_owned(), similar };
                script.reject(vec![problem.at(Span::default())])
            })
    }

    fn fetch(
        &self,
        item: &Item,
        getter: Option<FunctionId>,
        wanted: &HostType,
    ) -> Result<Fetched<'h>, Rejection> {
        let Linked { script, choices, .. } = &*self.linked;
        let mut fitting = Fitting::new(&script.compiled.shapes, choices.borrow().clone());
        fitting.check(item.shape, wanted, Flow::ToRust).map_err(|Misfit { detail }| {
            let problem = HostProblem::WrongExport {
                name: item.name().to_owned(),
                defined: item.ty().to_owned(),
                wanted: wanted.to_string(),
                detail,
            };
            script.reject(vec![problem.at(item.span)])
        })?;
        fitting.choices.retain(|variable, _| {
            matches!(script.compiled.shapes.node(*variable), Node::Variable { is_generic: false })
        });
        choices.replace(fitting.choices);
        Ok(Fetched { getter, shape: item.shape, linked: self.linked.clone() })
    }
}

/// The script value for a requirement.
fn supply<'h>(
    script: &Script,
    requirement: &Item,
    host: &Host<'h>,
    fitting: &mut Fitting,
    session: &mut Session<'h>,
) -> Result<Value, HostProblem> {
    let path = format!("${}", requirement.name());
    let needed = requirement.ty().to_owned();
    let shape = requirement.shape;
    let mut steps = requirement.name().split('.');
    let root = steps.next().unwrap_or_default();
    let Some(offer) = host.offers.get(root) else {
        let similar =
            closest(root, host.offers.keys().map(String::as_str)).map(|name| format!("${name}"));
        return Err(HostProblem::Missing { path, ty: needed, similar });
    };
    let mismatch = |detail| HostProblem::Mismatch {
        path: path.clone(),
        needed: needed.clone(),
        provided: offer.ty.to_string(),
        detail,
    };
    fitting
        .check(shape, &offer.ty, Flow::ToScript)
        .map_err(|Misfit { detail }| mismatch(detail))?;
    if let HostType::Function(parameters, _) = &offer.ty {
        let script = script.clone();
        let produce = offer.produce.clone();
        return Ok(session.lend(parameters.len(), move |_, arguments| {
            produce(arguments, script.compiled.shapes.shape(shape))
        }));
    }
    let whole = (offer.produce)(&[], script.compiled.shapes.shape(shape))
        .map_err(|error| mismatch(Some(error.message().to_owned())))?;
    Ok(steps.fold(whole, |record, _| record.field(0).clone()))
}

impl Linked<'_> {
    /// Runs `action` on the result of the top-level code, within the instance's limits and console.
    fn enter<R>(&self, action: impl FnOnce(&Value) -> Converted<R>) -> Converted<R> {
        let main = || self.session.run(self.script.compiled.main, &mut self.arguments.clone());
        let run = || self.session.enter(|| action(self.result.get_or_run(main)?));
        self.limits.run_holding(&self.held, || {
            if let Some(console) = &self.console { console.run(run) } else { run() }
        })
    }
}

impl Fetched<'_> {
    fn with_value<R>(
        &self,
        action: impl FnOnce(&Value, Shape<'_>) -> Converted<R>,
    ) -> Converted<R> {
        let Linked { script, session, .. } = &*self.linked;
        self.linked.enter(|result| {
            let value = self
                .getter
                .map_or_else(|| Ok(result.clone()), |getter| session.run(getter, &mut []))?;
            action(&value, script.compiled.shapes.shape(self.shape))
        })
    }

    fn apply<R: FromScript, const N: usize>(
        &self,
        arguments: impl FnOnce(Shape<'_>) -> Converted<[Value; N]>,
    ) -> Converted<R> {
        self.with_value(|function, shape| {
            R::receive(
                &self.linked.session.apply(function, &mut arguments(shape)?)?,
                shape.result(N),
            )
        })
    }
}

impl<T: FromScript> Variable<'_, T> {
    /// A copy of the value as it is now.
    pub fn get(&self) -> Result<T, Error> {
        self.fetched.with_value(T::receive)
    }
}

impl<R: FromScript> Signature for fn() -> R {
    fn describe() -> HostType {
        <fn(()) -> R>::describe()
    }
}

impl<R: FromScript> Function<'_, fn() -> R> {
    /// Calls the function with `()`.
    pub fn call(&self) -> Result<R, Error> {
        self.fetched.apply(|_| Ok([Value::UNIT]))
    }
}

macro_rules! signature {
    ($($type:ident $name:ident $index:tt)*) => {
        impl<$($type: IntoScript,)* R: FromScript> Signature for fn($($type),*) -> R {
            fn describe() -> HostType {
                HostType::Function(vec![$($type::describe),*], R::describe)
            }
        }

        impl<$($type: IntoScript,)* R: FromScript> Function<'_, fn($($type),*) -> R> {
            /// Calls the function. Each argument may be a value or a reference to one.
            pub fn call(&self, $($name: impl Borrow<$type>),*) -> Result<R, Error> {
                self.fetched.apply(|shape| Ok([$($type::send($name.borrow(), shape.parameter($index))?),*]))
            }
        }
    };
}
for_each_arity!(signature);

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Instance").field(&self.linked.script).finish()
    }
}

impl<S> fmt::Debug for Function<'_, S> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Function<{}>", std::any::type_name::<S>())
    }
}

impl<T> fmt::Debug for Variable<'_, T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "Variable<{}>", std::any::type_name::<T>())
    }
}
