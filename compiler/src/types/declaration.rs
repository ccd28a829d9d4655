//! Declared types, with their constructors and fields.

use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use microcaml_runtime::Tag;

use super::{Level, Node, Type, Types};
use crate::base::host::HostPath;
use crate::base::source::Span;
use crate::base::{Name, meter};

const BYTES_PER_MEMBER: usize = 128;

/// A declaration in a [`Types`] table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct DeclarationId(pub u32);

/// A named type.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its own name.
    pub name: Name,
    /// The modules around it, each followed by a dot.
    pub prefix: Name,
    /// Its parameters, which are quantified variables.
    pub parameters: Vec<Type>,
    /// Which parameters the type only ever gives out values of.
    pub(crate) covariant: Vec<bool>,
    /// What it is.
    pub definition: Definition,
    /// The Rust type that it mirrors.
    pub host: Option<HostPath>,
    /// Whether it is the unnamed record of a constructor.
    pub is_inline: bool,
    /// Whether only its own module may build its values or change them.
    pub is_private: bool,
    /// What a `private` abbreviation can be coerced to.
    pub(crate) reveals: Option<Type>,
    /// Whether it comes from a signature. If it is abstract, it is then not a type of the host's.
    pub is_specified: bool,
    /// Whether it is inside a signature, a functor or a sealed module, so that nothing can name it.
    pub is_hidden: bool,
    /// Whether it is a local abbreviation, which gives way to its meaning wherever it is mentioned.
    pub(crate) is_transparent: bool,
    /// A variable from outside this level cannot come to mention it.
    pub(crate) level: Level,
    /// Its name in the source. A predefined type has none.
    pub span: Option<Span>,
    /// Where each constructor or field is among the others.
    positions: Rc<HashMap<Name, usize>>,
    constants: u32,
    is_mutable: bool,
}

/// The right side of a type declaration.
#[derive(Clone, Debug)]
pub enum Definition {
    /// Nothing that a script can look into.
    Abstract,
    /// Another name for a type.
    Alias(Type),
    /// Constructors, in the order written.
    Variant(Rc<[Constructor]>),
    /// Fields, in the order written.
    Record(Rc<[Field]>),
}

/// A constructor of a variant, or an exception.
#[derive(Clone, Debug)]
pub struct Constructor {
    /// Its name.
    pub name: Name,
    /// Its arguments, in terms of the declaration's parameters.
    pub arguments: Vec<Type>,
    /// What it builds.
    pub representation: Representation,
}

/// How a constructor's values look at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Representation {
    /// An integer. Constructors without arguments are numbered among themselves.
    Constant(u32),
    /// A block of the arguments.
    Block(Tag),
    /// An exception with this number.
    Exception(u32),
}

/// A field of a declared record.
#[derive(Clone, Debug)]
pub struct Field {
    /// Its label.
    pub name: Name,
    /// Its type, in terms of the declaration's parameters.
    pub ty: Type,
    /// Whether `<-` may change it.
    pub is_mutable: bool,
    /// Whether its type has quantified variables of its own, as `'a. 'a -> 'a` has.
    pub is_polymorphic: bool,
}

impl Definition {
    /// A variant, from each constructor's name and arguments.
    pub(crate) fn variant(cases: impl IntoIterator<Item = (Name, Vec<Type>)>) -> Definition {
        let mut constants = 0..;
        let mut tags = 0..;
        let number = |(name, arguments): (Name, Vec<Type>)| {
            let representation = match arguments.is_empty() {
                true => Representation::Constant(constants.next().unwrap_or_default()),
                false => Representation::Block(Tag(tags.next().unwrap_or_default())),
            };
            Constructor { name, arguments, representation }
        };
        Definition::Variant(cases.into_iter().map(number).collect())
    }
}

impl Declaration {
    /// The constructors, if it is a variant.
    pub fn constructors(&self) -> &[Constructor] {
        if let Definition::Variant(constructors) = &self.definition { constructors } else { &[] }
    }

    /// The fields, if it is a record.
    pub fn fields(&self) -> &[Field] {
        if let Definition::Record(fields) = &self.definition { fields } else { &[] }
    }

    /// Whether it is a record that lives in slots.
    pub fn is_mutable(&self) -> bool {
        self.is_mutable
    }

    /// How many constructors or fields it has.
    pub fn members(&self) -> usize {
        self.constructors().len() + self.fields().len()
    }

    /// How many constructors take no argument.
    pub fn constants(&self) -> u32 {
        self.constants
    }

    /// The position of the constructor or field called `name`.
    pub(crate) fn position_of(&self, name: &str) -> Option<usize> {
        meter::scan(name.len() + 32);
        self.positions.get(name).copied()
    }

