//! The description of each error code, from `docs/errors.md`.

use microcaml_compiler::diagnostic::Code;

/// The page is named as the package's readme, so that cargo takes it along when it packs the crate.
const CATALOG: &str = include_str!(concat!("../", env!("CARGO_PKG_README")));

pub(crate) fn entry(code: Code) -> &'static str {
    let code = code.to_string();
    CATALOG.split("\n## ").find(|entry| entry.starts_with(&code)).unwrap_or_default().trim_end()
}
