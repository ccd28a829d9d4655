//! Where the two types of a conflict came from, and the words for that.

use std::fmt;

use crate::base::source::Span;

/// A short piece of the source that decided one of the two types.
#[derive(Clone, Debug)]
pub(crate) struct Evidence {
    /// The places that could show it, the best first.
    pub(crate) spans: Vec<Span>,
    /// An excerpt of it.
    pub(crate) text: String,
    /// What it decided.
    pub(crate) ty: String,
    pub(crate) origin: Origin,
}

/// How a piece of the source decides a type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Origin {
    Value,
    /// It is one of these: "a tuple", "a list".
    Built(&'static str),
    Parameter,
    Result,
    Content,
    Format,
    Pattern,
    Called,
    Condition,
    Annotation,
    Field,
    Use,
    /// It decides nothing, but is nearly as likely as the culprit to be the mistake.
    Rival,
}

/// The names that a type went through, in order, on its way from the evidence to the conflict.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    pub(crate) ty: String,
    pub(crate) steps: Vec<String>,
}

impl fmt::Display for Evidence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Evidence { text, ty, .. } = self;
        match self.origin {
            Origin::Value => write!(out, "`{text}` has type `{ty}`"),
            Origin::Built(noun) => write!(out, "`{text}` is {noun}"),
            Origin::Parameter => write!(out, "`{text}` takes `{ty}`"),
            Origin::Result => write!(out, "`{text}` gives `{ty}`"),
            Origin::Content => write!(out, "`{text}` holds `{ty}`"),
            Origin::Format => write!(out, "the format `{text}` asks for `{ty}`"),
            Origin::Pattern => write!(out, "`{text}` matches `{ty}`"),
            Origin::Called => write!(out, "`{text}` is called, so it is a function"),
            Origin::Condition => write!(out, "`{text}` is a condition, so it is `{ty}`"),
            Origin::Annotation => write!(out, "`{ty}` comes from this annotation"),
            Origin::Field => write!(out, "the field `{text}` makes it `{ty}`"),
            Origin::Use => write!(out, "`{text}` is used as `{ty}`"),
            Origin::Rival => write!(out, "or the mistake is `{text}`, where `{ty}` would fit"),
        }
    }
}

impl fmt::Display for Chain {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "`{}` gets here through `{}`", self.ty, self.steps.join("`, then `"))
    }
}
