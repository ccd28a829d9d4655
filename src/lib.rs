#![doc = include_str!("../README.md")]

#[cfg(feature = "engine")]
pub mod engine;
mod macros;

pub use microcaml_macros::Data;
pub use microcaml_runtime::convert::host::Returns;
pub use microcaml_runtime::convert::{
    AsText, FromScript, GiveAs, Handle, IntoScript, OutOfScript, Plain, Refusal, TakeAs,
};
pub use microcaml_runtime::{
    CapturedOutput, Console, Error, ErrorKind, Frame, Interrupt, Limits, Location, capture_output,
};

/// What the macros' expansions use. None of it is stable.
#[doc(hidden)]
pub mod __private {
    pub use microcaml_macros::expand;
    pub use microcaml_runtime as runtime;
}

/// Makes doctests of the manual's examples.
#[cfg(doctest)]
mod manual {
    #[doc = include_str!("../docs/data.md")]
    struct Data;
    #[doc = include_str!("../docs/engine.md")]
    struct Engine;
    #[doc = include_str!("../docs/errors.md")]
    struct Errors;
    #[doc = include_str!("../docs/limits.md")]
    struct Limits;
    #[doc = include_str!("../docs/macros.md")]
    struct Macros;
    #[doc = include_str!("../docs/mypl.md")]
    struct MyPl;
    #[doc = include_str!("../docs/performance.md")]
    struct Performance;
    #[doc = include_str!("../docs/teaching.md")]
    struct Teaching;
}
