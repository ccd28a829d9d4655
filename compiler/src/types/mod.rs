//! Types, and the table that says what each variable stands for.
//!
//! Generalization uses levels, after Rémy's "Extension of ML Type System with a Sorted Equational
//! Theory on Types": a variable's level is that of the outermost `let` that can see it.

mod contrast;
pub(crate) mod declaration;
mod generalize;
pub(crate) mod predefined;
pub(crate) mod print;
pub(crate) mod rename;
pub(crate) mod stamp;
pub(crate) mod unify;

use std::cell::{Cell, RefCell};
use std::ops::Index;
use std::rc::Rc;

pub use declaration::{Constructor, Declaration, DeclarationId, Definition, Field, Representation};
use ena::unify::{InPlace, InPlaceUnificationTable, NoError, Snapshot, UnifyKey, UnifyValue};
use foldhash::HashMap;

use crate::base::bounds::Limit;
use crate::base::order;
use crate::base::{Label, Name, meter};

const WORK_PER_NODE: usize = 4;
/// Its place in the union-find table, and in the log that undoes changes to that.
const BYTES_PER_VARIABLE: usize = 168;
/// An entry of that log.
const BYTES_PER_CHANGE: usize = 64;
const BYTES_PER_LIST: usize = 32;

/// A type in a [`Types`] table. Types share their parts, so a small one can print as a huge one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(u32);

/// The outermost part of a type.
#[derive(Clone, Debug)]
pub enum Node {
    /// A variable.
    Variable(Variable),
    /// A declared or predefined type, with its arguments.
    Named(DeclarationId, Rc<[Type]>),
    /// A function. [`Types::label`] has what its parameter is called.
    Arrow(Type, Type),
    /// Two or more items.
    Tuple(Rc<[Type]>),
    /// A structural record: fields sorted by name, and the row variable for any others.
    Record(Rc<[(Name, Type)]>, Option<Type>),
}

/// What a function or a constructor takes and gives.
pub struct Signature {
    /// In order.
    pub parameters: Vec<Type>,
    /// What it gives once it has them all.
    pub result: Type,
}

/// A key of the union-find table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(u32);

/// How many `let`s surround something.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Level(u32);

impl Level {
    /// Outside every definition. A variable here is weak: it is never generalized.
    pub(crate) const TOP: Level = Level(0);
    /// Marks a quantified variable.
    pub(crate) const GENERIC: Level = Level(u32::MAX);

    pub(crate) fn inner(self) -> Level {
        Level(self.0 + 1)
    }
}

/// What the table knows of a set of equal variables.
#[derive(Clone, Debug)]
pub struct Solution {
    /// What they stand for. If they are unbound, the one that names them all.
    ty: Type,
    /// `None` once they are bound.
    level: Option<Level>,
    /// What an annotation called them.
    name: Option<Name>,
}

impl UnifyKey for Variable {
    type Value = Solution;

    fn index(&self) -> u32 {
        self.0
    }

    fn from_index(index: u32) -> Variable {
        Variable(index)
    }

    fn tag() -> &'static str {
        "type variable"
    }
}

impl UnifyValue for Solution {
    type Error = NoError;

    /// The newer wins, except that the lower level stays, and so does a name.
    fn unify_values(old: &Solution, new: &Solution) -> Result<Solution, NoError> {
        let level =
            if new.level == Some(Level::GENERIC) { new.level } else { old.level.min(new.level) };
        Ok(Solution { ty: new.ty, level, name: new.name.clone().or_else(|| old.name.clone()) })
    }
}

#[derive(Clone)]
struct Entry {
    node: Node,
    /// Whether it was built without any variable or any type that has a scope, so that walks can skip it.
    is_ground: bool,
    is_labelled: bool,
    /// Only the search for a culprit marks types.
    stamp: Option<stamp::Stamp>,
    /// The latest walk that visited it.
    walk: Cell<u32>,
}

/// All the types and type declarations of a program.
#[derive(Clone)]
pub struct Types {
    entries: Vec<Entry>,
    variables: RefCell<InPlaceUnificationTable<Variable>>,
    declarations: Vec<Declaration>,
    /// Those of the arrows that have one. Going back leaves some here that are stale.
    labels: HashMap<Type, Label>,
    walks: Cell<u32>,
    /// Whether it was work on types that spent the meter.
    is_to_blame: Cell<bool>,
}

