//! Looks at a value for a match: tests its head, and loads its parts.

use microcaml_runtime::exception;
use microcaml_runtime::library::{array, comparison, internal, string};

use super::library::Deferred;
use super::{BYTES_PER_NODE, Lowerer};
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::build::select;
use crate::ir::{Arm, Expr, Local, Operation, Rep, Statement, Switch, Usage, Variant};
use crate::ml::check::context::{ConstructorId, FieldId};
use crate::ml::library::Written;
use crate::ml::matching::{Head, Shape};
use crate::types::Representation;

/// Each head with its code. The last takes whatever the others do not.
type Arms<'s> = Vec<(Option<&'s Head>, Expr)>;

/// No switch takes strings or floats, so each is compared in turn.
fn compare_in_turn(value: Local, mut arms: Arms) -> Expr {
    let otherwise = arms.pop().map_or(Expr::UNIT, |(_, last)| last);
    arms.into_iter().rfold(otherwise, |otherwise, (head, arm)| {
        let (equal, constant) = match head {
            Some(Head::Text(text)) => (&string::equal::PRIMITIVE, Expr::Text(text.clone())),
            Some(Head::Float(bits)) => {
                (&internal::float_equal::PRIMITIVE, Expr::Float(f64::from_bits(*bits)))
            }
            _ => return otherwise,
        };
        let is_equal = Expr::primitive(equal, [Expr::read(value), constant], Span::default());
        Expr::conditional(is_equal, arm, otherwise)
    })
}

impl Lowerer<'_> {
    /// Loads those parts of `value` that some row looks at.
    pub(super) fn open(
        &mut self,
        value: Local,
        head: &Head,
        rows: &[Vec<&Shape>],
        statements: &mut Vec<Statement>,
    ) -> Vec<Option<Local>> {
        if !meter::keep_items::<Option<Local>>(2 * rows[0].len()) {
            return vec![None; rows[0].len()];
        }
        let mut local_for = |index: usize| {
            let mut pending: Vec<&Shape> = rows
                .iter()
                .map(|parts| parts[index])
                .filter(|shape| !matches!(shape, Shape::Any))
                .take(1)
                .collect();
            loop {
                match pending.pop()? {
                    Shape::Bind(binding, _) => {
                        return Some(self.local_for(self.context.binding(*binding).ty));
                    }
                    Shape::Test(ty, ..) => return Some(self.local_for(*ty)),
                    Shape::Or(alternatives) => {
                        meter::spend(1);
                        pending.push(&alternatives[0])
                    }
                    Shape::Any => return Some(self.builder.local(Rep::Boxed)),
                }
            }
        };
        let locals: Vec<Option<Local>> = (0..rows[0].len()).map(&mut local_for).collect();
        meter::keep(locals.iter().flatten().count() * BYTES_PER_NODE);
        if *head == Head::Lazy {
            let force = Deferred::Written(Written::named("Lazy", "force"));
            meter::spend(Written::all().len());
            let forced = self.apply_deferred(&force, vec![Expr::read(value)], Span::default());
            statements.push(match locals[0] {
                Some(local) => Statement::Let(local, forced),
                None => Statement::Do(forced),
            });
            return locals;
        }
        let mut load = |index: usize| match head {
            Head::Array(_) => Some(Expr::pure(Operation::GetSlot(index), [Expr::read(value)])),
            Head::Labelled(labels) => Some(select(Expr::read(value), &labels[index])),
            Head::Record(id) if self.context.types[*id].is_mutable() => {
                Some(self.read_field(Expr::read(value), FieldId { record: *id, index }))
            }
            Head::Constructor(ConstructorId::Exception(_)) => Some(Expr::pure(
                Operation::Field(exception::ARGUMENTS + index),
                [Expr::read(value)],
            )),
            _ => None,
        };
        let loads =
            locals.iter().enumerate().filter_map(|(index, local)| Some(((*local)?, load(index))));
        match loads
            .map(|(local, load)| Some(Statement::Let(local, load?)))
            .collect::<Option<Vec<_>>>()
        {
            Some(loads) => statements.extend(loads),
            None => statements.push(Statement::Unpack {
                from: value,
                usage: Usage::Keep,
                fields: locals.clone(),
            }),
        }
        locals
    }

    /// Picks the arm for the head of `value`, which is of the same type as `sample`.
    pub(super) fn dispatch(&mut self, value: Local, sample: &Head, mut arms: Arms) -> Expr {
        if meter::is_spent() {
            return Expr::First(
                self.builder.choice(),
                arms.into_iter().map(|(_, arm)| arm).collect(),
            );
        }
        if arms.len() == 1 {
            let (_, only) = arms.remove(0);
            return only;
        }
        let read = || Expr::read(value);
        let nowhere = Span::default();
        let (tested, variant) = match sample {
            Head::Text(_) | Head::Float(_) => return compare_in_turn(value, arms),
            Head::Array(_) => (Expr::primitive(&array::length::PRIMITIVE, [read()], nowhere), None),
            Head::Constructor(ConstructorId::Exception(_)) => {
                (Expr::pure(Operation::Field(exception::NUMBER), [read()]), None)
            }
            Head::Nil | Head::Cons => (read(), Some(Variant::CONSTANT_OR_BLOCK)),
            Head::Constructor(ConstructorId::Variant(id, _)) => {
                let declaration = &self.context.types[*id];
                let count = declaration.constructors().len() as u32;
                (read(), Some(Variant { constants: declaration.constants(), count }))
            }
            _ => (read(), None),
        };
        let numbered = |(head, body): (Option<&Head>, Expr)| Arm {
            case: head.map(|head| self.case_of(head, variant)),
            body,
        };
        let mut arms: Vec<Arm> = arms.into_iter().map(numbered).collect();
        if variant == Some(Variant::CONSTANT_OR_BLOCK) {
            let constant = arms.remove(usize::from(arms[0].case != Some(0))).body;
            let is_constant =
                Expr::primitive(&comparison::same::PRIMITIVE, [read(), Expr::UNIT], nowhere);
            return Expr::conditional(is_constant, constant, arms.remove(0).body);
        }
        let mut statements = Vec::new();
        let on = match tested {
            Expr::Read(..) => value,
            _ => self.builder.hold(tested, Rep::Int, &mut statements),
        };
        Expr::block(statements, Expr::Switch(Box::new(Switch { on, variant, arms })))
    }

    fn case_of(&self, head: &Head, variant: Option<Variant>) -> i64 {
        match head {
            Head::Bool(truth) => i64::from(*truth),
            Head::Int(number) => *number,
            Head::Char(byte) => i64::from(*byte),
            Head::Array(length) => *length as i64,
            Head::Constructor(id) => match self.context.constructor(*id).representation {
                Representation::Constant(number) | Representation::Exception(number) => {
                    number.into()
                }
                Representation::Block(tag) => {
                    i64::from(variant.map_or(0, |variant| variant.constants)) + i64::from(tag.0)
                }
            },
            _ => i64::from(*head == Head::Cons),
        }
    }
}
