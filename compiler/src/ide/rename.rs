//! Finds every mention of a definition, in all the programs that can reach it, and renames it.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Document, Place, Surveyed};
use crate::base::diagnostic::{Edit, Fix};
use crate::base::source::{Source, Span};
use crate::base::{Language, meter};
use crate::lexer::cursor::{Cursor, Parse};
use crate::lexer::doubt::{is_in_name, words};
use crate::lexer::token::{Kind, is_operator_character};
use crate::survey::{Mention, NameKind, Question};

/// One edit of a renaming.
#[derive(Debug)]
#[allow(missing_docs)]
pub struct Replacement {
    pub place: Place,
    pub text: String,
}

/// Why a name is not renamed.
#[derive(Debug, PartialEq)]
pub enum Refusal {
    /// There is no name at the position.
    NoName,
    /// It has no definition in the program.
    NotOwn,
    /// It is a module that is a file.
    File,
    /// The host offers it.
    Host,
    /// The new name is not one, or is of another sort.
    BadName(String),
    /// This file has the name in a part with a syntax error, where it could not be followed.
    Unfinished(String),
    /// Some name in this file would come to mean something else, or nothing.
    Changes(String),
}

impl fmt::Display for Refusal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Refusal::NoName => write!(formatter, "there is no name here that has one definition"),
            Refusal::NotOwn => write!(formatter, "this name is not defined by the script"),
            Refusal::File => write!(formatter, "this module is named after its file"),
            Refusal::Host => {
                write!(formatter, "this name is the host's, so its Rust code decides it")
            }
            Refusal::BadName(name) => write!(formatter, "`{name}` cannot name such a thing"),
            Refusal::Unfinished(file) => {
                write!(formatter, "`{file}` has this name near a syntax error; mend that first")
            }
            Refusal::Changes(file) => {
                write!(formatter, "with that name, `{file}` would no longer mean the same")
            }
        }
    }
}

/// Says where something is in the same way in each program that has its file.
type Key = (String, usize, usize);

fn key(Place { source, range }: &Place) -> Key {
    (source.name().to_owned(), range.start, range.end)
}

/// The programs that can reach a definition, and where it and all that is tied to it are.
struct Reach<'d> {
    programs: Vec<(&'d Document, Surveyed)>,
    definitions: BTreeMap<Key, Place>,
}

impl Reach<'_> {
    fn mentions(&self) -> impl Iterator<Item = (&Surveyed, &Mention)> {
        self.programs.iter().flat_map(move |(_, own)| {
            let is_it = |place| self.definitions.contains_key(&key(&own.place(place)));
            let all = own.survey.mentions.iter();
            all.filter(move |mention| mention.definition.is_some_and(is_it))
                .map(move |mention| (own, mention))
        })
    }
}

/// The part of `place` that is the name. An operator may have parentheses, and a path modules.
fn spelling(Place { source, range }: &Place) -> (&str, Range<usize>) {
    let text = &source.text()[range.clone()];
    let mut name =
        text.trim_matches(|letter: char| letter.is_whitespace() || "()".contains(letter));
    if name.starts_with(char::is_uppercase) {
        name = name.rsplit('.').next().unwrap_or(name);
    }
    let start = range.start + text.rfind(name).unwrap_or(0);
    (name, start..start + name.len())
}

/// The sort of the token that `name` is, if it is one.
fn sort_of(name: &str, language: Language) -> Option<Kind> {
    struct Reader<'s> {
        cursor: Cursor<'s>,
    }
    crate::lexer::cursor::parser!(Reader);
    let token = Reader { cursor: Cursor::over(name, 0, language).ok()? }.peek();
    let is_name = token.kind != Kind::Fixed || name.ends_with(is_operator_character);
    (token.text == name && is_name).then_some(token.kind)
}

