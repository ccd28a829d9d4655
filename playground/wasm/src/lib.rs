//! What the playground's worker calls. Answers are JSON, and offsets count UTF-16 units, as the editor's do.

mod run;

use std::ops::Range;

use microcaml_compiler::diagnostic::{Diagnostic, Edit, Fix, Severity};
use microcaml_compiler::ide::{Completion, Document, Effort, Hover};
use microcaml_compiler::meter::{self, Budget};
use microcaml_compiler::source::{Source, Span};
use microcaml_compiler::{Compiler, Language};
use serde_json::{Value, json};
use wasm_bindgen::prelude::wasm_bindgen;

const NAME: &str = "your program";

fn language_of(name: &str) -> Language {
    name.parse().unwrap_or_default()
}

fn answer(language: &str, text: &str, ask: impl FnOnce(Document) -> Value) -> String {
    let document = Document::new(language_of(language), Source::new(NAME, text));
    meter::run(&Budget::new(), || ask(document)).to_string()
}

fn byte_of(text: &str, unit: usize) -> usize {
    let mut units = 0;
    let is_reached = |letter: char| {
        units += letter.len_utf16();
        units > unit
    };
    text.find(is_reached).unwrap_or(text.len())
}

/// `fields`, with where `range` is.
fn placed(text: &str, range: Range<usize>, mut fields: Value) -> Value {
    let unit_of = |byte| text.get(..byte).unwrap_or(text).encode_utf16().count();
    fields["from"] = unit_of(range.start).into();
    fields["to"] = unit_of(range.end).into();
    fields
}

/// The errors or the warnings, each with its evidence and its repairs.
#[wasm_bindgen]
pub fn diagnose(language: &str, text: &str) -> String {
    answer(language, text, |document| {
        let (diagnostics, sources) = document.diagnostics(Effort::Full);
        let at = |span: Span, fields| placed(text, sources.main().range(span), fields);
        let edit = |Edit { span, text }: &Edit| at(*span, json!({ "insert": text }));
        let fix = |Fix { message, edits }: &Fix| {
            let edits = Value::from_iter(edits.iter().map(edit));
            json!({ "message": message, "edits": edits })
        };
        let diagnostic = |own: &Diagnostic| {
            let evidence = own
                .labels
                .iter()
                .skip(1)
                .map(|label| at(label.span, json!({ "message": label.text })));
            let fields = json!({
                "severity": if own.severity() == Severity::Error { "error" } else { "warning" },
                "code": own.code.to_string(),
                "message": own.message,
                "notes": own.notes,
                "evidence": Value::from_iter(evidence),
                "fixes": Value::from_iter(own.fixes.iter().map(fix)),
            });
            at(own.labels.first().map(|label| label.span).unwrap_or_default(), fields)
        };
        diagnostics.iter().map(diagnostic).collect()
    })
}

/// The type of what is at `offset`, or `null`.
#[wasm_bindgen]
pub fn hover(language: &str, text: &str, offset: usize) -> String {
    let describe = |Hover { range, code, instance, doc }| {
        placed(text, range, json!({ "code": code, "instance": instance, "doc": doc }))
    };
    answer(language, text, |document| document.hover(byte_of(text, offset)).map(describe).into())
}

/// The names that could be written at `offset`.
#[wasm_bindgen]
pub fn complete(language: &str, text: &str, offset: usize) -> String {
    answer(language, text, |document| {
        let found = document.completions(byte_of(text, offset));
        let option = |Completion { name, detail, doc, .. }| json!({ "label": name, "detail": detail, "info": doc });
        placed(
            text,
            found.replaced,
            json!({ "options": Value::from_iter(found.all.into_iter().map(option)) }),
        )
    })
}

/// The page that `explain --html` prints, or `null` if the program does not parse.
#[wasm_bindgen]
pub fn explain(language: &str, text: &str) -> String {
    answer(language, text, |document| {
        let mut compiler = Compiler::new(document.language);
        let (explanation, checked) = compiler.explain(Source::clone(&document.source));
        let errors = checked.err().unwrap_or_default();
        explanation.map(|own| own.to_html(compiler.sources(), &errors)).into()
    })
}

/// Runs the program, and says how it ended. What it prints goes to the worker's `print`.
#[wasm_bindgen]
pub fn run(language: &str, text: &str) -> String {
    answer(language, text, |document| match run::run(&document) {
        Ok(result) => json!({ "result": result }),
        Err(failure) => json!({ "failure": failure }),
    })
}
