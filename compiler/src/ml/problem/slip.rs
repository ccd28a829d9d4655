//! Mistakes that are recognised, and the fact about each that explains it. None advises an edit to the
//! code at hand: that is a fix, and is checked.

use std::fmt;

use crate::base::diagnostic::counted;
use crate::base::source::Span;
use crate::lexer::problem::LET_WITH_SEMICOLON;

/// The strings are excerpts of the source.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Slip {
    /// The names that it may stand for, the likeliest first.
    Misspelt(Vec<String>),
    FieldMisspelt {
        written: String,
        similar: String,
    },
    /// Another language's word for this one.
    Spelling(&'static str),
    MissingRec {
        name: String,
        /// The pattern that binds it.
        definition: Span,
    },
    SemicolonForIn,
    LetMut,
    Return,
    CompoundAssignment,
    NotAReference(String),
    TooFewArguments {
        call: String,
        missing: usize,
    },
    MayBeNone(String),
    FormatNotLiteral,
    MonomorphicParameter(String),
    MonomorphicRecursion(String),
    ValueRestriction(String),
    MonomorphicLet,
}

impl Slip {
    /// Whether it tells of a rule that a fix would only steer around.
    pub(super) fn outlasts_a_fix(&self) -> bool {
        matches!(self, Slip::MonomorphicParameter(_) | Slip::ValueRestriction(_))
    }

    /// Whether it explains the conflict wherever the blame is put.
    pub(crate) fn is_of_the_whole(&self) -> bool {
        use Slip as S;
        matches!(
            self,
            S::FieldMisspelt { .. }
                | S::MonomorphicParameter(_)
                | S::MonomorphicRecursion(_)
                | S::ValueRestriction(_)
                | S::MonomorphicLet
        )
    }
}

impl fmt::Display for Slip {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Slip::Misspelt(names) => write!(out, "there is a similar name, `{}`", names[0]),
            Slip::FieldMisspelt { written, similar } => {
                write!(out, "`{written}` and `{similar}` look alike; is one misspelt?")
            }
            Slip::Spelling(word) => write!(out, "here that is written `{word}`"),
            Slip::MissingRec { name, .. } => {
                write!(out, "only `let rec` can use `{name}` in its own definition")
            }
            Slip::SemicolonForIn => out.write_str(LET_WITH_SEMICOLON),
            Slip::LetMut => write!(
                out,
                "there is no `let mut`: write `let x = ref 0`, \
                 read it with `!x`, and change it with `x := 1`"
            ),
            Slip::Return => {
                write!(out, "there is no `return`: a function's result is the value of its body")
            }
            Slip::CompoundAssignment => write!(out, "a reference is updated as in `x := !x + 1`"),
            Slip::NotAReference(name) => {
                write!(out, "`{name}` is not a reference; only what `ref` makes can be changed")
            }
            Slip::TooFewArguments { call, missing } => write!(
                out,
                "`{call}` is still a function: it is missing {}",
                counted(*missing, "argument")
            ),
            Slip::MayBeNone(value) => {
                write!(out, "`{value}` may be `None`; a `match` can take out its content")
            }
            Slip::FormatNotLiteral => write!(out, "only a string literal can be a format"),
            Slip::MonomorphicParameter(name) => write!(
                out,
                "`{name}` is a parameter, so it has one type in all its uses; \
                 only a name bound by `let` is polymorphic"
            ),
            Slip::MonomorphicRecursion(name) => {
                write!(out, "inside its own definition, `{name}` has one type in all its uses")
            }
            Slip::ValueRestriction(name) => {
                write!(
                    out,
                    "`{name}` is computed, so it is not polymorphic, \
                     and an earlier use fixed its type; a function with a parameter would be"
                )
            }
            Slip::MonomorphicLet => write!(
                out,
                "`let` is monomorphic in the `course` language; \
                 the `ml` language would accept this program"
            ),
        }
    }
}
