//! How far the platform lets a stack be measured and grown.

#[cfg(not(target_family = "wasm"))]
pub use stacker::{grow, remaining_stack};

#[cfg(target_family = "wasm")]
pub use self::fixed::{grow, remaining_stack};

/// What a script or a pass may use of a stack that cannot grow, where it could use `share` bytes of
/// an ordinary one. WebAssembly keeps most of a frame on a second stack, which it cannot see.
/// With the whole share, that one overflows in a worker of Chromium.
pub const fn visible_part(share: usize) -> usize {
    if cfg!(target_family = "wasm") { share / 4 } else { share }
}

/// stacker would grow the stack that is in memory, and the engine's would then overflow.
#[cfg(target_family = "wasm")]
mod fixed {
    /// It is not known.
    pub fn remaining_stack() -> Option<usize> {
        None
    }

    /// Runs `action` on the same stack.
    pub fn grow<R>(_bytes: usize, action: impl FnOnce() -> R) -> R {
        action()
    }
}
