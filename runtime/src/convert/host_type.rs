//! A Rust type, as a script would see it.

use std::fmt;

use super::shape::Base;

/// Describes a type when asked, so that a recursive one can mention itself.
pub type Describe = fn() -> HostType;

/// A field of a struct or a variant. Those of a tuple variant have empty names.
#[allow(missing_docs)]
pub struct HostField {
    pub name: &'static str,
    pub describe: Describe,
    pub has_default: bool,
}

/// A variant. A struct has one, with an empty name.
#[allow(missing_docs)]
pub struct HostCase {
    pub name: &'static str,
    pub fields: &'static [HostField],
}

/// The names of a type that derives `Data`.
#[derive(Clone, Copy)]
pub struct Names {
    /// With its modules and arguments.
    pub rust: &'static str,
    /// In a script.
    pub script: &'static str,
}

/// A struct or an enum.
#[derive(Clone, Copy)]
#[allow(missing_docs)]
pub struct Derived {
    pub names: Names,
    pub cases: &'static [HostCase],
    pub denies_unknown_fields: bool,
}

/// A Rust type, going one way.
#[derive(Clone)]
pub enum HostType {
    /// A number, a string or the like.
    Base(Base),
    /// A list or an array. One of pairs may be a table too.
    Sequence(Describe),
    /// An option.
    Option(Describe),
    /// A result.
    Result(Describe, Describe),
    /// A tuple.
    Tuple(Vec<Describe>),
    /// A record or a variant.
    Derived(Derived),
    /// An abstract type.
    Opaque(Names),
    /// The parameters and the result.
    Function(Vec<Describe>, Describe),
    /// A `&mut` parameter.
    Lent(Describe),
    /// Whatever the script has. It is checked as it crosses.
    Dynamic,
    /// The Rust type of this name cannot go this way, for this reason.
    Refused(&'static str, &'static str),
}

impl HostCase {
    /// Whether its fields have names.
    #[inline]
    pub fn is_record(&self) -> bool {
        self.fields.first().is_some_and(|field| !field.name.is_empty())
    }
}

impl Derived {
    /// The one case, if it is a struct.
    #[inline]
    pub fn as_struct(&self) -> Option<&'static HostCase> {
        self.cases.first().filter(|case| case.name.is_empty())
    }
}

impl HostType {
    /// That of a type which a `pub mod` script declares.
    pub fn of_module<T>() -> HostType {
        HostType::Refused(
            std::any::type_name::<T>(),
            "belongs to a macro's script, and cannot cross to another",
        )
    }

    /// The type as text. `named` gives that of each struct, enum and opaque type in it.
    #[inline]
    pub fn to_text(&self, named: &mut dyn FnMut(&HostType) -> String) -> String {
        let mut part = |part: &Describe| match part() {
            function @ HostType::Function(..) => format!("({})", function.to_text(named)),
            other => other.to_text(named),
        };
        match self {
            HostType::Base(base) => base.name().to_owned(),
            HostType::Sequence(item) => format!("{} list", part(item)),
            HostType::Option(item) => format!("{} option", part(item)),
            HostType::Result(ok, error) => format!("({}, {}) result", part(ok), part(error)),
            HostType::Tuple(items) => {
                format!("({})", items.iter().map(part).collect::<Vec<_>>().join(" * "))
            }
            HostType::Function(parameters, result) => {
                parameters.iter().chain([result]).map(part).collect::<Vec<_>>().join(" -> ")
            }
            HostType::Lent(inner) => part(inner),
            HostType::Dynamic
            | HostType::Refused(..)
            | HostType::Derived(_)
            | HostType::Opaque(_) => named(self),
        }
    }
}

impl fmt::Display for HostType {
    #[inline]
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.to_text(&mut |named| {
            match named {
                HostType::Derived(Derived { names, .. }) => names.rust,
                HostType::Opaque(names) => names.script,
                HostType::Refused(name, _) => name,
                _ => "Serde<_>",
            }
            .to_owned()
        }))
    }
}
