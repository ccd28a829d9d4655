//! Finishes the name that is being typed, so that a front end can say what could stand there.

use std::ops::Range;

use super::{Document, byte_at};
use crate::base::Language;
use crate::lexer::doubt::is_in_name;
use crate::survey::{Completion, NameKind, Question};

/// The names that could be written at a position.
pub struct Completions {
    /// What one would take the place of.
    pub replaced: Range<usize>,
    /// The nearest first.
    pub all: Vec<Completion>,
}

impl Document {
    /// Whether `offset` is in a Rust comment, where the script has blanks.
    fn is_in_rust_comment(&self, offset: usize) -> bool {
        let line = |text: &'_ str| {
            text.get(..offset)
                .and_then(|before| Some(before.rsplit('\n').next()?.trim_end().to_owned()))
        };
        let written = self.commented.as_deref().and_then(line);
        written
            .zip(line(self.source.text()))
            .is_some_and(|(written, read)| written.len() > read.len() && !written.ends_with("*/"))
    }

    fn file_modules(&self) -> impl Iterator<Item = Completion> {
        let names = self.files.names_except(self.source.name()).into_iter();
        names
            .filter(|_| self.language == Language::Ml)
            .map(|name| Completion::new(&name, NameKind::Module, String::new(), None))
    }

    /// The names that could be written at `offset`, or in the place of the one that is there.
    pub fn completions(&self, offset: usize) -> Completions {
        let text = self.source.text();
        let (before, after) = text.split_at_checked(offset).unwrap_or((text, ""));
        let start = before.trim_end_matches(is_in_name).len();
        let end = text.len() - after.trim_start_matches(is_in_name).len();
        let mut completions = Completions { replaced: start..end, all: Vec::new() };
        let path_start =
            before.trim_end_matches(|letter| is_in_name(letter) || letter == '.').len();
        let (before_path, path) = before.split_at(path_start);
        // An editor asks after each dot, which may also end a float or an operator.
        let is_number = path.starts_with(|first: char| first.is_ascii_digit());
        let is_operator = path == "."
            && !before_path.trim_end().ends_with(|last| is_in_name(last) || ")]}".contains(last));
        if is_number || is_operator || self.is_in_rust_comment(offset) {
            return completions;
        }
        // What has been typed may be nothing, or a keyword. With more letters it is a name of either case.
        let may_be_capital = start == before.len() && !before_path.ends_with('$');
        for more in ["x_", "X_"].into_iter().take(1 + usize::from(may_be_capital)) {
            let mut document = self.clone();
            document.source =
                self.source.rewritten(&[&text[..end], more, &text[end..]].concat()).into();
            document.commented.iter_mut().for_each(|text| text.insert_str(end, more));
            let surveyed = document.survey(|main| Question::Completions(byte_at(main, end)));
            let Some(mut surveyed) = surveyed else { break };
            completions.all = std::mem::take(&mut surveyed.survey.completions);
            if completions.all.iter().any(|own| own.kind == NameKind::Module) && !path.contains('.')
            {
                completions.all.extend(self.file_modules());
            }
            let mut seen = foldhash::HashSet::default();
            let typed = [&text[start..end], more].concat();
            completions.all.retain(|own| own.name != typed && seen.insert(own.name.clone()));
            for own in completions.all.iter_mut().filter(|own| own.doc.is_none()) {
                own.doc = own.definition.and_then(|place| document.doc_at(&surveyed.place(place)));
            }
            if !completions.all.is_empty() {
                break;
            }
        }
        completions
    }
}
