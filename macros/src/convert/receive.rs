//! Code that converts a script's value for Rust.

use microcaml_compiler::{DeclarationId, Rep, Type};
use microcaml_runtime::Label;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::rust_type::Place;
use super::send::WIDEST_CHECKED_TUPLE;
use super::{Converter, Member, Sort, Variable};
use crate::names::{self, local};

/// What a converted value is for.
#[derive(Clone, Copy)]
pub(super) enum Target<'t> {
    /// A result, whose functions become closures that keep this `Rc<Session>` alive.
    Result(&'t TokenStream),
    /// Data of the type that `Place::Data` gives.
    Data,
    /// A field of a type that the expansion defines, which may need a box.
    Field,
    /// A place of the user's, whose type rustc infers. A wrong one is reported here.
    Host(Span),
}

/// The converted parts of one value.
pub(super) struct Siblings {
    /// Statements that must come first.
    pub(super) before: TokenStream,
    pub(super) values: Vec<TokenStream>,
}

/// `value`, after `statements` if there are any.
pub(super) fn after(statements: &TokenStream, value: TokenStream) -> TokenStream {
    if statements.is_empty() { value } else { quote!({ #statements #value }) }
}

impl Target<'_> {
    fn span(self) -> Span {
        if let Target::Host(span) = self { span } else { Span::mixed_site() }
    }
}

impl Converter<'_> {
    /// Converts the variable `result`, which holds a call's result as `rep`.
    pub(crate) fn result(
        &mut self,
        ty: Type,
        result: &Ident,
        rep: Rep,
        session: &TokenStream,
    ) -> TokenStream {
        let runtime = self.typed.runtime;
        let target = Target::Result(session);
        match (self.sort(ty), rep) {
            (Sort::Scalar(name, _), Rep::Int | Rep::Float) => {
                self.receive_with(ty, name, quote!(#result), target)
            }
            (_, Rep::Boxed) => self.receive(ty, &quote!((&#result)), target),
            _ => self.receive(ty, &quote!((&#runtime::Value::int(#result))), target),
        }
    }

    /// The runtime's function `name`, told its type unless that is the user's.
    fn receive_with(
        &mut self,
        ty: Type,
        name: &str,
        argument: TokenStream,
        target: Target,
    ) -> TokenStream {
        let span = target.span();
        let runtime = self.typed.runtime_at(span);
        let function = format_ident!("{name}", span = span);
        let rust_type = (!matches!(target, Target::Host(_) | Target::Field) && name != "unit")
            .then(|| self.rust_type(ty, Place::Data))
            .into_iter();
        quote_spanned!(span=> #runtime::convert::receive::#function #(::<#rust_type>)* (#argument)?)
    }

    fn receiver(&mut self, ty: Type, target: Target) -> TokenStream {
        let item = local("item");
        let runtime = self.typed.runtime;
        let value = self.receive(ty, &quote!(#item), target);
        quote!(|#item: &#runtime::Value| ::core::result::Result::Ok(#value))
    }

    /// Whether a Rust value for `ty` can be too deep to drop on an ordinary stack.
    pub(crate) fn may_be_deep(&mut self, ty: Type) -> bool {
        match self.sort(ty) {
            Sort::Variable(_) => true,
            Sort::Declared(id, arguments) => {
                self.facts.may_be_deep(id) || arguments.into_iter().any(|ty| self.may_be_deep(ty))
            }
            Sort::Function | Sort::Opaque(..) => false,
            _ => self.parts(ty).into_iter().any(|part| self.may_be_deep(part)),
        }
    }

    /// A statement that makes `name` a `Pending` for the conversion `value`.
    pub(super) fn pending(&self, name: &Ident, value: &TokenStream) -> TokenStream {
        let runtime = self.typed.runtime;
        quote! {
            #[allow(unused_mut)]
            let mut #name = #runtime::convert::Pending::of(|| ::core::result::Result::Ok(#value))?;
        }
    }

    /// Converts each `&Value` as its type. A deep one waits safely while a later one may still fail.
    pub(super) fn receive_all(
        &mut self,
        parts: Vec<(Option<Member>, Type, TokenStream)>,
        target: Target,
    ) -> Siblings {
        let must_wait = parts.iter().rev().skip(1).any(|(_, ty, _)| self.may_be_deep(*ty));
        let mut before = TokenStream::new();
        let mut values = Vec::new();
        for (index, (member, ty, value)) in parts.iter().enumerate() {
            let mut value = self.receive(*ty, value, target);
            if let Some(member) = member {
                value = self.named(*member, *ty, value);
            }
            let name = local(format_args!("pending{index}"));
            before.extend(must_wait.then(|| self.pending(&name, &value)));
            values.push(if must_wait { quote!(#name.take()) } else { value });
        }
        Siblings { before, values }
    }

    /// The Rust value for `value`, which is a `&Value`.
    pub(super) fn receive(&mut self, ty: Type, value: &TokenStream, target: Target) -> TokenStream {
        let runtime = &self.typed.runtime_at(target.span());
        let (function, parts) = match (self.sort(ty), target) {
            (Sort::Scalar("float", _), _) => {
                return self.receive_with(ty, "float", quote!(#value.as_float()), target);
            }
            (Sort::Scalar(name, _), _) => {
                return self.receive_with(ty, name, quote!(#value.as_int()), target);
            }
            (Sort::String, _) => return self.receive_with(ty, "string", value.clone(), target),
            (Sort::List(item) | Sort::Array(item), _) => ("items", vec![item]),
            (Sort::Option(item), _) => ("option", vec![item]),
            (Sort::Result(ok, error), _) => ("result", vec![ok, error]),
            (Sort::Opaque(DeclarationId::HASHTBL, sides), Target::Host(_)) => {
                let item = local("item");
                let pair = self.receive_tuple(&sides, &quote!(#item), target);
                let pair = quote!(|#item: &#runtime::Value| ::core::result::Result::Ok(#pair));
                return self
                    .wrapped(quote!(#runtime::convert::receive::bindings(#value, #pair)?), target);
            }
            (Sort::Tuple(items), _) => {
                let tuple = self.receive_tuple(&items, value, target);
                return if items.len() > WIDEST_CHECKED_TUPLE {
                    tuple
                } else {
                    self.wrapped(tuple, target)
                };
            }
            (Sort::Record(fields), _) => {
                let record =
                    self.record_struct(fields.iter().map(|(label, _)| label.clone()).collect());
                let names = fields.iter().map(|(label, _)| names::member(label));
                let parts = fields.iter().map(|(label, ty)| {
                    let Label(number) = Label::of(label);
                    (
                        Some(Member::Field(label)),
                        *ty,
                        quote!(#runtime::convert::receive::select(#value, #number)),
                    )
                });
                let Siblings { before, values } = self.receive_all(parts.collect(), target);
                return after(&before, quote!(#record { #(#names: #values),* }));
            }
            (Sort::Declared(id, arguments), _) => {
                let function = self.conversion_path("receive", id);
                let receivers =
                    self.facts.used_arguments(id, &arguments).into_iter().map(|argument| {
                        self.own_conversion(argument).unwrap_or_else(|| {
                            let receiver = self.receiver(argument, target);
                            quote!(&#receiver)
                        })
                    });
                let converted = quote!(#function(#value #(, #receivers)*));
                let span = target.span();
                return if let Target::Host(_) | Target::Field = target {
                    quote_spanned!(span=> #runtime::convert::receive::held(#converted)?)
                } else {
                    quote!(#converted?)
                };
            }
            (Sort::Function, Target::Result(session)) => return self.closure(ty, value, session),
            (Sort::Function | Sort::Opaque(..), _) => return self.receive_handle(ty, value),
            (Sort::Variable(variable), _) => {
                return match self.variables.get(&variable) {
                    Some(Variable::Parameter(_, convert)) => quote!(#convert(#value)?),
                    Some(Variable::Inferred(name) | Variable::Object(name)) => {
                        quote!(#name.receive(#value)?)
                    }
                    Some(Variable::Generic(name)) => {
                        quote!(<#name as #runtime::convert::Plain>::receive(#value)?)
                    }
                    None => quote!(()),
                };
            }
        };
        let function = format_ident!("{function}");
        let parts = parts.into_iter().map(|part| self.receiver(part, target));
        let core = quote!(#runtime::convert::receive::#function(#value #(, #parts)*)?);
        self.wrapped(core, target)
    }

    /// The user's type may be anything that is made from `core`, such as a set from a `Vec`.
    fn wrapped(&self, core: TokenStream, target: Target) -> TokenStream {
        let Target::Host(span) = target else { return core };
        let runtime = self.typed.runtime_at(span);
        quote_spanned!(span=> #runtime::convert::receive::wrapped(#core)?)
    }

    fn receive_tuple(
        &mut self,
        items: &[Type],
        value: &TokenStream,
        target: Target,
    ) -> TokenStream {
        let part = |(index, ty): (usize, &Type)| {
            (Some(Member::Part(index)), *ty, quote!(#value.field(#index)))
        };
        let Siblings { before, values } =
            self.receive_all(items.iter().enumerate().map(part).collect(), target);
        after(&before, quote!((#(#values),*)))
    }

    fn receive_handle(&mut self, ty: Type, value: &TokenStream) -> TokenStream {
        let handle = self.fixed_type(ty);
        quote!(<#handle>::receive(#value)?)
    }

    /// The Rust type of `ty` as data. Inside a handle nothing would tell rustc what a variable is,
    /// so there it is `()`.
    pub(super) fn fixed_type(&mut self, ty: Type) -> TokenStream {
        let all = self.variables.clone();
        if matches!(self.sort(ty), Sort::Function | Sort::Opaque(..)) {
            self.variables.retain(|_, variable| {
                !matches!(variable, Variable::Inferred(_) | Variable::Object(_))
            });
        }
        let rust_type = self.rust_type(ty, Place::Data);
        self.variables = all;
        rust_type
    }
}
