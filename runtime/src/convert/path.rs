//! The way from a value down to one of its parts, as in `lines[1].cents`.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::fmt::{self, Write};

use crate::Value;

/// A longer path keeps this many of its outermost steps.
const LONGEST: usize = 32;
const LONGEST_KEY: usize = 40;

/// One level of a path. The content of an option or a result takes none.
#[derive(Clone, Debug, PartialEq)]
pub enum Step {
    /// Of a record.
    Field(Cow<'static, str>),
    /// What a constructor holds.
    Case(Cow<'static, str>),
    /// Of a tuple, or of a constructor that has several.
    Part(usize),
    /// Of a list or an array.
    Item(usize),
    /// Any item, where only types are spoken of.
    AnyItem,
    /// The value in the pair at this position, whose key is this string.
    Entry(usize, String),
    /// Of a function.
    Parameter(usize),
    /// What a function returns when it is given one argument.
    Result,
}

/// Steps, the outermost first.
#[derive(Clone, Debug, Default)]
pub struct Path {
    steps: VecDeque<Step>,
    is_cut: bool,
}

impl Step {
    /// A long key is cut short.
    pub fn entry(index: usize, key: &[u8]) -> Step {
        Step::Entry(index, String::from_utf8_lossy(&key[..key.len().min(LONGEST_KEY)]).into_owned())
    }
}

impl Path {
    /// Makes this the path from one level further out.
    pub fn enclose(&mut self, step: Step) {
        self.steps.push_front(step);
        self.is_cut |= self.steps.len() > LONGEST;
        self.steps.truncate(LONGEST);
    }

    /// The same for the item at `index`, which is named by its `key` if it is the value of a pair.
    pub(crate) fn enclose_item(&mut self, index: usize, key: Option<&Value>) {
        let key = key.filter(|key| key.tag() == Some(crate::Tag::STRING));
        let Some(key) = key.filter(|_| self.steps.front() == Some(&Step::Part(1))) else {
            return self.enclose(Step::Item(index));
        };
        self.steps[0] = Step::entry(index, key.bytes());
    }

    /// Whether it goes through a record.
    pub fn has_field(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Field(_)))
    }

    /// The outermost first.
    pub fn steps(&self) -> impl Iterator<Item = &Step> + Clone {
        self.steps.iter()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for step in &self.steps {
            match step {
                Step::Field(name) | Step::Case(name) => write!(text, ".{name}")?,
                Step::Part(index) => write!(text, ".{index}")?,
                Step::Item(index) => write!(text, "[{index}]")?,
                Step::AnyItem => text.push_str("[_]"),
                Step::Entry(_, key) => write!(text, "[{key:?}]")?,
                Step::Parameter(_) | Step::Result => {}
            }
        }
        write!(formatter, "{}{}", text.trim_start_matches('.'), if self.is_cut { "…" } else { "" })
    }
}
