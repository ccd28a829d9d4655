//! A script linked with its host.

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::fmt;
use std::rc::{Rc, Weak};

use microcaml_compiler::source::Span;
use microcaml_compiler::{Aim, Flow, HostProblem, closest};
use microcaml_runtime::convert::host_type::HostType;
use microcaml_runtime::convert::shape::Node;
use microcaml_runtime::convert::{Converted, Inbound, Keeper, OutOfScript, Shape, Step};
use microcaml_runtime::{Console, Error, Limits, Program, Session, TopLevel, Value};

use super::callback::KeptFunctions;
use super::fit::{Choices, Fitting};
use super::function::Source;
use super::link::{self, Waiting};
use super::{Function, Host, Item, Rejection, Script, Signature, Variable};

/// A script with a state of its own. It stays on its thread; link again to use another.
///
/// Its top-level code runs at the first call. If that fails, the next call tries again. A call
/// that a host function makes meanwhile is an error, unless it is of a callback.
pub struct Instance<'h> {
    pub(super) linked: Rc<Linked<'h>>,
}

pub(super) struct Linked<'h> {
    pub(super) script: Script,
    this: Weak<dyn Keeper + 'h>,
    arguments: Vec<Value>,
    /// The value of the last expression, once the top-level code has run.
    pub(super) result: TopLevel<Value>,
    /// That of each export, once it has been asked for.
    values: Box<[OnceCell<Value>]>,
    pub(super) kept: RefCell<KeptFunctions>,
    /// What the script's weak and required type variables stand for.
    pub(super) choices: RefCell<Choices>,
    limits: Limits,
    held: Cell<isize>,
    console: Option<Console>,
    /// Last, because dropping it returns the memory of the values above.
    pub(super) session: Session<'h>,
}

/// Something that can be fetched from an instance.
#[derive(Clone, Copy)]
pub(super) enum Member {
    /// By its position.
    Export(usize),
    LastExpression,
}

impl<'h> Instance<'h> {
    pub(super) fn link(
        script: Script,
        host: &Host<'h>,
        waiting: Waiting,
    ) -> Result<Instance<'h>, Rejection> {
        let (supplies, choices) = link::supplies(&script, host, waiting)?;
        let linked = Rc::new_cyclic(|this: &Weak<Linked<'h>>| {
            let this: Weak<dyn Keeper + 'h> = this.clone();
            let mut session = Session::new(Program::Loaded(script.compiled.code.clone()));
            let supplied =
                supplies.into_iter().map(|supply| supply.into_value(&script, &mut session, &this));
            Linked {
                arguments: supplied.collect(),
                result: TopLevel::new(),
                values: script.compiled.exports.iter().map(|_| OnceCell::new()).collect(),
                kept: RefCell::default(),
                choices: RefCell::new(choices),
                limits: host.limits.clone(),
                held: Cell::new(0),
                console: host.console.clone(),
                script,
                this,
                session,
            }
        });
        Ok(Instance { linked })
    }

    /// Runs the top-level code now, if it has not run.
    pub fn run(&self) -> Result<(), Error> {
        self.linked.enter(|| self.linked.value_of(Member::LastExpression).map(drop))
    }

    /// The top-level function `name`, if its type fits `S`. `fn() -> R` stands for `unit -> R`.
    pub fn function<S: Signature>(&self, name: &str) -> Result<Function<'h, S>, Rejection> {
        self.fetch(self.linked.script.member(name)?, &S::describe()).map(Function::new)
    }

    /// The top-level value `name`, if its type fits `T`.
    pub fn value<T: OutOfScript<'h>>(&self, name: &str) -> Result<Variable<'h, T>, Rejection> {
        self.fetch(self.linked.script.member(name)?, &T::describe_taken()).map(Variable::new)
    }

    /// The script's last expression, if its type fits `T`.
    pub fn result<T: OutOfScript<'h>>(&self) -> Result<Variable<'h, T>, Rejection> {
        self.fetch(Member::LastExpression, &T::describe_taken()).map(Variable::new)
    }

    fn fetch(&self, member: Member, wanted: &HostType) -> Result<Source<'h>, Rejection> {
        self.linked.script.check_member(member, wanted, &mut self.linked.choices.borrow_mut())?;
        Ok(Source::Member(self.linked.clone(), member))
    }
}

