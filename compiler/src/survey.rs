//! What a front end notes of a program for an editor, whatever the language.
//!
//! A program is surveyed anew for each question, so nothing can be out of date. All names are noted,
//! but a type is only put into words if the question is about it.

#![cfg_attr(not(feature = "ide"), allow(dead_code))]

use crate::base::meter;
use crate::base::source::Span;

/// What an editor wants to know, beside where the names are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Question {
    Names,
    /// About the byte that the span starts with.
    Hover(Span),
    /// What could stand in the place of the name that has that byte.
    Completions(Span),
    Hints(Span),
    Outline,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum NameKind {
    Value,
    Function,
    Constructor,
    Field,
    Type,
    Module,
    Signature,
}

/// A name where it is used or defined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Mention {
    pub(crate) span: Span,
    /// `None` for what the language or its library has, and for what has no one definition.
    pub(crate) definition: Option<Span>,
    pub(crate) kind: NameKind,
}

/// What is under the cursor.
pub(crate) struct Description {
    pub(crate) span: Span,
    /// A type or a declaration.
    pub(crate) code: String,
    /// The type that a polymorphic name has at this use.
    pub(crate) instance: Option<String>,
    /// The library's documentation.
    pub(crate) doc: Option<String>,
}

/// A name that could be written.
#[derive(Clone, Debug, PartialEq)]
pub struct Completion {
    /// What to write.
    pub name: String,
    /// What it stands for.
    pub kind: NameKind,
    /// Its type, if it has one.
    pub detail: String,
    /// Its documentation.
    pub doc: Option<String>,
    /// Where the program defines it.
    pub(crate) definition: Option<Span>,
}

/// A definition in a file's outline. `P` is a place in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Symbol<P> {
    /// What it defines.
    pub name: String,
    /// What that is.
    pub kind: NameKind,
    /// Its type, if it has one.
    pub detail: String,
    /// That of the name.
    pub place: P,
    /// All of it.
    pub extent: P,
    /// Its constructors, fields or items.
    pub members: Vec<Symbol<P>>,
}

pub(crate) struct Survey {
    pub(crate) question: Question,
    /// In the order in which they were checked, which no renaming changes.
    pub(crate) mentions: Vec<Mention>,
    /// Definitions that must have the same name, as one in a signature and its module's.
    pub(crate) ties: Vec<[Span; 2]>,
    /// The names that are both a record's label and a variable, as in `{x}`.
    pub(crate) puns: Vec<Span>,
    /// How many things are wrong.
    pub(crate) errors: usize,
    /// The parts with syntax errors, where a name may have been passed over.
    pub(crate) doubtful: Vec<Span>,
    /// The size of each expression, in a language where an operator's name says how it groups.
    pub(crate) shape: Vec<u32>,
    pub(crate) description: Option<Description>,
    /// The nearest first.
    pub(crate) completions: Vec<Completion>,
    /// Texts to show before the bytes at which these spans end.
    pub(crate) hints: Vec<(Span, String)>,
    pub(crate) outline: Vec<Symbol<Span>>,
}

impl Completion {
    pub(crate) fn new(
        name: &str,
        kind: NameKind,
        detail: String,
        definition: Option<Span>,
    ) -> Completion {
        meter::keep(size_of::<Completion>() + name.len());
        Completion { name: name.to_owned(), kind, detail, doc: None, definition }
    }
}

impl Symbol<Span> {
    /// One that reaches from its name to `last`.
    pub(crate) fn new(name: &str, kind: NameKind, detail: String, place: Span, last: Span) -> Self {
        meter::keep(2 * size_of::<Self>() + name.len());
        let extent = Span { end: last.end.max(place.end), ..place };
        Symbol { name: name.to_owned(), kind, detail, place, extent, members: Vec::new() }
    }
}

impl Survey {
    pub(crate) fn new(question: Question) -> Survey {
        Survey {
            question,
            mentions: Vec::new(),
            ties: Vec::new(),
            puns: Vec::new(),
            errors: 0,
            doubtful: Vec::new(),
            shape: Vec::new(),
            description: None,
            completions: Vec::new(),
            hints: Vec::new(),
            outline: Vec::new(),
        }
    }

    /// A name that has no width was made up, by the parser or for the library.
    pub(crate) fn mention(&mut self, span: Span, definition: Option<Span>, kind: NameKind) {
        if span.width() > 0 {
            let definition = definition.filter(|place| *place != Span::default());
            meter::push(&mut self.mentions, Mention { span, definition, kind });
        }
    }

    pub(crate) fn is_hovered(&self, span: Span) -> bool {
        matches!(self.question, Question::Hover(byte) if span.contains(byte))
    }

    pub(crate) fn is_completed(&self, span: Span) -> bool {
        matches!(self.question, Question::Completions(byte) if span.contains(byte))
    }

    pub(crate) fn wants_hint(&self, span: Span) -> bool {
        span.width() > 0 && matches!(self.question, Question::Hints(shown) if shown.overlaps(span))
    }

    /// Says what is at `span`, if that is the smallest thing under the cursor so far.
    pub(crate) fn describe(&mut self, span: Span, code: impl FnOnce() -> String) {
        let is_smaller =
            self.description.as_ref().is_none_or(|old| span.width() < old.span.width());
        if self.is_hovered(span) && is_smaller {
            self.description = Some(Description { span, code: code(), instance: None, doc: None });
        }
    }
}
