//! The description of each error code. `docs/errors.md` is made from the same text.

use microcaml_compiler::diagnostic::Code;

const CATALOG: &str = include_str!("errors.md");

pub(crate) fn entry(code: Code) -> &'static str {
    let code = code.to_string();
    CATALOG.split("\n## ").find(|entry| entry.starts_with(&code)).unwrap_or_default().trim_end()
}
