//! The blocks that an expression may give, and how their parts are laid side by side instead.

use microcaml_runtime::code::FunctionId;
use microcaml_runtime::library::{Primitive, control, internal};
use microcaml_runtime::{Tag, Vm};

use crate::base::bounds::deep_or_default;
use crate::ir::{Expr, Operation};

/// A block's constructor, and those of its fields that are themselves new tuples.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub(super) tag: Tag,
    /// The width of each such tuple.
    pub(super) fields: Vec<Option<usize>>,
}

/// If there is a choice, the first part is the case: a constant as itself, and a block as [`case_of`].
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub(super) struct Layout {
    has_constants: bool,
    pub(super) forms: Vec<Form>,
}

/// What the ends of an expression are.
#[derive(Clone, Default)]
pub(super) struct Ends {
    pub(super) layout: Layout,
    pub(super) callees: Vec<FunctionId>,
}

pub(super) fn case_of(tag: Tag) -> i64 {
    -1 - i64::from(tag.0)
}

fn never_returns(primitive: &Primitive) -> bool {
    [
        &control::raise::PRIMITIVE,
        &control::fail_with::PRIMITIVE,
        &control::reject::PRIMITIVE,
        &internal::reraise::PRIMITIVE,
        &internal::match_failure::PRIMITIVE,
        &internal::assert_failure::PRIMITIVE,
    ]
    .contains(&primitive)
}

/// Visits each part of `expr` that may give its value, until `visit` says `false`.
pub(super) fn all_ends(expr: &mut Expr, visit: &mut dyn FnMut(&mut Expr) -> bool) -> bool {
    let mut inside = |part: &mut Expr| deep_or_default(|| all_ends(part, visit));
    match expr {
        Expr::Block(_, result) => inside(result),
        Expr::If(parts) => parts[1..].iter_mut().all(inside),
        Expr::Try(parts, _) => parts.iter_mut().all(inside),
        Expr::First(_, alternatives) => alternatives.iter_mut().all(inside),
        Expr::Switch(switch) => switch.arms.iter_mut().all(|arm| inside(&mut arm.body)),
        Expr::Fail(_) => true,
        Expr::Operation(Operation::Primitive(primitive), ..) if never_returns(primitive) => true,
        _ => visit(expr),
    }
}

impl Ends {
    /// `None` if `expr` may give a value that it has neither built nor had from a known function.
    pub(super) fn of(expr: &mut Expr, may_nest: bool) -> Option<Ends> {
        let mut ends = Ends::default();
        let width = |field: &Expr| match field {
            Expr::Operation(Operation::Block(Tag::FIRST), parts, _)
                if may_nest && parts.len() > 1 =>
            {
                Some(parts.len())
            }
            _ => None,
        };
        let are_known = all_ends(expr, &mut |end| match end {
            Expr::Int(0..) => {
                ends.layout.has_constants = true;
                true
            }
            Expr::Operation(Operation::Block(tag), fields, _)
                if *tag < Tag::LABELLED && fields.len() <= Vm::MOST_PARTS =>
            {
                // A constructor with more fields is likelier to be a tree's, whose children are kept.
                let fields = fields.iter().map(|field| width(field).filter(|_| fields.len() == 1));
                ends.layout.add(&Form { tag: *tag, fields: fields.collect() })
            }
            Expr::Operation(Operation::Call(id), ..) => {
                ends.callees.push(*id);
                true
            }
            _ => false,
        });
        are_known.then_some(ends)
    }
}

impl Form {
    fn width(&self) -> usize {
        self.fields.iter().map(|field| field.unwrap_or(1)).sum()
    }
}

impl Layout {
    const MOST_FORMS: usize = 4;

    /// Says whether there is still a layout.
    fn add(&mut self, form: &Form) -> bool {
        let Some(own) = self.forms.iter_mut().find(|own| own.tag == form.tag) else {
            self.forms.push(form.clone());
            return self.forms.len() <= Layout::MOST_FORMS;
        };
        for (own, other) in own.fields.iter_mut().zip(&form.fields) {
            *own = own.filter(|_| own == other);
        }
        own.fields.len() == form.fields.len()
    }

    pub(super) fn merge(&mut self, other: &Layout) -> bool {
        self.has_constants |= other.has_constants;
        other.forms.iter().all(|form| self.add(form))
    }

    pub(super) fn has_cases(&self) -> bool {
        self.has_constants || self.forms.len() > 1
    }

    /// The number of parts, if it has any block and they are few enough.
    pub(super) fn width(&self) -> Option<usize> {
        let width = usize::from(self.has_cases()) + self.forms.iter().map(Form::width).max()?;
        (width <= Vm::MOST_PARTS).then_some(width)
    }

    /// The parts of a constant or of a new block, in the order of their evaluation.
    pub(super) fn parts_of(&self, end: Expr) -> Vec<Expr> {
        let Expr::Operation(Operation::Block(tag), fields, _) = end else { return vec![end] };
        let mut parts = Vec::from_iter(self.has_cases().then(|| Expr::Int(case_of(tag))));
        let widths = self.forms.iter().filter(|form| form.tag == tag).flat_map(|form| &form.fields);
        for (field, width) in fields.into_iter().zip(widths) {
            match (field, width) {
                (Expr::Operation(_, inner, _), Some(_)) => parts.extend(inner),
                (field, _) => parts.push(field),
            }
        }
        parts
    }
}