pub(crate) struct Checkpoint {
    variables: Snapshot<InPlace<Variable>>,
    entries: usize,
    declarations: usize,
}

impl Node {
    /// The types directly inside this one.
    pub fn children(&self) -> Vec<Type> {
        let mut children = Vec::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    fn map_children(self, mut copy: impl FnMut(&Type) -> Type) -> Node {
        match self {
            Node::Named(id, arguments) => Node::Named(id, arguments.iter().map(copy).collect()),
            Node::Arrow(parameter, result) => Node::Arrow(copy(&parameter), copy(&result)),
            Node::Tuple(items) => Node::Tuple(items.iter().map(copy).collect()),
            Node::Record(fields, rest) => {
                let fields = fields.iter().map(|(label, ty)| (label.clone(), copy(ty))).collect();
                Node::Record(fields, rest.as_ref().map(copy))
            }
            variable @ Node::Variable(_) => variable,
        }
    }

    fn for_each_child(&self, mut visit: impl FnMut(Type)) {
        match self {
            Node::Variable(_) => {}
            Node::Named(_, items) | Node::Tuple(items) => items.iter().copied().for_each(visit),
            Node::Arrow(parameter, result) => {
                visit(*parameter);
                visit(*result);
            }
            Node::Record(fields, rest) => {
                fields.iter().map(|(_, ty)| *ty).chain(*rest).for_each(visit)
            }
        }
    }
}

fn sort_by_label(fields: &mut [(Name, Type)]) {
    // The scan also pays for a later pass over the labels.
    let compare = |(left, _): &(Name, Type), (right, _): &(Name, Type)| {
        meter::scan(2 * left.len().min(right.len()) + 16);
        left.cmp(right)
    };
    order::sort_by(fields, compare);
}

impl Index<DeclarationId> for Types {
    type Output = Declaration;

    fn index(&self, id: DeclarationId) -> &Declaration {
        &self.declarations[id.0 as usize]
    }
}

impl Types {
    pub(crate) fn new() -> Types {
        thread_local! {
            static PREDEFINED: Types = meter::without_charge(Types::predefined);
        }
        // It is gone if a destructor compiles while the thread exits.
        PREDEFINED.try_with(Types::clone).unwrap_or_else(|_| Types::predefined())
    }

    fn predefined() -> Types {
        let mut types = Types {
            entries: Vec::new(),
            variables: RefCell::default(),
            declarations: Vec::new(),
            labels: HashMap::default(),
            walks: Cell::new(0),
            is_to_blame: Cell::new(false),
        };
        predefined::declare(&mut types);
        types
    }

    /// Why the meter is spent, if it is.
    pub(crate) fn shortage(&self) -> Option<Limit> {
        meter::shortage()
            .map(|limit| if self.is_to_blame.get() { limit.for_types() } else { limit })
    }

    /// Counts a node that is made or visited, and says whether the meter allows it.
    fn spend(&self) -> bool {
        self.charging(|| meter::spend(WORK_PER_NODE))
    }

    /// Runs a whole operation on types, which may borrow memory.
    fn operating<R>(&mut self, operation: impl FnOnce(&mut Types) -> R) -> R {
        let was_spent = meter::is_spent();
        let result = meter::lending(|| operation(self));
        if !was_spent {
            self.is_to_blame.set(meter::is_spent());
        }
        result
    }

    fn charging(&self, charge: impl FnOnce() -> bool) -> bool {
        if meter::is_spent() {
            return false;
        }
        let is_allowed = charge();
        self.is_to_blame.set(!is_allowed);
        is_allowed
    }

