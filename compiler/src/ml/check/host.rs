//! The typing rule of `$name`, and what may be known of the host beforehand.

use std::collections::BTreeMap;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

use super::context::{Context, Declared, Requirement};
use super::scope::Meaning;
use super::{Checker, Resolution};
use crate::base::bounds::try_deep;
use crate::base::diagnostic::closest;
use crate::base::host::{HostPath, longest_offer};
use crate::base::source::Sources;
use crate::base::{Name, Named, meter};
use crate::ml::problem::{Fault, Namespace, Problem};
use crate::ml::syntax::tree::{ExprId, ExprKind, Tree};
use crate::ml::syntax::{HostInterface, StructRules};
use crate::types::{DeclarationId, Definition, Level, Node, Type, Types};

/// What an interface calls a type that the host converts to whatever the script has.
const ANY: &str = "any";

/// A host's interface, once its types are declared.
pub(crate) struct KnownHost {
    values: BTreeMap<String, Type>,
    declarations: HashSet<DeclarationId>,
    structs: HashMap<DeclarationId, Rc<StructRules>>,
    any: Option<DeclarationId>,
}

impl KnownHost {
    pub(crate) fn is_any(&self, id: DeclarationId) -> bool {
        self.any == Some(id)
    }

    pub(crate) fn mentions_any(&self, ty: Type, types: &Types) -> bool {
        self.any.is_some_and(|any| leads_to(types, vec![ty], any))
    }

    /// Those of the struct that `ty` names.
    pub(crate) fn rules_of(&self, ty: Type, types: &Types) -> Rc<StructRules> {
        let Node::Named(id, _) = types.node(ty) else { return Rc::default() };
        self.structs.get(id).cloned().unwrap_or_default()
    }

    /// `$name`, if the host offers that or something under it.
    pub(super) fn spelling_of(&self, name: &str) -> Option<String> {
        let (offered, _) = self.values.range(name.to_owned()..).next()?;
        (offered.split('.').next() == Some(name)).then(|| format!("${name}"))
    }
}

/// Whether one of `pending` mentions `target`, other than inside a variant.
fn leads_to(types: &Types, mut pending: Vec<Type>, target: DeclarationId) -> bool {
    let mut seen = HashSet::default();
    while let Some(node) = pending.pop().filter(|_| meter::spend(4)).map(|ty| types.node(ty)) {
        match node {
            Node::Named(id, _) if *id == target => return true,
            Node::Named(id, _) if types[*id].constructors().is_empty() && seen.insert(*id) => {
                pending.extend(types[*id].parts())
            }
            _ => {}
        }
        pending.extend(node.children());
    }
    false
}

/// Puts the types of `interface` in scope, and makes its values known.
pub(crate) fn declare(
    context: &mut Context,
    tree: &Tree,
    interface: HostInterface,
    sources: &Sources,
) -> Vec<Fault> {
    let HostInterface { values, mut rules, .. } = interface;
    let mut checker = Checker::new(context, tree, sources);
    let depth = checker.context.scope.depth();
    let groups = checker.items(&tree.items).into_iter();
    let ids =
        groups.flat_map(|group| if let Declared::Types(ids) = group { ids } else { Vec::new() });
    let declarations: HashSet<DeclarationId> = ids.collect();
    let mut structs = HashMap::default();
    let types = &mut checker.context.types;
    for id in &declarations {
        if !types[*id].fields().is_empty() {
            let rules = types[*id].span.and_then(|span| rules.remove(&span));
            structs.insert(*id, Rc::new(rules.unwrap_or_default()));
        }
    }
    checker.make_structural(structs.keys().copied().collect(), depth);
    let is_any = |id: &&DeclarationId| {
        let declaration = &checker.context.types[**id];
        *declaration.name == *ANY && matches!(declaration.definition, Definition::Abstract)
    };
    let any = declarations.iter().find(is_any).copied();
    let typed = |(name, written): (Named, _)| {
        let ty = checker.inside_let(|checker| checker.annotation(written));
        checker.context.types.generalize(ty, Level::TOP);
        checker.note_offer(&name, ty);
        (name.name.to_string(), ty)
    };
    let values = values.into_iter().map(typed).collect();
    checker.context.host = Some(Rc::new(KnownHost { values, declarations, structs, any }));
    checker.faults
}