    /// The types that its definition mentions directly.
    pub fn parts(&self) -> Vec<Type> {
        match &self.definition {
            Definition::Abstract => Vec::new(),
            Definition::Alias(body) => vec![*body],
            Definition::Variant(all) => {
                all.iter().flat_map(|constructor| constructor.arguments.iter().copied()).collect()
            }
            Definition::Record(all) => all.iter().map(|field| field.ty).collect(),
        }
    }
}

impl Types {
    /// Adds an abstract type, which may be defined afterwards.
    pub(crate) fn declare(
        &mut self,
        name: Name,
        prefix: Name,
        parameters: Vec<Type>,
        span: Option<Span>,
    ) -> DeclarationId {
        meter::keep(2 * size_of::<Declaration>() + 2 * size_of_val(&parameters[..]) + name.len());
        let covariant = vec![false; parameters.len()];
        let definition = Definition::Abstract;
        self.declarations.push(Declaration {
            name,
            prefix,
            parameters,
            covariant,
            definition,
            host: None,
            is_inline: false,
            is_private: false,
            reveals: None,
            is_specified: false,
            is_hidden: false,
            is_transparent: false,
            level: Level::TOP,
            span,
            positions: Rc::default(),
            constants: 0,
            is_mutable: false,
        });
        DeclarationId(self.declarations.len() as u32 - 1)
    }

    pub(crate) fn define(&mut self, id: DeclarationId, definition: Definition) {
        let declaration = self.declaration_mut(id);
        declaration.definition = definition;
        let constructors = declaration.constructors();
        let fields = declaration.fields();
        meter::keep((constructors.len() + fields.len()) * BYTES_PER_MEMBER);
        let names = constructors
            .iter()
            .map(|case| &case.name)
            .chain(fields.iter().map(|field| &field.name));
        let mut positions = HashMap::default();
        for (position, name) in names.enumerate() {
            positions.entry(name.clone()).or_insert(position);
        }
        let constants = constructors.iter().filter(|case| case.arguments.is_empty()).count();
        declaration.is_mutable = fields.iter().any(|field| field.is_mutable);
        declaration.constants = constants as u32;
        declaration.positions = Rc::new(positions);
    }

    pub(crate) fn declaration_mut(&mut self, id: DeclarationId) -> &mut Declaration {
        &mut self.declarations[id.0 as usize]
    }

    /// The type `id`, with its own parameters as arguments.
    pub fn declared_type(&mut self, id: DeclarationId) -> Type {
        self.apply(id, &self[id].parameters.clone())
    }

    /// The number that the next declaration will get.
    pub(crate) fn next_declaration(&self) -> DeclarationId {
        DeclarationId(self.declarations.len() as u32)
    }

    /// The type that `id` is only another name for, with the same parameters, or else `id`.
    pub(crate) fn original(&self, mut id: DeclarationId) -> DeclarationId {
        while let Definition::Alias(body) = self[id].definition
            && let Node::Named(other, arguments) = self.node(body)
            && meter::spend(4 + arguments.len())
            && arguments[..] == self[id].parameters
        {
            id = *other;
        }
        id
    }

    /// The declarations from `first` on.
    pub fn declarations_from(
        &self,
        first: DeclarationId,
    ) -> impl DoubleEndedIterator<Item = DeclarationId> + use<> {
        (first.0..self.declarations.len() as u32).map(DeclarationId)
    }

    /// Finds the covariant parameters of the declarations from `first` on, which may be mutually
    /// recursive: it assumes that all are, and withdraws until nothing changes.
    pub(crate) fn infer_variance(&mut self, first: DeclarationId) {
        for id in self.declarations_from(first) {
            let declaration = self.declaration_mut(id);
            if !matches!(declaration.definition, Definition::Abstract) {
                declaration.covariant.fill(true);
            }
        }
        let mut is_changed = true;
        while std::mem::take(&mut is_changed) && !meter::is_spent() {
            for id in self.declarations_from(first) {
                if !meter::spend(24 + self[id].parameters.len()) || self[id].parameters.is_empty() {
                    continue;
                }
                let mutable = self[id].fields().iter().filter(|field| field.is_mutable);
                let stored = mutable.flat_map(|field| self.variables_of(field.ty));
                let consumed = self[id]
                    .parts()
                    .into_iter()
                    .take_while(|_| meter::spend(2))
                    .flat_map(|part| self.non_covariant_variables(part));
                let fixed: HashSet<Type> = stored.chain(consumed).collect();
                let Declaration { parameters, covariant, .. } = self.declaration_mut(id);
                for (_, is_covariant) in parameters
                    .iter()
                    .zip(covariant)
                    .filter(|(parameter, _)| fixed.contains(*parameter))
                {
                    is_changed |= std::mem::take(is_covariant);
                }
            }
        }
    }
}