impl Document {
    /// `others` are the programs that may name this one's file, or a file that it names. Those that
    /// have the `new` name count too, since it could hide theirs.
    fn reach<'d>(
        &'d self,
        offset: usize,
        new: Option<&str>,
        others: &'d [Document],
    ) -> Result<Reach<'d>, Refusal> {
        let own = self.survey(|_| Question::Names).ok_or(Refusal::NoName)?;
        let mention = *own.mentions_at(offset).next().ok_or(Refusal::NoName)?;
        let definition = own.place(mention.definition.ok_or(Refusal::NotOwn)?);
        let written = own.place(mention.span);
        let name = spelling(&written).0.trim_start_matches('$');
        let may_name_it = |other: &&Document| {
            new.into_iter().chain([name]).any(|name| other.source.text().contains(name))
        };
        let surveyed = |other: &'d Document| Some((other, other.survey(|_| Question::Names)?));
        let mut programs = vec![(self, own)];
        programs.extend(others.iter().filter(may_name_it).filter_map(surveyed));
        let mut definitions = BTreeMap::from([(key(&definition), definition)]);
        let mut known = 0;
        while std::mem::replace(&mut known, definitions.len()) < definitions.len() {
            for (_, program) in &programs {
                let is_known =
                    |place: &&Span| definitions.contains_key(&key(&program.place(**place)));
                let tied = program.survey.ties.iter().flatten().filter(is_known);
                let mut found = BTreeSet::new();
                for place in tied {
                    if !found.contains(place) {
                        found.extend(program.tied_to(*place));
                    }
                }
                let places = found.into_iter().map(|place| program.place(place));
                definitions.extend(places.map(|place| (key(&place), place)));
            }
        }
        Ok(Reach { programs, definitions })
    }

    /// Each mention of what is named at `offset`, and whether it is a definition, by file and in order.
    pub fn references(&self, offset: usize, others: &[Document]) -> Vec<(Place, bool)> {
        let Ok(reach) = self.reach(offset, None, others) else { return Vec::new() };
        let places = reach.mentions().map(|(program, mention)| program.place(mention.span));
        let distinct: BTreeMap<Key, Place> = places.map(|place| (key(&place), place)).collect();
        distinct
            .into_iter()
            .map(|(key, place)| (place, reach.definitions.contains_key(&key)))
            .collect()
    }

    /// The name at `offset`, if it can be renamed.
    pub fn renamable(&self, offset: usize) -> Result<Range<usize>, Refusal> {
        let reach = self.reach(offset, None, &[])?;
        self.require_own(&reach)?;
        let (_, own) = &reach.programs[0];
        let mention = own.mentions_at(offset).next().ok_or(Refusal::NoName)?;
        Ok(spelling(&own.place(mention.span)).1)
    }

    fn require_own(&self, reach: &Reach) -> Result<(), Refusal> {
        let host = self.host.as_ref().map(|host| host.name());
        reach.definitions.values().try_for_each(|place| match place {
            _ if Some(place.source.name()) == host => Err(Refusal::Host),
            _ if place.range.is_empty() => Err(Refusal::File),
            _ => Ok(()),
        })
    }

    /// The edits that give what is named at `offset` the name `new`, by file and in order. They are
    /// tried first, and refused unless every name then means what it did.
    pub fn rename(
        &self,
        offset: usize,
        new: &str,
        others: &[Document],
    ) -> Result<Vec<Replacement>, Refusal> {
        let reach = self.reach(offset, Some(new), others)?;
        self.require_own(&reach)?;
        let old = reach.definitions.values().next().map_or("", |place| spelling(place).0);
        if sort_of(new, self.language).is_none_or(|sort| Some(sort) != sort_of(old, self.language))
        {
            return Err(Refusal::BadName(new.to_owned()));
        }
        let mut edits = BTreeMap::new();
        for (program, mention) in reach.mentions() {
            let edit = replacement(program, mention, new, self.language);
            edits.insert(key(&edit.place), edit);
        }
        let edits: Vec<Replacement> = edits.into_values().collect();
        let files =
            edits.chunk_by(|first, second| first.place.source.name() == second.place.source.name());
        let edited: Vec<Arc<Source>> = files.map(edited_file).collect();
        for (document, before) in &reach.programs {
            if let Some(source) = before.passed_over(old, &edits) {
                return Err(Refusal::Unfinished(file_name(source)));
            }
            let is_same = |after: Surveyed| {
                after.survey.errors <= before.survey.errors
                    && after.survey.shape == before.survey.shape
                    && after.meanings() == before.meanings()
            };
            if !document.with_files(&edited).survey(|_| Question::Names).is_some_and(is_same) {
                return Err(Refusal::Changes(file_name(&document.source)));
            }
        }
        Ok(edits)
    }

    fn with_files(&self, edited: &[Arc<Source>]) -> Document {
        let mut document = self.clone();
        for source in edited {
            document.files.add_unsaved(source.clone());
            if source.name() == self.source.name() {
                document.source = source.clone();
            }
        }
        document
    }
}

