//! Scripts that are loaded at run time. This needs the cargo feature `engine`.
//!
//! A [`Script`] is inferred once, with no host. Linking it against a [`Host`] checks all that it
//! requires, and gives an [`Instance`] from which typed functions are fetched.
//!
//! ```
//! use microcaml::engine::{Data, Host, Script};
//!
//! #[derive(Data)]
//! struct Order { cents: u32, member: bool }
//!
//! let script = Script::compile("rules.ml", "let price o = if o.member then o.cents - $rebate else o.cents")?;
//! let instance = script.link(&Host::new().value("rebate", 50))?;
//! let price = instance.function::<fn(Order) -> i64>("price")?;
//! assert_eq!(price.call(&Order { cents: 500, member: true })?, 450);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub(crate) mod data;
pub(crate) mod derived;
mod diagnostics;
mod fit;
mod host;
mod instance;
mod loader;
mod script;
pub(crate) mod shape;

pub use data::{FromScript, IntoScript};
pub use diagnostics::{Diagnostic, Rejection};
pub use host::{Host, HostFunction};
pub use instance::{Function, Instance, Signature, Variable};
pub use loader::Loader;
pub use microcaml_compiler::Language;
pub use microcaml_compiler::explain::unify::{TermError, Unification, unify};
pub use microcaml_compiler::meter::Budget;
pub use microcaml_macros::Data;
pub use script::{Item, Script};
