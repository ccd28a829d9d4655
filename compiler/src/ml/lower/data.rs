//! Lowers the building and reading of lists, constructors and records.

use microcaml_runtime::Tag;
use microcaml_runtime::library::{array, internal};
use microcaml_runtime::literal::Part;
use microcaml_runtime::wire::Wire;

use super::Lowerer;
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::build::{label, labelled, select};
use crate::ir::{Expr, Local, Operation};
use crate::ml::check::Resolution;
use crate::ml::check::context::{ConstructorId, FieldId};
use crate::ml::syntax::tree::{ExprId, ExprKind, Labelled};
use crate::types::{DeclarationId, Node, Representation};

/// A list up to this long is built cell by cell, and a record that keeps so few fields one by one.
const SHORT: usize = 16;

/// Appends the recipe of `expr`, if it is constant data.
fn write_recipe(expr: &Expr, recipe: &mut Vec<u8>) -> Option<()> {
    let part = match expr {
        Expr::Int(number) => Part::Int { number: *number },
        Expr::Float(number) => Part::Float { number: *number },
        Expr::Text(text) if meter::scan(2 * text.len()) => Part::Text { text: text[..].into() },
        Expr::Operation(operation @ (Operation::Block(_) | Operation::Slots), parts, _) => {
            parts.iter().try_for_each(|part| deep_or_default(|| write_recipe(part, recipe)))?;
            let count = parts.len() as u32;
            if let Operation::Block(tag) = *operation {
                Part::Block { tag, count }
            } else {
                Part::Slots { count }
            }
        }
        _ => return None,
    };
    part.write(recipe);
    Some(())
}

/// A long literal whose items are all constant, as a single call.
fn constant(items: &[Expr], whole: Part, span: Span) -> Option<Expr> {
    if items.len() <= SHORT {
        return None;
    }
    let mut recipe = Vec::new();
    items.iter().try_for_each(|item| write_recipe(item, &mut recipe))?;
    whole.write(&mut recipe);
    Some(Expr::primitive(&internal::constant::PRIMITIVE, [Expr::Text(recipe.into())], span))
}

