//! An explanation as plain text.

use std::fmt::Write;

use super::{Equation, Event, Explanation, Judgement};
use crate::base::Language;
use crate::base::source::Source;

const EXCERPT_WIDTH: usize = 48;
/// Deeper judgements are indented no further, so that a long chain does not take quadratic room.
const DEEPEST_INDENT: usize = 24;

impl Judgement {
    pub(super) fn term(&self, source: &Source) -> String {
        self.restated.clone().unwrap_or_else(|| source.excerpt(self.span, EXCERPT_WIDTH))
    }
}

impl Explanation {
    /// In the notation of the language's own rules.
    pub(super) fn equation(&self, index: usize) -> String {
        let Equation { left, right, .. } = &self.equations[index];
        let grouped = |ty: &str| {
            if ty.contains("->") && !ty.starts_with('{') {
                format!("({ty})")
            } else {
                ty.to_owned()
            }
        };
        match self.language {
            Language::Course => format!("{} : {}", grouped(left), grouped(right)),
            Language::Poly => format!("{left} ~ {right}"),
            Language::Modules => format!("{left} ≥ {right}"),
            _ => format!("{left} = {right}"),
        }
    }

    /// An event's name and what it says.
    pub(super) fn event(&self, event: &Event, source: &Source) -> (String, String) {
        let excerpt = |span| source.excerpt(span, EXCERPT_WIDTH);
        match event {
            Event::Solve(index) => (format!("({})", index + 1), self.equation(*index)),
            Event::Step { step, left, right } => {
                (step.name().to_owned(), step.describe(left, right))
            }
            Event::Generalize { span, scheme } => {
                ("generalize".to_owned(), format!("{} : {scheme}", excerpt(*span)))
            }
            Event::Instantiate { span, scheme, instance } => {
                ("instantiate".to_owned(), format!("{} : {scheme}  as  {instance}", excerpt(*span)))
            }
        }
    }

    /// The whole explanation. `source` is the program's.
    pub fn to_text(&self, source: &Source) -> String {
        let mut text = String::from("Derivation\n");
        for (depth, judgement @ Judgement { rule, ty, equations, .. }) in self.in_order() {
            let indent = "  ".repeat(depth.min(DEEPEST_INDENT) + 1);
            let colon = if ty.is_empty() { "" } else { " : " };
            let _ = writeln!(text, "{indent}[{rule}] {}{colon}{ty}", judgement.term(source));
            for index in equations {
                let _ = writeln!(text, "{indent}  adds ({}) {}", index + 1, self.equation(*index));
            }
        }
        if self.language == Language::Course {
            let all = self.in_order().flat_map(|(_, judgement)| &judgement.equations);
            let all: Vec<String> = all.map(|index| self.equation(*index)).collect();
            let _ = writeln!(text, "\nConstraint set\n  {{{}}}", all.join(", "));
        } else if !self.equations.is_empty() {
            text.push_str("\nConstraints\n");
            for (index, Equation { rule, span, .. }) in self.equations.iter().enumerate() {
                let excerpt = source.excerpt(*span, EXCERPT_WIDTH);
                let _ = writeln!(
                    text,
                    "  ({}) {}    by [{rule}], for {excerpt}",
                    index + 1,
                    self.equation(index)
                );
            }
        }
        text.push_str(if self.events.is_empty() { "" } else { "\nSolution\n" });
        for event in &self.events {
            let (name, description) = self.event(event, source);
            let _ = match event {
                Event::Step { .. } => writeln!(text, "      {name:9} {description}"),
                _ => writeln!(text, "  {name} {description}"),
            };
        }
        text.push_str(if self.result.is_empty() { "" } else { "\nResult\n" });
        self.result.iter().for_each(|line| text.extend(["  ", line, "\n"]));
        text
    }
}
