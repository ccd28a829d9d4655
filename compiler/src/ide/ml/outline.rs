//! Lists what a file defines.

use super::Writer;
use crate::base::bounds::deep_or_default;
use crate::base::source::Span;
use crate::base::{Named, meter};
use crate::ml::syntax::module::ModuleExpr;
use crate::ml::syntax::tree::{
    Clause, ConstructorDeclaration, Item, PatternKind, TypeBody, TypeDeclaration,
};
use crate::survey::{NameKind, Symbol};

fn plain(Named { name, span }: &Named, kind: NameKind, last: Span) -> Symbol<Span> {
    Symbol::new(name, kind, String::new(), *span, last)
}

impl Writer<'_> {
    pub(super) fn symbols<'i>(
        &mut self,
        items: impl IntoIterator<Item = &'i Item>,
    ) -> Vec<Symbol<Span>> {
        let mut symbols = Vec::new();
        for item in items.into_iter().take_while(|_| meter::spend(8)) {
            match item {
                Item::Let(definition) => {
                    definition.clauses.iter().for_each(|clause| self.values(*clause, &mut symbols))
                }
                Item::Types { declarations, .. } => {
                    symbols.extend(declarations.iter().map(|own| self.type_symbol(own)))
                }
                Item::Exception(case) => symbols.push(self.constructor(case)),
                Item::ExceptionAlias(name, path) => {
                    symbols.push(plain(name, NameKind::Constructor, path.span))
                }
                Item::Module(name, body) => symbols.push(Symbol {
                    members: self.items_of(body),
                    ..plain(name, NameKind::Module, body.span)
                }),
                Item::ModuleType(name, _) => {
                    symbols.push(plain(name, NameKind::Signature, name.span))
                }
                Item::Include(body) => symbols.extend(self.items_of(body)),
                Item::Expression(_) | Item::Open(_) => {}
            }
        }
        symbols
    }

    fn items_of(&mut self, module: &ModuleExpr) -> Vec<Symbol<Span>> {
        deep_or_default(|| self.symbols(module.items()))
    }

    fn values(&mut self, Clause { pattern, value }: Clause, symbols: &mut Vec<Symbol<Span>>) {
        let tree = self.tree;
        let mut pending = vec![pattern];
        while let Some(pattern) = pending.pop().filter(|_| meter::spend(4)) {
            pending.extend(tree[pattern].kind.children().into_iter().rev());
            let (name, place) = match &tree[pattern].kind {
                PatternKind::Variable(name) => (name, tree[pattern].span),
                PatternKind::Alias(_, named) => (&named.name, named.span),
                _ => continue,
            };
            let ty = self.typing[pattern].ty;
            let (kind, detail) = (self.kind_of_value(ty), self.type_on_a_line(ty, place));
            symbols.push(Symbol::new(name, kind, detail, place, tree[value].span));
        }
    }

    fn constructor(&self, case: &ConstructorDeclaration) -> Symbol<Span> {
        let last = case.arguments.last().map_or(case.name.span, |last| self.tree[*last].span);
        plain(&case.name, NameKind::Constructor, last)
    }

    fn type_symbol(&self, TypeDeclaration { name, body, .. }: &TypeDeclaration) -> Symbol<Span> {
        let members: Vec<_> = match body {
            TypeBody::Variant(cases) => cases.iter().map(|case| self.constructor(case)).collect(),
            TypeBody::Record(fields) => fields
                .iter()
                .map(|own| plain(&own.label, NameKind::Field, self.tree[own.ty].span))
                .collect(),
            TypeBody::Alias(ty) => return plain(name, NameKind::Type, self.tree[*ty].span),
            TypeBody::Abstract => Vec::new(),
        };
        let last = members.last().map_or(name.span, |last| last.extent);
        Symbol { members, ..plain(name, NameKind::Type, last) }
    }
}
