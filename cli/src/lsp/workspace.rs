//! The files that the editor has open, and the programs that they are.

use std::collections::{BTreeMap, VecDeque};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, Uri,
};
use microcaml_compiler::ide::Document;
use microcaml_compiler::source::Source;
use microcaml_compiler::{Language, ModuleFiles};

use super::convert::{name_of, uri_of};
use super::diagnostics::Report;
use super::embedded;
use super::lines::Lines;

/// What the command line says.
pub(crate) struct Settings {
    pub(crate) language: Option<Language>,
    pub(crate) host: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Script(Language),
    Interface,
    Rust,
}

struct Open {
    /// As the editor spells it.
    uri: Uri,
    version: i32,
    content: Content,
    source: Arc<Source>,
    /// Its diagnostics, unless they are out of date.
    report: Option<Report>,
}

pub(super) struct Workspace {
    settings: Settings,
    /// By the name of each source, which is its path if it has one.
    open: BTreeMap<String, Open>,
    /// Those whose diagnostics are due, the most urgent first.
    stale: VecDeque<String>,
}

/// A program, and the open file that it is, or is a part of.
pub(super) struct Subject<'w> {
    pub(super) document: Document,
    pub(super) lines: Lines<'w>,
    /// Where it starts in that file.
    pub(super) start: usize,
}

fn has_extension(name: &str, wanted: &str) -> bool {
    Path::new(name).extension().is_some_and(|own| own.eq_ignore_ascii_case(wanted))
}

impl Workspace {
    pub(super) fn new(mut settings: Settings) -> Workspace {
        settings.host = settings.host.map(|host| std::path::absolute(&host).unwrap_or(host));
        Workspace { settings, open: BTreeMap::new(), stale: VecDeque::new() }
    }

    pub(super) fn open(
        &mut self,
        DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams,
    ) {
        let name = name_of(&item.uri);
        let named =
            item.language_id.strip_prefix("microcaml-").unwrap_or(&item.language_id).parse().ok();
        let content = match named.or(self.settings.language) {
            _ if item.language_id == "rust" || has_extension(&name, "rs") => Content::Rust,
            _ if has_extension(&name, "mli") => Content::Interface,
            chosen => Content::Script(chosen.unwrap_or(Language::of_path(Path::new(&name)))),
        };
        let source = Source::new(&name, &item.text).into();
        self.open.insert(
            name.clone(),
            Open { uri: item.uri, version: item.version, content, source, report: None },
        );
        self.doubt(&name);
    }

    pub(super) fn change(
        &mut self,
        DidChangeTextDocumentParams { text_document, content_changes }: DidChangeTextDocumentParams,
    ) {
        let name = name_of(&text_document.uri);
        let Some(open) = self.open.get_mut(&name) else { return };
        let mut text = open.source.text().to_owned();
        for change in content_changes {
            let range = change.range.map_or(0..text.len(), |range| Lines::of(&text).bytes(range));
            text.replace_range(range, &change.text);
        }
        open.source = Source::new(&name, &text).into();
        open.version = text_document.version;
        self.doubt(&name);
    }

    /// Gives the file, if it may have diagnostics.
    pub(super) fn close(&mut self, closed: DidCloseTextDocumentParams) -> Option<Uri> {
        let name = name_of(&closed.text_document.uri);
        self.doubt(&name);
        self.stale.retain(|other| *other != name);
        self.open.remove(&name).filter(|open| open.content != Content::Rust).map(|open| open.uri)
    }

    /// Has the file `name` checked again, and after it those that may read it.
    fn doubt(&mut self, name: &str) {
        let folder = Path::new(name).parent();
        match self.open.get(name).map(|open| open.content) {
            None | Some(Content::Rust) => return,
            Some(Content::Interface) => self.doubt_all(),
            Some(Content::Script(Language::Ml)) => {
                self.doubt_each(|other| Path::new(other).parent() == folder)
            }
            Some(Content::Script(_)) => self.doubt_each(|other| other == name),
        }
        self.stale.retain(|other| other != name);
        self.stale.push_front(name.to_owned());
    }

    /// For when any stored file may have changed.
    pub(super) fn doubt_all(&mut self) {
        self.doubt_each(|_| true);
    }

