//! The typing rules of patterns. A pattern is checked against the type of what it matches.

use super::constraint::{Constraint, Site, Situation};
use super::context::{Binding, BindingId, BindingKind, ConstructorId};
use super::expr::literal_type;
use super::scope::Meaning;
use super::{Checker, Resolution};
use crate::base::Name;
use crate::base::bounds::deep;
use crate::base::source::Span;
use crate::ml::problem::{Problem, Repeated};
use crate::ml::syntax::tree::{ExprId, Path, PatternId, PatternKind};
use crate::types::{DeclarationId, Node, Type};

/// What is being gathered while one whole pattern is checked.
struct Gathering {
    kind: BindingKind,
    /// Each variable, with the pattern that binds it.
    variables: Vec<(PatternId, BindingId)>,
    /// The variables of an or-pattern's first alternative, which the others bind again.
    shared: Vec<BindingId>,
    /// Whether `exception p` may stand here.
    may_catch: bool,
}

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
        let mut gathering =
            Gathering { kind, variables: Vec::new(), shared: Vec::new(), may_catch };
        self.subpattern(pattern, ty, subject, &mut gathering);
        gathering.variables.into_iter().map(|variable| variable.1).collect()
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

    fn subpattern(
        &mut self,
        pattern: PatternId,
        ty: Type,
        subject: Option<ExprId>,
        gathering: &mut Gathering,
    ) {
        let may_catch = gathering.may_catch;
        gathering.may_catch &=
            matches!(self.tree[pattern].kind, PatternKind::Or(_) | PatternKind::Annotated(..));
        self.subpattern_by_rule(pattern, ty, subject, may_catch, gathering);
        gathering.may_catch = may_catch;
    }

    fn subpattern_by_rule(
        &mut self,
        pattern: PatternId,
        ty: Type,
        subject: Option<ExprId>,
        may_catch: bool,
        gathering: &mut Gathering,
    ) {
        self.typing[pattern].ty = ty;
        let span = self.tree[pattern].span;
        let require = |checker: &mut Self, found| {
            checker.solve(Constraint {
                site: Site::Pattern(pattern),
                situation: Situation::Pattern { subject },
                found,
                expected: ty,
            });
        };
        // A part's type is taken from `ty` where that is known, which saves solving for it.
        let container = |checker: &mut Self, id| {
            let known = checker.hinted_arguments(id, Some(ty));
            known.unwrap_or_else(|| {
                let arguments = checker.fresh_arguments(id);
                let found = checker.context.types.apply(id, &arguments);
                require(checker, found);
                arguments
            })
        };
        let parts: Vec<(PatternId, Type)> = match &self.tree[pattern].kind {
            PatternKind::Any => Vec::new(),
            PatternKind::Variable(name) => return self.bind(pattern, name, span, ty, gathering),
            PatternKind::Literal(literal) => return require(self, literal_type(literal)),
            PatternKind::Range(..) => return require(self, Type::CHAR),
            PatternKind::Tuple(items) => {
                let types: Vec<Type> = items.iter().map(|_| self.fresh()).collect();
                let found = self.context.types.add(Node::Tuple(types[..].into()));
                require(self, found);
                items.iter().copied().zip(types).collect()
            }
            kind @ (PatternKind::List(items) | PatternKind::Array(items)) => {
                let id = if matches!(kind, PatternKind::List(_)) {
                    DeclarationId::LIST
                } else {
                    DeclarationId::ARRAY
                };
                let element = container(self, id)[0];
                items.iter().map(|item| (*item, element)).collect()
            }
            PatternKind::Cons(head, tail) => {
                let element = container(self, DeclarationId::LIST);
                vec![
                    (*head, element[0]),
                    (*tail, self.context.types.apply(DeclarationId::LIST, &element)),
                ]
            }
            PatternKind::Construct(path, argument) => match self.find_constructor(path, Some(ty)) {
                Some(id) => {
                    let arguments = match id {
                        ConstructorId::Variant(variant, _) => container(self, variant),
                        ConstructorId::Exception(_) => container(self, DeclarationId::EXN),
                    };
                    self.typing[pattern].resolution = Resolution::Constructor(id);
                    let parameters = self.constructor_type(id, Some(arguments)).0;
                    self.constructor_parts(path, *argument, parameters, span)
                }
                None => argument.iter().map(|argument| (*argument, self.fresh())).collect(),
            },
            PatternKind::Record(fields) => {
                let labels: Vec<&Path> = fields.iter().map(|field| &field.0).collect();
                let is_repeated = self.has_repeated_label(&labels);
                let mut types: Vec<Type> = fields.iter().map(|_| self.fresh()).collect();
                self.typing[pattern].resolution = Resolution::None;
                if let Some(id) = self.record_owner(&labels, Some(ty), false) {
                    self.typing[pattern].resolution = Resolution::Record(id);
                    let arguments = container(self, id);
                    for (label, ty) in labels.iter().zip(&mut types) {
                        *ty =
                            self.declared_field(id, &arguments, label).map_or(*ty, |field| field.1);
                    }
                } else if !is_repeated {
                    let typed = labels.iter().map(|it| it.name.clone()).zip(types.clone());
                    let rest = self.fresh();
                    let found = self.context.types.record(typed.collect(), Some(rest));
                    require(self, found);
                }
                fields.iter().map(|field| field.1).zip(types).collect()
            }
            PatternKind::Or(alternatives) => {
                return deep(|| self.alternatives(alternatives, ty, subject, gathering));
            }
            PatternKind::Alias(inner, name) => {
                deep(|| self.subpattern(*inner, ty, subject, gathering));
                let own = self.alias_type(*inner);
                return self.bind(pattern, &name.name, name.span, own, gathering);
            }
            PatternKind::Annotated(inner, annotation) => {
                let annotated = self.annotation(*annotation);
                require(self, annotated);
                vec![(*inner, annotated)]
            }
            PatternKind::Exception(inner) => {
                if !may_catch {
                    self.fault(Problem::MisplacedExceptionPattern, span);
                }
                vec![(*inner, Type::EXN)]
            }
        };
        for (part, ty) in parts {
            deep(|| self.subpattern(part, ty, None, gathering));
        }
    }

    fn constructor_parts(
        &mut self,
        path: &Path,
        argument: Option<PatternId>,
        parameters: Vec<Type>,
        span: Span,
    ) -> Vec<(PatternId, Type)> {
        let given = match argument.map(|argument| &self.tree[argument].kind) {
            Some(PatternKind::Tuple(items)) if parameters.len() != 1 => items.clone(),
            Some(PatternKind::Any) if parameters.len() != 1 => return Vec::new(),
            _ => argument.into_iter().collect(),
        };
        if given.len() == parameters.len() {
            return given.into_iter().zip(parameters).collect();
        }
        self.report_arity(path, &parameters, given.len(), span);
        given.into_iter().map(|part| (part, self.fresh())).collect()
    }

    /// The type of `p as x`. As in OCaml it is rebuilt from `p`, so that `Error _ as e` can be
    /// returned as a result with another `Ok` type.
    fn alias_type(&mut self, pattern: PatternId) -> Type {
        let matched = self.typing[pattern].ty;
        let rebuild = |checker: &mut Self, ty: Type, parts: Vec<(PatternId, Type)>| {
            let mut fits = |(part, parameter)| {
                let part = deep(|| checker.alias_type(part));
                checker.context.types.unify(part, parameter, None).is_ok()
            };
            if parts.into_iter().all(&mut fits) { ty } else { matched }
        };
        match (&self.tree[pattern].kind, self.typing[pattern].resolution) {
            (PatternKind::Construct(_, argument), Resolution::Constructor(id)) => {
                let (parameters, result) = self.constructor_type(id, None);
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
            (PatternKind::Or(alternatives), _) => {
                let ty = self.fresh();
                rebuild(self, ty, alternatives.iter().map(|it| (*it, ty)).collect())
            }
            _ => matched,
        }
    }

    fn bind(
        &mut self,
        pattern: PatternId,
        name: &Name,
        span: Span,
        ty: Type,
        gathering: &mut Gathering,
    ) {
        let is_namesake = |id: &BindingId| self.context.binding(*id).name == *name;
        let is_repeated = gathering.variables.iter().any(|variable| is_namesake(&variable.1));
        let id = match gathering.shared.iter().copied().find(is_namesake) {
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
                self.context.bindings.push(Binding {
                    name: name.clone(),
                    ty,
                    is_polymorphic: false,
                    is_restricted: false,
                    kind: gathering.kind,
                    span,
                });
                BindingId(self.context.bindings.len() as u32 - 1)
            }
        };
        if is_repeated {
            self.fault(Problem::Repeated(Repeated::Variable, name.to_string()), span);
        }
        self.typing[pattern].resolution = Resolution::Binding(id);
        gathering.variables.push((pattern, id));
    }

    fn alternatives(
        &mut self,
        alternatives: &[PatternId],
        ty: Type,
        subject: Option<ExprId>,
        gathering: &mut Gathering,
    ) {
        let start = gathering.variables.len();
        let outer_shared = gathering.shared.len();
        self.subpattern(alternatives[0], ty, subject, gathering);
        let mut all = gathering.variables.split_off(start);
        gathering.shared.extend(all.iter().map(|variable| variable.1));
        for &alternative in &alternatives[1..] {
            self.subpattern(alternative, ty, subject, gathering);
            let own = gathering.variables.split_off(start);
            let only_in = |left: &[(PatternId, BindingId)], right: &[(PatternId, BindingId)]| {
                left.iter()
                    .copied()
                    .find(|variable| right.iter().all(|other| other.1 != variable.1))
            };
            let extra = only_in(&own, &all);
            let lacking = only_in(&all, &own)
                .map(|it| (alternative, it.1))
                .or(extra.map(|it| (alternatives[0], it.1)));
            if let Some((lacking, id)) = lacking {
                let name = self.context.binding(id).name.to_string();
                self.fault(Problem::UnevenAlternatives(name), self.tree[lacking].span);
            }
            all.extend(extra);
        }
        gathering.shared.truncate(outer_shared);
        gathering.variables.extend(all);
    }
}
