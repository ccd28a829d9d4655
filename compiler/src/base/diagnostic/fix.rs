//! A repair, as data that a tool can apply.

use crate::base::source::Span;

/// A change to one source that removes an error and adds none.
#[derive(Clone, Debug, PartialEq)]
pub struct Fix {
    /// What it does, as advice.
    pub message: String,
    /// At least one. They are in order, do not overlap, and all refer to the text as it was checked.
    pub edits: Vec<Edit>,
}

/// Puts `text` in the place of `span`, which is empty for an insertion.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

impl Edit {
    pub(crate) fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    pub(crate) fn inserting(at: u32, text: impl Into<String>) -> Edit {
        Edit::new(Span { start: at, end: at }, text)
    }

    pub(crate) fn deleting(start: u32, end: u32) -> Edit {
        Edit::new(Span { start, end: end.max(start) }, "")
    }
}

impl Fix {
    /// From its first edit to its last.
    pub fn span(&self) -> Span {
        let ends = self.edits.first().zip(self.edits.last());
        ends.map(|(first, last)| first.span.to(last.span)).unwrap_or_default()
    }

    /// How many bytes longer it makes the text.
    pub(crate) fn growth(&self) -> i32 {
        self.edits.iter().map(|edit| edit.text.len() as i32 - edit.span.width() as i32).sum()
    }

    /// What becomes of `text`, which starts at the offset `start` and holds all the edits.
    pub fn apply(&self, text: &str, start: u32) -> String {
        let mut edited = String::with_capacity(text.len() + 16);
        let mut done = 0;
        for edit in &self.edits {
            let kept = text.get(done..(edit.span.start - start) as usize);
            edited.extend([kept.unwrap_or_default(), &edit.text]);
            done = (edit.span.end - start) as usize;
        }
        edited + text.get(done..).unwrap_or_default()
    }

    /// Whether what is at `after` in the edited text may be what was at `before`.
    pub(crate) fn moves(&self, before: Span, after: Span) -> bool {
        let has = |place: Span, offset: u32| (place.start..=place.end).contains(&offset);
        // Of what an edit has written anew, only the whole can be recognised.
        let [start, end] = [after.start, after.end].map(|offset| self.former_place(offset));
        let is_rewritten = start == end && start.width() > 0 && before != start;
        !is_rewritten && has(start, before.start) && has(end, before.end)
    }

    /// Where an offset of the edited text was. Inside an edit, it may have been anywhere in it.
    fn former_place(&self, offset: u32) -> Span {
        let offset = i64::from(offset);
        let mut growth = 0;
        let mut touched: Option<Span> = None;
        for Edit { span, text } in &self.edits {
            let start = i64::from(span.start) + growth;
            if offset < start {
                break;
            }
            if offset <= start + text.len() as i64 {
                touched = Some(touched.unwrap_or(*span).to(*span));
            }
            growth += text.len() as i64 - i64::from(span.width());
        }
        let kept = (offset - growth) as u32;
        touched.unwrap_or(Span { start: kept, end: kept })
    }
}
