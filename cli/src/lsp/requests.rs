//! The answer to each request.

use std::ops::Range;

use lsp_server::ErrorCode;
use lsp_types::request::{self, Request};
use lsp_types::{self as lsp, TextEdit, WorkspaceEdit};
use microcaml_compiler::Language;
use microcaml_compiler::ide::{Completion, Effort, Hover, Refusal, Symbol};
use serde_json::{Value, json};

use super::convert::{kinds, markdown};
use super::workspace::{Subject, Workspace};
use super::{Failure, diagnostics};

/// An outline goes this deep, as editors read it by recursion.
const DEEPEST_SYMBOL: usize = 24;

/// The result of `initialize`.
pub(super) fn introduction() -> Value {
    json!({
        "serverInfo": { "name": "microcaml", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "positionEncoding": lsp::PositionEncodingKind::UTF16,
            "textDocumentSync": { "openClose": true, "change": lsp::TextDocumentSyncKind::INCREMENTAL, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "referencesProvider": true,
            "renameProvider": { "prepareProvider": true },
            "documentSymbolProvider": true,
            "completionProvider": { "triggerCharacters": [".", "$"] },
            "codeActionProvider": { "codeActionKinds": [lsp::CodeActionKind::QUICKFIX] },
            "inlayHintProvider": true,
        },
    })
}

pub(super) fn answer(workspace: &Workspace, method: &str, params: Value) -> Result<Value, Failure> {
    fn with<R: Request>(
        params: Value,
        handle: impl FnOnce(R::Params) -> Result<R::Result, Refusal>,
    ) -> Result<Value, Failure> {
        let params = serde_json::from_value(params)
            .map_err(|why| Failure(ErrorCode::InvalidParams, why.to_string()))?;
        let result =
            handle(params).map_err(|why| Failure(ErrorCode::RequestFailed, why.to_string()))?;
        serde_json::to_value(result)
            .map_err(|why| Failure(ErrorCode::InternalError, why.to_string()))
    }
    macro_rules! dispatch {
        ($($request:ident => $handle:expr,)*) => {
            match method {
                $(request::$request::METHOD => with::<request::$request>(params, $handle),)*
                _ => Err(Failure(ErrorCode::MethodNotFound, format!("`{method}` is not supported"))),
            }
        };
    }
    dispatch! {
        HoverRequest => |params| Ok(hover(workspace, params)),
        GotoDefinition => |params| Ok(definition(workspace, params)),
        References => |params| Ok(references(workspace, params)),
        PrepareRenameRequest => |params| prepare_rename(workspace, params),
        Rename => |params| rename(workspace, params),
        DocumentSymbolRequest => |params| Ok(symbols(workspace, params)),
        Completion => |params| Ok(completion(workspace, params)),
        CodeActionRequest => |params| Ok(quick_fixes(workspace, params)),
        InlayHintRequest => |params| Ok(hints(workspace, params)),
    }
}

fn hover(workspace: &Workspace, params: lsp::HoverParams) -> Option<lsp::Hover> {
    let (subject, offset) = workspace.at(&params.text_document_position_params)?;
    let Hover { range, code, instance, doc } = subject.document.hover(offset)?;
    let colours = if subject.document.language == Language::MyPl { "c" } else { "ocaml" };
    let instance = instance.map(|ty| format!("Here it has the type\n```{colours}\n{ty}\n```"));
    let parts = [Some(format!("```{colours}\n{code}\n```")), doc, instance];
    let text = Vec::from_iter(parts.into_iter().flatten()).join("\n\n");
    Some(lsp::Hover {
        contents: lsp::HoverContents::Markup(markdown(text)),
        range: Some(subject.range(range)),
    })
}

fn definition(
    workspace: &Workspace,
    params: lsp::GotoDefinitionParams,
) -> Option<lsp::GotoDefinitionResponse> {
    let (subject, offset) = workspace.at(&params.text_document_position_params)?;
    let places: Vec<_> =
        subject.document.definitions(offset).into_iter().map(|place| (place, ())).collect();
    let locations: Vec<_> =
        subject.locations(workspace, &places).into_iter().map(|(own, ())| own).collect();
    (!locations.is_empty()).then(|| locations.into())
}

fn references(workspace: &Workspace, params: lsp::ReferenceParams) -> Option<Vec<lsp::Location>> {
    let (subject, offset) = workspace.at(&params.text_document_position)?;
    let mut places = subject.document.references(offset, &workspace.neighbours(&subject.document));
    places.retain(|(_, is_definition)| params.context.include_declaration || !is_definition);
    Some(subject.locations(workspace, &places).into_iter().map(|(location, _)| location).collect())
}

/// Rust code may use the names of a macro's script, so those are not renamed.
fn script_file_at<'w>(
    workspace: &'w Workspace,
    place: &lsp::TextDocumentPositionParams,
) -> Option<(Subject<'w>, usize)> {
    workspace.at(place).filter(|(subject, _)| !subject.document.is_in_macro())
}

