//! The module calculi, written straight from their declarative rules, with no inference.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

pub const NAMES: [char; 2] = ['x', 'y'];

#[derive(Clone)]
pub enum Term {
    Unit,
    Empty,
    Name(char),
    Function(char, Rc<Term>),
    Apply(Rc<Term>, Rc<Term>),
    Link(Rc<Term>, Rc<Term>),
    /// A member, and the rest of the module.
    Bind(char, Rc<Term>, Rc<Term>),
}

#[derive(Clone)]
pub enum Type {
    Unit,
    Function(Rc<Type>, Rc<Type>),
    Module(Members<Type>),
}

#[derive(Clone)]
pub enum Value {
    Unit,
    Closure(char, Rc<Term>, Members<Value>),
    Module(Members<Value>),
}

type Members<T> = BTreeMap<char, T>;

fn with<T: Clone>(members: &Members<T>, name: char, member: &T) -> Members<T> {
    members.clone().into_iter().chain([(name, member.clone())]).collect()
}

impl Type {
    fn fits(&self, wanted: &Type) -> bool {
        match (self, wanted) {
            (Type::Unit, Type::Unit) => true,
            (Type::Function(from, to), Type::Function(wanted_from, wanted_to)) => {
                wanted_from.fits(from) && to.fits(wanted_to)
            }
            (Type::Module(members), Type::Module(wanted)) => wanted
                .iter()
                .all(|(name, ty)| members.get(name).is_some_and(|found| found.fits(ty))),
            _ => false,
        }
    }
}

impl Term {
    pub fn is_module(&self) -> bool {
        matches!(self, Term::Empty | Term::Bind(..))
    }

    /// Whether it needs nothing from outside but the `bound` names.
    pub fn is_closed(&self, bound: &[char]) -> bool {
        match self {
            Term::Unit | Term::Empty => true,
            Term::Name(name) => bound.contains(name),
            Term::Function(name, body) => body.is_closed(&[bound, &[*name]].concat()),
            Term::Apply(function, argument) => {
                function.is_closed(bound) && argument.is_closed(bound)
            }
            Term::Link(module, _) => module.is_closed(bound),
            Term::Bind(name, member, rest) => {
                member.is_closed(bound) && rest.is_closed(&[bound, &[*name]].concat())
            }
        }
    }

    /// Whether some choice of parameter types from `guesses` gives it a type that is `wanted`.
    pub fn has_type(
        &self,
        scope: &Members<Type>,
        guesses: &[Type],
        wanted: &dyn Fn(&Type) -> bool,
    ) -> bool {
        match self {
            Term::Unit => wanted(&Type::Unit),
            Term::Empty => wanted(&Type::Module(Members::new())),
            Term::Name(name) => scope.get(name).is_some_and(wanted),
            Term::Function(name, body) => guesses.iter().any(|from| {
                body.has_type(&with(scope, *name, from), guesses, &|to| {
                    wanted(&Type::Function(from.clone().into(), to.clone().into()))
                })
            }),
            Term::Apply(function, argument) => function.has_type(scope, guesses, &|ty| {
                matches!(ty, Type::Function(from, to)
                    if wanted(to) && argument.has_type(scope, guesses, &|found| found.fits(from)))
            }),
            Term::Link(module, body) => module.has_type(scope, guesses, &|ty| {
                matches!(ty, Type::Module(members) if body.has_type(members, guesses, wanted))
            }),
            Term::Bind(name, member, rest) => member.has_type(scope, guesses, &|ty| {
                rest.has_type(&with(scope, *name, ty), guesses, &|rest| {
                    matches!(rest, Type::Module(rest) if wanted(&Type::Module(with(rest, *name, ty))))
                })
            }),
        }
    }

    /// `None` if it gets stuck.
    pub fn value(&self, scope: &Members<Value>) -> Option<Value> {
        match self {
            Term::Unit => Some(Value::Unit),
            Term::Empty => Some(Value::Module(Members::new())),
            Term::Name(name) => scope.get(name).cloned(),
            Term::Function(name, body) => Some(Value::Closure(*name, body.clone(), scope.clone())),
            Term::Apply(function, argument) => {
                let Value::Closure(name, body, home) = function.value(scope)? else { return None };
                body.value(&with(&home, name, &argument.value(scope)?))
            }
            Term::Link(module, body) => {
                let Value::Module(members) = module.value(scope)? else { return None };
                body.value(&members)
            }
            Term::Bind(name, member, rest) => {
                let member = member.value(scope)?;
                let Value::Module(rest) = rest.value(&with(scope, *name, &member))? else {
                    return None;
                };
                Some(Value::Module(with(&rest, *name, &member)))
            }
        }
    }
}

impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Unit => write!(formatter, "()"),
            Term::Name(name) => write!(formatter, "{name}"),
            Term::Function(name, body) => write!(formatter, "(fun {name} -> {body})"),
            Term::Apply(function, argument) => write!(formatter, "({function} {argument})"),
            Term::Link(module, body) => write!(formatter, "(link {module} in {body})"),
            Term::Empty | Term::Bind(..) => {
                write!(formatter, "struct")?;
                let mut module = self;
                while let Term::Bind(name, member, rest) = module {
                    write!(formatter, " val {name} = {member}")?;
                    module = rest;
                }
                write!(formatter, " end")
            }
        }
    }
}

/// A failing case is shown as a program.
impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