    pub(crate) fn add(&mut self, node: Node) -> Type {
        let mut is_ground = match node {
            Node::Variable(_) => false,
            Node::Named(id, _) => {
                self.declarations.get(id.0 as usize).is_none_or(|own| own.level == Level::TOP)
            }
            _ => true,
        };
        node.for_each_child(|child| is_ground &= self.entry(child).is_ground);
        let bytes = size_of::<Entry>()
            + match &node {
                Node::Variable(_) => BYTES_PER_VARIABLE,
                Node::Arrow(..) => 0,
                Node::Named(_, items) | Node::Tuple(items) => {
                    BYTES_PER_LIST + size_of_val(&items[..])
                }
                Node::Record(fields, _) => BYTES_PER_LIST + size_of_val(&fields[..]),
            };
        self.charging(|| meter::keep(bytes));
        let walk = Cell::new(0);
        self.entries.push(Entry { node, is_ground, is_labelled: false, stamp: None, walk });
        Type(self.entries.len() as u32 - 1)
    }

    pub(crate) fn fresh(&mut self, level: Level) -> Type {
        self.fresh_named(level, None)
    }

    pub(crate) fn fresh_named(&mut self, level: Level, name: Option<Name>) -> Type {
        let solution = Solution { ty: Type(self.entries.len() as u32), level: Some(level), name };
        let variable = self.variables.get_mut().new_key(solution);
        self.add(Node::Variable(variable))
    }

    pub(crate) fn arrow(&mut self, parameter: Type, result: Type) -> Type {
        self.add(Node::Arrow(parameter, result))
    }

    pub(crate) fn labelled_arrow(&mut self, label: Label, parameter: Type, result: Type) -> Type {
        let arrow = self.arrow(parameter, result);
        if !label.is_none() {
            meter::keep(3 * size_of::<(Type, Label)>());
            self.entries[arrow.0 as usize].is_labelled = true;
            self.labels.insert(arrow, label);
        }
        arrow
    }

    /// `?name:t -> r` takes a `t option`.
    pub(crate) fn written_arrow(
        &mut self,
        label: &Label,
        mut parameter: Type,
        result: Type,
    ) -> Type {
        if label.is_optional() {
            parameter = self.apply(DeclarationId::OPTION, &[parameter]);
        }
        self.labelled_arrow(label.clone(), parameter, result)
    }

    /// The label of an arrow, as it was built.
    pub(super) fn own_label(&self, arrow: Type) -> &Label {
        if self.entry(arrow).is_labelled { &self.labels[&arrow] } else { &Label::None }
    }

    /// What the first parameter of a function type is called.
    pub fn label(&mut self, function: Type) -> Label {
        let arrow = self.expand(function);
        self.own_label(arrow).clone()
    }

    /// What each parameter of a function type is called.
    pub fn labels(&mut self, mut function: Type) -> Vec<Label> {
        let mut labels = Vec::new();
        while let Node::Arrow(_, result) = self.view(function) {
            meter::spend(12);
            labels.push(self.label(function));
            function = result;
        }
        labels
    }

    pub(crate) fn apply(&mut self, declaration: DeclarationId, arguments: &[Type]) -> Type {
        self.add(Node::Named(declaration, arguments.into()))
    }

    /// As `apply`, except that a local abbreviation is expanded.
    pub(crate) fn mention(&mut self, declaration: DeclarationId, arguments: &[Type]) -> Type {
        match self[declaration] {
            Declaration { is_transparent: true, definition: Definition::Alias(body), .. } => {
                self.specialize(declaration, arguments, body)
            }
            _ => self.apply(declaration, arguments),
        }
    }

    pub(crate) fn record(&mut self, mut fields: Vec<(Name, Type)>, rest: Option<Type>) -> Type {
        sort_by_label(&mut fields);
        self.add(Node::Record(fields.into(), rest))
    }

    fn entry(&self, ty: Type) -> &Entry {
        &self.entries[ty.0 as usize]
    }

    /// The node as it was built, before any solving.
    pub(crate) fn unsolved(&self, ty: Type) -> &Node {
        &self.entry(ty).node
    }

    fn solution(&self, variable: Variable) -> Solution {
        self.variables.borrow_mut().probe_value(variable)
    }

    /// What `ty` stands for now. Equal variables resolve to one `Type`.
    pub fn resolve(&self, ty: Type) -> Type {
        match self.unsolved(ty) {
            Node::Variable(variable) => self.solution(*variable).ty,
            _ => ty,
        }
    }

