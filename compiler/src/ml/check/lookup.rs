//! Finding what a name means, and what was perhaps meant when it means nothing.

use std::rc::Rc;

use super::context::{BindingId, BindingKind, ConstructorId};
use super::scope::{Meaning, Table};
use super::{Checker, Resolution};
use crate::base::bounds::deep_or_default;
use crate::base::diagnostic::{MOST_SHOWN, closest};
use crate::base::{Named, meter, order};
use crate::ml::problem::{Feature, Namespace, Problem, Slip};
use crate::ml::syntax::tree::{Clause, ExprId, ExprKind, Path};
use crate::types::{Node, Type};

/// The parts of OCaml's standard library that ours lacks.
#[rustfmt::skip]
const ABSENT_MODULES: [&str; 23] = [
    "Arg", "ArrayLabels", "Atomic", "Bigarray", "BytesLabels", "Digest", "Ephemeron", "Filename", "Gc",
    "Genlex", "Lexing", "ListLabels", "Marshal", "MoreLabels", "Obj", "Parsing", "Pervasives",
    "StdLabels", "Str", "Stream", "StringLabels", "Unix", "Weak",
];

/// How many modules are tried for a name that lacks its own.
const MOST_HOMES: usize = 3;

/// A `_` in an expression.
pub(super) struct Hole {
    expr: ExprId,
    ty: Type,
    /// The variables in scope there.
    visible: Vec<BindingId>,
}

