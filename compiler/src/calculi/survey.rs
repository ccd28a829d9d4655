//! What an editor is told of a program of the module calculi.

use foldhash::HashMap;

use super::infer::{self, Record, Scope};
use super::print::Printer;
use super::solver::{Form, NodeId, Solver};
use super::syntax::{self, Member, Phrase, Term, TermKind};
use crate::base::bounds::deep_or_default;
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Sources, Span};
use crate::base::{Name, meter};
use crate::lexer::cursor::metered;
use crate::lexer::damage::Damage;
use crate::survey::{Completion, NameKind, Question, Survey, Symbol};

/// The syntax errors, and the first type error of the rest. Any later one may only follow from that.
pub(crate) fn diagnose(source: &Source, sources: &Sources) -> Vec<Diagnostic> {
    let mut damage = Damage::default();
    match metered(source, || syntax::parse(source, Some(&mut damage))) {
        Ok(phrases) => {
            let (_, Record { mut errors, .. }) = infer::infer_anyway(&phrases);
            errors.truncate(1);
            damage.with_independent(errors, sources)
        }
        Err(error) => damage.or(error),
    }
}

pub(crate) fn survey(source: &Source, survey: &mut Survey) -> Option<()> {
    let mut damage = Damage::default();
    let phrases = metered(source, || syntax::parse(source, Some(&mut damage))).ok()?;
    let (solver, record) = infer::infer_anyway(&phrases);
    survey.doubtful = damage.doubtful().collect();
    survey.errors = damage.count() + record.errors.len();
    let mut surveyor =
        Surveyor { source, survey, solver: &solver, record, structs: HashMap::default() };
    let mut scope = Scope::of(Bound::default());
    let mut outline = Vec::new();
    for phrase in &phrases {
        match phrase {
            Phrase::Define(member) => outline.extend(surveyor.member(member, &mut scope)),
            Phrase::Evaluate(term) => drop(surveyor.term(term, &mut scope)),
        }
    }
    survey.outline = outline;
    Some(())
}

/// What a name stands for, as far as that is known.
#[derive(Clone, Copy, Default)]
struct Bound {
    place: Option<Span>,
    ty: Option<NodeId>,
}

struct Surveyor<'p> {
    source: &'p Source,
    survey: &'p mut Survey,
    solver: &'p Solver,
    record: Record,
    /// The members of each `struct`, by its type.
    structs: HashMap<NodeId, &'p [Member]>,
}

impl<'p> Surveyor<'p> {
    fn type_of(&self, term: &Term) -> Option<NodeId> {
        self.record.types.get(&std::ptr::from_ref(term)).copied()
    }

    fn show(&self, ty: Option<NodeId>) -> String {
        ty.map_or("?".to_owned(), |ty| Printer::new(self.solver).print(ty, false))
    }

    fn kind(&self, ty: Option<NodeId>) -> NameKind {
        match ty.map(|ty| self.solver.form(ty)) {
            Some(Form::Module { .. }) => NameKind::Module,
            Some(Form::Function(..)) => NameKind::Function,
            _ => NameKind::Value,
        }
    }

    fn name(&mut self, name: &Name, span: Span, Bound { place, ty }: Bound) {
        self.survey.mention(span, place, NameKind::Value);
        if self.survey.is_hovered(span) {
            let code = format!("{name} : {}", self.show(ty));
            self.survey.describe(span, || code);
        }
    }

    /// Puts it in scope, and gives its symbol if the outline is wanted.
    fn member(
        &mut self,
        Member { name, place, value, .. }: &'p Member,
        scope: &mut Scope<Bound>,
    ) -> Option<Symbol<Span>> {
        let members = self.term(value, scope);
        let ty = self.type_of(value);
        let bound = Bound { place: Some(*place), ty };
        self.name(name, *place, bound);
        scope.push(name, bound);
        if self.survey.wants_hint(*place) && !matches!(value.kind, TermKind::Struct(_)) {
            let hint = format!(" : {}", self.show(ty));
            self.survey.hints.push((*place, hint));
        }
        (self.survey.question == Question::Outline).then(|| Symbol {
            members,
            ..Symbol::new(name, self.kind(ty), self.show(ty), *place, value.span)
        })
    }

    /// Gives the symbols of a `struct`.
    fn term(&mut self, term: &'p Term, scope: &mut Scope<Bound>) -> Vec<Symbol<Span>> {
        let ty = self.type_of(term);
        let mut symbols = Vec::new();
        deep_or_default(|| match &term.kind {
            TermKind::Unit => {}
            TermKind::Name(name) => self.lookup(name, term, scope),
            TermKind::Function(parameter, body) => {
                let own = ty.and_then(|ty| match self.solver.form(ty) {
                    Form::Function(own, _) => Some(*own),
                    _ => None,
                });
                let bound = Bound { place: Some(parameter.span), ty: own };
                self.name(&parameter.name, parameter.span, bound);
                scope.push(&parameter.name, bound);
                self.term(body, scope);
                scope.pop(&parameter.name);
            }
            TermKind::Apply(parts) => parts.iter().for_each(|part| drop(self.term(part, scope))),
            TermKind::Link(parts) => {
                self.term(&parts[0], scope);
                self.term(
                    &parts[1],
                    &mut Scope::of(Bound { place: None, ty: self.type_of(&parts[0]) }),
                );
            }
            TermKind::Struct(members) => {
                symbols.extend(members.iter().filter_map(|member| self.member(member, scope)));
                members.iter().for_each(|member| scope.pop(&member.name));
                self.structs.extend(ty.map(|ty| (ty, &members[..])));
            }
        });
        if self.survey.is_hovered(term.span) && self.survey.description.is_none() {
            let code = self.show(ty);
            self.survey.describe(term.span, || code);
        }
        symbols
    }

    /// A member of a module that is only known by its type has no one definition.
    fn member_place(&self, module: Option<NodeId>, name: &Name) -> Option<Span> {
        let members = self.structs.get(&module?)?.iter();
        members.take_while(|_| meter::spend(1)).find(|own| own.name == *name).map(|own| own.place)
    }

    fn lookup(&mut self, name: &Name, term: &Term, scope: &Scope<Bound>) {
        // The term has any parentheses around the name.
        let start =
            term.span.start + self.source.slice(term.span).find(&**name).unwrap_or(0) as u32;
        let span = Span { start, end: start + name.len() as u32 };
        let place = scope
            .get(name)
            .map_or_else(|| self.member_place(scope.module.ty, name), |own| own.place);
        self.name(name, span, Bound { place, ty: self.type_of(term) });
        if !self.survey.is_completed(span) {
            return;
        }
        let mut all: Vec<(&Name, Bound)> =
            scope.bound.iter().filter_map(|(name, all)| Some((name, *all.last()?))).collect();
        all.sort_by_key(|(_, own)| std::cmp::Reverse(own.place));
        if let Some(Form::Module { members, .. }) = scope.module.ty.map(|ty| self.solver.form(ty)) {
            let bound =
                |name, ty| Bound { place: self.member_place(scope.module.ty, name), ty: Some(ty) };
            all.extend(members.iter().map(|(name, ty)| (name, bound(name, *ty))));
        }
        let offer = |(name, own): (&Name, Bound)| {
            Completion::new(name, self.kind(own.ty), self.show(own.ty), own.place)
        };
        self.survey.completions =
            all.into_iter().filter(|(name, _)| !name.is_empty()).map(offer).collect();
    }
}
