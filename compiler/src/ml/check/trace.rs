//! Records what the checker and the solver do, for `explain`. It costs nothing when it is off.

use super::constraint::{Constraint, Situation, definition_rule_name, rule_name};
use super::context::BindingId;
use super::module::Checked;
use super::scope::{Entry, Meaning, Template};
use super::{Checker, Resolution};
use crate::base::source::Span;
use crate::base::{Language, meter};
use crate::explain::{Equation, Event, Explanation};
use crate::ml::syntax::tree::{Definition, ExprId, ExprKind};
use crate::types::print::{Names, Printer};
use crate::types::unify::{Conflict, Step};
use crate::types::{Type, Types};

/// A trace shows types this large at most.
const SHOWN_NODES: usize = 200;

pub(crate) struct Trace<'e> {
    explanation: &'e mut Explanation,
    names: Names,
    open: Vec<OpenJudgement>,
    /// Nothing is recorded past a constraint that fails.
    has_failed: bool,
}

/// A judgement that is under way.
#[derive(Default)]
struct OpenJudgement {
    first_premise: usize,
    /// The constraints that it has added.
    equations: Vec<usize>,
}

impl<'e> Trace<'e> {
    pub(crate) fn new(explanation: &'e mut Explanation) -> Trace<'e> {
        Trace { explanation, names: Names::default(), open: Vec::new(), has_failed: false }
    }

    fn printer<'a>(&'a mut self, types: &'a Types, language: Language) -> Printer<'a> {
        let mut printer = Printer::new(types, &mut self.names, language);
        printer.is_trace = true;
        printer.budget = SHOWN_NODES;
        printer
    }

    /// As the rule built it. `ml`'s rules look at what is solved so far, so there that is shown.
    fn generated(&mut self, types: &Types, language: Language, ty: Type) -> String {
        let mut printer = self.printer(types, language);
        printer.is_unsolved = language != Language::Ml;
        printer.print(ty)
    }

    fn conclude(&mut self, rule: &'static str, span: Span, ty: String) {
        let OpenJudgement { first_premise, equations } = self.open.pop().unwrap_or_default();
        self.explanation.conclude(first_premise, rule, span, ty, equations);
    }
}

/// A module's type, with only the names of its first few items.
fn outline(module: &Meaning) -> String {
    const SHOWN_ITEMS: usize = 6;
    let named = |template: &Template| template.name.as_deref().unwrap_or("…").to_owned();
    match module {
        Meaning::Functor(functor) => {
            let parameter =
                functor.parameter.as_ref().map(|(name, own)| format!("{name} : {}", named(own)));
            format!("functor ({}) -> {}", parameter.unwrap_or_default(), named(&functor.result))
        }
        Meaning::Module(table) => {
            let is_item = |entry: &&Entry| {
                !matches!(entry.meaning, Meaning::Constructor(_) | Meaning::Field(_))
            };
            let mut names = table.in_force().filter(is_item).map(|entry| &*entry.name);
            let shown: Vec<&str> = names.by_ref().take(SHOWN_ITEMS).collect();
            let text = format!(
                "sig {}{} end",
                shown.join(", "),
                if names.next().is_some() { ", …" } else { "" }
            );
            meter::keep(text.len());
            text
        }
        _ => String::new(),
    }
}

impl Checker<'_> {
    pub(super) fn trace_enter(&mut self) {
        if let Some(trace) = &mut self.trace {
            let first_premise = trace.explanation.roots.len();
            trace.open.push(OpenJudgement { first_premise, equations: Vec::new() });
        }
    }

    pub(super) fn trace_judgement(&mut self, expr: ExprId, ty: Type) {
        let Some(trace) = &mut self.trace else { return };
        let ty = trace.generated(&self.context.types, self.context.language, ty);
        trace.conclude(
            rule_name(&self.tree[expr].kind, self.context.language),
            self.tree[expr].span,
            ty,
        );
        if let (ExprKind::Lambda(parameter, body), Some(judgement)) =
            (&self.tree[expr].kind, trace.explanation.judgements.last_mut())
            && self.tree.span_of(parameter).start == judgement.span.start
        {
            let keyword = if self.context.language == Language::Poly { "\\" } else { "fun " };
            let mut parameters = self.tree.span_of(parameter);
            let mut body = *body;
            while let ExprKind::Lambda(ref parameter, inner) = self.tree[body].kind
                && self.tree.span_of(parameter).start == self.tree[body].span.start
                && meter::spend(1)
            {
                parameters = parameters.to(self.tree.span_of(parameter));
                body = inner;
            }
            let [parameters, body] = [parameters, self.tree[body].span]
                .map(|span| self.sources.of(span).excerpt(span, 32));
            judgement.restated = Some(format!("{keyword}{parameters} -> {body}"));
        }
    }

