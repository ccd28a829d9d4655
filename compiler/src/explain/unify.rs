//! Unification of first-order terms, by the solver that infers types: each function symbol becomes
//! a type constructor, so the steps shown are the real ones.

use std::fmt;

use foldhash::HashMap;

use super::Step;
use crate::base::bounds::{self, deep, deep_or_default};
use crate::base::meter;
use crate::types::unify::Conflict;
use crate::types::{DeclarationId, Level, Node, Type, Types};

/// The steps of unifying two terms, and what came of it.
///
/// It prints as `microcaml unify` does.
#[derive(Clone, Debug)]
pub struct Unification {
    steps: Vec<(Step, String)>,
    outcome: Result<Vec<(String, String)>, String>,
}

/// A term that cannot be read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TermError(String);

impl Unification {
    /// Each step's name (`decompose`, `bind`, `drop`, `clash` or `occurs`) and what it did.
    pub fn steps(&self) -> impl Iterator<Item = (&str, &str)> {
        self.steps.iter().map(|(step, description)| (step.name(), &**description))
    }

    /// The most general unifier, as each variable with its term, or why there is none.
    pub fn unifier(&self) -> Result<&[(String, String)], &str> {
        self.outcome.as_deref().map_err(String::as_str)
    }
}

impl fmt::Display for Unification {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.steps()
            .try_for_each(|(name, description)| writeln!(formatter, "{name:9} {description}"))?;
        match self.unifier() {
            Ok(bindings) => {
                let bindings: Vec<String> =
                    bindings.iter().map(|(variable, term)| format!("{term}/{variable}")).collect();
                write!(formatter, "most general unifier: {{{}}}", bindings.join(", "))
            }
            Err(reason) => write!(formatter, "no unifier: {reason}"),
        }
    }
}

impl fmt::Display for TermError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl std::error::Error for TermError {}

/// Unifies two first-order terms, such as `f(x, g(y))` and `f(g(z), w)`.
///
/// A variable is a letter from `u` to `z`, or any name after a `'`. `a -> b` is a term too.
pub fn unify(left: &str, right: &str) -> Result<Unification, TermError> {
    meter::run(&meter::Budget::new(), || {
        meter::begin(left.len() + right.len());
        let unification = unify_terms(left, right);
        if meter::is_spent() {
            Err(TermError("the terms are too large to unify".to_owned()))
        } else {
            unification
        }
    })
}

fn unify_terms(left: &str, right: &str) -> Result<Unification, TermError> {
    let mut terms = Terms {
        types: Types::new(),
        symbols: HashMap::default(),
        variables: Vec::new(),
        by_name: HashMap::default(),
    };
    let left = terms.read(left, "first")?;
    let right = terms.read(right, "second")?;
    let Terms { mut types, variables, .. } = terms;
    let names: HashMap<Type, &str> = variables.iter().map(|(name, ty)| (*ty, &**name)).collect();
    let show = |types: &Types, ty| {
        let mut text = String::new();
        write_term(types, &names, ty, &mut text);
        meter::keep(64 + 2 * text.len());
        text
    };
    let mut steps = Vec::new();
    let mut record = |types: &Types, step: Step, left, right| {
        steps.push((step, step.describe(&show(types, left), &show(types, right))))
    };
    let outcome = match types.unify(left, right, Some(&mut record)) {
        Ok(()) => Ok(variables
            .iter()
            .filter(|&&(_, ty)| types.resolve(ty) != ty)
            .map(|(name, ty)| (name.clone(), show(&types, *ty)))
            .collect()),
        Err(Conflict::Occurs { variable, ty }) => {
            Err(format!("{} occurs in {}", show(&types, variable), show(&types, ty)))
        }
        Err(Conflict::Clash { found, expected }) => Err(format!(
            "{} and {} clash: their symbols or numbers of arguments differ",
            show(&types, found),
            show(&types, expected)
        )),
        Err(Conflict::MissingField { .. } | Conflict::Escape(_)) => {
            unreachable!("terms have no records and no scopes")
        }
    };
    Ok(Unification { steps, outcome })
}

