//! Code for a capture that is more than a copy: an array that is read in place, and a `$(&mut …)`
//! that gets the script's writes.

use microcaml_compiler::{DeclarationId, Loan, Name, Rep, Type};
use microcaml_runtime::Label;
use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::receive::Target;
use super::{Converter, Direction, Member, Sort};
use crate::names::{self, local};

/// A Rust value, and the script's value that was made from it.
struct Pair {
    ty: Type,
    /// A `&mut` to the former.
    own: TokenStream,
    /// A `&Value`.
    value: TokenStream,
    /// Where rustc is to report a Rust value of the wrong type.
    span: Span,
}

impl Converter<'_> {
    /// An `Answer` to the `request` in scope, about the part behind `reference`, `depth` indices down.
    pub(crate) fn answer(
        &mut self,
        ty: Type,
        reference: &TokenStream,
        loan: &Loan,
        depth: usize,
        span: Span,
    ) -> TokenStream {
        let runtime = self.typed.runtime_at(span);
        let request = local("request");
        let is_read = loan.depths.contains(&depth) || depth == 0 && !loan.depths.is_empty();
        let whole = match is_read.then(|| self.capture(ty, reference, Rep::Boxed, span)) {
            Some(value) => quote!(::core::result::Result::Ok(::core::option::Option::Some(#value))),
            None => quote!(::core::result::Result::Ok(::core::option::Option::None)),
        };
        let Sort::Array(item) = self.sort(ty) else { return whole };
        let mut inner = local("_item");
        inner.set_span(span);
        let answer = self.answer(item, &quote!(#inner), loan, depth + 1, span);
        let descend = quote_spanned!(span=> (#runtime::convert::lent::descend)(#reference, #request, |#inner, #request| #answer));
        quote!(if #request.has_arrived() { #whole } else { #descend })
    }

    /// What a reference holds, if `ty` is one.
    pub(crate) fn referent(&mut self, ty: Type) -> Option<Type> {
        if let Sort::Opaque(DeclarationId::REF, content) = self.sort(ty) {
            Some(content[0])
        } else {
            None
        }
    }

    /// Statements that write to what `own` refers to all that the `changes` in scope has seen.
    pub(crate) fn write_back(&mut self, ty: Type, own: TokenStream, span: Span) -> TokenStream {
        let changes = local("changes");
        let root = quote!((&#changes.root));
        match self.referent(ty) {
            Some(ty) => {
                let pair = Pair { ty, own, value: quote!((&#root.record_field(0))), span };
                self.update(&pair, Some(quote!(#changes.is_new(#root, 0))))
            }
            None => self.update(&Pair { ty, own, value: root, span }, None),
        }
    }

    /// `is_new` says whether the script has put another value there, where it can have.
    fn update(&mut self, pair: &Pair, is_new: Option<TokenStream>) -> TokenStream {
        let in_place = self.update_parts(pair);
        let Some(is_new) = is_new else { return in_place };
        let replace = self.replace(pair);
        quote!(if #is_new { #replace } else { #in_place })
    }

    fn replace(&mut self, Pair { ty, own, value, span }: &Pair) -> TokenStream {
        let runtime = self.typed.runtime;
        if self.obstacle(*ty, Direction::ToRust).is_some() {
            let what = "a record or a variant whose Rust type it has not named, as `type t = $Rust = …` does";
            return quote!(::core::result::Result::<(), _>::Err(#runtime::convert::Changes::cannot_replace(#what))?;);
        }
        let received = self.receive(*ty, value, Target::Host(*span));
        quote_spanned!(*span=> *#own = #received;)
    }

    fn update_parts(&mut self, pair @ Pair { ty, own, value, span }: &Pair) -> TokenStream {
        let runtime = self.typed.runtime;
        let changes = local("changes");
        let [inner, item, is_new] = ["_own", "_item", "_is_new"].map(local);
        let inner_pair = |ty| Pair { ty, own: quote!(#inner), value: quote!(#item), span: *span };
        let may_be_mutable =
            |sort: &Sort| matches!(sort, Sort::Array(_) | Sort::Declared(..) | Sort::Opaque(..));
        match self.sort(*ty) {
            _ if !self.any_part(*ty, may_be_mutable) => TokenStream::new(),
            sort @ (Sort::Array(element) | Sort::List(element)) => {
                let update = self.update(
                    &inner_pair(element),
                    matches!(sort, Sort::Array(_)).then(|| quote!(#is_new)),
                );
                let each =
                    quote!(|#inner, #item, #is_new| { #update ::core::result::Result::Ok(()) });
                if update.is_empty() {
                    update
                } else {
                    quote_spanned!(*span=> #changes.items(#own, #value, #each)?;)
                }
            }
            Sort::Option(content) => {
                let update = self.update(&inner_pair(content), None);
                quote!(if let (::core::option::Option::Some(#inner), [#item]) = (::core::option::Option::as_mut(#own), #value.fields()) { #update })
            }
            Sort::Tuple(items) => {
                let part = |(index, ty): (usize, Type)| {
                    let member = syn::Index { index: index as u32, span: *span };
                    let part = Pair {
                        ty,
                        own: quote!((&mut #own.#member)),
                        value: quote!(#value.field(#index)),
                        span: *span,
                    };
                    self.update_member(Member::Part(index), &part, None)
                };
                items.into_iter().enumerate().map(part).collect()
            }
            Sort::Record(fields) => {
                let field = |(label, ty): (Name, Type)| {
                    let Label(number) = Label::of(&label);
                    let value = quote!(#runtime::convert::receive::select(#value, #number));
                    self.update_member(Member::Field(&label), &pair.field(&label, ty, value), None)
                };
                fields.into_iter().map(field).collect()
            }
            Sort::Declared(id, arguments)
                if !self.types()[id].fields().is_empty() && !self.facts.is_recursive(id) =>
            {
                let fields = self.field_types(id, &arguments);
                let field = |(index, (label, ty)): (usize, (Name, Type))| {
                    let is_mutable = self.types()[id].fields()[index].is_mutable;
                    let is_new = is_mutable.then(|| quote!(#changes.is_new(#value, #index)));
                    let field = pair.field(&label, ty, quote!((&#value.record_field(#index))));
                    self.update_member(Member::Field(&label), &field, is_new)
                };
                fields.into_iter().enumerate().map(field).collect()
            }
            _ => {
                let replace = self.replace(pair);
                quote!(if #changes.touches(#value) { #replace })
            }
        }
    }

    fn update_member(
        &mut self,
        member: Member,
        pair: &Pair,
        is_new: Option<TokenStream>,
    ) -> TokenStream {
        let update = self.update(pair, is_new);
        if update.is_empty() {
            return update;
        }
        let named = self.within(member, quote!({ #update }));
        quote!(#named;)
    }
}

impl Pair {
    fn field(&self, label: &str, ty: Type, value: TokenStream) -> Pair {
        let Pair { own, span, .. } = self;
        let member = names::identifier(label, *span);
        Pair { ty, own: quote!((&mut #own.#member)), value, span: *span }
    }
}
