//! Whether the expansion is for an editor, which checks it and never runs it.

use std::sync::LazyLock;

/// rust-analyzer gives a macro neither positions nor source text, or gives them at the price of
/// expanding it again after every edit to the file. So there we ask for none.
pub(crate) fn is_expanding() -> bool {
    static IS_EXPANDING: LazyLock<bool> = LazyLock::new(|| {
        let program = std::env::current_exe().unwrap_or_default();
        program.file_name().is_some_and(|name| name.to_string_lossy().contains("rust-analyzer"))
    });
    *IS_EXPANDING
}
