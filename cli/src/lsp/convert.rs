//! From `ide`'s answers to the protocol's types.

use std::collections::HashMap;
use std::ops::Range;
use std::path::Path;

use lsp_types::{
    CompletionItemKind, Location, MarkupContent, MarkupKind, SymbolKind, TextEdit, Uri,
    WorkspaceEdit,
};
use microcaml_compiler::ide::{NameKind, Place};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use super::lines::Lines;
use super::workspace::{Subject, Workspace};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~').remove(b':');

/// A file's path, or else the URI itself.
pub(super) fn name_of(uri: &Uri) -> String {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        return uri.as_str().to_owned();
    }
    let path = percent_decode_str(uri.path().as_str()).decode_utf8_lossy();
    if cfg!(windows) { path.trim_start_matches('/').replace('/', "\\") } else { path.into_owned() }
}

pub(super) fn uri_of(name: &str) -> Option<Uri> {
    let path =
        if cfg!(windows) { format!("/{}", name.replace('\\', "/")) } else { name.to_owned() };
    let uri = format!("file://{}", utf8_percent_encode(&path, ESCAPED));
    uri.parse().ok().filter(|_| Path::new(name).is_absolute())
}

impl Subject<'_> {
    /// That of some bytes of the program.
    pub(super) fn range(&self, bytes: Range<usize>) -> lsp_types::Range {
        self.lines.range(self.start + bytes.start..self.start + bytes.end)
    }

    /// One for each of `places` that is in a file, with its `T`. Those of one file should be together.
    pub(super) fn locations<T: Clone>(
        &self,
        workspace: &Workspace,
        places: &[(Place, T)],
    ) -> Vec<(Location, T)> {
        let mut all = Vec::new();
        for run in
            places.chunk_by(|(first, _), (second, _)| first.source.name() == second.source.name())
        {
            let source = &run[0].0.source;
            let other =
                (source.name() != self.document.source.name()).then(|| Lines::of(source.text()));
            let Some(uri) = workspace.uri(source.name()) else { continue };
            for (Place { range, .. }, own) in run {
                let range = other
                    .as_ref()
                    .map_or_else(|| self.range(range.clone()), |lines| lines.range(range.clone()));
                all.push((Location::new(uri.clone(), range), own.clone()));
            }
        }
        all
    }

    /// The edit that puts each text in its place.
    #[expect(clippy::mutable_key_type, reason = "the protocol's map has a `Uri` for a key")]
    pub(super) fn edit(&self, workspace: &Workspace, texts: &[(Place, String)]) -> WorkspaceEdit {
        let mut changes = HashMap::<Uri, Vec<TextEdit>>::new();
        for (Location { uri, range }, text) in self.locations(workspace, texts) {
            changes.entry(uri).or_default().push(TextEdit::new(range, text));
        }
        WorkspaceEdit::new(changes)
    }
}

pub(super) fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

pub(super) fn kinds(kind: NameKind) -> (CompletionItemKind, SymbolKind) {
    match kind {
        NameKind::Value => (CompletionItemKind::VARIABLE, SymbolKind::VARIABLE),
        NameKind::Function => (CompletionItemKind::FUNCTION, SymbolKind::FUNCTION),
        NameKind::Constructor => (CompletionItemKind::ENUM_MEMBER, SymbolKind::ENUM_MEMBER),
        NameKind::Field => (CompletionItemKind::FIELD, SymbolKind::FIELD),
        NameKind::Type => (CompletionItemKind::STRUCT, SymbolKind::STRUCT),
        NameKind::Module => (CompletionItemKind::MODULE, SymbolKind::MODULE),
        NameKind::Signature => (CompletionItemKind::INTERFACE, SymbolKind::INTERFACE),
    }
}