impl Checker<'_> {
    /// Makes each of the host's `structs` a name for a structural record, so that its labels stay free
    /// for any record. One that contains itself cannot be.
    fn make_structural(&mut self, mut structs: Vec<DeclarationId>, depth: usize) {
        let Context { types, scope, .. } = self.context;
        structs.retain(|id| !types[*id].is_mutable() && !leads_to(types, types[*id].parts(), *id));
        for id in structs {
            let fields =
                types[id].fields().iter().map(|field| (field.name.clone(), field.ty)).collect();
            let record = types.record(fields, None);
            types.define(id, Definition::Alias(record));
        }
        let entries = scope.own.entries()[depth..].to_vec();
        scope.leave(depth);
        for entry in entries {
            let is_left_out = match entry.meaning {
                Meaning::Field(field) => types[field.record].fields().is_empty(),
                // `None` and `Error` keep their meanings, except where the host's type is expected.
                Meaning::Constructor(_) => {
                    scope.library.meanings(Namespace::Constructor, &entry.name).next().is_some()
                }
                _ => false,
            };
            if !is_left_out {
                scope.add(entry.name, entry.meaning);
            }
        }
    }

    /// The host `H` is an environment in which each path has one type. It is unknown, unless an
    /// interface has been declared.
    ///
    /// ```text
    /// H($x) = τ
    /// ────────── host
    /// Γ ⊢ $x : τ
    /// ```
    pub(super) fn host(&mut self, expr: ExprId, path: &HostPath) -> Type {
        let key = path.to_string();
        let requirements = &self.typing.requirements;
        let is_same = |known: &Requirement| !path.is_expression() && known.path.to_string() == key;
        let known = self.required.get(&key).copied();
        let index = match known.filter(|index| requirements.get(*index).is_some_and(is_same)) {
            Some(index) => index,
            None => self.require_of_host(path, key),
        };
        self.note_host(path);
        self.typing[expr].resolution = Resolution::Requirement(index);
        self.typing.requirements[index].ty
    }

    fn require_of_host(&mut self, path: &HostPath, key: String) -> usize {
        meter::keep(4 * (size_of::<Requirement>() + size_of_val(&path.fields[..]) + key.len()));
        let host = self.context.host.clone().filter(|_| !path.is_expression());
        let offered = host.as_ref().and_then(|host| self.offered(host, path));
        let ty = match host.zip(offered) {
            Some((host, offered)) => self.left_open(&host, offered),
            None => self.context.types.fresh(Level::TOP),
        };
        let types = &mut self.context.types;
        // Each call converts for itself, so that a wrong one cannot make a right one look wrong.
        let is_shared =
            !matches!(types.view(ty), Node::Arrow(..)) || types.variables_of(ty).is_empty();
        let index = self.typing.requirements.len();
        if is_shared {
            self.required.insert(key, index);
        }
        let path = path.clone();
        self.typing.requirements.push(Requirement {
            path,
            ty,
            offered,
            is_discarded: false,
            may_change: false,
        });
        index
    }

    /// The type that `host` has for `path`. If it has none, that is reported.
    fn offered(&mut self, host: &KnownHost, path: &HostPath) -> Option<Type> {
        let name = path.to_string().split_off(1);
        let Some((scheme, fields)) = longest_offer(&name, |name| host.values.get(name)) else {
            let similar = closest(&name, host.values.keys().map(String::as_str))
                .map(|name| format!("${name}"));
            self.fault(Problem::NotOffered { path: path.to_string(), similar }, path.span());
            return None;
        };
        let whole = self.context.types.instantiate(*scheme, Level::TOP);
        path.fields[path.fields.len() - fields..].iter().try_fold(whole, |record, label| {
            let fields: Vec<(Name, Type)> = match self.context.types.view(record) {
                Node::Record(fields, _) => fields.to_vec(),
                Node::Named(id, _) if host.is_any(id) => return Some(record),
                Node::Named(id, _) => self.context.types[id]
                    .fields()
                    .iter()
                    .map(|field| (field.name.clone(), field.ty))
                    .collect(),
                _ => Vec::new(),
            };
            let found = fields.iter().find(|(name, _)| *name == label.name).map(|(_, ty)| *ty);
            if found.is_none() {
                let similar =
                    closest(&label.name, fields.iter().map(|(name, _)| &**name)).map(str::to_owned);
                let record = self.show(record);
                self.fault(
                    Problem::NoField { label: label.name.to_string(), record, similar },
                    label.span,
                );
            }
            found
        })
    }

    /// `offered`, with a variable for each part that the host can convert to more than one type.
    fn left_open(&mut self, host: &KnownHost, offered: Type) -> Type {
        let Context { types, scope, .. } = &*self.context;
        let is_redeclared = |id: DeclarationId| {
            let meaning = scope.meanings(Namespace::Type, &types[id].name).next();
            host.declarations.contains(&id)
                && !matches!(meaning, Some(Meaning::Type(own)) if *own == id)
        };
        let is_open = match *types.node(offered) {
            Node::Named(DeclarationId::LIST | DeclarationId::CHAR, _) | Node::Record(..) => true,
            Node::Named(id, _) => {
                host.structs.contains_key(&id) || host.is_any(id) || is_redeclared(id)
            }
            _ => false,
        };
        let node = self.context.types.view(offered);
        let mut open = |part: &Type| try_deep(|| self.left_open(host, *part)).unwrap_or(Type::UNIT);
        let node = match node {
            _ if is_open => return self.context.types.fresh(Level::TOP),
            Node::Named(id, arguments) => Node::Named(id, arguments.iter().map(open).collect()),
            Node::Arrow(parameter, result) => Node::Arrow(open(&parameter), open(&result)),
            Node::Tuple(items) => Node::Tuple(items.iter().map(open).collect()),
            Node::Variable(_) | Node::Record(..) => return offered,
        };
        self.context.types.add(node)
    }

    /// In `$log "done"; 1`, nothing but the `;` says what `$log` returns. It is taken to be `unit`, and
    /// the host may return anything.
    pub(super) fn settle_discarded_results(&mut self) {
        if self.typing.requirements.is_empty() {
            return;
        }
        let called = calls_at_ends(self.tree, self.discarded.clone());
        if self.context.host.is_some() {
            return self.report_unfinished_calls(&called);
        }
        let types = &mut self.context.types;
        let typing = &mut self.typing;
        let discarded = self.discarded.iter().map(|statement| types.resolve(typing[*statement].ty));
        let unknown: HashSet<Type> = discarded.filter(|ty| types.level(*ty).is_some()).collect();
        let requirement = |(_, function): &(ExprId, ExprId)| match typing[*function].resolution {
            Resolution::Requirement(index) => Some(index),
            _ => None,
        };
        let called: HashSet<usize> = called.iter().filter_map(requirement).collect();
        let mut settled = Vec::new();
        for (index, needed) in
            typing.requirements.iter_mut().enumerate().take_while(|_| !meter::is_spent())
        {
            let signature = types.uncurry(needed.ty);
            let result = types.expand(signature.result);
            let is_unit = matches!(types.node(result), Node::Named(DeclarationId::UNIT, _));
            settled.extend(unknown.contains(&result).then_some(result));
            needed.is_discarded = !signature.parameters.is_empty()
                && (unknown.contains(&result) || is_unit && called.contains(&index));
        }
        for result in settled {
            let _ = types.unify(result, Type::UNIT, None);
        }
    }

    /// A host's function that lacks an argument would never run.
    fn report_unfinished_calls(&mut self, discarded: &[(ExprId, ExprId)]) {
        for &(call, function) in discarded {
            let missing = self.context.types.uncurry(self.typing[call].ty).parameters.len();
            if let (ExprKind::Host(path), 1..) = (&self.tree[function].kind, missing) {
                let problem = Problem::UnfinishedCall { path: path.to_string(), missing };
                self.fault(problem, self.tree[call].span);
            }
        }
    }
}

/// The calls whose results are the values of `pending`, each with its function.
fn calls_at_ends(tree: &Tree, mut pending: Vec<ExprId>) -> Vec<(ExprId, ExprId)> {
    let mut called = Vec::new();
    while let Some(expr) = pending.pop().filter(|_| meter::spend(2)) {
        match &tree[expr].kind {
            ExprKind::Apply { function, .. } => called.push((expr, *function)),
            ExprKind::If(_, then, otherwise) => pending.extend([then].into_iter().chain(otherwise)),
            ExprKind::Match(_, cases) => pending.extend(cases.iter().map(|case| case.body)),
            ExprKind::Let(_, body) | ExprKind::Local(_, body) => pending.push(*body),
            ExprKind::Sequence(steps) => pending.extend(steps.last()),
            _ => {}
        }
    }
    called
}