fn prepare_rename(
    workspace: &Workspace,
    place: lsp::TextDocumentPositionParams,
) -> Result<Option<lsp::PrepareRenameResponse>, Refusal> {
    let Some((subject, offset)) = script_file_at(workspace, &place) else { return Ok(None) };
    Ok(Some(lsp::PrepareRenameResponse::Range(subject.range(subject.document.renamable(offset)?))))
}

fn rename(
    workspace: &Workspace,
    params: lsp::RenameParams,
) -> Result<Option<WorkspaceEdit>, Refusal> {
    let Some((subject, offset)) = script_file_at(workspace, &params.text_document_position) else {
        return Ok(None);
    };
    let edits = subject.document.rename(
        offset,
        &params.new_name,
        &workspace.neighbours(&subject.document),
    )?;
    let edits: Vec<_> = edits.into_iter().map(|edit| (edit.place, edit.text)).collect();
    Ok(Some(subject.edit(workspace, &edits)))
}

fn symbols(
    workspace: &Workspace,
    params: lsp::DocumentSymbolParams,
) -> Option<lsp::DocumentSymbolResponse> {
    fn convert(
        subject: &Subject,
        symbols: Vec<Symbol<Range<usize>>>,
        levels: usize,
    ) -> Vec<lsp::DocumentSymbol> {
        #[expect(deprecated, reason = "the struct has no default")]
        let one = |Symbol { name, kind, detail, place, extent, members }| lsp::DocumentSymbol {
            name,
            detail: Some(detail),
            kind: kinds(kind).1,
            range: subject.range(extent),
            selection_range: subject.range(place),
            children: levels.checked_sub(1).map(|levels| convert(subject, members, levels)),
            tags: None,
            deprecated: None,
        };
        symbols.into_iter().map(one).collect()
    }
    let subject = workspace.whole(&params.text_document.uri)?;
    Some(convert(&subject, subject.document.outline(), DEEPEST_SYMBOL).into())
}

fn completion(
    workspace: &Workspace,
    params: lsp::CompletionParams,
) -> Option<lsp::CompletionResponse> {
    let (subject, offset) = workspace.at(&params.text_document_position)?;
    let completions = subject.document.completions(offset);
    let replaced = subject.range(completions.replaced);
    let item =
        |(rank, Completion { name, kind, detail, doc, .. }): (usize, _)| lsp::CompletionItem {
            kind: Some(kinds(kind).0),
            detail: Some(detail).filter(|detail| !detail.is_empty()),
            documentation: doc.map(|doc| lsp::Documentation::MarkupContent(markdown(doc))),
            sort_text: Some(format!("{rank:05}")),
            text_edit: Some(TextEdit::new(replaced, name.clone()).into()),
            label: name,
            ..Default::default()
        };
    Some(Vec::from_iter(completions.all.into_iter().enumerate().map(item)).into())
}

fn quick_fixes(
    workspace: &Workspace,
    params: lsp::CodeActionParams,
) -> Option<lsp::CodeActionResponse> {
    let uri = &params.text_document.uri;
    let fixes = match workspace.report(uri) {
        Some(report) => report.fixes(params.range),
        None => diagnostics::report(workspace, uri, Effort::Full)?.fixes(params.range),
    };
    Some(fixes.into_iter().map(Into::into).collect())
}

fn hints(workspace: &Workspace, params: lsp::InlayHintParams) -> Option<Vec<lsp::InlayHint>> {
    let subject = workspace.whole(&params.text_document.uri)?;
    let hints = subject.document.hints(subject.lines.bytes(params.range)).into_iter();
    let hint = |hint: microcaml_compiler::ide::Hint| lsp::InlayHint {
        position: subject.lines.position(hint.offset),
        label: hint.text.into(),
        kind: Some(lsp::InlayHintKind::TYPE),
        text_edits: None,
        tooltip: None,
        padding_left: None,
        padding_right: None,
        data: None,
    };
    Some(hints.map(hint).collect())
}
