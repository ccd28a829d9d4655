//! The typing rules of patterns. A pattern is checked against the type of what it matches.

use foldhash::{HashMap, HashSet};

use super::constraint::{Constraint, Site, Situation};
use super::context::{Binding, BindingId, BindingKind, ConstructorId};
use super::scope::Meaning;
use super::{Checker, Facts, Resolution};
use crate::base::bounds::{deep_or_default, try_deep};
use crate::base::source::Span;
use crate::base::{Name, Named, meter};
use crate::ml::problem::{Problem, Repeated};
use crate::ml::syntax::tree::{ExprId, Labelled, Path, Pattern, PatternId, PatternKind};
use crate::types::{DeclarationId, Node, Signature, Type};

/// What is being gathered while one whole pattern is checked.
struct Gathering {
    kind: BindingKind,
    variables: Vec<BindingId>,
    /// Their names.
    names: HashSet<Name>,
    /// The variables of an or-pattern's first alternative, which the others bind again.
    shared: HashMap<Name, BindingId>,
    /// Whether `exception p` may stand here.
    may_catch: bool,
    is_in_alternative: bool,
    /// The variables that stand for polymorphic fields.
    polymorphic: HashSet<PatternId>,
}

/// A pattern, and what it is matched against.
#[derive(Clone, Copy)]
struct Goal {
    pattern: PatternId,
    ty: Type,
    /// The expression that gives the value, if this is the whole of it.
    subject: Option<ExprId>,
}

/// The premises of a rule: the patterns inside one, each with its type.
type Parts = Vec<(PatternId, Type)>;

