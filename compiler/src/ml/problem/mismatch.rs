//! A conflict of types, and its words.

use super::{Chain, Evidence, Origin, Role, Slip};
use crate::base::Language;
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;

/// An expression or pattern that has one type where another is needed.
#[derive(Clone, Debug)]
pub(crate) struct Mismatch {
    pub(crate) role: Role,
    /// Set when the error is placed on the expression around it.
    pub(crate) whole: Option<Whole>,
    /// Whether it is written as a function.
    pub(crate) is_function: bool,
    pub(crate) found: String,
    pub(crate) expected: String,
    pub(crate) difference: Option<Difference>,
    pub(crate) evidence: Vec<Evidence>,
    pub(crate) chains: Vec<Chain>,
    /// Set when two different types print as this one name.
    pub(crate) ambiguous_name: Option<String>,
    pub(crate) slips: Vec<Slip>,
}

/// An expression that is blamed because one of its parts does not fit the others.
#[derive(Clone, Debug)]
pub(crate) struct Whole {
    /// What to call it.
    pub(crate) noun: &'static str,
    /// An excerpt of the part in backquotes, or if that would be long, words for its place.
    pub(crate) part: String,
}

/// How two types disagree, where that cannot be seen from them.
#[derive(Clone, Debug)]
pub(crate) enum Difference {
    /// This type would be mentioned outside its scope.
    Escape(String),
    Infinite {
        variable: String,
        ty: String,
    },
    MissingField {
        label: String,
        is_in_found: bool,
    },
    /// One record type is declared and the other structural.
    DeclaredRecord(String),
}

/// Whether a printed type mentions that of a format, whose parameters tell a reader nothing.
pub(crate) fn is_of_a_format(ty: &str) -> bool {
    ty.contains(") format")
}

/// Labels beside that of the culprit.
const MOST_EVIDENCE: usize = 2;

impl Mismatch {
    /// The sentence and the label, when the carets are under the mismatched thing itself.
    fn claim(&self) -> [String; 2] {
        let Mismatch { found, expected, role, .. } = self;
        let (noun, objection) = role.noun_and_objection(expected);
        let noun = if self.is_function && matches!(noun, "expression" | "value" | "result") {
            "function"
        } else {
            noun
        };
        let verb = if noun == "pattern" { "matches" } else { "has type" };
        let sentence = format!("this {noun} {verb} `{found}`, but {objection}");
        match *role {
            Role::Callee { taken: 0, .. } => [sentence, "not a function".to_owned()],
            Role::Callee { taken, given } => [
                format!("this function takes {}, but is given {given}", counted(taken, "argument")),
                format!("has type `{found}`"),
            ],
            _ => [sentence, format!("expected `{expected}`")],
        }
    }

    /// The same, when they are under the expression around it.
    fn claim_of(&self, Whole { noun: whole, part }: &Whole) -> [String; 2] {
        let Mismatch { found, expected, role, .. } = self;
        let label = match role {
            Role::Callee { .. } if is_of_a_format(found) => "the format asks for fewer".to_owned(),
            _ => format!("{part} has type `{found}`"),
        };
        let sentence = match role {
            Role::Argument { function, index, .. } => format!(
                "this call passes `{found}` as argument {}, but `{function}` needs `{expected}`",
                index + 1
            ),
            Role::Operand { operator } => {
                format!(
                    "this {whole} applies `{operator}` to `{found}`, but `{operator}` needs `{expected}`"
                )
            }
            Role::Callee { taken: 0, .. } => {
                format!("this calls {part}, which is not a function")
            }
            Role::Callee { taken, given } => format!(
                "this call gives {part} {}, but it takes {taken}",
                counted(*given, "argument")
            ),
            Role::Applied => format!("this call uses {part} as `{expected}`"),
            Role::Bound { pattern, takes_apart: true } => {
                format!("this {whole} matches `{pattern}` against a value of type `{found}`")
            }
            Role::Item { function: Some(function) } => {
                format!("this tuple has `{found}` where `{function}` needs `{expected}`")
            }
            Role::Head => format!("this puts `{found}` in front of a list of `{expected}`"),
            Role::Branch { noun, .. } => {
                format!("this {whole} gives `{expected}` in one {noun}, but `{found}` in another")
            }
            Role::LoneBranch => {
                let sentence = format!("this `if` gives `{found}`, but has no `else`");
                return [sentence, format!("needs an `else` of type `{found}`")];
            }
            Role::Element { .. } => format!("this {whole} mixes `{expected}` with `{found}`"),
            Role::Tail => format!("this has `{found}` after `::`, which needs `{expected}`"),
            Role::Result { .. } => {
                format!("this function returns `{found}`, but its own calls need `{expected}`")
            }
            Role::Pattern { .. } => {
                let (_, objection) = role.noun_and_objection(expected);
                let sentence = format!("this {whole} has a pattern for `{found}`, but {objection}");
                return [sentence, format!("{part} matches `{found}`")];
            }
            _ => {
                let (noun, objection) = role.noun_and_objection(expected);
                format!("in this {whole} the {noun} has type `{found}`, but {objection}")
            }
        };
        [sentence, label]
    }

