//! Types as the checker's messages show them.

use super::Checker;
use super::context::Context;
use crate::types::Type;
use crate::types::print::{Names, Printer};

/// A message shows this many nodes of a type.
const SHOWN_NODES: usize = 24;

impl Checker<'_> {
    pub(crate) fn show(&self, ty: Type) -> String {
        self.context.show(ty)
    }

    /// With `'_a` for each variable that is not quantified, as the toplevel writes a weak one.
    pub(super) fn show_weak(&self, ty: Type) -> String {
        let types = &self.context.types;
        let mut names = Names::default();
        let weak = types.variables_of(ty).into_iter().filter(|own| !types.is_generic(*own));
        weak.zip('a'..='z').for_each(|(own, letter)| names.give(own, format!("_{letter}")));
        self.show_with(&mut names, [ty]).concat()
    }

    /// Prints types that will be read together, so that their variables agree.
    pub(crate) fn show_all(&self, types: impl IntoIterator<Item = Type>) -> Vec<String> {
        self.show_with(&mut Names::default(), types)
    }

    pub(crate) fn show_with(
        &self,
        names: &mut Names,
        types: impl IntoIterator<Item = Type>,
    ) -> Vec<String> {
        self.context.show_with(names, &Vec::from_iter(types))
    }
}

impl Context {
    pub(crate) fn show(&self, ty: Type) -> String {
        self.show_with(&mut Names::default(), &[ty]).concat()
    }

    fn show_with(&self, names: &mut Names, types: &[Type]) -> Vec<String> {
        let mut printer = Printer::new(&self.types, names, self.language);
        let hiders = |id| self.scope.hiders(&self.types, id);
        printer.budget = SHOWN_NODES;
        printer.hiders = &hiders;
        types.iter().for_each(|ty| printer.prepare(*ty));
        types.iter().map(|ty| printer.print(*ty)).collect()
    }
}