impl Lowerer<'_> {
    pub(super) fn list(&mut self, items: &[ExprId], span: Span) -> Expr {
        let items = self.exprs(items);
        if items.len() <= SHORT {
            return items.into_iter().rfold(Expr::UNIT, |tail, head| {
                Expr::pure(Operation::Block(Tag::FIRST), [head, tail])
            });
        }
        let whole = Part::List { count: items.len() as u32 };
        constant(&items, whole, span).unwrap_or_else(|| {
            Expr::primitive(&array::to_list::PRIMITIVE, [Expr::pure(Operation::Slots, items)], span)
        })
    }

    pub(super) fn array(&mut self, items: &[ExprId], span: Span) -> Expr {
        let items = self.exprs(items);
        constant(&items, Part::Slots { count: items.len() as u32 }, span)
            .unwrap_or_else(|| Expr::pure(Operation::Slots, items))
    }

    pub(super) fn construct(&mut self, expr: ExprId, argument: Option<ExprId>) -> Expr {
        let Resolution::Constructor(mut id) = self.typing[expr].resolution else {
            unreachable!("an unknown constructor is an error")
        };
        if let ConstructorId::Exception(number) = &mut id {
            *number = self.real_exception(*number);
        }
        let constructor = self.context.constructor(id).clone();
        let mut parts = match argument.map(|argument| &self.tree[argument].kind) {
            Some(ExprKind::Tuple(items)) if constructor.arguments.len() > 1 => self.exprs(items),
            _ => self.exprs(argument.as_slice()),
        };
        match constructor.representation {
            Representation::Constant(number) => Expr::Int(number.into()),
            Representation::Block(tag) => Expr::pure(Operation::Block(tag), parts),
            Representation::Exception(number) => {
                meter::keep(constructor.name.len() + 4 * size_of::<Expr>());
                let name = Expr::text(&constructor.name);
                let history = Expr::UNIT;
                let generation = self
                    .progress
                    .generations
                    .get(&number)
                    .map_or(Expr::Int(0), |generation| Expr::read(*generation));
                parts.splice(..0, [name, history, Expr::Int(number.into()), generation]);
                Expr::pure(Operation::Block(Tag::EXCEPTION), parts)
            }
        }
    }

    pub(super) fn read_field(&self, record: Expr, FieldId { record: id, index }: FieldId) -> Expr {
        let is_mutable = self.context.types[id].is_mutable();
        Expr::pure(
            if is_mutable { Operation::GetSlot(index) } else { Operation::Field(index) },
            [record],
        )
    }

    pub(super) fn field(&mut self, expr: ExprId, record: ExprId, name: &str) -> Expr {
        let value = self.expr(record);
        match (self.typing[expr].resolution, self.context.types.view(self.typing[record].ty)) {
            (Resolution::Field(field), _) => self.read_field(value, field),
            // When all the labels are known, so is the position.
            (_, Node::Record(fields, None)) => Expr::pure(
                Operation::Field(fields.partition_point(|(label, _)| &**label < name)),
                [value],
            ),
            _ => select(value, name),
        }
    }

    /// The fields are evaluated in the order written, whatever order they are stored in.
    pub(super) fn record(
        &mut self,
        expr: ExprId,
        base: Option<ExprId>,
        fields: &[Labelled<ExprId>],
    ) -> Expr {
        let mut statements = Vec::new();
        let base = base.map(|base| self.hold(base, &mut statements));
        let mut given = Vec::new();
        for Labelled { label, value } in fields {
            let rep = self.rep_of(*value);
            let mut value = self.expr(*value);
            if write_recipe(&value, &mut Vec::new()).is_none() {
                value = Expr::read(self.builder.hold(value, rep, &mut statements));
            }
            given.push((&*label.name, value));
        }
        let given = given.into_iter();
        let record = match (self.typing[expr].resolution, base) {
            (Resolution::Record(id), Some(base))
                if self.context.types[id].fields().len() > SHORT + 2 * fields.len() =>
            {
                given.fold(Expr::read(base), |record, (name, value)| {
                    let index =
                        Expr::Int(self.context.types[id].position_of(name).unwrap_or(0) as i64);
                    Expr::primitive(
                        &internal::replace::PRIMITIVE,
                        [record, index, value],
                        self.tree[expr].span,
                    )
                })
            }
            (Resolution::Record(id), _) => self.declared_record(id, base, given.collect()),
            (_, None) => labelled(given.collect()),
            (_, Some(base)) => given.fold(Expr::read(base), |record, (name, value)| {
                Expr::primitive(
                    &internal::update::PRIMITIVE,
                    [record, label(name), value],
                    Span::default(),
                )
            }),
        };
        Expr::block(statements, record)
    }

    fn declared_record(
        &self,
        id: DeclarationId,
        base: Option<Local>,
        mut given: foldhash::HashMap<&str, Expr>,
    ) -> Expr {
        let declaration = &self.context.types[id];
        if !meter::keep_items::<Expr>(3 * declaration.fields().len()) {
            return Expr::pure(Operation::Slots, given.into_values().collect::<Vec<_>>());
        }
        let kept = |index| {
            base.map_or(Expr::UNIT, |base| {
                self.read_field(Expr::read(base), FieldId { record: id, index })
            })
        };
        let values = declaration.fields().iter().enumerate().map(|(index, field)| {
            meter::scan(field.name.len());
            given.remove(&*field.name).unwrap_or_else(|| kept(index))
        });
        Expr::pure(
            if declaration.is_mutable() { Operation::Slots } else { Operation::Block(Tag::FIRST) },
            values.collect::<Vec<_>>(),
        )
    }
}
