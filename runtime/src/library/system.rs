//! The clock, the environment and the arguments, each of which is a grant of its own.

use std::ffi::{OsStr, OsString};
use std::sync::OnceLock;
use std::time::Instant;

use super::declare::primitives;
use crate::host::channel::system;
use crate::host::console;
use crate::{Outcome, Value, Vm};

#[inline]
pub(super) fn to_system(text: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(text.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(text).into_owned().into();
}

#[inline]
pub(super) fn from_system(text: &OsStr) -> Outcome {
    Vm::text(text.as_encoded_bytes())
}

primitives!(
    /// The seconds that have passed since the process first asked. In OCaml it is processor time. Bare WebAssembly has no clock, so there it is 0.
    #[ml("Sys.time" : "unit -> float")]
    fn time(_unit: ()) -> f64 {
        if cfg!(all(target_family = "wasm", target_os = "unknown")) {
            return 0.0;
        }
        static START: OnceLock<Instant> = OnceLock::new();
        START.get_or_init(Instant::now).elapsed().as_secs_f64()
    }

    /// An environment variable.
    #[ml("Sys.getenv_opt" : "string -> string option")]
    fn variable(name: &[u8]) -> Outcome {
        let value = system(name, || Ok(std::env::var_os(to_system(name))))?;
        value.as_deref().map(from_system).transpose().map(Value::option)
    }

    /// The program's name and its arguments.
    #[ml("%arguments" : "unit -> string list")]
    fn arguments(_unit: ()) -> Outcome {
        Value::try_list(console::arguments().iter().map(|argument| Vm::text(argument.as_bytes())))
    }

    /// `Unix` or `Win32`.
    #[ml("Sys.os_type" : "string")]
    fn family() -> Value {
        Value::string(if cfg!(windows) { b"Win32" } else { b"Unix" })
    }

    /// Whether the machine stores the high byte first.
    #[ml("Sys.big_endian" : "bool")]
    fn is_big_endian() -> bool {
        cfg!(target_endian = "big")
    }
);
