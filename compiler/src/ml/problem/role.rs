//! The part that a mismatched thing plays, which decides the code of its error and the claim.

use crate::base::diagnostic::Code;

/// What the mismatched thing is doing there. The strings are excerpts of the source.
#[derive(Clone, Debug)]
pub(crate) enum Role {
    Argument {
        function: String,
        index: usize,
        signature: Option<String>,
    },
    Operand {
        operator: String,
    },
    /// It is applied, and takes `taken` of the `given` arguments.
    Callee {
        taken: usize,
        given: usize,
    },
    /// It is an operator, or a function, whose type does not fit its arguments.
    Applied,
    OtherOperand {
        operator: String,
        other: String,
    },
    Condition {
        keyword: &'static str,
    },
    Branch {
        noun: &'static str,
        other: String,
    },
    LoneBranch,
    Element {
        other: String,
    },
    Head,
    Tail,
    ConstructorArgument {
        constructor: String,
    },
    FieldValue {
        label: String,
    },
    Record,
    Annotated,
    Pattern {
        subject: Option<String>,
    },
    Matched,
    Alternative,
    Bound {
        pattern: String,
        /// Whether the pattern is more than a name.
        takes_apart: bool,
    },
    /// It is an item of a tuple, which may be the argument of `function`.
    Item {
        function: Option<String>,
    },
    /// It gives the result of a function, which may have a name.
    Body {
        function: Option<String>,
    },
    Result {
        function: String,
    },
    LoopBound,
    Fix,
    Other,
}

impl Role {
    pub(super) fn code(&self) -> Code {
        match self {
            Role::Argument { .. }
            | Role::Operand { .. }
            | Role::OtherOperand { .. }
            | Role::Fix => Code::Argument,
            Role::Callee { .. } | Role::Applied => Code::Application,
            Role::Condition { .. } | Role::LoopBound => Code::Condition,
            Role::Branch { .. } => Code::Branches,
            Role::LoneBranch => Code::MissingElse,
            Role::Element { .. } | Role::Head | Role::Tail => Code::Element,
            Role::ConstructorArgument { .. } => Code::Constructor,
            Role::FieldValue { .. } | Role::Record => Code::Field,
            Role::Annotated => Code::Annotation,
            Role::Pattern { .. } | Role::Matched => Code::Pattern,
            Role::Alternative => Code::Alternatives,
            Role::Bound { .. }
            | Role::Item { .. }
            | Role::Body { .. }
            | Role::Result { .. }
            | Role::Other => Code::Use,
        }
    }

    /// What to call the thing, and what stands against its type.
    pub(super) fn noun_and_objection(&self, expected: &str) -> (&'static str, String) {
        match self {
            Role::Argument { function, .. } => {
                ("argument", format!("`{function}` needs `{expected}`"))
            }
            Role::Operand { operator } => ("operand", format!("`{operator}` needs `{expected}`")),
            Role::OtherOperand { operator, other } => {
                ("operand", format!("the other of `{operator}`, `{other}`, has type `{expected}`"))
            }
            Role::Callee { .. } => ("expression", "it is called like a function".to_owned()),
            Role::Applied => ("function", format!("it is used as `{expected}`")),
            Role::Condition { keyword } => ("condition", format!("`{keyword}` needs `{expected}`")),
            Role::Branch { noun, other } => {
                (noun, format!("the {noun} `{other}` has type `{expected}`"))
            }
            Role::LoneBranch => ("branch", "its `if` has no `else`".to_owned()),
            Role::Element { other } => {
                ("element", format!("the element `{other}` has type `{expected}`"))
            }
            Role::Head => ("element", format!("the list that it joins holds `{expected}`")),
            Role::Tail => ("operand", format!("`::` needs `{expected}` on its right")),
            Role::ConstructorArgument { constructor } => {
                ("argument", format!("the constructor `{constructor}` needs `{expected}`"))
            }
            Role::FieldValue { label } => {
                ("value", format!("the field `{label}` holds `{expected}`"))
            }
            Role::Record => ("expression", format!("it is used as a record of type `{expected}`")),
            Role::Annotated => ("expression", format!("its annotation says `{expected}`")),
            Role::Pattern { subject: Some(subject) } => {
                ("pattern", format!("`{subject}` has type `{expected}`"))
            }
            Role::Pattern { subject: None } => {
                ("pattern", format!("the value has type `{expected}`"))
            }
            Role::Matched => ("expression", format!("its cases match `{expected}`")),
            Role::Alternative => {
                ("variable", format!("in an earlier alternative it has type `{expected}`"))
            }
            Role::Bound { pattern, takes_apart: true } => {
                ("value", format!("`{pattern}` matches `{expected}`"))
            }
            Role::Item { function: Some(function) } => {
                ("item", format!("`{function}` needs `{expected}` there"))
            }
            Role::Item { function: None } => {
                ("item", format!("the use of its tuple needs `{expected}`"))
            }
            Role::Body { function: Some(function) } => {
                ("result", format!("`{function}` must return `{expected}`"))
            }
            Role::Body { function: None } => {
                ("result", format!("its function must return `{expected}`"))
            }
            Role::Bound { pattern, .. } => {
                ("value", format!("`{pattern}` is used as `{expected}`"))
            }
            Role::Result { function } => {
                ("result", format!("the calls of `{function}` need `{expected}`"))
            }
            Role::LoopBound => ("bound", format!("`for` counts in `{expected}`")),
            Role::Fix => ("expression", format!("`fix` needs `{expected}`")),
            Role::Other => ("expression", format!("`{expected}` is needed here")),
        }
    }
}
