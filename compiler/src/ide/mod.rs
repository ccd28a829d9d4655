//! Answers an editor's questions about a position, in a wrong or unfinished program too.
//!
//! Each question reads and checks the program anew, inside [`meter::run`]. Offsets count bytes of text.

mod comments;
mod completion;
mod ml;
mod rename;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

pub use self::completion::Completions;
pub use self::rename::{Refusal, Replacement};
use crate::base::bounds::{deep, deep_or_default};
use crate::base::diagnostic::Diagnostic;
use crate::base::source::{Source, Sources, Span};
use crate::base::{Language, ModuleFiles, meter};
pub use crate::ml::blame::Effort;
use crate::ml::check::context::Context;
use crate::ml::check::notes::Notes;
pub use crate::survey::{Completion, NameKind, Symbol};
use crate::survey::{Mention, Question, Survey};
use crate::{calculi, mypl};

/// A program, with all that it is read together with.
#[derive(Clone)]
pub struct Document {
    /// What it is written in.
    pub language: Language,
    /// Its text.
    pub source: Arc<Source>,
    /// Where its modules are.
    pub files: ModuleFiles,
    /// The host's interface. If that is `source` itself, there is no program.
    pub host: Option<Arc<Source>>,
    /// For a script in a macro: its text, still with the Rust comments that `source` has blanks for.
    pub commented: Option<String>,
}

/// Some bytes of a text.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Place {
    pub source: Arc<Source>,
    pub range: Range<usize>,
}

impl Place {
    /// That of `span`, which is in one of `sources`.
    pub fn of(span: Span, sources: &Sources) -> Place {
        let source = sources.shared(span).clone();
        Place { range: source.range(span), source }
    }
}

/// What is under the cursor.
#[derive(Debug)]
pub struct Hover {
    /// All of it.
    pub range: Range<usize>,
    /// Its type, or its declaration.
    pub code: String,
    /// The type that a polymorphic name has at this use.
    pub instance: Option<String>,
    /// Its documentation.
    pub doc: Option<String>,
}

/// The first mention of each module that is a file, by where its text starts.
#[derive(Default)]
pub struct Imports(BTreeMap<u32, Range<usize>>);

impl Imports {
    /// The one that leads to the file of `span`. The files that a module needs come right after it.
    pub fn leading_to(&self, span: Span) -> Option<Range<usize>> {
        self.0.range(..=span.start).next_back().map(|(_, mention)| mention.clone())
    }
}

/// A text to show in the code, which is no part of it.
#[derive(Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Hint {
    pub offset: usize,
    pub text: String,
}

/// A survey, with the texts that its spans are in.
struct Surveyed {
    survey: Survey,
    sources: Sources,
}

fn byte_at(source: &Source, offset: usize) -> Span {
    let start = source.span().start + offset.min(source.text().len()) as u32;
    Span { start, end: start + 1 }
}

impl Document {
    /// One that stands alone.
    pub fn new(language: Language, source: Source) -> Document {
        let files = ModuleFiles::default();
        Document { language, source: source.into(), files, host: None, commented: None }
    }

    /// Whether it is the script of a macro.
    pub fn is_in_macro(&self) -> bool {
        self.commented.is_some()
    }

    fn is_interface(&self) -> bool {
        self.host.as_ref().is_some_and(|host| host.name() == self.source.name())
    }

    /// Starts an account, and numbers the interface, if there is one, and the program.
    fn begin(&self) -> (Sources, Option<Arc<Source>>, Arc<Source>) {
        let host = self.host.as_deref().filter(|_| self.language == Language::Ml);
        meter::begin(self.source.text().len() + host.map_or(0, |host| host.text().len()));
        let mut sources = Sources::default();
        let host = host.filter(|_| !self.is_interface()).map(|host| sources.add(host.clone()));
        let main = sources.add_main(Source::clone(&self.source));
        (sources, host.or_else(|| self.is_interface().then(|| main.clone())), main)
    }

    /// Its errors, or else its warnings, and the texts that they point into.
    pub fn diagnostics(&self, effort: Effort) -> (Vec<Diagnostic>, Sources) {
        let (mut sources, host, main) = self.begin();
        let mut diagnostics = deep(|| match self.language {
            Language::MyPl => mypl::diagnose(&main, &sources),
            Language::Modules => calculi::diagnose(&main, &sources),
            language => {
                let context = &mut Context::new(language);
                match host.map(|host| crate::ml::declare_host(context, &host, &sources)) {
                    declared if self.is_interface() => {
                        declared.and_then(Result::err).unwrap_or_default()
                    }
                    Some(Err(errors)) => [
                        errors,
                        crate::ml::syntax_errors(context, &main, &mut sources, &self.files),
                    ]
                    .concat(),
                    _ => crate::ml::diagnose(context, &main, &mut sources, &self.files, effort),
                }
            }
        });
        if diagnostics.is_empty() {
            diagnostics
                .extend(meter::verdict(Span { end: main.span().start, ..main.span() }).err());
        }
        (diagnostics, sources)
    }

    /// `None` if the program is past a limit.
    fn survey(&self, ask: impl FnOnce(&Source) -> Question) -> Option<Surveyed> {
        let (mut sources, host, main) = self.begin();
        let mut survey = Survey::new(ask(&main));
        let survey = deep(|| match self.language {
            Language::MyPl => mypl::survey(&main, &mut survey).map(|()| survey),
            Language::Modules => calculi::survey(&main, &mut survey).map(|()| survey),
            language => {
                let mut context = Context::new(language);
                context.notes = Some(Box::new(Notes::new(survey)));
                // What is wrong with the interface is reported with the diagnostics.
                let _ = host.map(|host| crate::ml::declare_host(&mut context, &host, &sources));
                let program =
                    if self.is_interface() { sources.add(Source::new("", "")) } else { main };
                let (tree, typing) =
                    crate::ml::infer_anyway(&mut context, &program, &mut sources, &self.files)?;
                ml::answer(context, &tree, &typing, &sources)
            }
        })?;
        (!meter::is_spent()).then_some(Surveyed { survey, sources })
    }