    pub(super) fn trace_definition(&mut self, definition: &Definition) {
        let (Some(trace), [first, ..], [.., last]) =
            (&mut self.trace, &definition.clauses[..], &definition.clauses[..])
        else {
            return;
        };
        let language = self.context.language;
        let span = self.tree[first.pattern].span.to(self.tree[last.value].span);
        let ty = trace.generated(&self.context.types, language, self.typing[last.value].ty);
        trace.conclude(definition_rule_name(definition.is_recursive, language), span, ty);
    }

    /// Has `check` conclude a judgement by `rule`, whose type is an outline of the module.
    pub(super) fn traced_module(
        &mut self,
        rule: &'static str,
        span: Span,
        check: impl FnOnce(&mut Self) -> Option<Checked>,
    ) -> Option<Checked> {
        self.trace_enter();
        let checked = check(self);
        if let Some(trace) = &mut self.trace {
            let outline = |own: &Checked| {
                own.signature.as_deref().map_or_else(|| outline(&own.module), str::to_owned)
            };
            trace.conclude(rule, span, checked.as_ref().map_or("?".to_owned(), outline));
        }
        checked
    }

    pub(super) fn trace_instance(&mut self, expr: ExprId, scheme: Type, instance: Type) {
        let Some(trace) =
            self.trace.as_mut().filter(|trace| !trace.has_failed && scheme != instance)
        else {
            return;
        };
        let types = &self.context.types;
        let language = self.context.language;
        let span = self.tree[expr].span;
        let is_library = matches!(
            self.typing[expr].resolution,
            Resolution::Primitive(_) | Resolution::Written(_)
        );
        // A library scheme's variables appear nowhere else, so they need not use up the trace's names.
        let scheme = match is_library {
            true => Printer::new(types, &mut Names::default(), language).scheme(scheme),
            false => trace.printer(types, language).scheme(scheme),
        };
        let instance = trace.printer(types, language).print(instance);
        if scheme != instance {
            trace.explanation.events.push(Event::Instantiate { span, scheme, instance });
        }
    }

    pub(super) fn trace_generalization(&mut self, id: BindingId) {
        let binding = self.context.binding(id);
        let is_telling =
            binding.is_polymorphic || binding.kind != super::context::BindingKind::Case;
        let Some(trace) = self.trace.as_mut().filter(|trace| !trace.has_failed && is_telling)
        else {
            return;
        };
        let scheme = trace.printer(&self.context.types, self.context.language).scheme(binding.ty);
        trace.explanation.events.push(Event::Generalize { span: binding.span, scheme });
    }

    pub(super) fn unify_traced(&mut self, constraint: Constraint) -> Result<(), Conflict> {
        let Constraint { site, situation, mut found, mut expected } = constraint;
        if self.trace.is_none() {
            return self.context.types.unify(found, expected, None);
        }
        // The specifications put the earlier of two types first.
        if matches!(
            situation,
            Situation::Branch { .. }
                | Situation::SecondOperand { .. }
                | Situation::Definition(_)
                | Situation::Fix
        ) {
            (found, expected) = (expected, found);
        }
        self.unify_traced_at(site.span(self.tree), found, expected)
    }

    pub(super) fn unify_traced_at(
        &mut self,
        span: Span,
        found: Type,
        expected: Type,
    ) -> Result<(), Conflict> {
        let types = &mut self.context.types;
        let language = self.context.language;
        let Some(trace) = &mut self.trace else { return types.unify(found, expected, None) };
        let left = trace.generated(types, language, found);
        let right = trace.generated(types, language, expected);
        let number = trace.explanation.equations.len();
        trace.explanation.equations.push(Equation { rule: "", span, left, right });
        if let Some(open) = trace.open.last_mut() {
            open.equations.push(number);
        }
        if trace.has_failed {
            return types.unify(found, expected, None);
        }
        trace.explanation.events.push(Event::Solve(number));
        let mut record = |types: &Types, step: Step, left, right| {
            let mut printer = trace.printer(types, language);
            let left = printer.print(left);
            let right = printer.print(right);
            trace.explanation.events.push(Event::Step { step, left, right });
        };
        let result = types.unify(found, expected, Some(&mut record));
        trace.has_failed = result.is_err();
        result
    }
}
