//! The classic slips, and how to mend each.

use std::fmt;

use crate::base::diagnostic::{counted, did_you_mean};
use crate::lexer::problem::LET_WITH_SEMICOLON;

/// A mistake that was recognised. The strings are excerpts of the source.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Slip {
    Misspelt(String),
    FieldMisspelt {
        written: String,
        similar: String,
    },
    /// Another language's word for this one.
    Spelling(&'static str),
    MissingRec(String),
    SemicolonForIn,
    LetMut,
    Return,
    CompoundAssignment,
    WrongOperator {
        used: String,
        instead: &'static str,
        operands: &'static str,
    },
    MissingDereference(String),
    NotAReference(String),
    TooFewArguments {
        call: String,
        missing: usize,
    },
    MissingUnit(String),
    TooManyArguments,
    NegativeArgument(String),
    TupleForArguments {
        function: String,
        arguments: String,
    },
    ArgumentsForTuple {
        function: String,
        arguments: String,
    },
    SwappedArguments(String),
    CommasInList(String),
    ConsForAppend,
    ElementForList(String),
    Convert {
        value: String,
        function: &'static str,
    },
    FloatLiteral(String),
    Unwrap(String),
    Wrap(String),
    MonomorphicParameter(String),
    MonomorphicRecursion(String),
    ValueRestriction(String),
    MonomorphicLet,
}

impl fmt::Display for Slip {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Slip::Misspelt(name) => out.write_str(&did_you_mean(name)),
            Slip::FieldMisspelt { written, similar } => {
                write!(out, "`{written}` and `{similar}` look alike; is one misspelt?")
            }
            Slip::Spelling(word) => write!(out, "here that is written `{word}`"),
            Slip::MissingRec(name) => {
                write!(out, "to use `{name}` in its own definition, write `let rec {name}`")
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
            Slip::CompoundAssignment => write!(out, "update a reference with `x := !x + 1`"),
            Slip::WrongOperator { used, instead, operands } => {
                write!(out, "for {operands}, use `{instead}` in place of `{used}`")
            }
            Slip::MissingDereference(name) => {
                write!(out, "`{name}` is a reference; read it with `!{name}`")
            }
            Slip::NotAReference(name) => {
                write!(out, "`{name}` is not a reference; make one with `ref`")
            }
            Slip::TooFewArguments { call, missing } => write!(
                out,
                "`{call}` is still a function: it is missing {}",
                counted(*missing, "argument")
            ),
            Slip::MissingUnit(call) => {
                write!(out, "`{call}` is a function; call it with `{call} ()`")
            }
            Slip::TooManyArguments => write!(
                out,
                "remove the extra arguments, or add the parentheses, \
                 operator or `;` that is missing"
            ),
            Slip::NegativeArgument(function) => write!(
                out,
                "this subtracts from `{function}`; a negative argument needs parentheses, \
                 as in `{function} (-1)`"
            ),
            Slip::TupleForArguments { function, arguments } => write!(
                out,
                "arguments are separated by spaces, not put in a tuple: `{function} {arguments}`"
            ),
            Slip::ArgumentsForTuple { function, arguments } => {
                write!(out, "`{function}` takes one tuple: `{function} ({arguments})`")
            }
            Slip::SwappedArguments(function) => {
                write!(out, "the arguments of `{function}` would fit in another order")
            }
            Slip::CommasInList(mended) => {
                write!(out, "commas make a tuple; elements are separated by `;`, as in `{mended}`")
            }
            Slip::ConsForAppend => write!(out, "`::` adds one element; to join two lists, use `@`"),
            Slip::ElementForList(value) => {
                write!(out, "for a list of one element, write `[{value}]`")
            }
            Slip::Convert { value, function } => {
                write!(out, "convert it with `{function} {value}`")
            }
            Slip::FloatLiteral(digits) => write!(out, "as a float, it is written `{digits}.0`"),
            Slip::Unwrap(value) => write!(
                out,
                "`{value}` may be `None`; take its content with `match {value} with Some x -> … | None -> …`"
            ),
            Slip::Wrap(value) => write!(out, "make it an option with `Some {value}`"),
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
                     and an earlier use fixed its type; if it is a function, give it a parameter"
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
