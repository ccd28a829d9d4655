//! The part of the tree that is about modules and their signatures.

use std::rc::Rc;

use super::tree::{Item, Path, TypeDeclaration, TypeExprId};
use crate::base::bounds::deep_or_default;
use crate::base::source::Span;
use crate::base::{Named, meter};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ModuleId(pub(super) u32);

#[derive(Debug)]
pub(crate) struct ModuleExpr {
    pub(crate) id: ModuleId,
    pub(crate) kind: ModuleKind,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum ModuleKind {
    Structure(Vec<Item>),
    Path(Vec<Named>),
    /// The body is shared with each place that lowers it, which may be in a later phrase.
    Functor(Option<FunctorParameter>, Rc<ModuleExpr>),
    /// `F ()` has no argument.
    Apply(Box<ModuleExpr>, Option<Box<ModuleExpr>>),
    Sealed(Box<ModuleExpr>, Box<ModuleType>),
}

#[derive(Debug)]
pub(crate) struct FunctorParameter {
    pub(crate) name: Named,
    pub(crate) ty: Box<ModuleType>,
    pub(crate) span: Span,
}

#[derive(Debug)]
pub(crate) enum ModuleType {
    Path(Path),
    Signature(Vec<Specification>),
    Functor(Option<FunctorParameter>, Box<ModuleType>),
    With(Box<ModuleType>, Box<Refinement>),
    Of(Box<ModuleExpr>),
}

/// An item of a signature.
#[derive(Debug)]
pub(crate) enum Specification {
    Value(Named, TypeExprId),
    Module(Named, ModuleType),
    Include(ModuleType, Span),
    /// One that is written as it is in a structure.
    Item(Item),
}

/// What follows `with`.
#[derive(Debug)]
pub(crate) struct Refinement {
    /// The type or module of the signature that it is about.
    pub(crate) path: Path,
    pub(crate) value: Refined,
    /// With `:=`, that item leaves the signature.
    pub(crate) removes: bool,
}

#[derive(Debug)]
pub(crate) enum Refined {
    Type(TypeDeclaration),
    Module(ModuleExpr),
}

impl ModuleExpr {
    /// It and the modules that it is made of, short of those inside a structure.
    pub(crate) fn parts(&self) -> impl Iterator<Item = &ModuleExpr> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let module = pending.pop().filter(|_| meter::spend(2))?;
            match &module.kind {
                ModuleKind::Structure(_) | ModuleKind::Path(_) => {}
                ModuleKind::Functor(_, body) => pending.push(body),
                ModuleKind::Sealed(inner, _) => pending.push(inner),
                ModuleKind::Apply(functor, argument) => {
                    pending.extend(argument.as_deref().into_iter().chain([&**functor]))
                }
            }
            Some(module)
        })
    }

    /// The outermost items in it.
    pub(crate) fn items(&self) -> impl Iterator<Item = &Item> {
        self.parts().flat_map(|part| match &part.kind {
            ModuleKind::Structure(items) => &items[..],
            _ => &[],
        })
    }
}

impl Item {
    pub(crate) fn module(&self) -> Option<&ModuleExpr> {
        match self {
            Item::Module(_, module) | Item::Open(module) | Item::Include(module) => Some(module),
            _ => None,
        }
    }

    pub(crate) fn applies_functor(&self) -> bool {
        self.module().is_some_and(|module| {
            module.parts().any(|part| matches!(part.kind, ModuleKind::Apply(..)))
                || module
                    .items()
                    .any(|item| meter::spend(1) && deep_or_default(|| item.applies_functor()))
        })
    }
}