    pub(super) fn describe(self, span: Span, language: Language, has_fix: bool) -> Diagnostic {
        let [message, label] =
            self.whole.as_ref().map_or_else(|| self.claim(), |whole| self.claim_of(whole));
        let label = match (&self.difference, language) {
            (Some(Difference::Infinite { variable, ty }), Language::Poly) => {
                format!("Cannot construct the infinite type: {variable} = {ty}")
            }
            (_, Language::Poly) => {
                format!("Cannot unify types: {} and {}", self.found, self.expected)
            }
            _ => label,
        };
        let mut diagnostic = Diagnostic::new(self.role.code(), message).label(span, label);
        for evidence in &self.evidence {
            let is_free =
                |span: &&Span| diagnostic.labels.iter().all(|own| !own.span.overlaps(**span));
            let text = evidence.to_string();
            let is_said = match (&self.role, evidence.origin) {
                (Role::Annotated, Origin::Annotation) => true,
                (Role::Bound { pattern, .. }, Origin::Pattern) => *pattern == evidence.text,
                _ => diagnostic.message.contains(&text),
            };
            let has_room = diagnostic.labels.len() <= MOST_EVIDENCE;
            diagnostic = match evidence.spans.iter().find(is_free).filter(|_| has_room) {
                Some(&span) if is_said || text == diagnostic.labels[0].text => {
                    diagnostic.label(span, format!("`{}` comes from here", evidence.ty))
                }
                Some(&span) => diagnostic.label(span, text),
                None => diagnostic.maybe_note((!is_said).then_some(text)),
            };
        }
        diagnostic.notes.extend(self.chains.iter().map(Chain::to_string));
        if let Some(difference) = self.difference {
            difference.explain(&mut diagnostic);
        }
        match self.role {
            Role::Argument { function, signature: Some(ty), .. }
                if !has_fix && self.evidence.iter().all(|own| own.text != function) =>
            {
                diagnostic.notes.push(format!("`{function}` has type `{ty}`"))
            }
            Role::LoneBranch if self.whole.is_none() || !has_fix => {
                diagnostic.notes.push("without an `else`, the other outcome is `()`".to_owned())
            }
            _ => {}
        }
        diagnostic.notes.extend(
            self.ambiguous_name.map(|name| format!("two different types are both called `{name}`")),
        );
        diagnostic.notes.extend(
            self.slips.iter().filter(|slip| !has_fix || slip.outlasts_a_fix()).map(Slip::to_string),
        );
        diagnostic
    }
}

impl Difference {
    fn explain(self, diagnostic: &mut Diagnostic) {
        diagnostic.notes.push(match self {
            Difference::Infinite { variable, ty } => {
                diagnostic.code = Code::InfiniteType;
                diagnostic.message.insert_str(0, "infinite type: ");
                format!("`{variable}` would have to be `{ty}`, and so contain itself")
            }
            Difference::MissingField { label, is_in_found } => {
                diagnostic.code = Code::Field;
                let flaw = if is_in_found { "missing" } else { "one too many" };
                format!("the field `{label}` is {flaw}")
            }
            Difference::Escape(name) => format!(
                "`{name}` stands for any type, so nothing from outside its scope can have it"
            ),
            Difference::DeclaredRecord(name) => format!(
                "`{name}` is a declared record type, \
                 and only a record built with its labels has that type"
            ),
        });
    }
}
