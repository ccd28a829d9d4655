//! Lowers the building of lists, arrays and constructors.

use microcaml_runtime::Tag;
use microcaml_runtime::library::{array, internal};
use microcaml_runtime::literal::Part;
use microcaml_runtime::wire::Wire;

use super::Lowerer;
use crate::base::bounds::deep_or_default;
use crate::base::meter;
use crate::base::source::Span;
use crate::ir::{Expr, Operation};
use crate::ml::check::Resolution;
use crate::ml::check::context::ConstructorId;
use crate::ml::syntax::tree::{ExprId, ExprKind};
use crate::types::Representation;

/// A list up to this long is built cell by cell, and a record that keeps so few fields one by one.
pub(super) const SHORT: usize = 16;

/// Appends the recipe of `expr`, if it is constant data.
pub(super) fn write_recipe(expr: &Expr, recipe: &mut Vec<u8>) -> Option<()> {
    let part = match expr {
        Expr::Int(number) => Part::Int { number: *number },
        Expr::Float(number) => Part::Float { number: *number },
        Expr::Text(text) if meter::scan(2 * text.len()) => Part::Text { text: text[..].into() },
        Expr::Operation(
            operation @ (Operation::Block(_) | Operation::Slots | Operation::Floats),
            parts,
            _,
        ) => {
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
}