impl Checker<'_> {
    /// Checks a pattern, and returns its variables without bringing them into scope.
    pub(super) fn pattern(
        &mut self,
        pattern: PatternId,
        ty: Type,
        subject: Option<ExprId>,
        kind: BindingKind,
    ) -> Vec<BindingId> {
        self.case_pattern(pattern, ty, subject, kind, false)
    }

    /// As `pattern`, where an alternative that `may_catch` can be `exception p`.
    pub(super) fn case_pattern(
        &mut self,
        pattern: PatternId,
        ty: Type,
        subject: Option<ExprId>,
        kind: BindingKind,
        may_catch: bool,
    ) -> Vec<BindingId> {
        let mut gathering = Gathering {
            kind,
            variables: Vec::new(),
            names: HashSet::default(),
            shared: HashMap::default(),
            may_catch,
            is_in_alternative: false,
            polymorphic: HashSet::default(),
        };
        self.subpattern(Goal { pattern, ty, subject }, &mut gathering);
        gathering.variables
    }

    /// Checks the pattern of a parameter or a counter, and brings its variables into scope.
    pub(super) fn bind_pattern(&mut self, pattern: PatternId, ty: Type, kind: BindingKind) {
        self.note_binder(pattern);
        let bound = self.pattern(pattern, ty, None, kind);
        self.bring_into_scope(&bound);
    }

    pub(super) fn note_binder(&mut self, pattern: PatternId) {
        if self.tree.sole_variable(pattern).is_none() && !self.experiment.is_on() {
            self.typing.binders.push(pattern);
        }
    }

    pub(super) fn bring_into_scope(&mut self, bound: &[BindingId]) {
        for id in bound {
            self.context.scope.add(self.context.binding(*id).name.clone(), Meaning::Value(*id));
        }
    }

    fn subpattern(&mut self, goal: Goal, gathering: &mut Gathering) {
        if !meter::spend(4) {
            self.typing[goal.pattern] = Facts::UNKNOWN;
            return;
        }
        let may_catch = gathering.may_catch;
        gathering.may_catch &= matches!(
            self.tree[goal.pattern].kind,
            PatternKind::Or(_) | PatternKind::Annotated(..) | PatternKind::Opened(..)
        );
        self.typing[goal.pattern].ty = goal.ty;
        for (pattern, ty) in self.pattern_by_rule(goal, may_catch, gathering) {
            deep_or_default(|| self.subpattern(Goal { pattern, ty, subject: None }, gathering));
        }
        gathering.may_catch = may_catch;
    }

    /// Picks the rule for a pattern. These need no function of their own:
    ///
    /// ```text
    /// ───────────
    /// ⊢ _ : τ ⇒ ∅
    ///
    /// ─────────────
    /// ⊢ 1 : int ⇒ ∅
    ///
    /// ─────────────────────
    /// ⊢ 'a'..'z' : char ⇒ ∅
    ///
    /// ⊢ p₁ : α ⇒ Δ₁    ⊢ p₂ : α list ⇒ Δ₂
    /// ───────────────────────────────────
    /// ⊢ p₁ :: p₂ : α list ⇒ Δ₁, Δ₂
    ///
    /// ⊢ p : τ ⇒ Δ
    /// ─────────────────
    /// ⊢ (p : τ) : τ ⇒ Δ
    ///
    /// ⊢ p : exn ⇒ Δ
    /// ─────────────────────
    /// ⊢ exception p : τ ⇒ Δ
    /// ```
    fn pattern_by_rule(&mut self, goal: Goal, may_catch: bool, gathering: &mut Gathering) -> Parts {
        let Pattern { ref kind, span } = self.tree[goal.pattern];
        match kind {
            PatternKind::Any => {}
            PatternKind::Variable(name) => self.bind(goal.pattern, name, span, goal.ty, gathering),
            PatternKind::Literal(literal) => {
                let found = self.literal_type(literal);
                self.meet(goal, found)
            }
            PatternKind::Lazy(inner) => {
                return self.items_pattern(goal, DeclarationId::LAZY, &[*inner]);
            }
            PatternKind::Range(..) => self.meet(goal, Type::CHAR),
            PatternKind::Or(alternatives) => {
                let outer = std::mem::replace(&mut gathering.is_in_alternative, true);
                deep_or_default(|| self.alternatives(alternatives, goal, gathering));
                gathering.is_in_alternative = outer;
            }
            PatternKind::Alias(inner, name) => self.alias(goal, *inner, name, gathering),
            PatternKind::Tuple(items) => return self.tuple_pattern(goal, items),
            PatternKind::List(items) => {
                return self.items_pattern(goal, DeclarationId::LIST, items);
            }
            PatternKind::Array(items) => {
                return self.items_pattern(goal, DeclarationId::ARRAY, items);
            }
            PatternKind::Construct(path, argument) => {
                return self.constructor_pattern(goal, path, *argument);
            }
            PatternKind::Record(fields) => return self.record_pattern(goal, fields, gathering),
            PatternKind::Cons(head, tail) => {
                let element = self.arguments_of(goal, DeclarationId::LIST);
                let list = self.context.types.apply(DeclarationId::LIST, &element);
                return vec![(*head, element[0]), (*tail, list)];
            }
            PatternKind::Annotated(inner, annotation) => {
                let annotated = self.annotation(*annotation);
                self.meet(goal, annotated);
                return vec![(*inner, annotated)];
            }
            PatternKind::Opened(inner, module) => self.scoped(|checker| {
                if let Some(checked) = checker.module(module) {
                    checker.bring_in(checked.module, true, module.span);
                }
                deep_or_default(|| checker.subpattern(Goal { pattern: *inner, ..goal }, gathering));
            }),
            PatternKind::Exception(inner) => {
                if !may_catch {
                    self.fault(Problem::MisplacedExceptionPattern, span);
                }
                return vec![(*inner, Type::EXN)];
            }
        }
        Vec::new()
    }

    /// Adds the constraint that a pattern of type `found` can match what `goal` gives it.
    fn meet(&mut self, Goal { pattern, ty, subject }: Goal, found: Type) {
        let situation = Situation::Pattern { subject };
        self.solve(Constraint { site: Site::Pattern(pattern), situation, found, expected: ty });
    }

    /// Requires the goal to be of the type `id`. Arguments that are known need no solving for.
    fn arguments_of(&mut self, goal: Goal, id: DeclarationId) -> Vec<Type> {
        self.hinted_arguments(id, Some(goal.ty)).unwrap_or_else(|| {
            let arguments = self.fresh_arguments(id);
            let found = self.context.types.apply(id, &arguments);
            self.meet(goal, found);
            arguments
        })
    }

    /// ```text
    /// ⊢ pᵢ : αᵢ ⇒ Δᵢ
    /// ───────────────────────────────────────
    /// ⊢ (p₁, …, pₙ) : α₁ * … * αₙ ⇒ Δ₁, …, Δₙ
    /// ```
    fn tuple_pattern(&mut self, goal: Goal, items: &[PatternId]) -> Parts {
        let types: Vec<Type> = items.iter().map(|_| self.fresh()).collect();
        let found = self.context.types.add(Node::Tuple(types[..].into()));
        self.meet(goal, found);
        items.iter().copied().zip(types).collect()
    }

    /// ```text
    /// ⊢ pᵢ : α ⇒ Δᵢ
    /// ────────────────────────────────── and likewise for an array, and for `lazy p`
    /// ⊢ [p₁; …; pₙ] : α list ⇒ Δ₁, …, Δₙ
    /// ```
    fn items_pattern(
        &mut self,
        goal: Goal,
        container: DeclarationId,
        items: &[PatternId],
    ) -> Parts {
        let element = self.arguments_of(goal, container)[0];
        items.iter().map(|item| (*item, element)).collect()
    }

    /// ```text
    /// α t = {lᵢ : τᵢ; …}    ⊢ pᵢ : τᵢ ⇒ Δᵢ
    /// ────────────────────────────────────
    /// ⊢ {lᵢ = pᵢ} : α t ⇒ Δ₁, …, Δₙ
    ///
    /// the record is structural    ⊢ pᵢ : αᵢ ⇒ Δᵢ
    /// ─────────────────────────────────────────────
    /// ⊢ {lᵢ = pᵢ} : {lᵢ : αᵢ; ..ρ} ⇒ Δ₁, …, Δₙ
    /// ```
    fn record_pattern(
        &mut self,
        goal: Goal,
        fields: &[Labelled<PatternId>],
        gathering: &mut Gathering,
    ) -> Parts {
        let labels: Vec<&Path> = fields.iter().map(|field| &field.label).collect();
        let is_repeated = self.has_repeated_label(&labels);
        let mut types: Vec<Type> = fields.iter().map(|_| self.fresh()).collect();
        self.typing[goal.pattern].resolution = Resolution::None;
        if let Some(id) = self.record_owner(&labels, Some(goal.ty), false) {
            self.typing[goal.pattern].resolution = Resolution::Record(id);
            let arguments = self.arguments_of(goal, id);
            for (label, ty) in labels.iter().zip(&mut types) {
                if let Some((_, declared)) = self.declared_field(id, &arguments, label) {
                    *ty = declared;
                }
            }
            // A variable stays as polymorphic as its field. Any other pattern sees one instance.
            for (field, ty) in fields.iter().zip(&mut types) {
                let is_variable = matches!(self.tree[field.value].kind, PatternKind::Variable(_));
                let declaration = &self.context.types[id];
                let position = declaration.position_of(&field.label.name);
                if position.is_some_and(|index| declaration.fields()[index].is_polymorphic) {
                    match is_variable && !gathering.is_in_alternative {
                        true => _ = gathering.polymorphic.insert(field.value),
                        false => *ty = self.context.types.instantiate(*ty, self.level),
                    }
                }
            }
        } else if !is_repeated {
            let typed = labels.iter().map(|label| label.name.clone()).zip(types.clone());
            let rest = self.fresh();
            let found = self.context.types.record(typed.collect(), Some(rest));
            self.meet(goal, found);
        }
        fields.iter().map(|field| field.value).zip(types).collect()
    }

    /// ```text
    /// Γ(C) ≻ τ₁ * … * τₙ → τ    ⊢ pᵢ : τᵢ ⇒ Δᵢ
    /// ────────────────────────────────────────
    /// ⊢ C (p₁, …, pₙ) : τ ⇒ Δ₁, …, Δₙ
    /// ```
    fn constructor_pattern(
        &mut self,
        goal: Goal,
        path: &Path,
        argument: Option<PatternId>,
    ) -> Parts {
        let Some(id) = self.find_constructor(path, Some(goal.ty)) else {
            return argument.iter().map(|argument| (*argument, self.fresh())).collect();
        };
        let arguments = match id {
            ConstructorId::Variant(variant, _) => self.arguments_of(goal, variant),
            ConstructorId::Exception(_) => self.arguments_of(goal, DeclarationId::EXN),
        };
        self.typing[goal.pattern].resolution = Resolution::Constructor(id);
        let parameters = self.constructor_type(id, Some(arguments)).parameters;
        let given = match argument.map(|argument| &self.tree[argument].kind) {
            Some(PatternKind::Tuple(items)) if parameters.len() != 1 => items.clone(),
            Some(PatternKind::Any) if parameters.len() != 1 => return Vec::new(),
            _ => argument.into_iter().collect(),
        };
        if given.len() == parameters.len() {
            return given.into_iter().zip(parameters).collect();
        }
        self.report_arity(path, &parameters, given.len(), self.tree[goal.pattern].span);
        given.into_iter().map(|part| (part, self.fresh())).collect()
    }

    /// ```text
    /// ⊢ p : τ ⇒ Δ    σ is τ, rebuilt from p by `alias_type`
    /// ─────────────────────────────────────────────────────
    /// ⊢ p as x : τ ⇒ Δ, x : σ
    /// ```
    fn alias(&mut self, goal: Goal, inner: PatternId, name: &Named, gathering: &mut Gathering) {
        deep_or_default(|| self.subpattern(Goal { pattern: inner, ..goal }, gathering));
        let own = try_deep(|| self.alias_type(inner)).unwrap_or(goal.ty);
        self.bind(goal.pattern, &name.name, name.span, own, gathering);
    }

    /// The type of `p as x`. As in OCaml, a constructor, `[]` or or-pattern at the top of `p` is
    /// typed afresh, so that `Error _ as e` can be returned as a result with another `Ok` type.
    fn alias_type(&mut self, pattern: PatternId) -> Type {
        let matched = self.typing[pattern].ty;
        let rebuild = |checker: &mut Self, ty: Type, parts: Parts| {
            let mut fits = |(part, parameter)| {
                let part = try_deep(|| checker.alias_type(part)).unwrap_or(parameter);
                checker.context.types.unify(part, parameter, None).is_ok()
            };
            if parts.into_iter().all(&mut fits) { ty } else { matched }
        };
        match (&self.tree[pattern].kind, self.typing[pattern].resolution) {
            (PatternKind::Construct(_, argument), Resolution::Constructor(id)) => {
                let Signature { parameters, result } = self.constructor_type(id, None);
                let parts = match argument.map(|argument| &self.tree[argument].kind) {
                    Some(PatternKind::Tuple(items)) if parameters.len() > 1 => items.clone(),
                    _ if parameters.len() > 1 => return matched,
                    _ => argument.iter().copied().collect(),
                };
                rebuild(self, result, parts.into_iter().zip(parameters).collect())
            }
            (PatternKind::List(items), _) if items.is_empty() => {
                let element = self.fresh();
                self.context.types.apply(DeclarationId::LIST, &[element])
            }
            (PatternKind::Annotated(inner, annotation), _) => {
                // What is wrong with the annotation has been reported.
                let faults = self.faults.len();
                let ty = self.annotation(*annotation);
                self.faults.truncate(faults);
                rebuild(self, ty, vec![(*inner, ty)])
            }
            (PatternKind::Or(alternatives), _) => {
                let ty = self.fresh();
                rebuild(
                    self,
                    ty,
                    alternatives.iter().map(|alternative| (*alternative, ty)).collect(),
                )
            }
            _ => matched,
        }
    }

    /// ```text
    /// ───────────────
    /// ⊢ x : τ ⇒ x : τ
    /// ```
    fn bind(
        &mut self,
        pattern: PatternId,
        name: &Name,
        span: Span,
        ty: Type,
        gathering: &mut Gathering,
    ) {
        let is_repeated = !gathering.names.insert(name.clone());
        let id = match gathering.shared.get(name).copied() {
            Some(id) => {
                let expected = self.context.binding(id).ty;
                self.solve(Constraint {
                    site: Site::Pattern(pattern),
                    situation: Situation::Alternative,
                    found: ty,
                    expected,
                });
                id
            }
            None => {
                meter::push(
                    &mut self.context.bindings,
                    Binding {
                        name: name.clone(),
                        ty,
                        is_polymorphic: gathering.polymorphic.contains(&pattern),
                        is_restricted: false,
                        is_specified: false,
                        kind: gathering.kind,
                        span,
                    },
                );
                BindingId(self.context.bindings.len() as u32 - 1)
            }
        };
        if is_repeated {
            self.fault(Problem::Repeated(Repeated::Variable, name.to_string()), span);
        }
        self.note_variable(id, span, ty);
        self.typing[pattern].resolution = Resolution::Binding(id);
        gathering.variables.push(id);
    }

    /// ```text
    /// ⊢ p₁ : τ ⇒ Δ    ⊢ p₂ : τ ⇒ Δ
    /// ────────────────────────────
    /// ⊢ p₁ | p₂ : τ ⇒ Δ
    /// ```
    fn alternatives(&mut self, alternatives: &[PatternId], goal: Goal, gathering: &mut Gathering) {
        let start = gathering.variables.len();
        self.subpattern(Goal { pattern: alternatives[0], ..goal }, gathering);
        let mut all = self.take_variables(start, gathering);
        let mut newly_shared = Vec::new();
        for id in &all {
            let name = &self.context.binding(*id).name;
            if !gathering.shared.contains_key(name) {
                gathering.shared.insert(name.clone(), *id);
                newly_shared.push(name.clone());
            }
        }
        for &alternative in &alternatives[1..] {
            if !meter::spend(2 * all.len()) {
                break;
            }
            self.subpattern(Goal { pattern: alternative, ..goal }, gathering);
            let own = self.take_variables(start, gathering);
            let only_in = |left: &[BindingId], right: &[BindingId]| {
                let right: HashSet<&BindingId> = right.iter().collect();
                left.iter().copied().find(|id| !right.contains(id))
            };
            let extra = only_in(&own, &all);
            let lacking = only_in(&all, &own)
                .map(|id| (alternative, id))
                .or(extra.map(|id| (alternatives[0], id)));
            if let Some((lacking, id)) = lacking {
                let name = self.context.binding(id).name.to_string();
                meter::keep(name.len());
                self.fault(Problem::UnevenAlternatives(name), self.tree[lacking].span);
            }
            all.extend(extra);
        }
        for name in newly_shared {
            gathering.shared.remove(&name);
        }
        gathering.names.extend(all.iter().map(|id| self.context.binding(*id).name.clone()));
        gathering.variables.extend(all);
    }

    /// Removes the variables from `start` on, for another alternative to bind.
    fn take_variables(&self, start: usize, gathering: &mut Gathering) -> Vec<BindingId> {
        let taken = gathering.variables.split_off(start);
        for name in taken.iter().map(|id| &self.context.binding(*id).name) {
            meter::scan(128 + 4 * name.len());
            gathering.names.remove(name);
        }
        taken
    }
}
