//! What stays from one checked program to the next: types, bindings and the scope.

use std::rc::Rc;

use foldhash::HashMap;
use microcaml_runtime::library::Primitive;

use super::host::KnownHost;
use super::scope::Scope;
use crate::base::host::HostPath;
use crate::base::source::Span;
use crate::base::{Language, Name};
use crate::types::print::WeakNames;
use crate::types::{self, Constructor, DeclarationId, Type, Types};

/// A variable that some pattern binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct BindingId(pub(crate) u32);

pub(crate) struct Binding {
    pub(crate) name: Name,
    pub(crate) ty: Type,
    pub(crate) is_polymorphic: bool,
    /// Whether the value restriction kept it from being as polymorphic as its type.
    pub(crate) is_restricted: bool,
    pub(crate) kind: BindingKind,
    pub(crate) span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BindingKind {
    Parameter,
    Case,
    Let,
    /// A `let rec`, seen from inside its own definition.
    Recursive,
    TopLevel,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ConstructorId {
    Variant(DeclarationId, usize),
    Exception(u32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FieldId {
    pub(crate) record: DeclarationId,
    pub(crate) index: usize,
}

/// Something that a script needs from its host.
#[derive(Clone, Debug)]
pub struct Requirement {
    /// Its first mention.
    pub path: HostPath,
    /// The type that the script uses it at.
    pub ty: Type,
    /// The type that the host has for it, if that is known.
    pub(crate) offered: Option<Type>,
    /// Whether it is a function whose result the script throws away.
    pub is_discarded: bool,
    /// Whether the script writes to values of a type that is part of its own.
    pub may_change: bool,
}

/// Something that a program makes known, in the order of the source.
#[derive(Clone, Debug)]
pub(crate) enum Declared {
    Value(BindingId),
    Types(Vec<DeclarationId>),
    Exception(u32),
    Module(Name, Vec<Declared>),
    ModuleAlias(Name, String),
    /// What `include` brings of the library, under this name.
    Primitive(Name, &'static Primitive),
    /// A type that `include` brings, under this name.
    IncludedType(Name, DeclarationId),
    Expression(Type, Span),
}

pub(crate) struct Context {
    pub(crate) language: Language,
    pub(crate) types: Types,
    pub(crate) scope: Scope,
    pub(crate) bindings: Vec<Binding>,
    /// The program's own exceptions, under their qualified names.
    pub(crate) exceptions: Vec<Constructor>,
    pub(crate) weak_names: WeakNames,
    pub(crate) host: Option<Rc<KnownHost>>,
    /// The library's types, each parsed when it is first used.
    pub(super) signatures: HashMap<&'static str, Type>,
    pub(super) signatures_in_order: Vec<&'static Primitive>,
}

pub(crate) struct Checkpoint {
    types: types::Checkpoint,
    scope: usize,
    bindings: usize,
    exceptions: usize,
    signatures: usize,
}

impl Context {
    pub(crate) fn new(language: Language) -> Context {
        let mut types = Types::new();
        Context {
            language,
            exceptions: super::library::exceptions(&mut types),
            types,
            scope: Scope::new(language),
            bindings: Vec::new(),
            weak_names: WeakNames::default(),
            host: None,
            signatures: HashMap::default(),
            signatures_in_order: Vec::new(),
        }
    }

    pub(crate) fn binding(&self, id: BindingId) -> &Binding {
        &self.bindings[id.0 as usize]
    }

    pub(super) fn binding_mut(&mut self, id: BindingId) -> &mut Binding {
        &mut self.bindings[id.0 as usize]
    }

    pub(crate) fn constructor(&self, id: ConstructorId) -> &Constructor {
        match id {
            ConstructorId::Variant(declaration, index) => {
                &self.types[declaration].constructors()[index]
            }
            ConstructorId::Exception(number) => &self.exceptions[number as usize],
        }
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        Checkpoint {
            types: self.types.checkpoint(),
            scope: self.scope.depth(),
            bindings: self.bindings.len(),
            exceptions: self.exceptions.len(),
            signatures: self.signatures_in_order.len(),
        }
    }

    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.types.roll_back(checkpoint.types);
        self.scope.leave(checkpoint.scope);
        self.bindings.truncate(checkpoint.bindings);
        self.exceptions.truncate(checkpoint.exceptions);
        for primitive in self.signatures_in_order.drain(checkpoint.signatures..) {
            self.signatures.remove(primitive.signature);
        }
    }

    pub(crate) fn commit(&mut self, checkpoint: Checkpoint) {
        self.types.commit(checkpoint.types);
    }

    /// Keeps all that was inferred, but takes the new names out of scope.
    pub(crate) fn commit_unnamed(&mut self, checkpoint: Checkpoint) {
        self.scope.leave(checkpoint.scope);
        self.commit(checkpoint);
    }
}
