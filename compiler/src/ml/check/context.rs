//! What stays from one checked program to the next: types, bindings and the scope.

use std::rc::Rc;

use foldhash::HashMap;

use super::application::Application;
use super::host::KnownHost;
use super::notes::Notes;
use super::scope::{Entry, Functor, Meaning, Scope, Table, Template};
use super::written::Loaded;
use crate::base::bounds::deep_or_default;
use crate::base::host::HostPath;
use crate::base::source::Span;
use crate::base::{Language, Name, meter};
use crate::ml::problem::Namespace;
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
    /// Whether a signature or a functor stands between it and its definition.
    pub(crate) is_specified: bool,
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
#[derive(Clone)]
pub(crate) enum Declared {
    Value(BindingId),
    Types(Vec<DeclarationId>),
    Exception(u32),
    Module {
        name: Name,
        contents: Vec<Declared>,
        /// The name of the signature that seals it.
        signature: Option<Name>,
        /// Whether a functor of the library has made it, so that its values are not the script's own.
        is_from_library: bool,
    },
    Functor(Name, Rc<Functor>),
    ModuleType(Name, Rc<Template>),
    ModuleAlias(Name, String),
    /// What `include` brings of the library, under this name.
    Library(Name, Meaning),
    /// A type that `include` brings, under this name.
    IncludedType(Name, DeclarationId),
    Expression(Type, Span),
}

/// A module of the library, and a type as it is written there.
type Spelling = (&'static str, &'static str);

pub(crate) struct Context {
    pub(crate) language: Language,
    pub(crate) types: Types,
    pub(crate) scope: Scope,
    pub(crate) bindings: Vec<Binding>,
    /// The program's own exceptions, under their qualified names.
    pub(crate) exceptions: Vec<Constructor>,
    pub(crate) weak_names: WeakNames,
    pub(crate) host: Option<Rc<KnownHost>>,
    /// What is noted for an editor, if one is asking.
    pub(crate) notes: Option<Box<Notes>>,
    /// The functors that have been applied to named modules.
    pub(super) applications: Vec<Application>,
    /// The library's functors and signatures that have been named.
    pub(super) loaded: Vec<Loaded>,
    /// The library's types, each parsed when it is first used.
    pub(super) signatures: HashMap<Spelling, Type>,
    pub(super) signatures_in_order: Vec<Spelling>,
}

pub(crate) struct Checkpoint {
    types: types::Checkpoint,
    scope: usize,
    bindings: usize,
    exceptions: usize,
    signatures: usize,
    applications: usize,
    loaded: usize,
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
            notes: None,
            applications: Vec::new(),
            loaded: Vec::new(),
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

    /// A binding that no pattern makes, for a value whose definition is out of sight.
    pub(super) fn specify(&mut self, name: Name, ty: Type, span: Span) -> BindingId {
        let binding = Binding {
            name,
            ty,
            is_polymorphic: true,
            is_restricted: false,
            is_specified: true,
            kind: BindingKind::TopLevel,
            span,
        };
        meter::push(&mut self.bindings, binding);
        BindingId(self.bindings.len() as u32 - 1)
    }

    /// The type of a value.
    pub(crate) fn scheme_of(&mut self, meaning: &Meaning) -> Option<Type> {
        match meaning {
            Meaning::Value(id) => Some(self.binding(*id).ty),
            Meaning::Primitive(primitive) => Some(self.signature(primitive)),
            Meaning::Written(own) if own.namespace == Namespace::Value => {
                Some(self.written_signature(own))
            }
            _ => None,
        }
    }

    /// Gives an exception the next number.
    pub(crate) fn add_exception(&mut self, name: Name, arguments: Vec<Type>) -> u32 {
        let number = self.exceptions.len() as u32;
        meter::keep(name.len() + 4 * size_of::<Constructor>());
        let representation = types::Representation::Exception(number);
        self.exceptions.push(Constructor { name, arguments, representation });
        number
    }

    /// All that the module at `prefix` has, as it would be declared.
    pub(crate) fn contents_of(&self, module: &Table, prefix: &str) -> Vec<Declared> {
        if !meter::keep_items::<Declared>(4 + 2 * module.entries().len()) {
            return Vec::new();
        }
        let is_own = |id: DeclarationId| *self.types[id].prefix == *prefix;
        let declare = |Entry { name, meaning, .. }: &Entry| {
            let name = name.clone();
            Some(match meaning {
                Meaning::Value(id) => Declared::Value(*id),
                Meaning::Written(own) if own.namespace != Namespace::Value => return None,
                Meaning::Primitive(_) | Meaning::Written(_) => {
                    Declared::Library(name, meaning.clone())
                }
                Meaning::Type(id) if is_own(*id) && self.types[*id].name == name => {
                    Declared::Types(vec![*id])
                }
                Meaning::Type(id) => Declared::IncludedType(name, *id),
                Meaning::Constructor(ConstructorId::Exception(number)) => {
                    Declared::Exception(*number)
                }
                Meaning::Module(inner) => {
                    meter::scan(prefix.len());
                    let contents =
                        deep_or_default(|| self.contents_of(inner, &format!("{prefix}{name}.")));
                    Declared::Module { name, contents, signature: None, is_from_library: false }
                }
                Meaning::Functor(functor) => Declared::Functor(name, functor.clone()),
                Meaning::ModuleType(template) => Declared::ModuleType(name, template.clone()),
                Meaning::Constructor(_) | Meaning::Field(_) => return None,
            })
        };
        module.entries().iter().filter_map(declare).collect()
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
            applications: self.applications.len(),
            loaded: self.loaded.len(),
        }
    }

    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.types.roll_back(checkpoint.types);
        self.scope.leave(checkpoint.scope);
        self.bindings.truncate(checkpoint.bindings);
        self.exceptions.truncate(checkpoint.exceptions);
        self.applications.truncate(checkpoint.applications);
        self.loaded.truncate(checkpoint.loaded);
        for spelling in self.signatures_in_order.drain(checkpoint.signatures..) {
            self.signatures.remove(&spelling);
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