impl Checker<'_> {
    /// The module at the end of `path`, which is not empty. A wrong path is reported.
    pub(super) fn find_any_module(&mut self, path: &[Named]) -> Option<Meaning> {
        let (last, modules) = path.split_last()?;
        meter::spend(2 * modules.len());
        let path = Path { modules: modules.to_vec(), name: last.name.clone(), span: last.span };
        self.find(Namespace::Module, &path)
    }

    /// The same, where it must be a structure.
    fn find_module(&mut self, path: &[Named]) -> Option<Rc<Table>> {
        let Meaning::Module(module) = self.find_any_module(path)? else {
            self.fault(Problem::NotAStructure, path.last()?.span);
            return None;
        };
        Some(module)
    }

    /// Every meaning of `path`, the newest first. `None` if a module on it is unknown, which is reported.
    pub(super) fn meanings(&mut self, namespace: Namespace, path: &Path) -> Option<Vec<Meaning>> {
        if path.modules.is_empty() {
            return Some(self.context.scope.meanings(namespace, &path.name).cloned().collect());
        }
        let module = deep_or_default(|| self.find_module(&path.modules))?;
        Some(module.meanings(namespace, &path.name).cloned().collect())
    }

    /// The meaning of `path`. An unknown name is reported.
    pub(super) fn find(&mut self, namespace: Namespace, path: &Path) -> Option<Meaning> {
        let module = match path.modules.is_empty() {
            true => None,
            false => Some(deep_or_default(|| self.find_module(&path.modules))?),
        };
        let meaning = match &module {
            Some(module) => module.meanings(namespace, &path.name).next().cloned(),
            None => self.context.scope.meanings(namespace, &path.name).next().cloned(),
        };
        self.note_lookup(module.as_deref(), namespace, path);
        if meaning.is_none() && !self.experiment.is_trial() && meter::keep(path.name.len()) {
            let problem = self.unknown(namespace, path);
            self.fault(problem, path.span);
        }
        self.context.opened_out(&meaning?, self.sources)
    }

    fn unknown(&mut self, namespace: Namespace, path: &Path) -> Problem {
        let name = path.to_string();
        if let Some(module) = ABSENT_MODULES
            .into_iter()
            .find(|module| namespace == Namespace::Module && *module == name)
        {
            return Problem::Unsupported(Feature::LibraryModule(module));
        }
        let is_worth_searching = self.faults.len() < MOST_SHOWN && self.experiment.wants_advice();
        let slip = is_worth_searching.then(|| {
            self.known_slip(namespace, path).or_else(|| self.misspelling(namespace, path))
        });
        Problem::Unknown { namespace, name, slip: slip.flatten() }
    }

    fn known_slip(&self, namespace: Namespace, path: &Path) -> Option<Slip> {
        if !path.modules.is_empty() {
            return None;
        }
        let is_value = namespace == Namespace::Value;
        let host = self.context.host.as_ref().filter(|_| is_value);
        if let Some(offered) = host.and_then(|host| host.spelling_of(&path.name)) {
            return Some(Slip::Misspelt(vec![offered]));
        }
        let being_defined = |name: &str| {
            self.defining.iter().rfind(|clause| self.tree.is_variable(clause.pattern, name))
        };
        if let Some(Clause { pattern, value }) = being_defined(&path.name).filter(|_| is_value) {
            return Some(match self.tree[*value].kind {
                ExprKind::Sequence(_) => Slip::SemicolonForIn,
                _ => Slip::MissingRec {
                    name: path.name.to_string(),
                    definition: self.tree[*pattern].span,
                },
            });
        }
        let is_mut_in_scope =
            self.context.scope.own.meanings(Namespace::Value, "mut").next().is_some();
        match &*path.name {
            _ if is_value && (is_mut_in_scope || being_defined("mut").is_some()) => {
                Some(Slip::LetMut)
            }
            "=>" => Some(Slip::Spelling("->")),
            "%" => Some(Slip::Spelling("mod")),
            "fn" => Some(Slip::Spelling("fun")),
            "++" => Some(Slip::Spelling("@")),
            "True" if namespace == Namespace::Constructor => Some(Slip::Spelling("true")),
            "False" if namespace == Namespace::Constructor => Some(Slip::Spelling("false")),
            "Err" if namespace == Namespace::Constructor => Some(Slip::Spelling("Error")),
            "i64" | "i32" | "usize" | "u32" | "u64" if namespace == Namespace::Type => {
                Some(Slip::Spelling("int"))
            }
            "f64" | "f32" if namespace == Namespace::Type => Some(Slip::Spelling("float")),
            "return" => Some(Slip::Return),
            "+=" | "-=" | "*=" => Some(Slip::CompoundAssignment),
            _ => None,
        }
    }

    fn misspelling(&mut self, namespace: Namespace, path: &Path) -> Option<Slip> {
        if let Some(module) = self.find_module(&path.modules) {
            let names = || module.visible(namespace).map(|entry| &*entry.name);
            // Newer versions of OCaml call `String.uppercase` and its like so.
            let renamed = names().find(|name| name.strip_suffix("_ascii") == Some(&path.name));
            let similar = renamed.or_else(|| closest(&path.name, names()))?;
            let similar = Path { name: similar.into(), ..path.clone() };
            return Some(Slip::Misspelt(vec![similar.to_string()]));
        }
        let scope = &self.context.scope;
        let has_it = |meaning: &Meaning| match meaning {
            Meaning::Module(module) => module.meanings(namespace, &path.name).next().is_some(),
            _ => false,
        };
        let modules = scope.visible(Namespace::Module).filter(|entry| has_it(&entry.meaning));
        let mut homes: Vec<&str> = modules.map(|entry| &*entry.name).collect();
        // `List` is the likeliest home of a name that several modules have.
        order::sort_by_key(&mut homes, |home| !["List", "String", "Array"].contains(home));
        order::sort_by_key(&mut homes, |home| *home != "List");
        let own = closest(&path.name, scope.own.visible(namespace).map(|entry| &*entry.name));
        let any = closest(&path.name, scope.visible(namespace).map(|entry| &*entry.name));
        let qualified = homes.iter().take(MOST_HOMES).map(|home| format!("{home}.{}", path.name));
        let similar: Vec<String> = (own.map(str::to_owned).into_iter())
            .chain(qualified)
            .chain(any.filter(|_| any != own).map(str::to_owned))
            .collect();
        (!similar.is_empty()).then_some(Slip::Misspelt(similar))
    }

    /// ```text
    /// Γ(x) ≻ τ
    /// ───────── var
    /// Γ ⊢ x : τ
    /// ```
    pub(super) fn variable(&mut self, expr: ExprId, path: &Path) -> Type {
        let (resolution, scheme, is_polymorphic) = match self.find(Namespace::Value, path) {
            Some(Meaning::Value(id)) => {
                let binding = self.context.binding(id);
                self.experiment.note_use(expr, binding.kind);
                (Resolution::Binding(id), binding.ty, binding.is_polymorphic)
            }
            Some(Meaning::Primitive(primitive)) => {
                (Resolution::Primitive(primitive), self.context.signature(primitive), true)
            }
            Some(Meaning::Written(written)) => {
                (Resolution::Written(written), self.context.written_signature(written), true)
            }
            _ => (Resolution::None, self.fresh(), false),
        };
        self.typing[expr].resolution = resolution;
        if !is_polymorphic {
            return scheme;
        }
        let instance = self.context.types.instantiate(scheme, self.level);
        self.trace_instance(expr, scheme, instance);
        instance
    }

    /// Finds a constructor. A variant type that is already expected has the first say, as in OCaml.
    pub(super) fn find_constructor(
        &mut self,
        path: &Path,
        hint: Option<Type>,
    ) -> Option<ConstructorId> {
        self.note_expected(Namespace::Constructor, path, hint);
        if let Some(Node::Named(id, _)) = hint.map(|hint| self.context.types.view(hint))
            && let Some(index) = self.context.types[id].position_of(&path.name)
            && !self.context.types[id].constructors().is_empty()
            && path.modules.is_empty()
        {
            self.note_use(path, Meaning::Constructor(ConstructorId::Variant(id, index)));
            return Some(ConstructorId::Variant(id, index));
        }
        match self.find(Namespace::Constructor, path)? {
            Meaning::Constructor(id) => Some(id),
            _ => None,
        }
    }

    /// A hole fits anywhere, and is reported at the end.
    ///
    /// ```text
    /// ───────── hole
    /// Γ ⊢ _ : α
    /// ```
    pub(super) fn hole(&mut self, expr: ExprId) -> Type {
        let ty = self.fresh();
        if !self.experiment.is_trial() && self.holes.len() < MOST_SHOWN {
            let visible: Vec<BindingId> = self.context.scope.own.visible_bindings().collect();
            meter::keep(2 * size_of_val(&visible[..]));
            self.holes.push(Hole { expr, ty, visible });
        }
        ty
    }

    /// Reports each `_`, now that its type is as known as it will be.
    pub(super) fn report_holes(&mut self) {
        const MOST_FITS: usize = 6;
        for Hole { expr, ty, visible } in std::mem::take(&mut self.holes) {
            let mut fitting = Vec::new();
            for id in visible {
                if fitting.len() == MOST_FITS || meter::is_spent() {
                    break;
                }
                let binding = self.context.binding(id);
                let candidate = binding.ty;
                let is_local = binding.kind != BindingKind::TopLevel;
                // A local's variables were generalized with the hole's, and must stay the same ones.
                let is_rigid = is_local && !binding.is_polymorphic;
                let instance = if is_rigid {
                    candidate
                } else {
                    self.context.types.instantiate(candidate, self.level)
                };
                if self.context.types.could_unify(instance, ty) {
                    fitting.push((self.context.binding(id).name.to_string(), candidate));
                }
            }
            let mut shown = self
                .show_all([ty].into_iter().chain(fitting.iter().map(|(_, ty)| *ty)))
                .into_iter();
            let needed = shown.next().unwrap_or_default();
            let fits = fitting.into_iter().map(|(name, _)| name).zip(shown).collect();
            self.fault(Problem::Hole { needed, fits }, self.tree[expr].span);
        }
    }
}
