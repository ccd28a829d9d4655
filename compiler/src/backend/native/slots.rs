//! Writes the reading and writing of arrays and mutable records.
//!
//! A variable's slots are found once, where it is bound. rustc cannot do that itself, since any
//! store might change their number for all that it knows.

use microcaml_runtime::library::array;

use super::body::{Writer, statement};
use super::operand::{Form, Operand};
use crate::ir::{Expr, Function, Local, Operation, Site, Usage, Variable};

/// Each view is one more `let`, and a long function has none to spare.
const MOST_VARIABLES: usize = 300;

/// Which slot an operation is about.
#[derive(Clone, Copy)]
pub(super) enum Access {
    Field(usize),
    /// The one that its second operand says.
    Element,
}

impl Access {
    /// How many operands name the slot.
    fn operands(self) -> usize {
        if matches!(self, Access::Element) { 2 } else { 1 }
    }

    pub(super) fn of(operation: Operation) -> Option<Access> {
        match operation {
            Operation::GetSlot(index) | Operation::SetSlot(index) => Some(Access::Field(index)),
            Operation::Primitive(primitive) => [&array::get::PRIMITIVE, &array::set::PRIMITIVE]
                .contains(&primitive)
                .then_some(Access::Element),
            _ => None,
        }
    }
}

/// For each variable, whether its slots are worth finding in advance.
pub(super) fn viewed_variables(function: &Function) -> Vec<bool> {
    let mut weights = vec![0_u8; function.variables.len()];
    if function.variables.len() > MOST_VARIABLES {
        return vec![false; weights.len()];
    }
    function.body.walk(&mut |expr| {
        if let Expr::Operation(operation, operands, _) = expr
            && let (Some(access), Some(Expr::Read(local, _))) =
                (Access::of(*operation), operands.first())
        {
            let weight = &mut weights[local.index()];
            *weight = weight.saturating_add(if matches!(access, Access::Element) { 3 } else { 1 });
        }
    });
    let is_viewed = |(weight, variable): (u8, &Variable)| {
        weight >= 3 && !variable.is_mutable && !variable.is_set_later
    };
    weights.into_iter().zip(&function.variables).map(is_viewed).collect()
}

impl Writer<'_> {
    /// Follows the binding of `local`.
    pub(super) fn view(&mut self, local: Local) {
        if self.is_viewed[local.index()]
            && matches!(self.form_of(local), Form::Owned | Form::Borrowed)
        {
            statement!(self, "let s{0} = v{0}.slots();", local.0);
        } else {
            self.is_viewed[local.index()] = false;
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
        // A number is read in place, which counts no reference.
        let (read, form) = match wanted {
            Some(Form::Int | Form::Bool) => ("int", Form::Int),
            Some(Form::Float) => ("float", Form::Float),
            _ => ("get", Form::Owned),
        };
        if operands.len() > access.operands() {
            return self.at_slot(
                access,
                operands,
                site,
                "object.store(slot, stored); 0_i64",
                Form::Int,
            );
        }
        // So is a row, if nothing happens between finding it and reading from it.
        if let Expr::Operation(outer, whole, outer_site) = operands[0]
            && let Some(outer) = Access::of(*outer).filter(|outer| whole.len() == outer.operands())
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

    /// The code for the index, if that is a number which finding the row at `whole` cannot change.
    fn plain_index(&self, access: Access, operands: &[&Expr], whole: &[Expr]) -> Option<String> {
        match (access, operands) {
            (Access::Field(index), _) => Some(index.to_string()),
            (_, [_, Expr::Int(index)]) => Some(format!("{index}_i64")),
            (_, [_, Expr::Read(local, _)])
                if self.form_of(*local) == Form::Int && !whole.iter().any(Expr::may_assign) =>
            {
                Some(format!("v{}", local.0))
            }
            _ => None,
        }
    }

    /// Does `action`, which has `object`, `slot` and any value to be `stored` in scope.
    fn at_slot(
        &mut self,
        access: Access,
        operands: &[&Expr],
        site: Site,
        action: &str,
        form: Form,
    ) -> Operand {
        let viewed = match operands[0] {
            Expr::Read(local, usage) if self.is_viewed[local.index()] => Some((*local, *usage)),
            _ => None,
        };
        let kept = viewed.map(|(local, _)| Expr::read(local));
        let operands = [&[kept.as_ref().unwrap_or(operands[0])], &operands[1..]].concat();
        let mut parts = self.operands(&operands, |index| match index {
            0 => Form::Borrowed,
            _ if index < access.operands() => Form::Int,
            _ => Form::Owned,
        });
        let stored = parts.split_off(access.operands()).pop();
        let slots =
            viewed.map_or("object.slots()".to_owned(), |(local, _)| format!("s{}", local.0));
        let slot = match access {
            Access::Field(index) => format!("rt::native::field({slots}, {index})"),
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
            form,
        );
        if let Some((local, Usage::Last)) = viewed {
            self.drop(local);
        }
        result
    }
}
