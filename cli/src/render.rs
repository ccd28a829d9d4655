//! A diagnostic for people: the source with its labels, the notes, and each fix as a diff.

use std::borrow::Cow;

use annotate_snippets::{AnnotationKind, Group, Level, Patch, Renderer, Snippet};
use microcaml_compiler::diagnostic::{Diagnostic, Fix, Label, Severity};
use microcaml_compiler::source::{Source, Sources};

/// A line that is longer than this many bytes is shown only around a fix.
const LONGEST_LINE: usize = 160;
const CONTEXT: usize = 40;

pub(crate) fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let level =
        if diagnostic.severity() == Severity::Error { Level::ERROR } else { Level::WARNING };
    let mut group =
        Group::with_title(level.primary_title(&diagnostic.message).id(diagnostic.code.to_string()));
    let is_one_source =
        |left: &Label, right: &Label| std::ptr::eq(sources.of(left.span), sources.of(right.span));
    let mut kinds =
        [AnnotationKind::Primary].into_iter().chain(std::iter::repeat(AnnotationKind::Context));
    for labels in diagnostic.labels.chunk_by(is_one_source) {
        let source = sources.of(labels[0].span);
        let annotations = labels.iter().zip(&mut kinds).map(|(label, kind)| {
            kind.span(source.range(label.span))
                .label(Some(&label.text).filter(|text| !text.is_empty()))
        });
        let first_line = source.locate(source.span()).line as usize;
        group = group.element(
            Snippet::source(lines_of(source))
                .path(source.name())
                .line_start(first_line)
                .annotations(annotations),
        );
    }
    let notes = diagnostic.notes.iter().map(|note| match note.strip_prefix("help: ") {
        Some(advice) => Level::HELP.message(advice),
        None => Level::NOTE.message(note),
    });
    let mut groups = vec![group.elements(notes)];
    for (fix, advice) in diagnostic.advice() {
        let title = Level::HELP.secondary_title(advice);
        groups.push(Group::with_title(title).element(diff(fix, sources.of(fix.span()))));
    }
    Renderer::styled().render(&groups)
}

/// The renderer knows no line that ends with a lone carriage return.
fn lines_of(source: &Source) -> Cow<'_, str> {
    match source.text() {
        text if text.contains('\n') => text.into(),
        text => text.replace('\r', "\n").into(),
    }
}

/// The lines that `fix` changes. The renderer would show all of a long one.
fn diff<'a>(fix: &'a Fix, source: &'a Source) -> Snippet<'a, Patch<'a>> {
    let text = lines_of(source);
    let changed = source.range(fix.span());
    let line_start = text[..changed.start].rfind('\n').map_or(0, |end| end + 1);
    let line_end =
        text[changed.end..].find(['\r', '\n']).map_or(text.len(), |end| changed.end + end);
    let (mut start, mut end) = (line_start, line_end);
    if line_end - line_start - changed.len() > LONGEST_LINE {
        start = start.max(text.floor_char_boundary(changed.start.saturating_sub(CONTEXT)));
        end = end.min(text.ceil_char_boundary(changed.end + CONTEXT));
    }
    let [before, after] =
        [start > line_start, end < line_end].map(|is_cut| if is_cut { "..." } else { "" });
    let patches = fix.edits.iter().map(|edit| {
        let range = source.range(edit.span);
        let [from, to] = [range.start, range.end].map(|offset| offset - start + before.len());
        Patch::new(from..to, &edit.text)
    });
    Snippet::source([before, &text[start..end], after].concat())
        .path(source.name())
        .line_start(source.locate(fix.span()).line as usize)
        .patches(patches)
}