    /// The outermost part of what `ty` stands for. An abbreviation stays as it is.
    pub fn node(&self, ty: Type) -> &Node {
        self.unsolved(self.resolve(ty))
    }

    /// `ty` with the abbreviations at its top replaced.
    pub fn expand(&mut self, ty: Type) -> Type {
        let mut ty = self.resolve(ty);
        while let Node::Named(id, arguments) = self.unsolved(ty)
            && let Definition::Alias(body) = self[*id].definition
            && self.spend()
        {
            let expansion = self.specialize(*id, &arguments.clone(), body);
            ty = self.resolve(expansion);
        }
        ty
    }

    /// What kind of type `ty` really is: abbreviations are expanded, and a record has all the
    /// fields that its row has gained.
    pub fn view(&mut self, ty: Type) -> Node {
        let ty = self.expand(ty);
        match self.unsolved(ty) {
            Node::Record(_, Some(_)) => {
                let (fields, rest) = self.row(ty);
                Node::Record(fields.into(), rest)
            }
            node => node.clone(),
        }
    }

    /// All of a record type's known fields, sorted, and its unbound row variable.
    pub(crate) fn row(&self, record: Type) -> (Vec<(Name, Type)>, Option<Type>) {
        let mut fields = Vec::new();
        let mut rest = Some(record);
        while let Some(Node::Record(more, next)) = rest.map(|row| self.node(row)) {
            meter::spend(1 + more.len());
            fields.extend_from_slice(more);
            rest = *next;
        }
        sort_by_label(&mut fields);
        (fields, rest.map(|row| self.resolve(row)))
    }

    /// The parameters of a function type, as many as it has, and its last result.
    pub fn uncurry(&mut self, mut ty: Type) -> Signature {
        let mut parameters = Vec::new();
        while let Node::Arrow(parameter, result) = self.view(ty) {
            meter::spend(2);
            parameters.push(parameter);
            ty = result;
        }
        Signature { parameters, result: ty }
    }

    pub(crate) fn level(&self, ty: Type) -> Option<Level> {
        match self.unsolved(ty) {
            Node::Variable(variable) => self.solution(*variable).level,
            _ => None,
        }
    }

    /// Whether `ty` is a quantified variable, and not merely an unknown one.
    pub fn is_generic(&self, ty: Type) -> bool {
        self.level(ty) == Some(Level::GENERIC)
    }

    /// The unbound variables of `ty`, each once, from left to right.
    pub fn variables_of(&self, ty: Type) -> Vec<Type> {
        self.variables_and_scoped(ty, |_| {})
    }

    /// As `variables_of`, and shows `meet` the types that it passes, among them all that have a scope.
    fn variables_and_scoped(&self, ty: Type, mut meet: impl FnMut(DeclarationId)) -> Vec<Type> {
        let walk = self.walks.get() + 1;
        self.walks.set(walk);
        let mut variables = Vec::new();
        let mut pending = Vec::new();
        let mut next = Some(ty);
        while let Some(ty) = next.map(|ty| self.resolve(ty)) {
            let entry = self.entry(ty);
            if !entry.is_ground && entry.walk.replace(walk) != walk && self.spend() {
                let siblings = pending.len();
                match entry.node {
                    Node::Variable(_) => variables.push(ty),
                    Node::Named(id, _) => meet(id),
                    _ => {}
                }
                entry.node.for_each_child(|child| pending.push(child));
                meter::spend(pending.len() - siblings);
                pending[siblings..].reverse();
            }
            next = pending.pop();
        }
        variables
    }

    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        let variables = self.variables.get_mut().snapshot();
        Checkpoint { variables, entries: self.entries.len(), declarations: self.declarations.len() }
    }

    pub(crate) fn roll_back(&mut self, checkpoint: Checkpoint) {
        self.variables.get_mut().rollback_to(checkpoint.variables);
        self.entries.truncate(checkpoint.entries);
        self.declarations.truncate(checkpoint.declarations);
    }

    pub(crate) fn commit(&mut self, checkpoint: Checkpoint) {
        self.variables.get_mut().commit(checkpoint.variables);
    }
}
