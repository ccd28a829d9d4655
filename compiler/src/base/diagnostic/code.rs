//! The stable codes. A number is never reused or renumbered.

use std::fmt;
use std::str::FromStr;

macro_rules! codes {
    ($($name:ident = $number:literal,)*) => {
        /// The kind of a diagnostic. It prints as `MC0003`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs)]
        pub enum Code {
            $($name = $number,)*
        }

        impl Code {
            /// Every code, in order.
            pub const ALL: &[Code] = &[$(Code::$name,)*];
        }
    };
}

codes! {
    Syntax = 1,
    UnknownName = 2,
    Argument = 3,
    Branches = 4,
    Condition = 5,
    Element = 6,
    Pattern = 7,
    Application = 8,
    InfiniteType = 9,
    Field = 10,
    Annotation = 11,
    MissingElse = 12,
    Constructor = 13,
    Use = 14,
    Hole = 15,
    Repeated = 16,
    Alternatives = 17,
    Recursion = 18,
    Immutable = 19,
    Declaration = 20,
    Format = 21,
    Unsupported = 22,
    TooLarge = 23,
    Lexical = 24,
    NotExhaustive = 25,
    Unreachable = 26,
    Host = 27,
    Link = 28,
    Select = 29,
    Subtyping = 30,
    MyPlRule = 31,
    MyPlDeclaration = 32,
    MyPlPrecedence = 33,
    RunTime = 34,
    Usage = 35,
    LineComment = 36,
    CoverageStopped = 37,
    MisspeltLabel = 38,
    Interrupted = 39,
    Import = 40,
    ChangesCopy = 41,
    Label = 42,
    NeverOmitted = 43,
    Signature = 44,
    Private = 45,
    Discarded = 46,
    PartialApplication = 47,
    Unused = 48,
}

impl fmt::Display for Code {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "MC{:04}", *self as u32)
    }
}

impl FromStr for Code {
    type Err = String;

    fn from_str(text: &str) -> Result<Code, String> {
        let number = text.to_uppercase().trim_start_matches("MC").parse().ok();
        let code = Code::ALL.iter().find(|code| Some(**code as u32) == number);
        code.copied().ok_or_else(|| {
            format!("there is no code `{text}`; they run from MC0001 to MC{:04}", Code::ALL.len())
        })
    }
}
