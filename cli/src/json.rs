//! A diagnostic as JSON. Offsets count the bytes of a file as it is stored.

use microcaml_compiler::diagnostic::{Diagnostic, Edit, Fix, Label, Severity};
use microcaml_compiler::source::{Sources, Span};
use serde_json::{Value, json};

pub(crate) fn diagnostic(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let label = |Label { span, text }: &Label| {
        let place = sources.locate(*span);
        placed(*span, sources, json!({ "line": place.line, "column": place.column, "label": text }))
    };
    let edit = |Edit { span, text }: &Edit| placed(*span, sources, json!({ "text": text }));
    let fix = |Fix { message, edits }: &Fix| json!({ "message": message, "edits": edits.iter().map(edit).collect::<Value>() });
    json!({
        "severity": if diagnostic.severity() == Severity::Error { "error" } else { "warning" },
        "code": diagnostic.code.to_string(),
        "message": diagnostic.message,
        "spans": diagnostic.labels.iter().map(label).collect::<Value>(),
        "notes": diagnostic.notes,
        "fixes": diagnostic.fixes.iter().map(fix).collect::<Value>(),
    })
}

/// The offsets of `span`, then `fields`, then its file unless that is the program's own.
fn placed(span: Span, sources: &Sources, fields: Value) -> Value {
    let source = sources.of(span);
    let range = source.range(span);
    let mut all = json!({
        "start": source.stored_offset(range.start),
        "end": source.stored_offset(range.end),
    });
    for (name, value) in fields.as_object().into_iter().flatten() {
        all[name] = value.clone();
    }
    if source.name() != sources.main().name() {
        all["file"] = source.name().into();
    }
    all
}