impl Script {
    pub(super) fn member(&self, name: &str) -> Result<Member, Rejection> {
        self.compiled.positions.get(name).copied().map(Member::Export).ok_or_else(|| {
            let similar = closest(name, self.exports().map(Item::name)).map(str::to_owned);
            let problem = HostProblem::NotDefined { name: name.to_owned(), similar };
            self.reject(vec![problem.at(Span::default())])
        })
    }

    #[inline]
    pub(super) fn item(&self, member: Member) -> &Item {
        match member {
            Member::Export(position) => &self.compiled.exports[position].item,
            Member::LastExpression => &self.compiled.result,
        }
    }

    /// Checks that `member` can be taken as `wanted`, and adds what that settles to `choices`.
    pub(super) fn check_member(
        &self,
        member: Member,
        wanted: &HostType,
        choices: &mut Choices,
    ) -> Result<(), Rejection> {
        let shapes = &self.compiled.shapes;
        let item = self.item(member);
        let mut fitting = Fitting::new(shapes, choices.clone());
        let whole = |detail| HostProblem::WrongExport {
            name: item.name().to_owned(),
            defined: item.ty().to_owned(),
            wanted: wanted.to_string(),
            detail,
        };
        let fitted = fitting.check(item.shape, wanted, Flow::ToRust);
        fitted.map_err(|misfit| {
            self.reject(vec![misfit.report(item, &self.compiled.outline, whole)])
        })?;
        *choices = fitting.choices;
        choices.retain(|variable, _| {
            !matches!(shapes.node(*variable), Node::Variable { is_generic: true, .. })
        });
        Ok(())
    }

    /// Gives a failed conversion the place of the part that failed, in the value of `member` or in
    /// what that returns for so many `arguments`.
    #[cold]
    pub(super) fn place(&self, error: Error, member: Member, arguments: usize) -> Error {
        let item = self.item(member);
        let steps = std::iter::repeat_n(&Step::Result, arguments).chain(error.steps().steps());
        let span = item.part.and_then(|part| self.compiled.outline.locate(part, steps, Aim::Value));
        error.or_at(Some(self.compiled.sources.locate(span.unwrap_or(item.span))))
    }
}

impl<'h> Linked<'h> {
    /// Runs `action` within the instance's limits and console.
    #[inline]
    pub(super) fn enter<R>(&self, action: impl FnOnce() -> R) -> R {
        self.limits.run_holding(&self.held, || {
            let run = || self.session.enter(action);
            if let Some(console) = &self.console { console.run(run) } else { run() }
        })
    }

    #[inline]
    pub(super) fn value_of(&self, member: Member) -> Converted<&Value> {
        match member {
            Member::Export(position) => {
                self.values[position].get().map_or_else(|| self.evaluate(position), Ok)
            }
            Member::LastExpression => self.result.get_or_run(|| {
                self.session.run(self.script.compiled.main, &mut self.arguments.clone())
            }),
        }
    }

    #[cold]
    fn evaluate(&self, position: usize) -> Converted<&Value> {
        self.value_of(Member::LastExpression)?;
        let value = self.session.run(self.script.compiled.exports[position].getter, &mut [])?;
        Ok(self.values[position].get_or_init(|| value))
    }

    #[inline]
    pub(super) fn inbound<'s>(&'s self, shape: Shape<'s>) -> Inbound<'s, 'h> {
        Inbound { shape, keeper: Some(&self.this), lent: None }
    }
}

impl Keeper for Linked<'_> {
    fn into_any(self: Rc<Self>) -> Rc<dyn Any>
    where
        Self: 'static,
    {
        self
    }
}

impl fmt::Debug for Instance<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Instance").field(&self.linked.script).finish()
    }
}
