//! The pieces of IR that several front ends build: literals, structural records and comparisons.

use foldhash::HashSet;
use microcaml_runtime::library::{self, Primitive, comparison, int, internal};
use microcaml_runtime::{Label, Tag};

use super::{Expr, Operation, Rep};
use crate::base::bounds::Limit;
use crate::base::order;
use crate::base::source::Span;
use crate::base::{Literal, meter};

/// A polymorphic comparison, with its forms for integers and for floats.
struct Comparison {
    generic: &'static Primitive,
    on_ints: &'static Primitive,
    on_floats: &'static Primitive,
}

macro_rules! comparisons {
    ($($generic:ident: $($on_ints:ident)::+, $($on_floats:ident)::+;)*) => {
        &[$(Comparison {
            generic: &comparison::$generic::PRIMITIVE,
            on_ints: &$($on_ints)::+::PRIMITIVE,
            on_floats: &$($on_floats)::+::PRIMITIVE,
        }),*]
    };
}

static COMPARISONS: &[Comparison] = comparisons! {
    equal: int::equal, internal::float_equal;
    unequal: internal::int_unequal, internal::float_unequal;
    less: internal::int_less, internal::float_less;
    at_most: internal::int_at_most, internal::float_at_most;
    greater: internal::int_greater, internal::float_greater;
    at_least: internal::int_at_least, internal::float_at_least;
    order: int::compare, library::float::compare;
    min: int::min, comparison::min;
    max: int::max, comparison::max;
};

/// The comparison `generic`, for operands that are held as `rep`.
pub(crate) fn comparison_for(generic: &'static Primitive, rep: Rep) -> &'static Primitive {
    match (COMPARISONS.iter().find(|comparison| comparison.generic == generic), rep) {
        (Some(comparison), Rep::Int) => comparison.on_ints,
        (Some(comparison), Rep::Float) => comparison.on_floats,
        _ => generic,
    }
}

/// The public primitive called `name`.
pub(crate) fn primitive_named(name: &str) -> &'static Primitive {
    meter::spend(24);
    library::public()
        .find(|primitive| primitive.name() == name)
        .expect("every operator is in the library")
}

pub(crate) fn literal(literal: &Literal) -> Expr {
    match literal {
        Literal::Unit => Expr::UNIT,
        Literal::Bool(truth) => Expr::Int((*truth).into()),
        Literal::Int(number) | Literal::Sized(_, number) => Expr::Int(*number),
        Literal::Char(byte) => Expr::Int((*byte).into()),
        Literal::Float(number) => Expr::Float(*number),
        Literal::String(text) => Expr::Text(text.clone()),
    }
}

pub(crate) fn label(name: &str) -> Expr {
    meter::spend(name.len() / 4);
    Expr::Int(Label::of(name).0)
}

/// A structural record, from its fields in any order.
pub(crate) fn labelled(mut fields: Vec<(&str, Expr)>) -> Expr {
    order::sort_by_key(&mut fields, |&(name, _)| name);
    let labels: Vec<Expr> = fields.iter().map(|(name, _)| label(name)).collect();
    let hashes: HashSet<i64> = fields.iter().map(|(name, _)| Label::of(name).0).collect();
    if hashes.len() < fields.len() {
        meter::exhaust(Limit::Labels);
    }
    Expr::pure(
        Operation::Block(Tag::LABELLED),
        fields.into_iter().map(|(_, value)| value).chain(labels).collect::<Vec<_>>(),
    )
}

pub(crate) fn select(record: Expr, name: &str) -> Expr {
    Expr::primitive(&internal::select::PRIMITIVE, [record, label(name)], Span::default())
}