    fn doubt_each(&mut self, is_affected: impl Fn(&str) -> bool) {
        for (name, open) in &mut self.open {
            if open.content != Content::Rust && is_affected(name) {
                open.report = None;
                if !self.stale.contains(name) {
                    self.stale.push_back(name.clone());
                }
            }
        }
    }

    pub(super) fn next_stale(&self) -> Option<Uri> {
        Some(self.open.get(self.stale.front()?)?.uri.clone())
    }

    pub(super) fn set_report(&mut self, uri: &Uri, report: Report) {
        let name = name_of(uri);
        self.stale.retain(|other| *other != name);
        if let Some(open) = self.open.get_mut(&name) {
            open.report = Some(report);
        }
    }

    pub(super) fn report(&self, uri: &Uri) -> Option<&Report> {
        self.open.get(&name_of(uri))?.report.as_ref()
    }

    pub(super) fn version(&self, uri: &Uri) -> Option<i32> {
        self.open.get(&name_of(uri)).map(|open| open.version)
    }

    /// That of the source called `name`.
    pub(super) fn uri(&self, name: &str) -> Option<Uri> {
        self.open.get(name).map(|open| open.uri.clone()).or_else(|| uri_of(name))
    }

    /// What the editor has, or else what is stored.
    fn read(&self, path: &Path) -> Option<Arc<Source>> {
        let name = path.to_str()?;
        let stored = || Source::read(name, File::open(path)).ok().map(Arc::new);
        self.open
            .get(name)
            .map(|open| open.source.clone())
            .or_else(|| path.is_file().then(stored)?)
    }

    fn document(&self, source: Arc<Source>, language: Language) -> Document {
        let path = Path::new(source.name());
        let mut files = ModuleFiles::default();
        let mut host = self.settings.host.clone();
        if path.is_absolute() {
            files = ModuleFiles::beside(path, Path::new(""));
            self.open.values().for_each(|open| files.add_unsaved(open.source.clone()));
            host.get_or_insert(path.with_file_name("host.mli"));
        }
        let host = host.and_then(|host| self.read(&host));
        Document { language, source, files, host, commented: None }
    }

    /// The program that is all of an open file.
    pub(super) fn whole(&self, uri: &Uri) -> Option<Subject<'_>> {
        let Open { content, source, .. } = self.open.get(&name_of(uri))?;
        let document = match *content {
            Content::Rust => return None,
            Content::Script(language) => self.document(source.clone(), language),
            Content::Interface => Document {
                host: Some(source.clone()),
                ..self.document(source.clone(), Language::Ml)
            },
        };
        Some(Subject { document, lines: Lines::of(source.text()), start: 0 })
    }

    /// The program at a position, and the offset of that in the program.
    pub(super) fn at(
        &self,
        place: &lsp_types::TextDocumentPositionParams,
    ) -> Option<(Subject<'_>, usize)> {
        if let Some(subject) = self.whole(&place.text_document.uri) {
            let offset = subject.lines.offset(place.position);
            return Some((subject, offset));
        }
        let Open { source, .. } = self.open.get(&name_of(&place.text_document.uri))?;
        let lines = Lines::of(source.text());
        let offset = lines.offset(place.position);
        let embedded::Script { range, language, text } =
            embedded::script_at(source.text(), offset)?;
        let commented = Some(source.text()[range.clone()].to_owned());
        let document =
            Document { commented, ..Document::new(language, Source::new(source.name(), &text)) };
        Some((Subject { document, lines, start: range.start }, offset - range.start))
    }

    /// The other scripts that may share a module or a host with `document`: those in its folder.
    pub(super) fn neighbours(&self, document: &Document) -> Vec<Document> {
        let own = Path::new(document.source.name());
        let is_alone = document.language != Language::Ml || document.is_in_macro();
        let Some(folder) = own.parent().filter(|_| own.is_absolute() && !is_alone) else {
            return Vec::new();
        };
        let stored = fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path());
        let open = self.open.keys().map(PathBuf::from).filter(|path| path.parent() == Some(folder));
        let is_script =
            |path: &PathBuf| path != own && has_extension(&path.to_string_lossy(), "ml");
        let paths: std::collections::BTreeSet<PathBuf> =
            stored.chain(open).filter(is_script).collect();
        paths
            .iter()
            .filter_map(|path| Some(self.document(self.read(path)?, Language::Ml)))
            .collect()
    }
}