    /// The type of the smallest term at `offset`, or the declaration of the name there.
    pub fn hover(&self, offset: usize) -> Option<Hover> {
        let mut surveyed = self.survey(|main| Question::Hover(byte_at(main, offset)))?;
        let found = surveyed.survey.description.take()?;
        let named = surveyed.survey.mentions.iter().rfind(|own| own.span == found.span);
        let places = named.and_then(|named| named.definition).map(|own| surveyed.tied_to(own));
        let written = || places?.into_iter().find_map(|place| self.doc_at(&surveyed.place(place)));
        Some(Hover {
            range: surveyed.sources.main().range(found.span),
            code: found.code,
            instance: found.instance,
            doc: found.doc.or_else(written),
        })
    }

    fn doc_at(&self, Place { source, range }: &Place) -> Option<String> {
        let commented = self.commented.as_deref().filter(|_| source.name() == self.source.name());
        comments::doc_of(commented.unwrap_or(source.text()), range.clone(), self.language)
    }

    /// Where the name at `offset` is defined. A signature's line comes after what it describes.
    pub fn definitions(&self, offset: usize) -> Vec<Place> {
        let Some(surveyed) = self.survey(|_| Question::Names) else { return Vec::new() };
        let mut places = Vec::new();
        for definition in surveyed.mentions_at(offset).filter_map(|mention| mention.definition) {
            // A tie runs from a module's item to the signature's, and a use of a sealed one names the latter.
            let ties =
                surveyed.survey.ties.iter().filter(|[_, specified]| *specified == definition);
            places.extend(ties.map(|[own, _]| *own).chain([definition]));
        }
        let mut seen = foldhash::HashSet::default();
        places.retain(|place| seen.insert(*place));
        places.into_iter().map(|place| surveyed.place(place)).collect()
    }

    /// Where the program first names the module through which it reaches each of its other files.
    pub fn imports(&self) -> Imports {
        let Some(Surveyed { survey, sources }) = self.survey(|_| Question::Names) else {
            return Imports::default();
        };
        let own =
            survey.mentions.iter().rev().filter(|own| sources.main().span().contains(own.span));
        let import = |own: &Mention| {
            let file = own
                .definition
                .filter(|place| place.width() == 0 && own.kind == NameKind::Module)?;
            Some((file.start, sources.main().range(own.span)))
        };
        Imports(own.filter_map(import).collect())
    }

    /// The types of the `let`s that are in `range`, in order.
    pub fn hints(&self, range: Range<usize>) -> Vec<Hint> {
        let shown = |main: &Source| byte_at(main, range.start).to(byte_at(main, range.end));
        let Some(Surveyed { survey, sources }) = self.survey(|main| Question::Hints(shown(main)))
        else {
            return Vec::new();
        };
        let hint = |(span, text)| Hint { offset: sources.main().range(span).end, text };
        let mut hints: Vec<Hint> = survey.hints.into_iter().map(hint).collect();
        hints.sort_by_key(|hint| hint.offset);
        hints
    }

    /// What it defines, in order.
    pub fn outline(&self) -> Vec<Symbol<Range<usize>>> {
        fn placed(symbols: Vec<Symbol<Span>>, source: &Source) -> Vec<Symbol<Range<usize>>> {
            let one = |Symbol { name, kind, detail, place, extent, members }| Symbol {
                name,
                kind,
                detail,
                place: source.range(place),
                extent: source.range(extent),
                members: deep_or_default(|| placed(members, source)),
            };
            symbols
                .into_iter()
                .filter(|own| own.place.width() > 0 && !own.name.is_empty())
                .map(one)
                .collect()
        }
        let surveyed = self.survey(|_| Question::Outline);
        surveyed.map(|own| placed(own.survey.outline, own.sources.main())).unwrap_or_default()
    }
}

impl Surveyed {
    fn place(&self, span: Span) -> Place {
        Place::of(span, &self.sources)
    }

    /// Those that have the byte at `offset` of the program's own text, or else that end there. The
    /// variable of `{x}` comes before its label.
    fn mentions_at(&self, offset: usize) -> impl Iterator<Item = &Mention> {
        let byte = byte_at(self.sources.main(), offset);
        let all = &self.survey.mentions;
        let found = all.iter().find(|own| own.span.contains(byte));
        let span =
            found.or_else(|| all.iter().find(|own| own.span.end == byte.start)).map(|own| own.span);
        all.iter().rev().filter(move |own| Some(own.span) == span)
    }

    /// `definition`, and then all that must have the same name.
    fn tied_to(&self, definition: Span) -> Vec<Span> {
        let mut neighbours = foldhash::HashMap::<Span, Vec<Span>>::default();
        for &[first, second] in &self.survey.ties {
            neighbours.entry(first).or_default().push(second);
            neighbours.entry(second).or_default().push(first);
        }
        let mut all = vec![definition];
        let mut seen = foldhash::HashSet::from_iter([definition]);
        let mut next = 0;
        while let Some(place) = all.get(next) {
            let others = neighbours.remove(place).unwrap_or_default();
            all.extend(others.into_iter().filter(|other| seen.insert(*other)));
            next += 1;
        }
        all
    }
}
