//! Writes the reading and writing of arrays and mutable records.
//!
//! A variable's slots are found once, where it is bound. rustc cannot do that itself, since any
//! store might change their number for all that it knows.

use microcaml_runtime::library::array;

use super::body::{Writer, statement};
use super::operand::{Form, Operand};
use crate::ir::{Expr, Function, Local, Operation, Rep, Site, Usage, Variable};

/// Each view is one more `let`, and a long function has none to spare.
const MOST_VARIABLES: usize = 300;

/// Which slot an operation is about.
#[derive(Clone, Copy)]
pub(super) enum Access {
    Field(usize),
    /// Of a record that may hold its floats as they are.
    Float(usize),
    /// The one that its second operand says.
    Element,
}

/// What is found in advance.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum View {
    Slots,
    Floats,
}

impl View {
    fn method(self) -> &'static str {
        match self {
            View::Slots => "slots",
            View::Floats => "raw_floats",
        }
    }
}

impl Access {
    fn view(self) -> View {
        if matches!(self, Access::Float(_)) { View::Floats } else { View::Slots }
    }

    /// How many operands name the slot.
    fn operands(self) -> usize {
        if matches!(self, Access::Element) { 2 } else { 1 }
    }

    pub(super) fn of(operation: Operation) -> Option<Access> {
        match operation {
            Operation::GetSlot(index) | Operation::SetSlot(index) => Some(Access::Field(index)),
            Operation::GetFloat(index) | Operation::SetFloat(index) => Some(Access::Float(index)),
            Operation::Primitive(primitive) => [&array::get::PRIMITIVE, &array::set::PRIMITIVE]
                .contains(&primitive)
                .then_some(Access::Element),
            _ => None,
        }
    }
}

/// For each variable, what is worth finding in advance.
pub(super) fn views(function: &Function) -> Vec<Option<View>> {
    let mut uses = vec![(0_u8, View::Slots); function.variables.len()];
    if function.variables.len() > MOST_VARIABLES {
        return vec![None; uses.len()];
    }
    function.body.walk(&mut |expr| {
        if let Expr::Operation(operation, operands, _) = expr
            && let (Some(access), Some(Expr::Read(local, _))) =
                (Access::of(*operation), operands.first())
        {
            let (weight, view) = &mut uses[local.index()];
            *weight = weight.saturating_add(if matches!(access, Access::Element) { 3 } else { 1 });
            *view = access.view();
        }
    });
    let view = |((weight, view), variable): ((u8, View), &Variable)| {
        (weight >= 3 && !variable.is_mutable && !variable.is_set_later).then_some(view)
    };
    uses.into_iter().zip(&function.variables).map(view).collect()
}

impl Writer<'_> {
    /// Follows the binding of `local`.
    pub(super) fn view(&mut self, local: Local) {
        match (self.views[local.index()], self.form_of(local)) {
            (Some(view), Form::Owned | Form::Borrowed) => {
                statement!(self, "let s{0} = v{0}.{1}();", local.0, view.method())
            }
            _ => self.views[local.index()] = None,
        }
    }

    /// `operands` are the object, any index, and any value to store.
    pub(super) fn access(
        &mut self,
        access: Access,
        operands: &[&Expr],
        site: Site,
        wanted: Option<Form>,
    ) -> Operand {
        if let Some(stored) = operands.get(access.operands()) {
            let form = self.natural_form(stored);
            let (action, form) = match (access.view(), form) {
                (_, Form::Float) => ("slot.set_float(stored); 0_i64", form),
                (View::Floats, _) => ("slot.set(stored); 0_i64", Form::Owned),
                (_, Form::Int) => ("slot.set_int(stored); 0_i64", form),
                _ => ("object.store(slot, stored); 0_i64", Form::Owned),
            };
            return self.at_slot(access, operands, site, action, form);
        }
        // A number is read in place, which counts no reference.
        let (read, form) = match wanted {
            Some(Form::Int | Form::Bool) if access.view() == View::Slots => ("int", Form::Int),
            Some(Form::Float) => ("float", Form::Float),
            _ => ("get", Form::Owned),
        };
        // So is a row, if nothing happens between finding it and reading from it.
        if let Expr::Operation(outer, whole, outer_site) = operands[0]
            && let Some(outer) = Access::of(*outer)
                .filter(|outer| whole.len() == outer.operands() && outer.view() == View::Slots)
            && let Some(index) = self.plain_index(access, operands, whole)
        {
            let found = format!(
                "slot.{read}_inside({index}).ok_or_else(rt::library::array::out_of_bounds)"
            );
            let action = self.checked(&found, site);
            return self.at_slot(outer, &Vec::from_iter(whole), *outer_site, &action, form);
        }
        self.at_slot(access, operands, site, &format!("slot.{read}()"), form)
    }

    /// `Int` or `Float` if a glance shows that `value` is computed as one.
    fn natural_form(&self, value: &Expr) -> Form {
        let rep = match value.last() {
            // It may be `[]` or `None`, and take the place of a block.
            Expr::Int(_) => Rep::Boxed,
            Expr::Operation(Operation::Call(id), ..) => self.plan.result(*id),
            _ => value.rep(&self.function.variables),
        };
        Form::of(rep, false)
    }

    /// The code for the index, if that is a number which finding the row at `whole` cannot change.
    fn plain_index(&self, access: Access, operands: &[&Expr], whole: &[Expr]) -> Option<String> {
        match (access, operands) {
            (Access::Field(index), _) => Some(index.to_string()),
            (Access::Float(_), _) => None,
            (_, [_, Expr::Int(index)]) => Some(format!("{index}_i64")),
            (_, [_, Expr::Read(local, _)])
                if self.form_of(*local) == Form::Int && !whole.iter().any(Expr::may_assign) =>
            {
                Some(format!("v{}", local.0))
            }
            _ => None,
        }
    }

    /// Does `action`, which has `object`, `slot` and any value to be `stored` in scope. `form` is
    /// that of the value that is stored or read.
    fn at_slot(
        &mut self,
        access: Access,
        operands: &[&Expr],
        site: Site,
        action: &str,
        form: Form,
    ) -> Operand {
        let viewed = match operands[0] {
            Expr::Read(local, usage) if self.views[local.index()] == Some(access.view()) => {
                Some((*local, *usage))
            }
            _ => None,
        };
        let kept = viewed.map(|(local, _)| Expr::read(local));
        let operands = [&[kept.as_ref().unwrap_or(operands[0])], &operands[1..]].concat();
        let mut parts = self.operands(&operands, |index| match index {
            0 => Form::Borrowed,
            _ if index < access.operands() => Form::Int,
            _ => form,
        });
        let stored = parts.split_off(access.operands()).pop();
        let slots = viewed.map_or(format!("object.{}()", access.view().method()), |(local, _)| {
            format!("s{}", local.0)
        });
        let slot = match access {
            Access::Field(index) => format!("rt::native::field({slots}, {index})"),
            Access::Float(index) => {
                format!("rt::native::FloatField::new(object, {slots}, {index})")
            }
            Access::Element => {
                self.checked(&format!("rt::library::array::slot_among({slots}, index)"), site)
            }
        };
        let index = parts.get(1).map_or("()", String::as_str);
        let given = format!("({}, {index}, {})", parts[0], stored.as_deref().unwrap_or("()"));
        let result = self.temporary(
            &format!(
                "match {given} {{ (object, index, stored) => {{ let slot = {slot}; {action} }} }}"
            ),
            if stored.is_some() { Form::Int } else { form },
        );
        if let Some((local, Usage::Last)) = viewed {
            self.drop(local);
        }
        result
    }
}
