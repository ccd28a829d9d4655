//! Turns a constraint, or a culprit's two types, into the data of an error message.

use super::search::Region;
use crate::Language;
use crate::check::constraint::{Constraint, Site, Situation};
use crate::check::context::BindingId;
use crate::check::{Checker, Resolution, operator_types};
use crate::diagnostic::{Difference, Mismatch, Origin, Problem, Role};
use crate::source::Span;
use crate::syntax::tree::{ExprId, ExprKind, Item, Notation, PatternId};
use crate::types::print::{Names, Printer};
use crate::types::unify::Conflict;
use crate::types::{Node, Type};

const EXCERPT_WIDTH: usize = 40;
/// A message shows this many nodes of a type. The part that differs is given apart.
const SHOWN_NODES: usize = 24;

impl Checker<'_> {
    pub(crate) fn show(&self, ty: Type) -> String {
        self.show_all([ty]).concat()
    }

    /// Prints types that will be read together, so that their variables agree.
    pub(crate) fn show_all(&self, types: impl IntoIterator<Item = Type>) -> Vec<String> {
        self.show_with(&mut Names::default(), types)
    }

    fn show_with(&self, names: &mut Names, types: impl IntoIterator<Item = Type>) -> Vec<String> {
        let types: Vec<Type> = types.into_iter().collect();
        let mut printer = Printer::new(&self.context.types, names, self.context.language);
        printer.budget = SHOWN_NODES;
        types.iter().for_each(|ty| printer.prepare(*ty));
        types.iter().map(|ty| printer.print(*ty)).collect()
    }

    pub(super) fn excerpt(&self, span: Span) -> String {
        self.source.excerpt(span, EXCERPT_WIDTH)
    }

    pub(super) fn text(&self, expr: ExprId) -> String {
        self.excerpt(self.tree[expr].span)
    }

    pub(super) fn callee(&self, call: ExprId) -> Option<ExprId> {
        if let ExprKind::Apply { function, .. } = self.tree[call].kind {
            Some(function)
        } else {
            None
        }
    }

    pub(super) fn binding_of(&self, expr: ExprId) -> Option<BindingId> {
        match (&self.tree[expr].kind, self.typing[expr].resolution) {
            (ExprKind::Name(_), Resolution::Binding(id))
                if (id.0 as usize) < self.context.bindings.len() =>
            {
                Some(id)
            }
            _ => None,
        }
    }

    /// Reports a constraint where it failed.
    pub(crate) fn report_mismatch(&mut self, mut constraint: Constraint) {
        if self.faults.len() > crate::bounds::ERRORS && !self.experiment.is_in_region {
            return;
        }
        let slips = self.slips(constraint);
        self.narrow(&mut constraint);
        let span = constraint.site.span(self.tree);
        if self.context.language == Language::Course
            && self.faults.last().is_some_and(|last| last.span == span)
        {
            return;
        }
        let role = self.role(constraint);
        if let (Role::Callee { .. }, Site::Expr(function)) = (&role, constraint.site) {
            constraint.found = self.typing[function].ty;
        }
        let mut mismatch =
            self.mismatch(role, constraint.site, constraint.found, constraint.expected);
        mismatch.slips = slips;
        self.faults.push(Problem::Mismatch(Box::new(mismatch)).at(span));
    }

    /// The rules of `course` and `poly` constrain a whole function type. The part that fails is
    /// more to the point.
    fn narrow(&mut self, constraint: &mut Constraint) {
        let types = &mut self.context.types;
        let (call, operands, first) = match (constraint.site, constraint.situation) {
            (_, Situation::SecondOperand { operation: call, first }) => {
                // The rule compares the operands first, but the one that the operator cannot take is at fault.
                let ExprKind::Operator { operator, .. } = self.tree[call].kind else { return };
                let Some(expected) = operator_types(operator).0 else { return };
                let is_first = !types.could_unify(constraint.expected, expected);
                let (site, found) = if is_first {
                    (Site::Expr(first), constraint.expected)
                } else {
                    (constraint.site, constraint.found)
                };
                *constraint = Constraint {
                    site,
                    situation: Situation::Argument { call, index: 0 },
                    found,
                    expected,
                };
                return;
            }
            (_, Situation::Applied { call, index }) => {
                (call, self.tree[call].kind.children().split_off(index + 1), index)
            }
            (Site::Expr(call), Situation::Operator) => (call, self.tree[call].kind.children(), 0),
            _ => return,
        };
        let (declared, used) = match constraint.situation {
            Situation::Operator => (constraint.expected, constraint.found),
            _ => (constraint.found, constraint.expected),
        };
        let pairs = types
            .uncurry(used)
            .0
            .into_iter()
            .zip(types.uncurry(declared).0)
            .zip(operands)
            .zip(first..);
        for (((found, expected), operand), index) in pairs {
            if !types.could_unify(found, expected) {
                *constraint = Constraint {
                    site: Site::Expr(operand),
                    situation: Situation::Argument { call, index },
                    found,
                    expected,
                };
                return;
            }
        }
    }

    /// Describes an expression whose type `own` was kept from its surroundings, which made
    /// `stand_in` of it.
    pub(super) fn describe_culprit(
        &mut self,
        region: &Region,
        expr: ExprId,
        own: Type,
        stand_in: Type,
    ) -> Option<Mismatch> {
        // What a `let` or a sequence gives is the value of its last part.
        let gives_its_value = |child: &ExprId| {
            let parent = *region.parents.get(child)?;
            let is_transparent = matches!(
                self.tree[parent].kind,
                ExprKind::Let(..) | ExprKind::Local(..) | ExprKind::Sequence(_)
            );
            (is_transparent && self.tree[parent].kind.children().last() == Some(child))
                .then_some(parent)
        };
        let whole = std::iter::successors(Some(expr), gives_its_value).last()?;
        let direct = self
            .constraints
            .iter()
            .rfind(|constraint| constraint.site == Site::Expr(whole))
            .copied();
        let constraint =
            direct.map(|constraint| Constraint { found: own, expected: stand_in, ..constraint });
        let role = match constraint {
            Some(Constraint { situation: Situation::Applied { call, .. }, .. }) => {
                let (taken, given) =
                    (self.context.types.uncurry(own), self.tree[call].kind.children().len() - 1);
                let could_take_more = matches!(self.context.types.node(taken.1), Node::Variable(_));
                if taken.0.len() < given && !could_take_more {
                    Role::Callee { taken: taken.0.len(), given }
                } else {
                    Role::Applied
                }
            }
            Some(constraint) => self.role(constraint),
            None => self.indirect_role(region, whole),
        };
        let slips = self.slips_of_value(expr, own, stand_in);
        Some(Mismatch { slips, ..self.mismatch(role, Site::Expr(expr), own, stand_in) })
    }

    /// The role of an expression that other constraints are measured against.
    fn indirect_role(&self, region: &Region, expr: ExprId) -> Role {
        let role = |constraint: &Constraint| {
            let other = || self.excerpt(constraint.site.span(self.tree));
            Some(match constraint.situation {
                Situation::Branch { owner, first } if first == expr => {
                    Role::Branch { noun: self.branch_noun(owner), other: other() }
                }
                Situation::Element { owner, first } if first == expr => {
                    Role::Element { collection: self.collection_noun(owner), other: other() }
                }
                Situation::SecondOperand { operation, first } if first == expr => {
                    Role::OtherOperand { operator: self.operator(operation), other: other() }
                }
                Situation::Tail { head } if head == expr => Role::Head,
                _ => return None,
            })
        };
        // Such a neighbour is named only if it is what decided the type.
        let is_decided = |constraint: &&Constraint| match constraint.site {
            Site::Expr(other) => {
                !matches!(self.context.types.unsolved(self.typing[other].ty), Node::Variable(_))
            }
            Site::Pattern(_) => false,
        };
        self.constraints.iter().rev().filter(is_decided).find_map(role).unwrap_or_else(|| {
            match (
                region.parents.get(&expr).map(|parent| &self.tree[*parent].kind),
                self.binder_of(expr),
            ) {
                (_, Some(pattern)) => {
                    Role::Bound { pattern: self.excerpt(self.tree[pattern].span) }
                }
                (Some(ExprKind::Match(subject, _)), _) if *subject == expr => Role::Matched,
                (Some(ExprKind::Operator { at, .. }), _) => {
                    Role::Operand { operator: self.excerpt(*at), signature: None }
                }
                (Some(ExprKind::Apply { function, arguments, .. }), _) => match arguments
                    .iter()
                    .position(|it| *it == expr)
                {
                    Some(index) => {
                        Role::Argument { function: self.text(*function), index, signature: None }
                    }
                    None => Role::Applied,
                },
                _ => Role::Other,
            }
        })
    }

    /// Every `let` binding of the program, but for those inside modules.
    fn definitions(&self) -> impl Iterator<Item = (PatternId, ExprId)> {
        let local = self.tree.exprs.iter().filter_map(|expr| {
            if let ExprKind::Let(definition, _) = &expr.kind { Some(definition) } else { None }
        });
        let top = self.tree.items.iter().filter_map(|item| {
            if let Item::Let(definition) = item { Some(definition) } else { None }
        });
        local.chain(top).flat_map(|definition| definition.bindings.iter().copied())
    }

    fn binder_of(&self, value: ExprId) -> Option<PatternId> {
        self.definitions().find(|binding| binding.1 == value).map(|binding| binding.0)
    }

    fn branch_noun(&self, owner: ExprId) -> &'static str {
        if matches!(self.tree[owner].kind, ExprKind::If(..) | ExprKind::Try(..)) {
            "branch"
        } else {
            "case"
        }
    }

    fn collection_noun(&self, owner: ExprId) -> &'static str {
        if matches!(self.tree[owner].kind, ExprKind::List(_)) { "a list" } else { "an array" }
    }

    fn operator(&self, operation: ExprId) -> String {
        match self.tree[operation].kind {
            ExprKind::Operator { at, .. } => self.excerpt(at),
            _ => self.callee(operation).map(|function| self.text(function)).unwrap_or_default(),
        }
    }

    /// The declared type of a function that is given by name.
    fn signature(&mut self, function: ExprId) -> Option<String> {
        let ty = match (self.typing[function].resolution, self.binding_of(function)) {
            (Resolution::Primitive(primitive), _) => self.context.signature(primitive),
            (_, id) => self.context.binding(id?).ty,
        };
        Some(self.show(ty))
    }

    fn role(&mut self, Constraint { situation, found, .. }: Constraint) -> Role {
        let pattern_text = |pattern: PatternId| self.excerpt(self.tree[pattern].span);
        match situation {
            Situation::Argument { call, index } => match self.tree[call].kind {
                ExprKind::Apply { function, notation: Notation::Call, .. } => Role::Argument {
                    function: self.text(function),
                    index,
                    signature: self.signature(function),
                },
                ExprKind::Apply { function, notation: Notation::Index, .. } => {
                    let name = if let ExprKind::Builtin(primitive) = self.tree[function].kind {
                        primitive.names[0]
                    } else {
                        ""
                    };
                    Role::Argument {
                        function: name.to_owned(),
                        index,
                        signature: self.signature(function),
                    }
                }
                _ => Role::Operand {
                    operator: self.operator(call),
                    signature: self.callee(call).and_then(|it| self.signature(it)),
                },
            },
            Situation::Applied { call, index } => match self.context.types.view(found) {
                Node::Variable(_) | Node::Arrow(..) => Role::Applied,
                _ => {
                    Role::Callee { taken: index, given: self.tree[call].kind.children().len() - 1 }
                }
            },
            Situation::SecondOperand { operation, first } => {
                Role::OtherOperand { operator: self.operator(operation), other: self.text(first) }
            }
            Situation::Operator => Role::Other,
            Situation::Condition { owner } => Role::Condition {
                keyword: match self.tree[owner].kind {
                    ExprKind::While(..) => "while",
                    ExprKind::Assert(_) => "assert",
                    _ => "if",
                },
            },
            Situation::Guard => Role::Condition { keyword: "when" },
            Situation::Branch { owner, first } => {
                Role::Branch { noun: self.branch_noun(owner), other: self.text(first) }
            }
            Situation::LoneBranch { .. } => Role::LoneBranch,
            Situation::Element { owner, first } => {
                Role::Element { collection: self.collection_noun(owner), other: self.text(first) }
            }
            Situation::Tail { head } => Role::Tail { head: self.text(head) },
            Situation::ConstructorArgument { owner, .. } | Situation::FieldValue { owner, .. } => {
                match (&self.tree[owner].kind, situation) {
                    (ExprKind::Construct(path, _), _) => {
                        Role::ConstructorArgument { constructor: path.to_string() }
                    }
                    (ExprKind::Record { fields, .. }, Situation::FieldValue { index, .. }) => {
                        Role::FieldValue { label: fields[index].0.to_string() }
                    }
                    (ExprKind::SetField(_, label, _), _) => {
                        Role::FieldValue { label: label.to_string() }
                    }
                    _ => Role::Other,
                }
            }
            Situation::Record { .. } => Role::Record,
            Situation::Annotation(_) => Role::Annotated,
            Situation::Pattern { subject } => {
                Role::Pattern { subject: subject.map(|subject| self.text(subject)) }
            }
            Situation::Alternative => Role::Alternative,
            Situation::Definition(pattern) => Role::Bound { pattern: pattern_text(pattern) },
            Situation::Result(pattern) => Role::Result { function: pattern_text(pattern) },
            Situation::LoopBound => Role::LoopBound,
            Situation::Fix => Role::Fix,
        }
    }

    fn mismatch(&mut self, role: Role, site: Site, found: Type, expected: Type) -> Mismatch {
        let mut names = Names::default();
        let [found_text, expected_text] =
            self.show_with(&mut names, [found, expected]).try_into().unwrap_or_default();
        let checkpoint = self.context.types.checkpoint();
        let conflict = self
            .context
            .types
            .unify(found, expected, None)
            .err()
            .filter(|_| !matches!(role, Role::Callee { .. }));
        let difference = conflict.and_then(|conflict| self.difference(conflict, &mut names));
        self.context.types.roll_back(checkpoint);
        let is_whole = matches!(&difference, Some(Difference::Parts { found, expected }) if (found, expected) == (&found_text, &expected_text));

        let types = &self.context.types;
        let is_namesake = |left, right| {
            left != right
                && (&types[left].name, &types[left].prefix)
                    == (&types[right].name, &types[right].prefix)
        };
        let ambiguous = names
            .mentioned
            .iter()
            .find(|id| names.mentioned.iter().any(|other| is_namesake(**id, *other)));
        let origin = match site {
            Site::Expr(expr) if self.binding_of(expr).is_some() => {
                Some((self.text(expr), self.origin(expr)))
            }
            _ => None,
        };
        Mismatch {
            role,
            part: None,
            found: found_text,
            expected: expected_text,
            difference: difference.filter(|_| !is_whole),
            origin: origin.filter(|origin| !matches!(origin.1, Origin::Pattern)),
            noticed_at: None,
            ambiguous_name: ambiguous.map(|id| types[*id].name.to_string()),
            slips: Vec::new(),
            suspects: Vec::new(),
        }
    }

    fn difference(&self, conflict: Conflict, names: &mut Names) -> Option<Difference> {
        let types = &self.context.types;
        Some(match conflict {
            Conflict::Clash { found, expected } => {
                match (types.node(found), types.node(expected)) {
                    (Node::Named(id, _), Node::Record(..))
                    | (Node::Record(..), Node::Named(id, _))
                        if !types[*id].fields().is_empty() =>
                    {
                        Difference::DeclaredRecord(types[*id].name.to_string())
                    }
                    _ => {
                        let [found, expected] =
                            self.show_with(names, [found, expected]).try_into().ok()?;
                        Difference::Parts { found, expected }
                    }
                }
            }
            Conflict::Occurs { variable, ty } => {
                let [variable, ty] = self.show_with(names, [variable, ty]).try_into().ok()?;
                Difference::Infinite { variable, ty }
            }
            Conflict::MissingField { label, is_in_found, .. } => {
                Difference::MissingField { label: label.to_string(), is_in_found }
            }
        })
    }

    /// Why `expr` has the type that it has.
    pub(super) fn origin(&self, expr: ExprId) -> Origin {
        match &self.tree[expr].kind {
            ExprKind::Literal(_) => Origin::Literal,
            ExprKind::Name(_) => self
                .binding_of(expr)
                .map_or(Origin::Library, |id| self.origin_of_variable(expr, id)),
            ExprKind::Apply { notation: Notation::Call | Notation::Operator, .. }
            | ExprKind::Operator { .. } => Origin::ResultOf(self.operator(expr)),
            ExprKind::Apply { .. } => Origin::Built("an element"),
            ExprKind::Tuple(_) => Origin::Built("a tuple"),
            ExprKind::List(_) | ExprKind::Cons(..) => Origin::Built("a list of its elements"),
            ExprKind::Lambda(..) | ExprKind::Function(_) => Origin::Built("a function"),
            ExprKind::Construct(..) => Origin::Built("what its constructor builds"),
            ExprKind::If(..) | ExprKind::Match(..) | ExprKind::Try(..) => {
                Origin::Built("the type of its branches")
            }
            ExprKind::Let(..) | ExprKind::Local(..) | ExprKind::Sequence(_) => {
                Origin::Built("the type of its last part")
            }
            ExprKind::Field(..) => Origin::Built("that field's type"),
            ExprKind::Annotated(..) => Origin::Built("annotated"),
            _ => Origin::Built("it is written"),
        }
    }

    fn origin_of_variable(&self, expr: ExprId, id: BindingId) -> Origin {
        let binding = self.context.binding(id);
        let value = self
            .definitions()
            .find(|(pattern, _)| self.tree[*pattern].span == binding.span)
            .map(|it| it.1);
        if let Some(value) =
            value.filter(|value| !self.tree[*value].span.contains(self.tree[expr].span))
        {
            let is_sugared = self.tree.is_function(value)
                && !self.text(value).starts_with(['(', '\\'])
                && !self.text(value).starts_with("fun");
            return Origin::DefinedAs(self.excerpt(if is_sugared {
                binding.span.to(self.tree[value].span)
            } else {
                self.tree[value].span
            }));
        }
        let is_other_use = |other: ExprId| other != expr && self.binding_of(other) == Some(id);
        let place = |constraint: &Constraint| match (constraint.site, constraint.situation) {
            (_, Situation::Pattern { subject: Some(subject) }) if is_other_use(subject) => {
                Some(constraint.site.span(self.tree))
            }
            (
                Site::Expr(other),
                Situation::Argument { call: owner, .. }
                | Situation::Applied { call: owner, .. }
                | Situation::Condition { owner }
                | Situation::Record { owner },
            ) if is_other_use(other) => Some(self.tree[owner].span),
            (Site::Expr(operation), Situation::Operator)
                if self.context.language == Language::Poly =>
            {
                self.tree[operation]
                    .kind
                    .children()
                    .into_iter()
                    .any(is_other_use)
                    .then_some(self.tree[operation].span)
            }
            _ => None,
        };
        let first_use = self
            .constraints
            .iter()
            .filter(|it| it.site.span(self.tree).start >= binding.span.start)
            .filter_map(place)
            .find(|place| !place.contains(self.tree[expr].span));
        first_use.map_or(Origin::Pattern, |span| Origin::UsedIn(self.excerpt(span)))
    }
}
