//! Functions that a hot loop may call, but hardly ever does.

/// Declares one. The usual convention on x86-64 saves no float register across a call, so a loop
/// with any call in it keeps its floats in memory. That of Windows saves ten, on any system.
macro_rules! rare {
    ($(#[$attribute:meta])* $visibility:vis fn $($rest:tt)*) => {
        $(#[$attribute])*
        #[cold]
        #[inline(never)]
        #[cfg(target_arch = "x86_64")]
        #[allow(improper_ctypes_definitions, reason = "only Rust calls it")]
        $visibility extern "win64-unwind" fn $($rest)*

        $(#[$attribute])*
        #[cold]
        #[inline(never)]
        #[cfg(not(target_arch = "x86_64"))]
        $visibility fn $($rest)*
    };
}
pub(crate) use rare;
