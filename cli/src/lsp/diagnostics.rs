//! A file's diagnostics, with the evidence as related locations and the repairs as quick fixes.

use std::cell::LazyCell;
use std::path::Path;

use lsp_types::{
    CodeAction, CodeActionKind, DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString,
    Range, Uri,
};
use microcaml_compiler::diagnostic::{Diagnostic, Fix, Label, Severity};
use microcaml_compiler::ide::{Effort, Imports, Place};
use microcaml_compiler::source::{Sources, Span};

use super::workspace::{Subject, Workspace};

/// Each diagnostic with its fixes, the best first.
#[derive(Default)]
pub(super) struct Report(Vec<(lsp_types::Diagnostic, Vec<CodeAction>)>);

impl Report {
    pub(super) fn diagnostics(&self) -> Vec<lsp_types::Diagnostic> {
        self.0.iter().map(|(diagnostic, _)| diagnostic.clone()).collect()
    }

    pub(super) fn has_errors(&self) -> bool {
        self.0.iter().any(|(own, _)| own.severity == Some(DiagnosticSeverity::ERROR))
    }

    /// Those of the diagnostics that share a line with `range`.
    pub(super) fn fixes(&self, range: Range) -> Vec<CodeAction> {
        let is_near =
            |own: Range| own.start.line <= range.end.line && range.start.line <= own.end.line;
        self.0
            .iter()
            .filter(|(own, _)| is_near(own.range))
            .flat_map(|(_, fixes)| fixes.clone())
            .collect()
    }
}

struct Reporter<'r> {
    workspace: &'r Workspace,
    subject: &'r Subject<'r>,
    sources: &'r Sources,
}

pub(super) fn report(workspace: &Workspace, uri: &Uri, effort: Effort) -> Option<Report> {
    let subject = &workspace.whole(uri)?;
    let (diagnostics, sources) = &subject.document.diagnostics(effort);
    let reporter = Reporter { workspace, subject, sources };
    let mut report = Report::default();
    let imports = LazyCell::new(|| subject.document.imports());
    let mut other_files = Vec::new();
    for diagnostic in diagnostics {
        let place =
            reporter.place(diagnostic.labels.first().map_or(sources.main().span(), |own| own.span));
        let name = place.source.name().to_owned();
        if name == subject.document.source.name() {
            report.0.push(reporter.own(diagnostic, subject.range(place.range)));
        } else if diagnostic.severity() == Severity::Error && !other_files.contains(&name) {
            report.0.push((reporter.of_other_file(diagnostic, &name, &imports), Vec::new()));
            other_files.push(name);
        }
    }
    Some(report)
}

impl Reporter<'_> {
    fn place(&self, span: Span) -> Place {
        Place::of(span, self.sources)
    }

    fn at(
        &self,
        diagnostic: &Diagnostic,
        range: Range,
        message: String,
        related: &[Label],
    ) -> lsp_types::Diagnostic {
        let words = |label: &Label| {
            if label.text.is_empty() { diagnostic.message.clone() } else { label.text.clone() }
        };
        let places: Vec<_> =
            related.iter().map(|label| (self.place(label.span), words(label))).collect();
        let related = self.subject.locations(self.workspace, &places).into_iter();
        lsp_types::Diagnostic {
            range,
            severity: Some(match diagnostic.severity() {
                Severity::Error => DiagnosticSeverity::ERROR,
                Severity::Warning => DiagnosticSeverity::WARNING,
            }),
            code: Some(NumberOrString::String(diagnostic.code.to_string())),
            source: Some("microcaml".to_owned()),
            message,
            related_information: Some(
                related
                    .map(|(location, message)| DiagnosticRelatedInformation { location, message })
                    .collect(),
            ),
            ..Default::default()
        }
    }

    fn own(
        &self,
        diagnostic: &Diagnostic,
        range: Range,
    ) -> (lsp_types::Diagnostic, Vec<CodeAction>) {
        let advice = diagnostic.advice().map(|(_, words)| format!("help: {words}"));
        let lines =
            [diagnostic.message.clone()].into_iter().chain(diagnostic.notes.clone()).chain(advice);
        let evidence = diagnostic.labels.get(1..).unwrap_or_default();
        let shown = self.at(diagnostic, range, Vec::from_iter(lines).join("\n"), evidence);
        let action = |(index, Fix { message, edits }): (usize, &Fix)| {
            let edits: Vec<_> =
                edits.iter().map(|edit| (self.place(edit.span), edit.text.clone())).collect();
            CodeAction {
                title: message.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![shown.clone()]),
                edit: Some(self.subject.edit(self.workspace, &edits)),
                is_preferred: Some(index == 0),
                ..Default::default()
            }
        };
        let actions = diagnostic.fixes.iter().enumerate().map(action).collect();
        (shown, actions)
    }

    /// It is shown at the module that leads to that file, or else at the start.
    fn of_other_file(
        &self,
        diagnostic: &Diagnostic,
        name: &str,
        imports: &Imports,
    ) -> lsp_types::Diagnostic {
        let mention = diagnostic.labels.first().and_then(|label| imports.leading_to(label.span));
        let range = self.subject.range(mention.unwrap_or_default());
        let file = Path::new(name).file_name().unwrap_or_default().to_string_lossy();
        self.at(
            diagnostic,
            range,
            format!("in `{file}`: {}", diagnostic.message),
            &diagnostic.labels,
        )
    }
}