fn file_name(source: &Source) -> String {
    source.name().rsplit(['/', '\\']).next().unwrap_or_default().to_owned()
}

/// Where one word is both a label and a variable, it becomes two.
fn replacement(
    program: &Surveyed,
    mention: &Mention,
    new: &str,
    language: Language,
) -> Replacement {
    let whole = program.place(mention.span);
    let (old, mut range) = spelling(&whole);
    let before = &whole.source.text()[..range.start];
    let is_label = |mark: &str| mark.ends_with(['~', '?']) && language == Language::Ml;
    let is_word = old.starts_with(|first| !is_operator_character(first));
    let text =
        match (program.survey.puns.iter().any(|pun| pun.end == mention.span.end), mention.kind) {
            (true, NameKind::Field) => format!("{new} = {old}"),
            (true, _) => format!("{old} = {new}"),
            _ if is_word && is_label(before) => format!("{old}:{new}"),
            _ if is_word && before.strip_suffix('(').is_some_and(is_label) => {
                range.start -= 1;
                format!("{old}:({new}")
            }
            _ => new.to_owned(),
        };
    Replacement { place: Place { source: whole.source.clone(), range }, text }
}

/// `edits` are of one file, and in order.
fn edited_file(edits: &[Replacement]) -> Arc<Source> {
    let source = &edits[0].place.source;
    let edit = |Replacement { place: Place { range, .. }, text }: &Replacement| Edit {
        span: Span { start: range.start as u32, end: range.end as u32 },
        text: text.clone(),
    };
    let fix = Fix { message: String::new(), edits: edits.iter().map(edit).collect() };
    source.rewritten(&fix.apply(source.text(), 0)).into()
}

impl Surveyed {
    /// A text that has `name` more often in a damaged part than `edits` change it there.
    fn passed_over(&self, name: &str, edits: &[Replacement]) -> Option<&Source> {
        let is_short = |part: &&Span| {
            meter::spend(edits.len());
            let Place { source, range } = self.place(**part);
            let is_inside = |edit: &&Replacement| {
                edit.place.source.name() == source.name() && range.contains(&edit.place.range.start)
            };
            let understood = edits.iter().filter(is_inside).count();
            let text = source.slice(**part);
            match name.ends_with(is_in_name) {
                true => understood < words(text).filter(|word| *word == name).count(),
                false => understood < text.matches(name).count(),
            }
        };
        self.survey.doubtful.iter().find(is_short).map(|part| self.sources.of(*part))
    }

    /// For each mention, the position of the first that means the same.
    fn meanings(&self) -> Vec<Option<usize>> {
        let mut first = foldhash::HashMap::default();
        let mut number = |(index, mention): (usize, &Mention)| {
            Some(*first.entry((mention.definition?, mention.kind as u8)).or_insert(index))
        };
        self.survey.mentions.iter().enumerate().map(&mut number).collect()
    }
}
