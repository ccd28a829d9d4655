//! The Rust type for each type of a script, and the code that converts between the two.
//!
//! Conversions are expressions that may use `?`. They are composed from the runtime's `convert`.

mod declared;
mod facts;
mod functions;
mod lending;
mod receive;
mod rust_type;
mod send;
mod variables;

use std::collections::{BTreeMap, BTreeSet, HashMap};

pub(crate) use functions::Parameter;
use microcaml_compiler::source::Span;
use microcaml_compiler::{
    DeclarationId, Definition, HostProblem, Name, Node, Signature, Type, Types,
};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::script::typed::{Errors, Typed};

/// rustc gives up on types and expressions that nest much deeper.
const DEEPEST_TYPE: usize = 32;
const LARGEST_TYPE: usize = 2_000;
/// The standard traits stop at tuples of this many items.
const WIDEST_TUPLE: usize = 12;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Form {
    Expression,
    Module,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    ToScript,
    ToRust,
}

/// A script type, sorted by what it is in Rust.
enum Sort {
    /// Its name in the runtime's `send` and `receive`, and its Rust type.
    Scalar(&'static str, &'static str),
    String,
    List(Type),
    Array(Type),
    Option(Type),
    Result(Type, Type),
    Tuple(Vec<Type>),
    Record(Vec<(Name, Type)>),
    Declared(DeclarationId, Vec<Type>),
    Function,
    Variable(Type),
    /// It has no Rust form, and crosses as a `Handle`.
    Opaque(DeclarationId, Vec<Type>),
}

/// A part of a value, as the path of a failed conversion names it.
#[derive(Clone, Copy)]
enum Member<'n> {
    Field(&'n str),
    Case(&'n str),
    Part(usize),
}

/// What a type variable stands for in the code being written.
#[derive(Clone)]
enum Variable {
    /// A parameter of a declared type. Its conversion is the function of this name.
    Parameter(Ident, Ident),
    /// A generic parameter of a module's function.
    Generic(Ident),
    /// Left for rustc to infer, through the `Variable` of this name.
    Inferred(Ident),
    /// An opaque type that captures give and take, through the `ObjectVariable` of this name.
    Object(Ident),
}

pub(crate) struct Converter<'a> {
    pub(crate) typed: Typed<'a>,
    pub(crate) form: Form,
    /// Any other variable is one that nothing fixes, and stands for `()`.
    variables: HashMap<Type, Variable>,
    /// The declared types that conversions have mentioned.
    mentioned: BTreeSet<DeclarationId>,
    /// The struct for each set of labels that a structural record has.
    records: BTreeMap<Vec<Name>, Ident>,
    facts: facts::Facts,
    has_handles: bool,
}

