//! Lowers the building of records, and the reading and writing of their fields.

use microcaml_runtime::Tag;
use microcaml_runtime::library::internal;

use super::Lowerer;
use super::data::{SHORT, write_recipe};
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::build::{label, labelled, select};
use crate::ir::{Expr, Local, Operation};
use crate::ml::check::Resolution;
use crate::ml::check::context::FieldId;
use crate::ml::syntax::tree::{ExprId, Labelled};
use crate::types::{DeclarationId, Definition, Node};

/// How the values of a declared record hold their fields.
#[derive(Clone, Copy, PartialEq)]
enum Storage {
    Frozen,
    Slots,
    Floats,
    /// It is made with slots here, but a signature may be hiding that its fields are floats.
    Either,
}

impl Lowerer<'_> {
    fn storage(&mut self, id: DeclarationId) -> Storage {
        let types = &mut self.context.types;
        let count = types[id].fields().len();
        if !types[id].is_mutable() {
            return Storage::Frozen;
        }
        // A record of one field may be a reference, and `%replace` works on a wide one's slots.
        if !(2..=SHORT).contains(&count) {
            return Storage::Slots;
        }
        let mut storage = Storage::Floats;
        for index in 0..count {
            match types.view(types[id].fields()[index].ty) {
                Node::Named(DeclarationId::FLOAT, _) => {}
                Node::Named(other, _)
                    if matches!(types[other].definition, Definition::Abstract)
                        && types[other].span.is_some() =>
                {
                    storage = Storage::Either
                }
                _ => return Storage::Slots,
            }
        }
        storage
    }

    pub(super) fn read_field(
        &mut self,
        record: Expr,
        FieldId { record: id, index }: FieldId,
    ) -> Expr {
        let operation = match self.storage(id) {
            Storage::Frozen => Operation::Field(index),
            Storage::Slots => Operation::GetSlot(index),
            Storage::Floats | Storage::Either => Operation::GetFloat(index),
        };
        Expr::pure(operation, [record])
    }

    /// `operands` are the record and the value.
    pub(super) fn write_field(&mut self, field: FieldId, operands: Vec<Expr>) -> Expr {
        let operation = match self.storage(field.record) {
            Storage::Floats | Storage::Either => Operation::SetFloat(field.index),
            Storage::Frozen | Storage::Slots => Operation::SetSlot(field.index),
        };
        Expr::pure(operation, operands)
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
        &mut self,
        id: DeclarationId,
        base: Option<Local>,
        mut given: foldhash::HashMap<&str, Expr>,
    ) -> Expr {
        let count = self.context.types[id].fields().len();
        if !meter::keep_items::<Expr>(3 * count) {
            return Expr::pure(Operation::Slots, given.into_values().collect::<Vec<_>>());
        }
        let operation = match self.storage(id) {
            Storage::Frozen => Operation::Block(Tag::FIRST),
            Storage::Floats => Operation::Floats,
            Storage::Slots | Storage::Either => Operation::Slots,
        };
        let values = (0..count).map(|index| {
            let name = &self.context.types[id].fields()[index].name;
            meter::scan(name.len());
            match (given.remove(&**name), base) {
                (Some(value), _) => value,
                (_, Some(base)) => self.read_field(Expr::read(base), FieldId { record: id, index }),
                _ => Expr::UNIT,
            }
        });
        Expr::pure(operation, values.collect::<Vec<_>>())
    }
}
