//! How a program's types were found: the derivation, its constraints, and their solution.

mod html;
mod text;
pub mod unify;

use crate::base::meter;
use crate::base::source::Span;
pub use crate::types::unify::Step;

/// The checker's own record of one program.
#[derive(Clone, Debug, Default)]
pub struct Explanation {
    /// Premises come before their conclusions.
    pub(crate) judgements: Vec<Judgement>,
    /// The judgement of each top-level phrase.
    pub(crate) roots: Vec<usize>,
    pub(crate) equations: Vec<Equation>,
    pub(crate) events: Vec<Event>,
    /// What `check` prints, or nothing if the program is ill-typed.
    pub(crate) result: Vec<String>,
    pub(crate) language: crate::base::Language,
}

/// A subterm, with the rule that gave it its type.
#[derive(Clone, Debug)]
pub(crate) struct Judgement {
    pub(crate) rule: &'static str,
    pub(crate) span: Span,
    /// How to show it, when its source is a fragment such as the `y = x` of `let f x y = x`.
    pub(crate) restated: Option<String>,
    pub(crate) ty: String,
    pub(crate) premises: Vec<usize>,
    /// The constraints that the rule added.
    pub(crate) equations: Vec<usize>,
}

/// A constraint, as it was generated.
#[derive(Clone, Debug)]
pub(crate) struct Equation {
    pub(crate) rule: &'static str,
    pub(crate) span: Span,
    pub(crate) left: String,
    pub(crate) right: String,
}

#[derive(Clone, Debug)]
pub(crate) enum Event {
    /// The solver takes up this equation.
    Solve(usize),
    Step {
        step: Step,
        left: String,
        right: String,
    },
    Generalize {
        span: Span,
        scheme: String,
    },
    Instantiate {
        span: Span,
        scheme: String,
        instance: String,
    },
}

impl Explanation {
    /// Every judgement with its depth, each before its premises.
    fn in_order(&self) -> impl Iterator<Item = (usize, &Judgement)> {
        let mut pending: Vec<(usize, usize)> =
            self.roots.iter().rev().map(|root| (0, *root)).collect();
        std::iter::from_fn(move || {
            let (depth, judgement) =
                pending.pop().map(|(depth, index)| (depth, &self.judgements[index]))?;
            pending.extend(judgement.premises.iter().rev().map(|premise| (depth + 1, *premise)));
            Some((depth, judgement))
        })
    }

    /// Adds a judgement whose premises are those from `first_premise` on that have no conclusion yet.
    pub(crate) fn conclude(
        &mut self,
        first_premise: usize,
        rule: &'static str,
        span: Span,
        ty: String,
        equations: Vec<usize>,
    ) {
        equations.iter().for_each(|index| self.equations[*index].rule = rule);
        // With the room that it takes when it is printed.
        meter::keep(4 * size_of::<Judgement>() + 2 * ty.len());
        let premises = self.roots.split_off(first_premise);
        self.roots.push(self.judgements.len());
        self.judgements.push(Judgement { rule, span, restated: None, ty, premises, equations });
    }
}

impl Step {
    /// Its name.
    pub fn name(self) -> &'static str {
        match self {
            Step::Drop => "drop",
            Step::Bind => "bind",
            Step::Decompose => "decompose",
            Step::Clash => "clash",
            Step::Occurs => "occurs",
        }
    }

    /// What it did to two types or terms.
    pub fn describe(self, left: &str, right: &str) -> String {
        match self {
            Step::Drop | Step::Decompose => format!("{left} = {right}"),
            Step::Bind => format!("{left} := {right}"),
            Step::Clash => format!("{left} cannot equal {right}"),
            Step::Occurs => format!("{left} occurs in {right}"),
        }
    }
}