impl<'a> Converter<'a> {
    pub(crate) fn new(mut typed: Typed<'a>, form: Form) -> Converter<'a> {
        let facts = facts::Facts::of(typed.compiler.types());
        Converter {
            typed,
            form,
            variables: HashMap::new(),
            mentioned: BTreeSet::new(),
            records: BTreeMap::new(),
            facts,
            has_handles: false,
        }
    }

    pub(crate) fn types(&mut self) -> &mut Types {
        self.typed.compiler.types()
    }

    /// The path of an item that the expansion defines.
    fn item(&self, name: &Ident) -> TokenStream {
        if self.form == Form::Module { quote!(__microcaml::#name) } else { quote!(#name) }
    }

    fn sort(&mut self, ty: Type) -> Sort {
        use DeclarationId as D;
        match self.types().view(ty) {
            Node::Variable(_) => Sort::Variable(self.types().expand(ty)),
            Node::Arrow(..) => Sort::Function,
            Node::Tuple(items) => Sort::Tuple(items.to_vec()),
            Node::Record(fields, _) => Sort::Record(fields.to_vec()),
            Node::Named(D::INT | D::INT64 | D::NATIVEINT, _) => Sort::Scalar("int", "i64"),
            Node::Named(D::FLOAT, _) => Sort::Scalar("float", "f64"),
            Node::Named(D::BOOL, _) => Sort::Scalar("bool", "bool"),
            Node::Named(D::CHAR, _) => Sort::Scalar("char", "char"),
            Node::Named(D::UNIT, _) => Sort::Scalar("unit", ""),
            Node::Named(D::STRING, _) => Sort::String,
            Node::Named(D::LIST, item) => Sort::List(item[0]),
            Node::Named(D::ARRAY, item) => Sort::Array(item[0]),
            Node::Named(D::OPTION, item) => Sort::Option(item[0]),
            Node::Named(D::RESULT, sides) => Sort::Result(sides[0], sides[1]),
            Node::Named(id, arguments) if self.facts.has_rust_form(id) => {
                Sort::Declared(id, arguments.to_vec())
            }
            Node::Named(id, arguments) => Sort::Opaque(id, arguments.to_vec()),
        }
    }

    /// `conversion`, of a `member` of type `ty`, such that its failure names that member.
    fn named(&mut self, member: Member, ty: Type, conversion: TokenStream) -> TokenStream {
        match self.sort(ty) {
            Sort::Scalar("bool" | "unit", _) | Sort::Function => conversion,
            _ => self.within(member, conversion),
        }
    }

    fn within(&self, member: Member, conversion: TokenStream) -> TokenStream {
        let runtime = self.typed.runtime;
        let (function, name) = match member {
            Member::Field(name) => (quote!(in_field), quote!(#name)),
            Member::Case(name) => (quote!(in_case), quote!(#name)),
            Member::Part(index) => (quote!(in_part), quote!(#index)),
        };
        quote!(#runtime::convert::#function(#name, || ::core::result::Result::Ok(#conversion))?)
    }

    /// The types directly inside `ty`, not counting a record's row.
    fn parts(&mut self, ty: Type) -> Vec<Type> {
        match self.types().view(ty) {
            Node::Record(fields, _) => fields.iter().map(|(_, ty)| *ty).collect(),
            node => node.children(),
        }
    }

    /// Whether `test` holds of `ty` or of a type inside it.
    fn any_part(&mut self, ty: Type, test: fn(&Sort) -> bool) -> bool {
        test(&self.sort(ty)) || self.parts(ty).into_iter().any(|part| self.any_part(part, test))
    }

    pub(crate) fn gives_function(&mut self, ty: Type) -> bool {
        self.any_part(ty, |sort| matches!(sort, Sort::Function))
    }

    /// Whether the script may run after the expansion has ended.
    pub(crate) fn runs_later(&mut self) -> bool {
        self.form == Form::Module || self.typed.gives_function()
    }

    pub(crate) fn is_result(&mut self, ty: Type) -> bool {
        matches!(self.sort(ty), Sort::Result(..))
    }

    /// The parameters that a function has in Rust, where a lone `()` is none.
    pub(crate) fn rust_parameters<'p>(&mut self, parameters: &'p [Type]) -> &'p [Type] {
        if matches!(parameters, [only] if matches!(self.sort(*only), Sort::Scalar("unit", _))) {
            &[]
        } else {
            parameters
        }
    }

    /// Every other method may take it that a type has passed this.
    pub(crate) fn check_size(&mut self, ty: Type, span: Span) -> Result<(), Errors> {
        let mut pending = vec![(ty, 0)];
        let mut size = 0;
        while let Some((part, depth)) = pending.pop() {
            size += 1;
            if depth > DEEPEST_TYPE || size > LARGEST_TYPE {
                let ty =
                    self.typed.compiler.type_text(ty).chars().take(60).collect::<String>() + "…";
                let reason = "a type that crosses may have 2,000 parts, nested 32 deep";
                return Err(self.typed.host_error(HostProblem::CannotCross { ty, reason }, span));
            }
            let Signature { parameters, result } = self.types().uncurry(part);
            let parts = if parameters.is_empty() {
                self.parts(part)
            } else {
                [parameters, vec![result]].concat()
            };
            pending.extend(parts.into_iter().map(|part| (part, depth + 1)));
        }
        Ok(())
    }

    /// Why a capture's data of type `ty` cannot go in `direction`, if it cannot.
    pub(crate) fn obstacle(&mut self, ty: Type, direction: Direction) -> Option<&'static str> {
        const UNBOUND: &str = "say which Rust type it is: declare it as `type t = $RustType = …`";
        let parts = match self.sort(ty) {
            Sort::Function => {
                return Some(
                    "a function can be captured or passed as an argument, but not inside other data",
                );
            }
            Sort::Opaque(DeclarationId::HASHTBL, sides) => sides,
            Sort::Opaque(id, _) if id >= DeclarationId::FIRST_DECLARED => {
                return Some("say which Rust type it is: declare it as `type t = $RustType`");
            }
            Sort::Opaque(DeclarationId::REF, _) => {
                return Some("a reference can only be captured as `$(&mut …)`");
            }
            Sort::Opaque(..) => {
                return Some("buffers, queues, stacks and exceptions have no Rust form");
            }
            Sort::Record(_) if direction == Direction::ToRust => return Some(UNBOUND),
            Sort::Declared(id, arguments)
                if self.is_read_by_field(id) && direction == Direction::ToScript =>
            {
                self.field_types(id, &arguments).into_iter().map(|(_, ty)| ty).collect()
            }
            Sort::Declared(id, _)
                if self.types()[id].host.is_none() && self.form == Form::Expression =>
            {
                return Some(UNBOUND);
            }
            _ => self.parts(ty),
        };
        parts.into_iter().find_map(|part| self.obstacle(part, direction))
    }

    /// Whether a capture of the declared type `id` can be any struct that has its fields.
    fn is_read_by_field(&mut self, id: DeclarationId) -> bool {
        let is_recursive = self.facts.is_recursive(id);
        let declaration = &self.types()[id];
        matches!(declaration.definition, Definition::Record(_))
            && declaration.host.is_none()
            && !is_recursive
    }

    fn field_types(&mut self, id: DeclarationId, arguments: &[Type]) -> Vec<(Name, Type)> {
        let types = self.types();
        types[id]
            .fields()
            .to_vec()
            .into_iter()
            .map(|field| (field.name, types.specialize(id, arguments, field.ty)))
            .collect()
    }
}