fn write_term(types: &Types, names: &HashMap<Type, &str>, ty: Type, text: &mut String) {
    if text.len() > bounds::SHOWN_TYPE {
        return text.push('…');
    }
    let write =
        |ty: Type, text: &mut String| deep_or_default(|| write_term(types, names, ty, text));
    match types.node(ty) {
        Node::Named(id, arguments) => {
            text.push_str(&types[*id].name);
            for (index, argument) in arguments.iter().enumerate() {
                text.push_str(if index == 0 { "(" } else { ", " });
                write(*argument, text);
                if text.len() > bounds::SHOWN_TYPE && index + 1 < arguments.len() {
                    text.push_str(", …");
                    break;
                }
            }
            text.extend((!arguments.is_empty()).then_some(')'));
        }
        Node::Arrow(parameter, result) => {
            let is_grouped = matches!(types.node(*parameter), Node::Arrow(..));
            text.extend(is_grouped.then_some('('));
            write(*parameter, text);
            text.push_str(if is_grouped { ") -> " } else { " -> " });
            write(*result, text);
        }
        _ => text.push_str(names.get(&types.resolve(ty)).copied().unwrap_or_default()),
    }
}

struct Terms {
    types: Types,
    symbols: HashMap<(String, usize), DeclarationId>,
    /// In the order of their first appearance.
    variables: Vec<(String, Type)>,
    by_name: HashMap<String, Type>,
}

fn eat(rest: &mut &str, token: &str) -> bool {
    *rest = rest.trim_start();
    rest.strip_prefix(token).map(|after| *rest = after).is_some()
}

impl Terms {
    fn read(&mut self, text: &str, which: &str) -> Result<Type, TermError> {
        let mut rest = text;
        let term = self.term(&mut rest, 0).and_then(|term| {
            if rest.trim().is_empty() { Ok(term) } else { Err("the end of the term") }
        });
        term.map_err(|expected| {
            let column = text[..text.len() - rest.len()].chars().count() + 1;
            TermError(format!("expected {expected} at column {column} of the {which} term"))
        })
    }

    fn term(&mut self, rest: &mut &str, depth: u32) -> Result<Type, &'static str> {
        if depth > bounds::nesting() || meter::is_spent() {
            return Err("less nesting");
        }
        let left = deep(|| self.operand(rest, depth + 1))?;
        if !eat(rest, "->") {
            return Ok(left);
        }
        let right = deep(|| self.term(rest, depth + 1))?;
        Ok(self.types.arrow(left, right))
    }

    fn operand(&mut self, rest: &mut &str, depth: u32) -> Result<Type, &'static str> {
        if eat(rest, "(") {
            let inner = self.term(rest, depth)?;
            return if eat(rest, ")") { Ok(inner) } else { Err("`)`") };
        }
        let length = rest
            .find(|character: char| {
                !character.is_alphanumeric() && character != '_' && character != '\''
            })
            .unwrap_or(rest.len());
        let (name, after) = rest.split_at(length);
        if name.trim_matches('\'').is_empty() {
            return Err("a variable or a function symbol");
        }
        *rest = after;
        if name.starts_with('\'') || matches!(name.as_bytes(), [b'u'..=b'z']) {
            return if rest.trim_start().starts_with('(') {
                Err("no arguments after a variable")
            } else {
                Ok(self.variable(name))
            };
        }
        let mut arguments = Vec::new();
        if eat(rest, "(") && !eat(rest, ")") {
            while arguments.is_empty() || eat(rest, ",") {
                arguments.push(self.term(rest, depth)?);
            }
            eat(rest, ")").then_some(()).ok_or("`,` or `)`")?;
        }
        let declare = || self.types.declare(name.into(), "".into(), Vec::new(), None);
        let symbol =
            *self.symbols.entry((name.to_owned(), arguments.len())).or_insert_with(declare);
        Ok(self.types.apply(symbol, &arguments))
    }

    fn variable(&mut self, name: &str) -> Type {
        if let Some(ty) = self.by_name.get(name) {
            return *ty;
        }
        let variable = self.types.fresh(Level::TOP);
        self.variables.push((name.to_owned(), variable));
        self.by_name.insert(name.to_owned(), variable);
        variable
    }
}
