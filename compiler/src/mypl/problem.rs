//! What can be wrong with a MyPL program, and the words for it.

use std::fmt;

use super::tree::Type;
use crate::base::diagnostic::{Code, Diagnostic, counted};
use crate::base::source::Span;

macro_rules! rules {
    ($($name:ident = $number:literal: $statement:literal,)*) => {
        /// The typing rules, by their numbers in MyPL's specification.
        #[derive(Clone, Copy, Debug)]
        pub(crate) enum Rule { $($name,)* }

        impl Rule {
            pub(super) fn name(self) -> &'static str {
                match self { $(Rule::$name => concat!("rule ", $number),)* }
            }

            fn statement(self) -> &'static str {
                match self { $(Rule::$name => $statement,)* }
            }
        }
    };
}

rules! {
    Arithmetic = 1: "arithmetic takes two ints or two doubles",
    Equality = 2: "`==` and `!=` take two values of one type, or `null`",
    Order = 3: "`<`, `<=`, `>` and `>=` take two ints, doubles, chars or strings",
    And = 4: "`and` takes two bools",
    Or = 5: "`or` takes two bools",
    Not = 6: "`not` takes a bool",
    Variable = 7: "a variable starts with a value of its type, or `null`",
    Assignment = 8: "an assignment takes a value of its target's type, or `null`",
    While = 9: "the condition of `while` is a bool",
    ForStart = 10: "the variable of `for` starts with a value of its type, or `null`",
    ForCondition = 11: "the condition of `for` is a bool",
    ForStep = 12: "the step of `for` assigns a value of its target's type, or `null`",
    If = 13: "the condition of `if` is a bool",
    ElseIf = 14: "the condition of `elseif` is a bool",
    Struct = 15: "a struct's fields are not void",
    Field = 16: "a field is selected from a struct that has it",
    NewStruct = 17: "`new S` names a struct",
    Function = 18: "a function's parameters are not void",
    Call = 19: "a call gives each parameter a value of its type, or `null`",
    Return = 20: "`return` gives a value of the function's result type, or `null`",
    ArrayVariable = 21: "an array variable starts with an array of its type, or `null`",
    ArrayAssignment = 22: "an array is assigned an array of its type, or `null`",
    NewArray = 23: "a new array has an int size, and elements that are not void",
    Index = 24: "an array is indexed by an int",
    ArrayField = 25: "an array field's elements are not void",
    ArrayParameter = 26: "an array parameter's elements are not void",
    ArrayResult = 27: "a returned array's elements are not void",
}

/// What a rule needs of a type.
#[derive(Clone, Debug)]
pub(crate) enum Needed {
    Exactly(Type),
    /// One of several, in words.
    Kind(&'static str),
}

#[derive(Clone, Debug)]
pub(crate) enum Problem {
    /// `grouping` is set when MyPL's reading of the operators may be the cause.
    Mismatch {
        rule: Rule,
        found: Type,
        needed: Needed,
        grouping: Option<[&'static str; 2]>,
    },
    Void(Rule),
    NoField {
        owner: Type,
        name: String,
        similar: Option<String>,
    },
    Arity {
        name: String,
        needed: usize,
        given: usize,
    },
    Unknown {
        rule: Option<Rule>,
        noun: &'static str,
        name: String,
        similar: Option<String>,
    },
    Redeclared {
        noun: &'static str,
        name: String,
    },
    BuiltIn(String),
    NoMain,
    WrongMain,
    Grouping([&'static str; 2]),
}

impl fmt::Display for Needed {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Needed::Exactly(ty) => write!(formatter, "`{ty}`"),
            Needed::Kind(words) => formatter.write_str(words),
        }
    }
}

fn grouping([first, second]: [&str; 2]) -> String {
    let left = if first == "not" { "" } else { "a " };
    format!("MyPL reads `{left}{first} b {second} c` as `{left}{first} (b {second} c)`")
}

impl Problem {
    pub(crate) fn at(self, span: Span) -> Diagnostic {
        let say = |code, message: String| Diagnostic::at(span, code, message);
        let breaks = |rule: Rule, message: String| {
            say(Code::MyPlRule, format!("{} is broken: {message}", rule.name())).note(format!(
                "{}: {}",
                rule.name(),
                rule.statement()
            ))
        };
        match self {
            Problem::Mismatch { rule, found, needed, grouping: operators } => {
                let advice =
                    operators.map(|operators| format!("{}; add parentheses", grouping(operators)));
                breaks(rule, format!("this has type `{found}`, but {needed} is needed"))
                    .maybe_help(advice)
            }
            Problem::Void(rule) => {
                breaks(rule, "`void` is not the type of any value here".to_owned())
            }
            Problem::NoField { owner, name, similar } => {
                breaks(Rule::Field, format!("`{owner}` has no field `{name}`")).suggest(similar)
            }
            Problem::Arity { name, needed, given } => breaks(
                Rule::Call,
                format!("`{name}` takes {}, but is given {given}", counted(needed, "argument")),
            ),
            Problem::Unknown { rule, noun, name, similar } => {
                let message = format!("unknown {noun} `{name}`");
                match rule {
                    Some(rule) => breaks(rule, message).suggest(similar),
                    None => say(Code::UnknownName, message).suggest(similar),
                }
            }
            Problem::Redeclared { noun, name } => say(
                Code::MyPlDeclaration,
                format!("there is already a {noun} called `{name}` here"),
            ),
            Problem::BuiltIn(name) => say(
                Code::MyPlDeclaration,
                format!("`{name}` is built in, and cannot be defined again"),
            ),
            Problem::NoMain => {
                say(Code::MyPlDeclaration, "the program has no `void main()`".to_owned())
            }
            Problem::WrongMain => {
                say(Code::MyPlDeclaration, "`main` must be declared as `void main()`".to_owned())
            }
            Problem::Grouping(operators) => say(Code::MyPlPrecedence, grouping(operators))
                .note("its operators have no precedence, and nest to the right")
                .help("add parentheses to say which you mean"),
        }
    }
}
