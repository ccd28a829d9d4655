//! Types as the checker's messages show them.

use super::Checker;
use crate::types::Type;
use crate::types::print::{Names, Printer};

/// A message shows this many nodes of a type. The part that differs is given apart.
const SHOWN_NODES: usize = 24;

impl Checker<'_> {
    pub(crate) fn show(&self, ty: Type) -> String {
        self.show_all([ty]).concat()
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
        let types: Vec<Type> = types.into_iter().collect();
        let mut printer = Printer::new(&self.context.types, names, self.context.language);
        let hiders = |id| self.context.scope.hiders(&self.context.types, id);
        printer.budget = SHOWN_NODES;
        printer.hiders = &hiders;
        types.iter().for_each(|ty| printer.prepare(*ty));
        types.iter().map(|ty| printer.print(*ty)).collect()
    }
}
